//! Runs a file's statements in order: scopes, dimensions and verdicts.

mod account;
mod assumptions;
mod citations;
mod claims;

mod definitions;
mod equations;
mod figures;
mod resolve;
mod scope;
mod solutions;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use scope::Exports;

use crate::base::{Diagnostic, Source, Span};
use crate::engine::kernel::{Cache, Names, Normalizer};
use crate::expr::{Expr, Symbol};
use crate::report::{Content, Entry, Item, ItemKind, Reference, Report};
use crate::syntax;
use crate::syntax::tree::{self, Broken, Statement, StatementKind, Word};
use scope::{Label, Record, Scope};

/// Finds, checks and remembers other files.
pub trait Library {
    /// The exports of `path`, which is written in the file `from`; or a sentence on why there are none.
    fn exports(&self, from: &Path, path: &str) -> Result<Arc<Exports>, crate::base::Message>;
    /// The text of `path`, unchecked, so that two files may cite each other.
    fn source(&self, from: &Path, path: &str) -> Result<Arc<Source>, crate::base::Message>;
}

/// How much a report holds. Verdicts and errors are the same in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Verdicts,
    Notes,
}

/// Why a statement has no result.
enum Stop {
    Error(Box<Diagnostic>),
    /// It needs something that failed earlier, which has been reported already.
    Skip,
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Stop {
        Stop::Error(error.into())
    }
}

type Outcome<T> = Result<T, Stop>;

fn error<T>(span: Span, message: impl Into<crate::base::Message>) -> Outcome<T> {
    Err(Diagnostic::new(span, message).into())
}

struct Checker<'a> {
    source: &'a Source,
    library: &'a dyn Library,
    detail: Detail,
    scope: Scope,
    /// Each open `case` or `exercise`, with the state to go back to.
    open: Vec<(Span, scope::Mark)>,
    /// Verdicts and notes are worked out apart, so that writing notes can never change a verdict.
    verdicts: Cache,
    notes: Cache,
    /// Where each node of the present statement stands. The node is kept so that its address stays its own.
    places: FxHashMap<usize, (Expr, Span)>,
    symbols: Vec<Symbol>,
    listed: FxHashSet<Symbol>,
    /// Names whose numbers the notes have worked out since a value last changed.
    evaluated: FxHashSet<Symbol>,
    warnings: Vec<Diagnostic>,
}

pub fn check(source: Arc<Source>, library: &dyn Library, detail: Detail) -> (Report, Exports) {
    let document = syntax::parse(&source);
    let mut checker = Checker::new(&source, library, detail);
    let (mut numbers, mut errors, mut items) = (citations::Numbering::default(), document.errors.clone(), Vec::new());
    let mut cited = citations::Cited::new(&source, &document);
    for item in &document.items {
        let kind = match &item.kind {
            tree::ItemKind::Block { hidden, statements } => {
                let entries = statements
                    .iter()
                    .map(|statement| checker.run(statement, numbers.next(statement, *hidden)))
                    .collect::<Vec<_>>();
                errors.extend(entries.iter().filter_map(|entry| {
                    if let Content::Failed(error) = &entry.content { Some(error.clone()) } else { None }
                }));
                Ok(ItemKind::Block { hidden: *hidden, entries })
            }
            tree::ItemKind::Value(show) => checker.begin().inline_value(show).map(ItemKind::Value),
            tree::ItemKind::Citation { file, label } => {
                cited.resolve(&checker, file.as_deref(), label).map(ItemKind::Citation)
            }
        };
        let kind = kind.unwrap_or_else(|stop| match stop {
            Stop::Error(error) => {
                errors.push((*error).clone());
                ItemKind::Failed(*error)
            }
            Stop::Skip => ItemKind::Failed(Diagnostic::new(item.span, "this needs a statement that failed")),
        });
        items.push(Item { span: item.span, kind });
    }
    errors.extend(
        checker
            .open
            .iter()
            .map(|(span, _)| Diagnostic::new(*span, "this is never closed").hint("finish it with `end`")),
    );
    if let Some((_, mark)) = checker.open.first() {
        checker.scope.rewind(*mark);
    }
    errors.sort_by_key(|error| error.span.start);
    let exports = checker.scope.export(&source);
    let (symbols, warnings) = (checker.symbols, [document.warnings, checker.warnings].concat());
    (Report { source: source.clone(), front: document.front, items, errors, warnings, symbols }, exports)
}

impl<'a> Checker<'a> {
    fn new(source: &'a Source, library: &'a dyn Library, detail: Detail) -> Checker<'a> {
        let (scope, open, places, symbols, listed, evaluated, warnings) = Default::default();
        let (verdicts, notes) = (Cache::new(Names::Unfolded), Cache::new(Names::Kept));
        Checker { source, library, detail, scope, open, verdicts, notes, places, symbols, listed, evaluated, warnings }
    }

    fn normalizer(&self) -> Normalizer<'_> {
        Normalizer::new(&self.scope.context, &self.verdicts)
    }

    /// The engine for the notes, if they are wanted.
    fn writer(&self) -> Option<Normalizer<'_>> {
        (self.detail == Detail::Notes).then(|| Normalizer::new(&self.scope.context, &self.notes))
    }

    /// Drops what was worked out, if it may turn on one of these names; with none, whatever it turns on.
    fn forget(&mut self, names: Option<&[Symbol]>) {
        for cache in [&mut self.verdicts, &mut self.notes] {
            if names.is_none_or(|names| names.iter().any(|name| cache.has_met(name))) {
                cache.clear();
            }
        }
        self.evaluated.clear();
    }

    /// Starts a statement, with a full budget of work.
    fn begin(&mut self) -> &mut Self {
        self.places.clear();
        self.verdicts.cx.refill();
        self.notes.cx.refill_for(4);
        self
    }

    fn run(&mut self, statement: &Result<Statement, Broken>, number: Option<usize>) -> Entry {
        let statement = match statement {
            Ok(statement) => statement,
            Err(broken) => {
                if broken.opens_scope {
                    self.open.push((broken.error.span, self.scope.mark()));
                }
                self.scope.poison(broken.names.iter().map(String::as_str), broken.label.as_deref());
                return Entry {
                    span: broken.error.span,
                    label: None,
                    number: None,
                    content: Content::Failed(broken.error.clone()),
                };
            }
        };
        let mark = self.scope.mark();
        let content = self.begin().labelled(statement, number).unwrap_or_else(|stop| {
            if !matches!(statement.kind, StatementKind::Use(_)) && self.scope.rewind(mark) {
                self.forget(None);
            }
            let names: Vec<&Word> = match &statement.kind {
                StatementKind::Declare { names, .. } => {
                    names.iter().map(|head| &head.name).filter(|name| self.scope.symbol(&name.text).is_none()).collect()
                }
                StatementKind::Let { head, .. } => vec![&head.name],
                StatementKind::Solve { unknowns, .. } => unknowns.iter().collect(),
                _ => Vec::new(),
            };
            let mut names: Vec<String> = names.iter().map(|name| name.text.clone()).collect();
            if let StatementKind::Assume(_) = statement.kind {
                let mut assumed: Vec<_> =
                    self.places.values().flat_map(|(expr, _)| expr.names()).map(|name| name.name.clone()).collect();
                assumed.sort();
                names.append(&mut assumed);
            }
            self.scope
                .poison(names.iter().map(String::as_str), statement.label.as_ref().map(|label| label.text.as_str()));
            match stop {
                Stop::Error(error) => Content::Failed(*error),
                Stop::Skip => Content::Skipped,
            }
        });
        #[cfg(test)]
        crate::tests::observe(self.source, (statement, &content), (&self.scope.context, &self.scope), &|label| {
            self.scope.label(label)?.statements.clone()
        });
        Entry { span: statement.span, label: statement.label.as_ref().map(|label| label.text.clone()), number, content }
    }

    fn labelled(&mut self, statement: &Statement, number: Option<usize>) -> Outcome<Content> {
        let reference = statement.label.as_ref().map(|label| Reference {
            file: self.source.path.clone(),
            label: label.text.clone(),
            number,
        });
        if let Some(label) = statement.label.as_ref().filter(|label| self.scope.label(&label.text).is_some()) {
            return error(label.span, format!("the label `{}` is taken already", label.text));
        }
        let content = self.statement(statement)?;
        for premise in equations::premises_of(&content, reference.as_ref()) {
            self.scope.add(Record::Premise(premise));
        }
        if let Some(reference) = reference {
            self.scope.add(Record::Label(Label { statements: equations::stated_by(&content, &self.scope), reference }));
        }
        Ok(content)
    }

    fn statement(&mut self, statement: &Statement) -> Outcome<Content> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Declare { names, unit, bound, about } => {
                self.declare(names, unit.as_ref(), bound.as_ref(), about, span)
            }
            StatementKind::Assume(chains) => self.assume(chains, span),
            StatementKind::Let { head, unit, value, about } => self.define(head, unit.as_ref(), value, about),
            StatementKind::Given(law) => self.given(law),
            StatementKind::Neglect { terms, within, reason } => self.neglect(terms, within, reason.as_ref()),
            StatementKind::Substitute { equations, within } => self.substitute(equations, within),
            StatementKind::Solve { unknowns, from, conditions, for_all } => {
                self.solve(unknowns, from, conditions, for_all, span)
            }
            StatementKind::Show(show) => self.show(show).map(Content::Shown),
            StatementKind::Claim { refute, chain, from, within } => {
                self.claim(*refute, chain, from, within.as_ref()).map(Content::Claim)
            }
            StatementKind::Case(title) => {
                Ok(self.enter(span, Content::Case(title.as_ref().map(|title| title.text.clone()))))
            }
            StatementKind::Exercise(question) => Ok(self.enter(span, Content::Exercise(question.text.clone()))),
            StatementKind::End => {
                let Some((_, mark)) = self.open.pop() else { return error(span, "this `end` has no `case` to close") };
                if self.scope.rewind(mark) {
                    self.forget(None);
                }
                Ok(Content::End)
            }
            StatementKind::Use(path) => self.bring_in(path),
            StatementKind::Plot { columns, variable, from, to, log_x, log_y, caption } => {
                self.plot(columns, variable, [from, to], [*log_x, *log_y], caption.as_ref()).map(Content::Plot)
            }
            StatementKind::Table { columns, variable, values, caption } => {
                self.table(columns, variable, values, caption.as_ref()).map(Content::Table)
            }
        }
    }

    fn enter(&mut self, span: Span, content: Content) -> Content {
        self.open.push((span, self.scope.mark()));
        content
    }

    fn bring_in(&mut self, path: &Word) -> Outcome<Content> {
        let exports = self.library.exports(&self.source.path, &path.text).map_err(|reason| {
            self.scope.add(Record::Missing);
            Diagnostic::new(path.span, reason)
        })?;
        let shares_names = !self.scope.context.assumptions().is_empty();
        let before = self.scope.context.assumptions().len();
        let clash = self.scope.import(&exports);
        self.forget(None);
        if let Some(clash) = clash {
            return Err(Diagnostic::new(path.span, format!("{clash} is both here and in this file"))
                .hint("rename one of them, or move it to a file that both use")
                .into());
        }
        if shares_names {
            let new: Vec<Expr> = self.scope.context.assumptions()[before..]
                .iter()
                .flat_map(|assumption| assumption.comparison.sides())
                .cloned()
                .collect();
            self.keep_domain(
                &new.iter().collect::<Vec<_>>(),
                path.span,
                "this file's assumptions contradict those here",
            )?;
        }
        Ok(Content::Used { file: exports.path.clone(), premises: exports.premises() })
    }
}
