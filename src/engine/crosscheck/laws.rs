//! Examples that meet equations: at one point, with their derivatives there, or over a whole stretch.

use std::f64::consts::PI;
use std::ops::Range;

use super::descent::{Descent, Fit};
use super::draw::Style;
use super::family::{FINE, Family, Outright, ROUGH, seem};
use super::stand_in::{Shape, derivative_order};
use super::truth::Seems;
use super::{Opinion, Plan, Random};
use crate::base::Relation;
use crate::engine::numeric::{Ball, Extents, Gauge};
use crate::expr::{Comparison, Symbol};

/// Where the laws are made to hold.
pub enum Enforcement {
    Point,
    /// At the point, with their derivatives through this order.
    Order(usize),
    /// At so many nodes along each variable, for a law along one and along several.
    Stretch(Extents, [usize; 2]),
}

/// What a failure of the claim would mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Stakes {
    /// Only that the laws have to be met more fully.
    Provisional,
    Final,
}

/// What a few examples made of the claim.
pub struct Trial {
    pub opinion: Opinion,
    /// One that meets the equations, if any was found.
    pub example: Option<Vec<f64>>,
}

const MOST_STARTS: usize = 16;
/// A claim is contradicted once it has failed grossly at this many examples.
const FAILURES: usize = 2;
/// A failure is gross if it survives a change of every number by this share.
const GROSS: f64 = 1e-4;
const HIGHEST_ORDER: usize = 12;
/// The degrees of the stand-ins over a stretch, at a first and a second try.
const DEGREES: [[usize; 2]; 2] = [[11, 3], [14, 5]];
/// A stretch that is no more than a point is widened by this much each way. A wider one than the second is endless.
const NEIGHBOURHOOD: f64 = 0.125;
const WIDEST: f64 = 1e6;
/// A part of any other size could hide in the rounding of the others, or hide them.
const TAME: Range<f64> = 1e-6..1e5;

/// Every choice of one node from each list.
fn grid(axes: impl Iterator<Item = (Symbol, Vec<Ball>)>) -> Vec<Vec<(Symbol, Ball)>> {
    axes.fold(vec![Vec::new()], |points, (name, nodes)| {
        let extend =
            |point: &Vec<_>| Vec::from_iter(nodes.iter().map(|node| [&point[..], &[(name.clone(), *node)]].concat()));
        points.iter().flat_map(extend).collect()
    })
}

fn extent<'e>(extents: &'e Extents, name: &Symbol) -> Option<&'e [f64; 2]> {
    extents.iter().find(|(own, _)| own == name).map(|(_, ends)| ends)
}

impl Family<'_> {
    /// Nothing if the laws could not be met. `near` meets them at its point.
    pub fn try_as_laws(&self, near: &[f64], plan: Plan) -> Option<Opinion> {
        let touched = self.touched(near);
        let opinion = self.try_over(touched.clone(), near, plan);
        // A law holds on an axis too, and only some of its solutions are smooth there.
        let reaches_zero = |name: &Symbol| {
            let bound = Comparison::new(name.into(), Relation::GreaterOrEqual, 0.into());
            self.check.context.assumptions_on(name).any(|own| own.comparison == bound)
        };
        let mut wider = touched.clone();
        wider.iter_mut().filter(|(name, _)| reaches_zero(name)).for_each(|(_, [from, _])| *from = 0.0);
        match opinion {
            Some(Opinion::Contradicted(_)) if wider != touched => self.try_over(wider, near, plan),
            opinion => opinion,
        }
    }

    fn try_over(&self, touched: Extents, near: &[f64], plan: Plan) -> Option<Opinion> {
        let check = self.check;
        let order = |comparison: &Comparison| derivative_order(self, comparison.sides());
        let attempt = |degrees: [usize; 2], stretches: &Extents, enforcement: Enforcement, stakes: Stakes| {
            let family = Family::new(
                check,
                Some(Shape { degrees, stretches: stretches.clone(), decays: false }),
                Outright::Define,
            );
            let symbols = self.free.iter().zip(near).filter(|(free, _)| free.is_symbol());
            let start = Vec::from_iter(symbols.map(|(free, value)| (free.name.clone(), *value)));
            let trial = family.try_fitted((&enforcement, stakes), &start, plan);
            trial.example.map(|_| trial.opinion)
        };
        let persists = |first: Opinion, again: &dyn Fn() -> Option<Opinion>| match (first, again) {
            (Opinion::Confirmed, _) => Opinion::Confirmed,
            (Opinion::Contradicted(_), again) => again().unwrap_or(Opinion::Unsure),
            (_, again) => again().filter(|own| *own == Opinion::Confirmed).unwrap_or(Opinion::Unsure),
        };
        if touched.iter().any(|(_, [from, to])| to - from > 1e-9 * to.abs().max(1.0)) {
            let stretches = self.stretches(near, touched)?;
            let over = |degrees: [usize; 2]| {
                attempt(
                    degrees,
                    &stretches,
                    Enforcement::Stretch(stretches.clone(), [degrees[0] + 3, degrees[1] + 2]),
                    Stakes::Final,
                )
            };
            return match over(DEGREES[0]) {
                Some(first) => Some(persists(first, &|| over(DEGREES[1]))),
                None => over(DEGREES[1]).filter(|own| *own == Opinion::Confirmed),
            };
        }
        let centred = Vec::from_iter(touched.into_iter().map(|(name, [at, _])| (name, [at - 1.0, at + 1.0])));
        let orders = Vec::from_iter(self.equations.iter().map(|(own, _)| order(own)));
        let (claimed, highest) = (check.claim.iter().map(order).max()?, orders.iter().copied().max()?);
        // Eliminating a function may take as many derivatives as all the premises have together.
        let ample = claimed.saturating_add(orders.iter().sum()).saturating_add(1);
        let through = |order: usize| {
            let stakes = if order < ample { Stakes::Provisional } else { Stakes::Final };
            attempt(
                [(order + highest).max(claimed) + 1, (order + highest).max(claimed)],
                &centred,
                Enforcement::Order(order),
                stakes,
            )
        };
        let mut opinion = Opinion::Unsure;
        for order in 1..=ample.min(HIGHEST_ORDER) {
            opinion = through(order)?;
            if opinion == Opinion::Confirmed {
                return Some(opinion);
            }
        }
        Some(if ample > HIGHEST_ORDER { Opinion::Unsure } else { persists(opinion, &|| through(ample + 2)) })
    }

    /// `start` has values to begin with for some symbols.
    pub fn try_fitted(
        &self,
        (enforcement, stakes): (&Enforcement, Stakes),
        start: &[(Symbol, f64)],
        plan: Plan,
    ) -> Trial {
        let (claim, mut random) = (self.check.claim, Random(plan.seed));
        let is_stretch = matches!(enforcement, Enforcement::Stretch(..));
        // Symbols decide where a stretch lies, so they move only if they must.
        let (tolerance, mobility, blur) = if is_stretch { (1e-9, 1e-2, 1e-7) } else { (1e-12, 1.0, 1e-10) };
        let residuals = &|example: &[f64]| self.residuals(enforcement, &self.gauge(FINE), example);
        let (mut trial, mut found, mut failures) = (Trial { opinion: Opinion::Unsure, example: None }, 0, 0);
        for draw in 0..if start.is_empty() { MOST_STARTS } else { MOST_STARTS / 4 } {
            let is_confirmed = trial.opinion == Opinion::Confirmed && failures == 0;
            if is_confirmed && (found >= plan.examples || !self.check.has_spare_work(plan)) || found > 2 * plan.examples
            {
                break;
            }
            let style = if draw % 3 == 0 { Style::Positive } else { Style::Signed };
            let Some(mut example) = self.draw(style, &mut random) else { continue };
            for (free, value) in self.free.iter().zip(&mut example) {
                *value = start.iter().find(|(name, _)| *name == free.name).map_or(*value, |(_, own)| *own);
            }
            let is_hasty = draw == 0 && matches!(enforcement, Enforcement::Point);
            let descent = Descent {
                family: self,
                residuals,
                tolerance: if is_hasty { 1e-8 } else { tolerance },
                mobility,
                learns: !is_stretch,
                is_hasty,
            };
            let Some(Fit { example, is_sharp }) = descent.from(example) else { continue };
            let blur = if is_sharp { blur } else { 1e-7 };
            if self.seems(&self.bounds, &example, blur, FINE) != Seems::True {
                continue;
            }
            found += 1;
            match self.seems(claim, &example, blur, FINE) {
                Seems::True if failures == 0 => trial.opinion = Opinion::Confirmed,
                Seems::False if stakes == Stakes::Provisional => {
                    return Trial { opinion: Opinion::Unsure, example: Some(example) };
                }
                Seems::False if is_sharp && self.fails_grossly(enforcement, &example) => {
                    (trial.opinion, failures) = (Opinion::Unsure, failures + 1);
                    if failures >= FAILURES {
                        let weighed = Vec::from_iter(claim.iter().map(|own| self.weigh(own, &self.point(&example))));
                        return Trial { opinion: self.contradiction(&weighed, &example), example: Some(example) };
                    }
                }
                _ => {}
            }
            trial.example = Some(example);
        }
        trial
    }

    fn residuals(&self, enforcement: &Enforcement, gauge: &Gauge, example: &[f64]) -> Option<Vec<Ball>> {
        let mut residuals = gauge.at(self.blurred(example, 0.0), |reading| {
            let each = self.equations.iter().map(|(equation, along)| match enforcement {
                Enforcement::Order(order) => reading.series(equation, along, *order).ok(),
                _ => Some(vec![reading.gap(equation).ok()?.by]),
            });
            each.collect::<Option<Vec<_>>>().map(|all| all.concat())
        })?;
        if let Enforcement::Stretch(stretches, counts) = enforcement {
            for (equation, along) in self.equations.iter().filter(|(_, along)| !along.is_empty()) {
                let count = Some(counts[usize::from(along.len() > 1)]).filter(|_| along.len() <= 3)?;
                let node = |[from, to]: [f64; 2], k: usize| {
                    Ball::exact(from.midpoint(to) + (to - from) / 2.0 * (PI * (k as f64 + 0.5) / count as f64).cos())
                };
                let axes = stretches.iter().filter(|(name, _)| along.contains(name));
                for point in grid(axes.map(|(name, ends)| (name.clone(), (0..count).map(|k| node(*ends, k)).collect())))
                {
                    residuals.push(
                        gauge.at(self.blurred(example, 0.0).chain(point), |reading| reading.gap(equation)).ok()?.by,
                    );
                }
            }
        }
        residuals.iter().all(|gap| gap.error.is_finite()).then_some(residuals)
    }

    /// Whether the claim fails at all examples near this one, all of which keep the bounds.
    fn fails_grossly(&self, enforcement: &Enforcement, example: &[f64]) -> bool {
        let is_covered = |stretches: &Extents| {
            let mut touched = self.touched(example);
            touched.extend(self.visited(|gauge| drop(self.residuals(enforcement, gauge, example))));
            touched.iter().all(|(name, [least, most])| {
                extent(stretches, name).is_some_and(|[from, to]| (from - least).max(most - to) <= (to - from) / 20.0)
            })
        };
        let is_tame = |ball: Ball| ball == Ball::exact(0.0) || TAME.contains(&(ball.value.abs() + ball.error));
        self.seems(self.check.claim, example, GROSS, FINE) == Seems::False
            && self.seems(&self.bounds, example, GROSS, FINE) == Seems::True
            && self.gauge(FINE).at(self.blurred(example, GROSS), |reading| {
                self.equations.iter().all(|(own, _)| reading.gap(own).is_ok())
                    && self.check.nodes().iter().all(|node| reading.value(node).map_or(true, is_tame))
            })
            && self.keeps_bounds_throughout(example)
            && if let Enforcement::Stretch(stretches, _) = enforcement { is_covered(stretches) } else { true }
    }

    /// The arguments at which the claim and its conditions take the unknown functions.
    fn touched(&self, example: &[f64]) -> Extents {
        let stated = self.check.claim.iter().chain(&self.bounds).chain(self.equations.iter().map(|(own, _)| *own));
        self.visited(|gauge| _ = gauge.at(self.blurred(example, 0.0), |reading| seem(stated, reading)))
    }

    /// A stretch for each parameter and for each variable of a law. Nothing if one is endless.
    fn stretches(&self, example: &[f64], mut touched: Extents) -> Option<Extents> {
        let whole = touched.iter().map(|(_, ends)| *ends).reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]);
        for name in self.check.premises.iter().flat_map(|own| &own.along) {
            // A law may take a function of `s` at `x`.
            if extent(&touched, name).is_none() {
                let at = self.read(example, ROUGH, |reading| reading.value(&name.into())).ok()?.value;
                touched.push((name.clone(), whole.map_or([at; 2], |[from, to]| [from.min(at), to.max(at)])));
            }
        }
        for (_, [from, to]) in &mut touched {
            if *to - *from <= 1e-9 * to.abs().max(1.0) {
                let reach = NEIGHBOURHOOD * if to.abs() > 1e-9 { to.abs().min(1.0) } else { 1.0 };
                (*from, *to) = (*from - reach, *to + reach);
            }
        }
        touched.iter().all(|(_, [from, to])| to - from < WIDEST).then_some(touched)
    }

    /// Whether the bounds on functions hold all over the stretch on which the functions are taken.
    pub fn keeps_bounds_throughout(&self, example: &[f64]) -> bool {
        let check = self.check;
        // Nothing shows where a proof may have used such a premise.
        let is_elusive = |(own, along): (&Comparison, &[Symbol])| {
            own.relation != Relation::Equal && !along.is_empty() && !check.has_function(own)
        };
        // The same goes for an equation among the assumptions, which may be meant as a law.
        let is_law = |own: &Comparison| own.relation == Relation::Equal && check.has_function(own);
        if check.conditions().any(is_elusive) || check.assumptions.iter().any(|own| is_law(&own.comparison)) {
            return false;
        }
        // A formula that a premise gives outright is that function wherever it has a value.
        let bounds = self.bounds.iter().filter(|own| own.relation != Relation::Equal && check.has_function(own));
        let bounds = Vec::from_iter(bounds);
        if bounds.is_empty() {
            return true;
        }
        let Some(stretches) = self.stretches(example, self.touched(example)).filter(|all| all.len() <= 4) else {
            return false;
        };
        let count = [32, 32, 12, 6, 4][stretches.len()];
        let cell = |[from, to]: [f64; 2], k: usize| {
            let width = (to - from) / count as f64;
            Ball { value: from + width * (k as f64 + 0.5), error: width / 4.0 }
        };
        let axes = stretches.iter().map(|(name, ends)| (name.clone(), (0..count).map(|k| cell(*ends, k)).collect()));
        grid(axes).into_iter().all(|point| {
            let point = self.blurred(example, 0.0).chain(point);
            self.gauge(ROUGH).at(point, |reading| seem(bounds.iter().copied(), reading)) == Seems::True
        })
    }
}
