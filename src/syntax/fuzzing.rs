//! What the fuzz target calls. Besides not panicking, every span must lie in the text, on character boundaries.

use std::path::Path;
use std::sync::LazyLock;

use super::tree::{ItemKind, StatementKind, Term, TermKind, Terms, Word};
use super::{print_key, prose_maths, unit};
use crate::base::{Diagnostic, Source, Span};
use crate::resolve::latex::read_latex;
use crate::resolve::latex::sample::SampleNames;

/// Names of every shape, beside those that the input declares.
const PRELUDE: &str = "symbol a, b, t, x, y, R, Re, Ma, M, y_plus, h_bar, DeltaT, q_prime_w\nsymbol L [m]\n\
    function f(x), u(x, y), z(t)\n";

static KNOWN: LazyLock<SampleNames> = LazyLock::new(|| SampleNames::declared_in(PRELUDE));

/// Reads the bytes as a lecture, a script, a unit and a formula.
pub fn parse(bytes: &[u8]) {
    let source = Source::decode(Path::new("-"), bytes);
    let text = source.text.as_str();
    let check = SpanCheck { source: &source, names: KNOWN.with(text) };

    let document = super::parse(&source);
    document.errors.iter().chain(&document.warnings).for_each(|error| check.error(error));
    let mut reached = document.front.body_start;
    for item in &document.items {
        check.span(Span::new(reached, item.span.start));
        check.span(item.span);
        reached = item.span.end;
        let ItemKind::Block { statements, .. } = &item.kind else { continue };
        for statement in statements {
            match statement.as_ref().map(|statement| &statement.kind) {
                Ok(StatementKind::Given(chain) | StatementKind::Claim { chain, .. }) => check.chain(chain),
                Ok(_) => {}
                Err(broken) => check.error(&broken.error),
            }
        }
    }
    prose_maths(text).iter().for_each(|(span, ..)| check.span(*span));
    unit::read_unit(text, 0).err().inspect(|error| check.error(error));
    drop(print_key(text));
    check.formula(&Word { text: text.to_owned(), span: Span::new(0, text.len()) });
}

struct SpanCheck<'a> {
    source: &'a Source,
    names: SampleNames,
}

impl SpanCheck<'_> {
    fn span(&self, span: Span) {
        assert!(self.source.text.get(span.start..span.end).is_some(), "{span:?} is no part of the text");
    }

    fn error(&self, error: &Diagnostic) {
        self.span(error.span);
        error.labels.iter().for_each(|(span, _)| self.span(*span));
        assert!(self.source.position(error.span.start) >= (1, 1));
    }

    fn formula(&self, formula: &Word) {
        read_latex(formula, &self.names).map_or_else(|error| self.error(&error), |chain| self.chain(&chain));
    }

    fn chain(&self, chain: &Terms) {
        self.term(&chain.first);
        chain.links.iter().for_each(|(_, side)| self.term(side));
    }

    fn term(&self, term: &Term) {
        self.span(term.span);
        match &*term.kind {
            TermKind::Latex(formula) => self.formula(formula),
            TermKind::Builtin(_, arguments) => arguments.iter().for_each(|argument| self.term(argument)),
            TermKind::Sum(parts) | TermKind::Product(parts) => {
                assert!(parts.len() > 1 && !parts[0].0);
                parts.iter().for_each(|(_, part)| self.term(part));
            }
            TermKind::Power(first, second) | TermKind::Limit { of: first, to: second, .. } => {
                [first, second].into_iter().for_each(|part| self.term(part));
            }
            TermKind::Integral { of, lower, upper, .. } | TermKind::Between { of, lower, upper, .. } => {
                [of, lower, upper].into_iter().for_each(|part| self.term(part));
            }
            TermKind::Negative(of) | TermKind::Derivative { of, .. } | TermKind::At { of, .. } => self.term(of),
            _ => {}
        }
    }
}
