//! What is in force at a place in a file, as a list of records that `end` cuts back and `use` extends.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::NameError;
use super::places::Place;
use crate::base::{Message, Source};
use crate::expr::{Assumption, Context, Definition, Expr, Mark, Notation, Premise, Reference, Stated, Symbol};
use crate::syntax;

#[derive(Debug)]
pub enum Record {
    Name(Symbol, Place),
    /// With the formula that the notes arrived at, if there are notes.
    Definition(Symbol, Box<Definition>, Option<Expr>),
    Assumption(Assumption),
    Label(Label),
    Premise(Premise),
    /// A name, or the value of one, whose statement failed.
    PoisonedName(String),
    PoisonedLabel(String),
    /// A file could not be used, so an unknown name may well be one of its own.
    Missing,
    /// The assumptions could not be shown to be consistent.
    Doubt(Expr),
}

#[derive(Clone, Debug)]
pub struct Label {
    pub reference: Reference,
    /// What it asserts; nothing for a claim that was not proved.
    pub statements: Option<Vec<Stated>>,
}

/// What a file offers to the files that `use` it.
#[derive(Debug, Default)]
pub struct Exports {
    pub path: PathBuf,
    records: Vec<Arc<Record>>,
}

impl Exports {
    pub fn premises(&self) -> Vec<Premise> {
        let premise =
            |record: &Record| if let Record::Premise(premise) = record { Some(premise.clone()) } else { None };
        self.records.iter().filter_map(|record| premise(record)).collect()
    }
}

#[derive(Default)]
pub struct Scope {
    pub context: Context,
    pub notation: Notation,
    records: Vec<Arc<Record>>,
    /// The addresses of the records, so that a file used twice is taken in once.
    held: FxHashSet<usize>,
    names: FxHashMap<String, (Symbol, Place)>,
    /// Filled only once a LaTeX formula asks: the symbols that print alike, and how many records that covers.
    printed: std::cell::RefCell<(FxHashMap<String, Vec<Symbol>>, usize)>,
    labels: FxHashMap<String, Label>,
    poisoned_names: FxHashSet<String>,
    poisoned_labels: FxHashSet<String>,
    missing: usize,
}

#[derive(Clone, Copy)]
pub struct Checkpoint {
    records: usize,
    context: Mark,
}

impl Scope {
    pub fn add(&mut self, record: Record) {
        self.take_in(Arc::new(record));
    }

    fn take_in(&mut self, record: Arc<Record>) {
        match &*record {
            Record::Name(symbol, place) => {
                self.context.introduce(symbol);
                self.names.insert(symbol.name.clone(), (symbol.clone(), place.clone()));
            }
            Record::Definition(name, definition, shown) => {
                self.context.define(name, Definition::clone(definition));
                self.notation.shown.extend(shown.iter().map(|shown| (name.clone(), shown.clone())));
            }
            Record::Assumption(assumption) => self.context.assume(assumption.clone()),
            Record::Label(label) => drop(self.labels.insert(label.reference.label.clone(), label.clone())),
            Record::Premise(_) => {}
            Record::PoisonedName(name) => drop(self.poisoned_names.insert(name.clone())),
            Record::PoisonedLabel(label) => drop(self.poisoned_labels.insert(label.clone())),
            Record::Missing => self.missing += 1,
            Record::Doubt(about) => self.context.doubts.push(about.clone()),
        }
        self.held.insert(Arc::as_ptr(&record) as usize);
        self.records.push(record);
    }

    pub fn mark(&self) -> Checkpoint {
        Checkpoint { records: self.records.len(), context: self.context.mark() }
    }

    /// Whether any definition or assumption was withdrawn.
    pub fn rewind(&mut self, to: Checkpoint) -> bool {
        let mut withdrawn = false;
        let (printed, covered) = self.printed.get_mut();
        for (index, record) in self.records.split_off(to.records.min(self.records.len())).into_iter().enumerate() {
            self.held.remove(&(Arc::as_ptr(&record) as usize));
            withdrawn |= matches!(*record, Record::Definition(..) | Record::Assumption(_) | Record::Doubt(_));
            match &*record {
                Record::Name(symbol, _) => {
                    self.names.remove(&symbol.name);
                    if to.records + index < *covered
                        && let Ok(key) = syntax::print_key(&symbol.latex)
                        && let Some(alike) = printed.get_mut(&key)
                    {
                        alike.retain(|other| other != symbol);
                    }
                }
                Record::Definition(name, ..) => drop(self.notation.shown.remove(name)),
                Record::Label(label) => drop(self.labels.remove(&label.reference.label)),
                Record::PoisonedName(name) => drop(self.poisoned_names.remove(name)),
                Record::PoisonedLabel(label) => drop(self.poisoned_labels.remove(label)),
                Record::Missing => self.missing -= 1,
                Record::Assumption(_) | Record::Doubt(_) | Record::Premise(_) => {}
            }
        }
        *covered = to.records.min(*covered);
        if withdrawn {
            self.context.rewind(to.context);
        }
        withdrawn
    }

    /// Marks what a failed statement would have given, unless it is there already.
    pub fn poison<'n>(&mut self, names: impl Iterator<Item = &'n str>, label: Option<&str>) {
        for name in names {
            if !self.poisoned_names.contains(name) && !self.has_value(name) {
                self.add(Record::PoisonedName(name.to_owned()));
            }
        }
        if let Some(label) = label.filter(|own| self.label(own).is_none() && !self.poisoned_labels.contains(*own)) {
            self.add(Record::PoisonedLabel(label.to_owned()));
        }
    }

    fn has_value(&self, name: &str) -> bool {
        self.symbol(name).is_some_and(|symbol| self.context.definition(symbol).is_some())
    }

    /// Takes in all that does not clash, and names the first thing that does.
    pub fn import(&mut self, exports: &Exports) -> Result<(), Message> {
        let mut clash = None;
        for record in &exports.records {
            let taken = match &**record {
                _ if self.held.contains(&(Arc::as_ptr(record) as usize)) => continue,
                Record::Name(name, _) => self.symbol(&name.name).map(|_| format!("the name `{name}`")),
                Record::Definition(name, own, _) => {
                    let is_circular = || own.declared && self.context.mentions(&own.body, name);
                    (self.context.definition(name).is_some() || is_circular()).then(|| format!("a value for `{name}`"))
                }
                Record::Label(Label { reference: Reference { label, .. }, .. }) => {
                    self.label(label).map(|_| format!("the label `{label}`"))
                }
                _ => None,
            };
            if taken.is_none() {
                self.take_in(record.clone());
            }
            clash = clash.or(taken);
        }
        clash.map_or(Ok(()), |what| Err(NameError::Clash { what }.into()))
    }

    pub fn export(&self, source: &Source) -> Exports {
        Exports { path: source.path.clone(), records: self.records.clone() }
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        Some(&self.declaration(name)?.0)
    }

    pub fn declaration(&self, name: &str) -> Option<&(Symbol, Place)> {
        self.names.get(name)
    }

    pub fn label(&self, label: &str) -> Option<&Label> {
        self.labels.get(label)
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.labels.keys().map(String::as_str)
    }

    /// Every symbol in scope, oldest first.
    pub fn symbols(&self) -> Vec<Symbol> {
        let symbol = |record: &Record| if let Record::Name(symbol, _) = record { Some(symbol.clone()) } else { None };
        self.records.iter().filter_map(|record| symbol(record)).collect()
    }

    pub fn is_poisoned(&self, name: &str) -> bool {
        let is_missing = self.missing > 0 && !self.names.contains_key(name);
        is_missing || self.poisoned_names.contains(name) && !self.has_value(name)
    }

    pub fn is_poisoned_label(&self, label: &str) -> bool {
        self.missing > 0 || self.poisoned_labels.contains(label)
    }

    pub fn has_failures(&self) -> bool {
        self.missing > 0 || !self.poisoned_names.is_empty()
    }
}

impl super::latex::Vocabulary for Scope {
    fn printing_as(&self, key: &str) -> Vec<Symbol> {
        let (printed, covered) = &mut *self.printed.borrow_mut();
        for record in &self.records[std::mem::replace(covered, self.records.len())..] {
            if let Record::Name(symbol, _) = &**record
                && let Ok(key) = syntax::print_key(&symbol.latex)
            {
                printed.entry(key).or_default().push(symbol.clone());
            }
        }
        printed.get(key).cloned().unwrap_or_default()
    }

    fn variables(&self, symbol: &Symbol) -> Vec<Symbol> {
        let mut free = self.context.reach([&symbol.into()]);
        free.retain(|name| name.parameters.is_empty() && self.context.definition(name).is_none());
        free.retain(|name| self.context.name_mentions(symbol, name));
        match symbol.parameters.as_slice() {
            [] if free.is_empty() => vec![symbol.clone()],
            [] => free,
            parameters => parameters.to_vec(),
        }
    }

    fn named(&self, name: &str) -> Option<Symbol> {
        self.symbol(name).cloned()
    }

    fn is_coordinate(&self, name: &str) -> bool {
        self.symbol(name).is_some_and(|symbol| self.context.is_coordinate(symbol))
    }

    fn ingredients(&self, symbol: &Symbol) -> Option<Vec<Symbol>> {
        let body = &self.context.definition(symbol)?.body;
        let is_declared = |name: &Symbol| self.context.definition(name).is_none_or(|own| own.declared);
        let mut names = self.context.reach([body]);
        names.retain(|name| name.parameters.is_empty() && is_declared(name) && self.context.mentions(body, name));
        Some(names)
    }

    fn depends(&self, symbol: &Symbol, variable: &Symbol) -> bool {
        self.context.name_mentions(symbol, variable)
    }

    fn all(&self) -> Vec<Symbol> {
        self.symbols()
    }
}
