//! How a claim was proved. Serialised, it is `evidence` in the JSON report, so no name here may change.

use serde::{Serialize, Serializer};

use super::{Comparison, Expr, Symbol};

#[derive(Clone, Debug, Serialize)]
pub struct Evidence {
    /// One for each premise, in the order in which they were given.
    pub premises: Vec<PremiseUse>,
    /// Where both sides are defined. The claim says nothing of other points.
    pub conditions: Vec<Comparison>,
    /// The premises leave these cases, and the claim holds in each. With no premises there is one.
    pub cases: Vec<ProvedCase>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "use", rename_all = "snake_case")]
pub enum PremiseUse {
    /// It holds by the definitions alone, and so adds nothing.
    Identity,
    /// An inequality, which narrowed the domain, also at other values of these variables.
    Bound { moved_along: Vec<Symbol> },
    /// An equation that was solved together with the others, with its derivatives by some variables,
    /// and with its values at other points along some.
    Solved { differentiated_by: Vec<Symbol>, moved_along: Vec<Symbol> },
}

impl PremiseUse {
    pub fn solved() -> PremiseUse {
        PremiseUse::Solved { differentiated_by: Vec::new(), moved_along: Vec::new() }
    }

    /// Records that it was differentiated by a variable, or else used at another value of it.
    pub fn follow(&mut self, variable: &Symbol, differentiates: bool) {
        if *self == PremiseUse::Identity {
            *self = PremiseUse::solved();
        }
        let list = match self {
            PremiseUse::Solved { differentiated_by, .. } if differentiates => differentiated_by,
            PremiseUse::Solved { moved_along, .. } | PremiseUse::Bound { moved_along } => moved_along,
            PremiseUse::Identity => return,
        };
        list.extend((!list.contains(variable)).then(|| variable.clone()));
    }

    /// The variables along which the proof followed it.
    pub fn variables(&self) -> Vec<Symbol> {
        match self {
            PremiseUse::Identity => Vec::new(),
            PremiseUse::Bound { moved_along } => moved_along.clone(),
            PremiseUse::Solved { differentiated_by, moved_along } => {
                [differentiated_by.as_slice(), moved_along].concat()
            }
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct ProvedCase {
    /// What the premises fix: each name or function value, with a formula for it.
    pub fixed: Vec<(Expr, Expr)>,
    /// One for each comparison that the claim stands for: `≈` is two.
    pub methods: Vec<Method>,
}

/// The outermost step of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The two sides have one normal form.
    NormalForm,
    /// The rules of signs, from the bounds and assumptions.
    Signs,
    /// A split on the sign of an absolute value or of a branch.
    Cases,
    Gamma,
    Trigonometry,
    Exponentials,
    /// Logarithms by their exponential, and inverse sines and tangents by their sine.
    Inverses,
    /// Integrals over one range, under one sign.
    Integrands,
    /// Both sides raised to a power.
    Powers,
    /// Interval arithmetic.
    Enclosure,
    /// The mean value theorem.
    Slope,
}

macro_rules! serialise_as_text {
    ($($type:ty: $text:expr),*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(&$text(self))
            }
        }
    )*};
}

serialise_as_text!(Expr: Expr::brief, Symbol: Symbol::to_string, Comparison: |own: &Comparison| {
    format!("{} {} {}", own.left.brief(), own.relation, own.right.brief())
});
