//! The units that have names, each with its exact size.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Dimension;
use crate::base::Rational;

/// `above/below × 10^ten × π^pi` times the SI base units to these exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UnitSize {
    above: u128,
    below: u128,
    ten: i8,
    pub pi: i8,
    pub exponents: [i8; 7],
}

impl UnitSize {
    const fn base(index: usize) -> UnitSize {
        let mut size = ONE;
        size.exponents[index] = 1;
        size
    }

    const fn by(self, other: UnitSize) -> UnitSize {
        let (mut exponents, mut base) = (self.exponents, 0);
        while base < exponents.len() {
            exponents[base] += other.exponents[base];
            base += 1;
        }
        let (above, below) = (self.above * other.above, self.below * other.below);
        UnitSize { above, below, ten: self.ten + other.ten, pi: self.pi + other.pi, exponents }
    }

    const fn per(self, other: UnitSize) -> UnitSize {
        let [a, b, c, d, e, f, g] = other.exponents;
        let exponents = [-a, -b, -c, -d, -e, -f, -g];
        self.by(UnitSize { above: other.below, below: other.above, ten: -other.ten, pi: -other.pi, exponents })
    }

    /// Times `digits × 10^ten`.
    const fn times(self, digits: u128, ten: i8) -> UnitSize {
        self.by(UnitSize { above: digits, ten, ..ONE })
    }

    const fn over(self, divisor: u128) -> UnitSize {
        self.by(UnitSize { below: divisor, ..ONE })
    }

    /// The size in SI units, without its power of π.
    pub fn ratio(&self) -> Rational {
        if (self.above, self.below, self.ten) == (1, 1, 0) {
            return Rational::ONE;
        }
        let tens = |power: i8| BigInt::from(10).pow(power.max(0) as u32);
        BigRational::new(tens(self.ten) * self.above, tens(-self.ten) * self.below).into()
    }

    pub fn dimension(&self) -> Dimension {
        Dimension(self.exponents.map(|exponent| i64::from(exponent).into()))
    }
}

/// What a unit says about a temperature when it stands alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    Plain,
    Difference,
    /// A point on a scale whose zero is this fraction of a kelvin.
    Point(i64, i64),
}

struct UnitEntry {
    /// The spellings, with the plain ASCII one first.
    names: &'static [&'static str],
    printed: &'static str,
    /// The prefixes it takes. Outside the SI only the customary ones, or `pt` and `at` would be masses.
    prefixes: &'static [&'static str],
    size: UnitSize,
    reading: Reading,
}

const fn unit(names: &'static [&'static str], size: UnitSize) -> UnitEntry {
    UnitEntry { names, printed: names[0], prefixes: &[], size, reading: Reading::Plain }
}

const fn si(names: &'static [&'static str], size: UnitSize) -> UnitEntry {
    unit(names, size).taking(&PREFIXES)
}

impl UnitEntry {
    const fn taking(self, prefixes: &'static [&'static str]) -> UnitEntry {
        UnitEntry { prefixes, ..self }
    }

    const fn printed(self, printed: &'static str) -> UnitEntry {
        UnitEntry { printed, ..self }
    }

    const fn reading(self, reading: Reading) -> UnitEntry {
        UnitEntry { reading, ..self }
    }
}

const PREFIXES: [&str; 24] = [
    "q", "r", "y", "z", "a", "f", "p", "n", "u", "m", "c", "d", "da", "h", "k", "M", "G", "T", "P", "E", "Z", "Y", "R",
    "Q",
];
const POWERS: [i8; 24] =
    [-30, -27, -24, -21, -18, -15, -12, -9, -6, -3, -2, -1, 1, 2, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30];

const ONE: UnitSize = UnitSize { above: 1, below: 1, ten: 0, pi: 0, exponents: [0; 7] };
const KILOGRAM: UnitSize = UnitSize::base(0);
const METRE: UnitSize = UnitSize::base(1);
const SECOND: UnitSize = UnitSize::base(2);
const AMPERE: UnitSize = UnitSize::base(3);
const KELVIN: UnitSize = UnitSize::base(Dimension::TEMPERATURE);
const MOLE: UnitSize = UnitSize::base(5);
const CANDELA: UnitSize = UnitSize::base(6);
const AREA: UnitSize = METRE.by(METRE);
const NEWTON: UnitSize = KILOGRAM.by(METRE).per(SECOND).per(SECOND);
const PASCAL: UnitSize = NEWTON.per(AREA);
const JOULE: UnitSize = NEWTON.by(METRE);
const WATT: UnitSize = JOULE.per(SECOND);
const COULOMB: UnitSize = AMPERE.by(SECOND);
const VOLT: UnitSize = WATT.per(AMPERE);
const WEBER: UnitSize = VOLT.by(SECOND);
const TURN: UnitSize = UnitSize { above: 2, pi: 1, ..ONE };
const MINUTE: UnitSize = SECOND.times(60, 0);
const HOUR: UnitSize = MINUTE.times(60, 0);
const DAY: UnitSize = HOUR.times(24, 0);
const LITRE: UnitSize = AREA.by(METRE).times(1, -3);
const INCH: UnitSize = METRE.times(254, -4);
const FOOT: UnitSize = INCH.times(12, 0);
const MILE: UnitSize = FOOT.times(5280, 0);
const GALLON: UnitSize = INCH.by(INCH).by(INCH).times(231, 0);
const POUND: UnitSize = KILOGRAM.times(45_359_237, -8);
const GRAVITY: UnitSize = NEWTON.per(KILOGRAM).times(980_665, -5);
const POUND_FORCE: UnitSize = POUND.by(GRAVITY);
const PSI: UnitSize = POUND_FORCE.per(INCH).per(INCH);
const ATMOSPHERE: UnitSize = PASCAL.times(101_325, 0);
/// The pressure under a depth of conventional water, and of conventional mercury.
const WATER: UnitSize = KILOGRAM.per(LITRE).by(GRAVITY);
const MERCURY: UnitSize = WATER.times(135_951, -4);
const RANKINE: UnitSize = KELVIN.times(5, 0).over(9);
const BTU: UnitSize = JOULE.times(105_505_585_262, -8);

static UNITS: &[UnitEntry] = &[
    si(&["m"], METRE),
    si(&["g"], KILOGRAM.times(1, -3)),
    si(&["s"], SECOND),
    si(&["K", "\u{212a}"], KELVIN),
    si(&["A"], AMPERE),
    si(&["mol"], MOLE),
    si(&["cd"], CANDELA),
    si(&["N"], NEWTON),
    si(&["Pa"], PASCAL),
    si(&["J"], JOULE),
    si(&["W"], WATT),
    si(&["Hz"], ONE.per(SECOND)),
    si(&["C"], COULOMB),
    si(&["V"], VOLT),
    si(&["F"], COULOMB.per(VOLT)),
    si(&["ohm", "Ω", "\u{2126}", "Ohm"], VOLT.per(AMPERE)).printed("Ω"),
    si(&["S"], AMPERE.per(VOLT)),
    si(&["Wb"], WEBER),
    si(&["T"], WEBER.per(AREA)),
    si(&["H"], WEBER.per(AMPERE)),
    si(&["lm"], CANDELA),
    si(&["lx"], CANDELA.per(AREA)),
    si(&["Bq"], ONE.per(SECOND)),
    si(&["Gy"], JOULE.per(KILOGRAM)),
    si(&["Sv"], JOULE.per(KILOGRAM)),
    si(&["kat"], MOLE.per(SECOND)),
    si(&["rad"], ONE),
    si(&["sr"], ONE),
    // Temperature
    unit(&["degC", "°C", "ºC", "℃"], KELVIN).printed("°C").reading(Reading::Point(27_315, 100)),
    unit(&["degF", "°F", "ºF", "℉"], RANKINE).printed("°F").reading(Reading::Point(45_967, 180)),
    unit(&["degR", "°R", "ºR"], RANKINE).printed("°R"),
    unit(&["delta_degC", "Δ°C"], KELVIN).printed("°C").reading(Reading::Difference),
    unit(&["delta_degF", "Δ°F"], RANKINE).printed("°F").reading(Reading::Difference),
    unit(&["delta_degR", "Δ°R"], RANKINE).printed("°R").reading(Reading::Difference),
    unit(&["delta_K", "ΔK"], KELVIN).printed("K").reading(Reading::Difference),
    // Angles and shares
    unit(&["deg", "°", "º"], TURN.over(360)).printed("°"),
    unit(&["arcmin"], TURN.over(360 * 60)),
    unit(&["arcsec"], TURN.over(360 * 3600)),
    unit(&["rev"], TURN),
    unit(&["rpm"], TURN.per(MINUTE)),
    unit(&["percent", "%"], ONE.times(1, -2)).printed("%"),
    unit(&["ppm"], ONE.times(1, -6)),
    unit(&["ppb"], ONE.times(1, -9)),
    // Time
    unit(&["min"], MINUTE),
    unit(&["h"], HOUR),
    unit(&["hr"], HOUR),
    unit(&["day"], DAY),
    unit(&["d"], DAY),
    unit(&["week"], DAY.times(7, 0)),
    unit(&["yr", "year"], DAY.times(36_525, -2)).taking(&["k", "M", "G"]),
    // Length, area, volume and their rates
    unit(&["in", "inch"], INCH),
    unit(&["ft"], FOOT),
    unit(&["yd"], FOOT.times(3, 0)),
    unit(&["mi"], MILE),
    unit(&["nmi"], METRE.times(1852, 0)),
    unit(&["angstrom", "Å", "\u{212b}"], METRE.times(1, -10)).printed("Å"),
    unit(&["ha"], AREA.times(1, 4)),
    unit(&["acre"], FOOT.by(FOOT).times(43_560, 0)),
    si(&["L"], LITRE),
    unit(&["l"], LITRE).taking(&["n", "u", "m", "c", "d", "h", "k", "M"]),
    unit(&["gal"], GALLON),
    unit(&["bbl"], GALLON.times(42, 0)),
    unit(&["mph"], MILE.per(HOUR)),
    unit(&["knot"], METRE.times(1852, 0).per(HOUR)),
    unit(&["gpm"], GALLON.per(MINUTE)),
    unit(&["cfm"], FOOT.by(FOOT).by(FOOT).per(MINUTE)),
    // Mass, amount and force
    unit(&["t", "tonne"], KILOGRAM.times(1, 3)).taking(&["k", "M", "G"]),
    unit(&["lb"], POUND),
    unit(&["lbm"], POUND),
    unit(&["oz"], POUND.over(16)),
    unit(&["slug"], POUND_FORCE.by(SECOND).by(SECOND).per(FOOT)),
    unit(&["lbmol"], MOLE.times(1, 3).by(POUND).per(KILOGRAM)),
    unit(&["M"], MOLE.per(LITRE)).taking(&["p", "n", "u", "m"]),
    unit(&["lbf"], POUND_FORCE),
    unit(&["kip"], POUND_FORCE.times(1, 3)),
    unit(&["kgf"], KILOGRAM.by(GRAVITY)),
    unit(&["dyn"], NEWTON.times(1, -5)),
    // Pressure and viscosity
    unit(&["bar"], PASCAL.times(1, 5)).taking(&["u", "m", "k", "M"]),
    unit(&["atm"], ATMOSPHERE),
    unit(&["torr", "Torr"], ATMOSPHERE.over(760)).printed("Torr").taking(&["m"]),
    unit(&["mmHg"], MERCURY.by(METRE).times(1, -3)),
    unit(&["inHg"], MERCURY.by(INCH)),
    unit(&["mH2O"], WATER.by(METRE)).taking(&["m", "c"]),
    unit(&["inH2O"], WATER.by(INCH)),
    unit(&["psi"], PSI).taking(&["k", "M"]),
    unit(&["psia"], PSI),
    unit(&["ksi"], PSI.times(1, 3)),
    unit(&["psf"], PSI.over(144)),
    unit(&["P"], PASCAL.by(SECOND).times(1, -1)).taking(&["u", "m", "c"]),
    unit(&["St"], AREA.per(SECOND).times(1, -4)).taking(&["m", "c"]),
    // Energy, power and charge
    si(&["Wh"], WATT.by(HOUR)),
    si(&["eV"], JOULE.times(1_602_176_634, -28)),
    unit(&["cal"], JOULE.times(4184, -3)).taking(&["k", "M", "G"]),
    unit(&["Btu", "BTU"], BTU).taking(&["k"]),
    unit(&["MMBtu"], BTU.times(1, 6)),
    unit(&["erg"], JOULE.times(1, -7)),
    unit(&["hp"], POUND_FORCE.by(FOOT).per(SECOND).times(550, 0)),
    unit(&["VA"], WATT).taking(&["k", "M"]),
    unit(&["Ah"], AMPERE.by(HOUR)).taking(&["m", "k"]),
];

/// An entry of the table with its prefix, if it has one.
pub struct Named {
    pub name: String,
    pub printed: String,
    pub size: UnitSize,
    pub reading: Reading,
}

/// A whole name wins over a prefix and a name, so `min`, `ft`, `Pa` and `cd` mean what they usually do.
pub fn look_up(spelling: &str) -> Option<Named> {
    let micro = spelling.strip_prefix(['\u{b5}', '\u{3bc}']).map(|rest| format!("u{rest}"));
    let spelling = micro.as_deref().unwrap_or(spelling);
    std::iter::once(("", 0)).chain(PREFIXES.into_iter().zip(POWERS)).find_map(|(prefix, ten)| {
        let rest = spelling.strip_prefix(prefix)?;
        let takes_prefix = |entry: &&UnitEntry| prefix.is_empty() || entry.prefixes.contains(&prefix);
        let entry = UNITS.iter().find(|entry| entry.names.contains(&rest)).filter(takes_prefix)?;
        let name = [prefix, entry.names[0]].concat();
        let printed = [if prefix == "u" { "µ" } else { prefix }, entry.printed].concat();
        Some(Named { name, printed, size: entry.size.times(1, ten), reading: entry.reading })
    })
}

/// Every name with no prefix or an everyday one.
pub fn everyday_names() -> impl Iterator<Item = String> {
    ["", "k", "M", "m", "c", "G", "u", "n", "h"].into_iter().flat_map(|prefix| {
        let entries = UNITS.iter().filter(move |entry| prefix.is_empty() || entry.prefixes.contains(&prefix));
        entries.map(move |entry| [prefix, entry.names[0]].concat())
    })
}

#[test]
fn no_prefixed_name_is_hidden_by_another() {
    let names: Vec<String> = everyday_names().collect();
    assert_eq!(names.iter().collect::<std::collections::BTreeSet<_>>().len(), names.len());
    assert!(names.iter().all(|name| super::Unit::new(&[(name, Rational::ONE)]).unwrap().to_string() == *name));
}
