//! What becomes of a verdict or a solution with which the cross-check disagrees.

use super::Runner;
use crate::base::{Message, faults};
use crate::engine::crosscheck::{self, Opinion};
use crate::engine::judge::Judgement;
use crate::expr::Problem;
use crate::resolve::{Outcome, error};

const REPORT: &str = "this is a bug in workings: please report it, with this file";

faults! {
    enum Disagreement {
        Verdict { found: &'static str, account: String } = "cross-check-disagrees":
            "{found}, but the numerical cross-check disagrees: {account}" => "{REPORT}";
        Solution { account: String } = "solution-fails-cross-check":
            "a solution was found, but the numerical cross-check disagrees: when it is put back, {account}"
            => "{REPORT}";
    }
}

/// What to say in place of a judgement.
pub(super) fn disagreement(judgement: &Judgement, account: String) -> Message {
    let is_proof = matches!(judgement, Judgement::Proved(_));
    Disagreement::Verdict { found: if is_proof { "a proof was found" } else { "a counterexample was found" }, account }
        .into()
}

impl Runner<'_> {
    /// The unknowns of the problem have just been defined.
    pub(super) fn put_back(&self, problem: &Problem) -> Outcome<()> {
        match crosscheck::solution(&self.scope.context, problem) {
            Opinion::Contradicted(account) => error(self.span, Disagreement::Solution { account }),
            Opinion::Confirmed | Opinion::Unsure => Ok(()),
        }
    }
}
