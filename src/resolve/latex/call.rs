//! Values of declared names: `f`, `f''`, `u(x, 0)`, `f'(0)`.

use super::fork::Odds;
use super::name::NameUse;
use super::point::Ahead;
use super::{NameMatch, ReadError, Reader, Scripts};
use crate::base::{Limit, Span};
use crate::expr::Symbol;
use crate::syntax::latex::atom::{Gap, MathAtom, Nucleus, is_minus_one, is_sum, outermost, starts_list};
use crate::syntax::latex::is_function_letter;
use crate::syntax::{Parsed, Term, TermKind, Word, fail_if, within_limit};

/// How a function that may take arguments is written.
#[derive(PartialEq)]
pub enum Callee {
    /// `f`, `f'` or `\dot f`.
    Name,
    /// `f^2`
    Power,
    /// `\frac{df}{dx}`
    Derivative,
}

impl<'a> Reader<'a> {
    /// The value of a declared name that was just read, with its primes, its arguments and its power.
    pub fn named(&mut self, name: NameUse<'a>) -> Parsed<Term> {
        let NameUse { symbol, word: Word { text, span }, scripts } = name;
        let mut term = Term::new(span, TermKind::Name(text));
        if symbol.parameters.is_empty() {
            let term = self.with_scripts(term, scripts)?;
            return self.after_symbol(term, &symbol, scripts.sup);
        }
        if is_minus_one(scripts.sup)
            && let Some(ahead) = Ahead::of(self.cursor.rest).filter(|ahead| ahead.open.opens("("))
            && symbol.parameters.len() == 1
        {
            let is_inverse = ahead.is_needless() || self.is_lone(ahead.inside) || is_function_letter(&symbol.name);
            fail_if!(is_inverse, ahead.span_from(span), ReadError::InverseFunction { name: symbol.latex.clone() });
            self.note_inverse(self.cursor.since(span.start), ahead);
        }
        let is_order = |atoms: &[MathAtom]| atoms.iter().all(MathAtom::is_digit);
        let closes = |atom: &MathAtom| matches!(atom.kind, Nucleus::Close(')'));
        if matches!(scripts.sup, [open, order @ .., close] if open.opens("(") && is_order(order) && closes(close)) {
            return self.cursor.ambiguous(self.cursor.since(span.start), "`\\frac{d^n f}{dx^n}`", "`f^n`");
        }
        if scripts.primes > 0 {
            within_limit(Limit::DerivativeOrder, scripts.primes, span)?;
            let by = Word { text: symbol.parameters[0].name.clone(), span };
            term = Term::new(span, TermKind::Derivative { of: term, by, order: scripts.primes as u32 });
        }
        self.call(term, &symbol, Scripts { primes: 0, ..scripts }, Callee::Name)
    }

    /// A function or its derivative, at the arguments that come next if any do. `own` are the scripts before those.
    pub fn call(&mut self, term: Term, function: &Symbol, own: Scripts<'a>, callee: Callee) -> Parsed<Term> {
        let (parameters, callee) = (&function.parameters, if own.sup.is_empty() { callee } else { Callee::Power });
        if parameters.is_empty() || !own.sub.is_empty() || !self.takes_bracket(function, term.span, callee)? {
            return self.with_scripts(term, own);
        }
        let (arguments, close) = self.bracketed(|reader| reader.separated(",", Self::sum))?;
        let (span, names) = (term.span.to(close.span), parameters.iter().map(|parameter| parameter.name.clone()));
        let miscount = |parameters| ReadError::ArgumentCount { name: function.name.clone(), parameters };
        fail_if!(arguments.len() != parameters.len(), span, miscount(names.collect()));
        let kind = if let TermKind::Name(name) = &*term.kind {
            TermKind::Call(Word { text: name.clone(), span: term.span }, arguments)
        } else {
            at_arguments(term, function, arguments)
        };
        let value = self.with_scripts(Term::new(span, kind), own)?;
        self.with_scripts(value, Scripts::of(close))
    }

    /// Whether the bracket that comes next holds arguments. In `f(a + b)` it does, unless `f` has several variables.
    /// After a power or a derivative it does only around a list or a lone value: `f^2(L)`, but not `f^2(a + b)`.
    fn takes_bracket(&mut self, function: &Symbol, before: Span, callee: Callee) -> Parsed<bool> {
        let Some(ahead @ Ahead { open, inside, close, .. }) = Ahead::of(self.cursor.rest) else { return Ok(false) };
        if starts_list(self.cursor.rest) {
            return Ok(true);
        }
        let is_curve = function.parameters.len() == 1;
        if !is_curve && is_sum(inside) || !close.sub.is_empty() && !close.sup.is_empty() {
            return Ok(false);
        }
        let is_round = open.opens("(");
        if is_round && (self.is_lone(inside) || callee == Callee::Name && !is_curve) {
            return Ok(true);
        }
        let is_parameter = |name: NameMatch| name.symbols.iter().any(|symbol| function.parameters.contains(symbol));
        let has_parameter = |end: usize| (0..end).any(|at| self.names.name_at(&inside[at..]).is_some_and(is_parameter));
        let is_doubtful = match callee {
            Callee::Name => !is_round,
            Callee::Power => is_round && open.gap <= Gap::Blank && is_curve && has_parameter(inside.len()),
            Callee::Derivative => false,
        };
        if is_doubtful {
            let value = format!("`{}(…)` for a value of the function", function.latex);
            return self.cursor.ambiguous(ahead.span_from(before), value, "`\\cdot` for a product");
        }
        if !is_round || !is_curve {
            return Ok(false);
        }
        let (parameter, span, before) =
            (&function.parameters[0], ahead.span_from(before), self.cursor.since(before.start));
        let (value, product) = (self.as_point(before, &parameter.name, ahead), self.as_product(before, ahead));
        if callee != Callee::Name {
            return Ok(self.turns(Odds::likely_if(ahead.is_needless()), span, product, value));
        }
        // `T(1 + a)` and `T(p/q)^n` look like products. `T(x + h)` does not, and units tell what `T(L - x)` is.
        let is_fraction = |(_, atom): (_, &MathAtom)| atom.is("/") || matches!(atom.kind, Nucleus::Fraction(..));
        let looks_like_factor = match outermost(inside).find(|(at, atom)| *at > 0 && atom.is("+-")) {
            Some((second_term, _)) => !has_parameter(second_term),
            None => !close.sup.is_empty() && outermost(inside).any(is_fraction) && !has_parameter(inside.len()),
        };
        let is_likely = looks_like_factor && parameter.dimension.is_none() && !is_function_letter(&function.name);
        Ok(!self.turns(Odds::likely_if(is_likely), span, value, product))
    }
}

/// A derivative of a function at its arguments: `f'(0)` is at a point, and `f'(x)` is the derivative itself.
pub fn at_arguments(derivative: Term, function: &Symbol, arguments: Vec<Term>) -> TermKind {
    let is_own = |name: &str, value: &Term| matches!(&*value.kind, TermKind::Name(own) if own == name);
    let names = function.parameters.iter().map(|parameter| parameter.name.clone());
    let moved = names.zip(arguments).filter(|(name, value)| !is_own(name, value));
    let point: Vec<_> = moved.map(|(text, value)| (Word { text, span: value.span }, value)).collect();
    if point.is_empty() { *derivative.kind } else { TermKind::At { of: derivative, point } }
}
