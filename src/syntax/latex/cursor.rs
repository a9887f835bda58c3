//! A position in a row of atoms, and what can be told there without knowing any name.

use super::LatexError;
use super::atom::{Gap, MathAtom, Nucleus, word};
use crate::base::{Diagnostic, Span, excerpt};
use crate::syntax::{Parsed, Term, TermKind, Word, fail};

pub struct Cursor<'a> {
    pub formula: &'a Word,
    /// What is left of the row.
    pub rest: &'a [MathAtom],
    /// The atom that was read last in the row.
    pub last: Option<&'a MathAtom>,
    /// The innermost bracket or bar that is open in the row.
    pub opened_by: Option<&'a Nucleus>,
}

impl<'a> Cursor<'a> {
    pub fn new(formula: &'a Word, row: &'a [MathAtom]) -> Cursor<'a> {
        Cursor { formula, rest: row, last: None, opened_by: None }
    }

    pub fn at_limit(&self) -> bool {
        self.rest.first().and_then(MathAtom::command) == Some("lim")
    }

    /// Moves past one or more atoms, and gives the last of them.
    pub fn take(&mut self, count: usize) -> &'a MathAtom {
        let atom = &self.rest[count - 1];
        (self.last, self.rest) = (Some(atom), &self.rest[count..]);
        atom
    }

    pub fn take_mark(&mut self, marks: &str) -> Option<&'a MathAtom> {
        self.next_is(marks).then(|| self.take(1))
    }

    pub fn next_is(&self, marks: &str) -> bool {
        self.rest.first().is_some_and(|atom| atom.is(marks))
    }

    /// From `start` to the end of what was read last.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.last.map_or(start, |last| last.end).max(start))
    }

    pub fn text(&self, span: Span) -> &'a str {
        let start = self.formula.span.start;
        self.formula.text.get(span.start - start..span.end - start).unwrap_or("")
    }

    pub fn quote(&self, span: Span) -> String {
        excerpt(self.text(span))
    }

    /// The error for text with two readings, which offers a way to write each.
    pub fn ambiguous<T>(&self, span: Span, first: impl Into<String>, second: impl Into<String>) -> Parsed<T> {
        fail(span, LatexError::Ambiguous { text: self.quote(span), first: first.into(), second: second.into() })
    }

    /// Whether a digit is typed just before the atom, as for the 3 in `x^23`.
    pub fn follows_digit(&self, atom: &MathAtom) -> bool {
        self.text(Span::new(self.formula.span.start, atom.span.start)).ends_with(|last: char| last.is_ascii_digit())
    }

    pub fn at_bracket(&self) -> bool {
        self.rest.first().is_some_and(MathAtom::is_open)
    }

    /// Whether a series comes next, as the notes print it: `\mathrm{Taylor}_n [f]_{x=a}`.
    pub fn at_series(&self) -> bool {
        let (text, length) = word(self.rest);
        text == "Taylor" && !self.rest[length - 1].sub.is_empty() && self.rest[length - 1].sup.is_empty()
    }

    /// Whether a bar with a subscript comes next, which no bracket is waiting for.
    pub fn at_evaluation_bar(&self) -> bool {
        self.rest.first().is_some_and(|bar| match (&bar.kind, self.opened_by) {
            (_, Some(Nucleus::Bar | Nucleus::Open('.'))) | (Nucleus::Close('|'), Some(Nucleus::Open('|'))) => false,
            (Nucleus::Bar | Nucleus::Close('|'), _) => !bar.sub.is_empty() && bar.primes == 0,
            _ => false,
        })
    }

    /// Whether the `e` that comes next can be Euler's number, unlike those in `e_1` and `\mathrm{Re}`.
    pub fn at_euler(&self) -> bool {
        let atom = &self.rest[0];
        let in_word = self.last.is_some_and(|last| last.upright == atom.upright && atom.gap == Gap::None);
        atom.sub.is_empty() && (atom.upright.is_none() || !in_word && word(self.rest).1 == 1)
    }

    /// Whether one upright word such as `\mathrm{Ra}` comes next. Such a word is never a product.
    pub fn at_lone_word(&self) -> bool {
        let (font, length) = (self.rest[0].upright, word(self.rest).1);
        let is_outside = |neighbour: Option<&MathAtom>| neighbour.is_none_or(|atom| atom.upright != font);
        font.is_some() && length > 1 && is_outside(self.last) && is_outside(self.rest.get(length))
    }

    /// Where the upright word that holds an atom starts, if the atom is in the middle of one.
    pub fn word_start(&self, atom: &MathAtom) -> usize {
        let after_letter = self.last.is_some_and(|last| last.letter().is_some() && last.upright == atom.upright);
        let start = atom.span.start;
        if after_letter && atom.gap == Gap::None { atom.upright.unwrap_or(start).min(start) } else { start }
    }

    pub fn after_bracket(&self) -> bool {
        matches!(self.last, Some(MathAtom { kind: Nucleus::Close(')' | ']' | '}'), .. }))
    }

    /// Whether a unit may come next: straight after a letter, upright text or a ring is more likely part of a name.
    pub fn admits_unit(&self) -> bool {
        let after_name = |last: &MathAtom| last.letter().is_some_and(|own| own != 'π');
        let is_spaced = self.rest.first().is_some_and(|next| next.gap == Gap::Thin);
        self.last.is_some_and(|last| is_spaced || !after_name(last) && !matches!(last.kind, Nucleus::Accent(..)))
    }

    /// Whether a number that was read has `\times 10^n` in it.
    pub fn has_power_of_ten(&self, term: &Term) -> bool {
        matches!(&*term.kind, TermKind::Number(number) | TermKind::Quantity(number, _) if number.power.is_some())
            && !self.text(term.span).starts_with("10^")
    }

    /// The digits and the point of a number, and its last atom. Thin spaces may group the digits in threes.
    pub fn digits(&mut self) -> (String, &'a MathAtom) {
        let row = self.rest;
        if let Nucleus::Numeral(text) = &row[0].kind {
            return (if text.starts_with(['e', 'E']) { format!("1{text}") } else { text.clone() }, self.take(1));
        }
        let is_next_digit = |next: &MathAtom| next.is_digit() && next.gap == Gap::None;
        let mut text = String::new();
        for (index, atom) in row.iter().enumerate() {
            let has_point = text.contains('.');
            let group = 1 + row[index + 1..].iter().take(3).take_while(|next| is_next_digit(next)).count();
            let is_grouped = atom.gap == Gap::Thin && (group == 3 || has_point && group < 3);
            let joins = index == 0 || row[index - 1].is_bare() && (atom.gap == Gap::None || is_grouped);
            let is_point = atom.is(".") && !has_point && row.get(index + 1).is_some_and(MathAtom::is_digit);
            match atom.kind {
                Nucleus::Digit(next) | Nucleus::Mark(next) if joins && (atom.is_digit() || is_point) => text.push(next),
                _ => break,
            }
        }
        let last = self.take(text.len().max(1));
        (text, last)
    }

    /// The error for whatever comes next, where it cannot stand.
    pub fn unexpected(&self) -> Diagnostic {
        let Some(atom) = self.rest.first() else {
            let span = self.last.map_or(self.formula.span, MathAtom::whole);
            return Diagnostic::new(span, LatexError::ExpectedValue { after: self.quote(span) });
        };
        let text = self.quote(atom.whole());
        let between_digits = self.last.is_some_and(MathAtom::is_digit)
            && self.rest.get(1).is_some_and(|next| next.is_digit() && next.gap == Gap::None);
        let after_value = self.last.is_some_and(|last| !last.is("+-·×*/"));
        let fault = match &atom.kind {
            Nucleus::Mark(',') if between_digits => LatexError::DecimalComma,
            Nucleus::Mark(',' | ';') => LatexError::Separator { text },
            Nucleus::Mark('!') => LatexError::Factorial,
            Nucleus::Mark('∂') => LatexError::StrayPartial,
            Nucleus::Mark('°' | '%') | Nucleus::Unit(_) => LatexError::UnitWithoutNumber { text },
            Nucleus::Command(name) if name == "pm" || name == "mp" => LatexError::PlusMinus { text },
            Nucleus::Command(name) => LatexError::UnknownCommand { name: excerpt(name), advice: advice(name) },
            Nucleus::Close(_) if after_value && self.opened_by.is_none() => LatexError::UnopenedBracket { text },
            _ => LatexError::Unexpected { text },
        };
        Diagnostic::new(atom.whole(), fault)
    }
}

/// What to write in place of a command that cannot be read.
fn advice(command: &str) -> &'static str {
    match command {
        "sum" | "dots" | "ldots" | "cdots" => "write out every term, or use the sum's closed form",
        "prod" => "write out every factor",
        "iint" | "iiint" | "oint" => "write one `\\int_a^b` for each variable",
        "nabla" => "write it out in partial derivatives, such as `\\frac{\\partial u}{\\partial x}`",
        _ => "if it is how a name prints, declare that name with `as $…$`",
    }
}
