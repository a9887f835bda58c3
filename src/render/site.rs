//! The pages of a course, and the way from one to another.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

/// A page's place in the site.
#[derive(Clone, Debug)]
pub struct Listing {
    /// `Source::path` of its file.
    pub source: PathBuf,
    /// Relative to the output folder, with `/` and no extension.
    pub path: String,
    pub title: String,
    pub description: Option<String>,
}

/// All pages, in reading order.
#[derive(Debug, Default)]
pub struct Site {
    pub(super) title: Option<String>,
    pub(super) pages: Vec<Listing>,
    by_source: FxHashMap<PathBuf, usize>,
}

impl Site {
    pub fn new(title: Option<String>, pages: Vec<Listing>) -> Site {
        let by_source = pages.iter().enumerate().map(|(index, page)| (page.source.clone(), index)).collect();
        Site { title, pages, by_source }
    }

    pub(super) fn position(&self, source: &Path) -> Option<usize> {
        self.by_source.get(source).copied()
    }
}
