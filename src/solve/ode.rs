//! An ordinary differential equation: its class, its conditions, and where its solution holds.

use std::cell::RefCell;

use super::algebraic::Chosen;
use super::{Boundary, Branch, Posed, Solved, Solver};
use crate::algebra::{Atom, Base, End, Factor, Failure, Need, Result, Signs, Value, unknown_at};
use crate::calculus;
use crate::written::{Comparison, Expr, Function, Kind, Reason, Rule, Symbol};

pub(super) struct Ode<'a> {
    pub solver: &'a Solver<'a>,
    pub posed: &'a Posed,
    pub unknown: &'a Symbol,
    pub coordinate: &'a Symbol,
    pub x: &'a Atom,
    /// Variables for the unknown and its derivatives, in rising order.
    pub jets: Vec<Atom>,
    /// Each function value with the variable that stands in for it.
    pub stand_ins: Vec<(Atom, Value)>,
    /// The values of `x` that the conditions speak of.
    pub points: Vec<Value>,
    pub constants: RefCell<Vec<Atom>>,
    pub valid_where: RefCell<Vec<(Value, Signs)>>,
}

pub(super) fn outside(class: &str) -> Failure {
    Failure::beyond(format!("this is {class}, which is outside what `solve` can do"))
}

impl Solver<'_> {
    pub(super) fn differential(&self, posed: &Posed) -> Result<Solved> {
        let cx = self.cx;
        let ([unknown], [(left, right)]) = (self.problem.unknowns.as_slice(), posed.sides.as_slice()) else {
            return Err(outside("a system of differential equations"));
        };
        let equation = cx.sub(left, right)?;
        let arguments: Vec<Value> =
            posed.coordinates.iter().take(unknown.parameters.len()).map(|(_, variable)| variable.into()).collect();
        let (mut by, mut order) = (None, 0);
        for atom in equation.all_atoms().iter().filter(|atom| self.order_of(atom).is_some()) {
            let Base::Unknown { orders, arguments: own, .. } = atom.base() else { continue };
            if *own != arguments {
                return Err(outside("an equation that holds its unknown at other points or under an integral"));
            }
            for (index, taken) in orders.iter().enumerate().filter(|(_, taken)| **taken > 0) {
                if by.replace(index).is_some_and(|other| other != index) {
                    return Err(outside("a partial differential equation"));
                }
                order = order.max(*taken);
            }
        }
        let Some(by) = by else {
            return Err(Failure::Invalid(format!(
                "this equation holds no derivative of `{}`, so it takes no conditions",
                unknown.name
            )));
        };
        if self.problem.conditions.len() < order as usize {
            let count = self.problem.conditions.len();
            return Err(Failure::Invalid(format!(
                "too few conditions: an equation of order {order} needs {order} after `with`, and this has {count}"
            )));
        }
        let (name, x) = &posed.coordinates[by];
        let (mut jets, mut stand_ins) = (Vec::new(), Vec::new());
        for taken in 0..=order {
            let orders: Vec<u32> = (0..arguments.len()).map(|index| if index == by { taken } else { 0 }).collect();
            let written = unknown_at(unknown, &orders, unknown.parameters.iter().map(Expr::from).collect());
            let jet = cx.unknown(unknown, orders, arguments.clone());
            jets.extend(jet.atoms().map(|atom| self.stand_in(atom, written.clone(), &mut stand_ins)));
        }
        let plain = |value: &Value| cx.substitute_all(&cx.unfold_where(value, &|atom| atom.depends_on(x))?, &stand_ins);
        let (equation, left, right) = (plain(&equation)?, plain(left)?, plain(right)?);
        if self.problem.equations.iter().flat_map(Comparison::names).any(|name| {
            self.engine.theory.definition(&name).is_some() && self.engine.theory.name_mentions(&name, unknown)
        }) {
            self.note(|pen| {
                let sides = vec![Comparison::equation(pen.write(&left), pen.write(&right))];
                (Rule::WorkOut.about(self.written_out(&sides)), sides)
            });
        }
        let mut ode = Ode {
            solver: self,
            posed,
            unknown,
            coordinate: name,
            x,
            jets,
            stand_ins,
            points: Vec::new(),
            constants: RefCell::default(),
            valid_where: RefCell::default(),
        };
        ode.points = ode.condition_points(by);
        let fixed =
            |value: &Value| !value.depends_on(x) && value.all_atoms().iter().all(|atom| self.order_of(atom).is_none());
        for condition in posed
            .conditions
            .iter()
            .filter(|condition| matches!(condition.need, Need::Generic | Need::Proof) && fixed(&condition.value))
        {
            ode.narrow(&condition.value, condition.signs);
        }
        let solution = match ode.linear_form(&equation)? {
            Some((coefficients, forcing)) => ode.fit(cx.sum(ode.linear(&coefficients, &forcing, 0)?)?)?,
            None if order == 1 => ode.first_order(&equation)?,
            None => return Err(outside(&format!("a nonlinear equation of order {order}"))),
        };
        ode.conclude(&equation, solution)
    }
}

impl Ode<'_> {
    /// The coefficient of each derivative, and the right side, if the equation is linear.
    fn linear_form(&self, equation: &Value) -> Result<Option<(Vec<Value>, Value)>> {
        let cx = self.solver.cx;
        let varies = |atom: &Atom| self.jets.iter().any(|jet| atom.depends_on(jet));
        let (mut coefficients, mut forcing) = (vec![Value::ZERO; self.jets.len()], Value::ZERO);
        for (power, times) in cx.group(&cx.expand_where(equation, &varies)?, |factor| varies(&factor.atom))? {
            match self.jets.iter().position(|jet| power.as_atom() == Some(jet)) {
                Some(order) => coefficients[order] = times,
                None if power.is_one() => forcing = -times,
                None => return Ok(None),
            }
        }
        let lead = coefficients.last().cloned().unwrap_or(Value::ONE);
        self.divide_by(&lead);
        Ok(Some((coefficients.iter().map(|times| times.over(&lead)).collect::<Result<_>>()?, forcing.over(&lead)?)))
    }

    /// From here on the solution holds only where the constant part of `divisor` is not zero.
    pub fn divide_by(&self, divisor: &Value) {
        let varies = |atom: &Atom| atom.depends_on(self.x) || self.jets.iter().any(|jet| atom.depends_on(jet));
        // An ordinary function of the variable is zero at single points only, which a smooth solution bridges.
        let may_rest = |atom: &Atom| {
            Value::from(atom)
                .all_atoms()
                .iter()
                .any(|inner| matches!(inner.base(), Base::Unknown { .. } | Base::Cases { .. }))
                || !Value::from(atom).all_factors(Factor::is_signed).is_empty()
        };
        for atom in divisor
            .numerator()
            .atoms()
            .filter(|atom| !varies(atom) || may_rest(atom) && !self.jets.iter().any(|jet| atom.depends_on(jet)))
        {
            self.narrow(&atom.into(), Signs::NOT_ZERO);
        }
    }

    pub fn narrow(&self, value: &Value, signs: Signs) {
        let cx = self.solver.cx;
        if !cx.sign_thoroughly(value, signs).within(signs) {
            self.valid_where.borrow_mut().push((value.clone(), signs));
            cx.assume(value, signs);
        }
    }

    fn condition_points(&self, by: usize) -> Vec<Value> {
        let engine = self.solver.engine;
        let sides = self.solver.problem.exprs().into_iter().skip(2);
        let values = sides.filter_map(|side| engine.noted(|| engine.value(side, &self.posed.at)).ok());
        let point = |atom: Atom| match atom.base() {
            Base::Unknown { function, arguments, .. } if function == self.unknown => Some(arguments[by].clone()),
            _ => None,
        };
        let known = |point: &Value| {
            point.variables().iter().all(|variable| {
                variable != self.x
                    && engine.origin(variable).is_some_and(|name| engine.theory.rank(&name) != usize::MAX)
            })
        };
        values.flat_map(|worked| worked.value.all_atoms()).filter_map(point).filter(known).collect()
    }

    pub fn constant(&self) -> Value {
        let number = self.constants.borrow().len() + 1;
        let stem = self.solver.engine.theory.unused(["C", "A", "K", "B", "c"].map(|stem| format!("{stem}_1")));
        let constant = self.solver.cx.fresh(&stem.name.replace('1', &number.to_string()));
        self.constants.borrow_mut().push(constant.clone());
        (&constant).into()
    }

    /// An antiderivative, as terms. What has no closed form stays an integral from the first condition's point.
    pub fn integral_of(&self, value: &Value) -> Result<Vec<Value>> {
        let (cx, x) = (self.solver.cx, self.x);
        let value = cx.refresh(value)?;
        let parts = cx.group(
            &cx.expand_where(&value, &|sum| self.constants.borrow().iter().any(|constant| sum.depends_on(constant)))?,
            |factor| self.constants.borrow().contains(&factor.atom),
        )?;
        let mut terms = Vec::new();
        for part in parts.into_iter().map(|(constant, times)| constant * times) {
            if let Some(found) = calculus::primitive(cx, &part, x)? {
                terms.extend(found.terms);
                continue;
            }
            let (start, name) = (self.points.first().cloned().unwrap_or(Value::ZERO), self.coordinate.clone());
            let inner = cx.twin(x);
            terms.push(cx.integral(
                &cx.substitute(&part, x, &(&inner).into())?,
                &inner,
                &End::Finite(start),
                &End::Finite(x.into()),
                &name,
            )?);
        }
        Ok(terms)
    }

    /// A condition's two sides for a formula for the unknown; a finite value has no sides to match.
    fn sides(&self, condition: &Boundary, formula: &Value) -> Result<(Value, Value)> {
        let engine = self.solver.engine;
        let parameters: Vec<Atom> = self.posed.coordinates.iter().map(|(_, variable)| variable.clone()).collect();
        let at = self.posed.at.with_function(self.unknown, &parameters, formula.clone());
        let (sides, conditions) = engine.cx.noting(|| match condition {
            Boundary::Equation(equation) => {
                Ok((engine.value(&equation.left, &at)?, engine.value(&equation.right, &at)?))
            }
            Boundary::Finite(expr) => engine.value(expr, &at).map(|_| (Value::ZERO, Value::ZERO)),
        })?;
        let fixed = |value: &Value| !self.constants.borrow().iter().any(|constant| value.depends_on(constant));
        conditions
            .iter()
            .filter(|condition| condition.need == Need::Proof && fixed(&condition.value))
            .for_each(|condition| self.narrow(&condition.value, condition.signs));
        Ok(sides)
    }

    /// Fixes the constants of a general solution by the conditions.
    pub fn fit(&self, mut general: Value) -> Result<Value> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let reason = |condition: &Boundary| -> Reason {
            match condition {
                Boundary::Equation(equation) => Rule::Condition.about([equation.clone()]),
                Boundary::Finite(expr) => Rule::Finite.about([expr.clone()]),
            }
        };
        let mut constants = self.constants.borrow().clone();
        let conditions = &solver.problem.conditions;
        let mut sides = Vec::new();
        while let Some(condition) = conditions.get(sides.len()) {
            match self.sides(condition, &general) {
                Err(Failure::Unbounded(divergent)) => {
                    let Some((constant, (slope, intercept))) = constants
                        .iter()
                        .find_map(|constant| Some((constant.clone(), cx.linear(&divergent, constant).ok()??)))
                    else {
                        return Err(Failure::Unbounded(divergent));
                    };
                    self.divide_by(&slope);
                    let value = -intercept.over(&slope)?;
                    solver.note(|pen| {
                        (
                            reason(condition),
                            vec![Comparison::equation(pen.write(&(&constant).into()), pen.write(&value))],
                        )
                    });
                    general = cx.substitute(&general, &constant, &value)?;
                    constants.retain(|other| *other != constant);
                    sides.clear();
                }
                found => sides.push(found?),
            }
        }
        let equations = sides.iter().map(|(left, right)| cx.sub(left, right)).collect::<Result<Vec<_>>>()?;
        if equations.iter().any(|equation| equation.depends_on(self.x)) {
            return Err(Failure::Invalid(format!("a condition has to hold at one value of `{:?}`", self.x)));
        }
        let Chosen { branch, .. } =
            solver.choose(&equations, &constants, &[], &[]).map_err(|failure| match failure {
                Failure::Invalid(reason) if reason.contains("do not fix") => {
                    Failure::Invalid("too few conditions: these leave a constant of integration open".into())
                }
                Failure::Invalid(reason) if reason.starts_with("there is no") => {
                    Failure::Invalid("these conditions contradict each other".into())
                }
                other => other,
            })?;
        solver.narrowing(&branch)?.iter().for_each(|(value, signs)| self.narrow(value, *signs));
        self.note_conditions(conditions.iter().map(reason).zip(sides).collect(), constants, &branch)?;
        cx.substitute_all(&general, &branch.values)
    }

    /// One step for each condition, with the constant that it fixes if it fixes one by itself.
    fn note_conditions(
        &self,
        mut waiting: Vec<(Reason, (Value, Value))>,
        mut open: Vec<Atom>,
        branch: &Branch,
    ) -> Result<()> {
        let (solver, cx) = (self.solver, self.solver.cx);
        let Some(pen) = solver.pen else { return Ok(()) };
        let fixed = |constant: &Atom| {
            Comparison::equation(
                pen.write(&constant.into()),
                pen.write(&branch.value_of(constant).unwrap_or(Value::ZERO)),
            )
        };
        let held = |(left, right): &(Value, Value), open: &[Atom]| -> Vec<Atom> {
            open.iter().filter(|c| left.depends_on(c) || right.depends_on(c)).cloned().collect()
        };
        waiting.retain(|(_, sides)| !held(sides, &open).is_empty());
        while !waiting.is_empty() {
            let (reason, sides) =
                waiting.remove(waiting.iter().position(|(_, sides)| held(sides, &open).len() == 1).unwrap_or(0));
            let known: Vec<(Atom, Value)> =
                branch.values.iter().filter(|(constant, _)| !open.contains(constant)).cloned().collect();
            let spread = |side: &Value| {
                let varies = |atom: &Atom| open.iter().any(|constant| atom.depends_on(constant));
                let groups = cx.group(&cx.expand_where(&cx.substitute_all(side, &known)?, &varies)?, |factor| {
                    varies(&factor.atom)
                })?;
                Ok::<_, Failure>(
                    pen.terms(&groups.into_iter().map(|(constant, times)| constant * times).collect::<Vec<_>>()),
                )
            };
            let mut equations = vec![Comparison::equation(spread(&sides.0)?, spread(&sides.1)?)];
            if let [only] = held(&sides, &open).as_slice() {
                equations.retain(|equation| equation.left != fixed(only).left);
                equations.push(fixed(only));
                open.retain(|constant| constant != only);
            }
            solver.note(|_| (reason, equations));
        }
        if !open.is_empty() {
            solver.note(|pen| {
                (
                    Rule::SolveFor.about(open.iter().map(|constant| pen.write(&constant.into()))),
                    open.iter().map(fixed).collect(),
                )
            });
        }
        Ok(())
    }

    /// Finds the stretch on which the solution is smooth, and puts it back into the equation and the conditions.
    fn conclude(&self, equation: &Value, solution: Value) -> Result<Solved> {
        let name = self.coordinate;
        let (solver, cx, x) = (self.solver, self.solver.cx, self.x);
        // The edges are sought with no bounds on the variable, so that those outside the domain are seen too.
        let free = cx.twin(x);
        let (mut edges, mut winding) = (Vec::new(), false);
        for edge in cx.critical(&cx.substitute(&solution, x, &(&free).into())?, &free)? {
            let own = Value::from(&edge)
                .variables()
                .iter()
                .all(|variable| *variable == free || solution.depends_on(variable));
            if own && !cx.is_nonzero(&(&edge).into()) {
                winding |= cx.linear(&(&edge).into(), &free)?.is_none();
                edges.extend(cx.substitute(&(&edge).into(), &free, &x.into())?.split_on(x).0.atoms().cloned());
            }
        }
        let kinks = cx.critical(equation, x)?;
        edges.retain(|edge| {
            !kinks.contains(edge)
                || cx.sign(&edge.into()).is_one_sided()
                || !self.passes_through(&solution, edge).unwrap_or(false)
        });
        let mut holds_where = Vec::new();
        for edge in &edges {
            self.keep_side(&edge.into(), 0)?;
            holds_where.push((edge.into(), cx.sign(&edge.into())));
        }
        let solution = cx.refresh(&solution)?;
        let mut derivatives = vec![(self.jets[0].clone(), solution.clone())];
        for jet in &self.jets[1..] {
            derivatives.push((jet.clone(), cx.derivative(&derivatives[derivatives.len() - 1].1, x)?));
        }
        let meets =
            |condition: &Boundary| self.sides(condition, &solution).is_ok_and(|(left, right)| cx.equal(&left, &right));
        if !cx.vanishes(&cx.substitute_all(equation, &derivatives)?) {
            return Err(Failure::beyond("the solution could not be confirmed by putting it back into the equation"));
        }
        if !solver.problem.conditions.iter().all(meets) {
            return Err(Failure::Invalid("no solution was found that meets all these conditions".into()));
        }
        let leans_on_bounds = winding || solver.engine.theory.branches_on(&solver.problem.equations[0].sides(), name);
        for (limit, point) in solver
            .engine
            .limits_of(name)
            .flat_map(|limit| self.points.iter().map(move |point| (limit, point)))
            .filter(|_| leans_on_bounds)
        {
            let (there, signs) = (
                solver.engine.difference(limit, &self.posed.at.with(name, point.clone()))?,
                Signs::from(limit.relation) | Signs::ZERO,
            );
            cx.require(
                &there,
                signs,
                Need::Proof,
                "a condition lies outside the domain on which the equation was simplified",
            )?;
            self.narrow(&there, signs);
        }
        let valid_where = self.valid_where.take();
        holds_where.extend(valid_where.iter().cloned());
        holds_where.retain(|(_, signs)| signs.is_one_sided());
        Ok(Solved {
            values: vec![solution],
            valid_where,
            holds_where: (!leans_on_bounds).then(|| (name.clone(), holds_where)),
            steps: Vec::new(),
        })
    }

    /// Whether the solution carries on through a kink or step of the equation, as a beam does past a load.
    fn passes_through(&self, solution: &Value, edge: &Atom) -> Result<bool> {
        let (cx, x) = (self.solver.cx, self.x);
        let bounds_domain = self
            .posed
            .conditions
            .iter()
            .any(|condition| condition.need == Need::Defined && condition.value.factor_of(edge).is_some());
        let Some((slope, intercept)) = cx.linear(&edge.into(), x)?.filter(|_| !bounds_domain) else { return Ok(false) };
        let (joint, mut derivative) = (End::Finite(-intercept.over(&slope)?), solution.clone());
        for _ in 1..self.jets.len() {
            if cx.noting(|| calculus::limit(cx, &derivative, x, &joint, Signs::NOT_ZERO))?.0.finite().is_none() {
                return Ok(false);
            }
            derivative = cx.derivative(&derivative, x)?;
        }
        Ok(true)
    }

    /// Narrows the domain to a stretch about the conditions on which `edge` has no zero.
    fn keep_side(&self, edge: &Value, depth: u8) -> Result<()> {
        let (cx, x) = (self.solver.cx, self.x);
        let here = cx.sign_thoroughly(edge, Signs::NOT_ZERO);
        let there: Vec<Value> = self
            .points
            .iter()
            .filter_map(|point| cx.substitute(edge, x, point).ok())
            .filter(|there| !cx.vanishes(there))
            .collect();
        let unclear = || {
            Failure::beyond(format!(
                "the solution may break down where `{}`; bounds that exclude this would help",
                self.solver.describing(|pen| pen.comparison(edge, Signs::ZERO))
            ))
        };
        let side = match there
            .iter()
            .map(|there| cx.sign(there) & Signs::NOT_ZERO)
            .fold(here & Signs::NOT_ZERO, |all, side| all & side)
        {
            Signs::NONE => {
                return Err(Failure::Invalid("the solution breaks down between its conditions and the domain".into()));
            }
            side if side.is_strict() => side,
            _ if there.is_empty() => {
                return if depth == 0 && self.domain_picks_side(edge) { Ok(()) } else { Err(unclear()) };
            }
            _ => {
                there.iter().for_each(|there| self.narrow(&(edge * there), Signs::POSITIVE));
                return if cx.linear(edge, x)?.is_some() { Ok(()) } else { Err(unclear()) };
            }
        };
        there.iter().for_each(|there| self.narrow(there, side | Signs::ZERO));
        if here.is_strict() || here.is_one_sided() && cx.sign(&cx.derivative(edge, x)?).is_one_sided() {
            return Ok(());
        }
        if here.is_one_sided() {
            return Err(unclear());
        }
        if let Some(angle) = edge
            .as_atom()
            .and_then(Atom::angle)
            .filter(|angle| cx.linear(angle, x).is_ok_and(|linear| linear.is_some()))
        {
            let start = cx.substitute(angle, x, self.points.first().ok_or_else(unclear)?)?;
            for half_turns in -16..=16 {
                let zero = cx.pi().scaled(&crate::written::Rational::new(half_turns, 2));
                let (below, above) = (cx.sub(&start, &zero)?, cx.sum([zero.clone(), cx.pi(), -&start])?);
                if cx.sign(&below) | cx.sign(&above) == Signs::POSITIVE && self.wave_is_zero(edge, &zero)? {
                    self.narrow(&cx.sub(angle, &zero)?, Signs::POSITIVE);
                    self.narrow(&cx.sum([zero, cx.pi(), -angle])?, Signs::POSITIVE);
                    return Ok(());
                }
            }
            return Err(unclear());
        }
        // Where the edge is monotonic, or bends away from zero, the points on one side of it hang together.
        let slope = cx.derivative(edge, x)?;
        let bends_away = (cx.sign(&cx.derivative(&slope, x)?) * side).within(Signs::NOT_POSITIVE);
        if !cx.sign(&slope).is_one_sided() && !bends_away {
            if depth == 2 {
                return Err(unclear());
            }
            self.keep_side(&slope, depth + 1)?;
        }
        self.narrow(edge, side);
        Ok(())
    }

    fn wave_is_zero(&self, wave: &Value, angle: &Value) -> Result<bool> {
        wave.as_atom().map_or(Ok(false), |atom| Ok(self.solver.cx.construct(atom, vec![angle.clone()])?.is_zero()))
    }

    /// Whether the conditions sit on the edge and the equation's own domain says which side is meant.
    fn domain_picks_side(&self, edge: &Value) -> bool {
        let said = self
            .posed
            .conditions
            .iter()
            .find(|condition| condition.value.monic() == edge.monic() && condition.signs.is_one_sided());
        said.inspect(|condition| self.narrow(&condition.value, condition.signs)).is_some()
    }
}
