//! Whole scripts against a known truth, with no code of the crate's own.
//!
//! Each seed gives a world, of numbers for the symbols and formulas for the functions, and a script of true statements
//! about it. Whatever the binary proves must hold there, and a consequence must never be refuted. `WORKINGS_SEEDS`
//! holds the first seed and the count, and `WORKINGS_BINARY` names another binary to test:
//!
//! ```text
//! WORKINGS_SEEDS=0+200000 cargo test --release --test worlds -- --nocapture
//! ```

#[path = "worlds/author.rs"]
mod author;
#[path = "worlds/claims.rs"]
mod claims;
#[path = "worlds/moves.rs"]
mod moves;
#[path = "worlds/oracle.rs"]
mod oracle;
#[path = "worlds/print.rs"]
mod print;
#[path = "worlds/rewrites.rs"]
mod rewrites;
#[path = "worlds/script.rs"]
mod script;
#[path = "worlds/solutions.rs"]
mod solutions;
#[path = "worlds/term.rs"]
mod term;
#[path = "worlds/world.rs"]
mod world;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use oracle::{Fault, Oracle, Remark};
use print::Printer;
use script::{Kind, Label, Script};
use serde_json::Value;
use term::{Relation, equal};
use world::Meaning;

const USUAL: u64 = 300;
const BATCH: usize = 200;
/// Past this many faults, one is shrunk only if it rests on other moves than any before it.
const SHRUNK_REGARDLESS: usize = 20;

/// For every 1,000 scripts: how many of each must run without error, and how many proved claims must rest on one.
const FLOORS: [(&str, u64, u64); 11] = [
    ("assume", 40, 20),
    ("case", 400, 40),
    ("check", 2000, 150),
    ("given", 1500, 700),
    ("let", 700, 300),
    ("neglect", 80, 40),
    ("solve", 250, 180),
    ("substitute", 150, 70),
    ("use", 350, 150),
    ("LaTeX", 1000, 250),
    ("units", 800, 180),
];

/// What the binary says of each script. If it gives no report, that is an internal error of the script that stops it.
fn run(scripts: &[Script]) -> Vec<Vec<Remark>> {
    let (folder, mut written) = (tempfile::tempdir().unwrap(), HashMap::new());
    for (index, script) in scripts.iter().enumerate() {
        for file in print::files(script, &index.to_string()) {
            fs::write(folder.path().join(&file.name), file.text()).unwrap();
            written.insert(file.name, (index, file.lines));
        }
    }
    let binary = env::var_os("WORKINGS_BINARY").unwrap_or(env!("CARGO_BIN_EXE_workings").into());
    let output = Command::new(binary).args(["check", "--format", "json"]).arg(folder.path()).output().unwrap();
    let Ok(report) = serde_json::from_slice::<Value>(&output.stdout) else {
        let (first, second) = scripts.split_at(scripts.len() / 2);
        return match first {
            [] => vec![vec![Remark { label: None, verdict: None, code: "internal-error".into() }]],
            _ => run(first).into_iter().chain(run(second)).collect(),
        };
    };
    let mut remarks = Vec::from_iter(scripts.iter().map(|_| Vec::new()));
    for file in report["files"].as_array().unwrap() {
        let name = Path::new(file["path"].as_str().unwrap()).file_name().unwrap();
        let (index, lines) = &written[name.to_str().unwrap()];
        for said in ["claims", "errors"].iter().flat_map(|key| file[key].as_array().unwrap()) {
            let line = said["line"].as_u64().and_then(|line| lines.get((line as usize).checked_sub(1)?));
            let (verdict, code) = (said["verdict"].as_str().map(String::from), said["code"].as_str().unwrap_or(""));
            remarks[*index].push(Remark { label: line.and_then(|line| line.1), verdict, code: code.into() });
        }
    }
    remarks
}

fn shrunk(mut script: Script, fault: (Fault, Option<Label>)) -> Script {
    let keeps = |script: &Script| Oracle::new(script, &run(std::slice::from_ref(script))[0]).faults().contains(&fault);
    let labels = Vec::from_iter(script.statements.iter().map(|own| own.label).rev());
    let needed = Vec::from_iter(fault.1.iter().flat_map(|label| script.support(*label)).map(|own| own.label));
    let idle = script.statements.iter().filter(|own| own.kind == Kind::Check && !needed.contains(&own.label));
    script = Some(script.without(idle.map(|own| own.label))).filter(keeps).unwrap_or(script);
    script = Some(script.without_units()).filter(keeps).unwrap_or(script);
    // Dropping comes first, as it makes every later trial cheaper.
    for tried in [1, usize::MAX] {
        for &label in &labels {
            while let Some(smaller) = script.simpler_at(label).into_iter().take(tried).find(keeps) {
                script = smaller;
            }
        }
    }
    script
}

/// The script with what was said of each line, and then its world.
fn listing(script: &Script) -> String {
    let (remarks, mut text) = (run(std::slice::from_ref(script)).remove(0), String::new());
    for file in print::files(script, "world") {
        text += &format!("# {}\n", file.name);
        for (line, label) in &file.lines {
            let said = remarks.iter().filter(|own| label.is_some() && own.label == *label);
            let said = said.map(|own| format!("  # {}", own.verdict.as_ref().unwrap_or(&own.code)));
            text += &format!("{line}{}\n", String::from_iter(said));
        }
    }
    let (printer, mut meanings) = (Printer { world: &script.world, in_latex: false }, Vec::<Relation>::new());
    for entry in script.world.0.iter().rev() {
        let (Meaning::Value(term) | Meaning::Formula(term)) = &entry.meaning;
        if script.declares(entry.name) || meanings.iter().any(|own| own.has(entry.name)) {
            meanings.insert(0, equal(entry.name, term));
        }
    }
    let meanings = meanings.iter().map(|own| format!("{} = {}", printer.term(&own.left), printer.term(&own.right)));
    format!("{text}# where {}\n", Vec::from_iter(meanings).join(", "))
}

#[derive(Default)]
struct Tally {
    /// For each kind of statement and each move: how many ran without error, and how many proved claims rest on one.
    kinds: BTreeMap<String, [u64; 2]>,
    /// How often each verdict and each error came.
    outcomes: BTreeMap<String, u64>,
    /// The seeds of the faults, by their kind and the moves that they rest on.
    faults: BTreeMap<(Fault, BTreeSet<&'static str>), Vec<u64>>,
    printed: BTreeSet<(Fault, Vec<(&'static str, &'static str)>)>,
}

impl Tally {
    fn count(&mut self, script: &Script, oracle: &Oracle) {
        let (mut kinds, mut blocks) = (BTreeMap::new(), Vec::new());
        let has_units = script.world.entry('x').metres != 0;
        for own in &script.statements {
            match own.kind {
                Kind::Case | Kind::Use => blocks.push(own.keyword()),
                Kind::End => drop(blocks.pop()),
                _ => {
                    let marks = [(true, own.keyword()), (own.in_latex, "LaTeX"), (has_units, "units")];
                    let marks = marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark));
                    let mut all = BTreeSet::from_iter(marks.chain(blocks.iter().copied()).map(String::from));
                    all.extend((!own.origin.is_empty()).then(|| format!("move: {}", own.origin)));
                    for kind in all.iter().filter(|_| !oracle.has_failed(own.label)) {
                        self.kinds.entry(kind.clone()).or_default()[0] += 1;
                    }
                    kinds.insert(own.label, all);
                }
            }
            if oracle.verdict(own.label) == Some("proved") && oracle.applies(own) {
                let beneath = script.support(own.label).into_iter().filter(|other| other.label != own.label);
                for kind in BTreeSet::from_iter(beneath.flat_map(|other| &kinds[&other.label])) {
                    self.kinds.entry(kind.clone()).or_default()[1] += 1;
                }
            }
        }
    }

    fn report(&mut self, seed: u64, script: &Script, fault: (Fault, Option<Label>)) {
        let beneath = fault.1.iter().flat_map(|label| script.support(*label));
        let moves = beneath.map(|own| own.origin).filter(|origin| !origin.is_empty()).collect();
        let so_far: usize = self.faults.values().map(Vec::len).sum();
        let seeds = self.faults.entry((fault.0, moves)).or_default();
        seeds.push(seed);
        if seeds.len() == 1 || so_far < SHRUNK_REGARDLESS {
            let small = shrunk(script.clone(), fault);
            if self.printed.insert((fault.0, small.statements.iter().map(|own| (own.keyword(), own.origin)).collect()))
            {
                println!("=== seed {seed}: {:?}\n{}", fault.0, listing(&small));
            }
        }
    }
}

#[test]
fn verdicts_hold_in_the_world_that_a_script_describes() {
    let (first, count) = env::var("WORKINGS_SEEDS").map_or((0, USUAL), |seeds| {
        let parsed = seeds.split_once('+').and_then(|(first, count)| first.parse().ok().zip(count.parse().ok()));
        parsed.expect("WORKINGS_SEEDS is written FIRST+COUNT")
    });
    let mut tally = Tally::default();
    for seeds in Vec::from_iter(first..first + count).chunks(BATCH) {
        let scripts = Vec::from_iter(seeds.iter().map(|seed| author::write(*seed)));
        for ((seed, script), remarks) in seeds.iter().zip(&scripts).zip(run(&scripts)) {
            let oracle = Oracle::new(script, &remarks);
            tally.count(script, &oracle);
            for remark in &remarks {
                *tally.outcomes.entry(remark.verdict.as_ref().unwrap_or(&remark.code).clone()).or_default() += 1;
            }
            if count == 1 {
                println!("{}", listing(script));
            }
            oracle.faults().into_iter().for_each(|fault| tally.report(*seed, script, fault));
        }
    }

    println!("{count} scripts: {:?}\n{:28}{:>10}{:>20}", tally.outcomes, "", "ran", "proved claims on it");
    tally.kinds.iter().for_each(|(kind, [ran, proved])| println!("{kind:28}{ran:10}{proved:20}"));
    for ((fault, moves), seeds) in &tally.faults {
        println!("{} of {fault:?} from {moves:?}, as with seeds {:?}", seeds.len(), &seeds[..seeds.len().min(5)]);
    }
    assert!(tally.faults.is_empty(), "some verdicts are wrong: their scripts are printed above");
    for (kind, ran, proved) in FLOORS.into_iter().filter(|_| count >= USUAL) {
        let found = tally.kinds.get(kind).copied().unwrap_or_default().map(|found| found * 1000 / count);
        assert!(found[0] >= ran && found[1] >= proved, "`{kind}` is tested too little: {found:?} in 1,000 scripts");
    }
}
