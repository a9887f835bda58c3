//! What the notes show of a `solve`: its steps, and the result in its box.

use super::forms::{is_name, is_numerical_root, named};
use super::{Presenter, cost};
use crate::base::Relation;
use crate::engine::kernel::Value;
use crate::expr::{Chain, Comparison, Expr, Format, Kind, Problem, Rule, Symbol};
use crate::report::Step;

impl Presenter<'_> {
    /// The steps, and a formula for each unknown. The solver runs with names kept, so its answer is shown, and its
    /// steps with it, only where that is proved equal to the solution on `range`.
    pub fn write_up(&self, problem: &Problem, bodies: &[Expr], range: &[Comparison]) -> Option<(Vec<Step>, Vec<Expr>)> {
        // On the way to a numerical root, the equation in normal form would only hide the author's own.
        if bodies.iter().any(|body| body.any(is_numerical_root)) {
            let shown = bodies.iter().map(|body| Some(self.formatter(&[], &[]).write(&self.value(body)?)));
            let step = Step { reason: Rule::NumericalRoot.into(), equations: Vec::new() };
            return Some((vec![step], shown.collect::<Option<_>>()?));
        }
        let (cx, exprs) = (self.cx, problem.exprs());
        // A name that is a whole side has to be written out, not recognised again.
        let alone = exprs.iter().filter(|side| is_name(side)).flat_map(|side| side.names());
        let formatter = self.formatter(&exprs, &alone.chain(problem.unknowns.clone()).collect::<Vec<_>>());
        let (found, mut steps) = self.solve_with_steps(problem, &formatter).unwrap_or_default();
        let shown = cx.scoped(|| {
            for limit in range {
                cx.assume(&self.value(&limit.left)?, limit.relation.into());
            }
            let exact = bodies.iter().map(|body| self.value(body)).collect::<Option<Vec<_>>>()?;
            if !found.iter().zip(&exact).all(|(found, exact)| cx.equal(found, exact)) {
                steps.clear();
            }
            let each = |(index, exact): (usize, &Value)| {
                let agrees = |written: &Expr| self.value(written).is_some_and(|value| cx.equal(&value, exact));
                let forms = found.get(index).into_iter().chain([exact]).map(|value| formatter.write(value));
                forms.collect::<Vec<_>>().into_iter().find(agrees).unwrap_or_else(|| bodies[index].clone())
            };
            Some(exact.iter().enumerate().map(each).collect::<Vec<_>>())
        })?;
        if shown.iter().any(|shown| shown.any(is_awkward_power)) {
            steps.clear();
        }
        // The boxed result says what a last step would.
        if let ([unknown], [shown], Some(last)) = (&problem.unknowns[..], &shown[..], steps.last_mut()) {
            let is_result = |own: Comparison| own.left.prints_like(&unknown.into()) && own.right.prints_like(shown);
            if last.equations.iter().flat_map(Chain::comparisons).all(is_result) {
                last.equations.clear();
            }
        }
        steps.retain(|Step { reason, equations }| match reason.rule {
            _ if !equations.is_empty() => true,
            Rule::SolveFor | Rule::Isolate => false,
            rule => rule != Rule::ChooseRoot || !reason.about.is_empty(),
        });
        Some((steps, shown))
    }

    /// `C = 2√2/3 ≈ 0.943`, once the unknown has been given its value.
    pub fn result(&self, unknown: &Symbol, shown: &Expr) -> Chain {
        let mut result = Chain::from(named(unknown, shown.clone()));
        let (is_pure, is_number) = (unknown.dimension.is_none(), shown.names().is_empty());
        let is_surd =
            is_number && is_pure && shown.as_rational().is_none() && cost(shown) <= 20 && !shown.children().is_empty();
        let format = Format { digits: is_surd.then_some(3), ..self.format(unknown) };
        if (shown.as_rational().is_none() || format.unit.is_some())
            && let Some(value) = self.value(shown).filter(|value| self.is_closed(value) && !value.is_zero())
            && let Some((number, relation)) = self.number(&value, &format)
        {
            if shown.any(is_numerical_root) || is_number && !is_pure || shown.any(is_awkward_power) {
                result.links.clear();
            }
            result.links.push((relation, number));
        }
        if result.links.len() == 1 && unknown.parameters.is_empty() {
            result.links.extend(self.with_results(unknown, shown).map(|(out, _)| (Relation::Equal, out)));
        }
        result
    }
}

/// A power such as 50/61, which comes from inverting an empirical exponent.
fn is_awkward_power(node: &Expr) -> bool {
    let Kind::Power(_, exponent) = node.kind() else { return false };
    matches!(exponent.kind(), Kind::Number(fraction) if fraction.denominator() > 24.into())
}
