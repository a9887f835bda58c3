//! Fixing the constants of a general solution by the conditions.

use super::algebraic::Chosen;
use super::ode::Ode;
use super::{Boundary, Branch};
use crate::engine::kernel::{Atom, Failure, Need, Result, Value};
use crate::expr::{Comparison, Rule};
use crate::report::Reason;

impl Ode<'_> {
    /// A condition's two sides for a formula for the unknown; a finite value has no sides to match.
    pub(super) fn sides(&self, condition: &Boundary, formula: &Value) -> Result<(Value, Value)> {
        let normalizer = self.solver.normalizer;
        let parameters: Vec<Atom> = self.posed.coordinates.iter().map(|(_, variable)| variable.clone()).collect();
        let at = self.posed.at.with_function(self.unknown, &parameters, formula.clone());
        let (sides, conditions) = normalizer.cx.noting(|| match condition {
            Boundary::Equation(equation) => {
                Ok((normalizer.value(&equation.left, &at)?, normalizer.value(&equation.right, &at)?))
            }
            Boundary::Finite(expr) => normalizer.value(expr, &at).map(|_| (Value::ZERO, Value::ZERO)),
        })?;
        let fixed = |value: &Value| !self.constants.borrow().iter().any(|constant| value.depends_on(constant));
        conditions
            .iter()
            .filter(|condition| condition.need == Need::Proof && fixed(&condition.value))
            .for_each(|condition| self.narrow(&condition.value, condition.signs));
        Ok(sides)
    }

    /// Fixes the constants of a general solution by the conditions.
    pub fn fit(&self, mut general: Value) -> Result<Value> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let reason = |condition: &Boundary| -> Reason {
            match condition {
                Boundary::Equation(equation) => Rule::Condition.about([equation.clone()]),
                Boundary::Finite(expr) => Rule::Finite.about([expr.clone()]),
            }
        };
        let mut constants = self.constants.borrow().clone();
        let conditions = &solver.problem.conditions;
        let mut sides = Vec::new();
        while let Some(condition) = conditions.get(sides.len()) {
            match self.sides(condition, &general) {
                Err(Failure::Unbounded(divergent)) => {
                    let Some((constant, (slope, intercept))) = constants
                        .iter()
                        .find_map(|constant| Some((constant.clone(), cx.linear(&divergent, constant).ok()??)))
                    else {
                        return Err(Failure::Unbounded(divergent));
                    };
                    self.divide_by(&slope);
                    let value = -intercept.over(&slope)?;
                    solver.note(|formatter| {
                        (
                            reason(condition),
                            vec![Comparison::equation(formatter.write(&(&constant).into()), formatter.write(&value))],
                        )
                    });
                    general = cx.substitute(&general, &constant, &value)?;
                    constants.retain(|other| *other != constant);
                    sides.clear();
                }
                found => sides.push(found?),
            }
        }
        let equations = sides.iter().map(|(left, right)| cx.sub(left, right)).collect::<Result<Vec<_>>>()?;
        if equations.iter().any(|equation| equation.depends_on(self.x)) {
            return Err(Failure::Invalid(format!("a condition has to hold at one value of `{:?}`", self.x)));
        }
        let Chosen { branch, .. } = solver.choose(&equations, &constants, &[], &[])?;
        solver.narrowing(&branch)?.iter().for_each(|(value, signs)| self.narrow(value, *signs));
        self.note_conditions(conditions.iter().map(reason).zip(sides).collect(), constants, &branch)?;
        cx.substitute_all(&general, &branch.values)
    }

    /// One step for each condition, with the constant that it fixes if it fixes one by itself.
    fn note_conditions(
        &self,
        mut waiting: Vec<(Reason, (Value, Value))>,
        mut open: Vec<Atom>,
        branch: &Branch,
    ) -> Result<()> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let Some(formatter) = solver.formatter else { return Ok(()) };
        let fixed = |constant: &Atom| {
            Comparison::equation(
                formatter.write(&constant.into()),
                formatter.write(&branch.value_of(constant).unwrap_or(Value::ZERO)),
            )
        };
        let held = |(left, right): &(Value, Value), open: &[Atom]| -> Vec<Atom> {
            open.iter().filter(|c| left.depends_on(c) || right.depends_on(c)).cloned().collect()
        };
        waiting.retain(|(_, sides)| !held(sides, &open).is_empty());
        while !waiting.is_empty() {
            let (reason, sides) =
                waiting.remove(waiting.iter().position(|(_, sides)| held(sides, &open).len() == 1).unwrap_or(0));
            let known: Vec<(Atom, Value)> =
                branch.values.iter().filter(|(constant, _)| !open.contains(constant)).cloned().collect();
            let spread = |side: &Value| {
                let varies = |atom: &Atom| open.iter().any(|constant| atom.depends_on(constant));
                let groups = cx.group(&cx.expand_where(&cx.substitute_all(side, &known)?, &varies)?, |factor| {
                    varies(&factor.atom)
                })?;
                Ok::<_, Failure>(
                    formatter.terms(&groups.into_iter().map(|(constant, times)| constant * times).collect::<Vec<_>>()),
                )
            };
            let mut equations = vec![Comparison::equation(spread(&sides.0)?, spread(&sides.1)?)];
            if let [only] = held(&sides, &open).as_slice() {
                equations.retain(|equation| equation.left != fixed(only).left);
                equations.push(fixed(only));
                open.retain(|constant| constant != only);
            }
            solver.note(|_| (reason, equations));
        }
        if !open.is_empty() {
            solver.note(|formatter| {
                (
                    Rule::SolveFor.about(open.iter().map(|constant| formatter.write(&constant.into()))),
                    open.iter().map(fixed).collect(),
                )
            });
        }
        Ok(())
    }
}
