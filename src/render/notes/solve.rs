//! The steps of `solve`, as sentences that lead from one equation to the next.

use super::display::Display;
use crate::expr::{Chain, Expr, Kind, Rule};
use crate::render::{Argument, Writer, capitalised};
use crate::report::{Entry, Reason, Solved, Step};

fn derivatives<'a>(equations: impl IntoIterator<Item = &'a Chain>) -> Vec<Expr> {
    let nodes = equations.into_iter().flat_map(Chain::sides).flat_map(Expr::nodes);
    nodes.filter(|node| matches!(node.kind(), Kind::Derivative { .. })).collect()
}

impl Writer<'_> {
    /// `introduced` names the unknowns where they have just been declared.
    pub(super) fn solved(
        &mut self,
        solved: &Solved,
        number: Option<usize>,
        introduced: Option<String>,
        rest: &mut &[&Entry],
    ) -> Vec<String> {
        let unknowns = introduced.unwrap_or_else(|| solved.unknowns.write(self));
        let opening = solved.steps.first().filter(|step| step.reason.rule == Rule::Start);
        let mut steps = &solved.steps[usize::from(opening.is_some())..];

        // A last step that only arrives at the result leads straight to the box.
        let starts_result =
            |(step, result): (&Chain, &Chain)| step.first == result.first && result.links.starts_with(&step.links);
        let mut arrives = steps.last().is_some_and(|last| {
            last.equations.is_empty()
                || last.equations.len() == solved.results.len()
                    && last.equations.iter().zip(&solved.results).all(starts_result)
        });
        if let [earlier @ .., last] = steps
            && arrives
            && last.reason.rule == Rule::SolveFor
        {
            (steps, arrives) = (earlier, false);
        }

        // The sentences that no equation has followed yet share a paragraph.
        let shown = opening.is_some() || steps.is_empty();
        let first = self.say("solve", &[("unknowns", &unknowns), ("equations", &solved.from), ("shown", &shown)]);
        let (mut sentences, mut parts) = (vec![first], Vec::new());
        if let Some(opening) = opening {
            parts.push(self.lead(&mut sentences, true));
            parts.extend(self.equations(&opening.equations, None, false));
        }
        for (index, step) in steps.iter().enumerate() {
            let leads_to_box = arrives && index + 1 == steps.len();
            let words = capitalised(&self.step_words(solved, step, &steps[..index]));
            let shown = leads_to_box || !step.equations.is_empty();
            sentences.push(self.say("step", &[("words", &words), ("shown", &shown)]));
            if shown && !leads_to_box {
                parts.push(self.lead(&mut sentences, parts.is_empty()));
                parts.extend(self.equations(&step.equations, None, false));
            }
        }
        if !arrives && (opening.is_some() || !steps.is_empty()) {
            sentences.push(self.say("result", &[]));
        }
        parts.push(self.lead(&mut sentences, parts.is_empty()));
        match solved.results.as_slice() {
            [result] => {
                let result = Display { boxed: true, ..Display::new(result.clone(), number) };
                parts.push(self.confirmed(result, rest));
            }
            results => parts.extend(self.equations(results, number, true)),
        }
        if !solved.valid_where.is_empty() {
            parts.push(self.sentence("valid_where", &[("conditions", &solved.valid_where)]));
        }
        parts
    }

    fn lead(&mut self, sentences: &mut Vec<String>, is_first: bool) -> String {
        let text = std::mem::take(sentences).join(" ");
        self.part(if is_first { "paragraph" } else { "step" }, &[("text", &text)])
    }

    fn step_words(&mut self, solved: &Solved, step: &Step, earlier: &[Step]) -> String {
        let Reason { rule, about } = &step.reason;
        let holds_unknown = |(_, side): &(_, Expr)| side.names().iter().any(|name| solved.unknowns.contains(name));
        match rule {
            Rule::Integrate if earlier.iter().any(|step| step.reason.rule == *rule && step.reason.about == *about) => {
                self.say("step.integrate_again", &[])
            }
            Rule::Simplify if !derivatives(&step.equations).is_empty() => self.say("step.standard_form", &[]),
            Rule::Eliminate if !step.equations.iter().flat_map(|equation| &equation.links).any(holds_unknown) => {
                self.reason(&Rule::SolveFor.about(about.clone()))
            }
            Rule::WorkOut if earlier.is_empty() && self.differentiates(solved, step) => {
                self.say("step.insert_and_differentiate", &[("about", about)])
            }
            _ => self.reason(&step.reason),
        }
    }

    /// Whether the equations hold a derivative of something that this step inserts, and the step works it out.
    fn differentiates(&self, solved: &Solved, step: &Step) -> bool {
        let cited = solved.from.iter().filter(|cited| cited.file == self.report.source.path);
        let stated = solved.steps.iter().take(1).filter(|step| step.reason.rule == Rule::Start);
        let start =
            cited.filter_map(|cited| self.laws.get(&cited.label)).chain(stated.flat_map(|step| &step.equations));
        let inserted: Vec<_> = step.reason.about.iter().flat_map(|name| name.first.names()).collect();
        let of_name = |node: &Expr| matches!(node.children()[0].kind(), Kind::Name(_) | Kind::Call(..));
        derivatives(&step.equations).iter().all(of_name)
            && derivatives(start)
                .iter()
                .any(|node| node.children()[0].names().iter().any(|name| inserted.contains(name)))
    }
}
