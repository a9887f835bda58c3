//! Integration by a change of variable.

use super::{Guess, Search};
use crate::base::{Rational, Signs};
use crate::engine::kernel::{
    Algebra, Antiderivative, Atom, Base, Change, Factor, Failure, Result, Technique, Value, brackets,
};
use crate::expr::Function;

/// How many changes of variable may be nested.
const MOST_NESTED: u8 = 3;
/// Every `w = x^n` that fits is tried up to this power, and past it only the highest.
const MOST_POWER: i64 = 12;

type Rewritten = Result<Option<Value>>;

/// Integrates `rewrite(f / g', w)` over a new variable `w = g`, if that is free of the old one.
fn change(search: &Search, f: &Value, g: &Value, rewrite: impl FnOnce(&Value, &Atom) -> Rewritten) -> Guess {
    let Search { cx, x, .. } = *search;
    let slope = cx.derivative(g, x)?;
    if search.substitutions == MOST_NESTED || slope.is_zero() {
        return Ok(None);
    }
    let (w, quotient) = (cx.fresh(["w", "z", "s"][usize::from(search.substitutions)]), cx.settle(f.over(&slope)?));
    let found = cx.supposing(&(&w).into(), cx.sign(g), || {
        let Some(integrand) = rewrite(&quotient, &w)?.filter(|own| !own.depends_on(x)) else { return Ok(None) };
        let roots = integrand.split(|factor| !factor.is_whole()).0;
        for edge in brackets(&roots).into_iter().map(|(base, _)| base).chain(roots.atoms().map(Value::from)) {
            cx.assume(&edge, cx.sign(&cx.substitute(&edge, &w, g)?));
        }
        let integrand = cx.refresh(&integrand)?;
        let inner = Search { x: &w, substitutions: search.substitutions + 1, ..*search }.find(&integrand)?;
        Ok::<_, Failure>(inner.map(|inner| (integrand, inner)))
    })?;
    let Some((integrand, inner)) = found else { return Ok(None) };
    let terms = inner.terms.iter().map(|term| cx.substitute(term, &w, g)).collect::<Result<_>>()?;
    let method = Technique::Substitution { variable: w, stands_for: g.clone(), integrand, inner: inner.into() };
    let found = Antiderivative { terms, method };
    Ok(found.is_antiderivative_of(cx, f, x)?.then_some(found))
}

fn first(attempts: impl IntoIterator<Item = Guess>) -> Guess {
    let settled = attempts.into_iter().find(|found| matches!(found, Ok(Some(_)) | Err(Failure::Limit(_))));
    settled.unwrap_or(Ok(None))
}

/// The gcd of the exponents of an atom: 1/6 for `x^(1/2) + x^(1/3)`.
fn unit_of(value: &Value, atom: &Atom) -> Rational {
    let powers = value.all_factors(|factor| factor.atom == *atom);
    powers.iter().fold(Rational::ZERO, |unit, factor| unit.gcd(&factor.exponent))
}

/// `w` is an inner function, or a power of the variable, whose derivative is a factor.
pub(super) fn by_inner_function(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let plain = |factor: &Factor| factor.is_whole() && factor.exponent.is_positive() && factor.exponent <= 3.into();
    if f.factors().iter().all(plain) && cx.polynomial(f, x)?.is_some() {
        return Ok(None);
    }
    let mut kernels: Vec<Factor> = Vec::new();
    for atom in f.atoms_where(|atom| atom.depends_on(x)).iter().filter(|atom| *atom != x) {
        kernels.push(Factor::new(atom, if atom.is_exp() { unit_of(f, atom) } else { Rational::ONE }));
        if let Base::Apply(function @ (Function::Sin | Function::Cos), angle) = atom.base() {
            let other = if *function == Function::Sin { cx.cos(angle)? } else { cx.sin(angle)? };
            kernels.extend(other.factors().iter().filter(|other| f.factor_of(&other.atom).is_none()).cloned());
        }
    }
    let inner = f.split(|factor| factor.atom != *x).0;
    if !inner.is_one() {
        let top = (f.exponent_of(x) + Rational::ONE).to_i64().map_or(0, i64::abs);
        let powers = (2..=MOST_POWER).rev().filter(|power| top % power == 0).chain((top > MOST_POWER).then_some(top));
        kernels.extend(powers.map(|power| Factor::new(x, power.into())));
    }
    first(kernels.iter().map(|kernel| {
        change(search, f, &kernel.clone().into(), |quotient, w| InTermsOf { cx, x, kernel, w }.value(quotient))
    }))
}

/// Rewrites a value in `w = kernel`, without solving for the variable.
struct InTermsOf<'a> {
    cx: &'a Algebra,
    x: &'a Atom,
    kernel: &'a Factor,
    w: &'a Atom,
}

impl InTermsOf<'_> {
    fn value(&self, value: &Value) -> Rewritten {
        let (cx, w) = (self.cx, Value::from(self.w));
        let (varying, mut product) = value.split_on(self.x);
        let (sums, others) = varying.split(|factor| factor.atom.as_sum().is_some() && factor.atom != self.kernel.atom);
        for (bracket, like) in brackets(&sums) {
            let Some(terms) = self.all(&cx.expand(&bracket)?)? else { return Ok(None) };
            product = product * cx.raise(&cx.sum(terms)?, &like)?;
        }
        for factor in others.factors() {
            let times = &factor.exponent / &self.kernel.exponent;
            let shares_angle = factor.atom.angle().is_some() && factor.atom.angle() == self.kernel.atom.angle();
            let rewritten = match factor.atom.base() {
                _ if factor.atom == self.kernel.atom && (times.is_integer() || self.kernel.exponent.is_one()) => {
                    cx.raise(&w, &Factor { exponent: times, odd: factor.odd && self.kernel.odd, ..factor.clone() })?
                }
                Base::Symbol(_) | Base::Integral { .. } => return Ok(None),
                Base::Ln(inner) if *inner == self.kernel.atom => {
                    cx.raise(&cx.ln(&w)?.scaled(&self.kernel.exponent.recip()), factor)?
                }
                _ if shares_angle && !factor.odd => {
                    cx.magnitude_power(&cx.sub(&Value::ONE, &(&w * &w))?, &(&factor.exponent * Rational::HALF))?
                }
                base => match self.all(&base.parts())? {
                    Some(parts) => cx.raise(&cx.construct(&factor.atom, parts)?, factor)?,
                    None => return Ok(None),
                },
            };
            product = product * rewritten;
        }
        Ok(Some(product))
    }

    fn all(&self, values: &[Value]) -> Result<Option<Vec<Value>>> {
        values.iter().map(|value| self.value(value)).collect()
    }
}

/// `w` is a root of a linear form, a logarithm or a reciprocal, and the variable is written in terms of it.
pub(super) fn by_inverting(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let atoms = f.atoms_where(|atom| atom.depends_on(x));
    first(atoms.iter().rev().map(|atom| {
        let (inner, logarithm) = if let Base::Ln(inner) = atom.base() { (inner, true) } else { (atom, false) };
        let Some((slope, intercept)) = cx.linear(&inner.into(), x)? else { return Ok(None) };
        let (unit, signs) = (unit_of(f, atom).gcd(&Rational::ONE), cx.sign(&inner.into()));
        let side = Value::from(if signs.within(Signs::NOT_POSITIVE) { -1 } else { 1 });
        let reciprocal = atom == x && unit.is_one();
        let may_invert = reciprocal && f.exponent_of(x).is_negative() && search.substitutions == 0;
        let g = match logarithm {
            true => atom.into(),
            false if may_invert => Value::from(x).recip()?,
            false if unit.is_one() => return Ok(None),
            false => cx.magnitude_power(&atom.into(), &unit)?,
        };
        change(search, f, &g, |quotient, w| {
            let form = match logarithm {
                true => side * cx.exp(&w.into())?,
                false if reciprocal => Value::from(w).recip()?,
                false => side * cx.power(&w.into(), &unit.recip().into())?,
            };
            cx.substitute(quotient, x, &cx.sub(&form, &intercept)?.over(&slope)?).map(Some)
        })
    }))
}

/// A function of the sines and cosines of one angle: multiples of it are expanded, then `w` is a tangent.
pub(super) fn by_tangent(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let atoms = f.atoms_where(|atom| atom.depends_on(x));
    let angles: Vec<&Value> = atoms.iter().filter_map(Atom::angle).collect();
    let shape = angles.first().map(|angle| angle.monic());
    let Some(shape) = shape.filter(|shape| angles.iter().all(|angle| angle.monic() == *shape)) else { return Ok(None) };
    let angle = shape.scaled(&angles.iter().fold(Rational::ZERO, |unit, angle| unit.gcd(angle.coefficient())));
    let replace = |value: &Value, sine: &Value, cosine: &Value| {
        cx.rebuild(value, &|atom| {
            let multiple = atom.angle().and_then(|own| (own.coefficient() / angle.coefficient()).to_i64());
            let (Some(times), true) = (multiple, atom.depends_on(x)) else { return Ok(Change::Enter) };
            let (mut s, mut c) = (sine.clone(), cosine.clone());
            for _ in 1..times {
                (s, c) = (cx.add(&(&s * cosine), &(&c * sine))?, cx.sub(&(&c * cosine), &(&s * sine))?);
            }
            Ok(Change::Replace(if matches!(atom.base(), Base::Apply(Function::Sin, _)) { s } else { c }))
        })
    };
    let (sine, cosine) = (cx.sin(&angle)?, cx.cos(&angle)?);
    if angles.iter().any(|own| **own != angle) {
        return search.find(&replace(f, &sine, &cosine)?);
    }
    let tangent = change(search, f, &sine.over(&cosine)?, |quotient, w| {
        let secant = cx.add(&Value::ONE, &Value::from(w).powi(2)?)?;
        let cosine = cx.sqrt(&secant)?.recip()?;
        let rewritten = replace(quotient, &(Value::from(w) * &cosine), &cosine)?;
        let roots = rewritten.all_factors(|factor| secant.as_atom() == Some(&factor.atom) && !factor.is_whole());
        Ok(roots.is_empty().then_some(rewritten))
    });
    if let Ok(Some(found)) = tangent {
        return Ok(Some(found));
    }
    change(search, f, &sine.over(&cx.add(&Value::ONE, &cosine)?)?, |quotient, w| {
        let square = Value::from(w).powi(2)?;
        let below = cx.add(&Value::ONE, &square)?;
        let sine = Value::from(w).scaled(&2.into()).over(&below)?;
        replace(quotient, &sine, &cx.sub(&Value::ONE, &square)?.over(&below)?).map(Some)
    })
}
