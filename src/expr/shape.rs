//! Questions about the shape of an expression: what it binds, its sign, and whether it only rearranges another.

use super::{Expr, Kind, Symbol};
use crate::base::{Arrange, Unit};

/// A node that binds variables in its operand: `integrate(operand, x, outside, outside)`.
pub struct Binder<'e> {
    pub operand: &'e Expr,
    pub variables: Vec<&'e Symbol>,
    /// The limits and points, in which the variables are not bound.
    pub outside: Vec<&'e Expr>,
    /// The result is still a function of the variables, as a derivative is.
    pub leaves_free: bool,
}

impl Expr {
    pub fn binder(&self) -> Option<Binder<'_>> {
        let (operand, variables, outside, leaves_free) = match self.kind() {
            Kind::Derivative { of, by: x, .. } | Kind::Antiderivative { of, over: x } => (of, vec![x], vec![], true),
            Kind::Series { of, variable, about, .. } => (of, vec![variable], vec![about], true),
            Kind::Limit { of, variable, to } => (of, vec![variable], vec![to], false),
            Kind::Integral { of, over, lower, upper } => (of, vec![over], vec![lower, upper], false),
            Kind::Between { of, over, lower, upper } => (of, vec![over], vec![lower, upper], false),
            Kind::At { of, point } => {
                let (variables, values) = point.iter().map(|(variable, value)| (variable, value)).unzip();
                (of, variables, values, false)
            }
            _ => return None,
        };
        Some(Binder { operand, variables, outside, leaves_free })
    }

    /// The variables that this very node binds.
    pub fn variables(&self) -> Vec<Symbol> {
        self.binder().map_or_else(Vec::new, |binder| binder.variables.into_iter().cloned().collect())
    }

    pub fn is_infinite(&self) -> bool {
        *unsigned(self.clone()).1.kind() == Kind::Infinity
    }

    /// Whether a reader would see no difference.
    pub fn prints_like(&self, other: &Expr) -> bool {
        self == other || self.to_string() == other.to_string()
    }

    /// Whether it differs only in the order and grouping of factors and terms: `a/c*b` and `b*a/c`, but not `b/a`.
    pub fn rearranges(&self, other: &Expr) -> bool {
        self == other || self.sorted() == other.sorted()
    }

    /// A form that all its rearrangements share: `b*a` gives `a*b`, and `u(x, y)` at its own parameters gives `u`.
    fn sorted(&self) -> Expr {
        let in_order = |parts: Vec<Expr>| {
            let mut parts: Vec<Expr> = parts.iter().map(Expr::sorted).collect();
            parts.arrange_by_key(Expr::to_string);
            parts
        };
        let side = |power: i64| {
            let factors = self.factors().into_iter().filter(|(_, own)| *own == power);
            Expr::product(in_order(factors.map(|(factor, _)| factor).collect()))
        };
        match self.kind() {
            Kind::Sum(terms) => Expr::sum(in_order(terms.clone())),
            Kind::Product(_) | Kind::Quotient(..) => side(1) / side(-1),
            Kind::Call(name, at) if at.iter().cloned().eq(name.parameters.iter().map(Expr::from)) => name.into(),
            _ => self.map(Expr::sorted),
        }
    }

    /// The factors of a product or quotient, each with 1 above the line or -1 below it.
    pub fn factors(&self) -> Vec<(Expr, i64)> {
        let below = |expr: &Expr| expr.factors().into_iter().map(|(factor, power)| (factor, -power));
        match self.kind() {
            Kind::Product(all) => all.iter().flat_map(Expr::factors).collect(),
            Kind::Quotient(top, bottom) => top.factors().into_iter().chain(below(bottom)).collect(),
            _ => vec![(self.clone(), 1)],
        }
    }
}

/// Whether an expression starts with a minus sign that covers all of it, and the rest.
pub fn unsigned(expr: Expr) -> (bool, Expr) {
    if let Kind::Negative(inner) = expr.kind() { (true, inner.clone()) } else { (false, expr) }
}

pub fn negated(expr: Expr) -> Expr {
    if let Kind::Negative(inner) = expr.kind() { inner.clone() } else { -expr }
}

pub fn quantity(number: Expr, unit: Option<&Unit>) -> Expr {
    let Some(unit) = unit.filter(|unit| !unit.parts().is_empty()) else { return number };
    Kind::Quantity(number, unit.clone()).into()
}
