//! Claims, and the diagnosis of one that is false.

use super::{display::Display, grouped};
use crate::base::{Decimal, Relation};
use crate::expr::{Expr, Kind};
use crate::render::{Argument, Arguments, Writer, capitalised, verdict_word};
use crate::report::{Claim, Correction, Diagnosis, Entry, Reference, Repair, Side, Verdict, Witness, WrongPower};

impl Writer<'_> {
    /// The claim as the author wrote it, with its mark.
    pub(super) fn stated(&mut self, claim: &Claim, number: Option<usize>) -> Display {
        let mut display = Display { is_loose: claim.within.is_some(), ..Display::new(claim.chain.clone(), number) };
        if !claim.from.is_empty() || claim.within.is_some() {
            let last = display.notes.len() - 1;
            display.notes[last] = self.claim_note(&claim.from, claim.within.as_ref());
        }
        display.verdict = Some(verdict_word(claim.verdict));
        display
    }

    fn claim_note(&mut self, from: &[Reference], within: Option<&Decimal>) -> String {
        self.note(|writer| {
            let within = within.map(|share| writer.percent(&Kind::Decimal(share.clone()).into()));
            writer.say("claim_note", &[("from", &from.to_vec()), ("within", &within)])
        })
    }

    pub(super) fn claim(&mut self, claim: &Claim, number: Option<usize>, rest: &mut &[&Entry]) -> Vec<String> {
        let (mut parts, mut display) = (Vec::new(), self.stated(claim, number));
        if let (Some(working), Verdict::Proved) = (&claim.working, claim.verdict) {
            let worked = self.working(working, None);
            match worked.joined(&display) {
                Some(joined) => display = joined,
                None => parts.push(self.display(worked)),
            }
        }
        if claim.holds() && !claim.refute {
            parts.push(if claim.from.is_empty() { self.confirmed(display, rest) } else { self.display(display) });
            return parts;
        }
        let verdict = display.verdict;
        parts.push(self.display(display));

        match (&claim.diagnosis, &claim.diagnostic) {
            (Some(diagnosis), _) => parts.extend(self.diagnosis(diagnosis, claim.within.as_ref())),
            (None, Some(fault)) => parts.extend(self.messages(fault).into_iter().map(|text| self.paragraph(text))),
            (None, None) => {}
        }
        let heading = self.say(if claim.holds() { "slip" } else { "failing" }, &[("verdict", &verdict)]);
        vec![self.part("slip", &[("heading", &heading), ("content", &self.stack(parts)), ("failing", &!claim.holds())])]
    }

    fn percent(&mut self, number: &Expr) -> String {
        let is_plain = matches!(number.kind(), Kind::Number(_) | Kind::Decimal(Decimal { power: None, .. }));
        let digits = if is_plain { self.literal(&number.to_string()) } else { number.write(self) };
        digits + &self.literal("%")
    }

    fn diagnosis(&mut self, diagnosis: &Diagnosis, within: Option<&Decimal>) -> Vec<String> {
        let Diagnosis { link, mismatch, correction, witness } = diagnosis;
        let mut sentences = Vec::from_iter(link.map(|link| self.say("broken_link", &[("link", &link)])));
        if let Some((left, right)) = mismatch {
            sentences.push(self.say("mismatch", &[("left", left), ("right", right)]));
        }
        sentences.extend(correction.as_ref().map(|correction| self.repair(correction)));
        let edit = correction.as_ref().filter(|correction| !matches!(correction.repair, Repair::Assume(_)));
        if let (Some(Witness { values, left, right }), None, None) = (witness, edit, mismatch) {
            sentences.push(self.say("witness", &[("values", values), ("left", left), ("right", right)]));
        }
        let proved = edit.filter(|edit| !matches!(edit.repair, Repair::Units(_)));
        let Some(repaired) = proved.and_then(|edit| edit.repaired.clone()) else {
            return vec![self.paragraph(sentences.join(" "))];
        };
        sentences.push(self.say("should_read", &[]));
        // It was proved with the claim's tolerance, and may be false without.
        let within = within.filter(|_| repaired.relation == Relation::Approximately);
        let mut repaired = Display { verdict: Some("proved"), ..Display::new(repaired, None) };
        if within.is_some() {
            repaired.notes[0] = self.claim_note(&[], within);
        }
        vec![self.paragraph(sentences.join(" ")), self.display(repaired)]
    }

    fn repair(&mut self, correction: &Correction) -> String {
        let (exact, rounded);
        let (phrase, arguments): (_, Arguments) = match &correction.repair {
            Repair::MissingFactor(factor) => ("missing_factor", &[("factor", factor)]),
            Repair::ExtraFactor(factor) => ("extra_factor", &[("factor", factor)]),
            Repair::Sign => ("sign", &[]),
            Repair::Scale { times, too_large, should_be } => {
                let (right, near) = should_be.clone().unzip();
                (exact, rounded) = (right.filter(|exact| *exact != 1.into()), near);
                ("scale", &[("times", times), ("too_large", too_large), ("right", &exact), ("rounded", &rounded)])
            }
            Repair::Constant { is, should_be, rounded, stray } => {
                ("constant", &[("wrong", is), ("right", should_be), ("rounded", rounded), ("stray", stray)])
            }
            Repair::Powers { inside, powers } => ("powers", &[("inside", inside), ("powers", &self.powers(powers))]),
            Repair::BracketExponent { is, should_be } => ("bracket_exponent", &[("wrong", is), ("right", should_be)]),
            Repair::Coefficient { of, is, should_be } => {
                ("coefficient", &[("term", of), ("wrong", is), ("right", should_be)])
            }
            Repair::MissingTerm(term) => ("missing_term", &[("term", term)]),
            Repair::ExtraTerm(term) => ("extra_term", &[("term", term)]),
            Repair::Replace { is, should_be } => ("replace", &[("wrong", is), ("right", should_be)]),
            Repair::PowerOfTen { value, factor } => ("power_of_ten", &[("value", value), ("factor", factor)]),
            Repair::Rounding { value, off, within } => {
                ("rounding", &[("value", value), ("off", &self.percent(off)), ("within", &self.percent(within))])
            }
            Repair::Value(value) => ("value", &[("value", value)]),
            Repair::Assume(condition) => ("assume", &[("condition", condition)]),
            Repair::Units(factor) => ("units", &[("factor", factor)]),
        };
        let side = self.say(if correction.side == Side::Left { "left_side" } else { "right_side" }, &[]);
        let side: Arguments = &[("side", &side)];
        capitalised(&self.say(&format!("mend.{phrase}"), &[side, arguments].concat()))
    }

    /// A phrase for each group of bases that have the same wrong power and the same right one.
    fn powers(&mut self, powers: &[WrongPower]) -> Vec<String> {
        let groups = grouped(powers.iter().collect(), |power| Some((&power.is, &power.should_be)));
        let phrase = |group: Vec<&WrongPower>| {
            let WrongPower { is, should_be, .. } = group[0];
            let (bases, count) = (Vec::from_iter(group.iter().map(|power| &power.base)), group.len());
            self.say("mend.power", &[("base", &bases), ("count", &count), ("wrong", is), ("right", should_be)])
        };
        groups.into_iter().map(phrase).collect()
    }
}
