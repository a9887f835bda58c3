//! Derivatives in Leibniz's notation: `\frac{d^2 u}{dy^2}`, `\frac{\partial}{\partial x}(…)`, `dp/dx`, `\partial_x u`.

use super::call::Callee;
use super::{NameMatcher, ReadError, Reader, Scripts};
use crate::base::{Limit, Span};
use crate::syntax::latex::atom::{LONGEST_WORD, MathAtom, Nucleus, PrintKey, outermost, span_of};
use crate::syntax::{Parsed, Term, TermKind, Word, count, fail_if};

/// Each variable with its order, as they are written.
type Variables = Vec<(Word, u32)>;

impl<'a> NameMatcher<'a> {
    /// The length of the `dx^2 \, dy` that starts the row, and the order that it adds up to. It stops at `most`.
    pub fn measure_variables(&self, row: &'a [MathAtom], most: u32) -> (usize, u32) {
        let (mut length, mut total) = (0, 0);
        while total < most && self.starts_with_d(&row[length..]) && row[length].is_bare() {
            let Some(name) = self.name_at(&row[length + 1..]) else { break };
            length += 1 + name.length;
            total = total.saturating_add(small_order(name.scripts.sup).unwrap_or(most));
        }
        (length, total)
    }
}

impl<'a> Reader<'a> {
    fn order(&mut self, power: &'a [MathAtom]) -> Parsed<u32> {
        if power.is_empty() {
            return Ok(1);
        }
        count(&self.value_of(power)?, "the order of a derivative", 1, Limit::DerivativeOrder)
    }

    fn variables(&mut self) -> Parsed<Variables> {
        let mut variables = Variables::new();
        while self.names.starts_with_d(self.cursor.rest) && self.cursor.rest[0].is_bare() {
            self.cursor.take(1);
            let name = self.required_name()?;
            let Scripts { primes, sub, sup } = name.scripts;
            fail_if!(primes > 0 || !sub.is_empty(), name.word.span, ReadError::ExpectedVariable);
            variables.push((name.word, self.order(sup)?));
        }
        Ok(variables)
    }

    /// Reads the two halves of a derivative. With no function above, it gives only the variables.
    fn halves(&mut self, above: &'a [MathAtom], below: &'a [MathAtom]) -> Parsed<(Option<Term>, Variables)> {
        let order = self.order(&above[0].sup)?;
        let variables = self.within(below, Self::variables)?;
        let total: u32 = variables.iter().map(|(_, order)| order).sum();
        fail_if!(total != order, span_of(above).to(span_of(below)), ReadError::OrdersDiffer { order, total });
        let of = (above.len() > 1).then(|| self.within(&above[1..], |reader| reader.product(reader.seen.len())));
        Ok((of.transpose()?, variables))
    }

    /// The fraction that comes next, if it is a derivative.
    pub fn derivative_as_fraction(&mut self, above: &'a [MathAtom], below: &'a [MathAtom]) -> Parsed<Option<Term>> {
        let (names, order) = (&self.names, || small_order(&above[0].sup));
        let is_well_formed = || order().is_some_and(|n| names.measure_variables(below, n) == (below.len(), n));
        let is_quotient = || names.could_be_symbol(above) && names.could_be_symbol(below) && !is_well_formed();
        if !names.starts_with_d(above) || !names.starts_with_d(below) || is_quotient() {
            return Ok(None);
        }
        let atom = self.cursor.take(1);
        let (of, variables) = self.halves(above, below)?;
        let Some(of) = of else {
            fail_if!(!atom.is_bare(), atom.whole(), ReadError::ScriptOnOperator);
            return self.operate(atom.span.start, variables).map(Some);
        };
        let function = if matches!(*of.kind, TermKind::Name(_)) { self.names.name_at(&above[1..]) } else { None };
        let derivative = differentiated(of, variables, atom.span);
        match function.as_ref().map(|name| &name.symbols[0]) {
            Some(function) if atom.is_bare() => self.call(derivative, function, Scripts::of(atom), Callee::Compound),
            _ => self.with_scripts(derivative, Scripts::of(atom)),
        }
        .map(Some)
    }

    /// A derivative that is written on the line, if one comes next.
    pub fn derivative_in_line(&mut self) -> Parsed<Option<Term>> {
        let (row, first, start) = (self.cursor.rest, &self.cursor.rest[0], self.cursor.rest[0].span.start);
        let is_operator = matches!(first.kind, Nucleus::Mark('∂')) && first.primes == 0 && !first.sub.is_empty();
        if is_operator && self.names.name_at(row).is_none() {
            self.cursor.take(1);
            let variables = vec![(self.within(&first.sub, Self::variable)?, self.order(&first.sup)?)];
            return self.operate(start, variables).map(Some);
        }
        if let Nucleus::Accent(accent, inside) = &row[0].kind {
            return self.dotted(accent, inside);
        }
        if !self.names.starts_with_d(row) {
            return Ok(None);
        }
        let near = &row[..row.len().min(2 * LONGEST_WORD)];
        let is_stop = |atom: &MathAtom| atom.is_relation() || matches!(atom.kind, Nucleus::Mark(_));
        let stop = outermost(near).skip(1).find(|(_, atom)| is_stop(atom));
        let Some((slash, _)) = stop.filter(|(_, atom)| atom.is("/")) else { return Ok(None) };
        let Some(order) = small_order(&row[0].sup) else { return Ok(None) };
        let (length, total) = self.names.measure_variables(&row[slash + 1..], order);
        if length == 0 || total != order && self.names.could_be_symbol(row) {
            return Ok(None);
        }
        self.cursor.take(slash + 1 + length);
        match self.halves(&row[..slash], &row[slash + 1..][..length])? {
            (Some(of), variables) => Ok(Some(differentiated(of, variables, self.cursor.since(start)))),
            (None, variables) => self.operate(start, variables).map(Some),
        }
    }

    /// Reads `\dot z` as the derivative of `z(t)`, unless a declared name prints as `\dot z`.
    fn dotted(&mut self, accent: &str, inside: &'a [MathAtom]) -> Parsed<Option<Term>> {
        let dots = ["\\dot", "\\ddot", "\\dddot"];
        let Some(order) = dots.iter().position(|dots| *dots == accent) else { return Ok(None) };
        let (atom, mut key) = (&self.cursor.rest[0], PrintKey::of(inside));
        key.push_scripts(atom.primes, &atom.sub, &[]);
        let symbols = self.names.0.printing_as(&key.loose());
        let is_of_time = matches!(&symbols[..], [one] if matches!(&one.parameters[..], [time] if time.name == "t"));
        let function = if is_of_time && self.next_name().is_none() { &symbols[0] } else { return Ok(None) };
        self.cursor.take(1);
        self.mention(function);
        let by = Word { text: "t".to_owned(), span: atom.span };
        let of = Term::new(atom.span, TermKind::Name(function.name.clone()));
        let term = differentiated(of, vec![(by, order as u32 + 1)], atom.span);
        self.call(term, function, Scripts { sup: &atom.sup, ..Scripts::default() }, Callee::Name).map(Some)
    }

    /// Applies `\frac{d}{dx}` to the bracket or the single factor after it, with any number in front of that.
    fn operate(&mut self, start: usize, variables: Variables) -> Parsed<Term> {
        let is_bracket = self.cursor.at_bracket();
        let mut factors = vec![(false, self.factor()?)];
        if matches!(*factors[0].1.kind, TermKind::Number(_)) && self.at_factor() {
            factors.push((false, self.factor()?));
        }
        let span = self.cursor.since(start);
        if !is_bracket && (self.at_factor() || self.cursor.next_is("·×*/")) {
            let span = span.to(self.cursor.rest[0].whole());
            return self.cursor.ambiguous(span, "`\\frac{d}{dx}(a b)`", "`\\frac{da}{dx} b`");
        }
        // In `\frac{d}{dx}(f)_{x=0}` the point is meant for the derivative.
        let is_at_point = matches!(*factors[0].1.kind, TermKind::At { .. } | TermKind::Between { .. });
        if is_bracket && is_at_point && self.cursor.last.is_some_and(|close| !close.sub.is_empty()) {
            return self.cursor.ambiguous(span, "`\\left.\\frac{d}{dx}(f)\\right|_{x=a}`", "`\\frac{d}{dx}(f|_{x=a})`");
        }
        Ok(differentiated(Term::joined(factors, TermKind::Product), variables, span))
    }
}

/// The variable that is written last is the first to act.
fn differentiated(of: Term, variables: Variables, span: Span) -> Term {
    variables.into_iter().rev().fold(of, |of, (by, order)| Term::new(span, TermKind::Derivative { of, by, order }))
}

/// The order that a superscript gives, if it is absent or a plain number.
fn small_order(power: &[MathAtom]) -> Option<u32> {
    if power.is_empty() { Some(1) } else { PrintKey::of(power).loose().parse().ok() }
}
