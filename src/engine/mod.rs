//! The mathematics, with no file, no script and no words: `judge` takes a context and a claim, and gives a verdict.

pub mod crosscheck;
pub mod judge;
pub mod kernel;
pub mod numeric;
pub mod search;
#[cfg(test)]
mod testing;
