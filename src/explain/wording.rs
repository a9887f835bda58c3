//! A diagnosis in words, for the terminal and for JSON. The notes word it in their templates.

use crate::base::{Message, Unit, message};
use crate::expr::{Expr, Kind, brief};
use crate::report::{Correction, Diagnosis, Repair, Side, Witness, WrongPower};

/// The most telling part names the fault: a repair, then the units, then a point.
pub(super) fn of_diagnosis(diagnosis: &Diagnosis) -> Message {
    let differ =
        |(a, b): &(Unit, Unit)| format!("the left side is {}, but the right side is {}", of_unit(a), of_unit(b));
    let units = diagnosis.mismatch.as_ref().map(differ);
    let correction = diagnosis.correction.as_ref();
    let parts = [diagnosis.witness.as_ref().map(of_witness), correction.map(|own| of_repair(own).text), units];
    let text = parts.into_iter().flatten().collect::<Vec<_>>().join("; ");
    let mut message = match correction {
        Some(correction) if !matches!(correction.repair, Repair::Units(_)) => Message { text, ..of_repair(correction) },
        _ if diagnosis.mismatch.is_some() => message!("sides-differ-in-units": "{text}"),
        _ if text.is_empty() => message!("sides-differ": "the two sides differ"),
        _ => message!("counterexample": "{text}"),
    };
    if let Some(Correction { repair, repaired: Some(repaired), .. }) = correction
        && !matches!(repair, Repair::Rounding { .. } | Repair::Value(_) | Repair::PowerOfTen { .. })
    {
        message.hint = Some(format!("this is proved: `{}`", brief(repaired)));
    }
    message
}

pub(super) fn of_repair(repair: &Correction) -> Message {
    let side = if repair.side == Side::Left { "the left side" } else { "the right side" };
    let roughly = |rounded: &Option<Expr>| rounded.as_ref().map_or(String::new(), |rounded| format!(" ≈ {rounded}"));
    match &repair.repair {
        Repair::MissingFactor(factor) => message!("missing-factor": "{side} lacks a factor {}", held(factor)),
        Repair::ExtraFactor(factor) => message!("extra-factor": "{side} has an extra factor {}", held(factor)),
        Repair::Sign => message!("wrong-sign": "the sign of {side} is wrong"),
        Repair::Scale { times, too_large, should_be } => {
            let constant = match should_be {
                Some((to, rounded)) if *to != 1.into() => format!(": its constant should be {to}{}", roughly(rounded)),
                _ => String::new(),
            };
            let size = if *too_large { "large" } else { "small" };
            message!("wrong-scale": "{side} is {times} times too {size}{constant}")
        }
        Repair::Constant { is, should_be, rounded, stray } => {
            let stray: String =
                stray.iter().map(|stray| format!(", or the {stray} inside the bracket must go")).collect();
            message!("wrong-constant": "the constant should be {should_be}{}, not {is}{stray}", roughly(rounded))
        }
        Repair::Powers { inside, powers } => {
            let alike = powers.iter().all(|own| own.is == powers[0].is && own.should_be == powers[0].should_be);
            let have = |power: &WrongPower| format!("have power {}, not {}", power.should_be, power.is);
            let text = match &powers[..] {
                [first, _, ..] if alike => {
                    format!("{} should each {}", listed(powers, |own| own.base.to_string()), have(first))
                }
                _ => listed(powers, |power| format!("{} should {}", power.base, have(power))),
            };
            message!("wrong-power": "{}{text}", if *inside { "inside the bracket, " } else { "" })
        }
        Repair::BracketExponent { is, should_be } => {
            message!("wrong-exponent": "the bracket's exponent should be {should_be}, not {is}")
        }
        Repair::Coefficient { of, is, should_be } => {
            message!("wrong-coefficient": "the {of} term should have coefficient {should_be}, not {is}")
        }
        Repair::MissingTerm(term) => message!("missing-term": "{side} lacks a term {term}"),
        Repair::ExtraTerm(term) => message!("extra-term": "{side} has an extra term {term}"),
        Repair::Replace { is, should_be } => message!("wrong-part": "on {side}, {is} should be {should_be}"),
        Repair::PowerOfTen { value, factor } => {
            message!("power-of-ten": "the value is {}: off by a factor of {factor}", plain(value))
        }
        Repair::Rounding { value, off, within } => {
            message!("wrong-rounding": "the value is {}, {off}% away; `within {within}%` would allow it", plain(value))
        }
        Repair::Value(value) => message!("wrong-value": "the value is {}", plain(value)),
        Repair::Assume(assumption) => message!("missing-assumption": "it is proved with `assume {assumption}`"),
        Repair::Units(factor) => {
            message!("factor-for-units": "the units would agree with a factor {} on {side}", held(factor))
        }
    }
}

fn of_witness(Witness { values, left, right }: &Witness) -> String {
    let list = listed(values, |value| format!("{} = {}", value.left, plain(&value.right)));
    let at = if values.is_empty() { String::new() } else { format!("with {list}, ") };
    format!("{at}the left side is {} and the right side is {}", plain(left), plain(right))
}

fn of_unit(unit: &Unit) -> String {
    if unit.parts().is_empty() { "a pure number".to_owned() } else { format!("in {}", unit.pretty()) }
}

/// `a, b and c`.
fn listed<T>(items: &[T], write: impl Fn(&T) -> String) -> String {
    let items: Vec<String> = items.iter().map(write).collect();
    match items.as_slice() {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// A number with its unit as it is printed, not as it is typed.
fn plain(value: &Expr) -> String {
    if let Kind::Quantity(number, unit) = value.kind() { format!("{number} {}", unit.pretty()) } else { brief(value) }
}

fn held(factor: &Expr) -> String {
    if matches!(factor.kind(), Kind::Sum(_)) { format!("({factor})") } else { factor.to_string() }
}
