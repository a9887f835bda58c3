//! `solve`: the problem as posed, what its solution is good for, and its steps.

use super::{Checker, Outcome, Stop, error};
use crate::base::{Limit, Relation, Signs, Span};
use crate::engine::kernel::Failure;
use crate::engine::search;
use crate::engine::search::{Boundary, Problem};
use crate::explain::{Format, cost};
use crate::expr::{Chain, Comparison, Definition, Definitions, Expr, Kind, Measure, Rule, Solution, Symbol};
use crate::report::{Content, Solved, Step};
use crate::syntax::tree;
use crate::syntax::tree::{TermKind, Terms, Word};

impl Checker<'_> {
    fn problem(
        &mut self,
        unknowns: &[Word],
        from: &[Terms],
        conditions: &[tree::Condition],
        for_all: &[Word],
    ) -> Outcome<(Problem, Vec<crate::report::Reference>)> {
        let mut problem = Problem {
            unknowns: Vec::new(),
            equations: Vec::new(),
            conditions: Vec::new(),
            for_all: Vec::new(),
            held: Vec::new(),
        };
        for name in unknowns {
            let unknown = self.symbol(name)?;
            self.without_value(&unknown, name.span)?;
            if problem.unknowns.contains(&unknown) {
                return error(name.span, format!("`{}` is named twice", name.text));
            }
            problem.unknowns.push(unknown);
        }
        let mut references = Vec::new();
        for terms in from {
            let stated = match &*terms.first.kind {
                TermKind::Name(label) if terms.links.is_empty() => {
                    let (reference, stated) = self.stated(&Word { text: label.clone(), span: terms.first.span })?;
                    references.push(reference);
                    stated
                }
                _ => self.exact_chain(terms)?.comparisons().collect(),
            };
            problem.equations.extend(only_equations(stated, terms.first.span)?);
        }
        for condition in conditions {
            match condition {
                tree::Condition::Finite(term) => problem.conditions.push(Boundary::Finite(self.measured(term)?.0)),
                tree::Condition::Equation(terms) => {
                    let stated = self.exact_chain(terms)?.comparisons().collect();
                    problem
                        .conditions
                        .extend(only_equations(stated, terms.first.span)?.into_iter().map(Boundary::Equation));
                }
            }
        }
        problem.for_all = for_all.iter().map(|name| self.variable(name)).collect::<Outcome<_>>()?;
        for (unknown, name) in problem.unknowns.iter().zip(unknowns) {
            if !problem
                .equations
                .iter()
                .flat_map(Comparison::sides)
                .any(|side| self.scope.context.mentions(side, unknown))
            {
                return error(
                    name.span,
                    format!(
                        "`{}` does not occur in {}",
                        name.text,
                        if from.len() == 1 { "this equation" } else { "these equations" }
                    ),
                );
            }
        }
        Ok((problem, references))
    }

    pub(super) fn solve(
        &mut self,
        unknowns: &[Word],
        from: &[Terms],
        conditions: &[tree::Condition],
        for_all: &[Word],
        span: Span,
    ) -> Outcome<Content> {
        let (mut problem, from) = self.problem(unknowns, from, conditions, for_all)?;
        let (normalizer, context) = (self.normalizer(), &self.scope.context);
        let varying = || {
            problem
                .unknowns
                .iter()
                .flat_map(|unknown| unknown.parameters.iter().chain([unknown]))
                .chain(&problem.for_all)
        };
        let mut held = context.reach_new(problem.exprs(), &mut Default::default(), 0);
        held.retain(|name| {
            name.parameters.is_empty()
                && context.definition(name).is_some()
                && !varying().any(|other| context.name_mentions(name, other))
        });
        let is_constant = |name: &Symbol| name.parameters.is_empty() && !context.is_coordinate(name);
        held.retain(|name| {
            context.reach([&name.into()]).iter().all(is_constant)
                && problem.exprs().iter().any(|expr| context.mentions(expr, name))
        });
        problem.held = held;
        let has_cases = |expr: &Expr| expr.any(|node| matches!(node.kind(), Kind::Cases(_)));
        let in_general = (!problem.held.is_empty()
            && !context.reach(problem.exprs()).iter().filter_map(|name| context.body(name)).any(has_cases))
        .then(|| normalizer.cx.with_share(3, || search::solve(normalizer, &problem, None)).ok())
        .flatten();
        let in_general = in_general.filter(|solved| solved.valid_where.is_empty());
        let held = std::mem::take(&mut problem.held);
        let (held, exprs) = (if in_general.is_some() { held } else { Vec::new() }, problem.exprs());
        let solved = in_general.map_or_else(|| search::solve(normalizer, &problem, None), Ok).map_err(|failure| {
            let error = self.failure(&failure, span, &exprs);
            Stop::from(if matches!(failure, Failure::Beyond(_)) {
                error.hint("you can still `let` the answer, and `check` that it satisfies the equation")
            } else {
                error
            })
        })?;
        let spell = |value| normalizer.to_expr(value).value(value);
        let bodies: Vec<Expr> = solved.values.iter().map(spell).collect();
        if !bodies.iter().all(|body| body.is_within(10 * Limit::Terms.most())) {
            return error(span, format!("this solution is past {}", Limit::Terms));
        }
        if let Some((unknown, _)) = problem
            .unknowns
            .iter()
            .zip(&bodies)
            .find(|(_, body)| body.names().iter().any(|name| problem.unknowns.contains(name)))
        {
            return error(span, format!("`{}` would be defined in terms of itself", unknown.name));
        }
        let valid_where: Vec<Comparison> = match solved.valid_where.is_empty() {
            true => Vec::new(),
            false => {
                let formatter = normalizer.formatter(&exprs, &problem.unknowns);
                solved.valid_where.iter().map(|(value, signs)| formatter.comparison(value, *signs)).collect()
            }
        };
        let solution = self.solution(&problem, &solved, &held);
        let exact: Vec<Comparison> = solved
            .valid_where
            .iter()
            .map(|(value, signs)| normalizer.to_expr(value).comparison(value, *signs))
            .collect();
        let (mut steps, shown) =
            self.write_up(&problem, &bodies, &exact).unwrap_or_else(|| (Vec::new(), bodies.clone()));
        if from.len() < problem.equations.len() && self.writer().is_some() {
            steps.insert(
                0,
                Step {
                    reason: Rule::Start.into(),
                    equations: problem.equations.iter().cloned().map(Chain::from).collect(),
                },
            );
        }

        for ((unknown, body), shown) in problem.unknowns.iter().zip(bodies).zip(&shown) {
            let within_bounds = self.is_within_bounds(unknown, &body);
            let definition = Definition {
                body,
                shown: shown.clone(),
                declared: true,
                within_bounds,
                solution: Some(solution.clone()),
            };
            self.give(unknown, definition, Measure::of_declared(unknown));
        }
        if !exact.is_empty() {
            self.narrow(&exact, false, span)?;
        }
        self.keep_bounds(&problem.unknowns, span, "the solution breaks an assumption")?;
        let mut results = Vec::new();
        for (unknown, shown) in problem.unknowns.iter().zip(shown) {
            let is_surd = shown.names().is_empty()
                && unknown.dimension.is_none()
                && cost(&shown) <= 20
                && !shown.children().is_empty();
            let mut result = Chain::from(Comparison::equation(unknown.into(), shown.clone()));
            if let Some(writer) =
                self.writer().filter(|_| shown.as_rational().is_none() || !unknown.dimension.is_none())
                && let Some((number, relation)) = writer
                    .work(&shown)
                    .ok()
                    .filter(|guarded| writer.is_closed(&guarded.value) && !guarded.value.is_zero())
                    .and_then(|guarded| {
                        Format { digits: is_surd.then_some(3), ..Format::of(&self.scope.context, unknown) }
                            .number(&writer, &guarded.value)
                    })
            {
                let unwritable = shown.nodes().iter().any(|node| matches!(node.kind(), Kind::Root { .. }))
                    || shown.names().is_empty() && !unknown.dimension.is_none()
                    || shown.nodes().iter().any(is_awkward_power);
                result.links.retain(|_| !unwritable);
                result.links.push((relation, number));
            }
            if let Some(out) = self
                .writer()
                .filter(|_| result.links.len() == 1 && unknown.parameters.is_empty())
                .and_then(|writer| writer.with_results(unknown, &shown))
            {
                result.links.push((Relation::Equal, out.0));
            }
            self.evaluated.extend((result.links.len() > 1).then(|| unknown.clone()));
            results.push(result);
        }
        Ok(Content::Solved(Solved { unknowns: problem.unknowns, from, steps, results, valid_where }))
    }

    /// The assumptions that a solution was found under, and the values that went into it.
    fn solution(&self, problem: &Problem, solved: &search::Solved, held: &[Symbol]) -> Solution {
        let (normalizer, context, exprs) = (self.normalizer(), &self.scope.context, problem.exprs());
        let reached = context.reach_new(exprs.iter().copied(), &mut held.iter().cloned().collect(), usize::MAX);
        let is_coordinate = |name: &Symbol| {
            problem.unknowns.iter().any(|unknown| unknown.parameters.contains(name)) || problem.for_all.contains(name)
        };
        let is_used = |name: &Symbol| exprs.iter().any(|expr| context.mentions(expr, name));
        let frozen = reached.iter().filter(|name| {
            name.parameters.is_empty() && context.definition(name).is_some() && !is_coordinate(name) && is_used(name)
        });
        let free = solved.holds_where.as_ref().map(|(name, _)| name);
        let mut indices: Vec<usize> = reached
            .iter()
            .filter(|name| is_coordinate(name) || is_used(name))
            .flat_map(|name| context.constraining(name))
            .copied()
            .collect();
        indices.sort_unstable();
        indices.dedup();
        // A bound on an unknown only chooses among roots, unless it has settled a branch in the equation.
        let counts = |name: &Symbol| match problem.unknowns.contains(name) {
            true => context.branches_on(&exprs, name),
            false => {
                name.parameters.is_empty()
                    && Some(name) != free
                    && (is_coordinate(name) || is_used(name) || !context.is_coordinate(name))
            }
        };
        let is_limit = |comparison: &&Comparison| {
            let names = comparison.names();
            names.iter().all(counts) || names.iter().any(|name| problem.unknowns.contains(name) && counts(name))
        };
        let mut holds_where: Vec<Comparison> = indices
            .into_iter()
            .map(|index| &context.assumptions()[index].comparison)
            .filter(is_limit)
            .cloned()
            .collect();
        let own = solved
            .holds_where
            .iter()
            .flat_map(|(_, own)| own)
            .chain(&solved.valid_where)
            .filter(|(_, signs)| *signs != Signs::NOT_ZERO);
        holds_where.extend(own.map(|(value, signs)| normalizer.to_expr(value).comparison(value, *signs)));
        for name in held {
            let signs = normalizer.work(&name.into()).map_or(Signs::ANY, |guarded| normalizer.cx.sign(&guarded.value));
            holds_where.extend(signs.relation().map(|relation| Comparison::new(name.into(), relation, 0.into())));
        }
        Solution { holds_where, frozen: frozen.cloned().collect() }
    }

    /// Solves again with names kept, for the steps. What it arrives at is shown only if it equals the solution.
    fn write_up(
        &self,
        problem: &Problem,
        bodies: &[Expr],
        valid_where: &[Comparison],
    ) -> Option<(Vec<Step>, Vec<Expr>)> {
        let writer = self.writer()?;
        // On the way to a numerical root, the equation in normal form would only hide the author's own.
        if bodies.iter().any(|body| body.any(|node| matches!(node.kind(), Kind::Root { .. }))) {
            let shown =
                bodies.iter().map(|body| Some(writer.formatter(&[], &[]).write(&writer.work(body).ok()?.value)));
            return Some((
                vec![Step { reason: Rule::NumericalRoot.into(), equations: Vec::new() }],
                shown.collect::<Option<_>>()?,
            ));
        }
        let (cx, exprs) = (writer.cx, problem.exprs());
        // A name that is a whole side has to be written out, not recognised again.
        let alone =
            exprs.iter().filter_map(|side| if let Kind::Name(name) = side.kind() { Some(name.clone()) } else { None });
        let formatter = writer.formatter(&exprs, &alone.chain(problem.unknowns.clone()).collect::<Vec<_>>());
        let solved = search::solve(writer, problem, Some(&formatter)).unwrap_or_default();
        let shown = cx.scoped(|| {
            for limit in valid_where {
                cx.assume(&writer.work(&limit.left).ok()?.value, limit.relation.into());
            }
            let exact = bodies.iter().map(|body| Some(writer.work(body).ok()?.value)).collect::<Option<Vec<_>>>()?;
            let each = |(index, exact): (usize, &crate::engine::kernel::Value)| {
                let kept = solved.values.get(index).map(|value| formatter.write(value));
                let agrees = |written: &Expr| writer.work(written).is_ok_and(|guarded| cx.equal(&guarded.value, exact));
                kept.into_iter().chain([formatter.write(exact)]).find(agrees).unwrap_or_else(|| bodies[index].clone())
            };
            Some(exact.iter().enumerate().map(each).collect::<Vec<_>>())
        })?;
        // The boxed result says what a last step would.
        let mut steps = solved.steps;
        if shown.iter().any(|shown| shown.any(is_awkward_power)) {
            steps.clear();
        }
        let repeats = |chain: &Chain| {
            problem
                .unknowns
                .iter()
                .zip(&shown)
                .any(|(unknown, shown)| chain.to_string() == format!("{} = {shown}", unknown.name))
        };
        if let Some(last) = steps.last_mut().filter(|last| shown.len() == 1 && last.equations.iter().all(repeats)) {
            last.equations.clear();
        }
        steps.retain(|step| {
            !step.equations.is_empty()
                || !matches!(step.reason.rule, Rule::SolveFor | Rule::Isolate)
                    && (step.reason.rule != Rule::ChooseRoot || !step.reason.about.is_empty())
        });
        Some((steps, shown))
    }
}

/// A power such as 50/61, which comes from inverting an empirical exponent.
fn is_awkward_power(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Power(_, exponent) if matches!(exponent.kind(), Kind::Number(fraction) if fraction.denominator() > 24.into()))
}

fn only_equations(stated: Vec<Comparison>, span: Span) -> Outcome<Vec<Comparison>> {
    if stated.iter().any(|comparison| comparison.relation != Relation::Equal) {
        return error(span, "`solve` takes equations, not inequalities");
    }
    Ok(stated)
}
