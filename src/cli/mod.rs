//! The command line: arguments in, text and an exit status out.

mod build;
mod check;
mod console;
pub mod format;
mod init;
mod mdbook;
mod serve;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::project::threads::{contained, on_large_stack};
use console::Console;

const EXIT_STATUS: &str = "Exit status: 0 if all holds, 1 if a claim does not, 2 for an error in a script or the call.";

/// Checks engineering derivations exactly, units included, and writes them up as lecture notes
#[derive(Parser)]
#[command(name = "workings", version, after_help = EXIT_STATUS)]
enum Command {
    /// Prove or refute every claim
    Check(check::Arguments),
    /// Check, and then write the notes as Markdown and HTML
    Build(build::Arguments),
    /// Preview the notes in a browser, rebuilding them on every save
    Serve(serve::Arguments),
    /// Start a course: a small lecture and a GitHub Actions workflow
    Init(init::Arguments),
    /// Act as an mdBook preprocessor
    Mdbook(mdbook::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Holds = 0,
    Fails = 1,
    Error = 2,
}

pub fn main() -> ExitCode {
    let command = Command::parse();
    let status = contained(|| on_large_stack(|| run(command))).flatten().unwrap_or_else(|sentence| {
        console::complain(&format!("error: {sentence}"));
        Status::Error
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> Result<Status, String> {
    let mut console = Console::on(io::stdout());
    let status = match command {
        Command::Check(arguments) => Ok(check::run(&arguments, &mut console)),
        Command::Build(arguments) => build::run(&arguments, &mut console),
        Command::Serve(arguments) => serve::run(&arguments, &mut console),
        Command::Init(arguments) => init::run(&arguments, &mut console),
        Command::Mdbook(arguments) => mdbook::run(&arguments, &mut console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "workings", &mut script);
            console.print(&String::from_utf8_lossy(&script));
            Ok(Status::Holds)
        }
    };
    console.finish().and(status)
}
