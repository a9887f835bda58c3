//! Claims that take a function to a point at which its law breaks down, or to infinity.
//!
//! The normal form takes an unknown function to be finite, so `r*u` is 0 at `r = 0`. With `u = 1/r` it is not.

use super::laws::Laws;
use super::premises::distinct_jets;
use super::{Judge, Normalized, rewrite};
use crate::base::Relation;
use crate::engine::kernel::{Assignment, Atom, Bindings, Result, Value};
use crate::expr::{Comparison, Expr, Kind, Symbol};

/// A variable that is taken to a point in an operand.
struct Approach {
    operand: Expr,
    variable: Symbol,
    point: Expr,
    /// It asks what lies beside the point, and not only what is there.
    looks_around: bool,
}

fn approaches(node: &Expr) -> Vec<Approach> {
    let is_jet = |mut expr: &Expr| loop {
        match expr.kind() {
            Kind::Derivative { of, .. } => expr = of,
            kind => break matches!(kind, Kind::Name(_)),
        }
    };
    let (operand, places): (Expr, Vec<(&Symbol, &Expr)>) = match node.kind() {
        Kind::Call(name, arguments) => (name.into(), name.parameters.iter().zip(arguments).collect()),
        Kind::At { of, point } => (of.clone(), point.iter().map(|(name, place)| (name, place)).collect()),
        Kind::Limit { of, variable, to } | Kind::Series { of, variable, about: to, .. } => {
            (of.clone(), vec![(variable, to)])
        }
        Kind::Between { of, over, lower, upper } => (of.clone(), vec![(over, lower), (over, upper)]),
        Kind::Integral { of, over, lower, upper } if !is_jet(of) => (of.clone(), vec![(over, lower), (over, upper)]),
        _ => return Vec::new(),
    };
    let looks_around = match node.kind() {
        Kind::At { of, .. } => matches!(of.kind(), Kind::Derivative { .. }),
        kind => matches!(kind, Kind::Limit { .. } | Kind::Series { .. }),
    };
    let approach = |(variable, point): (&Symbol, &Expr)| Approach {
        operand: operand.clone(),
        variable: variable.clone(),
        point: point.clone(),
        looks_around,
    };
    places.into_iter().filter(|(variable, point)| **point != (*variable).into()).map(approach).collect()
}

impl Laws<'_> {
    fn all(&self) -> impl Iterator<Item = &Value> {
        let all = self.equations.iter().map(|(_, law)| law).chain(self.bounds.iter().map(|bound| &bound.value));
        all.filter(|law| self.varies(law))
    }

    fn has_step_at(&self, place: &Assignment) -> bool {
        let is_there = |edge: &Atom| self.cx.substitute_all(&edge.into(), place).is_ok_and(|own| own.is_zero());
        self.all().any(|law| place.iter().any(|(variable, _)| self.cx.steps(law, variable).iter().any(is_there)))
    }

    /// Whether, at a place, some law is not smooth, or loses the highest derivative of a function.
    fn break_down(&self, function: &Symbol, place: &Assignment) -> bool {
        let cx = self.cx;
        let vanishing =
            |law: &Value| Some((law.monic().as_atom().filter(|own| own.as_jet().is_some())?.clone(), Value::ZERO));
        let zeros = self.equations.iter().filter(|(_, law)| law.factors().len() == 1 && !self.spans(law, place));
        let zeros: Assignment = zeros.filter_map(|(_, law)| vanishing(&cx.substitute_all(law, place).ok()?)).collect();
        let there = |value: &Value| cx.substitute_all(&cx.substitute_all(value, place)?, &zeros);
        let order_in = |value: &Value| {
            value
                .jets()
                .iter()
                .filter_map(Atom::as_jet)
                .filter(|jet| jet.function == function)
                .map(|jet| jet.order())
                .max()
        };
        self.all().filter(|law| self.spans(law, place)).any(|law| {
            let edges = place.iter().flat_map(|(variable, _)| cx.critical(law, variable).unwrap_or_default());
            Vec::from_iter(edges).iter().any(|edge| there(&edge.into()).is_ok_and(|own| own.is_zero()))
                || there(law).is_ok_and(|there| order_in(&there) < order_in(law))
        })
    }

    /// Whether a law holds along a variable that the place moves.
    fn spans(&self, law: &Value, place: &Assignment) -> bool {
        place.iter().any(|own| !self.present.contains(own) && law.depends_on(&own.0))
    }
}

impl Judge<'_> {
    /// A point, as `r = 0`, at which the claim or a premise takes for finite what the laws may make infinite.
    pub(super) fn singular_point(&self, link: &Comparison) -> Option<Comparison> {
        let (normalizer, context) = (self.normalizer, self.normalizer.context);
        if self.premises.iter().all(|premise| premise.along.is_empty()) {
            return None;
        }
        let grounds = self.premises.iter().flat_map(|premise| &premise.grounds).flat_map(Comparison::sides);
        let mut written = Vec::from_iter(self.exprs(link).into_iter().chain(grounds));
        for definition in context.reach(written.iter().copied()).iter().filter_map(|name| context.definition(name)) {
            written.push(&definition.body);
            written.extend(definition.solution.iter().flat_map(|solution| solution.problem.exprs()));
        }
        let mut taken = Vec::from_iter(written.into_iter().flat_map(Expr::nodes).flat_map(|node| approaches(&node)));
        taken.retain(|approach| context.has_unknown_function(&context.reach([&approach.operand])));
        if taken.is_empty() {
            return None;
        }
        let posed = self.pose(&Comparison::equation(0.into(), 0.into())).ok()?;
        let find = |laws: &Laws| Ok(taken.iter().find(|approach| self.is_singular(laws, approach, &posed) == Ok(true)));
        let found = normalizer.cx.fuel.share(8, || self.with_laws(link, &posed, find)).ok()??;
        Some(Comparison::equation((&found.variable).into(), found.point.clone()))
    }

    fn is_singular(&self, laws: &Laws, approach: &Approach, posed: &Normalized) -> Result<bool> {
        let (cx, Approach { operand, variable, point, looks_around }) = (self.cx(), approach);
        let (point, beside) = (self.normalizer.value(point, &posed.at)?.value, cx.fresh("x"));
        let near = cx.supposing(&(&beside).into(), cx.sign(&(&cx.variable(variable)).into()), || {
            self.normalizer.value(operand, &Bindings::default().with(variable, (&beside).into()))
        })?;
        let stated = distinct_jets(posed.premises.iter().map(|(_, value, _)| value));
        for atom in near.value.jets().iter().filter(|jet| jet.depends_on(&beside)) {
            let there = cx.substitute(&atom.into(), &beside, &point)?;
            let Some(jet) = there.as_atom().and_then(Atom::as_jet) else { continue };
            let variables = jet.function.parameters.iter().map(|name| laws.variable(name).cloned());
            let place: Assignment =
                variables.zip(jet.arguments).filter_map(|(own, at)| Some((own?, at.clone()))).collect();
            // A value that stays in the normal form is not lost, and one that a premise gives is finite.
            let is_finite = near.value == atom.into() || stated.iter().any(|own| Some(own) == there.as_atom());
            if *looks_around && laws.has_step_at(&place) || !is_finite && laws.break_down(jet.function, &place) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The claim with each function that a law gives outright written out, if that changes it.
    pub(super) fn written_out(&self, link: &Comparison) -> Option<(Comparison, Vec<usize>)> {
        let (context, mut written, mut used) = (self.normalizer.context, link.clone(), Vec::new());
        for (index, law) in self.in_order() {
            let Kind::Name(name) = law.comparison.left.kind() else { continue };
            let is_law = !name.parameters.is_empty() && name.parameters.iter().all(|own| law.along.contains(own));
            if is_law && law.comparison.relation == Relation::Equal && !context.mentions(&law.comparison.right, name) {
                let (replaced, _) = rewrite::substitute(self.normalizer, &written, law);
                used.extend((replaced != written).then_some(index));
                written = replaced;
            }
        }
        (!used.is_empty()).then_some((written, used))
    }
}
