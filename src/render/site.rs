//! The pages of a course, and the way from one to another.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{escape, prose};
use crate::base::{FrontMatter, Source};
use crate::report::{ItemKind, Report};
use crate::syntax;

/// A page's place in the site.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// `Source::path` of its file.
    pub source: PathBuf,
    /// Relative to the output folder, with `/` and no extension.
    pub path: String,
    pub title: String,
    pub description: Option<String>,
    pub course: Option<String>,
}

impl Listing {
    /// With what the file says of itself.
    pub fn titled(self, source: &Source) -> Listing {
        let front = syntax::parse(source).front;
        Listing { title: title(&front, source), description: front.description, course: front.course, ..self }
    }

    /// The number that its file's name starts with: 2 for `02-film.md`, but none for a date, `2.1-film` or `2d-flow`.
    pub(super) fn chapter(&self) -> Option<String> {
        let mut words = self.path.rsplit('/').next()?.split(['-', '_', ' ', '.']);
        let number: u8 = words.next()?.parse().ok()?;
        words.next().is_none_or(|next| next.parse::<u32>().is_err()).then(|| number.to_string())
    }
}

/// All pages, in reading order.
#[derive(Debug, Default)]
pub struct Site {
    /// The course, if all the pages that name one agree.
    pub(super) title: Option<String>,
    pub pages: Vec<Listing>,
    by_source: FxHashMap<PathBuf, usize>,
}

impl Site {
    pub fn new(pages: Vec<Listing>) -> Site {
        let mut courses = pages.iter().filter_map(|page| page.course.as_ref());
        let title = courses.next().filter(|first| courses.all(|other| other == *first)).cloned();
        let by_source = pages.iter().enumerate().map(|(index, page)| (without_dots(&page.source), index)).collect();
        Site { title, pages, by_source }
    }

    /// This file and those that it cites, each with its page where its source is, as mdBook places them.
    pub(super) fn beside(report: &Report) -> Site {
        let cited = report.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Citation(reference) => Some(&reference.file),
            _ => None,
        });
        let listing = |source: &PathBuf| {
            let title = stem(source);
            let path = without_dots(source).with_extension("").to_string_lossy().replace('\\', "/");
            (!title.starts_with('_')).then(|| Listing { source: source.clone(), path, title, ..Listing::default() })
        };
        Site::new(cited.chain([&report.source.path]).filter_map(listing).collect())
    }

    pub(super) fn position(&self, source: &Path) -> Option<usize> {
        self.by_source.get(&without_dots(source)).copied()
    }

    pub(super) fn page(&self, source: &Path) -> Option<&Listing> {
        self.position(source).map(|index| &self.pages[index])
    }
}

/// From the front matter, else the first heading, else the file's name.
pub fn title(front: &FrontMatter, source: &Source) -> String {
    // In a bare script, `#` starts a comment.
    let markdown = if syntax::is_lecture(source) { source.text.get(front.body_start..) } else { None };
    front.title.clone().or_else(|| prose::first_heading(markdown?)).unwrap_or_else(|| stem(&source.path))
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Without `.`, and without any `..` that a folder before it cancels.
pub fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, part| {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(part),
        }
        plain
    })
}

/// The URL of `to` on the page `from`. Both are paths in the site.
pub fn url(from: &str, to: &str) -> String {
    let (mut from, mut to) = (from, to);
    while let (Some((here, from_rest)), Some((there, to_rest))) = (from.split_once('/'), to.split_once('/'))
        && here == there
    {
        (from, to) = (from_rest, to_rest);
    }
    "../".repeat(from.matches('/').count()) + &escape::url(to)
}
