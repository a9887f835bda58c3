//! From LaTeX text to rows of atoms.

use std::iter::{Filter, Peekable};

use pest::Parser;
use pest::iterators::{Pair, Pairs};
use unicode_normalization::UnicodeNormalization;

use super::atom::{AtomRow, Gap, MathAtom, Nucleus, has_relation, is_sum, span_of};
use super::{LatexError, token};
use crate::base::{Diagnostic, Limit, Span, excerpt};
use crate::syntax::{Parsed, fail, fail_if, failure, relation, span_at, within_limit};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/latex.pest"]
struct LatexGrammar;

/// What is left of a row, without the items that print nothing.
type Items<'a> = Peekable<Filter<Pairs<'a, Rule>, fn(&Pair<Rule>) -> bool>>;

/// The bytes counted as one term when a formula's length is compared with `Limit::Terms`.
pub const BYTES_PER_TERM: usize = 16;

/// `text` starts at byte `start` of the file.
pub fn atoms(text: &str, start: usize) -> Parsed<AtomRow> {
    check_braces(text, start)?;
    within_limit(Limit::Terms, text.len() / BYTES_PER_TERM, Span::new(start, start))?;
    let invalid = |at| Diagnostic::new(Span::new(start + at, start + at), LatexError::Invalid);
    let items = LatexGrammar::parse(Rule::formula, text).map_err(|error| invalid(failure(error).0))?;
    Lowering { start }.row(items)
}

fn check_braces(text: &str, start: usize) -> Parsed<()> {
    let (mut open, mut bytes) = (Vec::new(), text.bytes().enumerate());
    while let Some((index, byte)) = bytes.next() {
        let span = Span::new(start + index, start + index + 1);
        match byte {
            b'\\' => drop(bytes.next()),
            b'{' => open.push(span),
            b'}' if open.pop().is_none() => return fail(span, LatexError::UnopenedBrace),
            _ => {}
        }
        within_limit(Limit::Nesting, open.len(), span)?;
    }
    open.pop().map_or(Ok(()), |span| fail(span, LatexError::UnclosedBrace))
}

#[derive(Clone, Copy)]
struct Lowering {
    start: usize,
}

impl Lowering {
    fn span(self, pair: &Pair<Rule>) -> Span {
        let start = span_at(self.start, pair).start;
        Span::new(start, start + pair.as_str().trim_end().len())
    }

    fn row(self, items: Pairs<Rule>) -> Parsed<AtomRow> {
        let is_printed: fn(&Pair<Rule>) -> bool = |item| !matches!(item.as_rule(), Rule::EOI | Rule::ignored);
        let mut items: Items = items.filter(is_printed).peekable();
        let (mut row, mut gap, mut last_end, mut upright) = (AtomRow::new(), Gap::None, None, None);
        while let Some(item) = items.peek().cloned() {
            let span = self.span(&item);
            gap = gap.max(if last_end.is_some_and(|end| end < span.start) { Gap::Blank } else { Gap::None });
            last_end = Some(span.end);
            let mut piece = AtomRow::new();
            if !is_script(&item) {
                items.next();
                match (item.as_rule(), item.as_str()) {
                    (Rule::space, text) if text == "\\!" || text.starts_with("\\neg") => {}
                    (Rule::space, _) => gap = gap.max(Gap::Thin),
                    (Rule::wide_space, _) => gap = Gap::Wide,
                    (_, "\\rm") => upright = Some(span.start),
                    (_, "\\it" | "\\bf" | "\\sf" | "\\cal") => upright = None,
                    _ => piece = self.piece(item.clone())?,
                }
            }
            let raised = items.clone().take_while(is_script).any(|script| script.as_rule() == Rule::superscript);
            if item.as_rule() == Rule::group && braces_matter(&piece, row.last(), raised) {
                piece = vec![MathAtom::new(Nucleus::Group(piece), span)];
            }
            if let Some(first) = piece.first_mut() {
                first.gap = first.gap.max(std::mem::replace(&mut gap, Gap::None));
            }
            piece.iter_mut().for_each(|atom| atom.upright = atom.upright.or(upright));
            let from = row.len();
            row.append(&mut piece);
            if let Some(end) = self.scripts(&mut items, &mut row, from, item.as_str())? {
                (last_end, gap) = (Some(end), Gap::None);
            }
        }
        let Some(bar) = row.iter().position(|atom| atom.command() == Some("over")) else { return Ok(row) };
        let (span, below) = (span_of(&row), row.split_off(bar + 1));
        row.pop();
        fail_if!(row.is_empty() || below.is_empty(), span, LatexError::EmptyOver);
        Ok(vec![MathAtom::new(Nucleus::Fraction(row, below), span)])
    }

    /// Attaches the scripts that come next to the last atom, and says where they end. `row[from..]` was written as
    /// `base`, just before them.
    fn scripts(self, items: &mut Items, row: &mut AtomRow, from: usize, base: &str) -> Parsed<Option<usize>> {
        let (mut scripts, mut degree, mut low_end) = (None::<MathAtom>, None, None);
        while let Some(script) = items.next_if(is_script) {
            let (span, rule, text) = (self.span(&script), script.as_rule(), script.as_str());
            let all = scripts.get_or_insert_with(|| MathAtom::new(Nucleus::Nothing, span));
            all.end = span.end;
            let mut content = match script.into_inner().next() {
                Some(argument) => self.piece(argument)?,
                None if rule == Rule::prime => vec![MathAtom::new(Nucleus::Mark('′'), span); text.nfkc().count()],
                None if text.starts_with(['_', '^']) => return fail(span, missing_argument(&text[..1])),
                None => text.nfkc().map(|one| MathAtom::new(plain(one), span)).collect(),
            };
            let is_low = matches!(rule, Rule::subscript | Rule::lowered);
            if !is_low {
                all.primes += content.drain(..content.iter().take_while(|atom| atom.is("′")).count()).count();
            }
            match (&content[..], if is_low { &mut all.sub } else { &mut all.sup }) {
                ([], _) => {}
                // `^\circ` becomes an atom of its own, as `°` is.
                ([ring], _) if !is_low && ring.is("°") => degree = Some(MathAtom::new(Nucleus::Mark('°'), span)),
                (_, place) if place.is_empty() => *place = content,
                _ => return fail(span, LatexError::DoubleScript),
            }
            if all.sup.is_empty() && degree.is_none() {
                low_end = Some(span.end);
            }
        }
        let Some(mut scripts) = scripts else { return Ok(None) };
        let end = scripts.end;
        // In `\underbrace{a}_{note}` the script is a remark, and is dropped.
        if base.starts_with("\\underbrace") {
            scripts.sub.clear();
        } else if base.starts_with("\\overbrace") {
            scripts.sup.clear();
        }
        let has_both = |a: &AtomRow, b: &AtomRow| !a.is_empty() && !b.is_empty();
        let clashes = |last: &MathAtom| has_both(&last.sub, &scripts.sub) || has_both(&last.sup, &scripts.sup);
        if !scripts.is_bare() {
            if row.len() > from && row.last().is_some_and(clashes) {
                let inner = row.split_off(from);
                let (gap, span) = (inner[0].gap, span_of(&inner));
                row.push(MathAtom { gap, ..MathAtom::new(Nucleus::Group(inner), span) });
            }
            match row.last_mut().filter(|last| !clashes(last)) {
                Some(last) => {
                    last.span.end = low_end.unwrap_or(last.span.end);
                    last.end = end;
                    last.primes += scripts.primes;
                    last.sub.append(&mut scripts.sub);
                    last.sup.append(&mut scripts.sup);
                }
                None => row.push(scripts),
            }
        }
        row.extend(degree.map(|sign| MathAtom { end, ..sign }));
        Ok(Some(end))
    }

    /// The atoms of one item that is not a script.
    fn piece(self, item: Pair<Rule>) -> Parsed<AtomRow> {
        let (span, text, rule) = (self.span(&item), item.as_str(), item.as_rule());
        let mut parts = item.into_inner();
        let kind = match rule {
            Rule::group | Rule::index => return Ok(stretched(self.row(parts)?, span)),
            Rule::wrapped => return self.wrapped(parts, span),
            Rule::quantity | Rule::numeral | Rule::unit | Rule::angle => return self.siunitx(rule, parts, span),
            Rule::space | Rule::wide_space => return Ok(AtomRow::new()),
            Rule::fraction => {
                let command = parts.next().map_or("", |command| command.as_str());
                let mut argument = || self.argument(parts.next(), span, command);
                Nucleus::Fraction(argument()?, argument()?)
            }
            Rule::root => {
                let index = parts.clone().find(|part| part.as_rule() == Rule::index);
                let radicand = parts.nth(1 + usize::from(index.is_some()));
                let index = index.map(|index| self.row(index.into_inner())).transpose()?;
                Nucleus::Root(index.unwrap_or_default(), self.argument(radicand, span, "\\sqrt")?)
            }
            Rule::sized => {
                let size = parts.next().map_or("", |size| size.as_str());
                match (size, self.argument(parts.next(), span, size)?.remove(0).kind) {
                    ("\\left", Nucleus::Mark('.')) => Nucleus::Open('.'),
                    ("\\right", Nucleus::Mark('.')) => Nucleus::Close('.'),
                    ("\\left", Nucleus::Bar) => Nucleus::Open('|'),
                    ("\\right", Nucleus::Bar) => Nucleus::Close('|'),
                    (_, Nucleus::Relation(_)) => return fail(span, LatexError::AngleBrackets),
                    (_, kind) => kind,
                }
            }
            Rule::environment => {
                let Some(name) = parts.nth(1) else { return fail(span, missing_argument(text.trim_end())) };
                let name = name.as_str().trim_matches(['{', '}', '*', ' ']).to_owned();
                if text.starts_with("\\begin") { Nucleus::Begin(name) } else { Nucleus::End(name) }
            }
            Rule::letter => token::letter(text),
            Rule::digit => plain(char::from(text.as_bytes()[0])),
            Rule::relation => Nucleus::Relation(relation(text)),
            Rule::line_break => Nucleus::LineBreak,
            _ => token::sign(text),
        };
        Ok(vec![MathAtom::new(kind, span)])
    }

    /// An argument that must hold something. Its span leaves out the braces.
    fn argument(self, argument: Option<Pair<Rule>>, span: Span, command: &str) -> Parsed<AtomRow> {
        let row = match argument {
            Some(group) if group.as_rule() == Rule::group => self.row(group.into_inner())?,
            Some(single) => self.piece(single)?,
            None => AtomRow::new(),
        };
        if row.is_empty() { fail(span, missing_argument(command)) } else { Ok(row) }
    }

    fn wrapped(self, parts: Pairs<Rule>, whole: Span) -> Parsed<AtomRow> {
        let mut parts = parts.rev();
        let last = parts.next().expect("a wrapper has a command");
        let is_command = matches!(last.as_rule(), Rule::font | Rule::accent | Rule::enclosure);
        fail_if!(is_command, whole, missing_argument(last.as_str()));
        let is_padded = last.as_str().starts_with("{ ");
        let mut row = self.piece(last)?;
        for command in parts {
            let span = Span::new(self.span(&command).start, whole.end);
            match command.as_rule() {
                Rule::font => {
                    let upright = command.clone().into_inner().next().map(|_| span.start);
                    row.iter_mut().for_each(|atom| atom.upright = upright);
                    // The blank in `\text{ m}` prints, and the one in `\mathrm{ m}` does not.
                    if is_padded && !row.is_empty() && !command.as_str().contains("math") {
                        row[0].gap = row[0].gap.max(Gap::Thin);
                    }
                    row = stretched(row, span);
                }
                _ if row.is_empty() => return fail(span, missing_argument(command.as_str())),
                Rule::accent => {
                    // `\overline{h_L}` is the same name as `\bar{h}_L`.
                    let sub = row.last_mut().map(|last| std::mem::take(&mut last.sub)).unwrap_or_default();
                    let accent = Nucleus::Accent(token::accent(command.as_str()), row);
                    row = vec![MathAtom { sub, ..MathAtom::new(accent, span) }];
                }
                _ if is_chain(&row) => {}
                _ => row = vec![MathAtom::new(Nucleus::Enclosed(row), span)],
            }
        }
        Ok(row)
    }

    fn siunitx(self, rule: Rule, mut parts: Pairs<Rule>, span: Span) -> Parsed<AtomRow> {
        let command = parts.next().map_or("", |command| command.as_str());
        let mut row = AtomRow::new();
        if rule != Rule::unit {
            let number = parts.next().filter(|part| part.as_rule() == Rule::verbatim);
            let Some(number) = number else { return fail(span, missing_argument(command)) };
            let text = number.as_str().trim_matches(['{', '}']).replace("\\,", "").replace(' ', "");
            row.push(MathAtom::new(Nucleus::Numeral(text), span));
        }
        match rule {
            Rule::numeral => {}
            Rule::angle => row.push(MathAtom::new(Nucleus::Mark('°'), span)),
            _ => row.push(MathAtom::new(Nucleus::Unit(self.argument(parts.next(), span, command)?), span)),
        }
        Ok(row)
    }
}

fn is_script(item: &Pair<Rule>) -> bool {
    matches!(item.as_rule(), Rule::subscript | Rule::superscript | Rule::prime | Rule::raised | Rule::lowered)
}

fn plain(character: char) -> Nucleus {
    if character.is_ascii_digit() { Nucleus::Digit(character) } else { token::sign(&character.to_string()) }
}

fn is_chain(row: &[MathAtom]) -> bool {
    has_relation(row)
        || matches!(row.first(), Some(MathAtom { kind: Nucleus::Begin(name), .. }) if !name.ends_with("cases"))
}

/// Braces do not print, so they are dropped, except where the author may have meant them to group: `{a+b}^2`.
fn braces_matter(inside: &[MathAtom], before: Option<&MathAtom>, raised: bool) -> bool {
    let is_argument = before.is_some_and(|atom| atom.command().is_some());
    let is_number = inside.iter().all(MathAtom::is_digit);
    let is_differential = inside.first().is_some_and(|first| first.is("∂") || first.letter() == Some('d'));
    let is_compound = inside.len() > 1 && raised && !is_number && !is_differential;
    !inside.is_empty() && !is_chain(inside) && (is_argument || is_compound || is_sum(inside))
}

/// The row, with its first and last atoms reaching to the ends of `span`.
fn stretched(mut row: AtomRow, span: Span) -> AtomRow {
    if let Some(first) = row.first_mut() {
        first.span.start = span.start;
    }
    if let Some(last) = row.last_mut() {
        last.end = span.end;
        last.span.end = if last.sup.is_empty() { span.end } else { last.span.end };
    }
    row
}

fn missing_argument(command: &str) -> LatexError {
    LatexError::MissingArgument { command: excerpt(command) }
}
