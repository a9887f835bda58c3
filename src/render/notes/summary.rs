//! What closes a page: its symbols, its premises and the count of its claims.

use rustc_hash::FxHashSet;
use tera::Value;

use super::{because, grouped, head};
use crate::base::{Arrange, Unit};
use crate::expr::{Chain, Symbol};
use crate::render::latex::alphabetical;
use crate::render::{UserText, Writer};
use crate::report::{Content, Entry, Premise, Reference, Report};

impl Writer<'_> {
    /// The symbols of which there is something to say. Call it after all else has been written.
    pub fn symbols(&mut self) -> Vec<Value> {
        let mut symbols: Vec<&Symbol> = self.report.symbols.iter().collect();
        symbols.retain(|symbol| symbol.description.is_some() || symbol.unit.is_some());
        symbols.retain(|symbol| self.withheld.is_empty() || self.printed.contains(symbol));
        symbols.arrange_by_key(|symbol| alphabetical(&symbol.latex));
        let mut seen = FxHashSet::default();
        symbols.retain(|symbol| seen.insert((&symbol.latex, &symbol.description, &symbol.dimension)));

        let row = |alike: Vec<&Symbol>| {
            let unit = alike[0].unit.clone().unwrap_or_else(|| Unit::usual(&alike[0].dimension));
            self.item(alike.iter().map(|symbol| head(symbol).into()).collect(), &alike[0].description, Some(&unit))
        };
        let rows = grouped(symbols, |symbol| Some((symbol.description.as_ref()?, &symbol.dimension)));
        rows.into_iter().map(row).collect()
    }

    /// Those of hidden blocks too, since the results rest on them all the same.
    pub fn premises(&mut self) -> Vec<String> {
        let (mut lines, mut seen, mut scopes) = (Vec::new(), FxHashSet::default(), Vec::<Option<String>>::new());
        for entry in Vec::from_iter(self.report.entries().filter(|entry| !self.withheld.holds(entry.span.start))) {
            self.at = entry.span;
            match &entry.content {
                Content::Case(title) => scopes.push(title.clone()),
                Content::Exercise(_) => scopes.push(None),
                Content::End => drop(scopes.pop()),
                _ => {}
            }
            let premises = premises_of(self.report, entry);
            let lecture = if let Content::Used { file, .. } = &entry.content { self.lecture(file) } else { None };
            let own = match lecture {
                Some(_) if !premises.is_empty() => vec![self.say("premise.inherited", &[("lecture", &lecture)])],
                _ => premises.iter().map(|premise| self.premise(premise)).collect(),
            };
            lines.extend(own.into_iter().map(|line| match scopes.last() {
                Some(title) => self.say("premise.local", &[("premise", &line), ("title", &UserText(title))]),
                None => line,
            }));
        }
        lines.retain(|line| seen.insert(line.clone()));
        lines
    }

    fn premise(&mut self, premise: &Premise) -> String {
        match premise {
            Premise::Given { law, at } => {
                self.say("premise.given", &[("law", law), ("equation", &at.as_ref().filter(|at| at.number.is_some()))])
            }
            Premise::Neglected { terms, within, reason } => {
                let reason = UserText(&because(reason));
                self.say("premise.neglected", &[("terms", terms), ("equation", within), ("reason", &reason)])
            }
            Premise::Assumed(condition) => self.say("premise.assumed", &[("condition", condition)]),
        }
    }

    pub fn tally(&mut self) -> String {
        let shown = self.report.claims().filter(|(entry, _)| !self.withheld.holds(entry.span.start));
        let (holding, failing): (Vec<_>, Vec<_>) = shown.map(|(_, claim)| claim).partition(|claim| claim.holds());
        let slips = holding.iter().filter(|claim| claim.refute).count();
        let [proved, failing, errors] = &[holding.len() - slips, failing.len(), self.report.errors.len()];
        self.say("tally", &[("proved", proved), ("slips", &slips), ("failing", failing), ("errors", errors)])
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
        Content::Defined { valid_where, .. } => {
            valid_where.iter().cloned().map(Chain::from).map(Premise::Assumed).collect()
        }
        Content::Solved(solved) => solved.valid_where.iter().cloned().map(Chain::from).map(Premise::Assumed).collect(),
        Content::Used { premises, .. } => premises.clone(),
        _ => Vec::new(),
    }
}
