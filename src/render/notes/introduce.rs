//! Declarations, assumptions and data, written up together where they follow one another.

use tera::Value;

use super::{chain_of, head};
use crate::base::Unit;
use crate::expr::{Chain, Comparison, Symbol};
use crate::render::{Argument, UserText, Writer};
use crate::report::{Content, Entry};

/// From this many on, symbols or values are set as a list and not as a sentence.
const LISTED: usize = 3;

impl Writer<'_> {
    /// One item of a legend or of the table of symbols.
    pub(super) fn item(&mut self, formulas: Vec<Chain>, description: &Option<String>, unit: Option<&Unit>) -> Value {
        let formula = Vec::from_iter(formulas.iter().map(|formula| formula.write(self))).join(", ");
        self.record(&[("formula", &formula), ("description", &UserText(description)), ("unit", &unit)])
    }

    /// The item for one declaration.
    pub(super) fn declared(&mut self, symbols: &[Symbol], bounds: &[Comparison]) -> Value {
        let name = |(index, symbol): (usize, &Symbol)| match bounds.get(index) {
            Some(bound) => Chain::from(Comparison { left: head(symbol), ..bound.clone() }),
            None => head(symbol).into(),
        };
        let (description, unit) = symbols.first().map_or((&None, &None), |one| (&one.description, &one.unit));
        self.item(symbols.iter().enumerate().map(name).collect(), description, unit.as_ref())
    }

    /// The symbols, and then what is assumed of them, in one paragraph unless the symbols need a list.
    pub(super) fn introductions(&mut self, group: &[&Entry]) -> Vec<String> {
        let (mut items, mut conditions, mut described) = (Vec::new(), Vec::new(), 0);
        for entry in group {
            self.at = entry.span;
            match &entry.content {
                Content::Declared { symbols, bounds } => {
                    described += usize::from(symbols.iter().any(|symbol| symbol.description.is_some()));
                    items.push(self.declared(symbols, bounds));
                }
                Content::Assumed(chains) => conditions.extend(chains),
                _ => {}
            }
        }
        let (mut parts, mut sentences) = (Vec::new(), Vec::new());
        if described >= LISTED || items.len() > LISTED {
            parts.push(self.part("legend", &[("items", &Value::from(items))]));
        } else if !items.is_empty() {
            sentences.push(self.say("declare", &[("items", &Value::from(items))]));
        }
        if !conditions.is_empty() {
            sentences.push(self.say("assume", &[("conditions", &conditions)]));
        }
        if !sentences.is_empty() {
            parts.push(self.paragraph(sentences.join(" ")));
        }
        parts
    }

    pub(super) fn data(&mut self, group: &[&Entry]) -> String {
        let mut items = Vec::new();
        for entry in group {
            let Content::Defined { name, working, .. } = &entry.content else { continue };
            self.at = entry.span;
            items.push(self.item(vec![chain_of(working)], &name.description, None));
        }
        if items.len() >= LISTED {
            self.part("legend", &[("items", &Value::from(items))])
        } else {
            self.sentence("take", &[("items", &Value::from(items))])
        }
    }
}
