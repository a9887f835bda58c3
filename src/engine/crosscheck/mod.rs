//! A second opinion on a verdict, from the written statements and the numerics. Nothing here uses the normal form.
//!
//! Floats try an example, and may confirm. To contradict takes enclosures, or, where an equation can only be met
//! approximately, a gross failure that persists at several examples.

mod branches;
mod descent;
mod draw;
mod family;
mod laws;
mod proof;
mod random;
mod solution;
mod stand_in;
mod truth;
mod witness;

use std::collections::BTreeSet;

use crate::base::Fuel;
use crate::expr::{Assumption, Comparison, Context, Definitions, Expr, Kind, Stated, Symbol};

pub use draw::Values;
pub use proof::Plan;
pub use random::Random;
pub use solution::solution;

#[derive(Clone, Debug, PartialEq)]
pub enum Opinion {
    Confirmed,
    /// No example was found, or none could be evaluated well enough.
    Unsure,
    /// What goes wrong, and at which point.
    Contradicted(String),
}

/// The work that one cross-check may do in floats, and in enclosures.
const FLOAT_WORK: usize = 2_000_000;
const ENCLOSURE_WORK: usize = 400_000;

/// A claim, with all that it rests on.
pub struct CrossCheck<'a> {
    context: &'a Context,
    /// All of these have to hold.
    claim: &'a [Comparison],
    premises: &'a [Stated],
    /// Formulas for names that have none in the context.
    given: Vec<(Symbol, Expr)>,
    /// Those that bear on the claim or the premises.
    assumptions: Vec<&'a Assumption>,
    /// Every name that any of these uses.
    names: Vec<Symbol>,
    float_fuel: Fuel,
    enclosure_fuel: Fuel,
}

impl<'a> CrossCheck<'a> {
    pub fn new(
        context: &'a Context,
        claim: &'a [Comparison],
        premises: &'a [Stated],
        given: Vec<(Symbol, Expr)>,
    ) -> CrossCheck<'a> {
        let stated = claim.iter().chain(premises.iter().map(|own| &own.comparison)).flat_map(Comparison::sides);
        let (names, assumptions) = bearing_on(context, stated.chain(given.iter().map(|(_, body)| body)));
        let (float_fuel, enclosure_fuel) = (Fuel::new(FLOAT_WORK), Fuel::new(ENCLOSURE_WORK));
        CrossCheck { context, claim, premises, given, assumptions, names, float_fuel, enclosure_fuel }
    }

    /// The assumptions and the premises, each with the variables along which it is a law.
    fn conditions(&self) -> impl Iterator<Item = (&Comparison, &[Symbol])> {
        let assumed = self.assumptions.iter().map(|own| (&own.comparison, &[][..]));
        assumed.chain(self.premises.iter().map(|own| (&own.comparison, &own.along[..])))
    }

    /// Every node of the claim and its conditions, and of the definitions that they use.
    fn nodes(&self) -> Vec<Expr> {
        let stated = self.claim.iter().chain(self.conditions().map(|(own, _)| own)).flat_map(Comparison::sides);
        stated.chain(self.names.iter().filter_map(|name| self.context.body(name))).flat_map(Expr::nodes).collect()
    }

    /// The functions that the context does not define.
    fn functions(&self) -> impl Iterator<Item = &Symbol> {
        self.names.iter().filter(|name| !name.parameters.is_empty() && self.context.body(name).is_none())
    }

    fn has_function(&self, comparison: &Comparison) -> bool {
        self.functions().next().is_some() && self.context.has_unknown_function(&self.context.reach(comparison.sides()))
    }
}

/// The names and the assumptions that bear on expressions, however indirectly. The bound of an unknown function
/// says nothing of its parameters, so it counts only if that function is used.
fn bearing_on<'a, 'e>(
    context: &'a Context,
    exprs: impl Iterator<Item = &'e Expr>,
) -> (Vec<Symbol>, Vec<&'a Assumption>) {
    let mut seen = Default::default();
    let (mut names, mut places, mut next) = (context.reach_new(exprs, &mut seen, usize::MAX), BTreeSet::new(), 0);
    while let Some(name) = names.get(next).cloned() {
        next += 1;
        let is_settled = context.definition(&name).is_some_and(|own| own.within_bounds);
        let is_other_function =
            |own: &Symbol| *own != name && !own.parameters.is_empty() && context.body(own).is_none();
        for &place in context.constraining(&name) {
            let Assumption { comparison, is_bound } = &context.assumptions()[place];
            let is_idle = is_settled || matches!(comparison.left.kind(), Kind::Name(own) if is_other_function(own));
            if !(*is_bound && is_idle) && places.insert(place) {
                names.extend(context.reach_new(comparison.sides(), &mut seen, usize::MAX));
            }
        }
    }
    (names, places.into_iter().map(|place| &context.assumptions()[place]).collect())
}
