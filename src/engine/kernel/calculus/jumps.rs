//! Steps: the edges at which a value changes its formula, and whether it jumps there.

use super::{Algebra, Atom, Base, Result, Value};
use crate::base::Signs;
use crate::engine::kernel::sorted_set;

impl Algebra {
    /// The atoms in `x` whose sign chooses a branch, and that have both signs in the domain.
    pub fn steps(&self, value: &Value, x: &Atom) -> Vec<Atom> {
        let signs =
            value.all_factors(|factor| factor.exponent.is_zero() && !matches!(factor.atom.base(), Base::Parity { .. }));
        let mut edges = Vec::from_iter(signs.into_iter().map(|factor| factor.atom));
        for atom in value.atoms_where(|atom| atom.depends_on(x)) {
            if let Base::Cases { test, .. } = atom.base() {
                edges.extend(test.atoms().cloned());
            }
        }
        edges.retain(|edge| edge.depends_on(x) && !self.sign(&edge.value()).is_one_sided());
        sorted_set(edges)
    }

    /// The formulas where `edge` is negative, and where it is positive.
    pub fn either_side(&self, value: &Value, edge: &Atom, x: &Atom) -> Result<[Value; 2]> {
        let value = self.unfold_where(value, &|atom| atom.depends_on(x))?;
        let on = |side| self.supposing(&edge.value(), side, || self.refresh(&value));
        Ok([on(Signs::NEGATIVE)?, on(Signs::POSITIVE)?])
    }

    /// The steps across which the value is not shown to be continuous.
    pub fn jumps(&self, value: &Value, x: &Atom) -> Vec<Atom> {
        let is_continuous = |edge: &Atom| -> Result<bool> {
            let [below, above] = self.either_side(value, edge, x)?;
            let gap = self.sub(&above, &below)?;
            if gap.is_zero() || gap.exponent_of(edge).is_positive() {
                return Ok(true);
            }
            let roots = self.roots(&edge.value(), x)?.candidates;
            Ok(roots.iter().all(|root| self.substitute(&gap, x, &root.value).is_ok_and(|gap| self.vanishes(&gap))))
        };
        let mut steps = self.steps(value, x);
        steps.retain(|edge| self.fuel.share(8, || is_continuous(edge)) != Ok(true));
        steps
    }
}
