//! What every stage shares: exact numbers, signs, units, limits and fuel, files and places in them.

mod diagnostic;
mod fuel;
mod limits;
mod number;
mod relation;
mod signs;
mod sort;
mod source;
mod spelling;
pub mod unit;

pub use diagnostic::{Diagnostic, Message, Span};
pub(crate) use diagnostic::{faults, message};
pub use fuel::Fuel;
pub use limits::Limit;
pub use number::{Decimal, Rational};
pub(crate) use number::{by_value, operator};
pub use relation::Relation;
pub use signs::Signs;
pub use sort::Arrange;
pub use source::{FrontMatter, Source};
pub use spelling::*;
pub use unit::{Dimension, Unit, UnitPart};
