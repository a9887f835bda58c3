//! What each name really stands for, and whether a relation is true of that, in floats.

use crate::term::Term::{Apply, Number};
use crate::term::{Name, Op, Order, Relation, Term};

pub const COORDINATES: [Name; 2] = ['x', 'y'];
/// Stands for a neglected term on its way to zero.
pub const VANISHING: Name = 'ε';

#[derive(Clone)]
pub enum Meaning {
    /// A number: that of this term at the present point.
    Value(Term),
    /// It varies with the coordinates. A symbol can too, once `let` or `solve` has said so.
    Formula(Term),
}

#[derive(Clone)]
pub struct Entry {
    pub name: Name,
    /// Empty for a symbol.
    pub parameters: &'static str,
    pub meaning: Meaning,
    /// How it is declared to compare with zero.
    pub bound: Option<Order>,
    /// Its dimension, as a power of the metre.
    pub metres: i64,
}

/// An entry refers only to those before it.
#[derive(Clone, Default)]
pub struct World(pub Vec<Entry>);

/// A number for each symbol. The last one of a name counts.
pub type Point = Vec<(Name, f64)>;

impl World {
    pub fn entry(&self, name: Name) -> &Entry {
        self.0.iter().find(|entry| entry.name == name).expect("every name has an entry")
    }

    pub fn formula(&self, term: &Term) -> Option<&Term> {
        self.0.iter().find_map(|entry| match &entry.meaning {
            Meaning::Formula(formula) if *term == entry.name.into() => Some(formula),
            _ => None,
        })
    }

    /// With formulas for functions, and with derivatives and values at points carried out.
    pub fn worked_out(&self, term: &Term) -> Term {
        match term {
            Term::Name(_) => self.formula(term).map_or(term.clone(), |formula| self.worked_out(formula)),
            Apply(Op::Diff(by), parts) => self.worked_out(&parts[0]).derivative(*by),
            Apply(Op::At(names), parts) => {
                let values = names.chars().zip(parts[1..].iter().map(|value| self.worked_out(value)));
                self.worked_out(&parts[0]).substituted(&Vec::from_iter(values))
            }
            // Whether the derivative of a jump adds to an integral is a matter of convention.
            Apply(Op::Integral(_), parts)
                if parts[0].any(&|own| matches!(own, Apply(Op::Diff(_), inner) if !self.is_smooth(&inner[0]))) =>
            {
                Number(0, 0)
            }
            _ => term.map(|part| self.worked_out(part)),
        }
    }

    /// Whether it is written with this coordinate, or a function of it, where nothing binds the coordinate.
    pub fn varies(&self, term: &Term, along: Name) -> bool {
        let is_bound = match term {
            Term::Name(name) if self.entry(*name).parameters.is_empty() && self.formula(term).is_some() => {
                return self.varies(&self.worked_out(term), along);
            }
            Term::Name(name) => return *name == along || self.entry(*name).parameters.contains(along),
            Apply(Op::At(names), _) => names.contains(along),
            Apply(Op::Integral(over), _) => *over == along,
            _ => false,
        };
        term.parts().iter().skip(is_bound.into()).any(|part| self.varies(part, along))
    }

    pub fn is_smooth(&self, term: &Term) -> bool {
        !self.worked_out(term).any(&|own| matches!(own, Apply(Op::Cases | Op::Abs | Op::Sqrt, _)))
    }

    /// Its present value, in numbers alone.
    pub fn exact(&self, term: &Term) -> Term {
        self.0.iter().rev().fold(self.worked_out(term), |term, entry| match &entry.meaning {
            Meaning::Value(value) => term.substituted(&[(entry.name, self.worked_out(value))]),
            Meaning::Formula(_) => term,
        })
    }

    pub fn number(&self, term: &Term) -> f64 {
        evaluate(&self.exact(term), &mut Point::new(), &mut 0.0)
    }

    /// The present point, and then others in which one free symbol has moved and those that depend on it have followed.
    pub fn points(&self) -> Vec<Point> {
        let values = Vec::from_iter(self.0.iter().filter_map(|entry| match &entry.meaning {
            Meaning::Value(value) => Some((entry.name, self.worked_out(value), matches!(value, Number(..)))),
            Meaning::Formula(_) => None,
        }));
        let point = |(moved, factor): (Name, f64)| {
            let mut point = vec![(VANISHING, 1e-8)];
            for (name, value, _) in &values {
                let number = evaluate(value, &mut point, &mut 0.0);
                point.push((*name, if *name == moved { number * factor } else { number }));
            }
            point
        };
        let free = values.iter().filter(|(.., is_free)| *is_free).map(|(name, ..)| (*name, 1.137));
        [('x', 1.0), ('x', -0.613), ('y', -0.613)].into_iter().chain(free).map(point).collect()
    }

    /// Whether a relation that is worked out holds for all coordinates within their bounds.
    pub fn holds_throughout(&self, relation: &Relation, point: &Point) -> bool {
        let places = [(0.31, 1.43), (-0.77, 0.59), (1.63, -0.41), (-1.29, -1.11), (2.21, 0.83), (0.87, 2.09)];
        let inside =
            |name: Name, value: f64| (name, if self.entry(name).bound.is_some() { value.abs() } else { value });
        let truths = places.map(|(x, y)| truth(relation, &[&point[..], &[inside('x', x), inside('y', y)]].concat()));
        !truths.contains(&Some(false)) && truths.iter().flatten().count() * 2 >= places.len()
    }
}

/// For a relation that is worked out. Nothing where it is undefined, ill-conditioned or too close to call.
pub fn truth(relation: &Relation, point: &Point) -> Option<bool> {
    let (mut point, mut peak) = (point.clone(), 0.0);
    let [left, right] = [&relation.left, &relation.right].map(|side| evaluate(side, &mut point, &mut peak));
    let gap = (left - right) / (1.0 + left.abs() + right.abs());
    match relation.order {
        _ if !gap.is_finite() || peak > 1e7 => None,
        Order::Equal | Order::AtLeast if gap.abs() < 1e-6 => Some(true),
        _ if gap.abs() < 1e-3 => None,
        Order::Equal => Some(false),
        Order::Above | Order::AtLeast => Some(gap > 0.0),
    }
}

/// NaN where it is undefined. `peak` rises to the largest value on the way, which bounds what rounding can do.
fn evaluate(term: &Term, point: &mut Point, peak: &mut f64) -> f64 {
    let (op, parts) = match term {
        Number(above, below) => return *above as f64 / *below as f64,
        Term::Name(name) => return point.iter().rfind(|(own, _)| own == name).expect("a symbol has a value").1,
        Apply(op, parts) => (*op, parts),
    };
    let mut part = |index: usize| evaluate(&parts[index], point, peak);
    let nonzero = |value: f64| if value.abs() > 1e-11 { value } else { f64::NAN };
    let value = match op {
        Op::Add => part(0) + part(1),
        Op::Sub => part(0) - part(1),
        Op::Mul => part(0) * part(1),
        Op::Div => part(0) / nonzero(part(1)),
        Op::Power(exponent) => part(0).powi(exponent as i32),
        Op::Exp => part(0).exp(),
        Op::Ln => nonzero(part(0)).ln(),
        Op::Sin => part(0).sin(),
        Op::Cos => part(0).cos(),
        Op::Sqrt => part(0).sqrt(),
        Op::Abs => part(0).abs(),
        Op::Cases => match part(1) - part(0) {
            margin if margin > 1e-9 => part(2),
            margin if margin < -1e-9 => part(3),
            margin if margin.is_finite() && (part(2) - part(3)).abs() < 1e-9 => part(3),
            _ => f64::NAN,
        },
        Op::Integral(over) => {
            let (from, to) = (part(1), part(2));
            point.push((over, 0.0));
            let mut integrand = |at: f64| {
                point.last_mut().expect("it was just pushed").1 = at;
                evaluate(&parts[0], point, peak)
            };
            let [rough, fine] = [6, 12].map(|panels| gauss(&mut integrand, from, to, panels));
            point.pop();
            if (rough - fine).abs() < 1e-5 * (1.0 + fine.abs()) { fine } else { f64::NAN }
        }
        Op::Diff(_) | Op::At(_) | Op::Metres(_) => unreachable!("the term is not worked out"),
    };
    *peak = peak.max(value.abs());
    value
}

/// Three-point Gauss quadrature. The range is split at 0 and 1, where the formulas of a world have their corners.
fn gauss(integrand: &mut impl FnMut(f64) -> f64, from: f64, to: f64, panels: u32) -> f64 {
    let (low, high, node) = (from.min(to), from.max(to), 0.15f64.sqrt());
    let cuts = [low, low.max(0.0).min(high), low.max(1.0).min(high), high];
    let mut sum = 0.0;
    for piece in cuts.windows(2).filter(|piece| piece[0] < piece[1]) {
        let width = (piece[1] - piece[0]) / f64::from(panels);
        for middle in (0..panels).map(|panel| piece[0] + width * (f64::from(panel) + 0.5)) {
            let flanks = integrand(middle - node * width) + integrand(middle + node * width);
            sum += width * (5.0 * flanks + 8.0 * integrand(middle)) / 18.0;
        }
    }
    sum * (to - from).signum()
}
