//! Claims, and the account of one that is false.

use tera::Value;

use super::display::Display;
use crate::base::Decimal;
use crate::expr::{Expr, Kind};
use crate::render::writer::{Writer, capitalised};
use crate::report::{Claim, Correction, Diagnosis, Entry, Repair, Side, Verdict, WrongPower};

impl Writer<'_> {
    /// The claim as the author wrote it, with its mark.
    pub(super) fn stated(&mut self, claim: &Claim, number: Option<usize>) -> Display {
        let mut display = Display { is_loose: claim.within.is_some(), ..Display::new(claim.chain.clone(), number) };
        if !claim.from.is_empty() || claim.within.is_some() {
            let note = self.note(|writer| {
                let within = claim.within.clone().map(|share| writer.percent(&Kind::Decimal(share).into()));
                let from = writer.list(&claim.from, Self::cite);
                writer.say("claim_note", [("from", from), ("within", within.unwrap_or_else(|| "".into()))])
            });
            let last = display.notes.len() - 1;
            display.notes[last] = note;
        }
        display.verdict = Some(match claim.verdict {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Undecided => "undecided",
        });
        display
    }

    pub(super) fn claim(&mut self, claim: &Claim, number: Option<usize>, rest: &mut &[&Entry]) -> Vec<String> {
        let (mut parts, mut display) = (Vec::new(), self.stated(claim, number));
        if let Some(working) = claim.working.as_ref().filter(|_| claim.verdict == Verdict::Proved) {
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
        let verdict = Value::from(display.verdict.unwrap_or_default());
        parts.push(self.display(display));

        match (&claim.diagnosis, &claim.diagnostic) {
            (Some(diagnosis), _) => parts.extend(self.diagnosis(diagnosis)),
            (None, Some(account)) => parts.extend(self.messages(account).into_iter().map(|text| self.paragraph(text))),
            (None, None) => {}
        }
        let heading = if claim.holds() { self.say("slip", []) } else { self.say("failing", [("verdict", verdict)]) };
        let content = self.stack(parts);
        vec![self.part(
            "slip",
            [("heading", heading.into()), ("content", content.into()), ("failing", (!claim.holds()).into())],
        )]
    }

    fn percent(&mut self, number: &Expr) -> Value {
        let is_plain = matches!(number.kind(), Kind::Number(_) | Kind::Decimal(Decimal { power: None, .. }));
        let digits = if is_plain { self.literal(&number.to_string()) } else { self.expr(number) };
        (digits + &self.literal("%")).into()
    }

    fn value(&mut self, expr: &Expr) -> Value {
        self.expr(expr).into()
    }

    fn optional(&mut self, expr: Option<&Expr>) -> Value {
        expr.map(|expr| self.expr(expr)).unwrap_or_default().into()
    }

    fn diagnosis(&mut self, diagnosis: &Diagnosis) -> Vec<String> {
        let mut sentences = Vec::from_iter(diagnosis.link.map(|link| self.say("broken_link", [("link", link.into())])));
        if let Some((left, right)) = &diagnosis.mismatch {
            let (left, right) = (self.unit(Some(left)), self.unit(Some(right)));
            sentences.push(self.say("mismatch", [("left", left), ("right", right)]));
        }
        sentences.extend(diagnosis.correction.as_ref().map(|repair| self.repair(repair)));
        let is_explained =
            diagnosis.correction.as_ref().is_some_and(|repair| !matches!(repair.repair, Repair::Assume(_)));
        if let Some(witness) = diagnosis.witness.as_ref().filter(|_| !is_explained && diagnosis.mismatch.is_none()) {
            let values = self.list(&witness.values, |writer, value| writer.chain(&value.clone().into()));
            let (left, right) = (self.value(&witness.left), self.value(&witness.right));
            sentences.push(self.say("witness", [("values", values), ("left", left), ("right", right)]));
        }
        let repaired =
            diagnosis.correction.as_ref().and_then(|repair| Some((repair.repaired.clone()?, &repair.repair)));
        let Some((repaired, _)) = repaired.filter(|(_, mend)| !matches!(mend, Repair::Units(_) | Repair::Assume(_)))
        else {
            return vec![self.paragraph(sentences.join(" "))];
        };
        sentences.push(self.say("should_read", []));
        vec![
            self.paragraph(sentences.join(" ")),
            self.display(Display { verdict: Some("proved"), ..Display::new(repaired, None) }),
        ]
    }

    fn repair(&mut self, repair: &Correction) -> String {
        let side = ("side", self.say(if repair.side == Side::Left { "left_side" } else { "right_side" }, []).into());
        macro_rules! say {
            ($phrase:literal $(, $name:ident = $value:expr)*) => {{
                let arguments = [side $(, (stringify!($name), $value))*];
                capitalised(&self.say(concat!("mend.", $phrase), arguments))
            }};
        }
        match &repair.repair {
            Repair::MissingFactor(factor) => say!("missing_factor", factor = self.value(factor)),
            Repair::ExtraFactor(factor) => say!("extra_factor", factor = self.value(factor)),
            Repair::Sign => say!("sign"),
            Repair::Scale { times, too_large, should_be } => say!(
                "scale",
                times = self.value(times),
                too_large = (*too_large).into(),
                right = self.optional(should_be.as_ref().map(|(exact, _)| exact).filter(|exact| **exact != 1.into())),
                rounded = self.optional(should_be.as_ref().and_then(|(_, rounded)| rounded.as_ref()))
            ),
            Repair::Constant { is, should_be, rounded, stray } => say!(
                "constant",
                wrong = self.value(is),
                right = self.value(should_be),
                rounded = self.optional(rounded.as_ref()),
                stray = self.optional(stray.as_ref())
            ),
            Repair::Powers { inside, powers } => {
                let mut groups: Vec<Vec<&WrongPower>> = Vec::new();
                for power in powers {
                    match groups
                        .iter_mut()
                        .find(|group| group[0].is == power.is && group[0].should_be == power.should_be)
                    {
                        Some(group) => group.push(power),
                        None => groups.push(vec![power]),
                    }
                }
                let powers = self.list(groups, |writer, group| {
                    let base = writer.list(&group, |writer, power| writer.expr(&power.base));
                    let (wrong, right) = (writer.value(&group[0].is), writer.value(&group[0].should_be));
                    writer.say(
                        "mend.power",
                        [("base", base), ("count", group.len().into()), ("wrong", wrong), ("right", right)],
                    )
                });
                say!("powers", inside = (*inside).into(), powers = powers)
            }
            Repair::BracketExponent { is, should_be } => {
                say!("bracket_exponent", wrong = self.value(is), right = self.value(should_be))
            }
            Repair::Coefficient { of, is, should_be } => {
                say!("coefficient", term = self.value(of), wrong = self.value(is), right = self.value(should_be))
            }
            Repair::MissingTerm(term) => say!("missing_term", term = self.value(term)),
            Repair::ExtraTerm(term) => say!("extra_term", term = self.value(term)),
            Repair::Replace { is, should_be } => say!("replace", wrong = self.value(is), right = self.value(should_be)),
            Repair::PowerOfTen { value, factor } => {
                say!("power_of_ten", value = self.value(value), factor = self.value(factor))
            }
            Repair::Rounding { value, off, within } => {
                say!("rounding", value = self.value(value), off = self.percent(off), within = self.percent(within))
            }
            Repair::Value(value) => say!("value", value = self.value(value)),
            Repair::Assume(condition) => say!("assume", condition = self.chain(&condition.clone().into()).into()),
            Repair::Units(factor) => say!("units", factor = self.value(factor)),
        }
    }
}
