//! The sign of a value, from the facts and from what each of its atoms is.

use super::{Algebra, Atom, Base, Certainty, Factor, Result, Value};
use crate::base::{Rational, Signs};
use crate::engine::numeric;
use crate::expr::Function;

/// How many rules may be chained.
const DEPTH: u8 = 4;

/// The most work that the search for one sign may take.
const ALLOWANCE: usize = 8_000;

impl Algebra {
    /// The signs it may have, where it is defined and the facts hold.
    pub fn sign(&self, value: &Value) -> Signs {
        self.sign_until(value, Signs::NONE)
    }

    /// Stops searching once the signs are within `enough`.
    pub fn sign_until(&self, value: &Value, enough: Signs) -> Signs {
        let (mut signs, deepest) = (Signs::ANY, self.depth_left.get().unwrap_or(DEPTH));
        let had_allowance = self.fuel.left() > 4 * ALLOWANCE;
        self.fuel.at_most(ALLOWANCE.min(self.fuel.left() / 2), || {
            for depth in 0..=deepest {
                signs = signs & self.sign_within(value, depth);
                if signs.is_settled() || signs.within(enough) {
                    return;
                }
            }
            // A search that ran out of its whole allowance would do so again.
            if had_allowance {
                let found = &mut self.facts.borrow_mut().found;
                for atom in value.atoms() {
                    found.entry(atom.clone()).and_modify(|(_, searched)| *searched = deepest.max(*searched));
                }
            }
        });
        signs
    }

    pub(super) fn sign_of_atom(&self, atom: &Atom) -> Signs {
        if atom.is_always_positive() { Signs::POSITIVE } else { self.sign(&atom.into()) }
    }

    /// Whether the value has one of these signs with no search at all.
    pub fn is_plainly(&self, value: &Value, signs: Signs) -> bool {
        value.atoms().all(Atom::is_always_positive) && self.sign_within(value, 0).within(signs)
    }

    pub fn is_nonzero(&self, value: &Value) -> bool {
        self.sign_until(value, Signs::NOT_ZERO).within(Signs::NOT_ZERO)
    }

    /// Whether the facts that concern the value are shown to contradict each other.
    pub fn contradicts(&self, about: &Value) -> bool {
        self.facts_about(about).iter().any(|(value, signs)| {
            let deduced = |atom: &Atom| self.fuel.at_most(ALLOWANCE, || self.deduce(atom, DEPTH - 1, Signs::ANY));
            !self.sign(value).meets(*signs) || value.atoms().any(|atom| !deduced(atom).meets(self.sign_of_atom(atom)))
        })
    }

    pub(super) fn sign_within(&self, value: &Value, depth: u8) -> Signs {
        let of_factors = |value: &Value| self.sign_of_factors(value, depth);
        let mut signs = of_factors(value);
        if value.factors.len() > 1 && !signs.is_settled() {
            // A fact about a product says nothing of its factors, but settles a value that holds them all.
            for (fact, known) in self.facts_about(value).into_iter().filter(|(fact, _)| fact.factors.len() > 1) {
                let is_like = |a: &Factor, b: &Factor| a.odd == b.odd && !a.exponent.is_zero() && !b.exponent.is_zero();
                let (shared, others) = fact.split(|a| value.factor_of(&a.atom).is_some_and(|b| is_like(a, b)));
                let others = of_factors(&others);
                if shared.factors.len() > 1 && (others.is_strict() || !known.meets(Signs::ZERO)) {
                    let rest = value.split(|factor| shared.factor_of(&factor.atom).is_some()).1;
                    signs = signs & (known * (others & Signs::NOT_ZERO) * of_factors(&rest));
                }
            }
        }
        signs
    }

    /// The product of the signs of the factors, each taken alone.
    fn sign_of_factors(&self, value: &Value, depth: u8) -> Signs {
        let of = |factor: &Factor| raised(self.atom_within(&factor.atom, depth), factor);
        value.factors.iter().fold(value.coefficient.sign().into(), |signs, factor| signs * of(factor))
    }

    pub(super) fn atom_within(&self, atom: &Atom, depth: u8) -> Signs {
        if atom.is_always_positive() {
            return Signs::POSITIVE;
        }
        let mut signs = match self.facts.borrow().found.get(atom) {
            Some((found, searched)) if *searched >= depth || found.is_settled() => return *found,
            Some((found, _)) => *found,
            None => self.facts.borrow().found_below(atom),
        };
        if self.spend(4).is_err() && (depth > 0 || atom.height() > 2) {
            return signs;
        }
        // Entered before the search, this ends any circle of rules that comes back to the atom.
        let remember = |signs: Signs, depth: u8| self.facts.borrow_mut().found.insert(atom.clone(), (signs, depth));
        remember(signs, depth);
        if !signs.is_settled() {
            signs = signs & self.stated(atom, depth);
            remember(signs, depth);
        }
        if !signs.is_settled() {
            signs = self.deduce(atom, depth, signs);
        }
        remember(signs, if self.fuel.is_empty() { 0 } else { depth });
        if signs == Signs::POSITIVE && self.supposition() == 0 {
            atom.mark_always_positive();
        }
        signs
    }

    /// What the facts in which the atom is a factor leave possible.
    fn stated(&self, atom: &Atom, depth: u8) -> Signs {
        let mut signs = Signs::ANY;
        for (fact, known) in self.facts_about(&atom.into()) {
            if let Some(own) = fact.factor_of(atom) {
                let rest = self.sign_of_factors(&fact.split(|factor| factor.atom == *atom).1, depth.saturating_sub(1));
                let allows = |sign: Signs| (raised(sign, own) * rest).meets(known);
                let possible = |sign: &Signs| *sign == Signs::ZERO && own.exponent.is_zero() || allows(*sign);
                signs = signs.each().filter(possible).fold(Signs::NONE, |all, sign| all | sign);
            }
        }
        signs
    }

    /// Narrows `signs` by what the atom is: its definition, its numerical value, and the rules for sums.
    fn deduce(&self, atom: &Atom, depth: u8, mut signs: Signs) -> Signs {
        let outer = self.depth_left.replace(Some(depth.saturating_sub(1)));
        signs = signs & self.by_definition(atom, depth).unwrap_or(Signs::ANY);
        if !signs.is_settled() && atom.is_constant() {
            let numerically = || {
                let spelled = atom.to_expr();
                let affordable = self.spend(200 + spelled.nodes().len()).is_ok() || !atom.is_deep();
                if affordable { numeric::rough_sign(&spelled).map_or(Signs::ANY, Signs::from) } else { Signs::ANY }
            };
            signs = signs & atom.constant_signs(numerically);
        }
        let alone = [atom.value()];
        let terms = atom.as_sum().unwrap_or(&alone);
        let is_open = depth > 0 && !signs.is_settled() && !atom.is_deep();
        // The bounds of a sinusoid say nothing of its sign.
        let is_free_sinusoid = || atom.angle().is_some() && self.is_unconstrained(atom);
        if is_open && !is_free_sinusoid() && !self.takes_both_signs(terms, Certainty::Likely) {
            for rule in [Algebra::by_bounds, Algebra::by_discriminant, Algebra::by_comparing, Algebra::by_unfolding] {
                if !signs.is_settled() && !self.fuel.is_empty() {
                    signs = signs & rule(self, terms, depth - 1).unwrap_or(Signs::ANY);
                }
            }
        }
        self.depth_left.set(outer);
        signs
    }

    fn by_definition(&self, atom: &Atom, depth: u8) -> Result<Signs> {
        let sign = |value: &Value| self.sign_within(value, depth);
        // The sign of `sin(x - start*pi)`, if `x` stays between two neighbouring zeros of it.
        let arch = |x: &Value, start: Rational| -> Result<Signs> {
            let past = |n: i64| self.sub(x, &self.pi().scaled(&(&start + Rational::from(n)))).map(|gap| sign(&gap));
            let first = past(0)?;
            let (from, to, side) = match first {
                _ if first.within(Signs::NOT_POSITIVE) => (past(-1)?, first, Signs::NEGATIVE),
                _ if !first.within(Signs::NOT_NEGATIVE) => return Ok(Signs::ANY),
                _ => match past(1)? {
                    second if second.within(Signs::NOT_NEGATIVE) => (second, past(2)?, Signs::NEGATIVE),
                    second => (first, second, Signs::POSITIVE),
                },
            };
            let gaps = from | -to;
            Ok(if gaps.within(Signs::NOT_NEGATIVE) { side | gaps & Signs::ZERO } else { Signs::ANY })
        };
        Ok(match atom.base() {
            Base::Prime(_) | Base::Pi | Base::Exp(_) => Signs::POSITIVE,
            Base::Symbol(_) | Base::Unknown { .. } | Base::Root(_) => Signs::ANY,
            Base::Parity { .. } => Signs::NOT_ZERO,
            Base::Name(_, x) => sign(x),
            Base::Apply(function, x) if function.properties().is_some_and(|own| own.has_sign_of_argument) => sign(x),
            Base::Sum(terms) => terms.iter().fold(Signs::ZERO, |signs, term| signs + sign(term)),
            Base::Ln(inner) => sign(&self.sub(&self.abs(&inner.into()), &Value::ONE)?),
            Base::Apply(Function::Gamma, x) if sign(x).within(Signs::NOT_NEGATIVE) => Signs::POSITIVE,
            Base::Apply(Function::Gamma, _) => Signs::NOT_ZERO,
            Base::Apply(..) if atom.is_constant() => Signs::ANY,
            Base::Apply(Function::Sin, x) => arch(x, Rational::ZERO)?,
            Base::Apply(Function::Cos, x) => arch(x, -Rational::HALF)?,
            Base::Apply(..) => Signs::ANY,
            Base::Cases { then, otherwise, .. } if depth == 0 => sign(then) | sign(otherwise),
            Base::Integral { .. } if depth == 0 => Signs::ANY,
            Base::Cases { test, signs, then, otherwise } => {
                let branch = |signs: Signs, value| self.supposing(test, signs, || self.sign_within(value, depth - 1));
                branch(*signs, then) | branch(!*signs, otherwise)
            }
            Base::Integral { of, over, lower, upper, .. } => {
                let inside = self.between(over, lower, upper, Signs::POSITIVE, || self.sign_within(of, depth - 1))?;
                let inside = if inside.is_one_sided() && inside != Signs::NONE { inside } else { Signs::ANY };
                inside * self.order(lower, upper)?
            }
        })
    }
}

/// The signs of a factor whose atom has `signs`.
fn raised(signs: Signs, factor: &Factor) -> Signs {
    let signs = match factor.exponent.cmp(&Rational::ZERO) {
        std::cmp::Ordering::Greater => signs,
        std::cmp::Ordering::Equal if signs == Signs::ZERO => Signs::POSITIVE,
        _ => signs & Signs::NOT_ZERO,
    };
    if factor.odd { signs } else { signs.abs() }
}
