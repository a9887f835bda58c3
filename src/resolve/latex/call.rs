//! Values of declared names: `f`, `f''`, `u(x, 0)`, `f'(0)`.

use super::name::NameUse;
use super::{NameMatch, ReadError, Reader, Scripts};
use crate::base::{Limit, Span};
use crate::expr::Symbol;
use crate::syntax::latex::atom::{Gap, MathAtom, Nucleus, is_sum, outermost, starts_list};
use crate::syntax::{Parsed, Term, TermKind, Word, fail_if, within_limit};

/// How a function that may take arguments is written.
#[derive(PartialEq)]
pub enum Callee {
    /// `f`, `f'` or `\dot f`.
    Name,
    /// `f^2` or `\frac{df}{dx}`.
    Compound,
}

impl<'a> Reader<'a> {
    /// The value of a declared name that was just read, with its primes, its arguments and its power.
    pub fn named(&mut self, name: NameUse<'a>) -> Parsed<Term> {
        let NameUse { symbol, word: Word { text, span }, scripts } = name;
        let mut term = Term::new(span, TermKind::Name(text));
        if symbol.parameters.is_empty() {
            return self.with_scripts(term, scripts);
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
        let (parameters, callee) = (&function.parameters, if own.sup.is_empty() { callee } else { Callee::Compound });
        if parameters.is_empty() || !own.sub.is_empty() || !self.at_arguments(function, term.span, callee)? {
            return self.with_scripts(term, own);
        }
        let (arguments, close) = self.bracketed(|reader| reader.separated(",", Self::sum))?;
        let (span, names) = (term.span.to(close.span), parameters.iter().map(|parameter| parameter.name.clone()));
        let miscount = |parameters| ReadError::ArgumentCount { name: function.name.clone(), parameters };
        fail_if!(arguments.len() != parameters.len(), span, miscount(names.collect()));
        let kind = if let TermKind::Name(name) = &*term.kind {
            TermKind::Call(Word { text: name.clone(), span: term.span }, arguments)
        } else {
            // `f'(0)` is the derivative at a point, and `f'(x)` is the derivative itself.
            let is_own = |name: &str, value: &Term| matches!(&*value.kind, TermKind::Name(own) if own == name);
            let moved = names.zip(arguments).filter(|(name, value)| !is_own(name, value));
            let point: Vec<_> = moved.map(|(text, value)| (Word { text, span: value.span }, value)).collect();
            if point.is_empty() { *term.kind } else { TermKind::At { of: term, point } }
        };
        let value = self.with_scripts(Term::new(span, kind), own)?;
        self.with_scripts(value, Scripts::of(close))
    }

    /// Whether the bracket that comes next holds arguments. In `f(a + b)` it does, unless `f` has several variables.
    /// After a power or a derivative it does only around a list or a lone value: `f^2(L)`, but not `f^2(a + b)`.
    fn at_arguments(&self, function: &Symbol, before: Span, callee: Callee) -> Parsed<bool> {
        let Some(open) = self.cursor.rest.first().filter(|open| open.opens("([{")) else { return Ok(false) };
        let Some((end, close)) = outermost(self.cursor.rest).nth(1) else { return Ok(false) };
        let inside = &self.cursor.rest[1..end];
        let after_power = self.cursor.last.is_some_and(|last| !last.sup.is_empty());
        let could_be = function.parameters.len() == 1 || !is_sum(inside);
        let is_lone = inside.iter().all(|atom| atom.is_digit() || atom.is(".∞"))
            || self.names.name_at(inside).is_some_and(|name| name.length == inside.len());
        let is_parameter = |name: NameMatch| name.symbols.iter().any(|symbol| function.parameters.contains(symbol));
        let has_parameter = || (0..inside.len()).any(|at| self.names.name_at(&inside[at..]).is_some_and(is_parameter));
        let is_doubtful = match open.opens("(") {
            _ if starts_list(self.cursor.rest) => return Ok(true),
            _ if !could_be || !close.sub.is_empty() && !close.sup.is_empty() => false,
            true if callee == Callee::Name || is_lone => return Ok(true),
            true => open.gap <= Gap::Blank && function.parameters.len() == 1 && after_power && has_parameter(),
            false => callee == Callee::Name,
        };
        if is_doubtful {
            let value = format!("`{}(…)` for a value of the function", function.latex);
            return self.cursor.ambiguous(Span::new(before.start, close.end), value, "`\\cdot` for a product");
        }
        Ok(false)
    }
}
