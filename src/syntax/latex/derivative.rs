//! Derivatives in Leibniz's notation: `\frac{d^2 u}{dy^2}`, `\frac{\partial}{\partial x}(…)`, `dp/dx`, `\partial_x u`.

use super::Parsed;
use super::atom::{Atom, Key, Kind, LONGEST_WORD, outermost, span_of};
use super::reader::{Reader, Scripts};
use crate::base::{Diagnostic, Limit, Span};
use crate::syntax::literal::count;
use crate::syntax::tree::{Term, TermKind, Word};

/// Each variable with its order, as they are written.
type Variables = Vec<(Word, u32)>;

impl<'a> Reader<'a> {
    /// Whether the row starts with a `d` or `∂` that is not part of a longer name.
    pub fn starts_with_d(&self, row: &'a [Atom]) -> bool {
        row.first().is_some_and(|first| {
            matches!(first.kind, Kind::Letter('d') | Kind::Mark('∂'))
                && first.primes == 0
                && first.sub.is_empty()
                && self.name_at(row).is_none_or(|name| name.length == 1)
        })
    }

    /// Whether that `d` could also be a declared symbol, such as a diameter.
    pub fn could_be_symbol(&self, row: &'a [Atom]) -> bool {
        row[0].upright.is_none() && self.name_at(row).is_some()
    }

    fn order(&mut self, power: &'a [Atom]) -> Parsed<u32> {
        if power.is_empty() {
            return Ok(1);
        }
        count(&self.value_of(power)?, "the order of a derivative", 1, Limit::DerivativeOrder)
    }

    /// The length of the `dx^2 \, dy` that starts the row, and the order that it adds up to. It stops at `most`.
    pub fn measure_variables(&self, row: &'a [Atom], most: u32) -> (usize, u32) {
        let (mut length, mut total) = (0, 0);
        while total < most && self.starts_with_d(&row[length..]) && row[length].is_bare() {
            let Some(name) = self.name_at(&row[length + 1..]) else { break };
            length += 1 + name.length;
            total = total.saturating_add(small_order(name.scripts.sup).unwrap_or(most));
        }
        (length, total)
    }

    fn variables(&mut self) -> Parsed<Variables> {
        let mut variables = Variables::new();
        while self.starts_with_d(self.rest) && self.rest[0].is_bare() {
            self.take(1);
            let Some(name) = self.name()? else { return Err(self.not_a_name()) };
            if name.scripts.primes > 0 || !name.scripts.sub.is_empty() {
                return Err(Diagnostic::new(name.span, "expected the name of a variable here"));
            }
            variables.push((name.word(), self.order(name.scripts.sup)?));
        }
        Ok(variables)
    }

    /// Reads the two halves of a derivative. With no function above, it gives only the variables.
    fn halves(&mut self, above: &'a [Atom], below: &'a [Atom]) -> Parsed<(Option<Term>, Variables)> {
        let order = self.order(&above[0].sup)?;
        let variables = self.within(below, Self::variables)?;
        let total: u32 = variables.iter().map(|(_, order)| order).sum();
        if total != order {
            let message = format!("the order is {order} above and {total} below");
            return Err(Diagnostic::new(span_of(above).to(span_of(below)), message));
        }
        let of = (above.len() > 1).then(|| self.within(&above[1..], |reader| reader.product(reader.seen.len())));
        Ok((of.transpose()?, variables))
    }

    pub fn derivative_as_fraction(
        &mut self,
        atom: &'a Atom,
        above: &'a [Atom],
        below: &'a [Atom],
    ) -> Parsed<Option<Term>> {
        if !self.starts_with_d(above) || !self.starts_with_d(below) {
            return Ok(None);
        }
        let is_well_formed = small_order(&above[0].sup)
            .is_some_and(|order| self.measure_variables(below, order) == (below.len(), order));
        if self.could_be_symbol(above) && self.could_be_symbol(below) && !is_well_formed {
            return Ok(None);
        }
        self.take(1);
        let (of, variables) = self.halves(above, below)?;
        let Some(of) = of else {
            if !atom.is_bare() {
                return Err(
                    Diagnostic::new(atom.whole(), "`\\frac{d}{dx}` takes no script").hint("write `\\frac{d^2}{dx^2}`")
                );
            }
            return self.operate(atom.span.start, variables).map(Some);
        };
        let function = self.name_at(&above[1..]).filter(|_| matches!(*of.kind, TermKind::Name(_)));
        let derivative = differentiated(of, variables, atom.span);
        match function.map(|name| name.symbols[0].clone()).filter(|symbol| !symbol.parameters.is_empty()) {
            Some(function) if atom.is_bare() && self.at_arguments(&function, atom.span, false)? => {
                let (value, after) = self.called(derivative, &function)?;
                self.with_scripts(value, after).map(Some)
            }
            _ => self.with_scripts(derivative, Scripts::of(atom)).map(Some),
        }
    }

    /// A derivative that is written on the line, if one comes next.
    pub fn derivative_in_line(&mut self) -> Parsed<Option<Term>> {
        let (row, start) = (self.rest, self.rest[0].span.start);
        if let first @ Atom { kind: Kind::Mark('∂'), primes: 0, sub, .. } = &row[0]
            && !sub.is_empty()
            && self.name_at(row).is_none()
        {
            self.take(1);
            let variables = vec![(self.within(sub, Self::variable)?, self.order(&first.sup)?)];
            return self.operate(start, variables).map(Some);
        }
        if let Kind::Accent(accent, inside) = &row[0].kind {
            return self.dotted(accent, inside);
        }
        if !self.starts_with_d(row) {
            return Ok(None);
        }
        let near = &row[..row.len().min(2 * LONGEST_WORD)];
        let stop = outermost(near).skip(1).find(|(_, atom)| matches!(atom.kind, Kind::Mark(_) | Kind::Relation(_)));
        let Some((slash, _)) = stop.filter(|(_, atom)| atom.is("/")) else { return Ok(None) };
        let Some(order) = small_order(&row[0].sup) else { return Ok(None) };
        let (length, total) = self.measure_variables(&row[slash + 1..], order);
        if length == 0 || total != order && self.could_be_symbol(row) {
            return Ok(None);
        }
        self.take(slash + 1 + length);
        match self.halves(&row[..slash], &row[slash + 1..][..length])? {
            (Some(of), variables) => Ok(Some(differentiated(of, variables, self.since(start)))),
            (None, variables) => self.operate(start, variables).map(Some),
        }
    }

    /// Newton's dots over a function of `t`, unless a name prints so.
    fn dotted(&mut self, accent: &str, inside: &'a [Atom]) -> Parsed<Option<Term>> {
        let Some(order) = ["\\dot", "\\ddot", "\\dddot"].iter().position(|dots| *dots == accent) else {
            return Ok(None);
        };
        let (atom, mut key) = (&self.rest[0], Key::of(inside));
        key.push_scripts(atom.primes, &atom.sub, &[]);
        let symbols = self.names.printing_as(&key.loose());
        let ([function], None) = (&symbols[..], self.name_at(self.rest)) else { return Ok(None) };
        if !matches!(&function.parameters[..], [time] if time.name == "t") {
            return Ok(None);
        }
        self.take(1);
        self.mention(function);
        let by = Word { text: "t".to_owned(), span: atom.span };
        let of = Term::new(atom.span, TermKind::Name(function.name.clone()));
        let (mut term, mut after) = (differentiated(of, vec![(by, order as u32 + 1)], atom.span), Scripts::default());
        if self.at_arguments(function, atom.span, atom.sup.is_empty())? {
            (term, after) = self.called(term, function)?;
        }
        let term = self.with_scripts(term, Scripts { sup: &atom.sup, ..Scripts::default() })?;
        self.with_scripts(term, after).map(Some)
    }

    /// Applies `\frac{d}{dx}` to the bracket or the single factor after it, with any number in front of that.
    fn operate(&mut self, start: usize, variables: Variables) -> Parsed<Term> {
        let is_bracket = self.at_bracket();
        let mut factors = vec![(false, self.factor()?)];
        if matches!(*factors[0].1.kind, TermKind::Number(_)) && self.at_factor() {
            factors.push((false, self.factor()?));
        }
        let span = self.since(start);
        if !is_bracket && (self.at_factor() || self.next_is("·×*/")) {
            return Err(self.ambiguous(span.to(self.rest[0].whole()), "`\\frac{d}{dx}(a b)`", "`\\frac{da}{dx} b`"));
        }
        // In `\frac{d}{dx}(f)_{x=0}` the point is meant for the derivative.
        if let (true, TermKind::At { .. } | TermKind::Between { .. }) = (is_bracket, &*factors[0].1.kind)
            && self.last.is_some_and(|close| !close.sub.is_empty())
        {
            return Err(self.ambiguous(span, "`\\left.\\frac{d}{dx}(f)\\right|_{x=a}`", "`\\frac{d}{dx}(f|_{x=a})`"));
        }
        Ok(differentiated(Term::joined(factors, TermKind::Product), variables, span))
    }
}

/// The variable that is written last is the first to act.
fn differentiated(of: Term, variables: Variables, span: Span) -> Term {
    variables.into_iter().rev().fold(of, |of, (by, order)| Term::new(span, TermKind::Derivative { of, by, order }))
}

/// The order that a superscript gives, if it is absent or a plain number.
fn small_order(power: &[Atom]) -> Option<u32> {
    if power.is_empty() { Some(1) } else { Key::of(power).loose().parse().ok() }
}
