//! What a claim comes down to: values that must have certain signs.

use num_bigint::BigInt;

use super::Judge;
use crate::base::{Decimal, Rational, Relation, Signs, Unit};
use crate::engine::kernel::{Bindings, End, Failure, Guard, Result, Value};
use crate::expr::{Comparison, Expr, Invalid, Kind};

#[derive(Clone)]
pub(super) struct Goal {
    pub value: Value,
    pub signs: Signs,
    /// The two sides, for showing a witness.
    pub sides: [Value; 2],
}

/// The right side of `≈`, taken apart.
pub struct Rounded {
    pub number: Decimal,
    pub unit: Option<Unit>,
    /// The node that holds the number, if the right side starts with one.
    pub node: Option<Expr>,
    /// The left side over all that follows the number, measured in its unit.
    pub ratio: Expr,
}

impl Rounded {
    pub fn of(link: &Comparison) -> Rounded {
        let whole = |units: BigInt| Decimal { units, place: 0, power: None };
        let Some((node, negative)) = leading_number(&link.right) else {
            let ratio = link.left.clone() / link.right.clone();
            return Rounded { number: whole(1.into()), unit: None, node: None, ratio };
        };
        let (digits, unit) = match node.kind() {
            Kind::Quantity(digits, unit) => (digits, Some(unit.clone())),
            _ => (&node, None),
        };
        let mut number = match digits.kind() {
            Kind::Decimal(decimal) => decimal.clone(),
            _ => whole(digits.as_rational().map_or_else(BigInt::default, |number| number.numerator())),
        };
        let sign: i64 = if negative { -1 } else { 1 };
        number.units *= sign;
        let rest = link.right.replace(&mut |part| (part.address() == node.address()).then(|| sign.into()));
        let ratio =
            if rest.as_rational() == Some(Rational::ONE) { link.left.clone() } else { link.left.clone() / rest };
        let ratio = unit.iter().fold(ratio, |ratio, unit| Kind::Magnitude(ratio, unit.clone()).into());
        Rounded { number, unit, node: Some(node), ratio }
    }

    /// The two inequalities that the ratio has to obey. Ties round away from zero.
    pub fn bounds(&self, within: Option<&Rational>) -> [Comparison; 2] {
        let number = self.number.value();
        let slack = within.map_or_else(|| self.number.step() * Rational::HALF, |share| number.abs() * share);
        let above = if within.is_some() || number.is_positive() { Relation::GreaterOrEqual } else { Relation::Greater };
        let below = if within.is_some() || number.is_negative() { Relation::LessOrEqual } else { Relation::Less };
        [(above, &number - &slack), (below, &number + &slack)]
            .map(|(relation, end)| Comparison::new(self.ratio.clone(), relation, end.into()))
    }
}

/// The number that a product starts with, and whether a minus sign stands before it.
fn leading_number(expr: &Expr) -> Option<(Expr, bool)> {
    match expr.kind() {
        Kind::Number(_) | Kind::Decimal(_) | Kind::Quantity(..) => Some((expr.clone(), false)),
        Kind::Negative(inner) => leading_number(inner).map(|(number, negative)| (number, !negative)),
        Kind::Product(factors) => leading_number(factors.first()?),
        Kind::Quotient(above, _) => leading_number(above),
        _ => None,
    }
}

impl Judge<'_> {
    /// The exact comparisons that a link stands for.
    pub(super) fn exact(&self, link: &Comparison) -> Vec<Comparison> {
        let is_rounded = link.relation == Relation::Approximately;
        if is_rounded { Rounded::of(link).bounds(self.within).to_vec() } else { vec![link.clone()] }
    }

    pub(super) fn goals(&self, cx: &Guard, link: &Comparison, at: &Bindings) -> Result<Vec<Goal>> {
        let value = |expr: &Expr| Ok::<_, Failure>(cx.take(self.normalizer.value(expr, at)?));
        if link.relation == Relation::Approximately && self.within.is_none() && Rounded::of(link).node.is_none() {
            return Err(Invalid::NoNumberToRound.into());
        }
        let end = |side: &Expr| self.normalizer.end(side, at).map(|end| cx.take(end));
        let (left, right) = (end(&link.left)?, end(&link.right)?);
        let (End::Finite(a), End::Finite(b)) = (&left, &right) else {
            // With an infinite side, 1, 0 or -1 stands for the difference.
            let has_order = |value: &Value| cx.order(&right, &left).is_ok_and(|order| order == cx.sign(value));
            let value = [1, 0, -1].map(Value::from).into_iter().find(has_order).unwrap_or(Value::ZERO);
            return Ok(vec![Goal { sides: [value.clone(), Value::ZERO], value, signs: link.relation.into() }]);
        };
        let exact = self.exact(link);
        let (left, right) = if exact[0] == *link { (a.clone(), Some(b)) } else { (value(&exact[0].left)?, None) };
        let goal = |exact: Comparison| {
            let value = cx.sub(&left, &right.map_or_else(|| value(&exact.right), |right| Ok(right.clone()))?)?;
            Ok(Goal { value, signs: exact.relation.into(), sides: [a.clone(), b.clone()] })
        };
        exact.into_iter().map(goal).collect()
    }
}
