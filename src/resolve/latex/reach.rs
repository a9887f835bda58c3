//! How far something reaches that has no closing mark: an operator, an integral, an argument or a bar.

use super::calculus::LOOK_AHEAD;
use super::fork::{Odds, way};
use super::point::Ahead;
use super::{Factors, Reader};
use crate::base::Span;
use crate::syntax::latex::atom::{Gap, MathAtom, Nucleus, is_sum};
use crate::syntax::{Parsed, Term, TermKind, Word};

impl<'a> Reader<'a> {
    /// The next factor as far as a glance tells, with any operator before it. The row is not at its end.
    pub fn next_piece(&self) -> Span {
        let row = self.cursor.rest;
        let operand = if row.len() > 1 && row[0].is("·×*/+-") { &row[1..] } else { row };
        Span::new(row[0].span.start, Ahead::of(operand).map_or(operand[0].end, |ahead| ahead.close.end))
    }

    /// Whether the product goes on.
    fn goes_on(&self) -> bool {
        self.at_factor() || self.cursor.next_is("·×*/")
    }

    fn take_rest_of_product(&mut self, factors: &mut Factors) -> Parsed<()> {
        while self.next_factor(factors)? {}
        Ok(())
    }

    /// The operand of a `\frac{d}{dx}` that starts at `start`: these factors, or more.
    pub fn reach_of_operator(&mut self, start: usize, mut factors: Factors, is_bracket: bool) -> Parsed<Term> {
        let (so_far, own) = (self.cursor.since(start), factors[0].1.span.start);
        let (operator, operand) = (self.cursor.quote(Span::new(start, own)), self.cursor.quote(self.cursor.since(own)));
        let adds = !is_bracket && self.cursor.next_is("+-");
        if !adds && !self.goes_on() {
            return Ok(Term::joined(factors, TermKind::Product));
        }
        let (next, piece) = (&self.cursor.rest[0], self.next_piece());
        let is_derivative = matches!(&next.kind, Nucleus::Fraction(above, _) if self.names.starts_with_d(above));
        let odds = Odds::likely_if(!adds && !next.is("·×*") && !is_derivative);
        let short =
            way(format!("the derivative of `{operand}` alone"), format!("`\\left[{operator}{operand}\\right]`"));
        let whole = if adds { "the derivative of the sum" } else { "the derivative of the product" };
        let long = way(whole, format!("`{operator}\\left[{operand} …\\right]`"));
        if !self.turns(odds, so_far.to(piece), short, long) {
            return Ok(Term::joined(factors, TermKind::Product));
        }
        self.take_rest_of_product(&mut factors)?;
        let mut terms = vec![(false, Term::joined(factors, TermKind::Product))];
        if adds {
            terms.push((false, self.sum()?));
        }
        Ok(Term::joined(terms, TermKind::Sum))
    }

    /// The integrand of an integral whose `dx` was just read. `\int r\,dr \int dz` may be one inside the other.
    pub fn reach_of_integral(&mut self, start: usize, integrand: Term) -> Parsed<Term> {
        let row = self.cursor.rest;
        let is_integral = |atom: &MathAtom| matches!(atom.kind, Nucleus::Mark('∫'));
        let term = || row.iter().take(LOOK_AHEAD).take_while(|atom| !atom.is_relation() && !atom.is("+-"));
        let is_iterated = term().any(is_integral);
        if !(self.at_factor() || is_iterated && self.goes_on()) {
            return Ok(integrand);
        }
        let apart = way("an integral times what follows", "the integral in brackets");
        let nested = way("an integral that takes in what follows", "its `d` last");
        let span = self.cursor.since(start).to(self.next_piece());
        let mut factors = vec![(false, integrand)];
        if self.turns(Odds::likely_if(is_iterated && self.at_factor()), span, apart, nested) {
            self.take_rest_of_product(&mut factors)?;
        }
        Ok(Term::joined(factors, TermKind::Product))
    }

    /// Whether `\int dx`, which starts at `start`, stands by itself though a factor follows.
    pub fn integral_ends(&mut self, start: usize) -> bool {
        let inside = way("an integral of what follows", "the `d` last");
        let outside = way("an integral of 1, times what follows", "the integral in brackets");
        self.turns(Odds::Remote, self.cursor.since(start).to(self.next_piece()), inside, outside)
    }

    /// Whether the argument of the function `name`, which starts at `start`, goes the other way at the next factor:
    /// it ends if it is documented to go on, and goes on if it is documented to end.
    pub fn argument_turns(&mut self, start: usize, name: &str, odds: Odds, goes_on: bool) -> bool {
        let piece = self.next_piece();
        let next = self.cursor.quote(piece);
        let long = way(format!("an argument that takes in `{next}`"), format!("`{name}(… {next})`"));
        let short = way(format!("an argument that ends before `{next}`"), format!("`({name} …) {next}`"));
        let (documented, other) = if goes_on { (long, short) } else { (short, long) };
        self.turns(odds, self.cursor.since(start).to(piece), documented, other)
    }

    /// The argument that starts with a bracket, which may go on as in `\cos(n + 1)\theta`.
    pub fn reach_of_bracket(&mut self, start: usize, name: &str, first: Term, ahead: Ahead<'a>) -> Parsed<Term> {
        let is_letter = |reader: &Self| {
            let is_letter = reader.cursor.rest.first().is_some_and(|next| next.letter().is_some());
            let is_name = || reader.next_name().is_some() || reader.cursor.rest[0].letter() == Some('π');
            is_letter && reader.at_factor() && !reader.at_function() && is_name()
        };
        let is_fraction = ahead.inside.iter().any(|atom| atom.is("/") || matches!(atom.kind, Nucleus::Fraction(..)));
        if !(is_sum(ahead.inside) || is_fraction) || !is_letter(self) {
            return Ok(first);
        }
        let is_angle = self.next_name().is_none_or(|next| self.varies(&next.symbols[0].name));
        let is_wave = name.contains("sin") || name.contains("cos");
        let odds = Odds::likely_if(is_wave && is_angle && self.cursor.rest[0].gap <= Gap::Blank);
        let mut factors = vec![(false, first)];
        if self.argument_turns(start, name, odds, false) {
            while is_letter(self) {
                factors.push((false, self.factor()?));
            }
        }
        Ok(Term::joined(factors, TermKind::Product))
    }

    /// The terms of a sum whose last ends in a bar at this point. In `x^2 + 2x|_{x=1}` the bar may cover them all.
    pub fn reach_of_bar(&mut self, terms: Factors, point: Vec<(Word, Term)>) -> Factors {
        let span = terms[0].1.span.to(terms[terms.len() - 1].1.span);
        let last = way("a bar on the last term", "`\\left.` before that term");
        if !self.turns(Odds::Remote, span, last, way("a bar on the whole sum", "`\\left.` before the sum")) {
            return terms;
        }
        vec![(false, Term::new(span, TermKind::At { of: Term::joined(terms, TermKind::Sum), point }))]
    }

    /// Passes over a `(3)` or `(2.14)` that ends the formula, if it is taken for the number of the equation.
    pub fn skip_equation_number(&mut self) -> bool {
        let is_last = |ahead: &Ahead| ahead.after.is_empty() && ahead.open.opens("(") && ahead.close.is_bare();
        let Some(ahead) = Ahead::of(self.cursor.rest).filter(is_last) else { return false };
        let number = match ahead.inside {
            [number @ .., letter] if matches!(letter.letter(), Some('a'..='e')) => number,
            number => number,
        };
        let is_number =
            !number.is_empty() && number.iter().all(|atom| atom.is_digit() && atom.is_bare() || atom.is("."));
        if !is_number || !matches!(ahead.open.gap, Gap::Blank | Gap::Thin) {
            return false;
        }
        let after_number = self.cursor.after_bracket() && self.seen.is_empty();
        let (odds, span) = (Odds::likely_if(ahead.open.gap == Gap::Thin && !after_number), self.next_piece());
        let factor = way("a factor", format!("`\\cdot {}`", self.cursor.quote(span)));
        let tag = format!("`\\tag{{{}}}`", self.cursor.quote(Span::new(ahead.open.end, ahead.close.span.start)));
        let skips = self.turns(odds, span, factor, way("the number of the equation", tag));
        if skips {
            self.cursor.take(self.cursor.rest.len());
        }
        skips
    }
}
