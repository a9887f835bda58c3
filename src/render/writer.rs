//! Words, formulas and links in one output format.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tera::{Context, Tera, Value};

use super::latex::{Notation, Position, Printer};
use super::site::{self, Listing, Site};
use super::typeset::{Typeset, Typesetter};
use super::{Arguments, RenderFault, Renderer, UserText, Withheld, escape};
use crate::base::{Diagnostic, Span};
use crate::expr::{Chain, Symbol};
use crate::report::{Reference, Report};
use crate::syntax::prose_maths;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Markup {
    Html,
    Markdown,
    /// The inside of `\text{…}`: a note in a Markdown formula, or a label in a plot.
    Latex,
    /// HTML with no tags, for attributes and the window's title.
    Bare,
}

/// Writes one page. Everything it returns is escaped for the current `format`.
pub struct Writer<'a> {
    tera: &'a Tera,
    pub site: &'a Site,
    pub report: &'a Report,
    pub withheld: Withheld,
    /// The page's path in the site.
    pub path: String,
    pub format: Markup,
    pub notation: Notation,
    /// The place that a warning points at.
    pub at: Span,
    pub warnings: Vec<Diagnostic>,
    /// Every name that has been printed.
    pub printed: FxHashSet<Symbol>,
    /// The labelled `given` equations so far.
    pub laws: FxHashMap<String, Chain>,
    /// The plots that the Markdown links.
    pub files: Vec<(String, String)>,
    typesetter: Typesetter,
    /// The first fault in a template.
    fault: Option<RenderFault>,
}

impl<'a> Writer<'a> {
    pub fn new(renderer: &'a Renderer, report: &'a Report, site: &'a Site) -> Writer<'a> {
        let source = &report.source.path;
        let mut writer = Writer {
            tera: &renderer.tera,
            site,
            report,
            withheld: if renderer.student { Withheld::answers(report) } else { Withheld::default() },
            path: site.page(source).map_or_else(|| site::stem(source), |page| page.path.clone()),
            format: Markup::Html,
            notation: Notation::default(),
            at: Span::default(),
            warnings: Vec::new(),
            printed: FxHashSet::default(),
            laws: FxHashMap::default(),
            files: Vec::new(),
            typesetter: Typesetter::default(),
            fault: None,
        };
        writer.notation = Notation::new(&report.symbols, writer.say("otherwise", &[]));
        writer.notation.define(report);
        writer
    }

    /// The result of writing, unless a template has failed.
    pub fn checked<T>(&self, result: T) -> Result<T, RenderFault> {
        self.fault.clone().map_or(Ok(result), Err)
    }

    pub fn warn(&mut self, fault: RenderFault) {
        self.warnings.push(Diagnostic::new(self.at, fault));
    }

    pub fn in_format<T>(&mut self, format: Markup, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.format, format);
        let written = write(self);
        self.format = outer;
        written
    }

    pub fn extension(&self) -> &'static str {
        if self.format == Markup::Markdown { "md" } else { "html" }
    }

    pub fn record(&mut self, arguments: Arguments) -> Value {
        BTreeMap::from_iter(arguments.iter().map(|(name, argument)| (*name, argument.value(self)))).into()
    }

    /// Every argument is written, so that its names count as printed, but only the wanted ones are kept.
    fn context(&mut self, arguments: Arguments, is_wanted: impl Fn(&str) -> bool) -> Context {
        let mut context = Context::new();
        let values = arguments.iter().map(|(name, argument)| (*name, argument.value(self)));
        values.filter(|(name, _)| is_wanted(name)).for_each(|(name, value)| context.insert_value(name, value));
        context
    }

    /// A whole template.
    pub fn file(&mut self, name: &str, arguments: Arguments) -> Result<String, RenderFault> {
        let text = self.tera.render(name, &self.context(arguments, |_| true))?;
        self.checked(text)
    }

    /// A component gets only the arguments that it names, so an override may leave any out.
    fn component(&mut self, name: &str, arguments: Arguments) -> String {
        let tera = self.tera;
        let defined = tera.get_component_definition(name).ok_or_else(|| RenderFault::NoComponent { name: name.into() });
        let text = defined.and_then(|definition| {
            let context = self.context(arguments, |key| definition.args().iter().any(|known| known.name() == key));
            Ok(tera.render_component(name, &context, None, false)?.trim().to_owned())
        });
        text.map_err(|fault| self.fault.get_or_insert(fault)).unwrap_or_default()
    }

    /// A phrase of words.txt, on one line.
    pub fn say(&mut self, phrase: &str, arguments: Arguments) -> String {
        let words = self.component(phrase, arguments);
        words.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// A piece of markup from parts.html or parts.md.
    pub fn part(&mut self, name: &str, arguments: Arguments) -> String {
        self.component(&format!("{}.{name}", self.extension()), arguments)
    }

    pub fn paragraph(&mut self, text: String) -> String {
        self.part("paragraph", &[("text", &text)])
    }

    /// A paragraph that is one phrase.
    pub fn sentence(&mut self, phrase: &str, arguments: Arguments) -> String {
        let text = self.say(phrase, arguments);
        self.paragraph(text)
    }

    pub fn literal(&self, text: &str) -> String {
        match self.format {
            Markup::Html => escape::inert(text),
            Markup::Bare => escape::attribute(text),
            Markup::Markdown => escape::markdown(text),
            Markup::Latex => escape::latex_text(text),
        }
    }

    /// With curly apostrophes in HTML, like the prose.
    fn words(&self, words: &str) -> String {
        if self.format == Markup::Html { self.literal(&words.replace("'s", "’s")) } else { self.literal(words) }
    }

    /// A user's words, which may hold `$maths$`.
    pub fn text(&mut self, text: &str) -> String {
        // The word in front keeps the text from being taken for a block of code or HTML.
        const LEAD: &str = "a ";
        let (text, mut written, mut done) = (format!("{LEAD}{}", text.trim()), String::new(), LEAD.len());
        for (span, _, latex) in if text.contains('$') { prose_maths(&text) } else { Vec::new() } {
            written.extend([self.words(&text[done..span.start]), self.maths(&latex)]);
            done = span.end;
        }
        written + &self.words(&text[done..])
    }

    /// Nothing, with a warning, for a formula that cannot be typeset.
    pub fn typeset(&mut self, latex: &str, display: bool) -> Option<Rc<Typeset>> {
        if self.typesetter.is_spent() {
            return None;
        }
        let formula = self.typesetter.set(latex, display);
        if self.typesetter.is_spent() {
            self.warn(RenderFault::TooManyFormulas);
        }
        formula.map_err(|cause| self.warn(RenderFault::NotTypeset { cause })).ok()
    }

    pub fn untypeset(&self, latex: &str) -> String {
        match self.format {
            Markup::Html => format!("<code class=\"wk-untypeset\">{}</code>", self.literal(latex)),
            _ => self.literal(latex),
        }
    }

    /// LaTeX in a sentence.
    pub fn maths(&mut self, latex: &str) -> String {
        let Some(formula) = self.typeset(latex, false) else { return self.untypeset(latex) };
        match self.format {
            Markup::Html => formula.html(),
            Markup::Bare => self.literal(&formula.plain_text()),
            Markup::Markdown => format!("${}$", escape::portable(latex, false)),
            Markup::Latex => format!("}}{{{latex}}}\\text{{"),
        }
    }

    /// LaTeX for a phrase.
    pub fn as_latex(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        format!("\\text{{{}}}", self.in_format(Markup::Latex, write)).replace("\\text{}", "")
    }

    pub fn print(&mut self, setting: Position, print: impl FnOnce(&mut Printer) -> String) -> String {
        let mut printer = Printer::new(&self.notation, setting);
        let latex = print(&mut printer);
        self.printed.extend(printer.names);
        if let Some(limit) = printer.cut_short {
            self.warn(RenderFault::CutShort { limit });
        }
        latex
    }

    pub fn link(&mut self, text: String, href: Option<String>) -> String {
        match (href, self.format) {
            (Some(href), Markup::Html | Markup::Markdown) => self.part("link", &[("text", &text), ("href", &href)]),
            _ => text,
        }
    }

    /// The URL of another source file's page, if it has one.
    pub fn href(&self, source: &Path) -> Option<String> {
        self.site.page(source).map(|page| format!("{}.{}", site::url(&self.path, &page.path), self.extension()))
    }

    /// The title of another source file's page as a link, if it has one.
    pub fn lecture(&mut self, source: &Path) -> Option<String> {
        let title = self.text(&self.site.page(source)?.title);
        Some(self.link(title, self.href(source)))
    }

    /// Another page, for a template to link.
    pub fn listing(&mut self, page: &Listing) -> Value {
        // What is wrong with its title is reported with that page.
        let (warnings, title) = (self.warnings.len(), self.text(&page.title));
        let href = self.href(&page.source);
        let record = self.record(&[("href", &href), ("title", &title), ("description", &UserText(&page.description))]);
        self.warnings.truncate(warnings);
        record
    }

    pub fn cite(&mut self, reference: &Reference) -> String {
        let is_here = reference.file == self.report.source.path;
        let page = if is_here { None } else { self.site.page(&reference.file) };
        let (Some(number), true) = (reference.number, is_here || page.is_some()) else {
            return self.say("citation_by_label", &[("label", &self.literal(&reference.label.replace('_', " ")))]);
        };
        let (lecture, chapter) = (page.map(|page| self.text(&page.title)), page.and_then(Listing::chapter));
        let text = self.say("citation", &[("number", &reference.number), ("lecture", &lecture), ("chapter", &chapter)]);
        let file = page.and_then(|page| self.href(&page.source)).unwrap_or_default();
        self.link(text, Some(format!("{file}#eq-{number}")))
    }
}

/// With a capital first letter, unless it starts with a formula or with a word like "pH".
pub fn capitalised(text: &str) -> String {
    let (first, rest) = text.split_at(text.ceil_char_boundary(1));
    if rest.starts_with(char::is_lowercase) { first.to_uppercase() + rest } else { text.to_owned() }
}
