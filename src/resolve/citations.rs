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
        let labelled =
            statement.as_ref().map_or_else(|broken| broken.label.is_some(), |statement| statement.label.is_some());
        (labelled && !hidden).then(|| {
            self.0 += 1;
            self.0
        })
    }
}

/// The labels of one file. Where cases reuse a label, the first counts.
struct Labels(FxHashMap<String, Reference>);

impl Labels {
    fn new(file: &Path, document: &Document) -> Labels {
        let (mut numbering, mut labels) = (Numbering::default(), FxHashMap::default());
        for item in &document.items {
            let ItemKind::Block { hidden, statements } = &item.kind else { continue };
            for statement in statements {
                let number = numbering.next(statement, *hidden);
                let label = statement.as_ref().map_or_else(
                    |broken| broken.label.clone(),
                    |statement| Some(statement.label.as_ref()?.text.clone()),
                );
                if let Some(label) = label {
                    labels.entry(label.clone()).or_insert_with(|| Reference { file: file.to_owned(), label, number });
                }
            }
        }
        Labels(labels)
    }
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
            let labels = match file {
                None => Labels::new(&self.source.path, self.document),
                Some(file) => {
                    let other = read(file).or_else(|reason| error(label.span, reason))?;
                    Labels::new(&other.path, &syntax::parse(&other))
                }
            };
            self.files.insert(key.clone(), labels);
        }
        let Labels(labels) = &self.files[&key];
        let in_scope = scope.label(&label.text).filter(|_| file.is_none()).map(|label| &label.reference);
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
