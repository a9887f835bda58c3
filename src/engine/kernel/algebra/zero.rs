//! Showing that a value is zero when its normal form alone does not say so.

use super::proof::Prover;
use super::{Atom, Base, Change, Factor, Value};
use crate::base::{Limit, Rational, Signs};
use crate::engine::kernel::{Failure, Result};
use crate::expr::{Function, Method};

impl Prover<'_> {
    pub fn is_zero(&self, value: &Value) -> bool {
        let depth = Limit::ProofDepth.most() as u8;
        value.is_zero() || self.share(2, || self.vanishes_within(value, depth)) == Some(true)
    }

    fn vanishes_within(&self, value: &Value, depth: u8) -> Result<bool> {
        if value.is_zero() {
            return Ok(true);
        }
        if depth == 0 {
            self.stop_at(Limit::ProofDepth);
            return Ok(false);
        }
        let (suspects, _) =
            value.split(|factor| factor.exponent.is_positive() && !self.is_nonzero(&(&factor.atom).into()));
        if suspects.factors.is_empty() || self.sign(&suspects) == Signs::ZERO {
            return Ok(self.by(Method::Signs, !suspects.factors.is_empty()));
        }
        if suspects.atoms().all(|atom| atom.as_sum().is_some_and(|terms| self.takes_both_signs(terms, true))) {
            return Ok(false);
        }
        // At the end of a long chain, names are tried as they are before any is written out.
        let is_deep = suspects.atoms().any(Atom::is_deep);
        if suspects.has_names() && !is_deep {
            return self.vanishes_unfolded(suspects, depth);
        }
        if let Some((test, side)) = self.fork(&suspects) {
            let branch = |side: Signs| {
                self.supposing(&test, side, || match self.in_branch(&suspects, &test)? {
                    Some(value) => self.vanishes_within(&value, depth - 1),
                    None => Ok(true),
                })
            };
            if self.by(Method::Cases, self.share(2, || Ok(branch(side)? && branch(!side)?)) == Some(true)) {
                return Ok(true);
            }
        }
        type Identity<'p> = fn(&Prover<'p>, &[Value], u8) -> Result<bool>;
        let identities: [(Method, Identity); 6] = [
            (Method::Gamma, Prover::by_gammas),
            (Method::Trigonometry, Prover::by_sinusoids),
            (Method::Exponentials, Prover::by_exponents),
            (Method::Inverses, Prover::by_inverses),
            (Method::Integrands, Prover::by_integrands),
            (Method::Powers, Prover::by_powers),
        ];
        for atom in suspects.atoms() {
            let alone = [Value::from(atom)];
            let terms = atom.as_sum().unwrap_or(&alone);
            for (method, identity) in identities {
                if self.by(method, self.share(2, || identity(self, terms, depth - 1)) == Some(true)) {
                    return Ok(true);
                }
            }
        }
        if is_deep { self.vanishes_unfolded(suspects, depth) } else { Ok(false) }
    }

    /// Writes out the newest name first, so that a claim about the end of a long chain needs only that end.
    fn vanishes_unfolded(&self, mut value: Value, depth: u8) -> Result<bool> {
        let names = |value: &Value| {
            let outer = value.atoms_where(|atom| atom.has_names() && !matches!(atom.base(), Base::Name(..)));
            let parts = outer.iter().flat_map(|atom| atom.base().parts()).chain([value.clone()]);
            parts
                .flat_map(|part| part.factors)
                .map(|factor| factor.atom)
                .filter(|atom| matches!(atom.base(), Base::Name(..)))
                .max()
        };
        while let Some(name) = names(&value) {
            value = self.rebuild(&value, &|atom| {
                Ok(match atom.base() {
                    Base::Name(_, inner) if *atom == name => Change::Replace(inner.clone()),
                    Base::Name(..) => Change::Keep,
                    _ if atom.has_names() => Change::Enter,
                    _ => Change::Keep,
                })
            })?;
            if name.is_deep() {
                break;
            }
        }
        self.vanishes_within(&value, depth - 1)
    }

    /// Products of sines and cosines become sums, inside roots and logarithms too.
    fn by_sinusoids(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let value = self.sum(terms.iter().cloned())?;
        if !value.has(|atom| atom.angle().is_some()) {
            return Ok(false);
        }
        let flat = self.flattened(&value)?;
        Ok(flat != value && self.vanishes_within(&flat, depth)?)
    }

    /// Writes one value of the gamma function by another: by recurrence, reflection or duplication.
    fn by_gammas(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let value = self.sum(terms.iter().cloned())?;
        let argument = |atom: Atom| {
            if let Base::Apply(Function::Gamma, x) = atom.base() { Some((x.clone(), atom.clone())) } else { None }
        };
        let gammas: Vec<(Value, Atom)> = value.all_atoms().into_iter().filter_map(argument).take(6).collect();
        for ((a, of_a), (b, of_b)) in
            gammas.iter().flat_map(|a| gammas.iter().map(move |b| (a, b))).filter(|(a, b)| a != b)
        {
            let (gap, total) = (self.sub(b, a)?, self.add(a, b)?);
            let by_other = match (gap.as_number(), total.as_number().and_then(Rational::to_i64)) {
                (Some(steps), _) if steps.is_integer() && steps.is_positive() => {
                    Value::from(of_b).over(&self.rising(a, steps.to_i64().unwrap_or(0))?)?
                }
                (_, Some(1)) => self.pi().over(&(self.sin(&(self.pi() * a))? * Value::from(of_b)))?,
                (Some(half), _) if *half == Rational::HALF => {
                    let double = a.scaled(&2.into());
                    (self.power(&2.into(), &self.sub(&Value::ONE, &double)?)?
                        * self.sqrt(&self.pi())?
                        * self.gamma(&double)?)
                    .over(&of_b.into())?
                }
                _ => continue,
            };
            return self.vanishes_within(&self.substitute(&value, of_a, &by_other)?, depth);
        }
        Ok(false)
    }

    /// Exponentials that are equal, though their arguments came apart differently.
    fn by_exponents(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let groups = self.group(terms, |factor| factor.atom.is_exp())?;
        let mut merged: Vec<(Value, Value)> = Vec::new();
        'groups: for (power, times) in groups.iter().take(24) {
            for (other, total) in &mut merged {
                let ratio = self.exp(&self.ln(&power.over(other)?)?)?;
                if !ratio.atoms().any(Atom::is_exp) {
                    *total = self.add(total, &(ratio * times))?;
                    continue 'groups;
                }
            }
            merged.push((power.clone(), times.clone()));
        }
        if groups.len() > 24 || merged.len() == groups.len() {
            return Ok(false);
        }
        self.vanishes_within(&self.sum(merged.iter().map(|(power, times)| power * times))?, depth)
    }

    /// Sums of logarithms, by their exponential; sums of inverse sines and tangents, by their sine.
    fn by_inverses(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let is_angle = |atom: &Atom| matches!(atom.base(), Base::Apply(Function::Asin | Function::Atan, _));
        let is_log = |atom: &Atom| matches!(atom.base(), Base::Ln(_));
        let pi = self.pi();
        let is_pi = |atom: &Atom| Some(atom) == pi.as_atom();
        if terms.iter().flat_map(Value::atoms).any(is_angle) && self.is_no_turn(terms, depth)? {
            return Ok(true);
        }
        for angles in [false, true] {
            let is_inverse = |atom: &Atom| if angles { is_angle(atom) || is_pi(atom) } else { is_log(atom) };
            let inverse = |factor: &Factor| is_inverse(&factor.atom) && factor.exponent.is_one();
            for (times, part) in self.group(terms, |factor| !inverse(factor))? {
                let parts = self.expand(&part)?;
                let zero = match self.exponentiated(&parts)? {
                    _ if parts.len() < 2 => false,
                    Some(product) => self.vanishes_within(&self.sub(&product, &Value::ONE)?, depth)?,
                    None => {
                        angles
                            && parts.len() < terms.len()
                            && parts.iter().flat_map(Value::atoms).any(is_angle)
                            && self.is_no_turn(&parts, depth)?
                    }
                };
                if zero {
                    return self.vanishes_within(&self.sum(terms.iter().cloned().chain([-(times * part)]))?, depth);
                }
            }
        }
        Ok(false)
    }

    /// An angle with no sine that lies strictly between -pi and pi is zero.
    fn is_no_turn(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let is_angle = |term: &&Value| {
            matches!(term.monic().as_atom().map(Atom::base), Some(Base::Apply(Function::Asin | Function::Atan, _)))
        };
        let unit = terms.iter().filter(is_angle).fold(Rational::ZERO, |unit, term| unit.gcd(&term.coefficient));
        if unit.is_zero() {
            return Ok(false);
        }
        let angle = self.sum(terms.iter().map(|term| term.scaled(&unit.recip())))?;
        let inside = |side: &Value| Ok::<_, Failure>(self.sign(&self.add(&self.pi(), side)?) == Signs::POSITIVE);
        Ok(inside(&angle)? && inside(&-&angle)? && self.vanishes_within(&self.sin(&angle)?, depth)?)
    }

    /// Integrals over one range add up under one sign.
    fn by_integrands(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let Some(Base::Integral { lower, upper, .. }) =
            terms.iter().flat_map(Value::atoms).map(Atom::base).find(|base| matches!(base, Base::Integral { .. }))
        else {
            return Ok(false);
        };
        let variable = self.fresh("w");
        let (mut integrands, mut rest) = (Vec::new(), Vec::new());
        for term in terms {
            let found =
                term.factors.iter().filter(|factor| factor.exponent.is_one() && factor.odd).find_map(|factor| {
                    match factor.atom.base() {
                        Base::Integral { of, over, lower: a, upper: b, .. } if (a, b) == (lower, upper) => {
                            Some((&factor.atom, of.clone(), over))
                        }
                        Base::Integral { of, over, lower: a, upper: b, .. } if (b, a) == (lower, upper) => {
                            Some((&factor.atom, -of, over))
                        }
                        _ => None,
                    }
                });
            match found {
                Some((atom, of, over)) => {
                    integrands.push(term.over(&atom.into())? * self.substitute(&of, over, &(&variable).into())?)
                }
                None => rest.push(term.clone()),
            }
        }
        if integrands.is_empty() {
            return Ok(false);
        }
        let inside = self.between(&variable, lower, upper, Signs::POSITIVE, || {
            self.vanishes_within(&self.sum(integrands)?, depth)
        })??;
        Ok(inside && self.vanishes_within(&self.sum(rest)?, depth)?)
    }

    /// `a + b` is zero where the two have opposite signs and equal magnitudes.
    fn by_powers(&self, terms: &[Value], depth: u8) -> Result<bool> {
        for (a, b, power) in self.opposed_parts(terms, &|_| true)? {
            if !self.has_signs(&(&a * &b), Signs::NOT_POSITIVE) {
                continue;
            }
            return match power {
                Some(power) => self.vanishes_within(&self.sub(&a.powi(power)?, &(-b).powi(power)?)?, depth),
                None => Ok(self.is_nonzero(&(&a * &b)) && self.vanishes_within(&self.ln(&a.over(&b)?)?, depth)?),
            };
        }
        Ok(false)
    }
}
