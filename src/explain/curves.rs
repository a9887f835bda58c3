//! The points of a curve: enough of them where it bends, and a gap where it jumps or has no value.

use crate::base::Arrange;
use crate::engine::numeric::estimate;
use crate::expr::{Comparison, Expr, NoDefinitions, Symbol};

/// The most points on one curve.
pub const POINTS_ON_A_CURVE: usize = 500;

const EVEN_STEPS: usize = 96;
const HALVINGS: u8 = 14;

type Vertex = (f64, f64);

struct Sampler<'a> {
    height: &'a dyn Fn(f64) -> Option<f64>,
    /// What counts as a visible change in height.
    visible: f64,
    left: usize,
    runs: Vec<Vec<Vertex>>,
}

/// Unbroken runs of points. `log` says which axes are logarithmic.
pub fn sample(of: &Expr, domain: &[Comparison], x: &Symbol, range: (f64, f64), log: [bool; 2]) -> Vec<Vec<Vertex>> {
    let place = |t: f64| if log[0] { range.0 * (range.1 / range.0).powf(t) } else { range.0 + (range.1 - range.0) * t };
    let height = |t: f64| {
        let at = [(x.clone(), place(t))];
        let inside = |limit: &Comparison| {
            let order = estimate(&limit.left, &at, &NoDefinitions).and_then(|gap| gap.partial_cmp(&0.0));
            order.is_some_and(|order| limit.relation.admits(order))
        };
        let y = estimate(of, &at, &NoDefinitions).map(|y| if log[1] { y.ln() } else { y })?;
        (domain.iter().all(inside) && y.is_finite()).then_some(y)
    };
    let even: Vec<_> = (0..=EVEN_STEPS).map(|step| step as f64 / EVEN_STEPS as f64).map(|t| (t, height(t))).collect();
    let (low, high) = bulk(even.iter().filter_map(|(_, y)| *y).collect());
    let visible = ((high - low) / 600.0).max(high.abs() * 1e-12);
    let mut sampler =
        Sampler { height: &height, visible, left: POINTS_ON_A_CURVE - even.len(), runs: vec![Vec::new()] };
    sampler.push(even[0]);
    for pair in even.windows(2) {
        sampler.between(pair[0], pair[1], HALVINGS);
        sampler.push(pair[1]);
    }
    let runs = sampler.runs.into_iter().filter(|run| run.len() > 1);
    runs.map(|run| run.into_iter().map(|(t, y)| (place(t), if log[1] { y.exp() } else { y })).collect()).collect()
}

impl Sampler<'_> {
    fn push(&mut self, (t, y): (f64, Option<f64>)) {
        match (y, self.runs.last_mut()) {
            (Some(y), Some(run)) => run.push((t, y)),
            _ => self.runs.push(Vec::new()),
        }
    }

    fn between(&mut self, a: (f64, Option<f64>), b: (f64, Option<f64>), halvings: u8) {
        let middle = f64::midpoint(a.0, b.0);
        let middle = (middle, (self.height)(middle));
        let straight = match (a.1, middle.1, b.1) {
            (Some(a), Some(y), Some(b)) => (y - f64::midpoint(a, b)).abs() <= self.visible.max((a - b).abs() / 20.0),
            (None, None, None) => true,
            _ => false,
        };
        if straight {
            return;
        }
        if halvings == 0 || self.left == 0 {
            // What is still a step at this scale is a jump or a pole.
            if a.1.zip(b.1).is_some_and(|(a, b)| (a - b).abs() > 30.0 * self.visible) && a.0 > 0.0 && b.0 < 1.0 {
                self.push((middle.0, None));
            }
            return;
        }
        self.left -= 1;
        self.between(a, middle, halvings - 1);
        self.push(middle);
        self.between(middle, b, halvings - 1);
    }
}

/// The range of the values, without those that shoot far beyond the rest.
fn bulk(mut values: Vec<f64>) -> (f64, f64) {
    values.arrange_by(f64::total_cmp);
    let (Some(least), Some(most)) = (values.first(), values.last()) else { return (0.0, 1.0) };
    let (low, high) = (values[values.len() / 20], values[values.len() - 1 - values.len() / 20]);
    let spread = if high > low { high - low } else { most - least };
    let bottom = if low - least > 4.0 * spread { low - spread / 2.0 } else { *least };
    (bottom, if most - high > 4.0 * spread { high + spread / 2.0 } else { *most })
}

/// The range of heights that shows the curves, a pole being cut off.
pub fn worth_showing<'c>(curves: impl Iterator<Item = &'c [Vec<Vertex>]>, log: bool) -> (f64, f64) {
    let of_curve = |runs: &[Vec<Vertex>]| {
        // Points crowd near a pole, so they are thinned to an even spread first.
        let points: Vec<&Vertex> = runs.iter().flatten().collect();
        let width = points.last().zip(points.first()).map_or(0.0, |(last, first)| last.0 - first.0) / 200.0;
        let mut last = f64::NEG_INFINITY;
        let spread = points.iter().filter(|(x, _)| log || x - last >= width && std::mem::replace(&mut last, *x) < *x);
        let height = |(_, y): &&Vertex| if log { y.ln() } else { *y };
        let (low, high) = bulk(spread.map(height).collect());
        let near = points.iter().map(height).filter(|y| (y - f64::midpoint(low, high)).abs() <= high - low);
        near.fold((low, high), |(low, high), y| if runs.len() == 1 { (low.min(y), high.max(y)) } else { (low, high) })
    };
    let (low, high) = curves.map(of_curve).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
    if log { (low.exp(), high.exp()) } else { (low, high) }
}
