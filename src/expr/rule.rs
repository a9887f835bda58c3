//! The named steps that the engine takes. Templates word them, by their snake-case names.

use serde::Serialize;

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
