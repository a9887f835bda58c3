//! The values that an expression may take wherever it is defined, so that a pole or a jump is not taken for a zero.

use std::cmp::Ordering;

use super::{Arithmetic, Float, Interval, Real, Reals, Result, Undefined};
use crate::expr::function::Routine;

/// A number is a union of up to three pieces: `1/x` on [-1, 1] is (-∞, -1] ∪ [1, ∞). It may be undefined in places.
pub struct Unions<'a>(pub &'a Reals);

impl Unions<'_> {
    /// Takes the hull of the negative pieces, of the positive ones, and of those that may be zero.
    fn merge(&self, pieces: impl Iterator<Item = Real>) -> Vec<Real> {
        let mut merged: [Option<Real>; 3] = Default::default();
        for piece in pieces {
            let slot = &mut merged[(piece.signs().known().unwrap_or(Ordering::Equal) as i8 + 1) as usize];
            *slot = Some(slot.as_ref().map_or(piece.clone(), |known| self.0.hull(known, &piece)));
        }
        merged.into_iter().flatten().collect()
    }

    fn defined(&self, pieces: impl Iterator<Item = Result<Real>>) -> Result<Vec<Real>> {
        let pieces = pieces.filter(|piece| *piece != Err(Undefined)).collect::<Result<Vec<_>>>()?;
        if pieces.is_empty() { Err(Undefined) } else { Ok(self.merge(pieces.into_iter())) }
    }
}

/// Cuts the pieces at zero, and leaves out what is larger than `size`.
fn cut(x: &[Real], size: Float) -> Vec<Real> {
    let positive = Interval::new(Float::TINY, size);
    let parts = [positive.neg(), 0.into(), positive];
    let cut = |piece: &Real| match piece {
        Real::Within(piece) => parts.iter().filter_map(|part| part.meet(piece)).map(Real::Within).collect(),
        exact => vec![exact.clone()],
    };
    x.iter().flat_map(cut).collect()
}

impl Arithmetic for Unions<'_> {
    type Number = Vec<Real>;

    fn reals(&self) -> &Reals {
        self.0
    }

    fn lift(&self, real: Real) -> Vec<Real> {
        vec![real]
    }

    fn lower(&self, x: &Vec<Real>) -> Real {
        x[1..].iter().fold(x[0].clone(), |hull, piece| self.0.hull(&hull, piece))
    }

    fn is_zero(&self, x: &Vec<Real>) -> bool {
        x.iter().all(|piece| self.0.is_zero(piece))
    }

    fn add(&self, a: &Vec<Real>, b: &Vec<Real>) -> Vec<Real> {
        self.merge(a.iter().flat_map(|a| b.iter().map(|b| self.0.add(a, b))))
    }

    fn mul(&self, a: &Vec<Real>, b: &Vec<Real>) -> Vec<Real> {
        self.merge(a.iter().flat_map(|a| b.iter().map(|b| self.0.mul(a, b))))
    }

    fn power(&self, base: &Vec<Real>, exponent: &Vec<Real>) -> Result<Vec<Real>> {
        let (bases, exponents) = (cut(base, Float::INFINITY), cut(exponent, Float::INFINITY));
        self.defined(bases.iter().flat_map(|base| exponents.iter().map(|exponent| self.0.power(base, exponent))))
    }

    fn apply(&self, routine: Routine, x: &Vec<Real>) -> Result<Vec<Real>> {
        use Routine::*;
        let largest = match routine {
            Asin => Float::ONE,
            Sqrt | Abs | Exp | Ln | Sin | Cos | Atan | Sinh | Cosh | Tanh | Erf | Erfc | Gamma => Float::INFINITY,
        };
        self.defined(cut(x, largest).iter().map(|piece| self.0.apply(routine, piece)))
    }

    fn either(&self, a: Result<Vec<Real>>, b: Result<Vec<Real>>) -> Result<Vec<Real>> {
        let pieces = |side: Vec<Real>| side.into_iter().map(Ok).collect();
        self.defined([a, b].into_iter().flat_map(|side| side.map_or_else(|error| vec![Err(error)], pieces)))
    }
}
