//! Properties of random formulas. Each seed gives one trial, the same on every run.
//!
//! `WORKINGS_SEEDS` holds the first seed and the count, for a longer run or for one trial again:
//!
//! ```text
//! WORKINGS_SEEDS=0+1000000 cargo test --release --lib audit::properties::verdicts -- --nocapture
//! ```

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::formulas::Laws;
use super::read_back::read_back;
use super::second_opinion::opinion_on_rewriting;
use super::{Random, Tally};
use crate::base::Relation;
use crate::engine::crosscheck::{CrossCheck, Opinion, Plan, Values};
use crate::engine::judge::{Judge, Judgement, Refutation, new_cache};
use crate::engine::kernel::Need;
use crate::explain::Presenter;
use crate::expr::{Comparison, Expr};
use crate::project::threads::{contained, lock};

const SEEDS: &str = "WORKINGS_SEEDS";

/// Runs a trial on what each seed draws, under random assumptions. `statement` puts that into a script.
fn trials<T>(
    usual: usize,
    draw: fn(&Laws, &mut Random) -> T,
    statement: fn(&T) -> String,
    trial: impl Fn(T, Presenter, &mut Random, &mut Tally) + Sync,
) -> Tally {
    let (first, count): (usize, usize) = std::env::var(SEEDS).map_or((0, usual), |seeds| {
        let parsed = seeds.split_once('+').and_then(|(first, count)| first.parse().ok().zip(count.parse().ok()));
        parsed.unwrap_or_else(|| panic!("{SEEDS} is written FIRST+COUNT"))
    });
    let (laws, running) = (Laws::new(), Mutex::new(BTreeSet::new()));
    let start = |index: usize| {
        let mut random = Random((first + index) as u64);
        (laws.context(&mut random), draw(&laws, &mut random), random)
    };
    let name = |index: usize| {
        let (context, drawn, _) = start(index);
        format!("{}{}\n# seed {}", laws.script(&context), statement(&drawn), first + index)
    };
    let run = |index: usize, tally: &mut Tally| {
        lock(&running).insert(index);
        let ((context, drawn, mut random), cache) = (start(index), new_cache());
        let panic = contained(|| trial(drawn, Presenter::plain(&context, &cache), &mut random, tally)).err();
        tally.faults.extend(panic);
        lock(&running).remove(&index);
    };
    // A trial that never ends cannot report itself. Time decides only what is printed.
    let watch = |finished: Receiver<()>| {
        let mut before = None;
        while finished.recv_timeout(Duration::from_secs(5)) == Err(RecvTimeoutError::Timeout) {
            let oldest = lock(&running).first().copied();
            if let Some(index) = oldest.filter(|_| oldest == before) {
                eprintln!("{}: still running\n", name(index));
            }
            before = oldest;
        }
    };
    thread::scope(|scope| {
        let (_until_the_end, finished) = mpsc::channel();
        scope.spawn(|| watch(finished));
        Tally::over(count, name, run)
    })
}

fn shown(expr: &Expr) -> String {
    format!("show {expr}")
}

/// A claim, its kind, and whether it is true by construction.
fn claim(laws: &Laws, random: &mut Random) -> (&'static str, Comparison, bool) {
    let depth = 1 + random.below(2);
    let mutated = |among: &[Comparison], random: &mut Random| {
        let claim = laws.instance(among, depth, random);
        Comparison { right: laws.mutated(&claim.right, random), ..claim }
    };
    match random.below(10) {
        0..=2 => ("identity", laws.instance(&laws.identities, depth, random), true),
        3 | 4 => ("mutated identity", mutated(&laws.identities, random), false),
        5 => ("fallacy", laws.instance(&laws.fallacies, depth, random), false),
        6 => ("inequality", laws.instance(&laws.inequalities, depth, random), true),
        7 if random.one_in(2) => ("mutated inequality", mutated(&laws.inequalities, random), false),
        7 => {
            let relation = *random.pick(&[Relation::Less, Relation::Greater, Relation::NotEqual, Relation::Equal]);
            ("mutated inequality", Comparison { relation, ..laws.instance(&laws.inequalities, depth, random) }, false)
        }
        _ => ("doubtful inequality", laws.instance(&laws.doubtful, depth, random), false),
    }
}

#[test]
fn verdicts_are_never_wrong() {
    let statement = |(_, claim, _): &(&str, Comparison, bool)| format!("check {claim}");
    let tally = trials(300, claim, statement, |(kind, claim, is_true), presenter, random, tally| {
        let normalizer = presenter.normalizer();
        let (judge, plan) = (Judge::new(normalizer), Plan::thorough(8, Values::AlsoRound, random.0));
        match judge.decide(&claim) {
            Ok(Judgement::Proved(_)) => match judge.try_examples(&claim, |_| plan) {
                Opinion::Contradicted(at) => tally.fault(kind, format!("proved, but {at}")),
                _ => tally.count(kind, "proved"),
            },
            Ok(Judgement::Refuted(Refutation::Point(found))) if is_true => {
                tally.fault(kind, format!("true, but refuted at {:?}", found.point))
            }
            Ok(Judgement::Refuted(Refutation::Units(error))) => {
                tally.fault(kind, format!("pure numbers, but {error:?}"))
            }
            Ok(refuted @ Judgement::Refuted(_)) => match judge.cross_check(&claim, &refuted) {
                Opinion::Contradicted(at) => tally.fault(kind, format!("refuted, but {at}")),
                _ => tally.count(kind, "refuted"),
            },
            Ok(Judgement::Undecided(_)) => tally.count(kind, "undecided"),
            Err(failure) => {
                let check = CrossCheck::new(normalizer.context, std::slice::from_ref(&claim), &[], Vec::new());
                match check.example_where(&claim.sides(), &[], Plan::thorough(4, Values::Generic, random.0)) {
                    Some(place) => tally.fault(kind, format!("defined{place}, but {failure:?}")),
                    None => tally.count(kind, "defined nowhere"),
                }
            }
        }
    });
    tally.require(&[
        ("identity", "proved", 75),
        ("inequality", "proved", 70),
        ("mutated identity", "refuted", 40),
        ("mutated inequality", "refuted", 20),
        ("fallacy", "refuted", 30),
        ("doubtful inequality", "refuted", 40),
    ]);
}

#[test]
fn tidying_keeps_the_value() {
    const KIND: &str = "tidied";
    let tally = trials(200, Laws::formula, shown, |expr, presenter, random, tally| {
        let normalizer = presenter.normalizer();
        let guarded = normalizer.normalize(&expr).ok();
        let Some(guarded) =
            guarded.filter(|guarded| guarded.conditions.iter().all(|needed| needed.need != Need::Proof))
        else {
            return tally.count(KIND, "not normalized");
        };
        let same = Comparison::equation(expr.clone(), presenter.formatter(&[&expr], &[]).write(&guarded.value));
        match opinion_on_rewriting(&same, normalizer.context, Plan::thorough(3, Values::Generic, random.0)) {
            Opinion::Confirmed => tally.count(KIND, "confirmed"),
            Opinion::Unsure => tally.count(KIND, "unsure"),
            Opinion::Contradicted(at) => tally.fault(KIND, format!("it is written `{}`, but {at}", same.right)),
        }
    });
    tally.require(&[(KIND, "confirmed", 60)]);
}

#[test]
fn random_formulas_read_back() {
    let tally = trials(200, Laws::formula, shown, |expr, presenter, _, tally| {
        let normalizer = presenter.normalizer();
        let tidied =
            normalizer.normalize(&expr).map(|guarded| presenter.formatter(&[&expr], &[]).write(&guarded.value));
        tidied.iter().chain([&expr]).for_each(|expr| read_back(expr, &[], normalizer, tally));
    });
    tally.require(&[("formula", "proved equal", 90)]);
}
