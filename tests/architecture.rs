//! The source is as its pages say: the imports follow docs/architecture.md, and docs/codes.md lists the codes.

#[path = "architecture/codes.rs"]
mod codes;
#[path = "architecture/source.rs"]
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use source::{Module, ROOT};

/// For each room, the rooms that its row lists.
type Rooms = BTreeMap<String, Vec<String>>;

/// The rows ``| `folder` | job | `a`, `b` |`` under the heading `## Rooms`.
fn rooms(page: &str) -> Rooms {
    let section = page.lines().skip_while(|line| line.trim() != "## Rooms").skip(1);
    let rows = section.take_while(|line| !line.starts_with("## ")).filter(|line| line.starts_with("| `"));
    let quoted = |cell: &str| Vec::from_iter(cell.split('`').skip(1).step_by(2).map(str::to_owned));
    let room = |row: &str| {
        let cells = Vec::from_iter(row.trim().trim_matches('|').split('|').map(str::trim));
        let listed = cells[cells.len() - 1];
        assert!(listed == "nothing" || listed.starts_with('`'), "this row lists neither rooms nor `nothing`: {row}");
        (quoted(cells[0]).remove(0), quoted(listed))
    };
    rows.map(room).collect()
}

/// The rooms that a room lists, and all that those may use.
fn allowed<'a>(rooms: &'a Rooms, room: &str) -> BTreeSet<&'a str> {
    let (mut found, mut waiting) = (BTreeSet::new(), Vec::from_iter(&rooms[room]));
    while let Some(next) = waiting.pop() {
        if found.insert(next.as_str()) {
            waiting.extend(rooms.get(next).unwrap_or_else(|| panic!("`{next}` is listed, and has no row")));
        }
    }
    found
}

/// src/api.rs is a second front end, and counts as part of `cli`.
fn room_of<'a>(rooms: &'a Rooms, path: &[String]) -> Option<&'a str> {
    let path = if path.first().is_some_and(|first| first == "api") { "cli".to_owned() } else { path.join("/") };
    rooms.keys().rev().find(|room| Path::new(&path).starts_with(room)).map(String::as_str)
}

/// Every path that starts with `crate` or `super`, spelled from the crate's root.
fn paths(module: &Module) -> Vec<Vec<String>> {
    let (mut paths, mut rest) = (Vec::new(), &module.tokens[..]);
    while let [first, second, ..] = rest {
        match (first.as_str(), second.as_str()) {
            ("crate" | "super", "::") => read_tree(&mut rest, module.path.clone(), &mut paths),
            _ => rest = &rest[1..],
        }
    }
    paths
}

/// Reads `a::b` or `a::{b, c::d}`, which goes on from `path`.
fn read_tree(rest: &mut &[String], mut path: Vec<String>, paths: &mut Vec<Vec<String>>) {
    let token = rest.split_off_first().unwrap();
    match token.as_str() {
        "{" => {
            while rest[0] != "}" {
                match rest[0].as_str() {
                    "," => *rest = &rest[1..],
                    "as" => *rest = &rest[2..],
                    _ => read_tree(rest, path.clone(), paths),
                }
            }
            *rest = &rest[1..];
            return;
        }
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => {}
        _ => path.push(token.clone()),
    }
    match rest.split_first() {
        Some((next, after)) if next == "::" && after[0] != "<" => {
            *rest = after;
            read_tree(rest, path, paths);
        }
        _ => paths.push(path),
    }
}

fn violations(rooms: &Rooms, modules: &[Module]) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for module in modules {
        let file = module.file.display();
        let Some(room) = room_of(rooms, &module.path) else {
            // src/lib.rs and src/engine/mod.rs only gather rooms.
            if !rooms.keys().any(|room| Path::new(room).starts_with(module.path.join("/"))) {
                found.insert(format!("{file} is in no room"));
            }
            continue;
        };
        let allowed = allowed(rooms, room);
        for path in paths(module) {
            if !room_of(rooms, &path).is_some_and(|used| used == room || allowed.contains(used)) {
                found.insert(format!("{file}: `{room}` may not use crate::{}", path.join("::")));
            }
        }
    }
    found
}

#[test]
fn each_room_uses_only_what_the_table_allows() {
    let rooms = rooms(&fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap());
    assert!(!rooms.is_empty(), "docs/architecture.md has no table under `## Rooms`");
    for room in rooms.keys() {
        let folder = Path::new(ROOT).join("src").join(room);
        assert!(folder.is_dir() || folder.with_extension("rs").is_file(), "`{room}` is not in src/");
        assert!(!allowed(&rooms, room).contains(room.as_str()), "`{room}` is in a cycle of rooms");
    }
    let found = Vec::from_iter(violations(&rooms, &source::modules()));
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}

#[test]
fn a_forbidden_path_is_found_however_it_is_spelled() {
    let rooms = rooms("## Rooms\n| `a` | x | nothing |\n| `e/b` | x | `a` |\n| `e/c` | x | `e/b` |\n| `d` | x | `a` |");
    let text = r##"
        use crate::{a::Fine, d::{self, One as Other}};
        use super::b::Fine; // crate::d::Comment
        #[cfg(test)]
        fn helper<A, B>() { crate::d::Test }
        fn f<'a>(_: &'a str) { ['"', '\'', "crate::d::\"Text", r#""crate::d::Raw"#, super::super::d::two::<u8>()] }
        mod inner { use super::super::super::d::Three; }"##;
    let mut modules = Vec::new();
    source::add(vec!["e".into(), "c".into()], Path::new("c.rs"), &source::tokens(text), &mut modules);
    let expected = ["d", "d::One", "d::Three", "d::two"].map(|path| format!("c.rs: `e/c` may not use crate::{path}"));
    assert_eq!(violations(&rooms, &modules), expected.into());
}
