//! Notices saves by polling, which treats every editor and every kind of disk alike, and looks only at the files
//! that a build reads.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use crate::cli::build::Course;

const PAUSE: Duration = Duration::from_millis(100);

/// When a file was written, and its size; nothing for one that is not there.
type Stamp = Option<(SystemTime, u64)>;
type Stamps = BTreeMap<PathBuf, Stamp>;

/// Stamps are taken before a build, so that a save during it is noticed.
pub struct Watch<'a> {
    course: &'a Course,
    /// Those of the lectures and templates, which are found afresh each time, and those of the other files.
    seen: (Stamps, Stamps),
}

impl Watch<'_> {
    pub fn new(course: &Course) -> Watch<'_> {
        Watch { course, seen: (listed(course), Stamps::new()) }
    }

    /// Names the used files and images of the build that has just been made.
    pub fn also(&mut self, others: Vec<PathBuf>) {
        let seen = |path: &PathBuf| self.seen.1.get(path).copied().unwrap_or_else(|| stamp(path));
        self.seen.1 = others.iter().map(|path| (path.clone(), seen(path))).collect();
    }

    /// Returns once a change has settled, since one save may be several writes.
    pub fn wait_for_change(&mut self) {
        let mut last = self.seen.clone();
        loop {
            let start = Instant::now();
            let now = (listed(self.course), stamps(self.seen.1.keys().cloned()));
            if now == last && now != self.seen {
                self.seen = now;
                return;
            }
            last = now;
            // However large the course, polling takes a small share of one core.
            thread::sleep(PAUSE.max(start.elapsed() * 10));
        }
    }
}

fn listed(course: &Course) -> Stamps {
    stamps(course.inputs(None).into_iter().map(|input| input.path).chain(course.template_files()))
}

fn stamps(paths: impl Iterator<Item = PathBuf>) -> Stamps {
    paths.map(|path| (path.clone(), stamp(&path))).collect()
}

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}
