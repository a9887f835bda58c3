//! What a reader is told: tidy formulas, steps, repairs and figures. It reads the context, and decides no verdict.

mod curves;
mod diagnosis;
mod failure;
mod figures;
mod forms;
mod insertion;
mod integral_steps;
mod numbers;
mod present;
mod provisos;
mod repair;
mod solution;
mod solution_steps;
mod steps;
mod style;
mod tails;
mod wording;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::Unit;
use crate::engine::judge;
use crate::engine::kernel::{Abbreviations, Algebra, Cache, Guarded, Normalizer, Value};
use crate::expr::{Context, Expr, Format, Kind, Notation, Symbol};

pub use curves::POINTS_ON_A_CURVE;
pub use diagnosis::{Diagnosed, diagnose};
pub use figures::Fault;
pub use present::{Formatter, Style, cost, exact_decimal};
pub use provisos::readable;

/// How many recent quantities are searched for one to share a name with, and for the one that a name stands for.
const LITERALS_REUSED: usize = 64;
const LITERALS_RECALLED: usize = 256;

/// What the notes remember between statements. They share nothing with the verdicts, and so cannot change one.
pub struct Notebook {
    pub cache: Cache,
    /// The names made up for quantities, which must not melt into pure numbers.
    literals: RefCell<Vec<(Expr, Symbol)>>,
    /// The forms by which each defined name is recognised in a result.
    marks: RefCell<FxHashMap<Symbol, Vec<(Value, Value)>>>,
}

impl Notebook {
    pub fn new() -> Notebook {
        Notebook { cache: judge::new_cache(), literals: RefCell::default(), marks: RefCell::default() }
    }

    pub fn clear(&mut self) {
        self.cache.clear();
        (self.literals, self.marks) = Default::default();
    }
}

#[derive(Clone, Copy)]
pub struct Presenter<'a> {
    pub context: &'a Context,
    pub cx: &'a Algebra,
    cache: &'a Cache,
    notes: Option<(&'a Notebook, &'a Notation)>,
}

impl<'a> Presenter<'a> {
    /// For messages. It sees the context alone, so they are the same whether or not notes are being written.
    pub fn plain(context: &'a Context, cache: &'a Cache) -> Presenter<'a> {
        Presenter { context, cx: &cache.cx, cache, notes: None }
    }

    /// For the notes, in which a name stays a name until calculus needs its definition.
    pub fn for_notes(context: &'a Context, notebook: &'a Notebook, notation: &'a Notation) -> Presenter<'a> {
        Presenter { notes: Some((notebook, notation)), ..Presenter::plain(context, &notebook.cache) }
    }

    pub fn normalizer(&self) -> Normalizer<'_> {
        let normalizer = Normalizer::new(self.context, self.cache);
        if self.notes.is_some() { normalizer.abbreviating(self) } else { normalizer }
    }

    fn value(&self, expr: &Expr) -> Option<Value> {
        Some(self.normalizer().normalize(expr).ok()?.value)
    }

    /// Whether a line is shown to have this value. One that has a formula put in for a name need not: the formula
    /// may have been simplified inside the domain, or be undefined where the name has a limit.
    fn has_value(&self, line: &Expr, value: &Value) -> bool {
        let Ok(Guarded { value: own, conditions }) = self.normalizer().normalize(line) else { return false };
        (own == *value || self.cx.equal(&own, value)) && !conditions.iter().any(|own| self.hides_a_zero(own))
    }

    /// The formula that the reader knows a name by. A solution has none until the notes have written it.
    fn shown(&self, name: &Symbol) -> Option<&'a Expr> {
        let definition = self.context.definition(name)?;
        let shown = self.notes.and_then(|(_, notation)| notation.shown.get(name));
        shown.or(definition.solution.is_none().then_some(&definition.body))
    }

    fn format(&self, name: &Symbol) -> Format {
        self.notes.map_or_else(|| Notation::default().format(name), |(_, notation)| notation.format(name))
    }
}

impl Abbreviations for Presenter<'_> {
    /// A quantity keeps its unit by staying a name. A temperature is shown in kelvin.
    fn quantity(&self, written: &Expr, value: &Value) -> Option<Symbol> {
        let Kind::Quantity(_, unit) = written.kind() else { return None };
        if unit.dimension().is_none() {
            return None;
        }
        let written = match value.as_number().and_then(|kelvin| exact_decimal(kelvin, 20)) {
            Some(kelvin) if !unit.offset().is_zero() => {
                Kind::Quantity(Kind::Decimal(kelvin).into(), Unit::usual(&unit.dimension())).into()
            }
            _ => written.clone(),
        };
        let mut literals = self.notes?.0.literals.borrow_mut();
        let known = literals.iter().rev().take(LITERALS_REUSED).find(|(own, _)| *own == written).cloned();
        known.map(|(_, name)| name).or_else(|| Some(literals.push_mut((written, Symbol::named("q"))).1.clone()))
    }

    /// A coefficient that `solve` has fixed at a plain number is better shown as that number.
    fn keeps(&self, name: &Symbol) -> bool {
        self.formula(name).is_none_or(|shown| shown.as_rational().is_none())
    }

    fn formula(&self, name: &Symbol) -> Option<&Expr> {
        if self.context.is_solved(name) { self.shown(name) } else { None }
    }
}
