//! Working out: from the written form to the normal form, through definitions and calculus.
//!
//! A variable is never given a value by substituting into something that was simplified under its own
//! assumptions. The written form is worked out again with the variable bound instead, so that
//! `at(abs(x), x = -1)` is right even where `x > 0` is assumed.

mod binders;
mod engine;
mod integral_steps;
mod numbers;
mod operations;
mod steps;
mod style;
mod theory;

pub use engine::{Bindings, Engine, Fact, Memory, Names, Worked};
pub use numbers::{Format, quantity};
pub use theory::{Assumption, Definition, Mark, Solution, Theory};
