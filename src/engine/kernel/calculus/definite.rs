//! Definite integrals: the range is split wherever the integrand or its antiderivative may break.

use super::gamma_integrals::by_gamma;
use super::{Antiderivative, Atom, Condition, End, Failure, Guard, Guarded, Need, Result, Value, limit, try_map};
use crate::base::{Limit, Rational, Signs};
use crate::expr::{Breakdown, Symbol, Unsupported};

const DIVERGES: Failure = Failure::Undefined(Breakdown::Diverges);

/// A definite integral, and the record of how it was found.
#[derive(Clone)]
pub struct Integral {
    /// The variable that the pieces are written in.
    pub variable: Atom,
    pub value: Value,
    pub pieces: Vec<Piece>,
}

/// A part of the range on which one formula serves.
#[derive(Clone)]
pub struct Piece {
    pub lower: End,
    pub upper: End,
    pub integrand: Value,
    pub antiderivative: Option<Antiderivative>,
    pub value: Value,
}

/// Integrates a value that is defined where its conditions hold. Without a closed form, it stays an integral.
pub fn integrate(cx: &Guard, of: Guarded, over: &Atom, lower: &End, upper: &End) -> Result<Integral> {
    let (inner, outer): (Vec<_>, Vec<_>) = of.conditions.into_iter().partition(|own| own.value.depends_on(over));
    cx.keep(outer);
    let range = Integrator { cx, x: over, conditions: &inner, a: lower, b: upper };
    let pieces = if cx.order(lower, upper)? == Signs::ZERO {
        Vec::new()
    } else {
        range.rule_out_jumps()?;
        range.pieces(&of.value, None, 0)?
    };
    Ok(Integral { variable: over.clone(), value: cx.sum(pieces.iter().map(|piece| piece.value.clone()))?, pieces })
}

/// Most integrands are polynomials of low degree, which break nowhere and need no search.
pub fn integrate_polynomial(cx: &Guard, of: &Value, x: &Atom, lower: &End, upper: &End) -> Result<Option<Value>> {
    let (varying, constant) = of.split_on(x);
    let is_low = varying.factors().iter().all(|factor| factor.exponent <= 8.into());
    let (Some(lower), Some(upper), true) = (lower.finite(), upper.finite(), is_low) else { return Ok(None) };
    let Some(polynomial) = cx.polynomial(&varying, x)? else { return Ok(None) };
    let mut terms = Vec::new();
    for (power, times) in (1..).zip(polynomial) {
        let times = times.scaled(&Rational::new(1, power));
        terms.extend([&times * upper.powi(power)?, -(times * lower.powi(power)?)]);
    }
    Ok(Some(constant * cx.sum(terms)?))
}

/// Integrates over `x` from `a` to `b`.
struct Integrator<'a> {
    cx: &'a Guard<'a>,
    x: &'a Atom,
    a: &'a End,
    b: &'a End,
    conditions: &'a [Condition],
}

/// Where an atom is zero, as far as the open range goes.
enum ZerosInRange {
    None,
    Inside(Value),
    /// None, unless one of these points lies in the range.
    Perhaps(Vec<Value>),
    Unknown,
}

impl Integrator<'_> {
    fn pieces(&self, f: &Value, known: Option<&Antiderivative>, splits: usize) -> Result<Vec<Piece>> {
        let Integrator { cx, x, a, b, .. } = *self;
        Limit::Splits.allow(splits)?;
        let split = |at: Value, found: Option<&Antiderivative>| -> Result<Vec<Piece>> {
            let at = End::Finite(at);
            let first = Integrator { b: &at, ..*self }.pieces(f, found, splits + 1)?;
            Ok([first, Integrator { a: &at, ..*self }.pieces(f, found, splits + 1)?].concat())
        };
        let order = cx.order(a, b)?;
        let middle = self.inner_point()?;
        cx.between(x, a, b, Signs::POSITIVE, || {
            let mut edges = cx.critical(&cx.refresh(f)?, x)?;
            let in_conditions = self.conditions.iter().flat_map(|condition| condition.value.atoms());
            edges.extend(in_conditions.filter(|atom| atom.depends_on(x)).cloned());
            for edge in &edges {
                match self.zeros(edge)? {
                    ZerosInRange::Inside(point) => return split(point, known),
                    // With no zero in the range, a continuous atom has the sign that it has in the middle.
                    ZerosInRange::None if self.is_continuous(edge)? && order.is_strict() => {
                        cx.assume(&edge.into(), Signs::NOT_ZERO & cx.sign(&cx.substitute(&edge.into(), x, &middle)?));
                    }
                    _ => {}
                }
            }
            self.check_domain(&middle)?;
            let integrand = cx.refresh(f)?;
            let found = if known.is_some() { known.cloned() } else { cx.antiderivative(&integrand, x)? };
            let value = match &found {
                None => self.without_antiderivative(&integrand, order)?,
                Some(found) => {
                    let antiderivative = found.value(cx)?;
                    for edge in cx.breaks(&antiderivative, x)? {
                        if let Some(point) = self.rule_out(&edge)? {
                            return split(point, Some(found));
                        }
                    }
                    let divisors = antiderivative.all_factors(|factor| factor.exponent.is_negative());
                    for divisor in divisors.iter().filter(|divisor| !divisor.atom.depends_on(x)) {
                        cx.require(&divisor.atom.value(), Signs::NOT_ZERO, Need::Generic, Breakdown::OtherIntegral)?;
                    }
                    self.difference(&antiderivative, order)?
                }
            };
            Ok(vec![Piece { lower: a.clone(), upper: b.clone(), integrand, antiderivative: found, value }])
        })?
    }

    /// The derivative of a jump is an impulse to some authors and nothing to others, so no integral of it is given.
    fn rule_out_jumps(&self) -> Result<()> {
        let jumps = self.conditions.iter().filter(|condition| condition.otherwise == Breakdown::Jump);
        for edge in jumps.flat_map(|jump| jump.value.atoms()).filter(|edge| edge.depends_on(self.x)) {
            if self.cx.between(self.x, self.a, self.b, Signs::POSITIVE, || self.rule_out(edge))??.is_some() {
                return Err(Unsupported::IntegralAcrossJump.into());
            }
        }
        Ok(())
    }

    /// A point inside the range that is unlikely to be special.
    fn inner_point(&self) -> Result<Value> {
        let share = Rational::new(5, 13);
        match (self.a, self.b) {
            (End::Finite(a), End::Finite(b)) => self.cx.add(&a.scaled(&(Rational::ONE - &share)), &b.scaled(&share)),
            (End::Finite(end), End::Infinite { positive }) | (End::Infinite { positive }, End::Finite(end)) => {
                self.cx.add(end, &if *positive { share } else { -share }.into())
            }
            _ => Ok(share.into()),
        }
    }

    /// Whether nothing that could make the atom jump is zero in the range.
    fn is_continuous(&self, atom: &Atom) -> Result<bool> {
        let breaks = self.cx.breaks(&atom.into(), self.x)?;
        breaks.iter().try_fold(true, |all, edge| Ok(all && matches!(self.zeros(edge)?, ZerosInRange::None)))
    }

    fn zeros(&self, edge: &Atom) -> Result<ZerosInRange> {
        let (cx, value) = (self.cx, Value::from(edge));
        if cx.is_nonzero(&value) {
            return Ok(ZerosInRange::None);
        }
        let roots = cx.roots(&value, self.x).ok().filter(|roots| roots.divisors.iter().all(|own| cx.is_nonzero(own)));
        let mut doubtful = Vec::new();
        for root in roots.iter().flat_map(|roots| &roots.candidates) {
            let point = End::Finite(root.value.clone());
            let inside = cx.order(self.a, &point)? * cx.order(&point, self.b)?;
            if inside == Signs::POSITIVE && root.only_if.is_empty() {
                return Ok(ZerosInRange::Inside(root.value.clone()));
            }
            if inside.meets(Signs::POSITIVE) {
                doubtful.push(root.value.clone());
            }
        }
        Ok(match roots {
            Some(_) if doubtful.is_empty() => ZerosInRange::None,
            _ if cx.has_signs(&value, Signs::NOT_ZERO) => ZerosInRange::None,
            Some(_) => ZerosInRange::Perhaps(doubtful),
            None => ZerosInRange::Unknown,
        })
    }

    /// Makes sure that an atom has no zero in the range, or gives one at which to split it.
    fn rule_out(&self, edge: &Atom) -> Result<Option<Value>> {
        let cx = self.cx;
        match self.zeros(edge)? {
            ZerosInRange::None => {}
            ZerosInRange::Inside(point) => return Ok(Some(point)),
            ZerosInRange::Perhaps(points) => {
                for point in points {
                    let past = |end: &End| end.finite().map_or(Ok(end.representative()), |end| cx.sub(end, &point));
                    let outside = past(self.a)? * past(self.b)?;
                    cx.require(&outside, Signs::NOT_NEGATIVE, Need::Proof, Breakdown::BreakInRange)?;
                }
            }
            ZerosInRange::Unknown => return Err(Unsupported::ZeroInRange { of: edge.to_expr() }.into()),
        }
        Ok(None)
    }

    /// The integrand has to be defined on the range, but for single points.
    fn check_domain(&self, middle: &Value) -> Result<()> {
        let (cx, x) = (self.cx, self.x);
        for &Condition { ref value, signs, need, otherwise } in self.conditions {
            // Along a range, a symbolic power is real only if its base is not negative.
            let need = if need == Need::Witness { Need::Proof } else { need };
            let value = cx.refresh(value)?;
            if signs != Signs::ANY && cx.sign_until(&value, signs).within(signs) {
                continue;
            }
            if !signs.is_one_sided() && need == Need::Proof {
                return Err(Unsupported::InRange { risk: otherwise }.into());
            }
            if signs.is_one_sided() && !cx.has_signs(&value, signs | Signs::ZERO) {
                for edge in value.atoms().filter(|atom| atom.depends_on(x)).chain(&cx.breaks(&value, x)?) {
                    self.rule_out(edge)?;
                }
                cx.require(&cx.substitute(&value, x, middle)?, signs | Signs::ZERO, need, otherwise)?;
            }
            if let Ok(there) = cx.substitute(&value, x, middle) {
                let signs = if signs == Signs::ANY { Signs::ANY } else { Signs::NOT_ZERO };
                cx.require(&there, signs, Need::Generic, otherwise)?;
            }
        }
        Ok(())
    }

    fn difference(&self, antiderivative: &Value, order: Signs) -> Result<Value> {
        let Integrator { cx, x, a, b, .. } = *self;
        let at = |end: &End, side: Signs| limit(cx, antiderivative, x, end, side)?.finite().cloned().ok_or(DIVERGES);
        match [at(b, -order), at(a, order)] {
            ends if ends.contains(&Err(DIVERGES)) => Err(DIVERGES),
            [Err(Failure::Undefined(_)), _] | [_, Err(Failure::Undefined(_))] => {
                Err(Failure::Sign(cx.sub(b.finite().unwrap_or(&Value::ZERO), a.finite().unwrap_or(&Value::ZERO))?))
            }
            [upper, lower] => cx.sub(&upper?, &lower?),
        }
    }

    /// Term by term where every term converges for certain, and otherwise as a whole.
    fn without_antiderivative(&self, f: &Value, order: Signs) -> Result<Value> {
        let Integrator { cx, x, a, b, .. } = *self;
        let by_gamma = |cx: &Guard, f: &Value| match order {
            Signs::POSITIVE => by_gamma(cx, f, x, a, b),
            Signs::NEGATIVE => Ok(by_gamma(cx, f, x, b, a)?.map(|value| -value)),
            _ => Ok(None),
        };
        if let Some(value) = by_gamma(cx, f)? {
            return Ok(value);
        }
        let terms: Vec<Value> = cx.expand_where(f, &|sum| sum.depends_on(x) && f.exponent_of(sum).is_integer())?;
        let term_by_term = |cx: &Guard| try_map(&terms, |term| by_gamma(cx, term)?.ok_or(DIVERGES));
        if terms.len() > 1
            && let Ok(values) = cx.attempt(term_by_term)
        {
            return cx.sum(values);
        }
        let proper = a.finite().and(b.finite()).is_some() && cx.breaks(f, x)?.is_empty();
        if proper && terms.len() > 1 {
            let each = |value| Ok(integrate(cx, Guarded { value, conditions: Vec::new() }, x, a, b)?.value);
            return cx.sum(try_map(terms, each)?);
        }
        let integral = cx.integral(f, x, a, b, &x.as_symbol().cloned().unwrap_or_else(|| Symbol::named("x")))?;
        if !proper {
            cx.require(&integral, Signs::ANY, Need::Defined, Breakdown::Diverges)?;
        }
        Ok(integral)
    }
}
