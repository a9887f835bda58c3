//! Built-in functions that have no routine, evaluated by the formula and the domain in their record.

use std::sync::LazyLock;

use super::{Arithmetic, Evaluator, Jet, Jets, Real, Result, Undefined, Unsure, fail_if};
use crate::base::{Rational, Signs};
use crate::expr::function::{Meaning, Routine, parameters};
use crate::expr::{Expr, Function, Kind};

/// The expressions of a record, built once.
pub struct Formula {
    pub body: Expr,
    pub domain: Vec<(Expr, Signs)>,
    ratio: Option<Ratio>,
}

/// A quotient of two routines that is known better than its parts.
enum Ratio {
    /// `sin(x)/cos(x)` is ±1 at odd multiples of π/4, and its slope is `cos(x)^-2`.
    Tangent,
    /// `ln(x)/ln(base)` is an integer at each power of the base.
    Logarithm(Rational),
}

impl Formula {
    pub fn of(function: Function) -> Option<&'static Formula> {
        static ALL: LazyLock<Vec<Option<Formula>>> = LazyLock::new(|| Function::ALL.iter().map(Formula::new).collect());
        ALL[function as usize].as_ref()
    }

    fn new(function: &Function) -> Option<Formula> {
        let Meaning::Formula(body) = function.record().meaning else { return None };
        let domain: Vec<_> = function.record().domain.iter().map(|(part, signs, _)| (part(), *signs)).collect();
        // A part that the domain also names becomes the same node, and so is evaluated once.
        let body = body().replace(&mut |node| domain.iter().map(|(part, _)| part).find(|part| *part == node).cloned());
        Some(Formula { ratio: Ratio::of(&body), body, domain })
    }
}

impl Ratio {
    fn of(body: &Expr) -> Option<Ratio> {
        let Kind::Quotient(above, below) = body.kind() else { return None };
        let ((f, a), (g, b), x) = (above.applied()?, below.applied()?, Expr::from(&parameters()[0]));
        let routines = [f.record().enclosure?, g.record().enclosure?];
        if routines == [Routine::Sin, Routine::Cos] && *a == x && *b == x {
            return Some(Ratio::Tangent);
        }
        if routines == [Routine::Ln; 2] && *a == x { b.as_rational().map(Ratio::Logarithm) } else { None }
    }

    /// Its value at a point of its domain, where that is an integer.
    fn integer_at(&self, x: &Real) -> Option<i64> {
        match (self, x) {
            (Ratio::Tangent, Real::Pi(multiple)) => {
                let quarters = (multiple * Rational::from(4)).to_i64()?;
                [Some(0), Some(1), None, Some(-1)][quarters.rem_euclid(4) as usize]
            }
            (Ratio::Logarithm(base), Real::Exact(x)) => {
                let power = x.to_f64().log(base.to_f64()).round() as i64;
                (base.pow(power).ok()? == *x).then_some(power)
            }
            _ => None,
        }
    }
}

impl<A: Arithmetic> Evaluator<'_, A> {
    #[inline(never)]
    pub fn by_formula(&mut self, function: Function, arguments: &[Expr]) -> Result<Jet<A>> {
        let formula = Formula::of(function).ok_or(Unsure)?;
        if function.record().variadic {
            return self.fold(arguments, 0, |this, x, y| this.substitute(formula, &[x, y]));
        }
        let (arithmetic, x) = (self.jets.arithmetic, self.value(&arguments[0])?);
        let by_slope = matches!(formula.ratio, Some(Ratio::Tangent)) && x.len() > 1;
        let mut value = self.substitute(formula, &[if by_slope { x[..1].to_vec() } else { x.clone() }])?;
        if let Some(integer) = formula.ratio.as_ref().and_then(|ratio| ratio.integer_at(&arithmetic.lower(&x[0]))) {
            value[0] = arithmetic.exact(integer);
        }
        if !by_slope {
            return Ok(value);
        }
        let slope = |jets: &Jets<A>, t: &Jet<A>| jets.raise(&jets.apply(Routine::Cos, t)?, -2);
        self.jets.compose(&x, |order| self.jets.integrate(value[0].clone(), &x[0], order, &slope))
    }

    fn substitute(&mut self, formula: &Formula, arguments: &[Jet<A>]) -> Result<Jet<A>> {
        let arithmetic = self.jets.arithmetic;
        self.with(parameters().iter().cloned().zip(arguments.iter().cloned()), |inner| {
            let mut inside = true;
            for (part, allowed) in &formula.domain {
                let part = inner.value(part)?;
                let signs = arithmetic.signs(&part[0]);
                fail_if(!signs.meets(*allowed), Undefined)?;
                // There is no derivative on the edge of the domain.
                inside &= signs.within(*allowed) && (part.len() == 1 || signs.is_strict());
            }
            let value = inner.value(&formula.body);
            if inside { value } else { inner.either(value, Err(Undefined)) }
        })
    }
}
