//! The files of a site, made from a project. It writes none of them.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::CallFault;
use crate::base::{Arrange, Diagnostic, Message, Span};
use crate::project::paths::{self, cause, has_extension, with_slashes};
use crate::project::{File, Project, guarded, in_order, lock};
use crate::render::{Listing, Options, Renderer, Site, without_dots};
use crate::report::Report;

const IMAGES: [&str; 11] = ["apng", "avif", "bmp", "gif", "ico", "jpeg", "jpg", "pdf", "png", "svg", "webp"];

/// A file of the site.
pub struct SiteFile {
    /// Inside the output folder, with `/`.
    pub name: String,
    pub bytes: Vec<u8>,
    /// The real path of the image that this is a copy of.
    pub copy_of: Option<PathBuf>,
}

impl SiteFile {
    fn new((name, bytes): (String, impl Into<Vec<u8>>)) -> SiteFile {
        SiteFile { name, bytes: bytes.into(), copy_of: None }
    }
}

pub struct Publisher {
    renderer: Renderer,
    pub site: Site,
    /// The real path of every image that the pages so far link, found or not.
    pub images: Mutex<Vec<PathBuf>>,
}

impl Publisher {
    pub fn new(project: &Project, options: Options) -> Result<Publisher, Message> {
        let files: Vec<_> = project.files.iter().filter_map(|file| Some((file, file.page.as_ref()?))).collect();
        let mut taken = FxHashMap::default();
        for &(file, page) in &files {
            // Some file systems ignore case.
            if let Some(first) = taken.insert(page.to_lowercase(), file.path.clone()) {
                return Err(CallFault::SharedPage { first, second: file.path.clone(), page: page.clone() }.into());
            }
        }
        // A file that cannot be read or parsed gets no title here, and an error when it is checked.
        let list = |(file, page): (&File, &String)| {
            let untitled = Listing { source: file.path.clone(), path: page.clone(), ..Listing::default() };
            file.read().and_then(|source| guarded(|| untitled.clone().titled(&source))).unwrap_or(untitled)
        };
        let mut pages = Vec::new();
        in_order(files.len(), |index| list(files[index]), |page| pages.push(page));
        pages.arrange_by_key(|page| page.path != "index");
        Ok(Publisher { renderer: Renderer::new(options)?, site: Site::new(pages), images: Mutex::default() })
    }

    /// The file's Markdown and its HTML, in that order, then its plots and images.
    /// What goes wrong is added to the report.
    pub fn page(&self, file: &File, report: &mut Report) -> Vec<SiteFile> {
        let Some(name) = &file.page else { return Vec::new() };
        let fail = |fault| Diagnostic::new(Span::default(), fault);
        let page = self.renderer.page(report, &self.site).map_err(|fault| report.errors.push(fail(fault)));
        let Ok(page) = page else { return Vec::new() };
        report.warnings.extend(page.warnings);
        let texts = [(format!("{name}.md"), page.markdown), (format!("{name}.html"), page.html)];
        let mut outputs: Vec<_> = texts.into_iter().chain(page.files).map(SiteFile::new).collect();
        for (span, image) in page.images {
            match self.image(file, name, &image) {
                Ok(copy) => outputs.push(copy),
                Err(cause) => report.warnings.push(Diagnostic::new(span, CallFault::ImageNotCopied { image, cause })),
            }
        }
        outputs
    }

    /// The copy of an image that the page links, or the cause of there being none.
    fn image(&self, file: &File, page: &str, written: &str) -> Result<SiteFile, String> {
        let place = without_dots(&Path::new(page).with_file_name(written));
        if !paths::is_inside(&place) {
            return Err("it would lie outside the output folder".to_owned());
        }
        if !has_extension(Path::new(written), &IMAGES) {
            return Err(format!("its name ends in none of .{}", IMAGES.join(" .")));
        }
        let real_path = file.beside(written);
        lock(&self.images).push(real_path.clone());
        let bytes = paths::read_unbounded(&real_path).map_err(|error| cause(&error))?;
        Ok(SiteFile { name: with_slashes(&place), bytes, copy_of: Some(real_path) })
    }

    /// The list of lectures, the style sheet and the fonts.
    pub fn shared(&self) -> Result<Vec<SiteFile>, Message> {
        Ok(self.renderer.shared_files(&self.site)?.into_iter().map(SiteFile::new).collect())
    }
}
