//! The stretch on which the solution of a differential equation holds, and its verification there.

use super::Answer;
use super::ode::Ode;
use crate::base::{Rational, Signs};
use crate::engine::kernel::{Atom, End, Failure, Need, Result, Unsolved, Value};
use crate::expr::{Boundary, Breakdown, Invalid, Unsupported};

impl Ode<'_> {
    /// Finds the stretch on which the solution is smooth, and puts it back into the equation and the conditions.
    pub(super) fn conclude(&self, equation: &Value, solution: Value) -> Result<Answer> {
        let name = self.coordinate;
        let (solver, cx, x) = (self.solver, self.solver.cx, self.x);
        // The edges are sought with no bounds on the variable, so that those outside the domain are seen too.
        let free = cx.fresh_copy(x);
        let (mut edges, mut winding) = (Vec::new(), false);
        for edge in cx.critical(&cx.substitute(&solution, x, &(&free).into())?, &free)? {
            let own = Value::from(&edge)
                .variables()
                .iter()
                .all(|variable| *variable == free || solution.depends_on(variable));
            if own && !cx.is_nonzero(&(&edge).into()) {
                winding |= cx.linear(&(&edge).into(), &free)?.is_none();
                edges.extend(cx.substitute(&(&edge).into(), &free, &x.into())?.split_on(x).0.atoms().cloned());
            }
        }
        let kinks = cx.critical(equation, x)?;
        edges.retain(|edge| {
            !kinks.contains(edge)
                || cx.sign(&edge.into()).is_one_sided()
                || !self.passes_through(&solution, edge).unwrap_or(false)
        });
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
        let meets =
            |condition: &Boundary| self.sides(condition, &solution).is_ok_and(|(left, right)| cx.equal(&left, &right));
        if !cx.vanishes(&cx.substitute_all(equation, &derivatives)?) {
            return Err(Unsupported::NotVerified.into());
        }
        if !solver.problem.conditions.iter().all(meets) {
            return Err(Invalid::ConditionsNotMet.into());
        }
        let leans_on_bounds =
            winding || solver.normalizer.context.branches_on(&solver.problem.equations[0].sides(), name);
        for (limit, point) in solver
            .normalizer
            .limits_of(name)
            .flat_map(|limit| self.points.iter().map(move |point| (limit, point)))
            .filter(|_| leans_on_bounds)
        {
            let (there, signs) = (
                solver.normalizer.difference(limit, &self.posed.at.with(name, point.clone()))?.value,
                Signs::from(limit.relation) | Signs::ZERO,
            );
            cx.guarded(|cx| cx.require(&there, signs, Need::Proof, Breakdown::ConditionOutside))?;
            self.narrow(&there, signs);
        }
        let valid_where = self.valid_where.take();
        holds_where.extend(valid_where.iter().cloned());
        holds_where.retain(|(_, signs)| signs.is_one_sided());
        Ok(Answer {
            values: vec![solution],
            valid_where,
            holds_where: (!leans_on_bounds).then(|| (name.clone(), holds_where)),
            moves: Vec::new(),
        })
    }

    /// Whether the solution carries on through a kink or step of the equation, as a beam does past a load.
    fn passes_through(&self, solution: &Value, edge: &Atom) -> Result<bool> {
        let (cx, x) = (self.solver.cx, self.x);
        let bounds_domain = self
            .posed
            .conditions
            .iter()
            .any(|condition| condition.need == Need::Defined && condition.value.factor_of(edge).is_some());
        let Some((slope, intercept)) = cx.linear(&edge.into(), x)?.filter(|_| !bounds_domain) else { return Ok(false) };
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
        let there: Vec<Value> = self
            .points
            .iter()
            .filter_map(|point| cx.substitute(edge, x, point).ok())
            .filter(|there| !cx.vanishes(there))
            .collect();
        let unclear = || Failure::from(Unsolved::MayBreakDown(edge.clone()));
        let side = match there
            .iter()
            .map(|there| cx.sign(there) & Signs::NOT_ZERO)
            .fold(here & Signs::NOT_ZERO, |all, side| all & side)
        {
            Signs::NONE => {
                return Err(Invalid::BreaksBeforeDomain.into());
            }
            side if side.is_strict() => side,
            _ if there.is_empty() => {
                return if depth == 0 && self.domain_picks_side(edge) { Ok(()) } else { Err(unclear()) };
            }
            _ => {
                there.iter().for_each(|there| self.narrow(&(edge * there), Signs::POSITIVE));
                return if cx.linear(edge, x)?.is_some() { Ok(()) } else { Err(unclear()) };
            }
        };
        there.iter().for_each(|there| self.narrow(there, side | Signs::ZERO));
        if here.is_strict() || here.is_one_sided() && cx.sign(&cx.derivative(edge, x)?).is_one_sided() {
            return Ok(());
        }
        if here.is_one_sided() {
            return Err(unclear());
        }
        if let Some(angle) = edge
            .as_atom()
            .and_then(Atom::angle)
            .filter(|angle| cx.linear(angle, x).is_ok_and(|linear| linear.is_some()))
        {
            let start = cx.substitute(angle, x, self.points.first().ok_or_else(unclear)?)?;
            for half_turns in -16..=16 {
                let zero = cx.pi().scaled(&Rational::new(half_turns, 2));
                let (below, above) = (cx.sub(&start, &zero)?, cx.sum([zero.clone(), cx.pi(), -&start])?);
                if cx.sign(&below) | cx.sign(&above) == Signs::POSITIVE && self.sinusoid_is_zero(edge, &zero)? {
                    self.narrow(&cx.sub(angle, &zero)?, Signs::POSITIVE);
                    self.narrow(&cx.sum([zero, cx.pi(), -angle])?, Signs::POSITIVE);
                    return Ok(());
                }
            }
            return Err(unclear());
        }
        // Where the edge is monotonic, or bends away from zero, the points on one side of it hang together.
        let slope = cx.derivative(edge, x)?;
        let bends_away = (cx.sign(&cx.derivative(&slope, x)?) * side).within(Signs::NOT_POSITIVE);
        if !cx.sign(&slope).is_one_sided() && !bends_away {
            if depth == 2 {
                return Err(unclear());
            }
            self.keep_side(&slope, depth + 1)?;
        }
        self.narrow(edge, side);
        Ok(())
    }

    fn sinusoid_is_zero(&self, sinusoid: &Value, angle: &Value) -> Result<bool> {
        sinusoid.as_atom().map_or(Ok(false), |atom| Ok(self.solver.cx.construct(atom, vec![angle.clone()])?.is_zero()))
    }

    /// Whether the conditions sit on the edge and the equation's own domain says which side is meant.
    fn domain_picks_side(&self, edge: &Value) -> bool {
        let said = self
            .posed
            .conditions
            .iter()
            .find(|condition| condition.value.monic() == edge.monic() && condition.signs.is_one_sided());
        said.inspect(|condition| self.narrow(&condition.value, condition.signs)).is_some()
    }
}
