//! Steps as data. Templates word them, by the snake-case name of the rule.

use serde::Serialize;

use super::{Chain, Expr, Relation};

/// An expression worked out line by line. Each line has the value of the one before.
#[derive(Clone, Debug)]
pub struct Working {
    pub start: Expr,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// `=`, or `≈` before a rounded number.
    pub relation: Relation,
    pub expr: Expr,
    pub reason: Option<Reason>,
}

/// One step in solving: the equations that hold after it.
#[derive(Clone, Debug)]
pub struct Step {
    pub reason: Reason,
    pub equations: Vec<Chain>,
}

#[derive(Clone, Debug)]
pub struct Reason {
    pub rule: Rule,
    /// The formulas that the wording mentions; each rule says which.
    pub about: Vec<Chain>,
}

impl Working {
    pub fn last(&self) -> &Expr {
        self.lines.last().map_or(&self.start, |line| &line.expr)
    }

    /// Adds a line, unless it would read like the one before.
    pub fn then(&mut self, expr: Expr, reason: impl Into<Option<Reason>>) {
        if expr.to_string() != self.last().to_string() {
            self.lines.push(Line { relation: Relation::Equal, expr, reason: reason.into() });
        }
    }
}

impl From<Expr> for Working {
    fn from(start: Expr) -> Working {
        Working { start, lines: Vec::new() }
    }
}

impl Rule {
    pub fn about<T: Into<Chain>>(self, formulas: impl IntoIterator<Item = T>) -> Reason {
        Reason { rule: self, about: formulas.into_iter().map(Into::into).collect() }
    }
}

impl From<Rule> for Reason {
    fn from(rule: Rule) -> Reason {
        Reason { rule, about: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// Definitions are written out: their names, then any change of variable as an equation.
    Insert,
    /// The numbers are put in.
    Values,
    Simplify,
    MultiplyOut,
    Differentiate,
    /// A point is put in: `y = 0`.
    Evaluate,
    TakeLimit,
    /// A Taylor expansion: `x = a`.
    Expand,
    /// A branch of `cases`: its condition.
    ChooseBranch,

    TermByTerm,
    /// An integral from the table.
    StandardIntegral,
    /// `w = g(x)`
    ChangeVariable,
    /// The factor that is differentiated.
    ByParts,
    PartialFractions,
    /// Products of sines and cosines become sums.
    TrigIdentity,
    /// The points at which the range is split.
    SplitRange,
    GammaIntegral,
    PutInLimits,

    /// The equations as they are given.
    Start,
    /// Definitions and derivatives are worked out: the names written out, if any.
    WorkOut,
    /// What stands alone on the left.
    Isolate,
    /// The variable.
    Integrate,
    Separate,
    IntegrateBothSides,
    /// The factor.
    IntegratingFactor,
    /// A new unknown makes the equation linear: `w = u^n`.
    NewUnknown,
    CharacteristicEquation,
    ParticularSolution,
    GeneralSolution,
    ConstantSolution,
    /// The conditions that fix the constants.
    Condition,
    /// What must stay finite.
    Finite,
    /// The variables whose powers are compared.
    ComparePowers,
    /// The unknown that is solved for and put into the other equations.
    Eliminate,
    /// The unknown.
    SolveFor,
    Factorise,
    QuadraticFormula,
    Square,
    TakeLogarithms,
    Exponentiate,
    /// The bounds that chose the root, if any.
    ChooseRoot,
    /// The other roots came from squaring or the like.
    DropExtraneous,
    /// The root is enclosed numerically.
    NumericalRoot,
}
