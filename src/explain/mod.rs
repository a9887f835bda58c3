//! What a reader is told: tidy formulas, steps, repairs and curves. It reads the context, and decides no verdict.

pub mod curves;
mod integral_steps;
mod numbers;
mod present;
mod repair;
mod steps;
mod style;

pub use numbers::{Format, quantity};
pub use present::{Formatter, Style, cost, exact_decimal, negated, unsigned};
pub use repair::{RepairSearch, missing_factors};
