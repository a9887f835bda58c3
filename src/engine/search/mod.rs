//! Guesses: factors, antiderivatives and solutions. The kernel verifies each before it is used.

mod antiderivative;
mod factor;
mod solve;
#[cfg(test)]
mod tests;

pub use solve::{Answer, Chosen, Move, System, held_sign, solve};

use super::kernel::Guesses;

pub static GUESSES: Guesses =
    Guesses { factors: factor::factor, quotient: factor::divide, antiderivative: antiderivative::antiderivative };
