//! The nodes and the free names of an expression, seen through definitions.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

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

/// The free names of nodes, by address. The nodes have to outlive it.
pub type FreeNames = FxHashMap<usize, Rc<[Symbol]>>;

/// The names that need a value, in order of first appearance: `a` and `b` in `integrate(a*x, x, 0, b)`.
pub fn free_names(e: &Expr, definitions: &dyn Definitions, known: &mut FreeNames) -> Rc<[Symbol]> {
    if let Some(known) = known.get(&e.address()) {
        return known.clone();
    }
    let mut parts: Vec<_> = e.children().iter().map(|child| free_names(child, definitions, known)).collect();
    let without = |all: &[Symbol], bound: &[Symbol]| all.iter().filter(|it| !bound.contains(it)).cloned().collect();
    // A derivative or a series looks its variable up, and so leaves it free.
    if e.is_calculus() && name_in(e).is_none() {
        parts[0] = without(&parts[0], &e.variables());
    }
    if let Some(name) = name_in(e) {
        let body = definitions.body(name);
        let own = body.map_or_else(|| Rc::from([name.clone()]), |body| free_names(body, definitions, known));
        parts.push(if matches!(e.kind(), Kind::Call(..)) { without(&own, &name.parameters) } else { own });
    }
    parts.retain(|part| !part.is_empty());
    parts.dedup();
    let mut seen = FxHashSet::default();
    let free = match &parts[..] {
        [only] => only.clone(),
        _ => parts.iter().flat_map(|part| part.iter()).filter(|name| seen.insert(*name)).cloned().collect(),
    };
    known.insert(e.address(), Rc::clone(&free));
    free
}
