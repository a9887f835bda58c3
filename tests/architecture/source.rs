//! The modules of src/ as tokens, without comments and without what is built only for tests or fuzzing.

use std::fs;
use std::path::{Path, PathBuf};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Module {
    /// `["engine", "kernel"]` for `crate::engine::kernel`.
    pub path: Vec<String>,
    pub file: PathBuf,
    pub tokens: Vec<String>,
}

pub fn modules() -> Vec<Module> {
    let mut modules = Vec::new();
    load(Vec::new(), &mut modules);
    modules
}

fn load(path: Vec<String>, modules: &mut Vec<Module>) {
    let stem = path.join("/");
    let names = if path.is_empty() { vec!["lib.rs".into()] } else { vec![format!("{stem}.rs"), stem + "/mod.rs"] };
    let read = |file: PathBuf| Some((fs::read_to_string(Path::new(ROOT).join(&file)).ok()?, file));
    let found = names.iter().find_map(|name| read(Path::new("src").join(name)));
    let (text, file) = found.unwrap_or_else(|| panic!("none of {names:?} is in src/"));
    add(path, &file, &tokens(&text), modules);
}

/// Adds a module and those that it declares.
pub fn add(path: Vec<String>, file: &Path, mut rest: &[String], modules: &mut Vec<Module>) {
    const FOR_TESTS: [&str; 4] = ["#[test]", "#[cfg(test)]", "#[cfg(fuzzing)]", "#[cfg(any(test,fuzzing))]"];
    let mut tokens = Vec::new();
    while let Some(first) = rest.first() {
        let inner = || [&path[..], &rest[1..2]].concat();
        let mut length = 1;
        if first == "#" && FOR_TESTS.iter().any(|mark| rest[..rest.len().min(12)].concat().starts_with(mark)) {
            length = item_length(rest);
        } else if first == "mod" && rest[2] == ";" {
            load(inner(), modules);
        } else if first == "mod" && rest[2] == "{" {
            length = item_length(rest);
            add(inner(), file, &rest[3..length - 1], modules);
        } else {
            tokens.push(first.clone());
        }
        rest = &rest[length..];
    }
    modules.push(Module { path, file: file.to_owned(), tokens });
}

/// The tokens of the item, statement, field or match arm that these start with.
fn item_length(tokens: &[String]) -> usize {
    let (mut depth, mut has_generics) = (0, false);
    for (index, token) in tokens.iter().enumerate() {
        match token.as_str() {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth == 0 => return index,
            "}" if depth == 1 => return index + 1,
            ")" | "]" | "}" => depth -= 1,
            ";" if depth == 0 => return index + 1,
            "," if depth == 0 && !has_generics => return index + 1,
            "fn" | "impl" | "struct" | "enum" | "type" | "static" | "const" | "let" => has_generics = true,
            _ => {}
        }
    }
    tokens.len()
}

/// Words, literals, `::` and single signs.
pub fn tokens(mut text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|sign: char| !sign.is_alphanumeric() && sign != '_').unwrap_or(text.len());
        let hashes = text[word..].bytes().take_while(|byte| *byte == b'#').count();
        let through = |start: usize, end: &str| text[start..].find(end).map_or(text.len(), |at| start + at + end.len());
        let length = match first {
            '/' if text.starts_with("//") => through(2, "\n"),
            '/' if text.starts_with("/*") => through(2, "*/"),
            ':' if text.starts_with("::") => 2,
            '"' => {
                let mut is_escaped = true;
                let closes = |sign: char| {
                    !std::mem::replace(&mut is_escaped, false) && {
                        is_escaped = sign == '\\';
                        sign == '"'
                    }
                };
                text.find(closes).unwrap() + 1
            }
            '\'' if text.starts_with("'\\") => through(3, "'"),
            '\'' if text.chars().nth(2) == Some('\'') => through(1, "'"),
            _ if matches!(&text[..word], "r" | "br") && text[word + hashes..].starts_with('"') => {
                through(word + hashes + 1, &format!("\"{}", "#".repeat(hashes)))
            }
            _ => word.max(first.len_utf8()),
        };
        let token;
        (token, text) = text.split_at(length);
        if !(first.is_whitespace() || first == '/' && length > 1) {
            tokens.push(token.to_owned());
        }
    }
    tokens
}
