//! Limits in `Ball`s, from samples on the way. Each estimates its own error.

use super::quadrature::Endpoint;
use super::sampling::{Jet, Sampler, error, refined, size, term};
use super::{Ball, Result, Undefined, Unsure, fail_if};
use crate::expr::Comparison;

impl Sampler<'_, '_> {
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
