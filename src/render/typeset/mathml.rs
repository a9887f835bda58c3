//! The structure of a formula as MathML. It is only spoken, so sizes, colours and spaces are left out.

use ratex_font::{Mode, get_symbol};
use ratex_parser::ParseNode;

use crate::render::escape;

/// The children of one element. Digits join into a number, and upright letters into a word.
pub fn row(nodes: &[ParseNode]) -> String {
    let mut out = String::new();
    let mut rest = nodes;
    while let Some(node) = rest.first() {
        let count = rest.iter().take_while(|node| digit(node).is_some()).count();
        let mut number: String = rest[..count].iter().filter_map(digit).collect();
        rest = &rest[count..];
        match rest.first() {
            // The parser hangs the exponent of `10^3` on the last digit alone.
            Some(ParseNode::SupSub { base: Some(base), sup, sub, .. }) if digit(base).is_some() => {
                number.extend(digit(base));
                out += &scripts(token("mn", &number), sub.as_deref(), sup.as_deref());
            }
            _ if count > 0 => {
                out += &token("mn", &number);
                continue;
            }
            _ => out += &element(node),
        }
        rest = &rest[1..];
    }
    out
}

fn digit(node: &ParseNode) -> Option<&str> {
    match node {
        ParseNode::TextOrd { text, .. } if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => Some(text),
        _ => None,
    }
}

fn character(text: &str) -> String {
    if !text.starts_with('\\') && text != "-" {
        return text.to_owned();
    }
    let symbol = get_symbol(text, Mode::Math).or_else(|| get_symbol(text, Mode::Text));
    symbol.and_then(|symbol| symbol.codepoint).map_or_else(|| text.trim_start_matches('\\').to_owned(), String::from)
}

fn token(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape::inert(&character(text)))
}

fn group(nodes: &[ParseNode]) -> String {
    if let [node] = nodes { element(node) } else { format!("<mrow>{}</mrow>", row(nodes)) }
}

fn scripts(base: String, sub: Option<&ParseNode>, sup: Option<&ParseNode>) -> String {
    let tag = format!("m{}{}", sub.map_or("", |_| "sub"), sup.map_or("", |_| "sup"));
    format!("<{tag}>{base}{}</{tag}>", sub.into_iter().chain(sup).map(element).collect::<String>())
}

/// The text of a run of letters and spaces, if that is all there is.
fn word(nodes: &[ParseNode]) -> Option<String> {
    let letters = nodes.iter().map(|node| match node {
        ParseNode::MathOrd { text, .. } | ParseNode::TextOrd { text, .. } => Some(character(text)),
        ParseNode::SpacingNode { .. } => Some(" ".to_owned()),
        ParseNode::OrdGroup { body, .. } => word(body),
        _ => None,
    });
    letters.collect()
}

/// Exactly one element, so that it can be the argument of another.
fn element(node: &ParseNode) -> String {
    use ParseNode::*;
    let fence = |sign: &str| if sign == "." { String::new() } else { token("mo", sign) };
    match node {
        TextOrd { text, .. } if digit(node).is_some() => token("mn", text),
        MathOrd { text, .. } | TextOrd { text, .. } => token("mi", text),
        Atom { text, .. } | OpToken { text, .. } | DelimSizing { delim: text, .. } | Middle { delim: text, .. } => {
            token("mo", text)
        }
        Op { name: Some(name), symbol, .. } => token(if *symbol { "mo" } else { "mi" }, name),
        SupSub { base, sup, sub, .. } => {
            scripts(base.as_deref().map_or_else(|| group(&[]), element), sub.as_deref(), sup.as_deref())
        }
        GenFrac { numer, denom, .. } => format!("<mfrac>{}{}</mfrac>", element(numer), element(denom)),
        Sqrt { body, index: Some(index), .. } => format!("<mroot>{}{}</mroot>", element(body), element(index)),
        Sqrt { body, .. } => format!("<msqrt>{}</msqrt>", element(body)),
        Accent { label, base, .. } => format!("<mover>{}{}</mover>", element(base), token("mo", label)),
        Overline { body, .. } => format!("<mover>{}<mo>‾</mo></mover>", element(body)),
        LeftRight { body, left, right, .. } => format!("<mrow>{}{}{}</mrow>", fence(left), row(body), fence(right)),
        Enclose { label, body, .. } if label.contains("cancel") => {
            format!("<menclose notation=\"updiagonalstrike\">{}</menclose>", element(body))
        }
        Font { body, .. } => word(std::slice::from_ref(body)).map_or_else(|| element(body), |word| token("mi", &word)),
        Text { body, .. } | OperatorName { body, .. } => {
            word(body).map_or_else(|| group(body), |word| token("mtext", &word))
        }
        Array { body, .. } => {
            let cells =
                |cells: &Vec<ParseNode>| cells.iter().map(|cell| format!("<mtd>{}</mtd>", element(cell))).collect();
            let rows = body.iter().map(cells).map(|cells: String| format!("<mtr>{cells}</mtr>"));
            format!("<mtable>{}</mtable>", rows.collect::<String>())
        }
        OrdGroup { body, .. }
        | Color { body, .. }
        | Styling { body, .. }
        | Sizing { body, .. }
        | MClass { body, .. }
        | HBox { body, .. }
        | Pmb { body, .. }
        | Tag { body, .. }
        | Op { body: Some(body), .. }
        | MathChoice { text: body, .. }
        | HtmlMathMl { mathml: body, .. } => group(body),
        Enclose { body, .. }
        | Underline { body, .. }
        | Smash { body, .. }
        | Lap { body, .. }
        | RaiseBox { body, .. }
        | VCenter { body, .. }
        | AccentUnder { base: body, .. }
        | HorizBrace { base: body, .. } => element(body),
        XArrow { body, .. } => format!("<mover><mo>→</mo>{}</mover>", element(body)),
        _ => "<mspace></mspace>".to_owned(),
    }
}
