//! Truncated Taylor series in any number of variables, which give derivatives without algebra.

use super::{Arithmetic, EvalError, Real, Result, gamma};
use crate::base::{Limit, Rational, Signs};
use crate::expr::function::Routine;

/// Taylor coefficients, the value first, with the oldest variable running fastest. Those left off are zero.
///
/// A jet of one number depends on no variable. Any other guarantees that its function is smooth where it is taken.
pub type Jet<A> = Vec<<A as Arithmetic>::Number>;

/// The arithmetic of jets in the variables that are open.
pub struct Jets<'a, A> {
    pub arithmetic: &'a A,
    /// How many coefficients are kept in each variable.
    pub shape: Vec<usize>,
}

impl<'a, A: Arithmetic> Jets<'a, A> {
    pub fn new(arithmetic: &'a A) -> Self {
        Jets { arithmetic, shape: Vec::new() }
    }

    pub fn exact(&self, number: impl Into<Rational>) -> Jet<A> {
        vec![self.arithmetic.exact(number)]
    }

    /// Opens a variable, and gives `value` plus that variable.
    pub fn vary(&mut self, mut value: Jet<A>, order: usize) -> Result<Jet<A>> {
        let stride = self.shape.iter().product();
        Limit::Terms.allow(stride * (order + 1))?;
        self.shape.push(order + 1);
        if order > 0 {
            value.resize(stride, self.arithmetic.exact(0));
            value.push(self.arithmetic.exact(1));
        }
        Ok(value)
    }

    /// Closes the newest variable, and gives the coefficient of each power of it.
    pub fn close(&mut self, jet: Result<Jet<A>>) -> Result<Vec<Jet<A>>> {
        let (count, stride) = (self.shape.pop().unwrap_or(1), self.shape.iter().product());
        let mut jet = jet?;
        jet.resize(count * stride, self.arithmetic.exact(0));
        Ok(jet.chunks(stride).map(<[_]>::to_vec).collect())
    }

    /// The length and the total degree of a full jet in the variables that one of this length may depend on.
    fn extent(&self, length: usize) -> (usize, usize) {
        let grow = |(size, degree), n| if size < length { (size * n, degree + n - 1) } else { (size, degree) };
        self.shape.iter().copied().fold((1, 0), grow)
    }

    /// Whether the product of the terms at indices `i` and `j` survives truncation. If so, its index is `i + j`.
    fn keeps(&self, mut i: usize, mut j: usize) -> bool {
        self.shape.iter().all(|count| {
            let kept = i % count + j % count < *count;
            (i, j) = (i / count, j / count);
            kept
        })
    }

    pub fn add(&self, a: &Jet<A>, b: &Jet<A>) -> Jet<A> {
        if let ([a], [b]) = (&a[..], &b[..]) {
            return vec![self.arithmetic.add(a, b)];
        }
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let common = long.iter().zip(short).map(|(a, b)| self.arithmetic.add(a, b));
        common.chain(long[short.len()..].iter().cloned()).collect()
    }

    pub fn scale(&self, jet: &Jet<A>, factor: &A::Number) -> Jet<A> {
        jet.iter().map(|x| self.arithmetic.mul(x, factor)).collect()
    }

    pub fn times(&self, jet: &Jet<A>, factor: impl Into<Rational>) -> Jet<A> {
        self.scale(jet, &self.arithmetic.exact(factor))
    }

    pub fn sub(&self, a: &Jet<A>, b: &Jet<A>) -> Jet<A> {
        self.add(a, &self.times(b, -1))
    }

    pub fn mul(&self, a: &Jet<A>, b: &Jet<A>) -> Result<Jet<A>> {
        if let ([a], [b]) = (&a[..], &b[..]) {
            return Ok(vec![self.arithmetic.mul(b, a)]);
        }
        if let ([factor], jet) | (jet, [factor]) = (&a[..], &b[..]) {
            return Ok(jet.iter().map(|x| self.arithmetic.mul(x, factor)).collect());
        }
        let arithmetic = self.arithmetic;
        let length = self.extent(a.len().max(b.len())).0.min(a.len() + b.len() - 1);
        let mut product = vec![arithmetic.exact(0); length];
        for (i, a) in a.iter().enumerate().filter(|(_, a)| !arithmetic.is_zero(a)) {
            arithmetic.reals().spend(1 + b.len() / 16);
            arithmetic.reals().proceed()?;
            for (j, b) in b.iter().enumerate().take(length - i) {
                if !arithmetic.is_zero(b) && self.keeps(i, j) {
                    product[i + j] = arithmetic.add(&product[i + j], &arithmetic.mul(a, b));
                }
            }
        }
        Ok(product)
    }

    /// `f(jet) = Σ cₖ (jet - jet[0])^k`, where `expand` gives the coefficients `cₖ` of `f` through a given order.
    pub fn compose(&self, jet: &Jet<A>, expand: impl Fn(usize) -> Result<Jet<A>>) -> Result<Jet<A>> {
        let (coefficients, mut change) = (expand(self.extent(jet.len()).1)?, jet.clone());
        change[0] = self.arithmetic.exact(0);
        let (mut sum, mut power) = (vec![coefficients[0].clone()], self.exact(1));
        for coefficient in &coefficients[1..] {
            power = self.mul(&power, &change)?;
            sum = self.add(&sum, &self.scale(&power, coefficient));
        }
        Ok(sum)
    }

    /// The Taylor coefficients about `x`, through `order` (at least 1), of the function with this value and slope.
    pub fn integrate(&self, value: A::Number, x: &A::Number, order: usize, slope: &Slope<A>) -> Result<Jet<A>> {
        let mut jets = Jets::new(self.arithmetic);
        let t = jets.vary(vec![x.clone()], order - 1)?;
        let rest = slope(&jets, &t)?.into_iter().zip(1..).map(|(c, k)| self.arithmetic.times(&c, Rational::new(1, k)));
        Ok(std::iter::once(value).chain(rest).collect())
    }

    pub fn raise(&self, base: &Jet<A>, exponent: impl Into<Rational>) -> Result<Jet<A>> {
        self.power(base, &self.exact(exponent))
    }

    pub fn power(&self, base: &Jet<A>, exponent: &Jet<A>) -> Result<Jet<A>> {
        if let ([value, _, ..], [exponent]) = (&base[..], &exponent[..]) {
            return self.compose(base, |order| binomial(self.arithmetic, value, exponent, order));
        }
        let value = self.arithmetic.power(&base[0], &exponent[0])?;
        if exponent.len() == 1 {
            return Ok(vec![value]);
        }
        self.arithmetic.require(&base[0], Signs::POSITIVE).map_err(EvalError::doubted)?;
        let mut power = self.apply(Routine::Exp, &self.mul(exponent, &self.apply(Routine::Ln, base)?)?)?;
        power[0] = value;
        Ok(power)
    }

    pub fn apply(&self, routine: Routine, jet: &Jet<A>) -> Result<Jet<A>> {
        match &jet[..] {
            [constant] => Ok(vec![self.arithmetic.apply(routine, constant)?]),
            _ => self.compose(jet, |order| coefficients(self.arithmetic, routine, &jet[0], order)),
        }
    }
}

/// The binomial series: the coefficients of a power about `x`, through `order` or until they end.
pub fn binomial<A: Arithmetic>(arithmetic: &A, x: &A::Number, exponent: &A::Number, order: usize) -> Result<Jet<A>> {
    let mut coefficients = vec![arithmetic.power(x, exponent)?];
    let whole = matches!(arithmetic.lower(exponent), Real::Exact(exponent) if exponent.is_integer());
    let polynomial = whole && arithmetic.signs(exponent).within(Signs::NOT_NEGATIVE);
    if !whole {
        arithmetic.require(x, Signs::POSITIVE).map_err(EvalError::doubted)?;
    }
    let inverse = if polynomial { arithmetic.exact(1) } else { arithmetic.recip(x)? };
    let (mut factor, mut power, mut left) = (arithmetic.exact(1), coefficients[0].clone(), exponent.clone());
    for k in 1..=order as i64 {
        if arithmetic.is_zero(&left) {
            break;
        }
        factor = arithmetic.times(&arithmetic.mul(&factor, &left), Rational::new(1, k));
        left = arithmetic.sub(&left, &arithmetic.exact(1));
        power = match polynomial {
            true if arithmetic.is_zero(&left) => arithmetic.exact(1),
            true => arithmetic.power(x, &left)?,
            false => arithmetic.mul(&power, &inverse),
        };
        coefficients.push(arithmetic.mul(&factor, &power));
    }
    Ok(coefficients)
}

/// The Taylor coefficients of a function about `x`, through `order` (at least 1) or until they end.
pub fn coefficients<A: Arithmetic>(arithmetic: &A, routine: Routine, x: &A::Number, order: usize) -> Result<Jet<A>> {
    use Routine::*;
    let of = |routine| arithmetic.apply(routine, x);
    // For the solutions of f″ = ±f.
    let harmonic = |value: A::Number, slope: A::Number, sign: i64| {
        let mut coefficients = vec![value, slope];
        for k in 2..=order {
            coefficients.push(arithmetic.times(&coefficients[k - 2], Rational::new(sign, (k * (k - 1)) as i64)));
        }
        Ok(coefficients)
    };
    let by_slope = |slope: &Slope<A>| Jets::new(arithmetic).integrate(of(routine)?, x, order, slope);
    match routine {
        Sqrt => binomial(arithmetic, x, &arithmetic.exact(Rational::HALF), order),
        Gamma => gamma::coefficients(arithmetic, x, order),
        Exp => of(Exp).and_then(|value| harmonic(value.clone(), value, 1)),
        Sinh => harmonic(of(Sinh)?, of(Cosh)?, 1),
        Cosh => harmonic(of(Cosh)?, of(Sinh)?, 1),
        Sin => harmonic(of(Sin)?, of(Cos)?, -1),
        Cos => harmonic(of(Cos)?, arithmetic.times(&of(Sin)?, -1), -1),
        Abs => Ok(vec![of(Abs)?, arithmetic.exact(arithmetic.strict_sign(x)?)]),
        Ln => by_slope(&|jets, t| jets.raise(t, -1)),
        Tanh => by_slope(&|jets, t| jets.raise(&jets.apply(Cosh, t)?, -2)),
        Atan => by_slope(&|jets, t| jets.raise(&jets.add(&jets.exact(1), &jets.raise(t, 2)?), -1)),
        Asin => by_slope(&|jets, t| {
            let cosine_squared = jets.sub(&jets.exact(1), &jets.raise(t, 2)?);
            jets.arithmetic.require(&cosine_squared[0], Signs::POSITIVE).map_err(EvalError::doubted)?;
            jets.raise(&cosine_squared, -Rational::HALF)
        }),
        Erf | Erfc => by_slope(&move |jets, t| {
            let bell = jets.apply(Exp, &jets.times(&jets.raise(t, 2)?, -1))?;
            let front = jets.raise(&vec![jets.arithmetic.lift(Real::Pi(Rational::new(1, 4)))], -Rational::HALF)?;
            Ok(jets.times(&jets.mul(&bell, &front)?, if routine == Erf { 1 } else { -1 }))
        }),
    }
}

/// The derivative of a function, as a function of a jet.
type Slope<A> = dyn Fn(&Jets<A>, &Jet<A>) -> Result<Jet<A>>;
