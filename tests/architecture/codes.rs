//! docs/codes.md lists every code in src/. `INSTA_UPDATE=always` rewrites its tables.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use crate::source::{self, Module, ROOT};

/// The page is written by hand up to this line.
const MARK: &str = "<!-- The tables below are generated. -->\n";

/// The code and the text of each `= "code": "text"` and `message!("code": "text"`.
fn declarations(module: &Module) -> Vec<(String, String)> {
    let declared = module.tokens.windows(6).filter_map(|window| {
        let [before @ .., code, colon, text] = window else { return None };
        let is_declaration = before[2] == "=" || before == ["message", "!", "("];
        (is_declaration && code.starts_with('"') && colon == ":").then(|| (contents(code), contents(text)))
    });
    declared.collect()
}

/// The value of a string literal, on one line.
fn contents(literal: &str) -> String {
    let mut rest = &literal[literal.find('"').expect("a string literal") + 1..literal.rfind('"').unwrap()];
    let mut text = String::new();
    while let (Some((before, after)), true) = (rest.split_once('\\'), literal.starts_with('"')) {
        let (escaped, next) = match after.split_at(1) {
            ("\n" | "\r", next) => ("", next.trim_start()),
            ("n", next) => (" ", next),
            other => other,
        };
        text.extend([before, escaped]);
        rest = next;
    }
    text + rest
}

/// A format string as a cell of a Markdown table, with `…` for each field.
fn cell(format: &str) -> String {
    let (mut cell, mut signs, mut in_code) = (String::new(), format.chars().peekable(), false);
    while let Some(sign) = signs.next() {
        in_code ^= sign == '`';
        match sign {
            '{' | '}' if signs.next_if_eq(&sign).is_some() => cell.push(sign),
            '{' => {
                signs.find(|sign| *sign == '}');
                cell.push('…');
            }
            _ if sign == '|' || !in_code && "\\*_<$[".contains(sign) => cell.extend(['\\', sign]),
            _ => cell.push(sign),
        }
    }
    cell
}

#[test]
fn the_page_lists_every_code_and_none_is_lost() {
    let (mut files, mut rooms) = (BTreeMap::new(), BTreeMap::<String, BTreeMap<String, String>>::new());
    for module in source::modules() {
        let depth = if module.path.first().is_some_and(|first| first == "engine") { 2 } else { 1 };
        let room = module.path[..depth.min(module.path.len())].join("/");
        for (code, text) in declarations(&module) {
            let is_word = |word: &str| !word.is_empty() && word.bytes().all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9'));
            assert!(code.split('-').all(is_word), "`{code}` is not in kebab case");
            if let Some(first) = files.insert(code.clone(), module.file.clone()) {
                panic!("`{code}` is declared in {} and in {}", first.display(), module.file.display());
            }
            rooms.entry(room.clone()).or_default().insert(code, cell(&text));
        }
    }

    let path = Path::new(ROOT).join("docs/codes.md");
    let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (introduction, listed) = page.split_once(MARK).expect("docs/codes.md has the line that starts its tables");
    let codes = listed.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let lost = Vec::from_iter(codes.filter(|code| !files.contains_key(*code)));
    assert!(lost.is_empty(), "codes are stable, but these are no longer in src/: {lost:?}");

    let mut tables = String::new();
    for (room, codes) in rooms {
        tables += &format!("\n## {room}\n\n| code | message |\n| --- | --- |\n");
        tables.extend(codes.iter().map(|(code, message)| format!("| `{code}` | {message} |\n")));
    }
    if env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        fs::write(path, [introduction, MARK, &tables].concat()).unwrap();
    } else {
        assert!(
            listed == tables,
            "docs/codes.md is out of date: run `INSTA_UPDATE=always cargo test --test architecture`"
        );
    }
}
