//! Statements as a lecturer would write them up.

mod claim;
mod confirm;
mod display;
mod figure;
mod form;
mod introduce;
mod solve;
mod summary;
mod withheld;

use std::hash::Hash;

use display::Display;
use rustc_hash::FxHashMap;
use tera::Value;
pub use withheld::Withheld;

use super::{Argument, Markup, UserText, Writer, capitalised};
use crate::base::Diagnostic;
use crate::expr::{Chain, Expr, Kind, Rule, Symbol};
use crate::report::{Content, Entry, ItemKind, Reason, Working};

/// The statements that are written up together when they follow one another.
#[derive(PartialEq)]
enum Batch {
    Introductions,
    Data,
}

fn batch(entry: &Entry) -> Option<Batch> {
    match &entry.content {
        _ if entry.number.is_some() => None,
        Content::Declared { .. } | Content::Assumed(_) => Some(Batch::Introductions),
        Content::Defined { valid_where, .. } if !valid_where.is_empty() => None,
        Content::Defined { working, .. } if matches!(&working.lines[..], [line] if is_datum(&line.expr)) => {
            Some(Batch::Data)
        }
        _ => None,
    }
}

fn is_datum(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Negative(inner) => is_datum(inner),
        kind => matches!(kind, Kind::Number(_) | Kind::Decimal(_) | Kind::Quantity(..)),
    }
}

/// A function with its parameters, as it is introduced.
fn head(symbol: &Symbol) -> Expr {
    let parameters = Vec::from_iter(symbol.parameters.iter().map(Expr::from));
    if parameters.is_empty() { symbol.into() } else { Kind::Call(symbol.clone(), parameters).into() }
}

fn chain_of(working: &Working) -> Chain {
    let links = working.lines.iter().map(|line| (line.relation, line.expr.clone()));
    Chain { first: working.start.clone(), links: links.collect() }
}

/// Gathers the items that share a key, in order of first appearance. An item with no key stands alone.
fn grouped<T: Copy, K: Eq + Hash>(items: Vec<T>, key: fn(T) -> Option<K>) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), FxHashMap::default());
    for item in items {
        let place = key(item).map_or(groups.len(), |key| *places.entry(key).or_insert(groups.len()));
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(item);
    }
    groups
}

/// What follows "because", with no full stop of its own.
fn because(reason: &Option<String>) -> Option<String> {
    reason.as_ref().map(|reason| reason.trim_end().trim_end_matches('.').to_owned())
}

impl Writer<'_> {
    /// The text for each item of the report, and last what closes the scopes that have no `end`.
    pub fn items(&mut self) -> Vec<String> {
        let (mut texts, mut closings) = (Vec::new(), Vec::new());
        for item in &self.report.items {
            self.at = item.span;
            texts.push(match &item.kind {
                ItemKind::Block { hidden, entries } => self.block(entries, *hidden, &mut closings),
                _ if self.withheld.holds(item.span.start) => String::new(),
                ItemKind::Value(value) => value.write(self),
                ItemKind::Citation(reference) => self.cite(reference),
                ItemKind::Failed(fault) => self.part("inline_fault", &[("message", &self.literal(&fault.message))]),
            });
        }
        closings.reverse();
        texts.push(self.stack(closings));
        texts
    }

    fn stack(&self, mut parts: Vec<String>) -> String {
        parts.retain(|part| !part.is_empty());
        parts.join(if self.format == Markup::Markdown { "\n\n" } else { "\n" })
    }

    /// `closings` has, for each open `case` or `exercise`, the markup that closes it.
    fn block(&mut self, entries: &[Entry], hidden: bool, closings: &mut Vec<String>) -> String {
        let entries = Vec::from_iter(entries.iter().filter(|entry| !self.withheld.holds(entry.span.start)));
        let (mut parts, answered) = (Vec::new(), self.withheld.is_empty());
        let (mut rest, mut no_more) = (&entries[..], &entries[..0]);
        while let Some(group) = rest.chunk_by(|a, b| batch(a).is_some() && batch(a) == batch(b)).next() {
            let entry = group[0];
            (self.at, rest) = (entry.span, &rest[group.len()..]);
            if let (Some(label), Content::Given(law)) = (&entry.label, &entry.content) {
                self.laws.insert(label.clone(), law.clone());
            }
            match &entry.content {
                Content::End => parts.extend(closings.pop()),
                Content::Case(_) | Content::Exercise(_) if hidden => closings.push(String::new()),
                Content::Case(title) => {
                    parts.extend([self.anchor(entry), self.part("case", &[("title", &UserText(title))])]);
                    closings.push(self.part("case_end", &[]));
                }
                Content::Exercise(question) => {
                    let question = self.text(question);
                    parts.push(self.anchor(entry));
                    parts.push(self.part("exercise", &[("question", &question), ("answered", &answered)]));
                    closings.push(self.part("exercise_end", &[("answered", &answered)]));
                }
                Content::Failed(fault) => parts.push(self.fault(entry, Some(fault))),
                Content::Claim(claim) if !(hidden && claim.holds()) => {
                    parts.extend(self.claim(claim, entry.number, if hidden { &mut no_more } else { &mut rest }));
                }
                _ if hidden => {}
                _ => parts.extend(self.statements(group, &mut rest)),
            }
        }
        self.stack(parts)
    }

    /// A target for citations of a statement that has no formula to carry its number.
    fn anchor(&mut self, entry: &Entry) -> String {
        entry.number.map(|number| self.part("anchor", &[("number", &number.to_string())])).unwrap_or_default()
    }

    /// It takes from `rest` the statements that are set with these.
    fn statements(&mut self, group: &[&Entry], rest: &mut &[&Entry]) -> Vec<String> {
        let (entry, number) = (group[0], group[0].number);
        // An unknown is introduced by the sentence that solves for it.
        if let [earlier @ .., Entry { content: Content::Declared { symbols, bounds }, number: None, .. }] = group
            && let [next @ Entry { content: Content::Solved(solved), .. }, later @ ..] = *rest
            && solved.unknowns == *symbols
        {
            let (before, item) = (self.introductions(earlier), self.declared(symbols, bounds));
            let unknowns = self.say("described", &[("item", &item)]);
            (self.at, *rest) = (next.span, later);
            return [before, self.solved(solved, next.number, Some(unknowns), rest)].concat();
        }
        match &entry.content {
            Content::Assumed(chains) if number.is_some() => {
                [vec![self.sentence("assume", &[("conditions", &"")])], self.equations(chains, number, false)].concat()
            }
            Content::Declared { .. } | Content::Assumed(_) => {
                [vec![self.anchor(entry)], self.introductions(group)].concat()
            }
            Content::Defined { .. } if batch(entry).is_some() => vec![self.data(group)],
            Content::Defined { name, working, valid_where } => {
                let mut display = self.working(working, number);
                display.chain.first = head(name);
                if let (Some(description), true) = (&name.description, display.notes[0].is_empty()) {
                    display.notes[0] = self.note(|writer| writer.text(description));
                }
                let mut parts = vec![self.confirmed(display, rest), self.proviso(&working.provided)];
                parts.extend(
                    (!valid_where.is_empty()).then(|| self.sentence("valid_where", &[("conditions", valid_where)])),
                );
                parts
            }
            Content::Given(law) => {
                let mut display = Display::new(law.clone(), number);
                display.notes[0] = self.note(|writer| writer.say("given", &[]));
                vec![self.display(display)]
            }
            Content::Neglected { within, terms, struck, reason, remains } => {
                let reason = UserText(&because(reason));
                vec![
                    self.sentence("neglect", &[("equation", within), ("reason", &reason), ("count", &terms.len())]),
                    self.display(Display::new(struck.clone(), None)),
                    self.sentence("remains", &[]),
                    self.display(Display::new(remains.clone(), number)),
                ]
            }
            Content::Substituted { equations, within, result } => vec![
                self.sentence("substitute", &[("equations", equations), ("within", within)]),
                self.display(Display::new(result.comparison.clone(), number)),
            ],
            Content::Solved(solved) => self.solved(solved, number, None, rest),
            Content::Shown(working) => {
                let display = self.working(working, number);
                vec![self.confirmed(display, rest), self.proviso(&working.provided)]
            }
            Content::Used { file, .. } => {
                let lead = self.lecture(file).map(|lecture| self.sentence("uses", &[("lecture", &lecture)]));
                vec![self.anchor(entry), lead.unwrap_or_default()]
            }
            Content::Plot(plot) => vec![self.plot(plot, number), self.proviso(&plot.provided)],
            Content::Table(table) => vec![self.table(table, number)],
            _ => vec![self.fault(entry, None)],
        }
    }

    fn proviso(&mut self, conditions: &[Chain]) -> String {
        if conditions.is_empty() {
            return String::new();
        }
        self.sentence("provided", &[("conditions", &conditions.to_vec())])
    }

    fn reason(&mut self, reason: &Reason) -> String {
        if let (Rule::Evaluate, [Chain { first, links }]) = (reason.rule, &reason.about[..])
            && let (Kind::Name(name), [(_, value)]) = (first.kind(), &links[..])
            && value.names().contains(name)
        {
            return self.say("step.replace", &[("name", first), ("value", value)]);
        }
        let rule = Value::from_serializable(&reason.rule);
        // Definitions are listed apart from the change of variable that follows them.
        let is_change = |chain: &&Chain| reason.rule == Rule::Insert && !chain.links.is_empty();
        let (change, about): (Vec<&Chain>, Vec<&Chain>) = reason.about.iter().partition(is_change);
        self.say(&format!("step.{}", rule.as_str().unwrap_or_default()), &[("about", &about), ("change", &change)])
    }

    /// Leaves out a line that repeats the value before it, and the note on a line that only puts in numbers.
    fn working(&mut self, working: &Working, number: Option<usize>) -> Display {
        let mut working = working.clone();
        let is_same = |a: &Expr, b: &Expr| matches!(&form::forms([a, b])[..], [a, b] if a == b);
        working.lines.dedup_by(|line, before| is_datum(&line.expr) && is_same(&line.expr, &before.expr));
        let mut display = Display::new(chain_of(&working), number);
        for (note, line) in display.notes.iter_mut().zip(&working.lines) {
            let reason = line.reason.as_ref().filter(|reason| reason.rule != Rule::Values);
            *note = reason.map(|reason| self.note(|writer| writer.reason(reason))).unwrap_or_default();
        }
        display
    }

    fn messages(&self, fault: &Diagnostic) -> Vec<String> {
        let marked = |message: &String| {
            let runs = message.split('`').map(|run| self.literal(run)).enumerate();
            let runs = runs.map(|(index, run)| if index % 2 == 1 { format!("<code>{run}</code>") } else { run });
            capitalised(&runs.collect::<String>())
        };
        std::iter::once(&fault.message).chain(&fault.hints).map(marked).collect()
    }

    /// A statement with an error, or one that was skipped because of an earlier error.
    fn fault(&mut self, entry: &Entry, fault: Option<&Diagnostic>) -> String {
        let text = &self.report.source.text;
        let start = text[..entry.span.start].rfind('\n').map_or(0, |end_of_line| end_of_line + 1);
        let end = text[entry.span.end..].find('\n').map_or(text.len(), |rest| entry.span.end + rest);
        let source = self.literal(&text[start..end].trim().chars().take(400).collect::<String>());
        let line = self.report.source.position(fault.map_or(entry.span, |fault| fault.span).start).0;
        let heading = self.say(if fault.is_some() { "error" } else { "skipped" }, &[("line", &line)]);
        let messages = Value::from(fault.map(|fault| self.messages(fault)).unwrap_or_default());
        let shown = self.part("fault", &[("heading", &heading), ("source", &source), ("messages", &messages)]);
        let anchor = self.anchor(entry);
        self.stack(vec![anchor, shown])
    }
}
