//! What closes a page: its symbols, its premises and the count of its claims.

use rustc_hash::FxHashSet;
use tera::Value;

use super::{Withheld, because, grouped, head};
use crate::base::Unit;
use crate::expr::Symbol;
use crate::render::argument::{Arguments, UserText};
use crate::render::latex::alphabetical;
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

        let row = |alike: Vec<&Symbol>| {
            let unit = alike[0].unit.clone().unwrap_or_else(|| Unit::usual(&alike[0].dimension));
            self.item(alike.iter().map(|symbol| head(symbol).into()).collect(), &alike[0].description, Some(&unit))
        };
        grouped(symbols, |symbol| Some((symbol.description.as_ref()?, &symbol.dimension)))
            .into_iter()
            .map(row)
            .collect()
    }

    /// Those of hidden blocks too, since the results rest on them all the same.
    pub fn premises(&mut self, report: &Report, withheld: &Withheld) -> Vec<String> {
        let (mut lines, mut seen, mut scopes) = (Vec::new(), FxHashSet::default(), Vec::<Option<String>>::new());
        for entry in report.entries().filter(|entry| !withheld.holds(entry.span.start)) {
            self.at = entry.span;
            match &entry.content {
                Content::Case(title) => scopes.push(title.clone()),
                Content::Exercise(_) => scopes.push(None),
                Content::End => drop(scopes.pop()),
                _ => {}
            }
            let premises = premises_of(report, entry);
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

    pub fn tally(&mut self, report: &Report, withheld: &Withheld) -> String {
        let claims = || report.claims().filter(|(entry, _)| !withheld.holds(entry.span.start)).map(|(_, claim)| claim);
        let counts: Arguments = &[
            ("proved", &claims().filter(|claim| claim.holds() && !claim.refute).count()),
            ("slips", &claims().filter(|claim| claim.holds() && claim.refute).count()),
            ("failing", &claims().filter(|claim| !claim.holds()).count()),
            ("errors", &report.errors.len()),
        ];
        self.say("tally", counts)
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
