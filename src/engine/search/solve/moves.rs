//! The record of a solution: each move that the solver made, in normal form.

use super::Chosen;
use crate::engine::kernel::{Assignment, Atom, Value};
use crate::expr::{Boundary, Comparison, Expr, Rule, Symbol};

pub enum Move {
    /// From here on, the variable stands for this function or derivative.
    StandIn(Atom, Expr),
    /// The two sides, with definitions and derivatives worked out.
    WorkOut([Value; 2]),
    /// The coefficient of each power of the variable is zero.
    ComparePowers(Symbol, Vec<Value>),
    /// The elimination that led to the root.
    Eliminate(Chosen),
    /// The equation gives this derivative outright.
    Explicit { derivative: Value, value: Value },
    /// By this rule, the terms on the left add up to those on the right.
    Reach { rule: Rule, about: Option<Value>, left: Vec<Value>, right: Vec<Value> },
    /// Each side as an integrand and its variable.
    Separate([(Value, Symbol); 2]),
    /// `d(product)/dx = right`
    IntegratingFactor { factor: Value, product: Value, by: Symbol, right: Value },
    /// With `name = stands_for`, the equation is `diff(name, x, order) + times*name = right`.
    NewUnknown { name: Symbol, stands_for: Value, by: Symbol, order: u32, times: Value, right: Value },
    /// The terms of the polynomial, highest first, and its roots if all are real.
    Characteristic { variable: Atom, terms: Vec<Value>, roots: Vec<Value> },
    /// The terms of a particular solution.
    Particular(Vec<Value>),
    /// One condition fixes one constant.
    Fix { condition: Boundary, constant: Value, value: Value },
    /// The two sides of each condition, and the values that they give the constants.
    Conditions { sides: Vec<(Value, Value)>, constants: Vec<Atom>, values: Assignment },
    /// The root that is the solution, and the bounds or conditions that ruled others out.
    Root { unknown: Value, value: Value, by: Vec<Comparison> },
}
