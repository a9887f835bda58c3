//! The command line: arguments in, text and an exit status out.

mod build;
mod check;
mod console;
mod fault;
mod findings;
pub mod format;
mod init;
mod mdbook;
mod publish;
mod serve;

use std::{io, path::PathBuf, process::ExitCode};

use clap::{CommandFactory, Parser};

use crate::base::Message;
use crate::project::{Detail, Project, guarded, inputs, on_large_stack};
use build::Course;
use console::Console;
use fault::CallFault;
pub use findings::{Findings, Judged, Placed, Severity, Tally};
use format::Format;
pub use publish::{Publisher, SiteFile};

const EXIT_STATUS: &str = "Exit status: 0 if all holds, 1 if a claim does not, 2 for an error in a script or the call.";

/// Checks engineering derivations exactly, units included, and writes them up as lecture notes
#[derive(Parser)]
#[command(name = "workings", version, after_help = EXIT_STATUS)]
enum Command {
    /// Prove or refute every claim
    Check {
        /// Files or folders; `-` is standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// How to report
        #[arg(long, value_enum, default_value = "human")]
        format: Format,
    },
    /// Check, and then write the notes as Markdown and HTML
    Build {
        #[command(flatten)]
        course: Course,
        /// Where the notes go
        #[arg(long, short, value_name = "DIR")]
        out: PathBuf,
        /// Write nothing; fail with a diff if DIR is not what the build would give
        #[arg(long)]
        check: bool,
    },
    /// Preview the notes in a browser, rebuilding them on every save
    Serve {
        #[command(flatten)]
        course: Course,
        /// The port on 127.0.0.1, or 0 for any [default: 8000, or the next that is free]
        #[arg(long, short)]
        port: Option<u16>,
    },
    /// Start a course: a small lecture and a GitHub Actions workflow
    Init {
        /// The folder of the course; no file in it is overwritten
        #[arg(value_name = "DIR", default_value = ".")]
        folder: PathBuf,
    },
    /// Act as an mdBook preprocessor
    Mdbook {
        #[command(subcommand)]
        question: Option<Question>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Subcommand)]
enum Question {
    /// Answer mdBook that the renderer is supported, as all are
    Supports { renderer: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Holds = 0,
    Fails = 1,
    Error = 2,
}

pub fn main() -> ExitCode {
    let command = Command::parse();
    let outcome = guarded(|| on_large_stack(|| run(command))).map_err(Message::from);
    let status = outcome.flatten().unwrap_or_else(|fault| {
        console::complain(&format::unplaced("error", fault));
        Status::Error
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> Result<Status, Message> {
    let mut console = Console::on(io::stdout());
    let status = match command {
        Command::Check { paths, format } => {
            let project = Project::open(inputs::find(&paths, &[]), Detail::Verdicts);
            Ok(check::report(&project, format, &mut console, |_, _| (), |()| {}))
        }
        Command::Build { course, out, check } => build::run(&course, &out, check, &mut console),
        Command::Serve { course, port } => serve::run(&course, port, &mut console),
        Command::Init { folder } => init::run(&folder, &mut console),
        Command::Mdbook { question: Some(_) } => Ok(Status::Holds),
        Command::Mdbook { question: None } => mdbook::run(&mut console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "workings", &mut script);
            console.print(&String::from_utf8_lossy(&script));
            Ok(Status::Holds)
        }
    };
    console.finish()?;
    status
}
