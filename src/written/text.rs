//! The written form as a script would type it, for messages.

use std::fmt::{self, Display, Formatter};

use super::{Chain, Comparison, Expr, Kind, Relation};

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Grip {
    Sum,
    Product,
    Power,
    Whole,
}

fn grip(expr: &Expr) -> Grip {
    match expr.kind() {
        Kind::Sum(_) | Kind::Negative(_) | Kind::Between { .. } => Grip::Sum,
        Kind::Number(_) | Kind::Decimal(_) if expr.as_rational().is_some_and(|n| n.is_negative()) => Grip::Sum,
        Kind::Number(number) if !number.is_integer() => Grip::Product,
        Kind::Product(_) | Kind::Quotient(..) => Grip::Product,
        Kind::Power(..) => Grip::Power,
        Kind::Quantity(inner, _) | Kind::Struck(inner) => grip(inner),
        _ => Grip::Whole,
    }
}

fn held(expr: &Expr, least: Grip) -> String {
    if grip(expr) < least { format!("({expr})") } else { expr.to_string() }
}

fn joined<T>(items: &[T], between: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(between)
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Number(number) => number.fmt(f),
            Kind::Decimal(decimal) => decimal.fmt(f),
            Kind::Quantity(number, unit) => write!(f, "{number} [{unit}]"),
            Kind::Pi => f.write_str("pi"),
            Kind::Infinity => f.write_str("inf"),
            Kind::Name(name) => f.write_str(&name.name),
            Kind::Call(name, arguments) => write!(f, "{}({})", name.name, joined(arguments, ", ", Expr::to_string)),
            Kind::Negative(inner) => write!(f, "-{}", held(inner, Grip::Product)),
            Kind::Sum(terms) => terms.iter().enumerate().try_for_each(|(index, term)| match term.kind() {
                Kind::Negative(_) | Kind::Number(_) if index == 0 => term.fmt(f),
                Kind::Negative(inner) => write!(f, " - {}", held(inner, Grip::Product)),
                _ => write!(f, "{}{}", if index == 0 { "" } else { " + " }, held(term, Grip::Product)),
            }),
            Kind::Product(factors) => f.write_str(&joined(factors, "*", |factor| held(factor, Grip::Product))),
            Kind::Quotient(above, below) => write!(f, "{}/{}", held(above, Grip::Product), held(below, Grip::Power)),
            Kind::Power(base, exponent) => write!(f, "{}^{}", held(base, Grip::Whole), held(exponent, Grip::Whole)),
            Kind::Apply(function, argument) => write!(f, "{}({argument})", function.name()),
            Kind::Derivative { of, by, order: 1 } => write!(f, "diff({of}, {})", by.name),
            Kind::Derivative { of, by, order } => write!(f, "diff({of}, {}, {order})", by.name),
            Kind::Integral { of, over, lower, upper } => write!(f, "integrate({of}, {}, {lower}, {upper})", over.name),
            Kind::At { of, point } => {
                write!(f, "at({of}, {})", joined(point, ", ", |(name, value)| format!("{} = {value}", name.name)))
            }
            Kind::Between { of, over, lower, upper } => {
                write!(f, "at({of}, {0} = {upper}) - at({of}, {0} = {lower})", over.name)
            }
            Kind::Limit { of, variable, to } => write!(f, "limit({of}, {}, {to})", variable.name),
            Kind::Series { of, variable, about, degree } => {
                write!(f, "series({of}, {}, {about}, {degree})", variable.name)
            }
            Kind::Cases(branches) => {
                let branches = joined(branches, ", ", |branch| match branch.when.as_slice() {
                    [] => branch.value.to_string(),
                    when => format!("{} if {}", branch.value, joined(when, " and ", Comparison::to_string)),
                });
                write!(f, "cases({branches})")
            }
            Kind::Magnitude(of, unit) => write!(f, "magnitude({of}, [{unit}])"),
            Kind::Root { unknown, .. } => f.write_str(&unknown.name),
            Kind::Antiderivative { of, over } => write!(f, "integrate({of}, {})", over.name),
            Kind::Struck(inner) => inner.fmt(f),
        }
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Relation::Equal => "=",
            Relation::NotEqual => "!=",
            Relation::Less => "<",
            Relation::LessOrEqual => "<=",
            Relation::Greater => ">",
            Relation::GreaterOrEqual => ">=",
            Relation::Approximately => "≈",
        })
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
