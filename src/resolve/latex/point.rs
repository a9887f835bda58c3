//! A bracket after something that is no function. It is a factor, but may be meant as a point: `u(0)`, `u(H/2)`.

use super::fork::{Odds, Way, way};
use super::{ReadError, Reader, Scripts};
use crate::base::Span;
use crate::expr::Symbol;
use crate::syntax::latex::atom::{Gap, MathAtom, Nucleus, is_minus_one, is_sum, outermost, span_of};
use crate::syntax::latex::is_variable_letter;
use crate::syntax::{Parsed, Term, TermKind, Word, fail_if};

/// The most variables that are tried for one point or one pair of limits.
pub const MOST_VARIABLES: usize = 4;

/// A bracket that comes next and is not yet read.
#[derive(Clone, Copy)]
pub struct Ahead<'a> {
    pub open: &'a MathAtom,
    pub inside: &'a [MathAtom],
    pub close: &'a MathAtom,
    pub after: &'a [MathAtom],
}

impl<'a> Ahead<'a> {
    pub fn of(row: &'a [MathAtom]) -> Option<Ahead<'a>> {
        let open = row.first().filter(|open| open.opens("([{"))?;
        let (end, close) = outermost(row).nth(1)?;
        Some(Ahead { open, inside: &row[1..end], close, after: &row[end + 1..] })
    }

    pub fn span_from(&self, start: Span) -> Span {
        Span::new(start.start, self.close.end)
    }

    fn is_zero(&self) -> bool {
        self.inside.iter().all(|atom| atom.is_bare() && matches!(atom.kind, Nucleus::Digit('0') | Nucleus::Mark('.')))
    }

    /// Whether a factor would have had no need of the bracket, as in `(L/2)`.
    pub fn is_needless(&self) -> bool {
        let is_plain = |atom: &MathAtom| !atom.is_open() && !matches!(atom.kind, Nucleus::Mark('∫') | Nucleus::Bar);
        self.open.gap <= Gap::Blank && self.close.is_bare() && !is_sum(self.inside) && self.inside.iter().all(is_plain)
    }
}

impl<'a> Reader<'a> {
    /// The round bracket that comes next, if it could hold one value.
    fn point_ahead(&self) -> Option<Ahead<'a>> {
        let is_one_value = |ahead: &Ahead| !outermost(ahead.inside).any(|(_, atom)| atom.is(","));
        let ahead = Ahead::of(self.cursor.rest).filter(is_one_value)?;
        let is_round = ahead.open.opens("(") || ahead.is_zero();
        (is_round && !ahead.inside.is_empty() && ahead.close.sub.is_empty()).then_some(ahead)
    }

    /// Whether a bracket comes next that looks more like a point than a factor.
    pub fn at_point(&self) -> bool {
        self.point_ahead().is_some_and(|ahead| ahead.is_needless())
    }

    /// Whether the row is one number or one name.
    pub fn is_lone(&self, row: &'a [MathAtom]) -> bool {
        row.iter().all(|atom| atom.is_digit() || atom.is(".∞"))
            || self.names.name_at(row).is_some_and(|name| name.length == row.len())
    }

    /// Whether a name is one that varies, by custom or as the parameter of a function.
    pub fn varies(&self, name: &str) -> bool {
        is_variable_letter(name) || self.names.0.is_coordinate(name)
    }

    pub fn as_product(&self, before: Span, ahead: Ahead) -> Way {
        let (left, right) = (self.cursor.quote(before), self.cursor.quote(ahead.span_from(ahead.open.span)));
        way("a product", format!("`{left} \\cdot {right}`"))
    }

    pub fn as_point(&self, before: Span, variable: &str, ahead: Ahead) -> Way {
        let (of, value) = (self.cursor.quote(before), self.cursor.quote(span_of(ahead.inside)));
        let printed = self.printed(variable);
        way(format!("a value at `{printed} = {value}`"), format!("`\\left. {of} \\right|_{{{printed}={value}}}`"))
    }

    /// The LaTeX of a declared name.
    pub fn printed(&self, name: &str) -> String {
        self.names.0.named(name).map_or_else(|| name.to_owned(), |symbol| symbol.latex.clone())
    }

    /// `term` is the symbol with its scripts, of which `power` is one.
    pub fn after_symbol(&mut self, term: Term, symbol: &Symbol, power: &[MathAtom]) -> Parsed<Term> {
        let Some(ahead) = self.point_ahead() else { return Ok(term) };
        let Some(ingredients) = self.names.0.ingredients(symbol) else {
            return self.after_unknown(term, symbol, ahead);
        };
        if ingredients.is_empty() {
            return Ok(term);
        }
        let mut variables = Vec::from_iter(ingredients.iter().map(|symbol| symbol.name.clone()));
        if !ahead.is_needless() || variables.iter().any(|name| self.varies(name)) {
            variables.retain(|name| self.varies(name));
        }
        let variable = self.printed(variables.first().unwrap_or(&ingredients[0].name));
        let (span, name) = (ahead.span_from(term.span), symbol.latex.clone());
        fail_if!(ahead.is_zero(), span, ReadError::ValueOfDefinition { name, variable });
        if is_minus_one(power) && ahead.is_needless() {
            self.note_inverse(term.span, ahead);
        }
        self.perhaps_at(term, &variables, ahead)
    }

    /// A symbol with no value may be one that the author thinks of as a function: `v(t)`, `v(0)`.
    fn after_unknown(&mut self, term: Term, symbol: &Symbol, ahead: Ahead<'a>) -> Parsed<Term> {
        if !ahead.is_needless() || !self.is_lone(ahead.inside) {
            return Ok(term);
        }
        let (span, product) = (ahead.span_from(term.span), self.as_product(term.span, ahead));
        let function = |variable: &str| {
            way("the value of a function", format!("`function {}({variable})` to declare it", symbol.name))
        };
        if ahead.is_zero() {
            let before = self.cursor.text(Span::new(self.cursor.formula.span.start, span.start)).trim_end();
            let is_side =
                (before.is_empty() || before.ends_with('=')) && ahead.after.first().is_none_or(MathAtom::is_relation);
            fail_if!(is_side, span, ReadError::ValueOfSymbol { name: symbol.name.clone() });
            self.turns(Odds::Unreadable, span, product, function("…"));
        } else if let Some(name) =
            self.names.name_at(ahead.inside).filter(|_| ahead.inside.iter().all(|a| a.sup.is_empty()))
            && let [variable] = &name.symbols[..]
            && variable != symbol
            && self.varies(&variable.name)
            && self.turns(Odds::Likely, span, product, function(&variable.name))
        {
            self.cursor.take(ahead.inside.len() + 2);
        }
        Ok(term)
    }

    /// `term` is a derivative by this variable, of something that takes no arguments.
    pub fn after_derivative(&mut self, term: Term, variable: String) -> Parsed<Term> {
        match self.point_ahead() {
            None => Ok(term),
            Some(ahead) if ahead.is_zero() => self.at(term, variable),
            Some(ahead) => self.perhaps_at(term, &[variable], ahead),
        }
    }

    /// `term` is a bracket around `inside`, which may hold functions: `(f + g)(x)`.
    pub fn after_functions(&mut self, term: Term, inside: &'a [MathAtom]) -> Parsed<Term> {
        let is_point = |ahead: &Ahead<'a>| ahead.is_needless() && self.is_lone(ahead.inside);
        let Some(ahead) = self.point_ahead().filter(is_point) else { return Ok(term) };
        let variable = match &*term.kind {
            TermKind::Derivative { by, .. } => Some(by.text.clone()),
            _ => (0..inside.len()).find_map(|at| match &self.names.name_at(&inside[at..])?.symbols[0].parameters[..] {
                [only] => Some(only.name.clone()),
                _ => None,
            }),
        };
        self.perhaps_at(term, variable.as_slice(), ahead)
    }

    fn perhaps_at(&mut self, term: Term, variables: &[String], ahead: Ahead) -> Parsed<Term> {
        let (odds, span) = (Odds::likely_if(ahead.is_needless()), ahead.span_from(term.span));
        for variable in variables.iter().take(MOST_VARIABLES) {
            if self.turns(odds, span, self.as_product(term.span, ahead), self.as_point(term.span, variable, ahead)) {
                return self.at(term, variable.clone());
            }
        }
        Ok(term)
    }

    /// Reads the bracket that comes next as a value of the variable.
    fn at(&mut self, of: Term, variable: String) -> Parsed<Term> {
        let (value, close) = self.bracketed(Self::sum)?;
        let (span, point) = (of.span.to(close.span), vec![(Word { text: variable, span: value.span }, value)]);
        self.with_scripts(Term::new(span, TermKind::At { of, point }), Scripts::of(close))
    }

    /// For `f^{-1}` before a bracket that is read as a factor.
    pub fn note_inverse(&mut self, before: Span, ahead: Ahead) {
        let inverse = way("an inverse function", "its formula");
        self.turns(Odds::Unreadable, ahead.span_from(before), self.as_product(before, ahead), inverse);
    }
}
