//! The command line: arguments in, text and an exit status out.

mod build;
mod check;
mod console;
mod fault;
pub mod findings;
pub mod format;
mod init;
mod mdbook;
pub mod publish;
mod serve;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::base::Message;
use crate::project::{guarded, threads::on_large_stack};
use console::Console;
use fault::CallFault;

const EXIT_STATUS: &str = "Exit status: 0 if all holds, 1 if a claim does not, 2 for an error in a script or the call.";

/// Checks engineering derivations exactly, units included, and writes them up as lecture notes
#[derive(Parser)]
#[command(name = "workings", version, after_help = EXIT_STATUS)]
enum Command {
    /// Prove or refute every claim
    Check(check::Flags),
    /// Check, and then write the notes as Markdown and HTML
    Build(build::Flags),
    /// Preview the notes in a browser, rebuilding them on every save
    Serve(serve::Flags),
    /// Start a course: a small lecture and a GitHub Actions workflow
    Init(init::Flags),
    /// Act as an mdBook preprocessor
    Mdbook(mdbook::Flags),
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
    console.finish()?;
    status
}
