//! The values of a function at many points: in floats where those are good enough, and from enclosures elsewhere.

use super::sampling::Care;
use super::{Arithmetic, Ball, Balls, Effort, EvalError, Evaluator, Float, Result, Undefined, Unsure, fail_if};
use crate::base::{Fuel, Limit};
use crate::expr::{Expr, NoDefinitions, Symbol};

/// The work that one attempt at a point may take, and all the points together.
const AT_A_POINT: usize = Limit::Work.most() / 4;
const IN_ALL: usize = 16 * Limit::Work.most();
/// So many operations on floats count as one.
const FLOAT_OPERATIONS: usize = 16;
/// How closely an integral is first sought in floats, and how closely if that will not do.
const AGREEMENTS: [f64; 2] = [1e-5, 1e-11];

pub struct Tracer<'a> {
    variable: &'a Symbol,
    fuel: Fuel,
}

impl<'a> Tracer<'a> {
    pub fn new(variable: &'a Symbol) -> Tracer<'a> {
        Tracer { variable, fuel: Fuel::new(IN_ALL) }
    }

    /// The value at `x` of a function that has all these `forms`, from the first to give it well enough.
    /// It is infinite where it is too large for a float, and past a limit only once the work for all points is spent.
    pub fn value(&self, forms: &[Expr], x: f64, is_enough: impl Fn(Ball) -> bool) -> Result<Ball> {
        for agreement in AGREEMENTS {
            for form in forms.iter().filter(|form| agreement == AGREEMENTS[0] || form.has_calculus()) {
                match self.in_floats(form, x, agreement) {
                    Ok(found) if is_enough(found) => return Ok(found),
                    // Floats cannot tell a zero from what is lost in their rounding.
                    Ok(_) | Err(Unsure | Undefined) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        let at = [(self.variable.clone(), Float::from_f64(x).to_rational()?)];
        let mut effort = Effort { fuel: Fuel::new(AT_A_POINT), ..Effort::full() };
        let found = effort.persist(&at, &NoDefinitions, |evaluator| {
            let mut each = forms.iter().map(|form| enclosed(evaluator, form, &is_enough));
            each.find(|own| !matches!(own, Err(Unsure))).unwrap_or(Err(Unsure))
        });
        self.fuel.spend(AT_A_POINT - effort.fuel.left())?;
        found.map_err(unless_undefined)
    }

    fn in_floats(&self, form: &Expr, x: f64, agreement: f64) -> Result<Ball> {
        let balls = Balls::new(FLOAT_OPERATIONS * AT_A_POINT, Care::Thorough(agreement));
        let jet = Evaluator::new(&balls, &NoDefinitions).value_at(form, self.variable, vec![Ball::exact(x)]);
        self.fuel.spend(AT_A_POINT - balls.reals().fuel.left() / FLOAT_OPERATIONS)?;
        jet.map_err(unless_undefined)?[0].finite()
    }
}

fn enclosed(evaluator: &mut Evaluator, form: &Expr, is_enough: impl Fn(Ball) -> bool) -> Result<Ball> {
    let value = evaluator.number(form)?;
    let interval = evaluator.jets.arithmetic.interval(&value);
    let [lower, upper] = [&interval.lower, &interval.upper].map(Float::to_f64);
    // Then no float is nearer: this is how a value too small or too large for one is found.
    if lower == upper {
        return Ok(Ball::exact(lower));
    }
    let found = Ball { value: f64::midpoint(lower, upper), error: (upper - lower) / 2.0 }.finite()?;
    fail_if(!is_enough(found), Unsure).map(|()| found)
}

/// A limit that one point runs into only leaves that point unknown.
fn unless_undefined(error: EvalError) -> EvalError {
    if error == Undefined { Undefined } else { Unsure }
}
