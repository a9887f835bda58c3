//! Integrals, limits and series of normal forms. Every antiderivative is differentiated back before use.

mod asymptotic;
mod definite;
mod gamma_integrals;
mod limit;

pub use definite::{Integral, Piece, integrate};
pub use limit::{limit, sign_near, taylor};
