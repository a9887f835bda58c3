//! What results are drawn from: labelled statements, premises, and problems to solve.

use std::path::PathBuf;

use super::{Chain, Comparison, Expr, Symbol};

/// A labelled statement, in this file or another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reference {
    /// `Source::path` of its file.
    pub file: PathBuf,
    pub label: String,
    /// Its `Entry::number`; a statement in a hidden block has none.
    pub number: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Premise {
    Given { law: Chain, at: Option<Reference> },
    Neglected { terms: Vec<Expr>, within: Reference, reason: Option<String> },
    Assumed(Chain),
}

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub unknowns: Vec<Symbol>,
    pub equations: Vec<Comparison>,
    pub conditions: Vec<Boundary>,
    pub for_all: Vec<Symbol>,
}

/// A condition on the solution of a differential equation.
#[derive(Clone, Debug)]
pub enum Boundary {
    Equation(Comparison),
    Finite(Expr),
}

impl Problem {
    /// The names for all values of which the equations hold. One may come twice.
    pub fn coordinates(&self) -> impl Iterator<Item = &Symbol> {
        self.unknowns.iter().flat_map(|unknown| &unknown.parameters).chain(&self.for_all)
    }

    pub fn exprs(&self) -> Vec<&Expr> {
        let conditions = self.conditions.iter().flat_map(|condition| match condition {
            Boundary::Equation(equation) => equation.sides().to_vec(),
            Boundary::Finite(expr) => vec![expr],
        });
        self.equations.iter().flat_map(Comparison::sides).chain(conditions).collect()
    }
}
