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

/// Stamps are taken before a build, so that a save during it is noticed.
#[derive(Clone, PartialEq)]
struct Stamps {
    /// The lectures and templates, found afresh each time.
    listed: BTreeMap<PathBuf, Stamp>,
    others: BTreeMap<PathBuf, Stamp>,
}

pub struct Watch<'a> {
    course: &'a Course,
    seen: Stamps,
}

impl Watch<'_> {
    pub fn new(course: &Course) -> Watch<'_> {
        Watch { course, seen: Stamps { listed: listed(course), others: BTreeMap::new() } }
    }

    /// Names the used files and images of the build that has just been made.
    pub fn also(&mut self, others: Vec<PathBuf>) {
        let seen = |path: &PathBuf| self.seen.others.get(path).copied().unwrap_or_else(|| stamp(path));
        self.seen.others = others.iter().map(|path| (path.clone(), seen(path))).collect();
    }

    /// Returns once a change has settled, since one save may be several writes.
    pub fn wait_for_change(&mut self) {
        let mut last = self.seen.clone();
        loop {
            let start = Instant::now();
            let now = Stamps { listed: listed(self.course), others: stamps(self.seen.others.keys().cloned()) };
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

fn listed(course: &Course) -> BTreeMap<PathBuf, Stamp> {
    stamps(course.inputs(None).into_iter().map(|input| input.path).chain(course.template_files()))
}

fn stamps(paths: impl Iterator<Item = PathBuf>) -> BTreeMap<PathBuf, Stamp> {
    paths.map(|path| (path.clone(), stamp(&path))).collect()
}

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}
