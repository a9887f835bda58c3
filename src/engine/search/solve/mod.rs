//! Solving equations, algebraic and differential. Every solution is put back before it is used.

mod algebraic;
mod constants;

mod first_order;
mod linear;
mod ode;
mod validity;

use std::cell::RefCell;

use crate::base::Signs;
use crate::engine::kernel::{Algebra, Atom, Base, Bindings, Branch, Condition, Normalizer, Result, Value, decompose};
use crate::explain::Formatter;
use crate::expr::{Chain, Comparison, Expr, Symbol};
use crate::report::{Reason, Step};

pub struct Problem {
    pub unknowns: Vec<Symbol>,
    pub equations: Vec<Comparison>,
    pub conditions: Vec<Boundary>,
    pub for_all: Vec<Symbol>,
    /// Defined constants of which only the sign is used, so that the solution stays a formula in them.
    pub held: Vec<Symbol>,
}

/// A condition on the solution of a differential equation.
pub enum Boundary {
    Equation(Comparison),
    Finite(Expr),
}

impl Problem {
    pub fn exprs(&self) -> Vec<&Expr> {
        let conditions = self.conditions.iter().flat_map(|condition| match condition {
            Boundary::Equation(equation) => equation.sides().to_vec(),
            Boundary::Finite(expr) => vec![expr],
        });
        self.equations.iter().flat_map(Comparison::sides).chain(conditions).collect()
    }
}

#[derive(Default)]
pub struct Solved {
    /// One for each unknown.
    pub values: Vec<Value>,
    /// What has to be assumed for them to be the solution.
    pub valid_where: Vec<(Value, Signs)>,
    /// Where they are the solution, in a coordinate whose own bounds played no part.
    pub holds_where: Option<(Symbol, Vec<(Value, Signs)>)>,
    pub steps: Vec<Step>,
}

/// Steps are recorded only if there is a formatter to write them.
pub fn solve(normalizer: Normalizer, problem: &Problem, formatter: Option<&Formatter>) -> Result<Solved> {
    let unknowns: Vec<Expr> = problem.unknowns.iter().map(Expr::from).collect();
    normalizer.prepare(problem.exprs().into_iter().chain(&unknowns));
    let solver = Solver { normalizer, cx: normalizer.cx, problem, formatter, steps: RefCell::default() };
    let (mut solved, _) = normalizer.cx.scoped(|| normalizer.cx.noting(|| solver.run()))?;
    solved.steps = solver.steps.take();
    Ok(solved)
}

struct Solver<'a> {
    normalizer: Normalizer<'a>,
    cx: &'a Algebra,
    problem: &'a Problem,
    formatter: Option<&'a Formatter<'a>>,
    steps: RefCell<Vec<Step>>,
}

/// The equations in normal form, with the unknowns' coordinates set free.
struct Posed {
    at: Bindings,
    /// The variable for each coordinate.
    coordinates: Vec<(Symbol, Atom)>,
    /// Each is `(left, right)`.
    sides: Vec<(Value, Value)>,
    conditions: Vec<Condition>,
}

impl Solver<'_> {
    fn run(&self) -> Result<Solved> {
        let (mut at, mut coordinates) = (Bindings::default(), Vec::<(Symbol, Atom)>::new());
        for name in self.problem.unknowns.iter().flat_map(|unknown| &unknown.parameters).chain(&self.problem.for_all) {
            if coordinates.iter().all(|(known, _)| known != name) {
                let (variable, freed) = self.normalizer.unbind(name, &at);
                at = freed;
                coordinates.push((name.clone(), variable));
            }
        }
        for name in &self.problem.held {
            let variable = Value::from(&self.normalizer.fresh_copy(name));
            self.cx.assume(&variable, self.cx.sign(&self.normalizer.work(&name.into())?.value));
            at = at.with(name, variable);
        }
        let side = |side: &Expr| self.open(&self.normalizer.value(side, &at)?);
        let equations =
            self.problem.equations.iter().map(|equation| Ok((side(&equation.left)?, side(&equation.right)?)));
        let (sides, conditions) = self.cx.noting(|| equations.collect::<Result<Vec<_>>>())?;
        let atoms = sides.iter().flat_map(|(left, right)| [left, right]).flat_map(Value::all_atoms);
        let differential = atoms.into_iter().any(|atom| self.order_of(&atom).is_some_and(|order| order > 0));
        let posed = Posed { at, coordinates, sides, conditions };
        if differential || !self.problem.conditions.is_empty() {
            self.differential(&posed)
        } else {
            self.algebraic(&posed)
        }
    }

    /// How many times an atom differentiates one of the unknowns, if it is one.
    fn order_of(&self, atom: &Atom) -> Option<u32> {
        match atom.base() {
            Base::Unknown { function, orders, .. } if self.problem.unknowns.contains(function) => {
                Some(orders.iter().sum())
            }
            Base::Symbol(symbol) if self.problem.unknowns.contains(symbol) => Some(0),
            _ => None,
        }
    }

    /// Writes out the names that hold an unknown.
    fn open(&self, value: &Value) -> Result<Value> {
        self.cx.unfold_where(value, &|atom| {
            Value::from(atom).all_atoms().iter().any(|inner| self.order_of(inner).is_some())
        })
    }

    /// Records a step, unless it would only repeat the one before.
    fn note(&self, step: impl FnOnce(&Formatter) -> (Reason, Vec<Comparison>)) {
        let Some((reason, equations)) = self.formatter.map(step) else { return };
        let equations: Vec<Chain> = equations.into_iter().map(Chain::from).collect();
        let mut steps = self.steps.borrow_mut();
        let text = |equations: &[Chain]| equations.iter().map(Chain::to_string).collect::<Vec<_>>();
        let given: Vec<Chain> = self.problem.equations.iter().cloned().map(Chain::from).collect();
        let before = text(steps.last().map_or(&given, |last| &last.equations));
        let swapped = |equation: &str| equation.rsplit(" = ").collect::<Vec<_>>().join(" = ");
        if !text(&equations).iter().all(|equation| before.contains(equation) || before.contains(&swapped(equation))) {
            steps.push(Step { reason, equations });
        }
    }

    /// The defined names that the equations hold and that `sides` no longer does.
    fn written_out(&self, sides: &[Comparison]) -> Vec<Expr> {
        let kept: Vec<Symbol> = sides.iter().flat_map(Comparison::names).collect();
        let names = self.problem.equations.iter().flat_map(Comparison::names);
        let mut gone: Vec<Symbol> = Vec::new();
        for name in names.filter(|name| self.normalizer.context.definition(name).is_some() && !kept.contains(name)) {
            gone.extend((!gone.contains(&name)).then_some(name));
        }
        gone.iter().map(Expr::from).collect()
    }
}
