//! The steps of `solve`, written from the solver's own record.

use std::cell::RefCell;

use super::{Formatter, Presenter, cost};
use crate::base::Signs;
use crate::engine::kernel::{Assignment, Atom, Failure, Result, Value, decompose};
use crate::engine::search;
use crate::engine::search::{Chosen, Move, System};
use crate::expr::{Boundary, Chain, Comparison, Expr, Kind, Problem, Rule, Symbol, unsigned};
use crate::report::{Reason, Step};

/// Writes the moves of one solution.
struct Scribe<'a> {
    presenter: &'a Presenter<'a>,
    formatter: &'a Formatter<'a>,
    problem: &'a Problem,
    steps: RefCell<Vec<Step>>,
}

impl Presenter<'_> {
    /// The answer with names kept, and the steps that led to it.
    pub(super) fn solve_with_steps(&self, problem: &Problem, formatter: &Formatter) -> Result<(Vec<Value>, Vec<Step>)> {
        let scribe = Scribe { presenter: self, formatter, problem, steps: RefCell::default() };
        let answer = search::solve(self.normalizer(), problem, &[], Some(&|system| scribe.start(system)))?;
        for (made, supposed) in &answer.moves {
            self.cx.scoped(|| {
                self.cx.assume_all(supposed);
                scribe.write(made)
            })?;
        }
        Ok((answer.values, scribe.steps.take()))
    }
}

impl Scribe<'_> {
    /// Adds a step, unless it would only repeat the one before.
    fn step(&self, reason: impl Into<Reason>, equations: Vec<Comparison>) {
        let mut steps = self.steps.borrow_mut();
        let before = steps.last().map_or_else(
            || self.problem.equations.clone(),
            |last| last.equations.iter().flat_map(Chain::comparisons).collect(),
        );
        let repeats = |new: &Comparison| {
            let is = |old: &Comparison, left: &Expr, right: &Expr| {
                old.left.prints_like(left) && old.right.prints_like(right)
            };
            before.iter().any(|old| is(old, &new.left, &new.right) || is(old, &new.right, &new.left))
        };
        if !equations.iter().all(repeats) {
            steps.push(Step { reason: reason.into(), equations: equations.into_iter().map(Chain::from).collect() });
        }
    }

    fn equation(&self, left: &Value, right: &Value) -> Comparison {
        Comparison::equation(self.formatter.write(left), self.formatter.write(right))
    }

    /// The defined names that the problem's equations hold and that `sides` no longer does.
    fn written_out(&self, sides: &[Comparison]) -> Vec<Expr> {
        let kept: Vec<Symbol> = sides.iter().flat_map(Comparison::names).collect();
        let given = Expr::sum(self.problem.equations.iter().map(Comparison::difference).collect()).names();
        given
            .iter()
            .filter(|name| self.presenter.context.definition(name).is_some() && !kept.contains(name))
            .map(Expr::from)
            .collect()
    }

    fn write(&self, made: &Move) -> Result<()> {
        let (formatter, given) = (self.formatter, &self.problem.equations[0]);
        let write = |value: &Value| formatter.write(value);
        let one = |reason: Reason, left: Expr, right: Expr| self.step(reason, vec![Comparison::equation(left, right)]);
        match made {
            Move::StandIn(variable, written) => formatter.alias(variable, written.clone()),
            Move::WorkOut([left, right]) => {
                let sides = vec![self.equation(left, right)];
                self.step(Rule::WorkOut.about(self.written_out(&sides)), sides);
            }
            Move::ComparePowers(name, coefficients) => {
                let zero = coefficients.iter().map(|value| formatter.comparison(value, Signs::ZERO));
                self.step(Rule::ComparePowers.about([Expr::from(name)]), zero.collect());
            }
            Move::Eliminate(chosen) => self.elimination(chosen),
            Move::Explicit { derivative, value } => {
                let isolated = self.equation(derivative, value);
                if given.left != isolated.left
                    || !self.written_out(&[Comparison::equation(write(value), 0.into())]).is_empty()
                {
                    self.step(Rule::Isolate.about([isolated.left.clone()]), vec![isolated]);
                }
            }
            Move::Reach { rule, about, left, right } => {
                one(rule.about(about.iter().map(write)), formatter.terms(left), formatter.terms(right))
            }
            Move::Separate(sides) => {
                let [left, right] = sides
                    .each_ref()
                    .map(|(of, over)| Kind::Antiderivative { of: write(of), over: over.clone() }.into());
                one(Rule::Separate.into(), left, right);
            }
            Move::IntegratingFactor { factor, product, by, right } => {
                let derivative: Expr = Kind::Derivative { of: write(product), by: by.clone(), order: 1 }.into();
                let is_nested = |node: &Expr| matches!(node.kind(), Kind::Derivative { of, .. } if of.has_calculus());
                let reason = if given.difference().any(is_nested) {
                    Rule::Isolate.about([derivative.clone()])
                } else {
                    Rule::IntegratingFactor.about([write(factor)])
                };
                one(reason, derivative, write(right));
            }
            Move::NewUnknown { name, stands_for, by, order, times, right } => {
                let (is_negative, times) = unsigned(write(times));
                let term = if times == 1.into() { name.into() } else { times * name.into() };
                let derivative = Expr::from(Kind::Derivative { of: name.into(), by: by.clone(), order: *order });
                let reason = Rule::NewUnknown.about([Comparison::equation(name.into(), write(stands_for))]);
                one(reason, if is_negative { derivative - term } else { derivative + term }, write(right));
            }
            Move::Characteristic { variable, terms, roots } => {
                formatter.alias(variable, variable.to_expr());
                let polynomial = Comparison::equation(formatter.terms(terms), 0.into());
                let roots = roots.iter().map(|root| self.equation(&variable.into(), root));
                self.step(Rule::CharacteristicEquation, std::iter::once(polynomial).chain(roots).collect());
            }
            Move::Particular(terms) => {
                let name = Symbol::named(&format!("{}_p", self.problem.unknowns[0]));
                one(Rule::ParticularSolution.into(), (&name).into(), formatter.terms(terms));
            }
            Move::Fix { condition, constant, value } => one(reason_of(condition), write(constant), write(value)),
            Move::Conditions { sides, constants, values } => return self.conditions(sides, constants.clone(), values),
            Move::Root { unknown, value, by } => {
                let reason = if by.is_empty() {
                    Rule::SolveFor.about([write(unknown)])
                } else {
                    Rule::ChooseRoot.about(by.clone())
                };
                one(reason, write(unknown), write(value));
            }
        }
        Ok(())
    }

    fn elimination(&self, Chosen { branch, by, had_extraneous }: &Chosen) {
        for (rule, left, values) in &branch.trail {
            let is_last = branch.values.last().is_some_and(|(unknown, value)| {
                left.as_atom() == Some(unknown) && values == std::slice::from_ref(value)
            });
            let reason = match rule {
                _ if is_last && *had_extraneous && by.is_empty() => Rule::DropExtraneous.into(),
                Rule::SolveFor if !is_last => Rule::Eliminate.about([self.formatter.write(left)]),
                Rule::SolveFor | Rule::Isolate => rule.about([self.formatter.write(left)]),
                Rule::ChooseRoot => rule.about(by.clone()),
                _ => (*rule).into(),
            };
            self.step(reason, values.iter().map(|value| self.equation(left, value)).collect());
        }
    }

    /// One step for each condition, with the constant that it fixes if it fixes one by itself.
    fn conditions(&self, sides: &[(Value, Value)], mut open: Vec<Atom>, values: &Assignment) -> Result<()> {
        let (formatter, cx) = (self.formatter, self.presenter.cx);
        let mut waiting: Vec<_> = self.problem.conditions.iter().map(reason_of).zip(sides.iter().cloned()).collect();
        let fixed = |constant: &Atom| {
            let value = values.iter().find(|(own, _)| own == constant).map_or(Value::ZERO, |(_, value)| value.clone());
            self.equation(&constant.into(), &value)
        };
        let held = |(left, right): &(Value, Value), open: &[Atom]| -> Vec<Atom> {
            open.iter().filter(|c| left.depends_on(c) || right.depends_on(c)).cloned().collect()
        };
        waiting.retain(|(_, sides)| !held(sides, &open).is_empty());
        while !waiting.is_empty() {
            let (reason, sides) =
                waiting.remove(waiting.iter().position(|(_, sides)| held(sides, &open).len() == 1).unwrap_or(0));
            let known: Vec<(Atom, Value)> =
                values.iter().filter(|(constant, _)| !open.contains(constant)).cloned().collect();
            let spread = |side: &Value| {
                let varies = |atom: &Atom| open.iter().any(|constant| atom.depends_on(constant));
                let groups = cx.group(&cx.expand_where(&cx.substitute_all(side, &known)?, &varies)?, |factor| {
                    varies(&factor.atom)
                })?;
                Ok::<_, Failure>(
                    formatter.terms(&groups.into_iter().map(|(constant, times)| constant * times).collect::<Vec<_>>()),
                )
            };
            let mut equations = vec![Comparison::equation(spread(&sides.0)?, spread(&sides.1)?)];
            if let [only] = held(&sides, &open).as_slice() {
                equations.retain(|equation| equation.left != fixed(only).left);
                equations.push(fixed(only));
                open.retain(|constant| constant != only);
            }
            self.step(reason, equations);
        }
        if !open.is_empty() {
            let reason = Rule::SolveFor.about(open.iter().map(|constant| formatter.write(&constant.into())));
            self.step(reason, open.iter().map(fixed).collect());
        }
        Ok(())
    }

    /// Shows the equations worked out, with their names written out too where the answer is shorter for it.
    fn start(&self, &System { equations, unknowns, sides: given, stand_ins }: &System) -> Result<Vec<Value>> {
        let (presenter, formatter) = (self.presenter, self.formatter);
        for (function, variable) in stand_ins {
            variable
                .atoms()
                .for_each(|variable| formatter.alias(variable, presenter.normalizer().to_expr(&function.into())));
        }
        let plain = |value: &Value| presenter.cx.substitute_all(value, stand_ins);
        let length = |equations: &[Value]| {
            let branches = decompose(presenter.normalizer(), equations, unknowns, &[]).ok()?;
            let written: Vec<Expr> = branches.first()?.values.iter().map(|(_, value)| formatter.write(value)).collect();
            Some((Expr::sum(written.clone()).names().len(), written.iter().map(cost).sum::<usize>()))
        };
        type Form<'f> = &'f dyn Fn(&Value) -> Result<Value>;
        let forms: [Form; 3] = [&|value| Ok(value.clone()), &|value| presenter.partly_written_out(value), &|value| {
            presenter.written_out(value)
        }];
        let mut systems = forms
            .iter()
            .map(|form| Ok((form, equations.iter().map(form).collect::<Result<Vec<_>>>()?)))
            .collect::<Result<Vec<_>>>()?;
        systems.dedup_by(|later, earlier| later.1 == earlier.1);
        let best = match systems.len() {
            1 => systems.pop(),
            _ if !self.problem.for_all.is_empty() => systems.pop(),
            _ => systems.into_iter().min_by_key(|(_, system)| length(system).unwrap_or((usize::MAX, 0))),
        };
        let Some((form, out)) = best else { return Ok(equations.to_vec()) };
        let side = |value: &Value| Ok::<_, Failure>(formatter.write(&plain(&form(value)?)?));
        let mut sides = Vec::new();
        for ((left, right), written) in given.iter().zip(&self.problem.equations) {
            let stays = |expr: &Expr, tidy: &Expr| {
                !expr.has_calculus() && expr.names().iter().all(|name| tidy.names().contains(name))
            };
            let [left, right] = [(&written.left, side(left)?), (&written.right, side(right)?)].map(|(own, tidy)| {
                if stays(own, &tidy) && own.names().len() == tidy.names().len() { own.clone() } else { tidy }
            });
            sides.push(Comparison::equation(left, right));
        }
        // A line that is too tangled to read is only announced.
        let is_unwieldy = |node: &Expr| match node.kind() {
            Kind::Number(number) => number.digits() > 4,
            Kind::Power(_, exponent) => exponent.as_rational().is_some_and(|power| power.denominator() > 8.into()),
            _ => false,
        };
        let is_tangled = |side: &Expr| cost(side) > 160 || side.nodes().iter().any(is_unwieldy);
        let (reason, readable) = (
            Rule::WorkOut.about(self.written_out(&sides)),
            !sides
                .iter()
                .flat_map(Comparison::sides)
                .any(|side| is_tangled(side) && !self.problem.exprs().contains(&side)),
        );
        if readable {
            self.step(reason, sides);
        } else {
            self.steps.borrow_mut().push(Step { reason, equations: Vec::new() });
        }
        Ok(out)
    }
}

fn reason_of(condition: &Boundary) -> Reason {
    match condition {
        Boundary::Equation(equation) => Rule::Condition.about([equation.clone()]),
        Boundary::Finite(expr) => Rule::Finite.about([expr.clone()]),
    }
}
