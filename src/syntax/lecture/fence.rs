//! `derive` blocks. Every line that looks like the start of one is read as such, shown on purpose inside another
//! fence, or reported: none goes unchecked in silence.

use std::ops::Range;

use super::outline::{Outline, Region};
use super::{LectureError, lines, without_containers};
use crate::base::{Diagnostic, Span, excerpt, within_edits};
use crate::syntax::script::read_script;
use crate::syntax::tree::{Document, Item, ItemKind};

/// A line that is, or is meant to be, a fence.
struct Fence<'a> {
    /// From the first mark to the end of the tag.
    span: Span,
    marks: &'a str,
    tag: &'a str,
}

impl<'a> Fence<'a> {
    fn on(start: usize, line: &'a str) -> Option<Fence<'a>> {
        let rest = without_containers(line);
        let tag = rest.trim_start_matches(['`', '~', '\'', '´', '‘', '’']);
        let fence = Fence::new(start + line.len() - rest.len(), rest, tag);
        (fence.marks.chars().count() >= 2 && !tag.contains(['`', '\'', '’']) && !tag.contains("~~")).then_some(fence)
    }

    /// `text` starts with the marks, at byte `start` of the file, and ends with `tag`.
    fn new(start: usize, text: &'a str, tag: &'a str) -> Fence<'a> {
        let span = Span::new(start, start + text.trim_end().len());
        Fence { span, marks: &text[..text.len() - tag.len()], tag: tag.trim() }
    }

    /// Whether its tag is `derive`, or a slip for that.
    fn means_derive(&self) -> bool {
        let word = self.tag.split(|next: char| !next.is_alphabetic()).find(|word| !word.is_empty()).unwrap_or("");
        let word = word.to_lowercase();
        word.starts_with("deriv") || word == "workings" || within_edits(&word, "derive", 1)
    }
}

pub fn has_derive_fence(text: &str) -> bool {
    lines(text, 0).any(|(start, line)| Fence::on(start, line).is_some_and(|fence| fence.means_derive()))
}

pub fn read(text: &str, outline: &Outline, document: &mut Document) {
    for (range, part) in &outline.regions {
        if let Region::Fenced(inside) = part {
            fenced(text, range, inside, document);
        }
    }
    for (start, line) in lines(text, outline.start) {
        let at_start = Fence::on(start, line);
        let follows_text = at_start.is_none();
        let at_end = || line.rfind("```derive").and_then(|at| Fence::on(start + at, &line[at..]));
        let Some(fence) = at_start.or_else(at_end).filter(Fence::means_derive) else { continue };
        let fault = match outline.region_at(fence.span.start) {
            Some((_, Region::Fenced(_))) => continue,
            _ if follows_text && !matches!(fence.tag, "derive" | "derive hide") => continue,
            _ if follows_text => LectureError::FenceAfterText,
            Some((range, Region::Html)) if text[range.clone()].trim_start().starts_with("<!--") => {
                document.warnings.push(Diagnostic::new(fence.span, LectureError::FenceInComment));
                continue;
            }
            Some((_, Region::Html)) => LectureError::FenceInHtml,
            _ if fence.marks.starts_with("```") || fence.marks.starts_with("~~~") => LectureError::FenceIndented,
            _ => LectureError::MalformedFence,
        };
        document.errors.push(Diagnostic::new(fence.span, fault));
    }
}

fn fenced(text: &str, range: &Range<usize>, inside: &[Range<usize>], document: &mut Document) {
    let first_line = text[range.clone()].split('\n').next().unwrap_or("");
    let rest = first_line.trim_start();
    let tag = rest.trim_start_matches(if rest.starts_with('`') { '`' } else { '~' });
    let opening = Fence::new(range.start + first_line.len() - rest.len(), rest, tag);
    let (start, marks) = (opening.span.start, opening.marks);

    // Container marks become blanks, so that every byte of the script keeps its place in the file.
    let script_start = range.start + first_line.len();
    let mut script = String::new();
    for line in inside.iter().filter(|line| line.start >= script_start) {
        let gap = text.get(script_start + script.len()..line.start).unwrap_or("");
        script.extend(gap.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        script.push_str(&text[line.clone()]);
    }
    let closed = text.get(script_start + script.len()..range.end).is_some_and(|last| last.contains(marks));
    let mut inner = lines(&script, 0).filter_map(|(at, line)| Fence::on(script_start + at, line));
    let is_block = opening.means_derive();
    let is_not_example = |fence: &Fence| is_block || !closed || fence.marks.starts_with(marks);
    let swallowed = inner.find(|fence| fence.means_derive() && is_not_example(fence));

    let unclosed = swallowed.is_some() || is_block && !closed;
    let fault = |fault| Diagnostic::new(opening.span, fault);
    if unclosed {
        let mut error = fault(LectureError::UnclosedFence { marks: excerpt(marks) });
        error.labels.extend(swallowed.map(|fence| (fence.span, "so this block is inside it".to_owned())));
        document.errors.push(error);
    }
    if opening.tag.is_empty() && script.trim_start().lines().next().is_some_and(|line| line.trim() == "derive") {
        document.errors.push(fault(LectureError::TagOnNextLine { marks: excerpt(marks) }));
    }
    if !is_block {
        return;
    }

    // A block with a faulty tag is read all the same, so that the names it declares raise no further errors.
    let words: Vec<&str> = opening.tag.split_whitespace().collect();
    match words[..] {
        ["derive"] | ["derive", "hide"] => {}
        ["derive", ..] => document.errors.push(fault(LectureError::UnknownBlockOption { tag: excerpt(opening.tag) })),
        _ => document.errors.push(fault(LectureError::UnknownBlockTag { tag: excerpt(opening.tag) })),
    }
    let mut statements = read_script(&script, script_start);
    // An unclosed block takes in the prose after it, whose errors as a script would only be noise.
    statements.retain(|statement| statement.is_ok() || !unclosed);
    let span = Span::new(start, start + text[start..range.end].trim_end().len());
    document.items.push(Item { span, kind: ItemKind::Block { hidden: words.contains(&"hide"), statements } });
}
