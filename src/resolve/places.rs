//! Where things stand in a file: the nodes of the present statement, and every mention of a name.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Diagnostic, Span};
use crate::expr::{DimensionError, Expr, Symbol, brief};

/// A span that names its file.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<Path>,
    pub span: Span,
}

#[derive(Default)]
pub struct Places {
    /// By address. The node is kept so that its address stays its own.
    nodes: FxHashMap<usize, (Expr, Span)>,
    /// Each declaration or use of a name, in the order in which they were resolved.
    mentions: Vec<(Symbol, Span)>,
}

impl Places {
    pub fn start_statement(&mut self) {
        self.nodes.clear();
    }

    pub(super) fn put(&mut self, expr: Expr, span: Span) -> Expr {
        self.nodes.insert(expr.address(), (expr.clone(), span));
        expr
    }

    pub(super) fn mention(&mut self, name: &Symbol, span: Span) {
        self.mentions.push((name.clone(), span));
    }

    /// Where a node of the present statement stands; failing that, where its parts do, or `otherwise`.
    pub fn of(&self, node: &Expr, otherwise: Span) -> Span {
        let nodes = node.nodes();
        let spans = nodes.iter().filter_map(|part| Some(self.nodes.get(&part.address())?.1));
        spans.reduce(|a, b| Span::new(a.start.min(b.start), a.end.max(b.end))).unwrap_or(otherwise)
    }

    /// The names that are mentioned from a place on.
    pub fn names_since(&self, start: usize) -> impl Iterator<Item = &Symbol> {
        self.mentions.iter().rev().take_while(move |(_, span)| span.start >= start).map(|(name, _)| name)
    }

    /// Each name once, in the order of first mention.
    pub fn names(&self) -> Vec<Symbol> {
        let mut seen = FxHashSet::default();
        self.mentions.iter().filter(|(name, _)| seen.insert(name)).map(|(name, _)| name.clone()).collect()
    }

    /// The error at its place, with each operand labelled. `declared` are the symbols that might make the units agree.
    pub fn dimension_error(&self, error: &DimensionError, declared: &[Symbol], otherwise: Span) -> Diagnostic {
        let labels = Vec::from_iter(error.places().into_iter().map(|(node, label)| (self.of(&node, otherwise), label)));
        let mut diagnostic = Diagnostic::new(labels.first().map_or(otherwise, |(span, _)| *span), error);
        if let Some((side, factor)) = error.missing_factor(declared) {
            diagnostic.hints.push(format!("the units would agree with a factor `{factor}` on `{}`", brief(&side)));
        }
        Diagnostic { labels, ..diagnostic }
    }
}
