//! Why the kernel has no result, as data.

use super::{Atom, Value};
use crate::base::Limit;
use crate::expr::{Breakdown, Comparison, Invalid, Symbol, Unsupported};

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// It provably has no value.
    Undefined(Breakdown),
    /// A condition that the result needs provably fails.
    Unmet(Breakdown),
    Invalid(Invalid),
    Unsupported(Unsupported),
    Limit(Limit),
    /// The result turns on the sign of this value, which the facts leave open.
    Sign(Value),
    /// A limit is infinite, with the sign of this value, unless that is zero.
    Unbounded(Value),
    Unsolved(Unsolved),
}

pub type Result<T> = std::result::Result<T, Failure>;

/// A value for each unknown.
pub type Assignment = Vec<(Atom, Value)>;

/// Why equations have no one solution.
#[derive(Clone, Debug, PartialEq)]
pub enum Unsolved {
    /// The equations take another form where this is zero.
    FurtherRoot(Value),
    /// They were divided by this, which may be zero.
    FurtherSolutions(Value),
    /// The solution of a differential equation may be singular where this is zero.
    MayBreakDown(Value),
    /// The equations can hold together only where this is zero.
    InconsistentEquations(Value),
    InconsistentConditions(Value),
    /// Each root with the assumption that it breaks, or with none if it fails the equation itself.
    NoRootLeft(Vec<(Assignment, Option<Comparison>)>),
    SeveralRoots(Vec<Assignment>),
    SeveralSolutions(Symbol, Vec<Value>),
    RootNotVerified(Assignment),
}

impl Failure {
    /// Whether the fault is in what was asked, and not in the reach of the engine.
    pub fn is_error(&self) -> bool {
        matches!(self, Failure::Undefined(_) | Failure::Unmet(_) | Failure::Invalid(_))
    }
}

macro_rules! wraps {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Failure {
            fn from(cause: $kind) -> Failure {
                Failure::$kind(cause)
            }
        }
    )*};
}

wraps!(Invalid, Unsupported, Limit, Unsolved);
