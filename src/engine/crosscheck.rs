//! What the numerics make of a comparison, at seeded points of its domain. Nothing here uses the normal form.

use std::cmp::Ordering;

use crate::base::{Rational, Relation};
use crate::engine::numeric::{self, EvalError, Point};
use crate::expr::{Comparison, Context, Definitions, Expr, Function, Kind, Symbol};

pub enum Opinion {
    Confirmed,
    /// No point was found, or the sides could not be enclosed at any.
    Unsure,
    /// The right side is undefined at this point, and the left side is not.
    Narrowed(String),
    /// It is false at this point.
    Contradicted(String),
}

/// The values that symbols are given.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    /// Nothing coincides.
    Generic,
    /// Every other point is made of small whole numbers and halves, where edges and ties are.
    AlsoRound,
}

pub struct CrossCheck<'a> {
    context: &'a Context,
    /// Names that the context does not know, and stand-ins for its unknown functions.
    definitions: Vec<(Symbol, Expr)>,
    free: Vec<Symbol>,
    /// The assumptions, and the premises that are no equations.
    bounds: Vec<Comparison>,
    equations: Vec<Comparison>,
    /// Some integral has to be enclosed, which makes each point dear.
    pub integrates: bool,
}

impl Definitions for CrossCheck<'_> {
    fn body(&self, name: &Symbol) -> Option<&Expr> {
        self.definitions.body(name).or_else(|| self.context.body(name))
    }
}

const DIGITS: u32 = 7;
/// The share by which enclosures of equal sides may be wide, or miss each other at a point that was found in floats.
const SLACK: f64 = 1e-6;
/// How near to zero both sides have to be, where they have no leading digits to agree in.
const NEGLIGIBLE: f64 = 1e-11;

impl<'a> CrossCheck<'a> {
    /// A judge of comparisons among these expressions.
    pub fn new(
        context: &'a Context,
        about: &[&Expr],
        premises: &[Comparison],
        local: Vec<(Symbol, Expr)>,
    ) -> CrossCheck<'a> {
        let mut exprs: Vec<&Expr> = about.to_vec();
        exprs.extend(premises.iter().flat_map(Comparison::sides).chain(local.iter().map(|(_, body)| body)));
        let bearing = context.bearing_on(exprs.iter().copied(), &mut Default::default());
        let assumed: Vec<&Comparison> = bearing.iter().map(|index| &context.assumptions()[*index].comparison).collect();
        let names = context.reach(exprs.into_iter().chain(assumed.iter().flat_map(|bound| bound.sides())));
        let (equations, mut bounds): (Vec<_>, Vec<_>) =
            premises.iter().cloned().partition(|premise| premise.relation == Relation::Equal);
        bounds.extend(assumed.into_iter().cloned());
        let formulas = names.iter().filter_map(|name| context.body(name)).chain(about.iter().copied());
        let integrates = formulas.flat_map(Expr::nodes).any(|node| matches!(node.kind(), Kind::Integral { .. }));
        let mut judge = CrossCheck { context, definitions: local, free: Vec::new(), bounds, equations, integrates };
        for name in names {
            match judge.body(&name) {
                Some(_) => {}
                None if name.parameters.is_empty() => judge.free.push(name),
                None => judge.stand_in(name),
            }
        }
        judge
    }

    /// `a (2 + sin(b + c x + d y + …))`, with free coefficients. It is bounded and keeps its sign, so that it obeys
    /// a declared sign at every argument, and no derivative of it vanishes.
    fn stand_in(&mut self, function: Symbol) {
        let mut coefficient = |suffix: &str| {
            self.free.push(Symbol::named(&format!("{}_{suffix}", function.name)));
            Expr::from(&self.free[self.free.len() - 1])
        };
        let phase = coefficient("phase");
        let phase = function.parameters.iter().fold(phase, |sum, x| sum + coefficient(&x.name) * x.into());
        let body = coefficient("size") * (Expr::from(2) + phase.apply(Function::Sin));
        self.definitions.push((function, body));
    }

    /// Points that obey the assumptions and the premises, from so many draws.
    pub fn points(&self, draws: usize, values: Values, random: &mut Random) -> impl Iterator<Item = Point> {
        let draws = 0..if self.free.is_empty() { 1 } else { draws };
        draws.filter_map(move |draw| self.point(values == Values::AlsoRound && draw % 2 == 1, random))
    }

    /// Draws a point, and then one symbol of a broken bound at a time.
    fn point(&self, round: bool, random: &mut Random) -> Option<Point> {
        let draw = |index: usize, wide: bool, random: &mut Random| {
            let size = match round {
                true => Rational::new(*random.pick(&[0, 0, 1, 2, 2, 2, 4, 6]), 2),
                false => Rational::new(2 * (10 + random.below(290) as i64) + 1, 200 + 2 * index as i64),
            };
            let scale = Rational::from(10).pow(if wide { random.below(11) as i64 - 4 } else { 0 }).unwrap();
            if random.one_in(3) { -(size * scale) } else { size * scale }
        };
        let mut point: Point = self.free.iter().cloned().zip((0..).map(|index| draw(index, false, random))).collect();
        let mut solutions_left = 12;
        for turn in 0..300 {
            let mut broken = self.bounds.iter().find(|bound| !self.seems_to_hold(bound, &point));
            if broken.is_none() {
                let Some(equation) = self.equations.iter().find(|equation| !self.seems_to_hold(equation, &point))
                else {
                    let holds = |bound: &Comparison| {
                        numeric::compare(&bound.left, &bound.right, &point, self)
                            .is_ok_and(|order| bound.relation.admits(order))
                    };
                    return self.bounds.iter().all(holds).then_some(point);
                };
                solutions_left = usize::checked_sub(solutions_left, 1)?;
                if let Some(solved) = self.solved(equation, &point, random) {
                    point = solved;
                    continue;
                }
                broken = Some(equation);
            }
            let index = self.culprit(broken?, random)?;
            point[index].1 = draw(index, turn > 150 && random.one_in(2), random);
        }
        None
    }

    /// The place in a point of some symbol that the comparison uses.
    fn culprit(&self, comparison: &Comparison, random: &mut Random) -> Option<usize> {
        let mut names = self.context.reach(comparison.sides());
        let bodies: Vec<&Expr> = names.iter().filter_map(|name| self.definitions.body(name)).collect();
        names.extend(self.context.reach(bodies));
        let places: Vec<usize> = (0..self.free.len()).filter(|index| names.contains(&self.free[*index])).collect();
        (!places.is_empty()).then(|| *random.pick(&places))
    }

    fn estimates(&self, comparison: &Comparison, at: &[(Symbol, f64)]) -> Option<[f64; 2]> {
        Some([numeric::estimate(&comparison.left, at, self)?, numeric::estimate(&comparison.right, at, self)?])
    }

    fn seems_to_hold(&self, comparison: &Comparison, point: &Point) -> bool {
        self.estimates(comparison, &floats(point)).is_some_and(|[left, right]| match comparison.relation {
            Relation::Equal => (left - right).abs() <= 1e-10 * left.abs().max(right.abs()).max(1e-3),
            relation => left.partial_cmp(&right).is_some_and(|order| relation.admits(order)),
        })
    }

    /// The point with one symbol moved, by the secant method, to where the equation and the bounds hold.
    fn solved(&self, equation: &Comparison, point: &Point, random: &mut Random) -> Option<Point> {
        let (index, mut at) = (self.culprit(equation, random)?, floats(point));
        let (mut before, mut now) = (at[index].1, at[index].1 * 1.1);
        let mut gap = |value: f64| {
            at[index].1 = value;
            self.estimates(equation, &at).map(|[left, right]| left - right)
        };
        let mut gap_before = gap(before)?;
        for _ in 0..10 {
            let gap_now = gap(now)?;
            let next = now - gap_now * (now - before) / (gap_now - gap_before);
            if !(1e-4..1e4).contains(&next.abs()) {
                return None;
            }
            if (next - now).abs() <= 1e-11 * now.abs() {
                let mut solved = point.clone();
                solved[index].1 = Rational::new((next * 1e14).round() as i64, 100_000_000_000_000);
                return self.bounds.iter().all(|bound| self.seems_to_hold(bound, &solved)).then_some(solved);
            }
            (before, gap_before, now) = (now, gap_now, next);
        }
        None
    }

    pub fn enclose(&self, expr: &Expr, point: &Point) -> Result<(Rational, Rational), EvalError> {
        numeric::enclose(expr, point, self, DIGITS)
    }

    /// From `count` points at which the left side is defined. One point against it outweighs any number for it.
    pub fn opinion_at(&self, claim: &Comparison, count: usize, values: Values, random: &mut Random) -> Opinion {
        let mut opinion = Opinion::Unsure;
        let lefts = self.points(count + 4, values, random).map(|point| (self.enclose(&claim.left, &point), point));
        for (left, point) in lefts.filter(|(left, _)| *left != Err(EvalError::Undefined)).take(count) {
            let place = || {
                let values = point.iter().map(|(name, value)| format!("{} = {value}", name.name));
                values.collect::<Vec<_>>().join(", ")
            };
            match left.map(|left| (left, self.enclose(&claim.right, &point))) {
                Ok((left, Ok(right))) => match self.holds(claim.relation, &left, &right) {
                    Some(false) => {
                        let [left, right] = [left, right].map(|(lower, _)| lower.to_f64());
                        return Opinion::Contradicted(format!("the sides are {left:e} and {right:e} at {}", place()));
                    }
                    Some(true) if matches!(opinion, Opinion::Unsure) => opinion = Opinion::Confirmed,
                    _ => {}
                },
                Ok((_, Err(EvalError::Undefined))) => {
                    opinion = Opinion::Narrowed(format!("only the right side is undefined at {}", place()));
                }
                // Another point would cost as much.
                Err(EvalError::Limit(_)) | Ok((_, Err(EvalError::Limit(_)))) => break,
                _ => {}
            }
        }
        opinion
    }

    fn holds(&self, relation: Relation, left: &(Rational, Rational), right: &(Rational, Rational)) -> Option<bool> {
        let ends = [&left.0, &left.1, &right.0, &right.1];
        let size = ends.iter().map(|end| end.to_f64().abs()).fold(0.0, f64::max);
        let spread = (*ends.iter().max()? - *ends.iter().min()?).to_f64();
        let close = spread <= SLACK * size || size <= NEGLIGIBLE;
        let exact = self.equations.is_empty();
        match (left.1 < right.0, left.0 > right.1) {
            (true, _) if exact || !close => Some(relation.admits(Ordering::Less)),
            (_, true) if exact || !close => Some(relation.admits(Ordering::Greater)),
            _ if exact && left.0 == right.1 && left.1 == right.0 => Some(relation.admits(Ordering::Equal)),
            _ => (close && relation.admits(Ordering::Equal)).then_some(true),
        }
    }
}

fn floats(point: &Point) -> Vec<(Symbol, f64)> {
    point.iter().map(|(name, value)| (name.clone(), value.to_f64())).collect()
}

/// The opinion on one comparison with no premises.
pub fn opinion_on(
    claim: &Comparison,
    context: &Context,
    points: usize,
    values: Values,
    random: &mut Random,
) -> Opinion {
    CrossCheck::new(context, &claim.sides(), &[], Vec::new()).opinion_at(claim, points, values, random)
}

#[test]
fn the_numerics_notice_what_is_false() {
    use crate::expr::Assumption;
    let (symbol, mut context) = (Symbol::named("x"), Context::default());
    let x = Expr::from(&symbol);
    let opinion = |context: &Context, left: Expr, right: Expr| {
        opinion_on(&Comparison::equation(left, right), context, 16, Values::Generic, &mut Random(0))
    };
    let (root, slightly) = (x.clone().pow(2).apply(Function::Sqrt), Expr::from(Rational::new(100_001, 100_000)));
    assert!(matches!(opinion(&context, root.clone(), x.clone()), Opinion::Contradicted(_)));
    assert!(matches!(opinion(&context, x.clone(), x.clone().apply(Function::Sqrt).pow(2)), Opinion::Narrowed(_)));
    context.assume(Assumption { comparison: Comparison::new(x.clone(), Relation::Greater, 0.into()), is_bound: true });
    assert!(matches!(opinion(&context, root, x.clone()), Opinion::Confirmed));
    let area: Expr =
        Kind::Integral { of: x.clone().apply(Function::Cos), over: symbol, lower: 0.into(), upper: x.clone() }.into();
    assert!(matches!(opinion(&context, area.clone(), x.clone().apply(Function::Sin)), Opinion::Confirmed));
    assert!(matches!(opinion(&context, area, slightly * x.apply(Function::Sin)), Opinion::Contradicted(_)));
}

/// SplitMix64, so that neighbouring seeds have nothing in common.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % count as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}
