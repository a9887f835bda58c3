//! One walk over a written expression, from its leaves to its normal form.

use std::ops::Deref;

use super::{Bindings, Key, Normalizer};
use crate::base::{Limit, Rational, Signs};
use crate::engine::kernel::{Atom, End, Factor, Failure, Guard, Need, Result, Value, try_map};
use crate::expr::{Breakdown, Comparison, Definition, Expr, Invalid, Kind, Symbol};

/// Normalizes the parts of one result, whose conditions gather in `cx`.
pub(super) struct Pass<'a> {
    pub normalizer: Normalizer<'a>,
    pub cx: &'a Guard<'a>,
}

impl<'a> Deref for Pass<'a> {
    type Target = Normalizer<'a>;

    fn deref(&self) -> &Normalizer<'a> {
        &self.normalizer
    }
}

impl Pass<'_> {
    /// The left side less the right.
    pub fn difference(&self, comparison: &Comparison, at: &Bindings) -> Result<Value> {
        self.cx.sub(&self.value(&comparison.left, at)?, &self.value(&comparison.right, at)?)
    }

    /// Like `value`, where infinity is allowed too.
    pub fn end(&self, expr: &Expr, at: &Bindings) -> Result<End> {
        Ok(match expr.kind() {
            Kind::Infinity => End::Infinite { positive: true },
            Kind::Limit { of, variable, to } => self.limit(of, variable, &self.end(to, at)?, at)?,
            Kind::Negative(inner) => match self.end(inner, at)? {
                End::Finite(value) => End::Finite(-value),
                End::Infinite { positive } => End::Infinite { positive: !positive },
            },
            _ => End::Finite(self.value(expr, at)?),
        })
    }

    pub fn value(&self, expr: &Expr, at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        let value = |expr: &Expr| self.value(expr, at);
        cx.spend(1)?;
        match expr.kind() {
            Kind::Number(number) => Ok(number.clone().into()),
            Kind::Decimal(decimal) => Ok(decimal.value().into()),
            Kind::Quantity(number, unit) => {
                let si = cx.add(&(value(number)? * value(&unit.scale())?), &unit.offset().into())?;
                let name = self.abbreviations.and_then(|own| own.quantity(expr, &si));
                Ok(if let Some(name) = name { cx.name(&name, si) } else { si })
            }
            Kind::Magnitude(of, unit) => cx.sub(&value(of)?, &unit.offset().into())?.over(&value(&unit.scale())?),
            Kind::Pi => Ok(cx.pi()),
            Kind::Infinity => Err(Invalid::Infinity.into()),
            Kind::Name(name) => self.name(name, at),
            Kind::Negative(inner) => Ok(-value(inner)?),
            Kind::Struck(inner) => value(inner),
            Kind::Sum(terms) => cx.sum(try_map(terms, value)?),
            Kind::Product(factors) => {
                let times = |product: Value, factor| (product * value(factor)?).within_limits();
                Ok(cx.settle(factors.iter().try_fold(Value::ONE, times)?))
            }
            Kind::Quotient(above, below) => {
                let (above, below) = (value(above)?, value(below)?);
                cx.require(&below, Signs::NOT_ZERO, Need::Defined, Breakdown::DivisionByZero)?;
                cx.cancel_surds(cx.settle(above.over(&below)?))?.within_limits()
            }
            Kind::Power(base, exponent) => self.power(&value(base)?, value(exponent)?),
            Kind::Apply(function, all) => self.apply(*function, &try_map(all, value)?),
            Kind::Cases(branches) => self.cases(branches, at),
            Kind::Root { of, unknown, .. } => {
                let root = cx.enclosed_root(expr);
                let residual = self.normalizer.value(of, &Bindings::default().with(unknown, root.clone()))?.value;
                cx.assume(&residual, Signs::ZERO);
                Ok(root)
            }
            Kind::Call(name, arguments) => self.at(&name.into(), &paired(&name.parameters, arguments), at),
            Kind::At { of, point } => self.at(of, point, at),
            Kind::Between { of, over, lower, upper } => {
                let there = |end: &Expr| self.at(of, &[(over.clone(), end.clone())], at);
                cx.sub(&there(upper)?, &there(lower)?)
            }
            Kind::Derivative { of, by, order } => self.derivative(of, by, *order, at),
            Kind::Integral { of, over, lower, upper } => {
                let find = || self.pass(|pass| pass.integral(of, over, [lower, upper], at));
                if !self.records_integrals(at) {
                    return Ok(cx.take(find()?).value);
                }
                let record = self.normalizer.integral(expr).map_or_else(find, Ok)?;
                self.cache.integrals.borrow_mut().push((expr.clone(), record.clone()));
                Ok(cx.take(record).value)
            }
            Kind::Limit { .. } => {
                self.end(expr, at)?.finite().cloned().ok_or(Failure::Undefined(Breakdown::InfiniteLimit))
            }
            Kind::Series { of, variable, about, degree } => cx.sum(self.series(of, variable, about, *degree, at)?),
            Kind::Antiderivative { .. } => Err(Invalid::IndefiniteIntegral.into()),
        }
    }

    /// A caller with abbreviations writes steps, and those are of the integrals that stand outermost.
    pub(super) fn records_integrals(&self, at: &Bindings) -> bool {
        self.abbreviations.is_some() && at.values.is_empty() && self.cx.supposition() == 0
    }

    fn name(&self, name: &Symbol, at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        let arguments = || try_map(&name.parameters, |parameter| self.name(parameter, at));
        match (at.get(name), self.context.definition(name)) {
            (Some(bound), _) if name.parameters.is_empty() || at.parameters.is_empty() => Ok(bound.clone()),
            (Some(trial), _) => cx.substitute_all(trial, &paired(&at.parameters, &arguments()?)),
            (None, Some(definition)) => self.defined(name, definition, at),
            (None, None) if name.parameters.is_empty() => Ok(cx.variable(name).value()),
            (None, None) => {
                self.carry_bounds(name, at);
                Ok(cx.unknown(name, vec![0; name.parameters.len()], arguments()?))
            }
        }
    }

    fn defined(&self, name: &Symbol, definition: &Definition, at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        let mut values = at.values.clone();
        values.retain(|(bound, _)| self.context.is_affected(name, bound));
        if values.iter().any(|(bound, _)| !bound.parameters.is_empty()) {
            values = at.values.clone();
        }
        let is_plain = values.is_empty();
        let (pointwise, supposition) = if is_plain { (false, 0) } else { (at.pointwise, cx.supposition()) };
        let key = Key { name: name.clone(), values: values.clone(), pointwise, supposition };
        let known = self.cache.values.borrow().get(&key).cloned();
        let guarded = known.unwrap_or_else(|| {
            let at = Bindings { pointwise, values, parameters: at.parameters.clone(), owner: Some(name.clone()) };
            let body = |pass: &Pass| {
                pass.vouch_for(name, definition, &at)?;
                let value = pass.body_of(name, definition, &at)?;
                let is_kept = is_plain && self.abbreviations.is_some_and(|own| own.keeps(name));
                Ok(if is_kept || is_unwieldy(&value) { cx.name(name, value) } else { value })
            };
            let guarded = if is_plain { cx.without_suppositions(|| self.pass(body)) } else { self.pass(body) };
            if !matches!(guarded, Err(Failure::Limit(Limit::Work))) && (is_plain || !self.cache.in_assumption.get()) {
                self.cache.values.borrow_mut().insert(key, guarded.clone());
            }
            guarded
        })?;
        cx.spend(guarded.conditions.len())?;
        Ok(cx.take(guarded))
    }

    /// The abbreviated formula serves, unless a name in it leads back to this one.
    fn body_of(&self, name: &Symbol, definition: &Definition, at: &Bindings) -> Result<Value> {
        let is_circular = |formula: &Expr| self.context.mentions(formula, name);
        let enters = |formula: &&Expr| !is_circular(formula) && self.cache.open.borrow_mut().insert(name.clone());
        let formula = self.abbreviations.and_then(|own| own.formula(name)).filter(enters);
        let Some(formula) = formula else { return self.value(&definition.body, at) };
        let value = self.value(formula, at);
        self.cache.open.borrow_mut().remove(name);
        value
    }
}

fn paired<P: Clone, A: Clone>(parameters: &[P], arguments: &[A]) -> Vec<(P, A)> {
    parameters.iter().cloned().zip(arguments.iter().cloned()).collect()
}

/// Whether a value would make a chain of definitions grow without bound.
fn is_unwieldy(value: &Value) -> bool {
    let is_high = |factor: &Factor| factor.exponent.abs() > Rational::from(32);
    let heavy = |term: &Value| term.coefficient().digits() > 200 || term.factors().iter().any(is_high);
    let length = |atom: &Atom| atom.as_sum().map_or(0.0, |sum| sum.len() as f64);
    let weight = |factor: &Factor| length(&factor.atom) * factor.exponent.to_f64().abs().max(1.0);
    heavy(value)
        || value.atoms().filter_map(Atom::as_sum).flatten().any(heavy)
        || value.factors().iter().map(weight).sum::<f64>() > 64.0
        || value.atoms().any(|atom| atom.height() > 10)
}
