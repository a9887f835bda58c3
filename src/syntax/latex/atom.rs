//! A formula as it prints: a row of atoms, each with its scripts. Fonts, sizes and most braces are gone.

use unicode_normalization::UnicodeNormalization;

use crate::base::{Relation, Span};

pub type AtomRow = Vec<MathAtom>;

#[derive(Clone, Debug)]
pub struct MathAtom {
    pub kind: Nucleus,
    /// Covers `k_l` in `k_l^3`: the primes and the subscript, unless a superscript comes before them.
    pub span: Span,
    /// Where its last script ends.
    pub end: usize,
    /// The space before it.
    pub gap: Gap,
    /// Where the command that sets it upright starts. Atoms that share this were written as one piece of text.
    pub upright: Option<usize>,
    pub primes: usize,
    pub sub: AtomRow,
    pub sup: AtomRow,
}

/// What an atom is apart from its scripts. No row inside is empty, except the index of a square root.
#[derive(Clone, Debug)]
pub enum Nucleus {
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
    Group(AtomRow),
    /// A visible frame such as `\boxed`, which groups like a bracket.
    Enclosed(AtomRow),
    Accent(String, AtomRow),
    Fraction(AtomRow, AtomRow),
    Root(AtomRow, AtomRow),
    /// The arguments of siunitx.
    Numeral(String),
    Unit(AtomRow),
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

impl MathAtom {
    pub fn new(kind: Nucleus, span: Span) -> MathAtom {
        let (sub, sup) = (Vec::new(), Vec::new());
        MathAtom { kind, span, end: span.end, gap: Gap::None, upright: None, primes: 0, sub, sup }
    }

    pub fn whole(&self) -> Span {
        Span::new(self.span.start, self.end)
    }

    pub fn is_bare(&self) -> bool {
        self.primes == 0 && self.sub.is_empty() && self.sup.is_empty()
    }

    /// Whether it is one of these marks, with no script.
    pub fn is(&self, marks: &str) -> bool {
        matches!(self.kind, Nucleus::Mark(mark) if marks.contains(mark)) && self.is_bare()
    }

    pub fn is_digit(&self) -> bool {
        matches!(self.kind, Nucleus::Digit(_))
    }

    pub fn is_relation(&self) -> bool {
        matches!(self.kind, Nucleus::Relation(_))
    }

    /// The name of a command that takes no argument: `lim` for `\lim`.
    pub fn command(&self) -> Option<&str> {
        if let Nucleus::Command(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.kind, Nucleus::Open(_))
    }

    /// Whether it is one of these opening brackets.
    pub fn opens(&self, brackets: &str) -> bool {
        matches!(self.kind, Nucleus::Open(bracket) if brackets.contains(bracket))
    }

    pub fn letter(&self) -> Option<char> {
        if let Nucleus::Letter(letter) = self.kind { Some(letter) } else { None }
    }
}

/// The span of a row that is not empty.
pub fn span_of(row: &[MathAtom]) -> Span {
    Span::new(row[0].span.start, row[row.len() - 1].end)
}

/// The atoms outside all brackets, with their indices, up to a closing bracket that has no partner.
pub fn outermost(row: &[MathAtom]) -> impl Iterator<Item = (usize, &MathAtom)> {
    let depths = row.iter().enumerate().scan(0_usize, |depth, (index, atom)| {
        let before = *depth;
        match atom.kind {
            Nucleus::Open(_) | Nucleus::Begin(_) => *depth += 1,
            Nucleus::Close(_) | Nucleus::End(_) => *depth = depth.checked_sub(1)?,
            _ => {}
        }
        Some((before.min(*depth) == 0).then_some((index, atom)))
    });
    depths.flatten()
}

pub fn has_relation(row: &[MathAtom]) -> bool {
    outermost(row).any(|(_, atom)| atom.is_relation())
}

/// Whether a script gives a variable its value, as `x = 0` and `U \to 2U` do.
pub fn has_binding(row: &[MathAtom]) -> bool {
    outermost(row).any(|(_, atom)| atom.is_relation() || atom.is("→"))
}

/// Whether the row starts with a bracket that holds a comma, as `(a, b)` and `\{a, b\}` do.
pub fn starts_list(row: &[MathAtom]) -> bool {
    row.first().is_some_and(|first| first.opens("([{")) && outermost(&row[1..]).any(|(_, atom)| atom.is(","))
}

/// Whether a superscript is the `-1` of an inverse function.
pub fn is_minus_one(row: &[MathAtom]) -> bool {
    matches!(row, [minus, one] if minus.is("-") && matches!(one.kind, Nucleus::Digit('1')) && one.is_bare())
}

pub fn is_sum(row: &[MathAtom]) -> bool {
    outermost(row).any(|(index, atom)| index > 0 && atom.is("+-"))
}

/// The letters at the start of a row that are written without a break and in one font, and how many there are.
pub fn word(row: &[MathAtom]) -> (String, usize) {
    let adjoins = |at: usize| row[at].gap == Gap::None && row[at].upright == row[0].upright && row[at - 1].is_bare();
    let in_word = |&at: &usize| row[at].letter().is_some() && (at == 0 || adjoins(at));
    let length = (0..row.len().min(LONGEST_WORD)).take_while(in_word).count();
    (row[..length].iter().filter_map(MathAtom::letter).collect(), length)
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
pub struct PrintKey(String);

impl PrintKey {
    pub fn of(row: &[MathAtom]) -> PrintKey {
        let mut key = PrintKey::default();
        key.push_row(row);
        key
    }

    pub fn is_too_long(&self) -> bool {
        self.0.len() > LONGEST_KEY
    }

    /// The key with letter variants merged, so that `ϵ` equals `ε`. `ϖ` stays apart from `π`.
    pub fn loose(&self) -> String {
        if self.0.is_ascii() { self.0.clone() } else { self.0.replace('ϖ', "\\varpi ").nfkc().collect() }
    }

    pub fn push_row(&mut self, row: &[MathAtom]) {
        for atom in row {
            if self.is_too_long() {
                return;
            }
            self.push_base(atom);
            self.push_scripts(atom.primes, &atom.sub, &atom.sup);
        }
    }

    pub fn push_base(&mut self, atom: &MathAtom) {
        use Nucleus::*;
        match &atom.kind {
            Open('.') | Close('.') | Nothing => {}
            Letter(one) | Digit(one) | Mark(one) | Open(one) | Close(one) => self.0.push(*one),
            Bar => self.0.push('|'),
            Relation(relation) => self.0.push_str(&relation.to_string()),
            Command(word) if WORD_COMMANDS.contains(&word.as_str()) => self.0.push_str(word),
            Command(name) | Numeral(name) | Begin(name) | End(name) => self.0.extend(["\\", name, " "]),
            LineBreak => self.0.push('\n'),
            Group(row) | Unit(row) => self.push_row(row),
            Enclosed(row) => self.push_argument("\\boxed", row),
            Accent(name, row) => self.push_argument(name, row),
            Fraction(first, second) | Root(first, second) => {
                self.push_argument(if matches!(atom.kind, Root(..)) { "\\sqrt" } else { "\\frac" }, first);
                self.push_argument("", second);
            }
        }
    }

    pub fn push_scripts(&mut self, primes: usize, sub: &[MathAtom], sup: &[MathAtom]) {
        self.0.push_str(&"'".repeat(primes.min(LONGEST_KEY)));
        for (sign, row) in [("_", sub), ("^", sup)].into_iter().filter(|(_, row)| !row.is_empty()) {
            self.push_argument(sign, row);
        }
    }

    fn push_argument(&mut self, before: &str, row: &[MathAtom]) {
        self.0.extend([before, "{"]);
        self.push_row(row);
        self.0.push('}');
    }
}
