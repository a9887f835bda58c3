//! One-sided limits and Taylor polynomials.

use super::asymptotic::{Growth, at_infinity};
use super::{Algebra, Atom, Base, End, Failure, Guard, Guarded, Need, Result, Value, try_map};
use crate::base::{Rational, Signs};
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
        let (Ok(End::Finite(then)), Ok(End::Finite(otherwise))) = (branch(signs), branch(!signs)) else {
            return Err(Failure::Sign(test.clone()));
        };
        return Ok(End::Finite(cx.cases(test, signs, then, otherwise)));
    }
    let End::Finite(point) = to else { return approach(cx, value, variable, to, side, far_out) };
    match cx.attempt(|cx| by_continuity(cx, value, variable, point)) {
        Err(Failure::Undefined(_)) => {}
        found => return found.map(End::Finite),
    }
    match &try_map((side & Signs::NOT_ZERO).each(), |side| approach(cx, value, variable, to, side, far_out))?[..] {
        [] => Err(Failure::Undefined(Breakdown::Unapproachable)),
        [only] => Ok(only.clone()),
        [End::Finite(a), End::Finite(b)] if cx.equal(b, a) => Ok(End::Finite(b.clone())),
        [End::Finite(a), End::Finite(b)] if !cx.is_nonzero(&cx.sub(b, a)?) => Err(Unsupported::SidesMayDiffer.into()),
        [a, b] if a == b => Ok(b.clone()),
        _ => Err(Failure::Undefined(Breakdown::SidesDiffer)),
    }
}

/// A constant with the sign that the value has close to a point, on one side of it.
pub fn sign_near(cx: &Guard, value: &Value, variable: &Atom, to: &End, side: Signs) -> Result<Value> {
    approach(cx, value, variable, to, side, |cx, value, far| Ok(at_infinity(cx, value, far)?.0))
}

/// Finds something out about a value as a positive variable grows.
type Study<T> = fn(&Guard, &Value, &Atom) -> Result<T>;

/// Passes to `study` the value at `to ± 1/t`, or at `±t` if `to` is infinite, for a new variable `t` that grows.
fn approach<T>(cx: &Guard, value: &Value, variable: &Atom, to: &End, side: Signs, study: Study<T>) -> Result<T> {
    let far = cx.fresh("t");
    cx.supposing(&far.value(), Signs::POSITIVE, || {
        let path = match to {
            End::Infinite { positive } => far.value().negated_if(!positive),
            End::Finite(point) => cx.add(point, &far.value().recip()?.negated_if(side != Signs::POSITIVE))?,
        };
        study(cx, &cx.substitute(value, variable, &path)?, &far)
    })
}

fn by_continuity(cx: &Guard, value: &Value, variable: &Atom, point: &Value) -> Result<Value> {
    for edge in cx.breaks(value, variable)? {
        let there = cx.substitute(&edge.value(), variable, point)?;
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
        let finite_limit = |(term, times): (Value, Value)| end(cx, &(term * times)).ok()?.finite().cloned();
        let limits: Option<Vec<_>> = cx.group_in(value, far)?.into_iter().map(finite_limit).collect();
        Ok(End::Finite(cx.sum(limits.ok_or(failure)?)?))
    })
}

/// The Taylor coefficients about a point, from degree 0 up.
pub fn taylor(cx: &Guard, value: &Value, x: &Atom, about: &Value, side: Signs, degree: u32) -> Result<Vec<Value>> {
    let mut derivative = value.clone();
    try_map(0..=i64::from(degree), |order| {
        if order > 0 {
            derivative = cx.derivative(&derivative, x)?.scaled(&Rational::new(1, order));
        }
        let coefficient = limit(cx, &derivative, x, &End::Finite(about.clone()), side)?;
        coefficient.finite().cloned().ok_or(Failure::Undefined(Breakdown::NoTaylorPolynomial))
    })
}
