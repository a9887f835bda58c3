//! Integrals in `Ball`s, with as few samples as will do. Each estimates its own error.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::ball::{Ball, Balls};
use super::quadrature::Endpoint;
use super::{Arithmetic, EvalError, Evaluator, Result, Unsure, fail_if};
use crate::expr::{Expr, Symbol};

pub type Jet = Vec<Ball>;

/// An expression as a function of one variable.
pub struct Sampler<'s, 'e> {
    pub evaluator: &'s mut Evaluator<'e, Balls>,
    pub of: &'s Expr,
    pub variable: &'s Symbol,
}

/// How integrals are sampled, with the share by which one may be off.
#[derive(Clone, Copy)]
pub enum Care {
    /// A few samples that agree are believed.
    Sparing(f64),
    /// A narrow pulse is looked for, and a fast swing is followed.
    Thorough(f64),
}

impl Care {
    fn tolerance(self) -> f64 {
        let (Care::Sparing(share) | Care::Thorough(share)) = self;
        share
    }

    /// How often the step of the tanh-sinh rule is halved, at least and at most.
    fn halvings(self) -> (i32, i32) {
        if let Care::Sparing(_) = self { (2, 5) } else { (4, 9) }
    }
}

/// The finest rule of Clenshaw and Curtis has two to this power of steps.
const LEVELS: usize = 5;
/// How far the nodes of the tanh-sinh rule go. They lie off centre, since an integrand often has a hole there.
const FARTHEST: f64 = 4.6;
const OFF_CENTRE: f64 = 0.0137;
const MOST_PANELS: usize = 48;

/// The weights on [0, 1] of each rule of Clenshaw and Curtis, from that with two steps.
static WEIGHTS: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    let rule = |steps: usize| {
        let once_at_end = |index: usize| if index.is_multiple_of(steps) { 1.0 } else { 2.0 };
        let cosines = Vec::from_iter((0..2 * steps).map(|k| (PI * k as f64 / steps as f64).cos()));
        let term = |k: usize, j: usize| once_at_end(j) * cosines[j * k % (2 * steps)] / (1.0 - (j * j) as f64);
        let weight = |k| once_at_end(k) * (0..=steps).step_by(2).map(|j| term(k, j)).sum::<f64>() / (2 * steps) as f64;
        (0..=steps).map(weight).collect()
    };
    (1..=LEVELS).map(|level| rule(1 << level)).collect()
});

fn add_to(sum: &mut Jet, jet: &[Ball], weight: f64) {
    sum.resize(sum.len().max(jet.len()), Ball::exact(0.0));
    sum.iter_mut().zip(jet).for_each(|(sum, x)| *sum = sum.plus(x.times(Ball::rounded(weight, 0.0))));
}

pub fn term(jet: &[Ball], index: usize) -> Ball {
    jet.get(index).copied().unwrap_or(Ball::exact(0.0))
}

pub fn size(jet: &[Ball]) -> f64 {
    jet.iter().map(|x| x.value.abs()).sum()
}

pub fn error(jet: &[Ball]) -> f64 {
    jet.iter().map(|x| x.error).sum()
}

/// The finer of two estimates, with their difference as a further error, and that difference where noise leaves any.
pub fn refined(coarse: &[Ball], mut fine: Jet) -> (Jet, f64) {
    let mut change = 0.0;
    fine.resize(fine.len().max(coarse.len()), Ball::exact(0.0));
    for (index, x) in fine.iter_mut().enumerate() {
        let step = x.minus(term(coarse, index));
        x.error += step.value.abs();
        change += (step.value.abs() - step.error).max(0.0);
    }
    (fine, change)
}

impl Sampler<'_, '_> {
    fn care(&self) -> Care {
        self.evaluator.jets.arithmetic.care
    }

    /// The value at `start + step·direction`.
    pub fn at(&mut self, start: &[Ball], direction: &[Ball], step: f64) -> Result<Jet> {
        let mut x = start.to_vec();
        x.resize(x.len().max(direction.len()), Ball::exact(0.0));
        x.iter_mut().zip(direction).for_each(|(x, by)| *x = x.plus(by.times(Ball::exact(step))));
        self.evaluator.jets.arithmetic.reals().spend(4);
        self.evaluator.value_at(self.of, self.variable, x)
    }

    pub fn integral(&mut self, ends: [Endpoint<Jet>; 2]) -> Result<Jet> {
        let zero = || Endpoint::At(vec![Ball::exact(0.0)]);
        let (mean, span) = match ends {
            [Endpoint::At(start), Endpoint::At(end)] => {
                let span = self.evaluator.jets.sub(&end, &start);
                (self.mean(&start, &end, &span)?, span)
            }
            [Endpoint::At(start), Endpoint::Infinite(sign)] => {
                let span = vec![Ball::exact(sign as f64)];
                (self.tanh_sinh(&start, None, &span)?, span)
            }
            [start, end @ Endpoint::At(_)] => (self.integral([end, start])?, vec![Ball::exact(-1.0)]),
            [start, end] => {
                let (before, after) = (self.integral([start, zero()])?, self.integral([zero(), end])?);
                return Ok(self.evaluator.jets.add(&before, &after));
            }
        };
        self.evaluator.jets.mul(&mean, &span)
    }

    /// By the rule for what is smooth, then by that for singular ends, and then in panels.
    fn mean(&mut self, start: &Jet, end: &Jet, span: &Jet) -> Result<Jet> {
        if let Care::Sparing(_) = self.care()
            && let Ok((mean, true)) = self.clenshaw_curtis(start, span, [0.0, 1.0], LEVELS)
        {
            return Ok(mean);
        }
        match self.tanh_sinh(start, Some(end), span) {
            Err(Unsure) => self.in_panels(start, span).map_err(EvalError::doubted),
            mean => mean,
        }
    }

    /// The integral over a part of [0, 1], and whether it has settled.
    fn clenshaw_curtis(&mut self, start: &Jet, span: &Jet, [from, to]: [f64; 2], levels: usize) -> Result<(Jet, bool)> {
        let mut samples = vec![self.at(start, span, from)?, self.at(start, span, to)?];
        let (mut coarse, mut best, mut last_change) = (Vec::new(), Vec::new(), f64::INFINITY);
        for (level, weights) in WEIGHTS[..levels].iter().enumerate() {
            for k in (1..weights.len()).step_by(2) {
                let share = (1.0 - (PI * k as f64 / (weights.len() - 1) as f64).cos()) / 2.0;
                samples.insert(k, self.at(start, span, from + (to - from) * share)?);
            }
            let (mut sum, mut scale) = (Vec::new(), 0.0);
            for (sample, weight) in samples.iter().zip(weights) {
                add_to(&mut sum, sample, weight * (to - from));
                scale += size(sample) * weight * (to - from);
            }
            let (estimate, change) = refined(&coarse, sum.clone());
            // Few samples may agree by chance, but not to the last digit.
            if level > 0
                && change <= scale * if level < 2 { 0.0 } else { self.care().tolerance() }
                && (scale > 0.0 || level > 2)
            {
                return Ok((estimate, true));
            }
            let is_slow = level > 2 && change > last_change / 30.0;
            (coarse, best, last_change) = (sum, estimate, change);
            if is_slow {
                break;
            }
        }
        Ok((best, false))
    }

    /// Halves the worst panel again and again, which closes in on a kink or a jump.
    fn in_panels(&mut self, start: &Jet, span: &Jet) -> Result<Jet> {
        let tolerance = self.care().tolerance();
        let mut panel = |ends: [f64; 2]| self.clenshaw_curtis(start, span, ends, 3).map(|(part, _)| (ends, part));
        let mut panels = vec![panel([0.0, 1.0])?];
        while panels.len() < MOST_PANELS {
            let worst = (0..panels.len()).max_by(|a, b| error(&panels[*a].1).total_cmp(&error(&panels[*b].1)));
            let ([from, to], _) = panels.swap_remove(worst.unwrap_or(0));
            panels.extend([panel([from, from.midpoint(to)])?, panel([from.midpoint(to), to])?]);
            if panels.iter().map(|(_, part)| error(part) - tolerance * size(part)).sum::<f64>() < 0.0 {
                break;
            }
        }
        let mut sum = Vec::new();
        panels.iter().for_each(|(_, part)| add_to(&mut sum, part, 1.0));
        Ok(sum)
    }

    /// The mean between two ends. With no end, the integral along `span` for ever.
    fn tanh_sinh(&mut self, start: &Jet, end: Option<&Jet>, span: &Jet) -> Result<Jet> {
        let (mut sum, mut coarse, mut scale, mut tails) = (Vec::new(), Vec::new(), 0.0, [f64::INFINITY; 2]);
        let ((fewest, most), tolerance) = (self.care().halvings(), self.care().tolerance());
        for level in 1..=most {
            let step = 0.5f64.powi(level);
            for (tail, side) in tails.iter_mut().zip([-1.0, 1.0]) {
                let (first, stride) = if level == 1 { (i32::from(side > 0.0), 1) } else { (1, 2) };
                let nodes = (first..).step_by(stride).map(|k| f64::from(k) * step).take_while(|u| *u < FARTHEST);
                let mut last = f64::INFINITY;
                for u in nodes.map(|u| u + side * OFF_CENTRE) {
                    let (odds, rate) = ((PI * u.sinh()).exp(), PI * u.cosh());
                    let (sample, weight) = match end {
                        Some(end) => {
                            let near = 1.0 / (1.0 + odds);
                            (self.at(if side > 0.0 { end } else { start }, span, -side * near), near * (1.0 - near))
                        }
                        None => (self.at(start, span, odds.powf(side / 2.0)), odds.powf(side / 2.0) / 2.0),
                    };
                    let sample = match sample {
                        Ok(sample) if error(&sample).is_finite() => sample,
                        // Rounding has reached the end, or the integrand has overflowed on its way to nothing.
                        _ if u > 1.5 || last < f64::EPSILON * scale => break,
                        failed => return Err(failed.err().unwrap_or(Unsure)),
                    };
                    add_to(&mut sum, &sample, rate * weight);
                    last = size(&sample) * rate * weight;
                    scale += last;
                    if u > 1.5 && last < 1e-2 * tolerance * scale * step {
                        break;
                    }
                }
                *tail = tail.min(last);
            }
            let mut fine = Vec::new();
            add_to(&mut fine, &sum, step);
            let (mut estimate, change) = refined(&coarse, fine.clone());
            let left_out = (tails[0] + tails[1]) * step;
            if level >= fewest && change <= tolerance * scale * step + left_out {
                fail_if(left_out > 1e-3 * scale * step, Unsure)?;
                estimate.iter_mut().for_each(|x| x.error += left_out);
                return Ok(estimate);
            }
            coarse = fine;
        }
        Err(Unsure)
    }
}
