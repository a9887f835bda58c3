//! Reads a row of atoms: chains, sums, products and powers.

use super::implied::IntegralRange;
use super::quantity::over_unit;
use super::{NameMatcher, ReadError, Route, Vocabulary};
use crate::base::{Diagnostic, Limit};
use crate::expr::{Function, Symbol};
use crate::syntax::latex::Cursor;
use crate::syntax::latex::atom::{Gap, MathAtom, Nucleus, is_sum, span_of};
use crate::syntax::tree::TermKind::Builtin;
use crate::syntax::{Minuses, Parsed, Term, TermKind, Terms, Word, fail_if, within_limit};

pub struct Reader<'a> {
    pub cursor: Cursor<'a>,
    pub names: NameMatcher<'a>,
    pub level: Level,
    depth: usize,
    /// The names of the variables that the terms read so far depend on, in order and with repeats.
    pub seen: Vec<String>,
    /// The integrals read so far.
    pub ranges: Vec<IntegralRange>,
    pub route: &'a mut Route,
}

/// The factors of a product, in which `true` marks a divisor.
pub type Factors = Vec<(bool, Term)>;

/// What is under way inside the innermost bracket or argument.
#[derive(Default)]
pub struct Level {
    /// How many integrals wait for their `dx`.
    pub integrals: usize,
    /// The variable of a `dx` that stood in a numerator.
    pub differential: Option<Word>,
    /// The point of a bar in the last term, if the terms before it vary with that too.
    pub bar: Option<Vec<(Word, Term)>>,
}

/// The scripts of an atom that are not part of a name.
#[derive(Clone, Copy, Default)]
pub struct Scripts<'a> {
    pub primes: usize,
    pub sub: &'a [MathAtom],
    pub sup: &'a [MathAtom],
}

impl<'a> Scripts<'a> {
    pub fn of(atom: &'a MathAtom) -> Scripts<'a> {
        Scripts { primes: atom.primes, sub: &atom.sub, sup: &atom.sup }
    }
}

impl<'a> Reader<'a> {
    pub fn new(formula: &'a Word, names: &'a dyn Vocabulary, route: &'a mut Route) -> Reader<'a> {
        let (cursor, names) = (Cursor::new(formula, &[]), NameMatcher(names));
        Reader { cursor, names, level: Level::default(), depth: 0, seen: Vec::new(), ranges: Vec::new(), route }
    }

    /// Reads all of another row, which is not empty.
    pub fn within<T>(&mut self, row: &'a [MathAtom], read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let inner = Cursor::new(self.cursor.formula, row);
        let outer = (std::mem::replace(&mut self.cursor, inner), std::mem::take(&mut self.level));
        let value = read(self)?;
        if !self.cursor.rest.is_empty() {
            return Err(self.cursor.unexpected());
        }
        (self.cursor, self.level) = outer;
        Ok(value)
    }

    pub fn value_of(&mut self, row: &'a [MathAtom]) -> Parsed<Term> {
        self.within(row, Self::sum)
    }

    /// One item or more, with one of the `marks` between each two: `a, b, c`.
    pub fn separated<T>(&mut self, marks: &str, read: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.cursor.take_mark(marks).is_some() {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Notes that the term being read depends on this name.
    pub fn mention(&mut self, symbol: &Symbol) {
        self.seen.extend(self.names.0.variables(symbol).iter().map(|variable| variable.name.clone()));
    }

    /// Forgets a bound variable in what was read since `mark`, a length of `seen`.
    pub fn bind(&mut self, mark: usize, variable: &Word) {
        self.seen.extract_if(mark.., |name| *name == variable.text).for_each(drop);
    }

    pub fn chain(&mut self) -> Parsed<Terms> {
        let (first, mut links) = (self.sum()?, Vec::new());
        while let [atom @ MathAtom { kind: Nucleus::Relation(relation), .. }, ..] = self.cursor.rest
            && atom.is_bare()
        {
            self.cursor.take(1);
            links.push((*relation, self.sum()?));
        }
        Ok(Terms { first, links })
    }

    pub fn sum(&mut self) -> Parsed<Term> {
        let (start, mut terms, mut subtracted) = (self.seen.len(), Vec::<(bool, Term)>::new(), false);
        let mut open_limit: Option<Word> = None;
        loop {
            let (mark, is_limit) = (self.seen.len(), self.cursor.at_limit());
            let term = self.product(start)?;
            if let Some(variable) = open_limit.as_ref().filter(|variable| self.seen[mark..].contains(&variable.text)) {
                let error = self.cursor.ambiguous(terms[0].1.span.to(term.span), "`\\lim (a + b)`", "`(\\lim a) + b`");
                return error.map_err(|error| error.label(variable.span, "this variable also stands in a later term"));
            }
            if let (true, TermKind::Limit { variable, .. }) = (is_limit, &*term.kind) {
                open_limit = Some(variable.clone());
            }
            terms.push((subtracted, term));
            if let Some(point) = self.level.bar.take() {
                terms = self.reach_of_bar(terms, point);
            }
            // A `dx` in a numerator ends the integrand: `\int_0^1 \frac{dx}{x} + a`.
            let sign = if self.level.differential.is_none() { self.cursor.take_mark("+-") } else { None };
            let Some(sign) = sign else { break };
            subtracted = sign.is("-");
        }
        Ok(Term::joined(terms, TermKind::Sum))
    }

    /// The minus signs that come next.
    pub fn signs(&mut self) -> Parsed<Minuses> {
        let mut spans = Vec::new();
        while let Some(sign) = self.cursor.take_mark("+-") {
            if sign.is("-") {
                spans.push(sign.span);
            }
            within_limit(Limit::Nesting, self.depth + spans.len(), sign.span)?;
        }
        Ok(Minuses { spans, before_bracket: self.cursor.at_bracket() })
    }

    /// `sum_mark` is the length that `seen` had before the earlier terms of the same sum.
    pub fn product(&mut self, sum_mark: usize) -> Parsed<Term> {
        let (signs, term_mark) = (self.signs()?, self.seen.len());
        let mut factors = vec![(false, self.factor()?)];
        // The first factor that an evaluation bar would reach, and the marks before it and before the last factor.
        let (mut reach, mut reach_mark, mut last_mark) = (0, term_mark, term_mark);
        loop {
            if self.cursor.at_evaluation_bar() {
                let earlier = [sum_mark..term_mark, reach_mark..last_mark];
                let evaluated = self.evaluation_bar(factors.split_off(reach), earlier)?;
                factors.extend(evaluated);
                (reach, reach_mark) = (factors.len(), self.seen.len());
            }
            last_mark = self.seen.len();
            if self.depth == 0 && self.skip_equation_number() || !self.next_factor(&mut factors)? {
                break;
            }
            reach = reach.min(factors.len() - 1);
        }
        Ok(signs.before(factors))
    }

    /// Adds the next factor of a product, and says whether there was one.
    pub fn next_factor(&mut self, factors: &mut Factors) -> Parsed<bool> {
        match self.cursor.take_mark("·×*/") {
            Some(operator) => self.operand(operator, factors)?,
            None if self.at_factor() => factors.push((false, self.factor_beside(factors)?)),
            None => return Ok(false),
        }
        Ok(true)
    }

    /// Adds what follows `\cdot` or `/` to the factors, unless it is the `dx` of an integral.
    fn operand(&mut self, operator: &MathAtom, factors: &mut Factors) -> Parsed<()> {
        let divides = operator.is("/");
        if !divides && self.at_differential() {
            return Ok(());
        }
        if divides && let Some(unit) = self.lone_unit() {
            let (was_divisor, above) = factors.pop().expect("an operator follows a factor");
            factors.extend(over_unit(above, unit).into_iter().map(|(below, term)| (below || was_divisor, term)));
            return Ok(());
        }
        let (mark, signs, first) = (self.seen.len(), self.signs()?, self.cursor.rest.first());
        let factor = signs.before(vec![(false, self.factor()?)]);
        let before = &factors[factors.len() - 1].1;
        let (above, below) = (self.cursor.quote(before.span), self.cursor.quote(factor.span));
        let binds = |over: &Word| self.seen[mark..].contains(&over.text);
        let is_captured = matches!(&*before.kind, TermKind::Integral { over, .. } if binds(over));
        if divides && is_captured && self.cursor.text(before.span).starts_with("\\int") {
            let outside = format!("`\\frac{{{above}}}{{{below}}}`");
            return self.cursor.ambiguous(before.span.to(factor.span), outside, "the division before the `d`");
        }
        if divides && first.is_some_and(MathAtom::is_digit) && self.cursor.has_power_of_ten(&factor) {
            let whole = format!("`{above}/({below})`");
            return self.cursor.ambiguous(before.span.to(factor.span), whole, "the quotient in brackets");
        }
        factors.push((divides, factor));
        Ok(())
    }

    /// A factor written straight after the others.
    fn factor_beside(&mut self, factors: &[(bool, Term)]) -> Parsed<Term> {
        let (first, (is_divisor, before)) = (&self.cursor.rest[0], &factors[factors.len() - 1]);
        let after_digit = self.cursor.last.is_some_and(|last| last.is_digit() && last.is_bare());
        fail_if!(first.gap == Gap::Wide, first.whole(), ReadError::WideSpace);
        let is_second_number = first.is_digit() && (after_digit || self.cursor.follows_digit(first));
        fail_if!(is_second_number, first.span, ReadError::SecondNumber);
        let factor = self.unit_as_factor()?.map_or_else(|| self.factor(), Ok)?;
        let (left, right) = (self.cursor.quote(before.span), self.cursor.quote(factor.span));
        if *is_divisor {
            let above = &factors[factors.len().saturating_sub(2)].1;
            let (span, above) = (above.span.to(factor.span), self.cursor.quote(above.span));
            let below = format!("`\\frac{{{above}}}{{{left} {right}}}`");
            return self.cursor.ambiguous(span, below, format!("`\\frac{{{above}}}{{{left}}} {right}`"));
        }
        let is_whole = |term: &Term| matches!(&*term.kind, TermKind::Number(number) if number.place == 0);
        let is_digits = |row: &[MathAtom]| row.iter().all(|atom| atom.is_digit() && atom.is_bare());
        let is_vulgar = matches!(&first.kind, Nucleus::Fraction(above, below) if is_digits(above) && is_digits(below));
        // `2\frac{1}{2}` may be a mixed number.
        if after_digit && is_whole(before) && first.is_bare() && is_vulgar {
            let span = before.span.to(factor.span);
            return self.cursor.ambiguous(span, format!("`{left} + {right}`"), format!("`{left} \\cdot {right}`"));
        }
        Ok(factor)
    }

    /// Whether the next atom starts another factor of the product, as the `b` in `a b` does.
    pub fn at_factor(&self) -> bool {
        self.cursor.rest.first().is_some_and(|atom| match &atom.kind {
            Nucleus::Unit(_) | Nucleus::Mark('%' | '°') => self.cursor.admits_unit(),
            Nucleus::Mark(mark) => "∂∫∞".contains(*mark),
            Nucleus::Bar => !matches!(self.cursor.opened_by, Some(Nucleus::Bar)) && atom.is_bare(),
            Nucleus::Relation(_) | Nucleus::Close(_) | Nucleus::End(_) | Nucleus::LineBreak | Nucleus::Nothing => false,
            Nucleus::Command(_) => self.next_name().is_some() || self.at_function() || self.cursor.at_limit(),
            _ => !self.at_differential(),
        })
    }

    pub fn factor(&mut self) -> Parsed<Term> {
        let Some(atom) = self.cursor.rest.first() else { return Err(self.cursor.unexpected()) };
        self.depth += 1;
        within_limit(Limit::Nesting, self.depth, atom.span)?;
        let term = self.primary(atom)?;
        self.depth -= 1;
        Ok(term)
    }

    fn primary(&mut self, atom: &'a MathAtom) -> Parsed<Term> {
        if let Some((function, length)) = self.builtin_here() {
            return self.function(function, length);
        }
        if let Some(derivative) = self.derivative_in_line()? {
            return Ok(derivative);
        }
        if let Some(name) = self.name()? {
            return self.named(name);
        }
        let kind = match &atom.kind {
            Nucleus::Digit(_) | Nucleus::Numeral(_) => return self.quantity(),
            Nucleus::Mark('.') if self.cursor.rest.get(1).is_some_and(MathAtom::is_digit) => return self.quantity(),
            Nucleus::Open(_) | Nucleus::Bar => return self.bracket(),
            Nucleus::Begin(name) => return self.cases(name),
            Nucleus::Mark('∫') => return self.integral(),
            Nucleus::Command(_) if self.cursor.at_limit() => return self.limit(),
            Nucleus::Letter('e') if self.cursor.at_euler() => return self.euler(),
            Nucleus::Letter('π') if atom.sub.is_empty() => TermKind::Pi,
            Nucleus::Letter(_) if self.cursor.at_series() => return self.series(),
            Nucleus::Letter(_) | Nucleus::Accent(..) => return Err(self.undeclared()),
            Nucleus::Mark('∞') => TermKind::Infinity,
            Nucleus::Fraction(above, below) => return self.fraction(above, below),
            Nucleus::Root(index, of) if index.is_empty() => Builtin(Function::Sqrt.name(), vec![self.value_of(of)?]),
            Nucleus::Root(index, radicand) => {
                let index @ Term { span, .. } = self.value_of(index)?;
                let exponent = TermKind::Product(vec![(false, Term::integer(span, 1)), (true, index)]);
                TermKind::Power(self.value_of(radicand)?, Term::new(span, exponent))
            }
            Nucleus::Enclosed(inside) => *self.value_of(inside)?.kind,
            Nucleus::Group(inside) => *self.group(atom, inside)?.kind,
            _ => return Err(self.cursor.unexpected()),
        };
        self.cursor.take(1);
        self.with_scripts(Term::new(atom.span, kind), Scripts::of(atom))
    }

    /// Reads `{…}`. Braces do not print, so they are refused where their grouping matters, as in `c{a+b}`.
    fn group(&mut self, atom: &MathAtom, inside: &'a [MathAtom]) -> Parsed<Term> {
        let is_edge = |neighbour: Option<&MathAtom>, marks| {
            neighbour.is_none_or(|atom| atom.is(marks) || atom.is_relation() || matches!(atom.kind, Nucleus::Mark('∫')))
        };
        let opens = self.cursor.last.is_some_and(MathAtom::is_open) || is_edge(self.cursor.last, "+,");
        let after = &self.cursor.rest[1..];
        let closes = matches!(after.first(), Some(MathAtom { kind: Nucleus::Close(_), .. }))
            || is_edge(after.first(), "+-,")
            || self.level.integrals > 0 && self.names.is_differential(after);
        let value = match atom.is_bare() {
            true if is_sum(inside) && !(opens && closes) => None,
            true => Some(self.value_of(inside)?),
            false => self.within(inside, |reader| {
                let factor = if reader.cursor.next_is("+-") { None } else { Some(reader.factor()?) };
                let is_whole = std::mem::take(&mut reader.cursor.rest).is_empty();
                Ok(if is_whole { factor } else { None })
            })?,
        };
        value.ok_or_else(|| {
            let inner = self.cursor.quote(span_of(inside));
            let inner = inner.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(&inner);
            Diagnostic::new(atom.whole(), ReadError::InvisibleGroup { inner: inner.to_owned() })
        })
    }

    fn fraction(&mut self, above: &'a [MathAtom], below: &'a [MathAtom]) -> Parsed<Term> {
        if let Some(derivative) = self.derivative_as_fraction(above, below)? {
            return Ok(derivative);
        }
        let atom = self.cursor.take(1);
        let numerator = self.numerator(atom, above)?;
        let parts = self.within(below, |reader| match reader.lone_unit() {
            Some(unit) => Ok(over_unit(numerator, unit)),
            None => Ok(vec![(false, numerator), (true, reader.sum()?)]),
        })?;
        self.with_scripts(Term { span: atom.span, ..Term::joined(parts, TermKind::Product) }, Scripts::of(atom))
    }

    /// Applies a power, or a subscript that names a point. The atom that carries them was read last.
    pub fn with_scripts(&mut self, mut term: Term, scripts: Scripts<'a>) -> Parsed<Term> {
        let span = self.cursor.since(term.span.start);
        fail_if!(scripts.primes > 0, span, ReadError::StrayPrime);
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
