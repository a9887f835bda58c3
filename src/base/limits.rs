//! Every bound on size and work, in one place.
//!
//! Limits count things, never time, so a verdict does not depend on the machine.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    FileSize,
    Nesting,
    Exponent,
    NumberSize,
    Terms,
    DerivativeOrder,
    UseDepth,
    PlotPoints,
    Precision,
    Work,
    ProofDepth,
    BoxSymbols,
    Cases,
    Splits,
}

impl Limit {
    /// The largest amount allowed, in the unit that `Display` names.
    pub const fn most(self) -> usize {
        match self {
            Limit::FileSize => 4 << 20,
            Limit::Nesting => 64,
            Limit::Exponent => 1_000_000,
            Limit::NumberSize => 10_000,
            Limit::Terms => 5_000,
            Limit::DerivativeOrder => 64,
            Limit::UseDepth => 32,
            Limit::PlotPoints => 5_000,
            Limit::Precision => 1_000,
            Limit::Work => 1_000_000,
            Limit::ProofDepth => 10,
            Limit::BoxSymbols => 4,
            Limit::Cases => 64,
            Limit::Splits => 24,
        }
    }

    pub fn allow(self, amount: usize) -> Result<(), Limit> {
        if amount <= self.most() { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, unit) = match self {
            Limit::FileSize => ("file size", " bytes"),
            Limit::Nesting => ("nesting", " levels"),
            Limit::Exponent => ("exponent size", ""),
            Limit::NumberSize => ("number size", " digits"),
            Limit::Terms => ("term count", " terms"),
            Limit::DerivativeOrder => ("the order of a derivative or series", ""),
            Limit::UseDepth => ("the depth of `use`", " files"),
            Limit::PlotPoints => ("points in a plot or table", ""),
            Limit::Precision => ("numerical precision", " digits"),
            Limit::Work => ("work per statement", " operations"),
            Limit::ProofDepth => ("nested steps in one proof", " steps"),
            Limit::BoxSymbols => ("symbols in an inequality that is proved by enclosure", " symbols"),
            Limit::Cases => ("the cases that equations fall into", " cases"),
            Limit::Splits => ("splitting a range of integration", " levels"),
        };
        write!(f, "the limit on {what} ({}{unit})", self.most())
    }
}

impl From<Limit> for super::Message {
    fn from(limit: Limit) -> Self {
        super::message!("past-limit": "this is past {limit}")
    }
}
