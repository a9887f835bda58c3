//! How two numbers compare.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `≈`: the left side rounds to the number on the right.
    Approximately,
}

impl Relation {
    /// Its sign, its negation, the same statement with its sides swapped, and the orders that satisfy it.
    fn row(self) -> (&'static str, Relation, Relation, fn(Ordering) -> bool) {
        use Relation::*;
        match self {
            Equal => ("=", NotEqual, Equal, Ordering::is_eq),
            NotEqual => ("!=", Equal, NotEqual, Ordering::is_ne),
            Less => ("<", GreaterOrEqual, Greater, Ordering::is_lt),
            LessOrEqual => ("<=", Greater, GreaterOrEqual, Ordering::is_le),
            Greater => (">", LessOrEqual, Less, Ordering::is_gt),
            GreaterOrEqual => (">=", Less, LessOrEqual, Ordering::is_ge),
            Approximately => ("≈", NotEqual, Approximately, Ordering::is_eq),
        }
    }

    /// Whether it holds between two sides that compare like this.
    pub fn admits(self, order: Ordering) -> bool {
        let (.., admits) = self.row();
        admits(order)
    }

    pub fn negated(self) -> Relation {
        self.row().1
    }

    /// The same statement with its sides swapped.
    pub fn reversed(self) -> Relation {
        self.row().2
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.row().0)
    }
}
