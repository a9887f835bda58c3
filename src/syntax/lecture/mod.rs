//! Lectures: finds the front matter, the `derive` blocks and the items inside prose.

mod fence;
mod front;
mod outline;
mod prose;
#[cfg(test)]
mod tests;

use super::lines;
use super::tree::Document;
use crate::base::{Arrange, faults};
use outline::Outline;

pub use fence::has_derive_fence;
pub use prose::prose_maths;

faults! {
    /// What can be wrong with a lecture outside its statements.
    enum LectureError {
        FenceAfterText = "fence-after-text": "this block is not checked: a fence must start its line";
        FenceInComment = "fence-in-comment": "this block is not checked: it is inside a comment";
        FenceInHtml = "fence-in-html": "this block is not checked: it is part of the HTML above it"
            => "put a blank line before it";
        FenceIndented = "fence-indented":
            "this block is not checked: it is indented too far for Markdown to see a fence"
            => "line it up with the text above; to show it as an example, put a longer fence around it";
        MalformedFence = "malformed-fence": "this block is not checked: a fence is three or more backticks or tildes"
            => "write ```derive";
        UnclosedFence { marks: String } = "unclosed-fence": "this fence is never closed"
            => "end the block with {marks} on a line of its own";
        TagOnNextLine { marks: String } = "tag-on-next-line": "this block is not checked: its tag is on the next line"
            => "write {marks}derive";
        UnknownBlockOption { tag: String } = "unknown-block-option": "unknown option in `{tag}`"
            => "the only word that may follow `derive` is `hide`";
        UnknownBlockTag { tag: String } = "unknown-block-tag": "`{tag}` is not the tag of a checked block"
            => "did you mean `derive`, or `derive hide`?";
        InvalidFrontMatter = "invalid-front-matter": "the front matter is not valid YAML"
            => "give each key once, indent with spaces, and put quotes around a value that holds `: ` or `[`";
    }
}

pub fn read_lecture(text: &str) -> Document {
    let mut document = Document::default();
    front::read(text, &mut document);
    let outline = Outline::new(text, document.front.body_start);
    fence::read(text, &outline, &mut document);
    document.items.extend(prose::items(text, &outline, &mut document.errors));
    document.items.arrange_by_key(|item| item.span.start);
    document.errors.arrange_by_key(|error| error.span.start);
    document
}

/// A line without its indentation and the marks of the lists and quotes that it stands in.
fn without_containers(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start_matches(|mark: char| mark == '>' || mark.is_whitespace());
        let after_number = rest.trim_start_matches(|digit: char| digit.is_ascii_digit());
        let marks: &[char] = if after_number.len() < rest.len() { &['.', ')'] } else { &['-', '+', '*'] };
        match after_number.strip_prefix(marks).filter(|item| item.starts_with([' ', '\t'])) {
            Some(item) => rest = item,
            None => return rest,
        }
    }
}
