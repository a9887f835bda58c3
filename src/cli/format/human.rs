//! Messages in the style of rustc.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::count;
use crate::base::{Arrange, Diagnostic, Source, Span};
use crate::cli::{Findings, Severity};
use crate::render::verdict_word;
use crate::report::Verdict;

const MOST_PROBLEMS: usize = 100;

/// In bytes. A longer message is cut short, and a longer line is not quoted.
const LONGEST: usize = 2_000;

pub fn file(findings: &Findings, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let mut problems = Vec::from_iter(&findings.problems);
    let left_out = problems.len().saturating_sub(MOST_PROBLEMS);
    if left_out > 0 {
        problems.arrange_by_key(|(problem, _)| *problem == Severity::Warning);
        problems.truncate(MOST_PROBLEMS);
    }
    let render = |(severity, diagnostic): &(_, _)| renderer.render(&[group(*severity, diagnostic, &findings.source)]);
    let mut text: String = problems.into_iter().map(|problem| render(problem) + "\n\n").collect();
    if left_out > 0 {
        text += &format!("{} in {}; `--format json` lists all\n\n", count(left_out, "more problem"), findings.path);
    }
    text
}

fn group<'a>(problem: Severity, diagnostic: &'a Diagnostic, source: &'a Source) -> Group<'a> {
    let level = match problem {
        Severity::Warning => Level::WARNING,
        Severity::Error => Level::ERROR,
        Severity::Claim(Verdict::Proved) => Level::ERROR.with_name("not refuted"),
        Severity::Claim(verdict) => Level::ERROR.with_name(verdict_word(verdict)),
    };
    let title = Group::with_title(level.primary_title(clipped(&diagnostic.message)).id(diagnostic.code));
    let path = source.path.to_string_lossy();
    let placed = match excerpt(diagnostic, source) {
        Some(snippet) => title.element(snippet.path(path)),
        None if source.text.is_empty() => title.element(Origin::path(path)),
        None => {
            let (line, column) = source.position(bytes(diagnostic.span, &source.text).start);
            title.element(Origin::path(path).line(line).char_column(column))
        }
    };
    placed.elements(diagnostic.hints.iter().map(|hint| Level::HELP.message(clipped(hint))))
}

/// The lines from the first mark to the last, and no more: the renderer indexes every line that it is given.
fn excerpt<'a>(diagnostic: &'a Diagnostic, source: &'a Source) -> Option<Snippet<'a, Annotation<'a>>> {
    let text = source.text.as_str();
    let main = bytes(diagnostic.span, text);
    let mut marks: Vec<_> = diagnostic.labels.iter().map(|(span, words)| (bytes(*span, text), Some(words))).collect();
    if marks.iter().all(|(range, _)| *range != main) {
        marks.push((main.clone(), None));
    }
    let lines = |range: &Range<usize>| {
        let start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
        start..text[range.end..].find('\n').map_or(text.len(), |at| range.end + at)
    };
    if text.is_empty() || marks.iter().any(|(range, _)| text[lines(range)].lines().any(|line| line.len() > LONGEST)) {
        return None;
    }
    let start = marks.iter().map(|(range, _)| lines(range).start).min()?;
    let end = marks.iter().map(|(range, _)| lines(range).end).max()?;
    let annotations = marks.into_iter().map(|(range, words)| {
        let kind = if range == main { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(range.start - start..range.end - start).label(words.map(|words| clipped(words)))
    });
    Some(Snippet::source(&text[start..end]).line_start(source.position(start).0).annotations(annotations))
}

fn bytes(span: Span, text: &str) -> Range<usize> {
    text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end.max(span.start))
}

/// Also keeps a file's control characters away from the terminal.
fn clipped(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| c.is_control() && c != '\n';
    if text.len() <= LONGEST && !text.contains(is_unsafe) {
        return text.into();
    }
    let kept = text[..text.floor_char_boundary(LONGEST)].replace(is_unsafe, " ");
    (kept + if text.len() > LONGEST { "…" } else { "" }).into()
}
