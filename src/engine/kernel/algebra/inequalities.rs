//! The rules that give the sign of a sum. Each only narrows the set of signs that are possible.

use super::{Algebra, Atom, Base, Factor, Result, Value, sorted_set, try_map, value::content};
use crate::base::{Rational, Signs};

/// How many bounds of one atom are tried.
const MOST_BOUNDS: usize = 8;

/// Whether a coefficient must be shown not to be zero, or may be trusted not to be.
#[derive(PartialEq)]
pub(super) enum Certainty {
    Shown,
    Likely,
}

/// Two parts of a sum, and the power that frees both of roots. With no power, their logarithms are compared.
type Opposed = (Value, Value, Option<i64>);

impl Algebra {
    /// Whether an unconstrained atom makes the sum take both signs, as `x` does in `x^2 - a`. It only saves a search.
    pub(super) fn takes_both_signs(&self, terms: &[Value], certainty: Certainty) -> bool {
        let atoms = atoms_of(terms);
        let is_free = |free: &&&Atom| {
            let is_alone = || atoms.iter().all(|other| other == *free || !other.depends_on(free));
            (free.as_symbol().is_some() && is_alone() || free.jet_order().is_some()) && self.is_unconstrained(free)
        };
        atoms.iter().rev().filter(is_free).take(4).any(|free| {
            let powers = || terms.iter().map(|term| term.exponent_of(free));
            let signs_at = |power: Option<Rational>| {
                let group = terms.iter().filter(|term| Some(term.exponent_of(free)) == power);
                let coefficient = self.sum(group.map(|term| term.split(|factor| factor.atom == **free).1));
                coefficient.map_or(Signs::ANY, |coefficient| self.sign_within(&coefficient, 0))
            };
            let is_odd = powers().max().is_some_and(|n| n.is_odd()) && factors_of(terms, free).all(Factor::is_whole);
            if is_odd && self.atom_within(free, 0) == Signs::ANY {
                return certainty == Certainty::Likely || signs_at(powers().max()).is_strict();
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
                if let Some(terms) = sum.as_sum()
                    && factors_of(terms, atom).next().is_some()
                    && let Some([intercept, slope]) = self.polynomial_of(terms, atom)?.as_deref()
                    && let rising @ (Signs::POSITIVE | Signs::NEGATIVE) = self.sign_within(slope, depth)
                {
                    bounds.push((-intercept.over(slope)?, self.atom_within(sum, depth) * rising));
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
            let bounds = self.bounds(atom, depth)?;
            let polynomial = if bounds.is_empty() { None } else { self.polynomial_of(terms, atom)? };
            let Some(polynomial) = polynomial else { continue };
            for (bound, gap) in bounds.into_iter().take(MOST_BOUNDS) {
                let (quotient, remainder) = self.long_division(&polynomial, &[-bound, Value::ONE])?;
                let slope = gap * self.sign_within(&self.evaluate(&quotient, &atom.into())?, depth);
                if slope.is_one_sided() {
                    let at_bound = remainder.first().map_or(Signs::ZERO, |rest| self.sign_within(rest, depth));
                    signs = signs & (slope + at_bound);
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
            if let Some([c, b, a]) = self.polynomial_of(terms, atom)?.as_deref()
                && let lead @ (Signs::POSITIVE | Signs::NEGATIVE) = self.sign_within(a, depth)
                && let room = -self.sign_within(&self.discriminant(a, b, c)?, depth)
                && room.within(Signs::NOT_NEGATIVE)
            {
                return Ok(lead * (room | Signs::POSITIVE));
            }
        }
        Ok(Signs::ANY)
    }

    /// Where two parts have opposite signs, compares their powers, logarithms or exponentials.
    pub(super) fn by_comparing(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        if terms.len() > 1
            && let Some(product) = self.exponentiated(terms)?
        {
            return Ok(self.sign_within(&self.sub(&product, &Value::ONE)?, depth));
        }
        // High powers of long sums cost far more than they ever show.
        let is_affordable = |(.., power): &Opposed| terms.len() == 2 || power.is_none_or(|power| power <= 3);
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
    pub fn opposed_parts(&self, terms: &[Value], select: &dyn Fn(&Atom) -> bool) -> Result<Vec<Opposed>> {
        let mut ways = Vec::new();
        let rough = |atom: &&Atom| select(atom) && !atom.is_exp() && !factors_of(terms, atom).all(Factor::is_whole);
        for atom in atoms_of(terms).into_iter().rev().filter(rough).take(3) {
            let plain = Factor::new(atom, Rational::ZERO);
            let kind = |term: &Value| term.factor_of(atom).unwrap_or(&plain).fractional_part();
            let (a, b): (Vec<_>, Vec<_>) = terms.iter().cloned().partition(|term| kind(term) == kind(&terms[0]));
            if let Some(first) = b.first().map(kind).filter(|first| b.iter().all(|term| kind(term) == *first)) {
                let unit = first.exponent.gcd(&kind(&terms[0]).exponent).gcd(&Rational::ONE);
                let power = unit.recip().to_i64().map(|power| power.max(2));
                if power.is_some_and(|power| power <= 12 || terms.len() == 2 && power <= 200) {
                    ways.push((self.sum(a)?, self.sum(b)?, power));
                }
            }
        }
        if terms.iter().flat_map(Value::atoms).any(Atom::is_exp)
            && let [(a, times_a), (b, times_b)] = &self.group(terms, |own| own.atom.is_exp() && select(&own.atom))?[..]
        {
            ways.push((a * times_a, b * times_b, None));
        }
        Ok(ways)
    }

    /// The exponential of terms that are all whole multiples of logarithms.
    pub fn exponentiated(&self, terms: &[Value]) -> Result<Option<Value>> {
        let is_log = |term: &Value| matches!(term.monic().as_atom().map(Atom::base), Some(Base::Ln(_)));
        if !terms.iter().all(is_log) {
            return Ok(None);
        }
        let unit = content(terms);
        Ok(Some(Value::product(&try_map(terms, |term| self.exp(&term.scaled(&unit.recip())))?)))
    }

    pub(super) fn by_unfolding(&self, terms: &[Value], depth: u8) -> Result<Signs> {
        let atoms = || terms.iter().flat_map(Value::atoms);
        if terms.len() < 2 || !atoms().any(Atom::has_names) || atoms().any(Atom::is_deep) {
            return Ok(Signs::ANY);
        }
        Ok(self.sign_within(&self.sum(try_map(terms, |term| self.unfold(term))?)?, depth + 1))
    }
}

/// The distinct atoms that are factors of the terms, oldest first.
pub(super) fn atoms_of<'a>(terms: impl IntoIterator<Item = &'a Value>) -> Vec<&'a Atom> {
    sorted_set(terms.into_iter().flat_map(Value::atoms))
}

/// The powers of one atom in the terms that hold it.
fn factors_of<'a>(terms: &'a [Value], atom: &Atom) -> impl Iterator<Item = &'a Factor> {
    terms.iter().filter_map(move |term| term.factor_of(atom))
}
