use std::cmp::Ordering::{Equal, Greater, Less};

use super::*;

fn range(names: &Names, symbol: &str, lower: &str, upper: &str) -> Range {
    Range { symbol: names.symbol(symbol), lower: read(lower).as_rational(), upper: read(upper).as_rational() }
}

/// Each zero to twelve digits, or as a fraction if it is exact.
fn zeros(text: &str, lower: &str, upper: &str) -> Result<String> {
    let names = Names::default();
    let (of, range) = (names.read(text), range(&names, "x", lower, upper));
    let sign = |x: &Rational| compare(&of, &0.into(), &vec![(names.symbol("x"), x.clone())], &NoDefinitions).unwrap();
    let show = |(lower, upper): (Rational, Rational)| {
        if lower == upper {
            assert_eq!(sign(&lower), Equal);
            return lower.to_string();
        }
        assert!(sign(&lower).is_ne() && sign(&lower) == sign(&upper).reverse(), "{text}");
        let root = Kind::Root { of: of.clone(), unknown: names.symbol("x"), lower, upper }.into();
        significant(&root, &Vec::new(), &NoDefinitions, 12).unwrap().to_string()
    };
    Ok(roots(&of, &range, &Default::default())?.into_iter().map(show).collect::<Vec<_>>().join(" "))
}

#[test]
fn every_zero_is_found() {
    for (text, lower, upper, expected) in [
        ("x/(1 - exp(-x)) - 5", "1", "inf", "4.96511423174"),
        ("x/(1 - exp(-x)) - 5", "-inf", "inf", "4.96511423174"),
        ("erfc(x) - 0.01", "0", "inf", "1.82138636772"),
        ("x*tan(x) - 1", "0", "1.5708", "0.860333589019"),
        ("x*tan(x) - 1", "0", "7", "0.860333589019 3.42561845948 6.43729817917"),
        ("1/sqrt(x) + 2*log10(1e-4/3.7 + 2.51/(1e5*sqrt(x)))", "0", "inf", "0.0185138660775"),
        ("x/(1.08*x^1.22 - 5.2) - 0.2", "30", "1800", "1064.48107943"),
        ("x*exp(x) - 3", "-inf", "inf", "1.04990889496"),
        ("x^5 - 4*x + 2", "-inf", "inf", "-1.51851215278 0.508499484657 1.24359639057"),
        ("diff(6/x^2*(ln(1 + x) - 2*x/(2 + x)), x)", "1/2", "3", "1.18870479637"),
        ("ln(x) - ln(2)", "0", "inf", "2.00000000000"),
        ("ln(x) - x/1000", "0", "inf", "1.00100150267 9118.00647040"),
        ("integrate(exp(-t^2), t, 0, x) - 1/2", "1/2", "0.6", "0.551039427609"),
        ("(x - 1)^2*(7*x - 22)*x^3", "-inf", "inf", "0 1 22/7"),
        ("x^2 - 1", "-1", "1", ""),
        ("sqrt(x^2 - 2) - 1/2", "-inf", "inf", "-3/2 3/2"),
        ("1/(x^2 - 2)", "-inf", "inf", ""),
        ("cases(-1: x^2 < 2, 1)", "0", "inf", ""),
        ("exp(x) - x^2 + x^4", "0", "inf", ""),
    ] {
        assert_eq!(zeros(text, lower, upper).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn zeros_that_cannot_be_listed_are_not_dropped() {
    for text in ["sin(x)", "(x^2 - 2)^2", "x - x", "abs(x) - x", "x - y"] {
        assert!(matches!(zeros(text, "0", "inf"), Err(EvalError::Unsure | EvalError::Limit(_))), "{text}");
    }
}

#[test]
fn a_root_is_refined_to_any_precision() {
    let names = Names::default();
    let root = Kind::Root { of: names.read("x^3 - 2"), unknown: names.symbol("x"), lower: 0.into(), upper: 9.into() };
    let rounded = |e: &Expr| significant(e, &Vec::new(), &NoDefinitions, 300).unwrap();
    assert_eq!(rounded(&root.into()), rounded(&read("2^(1/3)")));
}

#[test]
fn signs_hold_on_the_whole_box() {
    for (text, lower, upper, expected) in [
        ("x^2 - 2*x + 1.0001", "-inf", "inf", Some(Greater)),
        ("x - exp(x)", "-inf", "inf", Some(Less)),
        ("1/x", "1", "inf", Some(Greater)),
        ("sqrt(x - 0.1) + 1", "0.1", "1", Some(Greater)),
        ("x - sin(x)", "0.001", "inf", Some(Greater)),
        ("x^2 + y^2 - 2*x*y + 0.1", "0", "1", Some(Greater)),
        ("x*y - x - y + 1.01", "1", "inf", Some(Greater)),
        ("x^2", "-1", "1", None),
        ("x^2 - 2*x + 0.9999", "-inf", "inf", None),
        ("1/x", "0", "1", None),
        ("1/(x^2 - 2)^2", "0", "2", None),
        ("1e9 - x", "0", "inf", None),
        ("cases(-1: x = 0.3, 1)", "0", "1", None),
    ] {
        let names = Names::default();
        let e = names.read(text);
        let ranges: Vec<_> = e.names().iter().map(|name| range(&names, &name.name, lower, upper)).collect();
        assert_eq!(sign_on(&e, &ranges), expected, "{text}");
    }
}
