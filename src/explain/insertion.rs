//! Lines that put a formula in for a name. Each is kept only if it has the value of the line before.

use super::Presenter;
use super::numbers::{is_arithmetic, is_point_value};
use super::steps::DEEPEST;
use crate::engine::kernel::{Bindings, Value};
use crate::expr::{Comparison, Expr, Kind, Rule, Symbol};
use crate::report::Working;

/// How many calls and choices of branch in a row get a line each.
const MOST_AS_WRITTEN: usize = 3;

/// Which formula is put in for a name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// The one that the notes arrived at, which holds inside the domain.
    Notes,
    /// The one that the author wrote.
    Author,
}

impl Source {
    const BOTH: [Source; 2] = [Source::Notes, Source::Author];
}

impl Presenter<'_> {
    /// A line of this value with the formulas for some names put in, or else as it is.
    pub(super) fn using(&self, line: &Expr, names: &[Symbol], value: &Value) -> Expr {
        let mut lines = Source::BOTH.into_iter().map(|source| self.with_definitions(line, names, source, 0));
        lines.find(|own| own == line || self.has_value(own, value)).unwrap_or_else(|| line.clone())
    }

    fn formula_from(&self, name: &Symbol, source: Source) -> Option<&Expr> {
        let own = self.context.definition(name).filter(|own| source == Source::Author && own.solution.is_none());
        own.map(|own| &own.body).or_else(|| self.shown(name))
    }

    /// A formula for a name that has this value. That of the notes fails once a name in it is given a special value.
    pub(super) fn formula_for(&self, name: &Symbol, value: &Value) -> Option<&Expr> {
        let [notes, author] = Source::BOTH.map(|source| self.formula_from(name, source));
        notes.filter(|own| notes == author || self.has_value(own, value)).or(author)
    }

    fn with_definitions(&self, expr: &Expr, using: &[Symbol], source: Source, depth: usize) -> Expr {
        expr.replace(&mut |node| {
            let (Kind::Name(name) | Kind::Call(name, _)) = node.kind() else { return None };
            let shown =
                if using.contains(name) && depth < DEEPEST { self.formula_from(name, source)? } else { return None };
            let of = self.with_definitions(shown, using, source, depth + 1);
            let Kind::Call(_, arguments) = node.kind() else { return Some(of) };
            let point = name.parameters.iter().cloned().zip(arguments.iter().cloned());
            Some(Kind::At { of, point: point.filter(|(parameter, at)| *at != parameter.into()).collect() }.into())
        })
    }

    /// For a value that is a number: writes `f(2)` as the author's formula for `f` at 2, and `cases` as the branch that
    /// applies. Returns whether only arithmetic is left.
    pub(super) fn put_in_as_written(&self, working: &mut Working, value: &Value) -> bool {
        let gap = |test: &Comparison| self.normalizer().difference(test, &Bindings::default());
        let holds =
            |test: &Comparison| gap(test).is_ok_and(|gap| self.cx.sign(&gap.value).within(test.relation.into()));
        for _ in 0..MOST_AS_WRITTEN {
            let (line, reason) = match working.last().kind() {
                Kind::Cases(all) if let Some(branch) = all.iter().find(|branch| branch.when.iter().all(holds)) => {
                    (branch.value.clone(), Rule::ChooseBranch.about(branch.when.clone()))
                }
                Kind::Call(name, arguments) => {
                    let formulas = Source::BOTH.into_iter().filter_map(|source| self.direct_formula(name, source));
                    let mut lines =
                        formulas.filter(|own| !own.has_calculus()).map(|own| with_arguments(own, name, arguments));
                    let Some(line) = lines.find(|line| self.has_value(line, value)) else { break };
                    (line, Rule::Insert.about([Expr::from(name)]))
                }
                _ => break,
            };
            working.then(line, reason);
        }
        let last = working.last();
        !is_point_value(last) && self.has_decimals(last) && is_arithmetic(last)
    }

    /// A function's formula, unless a parameter also hides in one of its names.
    pub(super) fn direct_formula(&self, function: &Symbol, source: Source) -> Option<&Expr> {
        let own = &function.parameters;
        let hides = |used: &Symbol| !own.contains(used) && own.iter().any(|own| self.context.name_mentions(used, own));
        self.formula_from(function, source).filter(|shown| !shown.names().iter().any(hides))
    }
}

/// A function's formula with arguments in place of its parameters, which nothing in it may bind.
pub(super) fn with_arguments(formula: &Expr, function: &Symbol, arguments: &[Expr]) -> Expr {
    let place = |node: &Expr| function.parameters.iter().position(|own| *node == own.into());
    formula.replace(&mut |node| Some(arguments[place(node)?].clone()))
}
