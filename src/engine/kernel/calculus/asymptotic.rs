//! Behaviour at infinity, by Gruntz's method: expand in the fastest exponential, then repeat on the
//! leading coefficient, which varies more slowly.

use std::cell::RefCell;

use super::{Atom, Base, Change, Factor, Failure, Guard, Need, Result, Value};
use crate::base::{Rational, Signs};
use crate::expr::{Breakdown, Function, Unsupported, function};

/// How deeply the expansions of coefficients and exponents may nest.
const DEPTH: u8 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    Vanishing,
    Finite,
    Unbounded,
}

/// How a value behaves as a positive variable grows, and a constant: the limit if it is `Finite`, and
/// otherwise something of the sign that the value ends up with.
pub fn at_infinity(cx: &Guard, value: &Value, far: &Atom) -> Result<(Value, Growth)> {
    cx.scoped(|| {
        let infinity = Infinity { cx, far, bounded_terms: RefCell::default() };
        let (constant, growth) = infinity.trend(&infinity.prepare(value)?, 0)?;
        let steady = growth == Growth::Vanishing || growth == Growth::Unbounded && cx.sign(&constant).is_strict();
        if steady || !infinity.has_bounded_term(&constant) {
            return Ok((constant, growth));
        }
        // An oscillation grows without bound unless each of its amplitudes is zero.
        let bounded_terms = infinity.bounded_terms.borrow();
        let amplitudes = cx.group(&cx.expand(&constant)?, |factor| bounded_terms.contains(&factor.atom))?;
        let is_open = |amplitude: &Value| !cx.is_nonzero(amplitude) && !infinity.has_bounded_term(amplitude);
        let open = amplitudes.into_iter().map(|(_, amplitude)| amplitude).find(is_open);
        Err(if growth == Growth::Unbounded { open.map_or(UNKNOWN, Failure::Unbounded) } else { UNKNOWN })
    })
}

const UNKNOWN: Failure = Failure::Unsupported(Unsupported::UnknownLimit);

struct Infinity<'a> {
    cx: &'a Guard<'a>,
    far: &'a Atom,
    /// Stand-ins for things that stay between -1 and 1 but need not settle.
    bounded_terms: RefCell<Vec<Atom>>,
}

impl Infinity<'_> {
    fn has_bounded_term(&self, value: &Value) -> bool {
        self.bounded_terms.borrow().iter().any(|bounded_term| value.depends_on(bounded_term))
    }

    fn bounded_term(&self) -> Result<Value> {
        let (cx, bounded_term) = (self.cx, self.cx.fresh("w"));
        for side in [1, -1] {
            cx.assume(&cx.add(&Value::ONE, &Value::from(&bounded_term).scaled(&side.into()))?, Signs::NOT_NEGATIVE);
        }
        self.bounded_terms.borrow_mut().push(bounded_term.clone());
        Ok((&bounded_term).into())
    }

    fn eventual_sign(&self, value: &Value) -> Result<Signs> {
        let constant = self.trend(&self.prepare(value)?, 0)?.0;
        let signs = self.cx.sign(&constant);
        if signs.is_strict() || value.is_zero() { Ok(signs) } else { Err(Failure::Sign(constant)) }
    }

    /// Settles branches, and replaces functions of a growing argument by forms that can be expanded.
    fn prepare(&self, value: &Value) -> Result<Value> {
        let cx = self.cx;
        cx.rebuild(value, &|atom| {
            Ok(Change::Replace(match atom.base() {
                _ if !atom.depends_on(self.far) => return Ok(Change::Keep),
                Base::Cases { test, signs, then, otherwise } if test.depends_on(self.far) => {
                    self.prepare(if self.eventual_sign(test)?.within(*signs) { then } else { otherwise })?
                }
                Base::Parity { base, .. } if self.eventual_sign(base)? == Signs::POSITIVE => Value::ONE,
                Base::Parity { .. } => return Err(UNKNOWN),
                Base::Apply(function, argument) => {
                    let x = self.prepare(argument)?;
                    match self.trend(&x, 0)?.1 {
                        Growth::Vanishing | Growth::Finite => cx.apply_to(*function, &x)?,
                        Growth::Unbounded => self.far_form(*function, x)?,
                    }
                }
                _ => return Ok(Change::Enter),
            }))
        })
    }

    /// A function of an argument that grows without bound, in the form that its record gives for that.
    fn far_form(&self, function: Function, x: Value) -> Result<Value> {
        let properties = function.properties().ok_or(UNKNOWN)?;
        let form = properties.at_infinity.ok_or(UNKNOWN)?();
        let [uses_x, uses_y] = function::parameters().each_ref().map(|name| form.names().contains(name));
        // A form with no `x` in it, such as that of the sine, serves in both directions if there is a symmetry.
        let is_negative = (uses_x || properties.symmetry.is_none()) && self.eventual_sign(&x)? != Signs::POSITIVE;
        let sign = if is_negative { properties.symmetry.ok_or(UNKNOWN)? } else { Signs::POSITIVE };
        let bounded = if uses_y { self.bounded_term()? } else { Value::ZERO };
        let value = self.cx.formula(&form, &[x.negated_if(is_negative), bounded])?;
        Ok(value.negated_if(sign == Signs::NEGATIVE))
    }

    fn trend(&self, value: &Value, depth: u8) -> Result<(Value, Growth)> {
        let cx = self.cx;
        if !value.depends_on(self.far) {
            return Ok((value.clone(), Growth::Finite));
        }
        if depth > DEPTH {
            return Err(UNKNOWN);
        }
        // Fast exponentials may cancel each other, as they do in `(1 + 1/n)^n`.
        let (exponentials, rest) = value.split(|factor| factor.atom.is_exp() && factor.atom.depends_on(self.far));
        if exponentials.factors().len() > 1 && depth < 4 {
            match self.trend(&cx.ln(&exponentials)?, depth + 4) {
                Ok((exponent, Growth::Finite)) => return self.trend(&(rest * cx.exp(&exponent)?), depth + 1),
                Ok((_, Growth::Vanishing)) => return self.trend(&rest, depth + 1),
                _ => {}
            }
        }
        let far = Value::from(self.far);
        let (value, scale) = match self.fastest(value, depth + 1)? {
            Some(scale) => (value.clone(), scale),
            None => (cx.substitute(value, self.far, &cx.exp(&far)?)?, far),
        };
        let mut rates = Vec::new();
        for atom in value.atoms_where(|atom| atom.depends_on(self.far)) {
            if let Base::Exp(argument) = atom.base()
                && let (rate, Growth::Finite) = self.trend(&argument.over(&scale)?, depth + 1)?
            {
                rates.push((atom.clone(), -rate));
            }
        }
        for length in [2, 4, 8, 16] {
            let expansion = SeriesBuilder { at: self, rates: &rates, log: -&scale, length, depth: depth + 1 };
            let Some(series) = expansion.value(&value)? else { continue };
            let (exponent, coefficient) = match series.terms.first() {
                Some(lead) => lead,
                None if series.error.is_none() => return Ok((Value::ZERO, Growth::Finite)),
                None => continue,
            };
            return match cx.sign(exponent) {
                Signs::POSITIVE => Ok((self.sign_of(coefficient, depth + 1)?, Growth::Vanishing)),
                Signs::NEGATIVE => Ok((self.sign_of(coefficient, depth + 1)?, Growth::Unbounded)),
                Signs::ZERO => self.trend(coefficient, depth + 1),
                _ => Err(Failure::Sign(exponent.clone())),
            };
        }
        Err(UNKNOWN)
    }

    /// A constant with the sign that a value ends up with. Exponentials are positive, and so are left out.
    fn sign_of(&self, value: &Value, depth: u8) -> Result<Value> {
        Ok(self.trend(&value.split(|factor| factor.atom.is_exp()).1, depth)?.0)
    }

    /// The argument, made positive, of the fastest exponential that outgrows every power of the variable.
    fn fastest(&self, value: &Value, depth: u8) -> Result<Option<Value>> {
        let (mut leading, mut to_beat) = (None, self.cx.ln(&self.far.into())?);
        for atom in value.atoms_where(|atom| atom.depends_on(self.far)) {
            let Base::Exp(argument) = atom.base() else { continue };
            let (constant, growth) = self.trend(argument, depth)?;
            if growth == Growth::Unbounded && self.trend(&argument.over(&to_beat)?, depth)?.1 == Growth::Unbounded {
                (leading, to_beat) = (Some(constant), argument.clone());
            }
        }
        let Some(constant) = leading else { return Ok(None) };
        let mut sign = self.cx.sign(&constant);
        // `exp(a t)` is a power of `exp(t)` whatever `a` is, so only the sum of such rates needs a sign.
        if !sign.is_strict() {
            to_beat = to_beat.split_on(self.far).0;
            sign = self.cx.sign(&self.trend(&to_beat, depth)?.0);
        }
        let positive = to_beat.negated_if(sign == Signs::NEGATIVE);
        if sign.is_strict() { Ok(Some(positive)) } else { Err(Failure::Sign(constant)) }
    }
}

/// Powers of a small quantity, as (exponent, coefficient) with rising exponents, up to the power `error`.
#[derive(Clone)]
struct Series {
    terms: Vec<(Value, Value)>,
    error: Option<Value>,
}

impl Series {
    fn term(exponent: Value, coefficient: Value) -> Series {
        Series { terms: if coefficient.is_zero() { Vec::new() } else { vec![(exponent, coefficient)] }, error: None }
    }

    /// The lowest power that may occur; none for an exact zero.
    fn order(&self) -> Option<&Value> {
        self.terms.first().map(|(exponent, _)| exponent).or(self.error.as_ref())
    }
}

/// Its methods give nothing where cancellation has used up all `length` terms.
struct SeriesBuilder<'a> {
    at: &'a Infinity<'a>,
    /// Each fast exponential is, but for a slower factor, this power of the small quantity.
    rates: &'a [(Atom, Value)],
    /// The logarithm of the small quantity.
    log: Value,
    length: usize,
    depth: u8,
}

/// Unwraps a result that holds a series, or leaves with none.
macro_rules! enough {
    ($series:expr) => {
        match $series? {
            Some(series) => series,
            None => return Ok(None),
        }
    };
}

impl SeriesBuilder<'_> {
    fn compare(&self, a: &Value, b: &Value) -> Result<Signs> {
        let difference = self.at.cx.sub(a, b)?;
        let signs = self.at.cx.sign(&difference);
        if signs.is_settled() { Ok(signs) } else { Err(Failure::Sign(difference)) }
    }

    fn gather(&self, terms: Vec<(Value, Value)>, errors: impl IntoIterator<Item = Value>) -> Result<Series> {
        let is_below = |power: &Value, error: &Option<Value>| match error {
            Some(error) => self.compare(power, error).map(|signs| signs == Signs::NEGATIVE),
            None => Ok(true),
        };
        let mut series = Series { terms: Vec::new(), error: None };
        for error in errors {
            if is_below(&error, &series.error)? {
                series.error = Some(error);
            }
        }
        'terms: for (exponent, coefficient) in terms {
            if !is_below(&exponent, &series.error)? {
                continue;
            }
            for index in 0..series.terms.len() {
                match self.compare(&exponent, &series.terms[index].0)? {
                    Signs::POSITIVE => continue,
                    Signs::ZERO => series.terms[index].1 = self.at.cx.add(&series.terms[index].1, &coefficient)?,
                    _ => series.terms.insert(index, (exponent, coefficient)),
                }
                continue 'terms;
            }
            series.terms.push((exponent, coefficient));
        }
        series.terms.retain(|(_, coefficient)| !coefficient.is_zero());
        if series.terms.len() > self.length {
            series.error = Some(series.terms.split_off(self.length).swap_remove(0).0);
        }
        Ok(series)
    }

    fn add(&self, all: Vec<Series>) -> Result<Series> {
        let errors: Vec<Value> = all.iter().filter_map(|series| series.error.clone()).collect();
        self.gather(all.into_iter().flat_map(|series| series.terms).collect(), errors)
    }

    fn times(&self, a: &Series, b: &Series) -> Result<Series> {
        let cx = self.at.cx;
        let pairs = a.terms.iter().flat_map(|(p, x)| b.terms.iter().map(move |(q, y)| Ok((cx.add(p, q)?, x * y))));
        let errors = [(a, b), (b, a)].into_iter().filter_map(|(a, b)| Some(cx.add(a.error.as_ref()?, b.order()?)));
        self.gather(pairs.collect::<Result<_>>()?, errors.collect::<Result<Vec<_>>>()?)
    }

    fn is_fast(&self, atom: &Atom) -> bool {
        let inside = atom.value().atoms_where(|inner| inner.depends_on(self.at.far));
        self.rates.iter().any(|(fast, _)| inside.contains(fast))
    }

    fn value(&self, value: &Value) -> Result<Option<Series>> {
        let cx = self.at.cx;
        let (fast, slow) = value.split(|factor| self.is_fast(&factor.atom));
        let mut product = Series::term(Value::ZERO, slow);
        for factor in fast.factors() {
            let mut series = enough!(self.atom(&factor.atom));
            if let Some(times) = factor.exponent.to_i64().filter(|times| factor.is_whole() && (1..=8).contains(times)) {
                for _ in 0..times {
                    product = self.times(&product, &series)?;
                }
                continue;
            }
            let (exponent, coefficient) = enough!(self.take_lead(&mut series));
            let binomial = enough!(self.compose(&series, |x| cx.magnitude_power(x, &factor.exponent)));
            let lead = Series::term(exponent.scaled(&factor.exponent), cx.raise(&coefficient, factor)?);
            product = self.times(&product, &self.times(&lead, &binomial)?)?;
        }
        Ok(Some(product))
    }

    /// Divides a series by its leading term, which is returned.
    fn take_lead(&self, series: &mut Series) -> Result<Option<(Value, Value)>> {
        let cx = self.at.cx;
        let Some((exponent, coefficient)) = series.terms.first().cloned() else { return Ok(None) };
        let constant = self.at.sign_of(&coefficient, self.depth)?;
        if self.at.has_bounded_term(&constant) && !cx.is_nonzero(&constant) {
            return Err(UNKNOWN);
        }
        cx.require(&constant, Signs::NOT_ZERO, Need::Proof, Breakdown::OtherLimit)?;
        *series = self.times(series, &Series::term(-&exponent, coefficient.recip()?))?;
        Ok(Some((exponent, coefficient)))
    }

    fn atom(&self, atom: &Atom) -> Result<Option<Series>> {
        let cx = self.at.cx;
        let rate = self.rates.iter().find(|(fast, _)| fast == atom).map(|(_, rate)| rate);
        Ok(Some(match (atom.base(), rate) {
            (Base::Exp(argument), Some(rate)) => {
                let rest = enough!(self.value(&cx.sub(argument, &(rate * &self.log))?));
                self.times(&Series::term(rate.clone(), Value::ONE), &enough!(self.compose(&rest, |x| cx.exp(x))))?
            }
            (Base::Sum(terms), _) => self.add(enough!(terms.iter().map(|t| self.value(t)).collect::<Result<_>>()))?,
            (Base::Name(_, value), _) => enough!(self.value(value)),
            (Base::Ln(inner), _) => {
                let mut series = enough!(self.atom(inner));
                let (exponent, coefficient) = enough!(self.take_lead(&mut series));
                let lead = Series::term(Value::ZERO, cx.add(&cx.ln(&coefficient)?, &(exponent * &self.log))?);
                self.add(vec![lead, enough!(self.compose(&series, |x| cx.ln(x)))])?
            }
            (base, _) => {
                let parts = base.parts();
                let is_fast = |index: &usize| parts[*index].atoms().any(|atom| self.is_fast(atom));
                let [index] = Vec::from_iter((0..parts.len()).filter(is_fast))[..] else { return Err(UNKNOWN) };
                if matches!(base, Base::Cases { .. }) || index == 0 && matches!(base, Base::Integral { .. }) {
                    return Err(UNKNOWN);
                }
                let (before, after) = (&parts[..index], &parts[index + 1..]);
                let with = |x: &Value| cx.construct(atom, [before, std::slice::from_ref(x), after].concat());
                enough!(self.compose(&enough!(self.value(&parts[index])), with))
            }
        }))
    }

    /// A function of a series that stays finite, by its Taylor series about the constant term.
    fn compose(&self, inner: &Series, function: impl Fn(&Value) -> Result<Value>) -> Result<Option<Series>> {
        let cx = self.at.cx;
        let (mut small, mut centre) = (inner.clone(), Value::ZERO);
        if small.terms.first().is_some_and(|(exponent, _)| exponent.is_zero()) {
            centre = small.terms.remove(0).1;
        }
        let mut sum = vec![Series::term(Value::ZERO, function(&centre)?)];
        let Some(order) = small.order() else { return Ok(sum.pop()) };
        if self.compare(order, &Value::ZERO)? != Signs::POSITIVE {
            return if small.terms.is_empty() { Ok(None) } else { Err(UNKNOWN) };
        }
        let x = cx.fresh("x");
        let (mut derivative, mut power) = (function(&x.value())?, Series::term(Value::ZERO, Value::ONE));
        let is_inverse_root = |factor: &Factor| factor.exponent == -Rational::HALF;
        let mut error = order.scaled(&(self.length as i64 + 1).into());
        for degree in 1..=self.length as i64 {
            derivative = cx.derivative(&derivative, &x)?.scaled(&Rational::new(1, degree));
            power = self.times(&power, &small)?;
            match cx.substitute(&derivative, &x, &centre) {
                Ok(coefficient) => sum.push(self.times(&power, &Series::term(Value::ZERO, coefficient))?),
                // An arcsine at the end of its range moves like a square root.
                Err(Failure::Undefined(_)) if degree == 1 && derivative.factors().iter().all(is_inverse_root) => {
                    error = order.scaled(&Rational::HALF);
                    break;
                }
                Err(Failure::Undefined(_)) => return Err(UNKNOWN),
                Err(failure) => return Err(failure),
            }
        }
        sum.push(Series { terms: Vec::new(), error: Some(error) });
        self.add(sum).map(Some)
    }
}
