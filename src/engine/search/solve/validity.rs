//! The stretch on which the solution of a differential equation holds, and its verification there.

use std::iter::repeat;

use super::ode::Ode;
use super::{Answer, try_map};
use crate::base::{Rational, Signs};
use crate::engine::kernel::{Atom, End, Failure, Need, Result, Unsolved, Value};
use crate::expr::{Boundary, Breakdown, Invalid, Unsupported};

/// A zero of a sine or cosine is sought within this many quarter turns of the origin.
const QUARTER_TURNS: i64 = 16;
/// How many derivatives of an edge are tried for one that keeps its sign.
const MOST_DERIVATIVES: u8 = 2;

impl Ode<'_> {
    /// Finds the stretch on which the solution is smooth, and puts it back into the equation and the conditions.
    pub(super) fn conclude(&self, equation: &Value, solution: Value) -> Result<Answer> {
        let (solver, cx, x, name) = (self.solver, self.solver.cx, self.x, self.coordinate);
        // The edges are sought with no bounds on the variable, so that those outside the domain are seen too.
        let free = cx.fresh_copy(x);
        let (mut edges, mut winding) = (Vec::new(), false);
        for edge in cx.critical(&cx.substitute(&solution, x, &(&free).into())?, &free)? {
            let edge = Value::from(&edge);
            let own = edge.variables().iter().all(|variable| *variable == free || solution.depends_on(variable));
            if own && !cx.is_nonzero(&edge) {
                winding |= cx.linear(&edge, &free)?.is_none();
                edges.extend(cx.substitute(&edge, &free, &x.into())?.split_on(x).0.atoms().cloned());
            }
        }
        let mut kinks = cx.critical(equation, x)?;
        kinks.extend(self.layers.iter().flat_map(|(_, piece)| cx.steps(piece, x)));
        let is_inner_kink = |edge: &Atom| kinks.contains(edge) && !cx.sign(&edge.into()).is_one_sided();
        edges.retain(|edge| !(is_inner_kink(edge) && self.passes_through(&solution, edge).unwrap_or(false)));
        let mut holds_where = Vec::new();
        for edge in &edges {
            self.keep_side(&edge.into(), 0)?;
            holds_where.push((edge.into(), cx.sign(&edge.into())));
        }
        let solution = cx.refresh(&solution)?;
        let mut derivatives = vec![(self.jets[0].clone(), solution.clone())];
        for jet in &self.jets[1..] {
            derivatives.push((jet.clone(), cx.derivative(&derivatives[derivatives.len() - 1].1, x)?));
        }
        let meets = |own: &Boundary| self.sides(own, &solution).is_ok_and(|(left, right)| cx.equal(&left, &right));
        let residual = cx.substitute_all(equation, &derivatives)?;
        // Where two layers meet, the equation says only that its flux is continuous.
        let joints =
            Vec::from_iter(self.layers.iter().flat_map(|(_, piece)| cx.steps(piece, x)).map(|edge| edge.value()));
        if !cx.supposing(&Value::product(&joints), Signs::NOT_ZERO, || cx.vanishes(&residual)) {
            return Err(Unsupported::NotVerified.into());
        }
        if !solver.problem.conditions.iter().all(meets) {
            return Err(Invalid::ConditionsNotMet.into());
        }
        let normalizer = solver.normalizer;
        let uses_bounds = winding || normalizer.context.branches_on(&solver.problem.equations[0].sides(), name);
        if uses_bounds {
            for (limit, point) in normalizer.limits_of(name).flat_map(|limit| repeat(limit).zip(&self.points)) {
                let there = normalizer.difference(limit, &self.posed.at.with(name, point.clone()))?.value;
                let signs = Signs::from(limit.relation) | Signs::ZERO;
                cx.guarded(|cx| cx.require(&there, signs, Need::Proof, Breakdown::ConditionOutside))?;
                self.narrow(&there, signs);
            }
        }
        let valid_where = try_map(self.valid_where.take(), |(value, signs)| Ok((self.with_layers(&value)?, signs)))?;
        holds_where.extend(valid_where.iter().cloned());
        holds_where.retain(|(_, signs)| signs.is_one_sided());
        let holds_where = (!uses_bounds).then(|| (name.clone(), holds_where));
        Ok(Answer { values: vec![solution], valid_where, holds_where, moves: Vec::new() })
    }

    /// Whether the solution carries on through a kink or step of the equation, as a beam does past a load.
    fn passes_through(&self, solution: &Value, edge: &Atom) -> Result<bool> {
        let (cx, x) = (self.solver.cx, self.x);
        let mut needed = self.posed.conditions.iter().filter(|condition| condition.need == Need::Defined);
        let bounds_domain = needed.any(|condition| condition.value.factor_of(edge).is_some());
        let (Some((slope, intercept)), false) = (cx.linear(&edge.into(), x)?, bounds_domain) else { return Ok(false) };
        if !self.layers.is_empty() {
            return self.is_finite_on_both_sides(solution, edge);
        }
        let (joint, mut derivative) = (End::Finite(-intercept.over(&slope)?), solution.clone());
        for _ in 1..self.jets.len() {
            if cx.limit(&derivative, x, &joint, Signs::NOT_ZERO)?.value.finite().is_none() {
                return Ok(false);
            }
            derivative = cx.derivative(&derivative, x)?;
        }
        Ok(true)
    }

    /// Narrows the domain to a stretch about the conditions on which `edge` has no zero.
    fn keep_side(&self, edge: &Value, depth: u8) -> Result<()> {
        let (cx, x) = (self.solver.cx, self.x);
        let here = cx.sign_thoroughly(edge, Signs::NOT_ZERO);
        // A sign that the solver has asked for may hold on several stretches, of which the solution reaches one.
        let is_asked_for = |(own, _): &(Value, Signs)| edge.atoms().any(|atom| own.factor_of(atom).is_some());
        let is_given = !self.valid_where.borrow().iter().any(is_asked_for);
        let there = self.points.iter().filter_map(|point| cx.substitute(edge, x, point).ok());
        let there: Vec<Value> = there.filter(|there| !cx.vanishes(there)).collect();
        let unclear = || Failure::from(Unsolved::MayBreakDown(edge.clone()));
        let side = match there.iter().fold(here & Signs::NOT_ZERO, |all, there| all & cx.sign(there)) {
            Signs::NONE => return Err(Invalid::BreaksBeforeDomain.into()),
            side if side.is_strict() => side,
            _ if there.is_empty() && depth == 0 && self.domain_picks_side(edge) => return Ok(()),
            _ if there.is_empty() => return Err(unclear()),
            _ => {
                there.iter().for_each(|there| self.narrow(&(edge * there), Signs::POSITIVE));
                return if cx.linear(edge, x)?.is_some() { Ok(()) } else { Err(unclear()) };
            }
        };
        there.iter().for_each(|there| self.narrow(there, side | Signs::ZERO));
        if here.is_strict() && is_given || here.is_one_sided() && cx.sign(&cx.derivative(edge, x)?).is_one_sided() {
            return Ok(());
        }
        if here.is_one_sided() && is_given {
            return Err(unclear());
        }
        if let Some(sinusoid) = edge.as_atom()
            && let Some(angle) = sinusoid.angle()
            && let Ok(Some(_)) = cx.linear(angle, x)
        {
            let start = cx.substitute(angle, x, self.points.first().ok_or_else(unclear)?)?;
            for quarter_turns in -QUARTER_TURNS..=QUARTER_TURNS {
                let zero = cx.pi().scaled(&Rational::new(quarter_turns, 2));
                let (below, above) = (cx.sub(&start, &zero)?, cx.sum([zero.clone(), cx.pi(), -&start])?);
                let is_between = cx.sign(&below) | cx.sign(&above) == Signs::POSITIVE;
                if is_between && cx.construct(sinusoid, vec![zero.clone()])?.is_zero() {
                    self.narrow(&cx.sub(angle, &zero)?, Signs::POSITIVE);
                    self.narrow(&cx.sum([zero, cx.pi(), -angle])?, Signs::POSITIVE);
                    return Ok(());
                }
            }
            return Err(unclear());
        }
        self.keep_connected(edge, side, depth)?;
        self.narrow(edge, side);
        Ok(())
    }

    /// Narrows the domain until the points where `edge` has this sign form one interval. They do if it is monotonic,
    /// or if `side * edge` is concave.
    pub(super) fn keep_connected(&self, edge: &Value, side: Signs, depth: u8) -> Result<()> {
        let (cx, x) = (self.solver.cx, self.x);
        let slope = cx.derivative(edge, x)?;
        let bends_away = (cx.sign(&cx.derivative(&slope, x)?) * side).within(Signs::NOT_POSITIVE);
        if !cx.sign(&slope).is_one_sided() && !bends_away {
            if depth == MOST_DERIVATIVES {
                return Err(Unsolved::MayBreakDown(edge.clone()).into());
            }
            self.keep_side(&slope.split_on(x).0.monic(), depth + 1)?;
        }
        Ok(())
    }

    /// Whether the conditions sit on the edge and the equation's own domain says which side is meant.
    fn domain_picks_side(&self, edge: &Value) -> bool {
        let said =
            self.posed.conditions.iter().find(|own| own.value.monic() == edge.monic() && own.signs.is_one_sided());
        said.inspect(|condition| self.narrow(&condition.value, condition.signs)).is_some()
    }
}
