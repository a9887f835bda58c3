//! The files of a site, made from a project. It writes none of them.

use std::collections::hash_map::Entry;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::paths::{self, cause, has_extension, with_slashes};
use super::threads::lock;
use super::{File, Project};
use crate::base::{Diagnostic, Span};
use crate::render::{Listing, Options, Renderer, Site};
use crate::report::Report;

const IMAGES: [&str; 11] = ["apng", "avif", "bmp", "gif", "ico", "jpeg", "jpg", "pdf", "png", "svg", "webp"];

/// A file of the site.
pub struct Output {
    /// Inside the output folder, with `/`.
    pub name: String,
    pub bytes: Vec<u8>,
    /// The real path of the image that this is a copy of.
    pub copy_of: Option<PathBuf>,
}

impl Output {
    fn new((name, bytes): (String, impl Into<Vec<u8>>)) -> Output {
        Output { name, bytes: bytes.into(), copy_of: None }
    }
}

pub struct Publisher {
    renderer: Renderer,
    site: Site,
    /// Where the list of lectures goes: a lecture named `index` is the front page in its stead.
    contents: Option<&'static str>,
    images: Mutex<Vec<PathBuf>>,
}

impl Publisher {
    pub fn new(project: &Project, options: Options) -> Result<Publisher, String> {
        let mut taken = FxHashMap::default();
        let mut pages = Vec::new();
        for file in project.files() {
            let Some(page) = &file.page else { continue };
            // Some file systems ignore case.
            match taken.entry(page.to_lowercase()) {
                Entry::Vacant(entry) => entry.insert(&file.path),
                Entry::Occupied(first) => {
                    let (first, second) = (first.get().display(), file.path.display());
                    return Err(format!(
                        "`{first}` and `{second}` would both become `{page}.html`; rename one, or start its name \
                         with `_` if it is only for `use`"
                    ));
                }
            };
            let (title, description) = (file.heading.title.clone(), file.heading.description.clone());
            pages.push(Listing { source: file.path.clone(), path: page.clone(), title, description });
        }
        pages.sort_by_key(|page| page.path != "index");
        Ok(Publisher {
            renderer: Renderer::new(options)?,
            site: Site::new(common_course(project), pages),
            contents: ["index", "contents"].into_iter().find(|name| !taken.contains_key(*name)),
            images: Mutex::default(),
        })
    }

    /// The file's Markdown and its HTML, in that order, then its plots and images.
    /// What goes wrong is added to the report.
    pub fn page(&self, file: &File, report: &mut Report) -> Vec<Output> {
        let Some(name) = &file.page else { return Vec::new() };
        let page = match self.renderer.page(report, &self.site) {
            Ok(page) => page,
            Err(sentence) => {
                report.errors.push(Diagnostic::new(Span::default(), sentence));
                return Vec::new();
            }
        };
        report.warnings.extend(page.warnings);
        let texts = [(format!("{name}.md"), page.markdown), (format!("{name}.html"), page.html)];
        let mut outputs: Vec<_> = texts.into_iter().map(Output::new).collect();
        outputs.extend(page.files.into_iter().map(Output::new));
        for (span, written) in page.images {
            match self.image(file, name, &written) {
                Ok(image) => outputs.push(image),
                Err(why) => report.warnings.push(Diagnostic::new(span, format!("`{written}` is not copied: {why}"))),
            }
        }
        outputs
    }

    fn image(&self, file: &File, page: &str, written: &str) -> Result<Output, String> {
        let name = beside_page(page, written).ok_or("it would lie outside the output folder")?;
        if !has_extension(Path::new(written), &IMAGES) {
            return Err(format!("its name ends in none of .{}", IMAGES.join(" .")));
        }
        let real_path = file.beside(written);
        lock(&self.images).push(real_path.clone());
        let bytes =
            paths::require_file(&real_path).and_then(|()| fs::read(&real_path)).map_err(|error| cause(&error))?;
        Ok(Output { name, bytes, copy_of: Some(real_path) })
    }

    /// The list of lectures, the style sheet and the fonts.
    pub fn shared(&self) -> Result<Vec<Output>, String> {
        let mut outputs: Vec<_> = self.renderer.shared_files()?.into_iter().map(Output::new).collect();
        if let Some(name) = self.contents {
            outputs.push(Output::new((format!("{name}.html"), self.renderer.index(&self.site)?)));
        }
        Ok(outputs)
    }

    /// The real path of every image that the pages so far link, found or not.
    pub fn images(&self) -> Vec<PathBuf> {
        lock(&self.images).clone()
    }
}

/// The course, if all the listed lectures that name one agree.
fn common_course(project: &Project) -> Option<String> {
    let mut named = project.files().iter().filter(|file| file.listed).filter_map(|file| file.heading.course.as_ref());
    let first = named.next()?;
    named.all(|other| other == first).then(|| first.clone())
}

/// Where a link from the page leads, if that is inside the site.
fn beside_page(page: &str, link: &str) -> Option<String> {
    let mut path = Path::new(page).parent()?.to_owned();
    for part in Path::new(link).components() {
        match part {
            Component::Normal(name) => path.push(name),
            Component::CurDir => {}
            Component::ParentDir => path.pop().then_some(())?,
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(with_slashes(&path))
}
