//! Names, scopes and units.

pub mod latex;
