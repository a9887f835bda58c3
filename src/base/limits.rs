//! Every bound on size and work, in one place.
//!
//! Limits count things, never time, so a verdict does not depend on the machine.

use std::fmt;

/// Declares `Limit` and its table, from rows `Name = most, "what is limited", " unit";`.
macro_rules! limits {
    ($($name:ident = $most:expr, $what:literal, $unit:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Limit { $($name),* }

        const TABLE: &[(usize, &str, &str)] = &[$(($most, $what, $unit)),*];
    };
}

limits! {
    FileSize = 4 << 20, "file size", " bytes";
    Nesting = 64, "nesting", " levels";
    Exponent = 1_000_000, "exponent size", "";
    NumberSize = 10_000, "number size", " digits";
    Terms = 5_000, "term count", " terms";
    DerivativeOrder = 64, "the order of a derivative or series", "";
    UseDepth = 32, "the depth of `use`", " files";
    PlotPoints = 5_000, "points in a plot or table", "";
    Precision = 1_000, "numerical precision", " digits";
    Work = 1_000_000, "work per statement", " operations";
    ProofDepth = 10, "nested steps in one proof", " steps";
    SignDepth = 3, "nested splits and slopes in the proof of an inequality", " steps";
    Derivatives = 24, "differentiating premises", " equations";
    BoxSymbols = 4, "symbols in an inequality that is proved by enclosure", " symbols";
    Cases = 64, "the cases that equations fall into", " cases";
    Splits = 24, "splitting a range of integration", " levels";
}

impl Limit {
    /// The largest amount allowed, in the unit that `Display` names.
    pub const fn most(self) -> usize {
        TABLE[self as usize].0
    }

    pub fn allow(self, amount: usize) -> Result<(), Limit> {
        if amount <= self.most() { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (most, what, unit) = TABLE[*self as usize];
        write!(f, "the limit on {what} ({most}{unit})")
    }
}

impl From<Limit> for super::Message {
    fn from(limit: Limit) -> Self {
        super::message!("past-limit": "this is past {limit}")
    }
}
