//! Powers, functions and `cases`, with the conditions under which each is defined.

use super::{Bindings, Guarded, Normalizer};
use crate::base::Signs;
use crate::engine::kernel::{Condition, DIVISION_BY_ZERO, Failure, Need, Result, Value};
use crate::expr::{Branch, Function};

const NO_BRANCH: &str = "no branch of `cases` applies";

const ROOT_OF_NEGATIVE: &str = "it takes a fractional power of a negative number";

impl Normalizer<'_> {
    pub fn power(&self, base: &Value, mut exponent: Value) -> Result<Value> {
        let cx = self.cx;
        if exponent.has_names() && exponent.is_constant() {
            exponent = cx.unfold(&exponent)?;
        }
        let signs = cx.sign(&exponent);
        if signs.within(Signs::NOT_POSITIVE) {
            cx.require(
                base,
                Signs::NOT_ZERO,
                Need::Defined,
                if signs == Signs::ZERO { "it is 0^0" } else { DIVISION_BY_ZERO },
            )?;
        }
        match exponent.as_number() {
            Some(whole) if whole.is_integer() => {}
            Some(_) => cx.require(base, Signs::NOT_NEGATIVE, Need::Defined, ROOT_OF_NEGATIVE)?,
            None if base.is_zero() => cx.require(&exponent, Signs::POSITIVE, Need::Defined, DIVISION_BY_ZERO)?,
            None => {
                cx.require(base, Signs::NOT_ZERO, Need::Generic, "its base may be zero")?;
                if exponent.is_constant() && cx.is_nonzero(&cx.sin(&(cx.pi() * &exponent))?) {
                    cx.require(base, Signs::NOT_NEGATIVE, Need::Defined, ROOT_OF_NEGATIVE)?;
                    return cx.power(&cx.abs(base), &exponent);
                }
                if !cx.sign(base).within(Signs::NOT_NEGATIVE) {
                    cx.record(Condition {
                        value: base.clone(),
                        signs: Signs::POSITIVE,
                        need: Need::Witness,
                        otherwise: ROOT_OF_NEGATIVE,
                    });
                    cx.require(&cx.parity(base, &exponent)?, Signs::ANY, Need::Defined, ROOT_OF_NEGATIVE)?;
                }
            }
        }
        cx.power(base, &exponent)
    }

    pub fn apply(&self, function: Function, x: &Value) -> Result<Value> {
        let cx = self.cx;
        let defined_if = |value: &Value, signs: Signs, otherwise| cx.require(value, signs, Need::Defined, otherwise);
        match function {
            Function::Sqrt => defined_if(x, Signs::NOT_NEGATIVE, ROOT_OF_NEGATIVE)?,
            Function::Ln | Function::Log10 => {
                defined_if(x, Signs::POSITIVE, "it takes the logarithm of a number that is not positive")?
            }
            Function::Tan => defined_if(&cx.cos(x)?, Signs::NOT_ZERO, "it takes the tangent at one of its poles")?,
            Function::Asin | Function::Acos => {
                for side in [x.clone(), -x] {
                    defined_if(
                        &cx.add(&Value::ONE, &side)?,
                        Signs::NOT_NEGATIVE,
                        "no angle has a sine or cosine beyond 1",
                    )?;
                }
            }
            Function::Gamma if cx.sign(x) != Signs::POSITIVE => {
                let off_pole = cx.cases(x, Signs::POSITIVE, Value::ONE, cx.sin(&(cx.pi() * x))?);
                defined_if(&off_pole, Signs::NOT_ZERO, "it takes the gamma function at one of its poles")?;
            }
            _ => {}
        }
        cx.apply(function, x)
    }

    pub fn cases(&self, branches: &[Branch], at: &Bindings) -> Result<Value> {
        let Some((Branch { value, when }, later)) = branches.split_first() else {
            return Err(Failure::Undefined(NO_BRANCH));
        };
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
            let mut guarded = cx.supposing(&test, if signs == Signs::ZERO { Signs::ANY } else { signs }, || {
                self.noted(|| self.cases(branches, at))
            })?;
            let generic = guarded.conditions.iter().any(|condition| condition.need == Need::Generic);
            guarded.value = match cx.supposing(&test, signs, || cx.refresh(&guarded.value)) {
                Err(Failure::Undefined(_)) if generic => {
                    return Err(Failure::beyond(
                        "a branch of `cases` picks out a point where its formula takes another form",
                    ));
                }
                refreshed => refreshed?,
            };
            Ok(guarded)
        };
        match (branch(&passed, signs), branch(later, !signs)) {
            (Ok(then), Ok(otherwise)) => {
                for (conditions, side) in [(then.conditions, signs), (otherwise.conditions, !signs)] {
                    for condition in conditions {
                        let elsewhere = [1, 0, -1]
                            .map(Value::from)
                            .into_iter()
                            .find(|value| cx.sign(value).within(condition.signs));
                        let value = cx.cases(&test, side, condition.value.clone(), elsewhere.unwrap_or(Value::ZERO));
                        cx.record(Condition { value, ..condition });
                    }
                }
                Ok(cx.cases(&test, signs, then.value, otherwise.value))
            }
            // At a point, such a branch may still have a limit.
            (Err(failure @ Failure::Undefined(reason)), _) | (_, Err(failure @ Failure::Undefined(reason)))
                if at.pointwise && reason != NO_BRANCH =>
            {
                Err(failure)
            }
            (Ok(only), Err(Failure::Undefined(reason))) => self.only_where(only, &test, signs, reason),
            (Err(Failure::Undefined(reason)), Ok(only)) => self.only_where(only, &test, !signs, reason),
            (Err(Failure::Undefined(_)), Err(failure)) | (Err(failure), _) | (_, Err(failure)) => Err(failure),
        }
    }

    fn only_where(&self, guarded: Guarded, test: &Value, signs: Signs, otherwise: &'static str) -> Result<Value> {
        self.cx.require(test, signs, Need::Defined, otherwise)?;
        guarded.conditions.into_iter().for_each(|condition| self.cx.record(condition));
        Ok(guarded.value)
    }
}
