//! Exact algebra on the normal form, which decides equality and sign. This is the trusted core.
//!
//! A [`Value`] is a rational times a product of powers of interned [`Atom`]s. A sum is factorised, and
//! each irreducible factor becomes an atom, so products stay unexpanded until an addition forces them.
//!
//! Every rewrite keeps the value at each point where the original is defined and the facts hold. The
//! result may be defined at more points; where the original was is kept apart, as [`Condition`]s.

mod atom;
mod deduce;
mod derivative;

mod facts;
mod functions;
mod inequalities;
mod monotone;
mod polynomial;
mod rebuild;
mod roots;

mod sum;
mod to_expr;
mod trig;
mod value;
mod zero;

use std::cell::{Cell, RefCell};
use std::fmt;

use rustc_hash::FxHashMap;

use crate::base::{Limit, Signs};
pub use atom::{Atom, Base, End, Special};
pub use facts::{Condition, Need};
pub use polynomial::Polynomial;
pub use rebuild::Change;
pub use roots::{Roots, Trail};
pub use to_expr::{ToExpr, unknown_at};
pub use value::{Factor, Value, brackets};

/// The atoms, the facts and the work budget that values share. Values of two algebras never mix.
#[derive(Default)]
pub struct Algebra {
    atoms: RefCell<FxHashMap<Base, Atom>>,
    factorised: RefCell<FxHashMap<Vec<Value>, Value>>,
    /// The bound variables of unevaluated integrals, by depth of nesting.
    dummies: RefCell<Vec<Atom>>,
    facts: RefCell<facts::Facts>,
    conditions: RefCell<Vec<Condition>>,
    work_left: Cell<usize>,
    /// Inside a search for a sign, how deep the searches that it sets off may go.
    depth_left: Cell<Option<u8>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// It provably has no value, for this reason.
    Undefined(&'static str),
    Limit(Limit),
    /// It is outside what the engine can do.
    Beyond(String),
    /// The result turns on the sign of this value, which the facts leave open.
    Sign(Value),
    /// A limit is infinite, with the sign of this value, unless that is zero.
    Unbounded(Value),
    /// The author asked for something that makes no sense.
    Invalid(String),
}

pub type Result<T> = std::result::Result<T, Failure>;

pub const DIVISION_BY_ZERO: &str = "it divides by zero";

impl Failure {
    pub fn beyond(what: impl Into<String>) -> Failure {
        Failure::Beyond(what.into())
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Undefined(reason) => write!(f, "this is defined nowhere: {reason}"),
            Failure::Limit(limit) => write!(f, "this is past {limit}"),
            Failure::Sign(value) | Failure::Unbounded(value) => write!(f, "this depends on the sign of `{value:?}`"),
            Failure::Beyond(message) | Failure::Invalid(message) => f.write_str(message),
        }
    }
}

impl Algebra {
    pub fn new() -> Algebra {
        let algebra = Algebra::default();
        algebra.refill();
        algebra
    }

    /// Starts the budget of a new statement.
    pub fn refill(&self) {
        self.refill_for(1);
    }

    /// Starts the budget for one of several parts of a statement.
    pub fn refill_for(&self, parts: usize) {
        self.work_left.set(Limit::Work.most() / parts.max(1));
    }

    pub fn spend(&self, work: usize) -> Result<()> {
        let left = self.work_left.get().checked_sub(work);
        self.work_left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Failure::Limit(Limit::Work))
    }

    pub fn work_left(&self) -> usize {
        self.work_left.get()
    }

    pub fn is_exhausted(&self) -> bool {
        self.work_left.get() == 0
    }

    /// Runs an attempt on one part in `parts` of the work that is left, so that others can follow it.
    pub fn with_share<T>(&self, parts: usize, attempt: impl FnOnce() -> T) -> T {
        self.with_at_most(self.work_left.get() / parts, attempt)
    }

    pub fn with_at_most<T>(&self, work: usize, attempt: impl FnOnce() -> T) -> T {
        let held_back = self.work_left.get().saturating_sub(work);
        self.work_left.set(self.work_left.get() - held_back);
        let outcome = attempt();
        self.work_left.set(held_back + self.work_left.get());
        outcome
    }
}
