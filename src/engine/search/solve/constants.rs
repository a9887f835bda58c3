//! Fixing the constants of a general solution by the conditions.

use super::ode::Ode;
use super::{Chosen, Move, try_map};
use crate::engine::kernel::{Atom, Bindings, Failure, Guarded, Need, Result, Value};
use crate::expr::{Boundary, Expr, Invalid};

impl Ode<'_> {
    /// Bindings with `formula` for the unknown.
    pub(super) fn trying(&self, formula: &Value) -> Bindings {
        let parameters: Vec<Atom> = self.posed.coordinates.iter().map(|(_, variable)| variable.clone()).collect();
        self.posed.at.with_function(self.unknown, &parameters, formula.clone())
    }

    /// The two sides of a condition, with `formula` for the unknown. Both are zero if it only asks for a finite value.
    pub(super) fn sides(&self, condition: &Boundary, formula: &Value) -> Result<(Value, Value)> {
        let normalizer = self.solver.normalizer;
        let at = self.trying(formula);
        let Guarded { value: sides, conditions } = normalizer.cx.guarded(|cx| {
            let value = |expr: &Expr| normalizer.value(expr, &at).map(|value| cx.take(value));
            match condition {
                Boundary::Equation(equation) => Ok((value(&equation.left)?, value(&equation.right)?)),
                Boundary::Finite(expr) => value(expr).map(|_| (Value::ZERO, Value::ZERO)),
            }
        })?;
        let fixed = |value: &Value| !self.constants.borrow().iter().any(|constant| value.depends_on(constant));
        for condition in conditions.iter().filter(|own| own.need == Need::Proof && fixed(&own.value)) {
            self.narrow(&condition.value, condition.signs);
        }
        Ok(sides)
    }

    /// Fixes the constants of a general solution by the conditions.
    pub fn fit(&self, mut general: Value) -> Result<Value> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let mut constants = self.constants.borrow().clone();
        let conditions = &solver.problem.conditions;
        let mut sides = Vec::new();
        while let Some(condition) = conditions.get(sides.len()) {
            match self.sides(condition, &general) {
                Err(Failure::Unbounded(divergent)) => {
                    // The coefficient of the divergent part has to vanish, as that of `ln r` does on an axis.
                    let linear_in = |constant: &Atom| Some((constant.clone(), cx.linear(&divergent, constant).ok()??));
                    let Some((constant, (slope, intercept))) = constants.iter().find_map(linear_in) else {
                        return Err(Failure::Unbounded(divergent));
                    };
                    self.divide_by(&slope);
                    let (condition, value) = (condition.clone(), -intercept.over(&slope)?);
                    solver.record(Move::Fix { condition, constant: (&constant).into(), value: value.clone() });
                    general = cx.substitute(&general, &constant, &value)?;
                    constants.retain(|other| *other != constant);
                    sides.clear();
                }
                found => sides.push(found?),
            }
        }
        let equations = try_map(&sides, |(left, right)| cx.sub(left, right))?;
        if equations.iter().any(|equation| equation.depends_on(self.x)) {
            return Err(Invalid::ConditionVaries { variable: self.x.to_expr() }.into());
        }
        let Chosen { branch, .. } = solver.choose(&equations, &constants, &[], &[])?;
        self.narrow_all(&solver.narrowing(&branch)?);
        solver.record(Move::Conditions { sides, constants, values: branch.values.clone() });
        cx.substitute_all(&general, &branch.values)
    }
}
