//! Why an expression has no value, or why none was found. The engine names these, and never words them.

use std::fmt;

use super::{Expr, Function, Symbol};
use crate::base::{Message, faults};

faults! {
    /// What goes wrong where a side condition fails.
    #[derive(Copy)]
    pub enum Breakdown {
        DivisionByZero = "division-by-zero": "it divides by zero";
        ZeroToZero = "zero-to-the-zero": "it is 0^0";
        ZeroBase = "zero-base": "its base may be zero";
        RootOfNegative = "root-of-negative": "it takes a fractional power of a negative number";
        LogOfZero = "logarithm-of-zero": "it takes the logarithm of zero";
        LogOfNegative = "logarithm-not-positive": "it takes the logarithm of a number that is not positive";
        TangentPole = "tangent-pole": "it takes the tangent at one of its poles";
        GammaPole = "gamma-pole": "it takes the gamma function at one of its poles";
        OutsideDomain { rule: &'static str } = "outside-function-domain": "{rule}";
        NoBranch = "no-branch": "no branch of `cases` applies";
        InfiniteThere = "infinite-at-point": "it is infinite at that point";
        InfiniteLimit = "infinite-limit": "the limit is infinite";
        Discontinuous = "not-continuous": "it is not continuous";
        SidesDiffer = "one-sided-limits-differ": "the limits from the two sides differ";
        Unapproachable = "point-outside-domain": "the point cannot be approached from inside the domain";
        OtherLimit = "limit-may-differ": "the limit may be another";
        OtherValue = "value-is-a-limit": "the value at the point is a limit, which may be another";
        NoDerivative = "no-derivative": "it has no derivative there";
        Jump = "derivative-at-jump": "it differentiates a formula where that jumps";
        VaryingPower = "varying-power-of-negative": "a varying power of a negative number has no derivative";
        NoTaylorPolynomial = "no-taylor-polynomial": "it has no Taylor polynomial about that point";
        Diverges = "integral-diverges": "the integral diverges";
        OtherIntegral = "integral-takes-another-form": "the integral takes another form";
        BreakInRange = "integrand-may-break": "the integrand may break inside the range";
        OutsideSolution = "outside-solution-range": "this lies outside the range on which the solution was found";
        ConditionOutside = "condition-outside-domain":
            "a condition lies outside the domain on which the equation was simplified";
        Premises = "premises-cannot-hold": "its premises cannot hold";
    }
}

faults! {
    /// What is outside the engine's methods. A claim that needs it is undecided.
    pub enum Unsupported {
        LonePoints = "lone-points": "a branch of `cases` that holds at single points cannot be differentiated";
        RoughIntegrand = "rough-integrand":
            "this integral has no closed form, and its integrand may not be smooth enough to differentiate";
        IntegralAcrossJump = "integral-over-jump":
            "this integrates the derivative of a formula that jumps inside the range; integrate each side of the jump";
        EquationAcrossJump = "equation-over-jump":
            "this equation differentiates a formula that jumps, and no solution was found that allows for the jump";
        NoClosedForm = "no-closed-form": "this equation has no solution in closed form";
        Periodic = "periodic-equation": "this equation is periodic, and nothing narrows its roots down to a few";
        JointLimit = "joint-limit": "this needs a limit in several variables at once";
        SpecialBranch = "special-branch": "a branch of `cases` picks out a point where its formula takes another form";
        UnknownLimit = "unknown-limit": "this limit could not be found, and may not exist";
        SidesMayDiffer = "sides-may-differ": "the limits from the two sides may differ";
        RootsNotSeparated = "roots-not-separated": "its roots could not be told apart";
        UnknownInExponent = "unknown-in-exponent":
            "`for all` compares coefficients, but an unknown stands in an exponent or an argument";
        DependentPowers = "dependent-functions":
            "`for all` compares coefficients, but one function in this equation may be a combination of the others";
        Nonlinear = "nonlinear-equation":
            "this is a nonlinear equation with no solution in closed form; a numerical root needs a value for every other symbol, \
             and bounds that leave one root";
        NotVerified = "solution-not-verified":
            "the solution could not be confirmed by putting it back into the equation";
        NoDerivativeKnown { function: Function } = "derivative-not-known":
            "the {} function cannot be differentiated here", function.name();
        ZeroInRange { of: Expr } = "zero-in-range": "`{}` may be zero inside the range of this integral", of.brief();
        InRange { risk: Breakdown } = "integrand-not-settled": "{}", Message::from(risk).text;
        Frozen { name: Symbol, frozen: Symbol } = "solved-with-value":
            "`{name}` was solved with the value of `{frozen}` put in, so it cannot vary with it";
        TiedLater { owner: Symbol, constant: Symbol, variable: Symbol } = "constant-now-varies":
            "`{owner}` took `{constant}` for a constant, but it now varies with `{variable}`: \
             declare `function {constant}({variable})`, or define it before `{owner}`";
        Equation { class: EquationClass } = "equation-class": "this is {class}, which is outside what `solve` can do";
        OtherPoint { value: Expr } = "unknown-at-other-point":
            "an equation that holds its unknown at another point, as `{value}`, is outside what `solve` can do";
    }
}

faults! {
    /// What makes no sense as it is asked. It is an error, even in a claim.
    pub enum Invalid {
        Infinity = "infinity-as-number": "`inf` is no number: it can only end a range or a limit";
        IndefiniteIntegral = "indefinite-integral": "an integral needs its limits";
        NoNumberToRound = "no-number-to-round":
            "`≈` needs a number first on its right side, or a tolerance such as `within 1%`";
        ContradictoryConditions = "contradictory-conditions": "these conditions contradict each other";
        NoRealSolution = "no-real-solution": "there is no real solution that the assumptions allow";
        NoSolutionThroughPoint = "no-solution-through-point":
            "no solution passes through the point that this condition gives";
        NoSolutionWithinBounds = "no-solution-within-bounds": "no solution meets this condition and the assumptions";
        ConditionsNotMet = "conditions-not-met": "no solution was found that meets all these conditions";
        BreaksBeforeDomain = "breaks-before-domain": "the solution breaks down between its conditions and the domain";
        ContradictoryPremises = "contradictory-premises": "its premises contradict each other, or the assumptions";
        HasValue { name: Symbol } = "unknown-has-value": "`{name}` has a value already";
        Circular { name: Symbol } = "circular-solution": "`{name}` would be defined in terms of itself";
        OpenConstant = "constant-left-open": "too few conditions: these leave a constant of integration open";
        Underdetermined { unknown: Expr } = "too-few-equations":
            "these equations do not fix `{unknown}`: there are too few, or one follows from the others";
        NoDerivative { unknown: Symbol } = "conditions-without-derivative":
            "this equation holds no derivative of `{unknown}`, so it takes no conditions";
        TooFewConditions { order: u32, count: usize } = "too-few-conditions":
            "too few conditions: an equation of order {order} needs {order} after `with`, and this has {count}";
        ConditionVaries { variable: Expr } = "condition-not-at-a-point":
            "a condition has to hold at one value of `{variable}`";
        ConditionPartial { unknown: Symbol, parameter: Symbol } = "condition-not-for-all":
            "a condition has to fix `{unknown}` for every `{parameter}`, so give `{parameter}` no value";
        OwnCoordinate { function: Symbol, coordinate: Symbol } = "solved-with-own-coordinate":
            "`{function}` is a function of `{coordinate}`, so they cannot be solved for together; \
             solve for `{function}` first";
        NotConstant { constant: Symbol, variable: Symbol } = "solution-not-constant":
            "these equations take `{constant}` for a constant, but its value would vary with `{variable}`; \
             if they hold for every `{variable}`, end with `for all {variable}`";
        SolvedForConstant { name: Symbol, constant: Symbol, variable: Symbol } = "solved-for-constant":
            "`{name}` was solved with `{constant}` constant, but that now varies with `{variable}`: \
             define `{constant}` before solving for `{name}`";
        SolutionLapsed { name: Symbol, given: Symbol } = "solution-no-longer-holds":
            "`{name}` does not solve its equation with the values given since: \
             define `{given}` and the others before solving for `{name}`";
        SeveralSlopes { derivative: Expr } = "several-slopes":
            "this equation allows several values of `{derivative}`; an `assume` on its sign would choose";
        MayRest { unknown: Symbol } = "solution-may-rest":
            "the solution is not unique: `{unknown}` may also stay at its first value";
        MayLeave { unknown: Symbol } = "solution-may-leave":
            "the solution is not unique: `{unknown}` may stay at its first value or leave it; \
             a strict bound on `{unknown}` would choose";
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EquationClass {
    System,
    Nonlocal,
    Partial,
    ImplicitSlope,
    NotSeparable,
    NoStartingValue,
    HardIntegral,
    ImplicitSolution,
    VariableCoefficients,
    HardCharacteristic,
    HardForcing,
    Nonlinear { order: u32 },
}

impl fmt::Display for EquationClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use EquationClass::*;
        f.write_str(match self {
            System => "a system of differential equations",
            Nonlocal => "an equation that holds its unknown at other points or under an integral",
            Partial => "a partial differential equation",
            ImplicitSlope => "an equation that cannot be solved for its derivative",
            NotSeparable => "a first-order equation that neither separates nor becomes linear",
            NoStartingValue => "a nonlinear equation whose condition does not give its value at a point",
            HardIntegral => "a separable equation whose integral has no closed form",
            ImplicitSolution => "an equation whose solution can only be given implicitly",
            VariableCoefficients => "a linear equation whose coefficients vary, as Bessel's does",
            HardCharacteristic => "an equation whose characteristic polynomial has no roots in closed form",
            HardForcing => "an equation whose forcing is no sum of polynomials, exponentials, sines and cosines",
            Nonlinear { order } => return write!(f, "a nonlinear equation of order {order}"),
        })
    }
}
