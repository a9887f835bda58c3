//! Rewrites that the normal form does not make by itself, because they pay only in a proof.

use super::{Algebra, Atom, Base, Change, Result, Value, try_map};
use crate::base::Signs;

impl Algebra {
    /// Sums whose coefficients hold surds can be proportional without sharing a factor. Finds such a ratio.
    pub fn cancel_surds(&self, value: Value) -> Result<Value> {
        let is_surd = |atom: &Atom| matches!(atom.base(), Base::Prime(_));
        let has_surds = |atom: &Atom| atom.as_sum().unwrap_or_default().iter().flat_map(Value::atoms).any(is_surd);
        let (sums, rest) = value.split(|own| own.is_whole() && !own.atom.is_constant() && has_surds(&own.atom));
        let [a, b] = sums.factors.as_slice() else { return Ok(value) };
        let groups = |sum: &Atom| self.group(sum.as_sum().unwrap_or_default(), |part| !part.atom.is_constant());
        let (of_a, of_b) = (groups(&a.atom)?, groups(&b.atom)?);
        let (Some((_, lead_a)), Some((_, lead_b))) = (of_a.first(), of_b.first()) else { return Ok(value) };
        let is_proportional = || self.equal(&(a.atom.value() * lead_b), &(b.atom.value() * lead_a));
        let cancels = a.exponent == -&b.exponent && of_a.len() == of_b.len() && self.is_nonzero(lead_b);
        if cancels && is_proportional() { Ok(rest * self.raise(&lead_a.over(lead_b)?, a)?) } else { Ok(value) }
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
        let mut signed = value.all_factors(|factor| factor.is_signed() && !factor.atom.is_parity());
        signed.sort();
        forks.extend(signed.iter().map(|factor| (factor.atom.value(), Signs::NOT_NEGATIVE)));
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
        // A factor of a fact that has to be zero may fix a variable.
        let (mut value, facts) = (value.clone(), self.facts_about(test));
        let atoms = facts.iter().flat_map(|(fact, _)| fact.atoms());
        for zero in atoms.filter(|atom| self.sign_of_atom(atom) == Signs::ZERO).map(Atom::value) {
            for x in zero.variables() {
                if let Some((slope, intercept)) = self.linear(&zero, &x)?.filter(|(slope, _)| self.is_nonzero(slope)) {
                    value = self.substitute(&value, &x, &-intercept.over(&slope)?)?;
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
        let without_phase = |atom: &Atom| Ok(self.without_phase(atom)?.map_or(Change::Keep, Change::Replace));
        self.rebuild(value, &|atom| match atom.base() {
            Base::Sum(terms) => {
                let inner = try_map(terms, |term| self.flattened(term))?;
                let flat = self.linearise(&self.expand_all(inner)?, &|_| true)?;
                Ok(Change::Replace(self.sum(try_map(&flat, |term| self.rebuild(term, &without_phase))?)?))
            }
            Base::Name(..) if atom.is_deep() => Ok(Change::Keep),
            _ => Ok(Change::Enter),
        })
    }
}
