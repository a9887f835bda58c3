//! Every case in tests/cases gets its expected verdict, with notes and without, and the messages are as reviewed.
//!
//! `WORKINGS_CASES=slips` runs only that set.

#[path = "cases/format.rs"]
mod format;

use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs, thread};

use format::Case;
use serde_json::{Value, json};
use workings::Verdict;

/// The warnings about the notes themselves, which `workings check` does not write.
const ABOUT_NOTES: [&str; 5] =
    ["formula-cut-short", "formula-not-typeset", "image-not-copied", "too-many-formulas", "unsafe-markup-removed"];

/// A case, as the library checks it: with notes.
struct Run {
    case: Case,
    claims: Vec<workings::Claim>,
    errors: Vec<workings::Error>,
    printed: String,
}

fn is_chosen(set: &str) -> bool {
    env::var("WORKINGS_CASES").ok().is_none_or(|chosen| chosen == set)
}

static RUNS: LazyLock<Vec<Run>> = LazyLock::new(|| {
    let cases = Vec::from_iter(format::all_cases().into_iter().filter(|case| is_chosen(&case.set)));
    assert!(!cases.is_empty(), "WORKINGS_CASES names no set");
    let workers = thread::available_parallelism().map_or(1, usize::from);
    let run = |case: &Case| {
        let checked = workings::check_source(&case.name, &case.script);
        (checked.claims(), checked.errors(), checked.to_string())
    };
    let share = |worker: usize| cases.iter().skip(worker).step_by(workers).map(run).collect::<Vec<_>>().into_iter();
    let mut shares: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = (0..workers).map(|worker| scope.spawn(move || share(worker))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    let in_turn = cases.into_iter().enumerate().map(|(index, case)| (case, shares[index % workers].next().unwrap()));
    in_turn.map(|(case, (claims, errors, printed))| Run { case, claims, errors, printed }).collect()
});

fn is_right(Run { case, claims, errors, printed }: &Run) -> bool {
    let expected = case.expected.as_str();
    match claims.split_last() {
        // A panic is reported as an error, but it is never the error that a case expects.
        _ if errors.iter().any(|error| error.code() == "internal-error") => false,
        _ if expected == "warned" => {
            let first = printed.lines().find_map(|line| line.strip_prefix("warning[")?.split(']').next());
            errors.is_empty() && first == case.code.as_deref()
        }
        _ if errors.first().map(|error| error.code()) != case.code.as_deref() => false,
        _ if !errors.is_empty() => matches!(expected, "error" | "not-proved" | "not-refuted"),
        Some((last, earlier)) if earlier.iter().all(|claim| claim.holds()) => matches!(
            (last.verdict(), expected),
            (Verdict::Proved, "proved" | "not-refuted")
                | (Verdict::Refuted, "refuted")
                | (Verdict::Undecided, "undecided")
                | (Verdict::Refuted | Verdict::Undecided, "not-proved")
        ),
        _ => false,
    }
}

#[test]
fn every_case_gets_its_verdict() {
    let told = |Run { case, printed, .. }: &Run| {
        let code = case.code.as_ref().map_or("no code".to_owned(), |code| format!("the code `{code}`"));
        format!("{}: {} should be `{}`, with {code}, but:\n{printed}", case.set, case.name, case.expected)
    };
    let wrong: Vec<String> = RUNS.iter().filter(|run| !is_right(run)).map(told).collect();
    assert!(wrong.is_empty(), "{} of {} cases fail\n\n{}", wrong.len(), RUNS.len(), wrong.join("\n"));
}

#[test]
fn the_cross_check_disagrees_with_nothing() {
    let disagrees = |run: &&Run| {
        let of_claims = run.claims.iter().filter_map(|claim| claim.code());
        of_claims.chain(run.errors.iter().map(|error| error.code())).any(|code| code.contains("cross-check"))
    };
    let told = Vec::from_iter(RUNS.iter().filter(disagrees).map(|run| run.printed.as_str()));
    assert!(told.is_empty(), "{}", told.join("\n"));
}

/// What one `workings check` prints for all these cases.
fn check(runs: &[&Run], format: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    for Run { case, .. } in runs {
        let path = folder.path().join(&case.name);
        assert!(!path.exists(), "{}: two cases are called {}", case.set, case.name);
        fs::write(path, &case.script).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_workings"));
    let output = command.args(["check", ".", "--format", format]).current_dir(&folder).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

/// The problems that a report in the human format has in this file.
fn problems(printed: &str, name: &str) -> String {
    let place = |problem: &str| problem.lines().find_map(|line| line.trim().strip_prefix("--> ").map(str::to_owned));
    let is_here = |problem: &&str| place(problem).is_some_and(|place| place.split(':').next() == Some(name));
    let is_of_notes = |problem: &str| ABOUT_NOTES.iter().any(|code| problem.starts_with(&format!("warning[{code}]")));
    Vec::from_iter(printed.split("\n\n").filter(is_here).filter(|problem| !is_of_notes(problem))).join("\n\n")
}

/// A case that prints a problem is compared in the human format. One that prints none is compared in JSON, which
/// has the claims that hold too. So each is checked only once more.
#[test]
fn check_says_the_same_without_notes() {
    let mut differences = Vec::new();
    let mut compare = |Run { case, .. }: &Run, with: String, without: String| {
        if with != without {
            differences.push(format!("{}: {}\nwith notes:\n{with}\nwithout:\n{without}\n", case.set, case.name));
        }
    };
    for set in RUNS.chunk_by(|a, b| a.case.set == b.case.set) {
        let (silent, printing): (Vec<_>, Vec<_>) =
            set.iter().partition(|run| problems(&run.printed, &run.case.name).is_empty());
        let human = check(&printing, "human");
        for run in printing {
            compare(run, problems(&run.printed, &run.case.name), problems(&human, &run.case.name));
        }
        let report: Value = serde_json::from_str(&check(&silent, "json")).unwrap();
        for run in silent {
            let file = report["files"].as_array().unwrap().iter().find(|file| file["path"] == run.case.name).unwrap();
            let with = run.claims.iter().map(|claim| {
                json!([claim.line(), format!("{:?}", claim.verdict()).to_lowercase(), claim.code(), claim.message()])
            });
            let without = file["claims"].as_array().unwrap().iter();
            let without = without.map(|claim| json!(["line", "verdict", "code", "message"].map(|key| &claim[key])));
            let without = json!([Value::from_iter(without), file["errors"], file["warnings"]]);
            compare(run, json!([Value::from_iter(with), [], []]).to_string(), without.to_string());
        }
    }
    assert!(differences.is_empty(), "{} cases differ\n\n{}", differences.len(), differences.join("\n"));
}

/// By the test above, these are the messages of `workings check` too.
#[test]
fn the_messages_are_as_reviewed() {
    for set in ["slips", "messages"].into_iter().filter(|set| is_chosen(set)) {
        let runs = RUNS.iter().filter(|run| run.case.set == set);
        let printed: Vec<_> = runs.map(|run| format!("=== {}\n{}\n", run.case.name, run.printed.trim_end())).collect();
        insta::with_settings!({ snapshot_path => "../snapshots", omit_expression => true }, {
            insta::assert_snapshot!(set, printed.join("\n"));
        });
    }
}
