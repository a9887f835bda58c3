//! Where a result holds: what `check` would ask to have assumed, and the special values at which its formula fails.

use super::{Formatter, Presenter};
use crate::base::{Arrange, Signs};
use crate::engine::kernel::{Atom, Condition, Guarded, Need, Value};
use crate::expr::{Breakdown, Comparison, Expr};

/// The fuel for trying to prove one condition. One that is not proved is stated.
const PROOF_FUEL: usize = 20_000;

impl Presenter<'_> {
    /// What a reader has to be told of where a value holds, in the style of the formulas that it is `about`.
    pub(super) fn provisos(&self, guarded: &Guarded, about: &[&Expr]) -> Vec<Comparison> {
        if !guarded.conditions.iter().any(|own| is_hidden(own, &guarded.value)) {
            return Vec::new();
        }
        self.provisos_with(guarded, &self.formatter(about, &[]))
    }

    fn provisos_with(&self, Guarded { value, conditions }: &Guarded, formatter: &Formatter) -> Vec<Comparison> {
        let cx = self.cx;
        let (mut hidden, plain): (Vec<_>, Vec<_>) = conditions.iter().partition(|own| is_hidden(own, value));
        // An inequality often implies that something is not zero, so it goes first.
        hidden.arrange_by_key(|own| !own.signs.is_one_sided());
        let is_excluded = |atom: &Atom| {
            let excludes =
                |own: &Condition| own.signs == Signs::NOT_ZERO && own.value.numerator().factor_of(atom).is_some();
            atom.is_constant() || has_pole(value, atom) || conditions.iter().any(excludes)
        };
        let holds = |own: &Value, signs: Signs| cx.fuel.at_most(PROOF_FUEL, || cx.has_signs(own, signs));
        let open = cx.scoped(|| {
            let seen = plain.iter().filter(|own| own.need == Need::Defined && own.signs != Signs::ANY);
            seen.for_each(|own| cx.assume(&own.value, own.signs));
            let mut open = Vec::new();
            for Condition { value: own, signs, otherwise, .. } in hidden {
                // On the edge of the domain, a derivative is the one from inside.
                let is_edge = || *otherwise == Breakdown::NoDerivative && cx.sign(own).is_one_sided();
                if !holds(own, *signs) && !is_edge() {
                    let signs =
                        if own.numerator().atoms().all(is_excluded) { *signs & Signs::NOT_ZERO } else { *signs };
                    cx.assume(own, signs);
                    open.push((own, signs));
                }
            }
            open
        });
        let mut written: Vec<Comparison> = Vec::new();
        for comparison in open.into_iter().map(|(own, signs)| formatter.comparison(own, signs)) {
            if !written.contains(&comparison) {
                written.push(comparison);
            }
        }
        written
    }
}

/// Whether the formula can be wrong where the condition fails, with nothing in what the author wrote to show it.
fn is_hidden(condition: &Condition, result: &Value) -> bool {
    match (condition.need, condition.otherwise) {
        _ if condition.signs == Signs::ANY => false,
        (Need::Proof, _) | (Need::Defined, Breakdown::Diverges) | (Need::Generic, Breakdown::OtherIntegral) => true,
        (Need::Generic, Breakdown::NoDerivative) => !condition.value.atoms().all(|atom| has_pole(result, atom)),
        _ => false,
    }
}

fn has_pole(value: &Value, atom: &Atom) -> bool {
    value.all_factors(|factor| factor.exponent.is_negative()).iter().any(|pole| pole.atom == *atom)
}
