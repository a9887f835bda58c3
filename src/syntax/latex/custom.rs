//! What a letter stands for by custom. It only ranks the readings of a formula, for the reader and the printer alike.

/// Whether books keep this name for something that varies, as they keep `x` and not `L`.
pub fn is_variable_letter(name: &str) -> bool {
    const LETTERS: [&str; 12] = ["x", "y", "z", "t", "r", "s", "theta", "phi", "xi", "eta", "zeta", "tau"];
    LETTERS.contains(&name.trim_end_matches("_prime"))
}

/// Whether books mostly keep this name for a constant, as they do `g` and most names with a subscript.
pub fn is_constant_letter(name: &str) -> bool {
    const LETTERS: &str = "a b c g k m n C E G K L R alpha beta gamma kappa lambda mu nu rho sigma omega";
    name.trim_end_matches("_prime").contains('_') || LETTERS.split(' ').any(|letter| letter == name)
}

/// Whether books keep this name for a function as such, which is seldom written without its argument.
pub fn is_function_letter(name: &str) -> bool {
    matches!(name.split('_').next(), Some("f" | "g" | "F" | "G"))
}
