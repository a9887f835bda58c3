//! What a file says, with the place of every part. Names are not yet looked up.

use crate::base::{Decimal, Diagnostic, FrontMatter, Relation, Span, Unit};

/// A parsed lecture or bare script. A bare script is one block with no prose.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub front: FrontMatter,
    /// In the order of the file.
    pub items: Vec<Item>,
    /// Faults outside any statement, such as an unclosed fence.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

/// A part of the file that is not plain prose. Everything between items is prose, untouched.
#[derive(Clone, Debug)]
pub struct Item {
    /// All that the rendered item replaces, fences and delimiters included.
    pub span: Span,
    pub kind: ItemKind,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// A `derive` fence, or all of a bare script.
    Block { hidden: bool, statements: Vec<Result<Statement, Broken>> },
    /// `` `= h_bar in [kW/(m^2*K)] digits 3` ``
    Value(Show),
    /// `[@label]`, or `[@other.md#label]` for a lecture that this one does not `use`.
    Citation { file: Option<String>, label: Word },
}

/// A statement that does not parse.
#[derive(Clone, Debug)]
pub struct Broken {
    pub error: Diagnostic,
    /// The names and the label it seems to introduce or define, so that their uses raise no further errors.
    pub names: Vec<String>,
    pub label: Option<String>,
    /// Whether it starts with `case` or `exercise`, so that its `end` still matches.
    pub opens_scope: bool,
}

/// A name or label with Greek letters spelled out, or the inside of a string or formula.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub label: Option<Word>,
    pub kind: StatementKind,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    /// `symbol` and `function`; only a function has parameters.
    Declare { names: Vec<Head>, unit: Option<Unit>, bound: Option<(Relation, Term)>, about: About },
    /// `assume 0 < x < L, a > b`
    Assume(Vec<Terms>),
    /// The unit is that of `let x [m] = …`.
    Let { head: Head, unit: Option<Unit>, value: Term, about: About },
    /// `given q = h*DeltaT`
    Given(Terms),
    /// `neglect a, b in law because "reason"`
    Neglect { terms: Vec<Term>, within: Word, reason: Option<Word> },
    /// `substitute a, b in law`
    Substitute { equations: Vec<Word>, within: Word },
    /// `solve u from law with u(0) = 0 for all y`
    Solve { unknowns: Vec<Word>, from: Vec<Terms>, conditions: Vec<Condition>, for_all: Vec<Word> },
    /// `show h using a in [mm] digits 3`
    Show(Show),
    /// `check` or `refute`. `within` is in per cent.
    Claim { refute: bool, chain: Terms, from: Vec<Word>, within: Option<Decimal> },
    /// `case "title"`
    Case(Option<Word>),
    /// `exercise "question"`: a scope like `case`, whose contents up to `end` are the answer.
    Exercise(Word),
    /// `end`, which closes a `case` or an `exercise`.
    End,
    /// `use "file.md"`
    Use(Word),
    /// `plot f "name", g in [mm] for x from a to b log x log y "caption"`
    Plot { columns: Vec<Column>, variable: Word, from: Term, to: Term, log_x: bool, log_y: bool, caption: Option<Word> },
    /// `table f in [mm] digits 3, g for x = a, b, c "caption"`
    Table { columns: Vec<Column>, variable: Word, values: Vec<Term>, caption: Option<Word> },
}

#[derive(Clone, Debug)]
pub struct Head {
    pub name: Word,
    pub parameters: Vec<Word>,
}

/// `"description" as $…$`
#[derive(Clone, Debug, Default)]
pub struct About {
    pub description: Option<Word>,
    pub latex: Option<Word>,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Equation(Terms),
    Finite(Term),
}

#[derive(Clone, Debug)]
pub struct Show {
    pub term: Term,
    pub using: Vec<Word>,
    pub unit: Option<(Unit, Span)>,
    pub digits: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub show: Show,
    pub name: Option<Word>,
}

/// Terms joined by relations. With no links it is a lone term: a label, or LaTeX holding a whole chain.
#[derive(Clone, Debug)]
pub struct Terms {
    pub first: Term,
    pub links: Vec<(Relation, Term)>,
}

#[derive(Clone, Debug)]
pub struct Term {
    /// Includes the brackets around it, if any.
    pub span: Span,
    pub kind: Box<TermKind>,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    /// `0.943`
    Number(Decimal),
    /// `9.81 [m/s^2]`
    Quantity(Decimal, Unit),
    /// `pi`
    Pi,
    /// `inf`
    Infinity,
    /// `rho_l`
    Name(String),
    /// A built-in function or a declared name; a declared name hides a built-in.
    Call(Word, Vec<Term>),
    /// A built-in function that no declared name hides, as LaTeX writes it.
    Builtin(&'static str, Vec<Term>),
    /// `-a`
    Negative(Term),
    /// Left to right; `true` marks a term that is subtracted. The first is never marked.
    Sum(Vec<(bool, Term)>),
    /// Left to right; `true` marks a divisor. The first is never marked.
    Product(Vec<(bool, Term)>),
    /// `a^b`
    Power(Term, Term),
    /// `diff(f, x, 2)`
    Derivative { of: Term, by: Word, order: u32 },
    /// `integrate(f, x, a, b)`
    Integral { of: Term, over: Word, lower: Term, upper: Term },
    /// `at(f, x = a, y = b)`
    At { of: Term, point: Vec<(Word, Term)> },
    /// `[F]_a^b` in LaTeX.
    Between { of: Term, over: Word, lower: Term, upper: Term },
    /// `limit(f, x, a)`
    Limit { of: Term, variable: Word, to: Term },
    /// `series(f, x, a, n)`
    Series { of: Term, variable: Word, about: Term, degree: u32 },
    /// `cases(a if x < 1, b)`
    Cases(Vec<(Term, Option<Terms>)>),
    /// `magnitude(T, [degC])`
    Magnitude(Term, Unit),
    /// What stands between the `$` signs. It is read once the names in scope are known.
    Latex(Word),
}
