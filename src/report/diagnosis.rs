//! Why a claim is false.

use crate::base::Unit;
use crate::expr::{Comparison, Expr};

#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// The first broken link, counting from 1, where the chain has several.
    pub link: Option<usize>,
    /// The units of the left and the right side, where they do not match.
    pub mismatch: Option<(Unit, Unit)>,
    /// The smallest change that makes the claim true. It has itself been proved, except for `Repair::Units`.
    pub correction: Option<Correction>,
    /// Given where there is no repair, or only an assumption.
    pub witness: Option<Witness>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Debug)]
pub struct Correction {
    pub side: Side,
    pub repair: Repair,
    /// The link as it should read.
    pub repaired: Option<Comparison>,
}

#[derive(Clone, Debug)]
pub enum Repair {
    MissingFactor(Expr),
    ExtraFactor(Expr),
    Sign,
    /// The side is `times` too large, or too small. `should_be` is its constant, exact and then rounded.
    Scale {
        times: Expr,
        too_large: bool,
        should_be: Option<(Expr, Option<Expr>)>,
    },
    /// `stray` is a number inside a bracket whose removal would mend the claim too.
    Constant {
        is: Expr,
        should_be: Expr,
        rounded: Option<Expr>,
        stray: Option<Expr>,
    },
    /// Each of these has the wrong power, `inside` a bracket or not.
    Powers {
        inside: bool,
        powers: Vec<WrongPower>,
    },
    BracketExponent {
        is: Expr,
        should_be: Expr,
    },
    Coefficient {
        of: Expr,
        is: Expr,
        should_be: Expr,
    },
    MissingTerm(Expr),
    ExtraTerm(Expr),
    Replace {
        is: Expr,
        should_be: Expr,
    },
    PowerOfTen {
        value: Expr,
        factor: Expr,
    },
    /// `off` and `within` are in per cent.
    Rounding {
        value: Expr,
        off: Expr,
        within: Expr,
    },
    /// The value is just another one.
    Value(Expr),
    Assume(Comparison),
    /// Only the units come right with this factor.
    Units(Expr),
}

#[derive(Clone, Debug)]
pub struct WrongPower {
    pub base: Expr,
    pub is: Expr,
    pub should_be: Expr,
}

/// Values inside the domain at which the claim fails.
#[derive(Clone, Debug)]
pub struct Witness {
    /// `x = 2 [m]`, or a stand-in such as `f(x) = 1 + x`.
    pub values: Vec<Comparison>,
    pub left: Expr,
    pub right: Expr,
}
