//! Showing that a value is zero when its normal form alone does not say so.

use super::{Atom, Base, Certainty, Change, Result, Value, proof::Prover, value::content};
use crate::base::{Limit, Rational, Signs};
use crate::expr::{Function, Method};

/// How many values of the gamma function, and how many exponentials, are compared in pairs.
const MOST_GAMMAS: usize = 6;
const MOST_EXPONENTIALS: usize = 24;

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
        let suspects = value.split(|factor| factor.exponent.is_positive() && !self.is_nonzero(&factor.atom.value())).0;
        if suspects.factors.is_empty() || self.sign(&suspects) == Signs::ZERO {
            return Ok(self.by(Method::Signs, !suspects.factors.is_empty()));
        }
        let is_mixed = |atom: &Atom| atom.as_sum().is_some_and(|terms| self.takes_both_signs(terms, Certainty::Shown));
        if suspects.atoms().all(is_mixed) {
            return Ok(false);
        }
        // At the end of a long chain, names are tried as they are before any is written out.
        let is_deep = suspects.atoms().any(Atom::is_deep);
        if suspects.has_names() && !is_deep {
            return self.vanishes_unfolded(suspects, depth);
        }
        if let Some((test, side)) = self.fork(&suspects) {
            let holds = |value: Value| self.vanishes_within(&value, depth - 1);
            let inside = || self.in_branch(&suspects, &test)?.map_or(Ok(true), holds);
            let both = || Ok(self.supposing(&test, side, inside)? && self.supposing(&test, !side, inside)?);
            if self.by(Method::Cases, self.share(2, both) == Some(true)) {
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
        let newest_name = |value: &Value| {
            let outer = value.atoms_where(|atom| atom.has_names() && !atom.is_name());
            let parts = outer.iter().flat_map(|atom| atom.base().parts()).chain([value.clone()]);
            parts.flat_map(|part| part.factors).map(|factor| factor.atom).filter(Atom::is_name).max()
        };
        while let Some(name) = newest_name(&value) {
            value = self.rebuild(&value, &|atom| match atom.base() {
                Base::Name(_, inner) if *atom == name => Ok(Change::Replace(inner.clone())),
                _ => Ok(if atom.has_names() && !atom.is_name() { Change::Enter } else { Change::Keep }),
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
        let atoms = value.all_atoms();
        let argument = |x| if let Base::Apply(Function::Gamma, of) = Atom::base(x) { Some((of, x)) } else { None };
        let gammas: Vec<(&Value, &Atom)> = atoms.iter().filter_map(argument).take(MOST_GAMMAS).collect();
        let pairs = gammas.iter().flat_map(|a| gammas.iter().map(move |b| (*a, *b)));
        for ((a, of_a), (b, of_b)) in pairs.filter(|(a, b)| a != b) {
            let (gap, total) = (self.sub(b, a)?, self.add(a, b)?);
            let by_other = match (gap.as_number(), total.as_number().and_then(Rational::to_i64)) {
                (Some(steps), _) if steps.is_integer() && steps.is_positive() => {
                    Value::from(of_b).over(&self.rising(a, steps.to_i64().ok_or(Limit::NumberSize)?)?)?
                }
                (_, Some(1)) => self.pi().over(&(self.sin(&(self.pi() * a))? * Value::from(of_b)))?,
                (Some(half), _) if *half == Rational::HALF => {
                    let double = a.scaled(&2.into());
                    let scale = self.power(&2.into(), &self.sub(&Value::ONE, &double)?)? * self.sqrt(&self.pi())?;
                    (scale * self.gamma(&double)?).over(&of_b.into())?
                }
                _ => continue,
            };
            return self.vanishes_within(&self.substitute(&value, of_a, &by_other)?, depth);
        }
        Ok(false)
    }

    /// Merges exponentials that are equal, though their arguments were split into different terms.
    fn by_exponents(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let groups = self.group(terms, |factor| factor.atom.is_exp())?;
        let mut merged: Vec<(Value, Value)> = Vec::new();
        'groups: for (power, times) in groups.iter().take(MOST_EXPONENTIALS) {
            for (other, total) in &mut merged {
                let ratio = self.exp(&self.ln(&power.over(other)?)?)?;
                if !ratio.atoms().any(Atom::is_exp) {
                    *total = self.add(total, &(ratio * times))?;
                    continue 'groups;
                }
            }
            merged.push((power.clone(), times.clone()));
        }
        if groups.len() > MOST_EXPONENTIALS || merged.len() == groups.len() {
            return Ok(false);
        }
        self.vanishes_within(&self.sum(merged.iter().map(|(power, times)| power * times))?, depth)
    }

    /// Sums of logarithms, by their exponential; sums of inverse sines and tangents, by their sine.
    fn by_inverses(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let has_angle = |terms: &[Value]| terms.iter().flat_map(Value::atoms).any(is_angle);
        let pi = self.pi();
        let is_pi = |atom: &Atom| Some(atom) == pi.as_atom();
        let is_log = |atom: &Atom| matches!(atom.base(), Base::Ln(_));
        if has_angle(terms) && self.is_zero_angle(terms, depth)? {
            return Ok(true);
        }
        for angles in [false, true] {
            let is_inverse = |atom: &Atom| if angles { is_angle(atom) || is_pi(atom) } else { is_log(atom) };
            for (times, part) in self.group(terms, |own| !(is_inverse(&own.atom) && own.exponent.is_one()))? {
                let parts = self.expand(&part)?;
                let zero = match self.exponentiated(&parts)? {
                    _ if parts.len() < 2 => false,
                    Some(product) => self.vanishes_within(&self.sub(&product, &Value::ONE)?, depth)?,
                    None if !angles || parts.len() >= terms.len() => false,
                    None => has_angle(&parts) && self.is_zero_angle(&parts, depth)?,
                };
                if zero {
                    return self.vanishes_within(&self.sum(terms.iter().cloned().chain([-(times * part)]))?, depth);
                }
            }
        }
        Ok(false)
    }

    /// An angle strictly between -pi and pi is zero if its sine is.
    fn is_zero_angle(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let unit = content(terms.iter().filter(|term| term.monic().as_atom().is_some_and(is_angle)));
        if unit.is_zero() {
            return Ok(false);
        }
        let angle = self.sum(terms.iter().map(|term| term.scaled(&unit.recip())))?;
        let inside = |side: &Value| self.add(&self.pi(), side).map(|room| self.sign(&room) == Signs::POSITIVE);
        Ok(inside(&angle)? && inside(&-&angle)? && self.vanishes_within(&self.sin(&angle)?, depth)?)
    }

    /// Integrals over one range are joined into one, whose integrand may vanish.
    fn by_integrands(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let first = terms.iter().flat_map(Value::atoms).find(|atom| matches!(atom.base(), Base::Integral { .. }));
        let Some(Base::Integral { lower, upper, .. }) = first.map(Atom::base) else { return Ok(false) };
        let x = self.fresh("w");
        let (mut integrands, mut rest) = (Vec::new(), Vec::new());
        'terms: for term in terms {
            for factor in term.factors.iter().filter(|factor| factor.exponent.is_one() && factor.odd) {
                if let Base::Integral { of, over, lower: a, upper: b, .. } = factor.atom.base()
                    && [(a, b), (b, a)].contains(&(lower, upper))
                {
                    let of = of.clone().negated_if((a, b) != (lower, upper));
                    integrands.push(term.over(&factor.atom.value())? * self.substitute(&of, over, &x.value())?);
                    continue 'terms;
                }
            }
            rest.push(term.clone());
        }
        if integrands.is_empty() {
            return Ok(false);
        }
        let cancel = || self.vanishes_within(&self.sum(integrands)?, depth);
        let cancelled = self.between(&x, lower, upper, Signs::POSITIVE, cancel)??;
        Ok(cancelled && self.vanishes_within(&self.sum(rest)?, depth)?)
    }

    /// `a + b` is zero where the two have opposite signs and equal magnitudes.
    fn by_powers(&self, terms: &[Value], depth: u8) -> Result<bool> {
        let mut ways = self.opposed_parts(terms, &|_| true)?.into_iter();
        match ways.find(|(a, b, _)| self.has_signs(&(a * b), Signs::NOT_POSITIVE)) {
            Some((a, b, Some(power))) => self.vanishes_within(&self.sub(&a.powi(power)?, &(-b).powi(power)?)?, depth),
            Some((a, b, None)) if self.is_nonzero(&(&a * &b)) => self.vanishes_within(&self.ln(&a.over(&b)?)?, depth),
            _ => Ok(false),
        }
    }
}

/// Whether it is an arcsine or an arctangent.
fn is_angle(atom: &Atom) -> bool {
    matches!(atom.base(), Base::Apply(Function::Asin | Function::Atan, _))
}
