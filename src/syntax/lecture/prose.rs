//! What stands inside prose: formulas, computed values and citations.
//!
//! Formulas are found in the raw text, so that Markdown cannot take a `_`, a `|` or a line such as `- b` in one for
//! its own.

use std::ops::Range;

use super::outline::{Outline, Region};
use super::{lines, without_containers};
use crate::base::{Diagnostic, Span, spell_out};
use crate::syntax::Word;
use crate::syntax::script::read_value;
use crate::syntax::tree::{Item, ItemKind};

/// The most bytes between the brackets of a citation.
const LONGEST_CITATION: usize = 256;

enum Inline {
    /// With the number of `$` signs on each side.
    Formula(usize),
    Code,
    Citation,
}

/// The `$…$` and `$$…$$` outside code: the span with its `$` signs, whether it is displayed, and the LaTeX without
/// the marks of the quotes that it stands in.
pub fn prose_maths(markdown: &str) -> Vec<(Span, bool, String)> {
    let formula = |(range, inline): (Range<usize>, Inline)| {
        let Inline::Formula(signs) = inline else { return None };
        let inside = unquoted(markdown, range.start + signs..range.end - signs);
        // GitHub also takes a formula as code between `$` signs.
        let latex = inside.trim_matches('`').lines().map(str::trim).collect::<Vec<_>>().join("\n");
        Some((Span::new(range.start, range.end), signs == 2, latex.trim().to_owned()))
    };
    scan(markdown, &Outline::new(markdown, 0)).into_iter().filter_map(formula).collect()
}

pub fn items(text: &str, outline: &Outline, errors: &mut Vec<Diagnostic>) -> Vec<Item> {
    let item = |(range, inline): (Range<usize>, Inline)| {
        let kind = match inline {
            Inline::Formula(_) => None,
            Inline::Citation => Some(citation(text, range.start + 2..range.end - 1)),
            Inline::Code => value(text, range.clone())?.map_err(|error| errors.push(error)).ok(),
        };
        Some(Item { span: Span::new(range.start, range.end), kind: kind? })
    };
    scan(text, outline).into_iter().filter_map(item).collect()
}

fn scan(text: &str, outline: &Outline) -> Vec<(Range<usize>, Inline)> {
    let (mut found, mut at) = (Vec::new(), outline.start);
    while let Some(skipped) = text.as_bytes().iter().skip(at).position(|byte| b"\\$[`".contains(byte)) {
        at += skipped;
        let rest = &text[at..];
        let signs = if rest.starts_with("$$") { 2 } else { 1 };
        let (end, inline) = match outline.region_at(at) {
            Some((range, Region::CodeSpan)) if range.start == at => (range.end, Some(Inline::Code)),
            Some((range, _)) => (range.end, None),
            None if rest.starts_with('\\') => (at + 2, None),
            None if rest.starts_with('$') => match formula_end(text, at, signs, outline) {
                Some(end) => (end, Some(Inline::Formula(signs))),
                None => (at + signs, None),
            },
            None => citation_length(rest).map_or((at + 1, None), |length| (at + length, Some(Inline::Citation))),
        };
        found.extend(inline.map(|inline| (at..end, inline)));
        at = end;
    }
    found
}

/// A formula ends with its paragraph at the latest. One inside a line has no blank just inside its `$` signs and no
/// digit after them, which keeps prices as text.
fn formula_end(text: &str, start: usize, signs: usize, outline: &Outline) -> Option<usize> {
    if let Some((code, Region::CodeSpan)) = outline.region_at(start + 1)
        && text[code.end..].starts_with('$')
    {
        return Some(code.end + 1);
    }
    let (bytes, inside) = (text.as_bytes(), start + signs);
    let ends_paragraph = |next_line: &str| next_line.starts_with('\n') || next_line.starts_with("~~~");
    let mut at = inside;
    loop {
        match bytes.get(at)? {
            b'\\' if bytes.get(at + 1) != Some(&b'\n') => at += 1,
            b'`' if outline.region_at(at).is_some() => return None,
            b'\n' if ends_paragraph(text[at + 1..].trim_start_matches([' ', '\t', '>'])) => return None,
            b'$' if signs == 1 || bytes.get(at + 1) == Some(&b'$') => break,
            _ => {}
        }
        at += 1;
    }
    let latex = &text[inside..at];
    let tight = latex.trim().len() == latex.len() && !bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
    let in_block = matches!(outline.region_at(at), Some((_, Region::Fenced(_))));
    (!latex.trim().is_empty() && !in_block && (signs == 2 || tight)).then_some(at + signs)
}

/// The text of a range, byte for byte, with blanks for the `>` marks that start its later lines.
fn unquoted(text: &str, range: Range<usize>) -> String {
    let piece = &text[range.clone()];
    if !piece.contains('\n') {
        return piece.to_owned();
    }
    let first_line = text[..range.start].rsplit('\n').next().unwrap_or("");
    let depth = first_line[..first_line.len() - without_containers(first_line).len()].matches('>').count();
    let blanked = lines(piece, 0).map(|(at, line)| {
        let (marks, rest) = line.split_at(line.len() - line.trim_start_matches([' ', '\t', '>']).len());
        marks.replacen('>', " ", if at == 0 { 0 } else { depth }) + rest
    });
    blanked.collect::<Vec<_>>().join("\n")
}

/// Nothing unless the code starts with `=` and a blank.
fn value(text: &str, code: Range<usize>) -> Option<Result<ItemKind, Diagnostic>> {
    let inside = text[code.clone()].trim_start_matches('`');
    let start = code.end - inside.trim_start_matches(' ').len();
    let end = code.start + text[code].trim_end_matches('`').len();
    let formula = text.get(start..end)?.strip_prefix('=')?;
    let is_value = formula.starts_with(char::is_whitespace) && !formula.trim().is_empty();
    is_value.then(|| read_value(&unquoted(text, start..end), start).map(ItemKind::Value))
}

/// `[@a](address)` is a link, and `[@a, p. 3]` or `[@a; @b]` cites a book.
fn citation_length(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("[@")?;
    let length = rest.bytes().take(LONGEST_CITATION).position(|byte| b"[]`$\n".contains(&byte))?;
    let label = rest[..length].rsplit('#').next()?;
    let is_label = !label.is_empty() && !label.contains(char::is_whitespace);
    (is_label && rest[length..].starts_with(']') && !rest[length..].starts_with("](")).then_some(length + 3)
}

fn citation(text: &str, inside: Range<usize>) -> ItemKind {
    let whole = &text[inside.clone()];
    let (file, label) = whole.rsplit_once('#').map_or((None, whole), |(file, label)| (Some(file), label));
    let label = Word { text: spell_out(label), span: Span::new(inside.end - label.len(), inside.end) };
    ItemKind::Citation { file: file.filter(|file| !file.is_empty()).map(str::to_owned), label }
}
