//! Equation numbers, and the citations in prose that point at them.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fault::NameError;
use super::{Outcome, Scope, Stop, error};
use crate::base::{Diagnostic, Message, Source, nearest};
use crate::expr::Reference;
use crate::syntax;
use crate::syntax::tree::{Broken, Document, ItemKind, Statement, Word};

/// Labelled statements that are shown count from 1. It takes only the syntax, so a citation may look ahead.
#[derive(Default)]
pub struct Numbering(usize);

impl Numbering {
    pub fn next(&mut self, statement: &Result<Statement, Broken>, hidden: bool) -> Option<usize> {
        if hidden || label_of(statement).is_none() {
            return None;
        }
        self.0 += 1;
        Some(self.0)
    }
}

fn label_of(statement: &Result<Statement, Broken>) -> Option<&str> {
    statement.as_ref().map_or_else(|broken| broken.label.as_deref(), |parsed| Some(&parsed.label.as_ref()?.text))
}

/// The labels of one file. Where cases reuse a label, the first counts.
type Labels = FxHashMap<String, Reference>;

fn labels_in(file: &Path, document: &Document) -> Labels {
    let (mut numbering, mut labels) = (Numbering::default(), Labels::default());
    for item in &document.items {
        let ItemKind::Block { hidden, statements } = &item.kind else { continue };
        for statement in statements {
            let Some(label) = label_of(statement).map(str::to_owned) else { continue };
            let number = numbering.next(statement, *hidden);
            labels.entry(label.clone()).or_insert_with(|| Reference { file: file.to_owned(), label, number });
        }
    }
    labels
}

/// The labels of the files that have been cited so far; this file is under `None`.
pub struct Cited<'a> {
    source: &'a Source,
    document: &'a Document,
    files: FxHashMap<Option<String>, Labels>,
}

impl<'a> Cited<'a> {
    pub fn new(source: &'a Source, document: &'a Document) -> Cited<'a> {
        Cited { source, document, files: FxHashMap::default() }
    }

    /// `read` gives the text of another file.
    pub fn resolve(
        &mut self,
        scope: &Scope,
        read: impl Fn(&str) -> Result<Arc<Source>, Message>,
        file: Option<&str>,
        label: &Word,
    ) -> Outcome<Reference> {
        let key = file.map(str::to_owned);
        if !self.files.contains_key(&key) {
            let other = file.map(read).transpose().or_else(|reason| error(label.span, reason))?;
            let labels = match other {
                None => labels_in(&self.source.path, self.document),
                Some(other) => labels_in(&other.path, &syntax::parse(&other)),
            };
            self.files.insert(key.clone(), labels);
        }
        let labels = &self.files[&key];
        let in_scope = if file.is_none() { scope.label(&label.text).map(|own| &own.reference) } else { None };
        match in_scope.or(labels.get(&label.text)) {
            Some(reference) if reference.number.is_some() => Ok(reference.clone()),
            Some(_) => error(label.span, NameError::HiddenLabel { label: label.text.clone() }),
            None if file.is_none() && scope.is_poisoned_label(&label.text) => Err(Stop::Skip),
            None => {
                let mut dangling = Diagnostic::new(label.span, NameError::NoLabelToCite { label: label.text.clone() });
                let known = labels.keys().map(String::as_str).chain(scope.labels());
                dangling.hints.extend(nearest(&label.text, known).map(|near| format!("did you mean `{near}`?")));
                Err(dangling.into())
            }
        }
    }
}
