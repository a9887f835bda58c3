//! Runs a file's statements in order. Each is resolved, judged, and then written up if notes are wanted.

mod claims;
mod confirm;
mod definitions;
mod equations;
mod readings;
mod shown;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::{Arrange, Diagnostic, Message, Source, Span, faults};
use crate::engine::judge;
use crate::engine::kernel::{Cache, Failure, Normalizer};
use crate::explain::{Notebook, POINTS_ON_A_CURVE, Presenter};
use crate::expr::{Assumption, Chain, Comparison, Context, Definition, Expr, Measures, Reference, Symbol, brief};
use crate::report::{Content, Entry, Item, ItemKind, Plot, Report, Table};
use crate::resolve::{Checkpoint, Cited, Numbering, Outcome, Places, Resolved, Resolver, Scope, Stop, error};
use crate::syntax;
use crate::syntax::tree::{self, Broken, Statement, StatementKind};

pub use crate::resolve::Exports;

/// Finds, checks and remembers other files.
pub trait Library {
    /// The exports of `path`, which is written in the file `from`; or why there are none.
    fn exports(&self, from: &Path, path: &str) -> Result<Arc<Exports>, Message>;
    /// The text of `path`, unchecked, so that two files may cite each other.
    fn source(&self, from: &Path, path: &str) -> Result<Arc<Source>, Message>;
}

/// How much a report holds. Verdicts, diagnoses and errors are the same in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Verdicts,
    Notes,
}

faults! {
    enum RunError {
        Unclosed = "scope-not-closed": "this is never closed" => "finish it with `end`";
        StrayEnd = "end-without-case": "this `end` has no `case` to close";
        NeedsFailed = "needs-failed-statement": "this needs a statement that failed";
        Contradicts { assumption: Comparison, is_constant: bool } = "assumption-contradicts":
            "`{assumption}` contradicts {}", if is_constant { "the values given" } else { "the assumptions before it" };
        Assumptions { broken: Comparison } = "contradictory-assumptions":
            "these assumptions contradict each other: `{broken}` cannot hold";
        UsedAssumptions { broken: Comparison } = "use-breaks-assumption":
            "this file's assumptions contradict those here: `{broken}` cannot hold";
        Value { broken: Comparison } = "value-breaks-assumption":
            "this value breaks an assumption: `{broken}` cannot hold";
        Solution { broken: Comparison } = "solution-breaks-assumption":
            "the solution breaks an assumption: `{broken}` cannot hold";
        NoSuchTerm { label: String, equation: Comparison } = "neglected-term-absent":
            "this does not occur in `{label}`" => "`{label}` is `{}`", brief(&equation);
        OutsideScope { side: Expr, law: String, label: String } = "substituted-outside-scope":
            "`{label}` takes `{}` at points where `{law}` is not known to hold", brief(&side)
            => "an equation holds within the bounds on its variables, and at one point only if it rests on a value";
        NoSuchSide { side: Expr, law: String, label: String } = "substituted-side-absent":
            "`{}`, the left side of `{law}`, does not occur in `{label}`", brief(&side);
    }
}

struct Runner<'a> {
    source: &'a Source,
    library: &'a dyn Library,
    scope: Scope,
    places: Places,
    warnings: Vec<Diagnostic>,
    /// Each open `case` or `exercise`, with the state to go back to.
    open: Vec<(Span, Checkpoint)>,
    /// The present statement.
    span: Span,
    verdicts: Cache,
    notebook: Option<Notebook>,
    /// Names whose numbers the notes have worked out since a value last changed.
    evaluated: FxHashSet<Symbol>,
}

pub fn check(source: Arc<Source>, library: &dyn Library, detail: Detail) -> (Report, Exports) {
    let document = syntax::parse(&source);
    let (scope, places, warnings, open, span, evaluated) = Default::default();
    let (verdicts, notebook) = (judge::new_cache(), (detail == Detail::Notes).then(Notebook::new));
    let mut runner =
        Runner { source: &source, library, scope, places, warnings, open, span, verdicts, notebook, evaluated };
    let (mut numbers, mut cited) = (Numbering::default(), Cited::new(&source, &document));
    let (mut errors, mut items) = (document.errors.clone(), Vec::new());
    for item in &document.items {
        let kind = match &item.kind {
            tree::ItemKind::Block { hidden, statements } => {
                let mut entries = Vec::new();
                for statement in statements {
                    let entry = runner.entry(statement, numbers.next(statement, *hidden));
                    if let Content::Failed(error) = &entries.push_mut(entry).content {
                        errors.push(error.clone());
                    }
                }
                Ok(ItemKind::Block { hidden: *hidden, entries })
            }
            tree::ItemKind::Value(show) => {
                let shown = runner.resolve_value(show);
                shown.and_then(|shown| runner.inline_value(shown)).map(ItemKind::Value)
            }
            tree::ItemKind::Citation { file, label } => {
                let read = |file: &str| library.source(&source.path, file);
                cited.resolve(&runner.scope, read, file.as_deref(), label).map(ItemKind::Citation)
            }
        };
        let kind = kind.unwrap_or_else(|stop| match stop {
            Stop::Error(error) => ItemKind::Failed(errors.push_mut(*error).clone()),
            Stop::Skip => ItemKind::Failed(Diagnostic::new(item.span, RunError::NeedsFailed)),
        });
        items.push(Item { span: item.span, kind });
    }
    errors.extend(runner.open.iter().map(|(span, _)| Diagnostic::new(*span, RunError::Unclosed)));
    if let Some((_, outermost)) = runner.open.first() {
        runner.scope.rewind(*outermost);
    }
    errors.arrange_by_key(|error| error.span.start);
    let (exports, symbols) = (runner.scope.export(&source), runner.places.names());
    let warnings = [document.warnings, runner.warnings].concat();
    (Report { source: source.clone(), front: document.front, items, errors, warnings, symbols }, exports)
}

impl Runner<'_> {
    fn normalizer(&self) -> Normalizer<'_> {
        Normalizer::new(&self.scope.context, &self.verdicts)
    }

    fn messages(&self) -> Presenter<'_> {
        Presenter::plain(&self.scope.context, &self.verdicts)
    }

    fn notes(&self) -> Option<Presenter<'_>> {
        Some(Presenter::for_notes(&self.scope.context, self.notebook.as_ref()?, &self.scope.notation))
    }

    fn place(&self, node: &Expr) -> Span {
        self.places.of(node, self.span)
    }

    fn failure(&self, failure: &Failure, span: Span, about: &[&Expr]) -> Diagnostic {
        Diagnostic::new(span, self.messages().failure(failure, about))
    }

    /// Clears the caches that have met one of these names; with `None`, all of them.
    fn forget(&mut self, names: Option<&[Symbol]>) {
        let is_stale = |cache: &Cache| names.is_none_or(|names| names.iter().any(|name| cache.has_met(name)));
        if is_stale(&self.verdicts) {
            self.verdicts.clear();
        }
        if let Some(notebook) = self.notebook.as_mut().filter(|notebook| is_stale(&notebook.cache)) {
            notebook.clear();
        }
        self.evaluated.clear();
    }

    fn rewind(&mut self, to: Checkpoint) {
        if self.scope.rewind(to) {
            self.forget(None);
        }
    }

    /// Starts a statement, with full fuel.
    fn resolve<T>(&mut self, span: Span, resolve: impl FnOnce(&mut Resolver) -> T) -> T {
        let Runner { source, scope, places, warnings, verdicts, notebook, .. } = self;
        self.span = span;
        places.start_statement();
        verdicts.begin(1);
        notebook.iter().for_each(|notebook| notebook.cache.begin(4));
        let constant = &|context: &Context, exponent: &Expr| Normalizer::new(context, verdicts).constant(exponent);
        resolve(&mut Resolver { source, scope, places, warnings, route: Default::default(), constant })
    }

    fn resolve_statement(&mut self, statement: &Statement) -> Outcome<Resolved> {
        self.resolve(statement.span, |resolver| {
            resolver.statement(statement).inspect(|resolved| resolver.doubt(statement, resolved))
        })
    }

    fn entry(&mut self, statement: &Result<Statement, Broken>, number: Option<usize>) -> Entry {
        let statement = match statement {
            Ok(statement) => statement,
            Err(Broken { error, names, label, opens_scope }) => {
                if *opens_scope {
                    self.open.push((error.span, self.scope.mark()));
                }
                self.scope.poison(names.iter().map(String::as_str), label.as_deref());
                return Entry { span: error.span, label: None, number: None, content: Content::Failed(error.clone()) };
            }
        };
        let (before, label) = (self.scope.mark(), statement.label.as_ref().map(|label| label.text.clone()));
        let rivals = self.rivals(statement);
        let resolved = self.resolve_statement(statement);
        #[cfg(test)]
        let from = crate::tests::drawn_from(resolved.as_ref().ok());
        let outcome = resolved.and_then(|resolved| self.run(resolved));
        let content = match self.weigh(outcome, rivals) {
            Ok(content) => {
                let reference = label.clone().map(|label| Reference { file: self.source.path.clone(), label, number });
                self.remember(&content, reference);
                content
            }
            Err(stop) => {
                if !matches!(statement.kind, StatementKind::Use(_)) {
                    self.rewind(before);
                }
                let names = self.names_given_by(statement);
                self.scope.poison(names.iter().map(String::as_str), label.as_deref());
                if let Stop::Error(error) = stop { Content::Failed(*error) } else { Content::Skipped }
            }
        };
        #[cfg(test)]
        crate::tests::observe(self.source, statement.span, &self.scope, from);
        Entry { span: statement.span, label, number, content }
    }

    /// The names that a failed statement leaves in doubt. Statements that need them are skipped, so errors do not cascade.
    fn names_given_by(&self, statement: &Statement) -> Vec<String> {
        let is_new = |name: &String| self.scope.symbol(name).is_none();
        match &statement.kind {
            StatementKind::Declare { names, .. } => {
                names.iter().map(|head| head.name.text.clone()).filter(is_new).collect()
            }
            StatementKind::Let { head, .. } => vec![head.name.text.clone()],
            StatementKind::Solve { unknowns, .. } => unknowns.iter().map(|name| name.text.clone()).collect(),
            StatementKind::Assume(_) => self.places.names_since(statement.span.start).map(Symbol::to_string).collect(),
            _ => Vec::new(),
        }
    }

    fn run(&mut self, statement: Resolved) -> Outcome<Content> {
        match statement {
            Resolved::Declare { symbols, bounds } => self.bound(&bounds).and(Ok(Content::Declared { symbols, bounds })),
            Resolved::Assume(chains) => {
                self.narrow(chains.iter().flat_map(Chain::comparisons).map(Assumption::stated))?;
                Ok(Content::Assumed(chains))
            }
            Resolved::Let { name, body, measure, declared, span } => {
                self.define(name, Definition { body, measure, declared, within_bounds: false, solution: None }, span)
            }
            Resolved::Given(law) => {
                self.ensure_defined(&Vec::from_iter(law.sides()), self.span).map(|()| Content::Given(law))
            }
            Resolved::Neglect { terms, within, reason } => self.neglect(terms, within, reason),
            Resolved::Substitute { laws, within } => self.substitute(laws, within),
            Resolved::Solve { problem, from } => self.solve(problem, from).map(Content::Solved),
            Resolved::Show(shown) => self.show(shown).map(Content::Shown),
            Resolved::Claim { refute, chain, from, within } => {
                self.claim(refute, chain, from, within).map(Content::Claim)
            }
            Resolved::Case(title) => self.enter(Content::Case(title)),
            Resolved::Exercise(question) => self.enter(Content::Exercise(question)),
            Resolved::End => {
                let Some((_, before)) = self.open.pop() else { return error(self.span, RunError::StrayEnd) };
                self.rewind(before);
                Ok(Content::End)
            }
            Resolved::Use(path) => self.bring_in(&path),
            Resolved::Plot { columns, variable, ends, log, caption } => {
                self.keep_units(&columns, &variable)?;
                let draw = |presenter: Presenter| presenter.plot(&columns, &variable, &ends, log);
                Ok(Content::Plot(Plot { caption, ..self.figure(columns.len() * POINTS_ON_A_CURVE, draw)? }))
            }
            Resolved::Table { columns, variable, points, caption } => {
                self.keep_units(&columns, &variable)?;
                let draw = |presenter: Presenter| presenter.table(self.notes(), &columns, &variable, &points);
                Ok(Content::Table(Table { caption, ..self.figure(columns.len() * points.len(), draw)? }))
            }
        }
    }

    fn enter(&mut self, content: Content) -> Outcome<Content> {
        self.open.push((self.span, self.scope.mark()));
        Ok(content)
    }
}
