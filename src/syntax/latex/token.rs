//! What each single character or command of LaTeX stands for.

use unicode_normalization::UnicodeNormalization;

use super::atom::Nucleus;
use crate::base::{greek_letter, spelling_in};

/// Letters whose command is not simply the name of their character.
const SHAPES: &str = "epsilon=ϵ varepsilon=ε phi=ϕ varphi=φ vartheta=ϑ varrho=ϱ varkappa=ϰ varpi=ϖ ell=ℓ textmu=μ";

/// A letter in its compatibility form, so that `𝑥` is `x`. Those in `SHAPES` keep their shape.
pub fn letter(text: &str) -> Nucleus {
    let composed = text.nfc().next().unwrap_or('?');
    let is_shape = !composed.is_ascii() && SHAPES.contains(composed);
    Nucleus::Letter(if is_shape { composed } else { text.nfkc().next().unwrap_or(composed) })
}

/// A command that takes no argument, or a character that is no letter or digit.
pub fn sign(text: &str) -> Nucleus {
    Nucleus::Mark(match text {
        "(" | "\\lparen" | "\\lgroup" => return Nucleus::Open('('),
        ")" | "\\rparen" | "\\rgroup" => return Nucleus::Close(')'),
        "[" | "\\lbrack" => return Nucleus::Open('['),
        "]" | "\\rbrack" => return Nucleus::Close(']'),
        "\\{" | "\\lbrace" => return Nucleus::Open('{'),
        "\\}" | "\\rbrace" => return Nucleus::Close('}'),
        "\\lvert" => return Nucleus::Open('|'),
        "\\rvert" => return Nucleus::Close('|'),
        "|" | "\\vert" | "\\mid" => return Nucleus::Bar,
        "∆" => return Nucleus::Letter('Δ'),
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
        _ if let Some(letter) = text.strip_prefix('\\').and_then(greek) => return Nucleus::Letter(letter),
        _ if let Some(name) = text.strip_prefix('\\') => return Nucleus::Command(name.to_owned()),
        _ => text.chars().next().unwrap_or('?'),
    })
}

fn greek(name: &str) -> Option<char> {
    let name = if name == "upsilon" { name } else { name.strip_prefix("up").unwrap_or(name) };
    let shape = spelling_in(SHAPES, name).and_then(|letter| letter.parse().ok());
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
