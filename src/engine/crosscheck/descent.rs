//! Moving an example to where its equations hold, by the least steps that do: Gauss–Newton with a little damping.

use super::family::Family;
use super::seems::is_noise;
use crate::engine::numeric::Ball;

const MOST_STEPS: usize = 30;
const MOST_EQUATIONS: usize = 260;
/// The share of its size by which a number is moved to find a slope.
const NUDGE: f64 = 1e-7;
/// A step that leaves less than this share of the residual is fast. None is at a multiple root.
const FAST: f64 = 0.1;
/// After a step that leaves less than this share, the slopes serve again.
const VERY_FAST: f64 = 1e-3;

/// An example at which the equations hold.
pub struct Fit {
    pub example: Vec<f64>,
    /// It was reached as a simple root is, so a true solution lies as near as the residuals say.
    pub is_sharp: bool,
}

pub struct Descent<'a> {
    pub family: &'a Family<'a>,
    /// What has to vanish, if it can be evaluated.
    pub residuals: &'a dyn Fn(&[f64]) -> Option<Vec<Ball>>,
    /// How far an example may lie from the solution of each equation, as a share of its scales.
    pub tolerance: f64,
    /// How readily a symbol moves, beside a coefficient.
    pub mobility: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The slopes of the residuals by the numbers that move, each in units of its scale.
struct Slopes {
    scales: Vec<f64>,
    rows: Vec<Vec<f64>>,
    lengths: Vec<f64>,
}

impl Slopes {
    /// How far the solution of each equation is.
    fn distances(&self, residuals: &[Ball]) -> Vec<f64> {
        let distance = |(gap, length): (&Ball, &f64)| if is_noise(*gap) || *length == 0.0 { 0.0 } else { gap.value / length };
        residuals.iter().zip(&self.lengths).map(distance).collect()
    }

    fn remoteness(&self, residuals: &[Ball]) -> f64 {
        let distances = self.distances(residuals);
        dot(&distances, &distances).sqrt()
    }

    /// The shortest step that cancels the residuals. Each equation has a slack of its own, which is as dear as they
    /// are small, so that equations may depend on each other.
    fn step(&self, residuals: &[Ball]) -> Vec<f64> {
        let (width, slack) = (self.scales.len(), 1e-2 * self.remoteness(residuals).min(1.0) + 1e-12);
        let (mut basis, mut step) = (Vec::<Vec<f64>>::new(), vec![0.0; width + self.rows.len()]);
        for (index, distance) in self.distances(residuals).into_iter().enumerate() {
            let mut row = Vec::from_iter(self.rows[index].iter().map(|x| x / self.lengths[index].max(f64::MIN_POSITIVE)));
            row.resize(width + index, 0.0);
            row.push(slack);
            let missing = -distance - dot(&row, &step);
            // Twice, since rounding undoes the first pass where rows are nearly dependent.
            for earlier in basis.iter().chain(&basis) {
                let share = dot(&row, earlier);
                row.iter_mut().zip(earlier).for_each(|(x, y)| *x -= share * y);
            }
            let length = dot(&row, &row).sqrt();
            row.iter_mut().for_each(|x| *x /= length);
            step.iter_mut().zip(&row).for_each(|(x, y)| *x += missing / length * y);
            basis.push(row);
        }
        step.iter().zip(&self.scales).map(|(x, scale)| x * scale).collect()
    }
}

impl Descent<'_> {
    pub fn from(&self, mut example: Vec<f64>) -> Option<Fit> {
        let places = self.family.places_in(self.family.equations.iter().flat_map(|(own, _)| own.sides()));
        let mut residuals = (self.residuals)(&example).filter(|all| all.len() <= MOST_EQUATIONS)?;
        let (mut known, mut slow_until) = (None, 0);
        for count in 0..MOST_STEPS {
            if residuals.iter().all(|gap| is_noise(*gap)) {
                return Some(Fit { example, is_sharp: count >= slow_until });
            }
            let slopes = known.take().or_else(|| self.slopes(&example, &places, &residuals))?;
            self.family.check.float_fuel.spend(residuals.len().pow(2) * (places.len() + residuals.len()) / 200).ok()?;
            let (before, step) = (slopes.remoteness(&residuals), slopes.step(&residuals));
            let attempt = |share: f64| {
                let moved = self.moved(&example, &places, &step, share);
                let left = (self.residuals)(&moved)?;
                Some((slopes.remoteness(&left), moved, left)).filter(|(after, ..)| *after < before)
            };
            let mut best = [1.0, 0.5, 0.125, 0.02].into_iter().find_map(attempt)?;
            let progress = best.0 / before;
            if progress > FAST {
                // Twice the step lands on a double root.
                best = attempt(2.0).filter(|twice| twice.0 < best.0).unwrap_or(best);
                slow_until = count + 3;
            }
            (_, example, residuals) = best;
            let is_met = |(gap, length): (&Ball, &f64)| is_noise(*gap) || gap.value.abs() <= self.tolerance * length;
            if residuals.iter().zip(&slopes.lengths).all(is_met) {
                return Some(Fit { example, is_sharp: count + 1 >= slow_until });
            }
            known = (progress < VERY_FAST && self.mobility == 1.0).then_some(slopes);
        }
        None
    }

    fn slopes(&self, example: &[f64], places: &[usize], residuals: &[Ball]) -> Option<Slopes> {
        let (mut rows, mut scales, mut nudged) = (vec![Vec::new(); residuals.len()], Vec::new(), example.to_vec());
        for &place in places {
            let (free, value) = (&self.family.free[place], example[place]);
            let scale = free.scale(value) * if free.is_symbol() { self.mobility } else { 1.0 };
            let nudge = NUDGE * value.abs().max(if free.is_symbol() { 1e-2 } else { 1.0 });
            nudged[place] = value + nudge;
            for ((row, now), before) in rows.iter_mut().zip((self.residuals)(&nudged)?).zip(residuals) {
                let change = Ball { value: now.value - before.value, error: (now.error + before.error) / 4.0 };
                row.push(if is_noise(change) { 0.0 } else { change.value / (nudged[place] - value) * scale });
            }
            nudged[place] = value;
            scales.push(scale);
        }
        let lengths = rows.iter().map(|row| dot(row, row).sqrt()).collect();
        Some(Slopes { scales, rows, lengths })
    }

    /// A number that would leave its range stops short of the edge.
    fn moved(&self, example: &[f64], places: &[usize], step: &[f64], share: f64) -> Vec<f64> {
        let mut moved = example.to_vec();
        for (&place, change) in places.iter().zip(step) {
            let ([least, most], wanted) = (self.family.free[place].range, example[place] + share * change);
            let edge = wanted.max(least).min(most);
            moved[place] = if edge == wanted { wanted } else { edge + (example[place] - edge) / 16.0 };
        }
        moved
    }
}
