//! The `.cases` files beside this one. A case is a line `=== ID EXPECTED` and the script under it.
//!
//! EXPECTED is about the last claim, and every claim before it has to hold. It is `proved` or `refuted`; `error` for
//! a script that is reported as one; or `not-proved` for anything but a proof. An ID that ends in `.md` is a lecture.

use std::fs;
use std::path::Path;

pub struct Case {
    /// The name of its file, without the extension.
    pub set: String,
    /// The file name to check it under.
    pub name: String,
    pub expected: String,
    pub script: String,
}

/// In the order of the files' names.
pub fn all_cases() -> Vec<Case> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cases"));
    paths.sort();
    paths.iter().flat_map(|path| cases_in(path)).collect()
}

fn cases_in(path: &Path) -> Vec<Case> {
    let set = path.file_stem().unwrap().to_string_lossy();
    let text = format!("\n{}", fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
    let case = |part: &str| {
        let (header, script) = part.split_once('\n').unwrap_or((part, ""));
        let (id, expected) = header.split_once(' ').unwrap_or((header, ""));
        assert!(["proved", "refuted", "error", "not-proved"].contains(&expected), "{set}: bad header `{header}`");
        let name = if id.ends_with(".md") { id.to_owned() } else { format!("{id}.deriv") };
        Case { set: set.to_string(), name, expected: expected.to_owned(), script: format!("{script}\n") }
    };
    let cases: Vec<Case> = text.split("\n=== ").skip(1).map(case).collect();
    assert!(!cases.is_empty(), "{set} has no case");
    cases
}
