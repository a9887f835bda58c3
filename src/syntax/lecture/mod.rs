//! Lectures: finds the front matter, the `derive` blocks and the items inside prose.

mod fence;
mod front;
mod outline;
mod prose;
#[cfg(test)]
mod tests;

use super::tree::Document;
use outline::Outline;

pub use fence::has_derive_fence;
pub use prose::prose_maths;

pub fn read_lecture(text: &str) -> Document {
    let mut document = Document::default();
    front::read(text, &mut document);
    let outline = Outline::new(text, document.front.body_start);
    fence::read(text, &outline, &mut document);
    document.items.extend(prose::items(text, &outline, &mut document.errors));
    document.items.sort_by_key(|item| item.span.start);
    document.errors.sort_by_key(|error| error.span.start);
    document
}

/// The lines of `text` from byte `start` on, without their ends, and where each starts.
fn lines(text: &str, start: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
    text[start..].split('\n').scan(start, |next, line| {
        let at = *next;
        *next += line.len() + 1;
        Some((at, line))
    })
}

/// A line without its indentation and the marks of the lists and quotes that it stands in.
fn without_containers(line: &str) -> &str {
    let mut rest = line;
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
