//! A printed piece of a formula, and the one place where brackets are decided.

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Precedence {
    Sum,
    /// Starts with a minus sign.
    Signed,
    /// `a/b` on one line.
    Slash,
    Product,
    /// A power, a fraction, a root or a function value: a factor as it stands, but not a base.
    Factor,
    #[default]
    Atom,
}

/// What a piece starts or ends with, which decides what may stand next to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Edge {
    #[default]
    Plain,
    Digit,
    Bracket,
    /// A name of several letters, or anything else that needs air around it.
    Word,
    /// Starts with `sin` or the like.
    Operator,
    /// Ends with the name of a function, which a bracket would call.
    Callable,
    /// Ends like `sin x` or a unit, which a further letter would seem to join.
    Argument,
    /// Ends like `lim f` or an integral, whose reach only a bracket can stop.
    Open,
}

#[derive(Clone, Debug, Default)]
pub struct Tex {
    pub text: String,
    pub precedence: Precedence,
    pub head: Edge,
    pub tail: Edge,
    /// Higher than a line of text.
    pub tall: bool,
    /// How deep its brackets nest.
    pub brackets: usize,
    /// Holds a decimal or a unit.
    pub measured: bool,
    /// Has a superscript that an exponent would collide with.
    pub raised: bool,
}

pub const ROUND: [&str; 2] = ["(", ")"];
pub const SQUARE: [&str; 2] = ["[", "]"];
pub const BARS: [&str; 2] = ["\\lvert ", "\\rvert "];

impl Tex {
    pub fn atom(text: impl Into<String>) -> Tex {
        Tex { text: text.into(), ..Tex::default() }
    }

    /// Text that holds `parts` on its own line, and so has their height and their brackets.
    pub fn around<'a>(text: String, precedence: Precedence, parts: impl IntoIterator<Item = &'a Tex>) -> Tex {
        parts.into_iter().fold(Tex { text, precedence, ..Tex::default() }, |whole, part| Tex {
            tall: whole.tall || part.tall,
            brackets: whole.brackets.max(part.brackets),
            measured: whole.measured || part.measured,
            ..whole
        })
    }

    pub fn edges(self, head: Edge, tail: Edge) -> Tex {
        Tex { head, tail, ..self }
    }

    pub fn tall(self) -> Tex {
        Tex { tall: true, ..self }
    }

    /// In brackets unless it holds together at least this tightly.
    pub fn held(self, least: Precedence, breakable: bool) -> Tex {
        if self.precedence < least { self.bracketed(breakable) } else { self }
    }

    /// Round and square brackets alternate from the inside out.
    pub fn bracketed(self, breakable: bool) -> Tex {
        let shape = if self.brackets.is_multiple_of(2) { ROUND } else { SQUARE };
        self.fenced(shape, breakable)
    }

    /// A line may break between `breakable` brackets, so they have a fixed size.
    pub fn fenced(self, [open, close]: [&str; 2], breakable: bool) -> Tex {
        let (left, right) = match (breakable && self.is_long(), self.tall) {
            (true, true) => ("\\biggl", "\\biggr"),
            (true, false) => ("\\bigl", "\\bigr"),
            (false, true) => ("\\left", "\\right"),
            (false, false) => ("", ""),
        };
        let text = format!("{left}{open}{}{right}{}", self.text, close.trim_end());
        let brackets = self.brackets + usize::from(open != BARS[0]);
        Tex { brackets, ..Tex::around(text, Precedence::Atom, [&self]).edges(Edge::Bracket, Edge::Plain) }
    }

    /// The precedence of a product that starts with this.
    pub fn as_leading_factor(&self) -> Precedence {
        if self.precedence == Precedence::Signed { Precedence::Signed } else { Precedence::Product }
    }

    /// Long enough for a line to break inside it or next to it.
    pub fn is_long(&self) -> bool {
        self.text.len() > 60
    }

    pub fn negated(self, breakable: bool) -> Tex {
        let inner = self.held(Precedence::Slash, breakable);
        let text = format!("-{}", inner.text);
        Tex { text, precedence: Precedence::Signed, head: Edge::Plain, raised: false, ..inner }
    }

    /// What stands between this factor and the next.
    pub fn sign_before(&self, next: &Tex) -> &'static str {
        let is_number = |tex: &Tex| tex.head == Edge::Digit && tex.tail == Edge::Digit;
        let has_unit = |tex: &Tex| tex.measured && tex.precedence == Precedence::Product && tex.tail == Edge::Argument;
        match (self.tail, next.head) {
            _ if has_unit(self) || self.measured && next.measured && !is_number(self) => " \\times ",
            (_, Edge::Digit) if self.measured || next.measured => " \\times ",
            (Edge::Digit, Edge::Bracket) if next.measured => " \\times ",
            (_, Edge::Digit) | (Edge::Callable, Edge::Bracket) => " \\cdot ",
            (_, Edge::Operator) => " ",
            (Edge::Argument, _) => " \\cdot ",
            (Edge::Word, _) | (_, Edge::Word) => "\\,",
            (Edge::Digit, _) if self.measured && !next.tall => "\\,",
            _ => " ",
        }
    }
}
