//! Integrals and limits in `Ball`s, with as few samples as will do. Each estimates its own error.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::ball::{Ball, Balls};
use super::quadrature::Endpoint;
use super::{Arithmetic, Evaluator, Result, Undefined, Unsure, fail_if};
use crate::expr::{Comparison, Expr, Symbol};

type Jet = Vec<Ball>;

/// An expression as a function of one variable.
pub struct Sampler<'s, 'e> {
    pub evaluator: &'s mut Evaluator<'e, Balls>,
    pub of: &'s Expr,
    pub variable: &'s Symbol,
    /// The share by which an integral may be off.
    pub tolerance: f64,
}

/// The finest rule of Clenshaw and Curtis has two to this power of steps.
const LEVELS: usize = 5;
/// How often the step of the tanh-sinh rule is halved, and how far its nodes go.
const HALVINGS: i32 = 5;
const FARTHEST: f64 = 4.6;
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

fn term(jet: &[Ball], index: usize) -> Ball {
    jet.get(index).copied().unwrap_or(Ball::exact(0.0))
}

fn size(jet: &[Ball]) -> f64 {
    jet.iter().map(|x| x.value.abs()).sum()
}

fn error(jet: &[Ball]) -> f64 {
    jet.iter().map(|x| x.error).sum()
}

/// The finer of two estimates, with their difference as a further error, and that difference where noise leaves any.
fn refined(coarse: &[Ball], mut fine: Jet) -> (Jet, f64) {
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
    /// The value at `start + step·direction`.
    fn at(&mut self, start: &[Ball], direction: &[Ball], step: f64) -> Result<Jet> {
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
        if let Ok((mean, true)) = self.clenshaw_curtis(start, span, [0.0, 1.0], LEVELS) {
            return Ok(mean);
        }
        match self.tanh_sinh(start, Some(end), span) {
            Err(Unsure) => self.in_panels(start, span),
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
            if level > 0 && change <= scale * if level < 2 { 0.0 } else { self.tolerance } && (scale > 0.0 || level > 2)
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
        let mut panel = |ends: [f64; 2]| self.clenshaw_curtis(start, span, ends, 3).map(|(part, _)| (ends, part));
        let mut panels = vec![panel([0.0, 1.0])?];
        while panels.len() < MOST_PANELS {
            let worst = (0..panels.len()).max_by(|a, b| error(&panels[*a].1).total_cmp(&error(&panels[*b].1)));
            let ([from, to], _) = panels.swap_remove(worst.unwrap_or(0));
            panels.extend([panel([from, from.midpoint(to)])?, panel([from.midpoint(to), to])?]);
        }
        let mut sum = Vec::new();
        panels.iter().for_each(|(_, part)| add_to(&mut sum, part, 1.0));
        Ok(sum)
    }

    /// The mean between two ends. With no end, the integral along `span` for ever.
    fn tanh_sinh(&mut self, start: &Jet, end: Option<&Jet>, span: &Jet) -> Result<Jet> {
        let (mut sum, mut coarse, mut scale, mut tails) = (Vec::new(), Vec::new(), 0.0, [f64::INFINITY; 2]);
        for level in 1..=HALVINGS {
            let step = 0.5f64.powi(level);
            for (tail, side) in tails.iter_mut().zip([-1.0, 1.0]) {
                let (first, stride) = if level == 1 { (i32::from(side > 0.0), 1) } else { (1, 2) };
                let nodes = (first..).step_by(stride).map(|k| f64::from(k) * step).take_while(|u| *u < FARTHEST);
                let mut last = f64::INFINITY;
                for u in nodes {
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
                        _ if u > 1.5 => break,
                        Err(Undefined) if u == 0.0 => return Err(Undefined),
                        _ => return Err(Unsure),
                    };
                    add_to(&mut sum, &sample, rate * weight);
                    last = size(&sample) * rate * weight;
                    scale += last;
                    if u > 1.5 && last < 1e-2 * self.tolerance * scale * step {
                        break;
                    }
                }
                *tail = tail.min(last);
            }
            let mut fine = Vec::new();
            add_to(&mut fine, &sum, step);
            let (mut estimate, change) = refined(&coarse, fine.clone());
            let left_out = (tails[0] + tails[1]) * step;
            if level > 1 && change <= self.tolerance * scale * step + left_out {
                fail_if(left_out > 1e-3 * scale * step, Unsure)?;
                estimate.iter_mut().for_each(|x| x.error += left_out);
                return Ok(estimate);
            }
            coarse = fine;
        }
        Err(Unsure)
    }

    /// The limit from each side that the domain allows and on which the expression is defined.
    pub fn limit(&mut self, to: Endpoint<Jet>, domain: &[Comparison]) -> Result<Jet> {
        let to = match to {
            Endpoint::Infinite(sign) => return self.approach(&[Ball::exact(0.0)], sign as f64, -1),
            Endpoint::At(to) => to,
        };
        let mut sides = [1.0, -1.0].map(|side| (self.broken(domain, to[0].value + side * 1e-9), side)).to_vec();
        let fewest = sides[0].0.min(sides[1].0);
        sides.retain(|(broken, _)| *broken == fewest);
        let mut limits =
            sides.into_iter().map(|(_, side)| self.approach(&to, side, 1)).filter(|own| *own != Err(Undefined));
        let first = limits.next().ok_or(Unsure)??;
        let Some(second) = limits.next().transpose()? else { return Ok(first) };
        Ok((0..first.len().max(second.len())).map(|index| term(&first, index).hull(term(&second, index))).collect())
    }

    /// How many of the bounds on the variable a value of it breaks.
    fn broken(&mut self, domain: &[Comparison], value: f64) -> usize {
        let own = domain.iter().filter(|bound| bound.sides().contains(&&self.variable.into()));
        self.evaluator.with([(self.variable.clone(), vec![Ball::exact(value)])], |inner| {
            let mut order =
                |bound: &Comparison| inner.difference(&bound.left, &bound.right).ok()?[0].value.partial_cmp(&0.0);
            own.filter(|bound| order(bound).is_some_and(|order| !bound.relation.admits(order))).count()
        })
    }

    /// The limit at `to + side·h^power` as `h` vanishes: from very near, or else by extrapolation.
    fn approach(&mut self, to: &[Ball], side: f64, power: i32) -> Result<Jet> {
        let mut sample = |bits: i32| self.at(to, &[Ball::exact(side)], 0.5f64.powi(bits * power));
        fail_if(sample(7) == Err(Undefined), Undefined)?;
        let closest = if to[0].value == 0.0 { [[100, 201], [20, 27], [7, 9]] } else { [[36, 44], [20, 27], [7, 9]] };
        for [near, nearer] in closest {
            let (Ok(near), Ok(nearer)) = (sample(near), sample(nearer)) else { continue };
            let (limit, _) = refined(&near, nearer.clone());
            if error(&limit) <= 1e-7 * size(&limit) || error(&limit) <= 1e-7 && size(&nearer) < size(&near) / 2.0 {
                return Ok(limit);
            }
            if let ([near], [nearer]) = (&near[..], &nearer[..])
                && nearer.error < 1e-2 * nearer.value.abs()
                && nearer.value / near.value > 1.9
                && nearer.value.abs() > 1e2
            {
                return Ok(vec![Ball::exact(f64::INFINITY.copysign(nearer.value))]);
            }
        }
        let samples = (1..14).map(&mut sample).skip_while(Result::is_err).map_while(Result::ok).collect::<Vec<_>>();
        let column = |index: usize| samples.iter().map(|jet| term(jet, index)).collect();
        (0..samples.iter().map(Vec::len).max().ok_or(Unsure)?)
            .map(|index| extrapolated(column(index)).ok_or(Unsure))
            .collect()
    }
}

/// The limit of a sequence whose steps shrink, by Aitken's process, repeated.
fn extrapolated(mut terms: Vec<Ball>) -> Option<Ball> {
    let steps = Vec::from_iter(terms.windows(2).map(|pair| pair[1].minus(pair[0])));
    let [.., before, last] = steps[..] else { return None };
    if last.value.abs() - last.error > 0.95 * (before.value.abs() + before.error) {
        return None;
    }
    let mut candidates = Vec::new();
    while terms.len() > 2 {
        candidates.extend(terms.windows(3).map(|three| three[2].hull(three[1]).hull(three[0])));
        let next = |three: &[Ball]| {
            let (before, last) = (three[1].minus(three[0]), three[2].minus(three[1]));
            let bend = last.minus(before);
            let inverse = Ball::rounded(bend.value.recip(), 2.0 * bend.error / (bend.value * bend.value));
            if bend.value.abs() <= 2.0 * bend.error {
                three[2]
            } else {
                three[2].minus(last.times(last).times(inverse))
            }
        };
        terms = terms.windows(3).map(next).collect();
    }
    candidates.into_iter().filter(|own| own.error.is_finite()).min_by(|a, b| a.error.total_cmp(&b.error))
}
