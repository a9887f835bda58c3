//! Repairs inside a side: one term of a sum, or one name, number or function. Each is found by solving for it.

use super::{Located, RepairSearch, rebuilt, unsigned_factors};
use crate::base::{Relation, Signs};
use crate::engine::judge::Judge;
use crate::engine::kernel::{Result, Value};
use crate::explain::{Formatter, cost};
use crate::expr::{Comparison, Expr, Function, Kind, Symbol, negated, unsigned};
use crate::report::Repair;

/// How many places in a side are tried.
const PLACES: usize = 40;

impl RepairSearch<'_> {
    /// The values of a hole in the side that would make the claim true.
    fn fillings(&self, side: impl FnOnce(Expr) -> Expr) -> Vec<Value> {
        let (cx, hole) = (self.presenter.cx, Symbol::named("z"));
        let solve = || {
            let gap = cx.sub(&self.value(&side((&hole).into()))?, &self.truth()?)?;
            cx.roots(&gap, &cx.variable(&hole))?
                .candidates
                .iter()
                .map(|root| cx.flattened_if_shorter(&root.value))
                .collect::<Result<_>>()
        };
        cx.fuel.share(PLACES, solve).unwrap_or_default()
    }

    fn sums(&self) -> Vec<(Expr, Vec<Expr>)> {
        let nodes = self.written().nodes().into_iter();
        nodes
            .filter_map(
                |node| if let Kind::Sum(terms) = node.kind() { Some((node.clone(), terms.clone())) } else { None },
            )
            .collect()
    }

    pub(super) fn by_terms(&self) -> Result<Option<Located>> {
        let sums = self.sums();
        for (sum, terms, index) in
            sums.iter().flat_map(|(sum, terms)| (0..terms.len()).map(move |index| (sum, terms, index))).take(PLACES)
        {
            let term = &terms[index];
            let with = |new: Option<Expr>| {
                self.with(
                    sum,
                    &Expr::sum(
                        terms[..index].iter().cloned().chain(new).chain(terms[index + 1..].iter().cloned()).collect(),
                    ),
                )
            };
            let numbers: Vec<(Expr, Option<Expr>)> = unsigned_factors(term)
                .into_iter()
                .filter(|(node, _)| node.as_rational().is_some())
                .map(|(node, _)| (node, None))
                .collect();
            let of = unsigned(rebuilt(term, &numbers, None)).1;
            let unit = self.value(&of)?;
            for filling in self.fillings(|hole| with(Some(hole))) {
                let (is, should_be) = (self.value(term)?.over(&unit)?, filling.over(&unit)?);
                let (negative, size) = unsigned(self.formatter.write(&should_be));
                let new = if size == 1.into() {
                    of.clone()
                } else if of == 1.into() {
                    size
                } else {
                    size * of.clone()
                };
                let new = if negative { -new } else { new };
                let found = match should_be.as_number() {
                    _ if filling.is_zero() => self.offer(Repair::ExtraTerm(term.clone()), term, with(None)),
                    Some(number) if number.digits() > 8 => None,
                    Some(_) if of == 1.into() => {
                        self.offer(Repair::Replace { is: term.clone(), should_be: new.clone() }, term, with(Some(new)))
                    }
                    Some(_) => {
                        let repair = Repair::Coefficient {
                            of: of.clone(),
                            is: self.formatter.write(&is),
                            should_be: self.formatter.write(&should_be),
                        };
                        self.offer(repair, term, with(Some(new)))
                    }
                    None => None,
                };
                if found.is_some() {
                    return Ok(found);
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
        Ok(inner.take(6).find_map(|inner| {
            let flipped = negated(inner.clone());
            self.offer(
                Repair::Replace { is: inner.clone(), should_be: flipped.clone() },
                &inner,
                self.with(&inner, &flipped),
            )
        }))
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
                    let alike = |new: &Expr| {
                        if node.as_rational().is_some() {
                            new.as_rational().is_some() && cost(new) < 12
                        } else {
                            matches!(new.kind(), Kind::Name(_))
                        }
                    };
                    fillings.iter().map(|filling| self.formatter.write(filling)).filter(alike).collect()
                }
                _ => Vec::new(),
            };
            let offer = |new: Expr| {
                self.offer(Repair::Replace { is: node.clone(), should_be: new.clone() }, &node, self.with(&node, &new))
            };
            if let Some(found) = options.into_iter().find_map(offer) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub(super) fn by_missing_term(&self) -> Result<Option<Located>> {
        let whole = (self.written().clone(), vec![self.written().clone()]);
        for (sum, terms) in self.sums().into_iter().take(PLACES).chain([whole]) {
            let with = |new: Expr| self.with(&sum, &Expr::sum([terms.clone(), vec![new]].concat()));
            for filling in self
                .fillings(with)
                .iter()
                .filter(|filling| filling.numerator().atoms().all(|atom| atom.as_sum().is_none()))
            {
                let missing = self.formatter.write(filling);
                let small = cost(&missing) <= 30
                    && !filling.factors().iter().any(|factor| factor.is_signed())
                    && self.written().as_rational().is_none();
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
    let values = goals.iter();
    let mut tests: Vec<Value> = values.clone().filter_map(|value| Some(cx.fork(value)?.0)).collect();
    let sided = link.relation != Relation::Equal;
    if sided
        || !tests.is_empty()
        || values.clone().flat_map(Value::all_atoms).any(|atom| atom.as_symbol().is_none() && atom.as_sum().is_none())
    {
        tests.extend(values.flat_map(Value::variables).map(|variable| Value::from(&variable)));
    }
    let common =
        premises.iter().flat_map(|premise| premise.atoms().filter(|_| premise.factors().len() > 1).map(Value::from));
    let sides = tests.iter().take(4).flat_map(|test| {
        [Signs::NOT_NEGATIVE, Signs::POSITIVE, Signs::NOT_POSITIVE, Signs::NEGATIVE].map(|signs| (test.clone(), signs))
    });
    let open = common
        .map(|factor| (factor, Signs::NOT_ZERO))
        .chain(sides)
        .filter(|(test, signs)| !cx.sign(test).within(*signs) && cx.sign(test).meets(*signs & Signs::NOT_ZERO));
    open.map(|(test, signs)| formatter.comparison(&test, signs)).collect()
}
