//! What a gap between two sides says of their relation.

use std::cmp::Ordering;

use crate::base::Relation;
use crate::engine::numeric::{Ball, EvalError, Gap};

/// In rising order of weight: several comparisons together seem as the last of them does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seems {
    True,
    Unclear,
    False,
    Undefined,
}

/// A gap counts once it is this many times its estimated error.
const MARGIN: f64 = 4.0;
/// The share of their size within which the sides of an equation, and of a weak inequality, have to be known to tie.
const EQUAL: f64 = 1e-4;
const TIED: f64 = 1e-7;
/// How near to zero both sides have to be, where they have no leading digits to agree in.
const NEGLIGIBLE: f64 = 1e-5;

pub fn is_noise(gap: Ball) -> bool {
    gap.value.abs() <= MARGIN * gap.error
}

impl Seems {
    pub fn of(relation: Relation, gap: Result<Gap, EvalError>) -> Seems {
        let Gap { by, sides } = match gap {
            Ok(gap) => gap,
            Err(EvalError::Undefined) => return Seems::Undefined,
            Err(_) => return Seems::Unclear,
        };
        if !is_noise(by) || by.error == 0.0 {
            return by.value.partial_cmp(&0.0).map_or(Seems::Unclear, |order| relation.admits(order).into());
        }
        let size = sides[0].abs().max(sides[1].abs());
        let share = if relation == Relation::Equal { EQUAL } else { TIED };
        let is_sharp = by.error <= share * size || size <= MARGIN * by.error && by.error <= NEGLIGIBLE;
        if is_sharp && relation.admits(Ordering::Equal) { Seems::True } else { Seems::Unclear }
    }

    pub fn all(each: impl IntoIterator<Item = Seems>) -> Seems {
        each.into_iter().max().unwrap_or(Seems::True)
    }
}

impl From<bool> for Seems {
    fn from(holds: bool) -> Seems {
        if holds { Seems::True } else { Seems::False }
    }
}
