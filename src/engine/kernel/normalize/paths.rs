//! A limit must not turn on how it is approached: along which path, or with a parameter at a special value.

use super::{Bindings, Pass, try_map};
use crate::base::{Rational, Signs};
use crate::engine::kernel::calculus::{limit, sign_near};
use crate::engine::kernel::{Atom, Condition, End, Failure, Guard, Guarded, Need, Result, Value};
use crate::expr::{Breakdown, Expr, Symbol};

/// A name, and the place that it approaches.
pub(super) type Approach<'a> = (&'a Symbol, End);

impl Pass<'_> {
    pub fn limit(&self, of: &Expr, name: &Symbol, to: &End, at: &Bindings) -> Result<End> {
        self.keep_solutions_bounded(of, name, to, at)?;
        let Guarded { value: found, conditions } = self.pass(|pass| {
            pass.close_to(of, name, to, at, |value, variable, side| limit(pass.cx, value, variable, to, side))
        })?;
        // A limit need not be continuous in a parameter: that of `a^x` at 0 is 1, unless `a` is 0.
        let breaks_at = |atom: &Atom| {
            self.cx.fuel.share(4, || self.special_limit_differs(of, (name, to), at, &found, atom)) == Some(true)
        };
        for condition in conditions {
            if condition.need == Need::Generic && condition.value.numerator().atoms().any(breaks_at) {
                self.cx.keep([Condition { need: Need::Proof, otherwise: Breakdown::OtherLimit, ..condition }]);
            } else {
                self.cx.keep([condition]);
            }
        }
        Ok(found)
    }

    /// Whether, where `special` is zero, the limit is not what the formula `found` tends to.
    fn special_limit_differs(
        &self,
        of: &Expr,
        (name, to): (&Symbol, &End),
        at: &Bindings,
        found: &End,
        special: &Atom,
    ) -> Option<bool> {
        let (cx, special) = (self.cx, special.value());
        let root = |variable: Atom| {
            let (slope, intercept) = cx.linear(&special, &variable).ok()??;
            Some((variable, -intercept.over(&slope).ok()?))
        };
        let (parameter, root) = special.variables().into_iter().find_map(root).filter(|_| !cx.is_nonzero(&special))?;
        let put = |value: &Value| cx.substitute(value, &parameter, &root);
        let values = try_map(&at.values, |(name, value)| Ok((name.clone(), put(value)?))).ok()?;
        let mut there = Bindings { values, ..at.clone() };
        if let Some(symbol) = parameter.as_symbol().filter(|symbol| at.get(symbol).is_none()) {
            there = there.with(symbol, root.clone());
        }
        let to = to.finite().map_or(Ok(to.clone()), |point| put(point).map(End::Finite)).ok()?;
        let study =
            |pass: &Pass| pass.close_to(of, name, &to, &there, |value, x, side| limit(pass.cx, value, x, &to, side));
        let side = cx.sign(&cx.sub(&parameter.value(), &root).ok()?);
        let expected = match found {
            End::Finite(found) => cx.limit(found, &parameter, &End::Finite(root.clone()), side).ok()?.value,
            End::Infinite { .. } => found.clone(),
        };
        Some(!self.is_same_end(&self.pass(study).ok()?.value, &expected))
    }

    fn is_same_end(&self, a: &End, b: &End) -> bool {
        a == b || a.finite().zip(b.finite()).is_some_and(|(a, b)| self.cx.equal(a, b))
    }

    /// Whether some path on which `other` arrives no sooner than `singular` leads to another limit than `found`.
    pub(super) fn path_matters(
        &self,
        of: &Expr,
        singular: &Approach,
        other: &Approach,
        at: &Bindings,
        found: &End,
    ) -> bool {
        let cx = self.cx;
        let differs = || {
            let (x, inside) = self.assume_near(singular.0, &singular.1, at);
            let (y, inside) = self.assume_near(other.0, &other.1, &inside);
            let near = self.normalizer.value(of, &inside)?;
            if !near.value.depends_on(&y) {
                return Ok(false);
            }
            let far = cx.fresh("s");
            cx.assume(&far.value(), Signs::POSITIVE);
            cx.assume(&cx.sub(&far.value(), &Value::ONE)?, Signs::POSITIVE);
            let root = |degree| cx.magnitude_power(&far.value(), &Rational::new(1, degree));
            for pace in [far.value(), root(2)?, root(8)?, cx.ln(&far.value())?] {
                for x_path in self.paths(&x, &singular.1, &far.value())? {
                    for y_path in self.paths(&y, &other.1, &pace)? {
                        let path = [(x.clone(), x_path.clone()), (y.clone(), y_path)];
                        match cx.fuel.share(8, || cx.guarded(|cx| limit_along(cx, &near, &path, &far))) {
                            Ok(Guarded { value: Some(end), .. }) if !self.is_same_end(&end, found) => return Ok(true),
                            Err(Failure::Unbounded(_)) => return Ok(true),
                            _ => {}
                        }
                    }
                }
            }
            Ok::<_, Failure>(false)
        };
        cx.scoped(differs) == Ok(true)
    }

    /// The ways in which a variable can reach a place from inside its domain, as `pace` grows.
    fn paths(&self, variable: &Atom, place: &End, pace: &Value) -> Result<Vec<Value>> {
        let cx = self.cx;
        let End::Finite(point) = place else { return Ok(vec![place.representative() * pace]) };
        let sides = cx.sign(&cx.sub(&variable.value(), point)?) & Signs::NOT_ZERO;
        try_map(sides.each(), |side| cx.add(point, &pace.recip()?.negated_if(side == Signs::NEGATIVE)))
    }
}

/// The limit as `far` grows; nothing if the value is undefined along that path.
fn limit_along(cx: &Guard, of: &Guarded, path: &[(Atom, Value)], far: &Atom) -> Result<Option<End>> {
    let infinity = End::Infinite { positive: true };
    for condition in of.conditions.iter().filter(|own| own.need == Need::Defined && own.signs.is_one_sided()) {
        let near = sign_near(cx, &cx.substitute_all(&condition.value, path)?, far, &infinity, Signs::ANY)?;
        if !cx.sign(&near).meets(condition.signs) {
            return Ok(None);
        }
    }
    limit(cx, &cx.substitute_all(&of.value, path)?, far, &infinity, Signs::ANY).map(Some)
}
