//! What checking a file found, as data: steps, verdicts and errors. Nothing here computes or words anything.

mod diagnosis;
mod steps;

use std::path::PathBuf;
use std::sync::Arc;

pub use diagnosis::*;
pub use steps::*;

pub use crate::expr::{Premise, Reference};

use crate::base::{Decimal, Diagnostic, FrontMatter, Source, Span, Unit};
use crate::expr::{Chain, Comparison, Expr, Stated, Symbol};

#[derive(Debug, Default)]
pub struct Report {
    pub source: Arc<Source>,
    pub front: FrontMatter,
    /// In the order of the file; the text between them is prose.
    pub items: Vec<Item>,
    /// All of them, in the order of the file, those of `Content::Failed` too.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// What the file declares, defines or takes from other files and mentions, in that order of appearance.
    pub symbols: Vec<Symbol>,
}

impl Report {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.items.iter().flat_map(|item| match &item.kind {
            ItemKind::Block { entries, .. } => entries.as_slice(),
            _ => &[],
        })
    }

    pub fn claims(&self) -> impl Iterator<Item = (&Entry, &Claim)> {
        self.entries().filter_map(|entry| match &entry.content {
            Content::Claim(claim) => Some((entry, claim)),
            _ => None,
        })
    }
}

#[derive(Debug)]
pub struct Item {
    /// The text of the source that it replaces.
    pub span: Span,
    pub kind: ItemKind,
}

#[derive(Debug)]
pub enum ItemKind {
    Block {
        hidden: bool,
        entries: Vec<Entry>,
    },
    /// A computed formula or value inside prose.
    Value(Computed),
    Citation(Reference),
    /// A value or citation with an error.
    Failed(Diagnostic),
}

/// One statement.
#[derive(Debug)]
pub struct Entry {
    pub span: Span,
    pub label: Option<String>,
    /// Its equation number. Labelled statements that are shown count from 1 in each file.
    pub number: Option<usize>,
    pub content: Content,
}

#[derive(Debug)]
pub enum Content {
    /// `bounds` has one comparison for each symbol, or none.
    Declared {
        symbols: Vec<Symbol>,
        bounds: Vec<Comparison>,
    },
    Assumed(Vec<Chain>),
    /// The working starts with the name and its first line is the author's formula.
    Defined {
        name: Symbol,
        working: Working,
        /// What the name's bound now asks of other symbols.
        valid_where: Vec<Comparison>,
    },
    Given(Chain),
    /// `struck` is the equation with `Kind::Struck` around each of `terms`.
    Neglected {
        within: Reference,
        terms: Vec<Expr>,
        struck: Comparison,
        reason: Option<String>,
        remains: Comparison,
    },
    Substituted {
        equations: Vec<Reference>,
        within: Reference,
        result: Stated,
    },
    Solved(Solved),
    Shown(Working),
    Claim(Claim),
    Case(Option<String>),
    /// The question. All that follows, prose too, is its answer until the matching `End`.
    Exercise(String),
    End,
    /// The premises are those that the other file rests on at its top level, its own uses included.
    Used {
        file: PathBuf,
        premises: Vec<Premise>,
    },
    Plot(Plot),
    Table(Table),
    Failed(Diagnostic),
    /// Not run, because it needs a statement that failed.
    Skipped,
}

#[derive(Debug)]
pub struct Solved {
    pub unknowns: Vec<Symbol>,
    /// The equations that were named by label.
    pub from: Vec<Reference>,
    /// Empty in a report that was made without notes.
    pub steps: Vec<Step>,
    /// One for each unknown: `C = 2√2/3 ≈ 0.943`.
    pub results: Vec<Chain>,
    /// Where the solution holds, if not everywhere. It is assumed from here on.
    pub valid_where: Vec<Comparison>,
}

/// What was found about a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It holds on the whole domain.
    Proved,
    /// Its units do not match, or it fails at a point of the domain.
    Refuted,
    /// Neither could be shown.
    Undecided,
}

#[derive(Debug)]
pub struct Claim {
    /// `refute`, and not `check`.
    pub refute: bool,
    pub chain: Chain,
    pub from: Vec<Reference>,
    /// In per cent.
    pub within: Option<Decimal>,
    pub verdict: Verdict,
    /// The cross-check came to the same verdict. It is false for a claim that is undecided.
    pub confirmed: bool,
    /// For a claim that is proved: one for each link.
    pub evidence: Vec<crate::expr::Evidence>,
    /// Why it is refuted.
    pub diagnosis: Option<Diagnosis>,
    /// For a claim that is not proved: the diagnosis or what would help, in words, at the place at fault.
    pub diagnostic: Option<Diagnostic>,
    /// For `≈` with values: formula = numbers with units = result.
    pub working: Option<Working>,
}

impl Claim {
    pub fn holds(&self) -> bool {
        self.verdict == if self.refute { Verdict::Refuted } else { Verdict::Proved }
    }
}

#[derive(Debug)]
pub struct Plot {
    pub variable: Symbol,
    pub x: Axis,
    pub y: Axis,
    pub curves: Vec<Curve>,
    /// What the curves need of the symbols that have no value.
    pub provided: Vec<Chain>,
    pub caption: Option<String>,
}

#[derive(Debug)]
pub struct Axis {
    pub unit: Option<Unit>,
    pub log: bool,
    /// The range worth showing; a curve may leave it near a pole.
    pub range: (f64, f64),
}

#[derive(Debug)]
pub struct Curve {
    pub of: Expr,
    pub name: Option<String>,
    /// Unbroken runs of points, in the units of the axes; there is a gap between runs.
    pub runs: Vec<Vec<(f64, f64)>>,
}

#[derive(Debug)]
pub struct Table {
    /// The variable comes first.
    pub headings: Vec<Heading>,
    /// A number or a formula, in the unit of its heading; nothing where it is undefined.
    pub rows: Vec<Vec<Option<Computed>>>,
    pub caption: Option<String>,
}

#[derive(Debug)]
pub struct Heading {
    pub of: Expr,
    pub name: Option<String>,
    pub unit: Option<Unit>,
}
