//! A formula as it prints: a row of atoms, each with its scripts. Fonts, sizes and most braces are gone.

use unicode_normalization::UnicodeNormalization;

use crate::base::{Relation, Span};

pub type Row = Vec<Atom>;

#[derive(Clone, Debug)]
pub struct Atom {
    pub kind: Kind,
    /// With its primes and subscript, unless a superscript comes before them.
    pub span: Span,
    /// Where its last script ends.
    pub end: usize,
    /// The space before it.
    pub gap: Gap,
    /// Where the command that sets it upright starts. Atoms that share this were written as one piece of text.
    pub upright: Option<usize>,
    pub primes: usize,
    pub sub: Row,
    pub sup: Row,
}

/// No row inside a kind is empty, except the index of a square root.
#[derive(Clone, Debug)]
pub enum Kind {
    Letter(char),
    Digit(char),
    /// An operator or other sign, as the one character that stands for all its spellings.
    Mark(char),
    Relation(Relation),
    /// `.` is the invisible `\left.` or `\right.`, and `|` a bar whose side is stated.
    Open(char),
    Close(char),
    /// A bar that may open, close or evaluate.
    Bar,
    Command(String),
    /// Braces that may matter.
    Group(Row),
    /// A visible frame such as `\boxed`, which groups like a bracket.
    Enclosed(Row),
    Accent(String, Row),
    Fraction(Row, Row),
    Root(Row, Row),
    /// The arguments of siunitx.
    Numeral(String),
    Unit(Row),
    Begin(String),
    End(String),
    LineBreak,
    /// What carries a script that has no base.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    /// White space in the source, which does not print.
    Blank,
    Thin,
    Wide,
}

impl Atom {
    pub fn new(kind: Kind, span: Span) -> Atom {
        Atom { kind, span, end: span.end, gap: Gap::None, upright: None, primes: 0, sub: Vec::new(), sup: Vec::new() }
    }

    pub fn whole(&self) -> Span {
        Span::new(self.span.start, self.end)
    }

    pub fn is_bare(&self) -> bool {
        self.primes == 0 && self.sub.is_empty() && self.sup.is_empty()
    }

    /// Whether it is one of these marks, with no script.
    pub fn is(&self, marks: &str) -> bool {
        matches!(self.kind, Kind::Mark(mark) if marks.contains(mark)) && self.is_bare()
    }

    pub fn is_digit(&self) -> bool {
        matches!(self.kind, Kind::Digit(_))
    }

    pub fn is_relation(&self) -> bool {
        matches!(self.kind, Kind::Relation(_))
    }

    pub fn letter(&self) -> Option<char> {
        if let Kind::Letter(letter) = self.kind { Some(letter) } else { None }
    }
}

/// The span of a row that is not empty.
pub fn span_of(row: &[Atom]) -> Span {
    Span::new(row[0].span.start, row[row.len() - 1].end)
}

/// The atoms outside all brackets, with their indices, up to a closing bracket that has no partner.
pub fn outermost(row: &[Atom]) -> impl Iterator<Item = (usize, &Atom)> {
    let depths = row.iter().enumerate().scan(0_usize, |depth, (index, atom)| {
        let before = *depth;
        match atom.kind {
            Kind::Open(_) | Kind::Begin(_) => *depth += 1,
            Kind::Close(_) | Kind::End(_) => *depth = depth.checked_sub(1)?,
            _ => {}
        }
        Some((before.min(*depth) == 0).then_some((index, atom)))
    });
    depths.flatten()
}

pub fn has_relation(row: &[Atom]) -> bool {
    outermost(row).any(|(_, atom)| atom.is_relation())
}

/// Whether a script gives a variable its value, as `x = 0` and `U \to 2U` do.
pub fn has_binding(row: &[Atom]) -> bool {
    outermost(row).any(|(_, atom)| atom.is_relation() || atom.is("→"))
}

pub fn is_sum(row: &[Atom]) -> bool {
    outermost(row).any(|(index, atom)| index > 0 && atom.is("+-"))
}

/// The letters at the start of a row that are written without a break and in one font, and how many there are.
pub fn word(row: &[Atom]) -> (String, usize) {
    let joins = |index: usize| {
        index == 0 || row[index].gap == Gap::None && row[index].upright == row[0].upright && row[index - 1].is_bare()
    };
    let letters =
        row.iter().enumerate().take(LONGEST_WORD).map_while(|(index, atom)| atom.letter().filter(|_| joins(index)));
    let text: String = letters.collect();
    let length = text.chars().count();
    (text, length)
}

/// The most atoms in a name or a unit.
pub const LONGEST_WORD: usize = 48;

/// Commands that print as an upright word.
pub const WORD_COMMANDS: [&str; 32] = [
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "arcsin", "arccos",
    "arctan", "exp", "ln", "log", "lg", "erf", "erfc", "lim", "max", "min", "inf", "sup", "det", "dim", "deg", "arg",
    "Pr", "Re",
];

/// Keys are cut off here, which bounds the work of trying a row against the declared names.
const LONGEST_KEY: usize = 400;

/// What a row looks like, in one spelling. It still tells `ϵ` from `ε`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Key(String);

impl Key {
    pub fn of(row: &[Atom]) -> Key {
        let mut key = Key::default();
        key.push_row(row);
        key
    }

    pub fn is_too_long(&self) -> bool {
        self.0.len() > LONGEST_KEY
    }

    /// With one shape for each letter. `ϖ` is no way of writing π.
    pub fn loose(&self) -> String {
        match self.0.is_ascii() {
            true => self.0.clone(),
            false => self.0.replace('ϖ', "\\varpi ").nfkc().collect(),
        }
    }

    pub fn push_row(&mut self, row: &[Atom]) {
        for atom in row {
            if self.is_too_long() {
                return;
            }
            self.push_base(atom);
            self.push_scripts(atom.primes, &atom.sub, &atom.sup);
        }
    }

    pub fn push_base(&mut self, atom: &Atom) {
        match &atom.kind {
            Kind::Open('.') | Kind::Close('.') | Kind::Nothing => {}
            Kind::Letter(one) | Kind::Digit(one) | Kind::Mark(one) | Kind::Open(one) | Kind::Close(one) => {
                self.0.push(*one)
            }
            Kind::Bar => self.0.push('|'),
            Kind::Relation(relation) => self.0.push_str(&relation.to_string()),
            Kind::Command(word) if WORD_COMMANDS.contains(&word.as_str()) => self.0.push_str(word),
            Kind::Command(name) | Kind::Numeral(name) | Kind::Begin(name) | Kind::End(name) => {
                self.0.extend(["\\", name, " "]);
            }
            Kind::LineBreak => self.0.push('\n'),
            Kind::Group(row) | Kind::Unit(row) => self.push_row(row),
            Kind::Enclosed(row) => self.push_argument("\\boxed", row),
            Kind::Accent(name, row) => self.push_argument(name, row),
            Kind::Fraction(first, second) | Kind::Root(first, second) => {
                self.push_argument(if matches!(atom.kind, Kind::Root(..)) { "\\sqrt" } else { "\\frac" }, first);
                self.push_argument("", second);
            }
        }
    }

    pub fn push_scripts(&mut self, primes: usize, sub: &[Atom], sup: &[Atom]) {
        self.0.push_str(&"'".repeat(primes.min(LONGEST_KEY)));
        for (sign, row) in [("_", sub), ("^", sup)].into_iter().filter(|(_, row)| !row.is_empty()) {
            self.push_argument(sign, row);
        }
    }

    fn push_argument(&mut self, before: &str, row: &[Atom]) {
        self.0.extend([before, "{"]);
        self.push_row(row);
        self.0.push('}');
    }
}
