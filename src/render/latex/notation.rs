//! What the names around a formula mean for the way it prints.

use rustc_hash::{FxHashMap, FxHashSet};

use super::leaves::Spelling;
use crate::base::Arrange;
use crate::expr::{Expr, Kind, Symbol};
use crate::report::{Content, Report};
use crate::syntax::print_key;

#[derive(Default)]
pub struct Notation {
    /// The LaTeX of every name.
    taken: FxHashSet<String>,
    /// The print keys of names of several letters, which a product of letters must not spell. Sorted.
    words: Vec<String>,
    /// The symbols that some function takes as a parameter.
    coordinates: FxHashSet<Symbol>,
    /// The coordinates in definitions that name no parameters.
    hidden: FxHashMap<Symbol, Vec<Symbol>>,
    /// The word for the last branch of `cases`.
    pub otherwise: String,
}

impl Notation {
    pub fn new(symbols: &[Symbol], otherwise: String) -> Notation {
        let words = symbols.iter().filter(|symbol| Spelling::of(&symbol.latex).letters > 1);
        let mut words: Vec<String> = words.filter_map(|symbol| print_key(&symbol.latex).ok()).collect();
        words.arrange();
        Notation {
            taken: symbols.iter().map(|symbol| symbol.latex.trim().to_owned()).collect(),
            words,
            coordinates: symbols.iter().flat_map(|symbol| symbol.parameters.iter().cloned()).collect(),
            hidden: FxHashMap::default(),
            otherwise,
        }
    }

    /// Notes the coordinates on which the report's definitions depend.
    pub fn define(&mut self, report: &Report) {
        for entry in report.entries() {
            if let Content::Defined { name, working, .. } = &entry.content
                && let [line, ..] = &working.lines[..]
                && name.parameters.is_empty()
                && !self.coordinates.contains(name)
            {
                self.hidden.insert(name.clone(), self.variables(&line.expr));
            }
        }
    }

    /// Whether it is defined with no parameters.
    pub fn is_defined(&self, name: &Symbol) -> bool {
        self.hidden.contains_key(name)
    }

    pub fn has(&self, latex: &str) -> bool {
        self.taken.contains(latex)
    }

    /// Whether the two names side by side would read as another name, or as the start of one.
    pub fn run_together(&self, first: &Symbol, second: &Symbol) -> bool {
        if self.words.is_empty() || first.latex.contains('_') {
            return false;
        }
        let Ok(pair) = print_key(&format!("{} {}", first.latex, second.latex)) else { return false };
        let next = self.words.partition_point(|word| *word < pair);
        let alone = print_key(&first.latex).map_or(0, |key| key.len());
        let is_word = |end: usize| self.words.binary_search_by(|word| word.as_bytes().cmp(&pair.as_bytes()[..end]));
        self.words.get(next).is_some_and(|word| word.starts_with(&pair))
            || (alone + 1..pair.len()).any(|end| is_word(end).is_ok())
    }

    /// The coordinates that an expression depends on.
    pub fn variables(&self, expr: &Expr) -> Vec<Symbol> {
        self.variables_of(expr, &mut FxHashMap::default())
    }

    fn variables_of(&self, expr: &Expr, found: &mut FxHashMap<usize, Vec<Symbol>>) -> Vec<Symbol> {
        if let Some(known) = found.get(&expr.address()) {
            return known.clone();
        }
        let bound = match expr.kind() {
            Kind::Name(name) if self.coordinates.contains(name) => return vec![name.clone()],
            Kind::Name(name) => return self.hidden.get(name).unwrap_or(&name.parameters).clone(),
            Kind::Integral { over, .. } | Kind::Between { over, .. } | Kind::Limit { variable: over, .. } => vec![over],
            Kind::At { point, .. } => point.iter().map(|(variable, _)| variable).collect(),
            _ => Vec::new(),
        };
        let mut variables = Vec::new();
        for (index, child) in expr.children().iter().enumerate() {
            for variable in self.variables_of(child, found) {
                if !(variables.contains(&variable) || index == 0 && bound.contains(&&variable)) {
                    variables.push(variable);
                }
            }
        }
        found.insert(expr.address(), variables.clone());
        variables
    }
}
