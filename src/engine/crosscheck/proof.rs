//! Trying a claim that was proved, at examples that obey its assumptions and premises.

use super::family::{FINE, Family, Outright, ROUGH, short};
use super::laws::{Enforcement, Stakes};
use super::truth::Seems;
use super::{CrossCheck, FLOAT_WORK, Opinion, Random, Values};
use crate::base::Relation;
use crate::expr::{Comparison, Expr, Kind};

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Plan {
    /// How many examples are wanted.
    pub examples: usize,
    /// Once the claim is confirmed, another example is tried only while less work than this has been done.
    pub spare_work: usize,
    pub values: Values,
    pub seed: u64,
    /// The proof followed some premise along a variable, and so did not use the premises at one point only.
    pub follows_laws: bool,
}

impl Plan {
    /// What every run can afford. One example nearly settles an identity, but not an inequality.
    pub fn for_run(claim: &[Comparison]) -> Plan {
        let is_one_sided = matches!(claim, [only] if only.relation != Relation::Equal);
        let (examples, spare_work) = if is_one_sided { (8, 400) } else { (3, 60) };
        Plan { examples, spare_work, values: Values::AlsoRound, seed: 0, follows_laws: true }
    }

    /// What a test can afford.
    #[cfg(test)]
    pub fn thorough(examples: usize, values: Values, seed: u64) -> Plan {
        Plan { examples, spare_work: 20_000, values, seed, follows_laws: true }
    }
}

/// Draws beyond the examples that are wanted, since the claim may be undefined at some.
const SPARE_DRAWS: usize = 12;
/// How many examples that floats leave unclear are given to the enclosures.
const MOST_UNCLEAR: usize = 2;

impl CrossCheck<'_> {
    pub fn proof(&self, plan: Plan) -> Opinion {
        let family = self.family();
        match self.at_examples(&family, plan) {
            found @ Opinion::Contradicted(_) => found,
            opinion => family.contradiction_on_a_branch(plan).unwrap_or(opinion),
        }
    }

    pub(super) fn family(&self) -> Family<'_> {
        Family::new(self, None, Outright::Define)
    }

    pub(super) fn at_examples(&self, family: &Family, plan: Plan) -> Opinion {
        if family.equations.is_empty() {
            return match family.try_exactly(plan) {
                Opinion::Unsure if self.premises.is_empty() => Opinion::Unsure,
                Opinion::Unsure => self.at_one_point(plan),
                opinion => opinion,
            };
        }
        let has_laws = family.equations.iter().any(|(_, along)| !along.is_empty());
        let here = family.try_fitted(
            (&Enforcement::Point, if has_laws { Stakes::Provisional } else { Stakes::Final }),
            &[],
            plan,
        );
        if here.opinion == Opinion::Confirmed || !has_laws && here.example.is_some() {
            return here.opinion;
        }
        match here.example.and_then(|example| family.try_as_laws(&example, plan)) {
            Some(opinion) => opinion,
            None => self.at_one_point(plan),
        }
    }

    /// For premises that may be unable to hold as laws: they are met at one point, and define nothing.
    fn at_one_point(&self, plan: Plan) -> Opinion {
        let family = Family::new(self, None, Outright::Keep);
        // A proof may have used a law at another point without following it there.
        let is_final = !plan.follows_laws && !self.nodes().iter().any(moves_a_function);
        family
            .try_fitted((&Enforcement::Point, if is_final { Stakes::Final } else { Stakes::Provisional }), &[], plan)
            .opinion
    }

    pub(super) fn has_spare_work(&self, plan: Plan) -> bool {
        FLOAT_WORK - self.float_fuel.left() < plan.spare_work
    }

    /// An example at which some expressions provably have a value, and others provably have none.
    #[cfg(test)]
    pub fn example_where(&self, defined: &[&Expr], undefined: &[&Expr], plan: Plan) -> Option<String> {
        let (family, mut random) = (self.family(), Random(plan.seed));
        let wanted =
            defined.iter().map(|expr| (expr, Seems::True)).chain(undefined.iter().map(|expr| (expr, Seems::Undefined)));
        let tests =
            Vec::from_iter(wanted.map(|(&expr, seems)| ([Comparison::equation(expr.clone(), expr.clone())], seems)));
        let mut examples = (0..plan.examples).filter_map(|draw| family.draw(plan.values.style(draw), &mut random));
        let found = examples.find(|example| {
            tests.iter().rev().all(|(test, seems)| family.seems(test, example, 0.0, ROUGH) == *seems)
                && tests.iter().all(|([test], seems)| family.weigh(test, &family.point(example)).0 == *seems)
                && family.bounds.iter().all(|bound| family.proves(bound, &family.point(example)))
        });
        found.filter(|_| family.equations.is_empty()).map(|example| family.place(&example))
    }
}

/// Whether it may take a function at other arguments than its own.
fn moves_a_function(node: &Expr) -> bool {
    match node.kind() {
        Kind::Call(name, at) => !at.iter().cloned().eq(name.parameters.iter().map(Expr::from)),
        Kind::Derivative { .. } => false,
        _ => node.is_calculus(),
    }
}

impl Family<'_> {
    /// With no equation to meet, an example is exact. One against the claim outweighs any number for it.
    fn try_exactly(&self, plan: Plan) -> Opinion {
        let (claim, mut random) = (self.check.claim, Random(plan.seed));
        let (mut confirmed, mut unclear, mut misses) = (0, 0, 0);
        for draw in 0..if self.free.is_empty() { 1 } else { plan.examples + SPARE_DRAWS } {
            let is_enough = confirmed >= plan.examples || confirmed > 0 && !self.check.has_spare_work(plan);
            if is_enough || misses > 2 || self.check.float_fuel.is_empty() {
                break;
            }
            let Some(example) = self.draw(plan.values.style(draw), &mut random) else {
                misses += 1;
                continue;
            };
            let mut seems = self.seems(claim, &example, 0.0, ROUGH);
            if matches!(seems, Seems::Unclear | Seems::False) {
                seems = self.seems(claim, &example, 0.0, FINE);
            }
            let is_worth_enclosing = match seems {
                Seems::False => self.keeps_bounds_throughout(&example),
                Seems::Unclear => confirmed == 0 && unclear < MOST_UNCLEAR,
                Seems::Undefined => self.free.is_empty(),
                Seems::True => false,
            };
            if is_worth_enclosing {
                unclear += usize::from(seems == Seems::Unclear);
                let point = self.point(&example);
                let weighed = Vec::from_iter(claim.iter().map(|own| self.weigh(own, &point)));
                seems = Seems::all(weighed.iter().map(|(seems, _)| *seems));
                if seems == Seems::False
                    && self.bounds.iter().all(|bound| self.proves(bound, &point))
                    && self.keeps_bounds_throughout(&example)
                {
                    return self.contradiction(&weighed, &example);
                }
            }
            confirmed += usize::from(seems == Seems::True);
        }
        if confirmed > 0 { Opinion::Confirmed } else { Opinion::Unsure }
    }

    /// From what the enclosures made of each part of the claim.
    pub fn contradiction(&self, weighed: &[(Seems, Option<[f64; 2]>)], example: &[f64]) -> Opinion {
        let broken = self.check.claim.iter().zip(weighed).find(|(_, (seems, _))| *seems == Seems::False);
        let Some((part, (_, Some([left, right])))) = broken else { return Opinion::Unsure };
        let (left, right, place) = (short(*left), short(*right), self.place(example));
        Opinion::Contradicted(format!("it comes to `{left} {} {right}`{place}", part.relation))
    }
}
