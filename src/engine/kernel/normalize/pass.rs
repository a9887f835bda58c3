//! One walk over a written expression, to its normal form and the conditions under which it is defined.

use std::ops::Deref;

use super::{Bindings, Key, Normalizer};
use crate::base::{Limit, Rational, Signs};
use crate::engine::kernel::{Atom, Condition, End, Factor, Failure, Guard, Guarded, Need, Result, Value, try_map};
use crate::expr::{Branch, Breakdown, Comparison, Definition, Expr, Function, Invalid, Kind, Symbol, Unsupported};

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
            Kind::Magnitude(of, unit) if self.abbreviations.is_some() => value(&unit.measuring(of)),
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
                if let Some(record) = self.normalizer.integral(expr) {
                    return Ok(cx.take(record).value);
                }
                let record = find()?;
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

    fn power(&self, base: &Value, mut exponent: Value) -> Result<Value> {
        let cx = self.cx;
        if exponent.has_names() && exponent.is_constant() {
            exponent = cx.unfold(&exponent)?;
        }
        let needs = |value: &Value, signs, otherwise| cx.require(value, signs, Need::Defined, otherwise);
        let signs = cx.sign(&exponent);
        if signs.within(Signs::NOT_POSITIVE) {
            let otherwise = if signs == Signs::ZERO { Breakdown::ZeroToZero } else { Breakdown::DivisionByZero };
            needs(base, Signs::NOT_ZERO, otherwise)?;
        }
        match exponent.as_number() {
            Some(whole) if whole.is_integer() => {}
            Some(_) => needs(base, Signs::NOT_NEGATIVE, Breakdown::RootOfNegative)?,
            None if base.is_zero() => needs(&exponent, Signs::POSITIVE, Breakdown::DivisionByZero)?,
            None => {
                cx.require(base, Signs::NOT_ZERO, Need::Generic, Breakdown::ZeroBase)?;
                if exponent.is_constant() && cx.is_nonzero(&cx.sin(&(cx.pi() * &exponent))?) {
                    needs(base, Signs::NOT_NEGATIVE, Breakdown::RootOfNegative)?;
                    return cx.power(&cx.abs(base), &exponent);
                }
                if !cx.sign(base).within(Signs::NOT_NEGATIVE) {
                    let (signs, otherwise) = (Signs::POSITIVE, Breakdown::RootOfNegative);
                    cx.keep([Condition { value: base.clone(), signs, need: Need::Witness, otherwise }]);
                    needs(&cx.parity(base, &exponent)?, Signs::ANY, Breakdown::RootOfNegative)?;
                }
            }
        }
        cx.power(base, &exponent)
    }

    fn apply(&self, function: Function, arguments: &[Value]) -> Result<Value> {
        for (formula, signs, otherwise) in function.record().domain {
            self.cx.require(&self.cx.formula(&formula(), arguments)?, *signs, Need::Defined, *otherwise)?;
        }
        self.cx.apply(function, arguments)
    }

    fn cases(&self, branches: &[Branch], at: &Bindings) -> Result<Value> {
        let (Branch { value, when }, later) = branches.split_first().ok_or(Failure::Undefined(Breakdown::NoBranch))?;
        let Some((test, further)) = when.split_first() else { return self.value(value, at) };
        let (cx, signs) = (self.cx, Signs::from(test.relation));
        let test = self.difference(test, at)?;
        let passed = [&[Branch { value: value.clone(), when: further.to_vec() }], later].concat();
        let known = cx.sign(&test);
        if known.within(signs) || !known.meets(signs) {
            return self.cases(if known.within(signs) { &passed } else { later }, at);
        }
        let branch = |branches: &[Branch], signs: Signs| {
            // A derivative looks beyond the single point that an equation picks out.
            let around = if signs == Signs::ZERO { Signs::ANY } else { signs };
            let guarded = cx.supposing(&test, around, || self.pass(|pass| pass.cases(branches, at)))?;
            let generic = guarded.conditions.iter().any(|condition| condition.need == Need::Generic);
            match cx.supposing(&test, signs, || cx.refresh(&guarded.value)) {
                Err(Failure::Undefined(_)) if generic => Err(Unsupported::SpecialBranch.into()),
                refreshed => Ok(Guarded { value: refreshed?, ..guarded }),
            }
        };
        let only_where = |only, signs, reason| cx.require(&test, signs, Need::Defined, reason).map(|()| cx.take(only));
        match (branch(&passed, signs), branch(later, !signs)) {
            (Ok(then), Ok(otherwise)) => {
                for (conditions, side) in [(then.conditions, signs), (otherwise.conditions, !signs)] {
                    for condition in conditions {
                        // Outside its branch, a condition is given a number that meets it.
                        let meets = |number: &i64| cx.sign(&Value::from(*number)).within(condition.signs);
                        let elsewhere = [1, 0, -1].into_iter().find(meets);
                        let value = cx.cases(&test, side, condition.value.clone(), elsewhere.unwrap_or(0).into());
                        cx.keep([Condition { value, ..condition }]);
                    }
                }
                Ok(cx.cases(&test, signs, then.value, otherwise.value))
            }
            // At a point, such a branch may still have a limit.
            (Err(failure @ Failure::Undefined(reason)), _) | (_, Err(failure @ Failure::Undefined(reason)))
                if at.pointwise && reason != Breakdown::NoBranch =>
            {
                Err(failure)
            }
            (Ok(only), Err(Failure::Undefined(reason))) => only_where(only, signs, reason),
            (Err(Failure::Undefined(reason)), Ok(only)) => only_where(only, !signs, reason),
            (Err(Failure::Undefined(_)), Err(failure)) | (Err(failure), _) | (_, Err(failure)) => Err(failure),
        }
    }
}

/// Each parameter with its argument.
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
