//! The terminal, or whatever stands in its place.

use std::env;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::CallFault;

/// A shorter run shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Console {
    out: Box<dyn Write + Send>,
    pub colour: bool,
    /// When to draw the progress line next; never, unless standard error is a terminal.
    next_progress: Option<Instant>,
    shows_progress: bool,
    fault: Option<io::Error>,
}

impl Console {
    pub fn on(out: impl Write + IsTerminal + Send + 'static) -> Console {
        let is_dumb = env::var_os("TERM").is_some_and(|term| term == "dumb");
        let wants_colour = !is_dumb && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Console {
            colour: wants_colour && out.is_terminal(),
            out: Box::new(out),
            next_progress: (!is_dumb && io::stderr().is_terminal()).then(|| Instant::now() + PATIENCE),
            shows_progress: false,
            fault: None,
        }
    }

    /// After a closed pipe the run goes on in silence, so that its exit status is still true.
    pub fn print(&mut self, text: &str) {
        if text.is_empty() || self.fault.is_some() {
            return;
        }
        self.clear_progress();
        self.fault = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush()).err();
    }

    pub fn line(&mut self, text: &str) {
        self.print(&format!("{text}\n"));
    }

    pub fn progress(&mut self, done: usize, total: usize) {
        if done < total && self.next_progress.is_some_and(|next| Instant::now() >= next) {
            let _ = write!(io::stderr(), "\rchecked {done} of {total} files");
            self.shows_progress = true;
            self.next_progress = Some(Instant::now() + PATIENCE / 5);
        }
    }

    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            let _ = write!(io::stderr(), "\r{:40}\r", "");
        }
    }

    pub fn finish(mut self) -> Result<(), CallFault> {
        self.clear_progress();
        let fault = self.fault.filter(|error| error.kind() != ErrorKind::BrokenPipe);
        fault.map_or(Ok(()), |error| Err(CallFault::ReportUnwritten { cause: error.to_string() }))
    }
}

pub fn complain(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}
