use num_bigint::BigInt;

use super::*;
use crate::base::{Limit, Relation, Signs};
use crate::engine::testing::{World, n};
use crate::expr::Function::{Abs, Cos, Exp, Ln, Sin, Sqrt};
use crate::expr::{Breakdown, Expr, Kind, Method, Symbol};

#[test]
fn equal_polynomials_and_fractions_have_one_normal_form() {
    let world = World::new();
    let [x, y, ..] = world.names();
    assert_eq!(world.value((x() + y()).pow(2)), world.value(x().pow(2) + n(2) * x() * y() + y().pow(2)));
    assert_eq!(world.value((x().pow(2) - y().pow(2)) / (x() - y())), world.value(y() + x()));
    assert_ne!(world.value(x() / y()), world.value(y() / x()));
}

#[test]
fn a_root_keeps_its_bars_until_the_sign_is_known() {
    let mut world = World::new();
    let [x, y, ..] = world.names();
    world.assume(y(), Relation::Less, n(0));
    assert_eq!(world.value(Sqrt.of(x().pow(2))), world.value(Abs.of(x())));
    assert_ne!(world.value(Sqrt.of(x().pow(2))), world.value(x()));
    assert_eq!(world.value(Sqrt.of(y().pow(2))), world.value(-y()));
    assert_eq!(world.value(world.at_x(Abs.of(x()), n(-1))), Value::ONE);
}

#[test]
fn conditions_come_back_with_the_result_and_are_not_kept() {
    let world = World::new();
    let [x, y, ..] = world.names();
    let Guarded { value, conditions } = world.normalizer().normalize(&(x() / x())).unwrap();
    let (signs, need, otherwise) = (Signs::NOT_ZERO, Need::Defined, Breakdown::DivisionByZero);
    assert_eq!((value, conditions), (Value::ONE, vec![Condition { value: world.value(x()), signs, need, otherwise }]));
    assert_eq!(world.normalizer().normalize(&(x() + y())).unwrap().conditions, []);
}

#[test]
fn what_has_no_value_names_the_reason() {
    let world = World::new();
    let [x, ..] = world.names();
    for (expr, why) in [
        (n(1) / (x() - x()), Breakdown::DivisionByZero),
        (Ln.of(-x().pow(2)), Breakdown::LogOfNegative),
        (world.over_x(x().pow(-2), n(-1), n(1)), Breakdown::Diverges),
        (world.at_x(Abs.of(x()) / x(), n(0)), Breakdown::SidesDiffer),
    ] {
        assert_eq!(world.normalizer().normalize(&expr).unwrap_err(), Failure::Undefined(why), "{expr}");
    }
}

#[test]
fn suppositions_are_withdrawn() {
    let world = World::new();
    let ([x, ..], cx) = (world.names(), &world.cache.cx);
    let (value, above) = (world.value(x() + n(1)), world.value(x() - n(1)));
    assert_eq!(cx.supposing(&above, Signs::POSITIVE, || cx.sign(&value)), Signs::POSITIVE);
    assert_eq!(cx.sign(&value), Signs::ANY);
}

#[test]
fn derivatives_and_limits_are_exact() {
    let world = World::new();
    let [x, _, a, u] = world.names();
    assert_eq!(world.value(world.by_x(Sin.of(u()), 1)), world.value(Cos.of(u()) * world.by_x(u(), 1)));
    assert_eq!(world.value(world.at_x(Sin.of(a() * x()) / x(), n(0))), world.value(a()));
    assert_eq!(world.value(world.at_x(x().pow(9) * Exp.of(-x()), Kind::Infinity.into())), Value::ZERO);
}

#[test]
fn a_proof_names_its_method() {
    let mut world = World::new();
    let [x, y, ..] = world.names();
    world.assume(y(), Relation::Greater, n(0));
    for (expr, signs, method) in [
        (x() - x(), Signs::ZERO, Method::NormalForm),
        (x().pow(2) + y(), Signs::POSITIVE, Method::Signs),
        (Sin.of(n(2) * x()) - n(2) * Sin.of(x()) * Cos.of(x()), Signs::ZERO, Method::Trigonometry),
        (y() - Sin.of(y()), Signs::NOT_NEGATIVE, Method::Slope),
    ] {
        world.cache.begin(1);
        assert_eq!(world.cache.cx.prove(&world.value(expr.clone()), signs), Ok(method), "{expr}");
    }
    assert_eq!(world.cache.cx.prove(&world.value(x() + y()), Signs::ZERO), Err(Stopped(None)));
}

#[test]
fn a_search_that_stops_names_the_limit() {
    let mut world = World::new();
    let symbols = ["a", "b", "c", "d", "e"].map(|name| Expr::from(&Symbol::named(name)));
    for symbol in &symbols {
        world.assume(symbol.clone(), Relation::Greater, n(0));
        world.assume(symbol.clone(), Relation::Less, n(1));
    }
    let prove = |count: usize| {
        let product = |count: usize| Expr::product(symbols[..count].to_vec());
        world.cache.begin(1);
        world.cache.cx.prove(&world.value(Sin.of(product(count)) + Cos.of(product(2)) - n(1) / n(2)), Signs::POSITIVE)
    };
    assert_eq!(prove(4), Ok(Method::Enclosure));
    assert_eq!(prove(5), Err(Stopped(Some(Limit::BoxSymbols))));
}

#[test]
fn wrong_guesses_are_refused() {
    static LIES: Guesses = Guesses {
        factors: |polynomial| vec![(polynomial.clone(), 2)],
        quotient: |dividend, _| Some(vec![(dividend[0].0.clone(), BigInt::from(7))]),
        antiderivative: |_, _, x| Ok(Some(Antiderivative { terms: vec![x.into()], method: Technique::Table })),
    };
    let world = World { cache: Cache::new(&LIES), ..World::new() };
    let [x, ..] = world.names();
    let at_three = |expr: Expr| {
        let cx = &world.cache.cx;
        cx.substitute(&world.value(expr), &cx.variable(&world.symbols[0]), &3.into()).unwrap()
    };
    assert_eq!(at_three(x().pow(2) - n(1)), 8.into());
    assert_eq!(at_three(x().pow(2) / (x() - n(1)) + n(1) / (x() - n(1))), 5.into());
    let integral = world.value(world.over_x(Cos.of(x()), n(0), n(1)));
    assert!(matches!(integral.as_atom().map(Atom::base), Some(Base::Integral { .. })), "{integral:?}");
}
