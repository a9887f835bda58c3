//! From a report to Markdown and HTML. It computes nothing, and all its wording is in the templates.

mod argument;
pub mod escape;
mod fault;
mod latex;
mod notes;
mod plot;
mod prose;
mod site;
mod templates;
#[cfg(test)]
mod tests;
mod typeset;
mod writer;

use argument::{Argument, UserText};
use base64::prelude::{BASE64_STANDARD, Engine};
pub use fault::RenderFault;
use latex::Notation;
#[cfg(test)]
pub use latex::tests::latex;
use notes::Withheld;
use prose::Prose;
pub use site::{Listing, Site, without_dots};
use templates::{Templates, Variables};
use tera::Value;
use typeset::fonts;
use writer::{Markup, Writer};

use crate::base::{Diagnostic, Source, Span};
use crate::report::{Content, Report, Verdict};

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
    templates: Templates,
    student: bool,
}

impl Renderer {
    pub fn new(options: Options) -> Result<Renderer, RenderFault> {
        Ok(Renderer { templates: Templates::new(&options.templates)?, student: options.student })
    }

    fn start<'a>(&'a self, report: &'a Report, site: &'a Site) -> (Writer<'a>, Withheld) {
        let mut writer = Writer::new(&self.templates, site, &report.source);
        writer.notation = Notation::new(&report.symbols, writer.say("otherwise", &[]));
        for entry in report.entries() {
            if let Content::Defined { name, working } = &entry.content
                && let Some(line) = working.lines.first()
            {
                writer.notation.define(name, &line.expr);
            }
        }
        (writer, if self.student { Withheld::answers(report) } else { Withheld::default() })
    }

    pub fn page(&self, report: &Report, site: &Site) -> Result<Page, RenderFault> {
        let (mut writer, withheld) = self.start(report, site);
        let (front, title) = (&report.front, site::title(&report.front, &report.source));
        let mut prose = Prose::new(report, &withheld);
        let images = prose.clean(&title, &mut writer);
        let (unfilled, headings) = prose.to_html(&writer);
        let html_items = writer.items(report, &withheld);
        let position = site.position(&report.source.path);
        let outermost = headings.iter().map(|heading| heading.level).min().unwrap_or_default();

        let mut write = |format: Markup| {
            let writer = &mut writer;
            writer.format = format;
            let body = if format == Markup::Html {
                prose.fill_html(&unfilled, writer, &html_items) + html_items.last().map_or("", String::as_str)
            } else {
                let items = writer.items(report, &withheld);
                prose.fill_markdown(writer, &items)
            };
            let contents = headings.iter().filter(|heading| heading.level <= outermost + 1).map(|heading| {
                let (title, inner) = (prose.heading_text(heading, writer, &html_items), heading.level > outermost);
                writer.record(&[("id", &heading.id), ("title", &title), ("inner", &inner)]).into()
            });
            let contents = Value::from(contents.collect::<Vec<Value>>());
            let premises = Value::from(writer.premises(report, &withheld));
            writer.at = Span::default();
            let [previous, next] = [-1, 1].map(|step| {
                let page = position.and_then(|position| site.pages.get(position.checked_add_signed(step)?));
                page.map_or(Value::none(), |page| writer.listing(page))
            });
            let variables: &[(_, &dyn Argument)] = &[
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
                ("symbols", &Value::from(writer.symbols(report, &withheld))),
                ("tally", &writer.tally(report, &withheld)),
            ];
            writer.file(&format!("page.{}", writer.extension()), variables)
        };
        let (html, markdown) = (write(Markup::Html)?, write(Markup::Markdown)?);

        let Writer { mut warnings, files, .. } = writer;
        warnings.sort_by(|a, b| (a.span.start, &a.message).cmp(&(b.span.start, &b.message)));
        warnings.dedup();
        Ok(Page { markdown, html, files, images, warnings })
    }

    pub fn index(&self, site: &Site) -> Result<String, RenderFault> {
        let source = Source::default();
        let mut writer = Writer::new(&self.templates, site, &source);
        let pages = Value::from(Vec::from_iter(site.pages.iter().map(|page| writer.listing(page))));
        let title = UserText(&site.title);
        let bare = writer.in_format(Markup::Bare, |writer| title.write(writer));
        writer
            .file("index.html", &[("title", &title), ("bare_title", &bare), ("style", &STYLE_SHEET), ("pages", &pages)])
    }

    /// The style sheet, the fonts and their licence notice, once for a site.
    pub fn shared_files(&self) -> Result<Vec<(String, Vec<u8>)>, RenderFault> {
        let names = Vec::from_iter(fonts::faces().map(fonts::file_name));
        let [notes, site] = ["notes.css", "site.css"].map(|name| self.templates.file(name, Variables::new()));
        let style = [fonts::css(&names), notes?, site?].join("\n");
        let names = names.iter().map(String::as_str).chain(["OFL.txt"]);
        let fonts = names.map(|name| Ok((format!("workings/{name}"), fonts::read(name)?)));
        std::iter::once(Ok((STYLE_SHEET.to_owned(), style.into_bytes()))).chain(fonts).collect()
    }

    /// The file's Markdown with its blocks, values and maths as HTML that needs only `embedded_style`.
    pub fn embedded(&self, report: &Report) -> Result<String, RenderFault> {
        let site = Site::beside(report);
        let (mut writer, withheld) = self.start(report, &site);
        let items = writer.items(report, &withheld);
        let markdown = Prose::new(report, &withheld).fill_markdown(&mut writer, &items);
        writer.checked(markdown + "\n")
    }

    /// CSS with the fonts inside it. Every rule is for a class that starts with `wk-`.
    pub fn embedded_style(&self) -> Result<String, RenderFault> {
        let files = fonts::COMMON.split(' ').map(|face| fonts::read(&fonts::file_name(face)));
        let urls = files.map(|bytes| Ok(format!("data:font/ttf;base64,{}", BASE64_STANDARD.encode(bytes?))));
        let urls: Vec<String> = urls.collect::<Result<_, RenderFault>>()?;
        Ok(fonts::css(&urls) + &self.templates.file("notes.css", Variables::new())?)
    }
}
