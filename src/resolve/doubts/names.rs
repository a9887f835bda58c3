//! What a name or its description says of the quantity that it stands for.

use super::Doubt;
use crate::base::{Unit, spelling_in};
use crate::expr::Symbol;

fn is_described_as(name: &Symbol, phrases: &[&str]) -> bool {
    let description = name.description.as_deref().unwrap_or("").to_lowercase();
    phrases.iter().any(|phrase| description.contains(phrase))
}

/// Whether its name or its description says that it is a difference.
pub fn is_called_rise(name: &Symbol) -> bool {
    const WORDS: [&str; 9] = ["dt", "dtheta", "rise", "diff", "difference", "increase", "change", "excess", "lmtd"];
    const PHRASES: [&str; 9] = [
        "temperature rise",
        "temperature difference",
        "temperature drop",
        "temperature change",
        "temperature increase",
        "excess temperature",
        "rise in",
        "change in",
        "difference in",
    ];
    // In "temperature after the temperature rise", all but the first two words only say which temperature it is.
    let description = name.description.as_deref().unwrap_or("").to_lowercase();
    let words = Vec::from_iter(description.split_whitespace());
    let end = words.iter().position(|word| word.starts_with("temperature")).map_or(words.len(), |at| at + 2);
    let (lower, subject) = (name.name.to_lowercase(), words[..end.min(words.len())].join(" "));
    lower.starts_with("delta")
        || name.latex.starts_with("\\Delta")
        || lower.split('_').any(|word| WORDS.contains(&word.trim_end_matches(|last: char| last.is_ascii_digit())))
        || PHRASES.iter().any(|phrase| subject.contains(phrase))
}

/// Whether it is an entropy, whose unit is that of a heat capacity, and which goes with an absolute temperature.
pub fn is_called_entropy(name: &Symbol) -> bool {
    let stem = name.name.trim_start_matches("Delta").trim_start_matches(['_', 'd', 'D']);
    stem.starts_with(['S', 's']) || is_described_as(name, &["entrop"])
}

/// Whether its description says that a doubtful unit is meant as it is read: `[ms^-1]` for a rate.
pub fn bears_out_unit(name: &Symbol) -> bool {
    match name.dimension.exponents().each_ref().map(|exponent| exponent.to_i64().unwrap_or(i64::MAX)) {
        [0, 0, -1, 0, 0, 0, 0] => is_described_as(name, &["rate", "frequency", "decay"]),
        [1, _, 0, 0, 0, 0, 0] => is_described_as(name, &["mass", "balance", "density"]),
        _ => false,
    }
}

pub fn is_called_temperature(name: &Symbol) -> bool {
    let stem = name.name.split('_').next().unwrap_or("").trim_end_matches(|last: char| last.is_ascii_digit());
    stem.starts_with('T') && stem.len() <= 4
        || matches!(stem, "t" | "theta" | "Theta" | "vartheta")
        || name.name.to_lowercase().contains("temp")
        || is_described_as(name, &["temperature"])
}

/// The doubt about a lone `[C]` or `[F]`, where a temperature is to be expected.
pub fn electrical(unit: &Unit) -> Option<Doubt> {
    let [part] = unit.parts() else { return None };
    let what = match part.name.as_str() {
        "C" if part.exponent.is_one() => "coulomb",
        "F" if part.exponent.is_one() => "farad",
        _ => return None,
    };
    Some(Doubt::Unit { read: format!("`{unit}` is the {what}"), meant: format!("`[deg{unit}]` for a temperature") })
}

/// The doubt about a unit that looks like the one for what the name is called.
pub fn misfit(name: &Symbol, unit: &Unit) -> Option<Doubt> {
    let is_temperature = || is_called_temperature(name) || name.name.starts_with("DeltaT");
    electrical(unit).filter(|_| is_temperature()).or_else(|| torque(name, unit))
}

fn torque(name: &Symbol, unit: &Unit) -> Option<Doubt> {
    let [part] = unit.parts() else { return None };
    let what = spelling_in("nm=nanometre mN=millinewton nM=nanomolar", &part.name)?;
    let is_torque = ["torque", "moment"].iter().any(|word| name.name.contains(word) || is_described_as(name, &[word]));
    is_torque.then(|| Doubt::Unit { read: format!("`{}` is the {what}", part.name), meant: "`[N*m]`".to_owned() })
}
