use super::*;
use crate::base::Relation;
use crate::expr::{Branch, Comparison, Function};

/// The names that have values, each with what `assign` gave.
#[derive(Default)]
struct Values(Vec<(Symbol, Expr, Measure)>);

impl Measures for Values {
    fn measure(&self, name: &Symbol) -> Measure {
        self.0.iter().find(|known| known.0 == *name).map_or_else(|| Measure::of_declared(name), |known| known.2.clone())
    }

    fn constant(&self, expr: &Expr) -> Option<Rational> {
        self.0.iter().find(|known| Expr::from(&known.0) == *expr)?.1.as_rational()
    }
}

impl Values {
    fn define(&mut self, name: &str, unit: &str, value: Expr) -> impl Fn() -> Expr + use<> {
        let name = symbol(name, unit);
        self.0.push((name.clone(), value.clone(), assign(&name, &value, self).unwrap()));
        move || Expr::from(&name)
    }

    fn kind(&self, expr: Expr) -> String {
        match measure(&expr, self) {
            Ok(found) if found.is_point() => "point".into(),
            Ok(found) if found.is_difference() => "difference".into(),
            Ok(found) => found.dimension().map_or("any".into(), |dimension| Unit::usual(dimension).pretty()),
            Err(error) => if error.is_dimensional() { "mismatch" } else { "error" }.into(),
        }
    }

    fn assert_kinds<const N: usize>(&self, cases: [(Expr, &str); N]) {
        for (expr, kind) in cases {
            assert_eq!(self.kind(expr.clone()), kind, "{expr}");
        }
    }
}

fn free(name: &str, unit: &str) -> impl Fn() -> Expr + use<> {
    let name = symbol(name, unit);
    move || Expr::from(&name)
}

fn n(value: i64) -> Expr {
    value.into()
}

fn q(value: i64, text: &str) -> Expr {
    Kind::Quantity(value.into(), unit(text)).into()
}

fn celsius(value: i64) -> Expr {
    q(value, "degC")
}

#[test]
fn every_form_has_its_dimension() {
    let mut values = Values::default();
    let (three, k) = (values.define("n", "", n(3)), free("k", ""));
    let (x, t) = (symbol("x", "m"), symbol("t", "s"));
    let (length, time) = (|| Expr::from(&x), || Expr::from(&t));
    let u = Symbol::new(Declaration { parameters: vec![x.clone()], ..Declaration::clone(&symbol("u", "m s^-1")) });
    let integral = |upper| Kind::Integral { of: (&u).into(), over: x.clone(), lower: n(0), upper }.into();
    let cases = |bound, other| {
        let when = vec![Comparison::new(length(), Relation::Less, bound)];
        Kind::Cases(vec![Branch { value: time(), when }, Branch { value: other, when: Vec::new() }]).into()
    };
    values.assert_kinds([
        (n(0) * length() + time(), "s"),
        (n(0).apply(Function::Sqrt), "any"),
        (q(0, "m") + time(), "mismatch"),
        (n(0) + length() + time(), "mismatch"),
        (n(0) * (length() + time()), "mismatch"),
        (length().pow(three()), "m³"),
        (length().pow(k()), "error"),
        (length().pow(n(1000)).pow(n(10_000)), "error"),
        ((length() / length()).pow(k()), "1"),
        (n(2).pow(time()), "mismatch"),
        (length().apply(Function::Abs).apply(Function::Sqrt), "m^(1/2)"),
        (q(30, "deg").apply(Function::Sin), "1"),
        (time().apply(Function::Exp), "mismatch"),
        (Kind::Derivative { of: (&u).into(), by: x.clone(), order: 2 }.into(), "1/(m·s)"),
        (integral(Kind::Infinity.into()), "m²/s"),
        (integral(n(1)), "mismatch"),
        (Kind::Call(u.clone(), vec![n(0)]).into(), "m/s"),
        (Kind::Call(u.clone(), vec![time()]).into(), "mismatch"),
        (Kind::At { of: time(), point: vec![(x.clone(), time())] }.into(), "mismatch"),
        (Kind::Limit { of: time(), variable: x.clone(), to: length() }.into(), "s"),
        (Kind::Series { of: time(), variable: x.clone(), about: n(1), degree: 2 }.into(), "mismatch"),
        (cases(n(0), n(0)), "s"),
        (cases(n(1), time()), "mismatch"),
        (cases(n(0), length()), "mismatch"),
        (Kind::Magnitude(length(), unit("ft")).into(), "1"),
        (Kind::Magnitude(length(), unit("s")).into(), "mismatch"),
    ]);
}

#[test]
fn written_points_must_come_to_a_point_or_a_difference() {
    let (c, m_1, m_2, plain) = (free("c", "J K^-1"), free("m_1", "kg"), free("m_2", "kg"), free("T", "K"));
    Values::default().assert_kinds([
        ((celsius(100) + celsius(60)) / n(2), "point"),
        (celsius(100) - q(90, "degF"), "difference"),
        (celsius(20) + q(5, "K"), "point"),
        (celsius(20) - q(5, "K"), "K"),
        ((celsius(20) + plain()) / n(2), "point"),
        ((m_1() * celsius(20) + m_2() * celsius(50)) / (m_1() + m_2()), "point"),
        ((q(2, "kg") * celsius(20) + q(3000, "g") * celsius(50)) / q(5, "kg"), "point"),
        (c() * celsius(80) - c() * celsius(20), "J"),
        (c() * (plain() - celsius(20)), "J"),
        ((plain() - celsius(20)) / (celsius(90) - celsius(20)), "1"),
        (celsius(100).pow(4), "K⁴"),
        (n(2) * q(300, "K"), "K"),
        (celsius(10) + celsius(1), "error"),
        (celsius(10) + celsius(1) + q(1, "K"), "error"),
        ((celsius(10) + celsius(1)).pow(2), "error"),
        (n(2) * celsius(20), "error"),
        (q(5, "delta_K") - celsius(20), "error"),
        (c() * celsius(20), "error"),
        (q(1, "J K^-1") * celsius(20), "error"),
        (q(1, "W") / celsius(20), "error"),
        (celsius(20).pow(-1), "error"),
        ((celsius(20) / plain()).apply(Function::Ln), "error"),
        (Kind::Magnitude(celsius(30) - celsius(20), unit("degC")).into(), "error"),
        (Kind::Magnitude(celsius(30), unit("delta_degF")).into(), "error"),
    ]);
}

#[test]
fn named_points_also_serve_as_absolute_temperatures() {
    let mut values = Values::default();
    let (hot, cold) = (values.define("T_h", "K", celsius(100)), values.define("T_c", "degC", q(300, "K")));
    let (r, eta) = (free("R", "J K^-1"), free("eta", ""));
    values.assert_kinds([
        (hot() / n(4) + n(3) / n(4) * cold(), "point"),
        (hot() - cold(), "difference"),
        ((cold() - hot()).apply(Function::Abs), "difference"),
        (cold() + (hot() - cold()) * eta(), "point"),
        (eta() * hot() + (n(1) - eta()) * cold(), "K"),
        (n(1) - cold() / hot(), "1"),
        (n(2) / (hot() + cold()), "1/K"),
        (n(3) * hot() / n(2) * r(), "J"),
        ((hot() + cold()) * (hot().pow(2) + cold().pow(2)), "K³"),
        (hot() * eta().pow(n(2) / n(7)), "K"),
        (hot() + cold(), "error"),
        (n(2) * hot(), "error"),
    ]);
    for (left, right, fits) in [
        (hot() + cold(), n(2) * hot(), true),
        (hot(), (hot() - cold()) / eta(), true),
        (hot(), n(0), true),
        (hot() - cold(), q(10, "K"), true),
        (n(2) * q(150, "K"), celsius(27), true),
        (hot() + cold(), q(673, "K"), false),
        (hot() - cold(), celsius(10), false),
        (hot(), q(10, "delta_degC"), false),
        (celsius(10) + celsius(1), celsius(5) + celsius(6), false),
    ] {
        assert_eq!(agree(&left, &right, &values).is_ok(), fits, "{left} = {right}");
    }
}

#[test]
fn misfits_say_where_and_what_to_write() {
    let values = Values::default();
    let (h, c) = (free("h", "kW m^-2 K^-1"), free("c", "J K^-1"));
    let errors = [
        measure(&(h() - c() / q(1, "s")), &values),
        agree(&h(), &n(5), &values),
        agree(&c(), &q(5, "J C^-1"), &values),
        measure(&q(3, "min").apply(Function::Exp), &values),
        measure(&(c() * celsius(20)), &values),
        agree(&(celsius(100) - celsius(90)), &celsius(10), &values),
        assign(&symbol("DeltaT", "delta_K"), &q(10, "degF"), &values),
        assign(&symbol("T", "degC"), &(celsius(100) - celsius(90)), &values),
        assign(&symbol("L", "cm"), &q(1, "s"), &values),
    ];
    let told = errors.map(Result::unwrap_err).map(|error| {
        let places: String = error.places().iter().map(|(place, label)| format!("  {place}: {label}\n")).collect();
        let crate::base::Message { code, text, hint } = (&error).into();
        format!("{code}: {text}\n{places}  hint: {}\n", hint.unwrap_or("none".into()))
    });
    insta::with_settings!({snapshot_path => "../../../../snapshots", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!("unit_misfits", told.concat());
    });
}

#[test]
fn an_error_holds_the_very_nodes() {
    let (length, time) = (q(1, "m"), q(1, "s"));
    let error = measure(&(n(0) + length.clone() + time.clone()), &Values::default()).unwrap_err();
    let places: Vec<usize> = error.places().iter().map(|(place, _)| place.address()).collect();
    assert_eq!(places, [time.address(), length.address()]);
}
