use std::cmp::Ordering::Equal;

use super::*;
use crate::expr::Declaration;

#[test]
fn calculus_on_rationals_is_exact() {
    for (text, value) in [
        ("at(diff(x^3, x), x, 2)", "12"),
        ("at(diff(x^3, x, 2), x, 0)", "0"),
        ("at(at(diff(diff(x^2*y^3/(x + y), x), y, 2), x, 1), y, 1)", "25/8"),
        ("at(diff(x*diff(1/x, x), x), x, 2)", "1/4"),
        ("at(diff(at(x*y, y, x), x), x, 3)", "6"),
        ("at(diff(cases(x^2: x < 1, abs(5 - x)), x), x, 2)", "-1"),
        ("at(series(sin(x), x, 0, 5), x, 1)", "101/120"),
        ("at(diff(exp(x), x, 64), x, 0)", "1"),
        ("between(x^3/3, x, 1, 2)", "7/3"),
        ("between(-exp(-x), x, 0, inf)", "1"),
        ("integrate((x - x^2/2)*(1 - x), x, 0, 1)", "1/8"),
        ("integrate(integrate(x*y, y, 0, x), x, 0, 2)", "2"),
        ("at(diff(integrate(x*t, t, 0, x^2), x), x, 2)", "40"),
        ("at(sin(x)/x, x, 0)", "1"),
        ("limit((1 - cos(x))/x^2, x, 0)", "1/2"),
        ("limit(x*ln(x), x, 0)", "0"),
        ("limit(atan(x) + x^9*exp(-x), x, inf)", "pi/2"),
        ("limit(x^2, x, 3)", "9"),
    ] {
        assert_eq!(order(text, value), Ok(Equal), "{text}");
    }
}

#[test]
fn definitions_are_seen_through_and_binders_hide_them() {
    let names = Names::default();
    let f = Symbol::new(Declaration { parameters: vec![names.symbol("x")], ..Declaration::default() });
    names.0.borrow_mut().insert("f".into(), f.clone());
    let definitions = vec![(names.symbol("x"), 2.into()), (f, names.read("x^3"))];
    for (text, value) in [("diff(f, x)", 12), ("f(f(x))", 512), ("diff(f(2*x), x)", 96), ("integrate(f, x, 0, x)", 4)] {
        assert_eq!(compare(&names.read(text), &value.into(), &Vec::new(), &definitions), Ok(Equal), "{text}");
    }
    let point = vec![(names.symbol("x"), 3.into())];
    assert_eq!(compare(&names.read("f"), &27.into(), &point, &definitions), Ok(Equal));
}

#[test]
fn derivatives_agree_with_reference_values() {
    for (function, reference) in [
        ("x^x", "0.7654552712144112649157044"),
        ("tan(x)*tanh(x)", "8.115380274247038870155909"),
        ("asin(x)/acos(x)", "141.5222504021515734057126"),
        ("atan(x^2) + log10(x)", "-3.625495217214245517329187"),
        ("erf(x) - 2*erfc(1/x)", "7.191568835610338112422475"),
        ("gamma(x^2)", "-142.9686140985755574007402"),
        ("sqrt(cosh(x) + sinh(2*x))", "1.796377860120029827205301"),
        ("cos(x)^(1/3)", "-0.4591610808649649271156959"),
    ] {
        assert_encloses(&format!("at(diff({function}, x, 3), x, 0.7)"), reference, 20);
    }
}

#[track_caller]
fn assert_integrals(digits: u32, integrals: &[(&str, &str)]) {
    for (integral, reference) in integrals {
        let text = format!("integrate({integral})");
        assert_encloses(&text, reference, digits);
        let quick = estimate(&read(&text), &[], &NoDefinitions);
        assert!(
            quick.is_none_or(|quick| (quick / reference.parse::<f64>().unwrap() - 1.0).abs() < 0.2),
            "{text}: {quick:?}"
        );
    }
}

#[test]
fn smooth_integrals() {
    assert_integrals(
        12,
        &[
            ("exp(-x^2), x, 0, 1", "0.7468241328124270"),
            ("1/(1 + x^4), x, 5, -2", "-2.178183583721405"),
            ("sin(x^2), x, 0, pi", "0.7726517126900657"),
            ("sqrt(1 - sin(x)^2/2), x, 0, pi/2", "1.350643881047676"),
            ("x^x, x, 1, 2", "2.050446234534731"),
        ],
    );
}

#[test]
fn singular_ends_and_kinks() {
    assert_integrals(
        8,
        &[
            ("sin(x)^(1/3), x, 0, pi", "2.587109559229791"),
            ("x^(-1/4)*exp(-x), x, 0, 1", "0.9067838889024711"),
            ("sin(x)/x, x, 0, 2", "1.605412976802695"),
            ("sqrt(1 - x^4), x, 0, 1", "0.8740191847640399"),
            ("1/sqrt(1 - x^4), x, -1, 1", "2.622057554292120"),
            ("ln(sin(x)), x, 0, pi/2", "-1.088793045151801"),
            ("sqrt(tan(x)), x, 0, pi/2", "2.221441469079183"),
            ("(1 - cos(x))/x^2, x, -1, 2", "1.383724934764446"),
            ("abs(x^2 - 2), x, 0, 2", "2.437902832994920"),
            ("cases(x: x < 0.3, exp(x)), x, 0, 1", "1.413423020883042"),
        ],
    );
}

#[test]
fn infinite_ranges() {
    assert_integrals(
        8,
        &[
            ("x^3/(exp(x) - 1), x, 0, inf", "6.493939402266829"),
            ("exp(-x^3), x, 0, inf", "0.8929795115692492"),
            ("x^(-1/4)*exp(-x), x, 0, inf", "1.225416702465178"),
            ("1/(1 + x^2), x, -inf, inf", "3.141592653589793"),
            ("ln(x)/x^3, x, 1, inf", "0.2500000000000000"),
            ("x^2*exp(x)/(exp(x) + 1)^2, x, 0, inf", "1.644934066848226"),
            ("erfc(x), x, 0, inf", "0.5641895835477563"),
            ("exp(2*x)*cos(x), x, -inf, 0", "0.4000000000000000"),
            ("exp(-1e6*x), x, 0, inf", "1.000000000000000e-6"),
        ],
    );
}

#[test]
fn nested_integrals() {
    assert_integrals(
        6,
        &[
            ("integrate(exp(-x*y), y, 0, x), x, 0, 1", "0.3982997996485266"),
            ("exp(-x^3)/integrate(exp(-t^3), t, 0, inf), x, 0, 1", "0.9042885885708814"),
        ],
    );
}

#[test]
fn what_has_no_value_gets_none() {
    for text in [
        "integrate(1/x, x, 0, 1)",
        "integrate(1/x^2, x, -1, 2)",
        "integrate(1/x, x, 1, inf)",
        "integrate(x, x, -inf, inf)",
        "integrate(tan(x), x, 0, pi)",
        "integrate(sqrt(x), x, -1, 1)",
        "at(sqrt(x), x, -1)",
    ] {
        assert_eq!(enclosure(text, 4), Err(EvalError::Undefined), "{text}");
    }
    for text in [
        "integrate(1/(x^2 - 2), x, 0, 2)",
        "integrate(sin(x), x, 0, inf)",
        "at(diff(abs(x), x), x, 0)",
        "at(diff(cases(0: x < 1, 1), x), x, 1)",
        "limit(abs(x)/x, x, 0)",
        "limit(cases(1: x = 0, 0) + sin(1/x), x, 0)",
    ] {
        assert!(matches!(enclosure(text, 4), Err(EvalError::Unsure | EvalError::Limit(_))), "{text}");
    }
}
