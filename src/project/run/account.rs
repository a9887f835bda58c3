//! A diagnosis in words, for the terminal and for JSON. The notes word it in their templates.

use std::fmt::Display;

use crate::base::{Diagnostic, Span};
use crate::expr::{Expr, Kind};
use crate::report::{Correction, Diagnosis, Repair, Side, Witness};

pub(super) fn of(diagnosis: &Diagnosis, place: Span) -> Diagnostic {
    let units = diagnosis.mismatch.as_ref().map(|(left, right)| {
        let [left, right] = [left, right].map(|unit| {
            if unit.parts().is_empty() { "a pure number".to_owned() } else { format!("in {}", unit.pretty()) }
        });
        format!("the left side is {left}, but the right side is {right}")
    });
    let (repair, witness) = (diagnosis.correction.as_ref(), diagnosis.witness.as_ref().map(of_witness));
    let parts: Vec<String> = [witness, repair.map(of_repair), units].into_iter().flatten().collect();
    let mut account =
        Diagnostic::new(place, if parts.is_empty() { "the two sides differ".to_owned() } else { parts.join("; ") });
    let shows_repair = |repair: &&Correction| {
        !matches!(repair.repair, Repair::Rounding { .. } | Repair::Value(_) | Repair::PowerOfTen { .. })
    };
    account.hints.extend(
        repair
            .filter(shows_repair)
            .and_then(|repair| repair.repaired.as_ref())
            .map(|repaired| format!("this is proved: `{}`", brief(repaired))),
    );
    account
}

pub(super) fn of_repair(repair: &Correction) -> String {
    let side = if repair.side == Side::Left { "the left side" } else { "the right side" };
    let roughly = |rounded: &Option<Expr>| rounded.as_ref().map_or(String::new(), |rounded| format!(" ≈ {rounded}"));
    match &repair.repair {
        Repair::MissingFactor(factor) => format!("{side} lacks a factor {}", held(factor)),
        Repair::ExtraFactor(factor) => format!("{side} has an extra factor {}", held(factor)),
        Repair::Sign => format!("the sign of {side} is wrong"),
        Repair::Scale { times, too_large, should_be } => {
            let constant =
                should_be.as_ref().filter(|(exact, _)| *exact != 1.into()).map_or(String::new(), |(exact, rounded)| {
                    format!(": its constant should be {exact}{}", roughly(rounded))
                });
            format!("{side} is {times} times too {}{constant}", if *too_large { "large" } else { "small" })
        }
        Repair::Constant { is, should_be, rounded, stray } => {
            let stray =
                stray.as_ref().map_or(String::new(), |stray| format!(", or the {stray} inside the bracket must go"));
            format!("the constant should be {should_be}{}, not {is}{stray}", roughly(rounded))
        }
        Repair::Powers { inside, powers } => {
            let alike =
                powers.iter().all(|power| (&power.is, &power.should_be) == (&powers[0].is, &powers[0].should_be));
            let said = |bases: String, each: &str, index: usize| {
                format!("{bases} should {each}have power {}, not {}", powers[index].should_be, powers[index].is)
            };
            let bases: Vec<String> = powers.iter().map(|power| power.base.to_string()).collect();
            let text = match bases.as_slice() {
                [_, _, ..] if alike => said(listed(&bases), "each ", 0),
                _ => listed(
                    &bases.iter().enumerate().map(|(index, base)| said(base.clone(), "", index)).collect::<Vec<_>>(),
                ),
            };
            if *inside { format!("inside the bracket, {text}") } else { text }
        }
        Repair::BracketExponent { is, should_be } => format!("the bracket's exponent should be {should_be}, not {is}"),
        Repair::Coefficient { of, is, should_be } => {
            format!("the {of} term should have coefficient {should_be}, not {is}")
        }
        Repair::MissingTerm(term) => format!("{side} lacks a term {term}"),
        Repair::ExtraTerm(term) => format!("{side} has an extra term {term}"),
        Repair::Replace { is, should_be } => format!("on {side}, {is} should be {should_be}"),
        Repair::PowerOfTen { value, factor } => format!("the value is {}: off by a factor of {factor}", plain(value)),
        Repair::Rounding { value, off, within } => {
            format!("the value is {}, {off}% away; `within {within}%` would allow it", plain(value))
        }
        Repair::Value(value) => format!("the value is {}", plain(value)),
        Repair::Assume(assumption) => format!("it is proved with `assume {assumption}`"),
        Repair::Units(factor) => format!("the units would agree with a factor {} on {side}", held(factor)),
    }
}

fn of_witness(Witness { values, left, right }: &Witness) -> String {
    let values: Vec<String> = values.iter().map(|value| format!("{} = {}", value.left, plain(&value.right))).collect();
    let at = if values.is_empty() { String::new() } else { format!("with {}, ", listed(&values)) };
    format!("{at}the left side is {} and the right side is {}", plain(left), plain(right))
}

fn listed(items: &[String]) -> String {
    match items {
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

/// Cut short where it would flood a message.
pub(super) fn brief(formula: &impl Display) -> String {
    let text = formula.to_string();
    text.char_indices().nth(300).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
