//! The scripts that are audited, each checked with a record of what was in force after every statement.

#[path = "../../tests/cases/format.rs"]
mod format;

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex};

use rustc_hash::FxHashSet;

use super::Tally;
use super::terms::Symbols;
use crate::base::{Source, Span};
use crate::expr::{Context, Problem, Stated};
use crate::project::Project;
use crate::project::inputs::Input;
use crate::project::run::{self, Detail};
use crate::project::threads::{in_order, lock, on_large_stack};
use crate::report::{Entry, Report};
use crate::resolve::{Resolved, Scope};

/// The state just after a statement.
pub struct Moment {
    /// Where the statement starts.
    start: usize,
    pub context: Context,
    pub symbols: Symbols,
    pub from: DrawnFrom,
}

#[derive(Default)]
pub struct DrawnFrom {
    /// Those of a claim, as they were cited.
    pub premises: Vec<Stated>,
    /// That of a `solve`.
    pub problem: Problem,
}

thread_local! {
    /// The file that this thread is recording, if any.
    static RECORDING: RefCell<Option<(PathBuf, Vec<Moment>)>> = const { RefCell::new(None) };
}

pub fn drawn_from(statement: Option<&Resolved>) -> DrawnFrom {
    match statement {
        Some(Resolved::Claim { from, .. }) => DrawnFrom {
            premises: from.iter().flat_map(|(_, stated)| stated).cloned().collect(),
            ..DrawnFrom::default()
        },
        Some(Resolved::Solve { problem, .. }) => DrawnFrom { problem: problem.clone(), ..DrawnFrom::default() },
        _ => DrawnFrom::default(),
    }
}

/// The runner calls it after each statement.
pub fn observe(source: &Source, statement: Span, scope: &Scope, from: DrawnFrom) {
    RECORDING.with_borrow_mut(|recording| {
        let Some((_, moments)) = recording.as_mut().filter(|(path, _)| *path == source.path) else { return };
        let (symbols, context, mut copy) = (Symbols(scope.symbols()), &scope.context, Context::default());
        symbols.0.iter().for_each(|symbol| copy.introduce(symbol));
        context.defined().iter().for_each(|name| copy.define(name, context.definition(name).unwrap().clone()));
        context.assumptions().iter().for_each(|assumption| copy.assume(assumption.clone()));
        moments.push(Moment { start: statement.start, context: copy, symbols, from });
    });
}

/// A script, checked with notes.
pub struct Recorded {
    pub report: Report,
    moments: Vec<Moment>,
    /// How many statements at its start an earlier script has too, as the twin of a case does.
    repeated: usize,
}

fn report(source: &Arc<Source>, detail: Detail) -> Report {
    let project = Project::open(vec![Input::given(&source.path, source.text.clone().into())], detail);
    run::check(source.clone(), &project, detail).0
}

impl Recorded {
    pub fn of(source: &Arc<Source>) -> Recorded {
        RECORDING.set(Some((source.path.clone(), Vec::new())));
        let report = report(source, Detail::Notes);
        Recorded { report, moments: RECORDING.take().unwrap().1, repeated: 0 }
    }

    /// The line of a byte, and the state after the last statement that starts at or before it.
    pub fn moment(&self, at: usize) -> Option<(usize, &Moment)> {
        Some((self.report.source.position(at).0, self.moments.iter().rfind(|moment| moment.start <= at)?))
    }

    /// Each statement that no earlier script has, with its line.
    pub fn statements(&self) -> impl Iterator<Item = (&Entry, (usize, &Moment))> {
        self.report.entries().skip(self.repeated).filter_map(|entry| Some((entry, self.moment(entry.span.start)?)))
    }
}

/// Every file of the course and every case, checked once for all tests.
static CORPUS: LazyLock<Vec<Mutex<Recorded>>> = LazyLock::new(|| {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("derivations")).unwrap();
    let mut paths: Vec<PathBuf> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md" || extension == "deriv"));
    paths.sort();
    let course = paths.iter().map(|path| Source::decode(path, &fs::read(path).unwrap()));
    let cases = format::all_cases().into_iter().map(|format::Case { set, name, expected, script, .. }| {
        Source::decode(Path::new(&format!("{set} ({expected}) {name}")), script.as_bytes())
    });
    let sources: Vec<Arc<Source>> = course.chain(cases).map(Arc::new).collect();
    let (mut corpus, mut starts) = (Vec::new(), FxHashSet::default());
    let keep = |mut recorded: Recorded| {
        let mut start = String::new();
        for entry in recorded.report.entries() {
            start = start + &recorded.report.source.text[entry.span.start..entry.span.end] + "\n";
            recorded.repeated += usize::from(!starts.insert(start.clone()));
        }
        corpus.push(Mutex::new(recorded));
    };
    on_large_stack(|| in_order(sources.len(), |index| Recorded::of(&sources[index]), keep));
    corpus
});

pub fn audit(each: impl Fn(&Recorded, &mut Tally) + Sync) -> Tally {
    let name = |index: usize| lock(&CORPUS[index]).report.source.path.display().to_string();
    Tally::over(CORPUS.len(), name, |index, tally| each(&lock(&CORPUS[index]), tally))
}

#[test]
fn writing_notes_changes_no_verdict() {
    let tally = audit(|Recorded { report: full, .. }, tally| {
        match [&report(&full.source, Detail::Verdicts), full].map(crate::fuzzing::judgement) {
            [bare, full] if bare == full => tally.count("script", "judged alike"),
            [bare, full] => tally.fault("script", format!("without notes: {bare:?}\nwith notes: {full:?}")),
        }
    });
    tally.require(&[("script", "judged alike", 100)]);
}

#[test]
fn the_snapshot_of_messages_reaches_every_mend() {
    const KINDS_OF_MEND: usize = 15;
    let mut mends = FxHashSet::default();
    for recorded in CORPUS.iter().map(lock) {
        let is_snapshot = recorded.report.source.path.to_string_lossy().starts_with("messages ");
        let repairs = recorded.report.claims().filter_map(|(_, claim)| claim.diagnosis.as_ref()?.correction.as_ref());
        mends.extend(repairs.filter(|_| is_snapshot).map(|repair| std::mem::discriminant(&repair.repair)));
    }
    assert!(mends.len() >= KINDS_OF_MEND, "only {mends:?} are reached");
}
