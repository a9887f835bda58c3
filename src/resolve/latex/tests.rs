use super::read_latex;
use super::sample::SampleNames;
use crate::base::{Diagnostic, Span};
use crate::expr::Function;
use crate::expr::function::Print;
use crate::syntax::print_key;
use crate::syntax::testing::{account, chain_shape, snapshot};
use crate::syntax::tree::{TermKind, Terms, Word};

const SCRIPT: &str = r"
    symbol a, b, c, n, t, theta, eta, Pr, Re, Nu_bar_L, y_plus, epsilon
    symbol x, y, L, R [m]
    symbol m [1/m]
    symbol rho_l, k_l, T_sat, T_inf, m_dot, DeltaT, h_bar
    symbol h_mod as $h'_{fg}$
    symbol conc as $[A]$
    function delta(x), u(x, y), f(eta), z(t)";

fn read(script: &str, latex: &str) -> Result<Terms, Diagnostic> {
    read_latex(&Word { text: latex.to_owned(), span: Span::new(0, latex.len()) }, &SampleNames::declared_in(script))
}

/// Each line is a formula, `⇒`, and its tree.
#[track_caller]
fn reads_with(script: &str, table: &str) {
    let differences = table.lines().filter_map(|line| {
        let (latex, expected) = line.split_once('⇒')?;
        let found = read(script, latex).map_or_else(|error| account(latex, &error), |chain| chain_shape(&chain));
        (found != expected.trim()).then(|| format!("{}\n    gives {found}\n", line.trim()))
    });
    let differences: String = differences.collect();
    assert!(differences.is_empty(), "{differences}");
}

#[track_caller]
fn reads(table: &str) {
    reads_with(SCRIPT, table);
}

#[test]
fn products_fractions_and_roots() {
    reads(
        r"-2ab + c ⇒ (neg((2*a*b)) + c)
        a \cdot b \times c \div n * -t ⇒ (a*b*c/n*neg(t))
        2 × a² − b·c ⇒ ((2*(a^2)) - (b*c))
        \frac12 a \dfrac{a}{b} \tfrac a b \cfrac{1}{a+b} ⇒ ((1/2)*a*(a/b)*(a/b)*(1/(a + b)))
        {a \over b} ⇒ (a/b)
        a^2/4 + a b/c ⇒ (((a^2)/4) + (a*b/c))
        \sqrt{a} \sqrt2 \sqrt[3]{a+b} ⇒ (sqrt(a)*sqrt(2)*((a + b)^(1/3)))
        a^\frac{1}{2} b^{-n} 2^3 c ⇒ ((a^(1/2))*(b^neg(n))*(2^3)*c)
        \pi \infty ⇒ (pi*inf)",
    );
}

#[test]
fn brackets_of_every_kind_and_size() {
    reads(
        r"\left(a+b\right)\Bigl[a\Bigr] \bigg\{ b \bigg\} \left\lbrace c \right\rbrace^2 ⇒ ((a + b)*a*b*(c^2))
        \rho_l (a - b) ⇒ (rho_l*(a - b))
        |a| b |c| ⇒ (abs(a)*b*abs(c))
        ||a| - |b|| ⇒ abs((abs(a) - abs(b)))
        \lvert a \rvert^2 \left| b \right| \big| c \big| ⇒ ((abs(a)^2)*abs(b)*abs(c))
        \left( {a + b} \right) {(a+b)}^2 {{\rho }_{l}} ⇒ ((a + b)*((a + b)^2)*rho_l)
        \boxed{a = \cancel{b + c} \underbrace{n}_{\text{count}}} ⇒ a = ((b + c)*n)",
    );
}

#[test]
fn names_match_by_how_they_print() {
    reads(
        r"\dot m \dot{m} \overline{h} \bar h ⇒ (m_dot*m_dot*h_bar*h_bar)
        \overline{Nu}_L \overline{\mathrm{Nu}_L} \bar{\text{Nu}}_{L} ⇒ (Nu_bar_L*Nu_bar_L*Nu_bar_L)
        h'_{fg} h_{fg}' h^{\prime}_{fg} h’_\mathrm{fg} {h'}_{fg}^2 h^{\prime 2}_{fg} ⇒ (h_mod*h_mod*h_mod*h_mod*(h_mod^2)*(h_mod^2))
        T_{\text{sat}} T_{sat} T_{\rm sat} T_\infty ⇒ (T_sat*T_sat*T_sat*T_inf)
        \Delta T^2 ΔT ⇒ ((DeltaT^2)*DeltaT)
        Re^{0.8} \Pr^n \mathrm{Re\,Pr} R ⇒ ((Re^0.8)*(Pr^n)*Re*Pr*R)
        R e^{a} ⇒ (R*exp(a))
        y^+ {y^+}^2 y^2 ⇒ (y_plus*(y_plus^2)*(y^2))
        \varepsilon \epsilon ε \rho_\ell \boldsymbol{a} [A] ⇒ (epsilon*epsilon*epsilon*rho_l*a*conc)
        k_l^3 k^3_l ⇒ ((k_l^3)*(k_l^3))",
    );
    reads_with("symbol epsilon, varepsilon, varpi", r"\varepsilon \epsilon \pi ⇒ (varepsilon*epsilon*pi)");
    reads_with("symbol M, a, Ma, e", r"\mathrm{Ma} M a e^a ⇒ (Ma*M*a*(e^a))");
}

#[test]
fn keys_ignore_fonts_braces_and_spacing() {
    assert_eq!(print_key(r"\mathbf{v}_{\text{in}}\,"), print_key("v_{in}"));
    assert_ne!(print_key("h_{fg}"), print_key("h_f g"));
    assert!(print_key(r"\hbar^\dagger").is_ok());
    for (faulty, code) in [
        (r"\frac{a}", "latex-missing-argument"),
        ("{a", "latex-unclosed-brace"),
        ("a^", "latex-missing-argument"),
        (r"\nonsense", "latex-unprintable"),
        ("", "latex-prints-nothing"),
        ("a^b^c", "latex-double-script"),
        ("a & b", "latex-unprintable"),
    ] {
        assert_eq!(print_key(faulty).unwrap_err().code, code, "{faulty}");
    }
}

#[test]
fn functions_with_and_without_brackets() {
    reads(
        r"\sin a \cos b ⇒ (sin(a)*cos(b))
        \sin 2\pi t + \sin \cos a ⇒ (sin((2*pi*t)) + sin(cos(a)))
        \sin^2 a \cos^2(b) \tan(c)^2 \tan^{-1} a ⇒ ((sin(a)^2)*(cos(b)^2)*(tan(c)^2)*atan(a))
        \sin{a} b \cdot \sin a \cdot b ⇒ (sin(a)*b*sin(a)*b)
        \cosh m(L - x) / \cosh mL ⇒ (cosh((m*(L - x)))/cosh((m*L)))
        \ln \frac{a}{b} + \ln|a| b + \ln a^2 ⇒ (ln((a/b)) + (ln(abs(a))*b) + ln((a^2)))
        e^x e \mathrm{e}^{-a} \exp\left[a\right] ⇒ (exp(x)*exp(1)*exp(neg(a))*exp(a))
        \log_{10} a + \log_2(a) + \log_e a ⇒ (log10(a) + (ln(a)/ln(2)) + ln(a))
        2\,\mathrm{erf}(a) \operatorname{erfc} b \arcsin c ⇒ (2*erf(a)*erfc(b)*asin(c))
        sin(a) \sec a \cot a ⇒ (sin(a)*(1/cos(a))*(cos(a)/sin(a)))
        \Gamma(a) ⇒ gamma(a)
        \delta(x) u(x, 0)^2 \delta^2(L) \delta^3 (a - b) ⇒ (delta<x>*(u<x, 0>^2)*(delta<L>^2)*(delta^3)*(a - b))
        u (a - b) ⇒ (u*(a - b))",
    );
    reads_with("symbol Gamma, a", r"\Gamma(a) ⇒ (Gamma*a)");
}

#[test]
fn every_function_in_the_table_is_read() {
    for function in Function::ALL.iter().filter(|function| function.record().print != Print::Radical) {
        let (record, name) = (function.record(), function.name());
        let arguments = if record.variadic { "a, b, c" } else { "a" };
        let mut heads = Vec::new();
        for word in record.aliases.iter().chain([&name]).filter(|word| word.chars().all(char::is_alphabetic)) {
            heads.extend([format!(r"\operatorname{{{word}}}"), format!(r"\mathrm{{{word}}}")]);
            if matches!(record.print, Print::Operator(_) | Print::Trigonometric(_) | Print::Word(_)) {
                heads.push(format!(r"\{word}"));
            }
        }
        for head in heads {
            for (open, close) in [("(", ")"), (r"\{", r"\}"), (r"\left(", r"\right)")] {
                reads(&format!(r"2\,{head}{open}{arguments}{close}^2 ⇒ (2*({name}({arguments})^2))"));
            }
            let inverse = format!("{head}^{{-1}}({arguments})");
            match record.inverse {
                Some(function) => reads(&format!("{inverse} ⇒ {}(a)", function.name())),
                None => assert_eq!(read(SCRIPT, &inverse).unwrap_err().code, "latex-ambiguous"),
            }
        }
        if record.variadic {
            assert_eq!(read(SCRIPT, &format!(r"\{name}(a)")).unwrap_err().code, "latex-expected-list");
        }
    }
}

#[test]
fn names_and_units_that_look_like_functions_keep_their_reading() {
    reads_with(
        "symbol T, T_min, h_max, s, i, g, n, m, a, x",
        r"T_{\min} h_{\max} h_\mathrm{max} ⇒ (T_min*h_max*h_max)
        s i g n + sign(x) + max ⇒ ((s*i*g*n) + (s*i*g*n*x) + (m*a*x))
        acosh(x) + acos(x) ⇒ ((a*cosh(x)) + acos(x))
        5\,\mathrm{min} + 5\,\mathrm{min}\,(a + x) ⇒ (5[min] + (5[min]*(a + x)))",
    );
    reads_with(
        "symbol t",
        r"2\,\mathrm{L}/\mathrm{min} + t/\mathrm{min} + \SI{2}{min} ⇒ (2[L min^-1] + (t/1[min]) + 2[min])",
    );
    reads_with(
        "symbol x, y, min\nfunction max(x, y), sgn(x), asinh(x), erf(x)",
        r"\max(x, y) + \mathrm{max}(x, y) + \min (x) ⇒ (max<x, y> + max<x, y> + (min*x))
        \mathrm{sgn}(x) + \operatorname{asinh}(x) + \mathrm{erf}(x) ⇒ (sgn<x> + asinh<x> + erf<x>)",
    );
}

#[test]
fn derivatives() {
    reads(
        r"\frac{d\delta^3}{dx} ⇒ diff((delta^3), x, 1)
        \frac{\mathrm{d}^2 \delta(x)}{\mathrm{d}x^2} ⇒ diff(delta<x>, x, 2)
        a \frac{\partial^2 u}{\partial y^2} b ⇒ (a*diff(u, y, 2)*b)
        \frac{\partial^3 u}{\partial x^2 \, \partial y} ⇒ diff(diff(u, y, 1), x, 2)
        \frac{d}{dx}\left(a x\right) b + \frac{d}{dx} 3x^2 ⇒ ((diff((a*x), x, 1)*b) + diff((3*(x^2)), x, 1))
        \frac{{\partial u}}{{\partial y}} \frac{{\rm d}^2 u}{{dx}^2} ⇒ (diff(u, y, 1)*diff(u, x, 2))
        2 \, d\delta/dx + \partial^2 u/\partial y^2 + \partial_x u ⇒ ((2*diff(delta, x, 1)) + diff(u, y, 2) + diff(u, x, 1))
        f''' + f f''(\eta) + f'(0) ⇒ (diff(f, eta, 3) + (f*diff(f, eta, 2)) + at(diff(f, eta, 1), eta = 0))
        \frac{df}{d\eta}(0) + \ddot z ⇒ (at(diff(f, eta, 1), eta = 0) + diff(z, t, 2))",
    );
    reads_with(
        "symbol d, h, x",
        r"\frac{dh}{dx} \frac{d^2}{d h} ⇒ (diff(h, x, 1)*((d^2)/(d*h)))
        \int_0^1 h d\,dx + \int_0^1 d\,\mathrm{d}x ⇒ (integrate((h*d), x, 0, 1) + integrate(d, x, 0, 1))
        \int_0^1 \pi d h \, dx ⇒ integrate((pi*d*h), x, 0, 1)
        \int_0^1 \frac{d h}{x} dx \cdot d h ⇒ (integrate(((d*h)/x), x, 0, 1)*d*h)",
    );
}

#[test]
fn integrals_and_limits() {
    reads(
        r"\int_0^\delta \rho_l u \, dy / L ⇒ (integrate((rho_l*u), y, 0, delta)/L)
        \int\limits^{\infty}_{x=0} 2\,\mathrm{d}x + a ⇒ (integrate(2, x, 0, inf) + a)
        \int_0^1 x + \sin x dx ⇒ integrate((x + sin(x)), x, 0, 1)
        \int_0^L dx + \int_1^2 dx/x ⇒ (integrate(1, x, 0, L) + integrate((1/x), x, 1, 2))
        \int_0^1 \frac{x\,dx}{1+x} + a ⇒ (integrate((x/(1 + x)), x, 0, 1) + a)
        \int_0^1 \int_0^x \frac{du}{dy} \,dy\,dx ⇒ integrate(integrate(diff(u, y, 1), y, 0, x), x, 0, 1)
        \lim_{x \to \infty} a/x + b ⇒ (limit((a/x), x, inf) + b)
        \mathrm{Taylor}_{2}\left[e^x\right]_{x=0} ⇒ series(exp(x), x, 0, 2)",
    );
}

#[test]
fn values_at_a_point_and_between_limits() {
    reads(
        r"-k_l \frac{\partial u}{\partial y}\big|_{y=0} ⇒ neg(at((k_l*diff(u, y, 1)), y = 0))
        0.9 u \Big|_{x=L} / u|_{x=0} ⇒ (0.9*at(u, x = L)/at(u, x = 0))
        x \left. u + a \right\rvert_{x=0,\,y=L} ⇒ (x*at((u + a), x = 0, y = L))
        \left(\frac{\partial u}{\partial y}\right)_{y=0} u_{y=0} ⇒ (at(diff(u, y, 1), y = 0)*at(u, y = 0))
        \left.u\right|_{x \to 2x,\,y=0} + u|_{a \mapsto b} ⇒ (at(u, x = (2*x), y = 0) + at(u, a = b))
        \left[a y^2\right]_{y=a}^{b} ⇒ between((a*(y^2)), y, a, b)
        [y^2/L]_0^L + 2 y\Big|_0^1 ⇒ (between(((y^2)/L), y, 0, L) + (2*between(y, y, 0, 1)))
        \int_0^\delta a\,dy = [a y]_0^\delta ⇒ integrate(a, y, 0, delta) = between((a*y), y, 0, delta)
        \int_0^\delta y\,dy = [\eta^2]_0^1 ⇒ integrate(y, y, 0, delta) = between((eta^2), eta, 0, 1)",
    );
}

#[test]
fn numbers_and_units() {
    reads(
        r"a \approx 6.293 \times 10^5 b ⇒ a ≈ (6.293e5*b)
        51\,100 + 2.587\,109\,5 + .5 + 2 \cdot {10}^{-3} ⇒ (51100 + 2.5871095 + 0.5 + 2e-3)
        3\,\mathrm{W/(m^{2}\cdot K)} ⇒ 3[W m^-2 K^-1]
        3\,\mathrm{J/(kg{\cdot}{}^{\circ}C)} ⇒ 3[J kg^-1 degC^-1]
        9.81 \text{ m}/\text{s}^2 \cdot t ⇒ (9.81[m s^-2]*t)
        2\,\mathrm{kg\,m^{-3}} \, \mathrm{Re} ⇒ (2[kg m^-3]*Re)
        2\,\frac{\mathrm{W}}{\mathrm{m^2 K}} ⇒ 2[W m^-2 K^-1]
        -40\,{}^{\circ}\mathrm{C} = 20^\circ C = 20 °C ⇒ -40[degC] = 20[degC] = 20[degC]
        \sin 30^\circ + 5\% ⇒ (sin(30[deg]) + 5[percent])
        5\thinspace\mathrm{\mu m} + 5\,\mu\text{m} + 5\,\mathrm{k\Omega} ⇒ (5[um] + 5[um] + 5[kohm])
        10^{5}\,\mathrm{Pa} + 1.2 \times 10^{-3}\,\mathrm{Pa} ⇒ (1e5[Pa] + 1.2e-3[Pa])
        4\,\mathrm{Pr} \, 2\mathrm{Re}^2 ⇒ (4*Pr*2*(Re^2))
        \SI{9.81}{m/s^2} \qty{1.5e3}{\kilo\joule\per\kilogram\per\kelvin} ⇒ (9.81[m s^-2]*1.5e3[kJ kg^-1 K^-1])
        \num{1e-3} \cdot 2\,\si{\watt\per\square\metre} \cdot \SI{1}{N.m} ⇒ (1e-3*2[W m^-2]*1[N m])
        \SI{-5}{\celsius} + \ang{30} + \SI{2}{\meter\cubed} + \SI{2}{m} ⇒ (-5[degC] + 30[deg] + 2[m^3] + 2[m])
        (a + b)\,\mathrm{W/m} + [a]^2\,\si{m} + (a)\,\mathrm{Re}\,(b) m ⇒ (((a + b)*1[W m^-1]) + ((a^2)*1[m]) + (a*Re*b*m))
        \frac{T_{sat}}{\mathrm{{}^{\circ}C}} + 2 T_{sat}/\mathrm{K} ⇒ (magnitude(T_sat, [degC]) + (2*T_sat/1[K]))",
    );
}

#[test]
fn chains_layout_and_cases() {
    reads(
        r"a \le b < c \neq n \geq t , ⇒ a <= b < c != n >= t
        \displaystyle a \, b \; c \! n \ t ~ \theta \quad = 1 \,. \tag{3} ⇒ (a*b*c*n*t*theta) = 1
        \begin{aligned} a &= b, \\ &= c \\[2pt] &\quad + n \\ \end{aligned}. ⇒ a = b = (c + n)
        \boxed{\begin{aligned} a &= b \end{aligned}} ⇒ a = b
        \begin{split} a = \left( b \right. \\ \left. + c \right) \end{split} ⇒ a = (b + c)
        \begin{cases} a, & \text{if } x < 1 \\ b & \text{otherwise}. \end{cases} ⇒ cases(a if x < 1, b)
        \begin{cases} a & 0 < x \text{ and } x < 1 \\ \end{cases} ⇒ cases(a if 0 < x < 1)",
    );
}

#[test]
fn spans_mark_each_part() {
    let latex = r"\frac{\mathrm{Re} \, k_l^3 (a - b)}{h'_{fg}}";
    let chain = read(SCRIPT, latex).unwrap();
    let TermKind::Product(halves) = &*chain.first.kind else { panic!() };
    let TermKind::Product(factors) = &*halves[0].1.kind else { panic!() };
    let TermKind::Power(base, exponent) = &*factors[1].1.kind else { panic!() };
    let parts = [&chain.first, &factors[0].1, &factors[1].1, base, exponent, &factors[2].1, &halves[1].1];
    let texts = parts.map(|part| &latex[part.span.start..part.span.end]);
    assert_eq!(texts, [latex, r"\mathrm{Re}", "k_l^3", "k_l", "3", "(a - b)", "h'_{fg}"]);
}

#[test]
fn nothing_is_dropped_or_guessed() {
    let faulty = r"1/2x ¦ \log a ¦ a \oplus b ¦ a + ¦ a, b ¦ a = 0,5 ¦ 1{,}000 ¦ q ¦ T_sat ¦ h_{mod} ¦ \mathrm{Ra} ¦ \rho_1
        (a ¦ a) ¦ (a] ¦ \frac{a} ¦ {a ¦ a^b^c ¦ a^23 ¦ 2 3 ¦ 2\frac{1}{2} ¦ 1e-3 ¦ a/2 \times 10^3 ¦ {a+b}^2 ¦ c{a+b} ¦ {ab}^2
        n! ¦ a \pm b ¦ a = b \quad (1) ¦ a = b \\ -c = n ¦ a \text{ for } b ¦ a = b + ... ¦ (a)' ¦ y^{+2} ¦ \begin{matrix} a \end{matrix}
        \sin a/2 ¦ \sin a (1 + b) ¦ \sin\theta L ¦ \ln 2 \, a ¦ \sec^{-1} a ¦ \ln(a/b)^2 ¦ \sin{a+b} ¦ \ln\frac{a}{b} c ¦ \cos a \dot z
        \delta[a + b] ¦ f^2(1 - \eta) ¦ u(y) ¦ f^{(4)} ¦ \frac{d}{dx} x u ¦ \frac{d^2 u}{dx} ¦ \frac{du}{dq} ¦ \frac{d}{dx}(u)_{x=0}
        \int x dx ¦ \int_0^1 x ¦ \int_0^x u\,dx/x ¦ \lim_{x \to 0^+} x ¦ \lim_{x \to 0} x + x ¦ [a y]_0^1 ¦ u|_0 ¦ y u|_{y=0} ¦ y + y^2|_0^1
        3\,\mathrm{W/m^2 K} ¦ 3\,\mathrm{kpa} ¦ 3\mathrm{m} ¦ \SI{1,5}{m} ¦ \,
        a/(b + c)\,\mathrm{s} ¦ (a + b)\,\mathrm{{}^{\circ}C} ¦ \sum_{n=1}^3 n ¦ \nabla u";
    let formulas = faulty.split(['¦', '\n']).map(str::trim);
    let error = |script, latex| match read(script, latex) {
        Ok(chain) => panic!("{latex} gives {}", chain_shape(&chain)),
        Err(error) => format!("{latex}\n    {}\n", account(latex, &error)),
    };
    let mut accounts: String = formulas.map(|latex| error(SCRIPT, latex)).collect();
    let alike = "symbol M, a, Ma, e, v\nsymbol w as $\\mathbf{v}$\nsymbol fit as $M^2$";
    accounts.extend(["v", "Ma", "M^2", r"\mathrm{e}^a"].map(|latex| error(alike, latex)));
    snapshot("latex_errors", &accounts);
}

#[test]
fn depth_and_size_are_bounded() {
    let mut codes = String::new();
    for piece in [
        "{",
        "(",
        "|",
        "-",
        r"\sin",
        r"\sqrt",
        r"\frac1",
        r"\bar",
        "a^{",
        r"\int_0^1",
        r"\sqrt[",
        r"\cot",
        r"\frac{d}{dx}",
    ] {
        for count in [200, 100_000] {
            let code = read(SCRIPT, &format!("{} a", piece.repeat(count))).unwrap_err().code;
            codes.push_str(&format!("{count} × {piece}: {code}\n"));
        }
    }
    snapshot("latex_limits", &codes);
    for (latex, limit) in [
        (format!("{} a", r"\cot".repeat(60)).as_str(), "term count"),
        (r"1 \times 10^{999999999}", "number size"),
        (r"\frac{d^{99} u}{dx^{99}}", "order"),
    ] {
        let error = read(SCRIPT, latex).unwrap_err();
        assert!(error.code == "input-past-limit" && error.message.contains(limit), "{latex}");
    }
    assert!(read(SCRIPT, &format!("{}a{}", r"\frac{1}{1 + ".repeat(60), "}".repeat(60))).is_ok());
}
