//! Verdicts: a proof by exact algebra, a witness by rigorous numerics, or neither.

mod goal;
mod premises;
mod repair;
mod repair_terms;
mod witness;

pub use goal::Rounded;
pub use repair::Mender;
pub use witness::{Found, has_point};

use crate::algebra::{Algebra, Condition, Failure, Need, Result, Signs, Value};
use crate::work::{Bindings, Engine};
use crate::written::{Comparison, Expr, Rational, Relation};
use goal::Goal;
use premises::Case;

pub enum Outcome {
    Proved,
    Refuted(Found),
    Undecided(Obstacle),
}

/// Why there is no verdict.
pub enum Obstacle {
    /// The claim could not be worked out.
    Failure(Failure),
    /// It holds if this does.
    Unproved(Condition),
    /// It holds wherever it is defined, but no such point was found.
    NoPoint,
    NoProof,
}

#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub engine: Engine<'a>,
    pub premises: &'a [Comparison],
    /// As a share, not in per cent.
    pub within: Option<&'a Rational>,
    /// The assumptions have not been shown to be consistent.
    pub doubtful: bool,
}

/// A claim and its premises in normal form.
struct Posed {
    goals: Vec<Goal>,
    premises: Vec<(Value, Signs)>,
    conditions: Vec<Condition>,
}

impl Prover<'_> {
    fn cx(&self) -> &Algebra {
        self.engine.cx
    }

    fn exprs<'e>(&'e self, link: &'e Comparison) -> Vec<&'e Expr> {
        link.sides().into_iter().chain(self.premises.iter().flat_map(Comparison::sides)).collect()
    }

    /// An error means that the claim makes no sense: it is defined nowhere, or its premises contradict each other.
    pub fn decide(&self, link: &Comparison) -> Result<Outcome> {
        let posed = match self.cx().with_share(2, || self.pose(link)) {
            Ok(posed) => posed,
            Err(failure @ (Failure::Undefined(_) | Failure::Invalid(_))) => return Err(failure),
            Err(failure) => {
                return Ok(self
                    .written_witness(link, &[])
                    .map_or(Outcome::Undecided(Obstacle::Failure(failure)), Outcome::Refuted));
            }
        };
        let obstacle = match self.cx().with_share(2, || self.prove(link, &posed)) {
            Ok(None) => return Ok(Outcome::Proved),
            Ok(Some(obstacle)) => obstacle,
            Err(failure @ (Failure::Undefined(_) | Failure::Invalid(_))) => return Err(failure),
            Err(failure) => Obstacle::Failure(failure),
        };
        let found = if matches!(obstacle, Obstacle::NoPoint) { None } else { self.witness(link, &posed) };
        Ok(found.map_or(Outcome::Undecided(obstacle), Outcome::Refuted))
    }

    pub fn proves(&self, link: &Comparison) -> bool {
        self.cx().with_share(4, || self.pose(link).is_ok_and(|posed| matches!(self.prove(link, &posed), Ok(None))))
    }

    fn pose(&self, link: &Comparison) -> Result<Posed> {
        self.engine.prepare(self.exprs(link));
        let ((goals, premises), conditions) = self.cx().noting(|| {
            let premise = |premise: &Comparison| {
                Ok((self.engine.difference(premise, &Bindings::default())?, premise.relation.into()))
            };
            Ok((self.goals(link)?, self.premises.iter().map(premise).collect::<Result<_>>()?))
        })?;
        Ok(Posed { goals, premises, conditions })
    }

    /// Nothing if the claim is proved.
    fn prove(&self, link: &Comparison, posed: &Posed) -> Result<Option<Obstacle>> {
        let mut obstacle = Obstacle::NoProof;
        for differentiated in [false, true] {
            let Some(cases) = self.cases(link, posed, differentiated)? else { continue };
            let mut alive = Vec::new();
            let mut failed = None;
            for case in &cases {
                match self.cx().scoped(|| self.prove_case(link, case)) {
                    Err(Failure::Undefined(_)) if !posed.premises.is_empty() => continue,
                    found => failed = failed.or(found?),
                }
                alive.push(case);
            }
            if alive.is_empty() {
                return Err(Failure::Invalid("its premises contradict each other, or the assumptions".into()));
            }
            let plain = posed.conditions.is_empty() && posed.premises.is_empty() && !self.doubtful;
            match failed {
                None if plain || alive.iter().any(|case| self.is_inhabited(link, case)) => return Ok(None),
                None => return self.cx().scoped(|| self.why_no_point(alive[0])),
                Some(found) => obstacle = found,
            }
        }
        Ok(Some(obstacle))
    }

    /// Makes facts of all that holds in a case. It is an error if they contradict each other.
    fn enter(&self, case: &Case) -> Result<()> {
        let cx = self.cx();
        for Condition { value, signs, otherwise, .. } in
            case.conditions.iter().filter(|condition| condition.need == Need::Defined)
        {
            if !cx.sign_until(value, *signs).meets(*signs) {
                return Err(Failure::Undefined(otherwise));
            }
            cx.assume(value, *signs);
        }
        Ok(())
    }

    fn prove_case(&self, link: &Comparison, case: &Case) -> Result<Option<Obstacle>> {
        let cx = self.cx();
        self.enter(case)?;
        let fresh = |value: &Value| if case.conditions.is_empty() { Ok(value.clone()) } else { cx.refresh(value) };
        for Goal { value, signs, .. } in &case.goals {
            let value = fresh(value)?;
            let holds = match *signs {
                Signs::ZERO => cx.vanishes(&value),
                signs => {
                    let is_zero = || signs.meets(Signs::ZERO) && cx.vanishes(&value);
                    cx.sign_until(&value, signs).within(signs)
                        || is_zero()
                        || cx.sign_thoroughly(&value, signs).within(signs)
                }
            };
            if !holds {
                return Ok(Some(if cx.is_exhausted() {
                    Obstacle::Failure(crate::limits::Limit::Work.into())
                } else {
                    Obstacle::NoProof
                }));
            }
        }
        // A strict inequality does not survive a limit, so it needs even the generic conditions.
        let strict = matches!(link.relation, Relation::Less | Relation::Greater | Relation::NotEqual);
        for condition in case
            .conditions
            .iter()
            .filter(|condition| condition.need == Need::Proof || strict && condition.need == Need::Generic)
        {
            if !cx.sign_thoroughly(&fresh(&condition.value)?, condition.signs).within(condition.signs) {
                return Ok(Some(Obstacle::Unproved(condition.clone())));
            }
        }
        Ok(None)
    }

    fn why_no_point(&self, case: &Case) -> Result<Option<Obstacle>> {
        let cx = self.cx();
        for Condition { value, signs, otherwise, .. } in
            case.conditions.iter().filter(|condition| condition.need == Need::Defined)
        {
            if !signs.meets(Signs::ZERO) && cx.vanishes(value) || !cx.sign_thoroughly(value, !*signs).meets(*signs) {
                return Err(Failure::Undefined(otherwise));
            }
            cx.assume(value, *signs);
            if cx.contradicts(value) {
                return Err(Failure::Undefined(otherwise));
            }
        }
        Ok(Some(Obstacle::NoPoint))
    }
}
