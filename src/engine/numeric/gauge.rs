//! The values of a function at many points: in floats where those are good enough, and from enclosures elsewhere.

use super::tracked::{Inexact, Tracked};
use super::{Arithmetic, Effort, EvalError, Evaluator, Float, Real, Result, Unsure, fail_if};
use crate::base::{Fuel, Limit};
use crate::expr::{Expr, NoDefinitions, Symbol};

/// The work that the enclosures of one curve may take, in units of that of a statement.
const STATEMENTS_OF_WORK: usize = 8;

pub struct Gauge<'a> {
    variable: &'a Symbol,
    fuel: Fuel,
}

impl<'a> Gauge<'a> {
    pub fn new(variable: &'a Symbol) -> Gauge<'a> {
        Gauge { variable, fuel: Fuel::new(STATEMENTS_OF_WORK * Limit::Work.most()) }
    }

    /// The value at `x` of a function that has all these `forms`, from the first to give it well enough.
    /// It is infinite where it is too large for a float.
    pub fn value(&self, forms: &[Expr], x: f64, is_enough: impl Fn(Inexact) -> bool) -> Result<Inexact> {
        let tracked = Tracked::default();
        for form in forms {
            let mut evaluator = Evaluator::new(&tracked, &NoDefinitions);
            match evaluator.value_at(form, self.variable, vec![Inexact::exactly(x)]).and_then(|jet| jet[0].finite()) {
                Ok(found) if is_enough(found) => return Ok(found),
                Err(EvalError::Undefined) => return Err(EvalError::Undefined),
                _ => {}
            }
        }
        let at = [(self.variable.clone(), Float::from_f64(x).to_rational()?)];
        let enclose = |evaluator: &mut Evaluator, form: &Expr| {
            let value = evaluator.number(form)?;
            let interval = evaluator.jets.arithmetic.interval(&value).into_owned();
            let [lower, upper] = [&interval.lower, &interval.upper].map(Float::to_f64);
            // Then no float is nearer: this is how a value too small or too large for one is found.
            if lower == upper {
                return Ok(Inexact::exactly(lower));
            }
            let found = tracked.lift(Real::Within(interval)).finite()?;
            fail_if(!is_enough(found), Unsure).map(|()| found)
        };
        let mut effort = Effort { fuel: Fuel::new(self.fuel.left()), ..Effort::full() };
        let found = effort.persist(&at, &NoDefinitions, |evaluator| {
            forms
                .iter()
                .map(|form| enclose(evaluator, form))
                .find(|own| !matches!(own, Err(Unsure)))
                .unwrap_or(Err(Unsure))
        });
        self.fuel.spend(self.fuel.left() - effort.fuel.left())?;
        fail_if(self.fuel.is_empty(), Limit::Work.into())?;
        found
    }
}
