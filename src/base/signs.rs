//! Sets of possible signs.

use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not};

use crate::base::Relation;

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

    /// Those of the numbers between two that have these signs.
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

    /// The relation to zero that says just this.
    pub fn relation(self) -> Option<Relation> {
        use Relation::*;
        [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]
            .into_iter()
            .find(|relation| Signs::from(*relation) == self)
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

impl BitAnd for Signs {
    type Output = Signs;
    fn bitand(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Signs;
    fn bitor(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }
}

impl Not for Signs {
    type Output = Signs;
    fn not(self) -> Signs {
        Signs(!self.0 & 7)
    }
}

impl Neg for Signs {
    type Output = Signs;
    fn neg(self) -> Signs {
        Signs(self.0 >> 2 | self.0 & 2 | (self.0 & 1) << 2)
    }
}

impl Mul for Signs {
    type Output = Signs;
    fn mul(self, other: Signs) -> Signs {
        self.combine(other, |a, b| match (a, b) {
            (Signs::ZERO, _) | (_, Signs::ZERO) => Signs::ZERO,
            _ if a == b => Signs::POSITIVE,
            _ => Signs::NEGATIVE,
        })
    }
}

impl Add for Signs {
    type Output = Signs;
    fn add(self, other: Signs) -> Signs {
        self.combine(other, |a, b| match (a, b) {
            (Signs::ZERO, sign) | (sign, Signs::ZERO) => sign,
            _ if a == b => a,
            _ => Signs::ANY,
        })
    }
}
