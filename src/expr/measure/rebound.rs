//! Measures under a binder. The unit of `x^n` turns on the value of `n`, which `at`, a call or an integral may change.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{DimensionError, Measure, Measures, assign, measure};
use crate::base::Rational;
use crate::expr::{Context, Expr, Kind, Symbol};

pub(super) struct Rebound<'a> {
    outer: &'a dyn Measures,
    /// Each bound name with its value, or with none if it ranges.
    bound: Vec<(&'a Symbol, Option<&'a Expr>)>,
    known: RefCell<FxHashMap<Symbol, Measure>>,
}

impl<'a> Rebound<'a> {
    pub fn new(outer: &'a dyn Measures, bound: impl IntoIterator<Item = (&'a Symbol, Option<&'a Expr>)>) -> Self {
        let is_moved = |(name, value): &(&Symbol, Option<&Expr>)| *value != Some(&Expr::from(*name));
        Rebound { outer, bound: bound.into_iter().filter(is_moved).collect(), known: RefCell::default() }
    }

    fn changes(&self, expr: &Expr, name: &Symbol) -> bool {
        self.context().map_or_else(|| expr.names().contains(name), |context| context.mentions(expr, name))
    }
}

impl Measures for Rebound<'_> {
    fn measure(&self, name: &Symbol) -> Measure {
        self.outer.measure(name)
    }

    fn constant(&self, exponent: &Expr) -> Option<Rational> {
        let moved = self.bound.iter().filter(|(name, _)| self.changes(exponent, name));
        let point: Vec<_> =
            moved.map(|(name, value)| Some(((*name).clone(), (*value)?.clone()))).collect::<Option<_>>()?;
        let of = exponent.clone();
        self.outer.constant(&if point.is_empty() { of } else { Kind::At { of, point }.into() })
    }

    fn context(&self) -> Option<&Context> {
        self.outer.context()
    }

    fn rebound_measure(&self, name: &Symbol) -> Result<Measure, DimensionError> {
        let Some((context, definition)) = self.context().and_then(|own| Some((own, own.definition(name)?))) else {
            return self.outer.rebound_measure(name);
        };
        // Only a name with a value can have given an exponent one.
        let holds = |expr: &Expr| {
            self.bound.iter().any(|(bound, _)| context.definition(bound).is_some() && context.mentions(expr, bound))
        };
        let is_changed = |node: &Expr| matches!(node.kind(), Kind::Power(_, exponent) if holds(exponent));
        let body = &definition.body;
        // A solution keeps its declared unit, and need not show it.
        if definition.solution.is_some() || !holds(body) || !context.any_node(&[body], is_changed) {
            return self.outer.rebound_measure(name);
        }
        if let Some(known) = self.known.borrow().get(name) {
            return Ok(known.clone());
        }
        let found = if definition.declared { assign(name, body, self) } else { measure(body, self) }?;
        self.known.borrow_mut().insert(name.clone(), found.clone());
        Ok(found)
    }
}
