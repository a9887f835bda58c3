//! From the written form to the normal form, through definitions and calculus.
//!
//! A variable is never given a value by substituting into something that was simplified under its own assumptions.
//! The written form is normalized again with the variable bound instead, so that `at(abs(x), x = -1)` is right even
//! where `x > 0` is assumed.

mod binders;
mod domain;
mod pass;
mod paths;
mod solutions;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Algebra, Atom, End, Guarded, Guesses, Integral, Result, ToExpr, Value, try_map};
use crate::base::{Rational, Signs};
use crate::expr::{Comparison, Context, Expr, Measure, Measures, Symbol};
use pass::Pass;

/// Lets a caller keep values under names, where they would be written out. A name is an atom that holds its value,
/// so this changes the form of a result and never its value. Verdicts are reached without it.
pub trait Abbreviations {
    /// A name for a number with a unit.
    fn quantity(&self, written: &Expr, value: &Value) -> Option<Symbol>;
    fn keeps(&self, name: &Symbol) -> bool;
    /// A formula that has been shown to equal the name's definition, to use in its place.
    fn formula(&self, name: &Symbol) -> Option<&Expr>;
}

/// What has been normalized under one context. It stays good while the context only gains new names.
pub struct Cache {
    pub cx: Algebra,
    met: RefCell<FxHashSet<Symbol>>,
    /// The names whose `Abbreviations::formula` is being normalized.
    open: RefCell<FxHashSet<Symbol>>,
    facts: RefCell<BTreeMap<usize, Option<Fact>>>,
    values: RefCell<FxHashMap<Key, Result<Guarded>>>,
    /// How the integrals of the present statement were found.
    integrals: RefCell<Vec<(Expr, Guarded<Integral>)>>,
    /// The name that each bound variable stands for.
    origins: RefCell<FxHashMap<Atom, Symbol>>,
    /// Set while an assumption is normalized at some point, which must not ask for further ones.
    in_assumption: Cell<bool>,
    /// For each solved name that has been put back, whether later values broke it.
    lapsed: RefCell<FxHashMap<Symbol, bool>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    name: Symbol,
    values: Vec<(Symbol, Value)>,
    pointwise: bool,
    supposition: usize,
}

impl Cache {
    pub fn new(guesses: &'static Guesses) -> Cache {
        let (met, open, facts, values, integrals, origins, in_assumption, lapsed) = Default::default();
        Cache { cx: Algebra::new(guesses), met, open, facts, values, integrals, origins, in_assumption, lapsed }
    }

    /// Starts a statement, with one part in `parts` of the fuel that it may use.
    pub fn begin(&self, parts: usize) {
        self.cx.fuel.refill(parts);
        self.integrals.take();
    }

    /// Forgets all, but not how much fuel is left.
    pub fn clear(&mut self) {
        let fuel = std::mem::take(&mut self.cx.fuel);
        *self = Cache::new(self.cx.guesses);
        self.cx.fuel = fuel;
    }

    /// For a name that has been given a value on which no definition or fact turns.
    pub fn meet_again(&self, name: &Symbol) {
        self.met.borrow_mut().remove(name);
        self.integrals.take();
    }

    /// Whether anything that it remembers may turn on this name.
    pub fn has_met(&self, name: &Symbol) -> bool {
        self.met.borrow().contains(name)
    }
}

/// An assumption, in normal form.
#[derive(Clone)]
pub struct Fact {
    pub written: Comparison,
    pub guarded: Guarded,
    pub signs: Signs,
}

/// Values that hide the definitions of names. A function's value is in terms of `parameters`.
#[derive(Clone, Default)]
pub struct Bindings {
    values: Vec<(Symbol, Value)>,
    parameters: Vec<Atom>,
    /// The definition whose body is being worked out.
    owner: Option<Symbol>,
    /// The newest values are a point, at which a limit will be taken if there is no plain value.
    pointwise: bool,
}

impl Bindings {
    pub fn with(&self, name: &Symbol, value: Value) -> Bindings {
        let mut bindings = Bindings { pointwise: false, ..self.clone() };
        bindings.values.retain(|(bound, _)| bound != name);
        bindings.values.push((name.clone(), value));
        bindings
    }

    /// Tries a formula for an unknown function, given in these variables for its parameters.
    pub fn with_function(&self, name: &Symbol, parameters: &[Atom], value: Value) -> Bindings {
        Bindings { parameters: parameters.to_vec(), ..self.with(name, value) }
    }

    fn get(&self, name: &Symbol) -> Option<&Value> {
        self.values.iter().find(|(bound, _)| bound == name).map(|(_, value)| value)
    }
}

#[derive(Clone, Copy)]
pub struct Normalizer<'a> {
    pub context: &'a Context,
    pub cx: &'a Algebra,
    cache: &'a Cache,
    abbreviations: Option<&'a dyn Abbreviations>,
}

impl<'a> Normalizer<'a> {
    pub fn new(context: &'a Context, cache: &'a Cache) -> Normalizer<'a> {
        Normalizer { context, cx: &cache.cx, cache, abbreviations: None }
    }

    /// One cache must always be used with the same abbreviations.
    pub fn abbreviating(self, abbreviations: &'a dyn Abbreviations) -> Normalizer<'a> {
        Normalizer { abbreviations: Some(abbreviations), ..self }
    }

    fn pass<T>(&self, body: impl FnOnce(&Pass) -> Result<T>) -> Result<Guarded<T>> {
        self.cx.guarded(|cx| body(&Pass { normalizer: *self, cx }))
    }

    /// The normal form, under the assumptions that bear on it.
    pub fn normalize(&self, expr: &Expr) -> Result<Guarded> {
        self.prepare([expr]);
        self.value(expr, &Bindings::default())
    }

    /// The normal form under the facts that have been prepared.
    pub fn value(&self, expr: &Expr, at: &Bindings) -> Result<Guarded> {
        self.pass(|pass| pass.value(expr, at))
    }

    /// The left side less the right.
    pub fn difference(&self, comparison: &Comparison, at: &Bindings) -> Result<Guarded> {
        self.pass(|pass| pass.difference(comparison, at))
    }

    /// Like `value`, where infinity is allowed too.
    pub fn end(&self, expr: &Expr, at: &Bindings) -> Result<Guarded<End>> {
        self.pass(|pass| pass.end(expr, at))
    }

    /// The record of an integral that the present statement has normalized.
    pub fn integral(&self, integral: &Expr) -> Option<Guarded<Integral>> {
        self.cache.integrals.borrow().iter().find(|(own, _)| own == integral).map(|(_, record)| record.clone())
    }

    /// The terms of a Taylor polynomial.
    pub fn series(&self, of: &Expr, name: &Symbol, about: &Expr, degree: u32) -> Result<Guarded<Vec<Value>>> {
        self.pass(|pass| pass.series(of, name, about, degree, &Bindings::default()))
    }

    /// Writes bound variables as the names that they stand for.
    pub fn to_expr(self, value: &Value) -> Expr {
        self.naming(value).value(value)
    }

    pub fn comparison(&self, value: &Value, signs: Signs) -> Comparison {
        self.naming(value).comparison(value, signs)
    }

    fn naming(&self, value: &Value) -> ToExpr {
        let named = |variable: Atom| Some((variable.clone(), (&self.origin(&variable)?).into()));
        ToExpr::with(value.variables().into_iter().filter_map(named))
    }
}

impl Measures for Normalizer<'_> {
    fn measure(&self, name: &Symbol) -> Measure {
        self.context.measure(name)
    }

    fn constant(&self, exponent: &Expr) -> Option<Rational> {
        let value = || self.cx.unfold(&self.normalize(exponent).ok()?.value).ok();
        exponent.as_rational().or_else(|| value()?.as_number().cloned())
    }

    fn context(&self) -> Option<&Context> {
        Some(self.context)
    }
}
