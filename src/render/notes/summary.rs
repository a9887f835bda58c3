//! What closes a page: its symbols, its premises and the count of its claims.

use rustc_hash::{FxHashMap, FxHashSet};
use tera::Value;

use super::{Withheld, head};
use crate::base::Unit;
use crate::expr::Symbol;
use crate::render::latex::alphabetical;
use crate::render::templates::record;
use crate::render::writer::Writer;
use crate::report::{Content, Entry, Premise, Reference, Report};

impl Writer<'_> {
    /// The symbols of which there is something to say. Call it after all else has been written.
    pub fn symbols(&mut self, report: &Report, withheld: &Withheld) -> Vec<Value> {
        let mut symbols: Vec<&Symbol> = report.symbols.iter().collect();
        symbols.retain(|symbol| symbol.description.is_some() || symbol.unit.is_some());
        symbols.retain(|symbol| withheld.is_empty() || self.printed.contains(symbol));
        symbols.sort_by_cached_key(|symbol| alphabetical(&symbol.latex));
        let mut seen = FxHashSet::default();
        symbols.retain(|symbol| seen.insert((&symbol.latex, &symbol.description, &symbol.dimension)));

        let (mut rows, mut places) = (Vec::<Vec<&Symbol>>::new(), FxHashMap::default());
        for symbol in symbols {
            let meaning = symbol.description.as_ref().map(|description| (description, &symbol.dimension));
            let place = meaning.map_or(rows.len(), |meaning| *places.entry(meaning).or_insert(rows.len()));
            rows.resize(rows.len().max(place + 1), Vec::new());
            rows[place].push(symbol);
        }
        let row = |alike: Vec<&Symbol>| {
            let names: Vec<String> = alike.iter().map(|symbol| self.expr(&head(symbol))).collect();
            let unit = alike[0].unit.clone().unwrap_or_else(|| Unit::usual(&alike[0].dimension));
            let (description, unit) = (self.optional_text(&alike[0].description), self.unit(Some(&unit)));
            record([("formula", names.join(", ").into()), ("description", description), ("unit", unit)])
        };
        rows.into_iter().map(row).collect()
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
            let premises = premises_of(report, entry);
            let lecture = if let Content::Used { file, .. } = &entry.content { self.lecture(file) } else { None };
            let own: Vec<String> = match lecture.filter(|_| !premises.is_empty()) {
                Some(lecture) => vec![self.say("premise.inherited", [("lecture", lecture.into())])],
                None => premises.iter().map(|premise| self.premise(premise)).collect(),
            };
            for mut line in own {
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
