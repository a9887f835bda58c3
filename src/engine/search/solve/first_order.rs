//! Nonlinear equations of the first order: separable ones, and those that a power of the unknown makes linear.

use super::ode::{Ode, outside};
use super::{Move, try_map};
use crate::base::{Rational, Signs};
use crate::engine::kernel::{Atom, Base, End, Failure, Guarded, Result, Unsolved, Value};
use crate::expr::{Boundary, Comparison, EquationClass, Invalid, Rule};

/// The point that the solution passes through.
struct Start<'a> {
    x: Value,
    u: Value,
    written: &'a Comparison,
}

impl Start<'_> {
    fn fixes(&self, constant: Value, value: Value) -> Move {
        Move::Fix { condition: Boundary::Equation(self.written.clone()), constant, value }
    }
}

impl Ode<'_> {
    /// The limit at a point, from the side on which the variable lies.
    fn limit_at(&self, value: &Value, variable: &Atom, point: &Value) -> Result<Guarded<End>> {
        let cx = self.solver.cx;
        cx.limit(value, variable, &End::Finite(point.clone()), cx.sign(&cx.sub(&variable.into(), point)?))
    }

    pub fn first_order(&self, equation: &Value) -> Result<Value> {
        let (solver, cx, x) = (self.solver, self.solver.cx, self.x);
        let (u, derivative) = (&self.jets[0], &self.jets[1]);
        let roots = cx.roots(equation, derivative).map_err(|_| outside(EquationClass::ImplicitSlope))?;
        let mut slopes = roots.candidates.iter().filter(|root| cx.sign(&root.value).meets(cx.sign(&derivative.into())));
        let (Some(slope), None) = (slopes.next(), slopes.next()) else {
            return Err(Invalid::SeveralSlopes { derivative: derivative.to_expr() }.into());
        };
        let slope = &slope.value;
        roots.divisors.iter().for_each(|divisor| self.divide_by(divisor));
        let start = self.start()?;
        // A factor of the equation that is zero at the start gives a solution that stays there.
        let common = equation.split(|factor| factor.exponent.is_positive() && !factor.atom.depends_on(derivative)).0;
        if common.depends_on(u) && self.vanishes_at(&common, &start.u) && self.allows(&start.u) {
            return Err(Invalid::MayRest { unknown: self.unknown.clone() }.into());
        }
        for factor in common.atoms().map(Value::from).filter(|own| own.depends_on(u) && !cx.is_nonzero(own)) {
            match cx.substitute_all(&factor, &[(u.clone(), start.u.clone()), (x.clone(), start.x.clone())]) {
                Ok(there) if !cx.vanishes(&there) => self.narrow(&there, Signs::NOT_ZERO),
                Ok(_) if factor.depends_on(x) => return Err(Unsolved::FurtherSolutions(factor).into()),
                _ => {}
            }
        }
        solver.reach(Rule::Isolate, Some(derivative.into()), vec![derivative.into()], vec![slope.clone()]);
        let (of_u, of_x) = slope.split_on(u);
        if let Some(solution) = self.at_rest(&of_u, slope, &start)? {
            return Ok(solution);
        }
        if let Some(solution) = self.by_power(slope, &start, &of_u)? {
            return Ok(solution);
        }
        if of_u.depends_on(x) {
            return Err(outside(EquationClass::NotSeparable));
        }
        self.by_separation(&of_u, &of_x, &start)
    }

    /// Whether `value` is zero where the unknown is `u`.
    fn vanishes_at(&self, value: &Value, u: &Value) -> bool {
        self.solver.cx.substitute(value, &self.jets[0], u).is_ok_and(|there| self.solver.cx.vanishes(&there))
    }

    /// Whether the assumptions let the unknown take this value.
    fn allows(&self, value: &Value) -> bool {
        let cx = self.solver.cx;
        cx.sub(&(&self.jets[0]).into(), value).is_ok_and(|gap| !cx.is_nonzero(&gap))
    }

    fn start(&self) -> Result<Start<'_>> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let unfit = || outside(EquationClass::NoStartingValue);
        let Some(Boundary::Equation(written)) = solver.problem.conditions.first() else { return Err(unfit()) };
        let x = self.points.first().ok_or_else(unfit)?;
        let condition = solver.open(&solver.normalizer.difference(written, &self.posed.at)?.value)?;
        let mut held = condition.all_atoms();
        held.retain(|atom| solver.order_of(atom).is_some());
        let ([held], value) = (held.as_slice(), cx.fresh("u")) else { return Err(unfit()) };
        let linear = cx.linear(&cx.substitute(&condition, held, &(&value).into())?.numerator(), &value)?;
        let is_value = matches!(held.base(), Base::Unknown { .. }) && solver.order_of(held) == Some(0);
        let (Some((slope, intercept)), true) = (linear, is_value) else { return Err(unfit()) };
        Ok(Start { x: x.clone(), u: -intercept.over(&slope)?, written })
    }

    /// Where the slope is zero at the start and smooth there, the unknown never moves.
    fn at_rest(&self, of_u: &Value, slope: &Value, start: &Start) -> Result<Option<Value>> {
        let (cx, u) = (self.solver.cx, &self.jets[0]);
        if !self.vanishes_at(of_u, &start.u) {
            return Ok(None);
        }
        let steepness = cx.derivative(slope, u)?;
        let point = [(u.clone(), start.u.clone()), (self.x.clone(), start.x.clone())];
        let is_defined = cx.substitute_all(&steepness, &point).is_ok();
        let edges = [cx.breaks(&steepness, u)?, cx.breaks(&steepness, self.x)?].concat();
        let edges = try_map(&edges, |edge| cx.substitute_all(&edge.into(), &point)).ok();
        if let Some(edges) = edges.filter(|edges| is_defined && !edges.iter().any(|edge| cx.vanishes(edge))) {
            edges.iter().for_each(|edge| self.narrow(edge, Signs::NOT_ZERO));
            self.solver.reach(Rule::ConstantSolution, None, vec![u.into()], vec![start.u.clone()]);
            return Ok(Some(start.u.clone()));
        }
        if self.allows(&start.u) {
            return Err(Invalid::MayLeave { unknown: self.unknown.clone() }.into());
        }
        Ok(None)
    }

    /// Bernoulli's equation `u' = p u + q u^n`, by `w = u^(1 - n)`. If it separates, only for whole `n`.
    fn by_power(&self, slope: &Value, start: &Start, of_u: &Value) -> Result<Option<Value>> {
        let (solver, cx, u) = (self.solver, self.solver.cx, &self.jets[0]);
        let groups = cx.group_in(slope, u)?;
        let (linear, others): (Vec<_>, Vec<_>) = groups.iter().partition(|(power, _)| power.as_atom() == Some(u));
        let ([(_, p)], [(power, q)]) = (linear.as_slice(), others.as_slice()) else { return Ok(None) };
        let Some(factor) = power.factor_of(u) else { return Ok(None) };
        if power.factors().len() != 1 || !of_u.depends_on(self.x) && !factor.is_whole() {
            return Ok(None);
        }
        let (exponent, w_of_u) = (Rational::ONE - &factor.exponent, cx.settle(Value::from(u).over(power)?));
        let (name, w) = (self.new_unknown(self.unknown.parameters.clone()), cx.fresh("w"));
        let (p, q) = (-p.scaled(&exponent), q.scaled(&exponent));
        solver.record(Move::StandIn(w.clone(), (&name).into()));
        let (stands_for, by) = (w_of_u.clone(), self.coordinate.clone());
        solver.record(Move::NewUnknown { name, stands_for, by, order: 1, times: p.clone(), right: q.clone() });
        let general = cx.sum(self.by_integrating_factor(&p, &q, &(&w).into())?)?;
        let constant = self.constants.borrow()[0].clone();
        self.divide_by(&if exponent.is_negative() { start.u.clone() } else { Value::ONE });
        let first = cx.substitute(&w_of_u, u, &start.u)?;
        let gap = match self.limit_at(&general, self.x, &start.x).map(|there| there.value) {
            Ok(End::Finite(there)) => cx.sub(&there, &first)?,
            Err(Failure::Unbounded(divergent)) => divergent,
            _ => return Ok(None),
        };
        let Some((slope, intercept)) = cx.linear(&gap, &constant)? else { return Ok(None) };
        let value = -intercept.over(&slope)?;
        solver.record(start.fixes((&constant).into(), value.clone()));
        self.branch_through(&w_of_u, &cx.substitute(&general, &constant, &value)?, start).map(Some)
    }

    fn by_separation(&self, of_u: &Value, of_x: &Value, start: &Start) -> Result<Value> {
        let (solver, cx, x, u) = (self.solver, self.solver.cx, self.x, &self.jets[0]);
        let (mut left, mut right) = (of_u.recip()?, of_x.clone());
        if cx.substitute(&left, u, &start.u).is_ok_and(|there| cx.sign(&there) == Signs::NEGATIVE) {
            (left, right) = (-left, -right);
        }
        solver.record(Move::Separate([(left.clone(), self.unknown.clone()), (right.clone(), self.coordinate.clone())]));
        let found = cx.antiderivative(&left, u)?.ok_or_else(|| outside(EquationClass::HardIntegral))?;
        let (level, mut path) = (found.value(cx)?, self.integral_of(&right)?);
        let Guarded { value: offset, conditions } = cx.guarded(|cx| {
            let at_start = |value: &Value, variable: &Atom, point: &Value| {
                let end = cx.take(self.limit_at(value, variable, point)?);
                end.finite().cloned().ok_or(Failure::Invalid(Invalid::NoSolutionThroughPoint))
            };
            cx.sub(&at_start(&level, u, &start.u)?, &at_start(&cx.sum(path.clone())?, x, &start.x)?)
        })?;
        conditions.iter().for_each(|condition| self.narrow(&condition.value, condition.signs));
        let constant = self.constant();
        // The solution cannot cross a point where the slope is zero or infinite, so it stays on the side where it starts.
        let (mut guessed, mut sides) = (Vec::new(), Vec::new());
        for edge in [cx.critical(&level, u)?, of_u.atoms().cloned().collect()].concat() {
            let there = cx.substitute(&(&edge).into(), u, &start.u)?;
            if !there.is_zero() && of_u.exponent_of(&edge).is_positive() && of_u.exponent_of(&edge) < Rational::ONE {
                // From a zero of this kind the solution could also stay at rest.
                self.narrow(&there, Signs::NOT_ZERO);
            }
            match cx.sign(&there) & Signs::NOT_ZERO {
                Signs::NONE => {}
                side if side.is_strict() => sides.push((edge, side)),
                _ => {
                    guessed.push(there);
                    sides.push((edge, Signs::POSITIVE));
                }
            }
        }
        // Where that side is open, one is guessed. The formula found is verified afterwards without the guess.
        let before = self.valid_where.borrow().len();
        let (solution, kept) = cx.scoped(|| {
            guessed.iter().for_each(|there| cx.assume(there, Signs::POSITIVE));
            sides.iter().for_each(|(edge, side)| cx.assume(&edge.into(), *side));
            let right = [path.clone(), vec![constant.clone()]].concat();
            solver.reach(Rule::IntegrateBothSides, None, found.terms.clone(), right);
            solver.record(start.fixes(constant.clone(), offset.clone()));
            path.push(offset);
            let solution = self.branch_through(&cx.refresh(&level)?, &cx.refresh(&cx.sum(path)?)?, start)?;
            Ok::<_, Failure>((solution, self.valid_where.borrow_mut().split_off(before)))
        })?;
        self.narrow_all(&kept);
        Ok(solution)
    }

    /// Solves `level(u) = path(x)` for the one branch that passes through the start and obeys the bounds.
    fn branch_through(&self, level: &Value, path: &Value, start: &Start) -> Result<Value> {
        let (solver, cx, x, u) = (self.solver, self.solver.cx, self.x, &self.jets[0]);
        let (target, implicit) = (cx.fresh("y"), || outside(EquationClass::ImplicitSolution));
        // The right side stays whole, so that the root is taken of it as it stands.
        let roots = cx.supposing(&(&target).into(), cx.sign(path), || cx.roots(&cx.sub(level, &(&target).into())?, u));
        let roots = roots.map_err(|_| implicit())?;
        let facts = solver.normalizer.facts_on([&self.unknown.into()]).into_iter().flatten().collect::<Vec<_>>();
        let (mut allowed, mut by) = (Vec::new(), Vec::new());
        for root in &roots.candidates {
            let value = cx.substitute(&root.value, &target, path)?;
            let only_if = try_map(&root.only_if, |(value, signs)| Ok((cx.substitute(value, &target, path)?, *signs)))?;
            let misses = self.limit_at(&value, x, &start.x).is_ok_and(|there| {
                there.value.finite().is_none_or(|there| cx.sub(there, &start.u).is_ok_and(|gap| cx.is_nonzero(&gap)))
            });
            let broken = facts.iter().find(|fact| {
                let in_jets = cx.substitute_all(&fact.guarded.value, &self.stand_ins);
                let there = in_jets.and_then(|fact| cx.substitute(&fact, u, &value));
                there.is_ok_and(|there| !cx.sign(&there).meets(fact.signs))
            });
            match broken {
                Some(fact) => by.push(fact.written.clone()),
                None if misses => by.push(start.written.clone()),
                None => allowed.push((value, only_if)),
            }
        }
        by.dedup();
        if allowed.len() > 1 {
            let several = allowed.into_iter().map(|(value, _)| value).collect();
            return Err(Unsolved::SeveralSolutions(self.unknown.clone(), several).into());
        }
        let (solution, only_if) = allowed.pop().ok_or(Invalid::NoSolutionWithinBounds)?;
        // Past a zero of one of these the solution is no longer tied to its start, even where the sign comes back.
        let edges = cx.critical(&solution, x)?;
        let has_root =
            !level.all_factors(|factor| factor.atom.depends_on(u) && !factor.exponent.is_integer()).is_empty();
        let starts_clear = || cx.substitute(path, x, &start.x).is_ok_and(|there| cx.is_nonzero(&there));
        let touching = (has_root && starts_clear()).then(|| (path.clone(), cx.sign_thoroughly(path, Signs::NONE)));
        for (value, signs) in
            only_if.iter().chain(&touching).filter(|(value, signs)| signs.is_one_sided() && value.depends_on(x))
        {
            if !value.atoms().any(|atom| edges.contains(atom)) && !cx.has_signs(value, *signs & Signs::NOT_ZERO) {
                self.keep_connected(value, *signs & Signs::NOT_ZERO, 0)?;
            }
        }
        self.narrow_all(&only_if);
        let solution = cx.refresh(&solution)?;
        solver.record(Move::Root { unknown: u.into(), value: solution.clone(), by });
        Ok(solution)
    }
}
