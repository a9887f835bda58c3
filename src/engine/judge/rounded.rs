//! The meaning of `≈`: which of its numbers is a rounded one, and the exact comparisons that it stands for.

use crate::base::{Decimal, Rational, Relation, Unit};
use crate::expr::{Comparison, Expr, Kind, Symbol, unsigned};

/// With no `within` and no number to round to, the sides may differ by one part in so many of the right side.
const USUAL_PARTS: i64 = 20;

/// The right side of `≈`, taken apart.
pub struct Rounded {
    /// What the ratio should be close to. It is 1 where nothing on the right is rounded.
    pub number: Decimal,
    pub unit: Option<Unit>,
    /// The node that holds the number, if the right side starts with a rounded one.
    pub node: Option<Expr>,
    /// The left side over all that follows the number, measured in its unit.
    pub ratio: Expr,
    pub closeness: Closeness,
}

/// How close the sides have to be where no `within` says so.
pub enum Closeness {
    /// `h ≈ 0.943*b`: the ratio rounds to the number.
    LastDigit,
    /// `a ≈ 1/3`: the right side is exact, and the left is within the usual share of it.
    Usual,
    /// `0.3 ≈ 1/3`: the same, or else the right side, measured in the unit of the left, rounds to the left.
    UsualOrLastDigit { left: Decimal, right: Expr },
    /// `a ≈ b`: nothing says, so it is an error.
    Unstated,
}

impl Rounded {
    pub fn of(link: &Comparison) -> Rounded {
        let is_constant = !has_symbol(&link.right, &[]);
        let closeness = match Literal::leading(&link.right) {
            Some(first) if !is_constant || first.is_rounded_in(&link.right) => return Rounded::to(first, link),
            _ if !is_constant || link.right.is_infinite() || link.right.any(is_on_a_scale) => Closeness::Unstated,
            _ => match Literal::leading(&link.left).filter(|own| own.is_all_of(&link.left) && !own.is_whole()) {
                Some(left) => {
                    Closeness::UsualOrLastDigit { right: left.measure(link.right.clone()), left: left.number }
                }
                None => Closeness::Usual,
            },
        };
        let ratio = link.left.clone() / link.right.clone();
        Rounded { number: Decimal::whole(1), unit: None, node: None, ratio, closeness }
    }

    /// For `a ≈ 2*b/3`, whose 2 is rounded to as any first number is: the share that its author may have meant.
    pub fn share_if_exact(link: &Comparison) -> Option<Rational> {
        let first = Literal::leading(&link.right).filter(|_| has_symbol(&link.right, &[]))?;
        (!first.is_rounded_in(&link.right)).then(|| Rational::new(1, USUAL_PARTS))
    }

    fn to(first: Literal, link: &Comparison) -> Rounded {
        let rest = link.right.replace(&mut |part| (part.address() == first.node.address()).then(|| first.sign.into()));
        let is_alone = rest.as_rational() == Some(Rational::ONE);
        let ratio = first.measure(if is_alone { link.left.clone() } else { link.left.clone() / rest });
        let Literal { node, number, unit, .. } = first;
        Rounded { number, unit, node: Some(node), ratio, closeness: Closeness::LastDigit }
    }

    /// The two inequalities that `≈` stands for. They have one left side.
    pub fn bounds(&self, within: Option<&Rational>) -> [Comparison; 2] {
        let (number, usual) = (self.number.value(), Rational::new(1, USUAL_PARTS));
        let around = |share: &Rational| {
            let slack = number.abs() * share;
            closed([&number - &slack, &number + &slack])
        };
        let (value, ends) = match (within, &self.closeness) {
            (Some(share), _) => (&self.ratio, around(share)),
            (None, Closeness::LastDigit) => (&self.ratio, rounding_to(&self.number)),
            (None, Closeness::Usual | Closeness::Unstated) => (&self.ratio, around(&usual)),
            // Both ranges hold the decimal itself, so together they are one range.
            (None, Closeness::UsualOrLastDigit { left, right }) => {
                let [a, b] = [Rational::ONE + &usual, Rational::ONE - &usual].map(|share| left.value() / share);
                let [least, most] = closed(if a < b { [a, b] } else { [b, a] });
                let [low, high] = rounding_to(left);
                (right, [if least.1 <= low.1 { least } else { low }, if most.1 >= high.1 { most } else { high }])
            }
        };
        ends.map(|(relation, end)| Comparison::new(value.clone(), relation, end.into()))
    }
}

/// The lower and the upper end of a range, each with how a number in the range compares with it.
type Ends = [(Relation, Rational); 2];

fn closed([lower, upper]: [Rational; 2]) -> Ends {
    [(Relation::GreaterOrEqual, lower), (Relation::LessOrEqual, upper)]
}

/// Ties round away from zero.
fn rounding_to(decimal: &Decimal) -> Ends {
    let (number, slack) = (decimal.value(), decimal.step() * Rational::HALF);
    let above = if number.is_positive() { Relation::GreaterOrEqual } else { Relation::Greater };
    let below = if number.is_negative() { Relation::LessOrEqual } else { Relation::Less };
    [(above, &number - &slack), (below, &number + &slack)]
}

/// A number written out, with the signs that stand before it.
struct Literal {
    node: Expr,
    /// 1 or -1, which `number` includes.
    sign: i64,
    number: Decimal,
    unit: Option<Unit>,
}

impl Literal {
    /// The number that a product starts with.
    fn leading(expr: &Expr) -> Option<Literal> {
        let (digits, unit) = match expr.kind() {
            Kind::Number(_) | Kind::Decimal(_) => (expr, None),
            Kind::Quantity(digits, unit) => (digits, Some(unit.clone())),
            Kind::Negative(inner) => {
                let own = Literal::leading(inner)?;
                let number = Decimal { units: -own.number.units, ..own.number };
                return Some(Literal { sign: -own.sign, number, ..own });
            }
            Kind::Product(factors) => return Literal::leading(factors.first()?),
            Kind::Quotient(above, _) => return Literal::leading(above),
            _ => return None,
        };
        let number = match digits.kind() {
            Kind::Decimal(decimal) => decimal.clone(),
            _ => Decimal::whole(digits.as_rational().filter(Rational::is_integer)?.numerator()),
        };
        Some(Literal { node: expr.clone(), sign: 1, number, unit })
    }

    /// Whether it is written with no point and no power of ten.
    fn is_whole(&self) -> bool {
        self.number.place >= 0 && self.number.power.is_none()
    }

    fn is_all_of(&self, side: &Expr) -> bool {
        unsigned(side.clone()).1.address() == self.node.address()
    }

    fn measure(&self, value: Expr) -> Expr {
        self.unit.iter().fold(value, |value, unit| Kind::Magnitude(value, unit.clone()).into())
    }

    /// A whole number is a rounded one where it is the coefficient, as in `5*x` or `3*10^8`, and not where it is only a
    /// part of that, as in `2*pi` or `2*x/3`, or holds the place above a line, as in `1/x`.
    fn is_rounded_in(&self, side: &Expr) -> bool {
        let size = self.number.value().abs();
        if !self.is_whole() || size.is_zero() {
            return true;
        }
        let rest = factors_without_signs(side).split_off(1);
        let is_part = |(factor, power): &(Expr, i64)| !has_symbol(factor, &[]) && !only_scales(factor, *power);
        let holds_a_place = size.is_one() && rest.first().is_some_and(|(first, power)| *power < 0 && !is_unit(first));
        !holds_a_place && !rest.iter().any(is_part)
    }
}

fn factors_without_signs(expr: &Expr) -> Vec<(Expr, i64)> {
    let each = |(factor, power): (Expr, i64)| match factor.kind() {
        Kind::Negative(inner) => factors_without_signs(inner).into_iter().map(|(own, n)| (own, n * power)).collect(),
        _ => vec![(factor, power)],
    };
    expr.factors().into_iter().flat_map(each).collect()
}

/// Whether a factor is a unit, or the power of ten of scientific notation.
fn only_scales(factor: &Expr, power: i64) -> bool {
    let Kind::Power(base, exponent) = factor.kind() else { return is_unit(factor) };
    power > 0 && base.as_rational() == Some(10.into()) && exponent.as_rational().is_some_and(|own| own.is_integer())
}

/// `1 [m]`
fn is_unit(factor: &Expr) -> bool {
    matches!(factor.kind(), Kind::Quantity(number, _) if number.as_rational() == Some(Rational::ONE))
}

/// A share of a point such as `20 [degC]` would be one of its value in kelvin, which no one means.
fn is_on_a_scale(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Quantity(_, unit) if !unit.offset().is_zero())
}

/// Whether it has a name other than these and those that its own calculus binds.
fn has_symbol(expr: &Expr, bound: &[&Symbol]) -> bool {
    match (expr.kind(), expr.binder()) {
        (Kind::Name(name) | Kind::Call(name, _), _) => !bound.contains(&name),
        (_, Some(binder)) => {
            binder.leaves_free && binder.variables.iter().any(|variable| !bound.contains(variable))
                || binder.outside.iter().any(|part| has_symbol(part, bound))
                || has_symbol(binder.operand, &[bound, &binder.variables].concat())
        }
        _ => expr.children().iter().any(|child| has_symbol(child, bound)),
    }
}
