//! How a name prints in a textbook.

/// The LaTeX for a script name that has no `as`.
pub fn name_to_latex(name: &str) -> String {
    name.to_owned()
}
