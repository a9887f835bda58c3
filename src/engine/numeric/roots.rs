//! Isolating every zero of a function of one symbol, and closing in on one.

use std::cmp::Ordering;

use super::range::{RANGE_BITS, Range, simplest};
use super::union::Unions;
use super::{
    Arithmetic, Effort, Evaluator, Float, Interval, ROUGH_BITS, Real, Reals, Result, Round, Undefined, Unsure,
};
use crate::base::{Arrange, Fuel, Rational};
use crate::expr::{Expr, NoDefinitions, Symbol};

type Bracket = (Rational, Rational);

/// The search gives up after looking at this many parts of the range.
const MOST_PARTS: usize = 3000;
/// Steps of refinement beyond one for each bit, for a bracket that is much wider than its zero is large.
const SPARE_STEPS: usize = 200;

/// An expression as a function of one symbol.
pub struct Univariate<'a, 'b> {
    pub evaluator: &'a mut Evaluator<'b, Reals>,
    pub of: &'a Expr,
    pub unknown: &'a Symbol,
}

/// All zeros strictly inside the range, in rising order, each alone in a bracket over which `e` changes sign.
///
/// The ends of a bracket are equal for an exact rational zero, at which the sign need not change.
pub fn roots(e: &Expr, range: &Range, fuel: &Fuel) -> Result<Vec<Bracket>> {
    if range.upper.is_some() && range.lower >= range.upper {
        return Ok(Vec::new());
    }
    let allowed = 2 * fuel.left();
    let mut effort = Effort { bits: RANGE_BITS, most_bits: ROUGH_BITS, fuel: Fuel::new(allowed) };
    let zeros = |evaluator: &mut Evaluator| Univariate { evaluator, of: e, unknown: &range.symbol }.zeros(range);
    let found = effort.persist(&[], &NoDefinitions, zeros);
    fuel.spend((allowed - effort.fuel.left()) / 2).ok();
    found
}

impl Univariate<'_, '_> {
    fn at(&mut self, x: Real) -> Result<Real> {
        Ok(self.evaluator.value_at(self.of, self.unknown, vec![x])?.swap_remove(0))
    }

    fn sign_at(&mut self, x: &Rational) -> Result<Ordering> {
        self.at(Real::Exact(x.clone()))?.signs().known().ok_or(Unsure)
    }

    fn zeros(&mut self, range: &Range) -> Result<Vec<Bracket>> {
        let reals = self.evaluator.jets.arithmetic;
        let (mut zeros, mut waiting) = (Vec::new(), vec![range.clone()]);
        for _ in 0..MOST_PARTS {
            let Some(part) = waiting.pop() else {
                zeros.arrange();
                return Ok(zeros);
            };
            reals.proceed()?;
            if let Some(zero) = self.settle(&part) {
                zeros.extend(zero);
                continue;
            }
            // The parts are open, so the point between them is looked at here. It moves off a zero that is not exact.
            let mut split = part.inside();
            if self.sign_at(&split) == Err(Unsure) {
                split = part.split(&split, reals).ok_or(Unsure)?[1].inside();
            }
            match self.sign_at(&split) {
                Ok(Ordering::Equal) => zeros.push((split.clone(), split.clone())),
                Ok(_) | Err(Undefined) => {}
                Err(error) => return Err(error),
            }
            waiting.extend(part.split(&split, reals).ok_or(Unsure)?);
        }
        Err(Unsure)
    }

    /// `Some` of the zeros strictly inside the part, where it is shown to have at most one.
    fn settle(&mut self, part: &Range) -> Option<Option<Bracket>> {
        let reals = self.evaluator.jets.arithmetic;
        let clear = |value: &Real| value.signs().is_strict();
        let (unions, values) = (Unions(reals), vec![part.values(reals)]);
        let partial = Evaluator::new(&unions, &NoDefinitions).value_at(self.of, self.unknown, vec![values]);
        if partial == Err(Undefined) || partial.is_ok_and(|pieces| pieces[0].iter().all(clear)) {
            return Some(None);
        }
        let mut singular = true;
        if let (Some(lower), Some(upper)) = (&part.lower, &part.upper)
            && let Ok([value, slope]) = part.value_and_slope(self.evaluator, self.of)
        {
            if clear(&value) {
                return Some(None);
            }
            let signs = [self.sign_at(lower).ok()?, self.sign_at(upper).ok()?];
            singular = signs.contains(&Ordering::Equal);
            if clear(&slope) {
                return Some((!singular && signs[0] != signs[1]).then(|| self.tighten(lower, upper)));
            }
        }
        let excludes = |value: Result<Real>| value == Err(Undefined) || value.as_ref().is_ok_and(clear);
        (singular && part.beside_ends(self.evaluator, self.of).any(|(_, value)| excludes(value))).then_some(None)
    }

    /// The exact zero, or a narrow bracket with simple ends, within a bracket on which the curve is monotone.
    fn tighten(&mut self, lower: &Rational, upper: &Rational) -> Bracket {
        let reals = self.evaluator.jets.arithmetic;
        let mut narrow = || -> Result<Bracket> {
            let zero = self.refine([lower, upper])?;
            let zero = reals.interval(&zero);
            let margin = zero.width().max(zero.size().scaled(-56, Round::Up(8))).to_rational()?;
            let (from, to) = (zero.lower.to_rational()?, zero.upper.to_rational()?);
            let guess = simplest(&from, &to);
            if *lower < guess && guess < *upper && self.sign_at(&guess) == Ok(Ordering::Equal) {
                return Ok((guess.clone(), guess));
            }
            let (near, far) = (&margin * Rational::from(4), margin * Rational::from(16));
            let (from, to) = (simplest(&(&from - &far), &(&from - &near)), simplest(&(&to + near), &(&to + far)));
            Ok((from.max(lower.clone()), to.min(upper.clone())))
        };
        narrow().unwrap_or_else(|_| (lower.clone(), upper.clone()))
    }

    /// Encloses the only zero in a bracket by Newton's method on intervals, with bisection where that gains little.
    pub fn refine(&mut self, [lower, upper]: [&Rational; 2]) -> Result<Real> {
        let reals = self.evaluator.jets.arithmetic;
        if lower == upper {
            return Ok(Real::Exact(lower.clone()));
        }
        let bits = reals.bits;
        let mut zero = Interval::around(lower, bits).hull(&Interval::around(upper, bits));
        for _ in 0..bits + SPARE_STEPS {
            let width = zero.width();
            if width.top() <= zero.size().top() + 4 - bits as i64 {
                break;
            }
            let centre = zero.lower.add(&zero.upper, Round::Down(bits)).scaled(-1, Round::Down(bits));
            let Ok(value) = self.at(Real::Within(centre.clone().into())) else { break };
            if let Ok(jet) = self.evaluator.expand(self.of, self.unknown, vec![Real::Within(zero.clone())], 1)
                && jet[1][0].signs().is_strict()
            {
                let step = reals.interval(&value).div(&reals.interval(&jet[1][0]), bits);
                zero = zero.meet(&Interval::from(centre.clone()).sub(&step, bits)).ok_or(Unsure)?;
            }
            if zero.width().top() < width.top() - 1 {
                continue;
            }
            let (Ok(here), Ok(below)) = (reals.strict_sign(&value), self.sign_at(lower)) else { break };
            let far = Float::INFINITY;
            let (from, to) = if here == below as i64 { (centre, far) } else { (far.neg(), centre) };
            zero = zero.meet(&Interval::new(from, to)).ok_or(Unsure)?;
        }
        Ok(Real::Within(zero))
    }
}
