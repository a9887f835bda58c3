//! Finding a point at which comparisons hold. Floats guide the search, and enclosures confirm what it finds.

use std::cmp::Ordering;

use num_rational::BigRational;

use super::arithmetic::Quick;
use super::evaluate::Evaluator;
use super::real::Precision;
use super::search::{FreeSymbols, middle, reachable, simplest};
use super::{Effort, EvalError, Point};
use crate::base::{Limit, Rational, Relation};
use crate::expr::{Comparison, Definitions, Expr, Function, Kind, Symbol};

/// In order of preference.
#[rustfmt::skip]
const ROUND: [(i64, i64); 16] = [
    (1, 1), (2, 1), (3, 1), (1, 2), (-1, 1), (0, 1), (5, 1), (4, 1),
    (10, 1), (-2, 1), (1, 3), (-1, 2), (3, 2), (1, 10), (-3, 1), (-10, 1),
];
/// Powers of ten to try, on both sides of zero.
const SCALES: [i64; 10] = [2, -2, 3, -3, 6, -6, 12, -12, 30, -30];
const SEARCH_WORK: usize = 250_000;
/// For comparisons that floats cannot tell from a tie, as with every identity.
const TIE_WORK: usize = 60_000;
/// For all confirmations after the first, since floats can be wrong again and again.
const RETRY_WORK: usize = 200_000;
const RESTARTS: usize = 200;

fn round_values() -> impl Iterator<Item = Rational> {
    ROUND.into_iter().map(|(above, below)| Rational::new(above, below))
}

/// A comparison, or an expression whose zeros are of interest, and what it is waiting for.
struct Test {
    comparison: Comparison,
    /// How many symbols have a value by the time all of its own do.
    level: usize,
}

struct Search<'a> {
    symbols: Vec<Symbol>,
    wanted: &'a [Comparison],
    /// `wanted`, and after the first descent what follows from it.
    tests: Vec<Test>,
    /// Where a branch changes or an expression stops being defined.
    edges: Vec<Test>,
    /// Values to try once the round ones have failed.
    unusual: Vec<Rational>,
    point: Point,
    quick: Evaluator<'a, Quick<'a>>,
    /// Values that this descent may still try.
    tries: usize,
    tie_work: usize,
    proof_work: usize,
    random: u64,
    shuffled: bool,
}

/// A point, with a value for every free symbol, at which every comparison is defined and provably holds.
pub fn find_point(wanted: &[Comparison], defs: &dyn Definitions) -> Option<Point> {
    let mut free = FreeSymbols::new(defs);
    let sides = || wanted.iter().flat_map(|test| [&test.left, &test.right]);
    let mut places = rustc_hash::FxHashMap::default();
    let mut symbols = Vec::new();
    for name in sides().flat_map(|side| free.of(side).to_vec()) {
        places.entry(name.clone()).or_insert_with(|| {
            symbols.push(name);
            symbols.len()
        });
    }
    let mut test = |comparison: Comparison| {
        let names = [free.of(&comparison.left), free.of(&comparison.right)].concat();
        let level = names.iter().map(|name| places.get(name).copied().unwrap_or(usize::MAX)).max().unwrap_or(0);
        Test { comparison, level }
    };
    let precision = Precision::new(56, Limit::Work.most());
    let quick = Quick(&precision);
    let mut search = Search {
        tries: 24 + 8 * symbols.len(),
        symbols,
        wanted,
        tests: wanted.iter().cloned().map(&mut test).collect(),
        edges: Vec::new(),
        unusual: Vec::new(),
        point: Vec::new(),
        quick: Evaluator::new(&quick, defs),
        tie_work: TIE_WORK,
        proof_work: Limit::Work.most(),
        random: 0x9E37_79B9_7F4A_7C15,
        shuffled: false,
    };
    if search.symbols.is_empty() || !search.promising() {
        return (search.symbols.is_empty() && search.confirmed()).then(Vec::new);
    }
    if search.descend() {
        return Some(search.point);
    }
    let nodes = reachable(sides().cloned(), defs);
    search.tests.extend(implied(wanted).into_iter().map(&mut test));
    search.edges = nodes.iter().flat_map(edges).take(32).map(&mut test).collect();
    search.unusual = unusual_values(&nodes, &mut search.quick);
    for restart in 0..if search.symbols.len() == 1 { 3 } else { RESTARTS } {
        search.shuffled = restart > 0;
        search.tries = if search.shuffled { 100 } else { 600 } + 2 * search.unusual.len() + 40 * search.symbols.len();
        if search.descend() {
            search.polish();
            return Some(search.point);
        }
    }
    None
}

/// What follows from chains such as `a < b`, `b < c`, so that `a` is chosen with `c` in mind.
fn implied(wanted: &[Comparison]) -> Vec<Comparison> {
    let ascending = |test: &Comparison| match test.relation {
        Relation::Less | Relation::LessOrEqual => Some(test.clone()),
        Relation::Greater | Relation::GreaterOrEqual => {
            Some(Comparison::new(test.right.clone(), test.relation.reversed(), test.left.clone()))
        }
        _ => None,
    };
    let same_name = |a: &Expr, b: &Expr| matches!(a.kind(), Kind::Name(_)) && a == b;
    let same = |a: &Expr, b: &Expr| a.address() == b.address() || same_name(a, b);
    let links: Vec<_> = wanted.iter().filter_map(ascending).take(200).collect();
    let mut implied = Vec::new();
    for first in &links {
        let (mut reached, mut next) = (vec![first.clone()], 0);
        while let Some(known) = reached.get(next).cloned() {
            next += 1;
            for link in links.iter().filter(|link| same_name(&link.left, &known.right)) {
                if !reached.iter().any(|other| same(&other.right, &link.right)) {
                    let relation = if link.relation == Relation::Less { Relation::Less } else { known.relation };
                    reached.push(Comparison::new(first.left.clone(), relation, link.right.clone()));
                }
            }
        }
        implied.extend(reached.into_iter().skip(1));
    }
    implied
}

fn edges(node: &Expr) -> Vec<Comparison> {
    let inner = match node.kind() {
        Kind::Cases(branches) => return branches.iter().flat_map(|branch| branch.when.clone()).collect(),
        Kind::Apply(Function::Abs | Function::Sqrt | Function::Ln | Function::Log10, inner) => &inner[0],
        Kind::Power(inner, _) | Kind::Quotient(_, inner) => inner,
        _ => return Vec::new(),
    };
    let is_plain = matches!(inner.kind(), Kind::Name(_) | Kind::Number(_) | Kind::Decimal(_));
    if is_plain { Vec::new() } else { vec![Comparison::equation(inner.clone(), 0.into())] }
}

/// The constants that are written, with their neighbours and the gaps between them, and far and tiny values.
fn unusual_values(nodes: &[Expr], quick: &mut Evaluator<Quick>) -> Vec<Rational> {
    let constant = |node: &Expr| match node.kind() {
        Kind::Quantity(..) => quick.number(node).ok().and_then(|value| nearly(value, 1e-13)),
        _ => node.as_rational().filter(|number| number.digits() < 400),
    };
    let mut constants: Vec<_> = nodes.iter().filter_map(constant).map(|number| number.abs()).collect();
    constants.sort();
    constants.dedup();
    let mut constants: Vec<_> = constants.iter().step_by(constants.len() / 24 + 1).cloned().collect();
    let gaps: Vec<_> = constants.windows(2).map(|pair| middle(&pair[0], &pair[1])).collect();
    let beyond =
        |c: &Rational| [c.floor() + Rational::ONE, c + c, if c.is_zero() { c.clone() } else { (c + c).recip() }];
    constants.extend(constants.iter().flat_map(beyond).chain(gaps).collect::<Vec<_>>());
    constants.extend(SCALES.iter().filter_map(|scale| Rational::from(10).pow(*scale).ok()));
    let mut seen: rustc_hash::FxHashSet<_> = round_values().collect();
    constants.into_iter().flat_map(|c| [c.clone(), -c]).filter(|value| seen.insert(value.clone())).collect()
}

/// Whether rounding could explain the difference. An equation is often written with one side zero.
fn is_tie(relation: Relation, left: f64, right: f64) -> bool {
    let scale = left.abs() + right.abs() + f64::from(relation == Relation::Equal);
    !scale.is_finite() || (left - right).abs() <= 1e-11 * scale
}

/// The simplest rational within this share of a float.
fn nearly(value: f64, share: f64) -> Option<Rational> {
    between(value - value.abs() * share, value + value.abs() * share)
}

fn between(lower: f64, upper: f64) -> Option<Rational> {
    Some(simplest(&BigRational::from_float(lower)?.into(), &BigRational::from_float(upper)?.into()))
}

impl Search<'_> {
    fn precision(&self) -> &Precision {
        self.quick.jets.arithmetic.0
    }

    fn exhausted(&self) -> bool {
        let allowed = SEARCH_WORK + 2000 * self.symbols.len();
        self.tries == 0 || self.proof_work == 0 || Limit::Work.most() - self.precision().work_left() > allowed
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
        values.sort_by_key(|value| !value.is_positive() || self.point.iter().any(|(_, used)| used == value));
        values.extend(self.unusual.iter().cloned());
        let last = self.point.len() + 1 == self.symbols.len();
        // A descent that has failed goes on from its start, so that early symbols get their turn.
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
        self.try_each(&values, &mut branches)
            || branches > 0 && !self.exhausted() && {
                let boundaries = self.boundaries(&values);
                self.try_each(&boundaries, &mut branches)
            }
    }

    fn try_each(&mut self, values: &[Rational], branches: &mut usize) -> bool {
        for value in values {
            if *branches == 0 || self.exhausted() {
                break;
            }
            self.tries -= 1;
            let symbol = self.symbols[self.point.len()].clone();
            self.quick.bindings.push((symbol.clone(), vec![value.to_f64()]));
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
        let mut unclear = Vec::new();
        let mut ready = self.tests.iter().filter(|test| test.level == self.point.len()).map(|test| &test.comparison);
        let possible = self.quick.with([], |quick| {
            ready.all(|test| match (quick.number(&test.left), quick.number(&test.right)) {
                (Err(EvalError::Undefined), _) | (_, Err(EvalError::Undefined)) => false,
                (Ok(left), Ok(right)) if !is_tie(test.relation, left, right) => {
                    test.relation.admits(left.total_cmp(&right))
                }
                _ => {
                    unclear.push(test);
                    true
                }
            })
        });
        // A tie satisfies a weak inequality, so that is left for the confirmation.
        possible
            && unclear.into_iter().filter(|test| !test.relation.admits(Ordering::Equal)).all(|test| {
                let most_bits = if self.tie_work > TIE_WORK / 2 { super::MOST_BITS } else { 192 };
                let allowed = if self.tie_work == TIE_WORK { RETRY_WORK } else { self.tie_work };
                let mut effort = Effort { most_bits, work: allowed, ..Effort::full() };
                let order = effort.compare(&test.left, &test.right, &self.point, self.quick.definitions);
                let holds = order.is_ok_and(|order| test.relation.admits(order));
                self.tie_work = self.tie_work.saturating_sub(if holds { 0 } else { allowed - effort.work + 20 });
                holds
            })
    }

    fn confirmed(&mut self) -> bool {
        let first = self.proof_work == Limit::Work.most();
        let most_bits = if first { super::MOST_BITS } else { 192 };
        let mut effort = Effort { most_bits, work: self.proof_work, ..Effort::full() };
        let holds = self.wanted.iter().rev().all(|test| {
            let order = effort.compare(&test.left, &test.right, &self.point, self.quick.definitions);
            order.is_ok_and(|order| test.relation.admits(order))
        });
        self.proof_work = effort.work.min(RETRY_WORK).saturating_sub(500);
        holds
    }

    /// Where the sides of a comparison, or their slopes, cross as the next symbol runs over the samples.
    fn crossings(&mut self, test: &Comparison, slopes: bool, samples: &[f64]) -> Vec<f64> {
        let (symbol, order) = (&self.symbols[self.point.len()], usize::from(slopes));
        let mut sign = |x: f64| {
            let mut side = |side: &Expr| Some(self.quick.expand(side, symbol, vec![x], order).ok()?[order][0]);
            let (left, right) = (side(&test.left)?, side(&test.right)?);
            // The sides of an identity differ by noise, which crosses anywhere.
            let noise = test.relation == Relation::NotEqual && (left - right).abs() < 1e-9 * (1.0 + left.abs());
            left.partial_cmp(&right).filter(|_| !noise)
        };
        let signs: Vec<_> = samples.iter().map(|x| sign(*x)).collect();
        let changes = (1..samples.len()).filter(|k| signs[k - 1] != signs[*k]).take(6);
        let bisect = |k: usize| {
            let (mut from, mut to) = (samples[k - 1], samples[k]);
            let side = if from < 0.0 { -1.0 } else { 1.0 };
            for _ in 0..64 {
                // Floats of one sign are in the order of their bits, so this halves scale and digits alike.
                let half = side * f64::from_bits(from.abs().to_bits().midpoint(to.abs().to_bits()));
                *if sign(half) == signs[k - 1] { &mut from } else { &mut to } = half;
            }
            if to.abs() < 1e-100 { 0.0 } else { to }
        };
        changes.map(bisect).collect()
    }

    /// Values of the next symbol at, between and beyond the places where a test or an edge changes sign or turns.
    fn boundaries(&mut self, samples: &[Rational]) -> Vec<Rational> {
        let mut samples: Vec<_> = samples.iter().map(Rational::to_f64).chain([-1e40, 1e40]).collect();
        samples.sort_by(f64::total_cmp);
        let ready = self.tests.iter().chain(&self.edges).filter(|test| test.level == self.point.len() + 1);
        let mut crossings = Vec::new();
        for test in ready.map(|test| test.comparison.clone()).collect::<Vec<_>>() {
            let straight = [&test.left, &test.right].iter().all(|side| side.children().is_empty());
            for slopes in [false, true].into_iter().take(if straight { 1 } else { 2 }) {
                if !self.exhausted() {
                    crossings.extend(self.crossings(&test, slopes, &samples));
                }
            }
        }
        crossings.sort_by(f64::total_cmp);
        crossings.dedup();
        self.precision().spend(100 * crossings.len());
        let (Some(least), Some(most)) = (crossings.first(), crossings.last()) else { return Vec::new() };
        let outer = [least - 2.0 - least.abs(), most + 2.0 + most.abs()];
        let posts = [&outer[..1], &crossings, &outer[1..]].concat();
        let gaps = posts.windows(2).filter_map(|ends| {
            let quarter = (ends[1] - ends[0]) / 4.0;
            between(ends[0] + quarter, ends[1] - quarter)
        });
        gaps.chain(crossings.iter().filter_map(|at| nearly(*at, 1e-13))).collect()
    }

    /// Makes each value of a point that has been found round, where the point stays good.
    fn polish(&mut self) {
        for k in 0..self.point.len() {
            let found = self.point[k].1.clone();
            let kept = round_values().take_while(|value| *value != found).find(|value| {
                self.point[k].1 = value.clone();
                self.quick.bindings[k].1[0] = value.to_f64();
                let seems = |quick: &mut Evaluator<Quick>, test: &Comparison| {
                    let difference = quick.difference(&test.left, &test.right);
                    difference.is_ok_and(|by| by[0].partial_cmp(&0.0).is_some_and(|order| test.relation.admits(order)))
                };
                self.quick.with([], |quick| self.wanted.iter().rev().all(|test| seems(quick, test))) && self.confirmed()
            });
            self.point[k].1 = kept.unwrap_or(found);
            self.quick.bindings[k].1[0] = self.point[k].1.to_f64();
        }
    }
}
