//! How a name prints in a textbook.

/// The Greek letters that have a LaTeX command; the other capitals look like Latin ones.
const GREEK: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi \
    varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega \
    Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar";

/// The LaTeX for a script name that has no `as`.
///
/// The parts after the first `_` are accents (`h_bar`), marks (`y_plus`) or subscripts (`T_w_in`).
pub fn name_to_latex(name: &str) -> String {
    let mut parts = name.split('_');
    let head = parts.next().unwrap_or_default();
    let stem = head.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, digits) = if is_letter(stem) { head.split_at(stem.len()) } else { (head, "") };
    let (increment, stem) = match stem.strip_prefix("Delta") {
        Some(rest) if is_letter(rest) => ("\\Delta ", rest),
        _ => ("", stem),
    };

    let is_consonant = |c: char| c.is_ascii_lowercase() && !"aeiou".contains(c);
    let (mut base, mut primes, mut mark) = (word(stem), String::new(), "");
    let mut subscripts = if digits.is_empty() { Vec::new() } else { vec![digits.to_owned()] };
    for part in parts {
        match part {
            "bar" if !is_letter(stem) => base = format!("\\overline{{{base}}}"),
            "bar" | "dot" | "ddot" | "hat" | "tilde" | "vec" => base = format!("\\{part}{{{base}}}"),
            "prime" if mark.is_empty() => primes.push('\''),
            "plus" if mark.is_empty() && primes.is_empty() => mark = "^{+}",
            "star" if mark.is_empty() && primes.is_empty() => mark = "^{\\ast}",
            "inf" | "infty" => subscripts.push("\\infty".to_owned()),
            // Two consonants are two indices, as in `h_fg`; with a vowel they are a word, as in `T_in`.
            _ if part.len() == 2 && part.chars().all(is_consonant) => subscripts.push(part.to_owned()),
            _ => subscripts.push(word(part)),
        }
    }
    let subscript = match subscripts.join(",") {
        one if one.len() == 1 => format!("_{one}"),
        none if none.is_empty() => none,
        several => format!("_{{{several}}}"),
    };
    format!("{increment}{base}{primes}{subscript}{mark}")
}

fn is_greek(text: &str) -> bool {
    GREEK.split(' ').any(|letter| letter == text)
}

fn is_letter(text: &str) -> bool {
    matches!(text.as_bytes(), [one] if one.is_ascii_alphabetic()) || is_greek(text)
}

/// A letter is italic and a word is upright, so that `Re` does not read as R times e.
fn word(text: &str) -> String {
    match text {
        _ if is_greek(text) => format!("\\{text}"),
        _ if is_letter(text) || text.bytes().all(|byte| byte.is_ascii_digit()) => text.to_owned(),
        _ if text.is_ascii() => format!("\\mathrm{{{text}}}"),
        _ => format!("\\text{{{text}}}"),
    }
}

#[cfg(test)]
mod tests {
    use super::name_to_latex;

    #[test]
    fn names_print_as_in_a_textbook() {
        for (name, latex) in [
            ("x", "x"),
            ("rho_l", r"\rho_l"),
            ("T_sat", r"T_{\mathrm{sat}}"),
            ("h_fg", "h_{fg}"),
            ("T_inf", r"T_{\infty}"),
            ("h_bar", r"\bar{h}"),
            ("m_dot", r"\dot{m}"),
            ("Nu_bar_L", r"\overline{\mathrm{Nu}}_L"),
            ("DeltaT", r"\Delta T"),
            ("Deltarho", r"\Delta \rho"),
            ("Delta", r"\Delta"),
            ("T_w_in", r"T_{w,\mathrm{in}}"),
            ("Re", r"\mathrm{Re}"),
            ("metal", r"\mathrm{metal}"),
            ("theta0", r"\theta_0"),
            ("C_12", "C_{12}"),
            ("CO2", r"\mathrm{CO2}"),
            ("y_plus", "y^{+}"),
            ("q_prime_prime_w", "q''_w"),
            ("débit", r"\text{débit}"),
        ] {
            assert_eq!(name_to_latex(name), latex);
        }
    }
}
