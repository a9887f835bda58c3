//! The steps of `solve`, written from the solver's own record.

use std::cell::RefCell;

use super::forms::{named, scaled};
use super::{Formatter, Presenter, cost};
use crate::base::Signs;
use crate::engine::kernel::{Assignment, Atom, Failure, Result, Value, decompose};
use crate::engine::search::{self, Chosen, Move, System};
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
        let last = steps.last().map(|last| last.equations.iter().flat_map(Chain::comparisons).collect());
        let before: Vec<Comparison> = last.unwrap_or_else(|| self.problem.equations.clone());
        let had = |a: &Expr, b: &Expr| before.iter().any(|old| old.left.prints_like(a) && old.right.prints_like(b));
        let repeats = |new: &Comparison| had(&new.left, &new.right) || had(&new.right, &new.left);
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
        let is_gone = |name: &&Symbol| self.presenter.context.definition(name).is_some() && !kept.contains(name);
        given.iter().filter(is_gone).map(Expr::from).collect()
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
                let loses_names = || !self.written_out(&[Comparison::equation(write(value), 0.into())]).is_empty();
                if given.left != isolated.left || loses_names() {
                    self.step(Rule::Isolate.about([isolated.left.clone()]), vec![isolated]);
                }
            }
            Move::Reach { rule, about, left, right } => {
                one(rule.about(about.iter().map(write)), formatter.terms(left), formatter.terms(right))
            }
            Move::Separate([left, right]) => {
                let integral =
                    |(of, over): &(Value, Symbol)| Kind::Antiderivative { of: write(of), over: over.clone() };
                one(Rule::Separate.into(), integral(left).into(), integral(right).into());
            }
            Move::IntegratingFactor { factor, product, by, right } => {
                let derivative: Expr = Kind::Derivative { of: write(product), by: by.clone(), order: 1 }.into();
                let is_nested = |node: &Expr| matches!(node.kind(), Kind::Derivative { of, .. } if of.has_calculus());
                let nested = given.difference().any(is_nested);
                let (rule, about) =
                    if nested { (Rule::Isolate, derivative.clone()) } else { (Rule::IntegratingFactor, write(factor)) };
                one(rule.about([about]), derivative, write(right));
            }
            Move::NewUnknown { name, stands_for, by, order, times, right } => {
                let (is_negative, times) = unsigned(write(times));
                let term = scaled(times, name.into());
                let derivative = Expr::from(Kind::Derivative { of: name.into(), by: by.clone(), order: *order });
                let reason = Rule::NewUnknown.about([named(name, write(stands_for))]);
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
            Move::Root { unknown, value, by } if by.is_empty() => {
                one(Rule::SolveFor.about([write(unknown)]), write(unknown), write(value))
            }
            Move::Root { unknown, value, by } => one(Rule::ChooseRoot.about(by.clone()), write(unknown), write(value)),
        }
        Ok(())
    }

    fn elimination(&self, Chosen { branch, by, had_extraneous }: &Chosen) {
        for (rule, left, values) in &branch.trail {
            let last = branch.values.last().filter(|(unknown, _)| left.as_atom() == Some(unknown));
            let is_last = last.is_some_and(|(_, value)| values == std::slice::from_ref(value));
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
            let next = waiting.iter().position(|(_, sides)| held(sides, &open).len() == 1);
            let (reason, sides) = waiting.remove(next.unwrap_or(0));
            let known: Assignment = values.iter().filter(|(constant, _)| !open.contains(constant)).cloned().collect();
            let spread = |side: &Value| {
                let varies = |atom: &Atom| open.iter().any(|constant| atom.depends_on(constant));
                let terms = cx.expand_where(&cx.substitute_all(side, &known)?, &varies)?;
                let groups = cx.group(&terms, |factor| varies(&factor.atom))?.into_iter();
                Ok::<_, Failure>(formatter.terms(&groups.map(|(constant, times)| constant * times).collect::<Vec<_>>()))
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
            let written = || presenter.normalizer().to_expr(&function.into());
            variable.atoms().for_each(|variable| formatter.alias(variable, written()));
        }
        let plain = |value: &Value| presenter.cx.substitute_all(value, stand_ins);
        let length = |equations: &[Value]| {
            let branches = decompose(presenter.normalizer(), equations, unknowns, &[]).ok()?;
            let written: Vec<Expr> = branches.first()?.values.iter().map(|(_, value)| formatter.write(value)).collect();
            Some((Expr::sum(written.clone()).names().len(), written.iter().map(cost).sum::<usize>()))
        };
        type Form<'f> = &'f dyn Fn(&Value) -> Result<Value>;
        let (partly, fully): (Form, Form) =
            (&|own| presenter.partly_written_out(own), &|own| presenter.written_out(own));
        let mut systems = Vec::new();
        for form in [&|value: &Value| Ok(value.clone()), partly, fully] as [Form; 3] {
            systems.push((form, equations.iter().map(form).collect::<Result<Vec<_>>>()?));
        }
        systems.dedup_by(|later, earlier| later.1 == earlier.1);
        let best = match systems.len() {
            2.. if self.problem.for_all.is_empty() => {
                systems.into_iter().min_by_key(|(_, own)| length(own).unwrap_or((usize::MAX, 0)))
            }
            _ => systems.pop(),
        };
        let Some((form, out)) = best else { return Ok(equations.to_vec()) };
        // The author's own side stays if it has no calculus and the same names.
        let side = |value: &Value, own: &Expr| {
            let tidy = formatter.write(&plain(&form(value)?)?);
            let (before, after) = (own.names(), tidy.names());
            let same_names = before.len() == after.len() && before.iter().all(|name| after.contains(name));
            Ok::<_, Failure>(if same_names && !own.has_calculus() { own.clone() } else { tidy })
        };
        let mut sides = Vec::new();
        for ((left, right), written) in given.iter().zip(&self.problem.equations) {
            sides.push(Comparison::equation(side(left, &written.left)?, side(right, &written.right)?));
        }
        // A line that is too tangled to read is only announced.
        let is_unwieldy = |node: &Expr| match node.kind() {
            Kind::Number(number) => number.digits() > 4,
            Kind::Power(_, exponent) => exponent.as_rational().is_some_and(|power| power.denominator() > 8.into()),
            _ => false,
        };
        let is_tangled = |side: &Expr| cost(side) > 160 || side.any(is_unwieldy);
        let reason = Rule::WorkOut.about(self.written_out(&sides));
        if sides.iter().flat_map(Comparison::sides).any(|own| is_tangled(own) && !self.problem.exprs().contains(&own)) {
            self.steps.borrow_mut().push(Step { reason, equations: Vec::new() });
        } else {
            self.step(reason, sides);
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
