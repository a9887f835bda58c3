//! Factorising polynomials over the integers.
//!
//! Every method only proposes a *lead*: a simpler polynomial that may share a factor with the one in hand. The
//! factors of the lead are then tried by exact division, so a method that errs or gives up costs completeness and
//! never correctness, and no polynomial gcd is needed.

mod field;
mod lift;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::base::{Arrange, Fuel, Limit};
use crate::engine::kernel::Sparse;

type Factorisation = Vec<(Sparse, u32)>;

/// The fuel for one polynomial, in multiplications of machine words, and what it costs to make and file one term.
const FACTORING: usize = 6_000_000;
const TERM: usize = 64;
/// How many points are tried for an image that keeps its degree and is square-free.
const ATTEMPTS: u64 = 4;
/// The largest `n` for which `u^n + v^n` is recognised.
const HIGHEST_ROOT: u32 = 100;

/// Factorisation with multiplicities whose product is the input up to sign.
///
/// The input has at least two terms, integer content 1 and no monomial content, and so has each factor. Term order
/// and the sign of each factor are free. Work is bounded, so the factors of a large input may be reducible.
pub fn factor(polynomial: &Sparse) -> Vec<(Sparse, u32)> {
    Factorizer { fuel: Fuel::new(FACTORING), depth: 0 }.factor(polynomial.clone())
}

/// The exact quotient over the integers, if there is one within the limits on term count and work.
pub fn divide(dividend: &Sparse, divisor: &Sparse) -> Option<Sparse> {
    quotient(dividend, divisor, &Fuel::new(TERM * Limit::Work.most() / 4))
}

/// Pays for multiplying these terms by a number.
fn spend_on_terms(fuel: &Fuel, terms: &Sparse, multiplier: &BigInt) -> Option<()> {
    fuel.spend(terms.iter().map(|(powers, c)| TERM + powers.len() + words(c) * words(multiplier)).sum()).ok()
}

fn words(number: &BigInt) -> usize {
    number.bits() as usize / 64 + 1
}

struct Factorizer {
    fuel: Fuel,
    depth: usize,
}

impl Factorizer {
    fn factor(&mut self, mut rest: Sparse) -> Factorisation {
        let mut found = Vec::new();
        if self.depth < Limit::Nesting.most() {
            self.depth += 1;
            while rest.len() > 1 && !is_plainly_irreducible(&rest) && self.split(&mut rest, &mut found) == Some(true) {}
            self.depth -= 1;
        }
        if rest.len() > 1 {
            found.push((rest, 1));
        }
        found
    }

    /// Moves some factors from `rest` to `found`, and says whether what is left may split further.
    fn split(&mut self, rest: &mut Sparse, found: &mut Factorisation) -> Option<bool> {
        let degrees = degrees(rest);
        self.fuel.spend(rest.len() * degrees.len()).ok()?;
        if rest.len() == 2 {
            if let Some(lead) = self.binomial_lead(rest) {
                return self.follow(lead, rest, found);
            }
            // The one other way for a binomial to split is that of x⁴ + 4y⁴.
            if !spacing(rest, 0).is_multiple_of(4) || self.root(&(&rest[0].1 * &rest[1].1 * 4), 4).is_none() {
                return Some(false);
            }
        }
        if let Some(lead) = self.quadratic_lead(rest) {
            return self.follow(lead, rest, found);
        }

        // A factor that lacks a variable divides every coefficient of that variable's powers. Only one factor can
        // have a variable of degree 1, so that variable alone settles the matter.
        let variables = || (0..degrees.len()).filter(|&x| degrees[x] > 0);
        let linear = variables().filter(|&x| degrees[x] == 1).map(|x| (shortest_coefficient(rest, x), x)).min();
        if let Some(((_, power), x)) = linear {
            self.follow(coefficient(rest, x, power), rest, found);
            return Some(false);
        }
        for x in variables() {
            self.fuel.spend(rest.len() * 8).ok()?;
            let (length, power) = shortest_coefficient(rest, x);
            if length > 1 && self.follow(coefficient(rest, x, power), rest, found)? {
                return Some(true);
            }
        }

        let x = variables().min_by_key(|&x| (rest.iter().filter(|t| t.0[x] == degrees[x]).count(), degrees[x]))?;
        let projection = lift::Projection::new(rest, x, &self.fuel)?;
        let mut differentiated = false;
        for attempt in 0..ATTEMPTS {
            match projection.image(attempt, &self.fuel)? {
                lift::Image::Degenerate => {}
                lift::Image::Repeated if differentiated => {}
                lift::Image::Repeated if self.follow(differentiate(rest, x), rest, found)? => return Some(true),
                lift::Image::Repeated => differentiated = true,
                lift::Image::SquareFree(mut splits) => {
                    while let Some(lead) = splits.next_lead(&self.fuel) {
                        if self.follow(lead, rest, found)? {
                            return Some(true);
                        }
                    }
                    break;
                }
            }
        }
        Some(false)
    }

    /// Divides `rest` by each factor of `lead` as often as it goes, and says whether any did.
    fn follow(&mut self, lead: Sparse, rest: &mut Sparse, found: &mut Factorisation) -> Option<bool> {
        let (lead, known) = (self.primitive(lead)?, found.len());
        for (candidate, _) in self.factor(lead) {
            let mut times = 0;
            while let Some(smaller) = quotient(rest, &candidate, &self.fuel) {
                (*rest, times) = (smaller, times + 1);
            }
            if times > 0 {
                found.push((candidate, times));
            }
        }
        Some(found.len() > known)
    }

    /// Without its integer and monomial content.
    fn primitive(&self, mut terms: Sparse) -> Option<Sparse> {
        let mut content = terms.iter().map(|(_, c)| c).min_by_key(|c| c.magnitude())?.abs();
        spend_on_terms(&self.fuel, &terms, &content)?;
        for (_, c) in &terms {
            if !content.is_one() && !c.is_multiple_of(&content) {
                self.fuel.spend(TERM * words(c).pow(2)).ok()?;
                content = content.gcd(c);
            }
        }
        let least = extremes(&terms, u32::min);
        for (powers, c) in &mut terms {
            powers.iter_mut().zip(&least).for_each(|(power, least)| *power -= least);
            *c /= &content;
        }
        Some(terms)
    }

    /// `u + v` from `u^n + v^n`, for a small prime `n`.
    fn binomial_lead(&self, terms: &Sparse) -> Option<Sparse> {
        let spacing = spacing(terms, 0);
        let is_sum = terms[0].1.sign() == terms[1].1.sign();
        let degrees = (2..=spacing.min(HIGHEST_ROOT)).filter(|&n| spacing.is_multiple_of(n));
        degrees.filter(|n| n % 2 == 1 || !is_sum).find_map(|n| {
            let lowered = |powers: &[u32]| powers.iter().map(|power| power / n).collect();
            terms.iter().map(|(powers, c)| Some((lowered(powers), self.root(&c.abs(), n)? * c.signum()))).collect()
        })
    }

    /// A factor of `a·u² + b·u·v + c·v²` by the quadratic formula, which serves for coefficients of any length.
    fn quadratic_lead(&self, terms: &Sparse) -> Option<Sparse> {
        let mut sorted: [_; 3] = <&[_; 3]>::try_from(terms.as_slice()).ok()?.each_ref();
        sorted.arrange();
        let [(uu, a), (uv, b), (vv, c)] = sorted;
        if !(0..uu.len()).all(|x| u64::from(uu[x]) + u64::from(vv[x]) == 2 * u64::from(uv[x])) {
            return None;
        }
        let root = self.root(&(b * b - a * c * 4), 2)?;
        Some(vec![(uu.clone(), a * 2), (uv.clone(), b + root)])
    }

    /// The exact root of a number that is not negative.
    fn root(&self, number: &BigInt, degree: u32) -> Option<BigInt> {
        self.fuel.spend(TERM * words(number).pow(2)).ok()?;
        (!number.is_negative()).then(|| number.nth_root(degree)).filter(|root| root.pow(degree) == *number)
    }
}

/// Whether the Newton polytope is a pyramid whose edges have no common divisor, so that it cannot be decomposed.
///
/// That covers most sums in engineering: any with a variable that is, to the first power, in one term or in all but one.
fn is_plainly_irreducible(terms: &Sparse) -> bool {
    (0..terms[0].0.len()).any(|x| {
        let power = |index: usize| terms[index].0[x];
        let base = if terms.len() > 2 && power(1) == power(2) { power(1) } else { power(0) };
        let mut others = (0..terms.len()).filter(|&index| power(index) != base);
        let (Some(apex), None) = (others.next(), others.next()) else { return false };
        power(apex).abs_diff(base) == 1 || spacing(terms, apex) == 1
    })
}

/// The gcd of all differences between the exponents of one term and those of the others.
fn spacing(terms: &Sparse, from: usize) -> u32 {
    let differences = terms.iter().flat_map(|(powers, _)| powers.iter().zip(&terms[from].0));
    differences.fold(0, |common, (a, b)| common.gcd(&a.abs_diff(*b)))
}

fn degrees(terms: &Sparse) -> Vec<u32> {
    extremes(terms, u32::max)
}

fn extremes(terms: &Sparse, pick: impl Fn(u32, u32) -> u32) -> Vec<u32> {
    let mut extremes = terms[0].0.clone();
    for (powers, _) in terms {
        extremes.iter_mut().zip(powers).for_each(|(extreme, power)| *extreme = pick(*extreme, *power));
    }
    extremes
}

/// The fewest terms that share a power of `x`, and that power.
fn shortest_coefficient(terms: &Sparse, x: usize) -> (usize, u32) {
    let mut powers: Vec<u32> = terms.iter().map(|(powers, _)| powers[x]).collect();
    powers.arrange();
    powers.chunk_by(|a, b| a == b).map(|run| (run.len(), run[0])).min().unwrap_or_default()
}

/// The terms with this power of `x`.
fn coefficient(terms: &Sparse, x: usize, power: u32) -> Sparse {
    terms.iter().filter(|(powers, _)| powers[x] == power).cloned().collect()
}

/// `x` times the derivative by `x`.
fn differentiate(terms: &Sparse, x: usize) -> Sparse {
    terms.iter().filter(|(powers, _)| powers[x] > 0).map(|(powers, c)| (powers.clone(), c * powers[x])).collect()
}

fn quotient(dividend: &Sparse, divisor: &Sparse, fuel: &Fuel) -> Option<Sparse> {
    let (top, leading) = divisor.iter().max()?;
    if dividend.is_empty() {
        return Some(Vec::new());
    }
    let minus = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(a, b)| a.checked_sub(*b)).collect::<Option<Vec<u32>>>();
    let most = minus(&degrees(dividend), &degrees(divisor))?;
    spend_on_terms(fuel, dividend, leading)?;
    let at_one = |terms: &Sparse| terms.iter().map(|(_, c)| c).sum::<BigInt>();
    if !at_one(dividend).is_multiple_of(&at_one(divisor)) {
        return None;
    }

    let mut remainder: BTreeMap<Vec<u32>, BigInt> = dividend.iter().cloned().collect();
    let mut result = Sparse::new();
    while let Some((powers, c)) = remainder.pop_last() {
        if c.is_zero() {
            continue;
        }
        let (shift, (times, left)) = (minus(&powers, top)?, c.div_rem(leading));
        if !left.is_zero() || shift.iter().zip(&most).any(|(power, most)| power > most) {
            return None;
        }
        Limit::Terms.allow(result.len() + 1).ok()?;
        spend_on_terms(fuel, divisor, &times)?;
        for (powers, c) in divisor.iter().filter(|(powers, _)| powers != top) {
            *remainder.entry(powers.iter().zip(&shift).map(|(a, b)| a + b).collect()).or_default() -= c * &times;
        }
        result.push((shift, times));
    }
    Some(result)
}
