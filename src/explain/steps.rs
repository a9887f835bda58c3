//! The lines that a lecturer would write in working an expression out.

use std::cell::LazyCell;
use std::ops::Deref;

use super::forms::named;
use super::insertion::{Source, with_arguments};
use super::numbers::is_literal;
use super::{Formatter, Presenter, cost};
use crate::engine::kernel::{Atom, Base, Bindings, Failure, Result, Value};
use crate::expr::{Expr, Format, Function, Kind, Rule, Symbol};
use crate::report::{Reason, Working};

/// A form that one node takes on the way, and why.
pub type Stage = (Expr, Reason);

type LazyFormatter<'f, 'p> = &'f dyn Deref<Target = Formatter<'p>>;

/// How deep definitions are followed, and how many of them one reason names.
pub(super) const DEEPEST: usize = 8;
const MOST_NAMED: usize = 4;

impl Presenter<'_> {
    /// The working of a definition, and the formula that it arrives at.
    pub fn working_of_definition(&self, name: &Symbol, body: &Expr, seen: &dyn Fn(&Symbol) -> bool) -> (Working, Expr) {
        let mut working = Working::from(Expr::from(name));
        working.then(body.clone(), None);
        let (Ok(guarded), false) = (self.normalizer().normalize(body), is_literal(body)) else {
            return (working, body.clone());
        };
        if self.misses_a_special_case(&guarded) {
            self.go_straight_to_the_number(&mut working, &self.format(name));
            return (working, body.clone());
        }
        let value = guarded.value.clone();
        let formatter = LazyCell::new(|| self.formatter(&[body], std::slice::from_ref(name)));
        self.where_defined(&guarded, |refreshed| {
            if !self.do_calculus(&mut working, &refreshed(&value), &formatter)
                && let Some((out, reason)) = self.with_results(name, body)
            {
                working.then(out, reason);
            }
        });
        let formula = working.last().clone();
        if working.lines.len() > 1 || self.is_closed(&value) {
            working.provided = self.provisos(&guarded, &[body]);
        }
        if self.is_closed(&value) && formula.as_rational().is_none() && !value.atoms().any(Atom::is_deep) {
            if let Kind::Name(other) = formula.kind()
                && let Some(unseen) = self.formula_for(other, &value).filter(|own| !seen(other) && !is_literal(own))
            {
                working.then(unseen.clone(), None);
                self.put_in_as_written(&mut working, &value);
            }
            self.put_in_numbers(&mut working, &value, &self.format(name));
        }
        (working, formula)
    }

    /// The formula for a name with the results that it uses put in, if that is short enough to help.
    pub fn with_results(&self, name: &Symbol, formula: &Expr) -> Option<Stage> {
        let as_typed = |name: &Symbol| self.context.definition(name).filter(|own| own.solution.is_none());
        let is_derived = |used: &&Symbol| as_typed(used).is_some_and(|own| self.shown(used) != Some(&own.body));
        let used: Vec<Expr> = formula.names().iter().filter(is_derived).map(Expr::from).collect();
        if used.is_empty() {
            return None;
        }
        let value = self.value(formula).filter(|value| !self.has_numbers(value))?;
        let out = self.shortest(&value, None, &self.formatter(&[formula], std::slice::from_ref(name)));
        let helps = cost(&out) <= cost(formula) + 15 && !out.rearranges(formula);
        helps.then(|| (out, Rule::Insert.about(used)))
    }

    /// The working of `show`.
    pub fn working_of(&self, expr: &Expr, using: &[Symbol], format: &Format) -> Result<Working> {
        let mut working = Working::from(expr.clone());
        let mut unfolded = using.to_vec();
        let guarded = self.normalizer().normalize(expr)?;
        if self.misses_a_special_case(&guarded) {
            self.go_straight_to_the_number(&mut working, format);
            return Ok(working);
        }
        let value = &guarded.value;
        if let Kind::Name(name) = expr.kind()
            && let Some(shown) = self.formula_for(name, value)
        {
            working.then(shown.clone(), None);
            unfolded.push(name.clone());
        }
        let inserted = self.using(working.last(), using, value);
        working.then(inserted.clone(), Rule::Insert.about(using.iter().map(Expr::from)));
        let formatter = LazyCell::new(|| self.formatter(&[&inserted], &unfolded));
        let kept = self.normalizer().normalize(&inserted)?.value;
        self.where_defined(&guarded, |refreshed| {
            let kept = refreshed(&kept);
            if !self.do_calculus(&mut working, &kept, &formatter) && !self.is_closed(value) {
                let best = self.shortest(&kept, Some(&kept), &formatter);
                if cost(&best) < cost(&inserted) || working.lines.is_empty() {
                    working.then(best, Reason::from(Rule::Simplify));
                }
            }
        });
        if self.is_closed(value) {
            self.put_in_numbers(&mut working, &kept, format);
        }
        if !working.lines.is_empty() {
            working.provided = self.provisos(&guarded, &[expr]);
        }
        Ok(working)
    }

    /// Adds the lines that work out the calculus in the last one, if it has any.
    fn do_calculus(&self, working: &mut Working, value: &Value, formatter: LazyFormatter) -> bool {
        if self.is_closed(value) && self.put_in_as_written(working, value) {
            return true;
        }
        let formula = working.last().clone();
        let mut nodes: Vec<Expr> = Vec::new();
        formula.replace(&mut |node| {
            let called = matches!(node.kind(), Kind::Call(name, _) if self.context.definition(name).is_some());
            (node.is_calculus() || called).then(|| nodes.push_mut(node.clone()).clone())
        });
        if nodes.is_empty() {
            return false;
        }
        let with = |forms: &[Expr]| {
            formula.replace(&mut |node| nodes.iter().position(|known| known == node).map(|index| forms[index].clone()))
        };
        // A lone integral takes the factors around it into its constant.
        let lone_integral = || {
            let stand_in = Symbol::named("I");
            let (linear, factor) = self.value(&with(&[(&stand_in).into()]))?.split_on(&self.cx.variable(&stand_in));
            linear.as_atom()?.as_symbol().map(|_| factor)
        };
        let (is_lone, is_integral) = (nodes.len() == 1, matches!(nodes[0].kind(), Kind::Integral { .. }));
        let factor = if is_lone && is_integral { lone_integral() } else { None };
        let stages_of = |node: &Expr| self.stages(node, factor.as_ref(), formatter).unwrap_or_default();
        let stages: Vec<Vec<Stage>> = nodes.iter().map(stages_of).collect();
        let mut forms = nodes.clone();
        for index in 0..stages.iter().map(Vec::len).max().unwrap_or(0) {
            for (form, own) in forms.iter_mut().zip(&stages).filter(|(_, own)| index < own.len()) {
                *form = own[index].0.clone();
            }
            let reason = stages.iter().find_map(|own| own.get(index)).map(|(_, reason)| reason.clone());
            working.then(if factor.is_some() { forms[0].clone() } else { with(&forms) }, reason);
        }
        let result = self.shortest(value, Some(value), formatter);
        // The result takes the place of a line that it only reorders, or only multiplies together.
        let is_in_sum = |node: &Expr| matches!(node.kind(), Kind::Sum(_)) && node.any(|inner| *inner == nodes[0]);
        let multiplies = is_lone && !is_integral && !formula.any(is_in_sum);
        match working.lines.last_mut().filter(|line| !stages[0].is_empty() && line.reason.is_some()) {
            Some(line) if multiplies || line.expr.rearranges(&result) => line.expr = result,
            _ if result.has_calculus() && stages.iter().all(Vec::is_empty) && cost(&result) >= cost(&formula) => {}
            _ => working.then(result, None),
        }
        true
    }

    /// The defined names in an expression that vary with a variable, and so have to be written out.
    pub(super) fn names_varying_with(&self, of: &Expr, variable: &Symbol) -> Vec<Expr> {
        let mut names = self.context.reach_new([of], &mut Default::default(), DEEPEST);
        names.retain(|name| name != variable && self.context.definition(name).is_some());
        names
            .iter()
            .filter(|name| self.context.name_mentions(name, variable))
            .take(MOST_NAMED)
            .map(Expr::from)
            .collect()
    }

    /// An expression with the definitions that depend on the variable `name` written out.
    fn in_terms_of(&self, of: &Expr, name: &Symbol, formatter: &Formatter) -> Result<Expr> {
        self.cx.scoped(|| {
            let (variable, at) = self.normalizer().unbind(name, &Bindings::default());
            let value = self.normalizer().value(of, &at)?.value;
            Ok(formatter.write(&self.cx.unfold_where(&value, &|atom| atom.depends_on(&variable))?))
        })
    }

    fn stages(&self, node: &Expr, factor: Option<&Value>, formatter: &Formatter) -> Result<Vec<Stage>> {
        let mut stages = Vec::new();
        let mut insert = |of: &Expr, variable: &Symbol, wrap: &dyn Fn(Expr) -> Kind| {
            let names = self.names_varying_with(of, variable);
            if !names.is_empty() && !of.has_calculus() {
                stages.push((wrap(self.in_terms_of(of, variable, formatter)?).into(), Rule::Insert.about(names)));
            }
            Ok::<_, Failure>(())
        };
        let mut reason: Reason = match node.kind() {
            Kind::Integral { .. } => return self.integral_stages(node, factor.unwrap_or(&Value::ONE), formatter),
            Kind::Derivative { of, by, order } => {
                insert(of, by, &|of| Kind::Derivative { of, by: by.clone(), order: *order })?;
                Rule::Differentiate.into()
            }
            Kind::Limit { of, variable, to } => {
                insert(of, variable, &|of| Kind::Limit { of, variable: variable.clone(), to: to.clone() })?;
                Rule::TakeLimit.into()
            }
            Kind::Series { of, variable, about, degree } => {
                let series =
                    |of| Kind::Series { of, variable: variable.clone(), about: about.clone(), degree: *degree };
                insert(of, variable, &series)?;
                let terms = self.normalizer().series(of, variable, about, *degree)?.value;
                let value = self.cx.sum(terms.clone())?;
                stages.retain(|(form, _)| self.has_value(form, &value));
                stages.push((formatter.terms(&terms), Rule::Expand.about([named(variable, about.clone())])));
                return Ok(stages);
            }
            Kind::At { of, point } => {
                let there = |of: Expr| Kind::At { of, point: point.clone() };
                if let (Kind::Derivative { of: inner, by, order }, [(variable, _)]) = (of.kind(), point.as_slice()) {
                    insert(inner, by, &|of| there(Kind::Derivative { of, by: by.clone(), order: *order }.into()))?;
                    let derivative = self.in_terms_of(of, variable, formatter)?;
                    if self.context.mentions(&derivative, variable) && !derivative.has_calculus() {
                        stages.push((there(derivative).into(), Rule::Differentiate.into()));
                    }
                }
                Rule::Evaluate.about(point.iter().map(|(variable, at)| named(variable, at.clone())))
            }
            Kind::Call(name, arguments) => {
                // An integral that had no closed form may have one now that its limit is known.
                let shown = self.direct_formula(name, Source::Notes).filter(|shown| {
                    let bound: Vec<Symbol> = shown.nodes().iter().flat_map(Expr::variables).collect();
                    !bound.is_empty() && !bound.iter().any(|own| name.parameters.contains(own))
                });
                match shown {
                    Some(shown) if self.value(node).is_some_and(|value| has_gamma(&value)) => {
                        stages.push((with_arguments(shown, name, arguments), Rule::Insert.about([Expr::from(name)])));
                        Rule::GammaIntegral.into()
                    }
                    _ => Rule::Insert.about([Expr::from(name)]),
                }
            }
            _ => Rule::PutInLimits.into(),
        };
        let value = self.normalizer().value(node, &Bindings::default())?.value;
        // A derivative stays inside the domain, in which its names were written out. A point or a limit may not.
        stages.retain(|(form, _)| matches!(node.kind(), Kind::Derivative { .. }) || self.has_value(form, &value));
        if matches!((node.kind(), stages.as_slice()), (Kind::At { of, .. }, [_]) if of.is_calculus()) {
            reason = Rule::Differentiate.into();
        }
        if !value.as_atom().is_some_and(|atom| matches!(atom.base(), Base::Unknown { .. })) {
            stages.push((formatter.write(&value), reason));
        }
        Ok(stages)
    }
}

pub(super) fn has_gamma(value: &Value) -> bool {
    value.has(|atom| matches!(atom.base(), Base::Apply(Function::Gamma, _)))
}
