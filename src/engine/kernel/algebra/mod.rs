//! Exact algebra on the normal form, which decides equality and sign.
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
mod proof;
mod rebuild;
mod roots;
mod sum;
mod to_expr;
mod trig;
mod value;
mod zero;

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::{Antiderivative, Failure, Result, sorted_set, try_map};
use crate::base::Fuel;
pub use atom::{Atom, Base, End};
use inequalities::Certainty;
pub use polynomial::Polynomial;
pub use proof::Stopped;
pub use rebuild::Change;
pub use roots::{Candidate, Roots, Trail};
pub use sum::Sparse;
pub use to_expr::{ToExpr, unknown_at};
pub use value::{Factor, Value, brackets};

/// The atoms, the facts and the fuel that values share. Values of two algebras never mix.
pub struct Algebra {
    pub fuel: Fuel,
    pub(super) guesses: &'static Guesses,
    atoms: RefCell<FxHashMap<Base, Atom>>,
    factorised: RefCell<FxHashMap<Vec<Value>, Value>>,
    /// The bound variables of unevaluated integrals, by depth of nesting.
    dummies: RefCell<Vec<Atom>>,
    facts: RefCell<facts::Facts>,
    /// Inside a search for a sign, how deep the searches that it sets off may go.
    depth_left: Cell<Option<u8>>,
}

/// What the kernel asks of the search. It verifies every answer, so a wrong one costs a proof and nothing more.
pub struct Guesses {
    pub factors: fn(&Sparse) -> Vec<(Sparse, u32)>,
    pub quotient: fn(&Sparse, &Sparse) -> Option<Sparse>,
    pub antiderivative: fn(&Algebra, &Value, &Atom) -> Result<Option<Antiderivative>>,
}

impl Algebra {
    pub fn new(guesses: &'static Guesses) -> Algebra {
        let (fuel, atoms, factorised, dummies, facts, depth_left) = Default::default();
        Algebra { fuel, guesses, atoms, factorised, dummies, facts, depth_left }
    }

    pub fn spend(&self, work: usize) -> Result<()> {
        Ok(self.fuel.spend(work)?)
    }
}
