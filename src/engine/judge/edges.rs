//! Claims that take a function to a point at which its law breaks down, or to infinity.
//!
//! The normal form takes an unknown function to be finite, so `r*u` is 0 at `r = 0`. With `u = 1/r` it is not.

use super::laws::Laws;
use super::rules::Purpose;
use super::{Judge, Normalized, rewrite};
use crate::base::Relation;
use crate::engine::kernel::{Atom, Bindings, Result, Value};
use crate::expr::{Comparison, Definitions, Expr, Kind, Symbol};

/// An operand, with a variable that is taken to a point in it.
type Approach = (Expr, Symbol, Expr);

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
        Kind::Limit { of, variable, to } => (of.clone(), vec![(variable, to)]),
        Kind::Between { of, over, lower, upper } => (of.clone(), vec![(over, lower), (over, upper)]),
        Kind::Integral { of, over, lower, upper } if !is_jet(of) => (of.clone(), vec![(over, lower), (over, upper)]),
        _ => return Vec::new(),
    };
    places.into_iter().map(|(name, place)| (operand.clone(), name.clone(), place.clone())).collect()
}

impl Judge<'_> {
    /// A point, as `r = 0`, at which the claim or a premise takes for finite what the laws may make infinite.
    pub(super) fn singular_point(&self, link: &Comparison) -> Option<Comparison> {
        let (normalizer, context) = (self.normalizer, self.normalizer.context);
        if self.premises.iter().all(|premise| premise.along.is_empty()) {
            return None;
        }
        let (exprs, names) = (self.exprs(link), context.reach(self.exprs(link)));
        let written = exprs.into_iter().chain(names.iter().filter_map(|name| context.body(name)));
        let mut taken = Vec::from_iter(written.flat_map(Expr::nodes).flat_map(|node| approaches(&node)));
        taken.retain(|(operand, name, place)| {
            *place != name.into() && context.has_unknown_function(&context.reach([operand]))
        });
        if taken.is_empty() {
            return None;
        }
        let posed = self.pose(&Comparison::equation(0.into(), 0.into())).ok()?;
        let find = |laws: &Laws| {
            let edges = self.rules(laws, &posed, Purpose::Witness)?.edges()?;
            Ok(taken.iter().find(|approach| self.is_singular(laws, &edges, approach, &posed) == Ok(true)))
        };
        let (_, name, place) = normalizer.cx.fuel.share(8, || self.with_laws(link, &posed, find)).ok()??;
        Some(Comparison::equation(name.into(), place.clone()))
    }

    fn is_singular(&self, laws: &Laws, edges: &[Atom], approach: &Approach, posed: &Normalized) -> Result<bool> {
        let (cx, (operand, name, place)) = (self.cx(), approach);
        let Some(variable) = laws.variable(name) else { return Ok(false) };
        let point = self.normalizer.value(place, &posed.at)?.value;
        let is_zero_there = |edge: &Atom| cx.substitute(&edge.into(), variable, &point).is_ok_and(|own| own.is_zero());
        if !edges.iter().any(is_zero_there) {
            return Ok(false);
        }
        // A value that stays in the normal form is not lost, and one that a premise gives is finite.
        let near = self.normalizer.value(operand, &Bindings::default().with(name, variable.into()))?.value;
        let stated = Vec::from_iter(posed.premises.iter().flat_map(|(_, value, _)| value.jets()));
        let is_kept = |jet: &Atom| {
            let there = cx.substitute(&jet.into(), variable, &point);
            near == Value::from(jet) || there.is_ok_and(|own| own.as_atom().is_some_and(|own| stated.contains(own)))
        };
        Ok(!near.jets().iter().filter(|jet| jet.depends_on(variable)).all(is_kept))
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
