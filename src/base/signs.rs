//! Sets of possible signs.

use std::cmp::Ordering;

use crate::base::{Relation, operator};

const ORDERS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

/// The signs that something may have. The empty set means that the facts contradict each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Signs = Signs(0);
    pub const NEGATIVE: Signs = Signs(1);
    pub const ZERO: Signs = Signs(2);
    pub const NOT_POSITIVE: Signs = Signs(3);
    pub const POSITIVE: Signs = Signs(4);
    pub const NOT_ZERO: Signs = Signs(5);
    pub const NOT_NEGATIVE: Signs = Signs(6);
    pub const ANY: Signs = Signs(7);

    /// The signs on an interval whose ends have these signs: `NOT_NEGATIVE` for [0, 1].
    pub fn between(a: Ordering, b: Ordering) -> Signs {
        if a == b { a.into() } else { Signs::from(a) | Signs::ZERO | b.into() }
    }

    /// How it compares with zero, if just one sign is left.
    pub fn known(self) -> Option<Ordering> {
        ORDERS.into_iter().find(|order| self == (*order).into())
    }

    pub fn within(self, other: Signs) -> bool {
        self & other == self
    }

    pub fn meets(self, other: Signs) -> bool {
        self & other != Signs::NONE
    }

    /// At most one sign is left.
    pub fn is_settled(self) -> bool {
        self.0.count_ones() <= 1
    }

    /// Certainly positive, or certainly negative.
    pub fn is_strict(self) -> bool {
        self == Signs::POSITIVE || self == Signs::NEGATIVE
    }

    /// Not both positive and negative.
    pub fn is_one_sided(self) -> bool {
        !Signs::NOT_ZERO.within(self)
    }

    pub fn each(self) -> impl Iterator<Item = Signs> {
        [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE].into_iter().filter(move |sign| sign.within(self))
    }

    pub fn abs(self) -> Signs {
        (self | -self) & Signs::NOT_NEGATIVE
    }

    /// The relation to zero that allows exactly these signs: `>=` for `NOT_NEGATIVE`.
    pub fn relation(self) -> Option<Relation> {
        use Relation::*;
        let relations = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
        relations.into_iter().find(|relation| Signs::from(*relation) == self)
    }

    fn combine(self, other: Signs, single: impl Fn(Signs, Signs) -> Signs) -> Signs {
        self.each().flat_map(|a| other.each().map(move |b| (a, b))).fold(Signs::NONE, |all, (a, b)| all | single(a, b))
    }
}

impl From<Ordering> for Signs {
    fn from(order: Ordering) -> Signs {
        Signs(1 << (order as i8 + 1))
    }
}

/// The signs of `left - right` that satisfy the relation.
impl From<Relation> for Signs {
    fn from(relation: Relation) -> Signs {
        ORDERS.into_iter().filter(|order| relation.admits(*order)).fold(Signs::NONE, |all, order| all | order.into())
    }
}

operator!(BitAnd bitand |a: Signs, b: Signs| -> Signs { Signs(a.0 & b.0) });
operator!(BitOr bitor |a: Signs, b: Signs| -> Signs { Signs(a.0 | b.0) });
operator!(Not not |a: Signs| -> Signs { Signs(!a.0 & 7) });
operator!(Neg neg |a: Signs| -> Signs { Signs(a.0 >> 2 | a.0 & 2 | (a.0 & 1) << 2) });

operator!(Mul mul |a: Signs, b: Signs| -> Signs {
    a.combine(b, |a, b| match (a, b) {
        (Signs::ZERO, _) | (_, Signs::ZERO) => Signs::ZERO,
        _ => if a == b { Signs::POSITIVE } else { Signs::NEGATIVE },
    })
});

operator!(Add add |a: Signs, b: Signs| -> Signs {
    a.combine(b, |a, b| match (a, b) {
        (Signs::ZERO, sign) | (sign, Signs::ZERO) => sign,
        _ => if a == b { a } else { Signs::ANY },
    })
});
