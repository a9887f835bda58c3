//! Fractional and symbolic powers: those that share an exponent share a bracket.

use super::number::{radicand, root_index};
use super::product::{Draft, Part, Station};
use super::{Formatter, cost, is_sum};
use crate::base::Rational;
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
use crate::explain::forms::has_minus;

impl Formatter<'_> {
    /// `exp(n ln x)` is `x^n`; bases that share an exponent share a bracket.
    pub(super) fn take_symbolic_powers(&self, draft: &mut Draft) -> Result<()> {
        let cx = self.cx;
        let mut exponents: Vec<(Atom, Value)> = Vec::new();
        for factor in draft.rest.factors().to_vec() {
            let Base::Exp(argument) = factor.atom.base() else { continue };
            let logs = argument.factors().iter().filter_map(|factor| match factor.atom.base() {
                Base::Ln(base) if factor.exponent.is_one() => Some((&factor.atom, base)),
                _ => None,
            });
            let Some((log, base)) = logs.max_by_key(|(_, base)| !base.is_constant()) else { continue };
            let exponent = argument.over(&log.into())?.scaled(&factor.exponent);
            match exponents.iter_mut().find(|(known, _)| known == base) {
                Some((_, total)) => *total = cx.add(total, &exponent)?,
                None => exponents.push((base.clone(), exponent)),
            }
            draft.rest = draft.rest.over(&factor.into())?;
        }
        let mut brackets: Vec<(Value, Value)> = Vec::new();
        let length = |value: &Value| cost(&self.write(value));
        for (base, mut exponent) in exponents {
            let own = draft.rest.exponent_of(&base);
            if !own.is_zero() && length(&cx.add(&exponent, &own.clone().into())?) <= length(&exponent) + 6 {
                draft.rest = cx.settle(draft.rest.over(&cx.magnitude_power(&(&base).into(), &own)?)?);
                exponent = cx.add(&exponent, &own.into())?;
            }
            let multiple = |shared: &Value| exponent.over(shared).ok()?.as_number()?.to_i64();
            match brackets.iter_mut().find_map(|(all, shared)| Some((multiple(shared)?, all))) {
                Some((times, all)) => *all = &*all * Value::from(&base).powi(times)?,
                None => brackets.push(((&base).into(), exponent)),
            }
        }
        for (mut base, mut exponent) in brackets {
            if base.factors().len() > 1 && has_minus(&self.write(&exponent)) {
                (base, exponent) = (base.recip()?, -exponent);
            }
            let parity = cx.parity(&base, &exponent)?;
            let signed = !parity.is_one() && parity.atoms().all(|atom| draft.rest.factor_of(atom).is_some());
            let (written, worth) =
                if signed { (self.write(&base), parity) } else { (self.magnitude(&base), Value::ONE) };
            draft.take(written.pow(self.write(&exponent)), &worth, 1, Station::Root)?;
        }
        Ok(())
    }

    pub(super) fn take_roots(&self, draft: &mut Draft) -> Result<()> {
        let cx = self.cx;
        let is_prime = |factor: &Factor| matches!(factor.atom.base(), Base::Prime(_));
        let is_root = |factor: &Factor| !factor.exponent.is_integer() && !factor.atom.is_exp() && !is_prime(factor);
        let is_number = |factor: &Factor| factor.atom.is_constant() && !factor.atom.has_names();
        let index_of = |factor: &Factor| Rational::from(factor.exponent.denominator());
        while let Some(index) = draft.rest.factors().iter().filter(|factor| is_root(factor)).map(index_of).max() {
            let mut roots = draft.rest.split(|factor| is_root(factor) && (&factor.exponent * &index).is_integer()).0;
            // Numbers and integrals keep out of the bracket that the symbols share.
            let kind = |factor: &Factor| match factor.atom.base() {
                Base::Integral { .. } => 1,
                _ if is_number(factor) && index > 2.into() => 2,
                _ => 0,
            };
            if let Some(first) = roots.factors().iter().find(|factor| index_of(factor) == index) {
                let fits = |factor: &Factor| index <= 4.into() || factor.exponent.abs() == first.exponent.abs();
                roots = roots.split(|factor| kind(factor) == kind(first) && fits(factor)).0;
            }
            let magnitude = |factor: &Factor| Value::from(Factor { odd: false, ..factor.clone() });
            let mut roots = roots.factors().iter().fold(Value::ONE, |all, factor| all * magnitude(factor));
            let mut unit = roots.factors().iter().fold(Rational::ZERO, |unit, factor| unit.gcd(&factor.exponent));
            let number = cx.abs(&draft.rest.split(|factor| !is_prime(factor)).1);
            let of_primes = root_index(number.factors());
            let shares_root = (&of_primes / &unit).is_integer() && (&unit * &index).is_one();
            if shares_root && let Some(integer) = radicand(number.factors()) {
                let whole = cx.magnitude_power(&number, &index)?.coefficient().clone();
                if whole.numerator() * whole.denominator() <= 64.into()
                    || integer > 30.into() && whole.digits() <= if unit == Rational::HALF { 5 } else { 2 }
                {
                    roots = roots * number;
                } else if of_primes == unit {
                    roots = roots * number.monic();
                }
            }
            let upright = cx.magnitude_power(&roots, &unit.recip())?;
            let below = upright.factors().iter().all(|factor| factor.exponent.is_negative())
                && upright.coefficient().recip().is_integer();
            if below {
                unit = -unit;
            }
            let inside = cx.magnitude_power(&roots, &unit.recip())?.without_bars();
            let place = match roots.factors() {
                [only] if !is_sum(only) && unit.abs() != Rational::HALF => self.place(&only.atom),
                all if all.iter().all(is_number) => Station::Pi,
                _ => Station::Root,
            };
            draft.rest = cx.settle(draft.rest.over(&roots)?);
            let root = self.root(self.magnitude(&inside), &unit.abs());
            draft.pieces.push(Part::new(root, if below { -1 } else { 1 }, place));
        }
        // What is left of a sign is written with bars, as in `x/|x|`.
        for factor in draft.rest.clone().factors() {
            if factor.is_signed() && !matches!(factor.atom.base(), Base::Parity { .. }) {
                let (atom, power) = (Value::from(&factor.atom), factor.exponent.to_i64().unwrap_or(0));
                draft.take(self.magnitude(&atom), &cx.abs(&atom), if power > 0 { 1 } else { -1 }, Station::Bracket)?;
            }
        }
        Ok(())
    }
}
