//! Ranges of a symbol, and the sign of an expression over a box of them.

use std::cmp::Ordering;

use super::{Arithmetic, Evaluator, Float, Near, Real, Reals, Result, Unsure};
use crate::base::{Rational, Signs};
use crate::expr::{Expr, NoDefinitions, Symbol};

/// The precision of a search over ranges, and the fuel for one sign.
pub(super) const RANGE_BITS: usize = 64;
const SIGN_WORK: usize = 400_000;
/// No range is split once its ends are this long.
const MOST_DIGITS: usize = 60;
/// Nor once it spans fewer than this many bits of the precision.
const FEWEST_BITS_SPANNED: i64 = 8;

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

    pub(super) fn values(&self, reals: &Reals) -> Real {
        let end = |end: &Option<Rational>, far: Float| end.clone().map_or(Real::Within(far.into()), Real::Exact);
        reals.hull(&end(&self.lower, Float::INFINITY.neg()), &end(&self.upper, Float::INFINITY))
    }

    /// A simple point to split at. Splitting [0, ∞) again and again gives 1, 4, 16, …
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
    pub(super) fn split(&self, at: &Rational, reals: &Reals) -> Option<[Range; 2]> {
        let below = Range { upper: Some(at.clone()), ..self.clone() };
        let values = reals.interval(&self.values(reals)).into_owned();
        let resolved = values.width().top() > values.size().top() + FEWEST_BITS_SPANNED - reals.bits as i64;
        (resolved && at.digits() <= MOST_DIGITS).then(|| [below, Range { lower: Some(at.clone()), ..self.clone() }])
    }

    /// For each end, encloses `e` on the rest of the range by its expansion about that end: `sin(x)/x` on (0, 1].
    pub(super) fn beside_ends(
        &self,
        evaluator: &Evaluator,
        e: &Expr,
    ) -> impl Iterator<Item = (Option<&Rational>, Result<Real>)> {
        let ends = [(&self.lower, &self.upper, Ordering::Less), (&self.upper, &self.lower, Ordering::Greater)];
        ends.into_iter().filter_map(move |(end, other, outwards)| {
            let (near, other) = (Near(evaluator.jets.arithmetic), other.as_ref()?);
            let approach = match end {
                Some(end) => near.add(&near.exact(end.clone()), &near.step(&(other - end))),
                None if other.sign() == outwards => near.recip(&near.step(&other.recip())).ok()?,
                None => return None,
            };
            let mut inner = near.evaluator(evaluator.definitions, &evaluator.bindings).ok()?;
            Some((end.as_ref(), inner.value_at(e, &self.symbol, vec![approach]).map(|value| near.lower(&value[0]))))
        })
    }

    /// Encloses `e` and its slope by Taylor's theorem, which sees through the cancellation that defeats plain ranges.
    pub(super) fn value_and_slope(&self, evaluator: &mut Evaluator, e: &Expr) -> Result<[Real; 2]> {
        /// The order of the remainder.
        const ORDER: usize = 4;
        let reals = evaluator.jets.arithmetic;
        let (values, centre) = (self.values(reals), Real::Exact(self.inside()));
        let offset = reals.sub(&values, &centre);
        let wide = evaluator.expand(e, &self.symbol, vec![values], ORDER)?.concat();
        let narrow = evaluator.expand(e, &self.symbol, vec![centre], ORDER - 1)?.concat();
        Ok([0, 1].map(|derivative| {
            let scaled = |x: &Real, k: usize| reals.times(x, if derivative == 1 { k as i64 } else { 1 });
            // Horner's rule, cut back at each step to what the plain range allows.
            (derivative..ORDER).rev().fold(scaled(&wide[ORDER], ORDER), |inner, k| {
                let taylor = reals.add(&scaled(&narrow[k], k), &reals.mul(&inner, &offset));
                let plain = scaled(&wide[k], k);
                reals.interval(&taylor).meet(&reals.interval(&plain)).map_or(taylor, Real::Within)
            })
        }))
    }
}

/// `Greater` or `Less` if `e` is defined and has that strict sign on the whole box.
pub fn sign_on(e: &Expr, ranges: &[Range]) -> Option<Ordering> {
    if ranges.iter().any(|range| range.upper.is_some() && range.lower > range.upper) {
        return None;
    }
    let reals = Reals::new(RANGE_BITS, SIGN_WORK);
    let mut evaluator = Evaluator::new(&reals, &NoDefinitions);
    let binding = |range: &Range| (range.symbol.clone(), vec![range.values(&reals)]);
    let (mut sign, mut waiting) = (None, std::collections::VecDeque::from([(ranges.to_vec(), 0)]));
    while let Some((ranges, turn)) = waiting.pop_front() {
        reals.spend(20 * ranges.len());
        let centre: Vec<_> = ranges.iter().map(|range| range.only(&range.inside())).collect();
        let here = evaluator.with(centre.iter().map(binding), |inner| inner.number(e)).ok()?.signs();
        if !here.is_strict() || *sign.get_or_insert(here) != here {
            return None;
        }
        let parts = evaluator.with(ranges.iter().map(binding), |inner| subgoals(inner, e, here, &ranges, turn))?;
        waiting.extend(parts.into_iter().map(|(k, part)| ([&ranges[..k], &[part], &ranges[k + 1..]].concat(), k + 1)));
    }
    sign?.known()
}

/// Parts of a box, each as the index of one symbol and its new range.
type Boxes = Vec<(usize, Range)>;

/// Smaller boxes, such that `e` has `sign` on this box if it has on them.
fn subgoals(evaluator: &mut Evaluator, e: &Expr, sign: Signs, ranges: &[Range], turn: usize) -> Option<Boxes> {
    let shown = |value: &Real| value.signs() == sign;
    let plain = evaluator.number(e);
    if plain.as_ref().is_ok_and(shown) {
        return Some(Vec::new());
    }
    let mut open = (turn..turn + ranges.len()).map(|k| k % ranges.len()).filter(|k| !ranges[*k].is_point());
    for (k, range) in open.clone().map(|k| (k, &ranges[k])) {
        if let Ok([value, slope]) = range.value_and_slope(evaluator, e) {
            // Where `e` is monotone in this symbol, it is nearest to zero at one end.
            let worst = match slope.signs() {
                _ if shown(&value) => return Some(Vec::new()),
                signs if !signs.meets(-sign) => &range.lower,
                signs if !signs.meets(sign) => &range.upper,
                _ => &None,
            };
            if let Some(worst) = worst {
                return Some(vec![(k, range.only(worst))]);
            }
        }
        if (plain == Err(Unsure) || range.lower.is_none() || range.upper.is_none())
            && let Some((end, _)) = range.beside_ends(evaluator, e).find(|(_, value)| value.as_ref().is_ok_and(shown))
        {
            return Some(end.map(|end| (k, range.only(end))).into_iter().collect());
        }
    }
    let k = open.next()?;
    Some(ranges[k].split(&ranges[k].inside(), evaluator.jets.arithmetic)?.map(|part| (k, part)).into())
}

/// The rational with the least denominator, and then the least size, from `lower` to `upper` inclusive.
pub fn simplest(lower: &Rational, upper: &Rational) -> Rational {
    if upper.is_negative() {
        return -simplest(&-upper, &-lower);
    }
    if !lower.is_positive() {
        return Rational::ZERO;
    }
    // The continued fraction that both ends share, and its last two convergents.
    let ((mut a, mut b), (mut c, mut d)) = (lower.to_big().into_raw(), upper.to_big().into_raw());
    let [mut p, mut q, mut last_p, mut last_q] = [1, 0, 0, 1].map(num_bigint::BigInt::from);
    loop {
        let ceiling = (&a + &b - 1) / &b;
        if &ceiling * &d <= c {
            return num_rational::BigRational::new_raw(&ceiling * p + last_p, ceiling * q + last_q).into();
        }
        let whole = ceiling - 1;
        (last_p, last_q, p, q) = (p.clone(), q.clone(), &whole * p + last_p, &whole * q + last_q);
        (a, b, c, d) = (d.clone(), c - &whole * d, b.clone(), a - whole * b);
    }
}

/// The simplest rational in the middle half of a range.
pub fn middle(lower: &Rational, upper: &Rational) -> Rational {
    let quarter = (upper - lower) / Rational::from(4);
    simplest(&(lower + &quarter), &(upper - quarter))
}
