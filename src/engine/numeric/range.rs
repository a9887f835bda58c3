//! Ranges of a symbol, and the sign of an expression over a box of them.

use std::cmp::Ordering;

use super::arithmetic::Arithmetic;
use super::evaluate::Evaluator;
use super::float::Float;
use super::near::Near;
use super::real::{Precision, Real};
use super::search::middle;
use super::{EvalError, Outcome};
use crate::base::Rational;
use crate::expr::{Expr, NoDefinitions, Symbol};

const SIGN_WORK: usize = 400_000;
/// No range is split once its ends are this long.
const MOST_DIGITS: usize = 60;

/// A closed range; `None` is unbounded.
#[derive(Clone, Debug)]
pub struct Range {
    pub symbol: Symbol,
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
}

impl Range {
    fn only(&self, point: &Rational) -> Range {
        Range { symbol: self.symbol.clone(), lower: Some(point.clone()), upper: Some(point.clone()) }
    }

    fn is_point(&self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }

    pub(super) fn values(&self, precision: &Precision) -> Real {
        let end = |end: &Option<Rational>, far: Float| end.clone().map_or(Real::Within(far.into()), Real::Exact);
        precision.hull(&end(&self.lower, Float::INFINITY.neg()), &end(&self.upper, Float::INFINITY))
    }

    /// A simple point well inside, which reaches any scale in few steps.
    pub(super) fn inside(&self) -> Rational {
        let beyond = |end: &Rational| match end.to_f64() {
            ..0.0 => Rational::ZERO,
            ..1.0 => Rational::ONE,
            _ => end.floor() * Rational::from(4),
        };
        match (&self.lower, &self.upper) {
            (Some(lower), Some(upper)) if lower.is_negative() && upper.is_positive() => Rational::ZERO,
            (Some(lower), Some(upper)) => middle(lower, upper),
            (Some(lower), None) => beyond(lower),
            (None, Some(upper)) => -beyond(&-upper),
            (None, None) => Rational::ZERO,
        }
    }

    /// `None` once the parts would be too fine or too far out to be worth the work.
    pub(super) fn split(&self, at: &Rational, precision: &Precision) -> Option<[Range; 2]> {
        let parts =
            [Range { upper: Some(at.clone()), ..self.clone() }, Range { lower: Some(at.clone()), ..self.clone() }];
        let values = precision.interval(&self.values(precision)).into_owned();
        let resolved = values.width().top() > values.size().top() + 8 - precision.bits as i64;
        (resolved && at.digits() <= MOST_DIGITS).then_some(parts)
    }

    /// What `e` takes on the range without one of its ends, by leading orders about that end, for each end in turn.
    pub(super) fn beside_ends(
        &self,
        evaluator: &Evaluator<Precision>,
        e: &Expr,
    ) -> impl Iterator<Item = (Option<&Rational>, Outcome<Real>)> {
        let ends = [(&self.lower, &self.upper, -1), (&self.upper, &self.lower, 1)];
        ends.into_iter().filter_map(move |(end, other, outwards)| {
            let (near, other) = (Near(evaluator.jets.arithmetic), other.as_ref()?);
            let approach = match end {
                Some(end) => near.add(&near.exact(end.clone()), &near.step(&(other - end))),
                None if (other * Rational::from(outwards)).is_positive() => {
                    near.recip(&near.step(&other.recip())).ok()?
                }
                None => return None,
            };
            let mut inner = near.evaluator(evaluator.definitions, &evaluator.bindings).ok()?;
            Some((end.as_ref(), inner.value_at(e, &self.symbol, vec![approach]).map(|value| near.lower(&value[0]))))
        })
    }

    /// Encloses `e` and its slope by Taylor's theorem, which sees through the cancellation that defeats plain ranges.
    pub(super) fn value_and_slope(&self, evaluator: &mut Evaluator<Precision>, e: &Expr) -> Outcome<[Real; 2]> {
        const ORDER: usize = 4;
        let precision = evaluator.jets.arithmetic;
        let (values, centre) = (self.values(precision), Real::Exact(self.inside()));
        let offset = precision.sub(&values, &centre);
        let wide = evaluator.expand(e, &self.symbol, vec![values], ORDER)?.concat();
        let narrow = evaluator.expand(e, &self.symbol, vec![centre], ORDER - 1)?.concat();
        Ok([0, 1].map(|derivative| {
            let scaled = |x: &Real, k: usize| precision.times(x, if derivative == 1 { k as i64 } else { 1 });
            // Horner's rule, cut back at each step to what the plain range allows.
            (derivative..ORDER).rev().fold(scaled(&wide[ORDER], ORDER), |inner, k| {
                let taylor = precision.add(&scaled(&narrow[k], k), &precision.mul(&inner, &offset));
                let plain = scaled(&wide[k], k);
                precision.interval(&taylor).meet(&precision.interval(&plain)).map_or(taylor, Real::Within)
            })
        }))
    }
}

/// `Greater` or `Less` if `e` is defined and has that strict sign on the whole box.
pub fn sign_on(e: &Expr, ranges: &[Range]) -> Option<Ordering> {
    if ranges.iter().any(|range| range.upper.is_some() && range.lower > range.upper) {
        return None;
    }
    let precision = Precision::new(64, SIGN_WORK);
    let mut evaluator = Evaluator::new(&precision, &NoDefinitions);
    let bind = |ranges: &[Range]| -> Vec<_> {
        ranges.iter().map(|range| (range.symbol.clone(), vec![range.values(&precision)])).collect()
    };
    let (mut sign, mut waiting) = (None, std::collections::VecDeque::from([(ranges.to_vec(), 0)]));
    while let Some((ranges, turn)) = waiting.pop_front() {
        precision.spend(20 * ranges.len());
        let centre: Vec<_> = ranges.iter().map(|range| range.only(&range.inside())).collect();
        let here = evaluator.with(bind(&centre), |inner| inner.number(e)).ok()?.signs().strict()?;
        if *sign.get_or_insert(here) != here {
            return None;
        }
        let parts = evaluator.with(bind(&ranges), |inner| left_to_show(inner, e, here, &ranges, turn))?;
        waiting.extend(parts.into_iter().map(|(k, part)| ([&ranges[..k], &[part], &ranges[k + 1..]].concat(), k + 1)));
    }
    sign
}

/// Smaller boxes, each as a new range for one symbol, such that `e` has `sign` on this box if it has on them.
fn left_to_show(
    evaluator: &mut Evaluator<Precision>,
    e: &Expr,
    sign: Ordering,
    ranges: &[Range],
    turn: usize,
) -> Option<Vec<(usize, Range)>> {
    let shown = |value: &Real| value.signs().strict() == Some(sign);
    let plain = evaluator.number(e);
    if plain.as_ref().is_ok_and(shown) {
        return Some(Vec::new());
    }
    let mut open = (turn..turn + ranges.len()).map(|k| k % ranges.len()).filter(|k| !ranges[*k].is_point());
    for (k, range) in open.clone().map(|k| (k, &ranges[k])) {
        if let Ok([value, slope]) = range.value_and_slope(evaluator, e) {
            if shown(&value) {
                return Some(Vec::new());
            }
            let worst = match slope.signs() {
                signs if signs.each().all(|slope| slope != sign.reverse()) => &range.lower,
                signs if signs.each().all(|slope| slope != sign) => &range.upper,
                _ => &None,
            };
            if let Some(worst) = worst {
                return Some(vec![(k, range.only(worst))]);
            }
        }
        if (plain == Err(EvalError::Unsure) || range.lower.is_none() || range.upper.is_none())
            && let Some((end, _)) = range.beside_ends(evaluator, e).find(|(_, value)| value.as_ref().is_ok_and(shown))
        {
            return Some(end.map(|end| (k, range.only(end))).into_iter().collect());
        }
    }
    let k = open.next()?;
    Some(ranges[k].split(&ranges[k].inside(), evaluator.jets.arithmetic)?.map(|part| (k, part)).into())
}
