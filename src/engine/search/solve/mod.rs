//! Solving equations, algebraic and differential. Every solution is put back before it is used.

mod algebraic;
mod constants;
mod first_order;
mod layers;
mod linear;
mod moves;
mod ode;
mod powers;
mod validity;

use std::cell::RefCell;

pub use algebraic::{Chosen, System};
pub use moves::Move;

use crate::base::Signs;
use crate::engine::kernel::{Algebra, Atom, Base, Bindings, Condition, Guarded, Normalizer, Result, Value, try_map};
use crate::expr::{Expr, Problem, Rule, Symbol};

/// Values, each with the signs that it may have.
type SignFacts = Vec<(Value, Signs)>;

#[derive(Default)]
pub struct Answer {
    /// One for each unknown.
    pub values: Vec<Value>,
    /// What has to be assumed for them to be the solution.
    pub valid_where: SignFacts,
    /// Where they are the solution, in a coordinate whose own bounds played no part.
    pub holds_where: Option<(Symbol, SignFacts)>,
    /// Each move, with what was supposed when it was made.
    pub moves: Vec<(Move, SignFacts)>,
}

/// Gives equations of the same value, with more of their names written out.
pub type Unfold<'a> = &'a dyn Fn(&System) -> Result<Vec<Value>>;

/// Only the signs of the `held` constants are used, so that the solution stays a formula in them.
pub fn solve(normalizer: Normalizer, problem: &Problem, held: &[Symbol], unfold: Option<Unfold>) -> Result<Answer> {
    let unknowns: Vec<Expr> = problem.unknowns.iter().map(Expr::from).collect();
    normalizer.prepare(problem.exprs().into_iter().chain(&unknowns));
    let solver = Solver { normalizer, cx: normalizer.cx, problem, unfold, moves: RefCell::default() };
    let answer = normalizer.cx.scoped(|| solver.run(held))?;
    Ok(Answer { moves: solver.moves.take(), ..answer })
}

/// All that a solution may use of a held constant. To use that it is zero would be to put its value in.
pub fn held_sign(normalizer: Normalizer, name: &Symbol) -> Signs {
    let signs = normalizer.normalize(&name.into()).map_or(Signs::ANY, |own| normalizer.cx.sign(&own.value));
    if signs == Signs::ZERO { Signs::ANY } else { signs }
}

struct Solver<'a> {
    normalizer: Normalizer<'a>,
    cx: &'a Algebra,
    problem: &'a Problem,
    unfold: Option<Unfold<'a>>,
    moves: RefCell<Vec<(Move, SignFacts)>>,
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
    fn run(&self, held: &[Symbol]) -> Result<Answer> {
        let (coordinates, mut at) = self.normalizer.free_coordinates(self.problem);
        for name in held {
            let variable = Value::from(&self.normalizer.fresh_copy(name));
            self.cx.assume(&variable, held_sign(self.normalizer, name));
            at = at.with(name, variable);
        }
        let Guarded { value: sides, conditions } = self.cx.guarded(|cx| {
            let side = |side: &Expr| self.open(&cx.take(self.normalizer.value(side, &at)?));
            try_map(&self.problem.equations, |equation| Ok((side(&equation.left)?, side(&equation.right)?)))
        })?;
        let atoms = || sides.iter().flat_map(|(left, right)| [left, right]).flat_map(Value::all_atoms);
        let has_derivative = atoms().any(|atom| self.order_of(&atom).is_some_and(|order| order > 0));
        let is_algebraic = !has_derivative && self.problem.conditions.is_empty();
        let posed = Posed { at, coordinates, sides, conditions };
        if is_algebraic { self.algebraic(&posed) } else { self.differential(&posed) }
    }

    /// How many times an atom differentiates one of the unknowns, if it is one.
    fn order_of(&self, atom: &Atom) -> Option<u32> {
        let unknowns = &self.problem.unknowns;
        match atom.base() {
            Base::Unknown { function, orders, .. } if unknowns.contains(function) => Some(orders.iter().sum()),
            Base::Symbol(symbol) if unknowns.contains(symbol) => Some(0),
            _ => None,
        }
    }

    /// Writes out the names that hold an unknown.
    fn open(&self, value: &Value) -> Result<Value> {
        self.cx.unfold_where(value, &|atom| Value::from(atom).has(|inner| self.order_of(inner).is_some()))
    }

    fn record(&self, made: Move) {
        self.moves.borrow_mut().push((made, self.cx.supposed()));
    }

    /// Records that, by this rule, the terms on the left add up to those on the right.
    fn reach(&self, rule: Rule, about: Option<Value>, left: Vec<Value>, right: Vec<Value>) {
        self.record(Move::Reach { rule, about, left, right });
    }
}
