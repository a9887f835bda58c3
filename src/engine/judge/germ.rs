//! Witnesses whose functions have no formula, as the swing of a pendulum has none.
//!
//! Once the rules agree with each other, any values at a point of the derivatives that no rule gives belong to a
//! solution about that point (Riquier's theorem). So those values name an example, as initial values do.

use super::Judge;
use super::example::functions_in;
use super::premises::{Case, distinct_jets, premise};
use super::rules::{Rules, highest_order};
use super::witness::{Counterexample, Found, is_local};
use crate::base::{Rational, Relation, Signs};
use crate::engine::kernel::{Atom, Result, Value, try_map, unknown_at};
use crate::expr::{Comparison, Expr, Symbol};

impl Judge<'_> {
    pub(super) fn germ(&self, link: &Comparison, whole: &Case, rules: &Rules) -> Result<Option<Counterexample>> {
        let (laws, cx) = (rules.laws, self.cx());
        let bounds = || laws.bounds.iter().map(|bound| &bound.value);
        let is_settled = rules.stopped.is_none() && rules.at_point.is_empty();
        // A bound on a curvature reaches beyond the point: a positive function that is concave everywhere is constant.
        if !is_settled || highest_order(bounds()) > Some(1) || !is_local(whole.pinned(cx)?.everything()) {
            return Ok(None);
        }
        // Where a law is singular, as on an axis, most of its solutions are not smooth.
        let edges = rules.edges()?;
        let is_singular = |divisor: &Atom| edges.contains(divisor) && !cx.is_nonzero(&divisor.into());
        if rules.divisors.iter().flat_map(Value::atoms).any(is_singular) {
            return Ok(None);
        }
        let (mut case, mut place) = (whole.clone(), laws.present.clone());
        for jet in distinct_jets(whole.everything()).iter().filter_map(Atom::as_jet) {
            for (name, argument) in jet.function.parameters.iter().zip(jet.arguments) {
                let own = place.iter_mut().find(|(variable, _)| laws.variable(name) == Some(variable));
                own.into_iter().for_each(|(_, value)| *value = argument.clone());
            }
        }
        // Clear of every edge, all that holds at the point holds beside it too.
        let divisors = rules.divisors.iter().map(|divisor| (divisor, Signs::NOT_ZERO));
        for (value, signs) in divisors.chain(laws.bounds.iter().map(|own| (&own.value, own.signs & Signs::NOT_ZERO))) {
            case.conditions.push(premise(&cx.substitute_all(value, &place)?, signs));
        }
        let jets = distinct_jets(case.everything());
        let arguments = jets.iter().filter_map(Atom::as_jet).flat_map(|jet| jet.arguments.to_vec());
        case.asked = jets.iter().map(Value::from).chain(arguments).collect();
        rules.has_missed.set(false);
        let mut case = case.reduced(rules)?;
        if rules.has_missed.get() {
            return Ok(None);
        }
        case.asked.extend(distinct_jets(case.everything()).iter().map(Value::from).collect::<Vec<_>>());

        // Laws and bounds together may say something of a whole range, as `f = a*x^2 + b > 0` says `a >= 0`. That
        // cannot make an equation between the functions true, nor a claim that fails at every point.
        let bounded = functions_in(bounds());
        let may_reach = functions_in(laws.equations.iter().map(|(_, law)| law)).iter().any(|own| bounded.contains(own))
            || bounds().any(|bound| !bound.has_unknown_function());
        let is_about_functions = whole.goals.iter().any(|goal| goal.value.has_unknown_function());
        let is_local_claim = !may_reach || link.relation == Relation::Equal && is_about_functions;
        let fails_throughout = |case: &Case| {
            let fails = || case.goals.iter().any(|goal| cx.prove(&goal.value, !goal.signs).is_ok());
            cx.scoped(|| self.enter(case).is_ok() && fails())
        };
        let mut cases = self.split(whole, case, &[])?;
        cases.retain(|case| is_local_claim || fails_throughout(case));
        let complete = |found: Found| {
            let mut identities = rules.others().filter(|value| laws.varies(value) && !value.has_unknown_function());
            let holds = identities.all(|value| found.close(laws, value).is_ok_and(|value| cx.vanishes(&value)));
            holds.then(|| found.with_taylor_polynomials(rules, &jets).ok())?
        };
        Ok(cases.iter().flat_map(|case| self.points_of(case)).find_map(complete))
    }
}

impl Found<'_> {
    /// `jets` are those of the written statements, whose values the case was asked for first.
    fn with_taylor_polynomials(&self, rules: &Rules, jets: &[Atom]) -> Result<Counterexample> {
        let (laws, mut example) = (rules.laws, self.example.clone());
        let mut terms: Vec<(&Symbol, Expr)> = Vec::new();
        for (atom, value) in jets.iter().zip(&self.case.asked) {
            let Some(jet) = atom.as_jet() else { continue };
            let value = self.close(laws, value)?;

            let point = try_map(jet.arguments, |own| {
                self.close(laws, &laws.cx.substitute_all(&rules.reduce(own)?, &self.case.jets)?)
            })?;
            let place = |((parameter, own), at): ((&Symbol, &Value), &Value)| match own.as_atom() {
                Some(variable) if variable.as_symbol() == Some(parameter) => parameter.into(),
                _ => at.to_expr(),
            };
            let arguments = jet.function.parameters.iter().zip(jet.arguments).zip(&point).map(place).collect();
            example.fixed.push((unknown_at(jet.function, jet.orders, arguments), value.to_expr()));
            let mut term = value.to_expr();
            for ((parameter, at), order) in jet.function.parameters.iter().zip(&point).zip(jet.orders) {
                for count in 1..=i64::from(*order) {
                    term = term * (Expr::from(parameter) - at.to_expr()) * Rational::new(1, count).into();
                }
            }
            terms.push((jet.function, term));
        }
        for function in functions_in(&Vec::from_iter(jets.iter().map(Value::from))) {
            let own = terms.iter().filter(|(own, _)| **own == function).map(|(_, term)| term.clone());
            example.taylor_polynomials.push((function.clone(), Expr::sum(own.collect())));
        }
        Ok(example)
    }
}
