//! The normal form of a written expression: names are looked up, and remembered once worked out.

mod binders;
mod operations;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Rational, Signs, Unit};
use crate::engine::kernel::{Algebra, Atom, Condition, DIVISION_BY_ZERO, End, Failure, Need, Result, Value};
use crate::explain::exact_decimal;
use crate::expr::{Comparison, Context, Definition, Expr, Kind, Symbol};

/// Whether definitions are written out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Names {
    /// For verdicts. Only a value too large to carry around stays a name.
    #[default]
    Unfolded,
    /// For the notes. A name stays a name until calculus needs its definition.
    Kept,
}

/// What has been worked out under one context. It stays good while the context only gains new names.
#[derive(Default)]
pub struct Cache {
    pub cx: Algebra,
    names: Names,
    met: RefCell<FxHashSet<Symbol>>,
    /// The solutions whose shown form is being worked out.
    open: RefCell<FxHashSet<Symbol>>,
    facts: RefCell<BTreeMap<usize, Option<Fact>>>,
    values: RefCell<FxHashMap<Key, Result<Guarded>>>,
    /// The name that each bound variable stands for.
    pub origins: RefCell<FxHashMap<Atom, Symbol>>,
    /// The names made up for quantities, which the notes must not melt into pure numbers.
    pub literals: RefCell<Vec<(Expr, Symbol)>>,
    /// The forms by which each defined name is recognised.
    pub marks: RefCell<FxHashMap<Symbol, Vec<(Value, Value)>>>,
    /// Set while an assumption is worked out at some point, which must not ask for further ones.
    pub in_assumption: Cell<bool>,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    name: Symbol,
    values: Vec<(Symbol, Value)>,
    pointwise: bool,
    supposition: usize,
}

impl Cache {
    pub fn new(names: Names) -> Cache {
        Cache { cx: Algebra::new(), names, ..Cache::default() }
    }

    /// Forgets all, but not how much work is left.
    pub fn clear(&mut self) {
        let left = self.cx.work_left();
        *self = Cache::new(self.names);
        let _ = self.cx.spend(self.cx.work_left() - left);
    }

    /// For a name that has been given a value on which nothing else turns.
    pub fn meet_again(&self, name: &Symbol) {
        self.met.borrow_mut().remove(name);
    }

    /// Whether anything that it remembers may turn on this name.
    pub fn has_met(&self, name: &Symbol) -> bool {
        self.met.borrow().contains(name)
    }
}

/// A value, and where it is good.
#[derive(Clone, Debug)]
pub struct Guarded {
    pub value: Value,
    pub conditions: Vec<Condition>,
}

/// An assumption, worked out.
#[derive(Clone)]
pub struct Fact {
    pub written: Comparison,
    pub guarded: Guarded,
    pub signs: Signs,
}

/// Values that hide the definitions of names. A function's value is in terms of `parameters`.
#[derive(Clone, Default)]
pub struct Bindings {
    pub values: Vec<(Symbol, Value)>,
    pub parameters: Vec<Atom>,
    /// The definition whose body is being worked out.
    pub owner: Option<Symbol>,
    /// The newest values are a point, at which a limit will be taken if there is no plain value.
    pub pointwise: bool,
}

impl Bindings {
    pub fn with(&self, name: &Symbol, value: Value) -> Bindings {
        let mut bindings = Bindings { pointwise: false, ..self.clone() };
        bindings.values.retain(|(bound, _)| bound != name);
        bindings.values.push((name.clone(), value));
        bindings
    }

    /// Tries a formula for an unknown function, given in these variables for its parameters.
    pub fn with_function(&self, name: &Symbol, parameters: &[Atom], value: Value) -> Bindings {
        Bindings { parameters: parameters.to_vec(), ..self.with(name, value) }
    }

    pub fn get(&self, name: &Symbol) -> Option<&Value> {
        self.values.iter().find(|(bound, _)| bound == name).map(|(_, value)| value)
    }
}

#[derive(Clone, Copy)]
pub struct Normalizer<'a> {
    pub context: &'a Context,
    pub cx: &'a Algebra,
    pub cache: &'a Cache,
}

impl<'a> Normalizer<'a> {
    pub fn new(context: &'a Context, cache: &'a Cache) -> Normalizer<'a> {
        Normalizer { context, cx: &cache.cx, cache }
    }

    /// Makes facts of the assumptions that bear on the expressions.
    pub fn prepare<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) {
        let new = self.context.bearing_on(exprs, &mut self.cache.met.borrow_mut());
        self.cx.without_suppositions(|| {
            for index in
                new.into_iter().filter(|index| !self.cache.facts.borrow().contains_key(index)).collect::<Vec<_>>()
            {
                let written = self.context.assumptions()[index].comparison.clone();
                let guarded = self.cx.with_share(4, || self.noted(|| self.difference(&written, &Bindings::default())));
                let sound =
                    |guarded: &Guarded| guarded.conditions.iter().all(|condition| condition.need == Need::Defined);
                let fact = guarded.ok().map(|guarded| Fact { signs: written.relation.into(), written, guarded });
                if let Some(fact) = fact
                    .as_ref()
                    .filter(|fact| sound(&fact.guarded) && !self.cx.is_plainly(&fact.guarded.value, fact.signs))
                {
                    self.cx.assume(&fact.guarded.value, fact.signs);
                }
                self.cache.facts.borrow_mut().insert(index, fact);
            }
        });
    }

    /// The assumptions that bear on the expressions; an error holds one that could not be worked out.
    pub fn facts_on<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr> + Clone,
    ) -> Vec<std::result::Result<Fact, Comparison>> {
        self.prepare(exprs.clone());
        let facts = self.cache.facts.borrow();
        let fact = |index: usize| {
            facts.get(&index).cloned().flatten().ok_or_else(|| self.context.assumptions()[index].comparison.clone())
        };
        self.context.bearing_on(exprs, &mut FxHashSet::default()).into_iter().map(fact).collect()
    }

    pub fn work(&self, expr: &Expr) -> Result<Guarded> {
        self.prepare([expr]);
        self.noted(|| self.value(expr, &Bindings::default()))
    }

    pub fn noted(&self, body: impl FnOnce() -> Result<Value>) -> Result<Guarded> {
        self.cx.noting(body).map(|(value, conditions)| Guarded { value, conditions })
    }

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

    /// The normal form. The conditions that it rests on are recorded in the algebra.
    pub fn value(&self, expr: &Expr, at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        let value = |expr: &Expr| self.value(expr, at);
        cx.spend(1)?;
        match expr.kind() {
            Kind::Number(number) => Ok(number.clone().into()),
            Kind::Decimal(decimal) => Ok(decimal.value().into()),
            Kind::Quantity(number, unit) => {
                Ok(self.literal(expr, unit, cx.add(&(value(number)? * value(&unit.scale())?), &unit.offset().into())?))
            }
            Kind::Magnitude(of, unit) => cx.sub(&value(of)?, &unit.offset().into())?.over(&value(&unit.scale())?),
            Kind::Pi => Ok(cx.pi()),
            Kind::Infinity => Err(Failure::Invalid("`inf` is no number: it can only end a range or a limit".into())),
            Kind::Name(name) => self.name(name, at),
            Kind::Negative(inner) => Ok(-value(inner)?),
            Kind::Struck(inner) => value(inner),
            Kind::Sum(terms) => cx.sum(terms.iter().map(value).collect::<Result<Vec<_>>>()?),
            Kind::Product(factors) => {
                let product =
                    factors.iter().try_fold(Value::ONE, |product, factor| (product * value(factor)?).within_limits());
                Ok(cx.settle(product?))
            }
            Kind::Quotient(above, below) => {
                let (above, below) = (value(above)?, value(below)?);
                cx.require(&below, Signs::NOT_ZERO, Need::Defined, DIVISION_BY_ZERO)?;
                cx.cancel_surds(cx.settle(above.over(&below)?))?.within_limits()
            }
            Kind::Power(base, exponent) => self.power(&value(base)?, value(exponent)?),
            Kind::Apply(function, argument) => self.apply(*function, &value(&argument[0])?),
            Kind::Cases(branches) => self.cases(branches, at),
            Kind::Root { of, unknown, .. } => {
                let root = cx.enclosed_root(expr);
                let residual = self.noted(|| self.value(of, &Bindings::default().with(unknown, root.clone())))?.value;
                cx.assume(&residual, Signs::ZERO);
                Ok(root)
            }
            Kind::Call(name, arguments) => self.at(
                &name.into(),
                &name.parameters.iter().cloned().zip(arguments.iter().cloned()).collect::<Vec<_>>(),
                at,
            ),
            Kind::At { of, point } => self.at(of, point, at),
            Kind::Between { of, over, lower, upper } => {
                let there = |end: &Expr| self.at(of, &[(over.clone(), end.clone())], at);
                cx.sub(&there(upper)?, &there(lower)?)
            }
            Kind::Derivative { of, by, order } => self.derivative(of, by, *order, at),
            Kind::Integral { of, over, lower, upper } => Ok(self.integral(of, over, lower, upper, at)?.1.value),
            Kind::Limit { .. } => {
                self.end(expr, at)?.finite().cloned().ok_or(Failure::Undefined("the limit is infinite"))
            }
            Kind::Series { of, variable, about, degree } => cx.sum(self.series(of, variable, about, *degree, at)?),
            Kind::Antiderivative { .. } => Err(Failure::Invalid("an integral needs its limits".into())),
        }
    }

    /// In the notes a quantity keeps its unit by staying a name. A temperature is shown in kelvin.
    fn literal(&self, written: &Expr, unit: &Unit, value: Value) -> Value {
        if self.cache.names == Names::Unfolded || unit.dimension().is_none() {
            return value;
        }
        let in_kelvin =
            value.as_number().and_then(|kelvin| exact_decimal(kelvin, 20)).filter(|_| !unit.offset().is_zero());
        let written = in_kelvin.map_or(written.clone(), |kelvin| {
            Kind::Quantity(Kind::Decimal(kelvin).into(), Unit::usual(&unit.dimension())).into()
        });
        let mut literals = self.cache.literals.borrow_mut();
        let known = literals.iter().rev().take(64).find(|(own, _)| *own == written).map(|(_, name)| name.clone());
        let name = known.unwrap_or_else(|| {
            literals.push((written, Symbol::named("q")));
            literals[literals.len() - 1].1.clone()
        });
        self.cx.name(&name, value)
    }

    fn name(&self, name: &Symbol, at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        let arguments = || name.parameters.iter().map(|parameter| self.name(parameter, at)).collect::<Result<Vec<_>>>();
        match (at.get(name), self.context.definition(name)) {
            (Some(bound), _) if name.parameters.is_empty() || at.parameters.is_empty() => Ok(bound.clone()),
            (Some(trial), _) => {
                cx.substitute_all(trial, &at.parameters.iter().cloned().zip(arguments()?).collect::<Vec<_>>())
            }
            (None, Some(definition)) => self.defined(name, definition, at),
            (None, None) if name.parameters.is_empty() => Ok((&cx.variable(name)).into()),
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
        let pointwise = at.pointwise && !values.is_empty();
        let key = Key {
            name: name.clone(),
            values: values.clone(),
            pointwise,
            supposition: if values.is_empty() { 0 } else { cx.supposition() },
        };
        let known = self.cache.values.borrow().get(&key).cloned();
        let guarded = known.unwrap_or_else(|| {
            let at = Bindings { pointwise, values, parameters: at.parameters.clone(), owner: Some(name.clone()) };
            let work = || {
                self.vouch_for(name, definition, &at)?;
                let value = self.body_of(name, definition, &at)?;
                // A coefficient that `solve` has fixed at a plain number is better shown as that number.
                let is_fixed = definition.solution.is_some() && definition.shown.as_rational().is_some();
                let stays = at.values.is_empty() && self.cache.names == Names::Kept && !is_fixed || is_unwieldy(&value);
                Ok(if stays { cx.name(name, value) } else { value })
            };
            let guarded =
                if at.values.is_empty() { cx.without_suppositions(|| self.noted(work)) } else { self.noted(work) };
            if !matches!(guarded, Err(Failure::Limit(crate::base::Limit::Work)))
                && (at.values.is_empty() || !self.cache.in_assumption.get())
            {
                self.cache.values.borrow_mut().insert(key, guarded.clone());
            }
            guarded
        })?;
        cx.spend(guarded.conditions.len())?;
        guarded.conditions.into_iter().for_each(|condition| cx.record(condition));
        Ok(guarded.value)
    }

    /// The notes take a solution as they showed it, unless a name in that form leads back to the solution.
    fn body_of(&self, name: &Symbol, definition: &Definition, at: &Bindings) -> Result<Value> {
        let as_shown = self.cache.names == Names::Kept && definition.solution.is_some();
        if !as_shown
            || self.context.mentions(&definition.shown, name)
            || !self.cache.open.borrow_mut().insert(name.clone())
        {
            return self.value(&definition.body, at);
        }
        let value = self.value(&definition.shown, at);
        self.cache.open.borrow_mut().remove(name);
        value
    }
}

/// Whether a value would make a chain of definitions grow without bound.
fn is_unwieldy(value: &Value) -> bool {
    let heavy = |term: &Value| {
        term.coefficient.digits() > 200 || term.factors.iter().any(|factor| factor.exponent.abs() > Rational::from(32))
    };
    let terms = || value.atoms().filter_map(Atom::as_sum).flatten();
    let weight = |factor: &crate::engine::kernel::Factor| {
        factor.atom.as_sum().map_or(0.0, |sum| sum.len() as f64 * factor.exponent.to_f64().abs().max(1.0))
    };
    heavy(value)
        || terms().any(heavy)
        || value.factors.iter().map(weight).sum::<f64>() > 64.0
        || value.atoms().any(|atom| atom.height() > 10)
}
