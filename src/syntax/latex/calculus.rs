//! What binds a variable: integrals, limits, series, and values at a point or between limits.

use std::ops;

use super::Parsed;
use super::atom::{Atom, Gap, Key, Kind, has_binding, outermost, span_of, word};
use super::reader::Reader;
use crate::base::{Diagnostic, Limit, Relation, Span, alternatives};
use crate::syntax::literal::count;
use crate::syntax::tree::{Term, TermKind, Word};

/// How far ahead a `dx` is looked for, in atoms.
const LOOK_AHEAD: usize = 256;

/// The variable and the limits of an integral.
pub struct Range {
    over: String,
    limits: [Key; 2],
}

impl<'a> Reader<'a> {
    /// Whether the row starts with what could be a `dx`, and is not the top of `dx/dt`.
    pub fn is_differential(&self, row: &'a [Atom]) -> bool {
        let is_d = row.first().is_some_and(|first| first.letter() == Some('d') && first.is_bare());
        let Some(name) = (is_d && self.starts_with_d(row)).then(|| self.name_at(&row[1..])).flatten() else {
            return false;
        };
        let is_derivative = matches!(&row[1 + name.length..], [slash, below @ ..] if slash.is("/") && self.measure_variables(below, 1).0 > 0);
        name.scripts.sup.is_empty() && !is_derivative
    }

    /// How many differentials stand in the rest of this term, written at least as closely as `gap`.
    fn differentials_in(&self, row: &'a [Atom], gap: Gap) -> usize {
        let ends = |atom: &Atom| atom.is("+-") || matches!(atom.kind, Kind::Relation(_) | Kind::Mark('∫'));
        let term = outermost(&row[..row.len().min(LOOK_AHEAD)]).take_while(|(_, atom)| !ends(atom));
        term.filter(|&(at, _)| self.is_differential(&row[at..]) && row[at + 1].gap <= gap).count()
    }

    /// Where `d` is also a symbol, the differentials are the last of the candidates.
    pub fn at_differential(&self) -> bool {
        let is_last = || self.differentials_in(&self.rest[1..], self.rest[1].gap) < self.level.integrals;
        self.level.integrals > 0 && self.is_differential(self.rest) && (!self.could_be_symbol(self.rest) || is_last())
    }

    /// The top of a fraction, which may hold the `dx` of an integral around it.
    pub fn numerator(&mut self, above: &'a [Atom], is_bare: bool) -> Parsed<Term> {
        let awaited = self.level.integrals > 0 && self.level.differential.is_none() && is_bare;
        let holds_d = above.iter().any(|atom| atom.letter() == Some('d'));
        if !(awaited && holds_d && self.differentials_in(self.rest, Gap::Wide) < self.level.integrals) {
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
        self.take(1);
        self.variable().map(Some)
    }

    pub fn integral(&mut self) -> Parsed<Term> {
        let (sign, mark) = (self.take(1), self.seen.len());
        if sign.sub.is_empty() || sign.sup.is_empty() || sign.primes > 0 {
            return Err(Diagnostic::new(sign.whole(), "an integral needs both its limits").hint("write `\\int_a^b`"));
        }
        let outer = self.level.differential.take();
        self.level.integrals += 1;
        let (of, over) = match self.differential()? {
            Some(over) => {
                self.level.integrals -= 1;
                (self.after_differential(Term::integer(over.span, 1))?, over)
            }
            None => {
                let of = self.sum()?;
                let over = if self.level.differential.is_some() {
                    self.level.differential.take()
                } else {
                    self.differential()?
                };
                self.level.integrals -= 1;
                let error = || Diagnostic::new(sign.whole(), "this integral has no `dx`").hint("end it with `\\,dx`");
                (
                    of,
                    over.ok_or_else(|| {
                        if self.rest.first().is_some_and(|next| !next.is_relation()) {
                            self.unexpected()
                        } else {
                            error()
                        }
                    })?,
                )
            }
        };
        self.level.differential = outer;
        self.bind(mark, &over);
        let (_, lower) = self.within(&sign.sub, |reader| reader.bound(Some(&over)))?;
        let (_, upper) = self.within(&sign.sup, |reader| reader.bound(Some(&over)))?;
        self.ranges.push(Range { over: over.text.clone(), limits: [Key::of(&sign.sub), Key::of(&sign.sup)] });
        Ok(Term::new(self.since(sign.span.start), TermKind::Integral { of, over, lower, upper }))
    }

    /// With nothing before the `dx`, the integrand is what follows it: `\int dx/x` and `\int dx\, x`.
    fn after_differential(&mut self, one: Term) -> Parsed<Term> {
        if self.take_mark("/").is_some() {
            let below = self.factor()?;
            return match self.at_factor() {
                true => {
                    Err(self.ambiguous(below.span.to(self.rest[0].whole()), "`\\frac{dx}{a b}`", "`\\frac{dx}{a} b`"))
                }
                false => Ok(Term::joined(vec![(false, one), (true, below)], TermKind::Product)),
            };
        }
        if self.at_factor() { self.product(self.seen.len()) } else { Ok(one) }
    }

    /// A limit of a range, which may name its variable as in `y = 0`.
    fn bound(&mut self, known: Option<&Word>) -> Parsed<(Option<Word>, Term)> {
        if !has_binding(self.rest) {
            return Ok((None, self.sum()?));
        }
        let (variable, value) = self.binding()?;
        match known.filter(|known| known.text != variable.text) {
            Some(known) => Err(Diagnostic::new(variable.span, format!("expected `{}` here", known.text))),
            None => Ok((Some(variable), value)),
        }
    }

    fn binding(&mut self) -> Parsed<(Word, Term)> {
        let variable = self.variable()?;
        match self.rest.first() {
            Some(atom @ Atom { kind: Kind::Relation(Relation::Equal), .. }) if atom.is_bare() => self.take(1),
            Some(arrow) if arrow.is("→") => self.take(1),
            _ => return Err(Diagnostic::new(variable.span, "expected `=` and a value after this variable")),
        };
        Ok((variable, self.sum()?))
    }

    /// A subscript such as `x = 0, y = L`.
    pub fn point(&mut self) -> Parsed<Vec<(Word, Term)>> {
        if !has_binding(self.rest) {
            let error =
                Diagnostic::new(span_of(self.rest), "this subscript does not say which variable has which value");
            return Err(error.hint("write a point like `_{y=0}`, or leave it out"));
        }
        let mut point = vec![self.binding()?];
        while self.take_mark(",;").is_some() {
            point.push(self.binding()?);
        }
        Ok(point)
    }

    pub fn at_limit(&self) -> bool {
        matches!(self.rest.first(), Some(Atom { kind: Kind::Command(name), .. }) if name == "lim")
    }

    pub fn limit(&mut self) -> Parsed<Term> {
        let (sign, mark) = (self.take(1), self.seen.len());
        if !sign.sub.iter().any(|atom| atom.is("→")) || !sign.sup.is_empty() || sign.primes > 0 {
            return Err(Diagnostic::new(sign.whole(), "a limit needs its variable").hint("write `\\lim_{x \\to a}`"));
        }
        if let Some(last) =
            sign.sub.last().filter(|last| matches!(&last.sup[..], [side] if side.is("+-")) && last.is_digit())
        {
            return Err(Diagnostic::new(last.whole(), "a limit is taken from inside the domain, and names no side")
                .hint("leave the sign out, and give the side with a bound such as `x > 0`"));
        }
        let of = self.product(mark)?;
        let (variable, to) = self.within(&sign.sub, |reader| {
            let variable = reader.variable()?;
            reader.bind(mark, &variable);
            reader.take_mark("→").ok_or_else(|| reader.unexpected())?;
            Ok((variable, reader.sum()?))
        })?;
        Ok(Term::new(self.since(sign.span.start), TermKind::Limit { of, variable, to }))
    }

    /// The notes print a series as `\mathrm{Taylor}_n [f]_{x=a}`.
    pub fn at_series(&self) -> bool {
        let (text, length) = word(self.rest);
        text == "Taylor" && !self.rest[length - 1].sub.is_empty() && self.rest[length - 1].sup.is_empty()
    }

    pub fn series(&mut self) -> Parsed<Term> {
        let start = self.rest[0].span.start;
        let head = self.take("Taylor".len());
        let degree = count(&self.value_of(&head.sub)?, "the degree of a series", 0, Limit::DerivativeOrder)?;
        let error = Diagnostic::new(self.since(start), "expected `[f]_{x=a}` after this");
        let (of, close) = if self.at_bracket() { self.bracketed(Self::sum)? } else { return Err(error) };
        if close.sub.is_empty() || !close.sup.is_empty() || close.primes > 0 {
            return Err(error);
        }
        let (variable, about) = self.within(&close.sub, Self::binding)?;
        Ok(Term::new(self.since(start), TermKind::Series { of, variable, about, degree }))
    }

    /// Whether a bar with a subscript comes next, which no bracket is waiting for.
    pub fn at_evaluation_bar(&self) -> bool {
        self.rest.first().is_some_and(|bar| match (&bar.kind, self.level.opened_by) {
            (Kind::Bar, Some('!' | '.')) | (Kind::Close('|'), Some('!' | '.' | '|')) => false,
            (Kind::Bar | Kind::Close('|'), _) => !bar.sub.is_empty() && bar.primes == 0,
            _ => false,
        })
    }

    /// A bar acts on the product before it, less any number in front. Its start is invisible, so the variable may not
    /// stand where it is unclear whether the bar reaches: `earlier` are the parts of `seen` for the earlier terms of
    /// the sum, and for the factors before the last.
    pub fn evaluation_bar(
        &mut self,
        mut factors: Vec<(bool, Term)>,
        earlier: [ops::Range<usize>; 2],
    ) -> Parsed<Vec<(bool, Term)>> {
        if factors.is_empty() {
            return Err(self.unexpected());
        }
        let bar = self.take(1);
        let numbers =
            factors[..factors.len() - 1].iter().take_while(|(_, factor)| matches!(*factor.kind, TermKind::Number(_)));
        let mut inside = factors.split_off(numbers.count());
        let divides = inside[0].0;
        inside.iter_mut().for_each(|(below, _)| *below ^= divides);
        let unclear = earlier[usize::from(bar.sup.is_empty())].clone();
        let unclear = self.seen[unclear.start..unclear.end.max(unclear.start)].to_vec();
        let term = self.evaluated(Term::joined(inside, TermKind::Product), bar, earlier[1].start)?;
        let is_unclear = match &*term.kind {
            TermKind::At { point, .. } => point.iter().any(|(variable, _)| unclear.contains(&variable.text)),
            TermKind::Between { over, .. } => unclear.contains(&over.text),
            _ => false,
        };
        if is_unclear {
            return Err(Diagnostic::new(bar.whole(), "it is not clear how far back this bar reaches")
                .hint("mark where it starts, with `\\left. … \\right|` or with square brackets"));
        }
        factors.push((divides, term));
        Ok(factors)
    }

    /// `of` at the point or between the limits that `close` carries. `mark` is the length of `seen` before `of`.
    pub fn evaluated(&mut self, of: Term, close: &'a Atom, mark: usize) -> Parsed<Term> {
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
                None => Word { text: self.implied_variable(&inside, close, mark)?, span: close.whole() },
            };
            let bound = vec![over.text.clone()];
            (TermKind::Between { of, over, lower, upper }, bound)
        };
        inside.retain(|name| !bound.contains(name));
        self.seen.append(&mut inside);
        Ok(Term::new(span, kind))
    }

    /// The variable of `[F]_a^b`: that of an earlier integral, or else the only symbol of `F` that is in neither limit.
    fn implied_variable(&self, inside: &[String], close: &Atom, limits_mark: usize) -> Parsed<String> {
        let limits = [Key::of(&close.sub), Key::of(&close.sup)];
        let integrated = |keep: &dyn Fn(&Range) -> bool| {
            distinct(self.ranges.iter().rev().take(LOOK_AHEAD).filter(|range| keep(range)).map(|range| &range.over))
        };
        let free = inside.iter().filter(|name| !self.seen[limits_mark..].contains(name));
        let same_limits = self.ranges.iter().filter(|range| range.limits == limits).map(|range| &range.over);
        let choices = [
            integrated(&|range| inside.contains(&range.over) && range.limits == limits),
            integrated(&|range| inside.contains(&range.over)),
            distinct(free.chain(same_limits)),
            distinct(inside.iter()),
        ];
        match choices.iter().find(|names| !names.is_empty()).map_or(&[][..], Vec::as_slice) {
            [only] => Ok(only.clone()),
            several => {
                let readings: Vec<String> = several.iter().take(4).map(|name| format!("`_{{{name}=…}}`")).collect();
                let readings = if readings.is_empty() { "`_{x=…}`".to_owned() } else { alternatives(&readings) };
                Err(Diagnostic::new(close.whole(), "it is not clear which variable these limits are for")
                    .hint(format!("name it in the lower limit: {readings}")))
            }
        }
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut names: Vec<String> = names.cloned().collect();
    names.sort();
    names.dedup();
    names
}
