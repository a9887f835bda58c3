//! What closes a page: its symbols, its premises and the count of its claims.

use rustc_hash::FxHashSet;
use tera::Value;

use super::{Withheld, head};
use crate::render::templates::record;
use crate::render::writer::Writer;
use crate::report::{Content, Entry, Premise, Reference, Report};
use crate::units::Unit;

impl Writer<'_> {
    /// The symbols of which there is something to say. Call it after all else has been written.
    pub fn symbols(&mut self, report: &Report, withheld: &Withheld) -> Vec<Value> {
        let (mut rows, mut seen) = (Vec::new(), FxHashSet::default());
        for symbol in &report.symbols {
            let is_shown = withheld.is_empty() || self.printed.contains(symbol);
            let is_known = symbol.description.is_some() || symbol.unit.is_some();
            if is_shown && is_known && seen.insert((&symbol.latex, &symbol.description, &symbol.dimension)) {
                let unit = symbol.unit.clone().unwrap_or_else(|| Unit::usual(&symbol.dimension));
                let (formula, unit) = (self.expr(&head(symbol)).into(), self.unit(Some(&unit)));
                rows.push(record([
                    ("formula", formula),
                    ("description", self.optional_text(&symbol.description)),
                    ("unit", unit),
                ]));
            }
        }
        rows
    }

    /// Those of hidden blocks too, since the results rest on them all the same.
    pub fn premises(&mut self, report: &Report, withheld: &Withheld) -> Vec<String> {
        let (mut lines, mut seen, mut scopes) = (Vec::new(), FxHashSet::default(), Vec::<Option<String>>::new());
        for entry in withheld.others(report) {
            self.at = entry.span;
            match &entry.content {
                Content::Case(title) => scopes.push(title.clone()),
                Content::Exercise(_) => scopes.push(None),
                Content::End => drop(scopes.pop()),
                _ => {}
            }
            for premise in premises_of(report, entry) {
                let mut line = self.premise(&premise);
                if let Some(title) = scopes.last() {
                    let title = self.optional_text(title);
                    line = self.say("premise.local", [("premise", line.into()), ("title", title)]);
                }
                lines.extend(seen.insert(line.clone()).then_some(line));
            }
        }
        lines
    }

    fn premise(&mut self, premise: &Premise) -> String {
        match premise {
            Premise::Given { law, at } => {
                let citation = at.as_ref().filter(|at| at.number.is_some()).map(|at| self.cite(at)).unwrap_or_default();
                let law = self.chain(law);
                self.say("premise.given", [("law", law.into()), ("equation", citation.into())])
            }
            Premise::Neglected { terms, within, reason } => {
                let (terms, equation) = (self.list(terms, Self::expr), self.cite(within).into());
                let reason = self.reason_text(reason);
                self.say("premise.neglected", [("terms", terms), ("equation", equation), ("reason", reason)])
            }
            Premise::Assumed(condition) => {
                let condition = self.chain(condition);
                self.say("premise.assumed", [("condition", condition.into())])
            }
        }
    }

    pub fn tally(&mut self, report: &Report, withheld: &Withheld) -> String {
        let claims = || report.claims().filter(|(entry, _)| !withheld.holds(entry.span.start)).map(|(_, claim)| claim);
        self.say(
            "tally",
            [
                ("proved", claims().filter(|claim| claim.holds() && !claim.refute).count().into()),
                ("slips", claims().filter(|claim| claim.holds() && claim.refute).count().into()),
                ("failing", claims().filter(|claim| !claim.holds()).count().into()),
                ("errors", report.errors.len().into()),
            ],
        )
    }
}

fn premises_of(report: &Report, entry: &Entry) -> Vec<Premise> {
    match &entry.content {
        Content::Given(law) => {
            let here = |label| Reference { file: report.source.path.clone(), label, number: entry.number };
            vec![Premise::Given { law: law.clone(), at: entry.label.clone().map(here) }]
        }
        Content::Neglected { within, terms, reason, .. } => {
            vec![Premise::Neglected { terms: terms.clone(), within: within.clone(), reason: reason.clone() }]
        }
        Content::Assumed(chains) => chains.iter().cloned().map(Premise::Assumed).collect(),
        Content::Solved(solved) => {
            solved.valid_where.iter().map(|bound| Premise::Assumed(bound.clone().into())).collect()
        }
        Content::Used { premises, .. } => premises.clone(),
        _ => Vec::new(),
    }
}
