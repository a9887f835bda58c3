use super::read_script;
use crate::syntax::testing::{account, chain_shape, shape, unit_shape};
use crate::syntax::tree::{Broken, Condition, StatementKind};

fn only(text: &str) -> StatementKind {
    let mut statements = read_script(text, 0);
    assert_eq!(statements.len(), 1, "{text}");
    statements.remove(0).unwrap_or_else(|broken| panic!("{text}: {}", account(text, &broken.error))).kind
}

fn broken(text: &str) -> Broken {
    read_script(text, 0).into_iter().find_map(Result::err).unwrap_or_else(|| panic!("{text} parses"))
}

#[track_caller]
fn reads(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let StatementKind::Given(chain) = only(&format!("given {text}")) else { panic!("{text}") };
        assert_eq!(chain_shape(&chain), *expected, "{text}");
    }
}

#[test]
fn precedence_is_that_of_a_textbook() {
    reads(&[
        ("-x^2", "neg((x^2))"),
        ("2^3^2", "(2^(3^2))"),
        ("x**-1*y", "((x^neg(1))*y)"),
        ("-a*b + c - -d", "(neg((a*b)) + c - neg(d))"),
        ("a/b*c/-d", "(a/b*c/neg(d))"),
        ("a*(b*c)", "(a*(b*c))"),
        ("0 < +x <= 1 != y ~= .50", "0 < x <= 1 != y ≈ 0.50"),
        ("10 [m]/2 [s]^2", "(10[m]/(2[s]^2))"),
    ]);
}

#[test]
fn a_sign_belongs_to_the_quantity_straight_after_it() {
    reads(&[
        ("-40 [degC] = a - 40 [degC]", "-40[degC] = (a - 40[degC])"),
        ("-(40 [K])", "neg(40[K])"),
        ("-2 [m]^2", "neg((2[m]^2))"),
    ]);
}

#[test]
fn pasted_text_reads_like_typed_text() {
    reads(&[
        ("2 × δ² − x·x ÷ π ≥ ∞", "((2*(delta^2)) - (x*x/pi)) >= inf"),
        ("ρ_l\u{a0}+ ΔT + µ + μ + T₀₁ + T_∞ + x⁻¹", "(rho_l + DeltaT + mu + mu + T_01 + T_inf + (x^neg(1)))"),
        ("e\u{301} ≠ é", "é != é"),
        ("1.50e−3", "1.50e-3"),
    ]);
}

#[test]
fn special_forms_are_special_only_when_called() {
    reads(&[
        ("diff(f, x) + diff(f, x, 2)", "(diff(f, x, 1) + diff(f, x, 2))"),
        ("integrate(f, y, -inf, inf)", "integrate(f, y, neg(inf), inf)"),
        ("at(f, x = y, y = x)", "at(f, x = y, y = x)"),
        ("limit(f, x, 0)*series(f, x, 0, 3)", "(limit(f, x, 0)*series(f, x, 0, 3))"),
        ("cases(a if 0 < x < 1, c)", "cases(a if 0 < x < 1, c)"),
        ("magnitude(T, [°C])", "magnitude(T, [degC])"),
        ("log(x) + u(x, 0)", "(log<x> + u<x, 0>)"),
        ("at + diff + limit + exercise + all + finite + T_in", "(at + diff + limit + exercise + all + finite + T_in)"),
        (r"$a \# b$ = $$c$$ # comment", r"$a \# b$ = $c$"),
    ]);
}

#[test]
fn units_go_left_to_right() {
    reads(&[
        ("1 [W/(m^2*K)]", "1[W m^-2 K^-1]"),
        ("1 [W/m*K]", "1[W m^-1 K]"),
        ("1 [ 1/s ]", "1[s^-1]"),
        ("1 [m^(3/4)*s^-0.5]", "1[m^3/4 s^-1/2]"),
        ("1 [(m/s)^2]", "1[m^2 s^-2]"),
        ("1 [kg·m²·s⁻¹]", "1[kg m^2 s^-1]"),
        ("1 [µm] + 1 [μm] + 1 [kΩ] + 1 [℃]", "(1[um] + 1[um] + 1[kohm] + 1[degC])"),
        ("1 [1] + 1 [-]", "(1[] + 1[])"),
    ]);
}

#[test]
fn clauses_come_in_any_order() {
    for text in ["symbol a, b [m] > 0 \"a # b\" as $x$", "symbol a, b [m] > 0 as $x$\n  “a #\n   b”"] {
        let StatementKind::Declare { names, unit: Some(unit), bound: Some(_), about } = only(text) else { panic!() };
        assert_eq!((names.len(), unit_shape(&unit).as_str()), (2, "[m]"));
        assert_eq!((about.description.unwrap().text.as_str(), about.latex.unwrap().text.as_str()), ("a # b", "x"));
    }
    for text in ["show h using a, b in [in] digits 4", "show h digits 4 in [in] using a, b"] {
        let StatementKind::Show(show) = only(text) else { panic!() };
        assert_eq!((show.using.len(), show.digits, unit_shape(&show.unit.unwrap().0).as_str()), (2, Some(4), "[in]"));
    }
    let StatementKind::Claim { refute: true, from, within, .. } = only("refute a ≈ 1 within 0.2 % from p, q") else {
        panic!()
    };
    assert_eq!((from.len(), within.unwrap().to_string().as_str()), (2, "0.2"));
}

#[test]
fn every_statement_has_its_parts() {
    let solve = only("solve u, v from eq, a = b with finite(u(0)), u(1) = 0 for all y");
    let StatementKind::Solve { unknowns, from, conditions, for_all } = solve else { panic!() };
    assert_eq!((unknowns.len(), from.len(), for_all.len()), (2, 2, 1));
    assert!(matches!(conditions[..], [Condition::Finite(_), Condition::Equation(_)]));

    let plot = only("plot f \"one\", g in [mm] for x from 0 to L\n  log y \"Two curves\"");
    let StatementKind::Plot { columns, to, log_x: false, log_y: true, caption, .. } = plot else { panic!() };
    assert_eq!((columns[0].name.as_ref().unwrap().text.as_str(), shape(&to).as_str()), ("one", "L"));
    assert!(columns[1].show.unit.is_some() && caption.is_some());

    let table = only("table f in [mm] digits 3, g for x = 1,2,3 \"Values\"");
    assert!(matches!(table, StatementKind::Table { columns, values, .. } if (columns.len(), values.len()) == (2, 3)));
    assert!(matches!(only("let f(x) [m] = x"), StatementKind::Let { unit: Some(_), .. }));
    assert!(matches!(only("b: neglect p, q in a because \"small\""), StatementKind::Neglect { reason: Some(_), .. }));
    assert!(matches!(only("substitute a, b in c"), StatementKind::Substitute { within, .. } if within.text == "c"));
    assert!(matches!(only("exercise \"Why?\""), StatementKind::Exercise(_)));
    assert!(matches!(only("use \"my notes.md\""), StatementKind::Use(path) if path.text == "my notes.md"));
}

#[test]
fn spans_are_those_of_the_file() {
    let text = "# note\nlaw: given (a + b) # why\n   = $c$ # end\n\n";
    let statement = read_script(text, 100).remove(0).unwrap();
    let at = |span: crate::base::Span| &text[span.start - 100..span.end - 100];
    let StatementKind::Given(chain) = &statement.kind else { panic!() };
    assert_eq!(at(statement.span), "law: given (a + b) # why\n   = $c$");
    assert_eq!([at(chain.first.span), at(chain.links[0].1.span)], ["(a + b)", "$c$"]);
}

#[test]
fn a_fault_spoils_only_its_own_statement() {
    let text = "oops\nlet a = 1\nchek a = 1\nlet b = (2\nc = 3\ncheck a =\n  b\nlaw: a = b\ncase \"x\nend\nd = 4";
    let codes: Vec<_> = read_script(text, 0).into_iter().map(|it| it.map_or_else(|it| it.error.code, |_| "")).collect();
    let (keyword, bracket, string) = ("expected-keyword", "unclosed-bracket", "unclosed-delimiter");
    assert_eq!(codes, [keyword, "", keyword, bracket, "", keyword, string, "", keyword]);
}

#[test]
fn a_broken_statement_tells_what_it_would_have_introduced() {
    assert_eq!(broken("symbol a, δ [m > 0").names, ["a", "delta"]);
    assert_eq!(broken("functon u(x, y), v(x) > c").names, ["u", "v"]);
    assert_eq!(broken("solve p, q from 2x = y").names, ["p", "q"]);
    let definition = broken("one: let f(x) = 2x");
    assert_eq!((definition.names, definition.label), (vec!["f".to_owned()], Some("one".to_owned())));
    assert!(broken("case Steam").opens_scope);
}

#[test]
fn depth_and_size_are_bounded() {
    let many = |piece: &str| piece.repeat(100_000);
    for (text, limit) in [
        (format!("check {}", many("(")), "nesting"),
        (format!("check {}x", many("-")), "nesting"),
        (format!("check {}x", many("x^")), "nesting"),
        (format!("check {}x", many("1e-3**.5^")), "nesting"),
        (format!("check {}x", many("π^-∞^")), "nesting"),
        (format!("check 1 [{}]", many("(")), "nesting"),
        (format!("check {}x", many("x+")), "term count"),
        (format!("check {}", many("9")), "number size"),
        ("check 1e999999999".to_owned(), "number size"),
        ("check 1e99999999999999999999".to_owned(), "number size"),
        ("check 1 [(m^9999)^9999]".to_owned(), "exponent"),
        ("check diff(f, x, 1000000)".to_owned(), "order"),
        ("check series(f, x, 0, 1e30)".to_owned(), "order"),
    ] {
        let error = broken(&text).error;
        assert!(error.code == "input-past-limit" && error.message.contains(limit), "{}", &text[..20]);
    }
    only(&format!("check {}x{}", "f(1 + 2*".repeat(60), ")".repeat(60)));
    assert_eq!(broken(&format!("check {}x y{}", "at(".repeat(60), ")".repeat(60))).error.code, "missing-operator");
}

#[test]
fn errors_are_in_plain_words() {
    let faulty = r#"check 2x = 1; check (a)(b) = 1; check a b = 1; let L = 10 cm; check a == b; let a = 0,5
        assume x > 0,5; check integrate(x, x, 0, 0,5) = 1; check (a = b; check a) = b; case "open; check $a = b
        symbol x [m; symbol in; let pi = 3; symbol a b; symbol x m; function u; symbol u(x); symbol x = 3
        symbol x > 0 < 1; chek a = b; Check a = b; x = 3; Some prose here; law:; my-law: given a = b; end: given a = b
        check a = ; check a + * b = c; check a = b form law; check [a + b] = c; check x [m] = 1; check f' = 1
        check |x| = 1; check a = b check c = d; let a := 1; let a = b = c; solve u; solve u with a; neglect a
        check a ≈ 1 within 2; show a digits 0; show a in mm; show a digits 2 digits 3; use other.md; exercise
        plot f for x = 1; plot f for x from 0 to 1 log z; check diff(f) = 1; check diff(f, 2*x) = 1
        check diff(f, x, n) = 1; check f() = 1; check f(x = 1) = 1; check cases(a, b if x > 0) = 1; end of case
        symbol k [W/m K]; symbol k [N m]; symbol k [N.m]; symbol k [m^1/2]; symbol k [s-1]; symbol k []
        symbol k [W/(m*K]; symbol k [m/]; symbol k [m^x]; symbol k [m^(1/0)]; let T = 20 °C; let $x$ = 1
        let P = i^2 R"#;
    let lines = faulty.split([';', '\n']).map(str::trim);
    let accounts = lines.map(|text| format!("{text}\n    {}\n", account(text, &broken(text).error)));
    crate::syntax::testing::snapshot("script_errors", &accounts.collect::<String>());
}
