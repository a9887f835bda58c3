//! The search for an antiderivative: a table of guesses, and a few general methods.

mod rational;
mod substitution;

use crate::base::{Rational, Signs};
use crate::engine::kernel::{Algebra, Antiderivative, Atom, Base, Factor, Failure, Result, Technique, Value, brackets};
use crate::expr::{Function, Rule};

/// How deep one method may call on another.
const MOST_DEPTH: u8 = 40;
/// Past this depth, integration by parts has to lower the powers of the inverse functions.
const FREE_PARTS: u8 = 4;

/// An antiderivative that is found in one step.
fn tabulated(terms: Vec<Value>) -> Antiderivative {
    Antiderivative { terms, method: Technique::Table }
}

pub fn antiderivative(cx: &Algebra, integrand: &Value, x: &Atom) -> Guess {
    Search { cx, x, substitutions: 0, depth: 0 }.find(integrand)
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub cx: &'a Algebra,
    pub x: &'a Atom,
    pub substitutions: u8,
    pub depth: u8,
}

pub type Guess = Result<Option<Antiderivative>>;

/// Tried in this order, each on an integrand with no constant factor.
const METHODS: [fn(&Search, &Value) -> Guess; 11] = [
    by_cases,
    by_plain_terms,
    by_table,
    by_sides,
    substitution::by_inner_function,
    rational::by_partial_fractions,
    rational::by_quadratic_root,
    by_terms,
    by_parts,
    substitution::by_inverting,
    substitution::by_tangent,
];

impl Search<'_> {
    pub fn find(&self, integrand: &Value) -> Guess {
        let (varying, constant) = self.cx.settle(integrand.clone()).split_on(self.x);
        if varying.is_one() {
            return Ok(Some(tabulated(vec![constant * Value::from(self.x)])));
        }
        self.cx.spend(50)?;
        if is_beta_like(&varying) || self.depth >= MOST_DEPTH {
            return Ok(None);
        }
        let deeper = Search { depth: self.depth + 1, ..*self };
        for method in METHODS {
            match method(&deeper, &varying) {
                Ok(Some(found)) => return Ok(Some(found.times(&constant))),
                Err(failure @ Failure::Limit(_)) => return Err(failure),
                _ => {}
            }
        }
        Ok(None)
    }

    pub fn each(&self, rule: Rule, pieces: Vec<Value>) -> Guess {
        let mut terms = Vec::new();
        for piece in &pieces {
            let Some(found) = self.find(piece)? else { return Ok(None) };
            terms.extend(found.terms);
        }
        let collected = self.cx.collect(terms.clone())?;
        let terms = if collected.len() < terms.len() { collected } else { terms };
        Ok(Some(Antiderivative { terms, method: Technique::Pieces(rule, pieces) }))
    }

    /// The product of the exponentials in it, and the polynomial in their exponent.
    fn exponential(&self, integrand: &Value) -> Result<(Value, Option<Vec<Value>>)> {
        let exponential = integrand.split(|factor| factor.atom.is_exp()).0;
        let exponent = self.cx.polynomial(&self.cx.ln(&exponential)?, self.x)?;
        Ok((exponential, exponent))
    }
}

/// `sin^p cos^q` with fractional powers is elementary only if a power is odd or their sum is even (Chebyshev).
fn is_beta_like(f: &Value) -> bool {
    let is_plain = |factor: &Factor| factor.is_whole() && factor.atom.as_symbol().is_some();
    let angle = f.atoms().find_map(Atom::angle);
    let total = f.factors().iter().fold(Rational::ZERO, |total, factor| total + &factor.exponent);
    let is_elementary = total.is_integer() || f.factors().iter().any(|factor| factor.exponent.is_odd());
    let has_one_angle = f.atoms().all(|atom| atom.angle() == angle);
    !is_elementary && has_one_angle && angle.is_some_and(|angle| angle.factors().iter().all(is_plain))
}

/// Guesses a shape `g` from the parts of `f`, and takes `g f/g'` if `f/g'` is constant.
fn by_table(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let mut guesses = Vec::new();
    let mut bases: Vec<Value> = brackets(f).into_iter().map(|(base, _)| base).collect();
    for atom in f.atoms_where(|atom| atom.depends_on(x)) {
        match atom.base() {
            Base::Ln(inner) => bases.push(inner.into()),
            Base::Unknown { function, orders, arguments } => {
                for index in (0..orders.len()).filter(|index| orders[*index] > 0) {
                    let lower = orders.iter().enumerate().map(|(at, order)| order - u32::from(at == index)).collect();
                    guesses.push(cx.unknown(function, lower, arguments.clone()));
                }
            }
            _ => {}
        }
    }
    let (exponential, exponent) = search.exponential(f)?;
    for base in bases.iter().filter(|base| f.factors().len() <= 3 || base.factors().len() > 1) {
        let slope = cx.derivative(base, x)?;
        if !slope.is_zero() {
            guesses.extend([(f * base).over(&slope)?, cx.ln(base)?]);
        }
    }
    guesses.push(exponential.clone());
    if let Some(angle) = f.atoms().find_map(Atom::angle) {
        let (sine, cosine) = (cx.sin(angle)?, cx.cos(angle)?);
        guesses.extend([sine.clone(), cosine.clone(), sine.over(&cosine)?, cosine.over(&sine)?]);
        if let Some([_, rate]) = exponent.as_deref() {
            let turned = cx.derivative(&f.over(&exponential)?, x)?;
            guesses.push(cx.sub(&(rate * f), &(&exponential * turned))?);
        }
    }
    if let Some([_, b, a]) = exponent.as_deref()
        && cx.sign(a) == Signs::NEGATIVE
    {
        let centred = cx.add(&x.into(), &b.over(&a.scaled(&2.into()))?)?;
        guesses.push(cx.apply_to(Function::Erf, &(cx.sqrt(a)? * centred))?);
    }
    for guess in guesses {
        let slope = cx.derivative(&guess, x)?;
        if !slope.is_zero() && !cx.settle(f.over(&slope)?).depends_on(x) {
            return Ok(Some(tabulated(vec![cx.settle(guess * f.over(&slope)?)])));
        }
    }
    Ok(None)
}

fn by_cases(search: &Search, f: &Value) -> Guess {
    let atoms = f.atoms_where(|atom| atom.depends_on(search.x) && !matches!(atom.base(), Base::Integral { .. }));
    match atoms.iter().map(Atom::base).find(|base| matches!(base, Base::Cases { .. })) {
        Some(Base::Cases { test, signs, .. }) => by_branches(search, f, test, *signs),
        _ => Ok(None),
    }
}

/// An absolute value, on each side of its zero.
fn by_sides(search: &Search, f: &Value) -> Guess {
    let is_parity = |factor: &Factor| matches!(factor.atom.base(), Base::Parity { .. });
    let open = f.factors().iter().find(|own| own.is_signed() && own.atom.depends_on(search.x) && !is_parity(own));
    open.map_or(Ok(None), |factor| by_branches(search, f, &(&factor.atom).into(), Signs::NOT_NEGATIVE))
}

/// Integrates on each side of the zero of `test`, with constants that make the result continuous there.
fn by_branches(search: &Search, f: &Value, test: &Value, signs: Signs) -> Guess {
    let Search { cx, x, .. } = *search;
    let joint = match cx.linear(test, x)? {
        Some((slope, intercept)) => Some(-intercept.over(&slope)?),
        None if test.depends_on(x) => return Ok(None),
        None => None,
    };
    let branch = |signs: Signs| -> Result<Option<Value>> {
        let Some(found) = cx.supposing(test, signs, || search.find(&cx.refresh(f)?))? else { return Ok(None) };
        let value = found.value(cx)?;
        joint.as_ref().map_or(Ok(value.clone()), |joint| cx.sub(&value, &cx.substitute(&value, x, joint)?)).map(Some)
    };
    let (Some(then), Some(otherwise)) = (branch(signs)?, branch(!signs)?) else { return Ok(None) };
    Ok(Some(tabulated(vec![cx.cases(test, signs, then, otherwise)])))
}

/// A plain product of sums is multiplied out before anything cleverer is tried.
fn by_plain_terms(search: &Search, f: &Value) -> Guess {
    let sums = || f.factors().iter().filter(|factor| factor.atom.as_sum().is_some());
    let simple = f.all_atoms().iter().all(|atom| !atom.is_exp() && atom.angle().is_none());
    let is_plain = simple && sums().next().is_some() && sums().all(|factor| factor.exponent.is_one() && factor.odd);
    if is_plain { by_terms(search, f) } else { Ok(None) }
}

fn by_terms(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let pieces = |terms: &[Value]| -> Result<Vec<Value>> {
        let groups = cx.group(terms, |factor| factor.atom.depends_on(x))?;
        Ok(groups.into_iter().map(|(power, times)| power * times).collect())
    };
    // A sum under a root is not expanded: `(x + 1)^(3/2)` is in the table as it stands.
    let terms = cx.expand_where(f, &|sum| sum.depends_on(x) && f.exponent_of(sum).is_integer())?;
    if terms.len() > 1 {
        return search.each(Rule::MultiplyOut, pieces(&terms)?);
    }
    let is_sinusoid = |factor: &&Factor| factor.atom.angle().is_some();
    if f.factors().iter().filter(is_sinusoid).all(|factor| factor.is_whole() && factor.exponent.is_positive()) {
        let flat = cx.linearise(&terms, &|atom| atom.depends_on(x))?;
        if flat != terms {
            return search.each(Rule::TrigIdentity, pieces(&flat)?);
        }
    }
    Ok(None)
}

/// Differentiates a logarithm or an inverse function away, or else lowers a power of the variable.
fn by_parts(search: &Search, f: &Value) -> Guess {
    let Search { cx, x, .. } = *search;
    let positive = |factor: &Factor| factor.is_whole() && factor.exponent.is_positive();
    let inverse = |atom: &Atom| match atom.base() {
        Base::Apply(function, _) => matches!(function, Function::Asin | Function::Atan | Function::Erf),
        base => matches!(base, Base::Ln(_) | Base::Integral { .. }),
    };
    let (mut u, mut rest) = f.split(|factor| positive(factor) && inverse(&factor.atom));
    let mut v = None;
    if u.is_one() {
        (u, rest) = f.split(|factor| positive(factor) && factor.atom == *x);
        let is_easy =
            |atom: &Atom| atom.is_exp() || atom.angle().is_some() || matches!(atom.base(), Base::Unknown { .. });
        if u.is_one() || !rest.atoms().all(is_easy) {
            return Ok(None);
        }
        if let (exponential, Some(exponent)) = search.exponential(&rest)?
            && exponent.len() == 3
            && exponential == rest
        {
            (u, v) = (u.over(&x.into())?, Some(exponential.over(&exponent[2])?.scaled(&Rational::HALF)));
        }
    }
    if v.is_none() {
        v = search.find(&rest)?.map(|found| found.value(cx)).transpose()?;
    }
    let Some(v) = v else { return Ok(None) };
    let product = &u * v;
    let rest = cx.sub(&cx.derivative(&product, x)?, f)?;
    // Where the integrand comes back, or an inverse function is traded for another, parts would go on for ever.
    let inverses = |value: &Value| {
        let factors = value.all_factors(|factor| inverse(&factor.atom));
        factors.iter().fold(Rational::ZERO, |total, factor| total + factor.exponent.abs())
    };
    if u.atoms().any(inverse) && inverses(&rest) >= inverses(f) && search.depth > FREE_PARTS {
        return Ok(None);
    }
    let Some(found) = search.find(&-&rest)? else { return Ok(None) };
    let terms = [vec![product.clone()], found.terms].concat();
    Ok(Some(Antiderivative { terms, method: Technique::Parts { differentiated: u, product, rest } }))
}
