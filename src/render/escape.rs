//! Keeps users' text from being read as HTML, Markdown or LaTeX.

use std::fmt::Write;

pub fn html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// On one line and with no bar, so that it can stand in a Markdown table too.
pub fn attribute(text: &str) -> String {
    html(text).replace(['\n', '\r'], " ").replace('|', "&#124;")
}

/// A character as HTML that means the same inside Markdown.
pub fn push_inert(out: &mut String, letter: char) {
    if !letter.is_alphanumeric() && "&<>\"'\\`*_[]{}|~$\n".contains(letter) {
        let _ = write!(out, "&#{};", u32::from(letter));
    } else {
        out.push(letter);
    }
}

pub fn inert(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    text.chars().for_each(|letter| push_inert(&mut out, letter));
    out
}

/// The form of a dollar sign that neither GitHub nor pandoc takes for the start of a formula.
pub const DOLLAR: &str = "<span>\\$</span>";

/// Text on one line of Markdown, anywhere on it.
pub fn markdown(text: &str) -> String {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let mut out = String::new();
    for (index, letter) in text.char_indices() {
        let next = text[index + letter.len_utf8()..].chars().next();
        let joins_next = next.is_some_and(char::is_alphanumeric);
        let starts_block = index == digits && !joins_next && if index == 0 { "-+=" } else { ".)" }.contains(letter);
        match letter {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '$' => out.push_str(DOLLAR),
            '\n' | '\r' => out.push(' '),
            '_' if joins_next && out.ends_with(char::is_alphanumeric) => out.push(letter),
            '!' if next.is_some() => out.push(letter),
            _ if starts_block || "\\`*_[]{}|~^#@!".contains(letter) => out.extend(['\\', letter]),
            _ => out.push(letter),
        }
    }
    out
}

/// For the inside of `\text{…}`. MathJax, pandoc and TeX differ on escapes there, so special signs step outside it.
pub fn latex_text(text: &str) -> String {
    let spelled = |letter: char| match letter {
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!("}}\\{letter}\\text{{"),
        '<' | '>' | '*' | '|' => format!("}}{{{letter}}}\\text{{"),
        '\\' => "}\\backslash \\text{".to_owned(),
        '^' => "}{\\wedge}\\text{".to_owned(),
        '~' => "}{\\sim}\\text{".to_owned(),
        '`' => "'".to_owned(),
        '\n' | '\r' => " ".to_owned(),
        _ => letter.to_string(),
    };
    text.chars().map(spelled).collect()
}

/// A relative path as a URL.
pub fn url(path: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._".contains(&byte);
    path.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

/// Undoes percent-encoding.
pub fn from_url(url: &str) -> String {
    let (mut bytes, mut index) = (Vec::new(), 0);
    while let Some(&byte) = url.as_bytes().get(index) {
        let hex = if byte == b'%' { url.get(index + 1..index + 3) } else { None };
        let code = hex.and_then(|hex| u8::from_str_radix(hex, 16).ok());
        bytes.push(code.unwrap_or(byte));
        index += if code.is_some() { 3 } else { 1 };
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A formula respelled so that it survives between dollar signs on GitHub, and pandoc can convert it.
///
/// GitHub reads the formula as Markdown first: it drops a backslash before punctuation except at the end of a line,
/// pairs `_` and `*`, and refuses `\operatorname`. Pandoc 2 has no `\cancel`, so a brace marks the term.
pub fn portable(latex: &str, display: bool) -> String {
    let mut out = String::new();
    let (mut depth, mut struck) = (0_usize, Vec::new());
    let mut rest = latex.trim();
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        rest = after;
        let spelled = match token {
            "\\\\" if display => "\\\\\n",
            "\\\\" => "\\cr ",
            "\\," | "\\;" | "\\:" | "\\>" | "~" | "\\\n" => "\\ ",
            "\\!" => " ",
            "\\Bigl" => "\\bigl",
            "\\Bigr" => "\\bigr",
            "\\{" => "\\lbrace ",
            "\\}" => "\\rbrace ",
            "\\|" => "\\Vert ",
            "\\%" => "\\text{％}",
            "\\&" => "\\text{＆}",
            "\\#" => "\\sharp ",
            "\\$" | "$" => "\\text{＄}",
            "\\_" => "\\underline{\\ }",
            "\\operatorname" => {
                rest = rest.trim_start_matches('*');
                "\\mathrm"
            }
            "\\cancel" if rest.starts_with('{') => {
                struck.push(depth);
                "\\underbrace"
            }
            "%" => {
                rest = rest.split_once('\n').map_or("", |(_, next)| next);
                ""
            }
            "|" => "\\vert ",
            "*" => "\\ast ",
            "`" => "'",
            "<" if !rest.starts_with(' ') => "< ",
            "]" if rest.starts_with(['(', '[', ':']) => "] ",
            "_" if !out.ends_with(char::is_alphanumeric) => " _ ",
            _ if token.trim().is_empty() => " ",
            _ => token,
        };
        if display && (out.is_empty() || out.ends_with('\n')) && starts_block(token, rest) {
            out.push_str("{}");
        }
        out.push_str(if out.ends_with([' ', '\n']) { spelled.trim_start_matches(' ') } else { spelled });
        depth = (depth + usize::from(token == "{")).saturating_sub(usize::from(token == "}"));
        if token == "}" && struck.pop_if(|opened| *opened == depth).is_some() {
            out.push_str(" _ {\\approx 0}");
        }
    }
    match out.trim() {
        spaced if spaced.is_empty() || spaced.ends_with('\\') => format!("{spaced} {{}}").trim().to_owned(),
        trimmed => trimmed.to_owned(),
    }
}

/// Whether a line that starts like this would be a list item, a heading or a quote.
fn starts_block(first: &str, rest: &str) -> bool {
    match first {
        "-" | "+" => rest.is_empty() || rest.starts_with([' ', '\n', '-']),
        "=" | ">" | "#" | ":" => true,
        _ => {
            let after_number = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
            first.parse::<u8>().is_ok() && (after_number.starts_with(". ") || after_number.starts_with(") "))
        }
    }
}

/// The length of the command or character that LaTeX starts with.
pub fn token_length(latex: &str) -> usize {
    let first = |text: &str| text.chars().next().map_or(0, char::len_utf8);
    match latex.strip_prefix('\\') {
        Some(rest) => 1 + rest.bytes().take_while(u8::is_ascii_alphabetic).count().max(first(rest)),
        None => first(latex),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_hold_nothing_that_markdown_would_change() {
        for (latex, expected) in [
            (r"\bar{h}_L x_{ab}", r"\bar{h} _ L x_{ab}"),
            (r"\{a\,b\}^*", r"\lbrace a\ b\rbrace ^\ast"),
            (r"|x|<y", r"\vert x\vert < y"),
            (r"[a](b)", r"[a] (b)"),
            (r"\operatorname{erf} x", r"\mathrm{erf} x"),
            (r"\cancel{\frac{a}{b}} + c", r"\underbrace{\frac{a}{b}} _ {\approx 0} + c"),
            ("a % why\n\n- b \\\\ - c", "a - b \\\\\n{}- c"),
        ] {
            assert_eq!(portable(latex, true), expected);
        }
    }

    #[test]
    fn text_stays_text_in_markdown() {
        assert_eq!(markdown("1. <b>*x*</b> [a](b)"), r"1\. &lt;b&gt;\*x\*&lt;/b&gt; \[a\](b)");
        assert_eq!(markdown("0.12% of T_w! _a_"), r"0.12% of T_w! \_a\_");
        assert_eq!(from_url(&url("a b/é%.svg")), "a b/é%.svg");
    }
}
