//! Nonlinear equations of the first order: separable ones, and those that a power of the unknown makes linear.

use super::Boundary;
use super::ode::{Ode, outside};
use crate::base::{Rational, Signs};
use crate::engine::kernel;
use crate::engine::kernel::{Atom, Base, End, Failure, Result, Value};
use crate::expr::{Comparison, Declaration, Expr, Kind, Rule, Symbol};

/// The point that the solution passes through.
struct Start<'a> {
    x: Value,
    u: Value,
    written: &'a Comparison,
}

impl Ode<'_> {
    pub fn first_order(&self, equation: &Value) -> Result<Value> {
        let (solver, cx, x) = (self.solver, self.solver.cx, self.x);
        let (u, derivative) = (&self.jets[0], &self.jets[1]);
        let roots = cx
            .roots(equation, derivative)
            .map_err(|_| outside("an equation that cannot be solved for its derivative"))?;
        let mut slopes = roots.candidates.iter().filter(|root| cx.sign(&root.value).meets(cx.sign(&derivative.into())));
        let (Some(slope), None) = (slopes.next(), slopes.next()) else {
            return Err(Failure::Invalid(format!(
                "this equation allows several values of `{derivative:?}`; an `assume` on its sign would choose"
            )));
        };
        let slope = &slope.value;
        roots.divisors.iter().for_each(|divisor| self.divide_by(divisor));
        let start = self.start()?;
        // A factor of the equation that is zero at the start gives a solution that stays there.
        let common = equation.split(|factor| factor.exponent.is_positive() && !factor.atom.depends_on(derivative)).0;
        let may_rest = common.depends_on(u)
            && cx.substitute(&common, u, &start.u).is_ok_and(|there| cx.vanishes(&there))
            && self.allows(&start.u);
        if may_rest {
            return Err(Failure::Invalid(format!(
                "the solution is not unique: `{}` may also stay at its first value",
                self.unknown.name
            )));
        }
        solver.note(|formatter| {
            (
                Rule::Isolate.about([formatter.write(&derivative.into())]),
                vec![Comparison::equation(formatter.write(&derivative.into()), formatter.write(slope))],
            )
        });
        let (of_u, of_x) = slope.split_on(u);
        if let Some(solution) = self.at_rest(&of_u, slope, &start)? {
            return Ok(solution);
        }
        if let Some(solution) = self.by_power(slope, &start, of_u.depends_on(x))? {
            return Ok(solution);
        }
        if of_u.depends_on(x) {
            return Err(outside("a first-order equation that neither separates nor becomes linear"));
        }
        self.by_separation(&of_u, &of_x, &start)
    }

    fn allows(&self, value: &Value) -> bool {
        let cx = self.solver.cx;
        cx.sub(&(&self.jets[0]).into(), value).is_ok_and(|gap| !cx.is_nonzero(&gap))
    }

    fn start(&self) -> Result<Start<'_>> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let unfit = || outside("a nonlinear equation whose condition does not give its value at a point");
        let (Some(Boundary::Equation(written)), Some(x)) = (solver.problem.conditions.first(), self.points.first())
        else {
            return Err(unfit());
        };
        let condition = solver.open(&solver.normalizer.difference(written, &self.posed.at)?)?;
        let held: Vec<Atom> =
            condition.all_atoms().into_iter().filter(|atom| solver.order_of(atom).is_some()).collect();
        let ([held], value) = (held.as_slice(), cx.fresh("u")) else { return Err(unfit()) };
        let linear = cx.linear(&cx.substitute(&condition, held, &(&value).into())?.numerator(), &value)?;
        let (slope, intercept) = linear
            .filter(|_| matches!(held.base(), Base::Unknown { .. }) && solver.order_of(held) == Some(0))
            .ok_or_else(unfit)?;
        Ok(Start { x: x.clone(), u: -intercept.over(&slope)?, written })
    }

    /// Where the slope is zero at the start and smooth there, the unknown never moves.
    fn at_rest(&self, of_u: &Value, slope: &Value, start: &Start) -> Result<Option<Value>> {
        let (cx, u) = (self.solver.cx, &self.jets[0]);
        if !cx.substitute(of_u, u, &start.u).is_ok_and(|there| cx.vanishes(&there)) {
            return Ok(None);
        }
        let steepness = cx.derivative(slope, u)?;
        let point = [(u.clone(), start.u.clone()), (self.x.clone(), start.x.clone())];
        let (there, there_is_defined) =
            (|edge: &Atom| cx.substitute_all(&edge.into(), &point), cx.substitute_all(&steepness, &point).is_ok());
        let edges = [cx.breaks(&steepness, u)?, cx.breaks(&steepness, self.x)?]
            .concat()
            .iter()
            .map(there)
            .collect::<Result<Vec<_>>>();
        if let Some(edges) = edges.ok().filter(|edges| there_is_defined && !edges.iter().any(|edge| cx.vanishes(edge)))
        {
            edges.iter().for_each(|edge| self.narrow(edge, Signs::NOT_ZERO));
            self.solver.note(|formatter| {
                (
                    Rule::ConstantSolution.into(),
                    vec![Comparison::equation(formatter.write(&u.into()), formatter.write(&start.u))],
                )
            });
            return Ok(Some(start.u.clone()));
        }
        if self.allows(&start.u) {
            let name = &self.unknown.name;
            return Err(Failure::Invalid(format!(
                "the solution is not unique: `{name}` may stay at its first value or leave it; a strict bound on `{name}` would choose"
            )));
        }
        Ok(None)
    }

    /// Bernoulli's equation `u' = p u + q u^n`, by `w = u^(1 - n)`.
    fn by_power(&self, slope: &Value, start: &Start, only_way: bool) -> Result<Option<Value>> {
        let (solver, cx, u) = (self.solver, self.solver.cx, &self.jets[0]);
        let groups = cx.group_in(slope, u)?;
        let (linear, others): (Vec<_>, Vec<_>) = groups.iter().partition(|(power, _)| power.as_atom() == Some(u));
        let ([(_, p)], [(power, q)]) = (linear.as_slice(), others.as_slice()) else { return Ok(None) };
        let Some(factor) = power.factor_of(u).filter(|_| power.factors.len() == 1) else { return Ok(None) };
        if !only_way && !factor.is_whole() {
            return Ok(None);
        }
        let (exponent, w_of_u) = (Rational::ONE - &factor.exponent, cx.settle(Value::from(u).over(power)?));
        let name = solver.normalizer.context.unused(["w", "z", "psi"]);
        let name = Symbol::new(Declaration { parameters: self.unknown.parameters.clone(), ..(*name).clone() });
        let w = cx.fresh("w");
        let (p, q) = (-p.scaled(&exponent), q.scaled(&exponent));
        solver.note(|formatter| {
            formatter.alias(&w, (&name).into());
            let derivative = Kind::Derivative { of: (&name).into(), by: self.coordinate.clone(), order: 1 };
            let equation = Comparison::equation(
                Expr::from(derivative) + formatter.write(&(&p * Value::from(&w))),
                formatter.write(&q),
            );
            (Rule::NewUnknown.about([Comparison::equation((&name).into(), formatter.write(&w_of_u))]), vec![equation])
        });
        let general = cx.sum(self.by_integrating_factor(&p, &q, &(&w).into())?)?;
        let constant = self.constants.borrow()[0].clone();
        self.divide_by(&if exponent.is_negative() { start.u.clone() } else { Value::ONE });
        let first = cx.substitute(&w_of_u, u, &start.u)?;
        let gap = match kernel::limit(
            cx,
            &general,
            self.x,
            &End::Finite(start.x.clone()),
            cx.sign(&cx.sub(&self.x.into(), &start.x)?),
        ) {
            Ok(End::Finite(there)) => cx.sub(&there, &first)?,
            Err(Failure::Unbounded(divergent)) => divergent,
            _ => return Ok(None),
        };
        let Some((slope, intercept)) = cx.linear(&gap, &constant)? else { return Ok(None) };
        let value = -intercept.over(&slope)?;
        solver.note(|formatter| {
            (
                Rule::Condition.about([start.written.clone()]),
                vec![Comparison::equation(formatter.write(&(&constant).into()), formatter.write(&value))],
            )
        });
        self.branch_through(&w_of_u, &cx.substitute(&general, &constant, &value)?, start).map(Some)
    }

    fn by_separation(&self, of_u: &Value, of_x: &Value, start: &Start) -> Result<Value> {
        let (solver, cx, x, u) = (self.solver, self.solver.cx, self.x, &self.jets[0]);
        let (mut left, mut right) = (of_u.recip()?, of_x.clone());
        if cx.substitute(&left, u, &start.u).is_ok_and(|there| cx.sign(&there) == Signs::NEGATIVE) {
            (left, right) = (-left, -right);
        }
        solver.note(|formatter| {
            let over = self.coordinate.clone();
            let side = |of: &Value, over: Symbol| Kind::Antiderivative { of: formatter.write(of), over }.into();
            (Rule::Separate.into(), vec![Comparison::equation(side(&left, self.unknown.clone()), side(&right, over))])
        });
        let found = crate::engine::search::primitive(cx, &left, u)?
            .ok_or_else(|| outside("a separable equation whose integral has no closed form"))?;
        let (level, mut path) = (found.value(cx)?, self.integral_of(&right)?);
        let at_start = |value: &Value, variable: &Atom, point: &Value| {
            let side = cx.sign(&cx.sub(&variable.into(), point)?);
            let end = kernel::limit(cx, value, variable, &End::Finite(point.clone()), side)?;
            end.finite().cloned().ok_or_else(|| {
                Failure::Invalid("no solution passes through the point that this condition gives".into())
            })
        };
        let (offset, conditions) =
            cx.noting(|| cx.sub(&at_start(&level, u, &start.u)?, &at_start(&cx.sum(path.clone())?, x, &start.x)?))?;
        conditions.iter().for_each(|condition| self.narrow(&condition.value, condition.signs));
        let constant = self.constant();
        // The solution cannot cross a point where the slope is zero or infinite, so it stays on the side where it starts.
        let mut guessed = Vec::new();
        let mut sides = Vec::new();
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
            solver.note(|formatter| {
                let right = formatter.terms(&[path.clone(), vec![constant.clone()]].concat());
                (Rule::IntegrateBothSides.into(), vec![Comparison::equation(formatter.terms(&found.terms), right)])
            });
            solver.note(|formatter| {
                (
                    Rule::Condition.about([start.written.clone()]),
                    vec![Comparison::equation(formatter.write(&constant), formatter.write(&offset))],
                )
            });
            path.push(offset);
            let solution = self.branch_through(&cx.refresh(&level)?, &cx.refresh(&cx.sum(path)?)?, start)?;
            Ok::<_, Failure>((solution, self.valid_where.borrow_mut().split_off(before)))
        })?;
        kept.iter().for_each(|(value, signs)| self.narrow(value, *signs));
        Ok(solution)
    }

    /// Solves `level(u) = path(x)` for the one branch that passes through the start and obeys the bounds.
    fn branch_through(&self, level: &Value, path: &Value, start: &Start) -> Result<Value> {
        let (solver, cx, x, u) = (self.solver, self.solver.cx, self.x, &self.jets[0]);
        let (target, implicit) = (cx.fresh("y"), || outside("an equation whose solution can only be given implicitly"));
        // The right side stays whole, so that the root is taken of it as it stands.
        let roots = cx
            .supposing(&(&target).into(), cx.sign(path), || cx.roots(&cx.sub(level, &(&target).into())?, u))
            .map_err(|_| implicit())?;
        let facts = solver.normalizer.facts_on([&self.unknown.into()]).into_iter().flatten().collect::<Vec<_>>();
        let (mut allowed, mut by) = (Vec::new(), Vec::new());
        for root in &roots.candidates {
            let value = cx.substitute(&root.value, &target, path)?;
            let only_if = root
                .only_if
                .iter()
                .map(|(value, signs)| Ok((cx.substitute(value, &target, path)?, *signs)))
                .collect::<Result<Vec<_>>>()?;
            let side = cx.sign(&cx.sub(&x.into(), &start.x)?);
            let there = cx.noting(|| kernel::limit(cx, &value, x, &End::Finite(start.x.clone()), side));
            let misses = there.is_ok_and(|(there, _)| {
                there.finite().is_none_or(|there| cx.sub(there, &start.u).is_ok_and(|gap| cx.is_nonzero(&gap)))
            });
            let broken = facts.iter().find(|fact| {
                let there = cx
                    .substitute_all(&fact.guarded.value, &self.stand_ins)
                    .and_then(|fact| cx.substitute(&fact, u, &value));
                there.is_ok_and(|there| !cx.sign(&there).meets(fact.signs))
            });
            match broken {
                Some(fact) => by.push(fact.written.clone()),
                None if misses => by.push(start.written.clone()),
                None => allowed.push((value, only_if)),
            }
        }
        by.dedup();
        let (solution, only_if) = match <[_; 1]>::try_from(allowed) {
            Ok([only]) => only,
            Err(none) if none.is_empty() => {
                return Err(Failure::Invalid("no solution meets this condition and the assumptions".into()));
            }
            Err(several) => {
                let listed: Vec<String> = several
                    .iter()
                    .map(|(value, _)| format!("`{}`", solver.describing(|formatter| formatter.write(value))))
                    .collect();
                return Err(Failure::Invalid(format!(
                    "several solutions are left, and a bound on `{}` has to choose: {}",
                    self.unknown.name,
                    listed.join(", ")
                )));
            }
        };
        only_if.iter().for_each(|(value, signs)| self.narrow(value, *signs));
        let solution = cx.refresh(&solution)?;
        solver.note(|formatter| {
            let reason = if by.is_empty() {
                Rule::SolveFor.about([formatter.write(&u.into())])
            } else {
                Rule::ChooseRoot.about(by)
            };
            (reason, vec![Comparison::equation(formatter.write(&u.into()), formatter.write(&solution))])
        });
        Ok(solution)
    }
}
