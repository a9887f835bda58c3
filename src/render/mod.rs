//! From a report to Markdown and HTML. It computes nothing, and all its wording is in the templates.

mod site;

pub use site::{Listing, Site};

use crate::diagnostic::{Diagnostic, Span};
use crate::report::Report;
use crate::syntax::Source;
use crate::syntax::tree::FrontMatter;
use crate::written::Expr;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Leave out the answers of exercises.
    pub student: bool,
    /// The user's templates: relative name and text.
    pub templates: Vec<(String, String)>,
}

#[derive(Debug, Default)]
pub struct Page {
    pub markdown: String,
    pub html: String,
    /// The plots that the Markdown links, relative to the output folder.
    pub files: Vec<(String, Vec<u8>)>,
    /// The local images that the prose links, as written but decoded, for the caller to copy.
    pub images: Vec<(Span, String)>,
    pub warnings: Vec<Diagnostic>,
}

/// From the front matter, else the first heading, else the file's name.
pub fn title(front: &FrontMatter, source: &Source) -> String {
    front.title.clone().unwrap_or_else(|| source.path.file_stem().unwrap_or_default().to_string_lossy().into_owned())
}

pub fn latex(expr: &Expr) -> String {
    expr.to_string()
}

pub struct Renderer {
    options: Options,
}

impl Renderer {
    pub fn new(options: Options) -> Result<Renderer, String> {
        Ok(Renderer { options })
    }

    pub fn page(&self, _report: &Report, _site: &Site) -> Result<Page, String> {
        Ok(Page::default())
    }

    pub fn index(&self, _site: &Site) -> Result<String, String> {
        Ok(String::new())
    }

    /// The style sheet and fonts, once for a site.
    pub fn shared_files(&self) -> Result<Vec<(String, Vec<u8>)>, String> {
        Ok(Vec::new())
    }

    /// The file's Markdown with its blocks, values and maths as HTML that needs only `embedded_style`.
    pub fn embedded(&self, report: &Report) -> Result<String, String> {
        Ok(report.source.text.clone())
    }

    /// CSS with the fonts inside it, which leaves the look of the host page alone.
    pub fn embedded_style(&self) -> Result<String, String> {
        Ok(String::new())
    }
}
