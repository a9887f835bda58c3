//! The constants of Nusselt's derivation come from its premises, and change with them.

use workings::Verdict;

const NUSSELT: &str = include_str!("../../benches/nusselt.deriv");

fn verdict_of(script: &str, claim: &str) -> Verdict {
    let checked = workings::check_source("nusselt.deriv", script);
    assert!(checked.errors().is_empty(), "{checked}");
    let line = 1 + script.lines().position(|line| line == claim).unwrap();
    checked.claims().iter().find(|claim| claim.line() == line).unwrap().verdict()
}

#[test]
fn a_surface_held_still_changes_every_constant() {
    let held = NUSSELT.replace("at(diff(u, y), y = delta) = 0", "u(x, delta) = 0");
    for (free, still) in [
        ("check C_1 = 1/8", "check C_1 = 1/24"),
        ("check C_2 = 3/8", "check C_2 = 1/2"),
        ("check C = 2*sqrt(2)/3", "check C = 2/3"),
    ] {
        assert_eq!(verdict_of(NUSSELT, free), Verdict::Proved);
        assert_eq!(verdict_of(&held, free), Verdict::Refuted);
        assert_eq!(verdict_of(&held.replace(free, still), still), Verdict::Proved);
    }
}
