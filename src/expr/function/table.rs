//! The table of built-in functions. `src/tests/functions.rs` holds every field against the numerics.

use Function::*;

use super::Print::{Bars, Exponential, Letter, Operator, Radical, Trigonometric, Word};
use super::{Family, Meaning, Properties, Record, Routine, Units, parameters};
use crate::base::Relation::{Greater, Less, LessOrEqual};
use crate::base::{Relation, Signs};
use crate::expr::{Branch, Breakdown, Comparison, Expr, Kind};

macro_rules! functions {
    ($($function:ident { $($fields:tt)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function { $($function),* }

        impl Function {
            pub const ALL: &[Function] = &[$($function),*];

            pub fn record(self) -> &'static Record {
                static TABLE: &[Record] = &[$(Record { $($fields)* }),*];
                &TABLE[self as usize]
            }

            pub fn of(self, argument: Expr) -> Expr {
                Kind::Apply(self, vec![argument]).into()
            }
        }
    };
}

functions! {
    Sqrt {
        name: "sqrt", aliases: &[], print: Radical, variadic: false, units: Units::Root,
        domain: &[(x, Signs::NOT_NEGATIVE, Breakdown::RootOfNegative)],
        meaning: Meaning::Sqrt, enclosure: Some(Routine::Sqrt), inverse: None, mistaken_for: &[],
    }
    Exp {
        name: "exp", aliases: &[], print: Exponential, variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Exp, enclosure: Some(Routine::Exp), inverse: None, mistaken_for: &[],
    }
    Ln {
        name: "ln", aliases: &[], print: Operator("\\ln"), variadic: false, units: Units::Pure, domain: POSITIVE,
        meaning: Meaning::Ln, enclosure: Some(Routine::Ln), inverse: None, mistaken_for: &[Log10],
    }
    Log10 {
        name: "log10", aliases: &[], print: Operator("\\log_{10}"), variadic: false, units: Units::Pure,
        domain: POSITIVE, meaning: Meaning::Formula(|| Ln.of(x()) / Ln.of(n(10))),
        enclosure: None, inverse: None, mistaken_for: &[Ln],
    }
    Abs {
        name: "abs", aliases: &[], print: Bars, variadic: false, units: Units::Magnitude, domain: &[],
        meaning: Meaning::Abs, enclosure: Some(Routine::Abs), inverse: None, mistaken_for: &[],
    }
    Sin {
        name: "sin", aliases: &[], print: Trigonometric("\\sin"), variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Atom(Properties {
            derivative: Some(|| Cos.of(x())), symmetry: ODD, values: &[], bound: Some((LessOrEqual, || n(1))),
            has_sign_of_argument: false, poles: &[], kinks: &[], at_infinity: Some(y), inverse: None,
            family: Some(Family::Sine),
        }),
        enclosure: Some(Routine::Sin), inverse: Some(Asin), mistaken_for: &[Cos, Tan, Sinh],
    }
    Cos {
        name: "cos", aliases: &[], print: Trigonometric("\\cos"), variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Atom(Properties {
            derivative: Some(|| -Sin.of(x())), symmetry: EVEN, values: &[], bound: Some((LessOrEqual, || n(1))),
            has_sign_of_argument: false, poles: &[], kinks: &[], at_infinity: Some(y), inverse: None,
            family: Some(Family::Cosine),
        }),
        enclosure: Some(Routine::Cos), inverse: Some(Acos), mistaken_for: &[Sin, Cosh],
    }
    Tan {
        name: "tan", aliases: &[], print: Trigonometric("\\tan"), variadic: false, units: Units::Pure,
        domain: &[(|| Cos.of(x()), Signs::NOT_ZERO, Breakdown::TangentPole)],
        meaning: Meaning::Formula(|| Sin.of(x()) / Cos.of(x())),
        enclosure: None, inverse: Some(Atan), mistaken_for: &[Sin, Tanh],
    }
    Asin {
        name: "asin", aliases: &["arcsin"], print: Operator("\\arcsin"), variadic: false, units: Units::Pure,
        domain: WITHIN_ONE,
        meaning: Meaning::Atom(Properties {
            derivative: Some(|| n(1) / Sqrt.of(n(1) - x().pow(2))), symmetry: ODD,
            values: &[
                (|| n(0), || n(0)), (|| n(1) / n(2), || pi() / n(6)), (|| n(1) / Sqrt.of(n(2)), || pi() / n(4)),
                (|| Sqrt.of(n(3)) / n(2), || pi() / n(3)), (|| n(1), || pi() / n(2)),
            ],
            bound: Some((LessOrEqual, || pi() / n(2))), has_sign_of_argument: true, poles: &[],
            kinks: &[|| n(1) - x().pow(2)], at_infinity: None, inverse: Some(|| Sin.of(x())), family: None,
        }),
        enclosure: Some(Routine::Asin), inverse: None, mistaken_for: &[Acos],
    }
    Acos {
        name: "acos", aliases: &["arccos"], print: Operator("\\arccos"), variadic: false, units: Units::Pure,
        domain: WITHIN_ONE, meaning: Meaning::Formula(|| pi() / n(2) - Asin.of(x())),
        enclosure: None, inverse: None, mistaken_for: &[Asin],
    }
    Atan {
        name: "atan", aliases: &["arctan"], print: Operator("\\arctan"), variadic: false, units: Units::Pure,
        domain: &[],
        meaning: Meaning::Atom(Properties {
            derivative: Some(|| n(1) / (n(1) + x().pow(2))), symmetry: ODD,
            values: &[
                (|| n(0), || n(0)), (|| n(1) / Sqrt.of(n(3)), || pi() / n(6)), (|| n(1), || pi() / n(4)),
                (|| Sqrt.of(n(3)), || pi() / n(3)),
            ],
            bound: Some((Less, || pi() / n(2))), has_sign_of_argument: true, poles: &[], kinks: &[],
            at_infinity: Some(|| pi() / n(2) - Atan.of(n(1) / x())), inverse: Some(|| Tan.of(x())), family: None,
        }),
        enclosure: Some(Routine::Atan), inverse: None, mistaken_for: &[],
    }
    Sinh {
        name: "sinh", aliases: &[], print: Trigonometric("\\sinh"), variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Formula(|| (Exp.of(x()) - n(1) / Exp.of(x())) / n(2)),
        enclosure: Some(Routine::Sinh), inverse: Some(Asinh), mistaken_for: &[Cosh, Tanh, Sin],
    }
    Cosh {
        name: "cosh", aliases: &[], print: Trigonometric("\\cosh"), variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Formula(|| (Exp.of(x()) + n(1) / Exp.of(x())) / n(2)),
        enclosure: Some(Routine::Cosh), inverse: Some(Acosh), mistaken_for: &[Sinh, Cos],
    }
    Tanh {
        name: "tanh", aliases: &[], print: Trigonometric("\\tanh"), variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Formula(|| Sinh.of(x()) / Cosh.of(x())),
        enclosure: Some(Routine::Tanh), inverse: Some(Atanh), mistaken_for: &[Sinh, Tan],
    }
    Asinh {
        name: "asinh", aliases: &["arsinh", "arcsinh"], print: Word("arsinh"), variadic: false, units: Units::Pure,
        domain: &[], meaning: Meaning::Formula(|| Ln.of(x() + Sqrt.of(x().pow(2) + n(1)))),
        enclosure: None, inverse: None, mistaken_for: &[Acosh, Asin],
    }
    Acosh {
        name: "acosh", aliases: &["arcosh", "arccosh"], print: Word("arcosh"), variadic: false, units: Units::Pure,
        domain: &[(|| x() - n(1), Signs::NOT_NEGATIVE, BELOW_ONE)],
        meaning: Meaning::Formula(|| Ln.of(x() + Sqrt.of(x().pow(2) - n(1)))),
        enclosure: None, inverse: None, mistaken_for: &[Asinh, Acos],
    }
    Atanh {
        name: "atanh", aliases: &["artanh", "arctanh"], print: Word("artanh"), variadic: false, units: Units::Pure,
        domain: &[(|| n(1) + x(), Signs::POSITIVE, FROM_ONE), (|| n(1) - x(), Signs::POSITIVE, FROM_ONE)],
        meaning: Meaning::Formula(|| Ln.of((n(1) + x()) / (n(1) - x())) / n(2)),
        enclosure: None, inverse: None, mistaken_for: &[Atan],
    }
    Erf {
        name: "erf", aliases: &[], print: Word("erf"), variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Atom(Properties {
            derivative: Some(|| n(2) * Exp.of(-x().pow(2)) / Sqrt.of(pi())), symmetry: ODD,
            values: &[(|| n(0), || n(0))], bound: Some((Less, || n(1))), has_sign_of_argument: true,
            poles: &[], kinks: &[],
            // The remainder of the asymptotic series is below its first omitted term.
            at_infinity: Some(|| {
                n(1) - (n(1) / x() - x().pow(-3) / n(2) + y() / x().pow(5)) * Exp.of(-x().pow(2)) / Sqrt.of(pi())
            }),
            inverse: None, family: None,
        }),
        enclosure: Some(Routine::Erf), inverse: None, mistaken_for: &[Erfc],
    }
    Erfc {
        name: "erfc", aliases: &[], print: Word("erfc"), variadic: false, units: Units::Pure, domain: &[],
        meaning: Meaning::Formula(|| n(1) - Erf.of(x())),
        enclosure: Some(Routine::Erfc), inverse: None, mistaken_for: &[Erf],
    }
    Gamma {
        name: "gamma", aliases: &[], print: Letter("\\Gamma"), variadic: false, units: Units::Pure,
        domain: &[(off_gamma_poles, Signs::NOT_ZERO, Breakdown::GammaPole)],
        meaning: Meaning::Atom(Properties {
            derivative: None, symmetry: None, values: &[(|| n(1), || n(1)), (|| n(1) / n(2), || Sqrt.of(pi()))],
            bound: None, has_sign_of_argument: false, poles: &[|| Sin.of(pi() * x())], kinks: &[],
            at_infinity: None, inverse: None, family: Some(Family::Gamma),
        }),
        enclosure: Some(Routine::Gamma), inverse: None, mistaken_for: &[],
    }
    Sign {
        name: "sign", aliases: &["sgn"], print: Word("sgn"), variadic: false, units: Units::Sign, domain: &[],
        meaning: Meaning::Formula(|| when(x(), Greater, n(0), n(1), when(x(), Less, n(0), n(-1), n(0)))),
        enclosure: None, inverse: None, mistaken_for: &[],
    }
    Min {
        name: "min", aliases: &[], print: Operator("\\min"), variadic: true, units: Units::OneOf, domain: &[],
        meaning: Meaning::Formula(|| when(x(), LessOrEqual, y(), x(), y())),
        enclosure: None, inverse: None, mistaken_for: &[Max],
    }
    Max {
        name: "max", aliases: &[], print: Operator("\\max"), variadic: true, units: Units::OneOf, domain: &[],
        meaning: Meaning::Formula(|| when(x(), LessOrEqual, y(), y(), x())),
        enclosure: None, inverse: None, mistaken_for: &[Min],
    }
}

type Conditions = &'static [(super::Formula, Signs, Breakdown)];

const POSITIVE: Conditions = &[(x, Signs::POSITIVE, Breakdown::LogOfNegative)];
const WITHIN_ONE: Conditions =
    &[(|| n(1) + x(), Signs::NOT_NEGATIVE, BEYOND_ONE), (|| n(1) - x(), Signs::NOT_NEGATIVE, BEYOND_ONE)];
const BEYOND_ONE: Breakdown = Breakdown::OutsideDomain { rule: "no angle has a sine or cosine beyond 1" };
const BELOW_ONE: Breakdown = Breakdown::OutsideDomain { rule: "no hyperbolic cosine is below 1" };
const FROM_ONE: Breakdown = Breakdown::OutsideDomain { rule: "a hyperbolic tangent lies strictly between -1 and 1" };
const ODD: Option<Signs> = Some(Signs::NEGATIVE);
const EVEN: Option<Signs> = Some(Signs::POSITIVE);

fn x() -> Expr {
    (&parameters()[0]).into()
}

fn y() -> Expr {
    (&parameters()[1]).into()
}

fn n(whole: i64) -> Expr {
    whole.into()
}

fn pi() -> Expr {
    Kind::Pi.into()
}

/// `then` where `left relation right` holds, and `otherwise` elsewhere.
fn when(left: Expr, relation: Relation, right: Expr, then: Expr, otherwise: Expr) -> Expr {
    let when = vec![Comparison::new(left, relation, right)];
    Kind::Cases(vec![Branch { value: then, when }, Branch { value: otherwise, when: Vec::new() }]).into()
}

/// Zero at 0, -1, -2, … and nowhere else.
fn off_gamma_poles() -> Expr {
    when(x(), Greater, n(0), n(1), Sin.of(pi() * x()))
}
