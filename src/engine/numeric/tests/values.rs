use std::cmp::Ordering::{Equal, Greater, Less};

use super::*;
use crate::engine::numeric::interval::Interval;

#[test]
fn functions_agree_with_reference_values() {
    for (text, reference) in [
        ("pi", "3.141592653589793238462643383279502884197"),
        ("2*sqrt(2)/3", "0.9428090415820633658677924828064653857131"),
        ("exp(1)", "2.718281828459045235360287471352662497757"),
        ("exp(-700.5)", "5.980196118639791206412107330495100047981e-305"),
        ("exp(1e-20) - 1", "1.000000000000000000005000000000000000000e-20"),
        ("ln(2)", "0.6931471805599453094172321214581765680755"),
        ("ln(0.999)", "-0.001000500333583533500142982254068344960755"),
        ("ln(1e-300)", "-690.7755278982137052053974364053092622803"),
        ("log10(7)", "0.8450980400142568307122162585926361934836"),
        ("sin(1)", "0.8414709848078965066525023216302989996226"),
        ("sin(1e22)", "-0.8522008497671888017727058937530293682618"),
        ("cos(355)", "-0.9999999995456589801659358416927540811238"),
        ("tan(1.5707)", "10381.32741757139469585117897815421294271"),
        ("sin(pi/7)", "0.4338837391175581204757683328483587546100"),
        ("asin(0.999)", "1.526071239626163187981625458968200372194"),
        ("acos(-0.3)", "1.875488980810294127203324652867280609053"),
        ("atan(0.3)", "0.2914567944778670919956046214328911935032"),
        ("atan(-1e5)", "-1.570786326794896952564655004973084776860"),
        ("sinh(0.001)", "0.001000000166666675000000198412701168430360"),
        ("sinh(-30)", "-5343237290762.231073495234278582585980811"),
        ("cosh(2)", "3.762195691083631459562213477773746108294"),
        ("tanh(0.5)", "0.4621171572600097585023184836436725487303"),
        ("tanh(-20)", "-0.9999999999999999915032914894168220454386"),
        ("erf(0.1)", "0.1124629160182848922032750717439683832217"),
        ("erf(-3)", "-0.9999779095030014145586272238704176796202"),
        ("erf(9)", "0.9999999999999999999999999999999999995863"),
        ("erfc(-1)", "1.842700792949714869341220635082609259296"),
        ("erfc(5)", "0.000000000001537459794428034850188343485383378890118"),
        ("erfc(30)", "2.564656203756111600033397277501447146549e-393"),
        ("gamma(0.5)", "1.772453850905516027298167483341145182798"),
        ("gamma(1/3)", "2.678938534707747633655692940974677644129"),
        ("gamma(-2.5)", "-0.9453087204829418812256893244486107641587"),
        ("gamma(1000.25)", "2.262577706439994073632529822263798299636e2565"),
        ("gamma(1e-9)", "999999999.4227843360875231338139813902138"),
        ("7^(1/3)", "1.912931182772389101199116839548760282862"),
        ("0.3^(-1.22)", "4.344222586380720685250829490969555901139"),
        ("2^pi", "8.824977827076287623856429604208001581704"),
        ("(-pi)^3", "-31.00627668029982017547631506710139520223"),
        ("(81*0.7^8 + 1)^398", "8.137166022230773415542711296114394329395e299"),
        ("(1 + 1e-30)^1e30", "2.718281828459045235360287471351303356843"),
    ] {
        [4, 15, 36].into_iter().for_each(|digits| assert_encloses(text, reference, digits));
        if !text.contains("1e") && !text.contains("1000") {
            let quick = estimate(&read(text), &[], &NoDefinitions).unwrap();
            assert!((quick - reference.parse::<f64>().unwrap()).abs() <= 1e-9 * quick.abs(), "{text}: {quick}");
        }
    }
}

#[test]
fn exact_values_tie() {
    for (left, right) in [
        ("0.1 + 0.2", "0.3"),
        ("sqrt(4) + (8/27)^(-2/3)", "17/4"),
        ("(-2)^(6/2)", "-8"),
        ("(-1)^(1e30 + 1)", "-1"),
        ("sin(pi) + cos(pi/3) + tan(-pi/4) + 0^pi", "-1/2"),
        ("asin(1/2) + acos(0) + atan(1)", "11*pi/12"),
        ("gamma(6) + log10(0.001) + ln(1)", "117"),
        ("at(diff(tan(x), x), x, pi/3) + tan(5*pi/4) + log10(1e40) + acos(1)", "45"),
        ("1.5^600", "3^600/2^600"),
        ("cases(1/0: 1 < 1, 2: 1 <= 1, 3)", "2"),
    ] {
        assert_eq!(order(left, right), Ok(Equal), "{left}");
    }
    assert_eq!(order("exp(ln(2))", "2"), Err(EvalError::Unsure));
    assert_eq!(order("exp(ln(2))", "2 + 1e-290"), Ok(Less));
    assert_eq!(order("1", "-inf"), Ok(Greater));
}

#[test]
fn undefined_is_proved_and_never_guessed() {
    let undefined = "0^0; 0^-1; 1/(1 - 1); (-8)^(1/3); (-2)^sqrt(2); sqrt(3 - pi); ln(0); tan(3*pi/2); 1/sin(pi); \
        log10(0); acos(-2); gamma(0); gamma(-3); asin(1 + 1e-50); 0*ln(-1); x + 1/0; x/0; cases(1: 2 < 1)";
    for text in undefined.split(';') {
        assert_eq!(enclosure(text, 4), Err(EvalError::Undefined), "{text}");
    }
    for text in ["x", "0*x", "1/(sqrt(2)^2 - 2)", "(-2)^(sqrt(2)^2)", "sqrt(sqrt(2)^2 - 2)", "inf"] {
        assert_eq!(enclosure(text, 4), Err(EvalError::Unsure), "{text}");
    }
}

#[test]
fn floats_know_the_domain_and_the_integer_values_of_a_formula() {
    for (text, value) in [("tan(pi/2)", None), ("log10(0)", None), ("acos(1)", Some(0.0)), ("log10(1000)", Some(3.0))] {
        assert_eq!(estimate(&read(text), &[], &NoDefinitions), value, "{text}");
    }
}

#[test]
fn huge_numbers_are_compared_or_refused() {
    assert_eq!(order("exp(1e6)", "10^434294"), Ok(Greater));
    assert_eq!(order("(pi - 1)^6000", "2.2^6000"), Ok(Less));
    assert_eq!(order("9^9^9^9", "1"), Ok(Greater));
    assert_eq!(order("exp(-exp(100))", "0"), Ok(Greater));
    assert_eq!(order("ln(1.1*2^(-2^36 - 1))", "0"), Ok(Less));
    assert_eq!(order("9^9^9^9", "9^9^9^8"), Err(EvalError::Unsure));
    assert_eq!(order("sin(1e9999)", "0"), Err(EvalError::Unsure));
    assert_eq!(order("gamma(1e50)", "erfc(1e50)"), Ok(Greater));
    assert_eq!(enclosure("9^9^9^9", 4), Err(Limit::NumberSize.into()));
    assert_eq!(significant(&read("exp(-1e6)"), &Vec::new(), &NoDefinitions, 4), Err(Limit::NumberSize.into()));
    assert_eq!(enclosure("pi", 5000), Err(Limit::Precision.into()));
}

#[test]
fn rounding_is_correct_and_readable() {
    for (text, digits, expected) in [
        ("2*sqrt(2)/3", 3, "0.943"),
        ("0.125", 2, "0.13"),
        ("-0.125", 2, "-0.13"),
        ("0.125 - exp(-200)", 2, "0.12"),
        ("9.996", 3, "10.0"),
        ("0.00099996", 4, "0.001000"),
        ("0.000282", 3, "2.82e-4"),
        ("15512", 3, "15500"),
        ("155120", 3, "1.55e5"),
        ("155120", 6, "155120"),
        ("999999.7", 6, "1.00000e6"),
        ("sqrt(2)^2", 4, "2.000"),
        ("0", 4, "0"),
    ] {
        assert_eq!(significant(&read(text), &Vec::new(), &NoDefinitions, digits).unwrap().to_string(), expected);
    }
}

#[test]
fn a_chain_of_definitions_takes_linear_work() {
    struct Table(HashMap<Symbol, Expr>);
    impl Definitions for Table {
        fn body(&self, name: &Symbol) -> Option<&Expr> {
            self.0.get(name)
        }
    }
    let run = || {
        let names = Names::default();
        let link = |k| (names.symbol(&format!("a{k}")), names.read(&format!("(a{0} + a{0})/2 + 1", k - 1)));
        let table = Table((1..=3000).map(link).collect());
        let point = find_point(&names.comparisons("a3000 = 3002"), &table).unwrap();
        assert_eq!(point, [(names.symbol("a0"), 2.into())]);
        assert_eq!(compare(&names.read("diff(a3000, a0)"), &1.into(), &point, &table), Ok(Equal));
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn interval_arithmetic_encloses_exact_arithmetic() {
    let mut below = random(1);
    for _ in 0..1500 {
        let bits = [8, 48, 64, 100][below(4) as usize];
        let mut number =
            || Rational::new(below(2001) - 1000, 1 + below(9)) * Rational::from(2).pow(below(280) - 140).unwrap();
        let (a, b) = (number(), number());
        let (x, y) = (Interval::around(&a, 130), Interval::around(&b, 64));
        let holds = |interval: Interval, exact: Rational| {
            interval.lower.to_rational().unwrap() <= exact && exact <= interval.upper.to_rational().unwrap()
        };
        assert!(holds(x.add(&y, bits), &a + &b) && holds(x.mul(&y, bits), &a * &b), "{a}, {b}");
        assert!(holds(x.pow(3, bits), a.pow(3).unwrap()) && holds(x.pow(2, bits).sqrt(bits), a.abs()), "{a}");
        assert!(b.is_zero() || holds(x.div(&y, bits), &a / &b), "{a}, {b}");
    }
}

#[test]
fn a_function_of_an_interval_holds_the_finer_value_at_each_point() {
    let mut below = random(2);
    let (coarse, fine) = (Reals::new(48, usize::MAX), Reals::new(160, usize::MAX));
    for _ in 0..1200 {
        let function = any_function(&mut below);
        let x = Rational::new(below(4001) - 2000, [7, 100, 1999, 1 << 30][below(4) as usize]);
        let [left, right] = [(); 2].map(|()| Rational::new(below(3), [1, 50, 1 << 44][below(3) as usize]));
        let wide = coarse.hull(&Real::Exact(&x - left), &Real::Exact(&x + right));
        let name = Symbol::named("x");
        let others = if function.record().variadic { vec![read("1/3"), -Expr::from(&name)] } else { Vec::new() };
        let e = Kind::Apply(function, [vec![Expr::from(&name)], others].concat()).into();
        let at = |reals, x| Evaluator::new(reals, &NoDefinitions).with([(name.clone(), vec![x])], |at| at.number(&e));
        match (at(&coarse, wide), at(&fine, Real::Exact(x.clone()))) {
            (Ok(Real::Within(outer)), Ok(Real::Within(inner))) => {
                let close = inner.width().top() < inner.size().top() - 110;
                assert!(close && outer.meet(&inner).is_some(), "{function:?} of {x}: {outer:?}, {inner:?}");
            }
            (Err(EvalError::Unsure), _) | (Ok(_), Ok(_)) => {}
            (outer, inner) => assert_eq!(outer, inner, "{function:?} of {x}"),
        }
    }
}

#[test]
fn identities_are_never_refuted() {
    let (names, mut below) = (Names::default(), random(3));
    let identities = names.comparisons(
        "exp(ln(x)) = x, sin(x)^2 + cos(x)^2 = 1, tan(atan(x)) = x, cosh(x) - sinh(x) = exp(-x), \
         erf(x) + erfc(x) = 1, gamma(x + 1) = x*gamma(x), cos(acos(1/(1 + x))) = 1/(1 + x), (x^(1/7))^7 = x, \
         tanh(x)*cosh(x) = sinh(x), 10^log10(x) = x",
    );
    for identity in identities.iter().cycle().take(40) {
        let point = vec![(names.symbol("x"), Rational::new(1 + below(3000), 97))];
        let order = |right: Expr| compare(&identity.left, &right, &point, &NoDefinitions);
        assert!(
            matches!(order(identity.right.clone()), Ok(Equal) | Err(EvalError::Unsure)),
            "{identity:?} at {point:?}"
        );
        assert_eq!(order(identity.right.clone() * names.read("1 + 1e-250")), Ok(Less), "{identity:?} at {point:?}");
    }
}

#[test]
fn quantities_stand_for_their_values_in_si_units() {
    let unit = |name| crate::base::Unit::new(&[(name, Rational::ONE)]).unwrap();
    let quantity = |number: i64, name| Expr::from(Kind::Quantity(number.into(), unit(name)));
    for (e, value) in [
        (quantity(50, "degC"), "323.15"),
        (Kind::Magnitude(quantity(100, "degC"), unit("degF")).into(), "212"),
        (quantity(30, "deg").apply(Function::Sin), "1/2"),
    ] {
        assert_eq!(compare(&e, &read(value), &Vec::new(), &NoDefinitions), Ok(Equal), "{e}");
    }
}
