//! One-sided limits and Taylor polynomials.

use super::asymptotic::{Growth, at_infinity};
use crate::base::{Rational, Signs};
use crate::engine::kernel::{Algebra, Atom, Base, End, Failure, Guard, Guarded, Need, Result, Value};
use crate::expr::{Breakdown, Unsupported};

impl Algebra {
    pub fn limit(&self, value: &Value, variable: &Atom, to: &End, side: Signs) -> Result<Guarded<End>> {
        self.guarded(|cx| limit(cx, value, variable, to, side))
    }
}

/// The limit as `variable` approaches `to`. For a finite point, `side` is the sign of `variable - to`;
/// with both signs, the two limits must agree.
pub fn limit(cx: &Guard, value: &Value, variable: &Atom, to: &End, side: Signs) -> Result<End> {
    if !value.depends_on(variable) {
        return Ok(End::Finite(value.clone()));
    }
    let atoms = value.atoms_where(|atom| atom.depends_on(variable) && !matches!(atom.base(), Base::Integral { .. }));
    let fork = atoms.iter().find_map(|atom| match atom.base() {
        Base::Cases { test, signs, .. } if !test.depends_on(variable) => Some((test, *signs)),
        _ => None,
    });
    if let Some((test, signs)) = fork {
        let branch = |signs: Signs| cx.supposing(test, signs, || limit(cx, &cx.refresh(value)?, variable, to, side));
        return match (branch(signs), branch(!signs)) {
            (Ok(End::Finite(then)), Ok(End::Finite(otherwise))) => {
                Ok(End::Finite(cx.cases(test, signs, then, otherwise)))
            }
            _ => Err(Failure::Sign(test.clone())),
        };
    }
    let End::Finite(point) = to else { return approach(cx, value, variable, to, side, far_out) };
    match cx.attempt(|cx| by_continuity(cx, value, variable, point)) {
        Err(Failure::Undefined(_)) => {}
        found => return found.map(End::Finite),
    }
    let mut found: Option<End> = None;
    for side in (side & Signs::NOT_ZERO).each() {
        let this = approach(cx, value, variable, to, side, far_out)?;
        if let Some(other) = found.replace(this.clone()) {
            return match (&this, &other) {
                (End::Finite(a), End::Finite(b)) if cx.equal(a, b) => Ok(this),
                (End::Finite(a), End::Finite(b)) if !cx.is_nonzero(&cx.sub(a, b)?) => {
                    Err(Unsupported::SidesMayDiffer.into())
                }
                _ if this == other => Ok(this),
                _ => Err(Failure::Undefined(Breakdown::SidesDiffer)),
            };
        }
    }
    found.ok_or(Failure::Undefined(Breakdown::Unapproachable))
}

/// A constant with the sign that the value has close to a point, on one side of it.
pub fn sign_near(cx: &Guard, value: &Value, variable: &Atom, to: &End, side: Signs) -> Result<Value> {
    approach(cx, value, variable, to, side, |cx, value, far| Ok(at_infinity(cx, value, far)?.0))
}

/// Hands over the value along a path that nears the point as a new variable grows.
fn approach<T>(
    cx: &Guard,
    value: &Value,
    variable: &Atom,
    to: &End,
    side: Signs,
    study: impl FnOnce(&Guard, &Value, &Atom) -> Result<T>,
) -> Result<T> {
    let far = cx.fresh("t");
    let signed = |value: Value, positive: bool| if positive { value } else { -value };
    cx.supposing(&(&far).into(), Signs::POSITIVE, || {
        let path = match to {
            End::Infinite { positive } => signed((&far).into(), *positive),
            End::Finite(point) => cx.add(point, &signed(Value::from(&far).recip()?, side == Signs::POSITIVE))?,
        };
        study(cx, &cx.substitute(value, variable, &path)?, &far)
    })
}

fn by_continuity(cx: &Guard, value: &Value, variable: &Atom, point: &Value) -> Result<Value> {
    for edge in cx.breaks(value, variable)? {
        let there = cx.substitute(&(&edge).into(), variable, point)?;
        if cx.vanishes(&there) {
            return Err(Failure::Undefined(Breakdown::Discontinuous));
        }
        cx.require(&there, Signs::NOT_ZERO, Need::Proof, Breakdown::OtherLimit)?;
    }
    cx.substitute(value, variable, point)
}

/// Where rates of decay cannot be compared, the terms may still have limits one by one.
fn far_out(cx: &Guard, value: &Value, far: &Atom) -> Result<End> {
    let end = |cx: &Guard, value: &Value| {
        let (coefficient, growth) = at_infinity(cx, value, far)?;
        match (growth, cx.sign(&coefficient)) {
            (Growth::Vanishing, _) => Ok(End::Finite(Value::ZERO)),
            (Growth::Finite, _) => Ok(End::Finite(coefficient)),
            (Growth::Unbounded, signs) if signs.is_strict() => Ok(End::Infinite { positive: signs == Signs::POSITIVE }),
            (Growth::Unbounded, _) => Err(Failure::Unbounded(coefficient)),
        }
    };
    cx.attempt(|cx| end(cx, value)).or_else(|failure| {
        let ends =
            cx.group_in(value, far)?.into_iter().map(|(term, times)| end(cx, &(term * times)).ok()?.finite().cloned());
        ends.collect::<Option<Vec<_>>>().map_or(Err(failure), |terms| Ok(End::Finite(cx.sum(terms)?)))
    })
}

/// The Taylor coefficients about a point, from degree 0 up.
pub fn taylor(
    cx: &Guard,
    value: &Value,
    variable: &Atom,
    about: &Value,
    side: Signs,
    degree: u32,
) -> Result<Vec<Value>> {
    let (mut coefficients, mut derivative) = (Vec::new(), value.clone());
    for order in 0..=i64::from(degree) {
        if order > 0 {
            derivative = cx.derivative(&derivative, variable)?.scaled(&Rational::new(1, order));
        }
        match limit(cx, &derivative, variable, &End::Finite(about.clone()), side)? {
            End::Finite(coefficient) => coefficients.push(coefficient),
            End::Infinite { .. } => return Err(Failure::Undefined(Breakdown::NoTaylorPolynomial)),
        }
    }
    Ok(coefficients)
}
