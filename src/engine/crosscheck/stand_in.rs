//! Polynomials with free coefficients, in place of unknown functions.

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use crate::base::Rational;
use crate::engine::numeric::Extents;
use crate::expr::{Definitions, Expr, Function, Kind, Symbol};

#[derive(Clone, Default)]
pub struct Shape {
    /// The total degree for a function of one variable, and for one of several.
    pub degrees: [usize; 2],
    /// The stretch of each parameter that is scaled to run from -1 to 1. For any other it is that range itself.
    pub stretches: Extents,
    /// The polynomial is multiplied by a bell, so that it has limits and integrals at infinity.
    pub decays: bool,
}

pub fn exactly(value: f64) -> Rational {
    BigRational::from_float(value).map_or(Rational::ZERO, Rational::from)
}

impl Shape {
    /// The formula for a function. Each coefficient is reported with its natural size, which falls as Taylor's do.
    pub fn formula(&self, function: &Symbol, report: &mut dyn FnMut(Symbol, f64)) -> Expr {
        let scaled = |parameter: &Symbol| match self.stretches.iter().find(|(own, _)| own == parameter) {
            Some((_, [from, to])) => {
                let centre = Expr::from(exactly(-from.midpoint(*to)));
                (Expr::from(parameter) + centre) * exactly(2.0 / (to - from)).into()
            }
            None => parameter.into(),
        };
        let variables = Vec::from_iter(function.parameters.iter().map(scaled));
        let polynomial = horner(function, &variables, self.degrees[usize::from(variables.len() > 1)], 1.0, report);
        let bell = || (-Expr::sum(variables.iter().map(|x| x.clone().pow(2)).collect())).apply(Function::Exp);
        if self.decays { polynomial * bell() } else { polynomial }
    }
}

fn horner(
    function: &Symbol,
    variables: &[Expr],
    degree: usize,
    size: f64,
    report: &mut dyn FnMut(Symbol, f64),
) -> Expr {
    let Some((x, others)) = variables.split_first() else {
        let coefficient = function.fresh_copy();
        report(coefficient.clone(), size);
        return (&coefficient).into();
    };
    let factorial = |power: usize| (1..=power).map(|k| k as f64).product::<f64>();
    let terms =
        (0..=degree).rev().map(|power| horner(function, others, degree - power, size / factorial(power), report));
    terms.reduce(|higher, term| Expr::sum(vec![term, Expr::product(vec![x.clone(), higher])])).unwrap_or(0.into())
}

/// How many times over anything is differentiated in these expressions, through definitions too.
pub fn derivative_order<'e>(definitions: &dyn Definitions, exprs: impl IntoIterator<Item = &'e Expr>) -> usize {
    fn order(definitions: &dyn Definitions, expr: &Expr, known: &mut FxHashMap<usize, usize>) -> usize {
        if let Some(order) = known.get(&expr.address()) {
            return *order;
        }
        // A bound variable may be defined by the very expression that binds it.
        known.insert(expr.address(), 0);
        let mut inner = 0;
        expr.each_child(|child| inner = inner.max(order(definitions, child, known)));
        let own = match expr.kind() {
            Kind::Derivative { order, .. } | Kind::Series { degree: order, .. } => *order as usize,
            Kind::Name(name) | Kind::Call(name, _) => {
                definitions.body(name).map_or(0, |body| order(definitions, body, known))
            }
            _ => 0,
        };
        known.insert(expr.address(), inner.saturating_add(own));
        inner.saturating_add(own)
    }
    let mut known = Default::default();
    exprs.into_iter().map(|expr| order(definitions, expr, &mut known)).max().unwrap_or(0)
}
