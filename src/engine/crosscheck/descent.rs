//! Moving an example to where its equations hold, by the least steps that do: Gauss–Newton with a little damping.

use super::family::Family;
use super::truth::is_noise;
use crate::base::Arrange;
use crate::engine::numeric::Ball;

const MOST_STEPS: usize = 30;
const MOST_EQUATIONS: usize = 260;
/// The share of its size by which a number is moved to find a slope.
const NUDGE: f64 = 1e-7;
/// A step that leaves less than this share of the residual is fast. None is at a multiple root.
const FAST: f64 = 0.1;
const STALLED: f64 = 0.95;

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
    /// Slopes that serve again are corrected by each step. That would spoil equations that are nearly dependent.
    pub learns: bool,
    /// Only a few numbers move, and their slopes are measured once. Such a fit is never sharp.
    pub is_hasty: bool,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The slopes of the residuals by the numbers that move, each in units of its scale.
struct Slopes {
    places: Vec<usize>,
    scales: Vec<f64>,
    rows: Vec<Vec<f64>>,
    lengths: Vec<f64>,
}

impl Slopes {
    /// How far the solution of each equation is.
    fn distances(&self, residuals: &[Ball]) -> Vec<f64> {
        let distance =
            |(gap, length): (&Ball, &f64)| if is_noise(*gap) || *length == 0.0 { 0.0 } else { gap.value / length };
        residuals.iter().zip(&self.lengths).map(distance).collect()
    }

    fn remoteness(&self, residuals: &[Ball]) -> f64 {
        let distances = self.distances(residuals);
        dot(&distances, &distances).sqrt()
    }

    /// Broyden's update: the least change by which they account for what a step did.
    fn learn(&mut self, examples: [&[f64]; 2], residuals: [&[Ball]; 2]) {
        let moves = self.places.iter().zip(&self.scales);
        let step = Vec::from_iter(moves.map(|(&place, scale)| (examples[1][place] - examples[0][place]) / scale));
        for (index, row) in self.rows.iter_mut().enumerate().filter(|(index, _)| self.lengths[*index] > 0.0) {
            let surprise =
                (residuals[1][index].value - residuals[0][index].value - dot(row, &step)) / dot(&step, &step);
            row.iter_mut().zip(&step).for_each(|(slope, change)| *slope += surprise * change);
        }
        self.lengths = self.rows.iter().map(|row| dot(row, row).sqrt()).collect();
    }

    /// The shortest step that cancels the residuals. Each equation has a slack of its own, which is as dear as they
    /// are small, so that equations may depend on each other.
    fn step(&self, residuals: &[Ball]) -> Vec<f64> {
        let (width, slack) = (self.scales.len(), 1e-2 * self.remoteness(residuals).min(1.0) + 1e-12);
        let (mut basis, mut step) = (Vec::<Vec<f64>>::new(), vec![0.0; width + self.rows.len()]);
        for (index, distance) in self.distances(residuals).into_iter().enumerate() {
            let mut row =
                Vec::from_iter(self.rows[index].iter().map(|x| x / self.lengths[index].max(f64::MIN_POSITIVE)));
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
        let mut places = self.family.places_in(self.family.equations.iter().flat_map(|(own, _)| own.sides()));
        places.arrange_by_key(|place| self.family.free[*place].reluctance());
        let mut residuals = (self.residuals)(&example).filter(|all| all.len() <= MOST_EQUATIONS)?;
        let (mut known, mut slow_until) = (None, 0);
        for count in 0..MOST_STEPS {
            if residuals.iter().all(|gap| is_noise(*gap)) {
                return Some(Fit { example, is_sharp: count >= slow_until && !self.is_hasty });
            }
            let is_fresh = known.is_none();
            let mut slopes = known.take().or_else(|| self.slopes(&example, &places, &residuals))?;
            self.family.check.float_fuel.spend(residuals.len().pow(2) * (places.len() + residuals.len()) / 200).ok()?;
            let (before, step) = (slopes.remoteness(&residuals), slopes.step(&residuals));
            let attempt = |share: f64| {
                let moved = self.moved(&example, &slopes.places, &step, share);
                let left = (self.residuals)(&moved)?;
                Some((slopes.remoteness(&left), moved, left)).filter(|(after, ..)| *after < before)
            };
            let shares = if is_fresh { &[1.0, 0.5, 0.125, 0.02][..] } else { &[1.0] };
            let mut best = match shares.iter().copied().find_map(attempt) {
                Some(best) => best,
                None if is_fresh => return None,
                None => continue,
            };
            let progress = best.0 / before;
            if progress > FAST && !self.is_hasty {
                // Twice the step lands on a double root.
                best = attempt(2.0).filter(|twice| twice.0 < best.0).unwrap_or(best);
                slow_until = count + 3;
            }
            if self.is_hasty && progress > STALLED {
                return None;
            }
            let is_kept = self.is_hasty || progress < FAST;
            if is_kept && self.learns {
                slopes.learn([&example, &best.1], [&residuals, &best.2]);
            }
            (_, example, residuals) = best;
            let is_met = |(gap, length): (&Ball, &f64)| is_noise(*gap) || gap.value.abs() <= self.tolerance * length;
            if residuals.iter().zip(&slopes.lengths).all(is_met) {
                return Some(Fit { example, is_sharp: count + 1 >= slow_until && !self.is_hasty });
            }
            known = is_kept.then_some(slopes);
        }
        None
    }

    fn slopes(&self, example: &[f64], places: &[usize], residuals: &[Ball]) -> Option<Slopes> {
        let (mut rows, mut scales, mut nudged) = (vec![Vec::new(); residuals.len()], Vec::new(), example.to_vec());
        for &place in places {
            let can_move = |row: &Vec<f64>| row.iter().filter(|slope| **slope != 0.0).count() > residuals.len();
            if self.is_hasty && rows.iter().all(can_move) {
                break;
            }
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
        Some(Slopes { places: places[..scales.len()].to_vec(), scales, rows, lengths })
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
