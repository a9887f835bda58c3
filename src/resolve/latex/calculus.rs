//! What binds a variable: integrals, limits, series, and values at a point or between limits.

use std::ops::Range;

use super::implied::IntegralRange;
use super::{Factors, NameMatcher, ReadError, Reader};
use crate::base::{Limit, Relation, Span};
use crate::syntax::latex::atom::{Gap, MathAtom, Nucleus, has_binding, outermost, span_of};
use crate::syntax::{Parsed, Term, TermKind, Word, count, fail_if};

/// How far ahead a `dx` is looked for, in atoms, and how far back an integral.
pub const LOOK_AHEAD: usize = 256;

impl<'a> NameMatcher<'a> {
    /// Whether the row starts with what could be a `dx`, and is not the top of `dx/dt`.
    pub fn is_differential(&self, row: &'a [MathAtom]) -> bool {
        let is_d = row.first().is_some_and(|first| first.letter() == Some('d') && first.is_bare());
        let name = if is_d && self.starts_with_d(row) { self.name_at(&row[1..]) } else { None };
        let Some(name) = name else { return false };
        let is_derivative = matches!(&row[1 + name.length..], [slash, below @ ..]
            if slash.is("/") && self.measure_variables(below, 1).0 > 0);
        name.scripts.sup.is_empty() && !is_derivative
    }

    /// How many differentials stand in the rest of this term, written at least as closely as `gap`.
    fn differentials_in(&self, row: &'a [MathAtom], gap: Gap) -> usize {
        let ends = |atom: &MathAtom| atom.is("+-") || matches!(atom.kind, Nucleus::Relation(_) | Nucleus::Mark('∫'));
        let term = outermost(&row[..row.len().min(LOOK_AHEAD)]).take_while(|(_, atom)| !ends(atom));
        term.filter(|&(at, _)| self.is_differential(&row[at..]) && row[at + 1].gap <= gap).count()
    }
}

impl<'a> Reader<'a> {
    /// Whether an integral's `dx` comes next. If `d` is also a symbol, only the last counts: `\int_0^1 d h \, dx`.
    pub fn at_differential(&self) -> bool {
        let (row, integrals) = (self.cursor.rest, self.level.integrals);
        let is_last = || self.names.differentials_in(&row[1..], row[1].gap) < integrals;
        integrals > 0 && self.names.is_differential(row) && (!self.names.could_be_symbol(row) || is_last())
    }

    /// The top of a fraction, which may hold the `dx` of an integral around it.
    pub fn numerator(&mut self, fraction: &MathAtom, above: &'a [MathAtom]) -> Parsed<Term> {
        let awaited = self.level.integrals > 0 && self.level.differential.is_none() && fraction.is_bare();
        let holds_d = above.iter().any(|atom| atom.letter() == Some('d'));
        if !(awaited && holds_d && self.names.differentials_in(self.cursor.rest, Gap::Wide) < self.level.integrals) {
            return self.value_of(above);
        }
        let (value, differential) = self.within(above, |reader| {
            reader.level.integrals = 1;
            let value = if reader.at_differential() { Term::integer(above[0].span, 1) } else { reader.sum()? };
            let differential = reader.differential()?;
            Ok((value, differential.or(reader.level.differential.take())))
        })?;
        self.level.differential = differential;
        Ok(value)
    }

    fn differential(&mut self) -> Parsed<Option<Word>> {
        if !self.at_differential() {
            return Ok(None);
        }
        self.cursor.take(1);
        self.variable().map(Some)
    }

    pub fn integral(&mut self) -> Parsed<Term> {
        let (sign, mark) = (self.cursor.take(1), self.seen.len());
        let has_limits = !sign.sub.is_empty() && !sign.sup.is_empty() && sign.primes == 0;
        fail_if!(!has_limits, sign.whole(), ReadError::IntegralWithoutLimits);
        let outer = self.level.differential.take();
        self.level.integrals += 1;
        let (of, over) = if let Some(over) = self.differential()? {
            self.level.integrals -= 1;
            (self.after_differential(sign.span.start, Term::integer(over.span, 1))?, Some(over))
        } else {
            let of = self.sum()?;
            let over = self.level.differential.take().map_or_else(|| self.differential(), |over| Ok(Some(over)))?;
            self.level.integrals -= 1;
            (if over.is_some() { self.reach_of_integral(sign.span.start, of)? } else { of }, over)
        };
        let at_end = self.cursor.rest.first().is_none_or(MathAtom::is_relation);
        fail_if!(over.is_none() && at_end, sign.whole(), ReadError::MissingDifferential);
        let over = over.ok_or_else(|| self.cursor.unexpected())?;
        self.level.differential = outer;
        self.bind(mark, &over);
        let (_, lower) = self.within(&sign.sub, |reader| reader.bound(Some(&over)))?;
        let (_, upper) = self.within(&sign.sup, |reader| reader.bound(Some(&over)))?;
        self.ranges.push(IntegralRange::of(sign, &over));
        Ok(Term::new(self.cursor.since(sign.span.start), TermKind::Integral { of, over, lower, upper }))
    }

    /// With nothing before the `dx`, the integrand is what follows it: `\int dx/x` and `\int dx\, x`.
    fn after_differential(&mut self, start: usize, one: Term) -> Parsed<Term> {
        if self.cursor.take_mark("/").is_some() {
            let below = self.factor()?;
            if self.at_factor() {
                let span = below.span.to(self.cursor.rest[0].whole());
                return self.cursor.ambiguous(span, "`\\frac{dx}{a b}`", "`\\frac{dx}{a} b`");
            }
            return Ok(Term::joined(vec![(false, one), (true, below)], TermKind::Product));
        }
        if self.at_factor() && !self.integral_ends(start) { self.product(self.seen.len()) } else { Ok(one) }
    }

    /// A limit of a range, which may name its variable as in `y = 0`.
    fn bound(&mut self, known: Option<&Word>) -> Parsed<(Option<Word>, Term)> {
        if !has_binding(self.cursor.rest) {
            return Ok((None, self.sum()?));
        }
        let (variable, value) = self.binding()?;
        let name = known.map_or(&variable.text, |known| &known.text).clone();
        fail_if!(name != variable.text, variable.span, ReadError::WrongVariable { name });
        Ok((Some(variable), value))
    }

    fn binding(&mut self) -> Parsed<(Word, Term)> {
        let variable = self.variable()?;
        let binds = |sign: &MathAtom| matches!(sign.kind, Nucleus::Relation(Relation::Equal) | Nucleus::Mark('→'));
        let is_bound = self.cursor.rest.first().is_some_and(|sign| binds(sign) && sign.is_bare());
        fail_if!(!is_bound, variable.span, ReadError::ExpectedBinding);
        self.cursor.take(1);
        Ok((variable, self.sum()?))
    }

    /// A subscript such as `x = 0, y = L`.
    pub fn point(&mut self) -> Parsed<Vec<(Word, Term)>> {
        fail_if!(!has_binding(self.cursor.rest), span_of(self.cursor.rest), ReadError::SubscriptWithoutVariable);
        self.separated(",;", Self::binding)
    }

    pub fn limit(&mut self) -> Parsed<Term> {
        let (sign, mark) = (self.cursor.take(1), self.seen.len());
        let has_variable = sign.sub.iter().any(|atom| atom.is("→")) && sign.sup.is_empty() && sign.primes == 0;
        fail_if!(!has_variable, sign.whole(), ReadError::LimitWithoutVariable);
        let last = &sign.sub[sign.sub.len() - 1];
        let names_side = last.is_digit() && matches!(&last.sup[..], [side] if side.is("+-"));
        fail_if!(names_side, last.whole(), ReadError::OneSidedLimit);
        let of = self.product(mark)?;
        let (variable, to) = self.within(&sign.sub, |reader| {
            let variable = reader.variable()?;
            reader.bind(mark, &variable);
            reader.cursor.take_mark("→").ok_or_else(|| reader.cursor.unexpected())?;
            Ok((variable, reader.sum()?))
        })?;
        Ok(Term::new(self.cursor.since(sign.span.start), TermKind::Limit { of, variable, to }))
    }

    pub fn series(&mut self) -> Parsed<Term> {
        let start = self.cursor.rest[0].span.start;
        let head = self.cursor.take("Taylor".len());
        let degree = count(&self.value_of(&head.sub)?, "the degree of a series", 0, Limit::DerivativeOrder)?;
        let span = self.cursor.since(start);
        fail_if!(!self.cursor.at_bracket(), span, ReadError::MalformedSeries);
        let (of, close) = self.bracketed(Self::sum)?;
        fail_if!(close.sub.is_empty() || !close.sup.is_empty() || close.primes > 0, span, ReadError::MalformedSeries);
        let (variable, about) = self.within(&close.sub, Self::binding)?;
        Ok(Term::new(self.cursor.since(start), TermKind::Series { of, variable, about, degree }))
    }

    /// Applies the bar in `2 k u|_{y=0}` to the product before it, less any number in front. `y u|_{y=0}` is refused,
    /// since the bar may or may not cover the first `y`. `earlier` are the parts of `seen` for the earlier terms of the
    /// sum, and for the factors before the last.
    pub fn evaluation_bar(&mut self, mut factors: Factors, earlier: [Range<usize>; 2]) -> Parsed<Factors> {
        if factors.is_empty() {
            return Err(self.cursor.unexpected());
        }
        let bar = self.cursor.take(1);
        let is_number = |(_, factor): &&(bool, Term)| matches!(*factor.kind, TermKind::Number(_));
        let numbers = factors[..factors.len() - 1].iter().take_while(is_number);
        let mut inside = factors.split_off(numbers.count());
        let divides = inside[0].0;
        inside.iter_mut().for_each(|(below, _)| *below ^= divides);
        let unclear = earlier[usize::from(bar.sup.is_empty())].clone();
        let unclear = self.seen[unclear.start..unclear.end.max(unclear.start)].to_vec();
        let summed = self.seen[earlier[0].start..earlier[0].end.max(earlier[0].start)].to_vec();
        let is_function = |term: &Term| match &*term.kind {
            TermKind::Name(name) => self.names.0.named(name).is_some_and(|own| self.names.0.variables(&own) != [own]),
            kind => matches!(kind, TermKind::Call(..) | TermKind::Derivative { .. }),
        };
        let is_on_function = inside.last().is_some_and(|(_, last)| is_function(last));
        let term = self.evaluated(Term::joined(inside, TermKind::Product), bar, earlier[1].start)?;
        let is_unclear = match &*term.kind {
            TermKind::At { point, .. } => point.iter().any(|(variable, _)| unclear.contains(&variable.text)),
            TermKind::Between { over, .. } => unclear.contains(&over.text),
            _ => false,
        };
        fail_if!(is_unclear, bar.whole(), ReadError::UnclearBar);
        if let TermKind::At { point, .. } = &*term.kind
            && !is_on_function
            && point.iter().any(|(variable, _)| summed.contains(&variable.text))
        {
            self.level.bar = Some(point.clone());
        }
        factors.push((divides, term));
        Ok(factors)
    }

    /// `of` at the point or between the limits that `close` carries. `mark` is the length of `seen` before `of`.
    pub fn evaluated(&mut self, of: Term, close: &'a MathAtom, mark: usize) -> Parsed<Term> {
        let span = Span::new(of.span.start, close.end);
        let mut inside = self.seen.split_off(mark);
        let (kind, bound): (TermKind, Vec<String>) = if close.sup.is_empty() {
            let point = self.within(&close.sub, Self::point)?;
            let bound = point.iter().map(|(variable, _)| variable.text.clone()).collect();
            (TermKind::At { of, point }, bound)
        } else {
            let (named, lower) = self.within(&close.sub, |reader| reader.bound(None))?;
            let (also_named, upper) = self.within(&close.sup, |reader| reader.bound(named.as_ref()))?;
            let over = match named.or(also_named) {
                Some(over) => over,
                None => Word { text: self.implied_variable(&inside, close, mark, span)?, span: close.whole() },
            };
            let bound = vec![over.text.clone()];
            (TermKind::Between { of, over, lower, upper }, bound)
        };
        inside.retain(|name| !bound.contains(name));
        self.seen.append(&mut inside);
        Ok(Term::new(span, kind))
    }
}
