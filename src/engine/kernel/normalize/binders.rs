//! The forms that bind a variable: points, derivatives, integrals, limits and series.

use super::{Bindings, Pass, try_map};
use crate::base::Signs;
use crate::engine::kernel::calculus::{integrate, integrate_polynomial, sign_near, taylor};
use crate::engine::kernel::{Atom, Base, Condition, End, Failure, Guard, Guarded, Integral, Need, Result, Value};
use crate::expr::{Breakdown, Expr, Invalid, Symbol, Unsupported};

impl Pass<'_> {
    /// Refuses calculus whose meaning would turn on the order of two statements.
    fn unambiguous(&self, of: &Expr, variable: &Symbol, at: &Bindings) -> Result<()> {
        let Some(owner) = at.owner.clone() else { return Ok(()) };
        let Some(constant) = self.context.tied_later(&owner, of, variable).cloned() else { return Ok(()) };
        Err(Unsupported::TiedLater { owner, constant, variable: variable.clone() }.into())
    }

    /// Binds `name` to a new variable, and assumes it close to a point, and inside the domain if the point touches it.
    /// The caller opens a scope for those facts.
    pub(super) fn assume_near(&self, name: &Symbol, point: &End, at: &Bindings) -> (Atom, Bindings) {
        let (cx, variable) = (self.cx, self.fresh_copy(name));
        let (inside, mut facts) = (at.with(name, variable.value()), Vec::new());
        for (value, signs) in self.limits_of(name).filter_map(|limit| self.instance(limit, &inside)) {
            let there = cx.guarded(|cx| match point {
                End::Finite(point) => cx.substitute(&value, &variable, point),
                End::Infinite { .. } => sign_near(cx, &value, &variable, point, Signs::ANY),
            });
            if there.is_ok_and(|there| cx.sign(&there.value).within(signs | Signs::ZERO)) {
                facts.push((value, signs));
            }
        }
        if let side @ (Signs::POSITIVE | Signs::NEGATIVE) = cx.sign(&point.representative()) {
            facts.push((variable.value(), side));
        }
        cx.assume_all(&facts);
        (variable, inside)
    }

    pub fn at(&self, of: &Expr, point: &[(Symbol, Expr)], at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        let (mut finite, mut moved) = (at.clone(), Vec::new());
        let is_defined = |name| point.len() > 1 && self.context.definition(name).is_some();
        for (name, place) in point.iter().filter(|(name, place)| *place != name.into() || is_defined(name)) {
            self.unambiguous(of, name, at)?;
            let end = self.end(place, at)?;
            if let End::Finite(value) = &end {
                finite = finite.with(name, value.clone());
            }
            moved.push((name, end));
        }
        let mut singular: Vec<_> = moved.iter().filter(|(_, end)| end.finite().is_none()).collect();
        if singular.is_empty() {
            let reason = match self.normalizer.value(of, &Bindings { pointwise: true, ..finite.clone() }) {
                Err(Failure::Undefined(reason)) => reason,
                Err(failure) => return Err(failure),
                // Outside the domain `a^0` is only a limit, which is not 1 if `a` is 0.
                Ok(guarded)
                    if let [(name, End::Finite(place))] = &moved[..]
                        && guarded.conditions.iter().any(|own| own.otherwise == Breakdown::ZeroToZero)
                        && cx.is_nonzero(&cx.sub(&cx.variable(name).value(), place)?) =>
                {
                    Breakdown::ZeroToZero
                }
                Ok(guarded) => {
                    let point = moved.iter().filter_map(|(name, end)| Some((cx.variable(name), end.finite()?.clone())));
                    return self.at_edges(guarded, of, &point.collect::<Vec<_>>(), at);
                }
            };
            let fails = |name, value: &Value| self.normalizer.value(of, &at.with(name, value.clone())).is_err();
            singular = moved.iter().collect();
            singular.retain(|(name, end)| moved.len() == 1 || end.finite().is_some_and(|value| fails(name, value)));
            if singular.is_empty() {
                return Err(Failure::Undefined(reason));
            }
        }
        let [singular @ (name, end)] = singular[..] else { return Err(Unsupported::JointLimit.into()) };
        let found = self.limit(of, name, end, &finite)?;
        if moved.iter().any(|other| other.0 != *name && self.path_matters(of, singular, other, &finite, &found)) {
            return Err(Unsupported::JointLimit.into());
        }
        found.finite().cloned().ok_or(Failure::Undefined(Breakdown::InfiniteThere))
    }

    /// Where putting in a point leaves a divisor that is zero for some parameters, the value there is a limit.
    /// The formula gives that limit if it shows the pole itself, or if the divisor moves with the point alone.
    fn at_edges(&self, guarded: Guarded, of: &Expr, point: &[(Atom, Value)], at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        let (open, closed): (Vec<_>, Vec<_>) =
            guarded.conditions.into_iter().partition(|own| own.need == Need::Defined && !own.signs.meets(Signs::ZERO));
        cx.keep(closed);
        if open.is_empty() {
            return Ok(guarded.value);
        }
        let general = self.normalizer.value(of, at);
        let everywhere = general.as_ref().map_or(&[][..], |general| &general.conditions);
        // A divisor that has cancelled before the point is put in leaves the limit as it is.
        let is_free = |name: &Symbol| at.get(name).is_none() && self.context.definition(name).is_none();
        let is_unbound = |(variable, _): &(Atom, Value)| variable.as_symbol().is_some_and(is_free);
        let poles_of = |general: &Guarded| {
            let edges = try_map(point, |(variable, _)| cx.breaks(&general.value, variable)).ok()?.concat();
            let poles = Value::product(&try_map(&edges, |edge| cx.substitute_all(&edge.value(), point)).ok()?);
            (!poles.is_zero()).then_some(poles)
        };
        let poles = if point.iter().all(is_unbound) { general.as_ref().ok().and_then(poles_of) } else { None };
        let atoms = guarded.value.all_atoms();
        let poles_left = guarded.value.all_factors(|factor| factor.exponent.is_negative());
        let has_log = |atom: &Atom| atoms.iter().any(|own| matches!(own.base(), Base::Ln(inner) if inner == atom));
        let shows = |atom: &Atom| has_log(atom) || poles_left.iter().any(|pole| pole.atom == *atom);
        let in_point = |variable: &Atom| point.iter().any(|(_, value)| value.depends_on(variable));
        let moves_with_point = |atom: &Atom| atom.value().variables().iter().all(in_point);
        for condition in open {
            if everywhere.contains(&condition) {
                cx.keep([condition]);
                continue;
            }
            let is_divisor = condition.signs == Signs::NOT_ZERO;
            let cancelled = |atom: &Atom| is_divisor && poles.as_ref().is_some_and(|all| all.factor_of(atom).is_none());
            let gives_limit = |atom: &Atom| shows(atom) || cancelled(atom) || moves_with_point(atom);
            let harmless = condition.value.numerator().atoms().all(|x| gives_limit(x) || cx.is_nonzero(&x.value()));
            let (need, otherwise) =
                if harmless { (Need::Generic, condition.otherwise) } else { (Need::Proof, Breakdown::OtherValue) };
            if condition.signs.is_one_sided() {
                cx.keep([Condition { signs: condition.signs | Signs::ZERO, ..condition.clone() }]);
            }
            cx.keep([Condition { value: condition.value, signs: Signs::NOT_ZERO, need, otherwise }]);
        }
        Ok(guarded.value)
    }

    pub fn derivative(&self, of: &Expr, by: &Symbol, order: u32, at: &Bindings) -> Result<Value> {
        let cx = self.cx;
        self.unambiguous(of, by, at)?;
        if let Some((name, constant)) = self.context.solved_before_tie(of, by).filter(|own| at.get(&own.1).is_none()) {
            return Err(Invalid::SolvedForConstant { name, constant, variable: by.clone() }.into());
        }
        let differentiate = |pass: &Pass, variable: &Atom, at: &Bindings| {
            let (cx, value) = (pass.cx, pass.value(of, at)?);
            for edge in cx.critical(&value, variable)? {
                cx.require(&edge.value(), Signs::NOT_ZERO, Need::Generic, Breakdown::NoDerivative)?;
            }
            for atom in value.atoms_where(|atom| atom.depends_on(variable)) {
                if let Base::Parity { base, exponent } = atom.base()
                    && exponent.depends_on(variable)
                {
                    cx.require(base, Signs::NOT_NEGATIVE, Need::Defined, Breakdown::VaryingPower)?;
                }
            }
            (0..order).try_fold(value, |value, _| {
                for edge in cx.jumps(&value, variable) {
                    cx.require(&edge.value(), Signs::NOT_ZERO, Need::Generic, Breakdown::Jump)?;
                }
                cx.derivative(&value, variable)
            })
        };
        let point = self.value(&by.into(), at)?;
        let is_alone = |x: &Atom| at.values.iter().all(|(name, value)| name == by || !value.depends_on(x));
        if let Some(variable) = point.as_atom().filter(|x| self.origin(x).as_ref() == Some(by) && is_alone(x)) {
            return differentiate(self, variable, at);
        }
        self.keep_solutions_bounded(of, by, &End::Finite(point.clone()), at)?;
        let (variable, guarded) = cx.scoped(|| {
            let (variable, inside) = self.assume_near(by, &End::Finite(point.clone()), at);
            self.pass(|pass| differentiate(pass, &variable, &inside)).map(|guarded| (variable, guarded))
        })?;
        for Condition { value, signs, need, otherwise } in guarded.conditions {
            let there = cx.substitute(&value, &variable, &point)?;
            cx.require(&there, signs, if there.is_zero() { Need::Defined } else { need }, otherwise)?;
        }
        cx.substitute(&guarded.value, &variable, &point)
    }

    pub fn integral(&self, of: &Expr, over: &Symbol, ends: [&Expr; 2], at: &Bindings) -> Result<Integral> {
        self.unambiguous(of, over, at)?;
        let (cx, variable) = (self.cx, self.fresh_copy(over));
        let (lower, upper) = (self.end(ends[0], at)?, self.end(ends[1], at)?);
        [&lower, &upper].into_iter().try_for_each(|end| self.keep_solutions_bounded(of, over, end, at))?;
        let integrand = || self.normalizer.value(of, &at.with(over, variable.value()));
        let inside = || cx.between(&variable, &lower, &upper, Signs::POSITIVE, integrand)?;
        let guarded = if lower == upper { integrand()? } else { inside()? };
        // A polynomial is integrated directly, unless the record needs an antiderivative.
        let is_guarded = guarded.conditions.iter().any(|own| own.value.depends_on(&variable));
        let is_short = !self.records_integrals(at) && !is_guarded;
        if is_short && let Some(value) = integrate_polynomial(cx, &guarded.value, &variable, &lower, &upper)? {
            cx.keep(guarded.conditions);
            return Ok(Integral { variable, value, pieces: Vec::new() });
        }
        integrate(cx, guarded, &variable, &lower, &upper)
    }

    /// The terms of a Taylor polynomial.
    pub fn series(&self, of: &Expr, name: &Symbol, about: &Expr, degree: u32, at: &Bindings) -> Result<Vec<Value>> {
        let (cx, about) = (self.cx, self.value(about, at)?);
        self.keep_solutions_bounded(of, name, &End::Finite(about.clone()), at)?;
        let expand = |value: &Value, variable: &Atom, side| taylor(cx, value, variable, &about, side, degree);
        let coefficients = self.close_to(of, name, &End::Finite(about.clone()), at, expand)?;
        let step = cx.sub(&self.value(&name.into(), at)?, &about)?;
        let term = |(power, times): (i64, Value)| Ok(if power == 0 { times } else { times * step.powi(power)? });
        try_map((0..).zip(coefficients), term)
    }

    /// Normalizes an expression near a point, and passes it to `study` with the sides from which it is defined.
    pub(super) fn close_to<T>(
        &self,
        of: &Expr,
        name: &Symbol,
        to: &End,
        at: &Bindings,
        study: impl FnOnce(&Value, &Atom, Signs) -> Result<T>,
    ) -> Result<T> {
        let cx = self.cx;
        self.unambiguous(of, name, at)?;
        cx.scoped(|| {
            let (variable, inside) = &self.assume_near(name, to, at);
            let guarded = self.normalizer.value(of, inside)?;
            let open = match to {
                End::Finite(point) => cx.sign(&cx.sub(&variable.into(), point)?) & Signs::NOT_ZERO,
                End::Infinite { .. } => Signs::POSITIVE,
            };
            let varies =
                |atom: &Atom| matches!(atom.base(), Base::Parity { exponent, .. } if exponent.depends_on(variable));
            let exponent_varies = guarded.value.has(varies);
            let holds_on = |cx: &Guard, side: Signs| {
                for condition @ &Condition { ref value, signs, need, otherwise } in &guarded.conditions {
                    if !value.depends_on(variable) {
                        cx.keep([condition.clone()]);
                        continue;
                    }
                    // A negative base has no power at all on a stretch where the exponent varies.
                    let need = if need == Need::Witness && exponent_varies { Need::Defined } else { need };
                    let near = sign_near(cx, value, variable, to, side)?;
                    if near.is_zero() {
                        cx.require(&near, signs, need, otherwise)?;
                        continue;
                    }
                    // A leading coefficient of zero would leave the sign to the next term.
                    cx.require(&near, Signs::NOT_ZERO, Need::Generic, otherwise)?;
                    if signs != Signs::NOT_ZERO {
                        cx.require(&near, signs | Signs::ZERO, need, otherwise)?;
                    }
                }
                Ok(())
            };
            let (mut sides, mut refusal) = (Signs::NONE, Failure::Undefined(Breakdown::Unapproachable));
            for side in open.each() {
                match cx.attempt(|cx| holds_on(cx, side)) {
                    Ok(()) => sides = sides | side,
                    Err(failure) if failure.is_error() => refusal = failure,
                    Err(failure) => return Err(failure),
                }
            }
            if sides == Signs::NONE { Err(refusal) } else { study(&guarded.value, variable, sides) }
        })
    }
}
