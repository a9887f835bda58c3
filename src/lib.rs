//! Checks engineering derivations exactly, and writes them up as lecture notes.
#![allow(dead_code, unused_imports)]

mod algebra;
mod check;
mod cli;
mod diagnostic;
mod limits;
mod numeric;
mod project;
mod render;
mod report;
mod syntax;
mod units;
mod written;

#[doc(hidden)]
pub use cli::main as command_line;
