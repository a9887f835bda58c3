//! Built-in functions. All that any stage knows of one is its `Record` in `table.rs`, and no field has a default.

mod table;

use std::sync::LazyLock;

pub use table::Function;

use super::{Breakdown, Expr, Kind, Symbol};
use crate::base::{Relation, Signs};

/// An expression in the `parameters`: `x` alone, unless its field says otherwise.
pub type Formula = fn() -> Expr;

/// The `x` and `y` that formulas are written in.
pub fn parameters() -> &'static [Symbol; 2] {
    static PARAMETERS: LazyLock<[Symbol; 2]> = LazyLock::new(|| ["x", "y"].map(Symbol::named));
    &PARAMETERS
}

pub struct Record {
    /// As a script calls it. A declared name hides it.
    pub name: &'static str,
    /// Other names that LaTeX may call it by.
    pub aliases: &'static [&'static str],
    pub print: Print,
    /// With `true` it takes two arguments or more, and its formula in `x` and `y` is folded from the left.
    pub variadic: bool,
    pub units: Units,
    /// It is defined where each formula has one of its signs.
    pub domain: &'static [(Formula, Signs, Breakdown)],
    pub meaning: Meaning,
    /// How the numerics enclose it. With `None`, its meaning has to be a formula, which they evaluate.
    pub enclosure: Option<Routine>,
    /// The function that `f^{-1}` means in LaTeX.
    pub inverse: Option<Function>,
    /// What an author who wrote it may have meant. Repairs try these.
    pub mistaken_for: &'static [Function],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Print {
    Radical,
    Bars,
    /// `e^x` where that can be read, and `\exp` elsewhere.
    Exponential,
    /// A LaTeX operator, which needs no brackets round a lone letter: `\ln x`.
    Operator(&'static str),
    /// An operator whose powers stand on its name: `\sin^2 x`.
    Trigonometric(&'static str),
    /// This text upright, always with brackets.
    Word(&'static str),
    /// This letter, unless the author uses it for a symbol; then the name upright.
    Letter(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// The argument and the value are pure numbers.
    Pure,
    /// The value has half the dimension of the argument.
    Root,
    /// The value has the dimension of the argument, and is the same for its negative.
    Magnitude,
    /// The argument has any dimension, and the value is a pure number.
    Sign,
    /// The value is one of the arguments, which have to agree.
    OneOf,
}

/// What the kernel takes the function for, on its domain.
pub enum Meaning {
    /// Its derivative, symmetry and special values follow from those of the functions in the formula.
    Formula(Formula),
    /// These four are the normal form itself.
    Sqrt,
    Abs,
    Exp,
    Ln,
    /// It stays an atom of the normal form, with just these properties.
    Atom(Properties),
}

/// Where a field is `None`, nothing is known, and what would need it is `undecided`.
pub struct Properties {
    pub derivative: Option<Formula>,
    /// The sign in `f(-x) = ±f(x)`.
    pub symmetry: Option<Signs>,
    /// Exact values, as `(x, f(x))`.
    pub values: &'static [(Formula, Formula)],
    /// `|f| < bound` or `|f| <= bound`.
    pub bound: Option<(Relation, Formula)>,
    pub has_sign_of_argument: bool,
    /// It is continuous wherever none of these is zero.
    pub poles: &'static [Formula],
    /// It is smooth wherever it is continuous and none of these is zero.
    pub kinks: &'static [Formula],
    /// An exact form for large positive `x` whose limit can be taken. `y` is some number between -1 and 1.
    pub at_infinity: Option<Formula>,
    /// The only argument at which it has the value `x`, for each `x` within `bound`.
    pub inverse: Option<Formula>,
    pub family: Option<Family>,
}

/// Functions whose identities the kernel has code for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Sine,
    Cosine,
    Gamma,
}

/// The functions that the numerics enclose directly, because a formula would lose digits or there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    Sqrt,
    Abs,
    Exp,
    Ln,
    Sin,
    Cos,
    Asin,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Erf,
    Erfc,
    Gamma,
}

impl Function {
    pub fn name(self) -> &'static str {
        self.record().name
    }

    pub fn from_name(name: &str) -> Option<Function> {
        Function::ALL.iter().copied().find(|function| function.name() == name)
    }

    pub fn takes(self, arguments: usize) -> bool {
        if self.record().variadic { arguments >= 2 } else { arguments == 1 }
    }

    pub fn properties(self) -> Option<&'static Properties> {
        if let Meaning::Atom(properties) = &self.record().meaning { Some(properties) } else { None }
    }

    /// Whether knowing the sign of its argument may change its normal form, as `x > 0` makes `sqrt(x^2)` into `x`.
    pub fn branches(self) -> bool {
        let branches = |node: &Expr| match node.kind() {
            Kind::Apply(function, _) => function.branches(),
            kind => matches!(kind, Kind::Cases(_)),
        };
        match &self.record().meaning {
            Meaning::Formula(formula) => formula().any(branches),
            Meaning::Sqrt | Meaning::Abs | Meaning::Ln => true,
            Meaning::Exp => false,
            Meaning::Atom(properties) => !properties.poles.is_empty(),
        }
    }
}
