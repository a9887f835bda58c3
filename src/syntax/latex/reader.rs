//! Reads a row of atoms: chains, sums, products and powers.

use std::fmt::Display;

use super::atom::{Atom, Gap, Kind, is_sum, span_of};
use super::calculus::Range;
use super::{Parsed, Vocabulary};
use crate::base::{Diagnostic, Limit, Span, excerpt};
use crate::expr::{Function, Symbol};
use crate::syntax::literal::past;
use crate::syntax::tree::{Term, TermKind, Terms, Word};

pub struct Reader<'a> {
    pub formula: &'a Word,
    pub names: &'a dyn Vocabulary,
    /// What is left of the row that is being read.
    pub rest: &'a [Atom],
    /// The atom that was read last in that row.
    pub last: Option<&'a Atom>,
    pub level: Level,
    depth: usize,
    /// The names of the variables that the terms read so far depend on, in order and with repeats.
    pub seen: Vec<String>,
    /// The integrals read so far.
    pub ranges: Vec<Range>,
}

/// What is under way inside the innermost bracket or argument.
#[derive(Default)]
pub struct Level {
    /// How many integrals wait for their `dx`.
    pub integrals: usize,
    /// The variable of a `dx` that stood in a numerator.
    pub differential: Option<Word>,
    /// The bracket that opened it, or `!` for a bar whose side is not stated.
    pub opened_by: Option<char>,
}

/// The scripts of an atom that are not part of a name.
#[derive(Clone, Copy, Default)]
pub struct Scripts<'a> {
    pub primes: usize,
    pub sub: &'a [Atom],
    pub sup: &'a [Atom],
}

impl<'a> Scripts<'a> {
    pub fn of(atom: &'a Atom) -> Scripts<'a> {
        Scripts { primes: atom.primes, sub: &atom.sub, sup: &atom.sup }
    }
}

impl<'a> Reader<'a> {
    pub fn new(formula: &'a Word, names: &'a dyn Vocabulary) -> Reader<'a> {
        let (seen, ranges) = (Vec::new(), Vec::new());
        Reader { formula, names, rest: &[], last: None, level: Level::default(), depth: 0, seen, ranges }
    }

    /// Reads all of another row, which is not empty.
    pub fn within<T>(&mut self, row: &'a [Atom], read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = (std::mem::replace(&mut self.rest, row), self.last.take(), std::mem::take(&mut self.level));
        let value = read(self)?;
        if !self.rest.is_empty() {
            return Err(self.unexpected());
        }
        (self.rest, self.last, self.level) = outer;
        Ok(value)
    }

    pub fn value_of(&mut self, row: &'a [Atom]) -> Parsed<Term> {
        self.within(row, Self::sum)
    }

    /// Moves past one or more atoms, and gives the last of them.
    pub fn take(&mut self, count: usize) -> &'a Atom {
        let atom = &self.rest[count - 1];
        (self.last, self.rest) = (Some(atom), &self.rest[count..]);
        atom
    }

    pub fn take_mark(&mut self, marks: &str) -> Option<&'a Atom> {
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

    pub fn ambiguous(&self, span: Span, first: impl Display, second: impl Display) -> Diagnostic {
        Diagnostic::new(span, format!("`{}` can be read in two ways", self.quote(span)))
            .hint(format!("write {first} or {second}"))
    }

    /// Notes that the term being read depends on this name.
    pub fn mention(&mut self, symbol: &Symbol) {
        self.seen.extend(self.names.variables(symbol).iter().map(|variable| variable.name.clone()));
    }

    /// Forgets a bound variable in what was read since `mark`, a length of `seen`.
    pub fn bind(&mut self, mark: usize, variable: &Word) {
        let kept: Vec<String> = self.seen.drain(mark..).filter(|name| *name != variable.text).collect();
        self.seen.extend(kept);
    }

    pub fn chain(&mut self) -> Parsed<Terms> {
        let (first, mut links) = (self.sum()?, Vec::new());
        while let Some(atom @ Atom { kind: Kind::Relation(relation), .. }) = self.rest.first()
            && atom.is_bare()
        {
            self.take(1);
            links.push((*relation, self.sum()?));
        }
        Ok(Terms { first, links })
    }

    pub fn sum(&mut self) -> Parsed<Term> {
        let (start, mut terms, mut subtracted) = (self.seen.len(), Vec::<(bool, Term)>::new(), false);
        let mut open_limit: Option<Word> = None;
        loop {
            let mark = self.seen.len();
            let is_limit = matches!(self.rest.first(), Some(Atom { kind: Kind::Command(name), .. }) if name == "lim");
            let term = self.product(start)?;
            if let Some(variable) = open_limit.as_ref().filter(|variable| self.seen[mark..].contains(&variable.text)) {
                let error = self.ambiguous(terms[0].1.span.to(term.span), "`\\lim (a + b)`", "`(\\lim a) + b`");
                return Err(error.label(variable.span, "this variable also stands in a later term"));
            }
            if let (true, TermKind::Limit { variable, .. }) = (is_limit, &*term.kind) {
                open_limit = Some(variable.clone());
            }
            terms.push((subtracted, term));
            if self.level.differential.is_some() {
                break;
            }
            let Some(sign) = self.take_mark("+-") else { break };
            subtracted = sign.is("-");
        }
        Ok(Term::joined(terms, TermKind::Sum))
    }

    /// The minus signs that come next.
    pub fn signs(&mut self) -> Parsed<Vec<Span>> {
        let mut signs = Vec::new();
        while let Some(sign) = self.take_mark("+-") {
            signs.extend(sign.is("-").then_some(sign.span));
            Limit::Nesting.allow(self.depth + signs.len()).map_err(|limit| past(limit, sign.span))?;
        }
        Ok(signs)
    }

    /// `sum_mark` is the length that `seen` had before the earlier terms of the same sum.
    pub fn product(&mut self, sum_mark: usize) -> Parsed<Term> {
        let signs = self.signs()?;
        let (term_mark, bracketed) = (self.seen.len(), self.at_bracket());
        let mut factors = vec![(false, self.factor()?)];
        // The first factor that an evaluation bar would reach, and the marks before it and before the last factor.
        let (mut reach, mut reach_mark, mut last_mark) = (0, term_mark, term_mark);
        loop {
            if self.at_evaluation_bar() {
                let earlier = [sum_mark..term_mark, reach_mark..last_mark];
                let evaluated = self.evaluation_bar(factors.split_off(reach), earlier)?;
                factors.extend(evaluated);
                (reach, reach_mark) = (factors.len(), self.seen.len());
            }
            last_mark = self.seen.len();
            let factor = if let Some(operator) = self.take_mark("·×*/") {
                self.operand(operator.is("/"), &mut factors)?
            } else if self.at_factor() {
                Some((false, self.factor_beside(&factors)?))
            } else {
                break;
            };
            factors.extend(factor);
            reach = reach.min(factors.len() - 1);
        }
        Ok(Term::signed(signs, factors, bracketed))
    }

    /// What follows `\cdot` or `/`. Nothing if it became part of the factor before it.
    fn operand(&mut self, divides: bool, factors: &mut Vec<(bool, Term)>) -> Parsed<Option<(bool, Term)>> {
        if !divides && self.at_differential() {
            return Ok(None);
        }
        if divides && let Some(unit) = self.lone_unit() {
            let (was_divisor, above) = factors.pop().expect("an operator follows a factor");
            factors.extend(self.over_unit(above, unit).into_iter().map(|(below, term)| (below || was_divisor, term)));
            return Ok(None);
        }
        let (mark, signs, bracketed) = (self.seen.len(), self.signs()?, self.at_bracket());
        let first = self.rest.first();
        let factor = Term::signed(signs, vec![(false, self.factor()?)], bracketed);
        let before = &factors[factors.len() - 1].1;
        let (above, below) = (self.quote(before.span), self.quote(factor.span));
        if divides
            && let TermKind::Integral { over, .. } = &*before.kind
            && self.seen[mark..].contains(&over.text)
            && self.text(before.span).starts_with("\\int")
        {
            let outside = format!("`\\frac{{{above}}}{{{below}}}`");
            return Err(self.ambiguous(before.span.to(factor.span), outside, "the division before the `d`"));
        }
        if divides && first.is_some_and(Atom::is_digit) && self.has_power_of_ten(&factor) {
            let whole = format!("`{above}/({below})`");
            return Err(self.ambiguous(before.span.to(factor.span), whole, "the quotient in brackets"));
        }
        Ok(Some((divides, factor)))
    }

    /// A factor written straight after the others.
    fn factor_beside(&mut self, factors: &[(bool, Term)]) -> Parsed<Term> {
        let (first, (is_divisor, before)) = (&self.rest[0], &factors[factors.len() - 1]);
        let after_digit = self.last.is_some_and(|last| last.is_digit() && last.is_bare());
        if first.gap == Gap::Wide {
            let error = Diagnostic::new(first.whole(), "a wide space or a new line sets this apart from the formula");
            return Err(error.hint("write `\\cdot` before it if it is a factor, or leave it out"));
        }
        if first.is_digit() && (after_digit || self.follows_digit(first)) {
            let error = Diagnostic::new(first.span, "this digit starts a second number");
            return Err(error.hint("a script or argument of several digits takes braces; a product takes `\\cdot`"));
        }
        let factor = self.unit_after_bracket()?.map_or_else(|| self.factor(), Ok)?;
        let (left, right) = (self.quote(before.span), self.quote(factor.span));
        if *is_divisor {
            let above = &factors[factors.len().saturating_sub(2)].1;
            let (span, above) = (above.span.to(factor.span), self.quote(above.span));
            let readings =
                (format!("`\\frac{{{above}}}{{{left} {right}}}`"), format!("`\\frac{{{above}}}{{{left}}} {right}`"));
            return Err(self.ambiguous(span, readings.0, readings.1));
        }
        let is_whole = |term: &Term| matches!(&*term.kind, TermKind::Number(number) if number.place == 0);
        if let Kind::Fraction(above, below) = &first.kind
            && after_digit
            && is_whole(before)
            && first.is_bare()
            && above.iter().chain(below).all(|atom| atom.is_digit() && atom.is_bare())
        {
            let span = before.span.to(factor.span);
            return Err(self.ambiguous(span, format!("`{left} + {right}`"), format!("`{left} \\cdot {right}`")));
        }
        Ok(factor)
    }

    /// As in `x^23`, where only the 2 is raised.
    fn follows_digit(&self, atom: &Atom) -> bool {
        self.text(Span::new(self.formula.span.start, atom.span.start)).ends_with(|last: char| last.is_ascii_digit())
    }

    pub fn at_bracket(&self) -> bool {
        matches!(self.rest.first(), Some(Atom { kind: Kind::Open(_), .. }))
    }

    /// Whether the next atom carries a product on.
    pub fn at_factor(&self) -> bool {
        self.rest.first().is_some_and(|atom| match &atom.kind {
            Kind::Unit(_) | Kind::Mark('%' | '°') => self.after_bracket(),
            Kind::Mark(mark) => "∂∫∞".contains(*mark),
            Kind::Bar => self.level.opened_by != Some('!') && atom.is_bare(),
            Kind::Relation(_) | Kind::Close(_) | Kind::End(_) | Kind::LineBreak | Kind::Nothing => false,
            Kind::Command(_) => self.name_at(self.rest).is_some() || self.at_function() || self.at_limit(),
            _ => !self.at_differential(),
        })
    }

    pub fn factor(&mut self) -> Parsed<Term> {
        let Some(atom) = self.rest.first() else { return Err(self.unexpected()) };
        self.depth += 1;
        Limit::Nesting.allow(self.depth).map_err(|limit| past(limit, atom.span))?;
        let term = self.primary(atom)?;
        self.depth -= 1;
        Ok(term)
    }

    fn primary(&mut self, atom: &'a Atom) -> Parsed<Term> {
        if self.at_function() {
            return self.function();
        }
        if let Some(derivative) = self.derivative_in_line()? {
            return Ok(derivative);
        }
        if let Some(name) = self.name()? {
            return self.named(name);
        }
        let kind = match &atom.kind {
            Kind::Digit(_) | Kind::Numeral(_) => return self.quantity(),
            Kind::Mark('.') if self.rest.get(1).is_some_and(Atom::is_digit) => return self.quantity(),
            Kind::Open(_) | Kind::Bar => return self.bracket(),
            Kind::Begin(_) => return self.cases(),
            Kind::Mark('∫') => return self.integral(),
            Kind::Command(_) if self.at_limit() => return self.limit(),
            Kind::Letter('e') if self.at_euler() => return self.euler(),
            Kind::Letter('π') if atom.sub.is_empty() => TermKind::Pi,
            Kind::Letter(_) if self.at_series() => return self.series(),
            Kind::Letter(_) | Kind::Accent(..) => return Err(self.undeclared()),
            Kind::Mark('∞') => TermKind::Infinity,
            Kind::Fraction(above, below) => return self.fraction(atom, above, below),
            Kind::Root(index, radicand) if index.is_empty() => {
                TermKind::Builtin(Function::Sqrt.name(), vec![self.value_of(radicand)?])
            }
            Kind::Root(index, radicand) => {
                let index = self.value_of(index)?;
                let span = index.span;
                let exponent = TermKind::Product(vec![(false, Term::integer(span, 1)), (true, index)]);
                TermKind::Power(self.value_of(radicand)?, Term::new(span, exponent))
            }
            Kind::Enclosed(inside) => *self.value_of(inside)?.kind,
            Kind::Group(inside) => *self.group(atom, inside)?.kind,
            _ => return Err(self.unexpected()),
        };
        self.take(1);
        self.with_scripts(Term::new(atom.span, kind), Scripts::of(atom))
    }

    /// Braces do not print, so they may not stand where brackets would change the value.
    fn group(&mut self, atom: &Atom, inside: &'a [Atom]) -> Parsed<Term> {
        let is_edge = |neighbour: Option<&Atom>, marks| {
            neighbour.is_none_or(|atom| atom.is(marks) || atom.is_relation() || matches!(atom.kind, Kind::Mark('∫')))
        };
        let opens = matches!(self.last, Some(Atom { kind: Kind::Open(_), .. })) || is_edge(self.last, "+,");
        let after = &self.rest[1..];
        let closes = matches!(after.first(), Some(Atom { kind: Kind::Close(_), .. }))
            || is_edge(after.first(), "+-,")
            || self.level.integrals > 0 && self.is_differential(after);
        let value = match atom.is_bare() {
            true if is_sum(inside) && !(opens && closes) => None,
            true => Some(self.value_of(inside)?),
            false => self.within(inside, |reader| {
                let factor = if reader.next_is("+-") { None } else { Some(reader.factor()?) };
                let is_whole = std::mem::take(&mut reader.rest).is_empty();
                Ok(factor.filter(|_| is_whole))
            })?,
        };
        value.ok_or_else(|| {
            let inner = self.quote(span_of(inside));
            let inner = inner.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(&inner);
            Diagnostic::new(atom.whole(), "these braces do not print, so a reader cannot see that they group")
                .hint(format!("write `({inner})`, or leave the braces out"))
        })
    }

    fn fraction(&mut self, atom: &'a Atom, above: &'a [Atom], below: &'a [Atom]) -> Parsed<Term> {
        if let Some(derivative) = self.derivative_as_fraction(atom, above, below)? {
            return Ok(derivative);
        }
        self.take(1);
        let numerator = self.numerator(above, atom.is_bare())?;
        let parts = self.within(below, |reader| match reader.lone_unit() {
            Some(unit) => Ok(reader.over_unit(numerator, unit)),
            None => Ok(vec![(false, numerator), (true, reader.sum()?)]),
        })?;
        self.with_scripts(Term { span: atom.span, ..Term::joined(parts, TermKind::Product) }, Scripts::of(atom))
    }

    /// Applies a power, or a subscript that names a point. The atom that carries them was read last.
    pub fn with_scripts(&mut self, mut term: Term, scripts: Scripts<'a>) -> Parsed<Term> {
        let span = self.since(term.span.start);
        if scripts.primes > 0 {
            return Err(Diagnostic::new(span, "a prime can follow only a function of one variable")
                .hint("write the derivative as `\\frac{d}{dx}(…)`"));
        }
        if !scripts.sub.is_empty() {
            let point = self.within(scripts.sub, Self::point)?;
            term = Term::new(span, TermKind::At { of: term, point });
        }
        if !scripts.sup.is_empty() {
            term = Term::new(span, TermKind::Power(term, self.value_of(scripts.sup)?));
        }
        Ok(term)
    }
}
