//! Guesses: factors, antiderivatives and solutions. None is trusted, since the kernel verifies each.

mod antiderivative;
pub mod factor;
mod solve;

pub use antiderivative::{Method, Primitive, primitive};
pub use solve::{Boundary, Problem, Solved, solve};
