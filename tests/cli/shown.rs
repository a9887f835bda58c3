//! What the notes show is as sound as what is proved: its unit, its conditions, each line, and each point of a curve.

/// The Markdown of a script that holds, without the LaTeX that only sets spaces and sizes.
fn notes(script: &str) -> String {
    let checked = workings::check_source("shown.deriv", script);
    assert!(checked.holds(), "{checked}");
    plain(checked.markdown())
}

fn plain(markdown: &str) -> String {
    ["\\left", "\\right", "\\mathrm", "\\,", "\\ ", "&", " "]
        .iter()
        .fold(markdown.to_owned(), |text, own| text.replace(own, ""))
}

#[track_caller]
fn shows(script: &str, wanted: &[&str], unwanted: &[&str]) {
    let notes = notes(script);
    wanted.iter().for_each(|text| assert!(notes.contains(&plain(text)), "no `{text}` in:\n{notes}"));
    unwanted.iter().for_each(|text| assert!(!notes.contains(&plain(text)), "`{text}` in:\n{notes}"));
}

#[test]
fn a_unit_is_inherited_only_by_a_quantity_of_its_kind() {
    let data =
        "let theta = 30 [deg]\nlet eta = 80 [%]\nlet N = 3000 [rpm]\nlet T = 80 [degC]\nlet rise = 10 [delta_degC]\n";
    for (formula, result) in [
        ("tan(theta)", "\\approx 0.5774\n"),
        ("theta/(60 [deg])", "= 0.5\n"),
        ("theta^2", "\\approx 0.2742\n"),
        ("theta*5.7", "\\approx 2.985\n"),
        ("2*theta", "= 60^{\\circ}\n"),
        ("ln(eta)", "\\approx -0.2231\n"),
        ("eta*eta", "= 0.64\n"),
        ("N/(2*pi)", "= 50 {s^{-1}}"),
        ("N/2", "= 1500 {rpm}"),
        ("T - 20 [degC]", "= 60 {K}"),
        ("(T + 20 [degC])/2", "= 50 {{}^{\\circ}C}"),
        ("rise + 300 [K]", "= 310 {K}"),
    ] {
        shows(&format!("{data}let r = {formula}"), &[result], &[]);
    }
}

#[test]
fn a_unit_does_not_come_from_a_slip_or_from_another_case() {
    shows("let D = 330 [K] - 300 [K]\nrefute D ≈ 30 [s]\nrefute D ≈ 31 [degC]\nshow D", &["= 30 {K}"], &["243.15"]);
    shows("symbol r\ncase\nlet r = 80 [%]\nend\nlet r = ln(2)", &["0.6931"], &[]);
    shows("symbol psi [deg]\nrefute sin(psi) = psi", &["\\psi = 1 {rad}"], &[]);
    shows("symbol psi [deg]\nplot psi, sin(psi) for psi from 0 to 30 [deg]", &["sin(psi) goes from 0 to 0.5."], &[]);
}

#[test]
fn a_result_says_where_it_holds() {
    for (statement, condition) in [
        ("show integrate(1/x^2, x, a, b)", "provided that $a b > 0$."),
        ("let J = integrate(1/x^2, x, a, b)", "provided that $a b > 0$."),
        ("show integrate(x^a, x, 1, 2)", "provided that $a \\neq -1$."),
        ("show integrate(x^(a - 1)*exp(-x), x, 0, inf)", "provided that $a > 0$."),
        ("show limit(a*x/(b*x + 1), x, inf)", "provided that $b \\neq 0$."),
        ("show diff(abs(x), x, 2)", "provided that $x \\neq 0$."),
        ("table integrate(1/x^2, x, a, b) for a = 1", "$1 - 1/b$ (for $b > 0$)"),
    ] {
        shows(&format!("symbol x, a, b\n{statement}"), &[condition], &[]);
    }
    shows("symbol x\nsymbol a, b > 0\nshow integrate(1/x^2, x, a, b)\nshow x/x", &[], &["provided"]);
    let lecture = "```derive\nsymbol x, a\n```\n\nIt is `= integrate(1/x^2, x, 1, a)`.\n";
    assert!(workings::check_source("shown.md", lecture).markdown().contains("$1 - 1/a$ (for $a > 0$)."));
}

#[test]
fn a_solution_is_shown_inside_its_range_only() {
    let tank =
        "symbol t >= 0\nsymbol A > 0\nsymbol s\nfunction y(t)\nsolve y from diff(y, t) = -A*sqrt(y) with y(0) = 1\n";
    shows(&format!("{tank}table y for t = 3"), &["(for $A \\leq 2/3$)"], &[]);
    shows(&format!("{}show y(s)", tank.replace("A*", "")), &["provided that $0 \\leq s \\leq 2$."], &[]);
    shows(&format!("{tank}let A = 1\nplot y for t from 0 to 5"), &["y goes from 1 to"], &["high"]);
}

#[test]
fn a_formula_that_was_simplified_in_the_domain_is_not_used_outside() {
    let setting = "symbol x > 0\nlet g(x) = diff(abs(x)*x, x)\nlet r(x) = sqrt(x^2)\n";
    shows(&format!("{setting}show g(-1)"), &["g(-1) = 2"], &["2 (-1)"]);
    shows(&format!("{setting}show integrate(g, x, -1, 1) using g"), &["1 + 1 = 2"], &["= 0\n"]);
    shows(&format!("{setting}show limit(r/x, x, -2)"), &["\\frac{r}{x} = -1"], &[]);
    shows(&format!("{setting}show at(diff(r, x), x = -1)"), &["= -1"], &["\\frac{dx}{dx}"]);
}

#[test]
fn no_line_divides_by_zero_or_puts_a_value_for_a_variable() {
    shows("symbol x\nlet s(x) = sin(x)/x\nshow s(0)", &["s(0) = 1"], &["{0}"]);
    shows("let x = 2\nshow diff(x^3, x) using x", &["= 12"], &["2^{3}"]);
    shows("symbol x, n\nlet K = integrate(x^n, x, 1, 2)\nlet n = -1\nshow K", &["\\ln 2 \\approx 0.6931"], &[]);
    let equal = "symbol x [m]\nlet a = 3 [1/m]\nlet b = 3 [1/m]\nshow integrate(exp((a - b)*x), x, 0, 2 [m])";
    shows(equal, &["dx = 2 {m}"], &["provided"]);
    shows("let A = 80 [degC]\nlet B = 20 [degC]\nshow (A + B)*A^2", &["(353.15 {K} + 293.15 {K})"], &[]);
}

#[test]
fn a_repair_holds_as_it_is_printed() {
    shows("refute 0.8 ≈ 1/3", &["The left side is $0.8$"], &["checkmark"]);
    shows("refute 0.8 ≈ 0.5/3", &["\\frac{2.4}{3}"], &[]);
    shows("refute 1234 ≈ 90", &["1234 \\approx 1234"], &[]);

    let loose = notes("symbol z > 0\nrefute 1.5*z^2 ≈ 1.51*z within 1%");
    assert_eq!(loose.matches("within").count(), 2, "{loose}");
}

#[test]
fn a_curve_is_right_where_floats_are_not() {
    for (plot, words) in [
        ("exp(x^2)*erfc(x) for x from 0 to 100", "from 1 to 0.00564."),
        ("exp(x^2)*(1 + erf(x)) for x from -100 to 0", "from 0.00564 to 1."),
        ("tanh(x)/x for x from 0.001 to 1000", "from 1 to 0.001."),
        ("(1 - cos(x))/x^2 for x from 1e-12 to 1 log x", "from 0.5 to 0.46."),
        ("(exp(x) - 1)/x for x from 1e-20 to 1 log x", "from 1 to 1.72."),
        ("cosh(2000*(1 - x))/cosh(2000) for x from 0 to 0.01", "from 1 to 2.06e-9."),
        ("1/(x^5*(exp(1/x) - 1)) for x from 0.0001 to 1e20 log x", "from 0 to 1e-80, with a high of 21.2."),
        ("sqrt(x^2 + 1) - x for x from 1 to 1e12 log x log y", "from 0.414 to 5e-13."),
        ("integrate(x^3/(exp(x) - 1), x, 0, x) for x from 1 to 1000", "from 0.225 to 6.49."),
    ] {
        shows(&format!("symbol x\nplot {plot}"), &[words], &[]);
    }
    shows("symbol x\ntable exp(x^2)*erfc(x) for x = 100", &["0.005642"], &[]);
}

#[test]
fn a_line_is_broken_at_jumps_and_poles_and_nowhere_else() {
    for (curve, count) in [
        ("sin(x)/x for x from -20 to 20", 1),
        ("atan(1e8*(x - 0.3)) for x from 0 to 1", 1),
        ("sin(50*x) for x from 0 to 10", 1),
        ("cases(x if x < 0.51, x + 0.02) for x from 0 to 1", 2),
        ("1/(x - 0.37)^2 for x from 0 to 1", 2),
        ("ln(abs(x - 0.1344)) for x from 0 to 1", 2),
        ("1/((x - 0.37)^2 + 1e-8) for x from 0 to 1", 1),
        ("tan(x) for x from 0 to 50", 17),
    ] {
        let sandbox = super::Sandbox::with(&[("a.deriv", &format!("symbol x\nplot {curve}"))]);
        sandbox.run("build a.deriv --out out").exits(0);
        let drawing = sandbox.read("out/a-plot-1.svg");
        let path = drawing.rsplit("<path d=\"").next().unwrap().split('"').next().unwrap();
        assert_eq!(path.matches('M').count(), count, "{curve}");
    }
}

#[test]
fn a_magnitude_keeps_its_unit_in_the_steps() {
    let celsius = "symbol T [degC]\nlet k = 2*magnitude(T, [degC])^2\nshow at(diff(k, T), T = 10 [degC])";
    shows(celsius, &["(283.15 {K} - 273.15 {K})}{(1 {K})^{2}}"], &["5463"]);
    shows("symbol V [km/h]\nshow diff(magnitude(V, [km/h])^2, V)", &["(1 {km/h})^{2}"], &["648"]);
}

#[test]
fn the_range_of_a_solution_has_its_unit() {
    let tank = "symbol t [min] >= 0\nsymbol h_0 [m] > 0\nfunction h(t) [m] >= 0\n\
        solve h from diff(h, t) = -0.1 [m^(1/2)/min]*sqrt(h) with h(0) =";
    shows(&format!("{tank} 4 [m]"), &["t \\leq 40 {min}"], &["2400"]);
    shows(&format!("{tank} h_0"), &["t \\leq 1200 {s/m^{1/2}}"], &[]);
}

#[test]
fn a_result_is_written_for_where_it_is_defined() {
    shows("symbol x\nshow exp(ln(x))\nshow diff(sqrt(x), x)", &["= x \\qquad", "\\frac{1}{2 \\sqrt{x}}"], &["lvert"]);
    shows("symbol x\nshow sqrt(x^2)", &["\\lvert x\\rvert"], &[]);
}

#[test]
fn a_plot_in_words_tells_no_accident_of_sampling() {
    for (plot, words) in [
        ("sin(x) for x from 0 to pi", "from 0 to 0, with a high of 1."),
        ("(x - 1/3)^2 for x from 0 to 1", "with a low of 0."),
        ("1/(1 - x^2) for x from 0 to 3", "from 1 to -0.125. It runs off the scale"),
        ("tan(x) for x from 0 to pi/2", "from 0 to beyond the scale."),
    ] {
        shows(&format!("symbol x\nplot {plot}"), &[words], &[]);
    }
}

#[test]
fn a_message_names_its_condition_as_an_author_would() {
    for (script, condition) in [
        ("symbol s, a, t\nshow integrate(exp(a*t)*exp(-s*t), t, 0, inf)", "`a < s`"),
        ("symbol p, q, x\nsolve x from (p - q)*x = 1\nlet p = 1\nlet q = 1", "`p != q`"),
    ] {
        let checked = workings::check_source("shown.deriv", script).to_string();
        assert!(checked.contains(condition), "{checked}");
    }
}
