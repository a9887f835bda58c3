//! Rewrites that the normal form does not make by itself, because they pay only in a proof.

use super::{Algebra, Base, Change, Factor, Value};
use crate::base::Signs;
use crate::engine::kernel::Result;

impl Algebra {
    /// Sums whose coefficients hold surds can be proportional without sharing a factor. Finds such a ratio.
    pub fn cancel_surds(&self, value: Value) -> Result<Value> {
        let has_surds = |factor: &Factor| {
            let terms = factor.atom.as_sum().unwrap_or_default();
            !factor.atom.is_constant()
                && terms.iter().flat_map(Value::atoms).any(|atom| matches!(atom.base(), Base::Prime(_)))
        };
        let (sums, rest) = value.split(|factor| factor.is_whole() && has_surds(factor));
        let [a, b] = sums.factors.as_slice() else { return Ok(value) };
        let groups =
            |factor: &Factor| self.group(factor.atom.as_sum().unwrap_or_default(), |part| !part.atom.is_constant());
        let (of_a, of_b) = (groups(a)?, groups(b)?);
        let (Some((_, lead_a)), Some((_, lead_b))) = (of_a.first(), of_b.first()) else { return Ok(value) };
        if a.exponent != -&b.exponent
            || of_a.len() != of_b.len()
            || !self.is_nonzero(lead_b)
            || !self.equal(&(Value::from(&a.atom) * lead_b), &(Value::from(&b.atom) * lead_a))
        {
            return Ok(value);
        }
        Ok(rest * self.raise(&lead_a.over(lead_b)?, a)?)
    }

    /// An undecided test on which the form of the value turns, with the signs of one side.
    pub fn fork(&self, value: &Value) -> Option<(Value, Signs)> {
        let mut forks: Vec<(Value, Signs)> = Vec::new();
        for atom in value.all_atoms() {
            match atom.base() {
                Base::Cases { test, signs, .. } => forks.push((test.clone(), *signs)),
                Base::Parity { base, .. } => forks.extend(base.atoms().map(|atom| (atom.into(), Signs::NOT_NEGATIVE))),
                _ => {}
            }
        }
        let mut signed =
            value.all_factors(|factor| factor.is_signed() && !matches!(factor.atom.base(), Base::Parity { .. }));
        signed.sort();
        forks.extend(signed.iter().map(|factor| ((&factor.atom).into(), Signs::NOT_NEGATIVE)));
        let free = value.variables();
        forks.into_iter().find(|(test, side)| {
            let known = self.sign(test);
            known.meets(*side) && known.meets(!*side) && test.variables().iter().all(|variable| free.contains(variable))
        })
    }

    /// The value under a supposition about `test`, or nothing if that leaves no point where it is defined.
    pub(super) fn in_branch(&self, value: &Value, test: &Value) -> Result<Option<Value>> {
        if self.contradicts(test) {
            return Ok(None);
        }
        let mut value = value.clone();
        // A factor of a fact that has to be zero may fix a variable.
        let facts = self.facts_about(test);
        for atom in
            facts.iter().flat_map(|(fact, _)| fact.atoms()).filter(|atom| self.sign_of_atom(atom) == Signs::ZERO)
        {
            for variable in Value::from(atom).variables() {
                if let Some((slope, intercept)) =
                    self.linear(&atom.into(), &variable)?.filter(|(slope, _)| self.is_nonzero(slope))
                {
                    value = self.substitute(&value, &variable, &-intercept.over(&slope)?)?;
                    break;
                }
            }
        }
        self.refresh(&value).map(Some)
    }

    pub fn flattened_if_shorter(&self, value: &Value) -> Result<Value> {
        let flat = self.flattened(value)?;
        Ok(if flat.all_atoms().len() < value.all_atoms().len() { flat } else { value.clone() })
    }

    /// The same value with no products of sines and cosines left in any sum.
    pub fn flattened(&self, value: &Value) -> Result<Value> {
        self.rebuild(value, &|atom| {
            let Some(terms) = atom.as_sum() else {
                return Ok(if atom.is_deep() && matches!(atom.base(), Base::Name(..)) {
                    Change::Keep
                } else {
                    Change::Enter
                });
            };
            let inner = terms.iter().map(|term| self.flattened(term)).collect::<Result<Vec<_>>>()?;
            let flat = self.linearise(&self.expand_all(inner)?, &|_| true)?;
            let unphased = |term: &Value| {
                self.rebuild(term, &|atom| Ok(self.without_phase(atom)?.map_or(Change::Keep, Change::Replace)))
            };
            Ok(Change::Replace(self.sum(flat.iter().map(unphased).collect::<Result<Vec<_>>>()?)?))
        })
    }
}
