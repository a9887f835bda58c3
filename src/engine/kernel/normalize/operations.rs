//! Powers, functions and `cases`, with the conditions under which each is defined.

use super::{Bindings, Pass};
use crate::base::Signs;
use crate::engine::kernel::{Condition, Failure, Guarded, Need, Result, Value};
use crate::expr::{Branch, Breakdown, Function, Unsupported};

impl Pass<'_> {
    pub fn power(&self, base: &Value, mut exponent: Value) -> Result<Value> {
        let cx = self.cx;
        if exponent.has_names() && exponent.is_constant() {
            exponent = cx.unfold(&exponent)?;
        }
        let needs = |value: &Value, signs, otherwise| cx.require(value, signs, Need::Defined, otherwise);
        let signs = cx.sign(&exponent);
        if signs.within(Signs::NOT_POSITIVE) {
            let otherwise = if signs == Signs::ZERO { Breakdown::ZeroToZero } else { Breakdown::DivisionByZero };
            needs(base, Signs::NOT_ZERO, otherwise)?;
        }
        match exponent.as_number() {
            Some(whole) if whole.is_integer() => {}
            Some(_) => needs(base, Signs::NOT_NEGATIVE, Breakdown::RootOfNegative)?,
            None if base.is_zero() => needs(&exponent, Signs::POSITIVE, Breakdown::DivisionByZero)?,
            None => {
                cx.require(base, Signs::NOT_ZERO, Need::Generic, Breakdown::ZeroBase)?;
                if exponent.is_constant() && cx.is_nonzero(&cx.sin(&(cx.pi() * &exponent))?) {
                    needs(base, Signs::NOT_NEGATIVE, Breakdown::RootOfNegative)?;
                    return cx.power(&cx.abs(base), &exponent);
                }
                if !cx.sign(base).within(Signs::NOT_NEGATIVE) {
                    let (signs, otherwise) = (Signs::POSITIVE, Breakdown::RootOfNegative);
                    cx.keep([Condition { value: base.clone(), signs, need: Need::Witness, otherwise }]);
                    needs(&cx.parity(base, &exponent)?, Signs::ANY, Breakdown::RootOfNegative)?;
                }
            }
        }
        cx.power(base, &exponent)
    }

    pub fn apply(&self, function: Function, arguments: &[Value]) -> Result<Value> {
        for (formula, signs, otherwise) in function.record().domain {
            self.cx.require(&self.cx.formula(&formula(), arguments)?, *signs, Need::Defined, *otherwise)?;
        }
        self.cx.apply(function, arguments)
    }

    pub fn cases(&self, branches: &[Branch], at: &Bindings) -> Result<Value> {
        let (Branch { value, when }, later) = branches.split_first().ok_or(Failure::Undefined(Breakdown::NoBranch))?;
        let Some((test, further)) = when.split_first() else { return self.value(value, at) };
        let (cx, signs) = (self.cx, Signs::from(test.relation));
        let test = self.difference(test, at)?;
        let passed = [&[Branch { value: value.clone(), when: further.to_vec() }], later].concat();
        let known = cx.sign(&test);
        if known.within(signs) || !known.meets(signs) {
            return self.cases(if known.within(signs) { &passed } else { later }, at);
        }
        let branch = |branches: &[Branch], signs: Signs| {
            // A derivative looks beyond the single point that an equation picks out.
            let around = if signs == Signs::ZERO { Signs::ANY } else { signs };
            let guarded = cx.supposing(&test, around, || self.pass(|pass| pass.cases(branches, at)))?;
            let generic = guarded.conditions.iter().any(|condition| condition.need == Need::Generic);
            match cx.supposing(&test, signs, || cx.refresh(&guarded.value)) {
                Err(Failure::Undefined(_)) if generic => Err(Unsupported::SpecialBranch.into()),
                refreshed => Ok(Guarded { value: refreshed?, ..guarded }),
            }
        };
        let only_where = |only, signs, reason| cx.require(&test, signs, Need::Defined, reason).map(|()| cx.take(only));
        match (branch(&passed, signs), branch(later, !signs)) {
            (Ok(then), Ok(otherwise)) => {
                for (conditions, side) in [(then.conditions, signs), (otherwise.conditions, !signs)] {
                    for condition in conditions {
                        // Outside its branch, a condition is given a number that meets it.
                        let meets = |number: &i64| cx.sign(&Value::from(*number)).within(condition.signs);
                        let elsewhere = [1, 0, -1].into_iter().find(meets);
                        let value = cx.cases(&test, side, condition.value.clone(), elsewhere.unwrap_or(0).into());
                        cx.keep([Condition { value, ..condition }]);
                    }
                }
                Ok(cx.cases(&test, signs, then.value, otherwise.value))
            }
            // At a point, such a branch may still have a limit.
            (Err(failure @ Failure::Undefined(reason)), _) | (_, Err(failure @ Failure::Undefined(reason)))
                if at.pointwise && reason != Breakdown::NoBranch =>
            {
                Err(failure)
            }
            (Ok(only), Err(Failure::Undefined(reason))) => only_where(only, signs, reason),
            (Err(Failure::Undefined(reason)), Ok(only)) => only_where(only, !signs, reason),
            (Err(Failure::Undefined(_)), Err(failure)) | (Err(failure), _) | (_, Err(failure)) => Err(failure),
        }
    }
}
