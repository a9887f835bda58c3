//! What an expression is made of, seen through definitions; and simple numbers to try in it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Rational;
use crate::expr::{Definitions, Expr, Kind, Symbol};

/// Every distinct node of these expressions and of the definitions that they use.
pub fn reachable(roots: impl IntoIterator<Item = Expr>, definitions: &dyn Definitions) -> Vec<Expr> {
    let (mut seen, mut nodes, mut waiting) = (FxHashSet::default(), Vec::new(), Vec::from_iter(roots));
    while let Some(node) = waiting.pop() {
        if seen.insert(node.address()) {
            waiting.extend(node.children());
            waiting.extend(name_in(&node).and_then(|name| definitions.body(name)).cloned());
            nodes.push(node);
        }
    }
    nodes
}

/// The name whose value this very node looks up.
pub fn name_in(e: &Expr) -> Option<&Symbol> {
    match e.kind() {
        Kind::Name(name) | Kind::Call(name, _) => Some(name),
        Kind::Derivative { by: name, .. } | Kind::Series { variable: name, .. } => Some(name),
        _ => None,
    }
}

/// Finds the names that need a value.
pub struct FreeSymbols<'a> {
    definitions: &'a dyn Definitions,
    /// The nodes outlive this, so their addresses stay theirs.
    known: FxHashMap<usize, Rc<[Symbol]>>,
}

impl<'a> FreeSymbols<'a> {
    pub fn new(definitions: &'a dyn Definitions) -> Self {
        FreeSymbols { definitions, known: FxHashMap::default() }
    }

    /// In order of first appearance.
    pub fn of(&mut self, e: &Expr) -> Rc<[Symbol]> {
        if let Some(known) = self.known.get(&e.address()) {
            return known.clone();
        }
        let mut parts: Vec<_> = e.children().iter().map(|child| self.of(child)).collect();
        let without =
            |names: &[Symbol], bound: &[Symbol]| names.iter().filter(|name| !bound.contains(name)).cloned().collect();
        match e.kind() {
            Kind::Integral { over: bound, .. }
            | Kind::Between { over: bound, .. }
            | Kind::Limit { variable: bound, .. } => parts[0] = without(&parts[0], std::slice::from_ref(bound)),
            Kind::At { point, .. } => {
                parts[0] = without(&parts[0], &point.iter().map(|(bound, _)| bound.clone()).collect::<Vec<_>>());
            }
            _ => {}
        }
        if let Some(name) = name_in(e) {
            let own = self.definitions.body(name).map_or_else(|| Rc::from([name.clone()]), |body| self.of(body));
            parts.push(if matches!(e.kind(), Kind::Call(..)) { without(&own, &name.parameters) } else { own });
        }
        parts.retain(|part| !part.is_empty());
        parts.dedup();
        let mut seen = FxHashSet::default();
        let free = match &parts[..] {
            [only] => only.clone(),
            _ => parts.iter().flat_map(|part| part.iter()).filter(|name| seen.insert(*name)).cloned().collect(),
        };
        self.known.insert(e.address(), Rc::clone(&free));
        free
    }
}

/// The rational with the least denominator, and then the least size, from `lower` to `upper` inclusive.
pub fn simplest(lower: &Rational, upper: &Rational) -> Rational {
    if upper.is_negative() {
        return -simplest(&-upper, &-lower);
    }
    if !lower.is_positive() {
        return Rational::ZERO;
    }
    // The continued fraction that both ends share, and its last two convergents.
    let ((mut a, mut b), (mut c, mut d)) = (lower.to_big().into_raw(), upper.to_big().into_raw());
    let [mut p, mut q, mut last_p, mut last_q] = [1, 0, 0, 1].map(num_bigint::BigInt::from);
    loop {
        let ceiling = (&a + &b - 1) / &b;
        if &ceiling * &d <= c {
            return num_rational::BigRational::new_raw(&ceiling * p + last_p, ceiling * q + last_q).into();
        }
        let whole = ceiling - 1;
        (last_p, last_q, p, q) = (p.clone(), q.clone(), &whole * p + last_p, &whole * q + last_q);
        (a, b, c, d) = (d.clone(), c - &whole * d, b.clone(), a - whole * b);
    }
}

/// The simplest rational in the middle half of a range.
pub fn middle(lower: &Rational, upper: &Rational) -> Rational {
    let quarter = (upper - lower) / Rational::from(4);
    simplest(&(lower + &quarter), &(upper - quarter))
}
