//! Declarations, assumptions and data, written up together where they follow one another.

use tera::Value;

use super::{chain_of, head};
use crate::expr::{Chain, Comparison, Symbol};
use crate::render::templates::record;
use crate::render::writer::Writer;
use crate::report::{Content, Entry};

/// From this many on, symbols or values are set as a list and not as a sentence.
const LISTED: usize = 3;

impl Writer<'_> {
    /// The formula, description and unit of one declaration.
    pub(super) fn declared(&mut self, symbols: &[Symbol], bounds: &[Comparison]) -> Value {
        let name = |(index, symbol): (usize, &Symbol)| match bounds.get(index) {
            Some(bound) => Chain::from(Comparison { left: head(symbol), ..bound.clone() }),
            None => head(symbol).into(),
        };
        let names: Vec<String> = symbols.iter().enumerate().map(name).map(|name| self.chain(&name)).collect();
        let description = self.optional_text(&symbols.first().and_then(|symbol| symbol.description.clone()));
        let unit = self.unit(symbols.first().and_then(|symbol| symbol.unit.as_ref()));
        record([("formula", names.join(", ").into()), ("description", description), ("unit", unit)])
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
            parts.push(self.part("legend", [("items", items.into())]));
        } else if !items.is_empty() {
            sentences.push(self.say("declare", [("items", items.into())]));
        }
        if !conditions.is_empty() {
            let conditions = self.list(conditions, Self::chain);
            sentences.push(self.say("assume", [("conditions", conditions)]));
        }
        parts.extend((!sentences.is_empty()).then(|| self.paragraph(sentences.join(" "))));
        parts
    }

    pub(super) fn data(&mut self, group: &[&Entry]) -> String {
        let mut items = Vec::new();
        for entry in group {
            let Content::Defined { name, working } = &entry.content else { continue };
            self.at = entry.span;
            let (formula, description) = (self.chain(&chain_of(working)), self.optional_text(&name.description));
            items.push(record([("formula", formula.into()), ("description", description), ("unit", "".into())]));
        }
        if items.len() >= LISTED {
            self.part("legend", [("items", items.into())])
        } else {
            self.sentence("take", [("items", items.into())])
        }
    }
}
