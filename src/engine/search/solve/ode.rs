//! An ordinary differential equation: reading it, and choosing the method for its class.

use std::cell::RefCell;

use super::layers::{ACROSS_JUMP, Layers, has_jump};
use super::{Answer, Move, Posed, Solver, try_map};
use crate::base::Signs;
use crate::engine::kernel::{Atom, Base, Condition, End, Factor, Failure, Need, Result, Value, unknown_at};
use crate::expr::{Comparison, Declaration, EquationClass, Expr, Invalid, Symbol, Unsupported};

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
    /// Empty unless the equation differentiates across a jump.
    pub layers: Layers,
    pub constants: RefCell<Vec<Atom>>,
    pub valid_where: RefCell<Vec<(Value, Signs)>>,
}

pub(super) fn outside(class: EquationClass) -> Failure {
    Unsupported::Equation { class }.into()
}

impl Solver<'_> {
    pub(super) fn differential(&self, posed: &Posed) -> Result<Answer> {
        let cx = self.cx;
        let ([unknown], [(left, right)]) = (self.problem.unknowns.as_slice(), posed.sides.as_slice()) else {
            return Err(outside(EquationClass::System));
        };
        let equation = cx.sub(left, right)?;
        let arguments: Vec<Value> =
            posed.coordinates.iter().take(unknown.parameters.len()).map(|(_, variable)| variable.into()).collect();
        let (mut by, mut order) = (None, 0);
        for atom in equation.all_atoms().iter().filter(|atom| self.order_of(atom).is_some()) {
            let Base::Unknown { orders, arguments: own, .. } = atom.base() else { continue };
            if *own != arguments {
                return Err(outside(EquationClass::Nonlocal));
            }
            for (index, taken) in orders.iter().enumerate().filter(|(_, taken)| **taken > 0) {
                if by.replace(index).is_some_and(|other| other != index) {
                    return Err(outside(EquationClass::Partial));
                }
                order = order.max(*taken);
            }
        }
        let by = by.ok_or_else(|| Invalid::NoDerivative { unknown: unknown.clone() })?;
        let count = self.problem.conditions.len();
        if count < order as usize {
            return Err(Invalid::TooFewConditions { order, count }.into());
        }
        let (coordinate, x) = &posed.coordinates[by];
        let (mut jets, mut stand_ins) = (Vec::new(), Vec::new());
        for taken in 0..=order {
            let orders: Vec<u32> = (0..arguments.len()).map(|index| if index == by { taken } else { 0 }).collect();
            let written = unknown_at(unknown, &orders, unknown.parameters.iter().map(Expr::from).collect());
            let jet = cx.unknown(unknown, orders, arguments.clone());
            jets.extend(jet.atoms().map(|atom| self.stand_in(atom, written.clone(), &mut stand_ins)));
        }
        let plain = |value: &Value| cx.substitute_all(&cx.unfold_where(value, &|atom| atom.depends_on(x))?, &stand_ins);
        let (equation, left, right) = (plain(&equation)?, plain(left)?, plain(right)?);
        let context = self.normalizer.context;
        let hides_unknown = |name: Symbol| context.definition(&name).is_some() && context.name_mentions(&name, unknown);
        if self.problem.equations.iter().flat_map(Comparison::names).any(hides_unknown) {
            self.record(Move::WorkOut([left, right]));
        }
        let (mut posed_smoothly, mut layers) = (equation.clone(), Layers::new());
        let is_layered = has_jump(&posed.conditions, x);
        if is_layered {
            (posed_smoothly, layers) = self.smoothed(posed, coordinate)?;
            posed_smoothly = plain(&posed_smoothly)?;
        }
        let (points, constants, valid_where) = Default::default();
        let mut ode = Ode {
            solver: self,
            posed,
            unknown,
            coordinate,
            x,
            jets,
            stand_ins,
            points,
            layers,
            constants,
            valid_where,
        };
        ode.points = ode.condition_points(by)?;
        let is_free = |value: &Value| value.all_atoms().iter().all(|atom| self.order_of(atom).is_none());
        // A formula shows its own divisors, but not always the roots that the equation takes.
        let needed = posed.conditions.iter().filter(|Condition { need, signs, .. }| match need {
            Need::Defined => signs.is_one_sided(),
            _ => *need != Need::Witness,
        });
        for condition in needed.filter(|condition| !condition.value.depends_on(x) && is_free(&condition.value)) {
            ode.narrow(&condition.value, condition.signs);
        }
        let solution = match ode.linear_form(&posed_smoothly)? {
            Some((coefficients, forcing)) if !ode.layers.is_empty() => {
                let general = ode.with_layers(&cx.sum(ode.linear(&coefficients, &forcing, 0)?)?)?;
                let solution = ode.layer_by_layer(&ode.fit(ode.layer_by_layer(&general)?)?)?;
                ode.keep_fluxes(&solution)?;
                // The moves speak of the stand-ins, which the author never wrote.
                self.moves.take();
                solution
            }
            _ if is_layered => return Err(ACROSS_JUMP),
            Some((coefficients, forcing)) => ode.fit(cx.sum(ode.linear(&coefficients, &forcing, 0)?)?)?,
            None if order == 1 => ode.first_order(&equation)?,
            None => return Err(outside(EquationClass::Nonlinear { order })),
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
        Ok(Some((try_map(&coefficients, |times| times.over(&lead))?, forcing.over(&lead)?)))
    }

    /// From here on the solution holds only where the constant part of `divisor` is not zero.
    pub fn divide_by(&self, divisor: &Value) {
        let has_unknown = |atom: &Atom| self.jets.iter().any(|jet| atom.depends_on(jet));
        // A smooth function of `x` has isolated zeros, which do no harm. Any other may be zero on a whole interval.
        let may_rest = |atom: &Atom| {
            Value::from(atom).has(|inner| matches!(inner.base(), Base::Unknown { .. } | Base::Cases { .. }))
                || !Value::from(atom).all_factors(Factor::is_signed).is_empty()
        };
        let matters = |atom: &&Atom| !has_unknown(atom) && (!atom.depends_on(self.x) || may_rest(atom));
        divisor.numerator().atoms().filter(matters).for_each(|atom| self.narrow(&atom.into(), Signs::NOT_ZERO));
    }

    /// From here on the solution holds only where `value` has these signs.
    pub fn narrow(&self, value: &Value, signs: Signs) {
        let cx = self.solver.cx;
        if !cx.has_signs(value, signs) {
            self.valid_where.borrow_mut().push((value.clone(), signs));
            cx.assume(value, signs);
        }
    }

    pub fn narrow_all(&self, conditions: &[(Value, Signs)]) {
        conditions.iter().for_each(|(value, signs)| self.narrow(value, *signs));
    }

    /// A function of these parameters, with a name that the author has not used.
    pub fn new_unknown(&self, parameters: Vec<Symbol>) -> Symbol {
        let name = self.solver.normalizer.context.unused(["w", "z", "psi"]);
        Symbol::new(Declaration { parameters, ..(*name).clone() })
    }

    /// The values of `x` in the conditions. A constant of integration is a function of the other parameters, so a
    /// condition fixes it only if it leaves them free.
    fn condition_points(&self, by: usize) -> Result<Vec<Value>> {
        let normalizer = self.solver.normalizer;
        let sides = self.solver.problem.exprs().into_iter().skip(2);
        let values = sides.filter_map(|side| normalizer.value(side, &self.posed.at).ok());
        let mut points = Vec::new();
        for atom in values.flat_map(|guarded| guarded.value.all_atoms()) {
            let Base::Unknown { function, arguments, orders } = atom.base() else { continue };
            if function != self.unknown {
                continue;
            }
            for (index, (parameter, variable)) in self.posed.coordinates.iter().take(arguments.len()).enumerate() {
                if index != by && (arguments[index].as_atom() != Some(variable) || orders[index] > 0) {
                    let (unknown, parameter) = (function.clone(), parameter.clone());
                    return Err(Invalid::ConditionPartial { unknown, parameter }.into());
                }
            }
            points.push(arguments[by].clone());
        }
        let declared = |atom: &Atom| normalizer.origin(atom).is_some_and(|name| normalizer.context.is_declared(&name));
        points.retain(|point| point.variables().iter().all(|variable| variable != self.x && declared(variable)));
        Ok(points)
    }

    pub fn constant(&self) -> Value {
        let number = self.constants.borrow().len() + 1;
        let stem = self.solver.normalizer.context.unused(["C", "A", "K", "B", "c"].map(|stem| format!("{stem}_1")));
        let constant = self.solver.cx.fresh(&stem.name.replace('1', &number.to_string()));
        self.constants.borrow_mut().push(constant.clone());
        (&constant).into()
    }

    /// An antiderivative, as terms. What has no closed form stays an integral from the first condition's point.
    pub fn integral_of(&self, value: &Value) -> Result<Vec<Value>> {
        let (cx, x) = (self.solver.cx, self.x);
        let value = cx.refresh(value)?;
        let terms = cx.expand_where(&value, &|sum| self.constants.borrow().iter().any(|own| sum.depends_on(own)))?;
        let parts = cx.group(&terms, |factor| self.constants.borrow().contains(&factor.atom))?;
        let mut terms = Vec::new();
        for part in parts.into_iter().map(|(constant, times)| constant * times) {
            if !self.layers.is_empty() {
                let (varying, constant) = part.split_on(x);
                terms.push(constant * self.integral_across_layers(&varying)?);
                continue;
            }
            if let Some(found) = cx.antiderivative(&part, x)? {
                terms.extend(found.terms);
                continue;
            }
            let (start, inner) = (End::Finite(self.points.first().cloned().unwrap_or(Value::ZERO)), cx.fresh_copy(x));
            let integrand = cx.substitute(&part, x, &(&inner).into())?;
            terms.push(cx.integral(&integrand, &inner, &start, &End::Finite(x.into()), self.coordinate)?);
        }
        Ok(terms)
    }
}
