//! Hands a judgement to the cross-check, in written form.

use super::{Judge, Judgement, Refutation};
use crate::engine::crosscheck::{CrossCheck, Opinion, Plan};
use crate::expr::{Comparison, measure};

impl Judge<'_> {
    /// What the cross-check makes of the judgement on a link.
    pub fn cross_check(&self, link: &Comparison, judgement: &Judgement) -> Opinion {
        match judgement {
            Judgement::Proved(evidence) => {
                self.try_proved(link, evidence.premises.iter().any(|used| !used.variables().is_empty()))
            }
            Judgement::Refuted(Refutation::Point(found)) => {
                let stated = (&self.exact(link)[..], self.premises);
                CrossCheck::witness(self.normalizer.context, stated, found.definitions(), found.is_whole())
            }
            Judgement::Refuted(Refutation::Units(_)) => match measure::agree(&link.left, &link.right, &self.normalizer) {
                Err(error) if error.is_dimensional() => Opinion::Confirmed,
                _ => Opinion::Unsure,
            },
            Judgement::Undecided(_) => Opinion::Unsure,
        }
    }

    /// As `proves`, unless the cross-check disagrees. What is suggested to an author has to pass both.
    pub fn vouches_for(&self, link: &Comparison) -> bool {
        self.proves(link) && !matches!(self.try_proved(link, true), Opinion::Contradicted(_))
    }

    fn try_proved(&self, link: &Comparison, follows_laws: bool) -> Opinion {
        let claim = self.exact(link);
        let plan = Plan { follows_laws, ..Plan::for_run(&claim) };
        CrossCheck::new(self.normalizer.context, &claim, self.premises, Vec::new()).proof(plan)
    }
}
