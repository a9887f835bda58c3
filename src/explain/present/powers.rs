//! Fractional and symbolic powers: those that share an exponent share a bracket.

use super::number::radicand;
use super::product::{Draft, Part, Position};
use super::{Formatter, cost};
use crate::base::Rational;
use crate::engine::kernel::{Atom, Base, Factor, Result, Value};
use crate::expr::unsigned;

impl Formatter<'_> {
    /// `exp(n ln x)` is `x^n`; bases that share an exponent share a bracket.
    pub(super) fn take_symbolic_powers(&self, draft: &mut Draft) -> Result<()> {
        let cx = self.cx;
        let mut exponents: Vec<(Atom, Value)> = Vec::new();
        for factor in draft.rest.factors().to_vec() {
            let Base::Exp(argument) = factor.atom.base() else { continue };
            let logs = argument.factors().iter().filter(|factor| factor.exponent.is_one());
            let Some((log, base)) = logs
                .filter_map(|f| if let Base::Ln(base) = f.atom.base() { Some((&f.atom, base)) } else { None })
                .max_by_key(|(_, base)| !base.is_constant())
            else {
                continue;
            };
            let exponent = argument.over(&log.into())?.scaled(&factor.exponent);
            match exponents.iter_mut().find(|(known, _)| known == base) {
                Some((_, total)) => *total = cx.add(total, &exponent)?,
                None => exponents.push((base.clone(), exponent)),
            }
            draft.rest = draft.rest.over(&factor.into())?;
        }
        let mut brackets: Vec<(Value, Value)> = Vec::new();
        for (base, mut exponent) in exponents {
            let own = draft.rest.exponent_of(&base);
            if !own.is_zero()
                && cost(&self.write(&cx.add(&exponent, &own.clone().into())?)) <= cost(&self.write(&exponent)) + 6
            {
                draft.rest = cx.settle(draft.rest.over(&cx.magnitude_power(&(&base).into(), &own)?)?);
                exponent = cx.add(&exponent, &own.into())?;
            }
            let shared = brackets
                .iter_mut()
                .find_map(|(all, shared)| Some((exponent.over(shared).ok()?.as_number()?.to_i64()?, all)));
            match shared {
                Some((times, all)) => *all = &*all * Value::from(&base).powi(times)?,
                None => brackets.push(((&base).into(), exponent)),
            }
        }
        for (mut base, mut exponent) in brackets {
            if base.factors().len() > 1 && unsigned(self.write(&exponent)).0 {
                (base, exponent) = (base.recip()?, -exponent);
            }
            let parity = cx.parity(&base, &exponent)?;
            let signed = !parity.is_one() && parity.atoms().all(|atom| draft.rest.factor_of(atom).is_some());
            let written = if signed { self.write(&base) } else { self.magnitude(&base) };
            draft.take(
                written.pow(self.write(&exponent)),
                &if signed { parity } else { Value::ONE },
                1,
                Position::Root,
            )?;
        }
        Ok(())
    }

    pub(super) fn take_roots(&self, draft: &mut Draft) -> Result<()> {
        let cx = self.cx;
        let is_prime = |factor: &Factor| matches!(factor.atom.base(), Base::Prime(_));
        let is_root = |factor: &Factor| !factor.exponent.is_integer() && !factor.atom.is_exp() && !is_prime(factor);
        while let Some(index) =
            draft.rest.factors().iter().filter(|f| is_root(f)).map(|f| Rational::from(f.exponent.denominator())).max()
        {
            let fits = |factor: &Factor| is_root(factor) && (&factor.exponent * &index).is_integer();
            let mut roots = draft.rest.split(fits).0;
            // Numbers and integrals keep out of the bracket that the symbols share.
            let kind = |factor: &Factor| match factor.atom.base() {
                Base::Integral { .. } => 1,
                _ if factor.atom.is_constant() && !factor.atom.has_names() && index > 2.into() => 2,
                _ => 0,
            };
            let first =
                roots.factors().iter().find(|factor| Rational::from(factor.exponent.denominator()) == index).map(kind);
            roots = roots.split(|factor| Some(kind(factor)) == first).0;
            if index > 4.into() {
                let first = roots
                    .factors()
                    .iter()
                    .find(|f| Rational::from(f.exponent.denominator()) == index)
                    .map(|f| f.exponent.abs());
                roots = roots.split(|factor| Some(factor.exponent.abs()) == first).0;
            }
            let magnitude = |factor: &Factor| Value::from(Factor { odd: false, ..factor.clone() });
            let mut roots = roots.factors().iter().fold(Value::ONE, |all, factor| all * magnitude(factor));
            let mut unit = roots.factors().iter().fold(Rational::ZERO, |unit, factor| unit.gcd(&factor.exponent));
            let number = cx.abs(&draft.rest.split(|factor| !is_prime(factor)).1);
            if let Some((integer, of_primes)) =
                radicand(number.factors()).filter(|(_, own)| (own / &unit).is_integer() && (&unit * &index).is_one())
            {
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
                [only] if only.atom.as_sum().is_none() && unit.abs() != Rational::HALF => self.place(&only.atom),
                all if all.iter().all(|factor| factor.atom.is_constant() && !factor.atom.has_names()) => Position::Pi,
                _ => Position::Root,
            };
            draft.rest = cx.settle(draft.rest.over(&roots)?);
            draft.pieces.push(Part {
                base: self.root(self.magnitude(&inside), &unit.abs()),
                power: if below { -1 } else { 1 },
                place,
            });
        }
        for factor in draft
            .rest
            .factors()
            .to_vec()
            .into_iter()
            .filter(|factor| factor.is_signed() && !matches!(factor.atom.base(), Base::Parity { .. }))
        {
            let (atom, power) = (Value::from(&factor.atom), factor.exponent.to_i64().unwrap_or(0));
            let times = if power.abs() == 1 || power == 0 { power | 1 } else { power.signum() };
            draft.take(
                self.magnitude(&atom),
                &cx.abs(&atom),
                if power == 0 { -1 } else { times },
                Position::Bracket,
            )?;
        }
        Ok(())
    }
}
