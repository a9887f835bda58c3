//! Adaptive quadrature with a rigorous remainder on every panel.

use super::range::middle;
use super::{
    Arithmetic, EvalError, Evaluator, Float, Interval, Jet, Jets, Near, Real, Reals, Result, Round, Unsure, fail_if,
};
use crate::base::Rational;
use crate::expr::{Expr, Symbol};

/// Splitting stops at this many panels, or at a point with this many digits.
const MOST_PANELS: usize = 600;
const MOST_DIGITS: usize = 40;
/// Under an integral with more Taylor coefficients open than this, panels use the lower order.
const MOST_OPEN_COEFFICIENTS: usize = 5;
const NESTED_ORDER: usize = 8;

#[derive(Clone, PartialEq)]
pub enum Endpoint<T> {
    At(T),
    /// With its sign.
    Infinite(i64),
}

impl<T> Endpoint<T> {
    pub fn map<U>(&self, change: impl FnOnce(&T) -> U) -> Endpoint<U> {
        match self {
            Endpoint::At(at) => Endpoint::At(change(at)),
            Endpoint::Infinite(sign) => Endpoint::Infinite(*sign),
        }
    }
}

/// An integral from a finite start. Its variable is linear in `s`, which runs from 0 to 1, or on for ever.
pub struct Path<'a, A: Arithmetic> {
    of: &'a Expr,
    over: &'a Symbol,
    start: Jet<A>,
    end: Endpoint<Jet<A>>,
}

impl<'a, A: Arithmetic> Path<'a, A> {
    /// The integral between any two ends, by a rule for paths.
    pub fn sum(
        evaluator: &mut Evaluator<A>,
        of: &'a Expr,
        over: &'a Symbol,
        [lower, upper]: [Endpoint<Jet<A>>; 2],
        rule: impl Fn(&mut Evaluator<A>, &Self) -> Result<Jet<A>>,
    ) -> Result<Jet<A>> {
        let zero = evaluator.jets.exact(0);
        let mut along = |start, end| rule(evaluator, &Path { of, over, start, end });
        let (forwards, backwards) = match (lower, upper) {
            (Endpoint::At(start), end) => return along(start, end),
            (end, Endpoint::At(start)) => (zero, along(start, end)?),
            (lower, upper) => (along(zero.clone(), upper)?, along(zero, lower)?),
        };
        Ok(evaluator.jets.sub(&forwards, &backwards))
    }

    /// The integrand in `s`, at `anchor + offset`. The anchor is exact, so `s = 1 - t` is the upper end less a multiple of `t`.
    fn sample(&self, evaluator: &mut Evaluator<A>, anchor: &Rational, offset: &Jet<A>) -> Result<Jet<A>> {
        let (jets, signed) = (&evaluator.jets, |sign: i64| anchor * Rational::from(sign));
        let (anchored, slope) = match &self.end {
            Endpoint::At(end) => {
                let from_start = jets.times(&self.start, Rational::ONE - anchor);
                (jets.add(&from_start, &jets.times(end, anchor.clone())), jets.sub(end, &self.start))
            }
            Endpoint::Infinite(sign) => (jets.add(&self.start, &jets.exact(signed(*sign))), jets.exact(*sign)),
        };
        let x = jets.add(&anchored, &jets.mul(&slope, offset)?);
        let may_be_empty = !jets.arithmetic.signs(&slope[0]).is_strict();
        let doubt = |error: EvalError| if may_be_empty { error.doubted() } else { error };
        let value = evaluator.value_at(self.of, self.over, x).map_err(doubt);
        evaluator.jets.mul(&value?, &slope)
    }
}

struct Panel {
    from: Rational,
    to: Option<Rational>,
    /// Its integral, if that has been enclosed.
    value: Option<Jet<Reals>>,
    /// How much of the width of `value` would go if the panel were split finely.
    error: Float,
}

/// An error as in `Panel`, and an enclosure of the mean of the integrand over the panel.
type Mean = (Float, Jet<Reals>);
/// Where a panel starts, and where it ends unless it is a tail.
type Ends = (Rational, Option<Rational>);

impl Panel {
    /// From the narrowest of several enclosures of a mean, which is the integral divided by `scale`.
    fn best(jets: &Jets<Reals>, (from, to): Ends, scale: Rational, means: Vec<Result<Mean>>) -> Result<Panel> {
        let means = means.into_iter().filter(|mean| *mean != Err(Unsure)).collect::<Result<Vec<_>>>()?;
        let best = means.into_iter().min_by(|a, b| a.0.cmp(&b.0)).filter(|best| !best.0.is_infinite());
        let Some((error, mean)) = best else { return Ok(Panel { from, to, value: None, error: Float::INFINITY }) };
        let error = error.mul(&Float::from_rational(&scale, Round::Up(32)), Round::Up(32));
        Ok(Panel { from, to, value: Some(jets.times(&mean, scale)), error })
    }
}

/// `of(f) + of(f′)`, where `of` is a width or a size.
fn measure(reals: &Reals, jet: &[Real], of: impl Fn(&Interval) -> Float) -> Float {
    total(jet.iter().take(2).map(|x| of(&reals.interval(x))))
}

fn total(sizes: impl Iterator<Item = Float>) -> Float {
    sizes.fold(Float::ZERO, |sum, size| sum.add(&size, Round::Up(32)))
}

impl Path<'_, Reals> {
    /// How many bits of the integral are sought.
    fn goal(reals: &Reals) -> usize {
        reals.bits.saturating_sub(20).min(20 + reals.bits / 3).min(80)
    }

    /// Splits the worst panel until the goal is met. With a quarter of its fuel left, it gives what it has.
    pub fn enclose(&self, evaluator: &mut Evaluator) -> Result<Jet<Reals>> {
        let reals = evaluator.jets.arithmetic;
        let reserve = reals.fuel.left() / 4;
        let mut panels = vec![self.panel(evaluator, Rational::ZERO, Rational::ONE)?];
        if matches!(self.end, Endpoint::Infinite(_)) {
            panels.push(self.tail(evaluator, Rational::ONE)?);
        }
        while panels.len() < MOST_PANELS && reals.fuel.left() > reserve {
            reals.spend(2 * panels.len());
            let over_all = |of: fn(&Interval) -> Float| {
                total(panels.iter().flat_map(|panel| &panel.value).map(|value| measure(reals, value, of)))
            };
            let allowed = over_all(|x| x.abs().lower).scaled(-(Self::goal(reals) as i64), Round::Down(32));
            // Where the parameters are wide, so is the integral, however finely it is split.
            let allowed = allowed.max(over_all(Interval::width).scaled(-2, Round::Down(32)));
            let error = total(panels.iter().map(|panel| panel.error.clone()));
            let worst = (0..panels.len()).rev().max_by_key(|k| &panels[*k].error).unwrap_or(0);
            let Panel { from, to, .. } = &panels[worst];
            // Simple fractions are where kinks and singular points tend to lie.
            let split = to.as_ref().map_or_else(|| from + from, |to| middle(from, to));
            let finest = from.to_f64() * 0.5f64.powi(Self::goal(reals) as i32 + 12);
            let is_finest = (&split - from).to_f64() < finest || split.digits() > MOST_DIGITS;
            if is_finest || error <= allowed && !error.is_infinite() {
                break;
            }
            let Panel { from, to, .. } = panels.remove(worst);
            panels.push(self.panel(evaluator, from, split.clone())?);
            let rest = if let Some(to) = to { self.panel(evaluator, split, to) } else { self.tail(evaluator, split) };
            panels.push(rest?);
        }
        let add = |sum, panel: Panel| Some(evaluator.jets.add(&sum, &panel.value?));
        panels.into_iter().try_fold(evaluator.jets.exact(0), add).ok_or(Unsure)
    }

    fn panel(&self, evaluator: &mut Evaluator, from: Rational, to: Rational) -> Result<Panel> {
        let reals = evaluator.jets.arithmetic;
        let (centre, width) = ((&from + &to) * Rational::HALF, &to - &from);
        let radius = &width * Rational::HALF;
        let spread = reals.hull(&reals.exact(-&radius), &reals.exact(radius.clone()));
        let mut means = vec![self.smooth_mean(evaluator, [&centre, &radius], &spread)];
        if means[0] == Err(Unsure) {
            for (end, step) in [(&from, width.clone()), (&to, -&width)] {
                means.push(self.singular_mean(evaluator, |near, path| {
                    path.sample(near, end, &vec![near.jets.arithmetic.step(&step)])
                }));
            }
        }
        // The plain range serves at a kink, and is the better bound far out in a tail.
        let plain = self.sample(evaluator, &centre, &vec![spread]);
        means.push(plain.map(|range| (measure(reals, &range, Interval::width), range)));
        Panel::best(&evaluator.jets, (from, Some(to)), width, means)
    }

    /// All beyond `from`, with `s = from/u` for `u` from 0 to 1.
    fn tail(&self, evaluator: &mut Evaluator, from: Rational) -> Result<Panel> {
        let mean = self.singular_mean(evaluator, |near, path| {
            let inverse = near.jets.raise(&vec![near.jets.arithmetic.step(&Rational::ONE)], -1)?;
            let value = path.sample(near, &Rational::ZERO, &near.jets.times(&inverse, from.clone()))?;
            near.jets.mul(&value, &near.jets.raise(&inverse, 2)?)
        });
        Panel::best(&evaluator.jets, (from.clone(), None), from, vec![mean])
    }

    /// The mean of the Taylor polynomial about the centre, with Lagrange's remainder.
    fn smooth_mean(&self, evaluator: &mut Evaluator, [centre, radius]: [&Rational; 2], spread: &Real) -> Result<Mean> {
        let reals = evaluator.jets.arithmetic;
        let nested = evaluator.jets.shape.iter().product::<usize>() > MOST_OPEN_COEFFICIENTS;
        let order = if nested { NESTED_ORDER } else { 2 + Self::goal(reals) / 8 * 2 };
        let mut expand = |offset: Real, order| {
            let offset = evaluator.jets.vary(vec![offset], order)?;
            let jet = self.sample(evaluator, centre, &offset);
            evaluator.jets.close(jet)
        };
        let remainder = expand(spread.clone(), order)?.swap_remove(order);
        // Exact arithmetic pays for a polynomial only.
        let polynomial = remainder.iter().all(|x| reals.is_zero(x));
        let zero = if polynomial { Real::ZERO } else { Real::Within(0.into()) };
        let radius = reals.add(&zero, &reals.exact(radius.clone()));
        let coefficients = expand(zero, order - 2)?.into_iter().step_by(2).chain([remainder]);
        let (mut mean, mut power, mut error) = (evaluator.jets.exact(0), Real::ONE, Float::ZERO);
        for (coefficient, k) in coefficients.zip((1..).step_by(2)) {
            let term = evaluator.jets.scale(&coefficient, &reals.times(&power, Rational::new(1, k)));
            (mean, error) = (evaluator.jets.add(&mean, &term), measure(reals, &term, Interval::width));
            power = reals.mul(&power, &reals.mul(&radius, &radius));
        }
        Ok((error, mean))
    }

    /// The mean by leading orders. Nothing is differentiated under such an integral.
    fn singular_mean(
        &self,
        evaluator: &Evaluator,
        integrand: impl for<'n> Fn(&mut Evaluator<Near<'n>>, &Path<Near<'n>>) -> Result<Jet<Near<'n>>>,
    ) -> Result<Mean> {
        fail_if(!evaluator.jets.shape.is_empty(), Unsure)?;
        let near = Near(evaluator.jets.arithmetic);
        let lift = |at: &Vec<Real>| vec![near.lift(at[0].clone())];
        let path = Path { of: self.of, over: self.over, start: lift(&self.start), end: self.end.map(lift) };
        let mut inner = near.evaluator(evaluator.definitions, &evaluator.bindings)?;
        let mean = near.mean(&integrand(&mut inner, &path)?[0])?;
        Ok((near.0.interval(&mean).width(), vec![mean]))
    }
}
