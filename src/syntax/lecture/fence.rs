//! `derive` blocks. Every line that looks like the start of one is read as such, shown on purpose inside another
//! fence, or reported: none goes unchecked in silence.

use std::ops::Range;

use super::outline::{Outline, Part};
use super::{lines, without_containers};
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
        let marks = &rest[..rest.len() - tag.len()];
        let at = start + line.len() - rest.len();
        let is_fence = marks.chars().count() >= 2 && !tag.contains(['`', '\'', '’']) && !tag.contains("~~");
        is_fence.then(|| Fence { span: Span::new(at, at + rest.trim_end().len()), marks, tag: tag.trim() })
    }

    /// Whether its tag is `derive`, or a slip for that.
    fn means_derive(&self) -> bool {
        let word = self.tag.split(|next: char| !next.is_alphabetic()).find(|word| !word.is_empty()).unwrap_or("");
        let word = word.to_lowercase();
        word.starts_with("deriv") || word == "workings" || within_edits(&word, "derive", 1)
    }

    fn closes(&self, opening: &Fence) -> bool {
        self.marks.starts_with(opening.marks)
    }
}

pub fn has_derive_fence(text: &str) -> bool {
    lines(text, 0).any(|(start, line)| Fence::on(start, line).is_some_and(|fence| fence.means_derive()))
}

pub fn read(text: &str, outline: &Outline, document: &mut Document) {
    for (range, part) in &outline.parts {
        if let Part::Fenced(inside) = part {
            fenced(text, range, inside, document);
        }
    }
    for (start, line) in lines(text, outline.start) {
        let at_start = Fence::on(start, line);
        let follows_text = at_start.is_none();
        let at_end = || line.rfind("```derive").and_then(|at| Fence::on(start + at, &line[at..]));
        let Some(fence) = at_start.or_else(at_end).filter(Fence::means_derive) else { continue };
        let unchecked = |why: &str| Diagnostic::new(fence.span, format!("this block is not checked: {why}"));
        match outline.part_at(fence.span.start) {
            Some((_, Part::Fenced(_))) => {}
            _ if follows_text && !matches!(fence.tag, "derive" | "derive hide") => {}
            _ if follows_text => document.errors.push(unchecked("a fence must start its line")),
            Some((range, Part::Html)) if text[range.clone()].trim_start().starts_with("<!--") => {
                document.warnings.push(unchecked("it is inside a comment"));
            }
            Some((_, Part::Html)) => {
                document.errors.push(unchecked("it is part of the HTML above it").hint("put a blank line before it"));
            }
            _ if fence.marks.starts_with("```") || fence.marks.starts_with("~~~") => document.errors.push(
                unchecked("it is indented too far for Markdown to see a fence")
                    .hint("line it up with the text above; to show it as an example, put a longer fence around it"),
            ),
            _ => {
                document.errors.push(unchecked("a fence is three or more backticks or tildes").hint("write ```derive"))
            }
        }
    }
}

fn fenced(text: &str, range: &Range<usize>, inside: &[Range<usize>], document: &mut Document) {
    let first_line = text[range.clone()].split('\n').next().unwrap_or("");
    let rest = first_line.trim_start();
    let tag = rest.trim_start_matches(if rest.starts_with('`') { '`' } else { '~' });
    let (start, marks) = (range.start + first_line.len() - rest.len(), &rest[..rest.len() - tag.len()]);
    let opening = Fence { span: Span::new(start, start + rest.trim_end().len()), marks, tag: tag.trim() };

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
    let swallowed = inner.find(|fence| fence.means_derive() && (is_block || !closed || fence.closes(&opening)));

    let unclosed = swallowed.is_some() || is_block && !closed;
    if unclosed {
        let error = Diagnostic::new(opening.span, "this fence is never closed");
        let error = error.hint(format!("end the block with {} on a line of its own", excerpt(marks)));
        document.errors.push(match swallowed {
            Some(fence) => error.label(fence.span, "so this block is inside it"),
            None => error,
        });
    }
    if opening.tag.is_empty() && script.trim_start().lines().next().is_some_and(|line| line.trim() == "derive") {
        let error = Diagnostic::new(opening.span, "this block is not checked: its tag is on the next line");
        document.errors.push(error.hint(format!("write {}derive", excerpt(marks))));
    }
    if !is_block {
        return;
    }

    // A block with a faulty tag is read all the same, so that the names it declares raise no further errors.
    let words: Vec<&str> = opening.tag.split_whitespace().collect();
    document.errors.extend(match words[..] {
        ["derive"] | ["derive", "hide"] => None,
        ["derive", ..] => Some(
            Diagnostic::new(opening.span, format!("unknown option in `{}`", excerpt(opening.tag)))
                .hint("the only word that may follow `derive` is `hide`"),
        ),
        _ => Some(
            Diagnostic::new(opening.span, format!("`{}` is not the tag of a checked block", excerpt(opening.tag)))
                .hint("did you mean `derive`, or `derive hide`?"),
        ),
    });
    let mut statements = read_script(&script, script_start);
    // What follows a missing fence is prose, and its faults as a script say nothing new.
    statements.retain(|statement| statement.is_ok() || !unclosed);
    let span = Span::new(start, start + text[start..range.end].trim_end().len());
    document.items.push(Item { span, kind: ItemKind::Block { hidden: words.contains(&"hide"), statements } });
}
