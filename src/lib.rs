//! Checks engineering derivations exactly, and writes them up as lecture notes.
//!
//! [`check_source`] and [`check_file`] give a [`Checked`], which has the verdicts and the notes.
//!
//! ```
//! let checked = workings::check_source("square.deriv", "symbol x\ncheck diff(x^2, x) = 2*x");
//! assert!(checked.holds(), "{checked}");
//! assert_eq!(checked.claims()[0].verdict(), workings::Verdict::Proved);
//! println!("{}", checked.markdown());
//! ```

mod api;
mod base;
mod cli;
mod engine;
mod explain;
mod expr;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod project;
mod render;
mod report;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;

pub use api::{Checked, Claim, Error, check_file, check_source};
pub use report::Verdict;

#[doc(hidden)]
pub use cli::main as command_line;
