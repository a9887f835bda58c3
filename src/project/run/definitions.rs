//! The statements that change the context: bounds, `assume`, `let` and `solve`. None may leave the domain empty.

use rustc_hash::FxHashSet;

use super::{RunError, Runner};
use crate::base::{Diagnostic, Span};
use crate::engine::judge::{self, Domain, Solutions};
use crate::engine::kernel::{Failure, Unsolved, Value};
use crate::explain::readable;
use crate::expr::{Assumption, Chain, Comparison, Definition, Expr, Kind, Measure, Problem, Reference, Rule, Symbol};
use crate::expr::{Column, Unsupported, measure};
use crate::report::{Content, Solved, Step};
use crate::resolve::{Outcome, Record, error};
use crate::syntax::tree::Word;

/// Makes the error for an assumption that cannot hold.
type Blame = fn(Comparison) -> RunError;

impl Runner<'_> {
    pub(super) fn bound(&mut self, bounds: &[Comparison]) -> Outcome<()> {
        let assumptions = bounds.iter().map(|bound| Assumption { comparison: bound.clone(), is_bound: true });
        // A bound such as `x > 0` on a new name cannot contradict anything.
        if bounds.iter().all(|bound| bound.right.as_rational().is_some()) {
            assumptions.for_each(|assumption| self.scope.add(Record::Assumption(assumption)));
            return Ok(());
        }
        self.narrow(assumptions)
    }

    pub(super) fn narrow(&mut self, assumptions: impl Iterator<Item = Assumption>) -> Outcome<()> {
        let mut assumptions: Vec<Assumption> = assumptions.collect();
        assumptions.retain(|own| !own.comparison.sides().into_iter().any(Expr::is_infinite));
        let comparisons: Vec<Comparison> = assumptions.iter().map(|own| own.comparison.clone()).collect();
        for (assumption, comparison) in assumptions.into_iter().zip(&comparisons) {
            let gap = self.normalizer().normalize(&comparison.difference());
            let gap = gap.map_err(|failure| self.failure(&failure, self.span, &comparison.sides()))?.value;
            if !self.verdicts.cx.sign(&gap).meets(comparison.relation.into()) {
                let fault = |assumption| RunError::Contradicts { assumption, is_constant: gap.is_constant() };
                return Err(self.blame(comparison.clone(), self.place(&comparison.difference()), fault).into());
            }
            self.scope.add(Record::Assumption(assumption));
            self.forget(Some(&self.scope.context.reach(comparison.sides())));
        }
        self.keep_domain(comparisons, self.span, |broken| RunError::Assumptions { broken })
    }

    /// Makes sure that some point obeys these assumptions and those that bear on them, or else notes the doubt.
    pub(super) fn keep_domain(&mut self, assumptions: Vec<Comparison>, span: Span, fault: Blame) -> Outcome<()> {
        let sides: Vec<&Expr> = assumptions.iter().flat_map(Comparison::sides).collect();
        match judge::domain::examine(self.normalizer(), &sides) {
            Domain::Inhabited => {}
            Domain::Empty(broken) => return Err(self.blame(broken, span, fault).into()),
            Domain::Unknown => self.scope.add(Record::Doubt(Expr::sum(sides.into_iter().cloned().collect()))),
        }
        Ok(())
    }

    /// The error for an assumption that cannot hold, with its reason if `solve` made it.
    fn blame(&self, broken: Comparison, span: Span, fault: impl Fn(Comparison) -> RunError) -> Diagnostic {
        let context = &self.scope.context;
        let solution = |name: &Symbol| context.definition(name)?.solution.as_ref();
        let made_for =
            context.defined().iter().find(|name| solution(name).is_some_and(|own| own.assumed.contains(&broken)));
        let hint =
            |name| format!("the solution for `{name}` needs that; for a special case, give its values before `solve`");
        Diagnostic { hints: Vec::from_iter(made_for.map(hint)), ..Diagnostic::new(span, fault(readable(broken))) }
    }

    /// After names have been given values, makes sure that the assumptions on them can still hold.
    fn keep_bounds(&mut self, names: &[Symbol], span: Span, fault: Blame) -> Outcome<()> {
        let context = &self.scope.context;
        let open = names.iter().filter(|name| !context.definition(name).is_some_and(|own| own.within_bounds));
        let bounds = Vec::from_iter(open.flat_map(|name| context.assumptions_on(name)).map(|a| a.comparison.clone()));
        if bounds.is_empty() { Ok(()) } else { self.keep_domain(bounds, span, fault) }
    }

    fn give(&mut self, name: &Symbol, mut definition: Definition, shown: Option<Expr>) {
        let (context, declared) = (&self.scope.context, definition.declared);
        definition.within_bounds = judge::domain::is_within_bounds(self.normalizer(), name, &definition.body);
        let is_unused = !context.is_used(name) && context.assumptions_on(name).all(|own| own.is_bound);
        let keeps_cache = definition.within_bounds && is_unused;
        let is_relied_on = context.is_relied_on(name);
        self.scope.add(Record::Definition(name.clone(), definition.into(), shown));
        if is_relied_on {
            self.forget(None);
        } else if keeps_cache {
            self.verdicts.meet_again(name);
            self.notebook.iter().for_each(|notebook| notebook.cache.meet_again(name));
        } else if declared {
            self.forget(Some(std::slice::from_ref(name)));
        }
    }

    /// The conditions that these values put on other symbols through their bounds, as the notes write them.
    fn needed_by_bounds(&self, given: &[(&Symbol, &Expr)], known: &[Comparison], about: &[&Expr]) -> Vec<Comparison> {
        let names = Vec::from_iter(given.iter().map(|(name, _)| (*name).clone()));
        let needed = judge::domain::needed_by_bounds(self.normalizer(), given, known);
        let has_unit = |node: &Expr| matches!(node.kind(), Kind::Quantity(..));
        let written = |(bound, gap): (Comparison, Value)| match self.scope.context.any_node(&bound.sides(), has_unit) {
            true => bound,
            false => self.messages().formatter(about, &names).comparison(&gap, bound.relation.into()),
        };
        needed.into_iter().map(written).collect()
    }

    /// A column has one unit, so its variable may not stand in the exponent of a dimension.
    pub(super) fn keep_units(&self, columns: &[Column], variable: &Symbol) -> Outcome<()> {
        let changed = columns.iter().find_map(|column| measure::along(&column.of, variable, &self.normalizer()).err());
        changed.map_or(Ok(()), |error| Err(self.places.dimension_error(&error, &[], self.span).into()))
    }

    pub(super) fn define(&mut self, name: Symbol, definition: Definition, span: Span) -> Outcome<Content> {
        let body = &definition.body;
        self.ensure_value(body, self.span, &[body])?;
        let seen = |other: &Symbol| self.evaluated.contains(other);
        let (working, shown) = self.notes().map(|notes| notes.working_of_definition(&name, body, &seen)).unzip();
        let working = working.unwrap_or_else(|| Expr::from(&name).into());
        let valid_where = self.needed_by_bounds(&[(&name, body)], &[], &[body]);
        self.give(&name, definition, shown);
        self.keep_bounds(std::slice::from_ref(&name), span, |broken| RunError::Value { broken })?;
        if working.last().names().is_empty() {
            self.evaluated.insert(name.clone());
        }
        Ok(Content::Defined { name, working, valid_where })
    }

    pub(super) fn bring_in(&mut self, path: &Word) -> Outcome<Content> {
        let exports = self.library.exports(&self.source.path, &path.text).or_else(|why| {
            self.scope.add(Record::Missing);
            error(path.span, why)
        })?;
        let (assumed, defined) = (self.scope.context.assumptions().len(), self.scope.context.defined().len());
        let imported = self.scope.import(&exports);
        self.forget(None);
        imported.or_else(|clash| error(path.span, clash))?;
        let met = self.assumptions_met(assumed, defined);
        if !met.is_empty() {
            let sides = Expr::sum(met.iter().flat_map(Comparison::sides).cloned().collect());
            // What was brought in stays, so nothing may be proved from the contradiction.
            self.keep_domain(met, path.span, |broken| RunError::UsedAssumptions { broken })
                .inspect_err(|_| self.scope.add(Record::Doubt(sides)))?;
        }
        Ok(Content::Used { file: exports.path.clone(), premises: exports.premises() })
    }

    /// The assumptions that `use` has brought together with assumptions or values from the other side. There were
    /// this many of each before it.
    fn assumptions_met(&self, assumed: usize, defined: usize) -> Vec<Comparison> {
        let context = &self.scope.context;
        let (here, brought) = context.defined().split_at(defined);
        let on =
            |names: &[Symbol]| FxHashSet::from_iter(names.iter().flat_map(|name| context.constraining(name)).copied());
        let (on_here, on_brought) = (on(here), on(brought));
        let is_met = |index: &usize| {
            if *index < assumed { on_brought.contains(index) } else { assumed > 0 || on_here.contains(index) }
        };
        (0..context.assumptions().len())
            .filter(is_met)
            .map(|index| context.assumptions()[index].comparison.clone())
            .collect()
    }

    pub(super) fn solve(&mut self, problem: Problem, from: Vec<Reference>) -> Outcome<Solved> {
        let (normalizer, exprs) = (self.normalizer(), problem.exprs());
        let Solutions { bodies, valid_where, mut scope } = judge::solve(normalizer, &problem).map_err(|failure| {
            let error = self.failure(&failure, self.span, &exprs);
            let is_unsure =
                matches!(failure, Failure::Unsolved(Unsolved::MayBreakDown(_) | Unsolved::RootNotVerified(_)));
            let hint = "you can still `let` the answer, and `check` that it satisfies the equation";
            if is_unsure || matches!(failure, Failure::Unsupported(_)) { error.hint(hint) } else { error }
        })?;
        let exact = Vec::from_iter(valid_where.iter().map(|(value, signs)| normalizer.comparison(value, *signs)));
        let present = |value, signs| self.messages().formatter(&exprs, &problem.unknowns).comparison(value, signs);
        let mut valid_where = Vec::from_iter(valid_where.iter().map(|(value, signs)| present(value, *signs)));
        scope.assumed = exact.clone();
        valid_where.extend(self.needed_by_bounds(
            &Vec::from_iter(problem.unknowns.iter().zip(&bodies)),
            &exact,
            &exprs,
        ));
        let written = self.notes().and_then(|notes| notes.write_up(&problem, &bodies, &exact));
        let (mut steps, shown) = written.unwrap_or_else(|| (Vec::new(), bodies.clone()));
        if from.len() < problem.equations.len() && self.notebook.is_some() {
            let equations = problem.equations.iter().cloned().map(Chain::from).collect();
            steps.insert(0, Step { reason: Rule::Start.into(), equations });
        }
        for ((unknown, body), shown) in problem.unknowns.iter().zip(bodies).zip(&shown) {
            let (measure, solution) = (Measure::of_declared(unknown), Some(scope.clone()));
            let definition = Definition { body, measure, declared: true, within_bounds: false, solution };
            self.give(unknown, definition, Some(shown.clone()));
        }
        if !exact.is_empty() {
            self.narrow(exact.into_iter().map(Assumption::stated))?;
        }
        self.keep_bounds(&problem.unknowns, self.span, |broken| RunError::Solution { broken })?;
        if self.normalizer().is_broken(&problem) {
            return Err(self.failure(&Unsupported::NotVerified.into(), self.span, &exprs).into());
        }
        self.put_back(&problem)?;
        let mut results = Vec::new();
        for (unknown, shown) in problem.unknowns.iter().zip(shown) {
            let result = self.notes().map(|notes| notes.result(unknown, &shown));
            let result = result.unwrap_or_else(|| Comparison::equation(unknown.into(), shown).into());
            if result.links.len() > 1 {
                self.evaluated.insert(unknown.clone());
            }
            results.push(result);
        }
        Ok(Solved { unknowns: problem.unknowns, from, steps, results, valid_where })
    }
}
