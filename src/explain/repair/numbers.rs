//! Repairs of the number in front: its sign, its size, or its rounding.

use super::{Located, RepairSearch, rebuilt, unsigned_factors};
use crate::base::{Decimal, Rational, Relation, Signs};
use crate::engine::judge::Rounded;
use crate::engine::kernel::{Result, Value};
use crate::engine::numeric;
use crate::explain::{cost, exact_decimal};
use crate::expr::{Expr, Kind, negated, quantity, unsigned};
use crate::report::Repair;

impl RepairSearch<'_> {
    fn rounded(&self, value: &Value, digits: u32) -> Option<Expr> {
        let (number, relation) = self.presenter.rounded(value, digits)?;
        (relation != Relation::Equal && !value.as_number().is_some_and(Rational::is_integer)).then_some(number)
    }

    pub(super) fn by_constant(&self) -> Result<Option<Located>> {
        let (cx, ratio, written) = (self.presenter.cx, self.ratio()?, self.written());
        if cx.equal(&ratio, &(-1).into()) {
            let swap = |(node, _): (Expr, i64)| match node.kind() {
                Kind::Sum(terms) if terms.len() == 2 && unsigned(terms[1].clone()).0 => self.offer(
                    Repair::Sign,
                    &node,
                    self.with(&node, &(unsigned(terms[1].clone()).1 - terms[0].clone())),
                ),
                _ => None,
            };
            let flipped = negated(written.clone());
            return Ok(unsigned_factors(written)
                .into_iter()
                .find_map(swap)
                .or_else(|| self.offer(Repair::Sign, written, flipped)));
        }
        if !ratio.is_constant() || ratio.is_zero() {
            return Ok(None);
        }
        let numbers: Vec<(Expr, i64)> = unsigned_factors(written)
            .into_iter()
            .filter(|(node, _)| node.names().is_empty() && *node.kind() != Kind::Pi)
            .collect();
        let mut is = Value::ONE;
        for (node, power) in &numbers {
            is = is * self.value(node)?.powi(*power)?;
        }
        let plain =
            numbers.iter().all(|(node, _)| node.nodes().iter().all(|node| !matches!(node.kind(), Kind::Quantity(..))));
        let should_be = &is * &ratio;
        let (exact, rounded) = (self.formatter.write(&should_be), self.rounded(&should_be, 3));
        if cost(&exact) > 40
            || exact.has_calculus()
            || ratio.coefficient().digits() > 8
            || ratio.factors().iter().any(|factor| factor.atom.as_sum().is_some())
        {
            return Ok(None);
        }
        let too_large = cx.sign(&cx.sub(&cx.abs(&ratio), &Value::ONE)?) == Signs::NEGATIVE;
        let times = if too_large { ratio.recip()? } else { ratio.clone() };
        let repaired = if plain {
            rebuilt(
                written,
                &numbers.iter().map(|(node, _)| (node.clone(), None)).collect::<Vec<_>>(),
                Some(exact.clone()),
            )
        } else {
            self.formatter.write(&ratio) * written.clone()
        };
        // One whole number in its place keeps the author's form.
        let is_lone = |node: &Expr| {
            numbers.iter().all(|(other, _)| {
                other.address() == node.address() || other.as_rational().is_none_or(|other| other.is_one())
            })
        };
        let in_place = numbers.iter().filter(|(node, _)| plain && is_lone(node)).find_map(|(node, power)| {
            let new = Some(node.as_rational()? * ratio.as_number()?.pow(*power).ok()?)
                .filter(|new| new.is_integer() && new.is_positive())?;
            Some(rebuilt(written, &[(node.clone(), (!new.is_one()).then(|| new.into()))], None))
        });
        let repaired = in_place.unwrap_or(repaired);
        let repair = match times.as_number() {
            Some(whole) if whole.is_integer() && whole.is_positive() || !plain => {
                let should_be = (plain && !numbers.is_empty()).then_some((exact, rounded));
                Repair::Scale { times: self.formatter.write(&times), too_large, should_be }
            }
            _ if numbers.is_empty() || !plain => Repair::MissingFactor(self.formatter.write(&ratio)),
            _ => Repair::Constant {
                is: if let [(only, 1)] = numbers.as_slice() { only.clone() } else { self.formatter.write(&is) },
                should_be: exact,
                rounded,
                stray: None,
            },
        };
        let leading: Vec<Expr> = numbers.iter().map(|(node, _)| node.clone()).collect();
        Ok(self.offer(repair, &if leading.is_empty() { written.clone() } else { Expr::product(leading) }, repaired))
    }

    /// For `≈`, where only the number is wrong.
    pub(super) fn by_rounding(&self) -> Result<Option<Located>> {
        let (cx, normalizer) = (self.presenter.cx, &self.judge.normalizer);
        let Rounded { number, unit, node: Some(node), ratio } = Rounded::of(self.link) else { return Ok(None) };
        let (value, claimed) = (self.value(&ratio)?, number.value());
        let digits =
            (number.units.magnitude().to_string().len() as u32).max(if self.judge.within.is_some() { 3 } else { 1 });
        let to = |digits: u32| self.presenter.rounded(&value, digits).map(|(number, _)| number);
        let (Some(right), Some(closer)) = (to(digits).filter(|_| value.is_constant()), to(digits + 1)) else {
            return Ok(None);
        };
        let with_unit = |number: &Expr| quantity(number.clone(), unit.as_ref());
        let signed = if claimed.is_negative() && node.as_rational().is_some_and(|own| own.is_positive()) {
            -right.clone()
        } else {
            right.clone()
        };
        let mut repaired = self.with(&node, &with_unit(&signed));
        let share =
            |of: &Value| Some(numeric::estimate(&normalizer.to_expr(of), &[], normalizer.context)? / claimed.to_f64());
        let times = share(&value).filter(|times| times.is_finite()).unwrap_or(f64::NAN);
        let power = times.abs().log10().round();
        let shifted = Rational::from(10).pow(if power.is_finite() { power as i64 } else { 0 })?;
        let repair = if right.as_rational() == Some(-&claimed) {
            Repair::Sign
        } else if power != 0.0 && right.as_rational() == Some(&claimed * &shifted) {
            Repair::PowerOfTen { value: with_unit(&right), factor: shifted.clone().max(shifted.recip()).into() }
        } else if (times - 1.0).abs() < if self.judge.within.is_some() { 0.1 } else { 0.02 } {
            let off = cx.abs(&cx.sub(&value.scaled(&claimed.recip()), &Value::ONE)?).scaled(&100.into());
            let Some((off, _)) = self.presenter.rounded(&off, 2) else {
                return Ok(None);
            };
            let allowed = (0..40).filter_map(|step| {
                Some(Rational::from([1, 2, 5][step % 3]) * Rational::from(10).pow(step as i64 / 3 - 12).ok()?)
            });
            let within = allowed
                .into_iter()
                .find(|within| off.as_rational().is_some_and(|off| off < *within))
                .and_then(|within| exact_decimal(&within, 1));
            let within: Decimal = within.unwrap_or(Decimal { units: 2.into(), place: 0, power: None });
            Repair::Rounding { value: with_unit(&closer), off, within: Kind::Decimal(within).into() }
        } else if self.link.right.address() != node.address()
            && cost(&self.formatter.write(&value)) <= 30
            && unit.is_none()
        {
            let inner = self
                .written()
                .nodes()
                .into_iter()
                .filter(|other| other.address() != node.address() && other.as_rational().is_some());
            let is_factor = |other: &Expr| {
                self.written().nodes().iter().any(|outer| matches!(outer.kind(), Kind::Product(all) if all.iter().any(|factor| factor.address() == other.address())))
            };
            let stray = inner
                .filter(is_factor)
                .take(6)
                .find(|other| self.offer(Repair::Sign, other, self.without(other)).is_some());
            if let Some(stray) = &stray {
                repaired = self.without(stray);
            }
            Repair::Constant {
                is: node.clone(),
                should_be: self.formatter.write(&value),
                rounded: self.rounded(&value, digits),
                stray,
            }
        } else {
            Repair::Value(with_unit(&right))
        };
        Ok(self.offer(repair, &node, repaired))
    }
}
