//! What each single character or command of LaTeX stands for.

use unicode_normalization::UnicodeNormalization;

use super::atom::Kind;
use crate::base::{Relation, greek_letter};

/// Letters whose command is not simply the name of their character.
const SHAPES: [(&str, char); 10] = [
    ("epsilon", 'ϵ'),
    ("varepsilon", 'ε'),
    ("phi", 'ϕ'),
    ("varphi", 'φ'),
    ("vartheta", 'ϑ'),
    ("varrho", 'ϱ'),
    ("varkappa", 'ϰ'),
    ("varpi", 'ϖ'),
    ("ell", 'ℓ'),
    ("textmu", 'μ'),
];

pub fn letter(text: &str) -> Kind {
    let composed = text.nfc().next().unwrap_or('?');
    let is_shape = SHAPES.iter().any(|(_, shape)| *shape == composed);
    Kind::Letter(if is_shape { composed } else { text.nfkc().next().unwrap_or(composed) })
}

pub fn relation(text: &str) -> Relation {
    match text.trim_start_matches('\\') {
        "=" | ":=" | "≡" | "equiv" | "coloneqq" => Relation::Equal,
        "<" | "lt" => Relation::Less,
        ">" | "gt" => Relation::Greater,
        "<=" | "≤" | "⩽" | "le" | "leq" | "leqslant" => Relation::LessOrEqual,
        ">=" | "≥" | "⩾" | "ge" | "geq" | "geqslant" => Relation::GreaterOrEqual,
        "≈" | "≃" | "approx" | "simeq" | "cong" => Relation::Approximately,
        _ => Relation::NotEqual,
    }
}

/// A command that takes no argument, or a character that is no letter or digit.
pub fn sign(text: &str) -> Kind {
    let mark = match text {
        "(" | "\\lparen" | "\\lgroup" => return Kind::Open('('),
        ")" | "\\rparen" | "\\rgroup" => return Kind::Close(')'),
        "[" | "\\lbrack" => return Kind::Open('['),
        "]" | "\\rbrack" => return Kind::Close(']'),
        "\\{" | "\\lbrace" => return Kind::Open('{'),
        "\\}" | "\\rbrace" => return Kind::Close('}'),
        "\\lvert" => return Kind::Open('|'),
        "\\rvert" => return Kind::Close('|'),
        "|" | "\\vert" | "\\mid" => return Kind::Bar,
        "∆" => return Kind::Letter('Δ'),
        "−" | "–" | "‐" | "‑" => '-',
        "\\cdot" | "\\cdotp" | "⋅" | "∙" => '·',
        "\\times" => '×',
        "\\ast" | "\\star" | "∗" => '*',
        "\\div" | "÷" | "∕" | "⁄" => '/',
        "\\circ" | "\\degree" | "\\textdegree" | "º" | "∘" => '°',
        "\\partial" => '∂',
        "\\int" => '∫',
        "\\infty" => '∞',
        "\\to" | "\\rightarrow" | "\\longrightarrow" | "\\mapsto" | "↦" => '→',
        "\\prime" => '′',
        "\\%" => '%',
        "\\_" => '_',
        _ => match text.strip_prefix('\\') {
            Some(name) => return greek(name).map_or_else(|| Kind::Command(name.to_owned()), Kind::Letter),
            None => text.chars().next().unwrap_or('?'),
        },
    };
    Kind::Mark(mark)
}

fn greek(name: &str) -> Option<char> {
    let name = name.strip_prefix("up").filter(|_| name != "upsilon").unwrap_or(name);
    let shape = SHAPES.iter().find(|(command, _)| *command == name).map(|(_, letter)| *letter);
    shape.or_else(|| greek_letter(name)).or_else(|| greek_letter(name.strip_prefix("var")?))
}

/// One name for the narrow and the wide form of an accent.
pub fn accent(command: &str) -> String {
    match command {
        "\\overline" => "\\bar".to_owned(),
        "\\overrightarrow" => "\\vec".to_owned(),
        _ => command.replace("wide", ""),
    }
}
