//! Prints trees with all their grouping, for tests to compare.

use super::tree::{Term, TermKind, Terms};
use crate::base::{Diagnostic, Unit};

pub fn unit_shape(unit: &Unit) -> String {
    let part = |part: &crate::base::UnitPart| match part.exponent.is_one() {
        true => part.name.clone(),
        false => format!("{}^{}", part.name, part.exponent),
    };
    format!("[{}]", unit.parts().iter().map(part).collect::<Vec<_>>().join(" "))
}

pub fn chain_shape(chain: &Terms) -> String {
    chain.links.iter().fold(shape(&chain.first), |text, (relation, side)| format!("{text} {relation} {}", shape(side)))
}

pub fn shape(term: &Term) -> String {
    let joined = |parts: &[(bool, Term)], plain: &str, marked: &str| {
        let rest =
            parts[1..].iter().map(|(mark, part)| format!("{}{}", if *mark { marked } else { plain }, shape(part)));
        format!("({}{})", shape(&parts[0].1), rest.collect::<String>())
    };
    let list = |items: Vec<String>| items.join(", ");
    match &*term.kind {
        TermKind::Number(number) => number.to_string(),
        TermKind::Quantity(number, unit) => format!("{number}{}", unit_shape(unit)),
        TermKind::Pi => "pi".to_owned(),
        TermKind::Infinity => "inf".to_owned(),
        TermKind::Name(name) => name.clone(),
        TermKind::Call(name, arguments) => format!("{}<{}>", name.text, list(arguments.iter().map(shape).collect())),
        TermKind::Builtin(name, arguments) => format!("{name}({})", list(arguments.iter().map(shape).collect())),
        TermKind::Negative(inner) => format!("neg({})", shape(inner)),
        TermKind::Sum(terms) => joined(terms, " + ", " - "),
        TermKind::Product(factors) => joined(factors, "*", "/"),
        TermKind::Power(base, exponent) => format!("({}^{})", shape(base), shape(exponent)),
        TermKind::Derivative { of, by, order } => format!("diff({}, {}, {order})", shape(of), by.text),
        TermKind::Integral { of, over, lower, upper } => {
            format!("integrate({}, {}, {}, {})", shape(of), over.text, shape(lower), shape(upper))
        }
        TermKind::Between { of, over, lower, upper } => {
            format!("between({}, {}, {}, {})", shape(of), over.text, shape(lower), shape(upper))
        }
        TermKind::At { of, point } => {
            let point = point.iter().map(|(name, value)| format!("{} = {}", name.text, shape(value)));
            format!("at({}, {})", shape(of), list(point.collect()))
        }
        TermKind::Limit { of, variable, to } => format!("limit({}, {}, {})", shape(of), variable.text, shape(to)),
        TermKind::Series { of, variable, about, degree } => {
            format!("series({}, {}, {}, {degree})", shape(of), variable.text, shape(about))
        }
        TermKind::Cases(branches) => {
            let branch = |(value, when): &(Term, Option<Terms>)| {
                shape(value) + &when.as_ref().map_or(String::new(), |when| format!(" if {}", chain_shape(when)))
            };
            format!("cases({})", list(branches.iter().map(branch).collect()))
        }
        TermKind::Magnitude(of, unit) => format!("magnitude({}, {})", shape(of), unit_shape(unit)),
        TermKind::Latex(formula) => format!("${}$", formula.text),
    }
}

/// What is underlined in `text`, the code, the message and the hints, on one line.
pub fn account(text: &str, error: &Diagnostic) -> String {
    let hints = error.hints.iter().map(|hint| format!(" | {hint}"));
    let underlined = &text[error.span.start..error.span.end];
    format!("«{underlined}» [{}] {}{}", error.code, error.message, hints.collect::<String>())
}

pub fn snapshot(name: &str, text: &str) {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");
    insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(format!("syntax_{name}"), text);
    });
}
