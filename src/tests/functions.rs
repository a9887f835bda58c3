//! Every record of the table of functions is held against the numerics, so a wrong property cannot reach the kernel.

use crate::base::{Rational, Signs};
use crate::engine::numeric::{self, EvalError};
use crate::expr::function::{Meaning, parameters};
use crate::expr::{Expr, Function, Kind, NoDefinitions};

fn points() -> impl Iterator<Item = Rational> {
    [-30, -20, -13, -10, -7, -2, 0, 3, 5, 10, 12, 20, 41].into_iter().map(|tenths| Rational::new(tenths, 10))
}

/// Nothing where it is undefined, or cannot be enclosed.
fn at(formula: &Expr, x: &Rational, y: &Rational) -> Option<f64> {
    let point = parameters().iter().cloned().zip([x.clone(), y.clone()]).collect();
    numeric::enclose(formula, &point, &NoDefinitions, 14).ok().map(|(lower, _)| lower.to_f64())
}

fn agree(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).is_some_and(|(a, b)| (a - b).abs() <= 1e-11 * (1.0 + a.abs()))
}

/// The function at its parameters.
fn applied(function: Function) -> Expr {
    Kind::Apply(function, parameters().iter().take(if function.takes(1) { 1 } else { 2 }).map(Expr::from).collect())
        .into()
}

#[test]
fn names_are_distinct_and_every_function_has_an_enclosure() {
    for function in Function::ALL {
        let record = function.record();
        assert_eq!(Function::from_name(record.name), Some(*function));
        assert!(record.enclosure.is_some() || matches!(record.meaning, Meaning::Formula(_)), "{function:?}");
    }
}

#[test]
fn each_is_defined_on_its_domain_and_equals_its_formula() {
    for (function, x) in Function::ALL.iter().flat_map(|function| points().map(move |x| (*function, x))) {
        let (record, y) = (function.record(), Rational::HALF);
        let is_inside = record.domain.iter().all(|(formula, signs, _)| {
            let sign = at(&formula(), &x, &y).and_then(|value| value.partial_cmp(&0.0)).unwrap();
            Signs::from(sign).within(*signs)
        });
        let point = parameters().iter().cloned().zip([x.clone(), y.clone()]).collect();
        let value = numeric::enclose(&applied(function), &point, &NoDefinitions, 14);
        assert_eq!(value.err(), (!is_inside).then_some(EvalError::Undefined), "{function:?} at {x}");
        if let (Meaning::Formula(formula), true) = (&record.meaning, is_inside) {
            assert!(agree(at(&formula(), &x, &y), at(&applied(function), &x, &y)), "{function:?} at {x}");
        }
        if let Some(inverse) = record.inverse
            && x.abs() < Rational::ONE
            && x.is_positive()
        {
            assert!(agree(at(&inverse.of(applied(function)), &x, &y), Some(x.to_f64())), "{function:?} at {x}");
        }
    }
}

#[test]
fn the_properties_of_atoms_are_true() {
    for (function, properties) in Function::ALL.iter().filter_map(|function| Some((*function, function.properties()?)))
    {
        let (f, zero) = (applied(function), Rational::ZERO);
        let value = |formula: &Expr, x: &Rational| at(formula, x, &zero);
        for (x, exact) in properties.values {
            assert!(agree(value(&function.of(x()), &zero), value(&exact(), &zero)), "{function:?} at {}", x());
        }
        let slope: Expr = Kind::Derivative { of: f.clone(), by: parameters()[0].clone(), order: 1 }.into();
        for x in points() {
            let is_zero = |edge: &fn() -> Expr| value(&edge(), &x) == Some(0.0);
            let Some(here) = value(&f, &x) else { continue };
            let holds = |what: &str, holds: bool| assert!(holds, "the {what} of {function:?} at {x}");
            if !properties.kinks.iter().chain(properties.poles).any(is_zero) {
                holds("smoothness", value(&slope, &x).is_some());
                holds(
                    "derivative",
                    properties.derivative.is_none_or(|own| agree(value(&own(), &x), value(&slope, &x))),
                );
            }
            let mirrored = |sign: Signs| Some(if sign == Signs::NEGATIVE { -here } else { here });
            holds("symmetry", properties.symmetry.is_none_or(|sign| agree(value(&f, &-&x), mirrored(sign))));
            holds("sign", !properties.has_sign_of_argument || here.partial_cmp(&0.0) == Some(x.cmp(&zero)));
            holds(
                "bound",
                properties.bound.is_none_or(|(_, bound)| Some(here.abs() - 1e-12) <= value(&bound(), &zero)),
            );
            let undone = |inverse: fn() -> Expr| {
                inverse().replace(&mut |node| matches!(node.kind(), Kind::Name(_)).then(|| f.clone()))
            };
            holds(
                "inverse",
                properties.inverse.is_none_or(|inverse| agree(value(&undone(inverse), &x), Some(x.to_f64()))),
            );
        }
        if let Some(form) = properties.at_infinity {
            let (gap, far) = (form() - f.clone(), Rational::from(3));
            let [low, high] = [-1, 1].map(|y| at(&gap, &far, &y.into()).unwrap());
            assert!(low * high <= 1e-24, "{function:?} is not within its form at infinity");
        }
    }
}
