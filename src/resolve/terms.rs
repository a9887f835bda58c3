//! From terms to expressions: names are looked up, LaTeX is read, and units are checked.

use super::fault::{FormError, NameError};
use super::{Outcome, Resolver, Stop, error};
use crate::base::{Decimal, Rational, Relation};
use crate::expr::{Branch, Chain, Expr, Function, Kind, Measure, measure};
use crate::syntax::tree::{Term, TermKind, Terms, Word};

impl Resolver<'_> {
    /// Terms with the LaTeX among them read, so that one formula may give several links.
    fn spliced(&self, terms: &Terms) -> Outcome<Vec<(Relation, Term)>> {
        let mut links = Vec::new();
        for (relation, term) in std::iter::once((Relation::Equal, &terms.first))
            .chain(terms.links.iter().map(|(relation, term)| (*relation, term)))
        {
            match &*term.kind {
                TermKind::Latex(formula) => {
                    let read = self.latex(formula)?;
                    links.push((relation, read.first));
                    links.extend(read.links);
                }
                _ => links.push((relation, term.clone())),
            }
        }
        Ok(links)
    }

    fn latex(&self, formula: &Word) -> Outcome<Terms> {
        super::latex::read_latex(formula, self.scope)
            .map_err(|error| if self.scope.has_failures() { Stop::Skip } else { error.into() })
    }

    /// A chain with at least one link. Its units are not yet checked.
    pub(super) fn chain(&mut self, terms: &Terms) -> Outcome<Chain> {
        let sides = self.spliced(terms)?;
        let mut links =
            sides.iter().map(|(relation, term)| Ok((*relation, self.expr(term)?))).collect::<Outcome<Vec<_>>>()?;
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
            measure::agree(&link.left, &link.right, self).map_err(|error| self.misfit(&error, terms.first.span))?;
        }
        Ok(chain)
    }

    /// An expression whose units are sound.
    pub(super) fn measured(&mut self, term: &Term) -> Outcome<(Expr, Measure)> {
        let expr = self.expr(term)?;
        self.usable([&expr])?;
        let measure = measure::measure(&expr, self).map_err(|error| self.misfit(&error, term.span))?;
        Ok((expr, measure))
    }

    pub(super) fn expr(&mut self, term: &Term) -> Outcome<Expr> {
        let expr: Expr = match &*term.kind {
            TermKind::Number(decimal) => number(decimal),
            TermKind::Quantity(decimal, unit) => Kind::Quantity(number(decimal), unit.clone()).into(),
            TermKind::Pi => Kind::Pi.into(),
            TermKind::Infinity => Kind::Infinity.into(),
            TermKind::Name(name) => (&self.symbol(&Word { text: name.clone(), span: term.span })?).into(),
            TermKind::Call(name, arguments) => self.call(name, arguments, term.span)?,
            TermKind::Builtin(name, arguments) => self.builtin(
                Function::from_name(name).expect("the reader takes it from the table"),
                arguments,
                term.span,
            )?,
            TermKind::Negative(inner) => self.negated(inner)?,
            TermKind::Sum(terms) => {
                let signed = terms.iter().map(|(minus, term)| {
                    if *minus { self.expr(term).map(|expr| self.places.put(-expr, term.span)) } else { self.expr(term) }
                });
                Expr::sum(signed.collect::<Outcome<_>>()?)
            }
            TermKind::Product(factors) => self.product(factors)?,
            TermKind::Power(base, exponent) => self.expr(base)?.pow(self.expr(exponent)?),
            TermKind::Derivative { of, by, order } => {
                Kind::Derivative { of: self.expr(of)?, by: self.variable(by)?, order: *order }.into()
            }
            TermKind::Integral { of, over, lower, upper } | TermKind::Between { of, over, lower, upper } => {
                let (of, over, lower, upper) =
                    (self.expr(of)?, self.variable(over)?, self.expr(lower)?, self.expr(upper)?);
                match *term.kind {
                    TermKind::Integral { .. } => Kind::Integral { of, over, lower, upper }.into(),
                    _ => Kind::Between { of, over, lower, upper }.into(),
                }
            }
            TermKind::At { of, point } => {
                let of = self.expr(of)?;
                let mut values = Vec::new();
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
            TermKind::Series { of, variable, about, degree } => Kind::Series {
                of: self.expr(of)?,
                variable: self.variable(variable)?,
                about: self.expr(about)?,
                degree: *degree,
            }
            .into(),
            TermKind::Cases(branches) => {
                let branch = |(value, when): &(Term, Option<Terms>)| {
                    let value = self.expr(value)?;
                    let when = when.as_ref().map(|when| self.exact_chain(when)).transpose()?;
                    Ok(Branch { value, when: when.iter().flat_map(Chain::comparisons).collect() })
                };
                Kind::Cases(branches.iter().map(branch).collect::<Outcome<_>>()?).into()
            }
            TermKind::Magnitude(of, unit) => Kind::Magnitude(self.expr(of)?, unit.clone()).into(),
            TermKind::Latex(formula) => {
                let read = self.latex(formula)?;
                return match read.links.first() {
                    Some((_, side)) => error(side.span, FormError::NeedsExpression),
                    None => self.expr(&read.first),
                };
            }
        };
        Ok(self.places.put(expr, term.span))
    }

    /// The sign of `-40 [degC]` belongs to the reading, not to the temperature.
    fn negated(&mut self, inner: &Term) -> Outcome<Expr> {
        match &*inner.kind {
            TermKind::Quantity(decimal, unit)
                if !unit.offset().is_zero() && !self.source.text[inner.span.start..].starts_with('(') =>
            {
                Ok(Kind::Quantity(number(&Decimal { units: -&decimal.units, ..decimal.clone() }), unit.clone()).into())
            }
            _ => Ok(-self.expr(inner)?),
        }
    }

    /// `a*b/c*d` is the fraction `a b / c` times `d`, and `a/b/c` is `a / (b c)`. A leading minus covers it all.
    fn product(&mut self, factors: &[(bool, Term)]) -> Outcome<Expr> {
        let (mut done, mut above, mut below, mut negative) = (Vec::new(), Vec::new(), Vec::new(), false);
        for (index, (divides, term)) in factors.iter().enumerate() {
            let mut factor = self.expr(term)?;
            if let Kind::Negative(inner) = factor.kind().clone()
                && index == 0
                && !self.source.text[term.span.start..].starts_with('(')
            {
                (factor, negative) = (inner, true);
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
    if decimal.place == 0 && decimal.power.is_none() {
        Rational::from(decimal.units.clone()).into()
    } else {
        Kind::Decimal(decimal.clone()).into()
    }
}
