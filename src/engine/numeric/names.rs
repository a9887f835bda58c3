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
        // A derivative or a series looks its variable up, and so leaves it free.
        if e.is_calculus() && name_in(e).is_none() {
            parts[0] = without(&parts[0], &e.variables());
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
