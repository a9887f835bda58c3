//! Repairs of the number in front: its sign, its size, or its rounding.

use super::{Located, RepairSearch, has_factor, rebuilt, unsigned_factors};
use crate::base::{Decimal, Rational, Relation, Signs};
use crate::engine::judge::Rounded;
use crate::engine::kernel::{Result, Value};
use crate::engine::numeric;
use crate::explain::forms::{has_minus, same_node};
use crate::explain::{cost, exact_decimal};
use crate::expr::{Expr, Kind, negated, quantity, unsigned};
use crate::report::Repair;

/// How many numbers inside a bracket are tried as one that should not be there.
const MOST_STRAYS: usize = 6;
/// The digits of a number that is offered where the author's own give no lead.
const FACTOR_DIGITS: u32 = 3;

impl RepairSearch<'_> {
    fn rounded(&self, value: &Value, digits: u32) -> Option<Expr> {
        let (number, relation) = self.presenter.rounded(value, digits)?;
        (relation != Relation::Equal && !value.as_number().is_some_and(Rational::is_integer)).then_some(number)
    }

    pub(super) fn by_constant(&self) -> Result<Option<Located>> {
        let (cx, ratio, written) = (self.presenter.cx, self.ratio()?, self.written());
        if cx.equal(&ratio, &(-1).into()) {
            let swap = |(node, _): (Expr, i64)| {
                let Kind::Sum(terms) = node.kind() else { return None };
                let [first, second] = terms.as_slice() else { return None };
                let turned = has_minus(second).then(|| negated(second.clone()) - first.clone())?;
                self.offer(Repair::Sign, &node, self.with(&node, &turned))
            };
            let swapped = unsigned_factors(written).into_iter().find_map(swap);
            return Ok(swapped.or_else(|| self.offer(Repair::Sign, written, negated(written.clone()))));
        }
        if !ratio.is_constant() || ratio.is_zero() {
            return Ok(None);
        }
        let mut numbers = unsigned_factors(written);
        numbers.retain(|(node, _)| node.names().is_empty() && *node.kind() != Kind::Pi);
        let mut is = Value::ONE;
        for (node, power) in &numbers {
            is = is * self.value(node)?.powi(*power)?;
        }
        let plain = !numbers.iter().any(|(node, _)| node.any(|part| matches!(part.kind(), Kind::Quantity(..))));
        let should_be = &is * &ratio;
        let (exact, rounded) = (self.formatter.write(&should_be), self.rounded(&should_be, 3));
        let has_sum = ratio.atoms().any(|atom| atom.as_sum().is_some());
        if cost(&exact) > 40 || exact.has_calculus() || ratio.coefficient().digits() > 8 || has_sum {
            return Ok(None);
        }
        let too_large = cx.sign(&cx.sub(&cx.abs(&ratio), &Value::ONE)?) == Signs::NEGATIVE;
        let times = if too_large { ratio.recip()? } else { ratio.clone() };
        let left_out: Vec<_> = numbers.iter().map(|(node, _)| (node.clone(), None)).collect();
        let repaired = if plain {
            rebuilt(written, &left_out, Some(exact.clone()))
        } else {
            self.formatter.write(&ratio) * written.clone()
        };
        // One whole number in its place keeps the author's form.
        let is_neutral = |node: &Expr| node.as_rational().is_none_or(|number| number.is_one());
        let is_lone = |node: &Expr| numbers.iter().all(|(other, _)| same_node(other, node) || is_neutral(other));
        let in_place = numbers.iter().filter(|(node, _)| plain && is_lone(node)).find_map(|(node, power)| {
            let new = node.as_rational()? * ratio.as_number()?.pow(*power).ok()?;
            let change = (node.clone(), (!new.is_one()).then(|| new.clone().into()));
            (new.is_integer() && new.is_positive()).then(|| rebuilt(written, &[change], None))
        });
        let repaired = in_place.unwrap_or(repaired);
        let repair = match times.as_number() {
            Some(whole) if whole.is_integer() && whole.is_positive() || !plain => {
                let should_be = (plain && !numbers.is_empty()).then_some((exact, rounded));
                Repair::Scale { times: self.formatter.write(&times), too_large, should_be }
            }
            _ if numbers.is_empty() || !plain => Repair::MissingFactor(self.formatter.write(&ratio)),
            _ => {
                let is = if let [(only, 1)] = numbers.as_slice() { only.clone() } else { self.formatter.write(&is) };
                Repair::Constant { is, should_be: exact, rounded, stray: None }
            }
        };
        let leading: Vec<Expr> = numbers.iter().map(|(node, _)| node.clone()).collect();
        Ok(self.offer(repair, &if leading.is_empty() { written.clone() } else { Expr::product(leading) }, repaired))
    }

    pub(super) fn is_off_by_a_number(&self) -> bool {
        self.ratio().is_ok_and(|ratio| ratio.is_constant())
    }

    /// For `≈` with nothing rounded on its right: the other sign, or a number in front of a formula.
    pub(super) fn by_rounded_factor(&self) -> Result<Option<Located>> {
        let (ratio, written) = (self.ratio()?, self.written());
        let with_factor = || {
            let factor = self.presenter.rounded(&ratio, FACTOR_DIGITS)?.0;
            let is_useful = !written.names().is_empty() && !ratio.is_zero();
            is_useful.then(|| self.offer(Repair::MissingFactor(factor.clone()), written, factor * written.clone()))?
        };
        Ok(self.offer(Repair::Sign, written, negated(written.clone())).or_else(with_factor))
    }

    /// For `≈`, where only the number is wrong.
    pub(super) fn by_rounding(&self) -> Result<Option<Located>> {
        let (cx, normalizer) = (self.presenter.cx, &self.judge.normalizer);
        let Rounded { number, unit, node: Some(node), ratio, .. } = Rounded::of(self.link) else { return Ok(None) };
        let (value, claimed) = (self.value(&ratio)?, number.value());
        // A lone digit before other factors would read as an exact one.
        let is_alone = same_node(&unsigned(self.link.right.clone()).1, &node);
        let fewest = if self.judge.within.is_some() {
            FACTOR_DIGITS
        } else if is_alone {
            1
        } else {
            2
        };
        let digits = (number.units.magnitude().to_string().len() as u32).max(fewest);
        // Zeros that only fill the places before the point would read as digits that count.
        let to = |digits: u32| {
            let number = self.presenter.rounded(&value, digits)?.0;
            let Kind::Decimal(Decimal { place: zeros @ 1.., power: None, .. }) = number.kind() else {
                return Some(number);
            };
            Some(self.presenter.rounded(&value, digits + zeros.unsigned_abs())?.0)
        };
        let (Some(right), Some(closer)) = (to(digits), to(digits + 1)) else { return Ok(None) };
        if !value.is_constant() {
            return Ok(None);
        }
        let with_unit = |number: &Expr| quantity(number.clone(), unit.as_ref());
        let minus_is_apart = claimed.is_negative() && node.as_rational().is_some_and(|own| own.is_positive());
        let mut repaired = self.with(&node, &with_unit(&if minus_is_apart { -right.clone() } else { right.clone() }));
        let times =
            numeric::estimate(&normalizer.to_expr(&value), &[], normalizer.context).map(|x| x / claimed.to_f64());
        let times = times.filter(|times| times.is_finite()).unwrap_or(f64::NAN);
        let power = times.abs().log10().round();
        let shifted = Rational::from(10).pow(if power.is_finite() { power as i64 } else { 0 })?;
        let has_its_digits =
            |own: Rational| self.presenter.rounded(&value, digits).is_some_and(|to| to.0.as_rational() == Some(own));
        let repair = if right.as_rational() == Some(-&claimed) {
            Repair::Sign
        } else if power != 0.0 && has_its_digits(&claimed * &shifted) {
            Repair::PowerOfTen { value: with_unit(&right), factor: shifted.clone().max(shifted.recip()).into() }
        } else if (times - 1.0).abs() < if self.judge.within.is_some() { 0.1 } else { 0.02 } {
            let off = cx.abs(&cx.sub(&value.scaled(&claimed.recip()), &Value::ONE)?).scaled(&100.into());
            let Some((off, _)) = self.presenter.rounded(&off, 2) else { return Ok(None) };
            let within = tolerance_above(&off).unwrap_or(Decimal { units: 2.into(), place: 0, power: None });
            Repair::Rounding { value: with_unit(&closer), off, within: Kind::Decimal(within).into() }
        } else if !same_node(&self.link.right, &node) && cost(&self.formatter.write(&value)) <= 30 && unit.is_none() {
            let mut others = self.written().nodes();
            others.retain(|other| !same_node(other, &node) && other.as_rational().is_some());
            others.retain(|other| self.written().any(|outer| has_factor(outer, other)));
            let mends = |other: &Expr| self.offer(Repair::Sign, other, self.without(other)).is_some();
            let stray = others.into_iter().take(MOST_STRAYS).find(mends);
            repaired = stray.as_ref().map_or(repaired, |stray| self.without(stray));
            let (should_be, rounded) = (self.formatter.write(&value), self.rounded(&value, digits));
            Repair::Constant { is: node.clone(), should_be, rounded, stray }
        } else {
            Repair::Value(with_unit(&right))
        };
        Ok(self.offer(repair, &node, repaired))
    }
}

/// The first of 1e-12, 2e-12, 5e-12, 1e-11, …, 10 that is larger than `off`.
fn tolerance_above(off: &Expr) -> Option<Decimal> {
    let off = off.as_rational()?;
    let nth = |n: usize| Some(Rational::from([1, 2, 5][n % 3]) * Rational::from(10).pow(n as i64 / 3 - 12).ok()?);
    exact_decimal(&(0..40).filter_map(nth).find(|within| off < *within)?, 1)
}
