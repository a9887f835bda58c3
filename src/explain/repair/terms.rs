//! Repairs inside a side: one term of a sum, or one name, number or function. Each is found by solving for it.

use super::{Located, RepairSearch, rebuilt, unsigned_factors};
use crate::base::{Relation, Signs};
use crate::engine::judge::Judge;
use crate::engine::kernel::{Atom, Factor, Result, Value};
use crate::explain::forms::{is_name, scaled};
use crate::explain::{Formatter, cost};
use crate::expr::{Comparison, Expr, Function, Kind, Symbol, negated, unsigned};
use crate::report::Repair;

/// How many places in a side are tried.
const PLACES: usize = 40;
/// How many arguments and exponents are tried with the other sign.
const MOST_SIGNS: usize = 6;

impl RepairSearch<'_> {
    /// The values of a hole in the side that would make the claim true.
    fn fillings(&self, side: impl FnOnce(Expr) -> Expr) -> Vec<Value> {
        let (cx, hole) = (self.presenter.cx, Symbol::named("z"));
        let solve = || {
            let gap = cx.sub(&self.value(&side((&hole).into()))?, &self.truth()?)?;
            let roots = cx.roots(&gap, &cx.variable(&hole))?.candidates;
            roots.iter().map(|root| cx.flattened_if_shorter(&root.value)).collect::<Result<_>>()
        };
        cx.fuel.share(PLACES, solve).unwrap_or_default()
    }

    fn sums(&self) -> Vec<(Expr, Vec<Expr>)> {
        let sums = self.written().nodes().into_iter().filter(|node| matches!(node.kind(), Kind::Sum(_)));
        sums.map(|sum| (sum.clone(), sum.children())).collect()
    }

    pub(super) fn by_terms(&self) -> Result<Option<Located>> {
        let sums = self.sums();
        let places = sums.iter().flat_map(|(sum, terms)| (0..terms.len()).map(move |index| (sum, terms, index)));
        for (sum, terms, index) in places.take(PLACES) {
            let (before, term, after) = (&terms[..index], &terms[index], &terms[index + 1..]);
            let with = |new: Option<Expr>| self.with(sum, &Expr::sum([before, new.as_slice(), after].concat()));
            let numbers = unsigned_factors(term).into_iter().filter(|(node, _)| node.as_rational().is_some());
            let numbers: Vec<_> = numbers.map(|(node, _)| (node, None)).collect();
            let of = unsigned(rebuilt(term, &numbers, None)).1;
            let unit = self.value(&of)?;
            for filling in self.fillings(|hole| with(Some(hole))) {
                let (is, should_be) = (self.value(term)?.over(&unit)?, filling.over(&unit)?);
                let (negative, size) = unsigned(self.formatter.write(&should_be));
                let new = if of == 1.into() { size } else { scaled(size, of.clone()) };
                let new = if negative { -new } else { new };
                let (repair, new) = if filling.is_zero() {
                    (Repair::ExtraTerm(term.clone()), None)
                } else if should_be.as_number().is_none_or(|number| number.digits() > 8) {
                    continue;
                } else if of == 1.into() {
                    (Repair::Replace { is: term.clone(), should_be: new.clone() }, Some(new))
                } else {
                    let (is, should_be) = (self.formatter.write(&is), self.formatter.write(&should_be));
                    (Repair::Coefficient { of: of.clone(), is, should_be }, Some(new))
                };
                if let Some(found) = self.offer(repair, term, with(new)) {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// A sign lost inside a function or an exponent.
    pub(super) fn by_inner_sign(&self) -> Result<Option<Located>> {
        let inner = self.written().nodes().into_iter().filter_map(|node| match node.kind() {
            Kind::Apply(Function::Exp | Function::Erf | Function::Erfc, inner) => Some(inner[0].clone()),
            Kind::Power(_, inner) if !inner.names().is_empty() => Some(inner.clone()),
            _ => None,
        });
        Ok(inner.take(MOST_SIGNS).find_map(|inner| self.offer_replacement(&inner, negated(inner.clone()))))
    }

    pub(super) fn by_leaves(&self) -> Result<Option<Located>> {
        if self.written().children().is_empty() {
            return Ok(None);
        }
        for node in self.written().nodes().into_iter().take(2 * PLACES) {
            let options: Vec<Expr> = match node.kind() {
                Kind::Apply(function, argument) => {
                    let others = function.record().mistaken_for.iter();
                    others.map(|other| Kind::Apply(*other, argument.clone()).into()).collect()
                }
                _ if self.link.relation != Relation::Equal => Vec::new(),
                Kind::Name(_) | Kind::Number(_) | Kind::Decimal(_) => {
                    let fillings = self.fillings(|hole| self.with(&node, &hole));
                    let is_short_number = |new: &Expr| new.as_rational().is_some() && cost(new) < 12;
                    let alike = |new: &Expr| if is_name(&node) { is_name(new) } else { is_short_number(new) };
                    fillings.iter().map(|filling| self.formatter.write(filling)).filter(alike).collect()
                }
                _ => Vec::new(),
            };
            if let Some(found) = options.into_iter().find_map(|new| self.offer_replacement(&node, new)) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub(super) fn by_missing_term(&self) -> Result<Option<Located>> {
        let whole = (self.written().clone(), vec![self.written().clone()]);
        for (sum, terms) in self.sums().into_iter().take(PLACES).chain([whole]) {
            let with = |new: Expr| self.with(&sum, &Expr::sum([terms.clone(), vec![new]].concat()));
            let is_one_term = |filling: &&Value| filling.numerator().atoms().all(|atom| atom.as_sum().is_none());
            for filling in self.fillings(with).iter().filter(is_one_term) {
                let (missing, has_bars) =
                    (self.formatter.write(filling), filling.factors().iter().any(Factor::is_signed));
                let small = cost(&missing) <= 30 && !has_bars && self.written().as_rational().is_none();
                if small && let Some(found) = self.offer(Repair::MissingTerm(missing.clone()), &sum, with(missing)) {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }
}

/// Assumptions worth trying on a claim that does not hold: the signs on which its form turns.
pub fn likely_assumptions(judge: Judge, link: &Comparison, formatter: &Formatter) -> Vec<Comparison> {
    let cx = judge.normalizer.cx;
    let Ok([goals, premises]) = judge.normal_forms(link) else { return Vec::new() };
    let mut tests: Vec<Value> = goals.iter().filter_map(|value| Some(cx.fork(value)?.0)).collect();
    let is_function = |atom: Atom| atom.as_symbol().is_none() && atom.as_sum().is_none();
    if link.relation != Relation::Equal || !tests.is_empty() || goals.iter().flat_map(Value::all_atoms).any(is_function)
    {
        tests.extend(goals.iter().flat_map(Value::variables).map(|variable| Value::from(&variable)));
    }
    let common = premises.iter().filter(|premise| premise.factors().len() > 1).flat_map(Value::atoms);
    let one_sided = [Signs::NOT_NEGATIVE, Signs::POSITIVE, Signs::NOT_POSITIVE, Signs::NEGATIVE];
    let sides = tests.iter().take(4).flat_map(|test| one_sided.map(|signs| (test.clone(), signs)));
    let all = common.map(|factor| (Value::from(factor), Signs::NOT_ZERO)).chain(sides);
    let open =
        all.filter(|(test, signs)| !cx.sign(test).within(*signs) && cx.sign(test).meets(*signs & Signs::NOT_ZERO));
    open.map(|(test, signs)| formatter.comparison(&test, signs)).collect()
}
