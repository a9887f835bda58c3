//! Brackets, absolute values and `cases`.

use super::{ReadError, Reader, Scripts};
use crate::base::{Diagnostic, Span, excerpt};
use crate::expr::Function;
use crate::syntax::latex::atom::{MathAtom, Nucleus, PrintKey, has_binding, outermost, span_of, word};
use crate::syntax::{Parsed, Term, TermKind, Terms, fail, fail_if};

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

impl<'a> Reader<'a> {
    /// Reads a bracket and what is in it. Gives the closing atom too, whose scripts are still to be applied.
    pub fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(T, &'a MathAtom)> {
        if !self.cursor.rest[0].is_bare() {
            return Err(self.cursor.unexpected());
        }
        let open = self.cursor.take(1);
        let outer = (self.cursor.opened_by.replace(&open.kind), std::mem::take(&mut self.level));
        let inside = read(self)?;
        let text = || self.cursor.quote(open.span);
        fail_if!(self.cursor.rest.is_empty(), open.span, ReadError::UnclosedBracket { text: text() });
        let close = &self.cursor.rest[0];
        match (&open.kind, &close.kind) {
            (Nucleus::Open(left), Nucleus::Close(right)) if BRACKETS.contains(&(*left, *right)) => {}
            (Nucleus::Open('|' | '.') | Nucleus::Bar, Nucleus::Close('|') | Nucleus::Bar) => {}
            (_, Nucleus::Close(_)) => {
                let fault = ReadError::MismatchedBracket { open: text(), close: self.cursor.quote(close.span) };
                return Err(Diagnostic::new(close.span, fault).label(open.span, "opened here"));
            }
            _ => return Err(self.cursor.unexpected().label(open.span, "inside this bracket")),
        }
        (self.cursor.opened_by, self.level) = outer;
        Ok((inside, self.cursor.take(1)))
    }

    pub fn bracket(&mut self) -> Parsed<Term> {
        let (row, open, mark) = (self.cursor.rest, &self.cursor.rest[0], self.seen.len());
        let (inside, close) = self.bracketed(Self::sum)?;
        let (span, scripts) = (open.span.to(close.span), Scripts::of(close));
        let term = match open.kind {
            Nucleus::Open('.') if close.sub.is_empty() => return fail(close.whole(), ReadError::BarWithoutPoint),
            Nucleus::Open('|') | Nucleus::Bar => Term::new(span, TermKind::Builtin(Function::Abs.name(), vec![inside])),
            _ => Term { span, ..inside },
        };
        if close.is_bare() && open.opens("([") {
            return self.after_functions(term, &row[..row.len() - self.cursor.rest.len()]);
        }
        if close.sub.is_empty() || close.primes > 0 {
            return self.with_scripts(term, scripts);
        }
        let may_be_power = has_binding(&close.sub) && !close.sup.is_empty() && !has_binding(&close.sup);
        if may_be_power && matches!(open.kind, Nucleus::Open('(' | '|') | Nucleus::Bar) {
            let span = self.cursor.since(span.start);
            return self.cursor.ambiguous(span, "`[…]_{x=a}^{b}` for limits", "`((…)_{x=a})^b` for a power");
        }
        self.evaluated(term, close, mark)
    }

    pub fn cases(&mut self, name: &str) -> Parsed<Term> {
        let (row, begin) = (self.cursor.rest, &self.cursor.rest[0]);
        let end = outermost(row).nth(1).filter(|(_, end)| matches!(end.kind, Nucleus::End(_)) && end.is_bare());
        let (Some((length, end)), "cases" | "dcases", true) = (end, name, begin.is_bare()) else {
            return fail(begin.span, ReadError::UnknownEnvironment { name: excerpt(name) });
        };
        let mut branches: Vec<(Term, Option<Terms>)> = Vec::new();
        let lines = split(&row[1..length], |atom| matches!(atom.kind, Nucleus::LineBreak));
        for line in lines.filter(|line| !line.is_empty()) {
            let cells: Vec<&[MathAtom]> = split(line, |atom| atom.is("&")).map(without_punctuation).collect();
            let is_branch = matches!(cells[..], [[_, ..], [_, ..]]) && !matches!(branches.last(), Some((_, None)));
            fail_if!(!is_branch, span_of(line), ReadError::MalformedBranch);
            branches.push((self.value_of(cells[0])?, self.condition(cells[1])?));
        }
        let span = Span::new(begin.span.start, end.end);
        fail_if!(branches.is_empty(), span, ReadError::EmptyCases);
        self.cursor.take(length + 1);
        Ok(Term::new(span, TermKind::Cases(branches)))
    }

    /// A branch's condition, or `None` for `otherwise`. `0 < x \text{ and } x < 1` becomes the chain `0 < x < 1`.
    fn condition(&mut self, cell: &'a [MathAtom]) -> Parsed<Option<Terms>> {
        let is_text = |row: &[MathAtom]| row.first().is_some_and(|first| first.upright.is_some());
        let text_at = |row: &[MathAtom]| if is_text(row) { word(row) } else { Default::default() };
        let mut rest = match text_at(cell) {
            (text, length) if matches!(text.as_str(), "otherwise" | "else") && length == cell.len() => return Ok(None),
            (text, length) if matches!(text.as_str(), "if" | "for" | "when") => &cell[length..],
            _ => cell,
        };
        let (mut chain, mut last_side) = (None::<Terms>, PrintKey::default());
        loop {
            let and = (0..rest.len()).find(|&at| rest[at].letter() == Some('a') && text_at(&rest[at..]).0 == "and");
            let part = &rest[..and.unwrap_or(rest.len())];
            let sides: Vec<&[MathAtom]> = split(part, MathAtom::is_relation).collect();
            let is_joined = sides.len() >= 2 && (chain.is_none() || PrintKey::of(sides[0]) == last_side);
            fail_if!(!is_joined, span_of(cell), ReadError::MalformedCondition);
            last_side = PrintKey::of(sides[sides.len() - 1]);
            let read = self.within(part, Self::chain)?;
            match &mut chain {
                Some(chain) => chain.links.extend(read.links),
                None => chain = Some(read),
            }
            let Some(and) = and else { return Ok(chain) };
            rest = &rest[and + "and".len()..];
        }
    }
}

/// The pieces between the separators that stand outside all brackets.
fn split(row: &[MathAtom], is_separator: impl Fn(&MathAtom) -> bool) -> impl Iterator<Item = &[MathAtom]> {
    let ends = outermost(row).filter(move |(_, atom)| is_separator(atom)).map(|(index, _)| index).chain([row.len()]);
    ends.scan(0, |start, end| Some(&row[std::mem::replace(start, end + 1)..end]))
}

fn without_punctuation(cell: &[MathAtom]) -> &[MathAtom] {
    if cell.last().is_some_and(|last| last.is(",.;")) { &cell[..cell.len() - 1] } else { cell }
}
