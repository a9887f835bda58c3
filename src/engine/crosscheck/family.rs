//! A family of examples: a formula for every unknown function, and the numbers that are left to choose.

use super::CrossCheck;
use super::draw::Free;
use super::stand_in::{Shape, derivative_order, exactly};
use super::truth::Seems;
use crate::base::Relation;
use crate::engine::numeric::{self, Ball, Extents, Gauge, Point, Reading};
use crate::expr::{Comparison, Definitions, Expr, Kind, Symbol};

/// The share by which an integral may be off at a first look, and at a close one.
pub const ROUGH: f64 = 1e-5;
pub const FINE: f64 = 1e-11;
/// A stand-in has no more than about this many coefficients.
const MOST_COEFFICIENTS: usize = 130;

pub struct Family<'a> {
    pub check: &'a CrossCheck<'a>,
    /// Stand-ins, and what a premise gives outright.
    definitions: Vec<(Symbol, Expr)>,
    pub functions: Vec<Symbol>,
    /// An example is a value for each of these.
    pub free: Vec<Free>,
    /// The inequalities. The first `plain` of them are kept by the ranges in `free`.
    pub bounds: Vec<Comparison>,
    pub plain: usize,
    /// Those that no definition settles, each with the variables along which it holds.
    pub equations: Vec<(&'a Comparison, &'a [Symbol])>,
}

impl Definitions for Family<'_> {
    fn body(&self, name: &Symbol) -> Option<&Expr> {
        self.definitions.body(name).or_else(|| self.check.context.body(name))
    }
}

/// What to do with an equation such as `f = x^2`.
#[derive(Clone, Copy, PartialEq)]
pub enum Outright {
    Define,
    Keep,
}

impl<'a> Family<'a> {
    /// With no shape, the stand-ins have a simple one.
    pub fn new(check: &'a CrossCheck<'a>, shape: Option<Shape>, outright: Outright) -> Family<'a> {
        let (definitions, functions) = (check.given.clone(), check.functions().cloned().collect());
        let (free, bounds, equations) = Default::default();
        let mut family = Family { check, definitions, functions, free, bounds, plain: 0, equations };
        let mut bounds = Vec::new();
        for (condition, along) in check.conditions() {
            if condition.relation != Relation::Equal {
                bounds.push(condition.clone());
            } else if outright == Outright::Define
                && let Some((name, body)) = family.given_outright(condition, along)
            {
                // The premise still asks that the formula have a value.
                let value = Expr::from(&name);
                bounds.push(Comparison::equation(value.clone(), value));
                family.definitions.push((name, body));
            } else {
                family.equations.push((condition, along));
            }
        }
        let shape = shape.unwrap_or_else(|| family.simple_shape());
        for name in Vec::from_iter(check.names.iter().filter(|name| family.body(name).is_none())) {
            if name.parameters.is_empty() {
                family.free.push(Free::symbol(name.clone()));
                continue;
            }
            let mut shape = shape.clone();
            let count =
                |degree: usize| (1..=name.parameters.len()).fold(1.0, |all, k| all * (degree + k) as f64 / k as f64);
            for degree in &mut shape.degrees {
                *degree = (0..=*degree).rfind(|own| count(*own) <= MOST_COEFFICIENTS as f64).unwrap_or(0);
            }
            let body = shape.formula(name, &mut |name, size| family.free.push(Free::coefficient(name, size)));
            family.definitions.push((name.clone(), body));
        }
        let (plain, others): (Vec<_>, Vec<_>) =
            bounds.into_iter().partition(|bound| family.free.iter_mut().any(|free| free.narrow(bound)));
        (family.plain, family.bounds) = (plain.len(), [plain, others].concat());
        family
    }

    /// Polynomials with enough freedom for all that is said of a function at a few points.
    fn simple_shape(&self) -> Shape {
        let check = self.check;
        if self.functions.iter().all(|name| self.body(name).is_some()) {
            return Shape::default();
        }
        let stated = check.claim.iter().chain(check.conditions().map(|(own, _)| own));
        let order = derivative_order(self, stated.flat_map(Comparison::sides)).min(MOST_COEFFICIENTS);
        let decays = check.nodes().iter().any(|node| *node.kind() == Kind::Infinity);
        Shape { degrees: [order + 2 + self.equations.len().min(4), order.max(1) + 1], stretches: Vec::new(), decays }
    }

    /// The name that an equation gives a formula, where a definition would mean the same: the formula changes with
    /// no variable but the name's parameters, and the equation holds along all of those.
    fn given_outright(&self, equation: &Comparison, along: &[Symbol]) -> Option<(Symbol, Expr)> {
        let context = self.check.context;
        let mut varied = Vec::from_iter(self.check.nodes().iter().flat_map(Expr::variables));
        varied.extend(self.check.names.iter().flat_map(|name| name.parameters.iter().cloned()));
        varied.extend(self.check.premises.iter().flat_map(|own| own.along.iter().cloned()));
        [[&equation.left, &equation.right], [&equation.right, &equation.left]].into_iter().find_map(|[side, body]| {
            let name = match side.kind() {
                Kind::Name(name) => name,
                Kind::Call(name, at) if at.iter().cloned().eq(name.parameters.iter().map(Expr::from)) => name,
                _ => return None,
            };
            let strays = |variable: &Symbol| !name.parameters.contains(variable) && context.mentions(body, variable);
            let fits = self.body(name).is_none()
                && !along.contains(name)
                && name.parameters.iter().all(|parameter| along.contains(parameter))
                && !varied.iter().any(strays)
                && !self.reach([body]).contains(name);
            fits.then(|| (name.clone(), body.clone()))
        })
    }

    /// The names that expressions use, through the definitions of the context and of the family.
    pub fn reach<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Symbol> {
        let (context, mut seen) = (self.check.context, Default::default());
        let (mut names, mut next) = (context.reach_new(exprs, &mut seen, usize::MAX), 0);
        while let Some(name) = names.get(next) {
            next += 1;
            names.extend(context.reach_new(self.definitions.body(name), &mut seen, usize::MAX));
        }
        names
    }

    /// The places in an example of the numbers that expressions use.
    pub fn places_in<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<usize> {
        let names = self.reach(exprs);
        (0..self.free.len()).filter(|place| names.contains(&self.free[*place].name)).collect()
    }

    pub fn gauge(&self, tolerance: f64) -> Gauge<'_> {
        let (domain, fuel, visited) = (&self.bounds[..], &self.check.float_fuel, Default::default());
        Gauge { definitions: self, domain, tolerance, fuel, watched: &[], visited }
    }

    /// An example whose numbers are each uncertain by a share of their scale.
    pub fn blurred<'s>(&'s self, example: &'s [f64], blur: f64) -> impl Iterator<Item = (Symbol, Ball)> + 's {
        let ball =
            move |(free, &value): (&Free, &f64)| (free.name.clone(), Ball { value, error: blur * free.scale(value) });
        self.free.iter().zip(example).map(ball)
    }

    pub fn read<T>(&self, example: &[f64], tolerance: f64, read: impl FnOnce(&mut Reading) -> T) -> T {
        self.gauge(tolerance).at(self.blurred(example, 0.0), read)
    }

    pub fn seems(&self, comparisons: &[Comparison], example: &[f64], blur: f64, tolerance: f64) -> Seems {
        self.gauge(tolerance).at(self.blurred(example, blur), |reading| seem(comparisons, reading))
    }

    /// The arguments at which the unknown functions are taken while something is read.
    pub fn visited(&self, read: impl FnOnce(&Gauge)) -> Extents {
        let gauge = Gauge { watched: &self.functions, ..self.gauge(ROUGH) };
        read(&gauge);
        gauge.visited.take()
    }

    pub fn point(&self, example: &[f64]) -> Point {
        self.free.iter().zip(example).map(|(free, value)| (free.name.clone(), exactly(*value))).collect()
    }

    /// By enclosures. Only a tie is not certain: it seems true, with no sides.
    pub fn weigh(&self, comparison: &Comparison, point: &Point) -> (Seems, Option<[f64; 2]>) {
        match numeric::weigh(comparison, point, self, &self.check.enclosure_fuel) {
            Ok((Some(order), gap)) => (comparison.relation.admits(order).into(), Some(gap.sides)),
            Ok((None, gap)) if Seems::of(comparison.relation, Ok(gap)) == Seems::True => (Seems::True, None),
            Ok((None, _)) => (Seems::Unclear, None),
            Err(error) => (Seems::of(comparison.relation, Err(error)), None),
        }
    }

    pub fn proves(&self, comparison: &Comparison, point: &Point) -> bool {
        matches!(self.weigh(comparison, point), (Seems::True, Some(_)))
    }

    /// ` with x = 2, a = 0.5`, in SI units. The stand-ins are named, and their coefficients left out.
    pub fn place(&self, example: &[f64]) -> String {
        let symbols = self.free.iter().zip(example).filter(|(free, _)| free.is_symbol());
        let values = symbols.map(|(free, value)| format!("{} = {}", free.name, short(*value)));
        let told =
            |(name, body): &(Symbol, Expr)| match body.names().iter().all(|own| self.check.context.is_declared(own)) {
                true => format!("{name} = {}", body.brief()),
                false => format!("a sample formula for {name}"),
            };
        let is_used = |(name, _): &&(Symbol, Expr)| self.check.names.contains(name);
        let all = Vec::from_iter(values.chain(self.definitions.iter().filter(is_used).map(told)));
        if all.is_empty() { String::new() } else { format!(" with {}", all.join(", ")) }
    }
}

pub fn seem<'c>(comparisons: impl IntoIterator<Item = &'c Comparison>, reading: &mut Reading) -> Seems {
    Seems::all(comparisons.into_iter().map(|own| Seems::of(own.relation, reading.gap(own))))
}

/// To ten digits.
pub fn short(value: f64) -> String {
    let rounded = format!("{value:.9e}").parse::<f64>().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}
