//! The cross-check is handed false proofs, witnesses and solutions, and their true twins.

use std::path::Path;
use std::sync::Arc;

use super::corpus::{Moment, Recorded};
use super::second_opinion::with_judge;
use crate::base::Source;
use crate::engine::crosscheck::{self, CrossCheck, Opinion, Plan};
use crate::expr::{Boundary, Comparison, Kind, Problem};
use crate::project::threads::on_large_stack;
use crate::report::{Claim, Content};

const NAMES: &str = "symbol x, y, t, a, b\nsymbol c > 0\nfunction f(x), g(x), u(x, t)\nfunction p(x) > 0\n";

/// `ask` gets the last claim of a script whose lines are joined by `;`, whatever the judge made of it.
fn opinion(script: &str, ask: fn(&Recorded, &Claim, &Moment) -> Opinion) -> Opinion {
    let text = format!("{NAMES}{}\n", script.replace("; ", "\n"));
    let recorded = Recorded::of(&Arc::new(Source::decode(Path::new("a.deriv"), text.as_bytes())));
    assert!(recorded.report.errors.is_empty(), "{script}: {:?}", recorded.report.errors);
    let (entry, claim) = recorded.report.claims().last().unwrap();
    ask(&recorded, claim, recorded.moment(entry.span.start).unwrap().1)
}

/// Each row is a script with a gap `?`, what fills it falsely, and what fills it truly.
fn tells_apart(rows: &[[&str; 3]], ask: fn(&Recorded, &Claim, &Moment) -> Opinion) {
    let mut wrong = Vec::new();
    on_large_stack(|| {
        for [script, falsely, truly] in rows {
            let [falsely, truly] = [falsely, truly].map(|filling| script.replace('?', filling));
            let opinions = [opinion(&falsely, ask), opinion(&truly, ask)];
            if !matches!(opinions, [Opinion::Contradicted(_), Opinion::Confirmed]) {
                wrong.push(format!("{falsely}\n{truly}\n{opinions:?}"));
            }
        }
    });
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

fn link(claim: &Claim) -> Comparison {
    claim.chain.comparisons().next().unwrap()
}

fn as_proved(_: &Recorded, claim: &Claim, moment: &Moment) -> Opinion {
    with_judge(claim, moment, |judge| judge.try_examples(&link(claim), Plan::for_run))
}

#[test]
fn a_false_proof_without_premises_is_caught() {
    let rows = [
        ["check (a + b)^2 = a^2 + b^2 + ?", "a*b", "2*a*b"],
        ["check sqrt(?^2) = ?", "(a*b*x*y - t)", "c"],
        ["check exp(a)*? = exp(a + 1)", "2.718281828", "exp(1)"],
        ["check c^2 + 1 >= ?*c", "3", "2"],
        ["assume a > b; check a - b > ?", "1", "0"],
        ["check sqrt(8)/3 ≈ ?", "0.942", "0.943"],
        ["check sqrt(8*c)/3 ≈ 0.95*sqrt(c) within ?%", "0.5", "1"],
        ["check diff(f*g, x) = diff(f, x)*g + ?", "diff(g, x)", "f*diff(g, x)"],
        ["let x = 2; check diff(x^3, x) = ?", "0", "12"],
        ["check p(1) > ?", "p(2)", "0"],
        ["check integrate(cos(x), x, 0, a) = ?*sin(a)", "1.00001", "1"],
        ["check integrate(1/sqrt(x), x, 0, c) = ?*sqrt(c)", "1", "2"],
        ["check integrate(exp(-c*x), x, 0, inf) = ?", "c", "1/c"],
        ["check integrate(cases(1 if x < 1/3, 2), x, 0, 1) = ?", "3/2", "5/3"],
        ["check integrate(diff(f, x), x, a, b) = f(b) - ?", "f(0)", "f(a)"],
        ["check limit(sin(a*x)/x, x, 0) = ?", "1", "a"],
        ["check limit((2*x + 1)/(x + 3), x, inf) = ?", "1/3", "2"],
        ["check series(exp(x), x, 0, 2) = 1 + x + ?", "x^2", "x^2/2"],
    ];
    tells_apart(&rows, as_proved);
}

#[test]
fn a_false_proof_from_premises_is_caught() {
    let rows = [
        ["e: given a = 2*b; check a^2 = ?*b^2 from e", "2", "4"],
        ["e: given a + b = 3; h: given a - b = 1; check a = ? from e, h", "1", "2"],
        ["e: given a^2 + b^2 = 1; check a <= ? from e", "b", "1"],
        ["e: given a*b = 0; check ? = 0 from e", "a", "a^2*b"],
        ["e: given a*b = 0; check ? = 0 from e", "b", "a*b^2"],
        ["e: given ?*b = ?*y; check b = y from e", "a", "c"],
        ["e: given a^2 - 2*a = 0; check ? = 2 from e", "a", "2*(a - 1)^2"],
        ["e: given (a - 1)*(a - 30) = 0; check a < ? from e", "29", "31"],
        ["e: given ?^2 = 4; check ? = 2 from e", "a", "c"],
        ["e: given abs(a) = c; check ? = c from e", "a", "sqrt(a^2)"],
        ["e: given f = sin(x); check diff(f, x) = ? from e", "-cos(x)", "cos(x)"],
        ["e: given diff(f, x) = a*f; check diff(f, x, 2) = ?*f from e", "a", "a^2"],
        ["e: given diff(u, t) = diff(u, x); check diff(u, t, 2) = ?*diff(u, x, 2) from e", "-1", "1"],
        ["e: given diff(f, x) = g; h: given diff(g, x) = -f; check diff(f^2 ? g^2, x) = 0 from e, h", "-", "+"],
        ["e: given diff(f, x) = 2*f; let x = 1; check diff(f, x, 2) = ?*f from e", "0", "4"],
        ["e: given f + g = x; check f(1) + g(1) = ? from e", "x", "1"],
        ["e: given diff(f, x) = g; check integrate(g, x, 0, 1) = f(1) - ? from e", "f(1/2)", "f(0)"],
        ["e: given diff(f, x) = f; h: given f(0) = 1; check f(1) = ? from e, h", "2", "exp(1)"],
        ["e: given f(0) = 0; check ? = 0 from e", "at(diff(f, x), x = 0)", "f(0)*g(0)"],
    ];
    tells_apart(&rows, as_proved);
}

/// Each of these is true, and would seem false at an example that met its premises only roughly or in part.
#[test]
fn a_true_claim_raises_no_alarm() {
    let scripts = [
        "e: given (a - 1)^4 = 0; check a = 1 from e",
        "e: given a^2 + b^2 = 0; check a = 0 from e",
        "e: given a + b/10^20 = y; h: given a = y; check b = 0 from e, h",
        "e: given a*b = 0; h: given a > 0; check b = 0 from e, h",
        "e: given a = sqrt(b); check b >= 0 from e",
        "e: given a = 2*x; check diff(a, x) = 0 from e",
        "e: given x*f = 0; check f = 0 from e",
        "e: given f(x + 1) = f; check f(x + 3) = f from e",
        "e: given diff(f, x) > 0; check f(3) > f(-3) from e",
        "e: given f = a + b*x; h: given f = y; check a + b*x = y from e, h",
        "e: given diff(u, x) = t*u; h: given diff(u, t) = 0; check u = 0 from e, h",
        "assume diff(f, x, 2) > 0; check f(-3) + f(3) > 2*f(0)",
        "check integrate(p, x, -4, 4) > 0",
        "check (10^20 + a) - 10^20 = a",
        "check exp(-1000*c) > 0",
    ];
    on_large_stack(|| {
        let opinions = scripts.map(|script| (script, opinion(script, as_proved)));
        let alarms = Vec::from_iter(opinions.iter().filter(|(_, own)| matches!(own, Opinion::Contradicted(_))));
        assert!(alarms.is_empty(), "{alarms:#?}");
    });
}

/// The witness is what the script gives with no label.
fn as_refuted(recorded: &Recorded, claim: &Claim, moment: &Moment) -> Opinion {
    let unlabelled = recorded.report.entries().filter(|entry| entry.label.is_none());
    let formulas = unlabelled.filter_map(|entry| match &entry.content {
        Content::Given(chain) if let Kind::Name(name) = chain.first.kind() => {
            Some((name.clone(), chain.links[0].1.clone()))
        }
        _ => None,
    });
    with_judge(claim, moment, |judge| {
        CrossCheck::witness(&moment.context, (&[link(claim)], judge.premises), formulas.collect(), true)
    })
}

#[test]
fn a_false_witness_is_caught() {
    let rows = [
        ["given a = ?; check a^2 = a", "1", "2"],
        ["given a = ?; check sin(a) < 1/2", "0.5", "0.6"],
        ["given c = ?; check c > 1", "-1", "1/2"],
        ["given a = ?; check sqrt(a) > 1", "-1", "1/4"],
        ["given a = ?; e: given sqrt(a + 2) = a; check a = 3 from e", "-1", "2"],
        ["given x = 0; given f = ?; e: given diff(f, x) = f; check f = 2 from e", "1 + x", "exp(x)"],
        ["given x = 1; given p = ?; check diff(p, x) < 0", "x", "exp(x)"],
        ["given f = ?; check integrate(f, x, 0, 1) < 1", "x", "3*x"],
        ["given a = ?; check limit(sin(a*x)/x, x, 0) = 1", "1", "2"],
    ];
    tells_apart(&rows, as_refuted);
}

/// The claims are the equations and conditions, and the definitions are their solution.
fn as_solved(recorded: &Recorded, _: &Claim, moment: &Moment) -> Opinion {
    let equations = recorded.report.claims().map(|(_, claim)| link(claim)).collect();
    let problem = Problem { unknowns: moment.context.defined().to_vec(), equations, ..Problem::default() };
    crosscheck::solution(&moment.context, &problem)
}

#[test]
fn a_false_solution_is_caught() {
    let rows = [
        ["let a = ?; check sqrt(a + 2) = a", "-1", "2"],
        ["let a = ?/c; check a*c + b = 0", "b", "-b"],
        ["let f = exp(?*x); check diff(f, x) = a*f; check f(0) = 1", "-a", "a"],
        ["let f = ?*exp(a*x); check diff(f, x) = a*f; check f(0) = 1", "2", "1"],
        ["let f = 1 - ?*exp(-x); check f(0) = 0; check at(f, x = inf) = 1", "2", "1"],
        ["let a = ?; check integrate(a*x^2, x, 0, 1) = 1", "2", "3"],
    ];
    tells_apart(&rows, as_solved);
}

/// The function on the left of the claim has to be finite at the point on its right.
fn as_finite(_: &Recorded, claim: &Claim, moment: &Moment) -> Opinion {
    let Comparison { left, right, .. } = link(claim);
    let conditions = vec![Boundary::Finite(Kind::Call(left.names().remove(0), vec![right]).into())];
    let problem = Problem { unknowns: moment.context.defined().to_vec(), conditions, ..Problem::default() };
    crosscheck::solution(&moment.context, &problem)
}

#[test]
fn a_solution_that_is_not_finite_is_caught() {
    let rows = [
        ["let f = ?/x; check f = 0", "cos(x)", "sin(x)"],
        ["let f = 1 - c*x^?; check f = 0", "(-2)", "2"],
        ["let f = exp(?*x); check f < inf", "c", "-c"],
    ];
    tells_apart(&rows, as_finite);
    // A logarithm grows too slowly for floats to convict it, but it must not pass for finite.
    let slowly = |script: &'static str| on_large_stack(|| opinion(script, as_finite));
    assert_eq!(slowly("let f = c*ln(x); check f = 0"), Opinion::Unsure);
    assert_eq!(slowly("let f = x*ln(x); check f = 0"), Opinion::Confirmed);
}
