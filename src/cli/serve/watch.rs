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
#[derive(Clone, PartialEq)]
pub struct Watch {
    /// The lectures and templates, found afresh each time.
    listed: Stamps,
    others: Stamps,
}

impl Watch {
    pub fn new(course: &Course, others: impl IntoIterator<Item = PathBuf>) -> Watch {
        let listed = course.inputs(None).into_iter().map(|input| input.path).chain(course.template_files());
        let stamped = |path: PathBuf| (path.clone(), stamp(&path));
        Watch { listed: listed.map(stamped).collect(), others: others.into_iter().map(stamped).collect() }
    }

    /// Names the used files and images of the build that has just been made.
    pub fn also(&mut self, others: Vec<PathBuf>) {
        let seen = |path: &PathBuf| self.others.get(path).copied().unwrap_or_else(|| stamp(path));
        self.others = others.iter().map(|path| (path.clone(), seen(path))).collect();
    }

    /// Returns once a change has settled, since one save may be several writes.
    pub fn wait_for_change(&mut self, course: &Course) {
        let mut last = self.clone();
        loop {
            let start = Instant::now();
            let now = Watch::new(course, self.others.keys().cloned());
            if now == last && now != *self {
                *self = now;
                return;
            }
            last = now;
            // However large the course, polling takes a small share of one core.
            thread::sleep(PAUSE.max(start.elapsed() * 10));
        }
    }
}

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}
