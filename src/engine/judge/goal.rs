//! What a claim comes down to: values that must have certain signs.

use super::{Closeness, Judge, Rounded};
use crate::base::{Relation, Signs};
use crate::engine::kernel::{Bindings, End, Failure, Guard, Result, Value};
use crate::expr::{Comparison, Expr, Invalid};

#[derive(Clone)]
pub(super) struct Goal {
    pub value: Value,
    pub signs: Signs,
    /// The two sides, for showing a witness.
    pub sides: [Value; 2],
}

impl Judge<'_> {
    /// The exact comparisons that a link stands for.
    pub(super) fn exact(&self, link: &Comparison) -> Vec<Comparison> {
        let is_rounded = link.relation == Relation::Approximately;
        if is_rounded { Rounded::of(link).bounds(self.within).to_vec() } else { vec![link.clone()] }
    }

    pub(super) fn goals(&self, cx: &Guard, link: &Comparison, at: &Bindings) -> Result<Vec<Goal>> {
        let value = |expr: &Expr| Ok::<_, Failure>(cx.take(self.normalizer.value(expr, at)?));
        let is_unstated = || matches!(Rounded::of(link).closeness, Closeness::Unstated);
        if link.relation == Relation::Approximately && self.within.is_none() && is_unstated() {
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
