//! Statements as a lecturer would write them up.

mod claim;
mod confirm;
mod display;
mod figure;
mod introduce;
mod solve;
mod summary;
mod withheld;

use confirm::Look;
use display::Display;
use tera::Value;
pub use withheld::Withheld;

use super::latex;
use super::writer::{Format, Writer, capitalised};
use crate::base::Diagnostic;
use crate::expr::{Chain, Expr, Kind, Rule, Symbol};
use crate::report::{Content, Entry, ItemKind, Reason, Report, Working};

/// The statements that are written up together when they follow one another.
#[derive(PartialEq)]
enum Run {
    Introductions,
    Data,
}

fn run(entry: &Entry) -> Option<Run> {
    match &entry.content {
        _ if entry.number.is_some() => None,
        Content::Declared { .. } | Content::Assumed(_) => Some(Run::Introductions),
        Content::Defined { working, .. } if matches!(&working.lines[..], [line] if is_datum(&line.expr)) => {
            Some(Run::Data)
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
    match symbol.parameters.as_slice() {
        [] => symbol.into(),
        parameters => Kind::Call(symbol.clone(), parameters.iter().map(Expr::from).collect()).into(),
    }
}

fn chain_of(working: &Working) -> Chain {
    let links = working.lines.iter().map(|line| (line.relation, line.expr.clone()));
    Chain { first: working.start.clone(), links: links.collect() }
}

/// For each open `case` or `exercise`, the markup that closes it.
type Closings = Vec<String>;

impl Writer<'_> {
    /// The text for each item of the report, and last what closes the scopes that have no `end`.
    pub fn items(&mut self, report: &Report, withheld: &Withheld) -> Vec<String> {
        let (mut texts, mut closings) = (Vec::new(), Closings::new());
        for item in &report.items {
            self.at = item.span;
            texts.push(match &item.kind {
                ItemKind::Block { hidden, entries } => {
                    let entries: Vec<&Entry> =
                        entries.iter().filter(|entry| !withheld.holds(entry.span.start)).collect();
                    let parts = self.block(report, &entries, *hidden, !withheld.is_empty(), &mut closings);
                    self.stack(parts)
                }
                _ if withheld.holds(item.span.start) => String::new(),
                ItemKind::Value(value) => self.expr(value),
                ItemKind::Citation(reference) => self.cite(reference),
                ItemKind::Failed(fault) => {
                    let message = self.literal(&fault.message);
                    self.part("inline_fault", [("message", message.into())])
                }
            });
        }
        closings.reverse();
        texts.push(self.stack(closings));
        texts
    }

    fn stack(&self, mut parts: Vec<String>) -> String {
        parts.retain(|part| !part.is_empty());
        parts.join(if self.format == Format::Markdown { "\n\n" } else { "\n" })
    }

    fn block(
        &mut self,
        report: &Report,
        entries: &[&Entry],
        hidden: bool,
        student: bool,
        closings: &mut Closings,
    ) -> Vec<String> {
        let mut parts = Vec::new();
        let (mut rest, mut no_more) = (entries, &entries[..0]);
        while let Some(group) = rest.chunk_by(|a, b| run(a).is_some() && run(a) == run(b)).next() {
            let entry = group[0];
            (self.at, rest) = (entry.span, &rest[group.len()..]);
            if let (Some(label), Content::Given(law)) = (&entry.label, &entry.content) {
                self.laws.insert(label.clone(), law.clone());
            }
            match &entry.content {
                Content::End => parts.extend(closings.pop()),
                Content::Case(_) | Content::Exercise(_) if hidden => closings.push(String::new()),
                Content::Case(title) => {
                    let title = self.optional_text(title);
                    parts.extend([self.anchor(entry), self.part("case", [("title", title)])]);
                    closings.push(self.part("case_end", []));
                }
                Content::Exercise(question) => {
                    let (question, answered) = (self.text(question), Value::from(!student));
                    parts.push(self.anchor(entry));
                    parts.push(self.part("exercise", [("question", question.into()), ("answered", answered.clone())]));
                    closings.push(self.part("exercise_end", [("answered", answered)]));
                }
                Content::Failed(fault) => parts.push(self.fault(report, entry, Some(fault))),
                Content::Claim(claim) if !(hidden && claim.holds()) => {
                    parts.extend(self.claim(claim, entry.number, if hidden { &mut no_more } else { &mut rest }));
                }
                _ if hidden => {}
                _ => parts.extend(self.statements(report, group, &mut rest)),
            }
        }
        parts
    }

    /// A target for citations of a statement that has no formula to carry its number.
    fn anchor(&mut self, entry: &Entry) -> String {
        entry.number.map(|number| self.part("anchor", [("number", number.to_string().into())])).unwrap_or_default()
    }

    /// It takes from `rest` the statements that are set with these.
    fn statements(&mut self, report: &Report, group: &[&Entry], rest: &mut &[&Entry]) -> Vec<String> {
        let (entry, number) = (group[0], group[0].number);
        // An unknown is introduced by the sentence that solves for it.
        if let [earlier @ .., Entry { content: Content::Declared { symbols, bounds }, number: None, .. }] = group
            && let [next @ Entry { content: Content::Solved(solved), .. }, later @ ..] = *rest
            && solved.unknowns == *symbols
        {
            let (before, item) = (self.introductions(earlier), self.declared(symbols, bounds));
            let unknowns = self.say("described", [("item", item)]).into();
            (self.at, *rest) = (next.span, later);
            return [before, self.solved(solved, next.number, Some(unknowns), rest)].concat();
        }
        match &entry.content {
            Content::Assumed(chains) if number.is_some() => {
                [vec![self.sentence("assume", [("conditions", "".into())])], self.equations(chains, number, false)]
                    .concat()
            }
            Content::Declared { .. } | Content::Assumed(_) => {
                [vec![self.anchor(entry)], self.introductions(group)].concat()
            }
            Content::Defined { .. } if run(entry).is_some() => vec![self.data(group)],
            Content::Defined { name, working } => {
                let mut display = self.working(working, number);
                display.chain.first = head(name);
                if let (Some(description), true) = (&name.description, display.notes[0].is_empty()) {
                    display.notes[0] = self.note(|writer| writer.text(description));
                }
                vec![self.confirmed(display, rest)]
            }
            Content::Given(law) => {
                let mut display = Display::new(law.clone(), number);
                display.notes[0] = self.note(|writer| writer.say("given", []));
                vec![self.display(display)]
            }
            Content::Neglected { within, terms, struck, reason, remains } => {
                let (equation, reason) = (self.cite(within).into(), self.reason_text(reason));
                vec![
                    self.sentence(
                        "neglect",
                        [("equation", equation), ("reason", reason), ("count", terms.len().into())],
                    ),
                    self.display(Display::new(struck.clone(), None)),
                    self.sentence("remains", []),
                    self.display(Display::new(remains.clone(), number)),
                ]
            }
            Content::Substituted { equations, within, result } => {
                let (equations, within) = (self.list(equations, Self::cite), self.cite(within).into());
                let lead = self.sentence("substitute", [("equations", equations), ("within", within)]);
                vec![lead, self.display(Display::new(result.clone(), number))]
            }
            Content::Solved(solved) => self.solved(solved, number, None, rest),
            Content::Shown(working) => {
                let display = self.working(working, number);
                vec![self.confirmed(display, rest)]
            }
            Content::Used { file, .. } => {
                let lead = self.lecture(file).map(|lecture| self.sentence("uses", [("lecture", lecture.into())]));
                vec![self.anchor(entry), lead.unwrap_or_default()]
            }
            Content::Plot(plot) => vec![self.plot(plot, number)],
            Content::Table(table) => vec![self.table(table, number)],
            _ => vec![self.fault(report, entry, None)],
        }
    }

    /// What follows "because", with no full stop of its own.
    fn reason_text(&mut self, reason: &Option<String>) -> Value {
        self.optional_text(&reason.as_ref().map(|reason| reason.trim_end().trim_end_matches('.').to_owned()))
    }

    fn unit(&mut self, unit: Option<&crate::base::Unit>) -> Value {
        let latex = unit.map(latex::unit).filter(|latex| !latex.is_empty());
        latex.map(|latex| self.maths(&latex)).unwrap_or_default().into()
    }

    fn reason(&mut self, reason: &Reason) -> String {
        if let (Rule::Evaluate, [Chain { first, links }]) = (reason.rule, &reason.about[..])
            && let (Kind::Name(name), [(_, value)]) = (first.kind(), &links[..])
            && value.names().contains(name)
        {
            let (name, value) = (self.expr(first).into(), self.expr(value).into());
            return self.say("step.replace", [("name", name), ("value", value)]);
        }
        let rule = Value::from_serializable(&reason.rule);
        // Definitions are listed apart from the change of variable that follows them.
        let is_change = |chain: &&Chain| reason.rule == Rule::Insert && !chain.links.is_empty();
        let (change, about): (Vec<&Chain>, Vec<&Chain>) = reason.about.iter().partition(is_change);
        let (about, change) = (self.list(about, Self::chain), self.list(change, Self::chain));
        self.say(&format!("step.{}", rule.as_str().unwrap_or_default()), [("about", about), ("change", change)])
    }

    /// A value is not given twice running, and numbers that are put in speak for themselves.
    fn working(&mut self, working: &Working, number: Option<usize>) -> Display {
        let mut working = working.clone();
        working.lines.dedup_by(|line, before| is_datum(&line.expr) && Look::of(&line.expr) == Look::of(&before.expr));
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
            capitalised(
                &runs
                    .map(|(index, run)| if index % 2 == 1 { format!("<code>{run}</code>") } else { run })
                    .collect::<String>(),
            )
        };
        std::iter::once(&fault.message).chain(&fault.hints).map(marked).collect()
    }

    /// A statement with an error, or one that was skipped because of an earlier error.
    fn fault(&mut self, report: &Report, entry: &Entry, fault: Option<&Diagnostic>) -> String {
        let text = &report.source.text;
        let start = text[..entry.span.start].rfind('\n').map_or(0, |end_of_line| end_of_line + 1);
        let end = text[entry.span.end..].find('\n').map_or(text.len(), |rest| entry.span.end + rest);
        let source = text[start..end].trim();
        let source = self.literal(&source.chars().take(400).collect::<String>());
        let line = report.source.position(fault.map_or(entry.span, |fault| fault.span).start).0;
        let heading = self.say(if fault.is_some() { "error" } else { "skipped" }, [("line", line.into())]);
        let messages = fault.map(|fault| self.messages(fault)).unwrap_or_default();
        let shown =
            self.part("fault", [("heading", heading.into()), ("source", source.into()), ("messages", messages.into())]);
        let anchor = self.anchor(entry);
        self.stack(vec![anchor, shown])
    }
}
