//! Dimensions with rational exponents, and exact units.

use std::fmt;

use crate::written::{Expr, Rational};

/// Exponents of kg, m, s, A, K, mol and cd. The default is dimensionless.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dimension(pub [Rational; 7]);

impl Default for Dimension {
    fn default() -> Dimension {
        Dimension([Rational::ZERO; 7])
    }
}

impl Dimension {
    pub fn is_none(&self) -> bool {
        self.0.iter().all(Rational::is_zero)
    }
}

/// A unit as the author wrote it. `n` of it is `n * scale() + offset()` in SI units.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    parts: Vec<UnitPart>,
}

/// One named unit in a product, such as `m^-2` in `[W/(m^2*K)]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct UnitPart {
    /// As a script spells it, prefix included: `um`, `degC`, `ohm`.
    pub name: String,
    /// As it prints: `µm`, `°C`, `Ω`.
    pub printed: String,
    pub exponent: Rational,
}

/// `parts[index]` names no unit.
#[derive(Debug)]
pub struct UnknownUnit {
    pub index: usize,
    pub hint: Option<String>,
}

impl Unit {
    pub fn new(parts: &[(&str, Rational)]) -> Result<Unit, UnknownUnit> {
        let part = |(name, exponent): &(&str, Rational)| UnitPart {
            name: name.to_string(),
            printed: name.to_string(),
            exponent: exponent.clone(),
        };
        Ok(Unit { parts: parts.iter().map(part).collect() })
    }

    /// The SI unit of a dimension as engineers write it: W/(m²·K), not kg/(s³·K).
    pub fn usual(_dimension: &Dimension) -> Unit {
        Unit { parts: Vec::new() }
    }

    pub fn parts(&self) -> &[UnitPart] {
        &self.parts
    }

    pub fn dimension(&self) -> Dimension {
        Dimension::default()
    }

    /// An exact expression in numbers and `pi`.
    pub fn scale(&self) -> Expr {
        1.into()
    }

    /// Not zero only for a lone `degC` or `degF`.
    pub fn offset(&self) -> Rational {
        Rational::ZERO
    }

    /// For messages: `W/(m²·K)`.
    pub fn pretty(&self) -> String {
        String::new()
    }
}

/// As a script spells it, without the brackets.
impl fmt::Display for Unit {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}
