//! From a context and a claim to a verdict with its evidence. It needs no file and no script.
//!
//! A proof is exact algebra or a rigorous enclosure, and a refutation is a mismatch of units or a point.

mod confirm;
pub mod domain;
mod edges;
mod example;
mod germ;
mod goal;
mod integration;
mod laws;
pub mod neglect;
mod premises;
mod proof;
pub mod rewrite;
mod rounded;
mod rules;
mod solution;
#[cfg(test)]
mod tests;
mod witness;

use crate::base::{Arrange, Limit, Rational, Signs};
use crate::engine::kernel::{
    Algebra, Assignment, Atom, Bindings, Cache, Condition, Failure, Guarded, Need, Normalizer, Result, Value,
};
use crate::engine::search::GUESSES;
use crate::expr::{Comparison, DimensionError, Evidence, Expr, Stated, Symbol, measure};
use goal::Goal;

pub use domain::Domain;
pub use rounded::{Closeness, Rounded};
pub use solution::{Solutions, solve};
pub use witness::Counterexample;

pub enum Judgement {
    Proved(Evidence),
    Refuted(Refutation),
    Undecided(Obstacle),
}

pub enum Refutation {
    Units(DimensionError),
    Point(Counterexample),
}

/// Why there is no verdict.
pub enum Obstacle {
    /// The claim could not be normalized.
    Failure(Failure),
    /// It holds if this does.
    Unproved(Condition),
    /// It holds wherever it is defined, but no such point was found.
    NoPoint,
    /// As a law, this premise would force a constant to a value. It may have been meant at a point.
    Forces(usize),
    /// It would hold if this premise held along this variable.
    AtOnePoint(usize, Symbol),
    /// It takes a function to this point, at which a law breaks down.
    Singular(Comparison),
    /// The limit that cut the search short. With none, no method applied.
    NoProof(Option<Limit>),
}

/// Why a claim makes no sense, and so has no verdict.
#[derive(Debug)]
pub enum Nonsense {
    /// It misuses temperature points, or the like.
    Units(DimensionError),
    /// It is defined nowhere, or its premises contradict each other.
    Failure(Failure),
}

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub normalizer: Normalizer<'a>,
    /// As `Stated::for_claim` gives them.
    pub premises: &'a [Stated],
    /// The tolerance of `≈`, as a share and not in per cent.
    pub within: Option<&'a Rational>,
}

/// A claim and its premises in normal form.
#[derive(Default)]
struct Normalized {
    goals: Vec<Goal>,
    /// Each with its index among the premises as they were cited.
    premises: Vec<(usize, Value, Signs)>,
    conditions: Vec<Condition>,
    /// The special values put in, and how many.
    at: Bindings,
    depth: u8,
}

/// An empty cache, whose kernel is served by the search.
pub fn new_cache() -> Cache {
    Cache::new(&GUESSES)
}

impl<'a> Judge<'a> {
    pub fn new(normalizer: Normalizer<'a>) -> Judge<'a> {
        Judge { normalizer, premises: &[], within: None }
    }

    fn cx(&self) -> &Algebra {
        self.normalizer.cx
    }

    /// The premises with their indices, in an order that does not turn on how they were cited.
    fn in_order(&self) -> Vec<(usize, &Stated)> {
        let mut premises = Vec::from_iter(self.premises.iter().enumerate());
        if premises.len() > 1 {
            premises.arrange_by_key(|(_, premise)| (premise.comparison.to_string(), premise.along.len()));
        }
        premises
    }

    fn exprs<'e>(&'e self, link: &'e Comparison) -> Vec<&'e Expr> {
        let premises = self.in_order().into_iter().flat_map(|(_, own)| own.comparison.sides());
        link.sides().into_iter().chain(premises).chain(&self.normalizer.context.doubts).collect()
    }

    pub fn decide(&self, link: &Comparison) -> std::result::Result<Judgement, Nonsense> {
        match measure::agree(&link.left, &link.right, &self.normalizer) {
            Ok(_) => self.decide_values(link).map_err(Nonsense::Failure),
            Err(error) if error.is_dimensional() => Ok(Judgement::Refuted(Refutation::Units(error))),
            Err(error) => Err(Nonsense::Units(error)),
        }
    }

    /// A limit of an unknown function is taken before any law is used. Where that will not do, the law goes first.
    fn decide_values(&self, link: &Comparison) -> Result<Judgement> {
        let plain = match self.singular_point(link) {
            Some(point) => Judgement::Undecided(Obstacle::Singular(point)),
            None => self.decide_as_written(link)?,
        };
        let is_stuck = matches!(plain, Judgement::Undecided(Obstacle::Singular(_) | Obstacle::Failure(_)));
        let written = is_stuck.then(|| self.written_out(link)).flatten();
        let Some((written, used)) = written.filter(|(own, _)| self.singular_point(own).is_none()) else {
            return Ok(plain);
        };
        Ok(match self.decide_as_written(&written)? {
            Judgement::Proved(mut evidence) => {
                for index in used {
                    self.premises[index].along.iter().for_each(|name| evidence.premises[index].follow(name, false));
                }
                Judgement::Proved(evidence)
            }
            Judgement::Refuted(Refutation::Point(found)) if !found.is_whole() => plain,
            judgement => judgement,
        })
    }

    fn decide_as_written(&self, link: &Comparison) -> Result<Judgement> {
        let (fuel, context) = (&self.cx().fuel, self.normalizer.context);
        let widened = || Vec::from_iter(self.premises.iter().map(|premise| premise.widened(context)));
        let witness = |obstacle, posed: &Normalized| {
            let premises = &widened();
            let judge = Judge { premises, ..*self };
            let new = |(index, own): (usize, &Stated)| {
                Some((index, own.along.get(self.premises[index].along.len())?.clone()))
            };
            match premises.iter().enumerate().find_map(new) {
                Some((index, variable)) if judge.proves(link) => (Obstacle::AtOnePoint(index, variable), None),
                _ => (obstacle, judge.witness(link, posed)),
            }
        };
        let (obstacle, found) = match fuel.share(2, || self.pose(link)) {
            Err(failure) if failure.is_error() => return Err(failure),
            Err(failure) => (Obstacle::Failure(failure), self.written_witness(link, &[])),
            Ok(posed) => match fuel.share(2, || self.prove(link, &posed)) {
                Ok(Ok(evidence)) => return Ok(Judgement::Proved(evidence)),
                Ok(Err(Obstacle::NoPoint)) => (Obstacle::NoPoint, None),
                Ok(Err(obstacle)) => witness(obstacle, &posed),
                Err(failure) if failure.is_error() => return Err(failure),
                Err(failure) => witness(Obstacle::Failure(failure), &posed),
            },
        };
        Ok(found.map_or(Judgement::Undecided(obstacle), |found| Judgement::Refuted(Refutation::Point(found))))
    }

    /// A quicker try at a proof alone, with no regard to units.
    pub fn proves(&self, link: &Comparison) -> bool {
        let is_proved = || self.pose(link).is_ok_and(|posed| matches!(self.prove(link, &posed), Ok(Ok(_))));
        self.cx().fuel.share(4, || is_proved() && self.singular_point(link).is_none())
    }

    /// The values that have to have some sign for the claim to hold, and those that the premises give a sign.
    pub fn normal_forms(&self, link: &Comparison) -> Result<[Vec<Value>; 2]> {
        let Normalized { goals, premises, .. } = self.pose(link)?;
        Ok([goals.into_iter().map(|goal| goal.value).collect(), premises.into_iter().map(|own| own.1).collect()])
    }

    /// What the premises fix in the first of their cases.
    pub fn reduction(&self, link: &Comparison) -> Result<Assignment> {
        let split = self.split_here(link, &self.pose(link)?)?;
        split.cases.first().map_or(Ok(Vec::new()), |case| case.fixed(self.cx()))
    }

    fn pose(&self, link: &Comparison) -> Result<Normalized> {
        self.normalizer.prepare(self.exprs(link));
        self.pose_at(link, Bindings::default(), 0)
    }

    fn pose_at(&self, link: &Comparison, at: Bindings, depth: u8) -> Result<Normalized> {
        let guarded = self.cx().guarded(|cx| {
            let premise = |(index, stated): (usize, &Stated)| {
                let Guarded { value, mut conditions } = self.normalizer.difference(&stated.comparison, &at)?;
                // By continuity, a law in `1/r` says all that there is to say at `r = 0`.
                let is_of_coordinates = |value: &Value| {
                    let is_along = |own: &Atom| own.as_symbol().is_some_and(|name| stated.along.contains(name));
                    !value.has_unknown_function() && value.variables().iter().all(is_along)
                };
                for own in conditions.iter_mut().filter(|own| stated.is_conditional && own.need == Need::Defined) {
                    if own.signs != Signs::ANY && (own.signs != Signs::NOT_ZERO || !is_of_coordinates(&own.value)) {
                        own.need = Need::Proof;
                    }
                }
                cx.keep(conditions);
                for ground in &stated.grounds {
                    cx.keep(proof::defining(&self.normalizer.difference(ground, &at)?.conditions).cloned());
                }
                Ok((index, value, stated.comparison.relation.into()))
            };
            Ok((self.goals(cx, link, &at)?, self.in_order().into_iter().map(premise).collect::<Result<_>>()?))
        })?;
        let (goals, premises) = guarded.value;
        Ok(Normalized { goals, premises, conditions: guarded.conditions, at, depth })
    }
}
