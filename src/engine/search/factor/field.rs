//! Polynomials in one variable modulo one large prime, and their factors by Cantor and Zassenhaus's method.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::TERM;
use crate::base::Fuel;

/// The prime generates the units modulo 4, 9, 25, 7, 11, 13, 17 and 19, so cyclotomic polynomials split little.
const PRIME: u64 = (1 << 62) - GAP;
const GAP: u64 = 16_157;

/// Coefficients from the constant upwards. The last is not zero.
pub type Dense = Vec<u64>;

pub fn residue(number: &BigInt) -> u64 {
    number.mod_floor(&PRIME.into()).to_u64().unwrap_or_default()
}

/// The integer nearest to zero that has this residue.
pub fn signed(a: u64) -> i64 {
    if a > PRIME / 2 { a as i64 - PRIME as i64 } else { a as i64 }
}

pub fn negative(a: u64) -> u64 {
    if a == 0 { 0 } else { PRIME - a }
}

/// `a·b + c`.
pub fn mul_add(a: u64, b: u64, c: u64) -> u64 {
    let fold = |n: u128| u128::from((n >> 62) as u64) * u128::from(GAP) + (n & ((1 << 62) - 1));
    let folded = fold(fold(u128::from(a) * u128::from(b) + u128::from(c))) as u64;
    if folded >= PRIME { folded - PRIME } else { folded }
}

pub fn power(base: u64, exponent: u64) -> u64 {
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |a, bit| if exponent >> bit & 1 == 1 { mul_add(mul_add(a, a, 0), base, 0) } else { mul_add(a, a, 0) })
}

pub fn reciprocal(a: u64) -> u64 {
    if a == 1 { 1 } else { power(a, PRIME - 2) }
}

fn trim(f: &mut Dense) {
    f.truncate(f.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
}

pub fn add_product(sum: &mut Dense, f: &[u64], g: &[u64]) {
    sum.resize(sum.len().max(f.len() + g.len()), 0);
    for (shift, &a) in f.iter().enumerate().filter(|(_, a)| **a != 0) {
        sum[shift..].iter_mut().zip(g).for_each(|(c, &b)| *c = mul_add(a, b, *c));
    }
    trim(sum);
}

pub fn product(f: &[u64], g: &[u64]) -> Dense {
    let mut product = Vec::new();
    add_product(&mut product, f, g);
    product
}

/// Leaves the remainder in `f`, and above it the quotient. `g` is not zero.
fn divide_in_place(f: &mut [u64], g: &[u64]) {
    let (degree, inverse) = (g.len() - 1, reciprocal(g[g.len() - 1]));
    for top in (degree..f.len()).rev() {
        f[top] = mul_add(f[top], inverse, 0);
        let times = negative(f[top]);
        f[top - degree..top].iter_mut().zip(g).for_each(|(c, &b)| *c = mul_add(times, b, *c));
    }
}

pub fn remainder(mut f: Dense, g: &[u64]) -> Dense {
    divide_in_place(&mut f, g);
    f.truncate(g.len() - 1);
    trim(&mut f);
    f
}

pub fn quotient(mut f: Dense, g: &[u64]) -> Dense {
    divide_in_place(&mut f, g);
    f.split_off(f.len().min(g.len() - 1))
}

/// The monic gcd, and what `g` is multiplied by to give it modulo `f`, which is not zero.
pub fn gcd(f: &[u64], g: &[u64], fuel: &Fuel) -> Option<(Dense, Dense)> {
    let monic = |(r, s): &(Dense, Dense)| {
        let scale = [reciprocal(r[r.len() - 1])];
        (product(&scale, r), product(&scale, s))
    };
    let (mut last, mut next) = ((f.to_vec(), Vec::new()), (g.to_vec(), vec![1]));
    loop {
        fuel.spend(8 * (TERM + f.len())).ok()?;
        if next.0.is_empty() {
            return Some(monic(&last));
        }
        next = monic(&next);
        add_product(&mut last.1, &product(&[negative(1)], &quotient(last.0.clone(), &next.0)), &next.1);
        (next, last) = ((remainder(last.0, &next.0), last.1), next);
    }
}

pub fn is_square_free(f: &[u64], fuel: &Fuel) -> Option<bool> {
    let derivative: Dense = f.iter().zip(0..).skip(1).map(|(&c, power)| mul_add(c, power, 0)).collect();
    Some(gcd(f, &derivative, fuel)?.0.len() == 1)
}

fn product_modulo(a: &[u64], b: &[u64], f: &[u64], fuel: &Fuel) -> Option<Dense> {
    fuel.spend(TERM / 2 + 2 * a.len() * f.len()).ok()?;
    Some(remainder(product(a, b), f))
}

fn power_modulo(base: &[u64], exponent: u64, f: &[u64], fuel: &Fuel) -> Option<Dense> {
    (0..=exponent.ilog2()).rev().try_fold(vec![1], |a, bit| {
        let square = product_modulo(&a, &a, f, fuel)?;
        if exponent >> bit & 1 == 1 { product_modulo(base, &square, f, fuel) } else { Some(square) }
    })
}

/// The monic irreducible factors of a monic square-free polynomial.
pub fn factors(f: &[u64], fuel: &Fuel) -> Option<Vec<Dense>> {
    // Raising to the prime is linear, so the images of the powers of x are all that it takes.
    let mut images = vec![vec![1], power_modulo(&[0, 1], PRIME, f, fuel)?];
    while images.len() < f.len() - 1 {
        images.push(product_modulo(&images[1], &images[images.len() - 1], f, fuel)?);
    }
    let frobenius = |a: &Dense, modulus: &[u64], fuel: &Fuel| {
        fuel.spend(2 * a.len() * f.len()).ok()?;
        let mut sum = Vec::new();
        a.iter().zip(&images).for_each(|(&c, image)| add_product(&mut sum, &[c], image));
        Some(remainder(sum, modulus))
    };

    let (mut factors, mut rest, mut raised, mut degree, mut shift) = (Vec::new(), f.to_vec(), vec![0, 1], 1, 0);
    while rest.len() > 2 * degree {
        raised = frobenius(&raised, &rest, fuel)?;
        let mut fixed = raised.clone();
        add_product(&mut fixed, &[negative(1)], &[0, 1]);
        let mut groups = vec![gcd(&rest, &fixed, fuel)?.0];
        rest = quotient(rest, &groups[0]);
        // All factors of a group have this degree. The norm of x + shift is a square modulo about half of them.
        while let Some(group) = groups.pop() {
            if group.len() <= degree + 1 {
                factors.push(group);
                continue;
            }
            shift += 1;
            let mut norm = vec![shift, 1];
            for _ in 1..degree {
                norm = product_modulo(&[shift, 1], &frobenius(&norm, &group, fuel)?, &group, fuel)?;
            }
            let mut squares = power_modulo(&norm, PRIME / 2, &group, fuel)?;
            add_product(&mut squares, &[negative(1)], &[1]);
            let half = gcd(&group, &squares, fuel)?.0;
            groups.extend([quotient(group, &half), half]);
        }
        degree += 1;
    }
    factors.push(rest);
    factors.retain(|factor| factor.len() > 1);
    Some(factors)
}
