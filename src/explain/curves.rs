//! The points of a curve: enough of them where it bends, and a gap where it jumps or has no value.

use crate::base::{Arrange, Limit, Signs};
use crate::engine::numeric::{Ball, EvalError, Tracer};
use crate::expr::{Expr, Symbol};

/// Each curve of a plot may have at least this many points, and a lone one at most the second number.
pub const POINTS_ON_A_CURVE: usize = 500;
const MOST_POINTS: usize = 2_000;

const EVEN_STEPS: usize = 96;
const HALVINGS: usize = 14;
/// A piece that still bends is followed through this many more halvings, by so many of its parts that bend most.
const FURTHER_HALVINGS: usize = 24;
const MOST_FOLLOWED: usize = 3;
/// Over the second half of those, a pole moves away from the middle of the plot by at least this factor.
const GROWTH: f64 = 1.2;
/// A piece is steep if it rises by this many visible changes.
const STEEP: f64 = 20.0;
/// The share of a height that may be in doubt before the scale of the plot is known, and far outside it.
const ROUGH: f64 = 1e-3;
/// An axis can be laid out up to this height, and down to its reciprocal if it is logarithmic.
const LARGEST: f64 = 1e300;

type Vertex = (f64, f64);
type Result<T> = std::result::Result<T, Limit>;

/// A function of one variable, to be drawn.
pub struct Graph<'a> {
    pub variable: &'a Symbol,
    /// Formulas that agree exactly, and lose digits in different places.
    pub forms: Vec<Expr>,
    /// It is drawn only where each of these has one of its signs.
    pub domain: Vec<(Expr, Signs)>,
    pub range: (f64, f64),
    /// Which axes are logarithmic.
    pub log: [bool; 2],
}

pub struct Drawing {
    /// Unbroken runs of points.
    pub runs: Vec<Vec<Vertex>>,
    /// The range of heights worth showing: all, unless the curve runs off to infinity.
    pub heights: (f64, f64),
}

/// A share of the way along the axis, and the height there as it is drawn: a logarithm, if the axis is logarithmic.
type Sample = (f64, Option<f64>);

#[derive(Clone, Copy)]
struct Piece {
    from: Sample,
    middle: Sample,
    to: Sample,
    /// How far it strays from the straight line, if a reader would see that. An edge of the domain bends most.
    bend: Option<f64>,
}

/// What lies between two neighbouring points.
#[derive(Clone, Copy, PartialEq)]
enum Join {
    Line,
    Jump,
    Pole,
}

struct Sampler<'a> {
    graph: &'a Graph<'a>,
    tracer: Tracer<'a>,
    /// The range of most of the heights, once it is known.
    bulk: Option<(f64, f64)>,
    /// What counts as a visible change in height.
    visible: f64,
}

impl Graph<'_> {
    /// `beside` is how many curves share the plot.
    pub fn draw(&self, beside: usize) -> Result<Drawing> {
        let mut sampler = Sampler { graph: self, tracer: Tracer::new(self.variable), bulk: None, visible: 0.0 };
        let steps = (0..=EVEN_STEPS).map(|step| step as f64 / EVEN_STEPS as f64);
        let rough = steps.map(|t| Ok((t, sampler.height(t)?))).collect::<Result<Vec<_>>>()?;
        let finite = rough.iter().filter_map(|(_, y)| Some(y.as_ref()?.value).filter(|y| y.is_finite()));
        let (low, high) = sampler.scale_to(finite.collect());
        let exacter = |(t, y): &(f64, Option<Ball>)| match y {
            Some(y) if y.value.is_finite() && !sampler.is_enough(*y) => sampler.sample(*t),
            _ => Ok((*t, y.map(|y| y.value).filter(|y| y.is_finite()))),
        };
        let even = rough.iter().map(exacter).collect::<Result<Vec<_>>>()?;
        let pieces = sampler.refine(&even, (Limit::PlotPoints.most() / beside).min(MOST_POINTS))?;
        let joins = pieces.iter().map(|piece| sampler.join(piece)).collect::<Result<Vec<_>>>()?;

        let runs = sampler.runs(&pieces, &joins);
        let all = || runs.iter().flatten().map(|(_, y)| *y);
        let (least, most) = (all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max));
        // A pole as steep as that of `exp(1/x)` leaves the floats behind before it is seen to grow.
        let overflows = most.max(-least) > LARGEST.sqrt();
        let (low, high) = match joins.contains(&Join::Pole) || overflows {
            true => (low, high),
            // On a logarithmic axis, a tail that dies away would crowd out the rest.
            false if self.log[1] && low - least > high - low => (low, most),
            false => (least, most),
        };
        let height = |y: f64| if self.log[1] { y.exp() } else { y };
        let placed = |run: &Vec<Vertex>| run.iter().map(|(t, y)| (self.place(*t), height(*y))).collect();
        Ok(Drawing { runs: runs.iter().map(placed).collect(), heights: (height(low), height(high)) })
    }

    fn place(&self, t: f64) -> f64 {
        let (from, to) = self.range;
        if self.log[0] { from * (to / from).powf(t) } else { from + (to - from) * t }
    }

    fn drawn(&self, y: Ball) -> Ball {
        match self.log[1] {
            _ if y.value.abs() - y.error > LARGEST => Ball::exact(f64::INFINITY),
            true => Ball { value: y.value.ln(), error: y.error / (y.value - y.error).max(0.0) },
            false => y,
        }
    }
}

impl Sampler<'_> {
    /// Takes the scale from evenly spaced heights, and gives the range of most of them.
    fn scale_to(&mut self, mut heights: Vec<f64>) -> (f64, f64) {
        heights.arrange_by(f64::total_cmp);
        let (low, high) = *self.bulk.insert(bulk(&heights));
        let whole = heights.last().zip(heights.first()).map_or(0.0, |(most, least)| most - least);
        // Where most of a curve is level, the rest sets the scale. An axis shows no ninth digit.
        let size = high.abs().max(low.abs());
        self.visible = ((high - low) / 600.0).max(whole.min(size) * 1e-4).max(size * 1e-9);
        (low, high)
    }

    fn is_enough(&self, Ball { value, error }: Ball) -> bool {
        if !value.is_finite() {
            return error == 0.0;
        }
        let Some((low, high)) = self.bulk else {
            return error <= ROUGH * if self.graph.log[1] { 1.0 } else { value.abs() };
        };
        let outside = (low - value).max(value - high);
        error <= (self.visible / 8.0).max(ROUGH * outside).max(LARGEST.recip())
    }

    fn height(&self, t: f64) -> Result<Option<Ball>> {
        let Sampler { graph, tracer, .. } = self;
        let found = |result| match result {
            Err(EvalError::Limit(limit)) => Err(limit),
            result => Ok(result.ok()),
        };
        let x = graph.place(t);
        for (limit, signs) in &graph.domain {
            let is_settled = |gap: Ball| gap.signs().within(*signs) || !gap.signs().meets(*signs);
            let gap: Option<Ball> = found(tracer.value(std::slice::from_ref(limit), x, is_settled))?;
            if !gap.is_some_and(|gap| gap.signs().within(*signs)) {
                return Ok(None);
            }
        }
        let is_off_the_axis = |y: Ball| graph.log[1] && y.value + y.error < LARGEST.recip();
        let y = found(tracer.value(&graph.forms, x, |y| is_off_the_axis(y) || self.is_enough(graph.drawn(y))))?;
        Ok(y.filter(|y| !is_off_the_axis(*y)).map(|y| graph.drawn(y)))
    }

    fn sample(&self, t: f64) -> Result<Sample> {
        Ok((t, self.height(t)?.map(|y| y.value).filter(|y| y.is_finite())))
    }

    fn piece(&self, from: Sample, to: Sample) -> Result<Piece> {
        let middle = self.sample(f64::midpoint(from.0, to.0))?;
        let (Some(a), Some(b)) = (from.1, to.1) else {
            return Ok(Piece { from, middle, to, bend: from.1.or(middle.1).or(to.1).map(|_| f64::INFINITY) });
        };
        let strays = |share: f64, y: Option<f64>| {
            let off = y.map_or(f64::INFINITY, |y| (y - (a + share * (b - a))).abs());
            (off > self.visible.max((a - b).abs() / 20.0)).then_some(off)
        };
        let mut bend = strays(0.5, middle.1);
        // With a pole in one half, the middle may lie on the line by chance. The piece is then a steep one.
        for share in [0.25, 0.75] {
            if bend.is_none() && (a - b).abs() > STEEP * self.visible {
                bend = strays(share, self.sample(from.0 + share * (to.0 - from.0))?.1);
            }
        }
        Ok(Piece { from, middle, to, bend })
    }

    fn halves(&self, piece: &Piece) -> Result<[Piece; 2]> {
        Ok([self.piece(piece.from, piece.middle)?, self.piece(piece.middle, piece.to)?])
    }

    /// Halves all the pieces that bend, round after round, so that no part of the curve takes the points of another.
    fn refine(&self, even: &[Sample], most: usize) -> Result<Vec<Piece>> {
        let mut pieces = even.windows(2).map(|pair| self.piece(pair[0], pair[1])).collect::<Result<Vec<_>>>()?;
        // Where most pieces bend, the curve swings so fast that the middle of another may lie on its line by chance.
        let swings = 2 * pieces.iter().filter_map(|piece| piece.bend).count() > pieces.len();
        for round in 0..HALVINGS {
            let bend = |piece: &Piece| piece.bend.or((swings && round < 2).then_some(0.0));
            let bends = pieces.iter().enumerate().filter_map(|(index, piece)| Some((index, bend(piece)?)));
            let mut bent = Vec::from_iter(bends);
            bent.arrange_by(|a, b| b.1.total_cmp(&a.1));
            bent.truncate(most.saturating_sub(pieces.len() + 1));
            for (index, _) in bent {
                let [first, second] = self.halves(&pieces[index])?;
                pieces[index] = first;
                pieces.push(second);
            }
        }
        pieces.arrange_by(|a, b| a.from.0.total_cmp(&b.from.0));
        Ok(pieces)
    }

    /// Follows the bends in a piece to a far finer scale. What is steep straightens out, and a jump or a pole does not.
    fn join(&self, piece: &Piece) -> Result<Join> {
        let (low, high) = self.bulk.unwrap_or_default();
        let centre = f64::midpoint(low, high);
        let reach = |piece: &Piece| {
            [piece.from.1, piece.to.1].into_iter().flatten().map(|y| (y - centre).abs()).reduce(f64::min).unwrap_or(0.0)
        };
        let ends_in_sight = piece.from.1.xor(piece.to.1).is_some_and(|y| (y - centre).abs() <= high - low);
        if piece.bend.is_none() || ends_in_sight {
            return Ok(Join::Line);
        }
        let farthest = |pieces: &[Piece]| pieces.iter().map(reach).fold(self.visible, f64::max);
        let (mut followed, mut half_way) = (vec![*piece], 0.0);
        for round in 0..FURTHER_HALVINGS {
            if round == FURTHER_HALVINGS / 2 {
                half_way = farthest(&followed);
            }
            let halves = followed.iter().map(|piece| self.halves(piece)).collect::<Result<Vec<_>>>()?.concat();
            let mut bent = Vec::from_iter(halves.into_iter().filter_map(|own| Some((own, own.bend?))));
            bent.arrange_by(|a, b| b.1.total_cmp(&a.1));
            followed = bent.into_iter().take(MOST_FOLLOWED).map(|(half, _)| half).collect();
        }
        let jumps =
            |piece: &Piece| piece.from.1.zip(piece.to.1).is_some_and(|(a, b)| (a - b).abs() > 2.0 * self.visible);
        Ok(match followed.iter().any(jumps) {
            _ if farthest(&followed) > GROWTH * half_way => Join::Pole,
            true => Join::Jump,
            false => Join::Line,
        })
    }

    /// A single point with no value, as that of `sin(x)/x` at 0, leaves no gap. Nor does a steep start or end.
    fn runs(&self, pieces: &[Piece], joins: &[Join]) -> Vec<Vec<Vertex>> {
        let mut runs: Vec<Vec<Vertex>> = vec![Vec::from_iter(pieces[0].from.1.map(|y| (0.0, y)))];
        for (index, (Piece { from, to, .. }, join)) in pieces.iter().zip(joins).enumerate() {
            let after = pieces.get(index + 1).filter(|_| *join == Join::Line && joins[index + 1] == Join::Line);
            let across = from.1.zip(after.and_then(|after| after.to.1));
            let is_hole = across.is_some_and(|(a, b)| (a - b).abs() <= self.visible);
            let is_inside = from.0 > 0.0 && to.0 < 1.0;
            if to.1.is_none() && !is_hole || *join == Join::Pole || *join == Join::Jump && is_inside {
                runs.push(Vec::new());
            }
            runs.last_mut().into_iter().for_each(|run| run.extend(to.1.map(|y| (to.0, y))));
        }
        runs.retain(|run| run.len() > 1);
        runs
    }
}

/// The range of the values, which are in order, without those that shoot far beyond the rest.
fn bulk(values: &[f64]) -> (f64, f64) {
    let (Some(least), Some(most)) = (values.first(), values.last()) else { return (0.0, 1.0) };
    let (low, high) = (values[values.len() / 20], values[values.len() - 1 - values.len() / 20]);
    let spread = if high > low { high - low } else { most - least };
    let bottom = if low - least > 4.0 * spread { low - spread / 2.0 } else { *least };
    (bottom, if most - high > 4.0 * spread { high + spread / 2.0 } else { *most })
}
