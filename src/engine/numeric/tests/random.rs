//! Each way of enclosing a random formula is held against plain evaluation at points.

use super::*;
use crate::engine::numeric::arithmetic::Arithmetic;
use crate::engine::numeric::union::Unions;

const ROUNDS: u64 = 40;

fn formula(below: &mut impl FnMut(i64) -> i64, depth: u32) -> String {
    if depth == 0 {
        return ["x", "x", "x", "(1 - x)", "(1/x)", "2", "(1/3)", "pi"][below(8) as usize].to_owned();
    }
    let (kind, shallower) = (below(10), below(depth.into()) as u32);
    let (a, b) = (formula(below, depth - 1), formula(below, shallower));
    match kind {
        0..4 => format!("({a} {} {b})", ["+", "-", "*", "/"][kind as usize]),
        4 => format!("({a})^({})", ["2", "3", "-1", "1/2", "-1/3", &b][below(6) as usize]),
        5 if below(3) == 0 => format!("cases({a}: x < {b}, {b})"),
        _ => match any_function(below) {
            function if function.record().variadic => format!("{}({a}, {b})", function.name()),
            function => format!("{}({a})", function.name()),
        },
    }
}

/// Runs a check on formulas in `x`, each with a range. It returns whether it had anything to compare.
fn for_formulas(rounds: u64, check: impl Fn(&Names, &str, &Range, &[Rational]) -> bool) {
    let compared = (0..rounds).filter(|seed| {
        let (names, mut below) = (Names::default(), random(*seed));
        let text = formula(&mut below, 1 + (seed % 4) as u32);
        let lower = Rational::new(below(6) - 2, 2);
        let width = Rational::new(1 + below(4), [1, 2, 40][below(3) as usize]);
        let shares = [(1, 1 << 30), (1, 999), (1, 7), (3, 10), (1, 2), (5, 7), (998, 999), ((1 << 30) - 1, 1 << 30)];
        let mut points: Vec<_> = shares.iter().map(|(n, d)| &lower + &width * Rational::new(*n, *d)).collect();
        let upper = (below(4) > 0).then(|| &lower + width);
        points.extend([9, 100, 12345].map(Rational::from).into_iter().filter(|_| upper.is_none()));
        check(&names, &text, &Range { symbol: names.symbol("x"), lower: Some(lower), upper }, &points)
    });
    assert!(compared.count() as u64 > rounds / 5);
}

#[test]
fn leading_orders_unions_and_taylor_forms_hold_every_value() {
    for_formulas(10 * ROUNDS, |names, text, range, points| {
        let (e, reals, fine) = (names.read(text), Reals::new(64, 1 << 22), Reals::new(150, 1 << 22));
        let (mut evaluator, unions) = (Evaluator::new(&reals, &NoDefinitions), Unions(&reals));
        let mut claims: Vec<_> = range.beside_ends(&evaluator, &e).map(|(_, value)| value.map(|x| vec![x])).collect();
        claims.push(range.value_and_slope(&mut evaluator, &e).map(|[value, _]| vec![value]));
        let total = claims.iter().any(Result::is_ok);
        let partial =
            Evaluator::new(&unions, &NoDefinitions).value_at(&e, &range.symbol, vec![vec![range.values(&reals)]]);
        claims.push(partial.map(|jet| jet.concat()));
        for x in points {
            match Evaluator::new(&fine, &NoDefinitions).value_at(&e, &range.symbol, vec![fine.exact(x.clone())]) {
                Ok(value) => {
                    let holds = |piece: &Real| fine.interval(piece).meet(&fine.interval(&value[0])).is_some();
                    for claim in &claims {
                        let agrees =
                            claim.as_ref().map_or_else(|t| *t != EvalError::Undefined, |x| x.iter().any(holds));
                        assert!(agrees, "{text} at {x} of {range:?}: {claim:?}");
                    }
                }
                Err(error) => assert!(!total || error != EvalError::Undefined, "{text} at {x} of {range:?}"),
            }
        }
        total
    });
}

#[test]
fn no_change_of_sign_is_missed() {
    for_formulas(ROUNDS, |names, text, range, points| {
        // Bounded, to keep formulas with endless zeros quick.
        let range = &Range { upper: points.last().map(|last| last + Rational::new(1, 1 << 30)), ..range.clone() };
        let e = names.read(&format!("{text} - 0.7"));
        let sign = |x: &Rational| compare(&e, &0.into(), &vec![(range.symbol.clone(), x.clone())], &NoDefinitions);
        if let Some(everywhere) = sign_on(&e, std::slice::from_ref(range)) {
            assert!(points.iter().all(|x| sign(x).is_ok_and(|sign| sign == everywhere)), "{text} on {range:?}");
        }
        let Ok(zeros) = roots(&e, range, &Default::default()) else { return false };
        for (lower, upper) in &zeros {
            assert_eq!(sign(lower), sign(upper).map(Ordering::reverse), "{text} on {range:?}");
        }
        for pair in points.windows(2).filter(|pair| pair[0] < pair[1]) {
            let part = Range { lower: Some(pair[0].clone()), upper: Some(pair[1].clone()), ..range.clone() };
            let smooth =
                part.value_and_slope(&mut Evaluator::new(&Reals::new(64, 1 << 20), &NoDefinitions), &e).is_ok();
            let crosses = matches!((sign(&pair[0]), sign(&pair[1])), (Ok(a), Ok(b)) if a != b);
            let found = zeros.iter().any(|(lower, upper)| pair[0] <= *upper && *lower <= pair[1]);
            assert!(found || !(smooth && crosses), "{text} on {range:?}");
        }
        true
    });
}

#[test]
fn the_integral_of_a_derivative_is_the_change() {
    for_formulas(ROUNDS / 2, |names, text, range, _| {
        // Clear of the singular points, which are slow and have tests of their own.
        let lower = range.lower.as_ref().unwrap().abs() + Rational::new(9, 8);
        let range = &Range { upper: Some(&lower + Rational::HALF), lower: Some(lower), ..range.clone() };
        let upper = range.upper.as_ref().unwrap();
        let ends = format!("x, {}, {upper}", range.lower.as_ref().unwrap());
        let value = |text: String| enclose(&names.read(&text), &Vec::new(), &NoDefinitions, 3);
        let (Ok(change), false) = (value(format!("between({text}, {ends})")), text.contains("cases")) else {
            return false;
        };
        let Ok(integral) = value(format!("integrate(diff({text}, x), {ends})")) else { return false };
        // Across a point where it is undefined, a formula may jump.
        let unbroken = || sign_on(&names.read(&format!("2 + atan({text})")), std::slice::from_ref(range)).is_some();
        let agrees = integral.0 <= change.1 && change.0 <= integral.1;
        assert!(agrees || !unbroken(), "{text}, {ends}");
        true
    });
}
