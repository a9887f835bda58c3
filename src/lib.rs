//! Checks engineering derivations exactly, and writes them up as lecture notes.
#![allow(dead_code, unused_imports)]

mod algebra;
mod check;
mod diagnostic;
mod limits;
mod numeric;
mod render;
mod report;
mod syntax;
mod units;
mod written;
