//! Dimensions with rational exponents, and exact units.

mod dimension;
mod hint;
mod table;
mod usual;

use std::fmt;
use std::sync::Arc;

pub use dimension::Dimension;
pub use table::Reading;
use table::{Named, UnitSize};

use crate::base::Rational;

/// A unit as the author wrote it. `n` of it is `n * scale() + offset()` in SI units.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unit(Arc<Composition>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Composition {
    parts: Vec<UnitPart>,
    /// One for each part.
    sizes: Vec<UnitSize>,
    dimension: Dimension,
    reading: Reading,
    doubt: Option<Doubt>,
}

/// Why a unit is almost surely not the one that its author means, in words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Doubt {
    pub read: String,
    pub meant: String,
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

/// `parts[index]` names no unit, or takes an exponent past the limit, which the hint then says.
#[derive(Debug)]
pub struct UnknownUnit {
    pub index: usize,
    pub hint: Option<String>,
}

impl Unit {
    pub fn new(parts: &[(&str, Rational)]) -> Result<Unit, UnknownUnit> {
        let (mut found, mut dimension) = (Vec::new(), Dimension::default());
        for (index, (name, exponent)) in parts.iter().enumerate() {
            let named = table::look_up(name).ok_or_else(|| UnknownUnit { index, hint: hint::hint(name) })?;
            dimension = (named.size.dimension().pow(exponent))
                .and_then(|part| (&dimension * &part).bounded())
                .map_err(|limit| UnknownUnit { index, hint: Some(format!("its power is past {limit}")) })?;
            found.push((named, exponent.clone()));
        }
        Ok(Unit::of(found, dimension))
    }

    fn of(parts: Vec<(Named, Rational)>, dimension: Dimension) -> Unit {
        let has_scale = parts.iter().any(|(named, _)| named.reading != Reading::Plain);
        let reading = match parts.as_slice() {
            [(named, exponent)] if exponent.is_one() => named.reading,
            _ if has_scale && dimension.is_temperature() => Reading::Difference,
            _ => Reading::Plain,
        };
        let split = |(Named { name, printed, size, .. }, exponent)| (UnitPart { name, printed, exponent }, size);
        let (parts, sizes) = parts.into_iter().map(split).unzip();
        Unit(Arc::new(Composition { parts, sizes, dimension, reading, doubt: None }))
    }

    pub fn doubted(mut self, doubt: Option<Doubt>) -> Unit {
        Arc::make_mut(&mut self.0).doubt = doubt;
        self
    }

    pub fn doubt(&self) -> Option<&Doubt> {
        self.0.doubt.as_ref()
    }

    pub fn parts(&self) -> &[UnitPart] {
        &self.0.parts
    }

    pub fn dimension(&self) -> Dimension {
        self.0.dimension.clone()
    }

    /// Each part as a rational and a power of pi, and the exponent of both.
    pub fn sizes(&self) -> impl Iterator<Item = (Rational, i8, &Rational)> {
        self.0.sizes.iter().zip(self.parts()).map(|(size, part)| (size.ratio(), size.pi, &part.exponent))
    }

    pub fn reading(&self) -> Reading {
        self.0.reading
    }

    /// Not zero only for a lone `degC` or `degF`.
    pub fn offset(&self) -> Rational {
        if let Reading::Point(above, below) = self.0.reading { Rational::new(above, below) } else { Rational::ZERO }
    }

    /// `delta_degC` for a lone `degC`, and nothing for a unit that is no point on a scale.
    pub fn as_rise(&self) -> Option<Unit> {
        let name = &self.parts().first().filter(|_| !self.offset().is_zero())?.name;
        Unit::new(&[(&format!("delta_{name}"), Rational::ONE)]).ok()
    }

    /// For messages: `W/(m²·K)`, and `1` for no unit at all.
    pub fn pretty(&self) -> String {
        const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
        let raise = |digits: String| digits.bytes().map(|digit| RAISED[usize::from(digit - b'0')]).collect();
        self.spell("·", |part| &part.printed, raise)
    }

    /// One fraction, with positive exponents. `raise` writes the digits of a whole one.
    fn spell(&self, times: &str, name: fn(&UnitPart) -> &String, raise: fn(String) -> String) -> String {
        let side = |below: bool| -> Vec<String> {
            let spell = |part: &UnitPart| match part.exponent.abs() {
                power if power.is_one() => name(part).clone(),
                power if power.is_integer() => format!("{}{}", name(part), raise(power.to_string())),
                power => format!("{}^({power})", name(part)),
            };
            self.parts().iter().filter(|part| part.exponent.is_negative() == below).map(spell).collect()
        };
        let above = Some(side(false).join(times)).filter(|above| !above.is_empty()).unwrap_or_else(|| "1".into());
        match side(true).as_slice() {
            [] => above,
            [below] => format!("{above}/{below}"),
            below => format!("{above}/({})", below.join(times)),
        }
    }
}

/// As a script spells it, without the brackets.
impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell("*", |part| &part.name, |digits| format!("^{digits}")))
    }
}
