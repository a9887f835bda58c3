//! The public API, and the example in docs/library.md.

use std::path::Path;

use workings::Verdict;

use crate::{BROKEN, BROKEN_CODE, Sandbox};

#[test]
fn the_notes_are_as_reviewed() {
    let checked = workings::check_source("area.deriv", "symbol r, R [m] > 0\nlet A = integrate(2*pi*r, r, 0, R)\n");
    assert!(checked.holds(), "{checked}");
    insta::with_settings!({ snapshot_path => "../../snapshots" }, {
        insta::assert_snapshot!(checked.markdown());
    });
}

#[test]
fn the_manual_shows_that_test() {
    let example = include_str!("../../docs/library.md").split("```rust\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(include_str!("library.rs").contains(example));
}

#[test]
fn claims_and_errors_have_their_places() {
    let checked = workings::check_source("a.deriv", "check 1 = 1\nrefute 1 = 2\ncheck 1 = 2\ncheck 1 = y\n");
    let claims: Vec<_> = checked.claims().iter().map(|claim| (claim.line(), claim.verdict(), claim.holds())).collect();
    assert_eq!(claims, [(1, Verdict::Proved, true), (2, Verdict::Refuted, true), (3, Verdict::Refuted, false)]);
    assert!(checked.errors()[0].to_string().starts_with("a.deriv:4:11: "));
    assert_eq!(checked.errors()[0].code(), BROKEN_CODE);
    assert!(checked.claims().iter().map(|claim| claim.code().is_some()).eq([false, true, true]));
    assert!(!checked.holds() && checked.to_string().contains("--> a.deriv:3"));
    assert!(checked.html().contains("<svg") && checked.files().any(|(name, _)| name == "a.html"));
}

#[test]
fn a_file_does_not_hold_unless_those_it_uses_do() {
    let sandbox = Sandbox::with(&[("a.deriv", "use \"_b.deriv\"\n"), ("_b.deriv", BROKEN)]);
    let checked = workings::check_file(sandbox.path("a.deriv"));
    assert!(!checked.holds() && checked.errors()[0].path().ends_with("_b.deriv"));
    let absent = &workings::check_file("absent.md").errors()[0];
    assert_eq!((absent.path(), absent.code()), (Path::new("absent.md"), "unreadable-file"));
}
