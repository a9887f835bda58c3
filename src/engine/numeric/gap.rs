//! The gap between the sides of a comparison at a point: quickly in floats, or rigorously, both within counted work.

use std::cell::RefCell;
use std::cmp::Ordering;

use super::ball::{Ball, Balls};
use super::evaluate::Guide;
use super::quadrature::Endpoint;
use super::sampling::{Care, Sampler};
use super::scoped_memo::ScopedMemo;
use super::{AMPLE_BITS, Arithmetic, Effort, Evaluator, FEWEST_BITS, Point, Result, Undefined, Unsure, fail_if};
use crate::base::Fuel;
use crate::expr::{Comparison, Definitions, Expr, Symbol};

#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The left side less the right.
    pub by: Ball,
    pub sides: [f64; 2],
}

/// The least and the greatest value that each of some variables takes.
pub type Extents = Vec<(Symbol, [f64; 2])>;

/// How to evaluate in floats.
pub struct Gauge<'a> {
    pub definitions: &'a dyn Definitions,
    /// The bounds inside which limits are taken.
    pub domain: &'a [Comparison],
    /// The share by which an integral may be off.
    pub tolerance: f64,
    pub fuel: &'a Fuel,
    /// The functions whose arguments are noted in `visited`, under their parameters.
    pub watched: &'a [Symbol],
    pub visited: RefCell<Extents>,
}

/// Floats at one point. What has been worked out there is remembered.
pub struct Reading<'r, 'e>(&'r mut Evaluator<'e, Balls>);

impl Gauge<'_> {
    pub fn at<T>(&self, point: impl Iterator<Item = (Symbol, Ball)>, read: impl FnOnce(&mut Reading) -> T) -> T {
        let balls = Balls::new(self.fuel.left(), Care::Sparing(self.tolerance));
        let mut evaluator = Evaluator::new(&balls, self.definitions);
        evaluator.guide = Some(self);
        evaluator.bindings.extend(point.map(|(name, value)| (name, vec![value])));
        evaluator.scoped = Some(ScopedMemo::new(evaluator.bindings.len()));
        let result = read(&mut Reading(&mut evaluator));
        self.fuel.spend(self.fuel.left() - balls.reals().fuel.left() + evaluator.bindings.len() / 4).ok();
        result
    }
}

impl Guide<Balls> for Gauge<'_> {
    fn limit(
        &self,
        evaluator: &mut Evaluator<Balls>,
        (of, variable): (&Expr, &Symbol),
        to: Endpoint<Vec<Ball>>,
    ) -> Result<Vec<Ball>> {
        Sampler { evaluator, of, variable }.limit(to, self.domain)
    }

    fn meet(&self, evaluator: &mut Evaluator<Balls>, name: &Symbol) {
        for parameter in name.parameters.iter().filter(|_| self.watched.contains(name)) {
            let Ok(&[Ball { value, .. }, ..]) = evaluator.named(parameter).as_deref() else { continue };
            let mut visited = self.visited.borrow_mut();
            match visited.iter_mut().find(|(own, _)| own == parameter) {
                Some((_, [least, most])) => (*least, *most) = (least.min(value), most.max(value)),
                None => visited.push((parameter.clone(), [value; 2])),
            }
        }
    }
}

impl Reading<'_, '_> {
    /// It is infinite, with no error, for `inf` and for a limit that grows without bound.
    pub fn value(&mut self, e: &Expr) -> Result<Ball> {
        let ball =
            self.0.infinite(e).map_or_else(|| self.0.number(e), |sign| Ok(Ball::exact(sign as f64 * f64::INFINITY)))?;
        fail_if(!ball.error.is_finite() || ball.value.is_nan(), Unsure)?;
        Ok(ball)
    }

    pub fn gap(&mut self, comparison: &Comparison) -> Result<Gap> {
        let [left, right] = comparison.sides().map(|side| self.value(side));
        fail_if(right == Err(Undefined), Undefined)?;
        let (left, right) = (left?, right?);
        let by = match left.value.is_finite() && right.value.is_finite() {
            _ if comparison.left.address() == comparison.right.address() => Ball::exact(0.0),
            true => left.minus(right),
            false => Ball::exact(f64::from(left.value.total_cmp(&right.value) as i8)),
        };
        Ok(Gap { by, sides: [left.value, right.value] })
    }

    /// The Taylor coefficients of the gap in some variables, through a total degree.
    pub fn series(&mut self, comparison: &Comparison, along: &[Symbol], degree: usize) -> Result<Vec<Ball>> {
        let mut varied = Vec::new();
        for (variable, about) in along.iter().zip(Vec::from_iter(along.iter().map(|own| self.0.named(own)))) {
            let opened = about.and_then(|about| self.0.jets.vary(about, degree));
            varied.push((variable.clone(), opened.inspect_err(|_| self.0.jets.shape.clear())?));
        }
        let jet = self.0.with(varied, |inner| inner.difference(&comparison.left, &comparison.right));
        let (count, jet) = (self.0.jets.shape.drain(..).product(), jet?);
        let total =
            |index: usize| (0..along.len() as u32).map(|k| index / (degree + 1).pow(k) % (degree + 1)).sum::<usize>();
        let kept = (0..count).filter(|index| total(*index) <= degree);
        Ok(kept.map(|index| jet.get(index).copied().unwrap_or(Ball::exact(0.0))).collect())
    }
}

/// By enclosures: how the sides compare if that is certain, and the gap between them.
pub fn weigh(
    comparison: &Comparison,
    at: &Point,
    definitions: &dyn Definitions,
    fuel: &Fuel,
) -> Result<(Option<Ordering>, Gap)> {
    let mut effort = Effort { bits: FEWEST_BITS, most_bits: AMPLE_BITS, fuel: Fuel::new(fuel.left()) };
    let mut best = None;
    let outcome = effort.persist(at, definitions, |evaluator| {
        let by = evaluator.difference(&comparison.left, &comparison.right)?.swap_remove(0);
        let sides = comparison.sides().map(|side| evaluator.number(side).map_or(f64::INFINITY, |own| own.to_f64()));
        let order = by.signs().known();
        best = Some((order, Gap { by: Ball::from(&by), sides }));
        // More bits for an integral cost far more than they tell.
        fail_if(order.is_none() && evaluator.jets.arithmetic.integrals.borrow().is_empty(), Unsure)
    });
    fuel.spend(fuel.left() - effort.fuel.left()).ok();
    best.ok_or_else(|| outcome.err().unwrap_or(Unsure))
}
