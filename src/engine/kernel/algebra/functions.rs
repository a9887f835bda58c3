//! Powers and functions, each brought to the atoms that stand for it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Algebra, Atom, Base, End, Factor, Failure, Result, Value, atom::Printed, try_map};
use crate::base::{Limit, Rational, Signs};
use crate::expr::function::{Family, Meaning};
use crate::expr::{Breakdown, Expr, Function, Kind, Symbol, function};

impl Algebra {
    /// The value of a function of one argument, wherever it is defined.
    pub fn apply_to(&self, function: Function, argument: &Value) -> Result<Value> {
        self.apply(function, std::slice::from_ref(argument))
    }

    pub fn apply(&self, function: Function, arguments: &[Value]) -> Result<Value> {
        let x = &arguments[0];
        let properties = match &function.record().meaning {
            Meaning::Formula(formula) if function.record().variadic => {
                return arguments[1..].iter().try_fold(x.clone(), |x, y| self.formula(&formula(), &[x, y.clone()]));
            }
            Meaning::Formula(formula) => return self.formula(&formula(), arguments),
            Meaning::Sqrt => return self.sqrt(x),
            Meaning::Abs => return Ok(self.abs(x)),
            Meaning::Exp => return self.exp(x),
            Meaning::Ln => return self.ln(x),
            Meaning::Atom(properties) => properties,
        };
        let is_negative = x.coefficient.is_negative();
        match (properties.family, properties.symmetry) {
            (Some(Family::Sine), _) => self.sin(x),
            (Some(Family::Cosine), _) => self.cos(x),
            (Some(Family::Gamma), _) => self.gamma(x),
            (None, Some(sign)) if is_negative => Ok(self.apply_to(function, &-x)?.negated_if(sign == Signs::NEGATIVE)),
            (None, _) => self.tabled(function, x),
        }
    }

    /// One of the function's exact values, or else an atom.
    fn tabled(&self, function: Function, x: &Value) -> Result<Value> {
        let is_surd = x.atoms().all(|atom| matches!(atom.base(), Base::Prime(_)));
        let table = function.properties().map_or(&[][..], |properties| properties.values);
        for (at, value) in if is_surd { table } else { &[] } {
            if self.formula(&at(), &[])? == *x {
                return self.formula(&value(), &[]);
            }
        }
        Ok(self.opaque(function, x))
    }

    /// A formula from the table of functions, at these values of its parameters.
    pub fn formula(&self, formula: &Expr, at: &[Value]) -> Result<Value> {
        let value = |part: &Expr| self.formula(part, at);
        let all = |parts: &[Expr]| try_map(parts, value);
        match formula.kind() {
            Kind::Number(number) => Ok(number.clone().into()),
            Kind::Pi => Ok(self.pi()),
            Kind::Name(name) => Ok(at[usize::from(*name != function::parameters()[0])].clone()),
            Kind::Negative(inner) => Ok(-value(inner)?),
            Kind::Sum(terms) => self.sum(all(terms)?),
            Kind::Product(factors) => Ok(Value::product(&all(factors)?)),
            Kind::Quotient(above, below) => value(above)?.over(&value(below)?),
            Kind::Power(base, exponent) => self.power(&value(base)?, &value(exponent)?),
            Kind::Apply(function, arguments) => self.apply(*function, &all(arguments)?),
            Kind::Cases(branches) if let [then, otherwise] = &branches[..] => {
                let when = &then.when[0];
                let (test, signs) = (self.sub(&value(&when.left)?, &value(&when.right)?)?, when.relation.into());
                match self.sign(&test) {
                    known if known.within(signs) => value(&then.value),
                    known if !known.meets(signs) => value(&otherwise.value),
                    _ => Ok(self.cases(&test, signs, value(&then.value)?, value(&otherwise.value)?)),
                }
            }
            _ => unreachable!("the table of functions holds plain algebra only"),
        }
    }

    pub(super) fn opaque(&self, function: Function, argument: &Value) -> Value {
        self.intern(Base::Apply(function, self.settle(argument.clone()))).value()
    }

    pub fn abs(&self, value: &Value) -> Value {
        let mut magnitude = Value::from(value.coefficient.abs());
        value.factors.iter().for_each(|factor| magnitude.push(Factor { odd: false, ..factor.clone() }));
        self.settle(magnitude)
    }

    /// 1 or -1; either, where the value is zero.
    pub fn signum(&self, value: &Value) -> Value {
        let mut sign = Value::from(if value.coefficient.is_negative() { -1 } else { 1 });
        value.factors.iter().for_each(|factor| sign.push(Factor { exponent: Rational::ZERO, ..factor.clone() }));
        self.settle(sign)
    }

    pub fn sqrt(&self, value: &Value) -> Result<Value> {
        self.magnitude_power(value, &Rational::HALF)
    }

    /// `abs(value)^exponent`
    pub fn magnitude_power(&self, value: &Value, exponent: &Rational) -> Result<Value> {
        if value.is_zero() {
            return value.powi(if exponent.is_positive() { 1 } else { -1 });
        }
        if let Some(whole) = exponent.to_i64() {
            return Ok(self.settle(self.abs(value).powi(whole)?));
        }
        let primes = self.primes(&value.coefficient)?;
        let raised = primes.iter().chain(&value.factors).map(|factor| factor.with(&factor.exponent * exponent, false));
        self.settle(raised.fold(Value::ONE, |product, factor| product * Value::from(factor))).within_limits()
    }

    /// `base^exponent` wherever that is defined.
    pub fn power(&self, base: &Value, exponent: &Value) -> Result<Value> {
        match exponent.as_number() {
            Some(whole) if whole.is_integer() && base.as_number().is_some_and(|base| base.abs().is_one()) => {
                Ok(if whole.is_odd() { base.clone() } else { Value::ONE })
            }
            Some(whole) if whole.is_integer() => base.powi(whole.to_i64().ok_or(Limit::Exponent)?),
            Some(fraction) => self.magnitude_power(base, fraction),
            None if base.is_zero() => Ok(Value::ZERO),
            None => Ok(self.exp(&(exponent * self.ln(base)?))? * self.parity(base, exponent)?),
        }
    }

    /// The sign of `base^exponent`. Where the base is negative and the power is defined, the exponent is whole.
    pub fn parity(&self, base: &Value, exponent: &Value) -> Result<Value> {
        let signs = self.sign(base);
        if signs.within(Signs::NOT_NEGATIVE) {
            return Ok(Value::ONE);
        }
        let base = if signs.within(Signs::NOT_POSITIVE) { Value::from(-1) } else { self.signum(base) };
        let atom = |exponent: &Value| {
            let exponent = exponent.clone().negated_if(exponent.coefficient.is_negative());
            self.intern(Base::Parity { base: base.clone(), exponent })
        };
        let sign = |atom: Atom, odd: bool| Value::from(Factor { atom, exponent: Rational::ZERO, odd });
        let (mut product, mut rest) = (Value::ONE, Vec::new());
        for term in self.proper_terms(exponent)? {
            let whole = term.coefficient.is_integer();
            if whole && term.factors.is_empty() {
                product = product * base.powi(term.coefficient.is_odd().into())?;
            } else if whole && self.is_known_defined(&atom(&term.monic())) {
                product = product * sign(atom(&term.monic()), term.coefficient.is_odd());
            } else {
                rest.push(term);
            }
        }
        let rest = self.sum(rest)?;
        Ok(if rest.as_number().is_some() { product } else { product * sign(atom(&rest), true) })
    }

    pub fn exp(&self, argument: &Value) -> Result<Value> {
        let mut product = Value::ONE;
        for term in self.proper_terms(argument)? {
            let unit = term.monic();
            let power = match unit.as_atom().map(Atom::base) {
                Some(Base::Ln(inner)) => Factor { atom: inner.clone(), exponent: term.coefficient, odd: false },
                _ => Factor::new(&self.intern(Base::Exp(unit)), term.coefficient),
            };
            product = product * Value::from(power);
        }
        Ok(self.settle(product))
    }

    /// The logarithm of the magnitude.
    pub fn ln(&self, value: &Value) -> Result<Value> {
        if value.is_zero() {
            return Err(Failure::Undefined(Breakdown::LogOfZero));
        }
        let primes = self.primes(&value.coefficient)?;
        self.sum(primes.iter().chain(&value.factors).map(|factor| match factor.atom.base() {
            Base::Exp(argument) => argument.scaled(&factor.exponent),
            _ => self.intern(Base::Ln(factor.atom.clone())).value().scaled(&factor.exponent),
        }))
    }

    /// Lowers the argument by whole steps while it stays positive, so that values which differ by one share an atom.
    pub fn gamma(&self, argument: &Value) -> Result<Value> {
        let constant = self.expand(argument)?.iter().find_map(Value::as_number).map_or(Rational::ZERO, Rational::floor);
        if argument.as_number().is_some_and(|number| number.is_integer() && !number.is_positive()) {
            return Err(Failure::Undefined(Breakdown::GammaPole));
        }
        let whole = constant.to_i64().ok_or(Limit::NumberSize)?;
        let stays_positive = |n: &i64| self.sub(argument, &(*n).into()).is_ok_and(|x| self.sign(&x) == Signs::POSITIVE);
        let steps = [whole, whole - 1].into_iter().find(stays_positive).unwrap_or(0);
        let start = self.sub(argument, &steps.into())?;
        Ok(self.tabled(Function::Gamma, &start)? * self.rising(&start, steps)?)
    }

    /// `gamma(start + steps)/gamma(start)`
    pub(super) fn rising(&self, start: &Value, steps: i64) -> Result<Value> {
        let factor = |step: i64| self.add(start, &step.into())?.powi(steps.signum());
        (steps.min(0)..steps.max(0)).try_fold(Value::ONE, |product, step| (product * factor(step)?).within_limits())
    }

    /// `then` where `test` has one of `signs`, and `otherwise` elsewhere.
    pub fn cases(&self, test: &Value, signs: Signs, then: Value, otherwise: Value) -> Value {
        let known = self.sign(test);
        if known.within(signs) || then == otherwise {
            return then;
        }
        if !known.meets(signs) {
            return otherwise;
        }
        let signs = if test.coefficient.is_negative() { -signs } else { signs };
        self.intern(Base::Cases { test: test.monic(), signs, then, otherwise }).value()
    }

    /// An integral that stays as it is. Its variable becomes a dummy, so that its name does not matter.
    pub fn integral(&self, of: &Value, over: &Atom, lower: &End, upper: &End, printed: &Symbol) -> Result<Value> {
        if lower == upper || of.is_zero() {
            return Ok(Value::ZERO);
        }
        let (varying, constant) = of.split_on(over);
        let parts = [Some(&varying), lower.finite(), upper.finite()].into_iter().flatten();
        let taken: Vec<Atom> = parts.flat_map(Value::all_atoms).filter(|atom| atom != over).collect();
        let mut dummies = self.dummies.borrow_mut();
        let free = dummies.iter().find(|dummy| !taken.contains(dummy)).cloned();
        let dummy = free.unwrap_or_else(|| dummies.push_mut(self.fresh("w")).clone());
        drop(dummies);
        let (of, sign) = self.substitute(&varying, over, &dummy.value())?.split_on(&dummy);
        let printed = Printed(printed.clone());
        let integral = Base::Integral { of, over: dummy, lower: lower.clone(), upper: upper.clone(), printed };
        Ok(constant * sign * Value::from(&self.intern(integral)))
    }

    /// The magnitude of a rational as powers of primes.
    fn primes(&self, number: &Rational) -> Result<Vec<Factor>> {
        let mut factors = Vec::new();
        for (integer, sign) in [(number.numerator(), 1), (number.denominator(), -1)] {
            self.spend(if integer.bits() > 64 { integer.bits() as usize * 8 } else { 1 })?;
            for (prime, count) in prime_powers(integer.magnitude().clone().into()) {
                factors.push(Factor::new(&self.intern(Base::Prime(prime.into())), (sign * count).into()));
            }
        }
        Ok(factors)
    }
}

/// Trial division, which is complete below 2^32. What is left is at least no square or cube.
fn prime_powers(mut rest: BigInt) -> Vec<(BigInt, i64)> {
    let mut powers = Vec::new();
    let largest: u32 = if rest.bits() > 64 { 1 << 11 } else { 1 << 16 };
    for divisor in std::iter::once(2).chain((3..largest).step_by(2)) {
        let small = u64::try_from(&rest).ok();
        if small.is_some_and(|rest| rest < u64::from(divisor).pow(2)) {
            break;
        }
        if small.map_or_else(|| (&rest % divisor).is_zero(), |rest| rest.is_multiple_of(divisor.into())) {
            let (divisor, mut count) = (BigInt::from(divisor), 0);
            while rest.is_multiple_of(&divisor) {
                (rest, count) = (rest / &divisor, count + 1);
            }
            powers.push((divisor, count));
        }
    }
    if !rest.is_one() {
        let mut count = 1;
        for degree in [2, 3] {
            while rest.nth_root(degree).pow(degree) == rest {
                (rest, count) = (rest.nth_root(degree), count * i64::from(degree));
            }
        }
        powers.push((rest, count));
    }
    powers
}
