//! Formulas, from script text.
