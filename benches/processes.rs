//! Times whole processes side by side: `cargo bench` for the binary that `cargo install` gives, and
//! `cargo bench --profile dist` for a distributed one. It needs a Unix; Maxima and SymPy are timed if installed.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const ROUNDS: usize = 7;

/// Medians over the rounds.
#[derive(Clone, Copy)]
struct Cost {
    wall: Duration,
    processor: Duration,
    megabytes: f64,
}

struct Job {
    name: String,
    command: Command,
    /// Nothing once a run has failed.
    costs: Option<Vec<Cost>>,
}

impl Job {
    fn new(name: &str, program: &str, arguments: &[&str], folder: &Path) -> Job {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(folder).stdin(Stdio::null()).stdout(Stdio::piped());
        Job { name: name.to_owned(), command, costs: Some(Vec::new()) }
    }

    fn cost(&self) -> Option<Cost> {
        let costs = self.costs.as_ref()?;
        Some(Cost {
            wall: median(costs.iter().map(|cost| cost.wall)),
            processor: median(costs.iter().map(|cost| cost.processor)),
            megabytes: median(costs.iter().map(|cost| cost.megabytes)),
        })
    }
}

fn median<T: PartialOrd + Copy>(values: impl Iterator<Item = T>) -> T {
    let mut values: Vec<T> = values.collect();
    values.sort_by(|a, b| a.partial_cmp(b).unwrap());
    values[values.len() / 2]
}

#[cfg(unix)]
fn run(command: &mut Command) -> Option<Cost> {
    let start = Instant::now();
    let mut child = command.spawn().ok()?;
    let process = child.id() as libc::pid_t;
    let printed = std::io::read_to_string(child.stdout.take()?).ok()?;
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and both pointers are to live locals.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(process, &mut status, 0, &mut usage), usage)
    };
    let wall = start.elapsed();
    let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let megabytes = usage.ru_maxrss as f64 * unit / 1e6;
    // Maxima's exit status is 0 even after an error, so the output has to say that the claims hold.
    let holds = ["all hold", "claim holds", "claims hold"].iter().any(|words| printed.contains(words));
    (waited == process && status == 0 && holds).then(|| Cost {
        wall,
        processor: time(usage.ru_utime) + time(usage.ru_stime),
        megabytes,
    })
}

#[cfg(not(unix))]
fn run(_: &mut Command) -> Option<Cost> {
    None
}

/// Declarations, definitions with calculus, and claims, in equal shares.
fn statements(count: usize) -> String {
    let group = |i: usize| {
        format!("symbol a_{i} [1/m] > 0\nlet f_{i} = integrate(a_{i}*x^2, x, 0, L)\ncheck f_{i} = a_{i}*L^3/3\n")
    };
    "symbol x, L [m] > 0\n".to_owned() + &(0..count / 3).map(group).collect::<String>()
}

/// Each definition uses the one before it twice, so written out the last has 2^length terms.
fn chain(length: usize) -> String {
    let links: String = (1..=length).map(|i| format!("let d_{i} = (d_{0}*x + d_{0})/(x + 1)\n", i - 1)).collect();
    format!("symbol x > 0\nlet d_0 = x^2\n{links}check d_{length} = x^2\n")
}

fn main() {
    // `cargo test --benches` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (benches, scratch) = (root.join("benches"), tempfile::tempdir().unwrap());
    let (scratch, notes) = (scratch.path(), scratch.path().join("notes"));
    let workings = env!("CARGO_BIN_EXE_workings");
    let script = |name: &str, text: String| {
        fs::write(scratch.join(format!("{name}.deriv")), text).unwrap();
        Job::new(name, workings, &["check", &format!("{name}.deriv")], scratch)
    };
    let copies = |count: usize| {
        let name = format!("{count} files");
        fs::create_dir(scratch.join(&name)).unwrap();
        for index in 0..count {
            fs::copy(benches.join("nusselt.deriv"), scratch.join(&name).join(format!("{index}.deriv"))).unwrap();
        }
        Job::new(&name, workings, &["check", &name], scratch)
    };
    let mut jobs = [
        Job::new("check nusselt.deriv", workings, &["check", "nusselt.deriv"], &benches),
        Job::new("Maxima", "maxima", &["--very-quiet", "--batch=nusselt.mac"], &benches),
        Job::new("SymPy", "python3", &["nusselt.py"], &benches),
        Job::new("build the course", workings, &["build", "derivations", "--out", notes.to_str().unwrap()], root),
        script("300 statements", statements(300)),
        script("3000 statements", statements(3000)),
        copies(100),
        copies(1000),
        script("chain of 100", chain(100)),
        script("chain of 1000", chain(1000)),
    ];

    // The jobs take turns, so that a busy moment on the machine falls on all alike.
    for _ in 0..ROUNDS {
        for job in &mut jobs {
            // Untimed, so that no job pays for the caches that the one before it emptied.
            run(&mut job.command);
            let _ = fs::remove_dir_all(&notes);
            job.costs = job.costs.take().and_then(|costs| Some([costs, vec![run(&mut job.command)?]].concat()));
        }
    }
    print(&jobs);
}

fn print(jobs: &[Job]) {
    println!("| median of {ROUNDS} runs | wall | processor | peak memory |\n| --- | --- | --- | --- |");
    for job in jobs {
        match job.cost() {
            Some(Cost { wall, processor, megabytes }) => {
                println!("| {} | {wall:.1?} | {processor:.1?} | {megabytes:.1} MB |", job.name);
            }
            None => println!("| {} | failed, or not installed | | |", job.name),
        }
    }
    println!("\n| ratio | wall | processor | peak memory | aim for time |\n| --- | --- | --- | --- | --- |");
    let cost = |name: &str| jobs.iter().find(|job| job.name == name).unwrap().cost();
    for (above, below, aim) in [
        ("Maxima", "check nusselt.deriv", "30 or more"),
        ("SymPy", "check nusselt.deriv", "150 or more"),
        ("build the course", "Maxima", "under 1"),
        ("3000 statements", "300 statements", "12 or less"),
        ("1000 files", "100 files", "12 or less"),
        ("chain of 1000", "chain of 100", "12 or less"),
    ] {
        let Some((a, b)) = cost(above).zip(cost(below)) else { continue };
        let (wall, processor) = (a.wall.div_duration_f64(b.wall), a.processor.div_duration_f64(b.processor));
        println!("| {above} ÷ {below} | {wall:.2} | {processor:.2} | {:.2} | {aim} |", a.megabytes / b.megabytes);
    }
}
