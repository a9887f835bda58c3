//! Integrals, limits and series of normal forms. Every antiderivative is differentiated back before use.

mod antiderivative;
mod asymptotic;
mod definite;
mod gamma_integrals;
mod jumps;
mod limit;

use super::{Algebra, Atom, Base, Change, Condition, End, Factor, Failure, Guard, Guarded, Need, Result, Value};
use super::{brackets, try_map};
pub use antiderivative::{Antiderivative, Technique};
pub use definite::{Integral, Piece, integrate, integrate_polynomial};
pub use limit::{limit, sign_near, taylor};
