//! Words, formulas and links in one output format.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tera::Value;

use super::latex::{Printer, Scope, Setting};
use super::site::{self, Listing, Site};
use super::templates::{Arguments, Templates, record};
use super::typeset::{Formula, Typesetter};
use super::{escape, prose};
use crate::base::{Diagnostic, Source, Span};
use crate::expr::{Chain, Expr, Symbol};
use crate::report::Reference;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Html,
    Markdown,
    /// The inside of `\text{…}`: a note in a Markdown formula, or a label in a plot.
    Latex,
    /// HTML with no tags, for attributes and the window's title.
    Bare,
}

/// Writes one page. Everything it returns is escaped for the current `format`.
pub struct Writer<'a> {
    pub templates: &'a Templates,
    pub site: &'a Site,
    /// The page's source file, and its path in the site.
    pub source: &'a Path,
    pub path: String,
    pub source_text: &'a str,
    pub format: Format,
    pub scope: Scope,
    /// The place that a warning points at.
    pub at: Span,
    pub warnings: Vec<Diagnostic>,
    /// Every name that has been printed.
    pub printed: FxHashSet<Symbol>,
    /// The labelled `given` equations so far.
    pub laws: FxHashMap<String, Chain>,
    /// The plots that the Markdown links.
    pub files: Vec<(String, Vec<u8>)>,
    typesetter: Typesetter,
    /// The first fault in a template.
    fault: Option<String>,
}

impl<'a> Writer<'a> {
    pub fn new(templates: &'a Templates, site: &'a Site, file: &'a Source) -> Writer<'a> {
        let source = file.path.as_path();
        let stem = || source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Writer {
            templates,
            site,
            source,
            path: site.page(source).map_or_else(stem, |page| page.path.clone()),
            source_text: &file.text,
            format: Format::Html,
            scope: Scope::default(),
            at: Span::default(),
            warnings: Vec::new(),
            printed: FxHashSet::default(),
            laws: FxHashMap::default(),
            files: Vec::new(),
            typesetter: Typesetter::default(),
            fault: None,
        }
    }

    /// The result of writing, unless a template has failed.
    pub fn checked<T>(&self, result: T) -> Result<T, String> {
        self.fault.clone().map_or(Ok(result), Err)
    }

    pub fn warn(&mut self, message: String) {
        self.warnings.push(Diagnostic::new(self.at, message));
    }

    pub fn in_format<T>(&mut self, format: Format, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.format, format);
        let written = write(self);
        self.format = outer;
        written
    }

    pub fn extension(&self) -> &'static str {
        if self.format == Format::Markdown { "md" } else { "html" }
    }

    fn component<const N: usize>(&mut self, name: &str, arguments: Arguments<N>) -> String {
        self.templates.component(name, arguments).unwrap_or_else(|fault| {
            self.fault.get_or_insert(fault);
            String::new()
        })
    }

    /// A phrase of words.txt, on one line.
    pub fn say<const N: usize>(&mut self, phrase: &str, arguments: Arguments<N>) -> String {
        let words = self.component(phrase, arguments);
        words.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// A piece of markup from parts.html or parts.md.
    pub fn part<const N: usize>(&mut self, name: &str, arguments: Arguments<N>) -> String {
        self.component(&format!("{}.{name}", self.extension()), arguments)
    }

    pub fn paragraph(&mut self, text: String) -> String {
        self.part("paragraph", [("text", text.into())])
    }

    /// A paragraph that is one phrase.
    pub fn sentence<const N: usize>(&mut self, phrase: &str, arguments: Arguments<N>) -> String {
        let text = self.say(phrase, arguments);
        self.paragraph(text)
    }

    /// "a, b and c"
    pub fn list<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl Fn(&mut Self, T) -> String) -> Value {
        let mut items: Vec<String> = items.into_iter().map(|item| write(self, item)).collect();
        if items.len() > 1 { self.say("list", [("items", items.into())]) } else { items.pop().unwrap_or_default() }
            .into()
    }

    pub fn literal(&self, text: &str) -> String {
        match self.format {
            Format::Html => escape::inert(text),
            Format::Bare => escape::attribute(text),
            Format::Markdown => escape::markdown(text),
            Format::Latex => escape::latex_text(text),
        }
    }

    /// With curly apostrophes in HTML, like the prose.
    fn words(&self, words: &str) -> String {
        if self.format == Format::Html { self.literal(&words.replace("'s", "’s")) } else { self.literal(words) }
    }

    /// A user's words, which may hold `$maths$`.
    pub fn text(&mut self, text: &str) -> String {
        let runs = prose::text_and_maths(text.trim()).into_iter();
        runs.map(|(run, is_maths)| if is_maths { self.maths(&run) } else { self.words(&run) }).collect()
    }

    pub fn optional_text(&mut self, text: &Option<String>) -> Value {
        text.as_deref().map(|text| self.text(text)).unwrap_or_default().into()
    }

    /// Nothing, with a warning, for a formula that cannot be typeset.
    pub fn typeset(&mut self, latex: &str, display: bool) -> Option<Rc<Formula>> {
        if self.typesetter.is_spent() {
            return None;
        }
        let formula = self.typesetter.set(latex, display);
        if self.typesetter.is_spent() {
            self.warn("the page is past the limit on formulas here, so the rest are shown as text".to_owned());
        }
        formula.map_err(|why| self.warn(format!("this formula is shown as text, as it cannot be typeset: {why}"))).ok()
    }

    pub fn untypeset(&self, latex: &str) -> String {
        match self.format {
            Format::Html => format!("<code class=\"wk-untypeset\">{}</code>", self.literal(latex)),
            _ => self.literal(latex),
        }
    }

    /// LaTeX in a sentence.
    pub fn maths(&mut self, latex: &str) -> String {
        let Some(formula) = self.typeset(latex, false) else { return self.untypeset(latex) };
        match self.format {
            Format::Html => formula.html(),
            Format::Bare => self.literal(&formula.plain_text()),
            Format::Markdown => format!("${}$", escape::portable(latex, false)),
            Format::Latex => format!("}}{{{latex}}}\\text{{"),
        }
    }

    /// LaTeX for a phrase.
    pub fn as_latex(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        format!("\\text{{{}}}", self.in_format(Format::Latex, write)).replace("\\text{}", "")
    }

    pub fn print(&mut self, setting: Setting, print: impl FnOnce(&mut Printer) -> String) -> String {
        let mut printer = Printer::new(&self.scope, setting);
        let latex = print(&mut printer);
        let Printer { names, cut_short, .. } = printer;
        self.printed.extend(names);
        if let Some(limit) = cut_short {
            self.warn(format!("a formula is cut short in the notes, as it is past {limit}"));
        }
        latex
    }

    pub fn expr(&mut self, expr: &Expr) -> String {
        self.chain(&expr.clone().into())
    }

    pub fn chain(&mut self, chain: &Chain) -> String {
        let latex = self.print(Setting::Inline, |printer| printer.chain(chain));
        self.maths(&latex)
    }

    pub fn link(&mut self, text: String, href: Option<String>) -> String {
        match (href, self.format) {
            (Some(href), Format::Html | Format::Markdown) => {
                self.part("link", [("text", text.into()), ("href", href.into())])
            }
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
        let warnings = self.warnings.len();
        let (title, description) = (self.text(&page.title).into(), self.optional_text(&page.description));
        self.warnings.truncate(warnings);
        record([
            ("href", self.href(&page.source).unwrap_or_default().into()),
            ("title", title),
            ("description", description),
        ])
    }

    pub fn cite(&mut self, reference: &Reference) -> String {
        let is_here = reference.file == self.source;
        let page = self.site.page(&reference.file).filter(|_| !is_here);
        let Some(number) = reference.number.filter(|_| is_here || page.is_some()) else {
            let label = self.literal(&reference.label.replace('_', " "));
            return self.say("citation_by_label", [("label", label.into())]);
        };
        let lecture = page.map(|page| self.text(&page.title)).unwrap_or_default();
        let chapter = page.and_then(Listing::chapter).unwrap_or_default();
        let text = self.say(
            "citation",
            [("number", number.to_string().into()), ("lecture", lecture.into()), ("chapter", chapter.into())],
        );
        let file = page.and_then(|page| self.href(&page.source)).unwrap_or_default();
        self.link(text, Some(format!("{file}#eq-{number}")))
    }
}

/// With a capital first letter, unless it starts with a formula or with a word like "pH".
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) if letters.clone().next().is_some_and(char::is_lowercase) => {
            first.to_uppercase().chain(letters).collect()
        }
        _ => text.to_owned(),
    }
}
