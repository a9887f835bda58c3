//! Integrals, limits and series of normal forms. Every antiderivative is differentiated back before use.

mod asymptotic;
mod definite;
mod gamma_integrals;
mod limit;
mod primitive;
mod rational;
mod substitution;

pub use definite::{Integral, Piece, integrate};
pub use limit::{limit, sign_near, taylor};
pub use primitive::{Method, Primitive, primitive};
