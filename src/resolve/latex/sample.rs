//! A vocabulary taken straight from a script's declarations, so that formulas can be read without the checker.

use rustc_hash::FxHashMap;

use super::Vocabulary;
use crate::expr::{Declaration, Symbol, name_to_latex};
use crate::syntax::print_key;
use crate::syntax::script::read_script;
use crate::syntax::tree::{Head, StatementKind};

#[derive(Clone, Default)]
pub struct SampleNames {
    symbols: Vec<Symbol>,
    by_key: FxHashMap<String, Vec<Symbol>>,
}

impl SampleNames {
    pub fn declared_in(script: &str) -> SampleNames {
        SampleNames::default().with(script)
    }

    /// These names, and those that the script adds.
    pub fn with(&self, script: &str) -> SampleNames {
        let mut names = self.clone();
        for statement in read_script(script, 0).into_iter().flatten() {
            let (heads, unit, about) = match statement.kind {
                StatementKind::Declare { names, unit, about, .. } => (names, unit, about),
                StatementKind::Let { head, unit, about, .. } => (vec![head], unit, about),
                _ => continue,
            };
            for Head { name, parameters } in heads {
                let known = |name: &str| names.symbols.iter().find(|symbol| symbol.name == name).cloned();
                let latex = about.latex.as_ref().map_or_else(|| name_to_latex(&name.text), |latex| latex.text.clone());
                let (None, Ok(key)) = (known(&name.text), print_key(&latex)) else { continue };
                let symbol = Symbol::new(Declaration {
                    parameters: parameters.iter().filter_map(|parameter| known(&parameter.text)).collect(),
                    dimension: unit.as_ref().map(|unit| unit.dimension()).unwrap_or_default(),
                    name: name.text,
                    latex,
                    ..Declaration::default()
                });
                names.by_key.entry(key).or_default().push(symbol.clone());
                names.symbols.push(symbol);
            }
        }
        names
    }
}

impl Vocabulary for SampleNames {
    fn printing_as(&self, key: &str) -> Vec<Symbol> {
        self.by_key.get(key).cloned().unwrap_or_default()
    }

    fn all(&self) -> Vec<Symbol> {
        self.symbols.clone()
    }
}
