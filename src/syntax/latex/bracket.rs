//! Brackets, absolute values and `cases`.

use super::Parsed;
use super::atom::{Atom, Key, Kind, has_binding, outermost, span_of, word};
use super::reader::{Level, Reader, Scripts};
use crate::base::{Diagnostic, Span, excerpt};
use crate::expr::Function;
use crate::syntax::tree::{Term, TermKind, Terms};

impl<'a> Reader<'a> {
    /// Reads a bracket and what is in it. Gives the closing atom too, whose scripts are still to be applied.
    pub fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(T, &'a Atom)> {
        if !self.rest[0].is_bare() {
            return Err(self.unexpected());
        }
        let open = self.take(1);
        let opened_by = if let Kind::Open(bracket) = open.kind { bracket } else { '!' };
        let outer = std::mem::replace(&mut self.level, Level { opened_by: Some(opened_by), ..Level::default() });
        let inside = read(self)?;
        let Some(close) = self.rest.first() else {
            return Err(Diagnostic::new(open.span, format!("this `{}` is never closed", self.quote(open.span))));
        };
        match (opened_by, &close.kind) {
            ('(', Kind::Close(')')) | ('[', Kind::Close(']')) | ('{', Kind::Close('}')) => {}
            ('|' | '!' | '.', Kind::Close('|') | Kind::Bar) => {}
            (_, Kind::Close(_)) => {
                let message = format!("`{}` does not match `{}`", self.quote(close.span), self.quote(open.span));
                return Err(Diagnostic::new(close.span, message).label(open.span, "opened here"));
            }
            _ => return Err(self.unexpected().label(open.span, "inside this bracket")),
        }
        self.level = outer;
        Ok((inside, self.take(1)))
    }

    pub fn bracket(&mut self) -> Parsed<Term> {
        let (open, mark) = (&self.rest[0], self.seen.len());
        let (inside, close) = self.bracketed(Self::sum)?;
        let (span, scripts) = (open.span.to(close.span), Scripts::of(close));
        let term = match open.kind {
            Kind::Open('.') if close.sub.is_empty() => {
                return Err(Diagnostic::new(close.whole(), "this bar says nothing of where to take the value")
                    .hint("write `\\right|_{x=0}`"));
            }
            Kind::Open('|') | Kind::Bar => Term::new(span, TermKind::Builtin(Function::Abs.name(), vec![inside])),
            _ => Term { span, ..inside },
        };
        match open.kind {
            _ if close.sub.is_empty() || close.primes > 0 => self.with_scripts(term, scripts),
            Kind::Open('(' | '|') | Kind::Bar
                if has_binding(&close.sub) && !close.sup.is_empty() && !has_binding(&close.sup) =>
            {
                Err(self.ambiguous(self.since(span.start), "`[…]_{x=a}^{b}` for limits", "`((…)_{x=a})^b` for a power"))
            }
            _ => self.evaluated(term, close, mark),
        }
    }

    pub fn cases(&mut self) -> Parsed<Term> {
        let (row, begin) = (self.rest, &self.rest[0]);
        let Kind::Begin(name) = &begin.kind else { return Err(self.unexpected()) };
        let end = outermost(row).nth(1).filter(|(_, end)| matches!(end.kind, Kind::End(_)) && end.is_bare());
        let (Some((length, end)), "cases" | "dcases", true) = (end, name.as_str(), begin.is_bare()) else {
            return Err(Diagnostic::new(begin.span, format!("this `{}` environment cannot be read", excerpt(name)))
                .hint("a chain may stand in `aligned`, and branches with matching brackets in `cases`"));
        };
        let mut branches: Vec<(Term, Option<Terms>)> = Vec::new();
        for line in split(&row[1..length], |atom| matches!(atom.kind, Kind::LineBreak)) {
            let cells: Vec<&[Atom]> = split(line, |atom| atom.is("&")).map(without_punctuation).collect();
            let ([value @ [_, ..], condition @ [_, ..]], None | Some((_, Some(_)))) = (&cells[..], branches.last())
            else {
                if line.is_empty() {
                    continue;
                }
                return Err(Diagnostic::new(span_of(line), "expected a value, `&` and a condition")
                    .hint("write `a & \\text{if } x < 1`; only the last line may say `\\text{otherwise}`"));
            };
            branches.push((self.value_of(value)?, self.condition(condition)?));
        }
        let span = Span::new(begin.span.start, end.end);
        if branches.is_empty() {
            return Err(Diagnostic::new(span, "`cases` needs a branch"));
        }
        self.take(length + 1);
        Ok(Term::new(span, TermKind::Cases(branches)))
    }

    /// Nothing for `otherwise`. Parts joined by `and` must make one chain.
    fn condition(&mut self, cell: &'a [Atom]) -> Parsed<Option<Terms>> {
        let text_at = |row: &[Atom]| row.first().and_then(|first| first.upright).map(|_| word(row)).unwrap_or_default();
        let mut rest = match text_at(cell) {
            (text, length) if matches!(text.as_str(), "otherwise" | "else") && length == cell.len() => return Ok(None),
            (text, length) if matches!(text.as_str(), "if" | "for" | "when") => &cell[length..],
            _ => cell,
        };
        let (mut chain, mut last_side) = (None::<Terms>, Key::default());
        loop {
            let and = (0..rest.len()).find(|&at| rest[at].letter() == Some('a') && text_at(&rest[at..]).0 == "and");
            let part = &rest[..and.unwrap_or(rest.len())];
            let sides: Vec<&[Atom]> = split(part, Atom::is_relation).collect();
            if sides.len() < 2 || chain.is_some() && Key::of(sides[0]) != last_side {
                return Err(Diagnostic::new(span_of(cell), "expected one chain of comparisons, such as `0 < x < 1`"));
            }
            last_side = Key::of(sides[sides.len() - 1]);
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
fn split(row: &[Atom], is_separator: impl Fn(&Atom) -> bool) -> impl Iterator<Item = &[Atom]> {
    let ends = outermost(row).filter(move |(_, atom)| is_separator(atom)).map(|(index, _)| index).chain([row.len()]);
    ends.scan(0, |start, end| Some(&row[std::mem::replace(start, end + 1)..end]))
}

fn without_punctuation(cell: &[Atom]) -> &[Atom] {
    match cell {
        [most @ .., last] if last.is(",.;") => most,
        _ => cell,
    }
}
