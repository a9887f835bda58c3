//! The factor that would make units agree.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::DimensionError::{self, Mismatch, WrongUnit};
use crate::base::{Arrange, Dimension, Rational};
use crate::expr::{Expr, Symbol};

/// The factor is sought among this many of the latest symbols, and a pair among this many dimensions.
const MOST_CANDIDATES: usize = 60;
const MOST_PAIRED: usize = 48;

impl DimensionError {
    /// A side of a mismatch, and the powers of declared symbols that it lacks.
    pub fn missing_factor(&self, declared: &[Symbol]) -> Option<(Expr, Expr)> {
        let is_leaf = |side: &Expr| side.children().is_empty();
        let (side, other, wanted, found) = match self {
            Mismatch { right, .. } if right.names().is_empty() => return None,
            // A lone name is seldom what is wrong.
            Mismatch { left, right, units: (a, b) } if is_leaf(right) && !is_leaf(left) => (left, Some(right), b, a),
            Mismatch { left, right, units: (a, b) } => (right, Some(left), a, b),
            WrongUnit { value, found, wanted, name: Some(_) } if !value.names().is_empty() => {
                (value, None, wanted, found)
            }
            _ => return None,
        };
        // A symbol that is already in the formula is preferred.
        let present: Vec<Symbol> = [Some(side), other].into_iter().flatten().flat_map(Expr::names).collect();
        let mut candidates = declared[declared.len().saturating_sub(MOST_CANDIDATES)..].to_vec();
        candidates.retain(|symbol| other.is_none_or(|other| *other != symbol.into()));
        candidates.arrange_by_key(|symbol| !present.contains(symbol));
        let missing = &wanted.dimension() / &found.dimension();
        let powers = missing_factors(&missing, &candidates).filter(|powers| !powers.is_empty())?;
        let power = |(symbol, power): &(Symbol, Rational)| {
            if power.abs().is_one() { symbol.into() } else { Expr::from(symbol).pow(power.abs()) }
        };
        let (below, above): (Vec<_>, Vec<_>) = powers.iter().partition(|(_, power)| power.is_negative());
        let product = |powers: Vec<_>| Expr::product(powers.into_iter().map(power).collect());
        Some((side.clone(), if below.is_empty() { product(above) } else { product(above) / product(below) }))
    }
}

/// The simplest product of powers of at most two candidates (earlier ones preferred) that has this dimension.
fn missing_factors(missing: &Dimension, candidates: &[Symbol]) -> Option<Vec<(Symbol, Rational)>> {
    if missing.is_none() {
        return Some(Vec::new());
    }
    let mut seen = FxHashSet::default();
    let mut distinct: Vec<&Symbol> = candidates.iter().collect();
    distinct.retain(|symbol| !symbol.dimension.is_none() && seen.insert(&symbol.dimension));
    let power_of = |symbol: &Symbol, wanted: &Dimension| {
        let base = symbol.dimension.exponents().iter().position(|exponent| !exponent.is_zero())?;
        let power = &wanted.exponents()[base] / &symbol.dimension.exponents()[base];
        (!power.is_zero() && symbol.dimension.pow(&power).ok()? == *wanted).then(|| (symbol.clone(), power))
    };
    let pair = |first: &Symbol, second: &Symbol| {
        // Cramer's rule, on any two base dimensions that tell the candidates apart.
        let (a, b) = (first.dimension.exponents(), second.dimension.exponents());
        let i = b.iter().position(|exponent| !exponent.is_zero())?;
        let minor = |a: &[Rational; 7], j: usize| &a[j] * &b[i] - &a[i] * &b[j];
        let j = (0..7).find(|&j| !minor(a, j).is_zero())?;
        let power = Some(minor(missing.exponents(), j) / minor(a, j)).filter(|power| !power.is_zero())?;
        let other = power_of(second, &(missing / &first.dimension.pow(&power).ok()?))?;
        Some(vec![(first.clone(), power), other])
    };
    let singles = distinct.iter().filter_map(|symbol| Some(vec![power_of(symbol, missing)?]));
    let places = (0..distinct.len().min(MOST_PAIRED)).flat_map(|j| (0..j).map(move |i| (i, j)));
    let pairs = places.filter_map(|(i, j)| pair(distinct[i], distinct[j]));
    // A root counts as much as a further factor, and roots differ little among themselves.
    let cost = |(_, power): &(Symbol, Rational)| {
        let root = if power.is_integer() { BigInt::ZERO } else { power.denominator() + 16 };
        (power.abs().numerator() + 1) * 8 + root
    };
    singles.chain(pairs).min_by_key(|product| product.iter().map(cost).sum::<BigInt>())
}

#[test]
fn the_simplest_product_is_taken() {
    use crate::base::Unit;
    use crate::expr::Declaration;
    let dimension = |parts: &[(&str, i64, i64)]| {
        let parts: Vec<_> = parts.iter().map(|(name, above, below)| (*name, Rational::new(*above, *below))).collect();
        Unit::new(&parts).unwrap().dimension()
    };
    let symbol = |name: &str, parts| {
        Symbol::new(Declaration { name: name.into(), dimension: dimension(parts), ..Declaration::default() })
    };
    let (length, conductivity) = (&[("m", 1, 1)], &[("W", 1, 1), ("m", -1, 1), ("K", -1, 1)]);
    let known = [
        symbol("n", &[]),
        symbol("A", &[("m", 2, 1)]),
        symbol("x", length),
        symbol("L", length),
        symbol("k", conductivity),
    ];
    let missing = |parts| missing_factors(&dimension(parts), &known).map(|product| format!("{product:?}"));
    assert_eq!(missing(&[("m", -1, 1)]).unwrap(), "[(x, -1)]");
    assert_eq!(missing(&[("m", 1, 4)]).unwrap(), "[(x, 1/4)]");
    assert_eq!(missing(&[("W", 1, 1), ("m", -2, 1), ("K", -1, 1)]).unwrap(), "[(x, -1), (k, 1)]");
    assert_eq!(missing(&[("mol", 1, 1)]), None);
}
