//! Statements as a lecturer would write them up.

mod claim;
mod display;
mod figure;
mod summary;
mod withheld;

use display::{Display, reads_like};
use tera::Value;
pub use withheld::Withheld;

use super::latex;
use super::templates::record;
use super::writer::{Format, Writer, capitalised};
use crate::diagnostic::Diagnostic;
use crate::report::{Content, Entry, ItemKind, Report, Solved};
use crate::written::{Chain, Comparison, Expr, Kind, Reason, Relation, Rule, Symbol, Working};

/// From this many on, symbols or values are set as a list and not as a sentence.
const LISTED: usize = 3;

/// The statements that are written up together when they follow one another.
#[derive(PartialEq)]
enum Run {
    Declarations,
    Assumptions,
    Data,
}

fn run(entry: &Entry) -> Option<Run> {
    match &entry.content {
        _ if entry.number.is_some() => None,
        Content::Declared { .. } => Some(Run::Declarations),
        Content::Assumed(_) => Some(Run::Assumptions),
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

/// The chain of a proved `check` that has nothing else to show.
fn plain_check(entry: &Entry) -> Option<&Chain> {
    let Content::Claim(claim) = &entry.content else { return None };
    let is_bare = claim.from.is_empty() && claim.within.is_none() && claim.working.is_none();
    (is_bare && claim.holds() && !claim.refute).then_some(&claim.chain)
}

/// Whether `next` is a check that carries on the working of `entry`, or that only repeats its solution.
fn goes_on(entry: &Entry, next: &Entry) -> bool {
    let Some(check) = plain_check(next).filter(|_| entry.number.is_none() || next.number.is_none()) else {
        return false;
    };
    match &entry.content {
        Content::Defined { working, .. } | Content::Shown(working) if run(entry).is_none() => {
            matches!(check.links[..], [(Relation::Equal | Relation::Approximately, _)])
                && working.start == check.first
                && working.lines.iter().all(|line| line.relation == Relation::Equal)
        }
        Content::Solved(Solved { results, .. }) => matches!(&results[..], [result] if result.first == check.first
            && check.sides().all(|side| result.sides().any(|known| reads_like(known, side)))),
        _ => false,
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
        let mut groups = entries.chunk_by(|a, b| run(a).is_some() && run(a) == run(b)).peekable();
        while let Some(group) = groups.next() {
            let entry = group[0];
            self.at = entry.span;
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
                    parts.extend(self.claim(claim, entry.number));
                }
                _ if hidden => {}
                Content::Declared { symbols, bounds }
                    if group.len() == 1 && bounds.is_empty() && entry.number.is_none() =>
                {
                    // A bare unknown needs no introduction if the next statement solves for it.
                    let next = groups.peek().map(|next| &next[0].content);
                    let is_bare = symbols.iter().all(|symbol| symbol.description.is_none() && symbol.unit.is_none());
                    if !(is_bare && matches!(next, Some(Content::Solved(solved)) if solved.unknowns == *symbols)) {
                        parts.push(self.declarations(group));
                    }
                }
                _ => {
                    let check = groups.next_if(|next| goes_on(entry, next[0])).map(|next| next[0]);
                    parts.extend(self.statements(report, group, check));
                }
            }
        }
        parts
    }

    /// A target for citations of a statement that has no formula to carry its number.
    fn anchor(&mut self, entry: &Entry) -> String {
        entry.number.map(|number| self.part("anchor", [("number", number.to_string().into())])).unwrap_or_default()
    }

    /// `check` is a claim that goes on from the statement, and is set with it.
    fn statements(&mut self, report: &Report, group: &[&Entry], check: Option<&Entry>) -> Vec<String> {
        let (entry, number) = (group[0], group[0].number.or(check.and_then(|check| check.number)));
        let check = check.and_then(plain_check);
        match &entry.content {
            Content::Declared { .. } => vec![self.anchor(entry), self.declarations(group)],
            Content::Assumed(chains) if number.is_some() => {
                [vec![self.sentence("assume", [("conditions", "".into())])], self.equations(chains, number, false)]
                    .concat()
            }
            Content::Assumed(_) => {
                let chains = group
                    .iter()
                    .flat_map(|entry| if let Content::Assumed(chains) = &entry.content { &chains[..] } else { &[] });
                let conditions = self.list(chains, Self::chain);
                vec![self.sentence("assume", [("conditions", conditions)])]
            }
            Content::Defined { .. } if run(entry).is_some() => vec![self.data(group)],
            Content::Defined { name, working } => {
                let mut display = self.working(working, number);
                display.chain.first = head(name);
                if let (Some(description), true) = (&name.description, display.notes[0].is_empty()) {
                    display.notes[0] = self.note(|writer| writer.text(description));
                }
                vec![self.display(display.confirmed_by(check))]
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
            Content::Solved(solved) => self.solved(solved, number, check),
            Content::Shown(working) => {
                let display = self.working(working, number);
                vec![self.display(display.confirmed_by(check))]
            }
            Content::Used { file, .. } => {
                let lead = self.site.page(file).map(|page| {
                    let (title, href) = (self.text(&page.title), self.href(file));
                    let lecture = self.link(title, href);
                    self.sentence("uses", [("lecture", lecture.into())])
                });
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

    fn unit(&mut self, unit: Option<&crate::units::Unit>) -> Value {
        let latex = unit.map(latex::unit).filter(|latex| !latex.is_empty());
        latex.map(|latex| self.maths(&latex)).unwrap_or_default().into()
    }

    fn declarations(&mut self, group: &[&Entry]) -> String {
        let (mut items, mut described) = (Vec::new(), 0);
        for entry in group {
            let Content::Declared { symbols, bounds } = &entry.content else { continue };
            self.at = entry.span;
            let names: Vec<Chain> = match bounds.as_slice() {
                [] => symbols.iter().map(|symbol| head(symbol).into()).collect(),
                _ => symbols
                    .iter()
                    .zip(bounds)
                    .map(|(symbol, bound)| Comparison { left: head(symbol), ..bound.clone() }.into())
                    .collect(),
            };
            let formula = names.iter().map(|name| self.chain(name)).collect::<Vec<_>>().join(", ");
            let description = symbols.first().and_then(|symbol| symbol.description.clone());
            described += usize::from(description.is_some());
            let (description, unit) =
                (self.optional_text(&description), self.unit(symbols.first().and_then(|s| s.unit.as_ref())));
            items.push(record([("formula", formula.into()), ("description", description), ("unit", unit)]));
        }
        self.listed(items, described >= LISTED, "declare")
    }

    fn data(&mut self, group: &[&Entry]) -> String {
        let mut items = Vec::new();
        for entry in group {
            let Content::Defined { name, working } = &entry.content else { continue };
            self.at = entry.span;
            let (formula, description) = (self.chain(&chain_of(working)), self.optional_text(&name.description));
            items.push(record([("formula", formula.into()), ("description", description), ("unit", "".into())]));
        }
        self.listed(items, group.len() >= LISTED, "take")
    }

    fn listed(&mut self, items: Vec<Value>, as_list: bool, phrase: &str) -> String {
        if as_list {
            self.part("legend", [("items", items.into())])
        } else {
            self.sentence(phrase, [("items", items.into())])
        }
    }

    fn reason(&mut self, reason: &Reason) -> String {
        let rule = Value::from_serializable(&reason.rule);
        // Definitions are listed apart from the change of variable that follows them.
        let is_change = |chain: &&Chain| reason.rule == Rule::Insert && !chain.links.is_empty();
        let (change, about): (Vec<&Chain>, Vec<&Chain>) = reason.about.iter().partition(is_change);
        let (about, change) = (self.list(about, Self::chain), self.list(change, Self::chain));
        self.say(&format!("step.{}", rule.as_str().unwrap_or_default()), [("about", about), ("change", change)])
    }

    fn working(&mut self, working: &Working, number: Option<usize>) -> Display {
        let mut display = Display::new(chain_of(working), number);
        for (note, line) in display.notes.iter_mut().zip(&working.lines) {
            *note = line.reason.as_ref().map(|reason| self.note(|writer| writer.reason(reason))).unwrap_or_default();
        }
        display
    }

    fn solved(&mut self, solved: &Solved, number: Option<usize>, check: Option<&Chain>) -> Vec<String> {
        let unknowns = self.list(&solved.unknowns, |writer, unknown| writer.expr(&unknown.into()));
        let equations = self.list(&solved.from, Self::cite);
        let mut steps = solved.steps.as_slice();
        let opening = steps.first().filter(|step| step.reason.rule == Rule::Start);
        let shown = opening.is_some().into();
        let mut parts =
            vec![self.sentence("solve", [("unknowns", unknowns), ("equations", equations), ("shown", shown)])];
        if let Some(opening) = opening {
            parts.extend(self.equations(&opening.equations, None, false));
            steps = &steps[1..];
        }
        // A last step that only arrives at the result leads straight to the box.
        let starts_result =
            |(step, result): (&Chain, &Chain)| step.first == result.first && result.links.starts_with(&step.links);
        let arrives = steps.last().is_some_and(|last| {
            last.equations.is_empty()
                || last.equations.len() == solved.results.len()
                    && last.equations.iter().zip(&solved.results).all(starts_result)
        });
        for (index, step) in steps.iter().enumerate() {
            let leads_to_box = arrives && index + 1 == steps.len();
            let again =
                index > 0 && step.reason.rule == Rule::Integrate && steps[index - 1].reason.rule == Rule::Integrate;
            let words =
                capitalised(&if again { self.say("step.integrate_again", []) } else { self.reason(&step.reason) });
            let text = self
                .say("step", [("words", words.into()), ("shown", (leads_to_box || !step.equations.is_empty()).into())]);
            parts.push(self.part("step", [("text", text.into())]));
            if !leads_to_box {
                parts.extend(self.equations(&step.equations, None, false));
            }
        }
        if !arrives && !solved.steps.is_empty() {
            let text = self.say("result", []);
            parts.push(self.part("step", [("text", text.into())]));
        }
        match solved.results.as_slice() {
            [result] => {
                let verdict = check.map(|_| "proved");
                parts.push(self.display(Display { boxed: true, verdict, ..Display::new(result.clone(), number) }));
            }
            results => parts.extend(self.equations(results, number, true)),
        }
        if !solved.valid_where.is_empty() {
            let conditions = self.list(&solved.valid_where, |writer, bound| writer.chain(&bound.clone().into()));
            parts.push(self.sentence("valid_where", [("conditions", conditions)]));
        }
        parts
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
