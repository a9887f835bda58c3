//! From a report to Markdown and HTML. It computes nothing, and all its wording is in the templates.

mod escape;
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

use base64::prelude::{BASE64_STANDARD, Engine};
use latex::Scope;
#[cfg(test)]
pub use latex::latex;
use notes::Withheld;
use prose::Prose;
pub use site::{Listing, Site};
use templates::{Templates, record};
use tera::Value;
use typeset::{FACES, Face};
use writer::{Format, Writer};

use crate::base::{Diagnostic, FrontMatter, Source, Span};
use crate::report::{Content, Report};
use crate::syntax::is_lecture;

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
    pub files: Vec<(String, Vec<u8>)>,
    /// The local images that the prose links, as written but decoded, for the caller to copy.
    pub images: Vec<(Span, String)>,
    pub warnings: Vec<Diagnostic>,
}

/// From the front matter, else the first heading, else the file's name.
pub fn title(front: &FrontMatter, source: &Source) -> String {
    // In a bare script, `#` starts a comment.
    let heading = || prose::first_heading(source.text.get(front.body_start..).filter(|_| is_lecture(source))?);
    let name = || source.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    front.title.clone().or_else(heading).unwrap_or_else(name)
}

pub struct Renderer {
    templates: Templates,
    student: bool,
}

impl Renderer {
    pub fn new(options: Options) -> Result<Renderer, String> {
        Ok(Renderer { templates: Templates::new(&options.templates)?, student: options.student })
    }

    fn start<'a>(&'a self, report: &'a Report, site: &'a Site) -> (Writer<'a>, Withheld) {
        let mut writer = Writer::new(&self.templates, site, &report.source);
        writer.scope = Scope::new(&report.symbols, writer.say("otherwise", []));
        for entry in report.entries() {
            if let Content::Defined { name, working } = &entry.content
                && let Some(line) = working.lines.first()
            {
                writer.scope.define(name, &line.expr);
            }
        }
        (writer, if self.student { Withheld::answers(report) } else { Withheld::default() })
    }

    pub fn page(&self, report: &Report, site: &Site) -> Result<Page, String> {
        let (mut writer, withheld) = self.start(report, site);
        let (front, title) = (&report.front, title(&report.front, &report.source));
        let mut prose = Prose::new(report, &withheld);
        let images = prose.clean(&title, &mut writer);
        let (unfilled, headings) = prose.to_html(&writer);
        let html_items = writer.items(report, &withheld);
        let position = site.position(&report.source.path);
        let outermost = headings.iter().map(|heading| heading.level).min().unwrap_or_default();

        let mut write = |format: Format| {
            let writer = &mut writer;
            writer.format = format;
            let body = if format == Format::Html {
                prose.fill_html(&unfilled, writer, &html_items) + html_items.last().map_or("", String::as_str)
            } else {
                let items = writer.items(report, &withheld);
                prose.fill_markdown(writer, &items)
            };
            let contents = headings.iter().filter(|heading| heading.level <= outermost + 1).map(|heading| {
                let title = prose.heading_text(heading, writer, &html_items).into();
                record([
                    ("id", heading.id.as_str().into()),
                    ("title", title),
                    ("inner", (heading.level > outermost).into()),
                ])
            });
            let contents: Vec<Value> = contents.collect();
            let premises = writer.premises(report, &withheld);
            writer.at = Span::default();
            let mut neighbour = |step: isize| {
                let page = position.and_then(|position| site.pages.get(position.checked_add_signed(step)?));
                page.map_or(Value::none(), |page| writer.listing(page))
            };
            let (previous, next) = (neighbour(-1), neighbour(1));
            let variables = [
                ("title", writer.text(&title).into()),
                ("bare_title", writer.in_format(Format::Bare, |writer| writer.text(&title)).into()),
                ("author", writer.optional_text(&front.author)),
                ("date", writer.optional_text(&front.date)),
                ("description", writer.optional_text(&front.description)),
                ("course", writer.optional_text(if front.course.is_some() { &front.course } else { &site.title })),
                ("lang", escape::attribute(front.lang.as_deref().unwrap_or_default()).into()),
                ("style", site::url(&writer.path, STYLE_SHEET).into()),
                ("index", position.map(|_| site::url(&writer.path, "index.html")).unwrap_or_default().into()),
                ("previous", previous),
                ("next", next),
                ("contents", contents.into()),
                ("body", body.into()),
                ("premises", premises.into()),
                ("symbols", writer.symbols(report, &withheld).into()),
                ("tally", writer.tally(report, &withheld).into()),
            ];
            writer.checked(self.templates.file(&format!("page.{}", writer.extension()), variables)?)
        };
        let (html, markdown) = (write(Format::Html)?, write(Format::Markdown)?);

        let Writer { mut warnings, files, .. } = writer;
        warnings.sort_by(|a, b| (a.span.start, &a.message).cmp(&(b.span.start, &b.message)));
        warnings.dedup();
        Ok(Page { markdown, html, files, images, warnings })
    }

    pub fn index(&self, site: &Site) -> Result<String, String> {
        let source = Source::default();
        let mut writer = Writer::new(&self.templates, site, &source);
        let pages: Vec<Value> = site.pages.iter().map(|page| writer.listing(page)).collect();
        let variables = [
            ("title", writer.optional_text(&site.title)),
            ("bare_title", writer.in_format(Format::Bare, |writer| writer.optional_text(&site.title))),
            ("style", STYLE_SHEET.into()),
            ("pages", pages.into()),
        ];
        writer.checked(self.templates.file("index.html", variables)?)
    }

    /// The style sheet, the fonts and their licence notice, once for a site.
    pub fn shared_files(&self) -> Result<Vec<(String, Vec<u8>)>, String> {
        let faces = Face::css(|face| Ok(Some(face.file())))?;
        let style = [faces, self.templates.file("notes.css", [])?, self.templates.file("site.css", [])?].join("\n");
        let names = FACES.iter().map(Face::file).chain(["OFL.txt".to_owned()]);
        let fonts = names.map(|name| Ok((format!("workings/{name}"), typeset::font_file(&name)?)));
        std::iter::once(Ok((STYLE_SHEET.to_owned(), style.into_bytes()))).chain(fonts).collect()
    }

    /// The file's Markdown with its blocks, values and maths as HTML that needs only `embedded_style`.
    pub fn embedded(&self, report: &Report) -> Result<String, String> {
        let site = Site::beside(report);
        let (mut writer, withheld) = self.start(report, &site);
        let items = writer.items(report, &withheld);
        let markdown = Prose::new(report, &withheld).fill_markdown(&mut writer, &items);
        writer.checked(markdown + "\n")
    }

    /// CSS with the fonts inside it. Every rule is for a class that starts with `wk-`.
    pub fn embedded_style(&self) -> Result<String, String> {
        let url = |face: &Face| {
            Ok(format!("data:font/ttf;base64,{}", BASE64_STANDARD.encode(typeset::font_file(&face.file())?)))
        };
        Ok(Face::css(|face| face.common.then(|| url(face)).transpose())? + &self.templates.file("notes.css", [])?)
    }
}

/// HTML with each formula as `⟦its LaTeX⟧` and each plot as its text alternative, for a snapshot that can be read.
#[cfg(test)]
pub fn without_drawings(html: &str) -> String {
    let reduce = |html: &str, start: &str, end: &str| {
        let mut parts = html.split(start);
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |reduced, part| {
            let (text, after) = (part.split('"').next().unwrap(), part.split_once(end).unwrap().1);
            let entities = [("&lt;", "<"), ("&gt;", ">"), ("&#124;", "|"), ("&amp;", "&")];
            let text = entities.iter().fold(text.to_owned(), |text, (entity, sign)| text.replace(entity, sign));
            reduced + "⟦" + &text + "⟧" + after
        })
    };
    let html = reduce(html, "<span class=\"wk-math\" data-tex=\"", "</math></span></span>");
    reduce(&html, "<svg role=\"img\" aria-label=\"", "</svg></svg>")
}
