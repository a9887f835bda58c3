//! From terms to expressions: names are looked up, LaTeX is read, and units are checked.

use super::fault::{FormError, NameError};
use super::{Outcome, Resolver, Stop, each, error};
use crate::base::{Decimal, Rational, Relation};
use crate::expr::{Branch, Chain, Expr, Function, Kind, Measure, unsigned};
use crate::syntax::tree::{Term, TermKind, Terms, Word};

impl Resolver<'_> {
    /// Terms with the LaTeX among them read, so that one formula may give several links.
    fn spliced(&mut self, terms: &Terms) -> Outcome<Vec<(Relation, Term)>> {
        let mut links = Vec::new();
        let rest = terms.links.iter().map(|(relation, term)| (*relation, term));
        for (relation, term) in std::iter::once((Relation::Equal, &terms.first)).chain(rest) {
            if let TermKind::Latex(formula) = &*term.kind {
                let read = self.latex(formula)?;
                links.push((relation, read.first));
                links.extend(read.links);
            } else {
                links.push((relation, term.clone()));
            }
        }
        Ok(links)
    }

    fn latex(&mut self, formula: &Word) -> Outcome<Terms> {
        let read = super::latex::read_along(formula, self.scope, &mut self.route);
        read.map_err(|error| if self.scope.has_failures() { Stop::Skip } else { error.into() })
    }

    /// A chain with at least one link. Its units are not yet checked.
    pub(super) fn chain(&mut self, terms: &Terms) -> Outcome<Chain> {
        let mut links = each(&self.spliced(terms)?, |(relation, term)| Ok((*relation, self.expr(term)?)))?;
        if links.len() < 2 {
            return error(terms.first.span, FormError::NeedsRelation);
        }
        let chain = Chain { first: links.remove(0).1, links };
        self.usable(chain.sides())?;
        Ok(chain)
    }

    /// A chain whose links are exact and whose sides agree in their units.
    pub(super) fn exact_chain(&mut self, terms: &Terms) -> Outcome<Chain> {
        let chain = self.chain(terms)?;
        for link in chain.comparisons() {
            if link.relation == Relation::Approximately {
                return error(self.places.of(&link.right, terms.first.span), FormError::Approximate);
            }
            self.agree(&link.left, &link.right, terms.first.span)?;
        }
        Ok(chain)
    }

    /// An expression whose units are sound.
    pub(super) fn measured(&mut self, term: &Term) -> Outcome<(Expr, Measure)> {
        let expr = self.expr(term)?;
        self.usable([&expr])?;
        self.measure_at(&expr, term.span).map(|measure| (expr, measure))
    }

    pub(super) fn expr(&mut self, term: &Term) -> Outcome<Expr> {
        if let TermKind::Quantity(_, unit) | TermKind::Magnitude(_, unit) = &*term.kind {
            self.doubt_unit(unit, term.span);
        }
        let expr: Expr = match &*term.kind {
            TermKind::Number(decimal) => number(decimal),
            TermKind::Quantity(decimal, unit) => Kind::Quantity(number(decimal), unit.clone()).into(),
            TermKind::Pi => Kind::Pi.into(),
            TermKind::Infinity => Kind::Infinity.into(),
            TermKind::Name(name) => (&self.symbol(&Word { text: name.clone(), span: term.span })?).into(),
            TermKind::Call(name, arguments) => self.call(name, arguments, term.span)?,
            TermKind::Builtin(name, arguments) => {
                let function = Function::from_name(name).expect("the reader takes it from the table");
                self.builtin(function, arguments, term.span)?
            }
            TermKind::Negative(inner) => self.negated(inner)?,
            TermKind::Sum(terms) => Expr::sum(each(terms, |(minus, term)| {
                self.expr(term).map(|expr| if *minus { self.places.put(-expr, term.span) } else { expr })
            })?),
            TermKind::Product(factors) => self.product(factors)?,
            TermKind::Power(base, exponent) => self.expr(base)?.pow(self.expr(exponent)?),
            TermKind::Derivative { of, by, order } => {
                Kind::Derivative { of: self.expr(of)?, by: self.variable(by)?, order: *order }.into()
            }
            TermKind::Integral { of, over, lower, upper } | TermKind::Between { of, over, lower, upper } => {
                let (of, over) = (self.expr(of)?, self.variable(over)?);
                let (lower, upper) = (self.expr(lower)?, self.expr(upper)?);
                match *term.kind {
                    TermKind::Integral { .. } => Kind::Integral { of, over, lower, upper }.into(),
                    _ => Kind::Between { of, over, lower, upper }.into(),
                }
            }
            TermKind::At { of, point } => {
                let (of, mut values) = (self.expr(of)?, Vec::new());
                for (name, value) in point {
                    let variable = self.variable(name)?;
                    if values.iter().any(|(other, _)| *other == variable) {
                        return error(name.span, NameError::PointTwice { name: name.text.clone() });
                    }
                    values.push((variable, self.expr(value)?));
                }
                Kind::At { of, point: values }.into()
            }
            TermKind::Limit { of, variable, to } => {
                Kind::Limit { of: self.expr(of)?, variable: self.variable(variable)?, to: self.expr(to)? }.into()
            }
            TermKind::Series { of, variable, about, degree } => {
                let (of, variable, about) = (self.expr(of)?, self.variable(variable)?, self.expr(about)?);
                Kind::Series { of, variable, about, degree: *degree }.into()
            }
            TermKind::Cases(branches) => {
                let branch = |(value, when): &(Term, Option<Terms>)| {
                    let value = self.expr(value)?;
                    let when = when.as_ref().map(|when| self.exact_chain(when)).transpose()?;
                    Ok(Branch { value, when: when.iter().flat_map(Chain::comparisons).collect() })
                };
                Kind::Cases(each(branches, branch)?).into()
            }
            TermKind::Magnitude(of, unit) => Kind::Magnitude(self.expr(of)?, unit.clone()).into(),
            TermKind::Latex(formula) => {
                let read = self.latex(formula)?;
                let Some((_, side)) = read.links.first() else { return self.expr(&read.first) };
                return error(side.span, FormError::NeedsExpression);
            }
        };
        Ok(self.places.put(expr, term.span))
    }

    /// The sign of `-40 [degC]` belongs to the reading, not to the temperature.
    fn negated(&mut self, inner: &Term) -> Outcome<Expr> {
        match &*inner.kind {
            TermKind::Quantity(decimal, unit) if !unit.offset().is_zero() && !self.is_bracketed(inner) => {
                Ok(Kind::Quantity(number(&Decimal { units: -&decimal.units, ..decimal.clone() }), unit.clone()).into())
            }
            _ => Ok(-self.expr(inner)?),
        }
    }

    fn is_bracketed(&self, term: &Term) -> bool {
        self.source.text[term.span.start..].starts_with('(')
    }

    /// `a*b/c*d` is the fraction `a b / c` times `d`, and `a/b/c` is `a / (b c)`. A leading minus covers it all.
    fn product(&mut self, factors: &[(bool, Term)]) -> Outcome<Expr> {
        let (mut done, mut above, mut below, mut negative) = (Vec::new(), Vec::new(), Vec::new(), false);
        for (index, (divides, term)) in factors.iter().enumerate() {
            let mut factor = self.expr(term)?;
            if index == 0 && !self.is_bracketed(term) {
                (negative, factor) = unsigned(factor);
            }
            if *divides {
                below.push(factor);
                continue;
            }
            if !below.is_empty() {
                done.push(Expr::product(std::mem::take(&mut above)) / Expr::product(std::mem::take(&mut below)));
            }
            above.push(factor);
        }
        if below.is_empty() {
            done.extend(above);
        } else {
            done.push(Expr::product(above) / Expr::product(below));
        }
        Ok(if negative { -Expr::product(done) } else { Expr::product(done) })
    }
}

fn number(decimal: &Decimal) -> Expr {
    let is_integer = decimal.place == 0 && decimal.power.is_none();
    if is_integer { Rational::from(decimal.units.clone()).into() } else { Kind::Decimal(decimal.clone()).into() }
}
