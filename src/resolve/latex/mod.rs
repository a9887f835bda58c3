//! LaTeX formulas, read among the names in scope.

pub use crate::syntax::{Vocabulary, read_latex};
