//! Finding a point at which comparisons hold. Floats guide the search, and enclosures confirm what it finds.

use std::cmp::Ordering;

use num_rational::BigRational;
use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::Formula;
use super::names::{FreeNames, free_names, reachable};
use super::range::{middle, simplest};
use super::{AMPLE_BITS, Arithmetic, Ball, Balls, Effort, Evaluator, MOST_BITS, Point, Undefined};
use crate::base::Relation::{Greater, GreaterOrEqual, Less, LessOrEqual};
use crate::base::{Arrange, Fuel, Limit, Rational, Relation};
use crate::expr::function::parameters;
use crate::expr::{Comparison, Definitions, Expr, Kind, Symbol};

/// In order of preference.
#[rustfmt::skip]
const ROUND: [(i64, i64); 16] = [
    (1, 1), (2, 1), (3, 1), (1, 2), (-1, 1), (0, 1), (5, 1), (4, 1),
    (10, 1), (-2, 1), (1, 3), (-1, 2), (3, 2), (1, 10), (-3, 1), (-10, 1),
];
/// Powers of ten to try, on both sides of zero.
const SCALES: [i64; 10] = [2, -2, 3, -3, 6, -6, 12, -12, 30, -30];
/// Fuel for evaluation in floats: so much, and so much more for each symbol.
const SEARCH_WORK: (usize, usize) = (250_000, 2000);
/// For comparisons that floats cannot tell from a tie, as with every identity.
const TIE_WORK: usize = 60_000;
/// For all confirmations after the first, since floats can be wrong again and again.
const RETRY_WORK: usize = 200_000;
/// The least that a failed tie, a confirmation and a crossing cost, so that cheap ones also end the search.
const TIE_COST: usize = 20;
const CONFIRMATION_COST: usize = 500;
const CROSSING_COST: usize = 100;
/// Descents after the first, for one symbol and for more. All but the first of them are shuffled.
const RESTARTS: (usize, usize) = (3, 200);
/// Values that the first descent, the second and each shuffled one may try: so many, and so many for each symbol.
const TRIES: [(usize, usize); 3] = [(24, 8), (600, 40), (100, 40)];
/// The most edges that are watched, and the most crossings that are located on each.
const MOST_EDGES: usize = 32;
const MOST_CROSSINGS: usize = 6;
/// The most inequalities that are joined into chains.
const MOST_LINKS: usize = 200;
/// About how many of the written constants are tried, and the most digits of one.
const MOST_CONSTANTS: usize = 24;
const MOST_DIGITS: usize = 400;
/// Relative errors of floats: in one value, between the sides of a tie, and between those of an identity.
const ROUNDING: f64 = 1e-13;
const TIE: f64 = 1e-11;
const NOISE: f64 = 1e-9;
/// Crossings are sought up to this size, and taken for zero below this.
const FARTHEST: f64 = 1e40;
const SMALLEST: f64 = 1e-100;

fn round_values() -> impl Iterator<Item = Rational> {
    ROUND.into_iter().map(|(above, below)| Rational::new(above, below))
}

/// A comparison, with the depth of the search at which it can be evaluated.
struct Test {
    comparison: Comparison,
    /// How many symbols have a value by the time all of its own do.
    level: usize,
}

struct WitnessSearch<'a> {
    symbols: Vec<Symbol>,
    wanted: &'a [Comparison],
    /// `wanted`, and after the first descent what follows from it.
    tests: Vec<Test>,
    /// Where a branch changes or an expression stops being defined.
    edges: Vec<Test>,
    /// Values to try once the round ones have failed.
    unusual: Vec<Rational>,
    point: Point,
    quick: Evaluator<'a, Balls>,
    /// Values that this descent may still try.
    tries: usize,
    tie_fuel: Fuel,
    proof_fuel: Fuel,
    random: u64,
    shuffled: bool,
}

/// A point, with a value for every free symbol, at which every comparison is defined and provably holds.
pub fn find_point(wanted: &[Comparison], defs: &dyn Definitions) -> Option<Point> {
    let (mut known, mut seen) = (FreeNames::default(), FxHashSet::default());
    let mut free = |e: &Expr| free_names(e, defs, &mut known);
    let sides = || wanted.iter().flat_map(Comparison::sides);
    let mut symbols: Vec<_> = sides().flat_map(|side| free(side).to_vec()).collect();
    symbols.retain(|name| seen.insert(name.clone()));
    let places: FxHashMap<_, _> = symbols.iter().cloned().zip(1..).collect();
    let mut test = |comparison: Comparison| {
        let names = comparison.sides().map(&mut free).concat();
        let level = names.iter().map(|name| places.get(name).copied().unwrap_or(usize::MAX)).max().unwrap_or(0);
        Test { comparison, level }
    };
    let (quick, tries) = (Balls::default(), TRIES.map(|(fixed, each)| fixed + each * symbols.len()));
    let mut search = WitnessSearch {
        tries: tries[0],
        symbols,
        wanted,
        tests: wanted.iter().cloned().map(&mut test).collect(),
        edges: Vec::new(),
        unusual: Vec::new(),
        point: Vec::new(),
        quick: Evaluator::new(&quick, defs),
        tie_fuel: Fuel::new(TIE_WORK),
        proof_fuel: Fuel::default(),
        random: 0x9E37_79B9_7F4A_7C15,
        shuffled: false,
    };
    if search.symbols.is_empty() {
        return search.confirmed().then(Vec::new);
    }
    if !search.promising() {
        return None;
    }
    if search.descend() {
        return Some(search.point);
    }
    let nodes = reachable(sides().cloned(), defs);
    search.tests.extend(implied(wanted).into_iter().map(&mut test));
    search.edges = nodes.iter().flat_map(edges).take(MOST_EDGES).map(&mut test).collect();
    search.unusual = unusual_values(&nodes, &mut search.quick);
    for restart in 0..if search.symbols.len() == 1 { RESTARTS.0 } else { RESTARTS.1 } {
        search.shuffled = restart > 0;
        search.tries = tries[if search.shuffled { 2 } else { 1 }] + 2 * search.unusual.len();
        if search.descend() {
            search.polish();
            return Some(search.point);
        }
    }
    None
}

/// What follows from chains such as `a < b`, `b < c`, so that `a` is chosen with `c` in mind.
fn implied(wanted: &[Comparison]) -> Vec<Comparison> {
    let ascending = |Comparison { left, relation, right }: &Comparison| match relation {
        Less | LessOrEqual => Some(Comparison::new(left.clone(), *relation, right.clone())),
        Greater | GreaterOrEqual => Some(Comparison::new(right.clone(), relation.reversed(), left.clone())),
        _ => None,
    };
    let same_name = |a: &Expr, b: &Expr| matches!(a.kind(), Kind::Name(_)) && a == b;
    let same = |a: &Expr, b: &Expr| a.address() == b.address() || same_name(a, b);
    let links: Vec<_> = wanted.iter().filter_map(ascending).take(MOST_LINKS).collect();
    let mut implied = Vec::new();
    for first in &links {
        let (mut reached, mut next) = (vec![first.clone()], 0);
        while let Some(known) = reached.get(next).cloned() {
            next += 1;
            for link in links.iter().filter(|link| same_name(&link.left, &known.right)) {
                if !reached.iter().any(|other| same(&other.right, &link.right)) {
                    let relation = if link.relation == Less { Less } else { known.relation };
                    reached.push(Comparison::new(first.left.clone(), relation, link.right.clone()));
                }
            }
        }
        implied.extend(reached.into_iter().skip(1));
    }
    implied
}

/// Where this very node changes branch or stops being defined: `x - 1 = 0` for `abs(x - 1)`.
fn edges(node: &Expr) -> Vec<Comparison> {
    match node.kind() {
        Kind::Cases(branches) => branches.iter().flat_map(|branch| branch.when.clone()).collect(),
        Kind::Power(inner, _) | Kind::Quotient(_, inner) => zero_of(inner),
        Kind::Apply(function, arguments) if function.branches() => {
            let Some(formula) = Formula::of(*function) else { return zero_of(&arguments[0]) };
            let (mut found, mut x) = (Vec::new(), arguments[0].clone());
            for y in arguments.iter().skip(usize::from(function.record().variadic)).take(MOST_EDGES) {
                let values: Vec<_> = parameters().iter().map(Expr::from).zip([&x, y]).collect();
                let value = |e: &Expr| values.iter().find(|(name, _)| name == e).map(|(_, value)| (*value).clone());
                let substitute = |e: &Expr| e.replace(&mut &value);
                found.extend(formula.domain.iter().flat_map(|(part, _)| zero_of(&substitute(part))));
                let inner = formula.body.nodes().into_iter().filter(|node| value(node).is_none());
                found.extend(inner.flat_map(|node| edges(&substitute(&node))).filter(|edge| !edge.names().is_empty()));
                x = Kind::Apply(*function, vec![x.clone(), y.clone()]).into();
            }
            found.dedup();
            found
        }
        _ => Vec::new(),
    }
}

/// `e = 0`, unless it is a lone name, for which 0 is tried anyway, or a number.
fn zero_of(e: &Expr) -> Vec<Comparison> {
    let is_plain = matches!(e.kind(), Kind::Name(_) | Kind::Number(_) | Kind::Decimal(_));
    if is_plain { Vec::new() } else { vec![Comparison::equation(e.clone(), 0.into())] }
}

/// The constants that are written, with their neighbours and the gaps between them, and far and tiny values.
fn unusual_values(nodes: &[Expr], quick: &mut Evaluator<Balls>) -> Vec<Rational> {
    let constant = |node: &Expr| match node.kind() {
        Kind::Quantity(..) => quick.number(node).ok().and_then(|own| nearly(own.value)),
        _ => node.as_rational().filter(|number| number.digits() < MOST_DIGITS),
    };
    let mut constants: Vec<_> = nodes.iter().filter_map(constant).map(|number| number.abs()).collect();
    constants.arrange();
    constants.dedup();
    let mut constants: Vec<_> = constants.iter().step_by(constants.len() / MOST_CONSTANTS + 1).cloned().collect();
    let gaps: Vec<_> = constants.windows(2).map(|pair| middle(&pair[0], &pair[1])).collect();
    let half_inverse = |c: &Rational| if c.is_zero() { Rational::ZERO } else { (c + c).recip() };
    let beyond = |c: &Rational| [c.floor() + Rational::ONE, c + c, half_inverse(c)];
    constants.extend(constants.iter().flat_map(beyond).chain(gaps).collect::<Vec<_>>());
    constants.extend(SCALES.iter().filter_map(|scale| Rational::from(10).pow(*scale).ok()));
    let mut seen: FxHashSet<_> = round_values().collect();
    constants.into_iter().flat_map(|c| [c.clone(), -c]).filter(|value| seen.insert(value.clone())).collect()
}

/// Whether rounding could explain the difference. An equation is often written with one side zero.
fn is_tie(relation: Relation, left: Ball, right: Ball) -> bool {
    let scale = left.value.abs() + right.value.abs() + f64::from(relation == Relation::Equal);
    !scale.is_finite() || (left.value - right.value).abs() <= TIE * scale + left.error + right.error
}

/// The simplest rational within rounding of a float.
fn nearly(value: f64) -> Option<Rational> {
    between(value - value.abs() * ROUNDING, value + value.abs() * ROUNDING)
}

fn between(lower: f64, upper: f64) -> Option<Rational> {
    Some(simplest(&BigRational::from_float(lower)?.into(), &BigRational::from_float(upper)?.into()))
}

impl WitnessSearch<'_> {
    fn exhausted(&self) -> bool {
        let allowed = SEARCH_WORK.0 + SEARCH_WORK.1 * self.symbols.len();
        let spent = Limit::Work.most() - self.quick.jets.arithmetic.reals().fuel.left();
        self.tries == 0 || self.proof_fuel.is_empty() || spent > allowed
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        (self.random >> 16) as usize % bound
    }

    /// Gives the remaining symbols their values, or leaves the point as it was.
    fn descend(&mut self) -> bool {
        if self.point.len() == self.symbols.len() {
            return self.confirmed();
        }
        let mut values: Vec<_> = round_values().collect();
        // Distinct values make a clearer witness, and a likelier one.
        values.arrange_by_key(|value| !value.is_positive() || self.point.iter().any(|(_, used)| used == value));
        values.extend(self.unusual.iter().cloned());
        let last = self.point.len() + 1 == self.symbols.len();
        // A shuffled descent does not backtrack but restarts, so that the first symbols also get new values.
        let mut branches = if last || !self.shuffled { usize::MAX } else { 1 };
        if self.shuffled {
            let drawn = Rational::new(self.below(401) as i64 - 200, [1, 7, 20, 100][self.below(4)]);
            let boundaries = if last || self.below(2) == 0 { Vec::new() } else { self.boundaries(&values) };
            for front in 0..values.len() {
                let among = if front < ROUND.len() && self.below(3) > 0 { ROUND.len() } else { values.len() };
                let other = front + self.below(among - front);
                values.swap(front, other);
            }
            values.insert(self.below(6), drawn);
            if !boundaries.is_empty() {
                values.insert(0, boundaries[self.below(boundaries.len())].clone());
            }
        }
        if self.try_each(&values, &mut branches) {
            return true;
        }
        let boundaries = if branches > 0 && !self.exhausted() { self.boundaries(&values) } else { Vec::new() };
        self.try_each(&boundaries, &mut branches)
    }

    fn try_each(&mut self, values: &[Rational], branches: &mut usize) -> bool {
        for value in values {
            if *branches == 0 || self.exhausted() {
                break;
            }
            self.tries -= 1;
            let symbol = self.symbols[self.point.len()].clone();
            self.quick.bindings.push((symbol.clone(), vec![Ball::exact(value.to_f64())]));
            self.point.push((symbol, value.clone()));
            if self.promising() {
                if self.descend() {
                    return true;
                }
                *branches -= 1;
            }
            self.quick.bindings.pop();
            self.point.pop();
        }
        false
    }

    /// Whether the tests that the newest value completes seem to hold.
    fn promising(&mut self) -> bool {
        let mut ties = Vec::new();
        let mut ready = self.tests.iter().filter(|test| test.level == self.point.len()).map(|test| &test.comparison);
        let possible = self.quick.with([], |quick| {
            ready.all(|test| match (quick.number(&test.left), quick.number(&test.right)) {
                (Err(Undefined), _) | (_, Err(Undefined)) => false,
                (Ok(a), Ok(b)) if !is_tie(test.relation, a, b) => test.relation.admits(a.value.total_cmp(&b.value)),
                _ => {
                    ties.push(test);
                    true
                }
            })
        });
        // A tie satisfies a weak inequality, so that is left for the confirmation.
        ties.retain(|test| !test.relation.admits(Ordering::Equal));
        possible && ties.into_iter().all(|test| self.breaks_tie(test))
    }

    /// Whether enclosures prove a comparison that floats cannot tell from a tie. Only a failure uses up `tie_fuel`.
    fn breaks_tie(&self, test: &Comparison) -> bool {
        let left = self.tie_fuel.left();
        let most_bits = if left > TIE_WORK / 2 { MOST_BITS } else { AMPLE_BITS };
        let allowed = if left == TIE_WORK { RETRY_WORK } else { left };
        let mut effort = Effort { most_bits, fuel: Fuel::new(allowed), ..Effort::full() };
        let holds = effort.proves(test, &self.point, self.quick.definitions);
        self.tie_fuel.spend(if holds { 0 } else { allowed - effort.fuel.left() + TIE_COST }).ok();
        holds
    }

    fn confirmed(&mut self) -> bool {
        let most_bits = if self.proof_fuel.left() == Limit::Work.most() { MOST_BITS } else { AMPLE_BITS };
        let mut effort = Effort { most_bits, fuel: std::mem::take(&mut self.proof_fuel), ..Effort::full() };
        let holds = self.wanted.iter().rev().all(|test| effort.proves(test, &self.point, self.quick.definitions));
        self.proof_fuel = Fuel::new(effort.fuel.left().min(RETRY_WORK).saturating_sub(CONFIRMATION_COST));
        holds
    }

    /// Where the derivatives of this order of the two sides cross, as the next symbol runs over the samples.
    fn crossings(&mut self, test: &Comparison, order: usize, samples: &[f64]) -> Vec<f64> {
        let symbol = &self.symbols[self.point.len()];
        let mut sign = |x: f64| {
            let mut side =
                |side: &Expr| Some(self.quick.expand(side, symbol, vec![Ball::exact(x)], order).ok()?[order][0].value);
            let (left, right) = (side(&test.left)?, side(&test.right)?);
            // The sides of an identity differ by noise, which crosses anywhere.
            let noise = test.relation == Relation::NotEqual && (left - right).abs() < NOISE * (1.0 + left.abs());
            if noise { None } else { left.partial_cmp(&right) }
        };
        let signs: Vec<_> = samples.iter().map(|x| sign(*x)).collect();
        let changes = (1..samples.len()).filter(|k| signs[k - 1] != signs[*k]).take(MOST_CROSSINGS);
        let bisect = |k: usize| {
            let (mut from, mut to) = (samples[k - 1], samples[k]);
            let side = if from < 0.0 { -1.0 } else { 1.0 };
            for _ in 0..64 {
                // Floats of one sign are in the order of their bits, so this halves scale and digits alike.
                let half = side * f64::from_bits(from.abs().to_bits().midpoint(to.abs().to_bits()));
                *if sign(half) == signs[k - 1] { &mut from } else { &mut to } = half;
            }
            if to.abs() < SMALLEST { 0.0 } else { to }
        };
        changes.map(bisect).collect()
    }

    /// Values of the next symbol at, between and beyond the places where a test or an edge changes sign or turns.
    fn boundaries(&mut self, samples: &[Rational]) -> Vec<Rational> {
        let mut samples: Vec<_> = samples.iter().map(Rational::to_f64).chain([-FARTHEST, FARTHEST]).collect();
        samples.arrange_by(f64::total_cmp);
        let ready = self.tests.iter().chain(&self.edges).filter(|test| test.level == self.point.len() + 1);
        let mut crossings = Vec::new();
        for test in ready.map(|test| test.comparison.clone()).collect::<Vec<_>>() {
            let straight = test.sides().iter().all(|side| side.children().is_empty());
            for order in 0..if straight { 1 } else { 2 } {
                if !self.exhausted() {
                    crossings.extend(self.crossings(&test, order, &samples));
                }
            }
        }
        crossings.arrange_by(f64::total_cmp);
        crossings.dedup();
        self.quick.jets.arithmetic.reals().spend(CROSSING_COST * crossings.len());
        let (Some(least), Some(most)) = (crossings.first(), crossings.last()) else { return Vec::new() };
        let outer = [least - 2.0 - least.abs(), most + 2.0 + most.abs()];
        let posts = [&outer[..1], &crossings, &outer[1..]].concat();
        let gaps = posts.windows(2).filter_map(|ends| {
            let quarter = (ends[1] - ends[0]) / 4.0;
            between(ends[0] + quarter, ends[1] - quarter)
        });
        gaps.chain(crossings.iter().filter_map(|at| nearly(*at))).collect()
    }

    /// Makes each value of a point that has been found round, where the point stays good.
    fn polish(&mut self) {
        for k in 0..self.point.len() {
            let found = self.point[k].1.clone();
            let kept = round_values().take_while(|value| *value != found).find(|value| {
                self.point[k].1 = value.clone();
                self.quick.bindings[k].1[0] = Ball::exact(value.to_f64());
                let seems = |quick: &mut Evaluator<Balls>, test: &Comparison| {
                    let difference = quick.difference(&test.left, &test.right);
                    difference
                        .is_ok_and(|by| by[0].value.partial_cmp(&0.0).is_some_and(|order| test.relation.admits(order)))
                };
                self.quick.with([], |quick| self.wanted.iter().rev().all(|test| seems(quick, test))) && self.confirmed()
            });
            self.point[k].1 = kept.unwrap_or(found);
            self.quick.bindings[k].1[0] = Ball::exact(self.point[k].1.to_f64());
        }
    }
}
