//! The rules that give the sign of a sum. Each only narrows the set of signs that are possible.

use super::{Algebra, Atom, Base, Factor, Value};
use crate::base::{Rational, Signs};
use crate::engine::kernel::Result;

impl Algebra {
    /// Whether something that is free to grow and shrink lets terms of either sign win. It only saves a search.
    /// Unless asked for `surely`, it trusts that a coefficient which does not look like zero is not.
    pub(super) fn takes_both_signs(&self, terms: &[Value], surely: bool) -> bool {
        let atoms = atoms_of(terms);
        let is_free = |free: &&&Atom| match free.base() {
            Base::Symbol(_) => {
                atoms.iter().all(|other| other == *free || !other.depends_on(free)) && self.is_unconstrained(free)
            }
            Base::Unknown { .. } => self.is_unconstrained(free),
            _ => false,
        };
        atoms.iter().rev().filter(is_free).take(4).any(|free| {
            let powers = || terms.iter().map(|term| term.exponent_of(free));
            let signs_at = |power: Option<Rational>| {
                let group = terms.iter().filter(|term| Some(term.exponent_of(free)) == power);
                let coefficient = self.sum(group.map(|term| term.split(|factor| factor.atom == **free).1));
                coefficient.map_or(Signs::ANY, |coefficient| self.sign_within(&coefficient, 0))
            };
            let is_odd = powers().max().is_some_and(|top| top.is_odd())
                && terms.iter().filter_map(|term| term.factor_of(free)).all(Factor::is_whole);
            if is_odd && self.atom_within(free, 0) == Signs::ANY {
                return !surely || signs_at(powers().max()).is_strict();
            }
            signs_at(powers().max()) * signs_at(powers().min()) == Signs::NEGATIVE
        })
    }

    /// The bounds on an atom: each a value, with the signs of the atom less that value.
    pub(super) fn bounds(&self, atom: &Atom, depth: u8) -> Result<Vec<(Value, Signs)>> {
        let mut bounds = Vec::new();
        if let Base::Exp(argument) = atom.base() {
            bounds.push((Value::ONE, self.sign_within(argument, depth)));
        } else if let Some((relation, bound)) = atom.as_function().and_then(|(properties, _)| properties.bound) {
            let (bound, gap) = (self.formula(&bound(), &[])?, Signs::from(relation));
            bounds.extend([(-&bound, -gap), (bound, gap)]);
        }
        for (fact, _) in self.facts_about(&atom.into()) {
            for sum in fact.atoms() {
                let Some(terms) = sum.as_sum().filter(|terms| terms.iter().any(|term| term.factor_of(atom).is_some()))
                else {
                    continue;
                };
                if let Some([intercept, slope]) = self.polynomial_of(terms, atom)?.as_deref() {
                    let rising = self.sign_within(slope, depth);
                    if rising.is_strict() {
                        bounds.push((-intercept.over(slope)?, self.atom_within(sum, depth) * rising));
                    }
                }
            }
        }
        bounds.retain(|(_, gap)| gap.is_one_sided());
        Ok(bounds)
    }

    /// With a bound `b` on an atom `v`: `p(v) = p(b) + (v - b) q`.
    pub(super) fn by_bounds(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        let mut signs = Signs::ANY;
        for atom in atoms_of(terms).into_iter().rev().filter(|atom| !atom.is_constant()) {
            let mut bounds = self.bounds(atom, depth)?;
            let Some(polynomial) = (!bounds.is_empty()).then(|| self.polynomial_of(terms, atom)).transpose()?.flatten()
            else {
                continue;
            };
            bounds.truncate(8);
            for (bound, gap) in bounds {
                let (quotient, remainder) = self.long_division(&polynomial, &[-bound, Value::ONE])?;
                let slope = gap * self.sign_within(&self.evaluate(&quotient, &atom.into())?, depth);
                if slope.is_one_sided() {
                    signs = signs
                        & (slope + remainder.first().map_or(Signs::ZERO, |at_bound| self.sign_within(at_bound, depth)));
                }
                if signs.is_settled() {
                    return Ok(signs);
                }
            }
        }
        Ok(signs)
    }

    /// A quadratic with no real root has the sign of its leading coefficient.
    pub(super) fn by_discriminant(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        let two = Rational::from(2);
        for atom in atoms_of(terms).into_iter().filter(|atom| terms.iter().any(|term| term.exponent_of(atom) == two)) {
            if let Some([c, b, a]) = self.polynomial_of(terms, atom)?.as_deref() {
                let lead = self.sign_within(a, depth);
                if lead.is_strict() {
                    let room = -self.sign_within(&self.discriminant(a, b, c)?, depth);
                    if room.within(Signs::NOT_NEGATIVE) {
                        return Ok(lead * (room | Signs::POSITIVE));
                    }
                }
            }
        }
        Ok(Signs::ANY)
    }

    /// Where two parts pull opposite ways, compares their powers, logarithms or exponentials.
    pub(super) fn by_comparing(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        if terms.len() > 1
            && let Some(product) = self.exponentiated(terms)?
        {
            return Ok(self.sign_within(&self.sub(&product, &Value::ONE)?, depth));
        }
        // High powers of long sums cost far more than they ever show.
        let is_affordable =
            |(.., power): &(Value, Value, Option<i64>)| terms.len() == 2 || power.is_none_or(|power| power <= 3);
        for (a, b, power) in self.opposed_parts(terms, &|_| true)?.into_iter().filter(is_affordable) {
            let (first, second) = (self.sign_within(&a, depth), self.sign_within(&b, depth));
            if (first + second).is_one_sided() {
                return Ok(first + second);
            }
            let larger = match power {
                Some(power) => self.sub(&self.abs(&a).powi(power)?, &self.abs(&b).powi(power)?)?,
                None if first.is_strict() && second.is_strict() => self.ln(&a.over(&b)?)?,
                None => continue,
            };
            // The part of larger magnitude decides.
            let outcome = |larger: Signs| match larger {
                Signs::POSITIVE => first & Signs::NOT_ZERO,
                Signs::NEGATIVE => second & Signs::NOT_ZERO,
                _ => Signs::ZERO | (first & second),
            };
            let signs = self.sign_within(&larger, depth).each().fold(Signs::NONE, |all, larger| all | outcome(larger));
            if signs != Signs::ANY {
                return Ok(signs);
            }
        }
        Ok(Signs::ANY)
    }

    /// Ways to write terms as `a + b`, so that a power of both loses a root or an absolute value, or
    /// (with no power) so that their logarithms lose the exponentials.
    pub fn opposed_parts(
        &self,
        terms: &[Value],
        select: &dyn Fn(&Atom) -> bool,
    ) -> Result<Vec<(Value, Value, Option<i64>)>> {
        let mut ways = Vec::new();
        let rough = |atom: &&Atom| {
            select(atom)
                && !atom.is_exp()
                && terms.iter().filter_map(|term| term.factor_of(atom)).any(|f| !f.is_whole())
        };
        for atom in atoms_of(terms).into_iter().rev().filter(rough).take(3) {
            let kind = |term: &Value| {
                term.factor_of(atom).map_or((Rational::ZERO, false), |f| {
                    (&f.exponent - f.exponent.floor(), f.odd != f.exponent.floor().is_odd())
                })
            };
            let (a, b): (Vec<Value>, Vec<Value>) =
                terms.iter().cloned().partition(|term| kind(term) == kind(&terms[0]));
            if let Some(first) = b.first().map(kind).filter(|first| b.iter().all(|term| kind(term) == *first)) {
                let power =
                    first.0.gcd(&kind(&terms[0]).0).gcd(&Rational::ONE).recip().to_i64().map(|power| power.max(2));
                if power.is_some_and(|power| power <= 12 || terms.len() == 2 && power <= 200) {
                    ways.push((self.sum(a)?, self.sum(b)?, power));
                }
            }
        }
        if terms.iter().flat_map(Value::atoms).any(Atom::is_exp)
            && let [(a, times_a), (b, times_b)] =
                self.group(terms, |factor| factor.atom.is_exp() && select(&factor.atom))?.as_slice()
        {
            ways.push((a * times_a, b * times_b, None));
        }
        Ok(ways)
    }

    /// The exponential of terms that are all whole multiples of logarithms.
    pub fn exponentiated(&self, terms: &[Value]) -> Result<Option<Value>> {
        let is_log = |term: &Value| matches!(term.monic().as_atom().map(Atom::base), Some(Base::Ln(_)));
        let content = terms.iter().fold(Rational::ZERO, |content, term| content.gcd(&term.coefficient));
        if !terms.iter().all(is_log) {
            return Ok(None);
        }
        let powers = terms.iter().map(|term| self.exp(&term.scaled(&content.recip()))).collect::<Result<Vec<_>>>()?;
        Ok(Some(Value::product(&powers)))
    }

    pub(super) fn by_unfolding(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        if terms.len() < 2
            || !terms.iter().any(Value::has_names)
            || terms.iter().flat_map(Value::atoms).any(Atom::is_deep)
        {
            return Ok(Signs::ANY);
        }
        let unfolded = terms.iter().map(|term| self.unfold(term)).collect::<Result<Vec<_>>>()?;
        Ok(self.sign_within(&self.sum(unfolded)?, depth + 1))
    }
}

/// The distinct atoms that are factors of the terms, oldest first.
pub(super) fn atoms_of(terms: &[Value]) -> Vec<&Atom> {
    let mut atoms: Vec<&Atom> = terms.iter().flat_map(Value::atoms).collect();
    atoms.sort();
    atoms.dedup();
    atoms
}
