//! The `.cases` files beside this one. A case is a line `=== ID EXPECTED [CODE]` and the script under it.
//!
//! EXPECTED is about the last claim, and every claim before it has to hold. It is `proved` or `refuted`; `undecided`
//! for a true claim that is beyond the engine; `error` for a script that is reported as one; `not-proved` for anything
//! but a proof; `not-refuted` for a proof or an error; or `warned` for a script that draws a warning and no error.
//! An ID that ends in `.md` is a lecture. CODE is that of the first error, or with `warned` of the first warning. A
//! case has one if, and only if, it has either.

use std::fs;
use std::path::Path;

pub struct Case {
    /// The name of its file, without the extension.
    pub set: String,
    /// The file name to check it under.
    pub name: String,
    pub expected: String,
    #[allow(dead_code, reason = "src/tests reads this file too, and needs no codes")]
    pub code: Option<String>,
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
        let (id, expected, code) = match header.split(' ').collect::<Vec<_>>()[..] {
            [id, expected @ ("proved" | "refuted" | "undecided" | "not-proved" | "not-refuted")] => {
                (id, expected, None)
            }
            [id, expected @ ("error" | "not-proved" | "not-refuted" | "warned"), code] => {
                (id, expected, Some(code.to_owned()))
            }
            _ => panic!("{set}: bad header `{header}`"),
        };
        let name = if id.ends_with(".md") { id.to_owned() } else { format!("{id}.deriv") };
        Case { set: set.to_string(), name, expected: expected.to_owned(), code, script: format!("{script}\n") }
    };
    let cases: Vec<Case> = text.split("\n=== ").skip(1).map(case).collect();
    assert!(!cases.is_empty(), "{set} has no case");
    cases
}
