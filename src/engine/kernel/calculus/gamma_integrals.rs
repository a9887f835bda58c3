//! Definite integrals that the gamma function gives, where there is no antiderivative.

use super::{Atom, Base, Condition, End, Guard, Guarded, Need, Result, Value, brackets, try_map};
use crate::base::{Rational, Signs};
use crate::expr::{Breakdown, Function};

/// `lower < upper`, and the facts put the variable between them.
pub(super) fn by_gamma(cx: &Guard, f: &Value, x: &Atom, lower: &End, upper: &End) -> Result<Option<Value>> {
    let Some(lower) = lower.finite() else { return Ok(None) };
    let (f, constant) = f.split_on(x);
    let Guarded { value: found, conditions } = cx.guarded(|cx| match upper {
        End::Finite(upper) if f.has(|atom| atom.angle().is_some()) => of_sinusoids(cx, &f, x, lower, upper),
        _ if !lower.is_zero() => Ok(None),
        End::Finite(upper) => of_powers(cx, &f, x, upper),
        End::Infinite { .. } => of_decay(cx, &f, x),
    })?;
    // Times zero, even a divergent integral has a value.
    let need = if cx.is_nonzero(&constant) { Need::Defined } else { Need::Proof };
    cx.keep(conditions.into_iter().map(|condition| Condition { need, ..condition }));
    Ok(found.map(|found| found * constant))
}

/// The power, rational or not, to which `f` holds a positive base; `f` is divided by it.
fn take_power(cx: &Guard, f: &mut Value, base: &Value, x: &Atom) -> Result<Value> {
    let Some(lead) = base.factors().iter().find(|factor| factor.atom.depends_on(x)) else { return Ok(Value::ZERO) };
    let logarithm = cx.ln(&lead.atom.value())?;
    let mut multiples = try_map(cx.expand_in(&cx.ln(f)?, x)?, |term| term.over(&logarithm))?;
    multiples.retain(|times| !times.depends_on(x));
    let power = cx.sum(multiples.iter().map(|times| times.scaled(&lead.exponent.recip())))?;
    *f = cx.settle(f.over(&cx.exp(&(&power * cx.ln(base)?))?)?);
    Ok(power)
}

/// The gamma function of something that has to be positive for the integral to converge.
fn gamma(cx: &Guard, argument: &Value) -> Result<Value> {
    cx.require(argument, Signs::POSITIVE, Need::Defined, Breakdown::Diverges)?;
    cx.gamma(argument)
}

fn beta(cx: &Guard, a: &Value, b: &Value) -> Result<Value> {
    (gamma(cx, a)? * gamma(cx, b)?).over(&cx.gamma(&cx.add(a, b)?)?)
}

/// `sin^p cos^q` over whole quarter turns: each gives `B((p + 1)/2, (q + 1)/2)/2`, but for its sign.
fn of_sinusoids(cx: &Guard, f: &Value, x: &Atom, lower: &Value, upper: &Value) -> Result<Option<Value>> {
    let atoms = f.all_atoms();
    let Some(angle) = atoms.iter().find_map(Atom::angle) else { return Ok(None) };
    let turns = |end: &Value| cx.substitute(angle, x, end)?.over(&cx.pi());
    let quarters = |end: &Value| turns(end).map(|turns| turns.as_number().and_then(|turns| (turns + turns).to_i64()));
    let (Some(from), Some(to), Some((rate, _))) = (quarters(lower)?, quarters(upper)?, cx.linear(angle, x)?) else {
        return Ok(None);
    };
    let mut rest = f.clone();
    let mut next = |sinusoid: Value| cx.add(&take_power(cx, &mut rest, &sinusoid, x)?, &Value::ONE);
    let (a, b) = (next(cx.sin(angle)?)?.scaled(&Rational::HALF), next(cx.cos(angle)?)?.scaled(&Rational::HALF));

    // What is left may only be signs of the sine and the cosine, which are constant on each quarter.
    let sign = rest.split(|factor| factor.exponent.is_zero() && factor.atom.angle() == Some(angle)).1;
    if sign.depends_on(x) || from.abs_diff(to) > 64 {
        return Ok(None);
    }
    let odd = |function| rest.atoms().any(|atom| *atom.base() == Base::Apply(function, angle.clone()));
    let flips = |function, quarter: i64| odd(function) && quarter.rem_euclid(4) >= 2;
    let negative = |quarter: i64| flips(Function::Sin, quarter) != flips(Function::Cos, quarter + 1);
    let count: i64 = (from.min(to)..from.max(to)).map(|quarter| if negative(quarter) { -1 } else { 1 }).sum();
    (beta(cx, &a, &b)? * sign).scaled(&Rational::new(count, 2)).over(&cx.abs(&rate)).map(Some)
}

/// `x^p (1 - (x/L)^k)^q` from 0 to `L`.
fn of_powers(cx: &Guard, f: &Value, x: &Atom, length: &Value) -> Result<Option<Value>> {
    let mut rest = f.clone();
    let p = take_power(cx, &mut rest, &x.into(), x)?;
    let inside_log = |atom: Atom| if let Base::Ln(inner) = atom.base() { Some(inner.value()) } else { None };
    let logs = rest.all_atoms().into_iter().filter_map(inside_log);
    for bracket in brackets(&rest).into_iter().map(|(bracket, _)| bracket).chain(logs) {
        let degree = cx.expand(&bracket)?.iter().map(|term| term.exponent_of(x)).max();
        let Some(k) = degree.filter(Rational::is_positive) else { continue };
        let gap = cx.sub(&Value::ONE, &cx.magnitude_power(&Value::from(x).over(length)?, &k)?)?;
        let mut rest = rest.clone();
        let q = take_power(cx, &mut rest, &gap, x)?;
        if !rest.depends_on(x) {
            let next = cx.add(&p, &Value::ONE)?;
            let scale = rest * cx.power(length, &next)?.scaled(&k.recip());
            return Ok(Some(scale * beta(cx, &next.scaled(&k.recip()), &cx.add(&q, &Value::ONE)?)?));
        }
    }
    Ok(None)
}

/// `x^p exp(-a x^k)` from 0 to infinity.
fn of_decay(cx: &Guard, f: &Value, x: &Atom) -> Result<Option<Value>> {
    let mut rest = f.clone();
    let p = take_power(cx, &mut rest, &x.into(), x)?;
    let (decay, rest) = rest.split_on(x);
    let (power, rate) = (-cx.ln(&decay)?).split_on(x);
    let k = power.exponent_of(x);
    let is_decay = power.factors().len() == 1 && !k.is_zero() && decay.atoms().all(Atom::is_exp);
    if !is_decay || cx.sign(&rate) != Signs::POSITIVE {
        return Ok(None);
    }
    let order = cx.add(&p, &Value::ONE)?.scaled(&k.recip());
    Ok(Some(rest * gamma(cx, &order)? * cx.power(&rate, &-&order)?.scaled(&k.abs().recip())))
}
