//! The Markdown around the items of a report.
//!
//! Each item and formula is first swapped for a token, so that Markdown cannot damage it. What is left is cleaned of
//! unsafe HTML, turned into the output format, and filled in.

mod clean;
mod html;
mod tags;
#[cfg(test)]
mod tests;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::{Markup, Withheld, Writer, escape};
use crate::base::{Arrange, Span};
use crate::report::{ItemKind, Report};
use crate::syntax::prose_maths;

/// A token is a slot's index between these two private-use characters.
const OPEN: char = '\u{f8f0}';
const CLOSE: char = '\u{f8f1}';

const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS);

/// The words of the first heading, with their `$maths$`.
pub fn first_heading(markdown: &str) -> Option<String> {
    let mut events = Parser::new_ext(markdown, Options::ENABLE_MATH);
    events.find(|event| matches!(event, Event::Start(Tag::Heading { .. })))?;
    let heading = Vec::from_iter(events.take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_)))));
    let title = words(heading.iter().filter(|event| **event != Event::HardBreak));
    Some(title.trim().to_owned()).filter(|title| !title.is_empty())
}

/// The text of inline Markdown, without its markup.
fn words<'a>(events: impl IntoIterator<Item = &'a Event<'a>>) -> String {
    let words = events.into_iter().map(|event| match event {
        Event::Text(text) | Event::Code(text) => text.to_string(),
        Event::InlineMath(latex) => format!("${latex}$"),
        Event::SoftBreak | Event::HardBreak => " ".to_owned(),
        _ => String::new(),
    });
    words.collect()
}

enum Slot {
    /// The index of a block among the report's items.
    Block(usize),
    /// The index of a value or a citation.
    Inline(usize),
    /// A formula of the prose.
    Maths { latex: String, display: bool },
}

pub struct Prose {
    /// Markdown with tokens. That of a block is an HTML comment on a line of its own.
    text: String,
    slots: Vec<(Span, Slot)>,
    /// For each stretch of prose, where it starts in the text as first made, and in the source.
    origins: Vec<(usize, usize)>,
}

impl Prose {
    pub fn new(report: &Report, withheld: &Withheld) -> Prose {
        let (source, start) = (report.source.text.as_str(), report.front.body_start);
        let items = report.items.iter().enumerate().map(|(index, item)| match item.kind {
            ItemKind::Block { .. } => (item.span, Slot::Block(index)),
            _ => (item.span, Slot::Inline(index)),
        });
        let maths = prose_maths(&source[start..]).into_iter().map(|(span, display, latex)| {
            (Span::new(start + span.start, start + span.end), Slot::Maths { latex, display })
        });
        let mut slots: Vec<(Span, Slot)> = items.chain(maths).collect();
        slots.arrange_by_key(|(span, _)| span.start);
        slots.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
        slots.retain(|(span, slot)| matches!(slot, Slot::Block(_)) || !withheld.holds(span.start));

        // An answer starts and ends inside blocks, so a stretch of prose is withheld whole or not at all.
        let (mut text, mut origins, mut done) = (String::new(), Vec::new(), start);
        for (index, slot) in slots.iter().map(Some).chain([None]).enumerate() {
            let span = slot.map_or(Span::new(source.len(), source.len()), |(span, _)| *span);
            origins.push((text.len(), done));
            match source.get(done..span.start) {
                Some(prose) if !withheld.holds(done) => text += &prose.replace([OPEN, CLOSE], "\u{fffd}"),
                _ => text.push('\n'),
            }
            match slot {
                Some((_, Slot::Block(_))) => text += &format!("<!--{OPEN}{index}{CLOSE}-->"),
                Some(_) => text += &format!("{OPEN}{index}{CLOSE}"),
                None => {}
            }
            if span.start < span.end && source[..span.end].ends_with('\n') {
                text.push('\n');
            }
            done = span.end;
        }
        Prose { text, slots, origins }
    }

    /// Splits text at its tokens: each slot with the text that follows it. The first stretch has no slot.
    fn stretches<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (Option<&'a (Span, Slot)>, &'a str)> {
        text.split(OPEN).enumerate().map(|(count, stretch)| match stretch.split_once(CLOSE) {
            Some((index, after)) if count > 0 => (index.parse().ok().and_then(|at: usize| self.slots.get(at)), after),
            _ => (None, stretch),
        })
    }

    /// The HTML for a slot. `items` is what `Writer::items` gives.
    fn slot_html(writer: &mut Writer, (span, slot): &(Span, Slot), items: &[String]) -> String {
        writer.at = *span;
        match slot {
            Slot::Block(index) | Slot::Inline(index) => items[*index].clone(),
            Slot::Maths { latex, display: false } => writer.maths(latex),
            Slot::Maths { latex, display: true } => {
                let formula =
                    writer.typeset(latex, true).map_or_else(|| writer.untypeset(latex), |formula| formula.html());
                writer.part("prose_display", &[("formula", &formula)])
            }
        }
    }

    /// Fills the tokens of HTML made from this prose. Inside a tag, only bare text can stand.
    pub fn fill_html(&self, html: &str, writer: &mut Writer, items: &[String]) -> String {
        let (mut out, mut in_tag) = (String::new(), false);
        for (slot, mut after) in self.stretches(html) {
            match slot {
                Some(slot @ (_, Slot::Block(_))) if out.ends_with("<!--") && after.starts_with("-->") => {
                    out.truncate(out.len() - "<!--".len());
                    (after, in_tag) = (&after["-->".len()..], false);
                    out += &Prose::slot_html(writer, slot, items);
                }
                Some((_, Slot::Maths { latex, .. })) if in_tag => {
                    out += &writer.in_format(Markup::Bare, |writer| writer.maths(latex))
                }
                Some(slot) if in_tag => out += &tags::bare(&Prose::slot_html(writer, slot, items)),
                Some(slot) => out += &Prose::slot_html(writer, slot, items),
                None => {}
            }
            in_tag = after.rfind(['<', '>']).map_or(in_tag, |at| after[at..].starts_with('<'));
            out += after;
        }
        out
    }

    /// The Markdown with its tokens filled in the writer's format: as Markdown, or as HTML inside Markdown.
    pub fn fill_markdown(&self, writer: &mut Writer) -> String {
        let (items, mut out, is_html) = (&writer.items(), Lines(String::new()), writer.format == Markup::Html);
        for (slot, after) in self.stretches(&self.text) {
            let Some(whole @ (span, slot)) = slot else {
                out.0 += after;
                continue;
            };
            writer.at = *span;
            match slot {
                Slot::Block(index) => {
                    out.0.truncate(out.0.strip_suffix("<!--").unwrap_or(&out.0).len());
                    // A blank line would end a block of HTML.
                    let lines = items[*index].lines().filter(|line| !is_html || !line.trim().is_empty());
                    out.block(&lines.collect::<Vec<_>>().join("\n"), after.strip_prefix("-->").unwrap_or(after));
                }
                _ if is_html => out.0.extend([&Prose::slot_html(writer, whole, items).replace('\n', " "), after]),
                Slot::Inline(index) => out.inline(&items[*index], after),
                Slot::Maths { latex, display: true } if out.can_hold_block() => match writer.typeset(latex, true) {
                    Some(_) => out.block(&format!("$$\n{}\n$$", escape::portable(latex, true)), after),
                    None => out.inline(&writer.untypeset(latex), after),
                },
                Slot::Maths { latex, .. } => out.inline(&writer.maths(latex), after),
            }
        }
        format!("{}\n\n{}", out.0.trim_matches('\n'), items.last().map_or("", String::as_str)).trim_end().to_owned()
    }
}

/// Markdown that is being written, perhaps inside lists and quotes.
struct Lines(String);

impl Lines {
    /// The last line: the marks of its containers, and the rest.
    fn last_line(&self) -> (&str, &str) {
        let line = &self.0[self.0.rfind('\n').map_or(0, |at| at + 1)..];
        let mut rest = line.trim_start_matches([' ', '\t', '>']);
        loop {
            let after_number = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let marks: &[char] = if after_number.len() < rest.len() { &['.', ')'] } else { &['-', '+', '*'] };
            match after_number.strip_prefix(marks).filter(|item| item.starts_with([' ', '\t'])) {
                Some(item) => rest = item.trim_start_matches([' ', '\t', '>']),
                None => return line.split_at(line.len() - rest.len()),
            }
        }
    }

    /// Not in a heading or a table, nor on a line so long that searching it for each formula would be slow.
    fn can_hold_block(&self) -> bool {
        let is_short = self.0.bytes().rev().take_while(|byte| *byte != b'\n').nth(4000).is_none();
        is_short && !self.last_line().1.starts_with('#') && !self.last_line().1.contains('|')
    }

    /// Sets lines apart by blank ones, in the containers of the last line, and goes on with `after`.
    fn block(&mut self, block: &str, after: &str) {
        let (marks, text) = self.last_line();
        let indent = marks.replace(|mark| !matches!(mark, '>' | '\t'), " ");
        let blank = indent.trim_end();
        let is_blank = |line: &str| line.trim_matches([' ', '\t', '>']).is_empty();
        let before = &self.0[..self.0.len() - marks.len() - text.len()];
        let follows_blank = before.lines().next_back().is_none_or(is_blank);
        if !text.is_empty() {
            self.0.truncate(self.0.trim_end().len());
            self.0 += &format!("\n{blank}\n{indent}");
        } else if marks == indent && !follows_blank {
            self.0.truncate(before.len());
            self.0 += &format!("{blank}\n{indent}");
        }
        for (index, line) in block.lines().enumerate() {
            self.0.extend(if index == 0 { ["", ""] } else { ["\n", if line.is_empty() { blank } else { &indent }] });
            self.0 += line;
        }
        match after.trim_start_matches([' ', '\t']).strip_prefix('\n') {
            // A block that shows nothing leaves no gap.
            Some(next) if block.is_empty() && indent.is_empty() => self.0 += next.trim_start_matches('\n'),
            Some(next) if next.split_once('\n').is_some_and(|(line, _)| is_blank(line)) => self.0.extend(["\n", next]),
            Some(next) => self.0.extend(["\n", blank, "\n", next]),
            None => self.0.extend(["\n", blank, "\n", &indent, after.trim_start()]),
        }
    }

    /// GitHub sees a formula only where a word may start and end, or alone in an element.
    fn inline(&mut self, text: &str, after: &str) {
        let is_apart = self.0.chars().next_back().is_none_or(|last| last.is_whitespace() || "(*_|[>".contains(last));
        match text.starts_with('$') && (!is_apart || after.starts_with(char::is_alphanumeric)) {
            true => self.0.extend(["<span>", text, "</span>", after]),
            false => self.0.extend([text, after]),
        }
    }
}
