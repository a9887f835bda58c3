//! The zeros of a value in one unknown, in closed form. None is lost; some may be extraneous.

use super::{Algebra, Atom, Base, Factor, Failure, Result, Value, inequalities::atoms_of};
use crate::base::{Rational, Signs};
use crate::expr::{Function, Rule, Unsupported};

/// How many equations may lead one to the next.
const DEPTH: u8 = 12;

/// Periodic equations are solved for angles within this many half turns of zero.
const HALF_TURNS: i64 = 8;

#[derive(Default)]
pub struct Roots {
    /// Every zero that the facts allow is among these, as long as no divisor is zero.
    pub candidates: Vec<Candidate>,
    pub divisors: Vec<Value>,
}

/// The equations on the way to a root, for the notes.
pub type Trail = Vec<TrailStep>;

/// The rule that gave it, the left side, and the values that side may have.
type TrailStep = (Rule, Value, Vec<Value>);

#[derive(Clone)]
pub struct Candidate {
    pub value: Value,
    /// It is no root unless each of these has such a sign.
    pub only_if: Vec<(Value, Signs)>,
    pub trail: Trail,
}

impl From<Value> for Candidate {
    fn from(value: Value) -> Candidate {
        Candidate { value, only_if: Vec::new(), trail: Trail::new() }
    }
}

struct RootFinder<'a> {
    cx: &'a Algebra,
    unknown: &'a Atom,
    only_if: Vec<(Value, Signs)>,
    trail: Trail,
    depth: u8,
    found: Roots,
}

const NO_CLOSED_FORM: Failure = Failure::Unsupported(Unsupported::NoClosedForm);

impl Algebra {
    pub fn roots(&self, value: &Value, unknown: &Atom) -> Result<Roots> {
        let (only_if, trail, depth, found) = Default::default();
        let mut search = RootFinder { cx: self, unknown, only_if, trail, depth, found };
        search.zeros(value)?;
        Ok(search.found)
    }
}

impl RootFinder<'_> {
    fn zeros(&mut self, value: &Value) -> Result<()> {
        if value.is_zero() || self.depth == DEPTH {
            return Err(NO_CLOSED_FORM);
        }
        let (varying, constant) = value.numerator().split_on(self.unknown);
        self.found.divisors.push(constant);
        self.depth += 1;
        let before = self.trail.len();
        if varying.is_product_of_sums() {
            self.trail.push((Rule::Factorise, varying.clone(), vec![Value::ZERO]));
        }
        let is_whole_equation = self.depth == 1 && varying.factors.len() == 1;
        for Factor { atom, .. } in varying.factors.iter().filter(|factor| factor.exponent.is_positive()) {
            match atom.as_sum() {
                Some(terms) if !self.cx.is_nonzero(&atom.value()) || is_whole_equation => self.of_sum(terms)?,
                Some(_) => {}
                None => self.invert(atom, &Value::ZERO)?,
            }
        }
        self.trail.truncate(before);
        self.depth -= 1;
        Ok(())
    }

    /// Runs `body` for the parameters at which `value` has such a sign, if there are any.
    fn only_if(&mut self, value: &Value, signs: Signs, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (cx, known) = (self.cx, self.cx.sign(value));
        if known.within(signs) {
            return body(self);
        }
        if known.meets(signs) {
            self.only_if.push((value.clone(), signs));
            cx.supposing(value, signs, || body(self))?;
            self.only_if.pop();
        }
        Ok(())
    }

    fn of_sum(&mut self, terms: &[Value]) -> Result<()> {
        let (cx, unknown) = (self.cx, self.unknown);
        let groups = cx.group(terms, |factor| factor.atom.depends_on(unknown))?;
        let kernels = atoms_of(groups.iter().map(|(power, _)| power));
        match kernels[..] {
            [only] => return self.of_polynomial(only, &groups),
            [a, b] if a.angle().is_some() && a.angle() == b.angle() => {
                return self.of_sinusoids(terms, &groups, [a, b]);
            }
            _ => {}
        }
        if let Some(product) = self.exponentiated(&groups)? {
            return self.step(Rule::Exponentiate, &product.split_on(unknown).0, &product.split_on(unknown).1.recip()?);
        }
        let parts = cx.opposed_parts(terms, &|atom| atom.depends_on(unknown))?;
        match (parts.first(), groups.as_slice()) {
            (Some((a, b, Some(power))), _) => {
                let rule = if *power == 2 { Rule::Square } else { Rule::Simplify };
                self.step(rule, &cx.settle(a.powi(*power)?), &cx.settle((-b).powi(*power)?))
            }
            (_, [(a, times_a), (b, times_b)]) if kernels.iter().any(|kernel| kernel.is_exp()) => {
                let (left, right) = (a.over(b)?, -times_b.over(times_a)?);
                self.found.divisors.push(times_a.clone());
                let signs = cx.sign(&left) & Signs::NOT_ZERO;
                self.only_if(&right, signs, |this| this.step(Rule::TakeLogarithms, &cx.ln(&left)?, &cx.ln(&right)?))
            }
            _ => Err(NO_CLOSED_FORM),
        }
    }

    fn step(&mut self, rule: Rule, left: &Value, right: &Value) -> Result<()> {
        self.through((rule, left.clone(), vec![right.clone()]), |this| this.zeros(&this.cx.sub(left, right)?))
    }

    /// The roots that `body` finds are reached by way of this equation.
    fn through(&mut self, equation: TrailStep, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.trail.push(equation);
        body(self)?;
        self.trail.pop();
        Ok(())
    }

    /// For a sum of logarithms of the unknown and a constant: a product that is 1 where the sum is 0.
    fn exponentiated(&mut self, groups: &[(Value, Value)]) -> Result<Option<Value>> {
        let is_log = |power: &Value| matches!(power.as_atom().map(Atom::base), Some(Base::Ln(_)));
        let all_logs = groups.iter().all(|(power, _)| power.is_one() || is_log(power));
        let (Some((_, unit)), true) = (groups.last(), all_logs) else { return Ok(None) };
        let mut product = Value::ONE;
        for (power, times) in groups {
            let times = times.over(unit)?;
            if !power.is_one() && times.as_number().is_none() {
                return Ok(None);
            }
            product = product * self.cx.exp(&(power * times))?;
        }
        self.found.divisors.push(unit.clone());
        Ok(Some(product))
    }

    /// A sum in the sine and cosine of one angle.
    fn of_sinusoids(&mut self, terms: &[Value], groups: &[(Value, Value)], sinusoids: [&Atom; 2]) -> Result<()> {
        let cx = self.cx;
        for sinusoid in sinusoids {
            let reduced = cx.without_squares_of(terms, sinusoid)?;
            if reduced.iter().all(|term| term.factor_of(sinusoid).is_none()) {
                return self.of_sum(&reduced);
            }
        }
        let is_sine = |power: &Value| Some(matches!(power.as_atom()?.base(), Base::Apply(Function::Sin, _)));
        let (sine, cosine) = match groups {
            [(a, sine), (b, cosine)] if (is_sine(a), is_sine(b)) == (Some(true), Some(false)) => (sine, cosine),
            [(a, cosine), (b, sine)] if (is_sine(a), is_sine(b)) == (Some(false), Some(true)) => (sine, cosine),
            _ => return Err(NO_CLOSED_FORM),
        };
        let angle = sinusoids[0].angle().ok_or(NO_CLOSED_FORM)?;
        self.found.divisors.push(sine.clone());
        self.periodic(angle, &[cx.apply_to(Function::Atan, &-cosine.over(sine)?)?], 1)
    }

    /// A polynomial of degree 1 or 2 in a power of one atom, taken on each side of zero if it must be.
    fn of_polynomial(&mut self, kernel: &Atom, groups: &[(Value, Value)]) -> Result<()> {
        let cx = self.cx;
        let factors = || groups.iter().flat_map(|(power, _)| &power.factors);
        let unit = factors().fold(Rational::ZERO, |unit, factor| unit.gcd(&factor.exponent));
        let whole = factors().all(Factor::is_whole) && !kernel.is_exp();
        let sides = if whole { vec![None] } else { [Signs::POSITIVE, Signs::NEGATIVE].map(Some).to_vec() };
        for side in sides.into_iter().filter(|side| side.is_none_or(|side| cx.sign(&kernel.into()).meets(side))) {
            let mut coefficients = [Value::ZERO, Value::ZERO, Value::ZERO];
            for (power, times) in groups {
                let degree = if unit.is_zero() { None } else { (power.exponent_of(kernel) / &unit).to_i64() };
                let slot = degree.and_then(|own| coefficients.get_mut(own as usize)).ok_or(NO_CLOSED_FORM)?;
                let flipped = side == Some(Signs::NEGATIVE) && power.factors.iter().any(|factor| factor.odd);
                *slot = cx.add(slot, &times.clone().negated_if(flipped))?;
            }
            let power = Factor { atom: kernel.clone(), exponent: unit.clone(), odd: whole && unit.is_odd() };
            let [c, b, a] = coefficients;
            let each = |this: &mut Self, rule: Rule, values: Vec<Value>| {
                let take_roots = |this: &mut Self| values.iter().try_for_each(|own| this.take_root(&power, side, own));
                this.through((rule, cx.settle(power.clone().into()), values.clone()), take_roots)
            };
            if a.is_zero() && b.is_zero() {
                self.zeros(&c)?;
            } else if a.is_zero() {
                self.found.divisors.push(b.clone());
                each(self, Rule::Isolate, vec![-c.over(&b)?])?;
            } else {
                self.found.divisors.push(a.clone());
                let discriminant = cx.discriminant(&a, &b, &c)?;
                self.only_if(&discriminant, Signs::NOT_NEGATIVE, |this| {
                    let root = cx.sqrt(&discriminant)?;
                    let solutions = [root.clone(), -root].map(|root| cx.sub(&root, &b)?.over(&a.scaled(&2.into())));
                    each(this, Rule::QuadraticFormula, solutions.into_iter().collect::<Result<_>>()?)
                })?;
            }
        }
        Ok(())
    }

    /// Solves `power = target`, on one side of zero or both.
    fn take_root(&mut self, power: &Factor, side: Option<Signs>, target: &Value) -> Result<()> {
        let cx = self.cx;
        if let Base::Exp(argument) = power.atom.base() {
            let left = argument.scaled(&power.exponent);
            let take_logarithms = |this: &mut Self| this.step(Rule::TakeLogarithms, &left, &cx.ln(target)?);
            return self.only_if(target, Signs::POSITIVE, take_logarithms);
        }
        if power.odd {
            return self.invert(&power.atom, &cx.raise(target, &power.with(power.exponent.recip(), true))?);
        }
        self.only_if(target, Signs::NOT_NEGATIVE, |this| {
            let magnitude = cx.magnitude_power(target, &power.exponent.recip())?;
            this.either_sign(&power.atom, side.unwrap_or(Signs::NOT_ZERO), &magnitude)
        })
    }

    fn either_sign(&mut self, atom: &Atom, sides: Signs, magnitude: &Value) -> Result<()> {
        for (side, value) in [(Signs::POSITIVE, magnitude.clone()), (Signs::NEGATIVE, -magnitude)] {
            // The unknown's own bounds are applied by the caller, who reports which one chose the root.
            if sides.meets(side) && (atom == self.unknown || self.cx.sign(&atom.into()).meets(self.cx.sign(&value))) {
                self.invert(atom, &value)?;
            }
        }
        Ok(())
    }

    /// Solves `atom = target`.
    fn invert(&mut self, atom: &Atom, target: &Value) -> Result<()> {
        let cx = self.cx;
        let room = |limit: &Value| cx.sub(&(limit * limit), &(target * target));
        let quarter_turn = cx.pi().scaled(&Rational::HALF);
        match atom.base() {
            Base::Symbol(_) => {
                if self.found.candidates.iter().all(|known| known.value != *target) {
                    let (only_if, trail) = (self.only_if.clone(), self.trail.clone());
                    self.found.candidates.push(Candidate { value: target.clone(), only_if, trail });
                }
                Ok(())
            }
            _ if !cx.sign(&atom.into()).meets(cx.sign(target)) => Ok(()),
            Base::Sum(_) => self.step(Rule::Simplify, &atom.into(), target),
            Base::Name(_, value) => self.zeros(&cx.sub(value, target)?),
            Base::Ln(inner) => {
                let magnitude = cx.exp(target)?;
                let equation = (Rule::Exponentiate, cx.abs(&inner.value()), vec![magnitude.clone()]);
                self.through(equation, |this| this.either_sign(inner, Signs::NOT_ZERO, &magnitude))
            }
            Base::Apply(sinusoid @ (Function::Sin | Function::Cos), angle) => {
                self.only_if(&room(&Value::ONE)?, Signs::NOT_NEGATIVE, |this| {
                    let principal = cx.apply_to(Function::Asin, target)?;
                    let first = if *sinusoid == Function::Sin { principal } else { cx.sub(&quarter_turn, &principal)? };
                    let second = if *sinusoid == Function::Sin { cx.sub(&cx.pi(), &first)? } else { -&first };
                    this.periodic(angle, &[first, second], 2)
                })
            }
            _ if let Some((properties, x)) = atom.as_function() => match (properties.inverse, properties.bound) {
                (Some(inverse), Some((relation, bound))) => {
                    let at = std::slice::from_ref(target);
                    let solve = |this: &mut Self| this.step(Rule::Simplify, x, &cx.formula(&inverse(), at)?);
                    self.only_if(&room(&cx.formula(&bound(), &[])?)?, -Signs::from(relation), solve)
                }
                _ if target.is_zero() && properties.has_sign_of_argument => self.zeros(x),
                _ => Err(NO_CLOSED_FORM),
            },
            Base::Cases { test, signs, then, otherwise } => {
                cx.supposing(test, *signs, || self.zeros(&cx.sub(then, target)?))?;
                cx.supposing(test, !*signs, || self.zeros(&cx.sub(otherwise, target)?))
            }
            _ => Err(NO_CLOSED_FORM),
        }
    }

    /// Solves `angle = start + n*period*pi` for each start, and every whole `n` that the facts allow.
    fn periodic(&mut self, angle: &Value, starts: &[Value], period: i64) -> Result<()> {
        let cx = self.cx;
        let reach = cx.pi().scaled(&HALF_TURNS.into());
        let is_within = |side: &Value| cx.add(&reach, side).is_ok_and(|room| cx.sign(&room) == Signs::POSITIVE);
        if !is_within(angle) || !is_within(&-angle) {
            return Err(Unsupported::Periodic.into());
        }
        for turns in (-HALF_TURNS - 2..=HALF_TURNS + 2).filter(|turns| turns % period == 0) {
            for start in starts {
                let gap = cx.sum([angle.clone(), -start, cx.pi().scaled(&(-turns).into())])?;
                if !cx.is_nonzero(&gap) {
                    self.zeros(&gap)?;
                }
            }
        }
        Ok(())
    }
}
