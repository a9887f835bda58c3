//! Addition: take out what is common, multiply out the rest, collect, and factorise again.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Algebra, Atom, Base, Factor, Result, Value, try_map, value::content};
use crate::base::{Limit, Rational, Signs};

/// A polynomial in more variables than this is not factorised.
const MOST_VARIABLES: usize = 64;

/// A polynomial over the integers: each term as the degree of every variable, and its coefficient.
pub type Sparse = Vec<(Vec<u32>, BigInt)>;

impl Algebra {
    pub fn add(&self, a: &Value, b: &Value) -> Result<Value> {
        self.sum([a.clone(), b.clone()])
    }

    pub fn sub(&self, a: &Value, b: &Value) -> Result<Value> {
        self.sum([a.clone(), -b])
    }

    pub fn sum(&self, terms: impl IntoIterator<Item = Value>) -> Result<Value> {
        let mut terms = self.collect(terms.into_iter().collect())?;
        if terms.len() < 2 {
            return Ok(terms.pop().unwrap_or(Value::ZERO));
        }
        let common = common_factor(&terms);
        let inverse = common.recip()?;
        let expanded = self.expand_all(terms.iter().map(|term| term * &inverse))?;
        let mut terms = self.use_pythagoras(expanded)?;
        let mut product = common.clone();
        for divisor in common.factors.iter().filter(|factor| factor.exponent.is_negative()) {
            while product.exponent_of(&divisor.atom).is_negative()
                && let Some(quotient) = self.divided(&terms, &divisor.atom)?
            {
                (terms, product) = (quotient, product * Value::from(&divisor.atom));
            }
        }
        self.settle(product * self.factorise(terms)?).within_limits()
    }

    /// The terms of a value with every whole positive power of a sum multiplied out.
    pub fn expand(&self, value: &Value) -> Result<Vec<Value>> {
        self.expand_where(value, &|_| true)
    }

    /// The same for the sums that depend on a variable; the others stay whole.
    pub fn expand_in(&self, value: &Value, variable: &Atom) -> Result<Vec<Value>> {
        self.expand_where(value, &|sum| sum.depends_on(variable))
    }

    pub(super) fn expand_all(&self, values: impl IntoIterator<Item = Value>) -> Result<Vec<Value>> {
        self.collect(try_map(values, |value| self.expand(&value))?.into_iter().flatten().collect())
    }

    pub fn expand_where(&self, value: &Value, open: &dyn Fn(&Atom) -> bool) -> Result<Vec<Value>> {
        let whole_sum = |own: &Factor| own.atom.as_sum().is_some() && own.exponent >= Rational::ONE && open(&own.atom);
        let (sums, rest) = value.split(whole_sum);
        let rest = sums.factors.iter().fold(rest, |rest, sum| rest * Value::from(sum.fractional_part()));
        let mut terms = self.collect(vec![rest])?;
        for Factor { atom, exponent, .. } in &sums.factors {
            let summands = atom.as_sum().unwrap_or_default();
            for _ in 0..exponent.floor().to_i64().ok_or(Limit::Exponent)? {
                self.spend(terms.len() * summands.len())?;
                terms = self.collect(products(&terms, summands))?;
            }
        }
        // Roots of one sum may have multiplied to a whole power of it, as in `sqrt(s) sqrt(s)`.
        if terms.iter().any(|term| term.factors.iter().any(whole_sum)) {
            return self.collect(try_map(&terms, |term| self.expand_where(term, open))?.concat());
        }
        Ok(terms)
    }

    /// Sorts terms and merges like ones.
    pub fn collect(&self, terms: Vec<Value>) -> Result<Vec<Value>> {
        let cost = |digits: usize| (digits / 12).pow(2).min(digits);
        self.spend(terms.iter().map(|term| 1 + term.factors.len() / 4 + cost(term.coefficient.digits())).sum())?;
        let mut terms: Vec<Value> = terms.into_iter().map(|term| self.settle(term)).collect();
        terms.sort_by(|a, b| a.factors.cmp(&b.factors));
        terms.dedup_by(|later, kept| {
            let alike = later.factors == kept.factors;
            if alike {
                kept.coefficient = &kept.coefficient + &later.coefficient;
            }
            alike
        });
        terms.retain(|term| !term.is_zero());
        Limit::Terms.allow(terms.len())?;
        Limit::NumberSize.allow(terms.iter().map(|term| term.coefficient.digits()).max().unwrap_or(0))?;
        Ok(terms)
    }

    /// Drops the absolute values and signs that the facts decide.
    pub fn settle(&self, mut value: Value) -> Value {
        if !value.factors.iter().any(Factor::is_signed) {
            return value;
        }
        for factor in value.factors.iter_mut().filter(|factor| factor.is_signed()) {
            let signs = self.sign_of_atom(&factor.atom);
            if signs.is_one_sided() {
                factor.odd = !factor.odd;
                if !signs.within(Signs::NOT_NEGATIVE) {
                    value.coefficient = -&value.coefficient;
                }
            }
        }
        value.factors.retain(|factor| factor.odd || !factor.exponent.is_zero());
        value
    }

    /// Takes the common factor and the sign out of collected terms.
    fn primitive(&self, mut terms: Vec<Value>) -> Result<(Value, Vec<Value>)> {
        let common = common_factor(&terms);
        if !common.is_one() {
            terms = self.collect(products(&terms, &[common.recip()?]))?;
        }
        let negate = terms.first().is_some_and(|first| first.coefficient.is_negative());
        Ok((common.negated_if(negate), terms.into_iter().map(|term| term.negated_if(negate)).collect()))
    }

    fn factorise(&self, mut terms: Vec<Value>) -> Result<Value> {
        if terms.len() < 2 {
            return Ok(terms.pop().unwrap_or(Value::ZERO));
        }
        let (content, terms) = self.primitive(terms)?;
        if let Some(known) = self.factorised.borrow().get(&terms) {
            return Ok(content * known);
        }
        self.spend(terms.len() * terms.len().min(40))?;
        let ring = Ring::new(self, &terms);
        let parts = if terms.len() > 1 { ring.encode(&terms).as_ref().map(self.guesses.factors) } else { None };
        let parts = parts.filter(|parts| !matches!(parts.as_slice(), [(_, 1)]));
        let mut product = self.irreducible(terms.clone())?;
        if let Some(parts) = parts {
            self.spend(20 * terms.len())?;
            let mut candidate = Value::ONE;
            for (part, multiplicity) in &parts {
                let (content, part) = self.primitive(self.collect(ring.decode(part))?)?;
                candidate = candidate * (content * self.irreducible(part)?).powi((*multiplicity).into())?;
            }
            // Multiplying back fixes the sign, and keeps the factoriser out of the trusted core.
            let back = self.expand(&candidate)?;
            if back == terms {
                product = candidate;
            } else if back.iter().map(|term| -term).eq(terms.iter().cloned()) {
                product = -candidate;
            }
        }
        if !ring.leans_on_facts {
            self.factorised.borrow_mut().insert(terms, product.clone());
        }
        Ok(content * product)
    }

    fn irreducible(&self, mut terms: Vec<Value>) -> Result<Value> {
        self.spend(terms.len())?;
        Ok(if terms.len() > 1 { self.intern(Base::Sum(terms)).value() } else { terms.pop().unwrap_or(Value::ZERO) })
    }

    /// The exact quotient by a sum. It finds what factorising misses, such as `(x - 1)/(sqrt(x) - 1)`.
    fn divided(&self, terms: &[Value], divisor: &Atom) -> Result<Option<Vec<Value>>> {
        let present = |atom: &Atom| terms.iter().any(|term| term.factor_of(atom).is_some());
        let may_divide = |sum: &&[Value]| terms.len() > 1 && sum.iter().flat_map(Value::atoms).all(present);
        let Some(divisor) = divisor.as_sum().filter(may_divide) else { return Ok(None) };
        self.spend(terms.len() * divisor.len())?;
        let ring = Ring::new(self, &[terms, divisor].concat());
        let quotient = ring.encode(terms).zip(ring.encode(divisor)).and_then(|(a, b)| (self.guesses.quotient)(&a, &b));
        let Some(quotient) = quotient else { return Ok(None) };
        let quotient = self.collect(ring.decode(&quotient))?;
        let back = self.collect(products(&quotient, divisor))?;
        Ok((back == terms).then_some(quotient))
    }
}

/// Each term of one sum times each term of another.
fn products(left: &[Value], right: &[Value]) -> Vec<Value> {
    left.iter().flat_map(|a| right.iter().map(move |b| a * b)).collect()
}

/// The rational content, times the lowest power of each atom. Dividing by it leaves no negative exponent.
fn common_factor(terms: &[Value]) -> Value {
    let mut lowest: BTreeMap<&Atom, (&Factor, usize)> = BTreeMap::new();
    for factor in terms.iter().flat_map(|term| &term.factors) {
        let (least, count) = lowest.entry(&factor.atom).or_insert((factor, 0));
        if (&factor.exponent, factor.is_signed()) < (&least.exponent, least.is_signed()) {
            *least = factor;
        }
        *count += 1;
    }
    let shared = lowest.into_values().filter(|(least, count)| *count == terms.len() || least.exponent.is_negative());
    Value { coefficient: content(terms), factors: shared.map(|(least, _)| least.clone()).collect() }
}

/// Factors that serve as the variables of an ordinary polynomial over the integers.
struct Ring {
    variables: Vec<Factor>,
    /// Whether a sign was left out because of a fact that may be withdrawn.
    leans_on_facts: bool,
}

impl Ring {
    fn new(algebra: &Algebra, terms: &[Value]) -> Ring {
        let mut powers: BTreeMap<&Atom, (Rational, bool)> = BTreeMap::new();
        for factor in terms.iter().flat_map(|term| &term.factors) {
            let (unit, whole) = powers.entry(&factor.atom).or_insert((Rational::ZERO, true));
            (*unit, *whole) = (unit.gcd(&factor.exponent), *whole && factor.is_whole());
        }
        let mut ring = Ring { variables: Vec::new(), leans_on_facts: false };
        for (atom, (unit, whole)) in powers {
            if whole && !atom.is_exp() {
                ring.variables.push(Factor::new(atom, Rational::ONE));
                continue;
            }
            if !unit.is_zero() {
                ring.variables.push(Factor { atom: atom.clone(), exponent: unit, odd: false });
            }
            if !atom.is_always_positive() {
                ring.leans_on_facts = true;
                if !algebra.sign_of_atom(atom).within(Signs::NOT_NEGATIVE) {
                    ring.variables.push(Factor { atom: atom.clone(), exponent: Rational::ZERO, odd: true });
                }
            }
        }
        ring
    }

    fn encode(&self, terms: &[Value]) -> Option<Sparse> {
        let degree = |term: &Value, variable: &Factor| match term.factor_of(&variable.atom) {
            None => Some(0),
            Some(factor) if variable.exponent.is_zero() => Some(factor.odd.into()),
            Some(factor) => u32::try_from((&factor.exponent / &variable.exponent).to_i64()?).ok(),
        };
        let encoded = |term: &Value| {
            let degrees = self.variables.iter().map(|variable| degree(term, variable)).collect::<Option<_>>()?;
            term.coefficient.is_integer().then(|| (degrees, term.coefficient.numerator()))
        };
        if self.variables.len() <= MOST_VARIABLES { terms.iter().map(encoded).collect() } else { None }
    }

    fn decode(&self, sparse: &Sparse) -> Vec<Value> {
        let power = |(x, n): (&Factor, &u32)| x.with(&x.exponent * Rational::from(i64::from(*n)), x.odd && n % 2 == 1);
        let term = |(degrees, coefficient): &(Vec<u32>, BigInt)| {
            let powers = self.variables.iter().zip(degrees).map(power).map(Value::from);
            powers.fold(Value::from(Rational::from(coefficient.clone())), |product, power| product * power)
        };
        sparse.iter().map(term).collect()
    }
}
