//! A value spelled out for the numerics so that it keeps its digits where `erf` is close to 1 or -1.
//!
//! The normal form has `1 - erf(x)` for `erfc(x)`, which at `x = 100` cancels in its first four thousand digits.

use super::Presenter;
use crate::engine::kernel::{Atom, Base, ToExpr, Value};
use crate::expr::{Expr, Function, Symbol};

impl Presenter<'_> {
    /// With `erfc` for each `erf` whose argument `is_negative` can tell the sign of; nothing if there is no such `erf`.
    /// `known` are the spellings of the variables, and so of all that those arguments may depend on.
    pub(super) fn by_tails(
        &self,
        value: &Value,
        known: &[(Atom, Expr)],
        is_negative: impl Fn(&Expr) -> Option<bool>,
    ) -> Option<Expr> {
        let (cx, mut spellings, mut replacements) = (self.cx, known.to_vec(), Vec::new());
        for atom in value.all_atoms() {
            let Base::Apply(Function::Erf, argument) = atom.base() else { continue };
            let argument = ToExpr::with(known.to_vec()).value(argument);
            let Some(is_negative) = is_negative(&argument) else { continue };
            let tail = cx.variable(&Symbol::named("erfc"));
            let rest = cx.sub(&Value::ONE, &tail.value()).ok()?;
            let (erf, argument) = if is_negative { (-rest, -argument) } else { (rest, argument) };
            spellings.push((tail, argument.apply(Function::Erfc)));
            replacements.push((atom.clone(), erf));
        }
        if replacements.is_empty() {
            return None;
        }
        Some(ToExpr::with(spellings).value(&cx.substitute_all(value, &replacements).ok()?))
    }
}
