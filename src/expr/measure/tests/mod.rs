mod expressions;

use super::*;
use crate::expr::{Declaration, Symbol};

fn number(text: &str) -> Rational {
    if let Some((above, below)) = text.split_once('/') {
        return number(above) / number(below);
    }
    let places = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let digits: num_bigint::BigInt = text.replace('.', "").parse().unwrap();
    Rational::from(digits) / Rational::from(10).pow(places as i64).unwrap()
}

/// Reads `W m^-2 K^-1`.
fn unit(text: &str) -> Unit {
    let part = |part| str::split_once(part, '^').map_or((part, Rational::ONE), |(name, power)| (name, number(power)));
    Unit::new(&text.split_whitespace().map(part).collect::<Vec<_>>()).unwrap()
}

fn symbol(name: &str, text: &str) -> Symbol {
    let (dimension, unit) = (unit(text).dimension(), Some(unit(text)));
    Symbol::new(Declaration { name: name.into(), dimension, unit, ..Declaration::default() })
}

#[test]
fn sizes_are_exact() {
    for (name, size, si) in [
        ("kg", "1", "kg"),
        ("mm", "0.001", "m"),
        ("µm", "0.000001", "m"),
        ("dam", "10", "m"),
        ("min", "60", "s"),
        ("hPa", "100", "kg m^-1 s^-2"),
        ("cd", "1", "cd"),
        ("ft", "0.3048", "m"),
        ("mi", "1609.344", "m"),
        ("T", "1", "kg s^-2 A^-1"),
        ("kΩ", "1000", "kg m^2 s^-3 A^-2"),
        ("gal", "0.003785411784", "m^3"),
        ("lbf", "4.4482216152605", "N"),
        ("slug", "4.4482216152605/0.3048", "kg"),
        ("psi", "4.4482216152605/0.00064516", "Pa"),
        ("mmHg", "133.322387415", "Pa"),
        ("mmH2O", "9.80665", "Pa"),
        ("hp", "745.69987158227022", "W"),
        ("kWh", "3600000", "J"),
        ("MeV", "0.0000000000001602176634", "J"),
        ("Btu lb^-1 degF^-1", "4186.8", "J kg^-1 K^-1"),
        ("cP", "0.001", "Pa s"),
        ("cSt", "0.000001", "m^2 s^-1"),
        ("lbmol", "453.59237", "mol"),
        ("%", "0.01", ""),
    ] {
        assert_eq!(unit(name).scale().as_rational(), Some(number(size)), "{name}");
        assert_eq!(unit(name).dimension(), unit(si).dimension(), "{name}");
    }
    assert_eq!(unit("rpm").scale().to_string(), "1/30*pi");
    assert_eq!(unit("km^1/2").scale().to_string(), "1000^(1/2)");
    assert_eq!(unit("km^1000000").scale().to_string(), "1000^1000000");
}

#[test]
fn only_a_lone_scale_has_an_offset() {
    assert_eq!(unit("°C").offset(), number("273.15"));
    assert_eq!(unit("degF").offset() + number("32") * number("5/9"), number("273.15"));
    for plain in ["K", "degR", "delta_degC", "degC^-1", "degC m^-1", "degC s s^-1"] {
        assert!(unit(plain).offset().is_zero(), "{plain}");
    }
}

#[test]
fn unknown_names_get_hints() {
    let hint = |name| Unit::new(&[("m", Rational::ONE), (name, Rational::ONE)]).unwrap_err().hint;
    for (name, meant) in [
        ("kpa", "`kPa`"),
        ("Mpa", "`MPa` or `mPa`"),
        ("sec", "`s`"),
        ("Kg", "`kg`"),
        ("KW", "`kW`"),
        ("degc", "`degC`"),
        ("Nm", "`N*m` or `nm` or `nM`"),
        ("kNm", "`kN*m`"),
        ("Pas", "`Pa*s`"),
        ("m2K", "`m^2*K`"),
        ("lbs", "`lb`"),
        ("kilometres", "`km`"),
        ("Celsius", "`degC`"),
    ] {
        assert_eq!(hint(name), Some(format!("did you mean {meant}?")), "{name}");
    }
    assert_eq!(hint("furlong"), None);
    assert_eq!(hint(""), None);
}

#[test]
fn usual_units_are_those_engineers_write() {
    for (parts, usual) in [
        ("", "1"),
        ("Hz", "1/s"),
        ("kg s^-3 K^-1", "W/(m²·K)"),
        ("W m^-2 K^-4", "W/(m²·K⁴)"),
        ("W^-1 K m^2", "m²·K/W"),
        ("Btu lb^-1 degF^-1", "J/(kg·K)"),
        ("J K^-1 mol^-1", "J/(mol·K)"),
        ("Pa s", "kg/(m·s)"),
        ("g L^-1", "kg/m³"),
        ("N kg^-1", "m/s²"),
        ("St", "m²/s"),
        ("Pa m^4", "N·m²"),
        ("J m^-2", "N/m"),
        ("psi", "Pa"),
        ("V A^-1 m", "Ω·m"),
        ("N C^-1", "V/m"),
        ("Pa m^1/2", "kg/(m^(1/2)·s²)"),
    ] {
        let found = Unit::usual(&unit(parts).dimension());
        assert_eq!(found.pretty(), usual);
        let parts: Vec<_> = found.parts().iter().map(|part| (part.name.as_str(), part.exponent.clone())).collect();
        assert_eq!(Unit::new(&parts).unwrap(), found);
    }
    assert_eq!(unit("μm^3/4 Ω^-2 °C^-1").to_string(), "um^(3/4)/(ohm^2*degC)");
}

#[test]
fn exponents_are_bounded() {
    let large = unit("m^1000").dimension();
    assert!(large.pow(&number("1000")).is_ok());
    assert_eq!(large.pow(&number("1001")), Err(Limit::Exponent));
    assert!(Unit::new(&[("m", number("1/9973")), ("m", number("1/9967"))]).is_err());
}
