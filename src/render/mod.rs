//! From a report to Markdown and HTML. It computes nothing, and all its wording is in the templates.

mod argument;
pub mod escape;
mod fault;
mod latex;
mod notes;
mod plot;
mod prose;
mod site;
#[cfg(test)]
mod tests;
mod typeset;
mod writer;

use argument::{Argument, Arguments, UserText};
use base64::prelude::{BASE64_STANDARD, Engine};
pub use fault::RenderFault;
#[cfg(test)]
pub use latex::tests::latex;
use notes::Withheld;
use prose::Prose;
pub use site::{Listing, Site, without_dots};
use tera::{Context, Tera, Value};
use typeset::fonts;
use writer::{Markup, Writer, capitalised};

use crate::base::{Arrange, Diagnostic, Span};
use crate::report::{Report, Verdict};

macro_rules! built_in {
    ($($name:literal),*) => { [$((concat!("builtin/", $name), include_str!(concat!("../../templates/", $name)))),*] };
}

const BUILT_IN: [(&str, &str); 8] =
    built_in!("words.txt", "parts.html", "parts.md", "page.html", "page.md", "index.html", "notes.css", "site.css");
const STYLE_SHEET: &str = "workings/style.css";

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Leave out the answers of exercises.
    pub student: bool,
    /// The user's templates: relative name and text.
    pub templates: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Page {
    pub markdown: String,
    pub html: String,
    /// The plots that the Markdown links, relative to the output folder.
    pub files: Vec<(String, String)>,
    /// The local images that the prose links, as written but decoded, for the caller to copy.
    pub images: Vec<(Span, String)>,
    pub warnings: Vec<Diagnostic>,
}

pub fn verdict_word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "proved",
        Verdict::Refuted => "refuted",
        Verdict::Undecided => "undecided",
    }
}

pub struct Renderer {
    tera: Tera,
    student: bool,
}

impl Renderer {
    /// Loads the built-in templates, with the user's over them.
    pub fn new(options: Options) -> Result<Renderer, RenderFault> {
        let mut tera = Tera::default();
        // Every value that a template gets is already escaped for its format.
        tera.autoescape_on(Vec::<&str>::new());
        tera.set_fallback_prefixes(["builtin/"])?;
        let own = options.templates.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        tera.add_raw_templates(BUILT_IN.into_iter().chain(own))?;
        Ok(Renderer { tera, student: options.student })
    }

    pub fn page(&self, report: &Report, site: &Site) -> Result<Page, RenderFault> {
        let mut writer = Writer::new(self, report, site);
        let (front, title) = (&report.front, site::title(&report.front, &report.source));
        let mut prose = Prose::new(report, &writer.withheld);
        let images = prose.clean(&title, &mut writer);
        let (unfilled, headings) = prose.to_html(&writer);
        let html_items = writer.items();
        let position = site.position(&report.source.path);
        let outermost = headings.iter().map(|heading| heading.level).min().unwrap_or_default();

        let write = |writer: &mut Writer| {
            let body = match writer.format {
                Markup::Html => prose.fill_html(&unfilled, writer, &html_items) + &html_items[report.items.len()],
                _ => prose.fill_markdown(writer),
            };
            let contents = headings.iter().filter(|heading| heading.level <= outermost + 1).map(|heading| {
                let (title, inner) = (prose.heading_text(heading, writer, &html_items), heading.level > outermost);
                writer.record(&[("id", &heading.id), ("title", &title), ("inner", &inner)])
            });
            let contents = Value::from(contents.collect::<Vec<Value>>());
            let premises = Value::from(writer.premises());
            writer.at = Span::default();
            let [previous, next] = [-1, 1].map(|step| {
                let page = position.and_then(|position| site.pages.get(position.checked_add_signed(step)?));
                page.map_or(Value::none(), |page| writer.listing(page))
            });
            let variables: Arguments = &[
                ("title", &writer.text(&title)),
                ("bare_title", &writer.in_format(Markup::Bare, |writer| writer.text(&title))),
                ("author", &UserText(&front.author)),
                ("date", &UserText(&front.date)),
                ("description", &UserText(&front.description)),
                ("course", &UserText(if front.course.is_some() { &front.course } else { &site.title })),
                ("lang", &front.lang.as_deref().map(escape::attribute)),
                ("style", &site::url(&writer.path, STYLE_SHEET)),
                ("index", &position.map(|_| site::url(&writer.path, "index.html"))),
                ("previous", &previous),
                ("next", &next),
                ("contents", &contents),
                ("body", &body),
                ("premises", &premises),
                ("symbols", &Value::from(writer.symbols())),
                ("tally", &writer.tally()),
            ];
            writer.file(&format!("page.{}", writer.extension()), variables)
        };
        let (html, markdown) = (write(&mut writer)?, writer.in_format(Markup::Markdown, write)?);

        let Writer { mut warnings, files, .. } = writer;
        warnings.arrange_by(|a, b| (a.span.start, &a.message).cmp(&(b.span.start, &b.message)));
        warnings.dedup();
        Ok(Page { markdown, html, files, images, warnings })
    }

    fn index(&self, site: &Site) -> Result<String, RenderFault> {
        let empty = Report::default();
        let mut writer = Writer::new(self, &empty, site);
        let pages = Value::from(Vec::from_iter(site.pages.iter().map(|page| writer.listing(page))));
        let title = &UserText(&site.title);
        let bare = &writer.in_format(Markup::Bare, |writer| title.write(writer));
        writer.file("index.html", &[("title", title), ("bare_title", bare), ("style", &STYLE_SHEET), ("pages", &pages)])
    }

    /// The style sheet, the fonts with their licence notice, and the list of lectures.
    pub fn shared_files(&self, site: &Site) -> Result<Vec<(String, Vec<u8>)>, RenderFault> {
        let names = Vec::from_iter(fonts::faces().map(fonts::file_name));
        let [notes, frame] = ["notes.css", "site.css"].map(|name| self.tera.render(name, &Context::new()));
        let mut files = vec![(STYLE_SHEET.to_owned(), [fonts::css(&names), notes?, frame?].join("\n").into())];
        for name in names.iter().map(String::as_str).chain(["OFL.txt"]) {
            files.push((format!("workings/{name}"), fonts::read(name)?));
        }
        // A lecture named `index` takes the front page.
        let is_free = |name: &&str| site.pages.iter().all(|page| page.path.to_lowercase() != *name);
        if let Some(name) = ["index", "contents"].into_iter().find(is_free) {
            files.push((format!("{name}.html"), self.index(site)?.into()));
        }
        Ok(files)
    }

    /// The file's Markdown with its blocks, values and maths as HTML that needs only `embedded_style`.
    pub fn embedded(&self, report: &Report) -> Result<String, RenderFault> {
        let site = Site::beside(report);
        let mut writer = Writer::new(self, report, &site);
        let markdown = Prose::new(report, &writer.withheld).fill_markdown(&mut writer);
        writer.checked(markdown + "\n")
    }

    /// CSS with the fonts inside it. Every rule is for a class that starts with `wk-`.
    pub fn embedded_style(&self) -> Result<String, RenderFault> {
        let files = fonts::COMMON.split(' ').map(|face| fonts::read(&fonts::file_name(face)));
        let urls = files.map(|bytes| Ok(format!("data:font/ttf;base64,{}", BASE64_STANDARD.encode(bytes?))));
        let urls: Vec<String> = urls.collect::<Result<_, RenderFault>>()?;
        Ok(fonts::css(&urls) + &self.tera.render("notes.css", &Context::new())?)
    }
}
