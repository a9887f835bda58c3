//! What `use` brings is held against what is here, through a third file that both share.

use super::{Run, Sandbox};

const SHARED: &str = "symbol a, b, x, q\nfunction T(x)\n";
const SOLVE: &str = "solve T from diff(T, x, 2) = -q with T(0) = 0, T(1) = 0\n";

/// Checks a file that states `here`, uses one that states `there`, and then makes a claim.
fn check(here: &str, there: &str, claim: &str) -> Run {
    let other = format!("use \"_shared.deriv\"\n{there}\n");
    let main = format!("use \"_shared.deriv\"\n{here}\nuse \"_other.deriv\"\ncheck {claim}\n");
    Sandbox::with(&[("_shared.deriv", SHARED), ("_other.deriv", &other), ("main.deriv", &main)]).run("check main.deriv")
}

#[test]
fn an_assumption_and_a_value_must_agree() {
    for (here, there) in [("let a = -1", "assume a > 0"), ("assume a > 0", "let a = -1")] {
        check(here, there, "a = -1").fails("use-breaks-assumption");
    }
    check("let a = 2*b\nlet b = -1", "assume a > 0", "b = -1").fails("use-breaks-assumption");
    check("let a = 1", "assume a > 0", "a = 1").exits(0);
    check("assume a > 0", "let a = 1", "a = 1").exits(0);
}

#[test]
fn an_assumption_here_follows_a_formula_from_there() {
    check("assume a > 1", "let a = b", "b > 1").exits(0);
}

#[test]
fn a_solution_must_survive_the_values_of_the_other_file() {
    for (here, there) in [("let q = x", SOLVE), (SOLVE, "let q = x")] {
        check(here, there, "T = x^2*(1 - x)/2").fails("solved-for-constant");
    }
    check("let a = 0", "solve b from a*b = 1", "a = 0").fails("use-breaks-assumption");
    check("solve b from a*b = 1", "let a = 0", "a = 0").fails("use-breaks-assumption");
    check("let q = 2", SOLVE, "T = x*(1 - x)").exits(0);
}

#[test]
fn a_bound_that_narrows_the_domain_says_so() {
    let notes = |statement: &str| {
        let script = format!("symbol x > 0\nsymbol a\nsymbol c > 0\n{statement}\n");
        let sandbox = Sandbox::with(&[("a.md", &super::lecture("Bounds", &script))]);
        sandbox.run("build a.md --out out").exits(0);
        sandbox.read("out/a.md")
    };
    for statement in ["let x = a - 1", "solve x from x = a - 1"] {
        let notes = notes(statement);
        assert!(notes.contains("This holds where $a > 1$") && notes.contains("Assumed: $a > 1$"), "{notes}");
    }
    assert!(!notes("let x = c + a^2").contains("This holds where"));
}
