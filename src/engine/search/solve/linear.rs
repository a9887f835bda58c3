//! The general solution of a linear differential equation.

use super::ode::{Ode, outside};
use super::{Move, try_map};
use crate::base::{Arrange, Rational, Signs};
use crate::engine::kernel::{Atom, Failure, Result, Value, decompose};
use crate::expr::{EquationClass, Rule};

/// The most shapes that a term of the forcing and its derivatives may have: `x sin x` has four.
const MOST_SHAPES: usize = 16;

impl Ode<'_> {
    /// Terms whose sum is the general solution `w` of `sum of a[k] w^(k) = f`, where the last coefficient
    /// is 1 and `w` is derivative number `from` of the unknown.
    pub fn linear(&self, a: &[Value], f: &Value, from: usize) -> Result<Vec<Value>> {
        let (solver, x) = (self.solver, self.x);
        let jet = |order: usize| Value::from(&self.jets[from + order]);
        let found = |rule, about, terms: Vec<Value>| {
            solver.reach(rule, about, vec![jet(0)], terms.clone());
            Ok(terms)
        };
        if a.len() == 1 {
            solver.record(Move::Explicit { derivative: jet(0), value: f.clone() });
            return Ok(vec![f.clone()]);
        }
        if a[0].is_zero() {
            let slope = self.linear(&a[1..], f, from + 1)?;
            let mut terms = try_map(&slope, |term| self.integral_of(term))?.concat();
            terms.push(self.constant());
            return found(Rule::Integrate, Some(x.into()), terms);
        }
        let standard = || {
            let left = a.iter().enumerate().rev().map(|(order, times)| times * jet(order)).collect();
            solver.reach(Rule::Simplify, None, left, vec![f.clone()])
        };
        if let ([p, _], true, 0) = (a, f.is_zero(), from) {
            solver.record(Move::Separate([(jet(0).recip()?, self.unknown.clone()), (-p, self.coordinate.clone())]));
            let solution = self.constant().over(&self.exponential_of_integral(p)?)?;
            return found(Rule::IntegrateBothSides, None, vec![solution]);
        }
        if let [p, _] = a {
            if from == 0 {
                standard();
            }
            let terms = self.by_integrating_factor(p, f, &jet(0))?;
            return found(Rule::Isolate, Some(jet(0)), terms);
        }
        standard();
        let terms = if a.iter().all(|times| !times.depends_on(x)) {
            self.with_constant_coefficients(a, f, x)?
        } else if let Some(terms) = self.equidimensional(a, f)? {
            terms
        } else {
            self.without_first_derivative(a, f)?.ok_or_else(|| outside(EquationClass::VariableCoefficients))?
        };
        found(Rule::GeneralSolution, None, terms)
    }

    /// `exp` of an antiderivative, up to sign, so that `1/x` gives `x` and not `|x|`.
    fn exponential_of_integral(&self, value: &Value) -> Result<Value> {
        let cx = self.solver.cx;
        let factor = cx.exp(&cx.sum(self.integral_of(value)?)?)?.split_on(self.x).0;
        let (signs, powers) = factor.split(|factor| factor.exponent.is_zero());
        let factor = signs * powers.without_bars();
        Ok(if cx.sign(&factor) == Signs::NEGATIVE { -factor } else { factor })
    }

    /// Solves `w' + p w = f`.
    pub fn by_integrating_factor(&self, p: &Value, f: &Value, w: &Value) -> Result<Vec<Value>> {
        let (solver, by, factor) = (self.solver, self.coordinate.clone(), self.exponential_of_integral(p)?);
        solver.record(Move::IntegratingFactor { factor: factor.clone(), product: &factor * w, by, right: &factor * f });
        let mut terms = self.integral_of(&(&factor * f))?;
        terms.push(self.constant());
        solver.reach(Rule::Integrate, Some(self.x.into()), vec![&factor * w], terms.clone());
        try_map(&terms, |term| term.over(&factor))
    }

    fn with_constant_coefficients(&self, a: &[Value], f: &Value, x: &Atom) -> Result<Vec<Value>> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let lambda = cx.variable(&solver.normalizer.context.unused(["lambda", "s", "r", "sigma"]));
        // The steps are recorded only in the equation's own variable, and not in Euler's `t = ln x`.
        let is_direct = x == self.x;
        let characteristic = cx.evaluate(a, &(&lambda).into())?.split_on(&lambda).0;
        // Each root as its real part and its imaginary part, with its multiplicity.
        let mut roots: Vec<(Value, Value, i64)> = Vec::new();
        for factor in characteristic.factors() {
            let times = factor.exponent.to_i64().unwrap_or(1);
            let real = |root: Value| (root, Value::ZERO, times);
            match cx.polynomial(&(&factor.atom).into(), &lambda)?.as_deref() {
                Some([c, b]) => roots.push(real(-c.over(b)?)),
                Some([c, b, a]) => {
                    let centre = -b.over(&a.scaled(&2.into()))?;
                    let square = cx.discriminant(a, b, c)?.over(&(a * a).scaled(&4.into()))?;
                    let half = cx.sqrt(&square)?;
                    match cx.sign_thoroughly(&square, Signs::NONE) {
                        Signs::POSITIVE => roots.extend([cx.add(&centre, &half)?, cx.sub(&centre, &half)?].map(real)),
                        Signs::NEGATIVE => roots.push((centre, half, times)),
                        Signs::ZERO => roots.push((centre, Value::ZERO, 2 * times)),
                        _ => return Err(Failure::Sign(square)),
                    }
                }
                Some([c, b1, b2, b3, a]) if [b1, b2, b3].iter().all(|b| b.is_zero()) => {
                    let ratio = c.over(a)?;
                    let size = cx.magnitude_power(&ratio, &Rational::new(1, 4))?;
                    let part = size.over(&cx.sqrt(&2.into())?)?;
                    match cx.sign(&ratio) {
                        Signs::POSITIVE => roots.extend([(part.clone(), part.clone(), times), (-&part, part, times)]),
                        Signs::NEGATIVE => roots.extend([real(size.clone()), real(-&size), (Value::ZERO, size, times)]),
                        _ => return Err(Failure::Sign(ratio)),
                    }
                }
                _ => return Err(outside(EquationClass::HardCharacteristic)),
            }
        }
        roots.arrange_by_key(|(real, ..)| cx.sign(real) != Signs::POSITIVE);
        if is_direct {
            let term = |(power, times): (usize, &Value)| Ok(times * Value::from(&lambda).powi(power as i64)?);
            let terms = try_map(a.iter().enumerate().rev(), term)?;
            let real = roots.iter().map(|(real, imaginary, _)| imaginary.is_zero().then(|| real.clone()));
            let roots = real.collect::<Option<_>>().unwrap_or_default();
            solver.record(Move::Characteristic { variable: lambda.clone(), terms, roots });
        }
        let mut terms = Vec::new();
        for (real, imaginary, times) in &roots {
            let (growth, angle) = (cx.exp(&(real * Value::from(x)))?, imaginary * Value::from(x));
            for power in 0..*times {
                for sinusoid in [cx.cos(&angle)?, cx.sin(&angle)?].iter().filter(|sinusoid| !sinusoid.is_zero()) {
                    terms.push(self.constant() * Value::from(x).powi(power)? * &growth * sinusoid);
                }
            }
        }
        let particular = self.particular(a, f, x)?;
        if is_direct && !particular.is_empty() {
            solver.record(Move::Particular(particular.clone()));
        }
        Ok([terms, particular].concat())
    }

    /// Undetermined coefficients: each term of the forcing suggests itself and its derivatives, times a
    /// power of the variable where it resonates.
    fn particular(&self, a: &[Value], f: &Value, x: &Atom) -> Result<Vec<Value>> {
        let cx = self.solver.cx;
        let hard = || outside(EquationClass::HardForcing);
        let varies = |atom: &Atom| atom.depends_on(x);
        let shapes = |value: &Value| cx.group(&cx.linearise(&cx.expand_in(value, x)?, &varies)?, |f| varies(&f.atom));
        let mut terms = Vec::new();
        'forcing: for (shape, size) in shapes(f)? {
            let mut family = vec![shape.clone()];
            for next in 0.. {
                let Some(member) = family.get(next) else { break };
                let new = shapes(&cx.derivative(member, x)?)?.into_iter().map(|(shape, _)| shape);
                family.extend(new.filter(|shape| !family.contains(shape)).collect::<Vec<_>>());
                if family.len() > MOST_SHAPES {
                    return Err(hard());
                }
            }
            let weights: Vec<Atom> = family.iter().map(|_| cx.fresh("A")).collect();
            for resonance in 0..a.len() as i64 {
                let power = Value::from(x).powi(resonance)?;
                let trial: Vec<Value> =
                    family.iter().zip(&weights).map(|(member, weight)| member * &power * Value::from(weight)).collect();
                let (mut derivative, mut residual) = (cx.sum(trial.clone())?, vec![-&shape]);
                for times in a {
                    residual.push(times * &derivative);
                    derivative = cx.derivative(&derivative, x)?;
                }
                let equations: Vec<Value> = shapes(&cx.sum(residual)?)?.into_iter().map(|(_, times)| times).collect();
                let branches = decompose(self.solver.normalizer, &equations, &weights, &[])?;
                let solved = branches.iter().find(|own| own.unsolved.is_empty() && own.values.len() == weights.len());
                let Some(branch) = solved else { continue };
                for term in &trial {
                    let term = cx.substitute_all(term, &branch.values)?;
                    let below = term.factors().iter().filter(|factor| factor.exponent.is_negative());
                    below.for_each(|factor| self.divide_by(&(&factor.atom).into()));
                    terms.push(term * &size);
                }
                continue 'forcing;
            }
            return Err(hard());
        }
        cx.collect(terms)
    }

    /// Euler's equation, whose coefficients are constant in `t = ln x`.
    fn equidimensional(&self, a: &[Value], f: &Value) -> Result<Option<Vec<Value>>> {
        let (cx, x) = (self.solver.cx, Value::from(self.x));
        let (t, order) = (cx.fresh("t"), a.len() as i64 - 1);
        let (mut falling, mut characteristic) = (Value::ONE, Vec::new());
        for (taken, times) in (0..).zip(a) {
            characteristic.push(times * x.powi(order - taken)? * &falling);
            falling = falling * cx.sub(&(&t).into(), &taken.into())?;
        }
        let fits =
            !characteristic.iter().any(|term| term.depends_on(self.x)) && cx.sign(&x).within(Signs::NOT_NEGATIVE);
        let (Some(in_t), true) = (cx.polynomial(&cx.sum(characteristic)?, &t)?, fits) else { return Ok(None) };
        let forcing = cx.substitute(&(f * x.powi(order)?), self.x, &cx.exp(&(&t).into())?)?;
        let terms = self.with_constant_coefficients(&in_t, &forcing, &t)?;
        try_map(&terms, |term| cx.substitute(term, &t, &cx.ln(&x)?)).map(Some)
    }

    /// A factor that removes the first derivative may leave constant coefficients, as `1/r` does in a sphere.
    fn without_first_derivative(&self, a: &[Value], f: &Value) -> Result<Option<Vec<Value>>> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let [q, p, _] = a else { return Ok(None) };
        let half = p.scaled(&Rational::HALF);
        let left = cx.sum([q.clone(), -cx.derivative(&half, self.x)?, -(&half * &half)])?;
        if left.depends_on(self.x) {
            return Ok(None);
        }
        let factor = self.exponential_of_integral(&half)?;
        let (name, by) = (self.new_unknown(vec![self.coordinate.clone()]), self.coordinate.clone());
        let stands_for = &factor * Value::from(&self.jets[self.jets.len() - 3]);
        solver.record(Move::NewUnknown { name, stands_for, by, order: 2, times: left.clone(), right: f * &factor });
        let terms = self.with_constant_coefficients(&[left, Value::ZERO, Value::ONE], &(f * &factor), self.x)?;
        try_map(&terms, |term| term.over(&factor)).map(Some)
    }
}
