//! Whether the assumptions leave any point. A claim about no point at all must never count as proved.

use super::witness::has_point;
use crate::base::Signs;
use crate::engine::kernel::{Failure, Guarded, Normalizer, Value};
use crate::expr::{Assumption, Comparison, Expr, Symbol};

pub enum Domain {
    Inhabited,
    /// This assumption cannot hold with the others.
    Empty(Comparison),
    Unknown,
}

/// What is left by the assumptions that bear on the expressions.
pub fn examine(normalizer: Normalizer, exprs: &[&Expr]) -> Domain {
    let (cx, facts) = (normalizer.cx, normalizer.facts_on(exprs.iter().copied()));
    let cannot_hold = |value: &Value, signs: Signs| value.is_constant() && !cx.sign_until(value, signs).meets(signs);
    if let Some(fact) = facts.iter().flatten().find(|fact| cannot_hold(&fact.guarded.value, fact.signs)) {
        return Domain::Empty(fact.written.clone());
    }
    if has_point(normalizer, exprs) {
        return Domain::Inhabited;
    }
    let contradicted = facts.iter().flatten().rev().find(|fact| cx.contradicts(&fact.guarded.value));
    let is_undefined =
        |own: &&Comparison| matches!(normalizer.normalize(&own.difference()), Err(Failure::Undefined(_)));
    let undefined = || facts.iter().filter_map(|fact| fact.as_ref().err()).find(is_undefined);
    contradicted.map(|fact| &fact.written).or_else(undefined).cloned().map_or(Domain::Unknown, Domain::Empty)
}

/// Whether the only assumptions on a name are bounds that this value is proved to obey.
pub fn is_within_bounds(normalizer: Normalizer, name: &Symbol, body: &Expr) -> bool {
    normalizer.context.assumptions_on(name).all(|Assumption { comparison: bound, .. }| {
        let obeyed = |gap: Guarded| normalizer.cx.sign(&gap.value).within(bound.relation.into());
        bound.left == name.into()
            && bound.right.names().is_empty()
            && normalizer.normalize(&(body.clone() - bound.right.clone())).is_ok_and(obeyed)
    })
}
