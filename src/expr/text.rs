//! The written form as a script would type it, for messages.

use std::fmt::{self, Display, Formatter};

use super::{Chain, Comparison, Expr, Kind};

/// A message shows at most this many nodes of an expression, and this many characters of a formula.
const MOST_NODES: usize = 500;
const MOST_CHARACTERS: usize = 300;

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Power,
    Whole,
}

fn precedence(expr: &Expr) -> Precedence {
    match expr.kind() {
        Kind::Sum(_) | Kind::Negative(_) | Kind::Between { .. } => Precedence::Sum,
        Kind::Number(_) | Kind::Decimal(_) if expr.as_rational().is_some_and(|n| n.is_negative()) => Precedence::Sum,
        Kind::Number(number) if !number.is_integer() => Precedence::Product,
        Kind::Product(_) | Kind::Quotient(..) => Precedence::Product,
        Kind::Power(..) => Precedence::Power,
        Kind::Quantity(inner, _) | Kind::Struck(inner) => precedence(inner),
        _ => Precedence::Whole,
    }
}

fn bracketed(expr: &Expr, least: Precedence) -> String {
    if precedence(expr) < least { format!("({expr})") } else { expr.to_string() }
}

fn joined<T>(items: &[T], between: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(between)
}

impl Expr {
    /// Its text, or an ellipsis where it is too large even to print.
    pub fn brief(&self) -> String {
        if self.is_within(MOST_NODES) { self.to_string() } else { "…".to_owned() }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use Precedence::{Power, Product, Whole};
        match self.kind() {
            Kind::Number(number) => number.fmt(f),
            Kind::Decimal(decimal) => decimal.fmt(f),
            Kind::Quantity(number, unit) => write!(f, "{number} [{unit}]"),
            Kind::Pi => f.write_str("pi"),
            Kind::Infinity => f.write_str("inf"),
            Kind::Name(name) | Kind::Root { unknown: name, .. } => f.write_str(&name.name),
            Kind::Call(name, arguments) => write!(f, "{name}({})", joined(arguments, ", ", Expr::to_string)),
            Kind::Negative(inner) => write!(f, "-{}", bracketed(inner, Product)),
            Kind::Sum(terms) => terms.iter().enumerate().try_for_each(|(index, term)| match term.kind() {
                Kind::Negative(_) | Kind::Number(_) if index == 0 => term.fmt(f),
                Kind::Negative(inner) => write!(f, " - {}", bracketed(inner, Product)),
                _ => write!(f, "{}{}", if index == 0 { "" } else { " + " }, bracketed(term, Product)),
            }),
            Kind::Product(factors) => f.write_str(&joined(factors, "*", |factor| bracketed(factor, Product))),
            Kind::Quotient(above, below) => write!(f, "{}/{}", bracketed(above, Product), bracketed(below, Power)),
            Kind::Power(base, exponent) => write!(f, "{}^{}", bracketed(base, Whole), bracketed(exponent, Whole)),
            Kind::Apply(function, all) => write!(f, "{}({})", function.name(), joined(all, ", ", Expr::to_string)),
            Kind::Derivative { of, by, order: 1 } => write!(f, "diff({of}, {by})"),
            Kind::Derivative { of, by, order } => write!(f, "diff({of}, {by}, {order})"),
            Kind::Integral { of, over, lower, upper } => write!(f, "integrate({of}, {over}, {lower}, {upper})"),
            Kind::At { of, point } => write!(f, "at({of}, {})", joined(point, ", ", |(x, at)| format!("{x} = {at}"))),
            Kind::Between { of, over: x, lower, upper } => {
                write!(f, "at({of}, {x} = {upper}) - at({of}, {x} = {lower})")
            }
            Kind::Limit { of, variable, to } => write!(f, "limit({of}, {variable}, {to})"),
            Kind::Series { of, variable, about, degree } => write!(f, "series({of}, {variable}, {about}, {degree})"),
            Kind::Cases(branches) => {
                let branches = joined(branches, ", ", |branch| match branch.when.as_slice() {
                    [] => branch.value.to_string(),
                    when => format!("{} if {}", branch.value, joined(when, " and ", Comparison::to_string)),
                });
                write!(f, "cases({branches})")
            }
            Kind::Magnitude(of, unit) => write!(f, "magnitude({of}, [{unit}])"),
            Kind::Antiderivative { of, over } => write!(f, "integrate({of}, {over})"),
            Kind::Struck(inner) => inner.fmt(f),
        }
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, self.relation, self.right)
    }
}

impl Display for Chain {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.first.fmt(f)?;
        self.links.iter().try_for_each(|(relation, side)| write!(f, " {relation} {side}"))
    }
}

/// Cut short where it would flood a message.
pub fn brief(formula: &impl Display) -> String {
    let text = formula.to_string();
    text.char_indices().nth(MOST_CHARACTERS).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
