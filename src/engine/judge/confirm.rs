//! Hands a judgement to the cross-check, in written form.

use super::{Judge, Judgement, Refutation};
use crate::engine::crosscheck::{CrossCheck, Opinion, Plan};
use crate::expr::{Comparison, measure};

impl Judge<'_> {
    /// What the cross-check makes of the judgement on a link.
    pub fn cross_check(&self, link: &Comparison, judgement: &Judgement) -> Opinion {
        match judgement {
            Judgement::Proved(evidence) => {
                let follows_laws = evidence.premises.iter().any(|used| !used.variables().is_empty());
                self.try_examples(link, |claim| Plan { follows_laws, ..Plan::for_run(claim) })
            }
            Judgement::Refuted(Refutation::Point(found)) => {
                let stated = (&self.exact(link)[..], self.premises);
                CrossCheck::witness(self.normalizer.context, stated, found.definitions(), found.is_whole())
            }
            Judgement::Refuted(Refutation::Units(_)) => match measure::agree(&link.left, &link.right, &self.normalizer)
            {
                Err(error) if error.is_dimensional() => Opinion::Confirmed,
                _ => Opinion::Unsure,
            },
            Judgement::Undecided(_) => Opinion::Unsure,
        }
    }

    /// As `proves`, unless the cross-check disagrees. What is suggested to an author has to pass both.
    pub fn vouches_for(&self, link: &Comparison) -> bool {
        self.proves(link) && !matches!(self.try_examples(link, Plan::for_run), Opinion::Contradicted(_))
    }

    /// `plan` is given the exact comparisons that the link stands for.
    pub fn try_examples(&self, link: &Comparison, plan: impl FnOnce(&[Comparison]) -> Plan) -> Opinion {
        let claim = self.exact(link);
        CrossCheck::new(self.normalizer.context, &claim, self.premises, Vec::new()).proof(plan(&claim))
    }
}
