//! Enclosures of the elementary functions and the error function, all from one kind of power series.

use std::cell::RefCell;
use std::cmp::Ordering::{Equal, Greater, Less};

use num_bigint::BigInt;

use super::float::RANGE;
use super::float::Round::{Down, Up};
use super::{Float, Interval};
use SeriesTerms::{Alternating, Positive};

/// Past this many bits before the point, an angle is not reduced.
const LARGEST_ANGLE: i64 = 4096;

/// The signs of the terms of a series.
#[derive(PartialEq)]
enum SeriesTerms {
    Positive,
    Alternating,
}

/// `1 + Σ Π ±x·ratio(k)` for `x ≥ 0`, in fixed point with one chain of terms rounded down and one up.
///
/// Once the terms are negligible, each must be at most 3/4 of the one before, or bound the rest of the sum.
fn series(x: &Interval, terms: SeriesTerms, bits: usize, ratio: impl Fn(u64) -> (u64, u64)) -> Interval {
    let point = bits + 10;
    let (least, most) = (x.lower.fixed(point, Down(0)), x.upper.fixed(point, Up(0)));
    let one = BigInt::ONE << point;
    let (mut low, mut high, mut lower, mut upper) = (one.clone(), one.clone(), one.clone(), one);
    let (negligible, mut k) = (BigInt::from(16), 0);
    while high > negligible {
        k += 1;
        let (above, below) = ratio(k);
        low = ((low * &least * above) >> point) / below;
        high = ((high * &most * above) >> point) / below + 1u8;
        if terms == Alternating && k % 2 == 1 {
            (lower, upper) = (lower - &high, upper - &low);
        } else {
            (lower, upper) = (lower + &low, upper + &high);
        }
    }
    let end = |sum, round| Float::rounded(sum, -(point as i64), round);
    Interval::new(end(lower - 64u8, Down(bits)), end(upper + 64u8, Up(bits)))
}

/// Whether the width is near the rounding error, so that one series encloses the function tightly on all of it.
fn is_short(x: &Interval, bits: usize) -> bool {
    x.width().top() < x.size().top().min(0) - bits as i64 * 3 / 4
}

/// Extends an increasing function from short bounded intervals to all, given its bounds at both infinities.
fn increasing(x: &Interval, bits: usize, range: Interval, short: impl Fn(&Interval) -> Interval) -> Interval {
    let at = |end: &Float| match end {
        _ if end.is_infinite() => range.clone(),
        _ if end.is_vanishing() => short(&0.into()),
        _ => short(&end.clone().into()),
    };
    let value = if is_short(x, bits) { short(x) } else { Interval::new(at(&x.lower).lower, at(&x.upper).upper) };
    value.meet(&range).unwrap_or(value)
}

/// Encloses an odd increasing function with `|f| ≤ bound` from its values at positive numbers, by `f(-x) = -f(x)`.
fn odd(x: &Interval, bits: usize, bound: Float, positive: impl Fn(&Interval) -> Interval) -> Interval {
    let least = if x.lower.sign().is_gt() { Float::TINY } else { bound.neg() };
    let most = if x.upper.sign().is_lt() { Float::TINY.neg() } else { bound };
    increasing(x, bits, Interval::new(least, most), |x| match x.lower.sign() {
        Less => positive(&x.neg()).neg(),
        Equal => 0.into(),
        Greater => positive(x),
    })
}

/// `atanh(z)` for `|z| ≤ 1/3`.
fn atanh(z: &Interval, bits: usize) -> Interval {
    z.mul(&series(&z.pow(2, bits), Positive, bits, |k| (2 * k - 1, 2 * k + 1)), bits)
}

/// Euler's series, for `0 ≤ x ≤ 1` or a little more.
fn small_atan(x: &Interval, bits: usize) -> Interval {
    let scaled = x.div(&x.pow(2, bits).add(&1.into(), bits), bits);
    scaled.mul(&series(&scaled.mul(x, bits), Positive, bits, |k| (2 * k, 2 * k + 1)), bits)
}

/// A constant, kept to the most bits that have been asked for.
#[derive(Default)]
struct Constant(RefCell<Option<(usize, Interval)>>);

impl Constant {
    fn get(&self, bits: usize, compute: impl Fn(usize) -> Interval) -> Interval {
        let mut kept = self.0.borrow_mut();
        kept.take_if(|(known, _)| *known < bits);
        kept.get_or_insert_with(|| (bits + 16, compute(bits + 24))).1.scaled(0, bits)
    }
}

/// The functions, with the constants that they share. Every argument lies within the function's domain.
#[derive(Default)]
pub struct Elementary {
    pi: Constant,
    ln_2: Constant,
}

impl Elementary {
    pub fn pi(&self, bits: usize) -> Interval {
        self.pi.get(bits, |bits| {
            let angle = |n: i64, shift| small_atan(&Interval::from(n).recip(bits), bits).scaled(shift, bits);
            angle(5, 4).sub(&angle(239, 2), bits)
        })
    }

    fn ln_2(&self, bits: usize) -> Interval {
        self.ln_2.get(bits, |bits| atanh(&Interval::from(3).recip(bits), bits).scaled(1, bits))
    }

    pub fn exp(&self, x: &Interval, bits: usize) -> Interval {
        increasing(x, bits, Interval::new(Float::TINY, Float::INFINITY), |x| match x.lower.sign() {
            Equal => 1.into(),
            Less if x.size().top() > 35 => Interval::new(Float::TINY, Float::two_to(-RANGE / 2)),
            Greater if x.size().top() > 35 => Interval::new(Float::two_to(RANGE / 2), Float::INFINITY),
            _ => {
                // The margin keeps the rest positive, whatever the rounding.
                let twos = (x.lower.to_f64() / std::f64::consts::LN_2 - 0.01).floor() as i64;
                let more = bits + x.size().top().max(0) as usize + 2;
                let rest = x.sub(&self.ln_2(more).mul(&twos.into(), more), bits);
                series(&rest, Positive, bits, |k| (1, k)).scaled(twos, bits)
            }
        })
    }

    pub fn ln(&self, x: &Interval, bits: usize) -> Interval {
        increasing(x, bits, Interval::within(Float::INFINITY), |x| {
            if x.lower.sign().is_eq() {
                return Interval::within(Float::INFINITY);
            }
            // Scaled first, since at the end of the range the product would saturate.
            let top = x.lower.top();
            let twos = top + x.lower.scaled(-top, Down(16)).mul(&Float::exact(23, -5), Down(16)).top();
            let near_one = x.scaled(-twos, bits);
            let z = near_one.sub(&1.into(), bits).div(&near_one.add(&1.into(), bits), bits);
            atanh(&z, bits).scaled(1, bits).add(&self.ln_2(bits).mul(&twos.into(), bits), bits)
        })
    }

    /// `sin(x + quarters·π/2)`.
    pub fn sin(&self, x: &Interval, quarters: u8, bits: usize) -> Interval {
        let whole = Interval::within(Float::ONE);
        if x.size().top() > LARGEST_ANGLE || x.width().top() > 3 {
            return whole;
        }
        let more = bits + x.size().top().max(0) as usize + 4;
        let quarter = self.pi(more).scaled(-1, more);
        let phase = |count: &BigInt| (u8::from(count.bit(0)) + 2 * u8::from(count.bit(1)) + quarters) % 4;
        let short = |x: &Interval| {
            let count: BigInt = (x.div(&quarter, more).lower.fixed(1, Down(0)) + 1u8) >> 1;
            let rest = x.sub(&quarter.mul(&Float::exact(count.clone(), 0).into(), more), bits);
            let (square, sine) = (rest.pow(2, bits), u64::from(phase(&count) % 2 == 0));
            let sum = series(&square, Alternating, bits, |k| (1, (2 * k + sine - 1) * (2 * k + sine)));
            let value = if sine == 1 { rest.mul(&sum, bits) } else { sum };
            if phase(&count) < 2 { value } else { value.neg() }
        };
        let at = |end: &Float| short(&if end.is_vanishing() { 0.into() } else { end.clone().into() });
        let mut value = if is_short(x, bits) { short(x) } else { at(&x.lower).hull(&at(&x.upper)) };
        let turned = x.div(&quarter, more);
        let (mut count, last) = (turned.lower.fixed(0, Up(0)), turned.upper.fixed(0, Down(0)));
        while count <= last {
            if phase(&count) % 2 == 1 {
                value = value.hull(&(2 - i64::from(phase(&count))).into());
            }
            count += 1u8;
        }
        value.meet(&whole).unwrap_or(whole)
    }

    pub fn atan(&self, x: &Interval, bits: usize) -> Interval {
        let quarter = self.pi(bits).scaled(-1, bits);
        odd(x, bits, quarter.upper.clone(), |x| match x.lower > Float::ONE {
            true => quarter.sub(&small_atan(&x.recip(bits), bits), bits),
            false => small_atan(x, bits),
        })
    }

    pub fn asin(&self, x: &Interval, bits: usize) -> Interval {
        odd(x, bits, Float::INFINITY, |x| {
            let cosine = Interval::from(1).sub(&x.pow(2, 2 * bits), bits).sqrt(bits);
            small_atan(&x.div(&cosine.add(&1.into(), bits), bits), bits).scaled(1, bits)
        })
    }

    pub fn sinh(&self, x: &Interval, bits: usize) -> Interval {
        odd(x, bits, Float::INFINITY, |x| {
            if x.upper < Float::ONE {
                return x.mul(&series(&x.pow(2, bits), Positive, bits, |k| (1, 2 * k * (2 * k + 1))), bits);
            }
            let growth = self.exp(x, bits);
            growth.sub(&growth.recip(bits), bits).scaled(-1, bits)
        })
    }

    pub fn cosh(&self, x: &Interval, bits: usize) -> Interval {
        self.sinh(x, bits).pow(2, bits).add(&1.into(), bits).sqrt(bits)
    }

    pub fn tanh(&self, x: &Interval, bits: usize) -> Interval {
        let coth_squared = |x: &Interval| self.sinh(x, bits).pow(2, bits).recip(bits).add(&1.into(), bits);
        odd(x, bits, Float::ONE, |x| coth_squared(x).sqrt(bits).recip(bits))
    }

    /// `exp(-x²)/√π`.
    fn bell(&self, x: &Interval, bits: usize) -> Interval {
        self.exp(&x.pow(2, bits + 16).neg(), bits).div(&self.pi(bits).sqrt(bits), bits)
    }

    /// The asymptotic series of `erfc` at a positive `x`, where it reaches this precision.
    fn tail(&self, x: &Interval, bits: usize) -> Option<Interval> {
        let square = x.pow(2, bits);
        (square.lower.to_f64() > (bits + 16) as f64).then(|| {
            let sum = series(&square.recip(bits), Alternating, bits, |k| (2 * k - 1, 2));
            self.bell(x, bits).mul(&sum, bits).div(x, bits)
        })
    }

    pub fn erf(&self, x: &Interval, bits: usize) -> Interval {
        odd(x, bits, Float::ONE, |x| {
            if let Some(tail) = self.tail(x, bits) {
                return Interval::from(1).sub(&tail, bits);
            }
            let sum = series(&x.pow(2, bits + 16), Positive, bits, |k| (2, 2 * k + 1));
            self.bell(x, bits).mul(&sum, bits).mul(x, bits).scaled(1, bits)
        })
    }

    pub fn erfc(&self, x: &Interval, bits: usize) -> Interval {
        let at = |end: &Float| match end.sign() {
            Greater if end.is_infinite() => Interval::new(Float::TINY, Float::ONE),
            Greater if !end.is_vanishing() => self.tail(&end.clone().into(), bits).unwrap_or_else(|| {
                let more = bits + (1.5 * end.to_f64().powi(2)) as usize + 8;
                Interval::from(1).sub(&self.erf(&end.clone().into(), more), bits)
            }),
            _ if end.is_infinite() => Interval::new(Float::ONE, Float::two_to(1)),
            _ if end.is_vanishing() => 1.into(),
            _ => Interval::from(1).sub(&self.erf(&end.clone().into(), bits), bits),
        };
        Interval::new(at(&x.upper).lower, at(&x.lower).upper)
    }
}
