//! The gamma function and its derivatives, by Stirling's series.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Arithmetic, Float, Jet, Jets, Real, Reals, Result, Undefined, Unsure, fail_if};
use crate::base::Rational;
use crate::expr::function::Routine;

/// The most steps of `Γ(x + 1) = x Γ(x)` that are taken to reach the range of the series.
const MOST_STEPS: f64 = 5000.0;

/// `B₂ₖ / (2k (2k − 1))` for `k` from 1, by way of the tangent numbers.
fn stirling(count: usize) -> impl Iterator<Item = Rational> {
    let mut tangent = vec![BigInt::from(1)];
    for k in 1..count {
        tangent.push(&tangent[k - 1] * k);
    }
    for k in 1..count {
        for j in k..count {
            tangent[j] = &tangent[j - 1] * (j - k) + &tangent[j] * (j - k + 2);
        }
    }
    tangent.into_iter().zip(1usize..).map(|(tangent, k)| {
        let fours = BigInt::from(1) << (2 * k);
        BigRational::new(if k % 2 == 1 { tangent } else { -tangent }, (&fours - 1) * fours * (2 * k - 1)).into()
    })
}

/// The Taylor coefficients about `x`, through `order`.
///
/// The rest of the series lies between zero and its first omitted term, and so does each of its derivatives.
pub fn coefficients<A: Arithmetic>(arithmetic: &A, x: &A::Number, order: usize) -> Result<Jet<A>> {
    let reals = arithmetic.reals();
    let place = arithmetic.lower(x);
    fail_if(matches!(&place, Real::Exact(pole) if pole.is_integer() && !pole.is_positive()), Undefined)?;
    let steps = (reals.bits / 2 + order) as f64 - reals.interval(&place).lower.to_f64();
    fail_if(steps > MOST_STEPS, Unsure)?;
    let mut jets = Jets::new(arithmetic);
    // Exact arithmetic would only slow the long product.
    let inexact = arithmetic.add(x, &arithmetic.lift(Real::Within(0.into())));
    let mut z = jets.vary(vec![inexact], order)?;
    let mut rising = jets.exact(1);
    for _ in 0..steps.ceil() as usize {
        rising = jets.mul(&rising, &z)?;
        z = jets.add(&z, &jets.exact(1));
    }
    let count = reals.bits / 10 + 4;
    reals.spend(20 * count + count * count * count / 50);
    let (mut power, inverse_square) = (jets.raise(&z, -1)?, jets.raise(&z, -2)?);
    let mut logarithm = jets.mul(&jets.sub(&z, &jets.exact(Rational::HALF)), &jets.apply(Routine::Ln, &z)?)?;
    for (k, coefficient) in stirling(count).enumerate() {
        let share = if k + 1 == count { Real::between(Float::ZERO, Float::ONE) } else { Real::ONE };
        let coefficient = arithmetic.lift(reals.times(&share, coefficient));
        logarithm = jets.add(&logarithm, &jets.scale(&power, &coefficient));
        power = jets.mul(&power, &inverse_square)?;
    }
    let front = arithmetic.apply(Routine::Sqrt, &arithmetic.lift(Real::Pi(2.into())))?;
    let shifted = jets.scale(&jets.apply(Routine::Exp, &jets.sub(&logarithm, &z))?, &front);
    jets.mul(&shifted, &jets.raise(&rising, -1)?)
}

/// Over a wide interval the series overestimates, so there the convexity of Γ on the positive axis is used.
pub fn enclose(reals: &Reals, x: &Real) -> Result<Real> {
    let at = |x: &Real| Ok(coefficients(reals, x, 0)?.swap_remove(0));
    let interval = match x {
        Real::Within(interval) if interval.lower.sign().is_gt() && interval.width().top() > -8 => interval,
        _ => return at(x),
    };
    // Γ has its least value, 0.8856, at 1.4616.
    let least = Float::exact(7, -3);
    let end = |end: &Float| match end.is_infinite() || end.is_vanishing() {
        true => Ok(Real::between(Float::two_to(1 << 20), Float::INFINITY)),
        false => at(&Real::Within(end.clone().into())),
    };
    let ends = reals.hull(&end(&interval.lower)?, &end(&interval.upper)?);
    let monotone = interval.lower.to_f64() > 1.47 || interval.upper.to_f64() < 1.46;
    Ok(if monotone { ends } else { reals.hull(&ends, &Real::Within(least.into())) })
}
