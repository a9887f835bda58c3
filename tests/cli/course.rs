//! The course in derivations/ builds, and its pages are as reviewed.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::drawings::without_drawings;

#[test]
fn the_course_is_as_reviewed() {
    let (root, out) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let mut build = Command::new(env!("CARGO_BIN_EXE_workings"));
    let built = build.current_dir(root).args(["build", "derivations", "--out"]).arg(out.path()).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&[built.stdout, built.stderr].concat()));

    let files = fs::read_dir(root.join("derivations")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().to_string_lossy().into_owned());
    let mut lectures: Vec<String> = names
        .filter_map(|name| Some(name.strip_suffix(".md").filter(|stem| !stem.starts_with('_'))?.to_owned()))
        .collect();
    lectures.sort();
    assert!(!lectures.is_empty());
    for lecture in lectures {
        let page = |extension: &str| fs::read_to_string(out.path().join(format!("{lecture}.{extension}"))).unwrap();
        let html = without_drawings(&page("html"));
        assert!(!html.contains("<math") && !html.contains("data-tex"), "a formula in {lecture} is still drawn");
        insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("course__{lecture}.md"), page("md"));
            insta::assert_snapshot!(format!("course__{lecture}.html"), html);
        });
    }
}
