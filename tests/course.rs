//! The course in derivations/ builds, and its pages are as reviewed.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Puts the attribute that follows each `start`, in `⟦ ⟧`, in the place of all from there through `end`.
fn reduced(html: &str, start: &str, end: &str) -> String {
    let mut parts = html.split(start);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |done, part| {
        let (text, after) = (part.split('"').next().unwrap(), part.split_once(end).unwrap().1);
        let entities = [("&lt;", "<"), ("&gt;", ">"), ("&#124;", "|"), ("&amp;", "&")];
        let text = entities.iter().fold(text.to_owned(), |text, (entity, sign)| text.replace(entity, sign));
        done + "⟦" + &text + "⟧" + after
    })
}

/// Each formula as its LaTeX, and each plot as its text alternative.
fn without_drawings(html: &str) -> String {
    let html = reduced(html, "<span class=\"wk-math\" data-tex=\"", "</math></span></span>");
    reduced(&html, "<svg role=\"img\" aria-label=\"", "</svg></svg>")
}

#[test]
fn the_course_is_as_reviewed() {
    let (root, out) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let mut build = Command::new(env!("CARGO_BIN_EXE_workings"));
    let built = build.current_dir(root).args(["build", "derivations", "--out"]).arg(out.path()).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&[built.stdout, built.stderr].concat()));

    let files = fs::read_dir(root.join("derivations")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().to_string_lossy().into_owned());
    let mut lectures: Vec<String> = names
        .filter_map(|name| Some(name.strip_suffix(".md").filter(|_| !name.starts_with('_'))?.to_owned()))
        .collect();
    lectures.sort();
    assert!(!lectures.is_empty());
    for lecture in lectures {
        let page = |extension: &str| fs::read_to_string(out.path().join(format!("{lecture}.{extension}"))).unwrap();
        let html = without_drawings(&page("html"));
        assert!(!html.contains("<math") && !html.contains("data-tex"), "a formula in {lecture} is still drawn");
        insta::with_settings!({ snapshot_path => "../snapshots", omit_expression => true }, {
            insta::assert_snapshot!(format!("{lecture}.md"), page("md"));
            insta::assert_snapshot!(format!("{lecture}.html"), html);
        });
    }
}
