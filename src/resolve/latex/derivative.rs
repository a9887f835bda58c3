//! Derivatives in Leibniz's notation: `\frac{d^2 u}{dy^2}`, `\frac{\partial}{\partial x}(…)`, `dp/dx`, `\partial_x u`.

use super::call::{Callee, at_arguments};
use super::fork::{Odds, way};
use super::{NameMatcher, ReadError, Reader, Scripts};
use crate::base::{Limit, Span};
use crate::expr::Symbol;
use crate::syntax::latex::atom::{LONGEST_WORD, MathAtom, Nucleus, PrintKey, outermost, span_of};
use crate::syntax::{Parsed, Term, TermKind, Word, count, fail_if};

/// Each variable with its order, as they are written.
type Variables = Vec<(Word, u32)>;

/// How closely a derivative is tied to the name of its function.
#[derive(Clone, Copy)]
enum Form {
    /// `\frac{df}{dx}`, `df/dx` or `\partial_x f`
    Quotient,
    /// `\frac{d}{dx} f`
    Operator,
}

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
        if self.is_quotient_of_products(above, below) {
            return Ok(None);
        }
        let atom = self.cursor.take(1);
        let (of, variables) = self.halves(above, below)?;
        let Some(of) = of else {
            fail_if!(!atom.is_bare(), atom.whole(), ReadError::ScriptOnOperator);
            return self.operate(atom.span.start, variables).map(Some);
        };
        if atom.is_bare() {
            return self.quotient(of, variables, atom.span).map(Some);
        }
        let derivative = self.derivative(of, variables, atom.span, Form::Quotient);
        self.with_scripts(derivative, Scripts::of(atom)).map(Some)
    }

    /// Whether the `d` of `\frac{dr}{dD}` is taken for a declared name. It may be one where `r` does not vary with `D`.
    fn is_quotient_of_products(&mut self, above: &'a [MathAtom], below: &'a [MathAtom]) -> bool {
        let after_d = |row: &'a [MathAtom]| {
            let name = self.names.name_at(&row[1..]).filter(|name| name.length + 1 == row.len())?;
            self.names.could_be_symbol(row).then(|| name.symbols[0].clone())
        };
        let (Some(of), Some(by)) = (after_d(above), after_d(below)) else { return false };
        let derivative = way("a derivative", "`\\mathrm{d}`");
        let quotient = way("a quotient of products", "`\\cdot` after each `d`");
        !self.names.0.depends(&of, &by) && self.turns(Odds::Remote, self.cursor.rest[0].span, derivative, quotient)
    }

    /// `\frac{df}{dx}` or `df/dx`, at the point that comes next if one does.
    fn quotient(&mut self, of: Term, variables: Variables, span: Span) -> Parsed<Term> {
        let name = if let TermKind::Name(name) = &*of.kind { self.names.0.named(name) } else { None };
        let only = if let [(variable, _)] = &variables[..] { Some(variable.text.clone()) } else { None };
        let derivative = self.derivative(of, variables, span, Form::Quotient);
        match (name.filter(|name| !name.parameters.is_empty()), only) {
            (Some(function), _) => self.call(derivative, &function, Scripts::default(), Callee::Derivative),
            (None, Some(variable)) => self.after_derivative(derivative, variable),
            (None, None) => Ok(derivative),
        }
    }

    /// The derivative of `of`. In `\frac{dT(0)}{dx}` the point is put in afterwards, since no one means the derivative
    /// of that constant. In `\frac{d}{dx} F(a)` and `\frac{\partial f(y)}{\partial x}` some do.
    fn derivative(&mut self, of: Term, variables: Variables, span: Span, form: Form) -> Term {
        let fixed = self.fixed_argument(&of, &variables);
        let (TermKind::Call(name, arguments), Some((function, names))) = (&*of.kind, fixed) else {
            return differentiated(of, variables, span);
        };
        let value = self.cursor.quote(of.span);
        let constant = way("the derivative of a constant", format!("`({value})` in brackets"));
        let there = way("the derivative at that point", "`\\left. … \\right|_{…}`");
        let is_there = match form {
            _ if names.is_empty() => true,
            _ if names.iter().any(|name| self.varies(&name.name)) => self.turns(Odds::Remote, span, constant, there),
            Form::Quotient => !self.turns(Odds::Remote, span, there, constant),
            Form::Operator => self.turns(Odds::Likely, span, constant, there),
        };
        if !is_there {
            return differentiated(of, variables, span);
        }
        let derivative = differentiated(Term::new(name.span, TermKind::Name(name.text.clone())), variables, span);
        Term::new(span, at_arguments(derivative, &function, arguments.clone()))
    }

    /// For a call with no bracket around it that holds one of the variables fixed: the function, and the names in that
    /// variable's argument.
    fn fixed_argument(&self, call: &Term, variables: &Variables) -> Option<(Symbol, Vec<Symbol>)> {
        let TermKind::Call(name, arguments) = &*call.kind else { return None };
        let function = self.names.0.named(&name.text).filter(|_| name.span.start == call.span.start)?;
        let names = arguments.iter().map(|argument| self.names_in(argument)).collect::<Option<Vec<_>>>()?;
        let is_fixed = |parameter: &Symbol| {
            variables.iter().any(|(variable, _)| variable.text == parameter.name)
                && !names.iter().flatten().any(|name| self.names.0.depends(name, parameter))
        };
        let place = function.parameters.iter().position(is_fixed)?;
        Some((function, names[place].clone()))
    }

    /// The names in plain arithmetic; nothing for any other term.
    fn names_in(&self, term: &Term) -> Option<Vec<Symbol>> {
        match &*term.kind {
            TermKind::Number(_) | TermKind::Quantity(..) | TermKind::Pi | TermKind::Infinity => Some(Vec::new()),
            TermKind::Name(name) => Some(vec![self.names.0.named(name)?]),
            TermKind::Negative(inner) => self.names_in(inner),
            TermKind::Sum(parts) | TermKind::Product(parts) => {
                Some(parts.iter().map(|(_, part)| self.names_in(part)).collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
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
            (Some(of), variables) => self.quotient(of, variables, self.cursor.since(start)).map(Some),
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
        if let ([(variable, _)], true) = (&variables[..], is_bracket && self.at_point()) {
            let derivative = differentiated(Term::joined(factors.clone(), TermKind::Product), variables.clone(), span);
            let value = self.after_derivative(derivative, variable.text.clone())?;
            if value.span != span {
                return Ok(value);
            }
        }
        let of = self.reach_of_operator(start, factors, is_bracket)?;
        let is_subscript =
            self.cursor.text(span).trim_start_matches("\\partial").trim_start_matches('∂').starts_with('_');
        Ok(self.derivative(
            of,
            variables,
            self.cursor.since(start),
            if is_subscript { Form::Quotient } else { Form::Operator },
        ))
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
