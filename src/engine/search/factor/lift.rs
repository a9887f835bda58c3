//! The general method: fix all variables but one, split that image modulo a prime, and lift the split by Hensel's
//! lemma. One prime serves throughout, so it finds factors whose coefficients have up to about 17 digits.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::field::{self, Dense, add_product, mul_add, negative, product};
use super::{Sparse, TERM, degrees, spend_on_terms};
use crate::base::{Arrange, Fuel, Rational};

/// Lifting is not tried past this degree in any variable.
const HIGHEST_DEGREE: u32 = 128;

/// Polynomials in the main variable, by the exponents of the other variables.
type Layers = BTreeMap<Vec<u32>, Dense>;

/// A polynomial modulo the prime, without the variables whose exponents follow from those of the others.
///
/// Dimensional consistency alone makes several variables so, and the cost of lifting grows fast with their number.
pub struct Projection {
    layers: Layers,
    /// The degree in the main variable.
    degree: usize,
    /// For each variable that is kept, main one first: how all exponents change when its own goes up by one.
    directions: Vec<Vec<Rational>>,
}

pub enum Image<'a> {
    /// The leading coefficient vanishes at the point.
    Degenerate,
    Repeated,
    SquareFree(Splits<'a>),
}

/// The ways to part the modular factors of an image in two.
pub struct Splits<'a> {
    projection: &'a Projection,
    point: Vec<u64>,
    image: Dense,
    factors: Vec<Dense>,
    /// One bit for each factor in the part to try next.
    chosen: u128,
}

impl Projection {
    pub fn new(terms: &Sparse, main: usize, fuel: &Fuel) -> Option<Projection> {
        let degrees = degrees(terms);
        let mut order: Vec<usize> = (0..degrees.len()).filter(|&x| degrees[x] > 0).collect();
        order.arrange_by_key(|&x| (x != main, degrees[x]));
        if order.iter().any(|&x| degrees[x] > HIGHEST_DEGREE) {
            return None;
        }

        // Gauss-Jordan elimination on the differences of exponents: the pivots are the variables to keep.
        fuel.spend(terms.len() * degrees.len() * order.len() * 16).ok()?;
        let difference = |(a, b): (&u32, &u32)| Rational::from(i64::from(*a) - i64::from(*b));
        let mut rows: Vec<Vec<Rational>> =
            terms[1..].iter().map(|(powers, _)| powers.iter().zip(&terms[0].0).map(difference).collect()).collect();
        let mut kept = Vec::new();
        for x in order {
            let Some(index) = (kept.len()..rows.len()).find(|&index| !rows[index][x].is_zero()) else { continue };
            let row = rows.swap_remove(index);
            let pivot: Vec<Rational> = row.iter().map(|entry| entry / &row[x]).collect();
            for row in rows.iter_mut().filter(|row| !row[x].is_zero()) {
                let times = row[x].clone();
                fuel.spend(if times.digits() > 4 { TERM * times.digits() * row.len() } else { 0 }).ok()?;
                row.iter_mut().zip(&pivot).for_each(|(entry, step)| *entry = &*entry - &times * step);
            }
            rows.insert(kept.len(), pivot);
            kept.push(x);
        }
        rows.truncate(kept.len());

        spend_on_terms(fuel, terms, &BigInt::ZERO)?;
        let mut layers = Layers::new();
        for (powers, c) in terms {
            let layer = layers.entry(kept[1..].iter().map(|&x| powers[x]).collect()).or_default();
            add_product(layer, &monomial(field::residue(c), powers[main] as usize), &[1]);
        }
        Some(Projection { layers, degree: degrees[main] as usize, directions: rows })
    }

    /// The image at a point of small integers, which differs with each attempt.
    pub fn image(&self, attempt: u64, fuel: &Fuel) -> Option<Image<'_>> {
        let scatter = |x: u64| (x + 31 * attempt).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        let point: Vec<u64> = (1..self.directions.len() as u64).map(|x| 2 + scatter(x) % (7 + 9 * attempt)).collect();
        fuel.spend(self.layers.len() * (self.degree + 8 * point.len())).ok()?;
        let mut image = Dense::new();
        for (powers, layer) in &self.layers {
            let value = powers.iter().zip(&point).fold(1, |c, (&n, &a)| mul_add(c, field::power(a, n.into()), 0));
            add_product(&mut image, &[value], layer);
        }
        let Some(&leading) = image.get(self.degree) else { return Some(Image::Degenerate) };
        let monic = product(&[field::reciprocal(leading)], &image);
        if !field::is_square_free(&monic, fuel)? {
            return Some(Image::Repeated);
        }
        let factors = field::factors(&monic, fuel).filter(|factors| factors.len() < u128::BITS as usize)?;
        Some(Image::SquareFree(Splits { projection: self, point, image, factors, chosen: 1 }))
    }

    /// The polynomial in all the variables that has this projection, if its exponents are whole.
    fn restore(&self, layers: &Layers, fuel: &Fuel) -> Option<Sparse> {
        let mut terms: Vec<(Vec<Rational>, BigInt)> = Vec::new();
        for (others, layer) in layers {
            for (main, &c) in (0u32..).zip(layer).filter(|(_, c)| **c != 0) {
                fuel.spend(TERM + 16 * self.directions.len() * self.directions[0].len()).ok()?;
                let steps = || std::iter::once(&main).chain(others).zip(&self.directions);
                let power = |x| steps().fold(Rational::ZERO, |sum, (&n, to)| sum + Rational::from(n as i64) * &to[x]);
                terms.push(((0..self.directions[0].len()).map(power).collect(), field::signed(c).into()));
            }
        }
        let least = |x: usize| terms.iter().map(|(powers, _)| &powers[x]).min();
        let least: Vec<&Rational> = (0..self.directions[0].len()).map(least).collect::<Option<_>>()?;
        let whole = |(power, least): (&Rational, &&Rational)| u32::try_from((power - *least).to_i64()?).ok();
        let exponents = |powers: &[Rational]| powers.iter().zip(&least).map(whole).collect::<Option<_>>();
        terms.iter().map(|(powers, c)| Some((exponents(powers)?, c.clone()))).collect()
    }
}

impl Splits<'_> {
    /// A likely factor, times some factor of the leading coefficient. Parts with fewer modular factors come first.
    pub fn next_lead(&mut self, fuel: &Fuel) -> Option<Sparse> {
        let (count, degree) = (self.factors.len(), self.projection.degree);
        // The image of a true factor has small coefficients, by Mignotte's bound; those of any other are random.
        let size = |c: &u64| field::signed(*c).unsigned_abs();
        let norm = self.image.iter().map(size).fold(0, u64::saturating_add);
        let bound = norm.saturating_mul(1 << degree.min(32)).min(1 << 58);
        while 2 * self.chosen.count_ones() as usize <= count {
            let chosen = self.chosen;
            let carried = chosen + (1 << chosen.trailing_zeros());
            self.chosen = carried | (chosen ^ carried) >> 2 >> chosen.trailing_zeros();
            if self.chosen >> count != 0 {
                self.chosen = (2 << chosen.count_ones()) - 1;
            }
            fuel.spend(TERM * count + degree * degree).ok()?;
            let part = |side: u128| {
                let factors = (0..count).filter(|index| chosen >> index & 1 == side);
                let part = factors.fold(vec![self.image[degree]], |part, index| product(&part, &self.factors[index]));
                part.iter().all(|c| size(c) <= bound).then_some(part)
            };
            let lifted = part(1).and_then(|first| self.lift([first, part(0)?], fuel));
            if let Some(lead) = lifted.and_then(|layers| self.projection.restore(&layers, fuel)) {
                return Some(lead);
            }
        }
        None
    }

    /// Extends the two parts of the image to factors of the polynomial times its leading coefficient, each with all
    /// of that leading coefficient. Gives the first.
    fn lift(&self, parts: [Dense; 2], fuel: &Fuel) -> Option<Layers> {
        let whole = shift(self.projection.layers.clone(), &self.point, fuel)?;
        let leading = || whole.iter().filter_map(|(powers, layer)| Some((powers, *layer.get(self.projection.degree)?)));
        let leading_times =
            |degree| leading().map(|(powers, c)| (powers.clone(), monomial(c, degree))).collect::<Layers>();
        let mut factors = parts.each_ref().map(|part| {
            let mut factor = leading_times(part.len() - 1);
            factor.insert(vec![0; self.point.len()], part.clone());
            factor
        });
        // Throughout, `excess` is the product of the factors less what it should be.
        let mut excess = Layers::new();
        for (powers, layer) in leading_times(0) {
            add_multiple(&mut excess, &powers, &product(&[negative(1)], &layer), &whole, fuel)?;
        }
        for (powers, layer) in &factors[0] {
            add_multiple(&mut excess, powers, layer, &factors[1], fuel)?;
        }
        let most = |x: usize| whole.keys().map(|powers| powers[x]).max().unwrap_or(0);
        let most: Vec<u32> = (0..self.point.len()).map(most).collect();
        let inverses = [field::gcd(&parts[0], &parts[1], fuel)?.1, field::gcd(&parts[1], &parts[0], fuel)?.1];
        while let Some((powers, error)) = excess.first_key_value() {
            let (powers, error) = (powers.clone(), product(&[negative(1)], error));
            if !error.is_empty() {
                if !powers.iter().zip(&most).all(|(power, most)| power <= most) {
                    return None;
                }
                for side in [0, 1] {
                    fuel.spend(8 * TERM + 2 * self.image.len().pow(2)).ok()?;
                    let correction = field::remainder(product(&error, &inverses[side]), &parts[side]);
                    add_multiple(&mut excess, &powers, &correction, &factors[1 - side], fuel)?;
                    add_product(factors[side].entry(powers.clone()).or_default(), &correction, &[1]);
                }
            }
            excess.pop_first();
        }
        let [first, _] = factors;
        shift(first, &self.point.iter().copied().map(negative).collect::<Vec<_>>(), fuel)
    }
}

fn monomial(c: u64, degree: usize) -> Dense {
    (0..=degree).map(|power| if power == degree { c } else { 0 }).collect()
}

fn add_multiple(sum: &mut Layers, by: &[u32], times: &[u64], layers: &Layers, fuel: &Fuel) -> Option<()> {
    for (powers, layer) in layers.iter().filter(|(_, layer)| !layer.is_empty() && !times.is_empty()) {
        fuel.spend(TERM + times.len() * layer.len()).ok()?;
        add_product(sum.entry(powers.iter().zip(by).map(|(a, b)| a + b).collect()).or_default(), times, layer);
    }
    Some(())
}

/// Moves the origin of the other variables to `point`.
fn shift(mut layers: Layers, point: &[u64], fuel: &Fuel) -> Option<Layers> {
    for (x, &offset) in point.iter().enumerate() {
        let mut binomials = vec![vec![1]];
        for (mut powers, layer) in std::mem::take(&mut layers).into_iter().filter(|(_, layer)| !layer.is_empty()) {
            let degree = powers[x] as usize;
            fuel.spend((degree + 1) * (TERM + layer.len())).ok()?;
            while binomials.len() <= degree {
                binomials.push(product(&[offset, 1], &binomials[binomials.len() - 1]));
            }
            for (power, &c) in (0..).zip(&binomials[degree]) {
                powers[x] = power;
                add_product(layers.entry(powers.clone()).or_default(), &[c], &layer);
            }
        }
    }
    Some(layers)
}
