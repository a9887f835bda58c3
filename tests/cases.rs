//! Every case in tests/cases gets its expected verdict, and the messages are as reviewed.

#[path = "cases/format.rs"]
mod format;

use std::sync::LazyLock;
use std::thread;

use format::Case;
use workings::Verdict;

struct Run {
    case: Case,
    is_right: bool,
    /// What `workings check` prints.
    printed: String,
}

static RUNS: LazyLock<Vec<Run>> = LazyLock::new(|| {
    let (cases, workers) = (format::all_cases(), thread::available_parallelism().map_or(1, usize::from));
    let share = |worker: usize| cases.iter().skip(worker).step_by(workers).map(run).collect::<Vec<_>>().into_iter();
    let mut shares: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = (0..workers).map(|worker| scope.spawn(move || share(worker))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    let in_turn = cases.into_iter().enumerate().map(|(index, case)| (case, shares[index % workers].next().unwrap()));
    in_turn.map(|(case, (is_right, printed))| Run { case, is_right, printed }).collect()
});

fn run(case: &Case) -> (bool, String) {
    let checked = workings::check_source(&case.name, &case.script);
    let (claims, errors, expected) = (checked.claims(), checked.errors(), case.expected.as_str());
    let is_right = match claims.split_last() {
        // A panic is reported as an error, but it is never the error that a case expects.
        _ if errors.iter().any(|error| error.message().starts_with("internal error")) => false,
        _ if !errors.is_empty() => matches!(expected, "error" | "not-proved"),
        Some((last, earlier)) if earlier.iter().all(|claim| claim.holds()) => matches!(
            (last.verdict(), expected),
            (Verdict::Proved, "proved")
                | (Verdict::Refuted, "refuted")
                | (Verdict::Refuted | Verdict::Undecided, "not-proved")
        ),
        _ => false,
    };
    (is_right, checked.to_string())
}

#[test]
fn every_case_gets_its_verdict() {
    let told = |Run { case, printed, .. }: &Run| {
        format!("{}: {} should be `{}`, but:\n{printed}", case.set, case.name, case.expected)
    };
    let wrong: Vec<String> = RUNS.iter().filter(|run| !run.is_right).map(told).collect();
    assert!(wrong.is_empty(), "{} of {} cases fail\n\n{}", wrong.len(), RUNS.len(), wrong.join("\n"));
}

#[test]
fn the_messages_are_as_reviewed() {
    for set in ["slips", "messages"] {
        let runs = RUNS.iter().filter(|run| run.case.set == set);
        let printed: Vec<_> = runs.map(|run| format!("=== {}\n{}\n", run.case.name, run.printed.trim_end())).collect();
        insta::with_settings!({ snapshot_path => "../snapshots", omit_expression => true }, {
            insta::assert_snapshot!(set, printed.join("\n"));
        });
    }
}
