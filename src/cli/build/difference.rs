//! `workings build --check`: how the output folder differs from what the build gives.

use std::path::Path;

use similar::TextDiff;

use super::folder::{Folder, State};
use crate::cli::{CallFault, Console, SiteFile, Status, format::count};

const MOST_DIFF_LINES: usize = 200;

/// In bytes, on either side of the first difference in a file with long lines.
const CONTEXT: usize = 60;

#[derive(Default)]
pub struct Differences {
    /// One for each file that differs.
    messages: Vec<String>,
    /// The HTML page of the last Markdown file that differed. It gets no diff, which would repeat that one.
    explained: Option<String>,
}

impl Differences {
    pub fn add(&mut self, folder: &mut Folder, output: &SiteFile) -> Result<(), CallFault> {
        let path = folder.place(&output.name).display().to_string();
        let old = match folder.admit(output)? {
            State::Same => return Ok(()),
            State::Differs(old) => old,
            State::Missing => {
                self.messages.push(format!("missing: {path}\n"));
                return Ok(());
            }
        };
        let detail = match (str::from_utf8(&old), str::from_utf8(&output.bytes), output.name.strip_suffix(".md")) {
            _ if self.explained.as_ref() == Some(&output.name) => String::new(),
            (Ok(old), Ok(new), _) if old.lines().eq(new.lines()) => "only its line ends differ\n".to_owned(),
            (Ok(old), Ok(new), Some(page)) => {
                self.explained = Some(format!("{page}.html"));
                unified(&path, old, new)
            }
            (Ok(old), Ok(new), None) => first_difference(old, new),
            _ => String::new(),
        };
        self.messages.push(format!("differs: {path}\n{detail}"));
        Ok(())
    }

    pub fn report(mut self, folder: &Folder, out: &Path, console: &mut Console) -> Status {
        let stale = |name: String| format!("stale: {} is not part of this build\n", folder.place(&name).display());
        self.messages.extend(folder.stale().into_iter().map(stale));
        if self.messages.is_empty() {
            console.line(&format!("{} is up to date", out.display()));
            return Status::Holds;
        }
        console.print(&self.messages.concat());
        let files = count(self.messages.len(), "file");
        console.line(&format!("{} is out of date in {files}; build without `--check` to update it", out.display()));
        Status::Fails
    }
}

fn unified(path: &str, old: &str, new: &str) -> String {
    let diff = TextDiff::from_lines(old, new).unified_diff().header(path, &format!("{path} (as built)")).to_string();
    let mut lines = diff.split_inclusive('\n');
    let shown: String = lines.by_ref().take(MOST_DIFF_LINES).collect();
    match lines.count() {
        0 => shown,
        more => format!("{shown}… and {}\n", count(more, "more line")),
    }
}

/// A line of typeset HTML is too long to print whole.
fn first_difference(old: &str, new: &str) -> String {
    let at = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count());
    let line_start = old[..at].rfind('\n').map_or(0, |end| end + 1);
    let start = old.floor_char_boundary(at.saturating_sub(CONTEXT)).max(line_start);
    let around =
        |text: &str| text[start..text.ceil_char_boundary(at + CONTEXT)].lines().next().unwrap_or("").to_owned();
    format!("@@ first at line {} @@\n-{}\n+{}\n", old[..at].matches('\n').count() + 1, around(old), around(new))
}
