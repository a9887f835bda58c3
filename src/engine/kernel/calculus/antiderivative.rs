//! Antiderivatives. The search guesses one, and it is used only if its derivative is the integrand.

use super::{Algebra, Atom, Failure, Result, Value, try_map};
use crate::expr::Rule;

/// An antiderivative wherever it and the integrand are smooth, and how it was found.
#[derive(Clone)]
pub struct Antiderivative {
    /// The antiderivative is their sum.
    pub terms: Vec<Value>,
    pub method: Technique,
}

#[derive(Clone)]
pub enum Technique {
    /// It is one of the standard forms.
    Table,
    /// The rule turns the integrand into the sum of these pieces.
    Pieces(Rule, Vec<Value>),
    /// With `variable = stands_for`, the integrand becomes `integrand`.
    Substitution { variable: Atom, stands_for: Value, integrand: Value, inner: Box<Antiderivative> },
    /// `product` less the integral of `rest`.
    Parts { differentiated: Value, product: Value, rest: Value },
}

impl Antiderivative {
    pub fn value(&self, cx: &Algebra) -> Result<Value> {
        cx.sum(self.terms.iter().cloned())
    }

    pub fn times(mut self, factor: &Value) -> Antiderivative {
        let scale = |values: &mut [Value]| values.iter_mut().for_each(|value| *value = &*value * factor);
        scale(&mut self.terms);
        match &mut self.method {
            Technique::Table => {}
            Technique::Pieces(_, pieces) => scale(pieces),
            Technique::Substitution { integrand, inner, .. } => {
                (*integrand, **inner) = (&*integrand * factor, inner.clone().times(factor));
            }
            Technique::Parts { product, rest, .. } => (*product, *rest) = (&*product * factor, &*rest * factor),
        }
        self
    }

    pub fn is_antiderivative_of(&self, cx: &Algebra, integrand: &Value, x: &Atom) -> Result<bool> {
        let slopes = try_map(&self.terms, |term| cx.derivative(term, x))?;
        Ok(cx.vanishes(&cx.sum(slopes.into_iter().chain([-integrand]))?))
    }
}

impl Algebra {
    pub fn antiderivative(&self, integrand: &Value, x: &Atom) -> Result<Option<Antiderivative>> {
        match self.fuel.share(2, || (self.guesses.antiderivative)(self, integrand, x)) {
            Ok(Some(found)) if found.is_antiderivative_of(self, integrand, x)? => Ok(Some(found)),
            Err(failure @ Failure::Limit(_)) if self.fuel.is_empty() => Err(failure),
            _ => Ok(None),
        }
    }
}
