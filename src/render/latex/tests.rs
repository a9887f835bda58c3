//! How formulas look. That they read back as they are meant is tested beside the LaTeX reader.

use super::*;
use crate::base::{Decimal, Unit};
use crate::expr::Declaration;

/// An expression as a display formula, among the names that it holds itself.
pub fn latex(expr: &Expr) -> String {
    Printer::new(&Notation::new(&expr.names(), "otherwise".to_owned()), Position::Display).expr(expr)
}

fn names<const N: usize>(names: [&str; N]) -> [Expr; N] {
    names.map(|name| (&Symbol::named(name)).into())
}

fn function(name: &str, parameters: &[&Symbol]) -> Expr {
    let parameters = parameters.iter().copied().cloned().collect();
    (&Symbol::new(Declaration { parameters, ..Declaration::clone(&Symbol::named(name)) })).into()
}

fn quantity(number: i64, parts: &[(&str, i64)]) -> Expr {
    let parts: Vec<_> = parts.iter().map(|(name, exponent)| (*name, Rational::from(*exponent))).collect();
    Kind::Quantity(number.into(), Unit::new(&parts).unwrap()).into()
}

fn n(integer: i64) -> Expr {
    integer.into()
}

#[track_caller]
fn prints<const N: usize>(cases: [(Expr, &str); N]) {
    cases.iter().for_each(|(expr, expected)| assert_eq!(latex(expr), *expected));
}

#[test]
fn brackets_keep_the_meaning_and_alternate() {
    let [p, u, v, y_plus] = ["p", "u", "v", "y_plus"].map(|name| move || names([name])[0].clone());
    let long =
        || (p() * u() * (u() - v()) * y_plus() * (p() - v())) / (n(4) * v() * (u() + v()) * (p() + u()) * y_plus());
    prints([
        (n(-5).pow(2), "(-5)^{2}"),
        (p() - (u() + v()), "p - (u + v)"),
        (p() - -u(), "p - (-u)"),
        (y_plus().pow(2), "{y^{+}}^{2}"),
        (p() * (n(1) + u() * (n(1) - v())), "p [1 + u (1 - v)]"),
        (-p() / u(), r"-\frac{p}{u}"),
        (p().pow(u() / (n(2) * v())), "p^{u/(2 v)}"),
        (long().pow(n(1) / n(4)), r"\left[\frac{p u (u - v) y^{+} (p - v)}{4 v (u + v) (p + u) y^{+}}\right]^{1/4}"),
    ]);
}

#[test]
fn numbers_and_units_stay_apart() {
    let small = Kind::Decimal(Decimal { units: 282.into(), place: -6, power: Some(-4) });
    prints([
        (n(2) * n(3), r"2 \cdot 3"),
        (n(2) * Rational::HALF.into(), r"2 \cdot \frac{1}{2}"),
        (n(255_500), r"255\,500"),
        (small.into(), r"2.82 \times 10^{-4}"),
        (quantity(3, &[("cm", 1)]).pow(2), r"(3\,\mathrm{cm})^{2}"),
        (n(4) * quantity(3, &[("um", 1)]), r"4 \times 3\,\mathrm{\mu m}"),
        ((n(2) + n(3)) * quantity(1, &[("W", 1), ("m", -1)]), r"(2 + 3)\,\mathrm{W/m}"),
        ((n(2) + n(3)) * quantity(2, &[("m", 1)]), r"(2 + 3) \times 2\,\mathrm{m}"),
        (quantity(5, &[("W", 1), ("m", -2), ("K", -1)]), r"5\,\mathrm{W/(m^{2}{\cdot}K)}"),
        (quantity(5, &[("K", 1)]) + quantity(-40, &[("degC", 1)]), r"5\,\mathrm{K} + (-40\,\mathrm{{}^{\circ}C})"),
    ]);
}

#[test]
fn neighbours_do_not_run_together() {
    let x = Symbol::named("x");
    let [y, e, r, reynolds] = names(["y", "e", "R", "Re"]);
    let sine = || Expr::from(&x).apply(Function::Sin);
    prints([
        (sine() * y.clone(), r"\sin x \cdot y"),
        (sine().pow(2) * y.clone().apply(Function::Cos), r"\sin^{2} x \cos y"),
        (function("f", &[&x]) * (n(1) + y.clone()), r"f \cdot (1 + y)"),
        (r * e.clone() + reynolds, r"R \cdot e + \mathrm{Re}"),
        ((-y.clone()).apply(Function::Exp), "e^{-y}"),
        (e * y.apply(Function::Exp), r"e \exp(y)"),
    ]);
}

#[test]
fn calculus_shows_what_it_acts_on() {
    let [x, y] = ["x", "y"].map(Symbol::named);
    let (u, p, [mu]) = (function("u", &[&x, &y]), function("p", &[&y]), names(["mu"]));
    let by_y = |of: &Expr| Expr::from(Kind::Derivative { of: of.clone(), by: y.clone(), order: 1 });
    let at_wall = |of: Expr| Expr::from(Kind::At { of, point: vec![(y.clone(), n(0))] });
    let between = |of: Expr| Expr::from(Kind::Between { of, over: y.clone(), lower: n(0), upper: n(1) });
    prints([
        (by_y(&(mu.clone() * p.clone())), r"\frac{d(\mu p)}{dy}"),
        (by_y(&p) * mu.clone(), r"\frac{dp}{dy} \mu"),
        (mu.clone() * at_wall(by_y(&u)), r"\mu \left.\frac{\partial u}{\partial y}\right\rvert_{y=0}"),
        (p * at_wall(u), r"p \cdot (\left.u\right\rvert_{y=0})"),
        (between(Expr::from(&y).pow(2) / n(2)), r"\left[\frac{y^{2}}{2}\right]_{0}^{1}"),
        (between(mu.clone() * (&y).into()), r"\Bigl[\mu y\Bigr]_{y=0}^{1}"),
        (n(1) + Kind::Struck(-mu).into(), r"1 - \cancel{\mu}"),
    ]);
}

#[test]
fn fractions_are_not_piled_up() {
    let [x, y] = ["x", "y"].map(Symbol::named);
    let (u, [a, b]) = (function("u", &[&x, &y]), names(["a", "b"]));
    let doubled = Kind::At { of: u.clone(), point: vec![(x.clone(), n(2) * (&x).into())] };
    prints([
        ((a.clone() / b.clone()).pow(2) / n(2), r"\frac{1}{2} \left(\frac{a}{b}\right)^{2}"),
        (a.clone() / (n(1) + n(3) / n(8) * b), r"\frac{a}{1 + \tfrac{3}{8} b}"),
        (u.clone() * (a - u), r"u\,(a - u)"),
        (doubled.into(), r"\left.u\right\rvert_{x \to 2 x}"),
    ]);
}

#[test]
fn a_vast_formula_is_cut_short() {
    let doubled = (0..60).fold(names(["x"])[0].clone(), |half, _| Expr::sum(vec![half.clone(), half]));
    let notation = Notation::default();
    let mut printer = Printer::new(&notation, Position::Display);
    assert!(printer.expr(&doubled).len() < 100_000);
    assert_eq!(printer.cut_short, Some(Limit::Terms));
}
