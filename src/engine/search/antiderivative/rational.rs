//! Partial fractions, and powers of a quadratic.

use super::{Guess, Search, tabulated};
use crate::base::{Rational, Signs};
use crate::engine::kernel::{Algebra, Antiderivative, Atom, Factor, Polynomial, Result, Technique, Value};
use crate::expr::{Function, Rule};

pub(super) fn by_partial_fractions(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let below: Vec<&Factor> = f.factors().iter().filter(|factor| factor.exponent.is_negative()).collect();
    let is_rational = f.factors().iter().all(Factor::is_whole);
    if below.iter().all(|factor| factor.atom == *x) || !is_rational || cx.polynomial(&f.numerator(), x)?.is_none() {
        return Ok(None);
    }
    let (mut rest, mut pieces, mut terms) = (f.clone(), Vec::new(), Vec::new());
    for Factor { atom, .. } in below {
        let base = Value::from(atom);
        let Some(divisor) = cx.polynomial(&base, x)?.filter(|divisor| divisor.len() <= 3) else { return Ok(None) };
        while let Some(power) = rest.exponent_of(atom).to_i64().filter(|power| *power < 0) {
            let pole = base.powi(power)?;
            let Some(top) = residue(cx, &rest.over(&pole)?, &divisor, x)? else { return Ok(None) };
            let piece = cx.evaluate(&top, &x.into())? * pole;
            let found = match Quadratic::new(cx, x, &base)? {
                Some(quadratic) => quadratic.integral(&top, &power.into())?,
                None if power == -1 => Some(vec![(cx.ln(&base)? * &piece * &base).over(&divisor[1])?]),
                None => Some(vec![(&piece * &base).over(&divisor[1].scaled(&(power + 1).into()))?]),
            };
            rest = cx.sub(&rest, &piece)?;
            let (Some(found), true) = (found, rest.exponent_of(atom) > power.into()) else { return Ok(None) };
            terms.extend(found);
            pieces.push(piece);
        }
    }
    let Some(whole) = cx.polynomial(&rest, x)? else { return Ok(None) };
    for (degree, coefficient) in (1..).zip(&whole).filter(|(_, coefficient)| !coefficient.is_zero()) {
        let term = coefficient * Value::from(x).powi(degree)?;
        pieces.insert(0, term.over(&x.into())?);
        terms.insert(0, term.scaled(&Rational::new(1, degree)));
    }
    let method = if pieces.len() > 1 { Technique::Pieces(Rule::PartialFractions, pieces) } else { Technique::Table };
    Ok(Some(Antiderivative { terms, method }))
}

/// A rational function modulo a polynomial of degree 1 or 2.
fn residue(cx: &Algebra, value: &Value, divisor: &[Value], x: &Atom) -> Result<Option<Polynomial>> {
    let reduce = |part: &Value| -> Result<Option<[Value; 2]>> {
        let Some(polynomial) = cx.polynomial(part, x)? else { return Ok(None) };
        let mut remainder = cx.long_division(&polynomial, divisor)?.1.into_iter();
        Ok(Some([(); 2].map(|()| remainder.next().unwrap_or(Value::ZERO))))
    };
    let [c, b, a] = divisor else { return Ok(Some(vec![cx.substitute(value, x, &-divisor[0].over(&divisor[1])?)?])) };
    let above = value.numerator();
    let (Some(top), Some([q, p])) = (reduce(&above)?, reduce(&above.over(value)?)?) else { return Ok(None) };
    // Times its conjugate, `p x + q` leaves a constant.
    let shifted = cx.sub(&q, &(&p * b.over(a)?))?;
    let norm = cx.add(&(&q * &shifted), &(&p * &p * c.over(a)?))?;
    let product = cx.evaluate(&top, &x.into())? * cx.evaluate(&[shifted, -p], &x.into())?;
    Ok(reduce(&product.over(&norm)?)?.map(Vec::from))
}

/// A polynomial times a half-whole power of a quadratic.
pub(super) fn by_quadratic_root(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let roots = f.split(|factor| !factor.exponent.is_integer()).0;
    let radicand = Value::product(&roots.atoms().map(Value::from).collect::<Vec<_>>());
    let signs = cx.sign(&radicand);
    let radicand = if signs.within(Signs::NOT_NEGATIVE) { radicand } else { -radicand };
    let (Some(quadratic), true) = (Quadratic::new(cx, x, &radicand)?, signs.is_one_sided()) else { return Ok(None) };
    let Some(power) = roots.factors().iter().map(|factor| factor.exponent.clone()).min() else { return Ok(None) };
    let rest = cx.settle(f.over(&cx.magnitude_power(&radicand, &power)?)?);
    let (Some(top), true) = (cx.polynomial(&rest, x)?, (&power + &power).is_integer()) else { return Ok(None) };
    Ok(quadratic.integral(&top, &power)?.map(tabulated))
}

/// `q = a x^2 + b x + c`, which is positive wherever a fractional power of it is taken.
struct Quadratic<'a> {
    cx: &'a Algebra,
    q: Value,
    coefficients: [Value; 3],
    slope: Value,
    discriminant: Value,
}

impl<'a> Quadratic<'a> {
    fn new(cx: &'a Algebra, x: &Atom, q: &Value) -> Result<Option<Quadratic<'a>>> {
        let Some(Ok([c, b, a])) = cx.polynomial(q, x)?.map(<[Value; 3]>::try_from) else { return Ok(None) };
        let (slope, discriminant) = (cx.derivative(q, x)?, cx.discriminant(&a, &b, &c)?);
        Ok(Some(Quadratic { cx, q: q.clone(), coefficients: [c, b, a], slope, discriminant }))
    }

    fn power(&self, power: &Rational) -> Result<Value> {
        if power.is_zero() { Ok(Value::ONE) } else { self.cx.power(&self.q, &power.clone().into()) }
    }

    /// The integral of `top * q^power`, as terms.
    fn integral(&self, top: &[Value], power: &Rational) -> Result<Option<Vec<Value>>> {
        let (cx, [_, b, a]) = (self.cx, &self.coefficients);
        let (quotient, mut remainder) = cx.long_division(top, &self.coefficients)?;
        remainder.resize(2, Value::ZERO);
        let next = power + Rational::ONE;
        let of_slope = remainder[1].over(&a.scaled(&2.into()))?;
        let raised = if next.is_zero() { cx.ln(&self.q)? } else { self.power(&next)?.scaled(&next.recip()) };
        let mut terms = vec![&of_slope * raised];
        let constant = cx.sub(&remainder[0], &(of_slope * b))?;
        if !constant.is_zero() {
            let Some(plain) = self.of_power(power)? else { return Ok(None) };
            terms.extend(plain.iter().map(|term| term * &constant));
        }
        if !quotient.is_empty() {
            let Some(higher) = self.integral(&quotient, &next)? else { return Ok(None) };
            terms.extend(higher);
        }
        cx.collect(terms).map(Some)
    }

    /// The integral of `q^p`, stepping to p = -1 or -1/2 by `(q' q^(p+1))' = 2a(2p+3) q^(p+1) + (p+1) D q^p`.
    fn of_power(&self, p: &Rational) -> Result<Option<Vec<Value>>> {
        let (cx, a, d) = (self.cx, &self.coefficients[2], &self.discriminant);
        cx.spend(100)?;
        let (signs, root) = ((cx.sign(a), cx.sign(d)), cx.sqrt(d)?);
        if *p == -Rational::ONE || *p == -Rational::HALF {
            let (slope, twice) = (&self.slope, |value: Value| value.scaled(&2.into()));
            let term = match (p.is_integer(), signs) {
                (true, (_, Signs::NEGATIVE)) => twice(cx.apply_to(Function::Atan, &slope.over(&root)?)?).over(&root)?,
                (true, (_, Signs::POSITIVE)) => {
                    cx.ln(&cx.sub(slope, &root)?.over(&cx.add(slope, &root)?)?)?.over(&root)?
                }
                (false, (Signs::NEGATIVE, _)) => {
                    -cx.apply_to(Function::Asin, &slope.over(&root)?)?.over(&cx.sqrt(a)?)?
                }
                (false, (Signs::POSITIVE, _)) => {
                    cx.ln(&cx.add(slope, &twice(cx.sqrt(&(a * &self.q))?))?)?.over(&cx.sqrt(a)?)?
                }
                _ => return Ok(None),
            };
            return Ok(Some(vec![term]));
        }
        let lower = if p.is_positive() { p - Rational::ONE } else { p.clone() };
        let upper = &lower + Rational::ONE;
        let (of_upper, of_lower) = (a.scaled(&(&lower * Rational::from(4) + Rational::from(6))), d.scaled(&upper));
        let (own, times, other) =
            if p.is_positive() { (of_upper, of_lower, &lower) } else { (of_lower, of_upper, &upper) };
        let mut terms = vec![(&self.slope * self.power(&upper)?).over(&own)?];
        if !times.is_zero() {
            let Some(rest) = self.of_power(other)? else { return Ok(None) };
            let ratio = -times.over(&own)?;
            terms.extend(rest.iter().map(|term| term * &ratio));
        }
        Ok(Some(terms))
    }
}
