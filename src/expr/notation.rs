//! How the author writes things. No verdict depends on it.

use rustc_hash::FxHashMap;

use super::{Expr, Symbol};
use crate::base::Unit;

#[derive(Default)]
pub struct Notation {
    /// The formula that the notes arrived at for a definition. It has the value of the definition's body inside
    /// the domain, and may have another outside it.
    pub shown: FxHashMap<Symbol, Expr>,
    units: FxHashMap<Symbol, Unit>,
}

/// How a number is shown. With no unit it is a pure number.
#[derive(Clone, Default)]
pub struct Format {
    pub unit: Option<Unit>,
    pub digits: Option<u32>,
}

/// A curve of a plot, or a column of a table.
pub struct Column {
    pub of: Expr,
    pub name: Option<String>,
    pub format: Format,
}

impl Notation {
    /// The unit that the author last used for a name.
    pub fn unit_of<'s>(&'s self, name: &'s Symbol) -> Option<&'s Unit> {
        self.units.get(name).or(name.unit.as_ref())
    }

    /// A unit of another dimension, as in a claim that is refuted by its units, is passed over.
    pub fn prefer_unit(&mut self, name: &Symbol, unit: Option<Unit>) {
        self.units.extend(unit.filter(|unit| unit.dimension() == name.dimension).map(|unit| (name.clone(), unit)));
    }

    pub(super) fn forget_unit(&mut self, name: &Symbol) {
        self.units.remove(name);
    }

    /// In the author's unit, or else the usual one.
    pub fn format(&self, name: &Symbol) -> Format {
        let usual = || (!name.dimension.is_none()).then(|| Unit::usual(&name.dimension));
        Format { unit: self.unit_of(name).cloned().or_else(usual), digits: None }
    }
}
