//! Expressions and contexts for the engine's own tests, built with no script.

use super::judge::new_cache;
use super::kernel::{Cache, Normalizer, Value};
use crate::base::Relation;
use crate::expr::{Assumption, Comparison, Context, Declaration, Expr, Kind, Symbol};

/// Symbols `x`, `y` and `a`, a function `u(x)`, and no assumptions.
pub struct World {
    pub context: Context,
    pub cache: Cache,
    pub symbols: [Symbol; 4],
}

impl World {
    pub fn new() -> World {
        let [x, y, a] = ["x", "y", "a"].map(Symbol::named);
        let u = Symbol::new(Declaration { parameters: vec![x.clone()], ..Declaration::clone(&Symbol::named("u")) });
        let (mut context, symbols) = (Context::default(), [x, y, a, u]);
        symbols.iter().for_each(|symbol| context.introduce(symbol));
        World { context, cache: new_cache(), symbols }
    }

    /// Each makes the expression for its symbol.
    pub fn names(&self) -> [impl Fn() -> Expr + use<>; 4] {
        self.symbols.clone().map(|symbol| move || Expr::from(&symbol))
    }

    pub fn assume(&mut self, left: Expr, relation: Relation, right: Expr) {
        self.context.assume(Assumption::stated(Comparison::new(left, relation, right)));
    }

    pub fn normalizer(&self) -> Normalizer<'_> {
        Normalizer::new(&self.context, &self.cache)
    }

    pub fn value(&self, expr: Expr) -> Value {
        self.normalizer().normalize(&expr).unwrap().value
    }

    pub fn by_x(&self, of: Expr, order: u32) -> Expr {
        Kind::Derivative { of, by: self.symbols[0].clone(), order }.into()
    }

    pub fn over_x(&self, of: Expr, lower: Expr, upper: Expr) -> Expr {
        Kind::Integral { of, over: self.symbols[0].clone(), lower, upper }.into()
    }

    pub fn at_x(&self, of: Expr, point: Expr) -> Expr {
        Kind::At { of, point: vec![(self.symbols[0].clone(), point)] }.into()
    }
}

pub fn n(whole: i64) -> Expr {
    whole.into()
}
