//! What `build` writes, and what it leaves alone.

use std::fs;

use crate::{FALSE, Sandbox, TRUE, lecture};

const BUILD: &str = "build c --out notes";
const SKETCH: &str = "<svg xmlns=\"http://www.w3.org/2000/svg\"/>";

fn course() -> Sandbox {
    let first = format!("---\ncourse: Heat\n---\n{}\n![A sketch](img/a%20b.svg)\n", lecture("First", TRUE));
    Sandbox::with(&[("c/a.md", &first), ("c/img/a b.svg", SKETCH), ("c/sub/b.v2.deriv", TRUE), ("c/_c.deriv", TRUE)])
}

#[test]
fn pages_mirror_the_folder() {
    let sandbox = course();
    sandbox.run(BUILD).exits(0).says("built 2 pages");
    let tree = sandbox.tree("notes");
    let pages: Vec<_> = tree.keys().filter(|name| name.ends_with(".md") || name.ends_with(".html")).collect();
    assert_eq!(pages, ["a.html", "a.md", "index.html", "sub/b.v2.html", "sub/b.v2.md"]);
    assert_eq!(sandbox.read("notes/img/a b.svg"), SKETCH);
    let index = sandbox.read("notes/index.html");
    assert!(["Heat", "First", "b.v2.html"].iter().all(|words| index.contains(words)), "{index}");
    sandbox.run("build c --out again").exits(0);
    assert_eq!(sandbox.tree("again"), tree);
}

#[test]
fn a_course_heads_other_lectures_only_if_all_agree() {
    let sandbox = course();
    sandbox.run(BUILD).exits(0);
    assert!(sandbox.read("notes/sub/b.v2.md").contains("Heat"));
    sandbox.write("c/z.md", &format!("---\ncourse: Fluids\n---\n{}", lecture("Last", TRUE)));
    sandbox.run(BUILD).exits(0);
    for page in ["notes/sub/b.v2.md", "notes/sub/b.v2.html", "notes/index.html"] {
        assert!(!sandbox.read(page).contains("Heat") && !sandbox.read(page).contains("Fluids"), "{page}");
    }
    assert!(sandbox.read("notes/a.md").contains("Heat") && sandbox.read("notes/z.md").contains("Fluids"));
}

#[test]
fn unchanged_files_are_left_alone_and_output_is_never_input() {
    let sandbox = course();
    sandbox.run("build . --out notes").exits(0);
    let written = || fs::metadata(sandbox.path("notes/c/a.html")).unwrap().modified().unwrap();
    let before = written();
    sandbox.run("build . --out notes").exits(0).says("built 2 pages in notes: 0 files written");
    assert_eq!(written(), before);
    assert_eq!(sandbox.run("check . --format json").paths(), ["c/_c.deriv", "c/a.md", "c/sub/b.v2.deriv"]);
}

#[test]
fn a_failed_build_writes_nothing() {
    let sandbox = course();
    sandbox.run(BUILD).exits(0);
    let before = sandbox.tree("notes");
    sandbox.write("c/a.md", &lecture("Changed", TRUE));
    sandbox.write("c/z.deriv", FALSE);
    sandbox.run(BUILD).exits(1).says("nothing was written");
    assert_eq!(sandbox.tree("notes"), before);
    sandbox.run("build c --out new/notes").exits(1);
    assert!(!sandbox.path("new").exists());
}

#[test]
fn only_its_own_stale_files_are_removed() {
    let sandbox = course();
    sandbox.run(BUILD).exits(0);
    sandbox.write("notes/CNAME", "mine");
    sandbox.write("notes/a.md", "edited");
    sandbox.write("notes/.workings-staging/a.md", "from an interrupted build");
    fs::remove_file(sandbox.path("c/a.md")).unwrap();
    sandbox
        .run(BUILD)
        .exits(0)
        .says("2 removed")
        .says("stays because it was edited")
        .says("warning[edited-output-kept]: ");
    for (name, stays) in
        [("CNAME", true), ("a.md", true), ("a.html", false), ("img", false), (".workings-staging", false)]
    {
        assert_eq!(sandbox.path("notes").join(name).exists(), stays, "{name}");
    }
}

#[test]
fn a_student_build_leaves_no_answer_behind() {
    let text = "```derive\nexercise \"Add.\"\ncheck 4321 = 4320 + 1\n```\n\n![](answer.svg)\n\n```derive\nend\n```\n";
    let sandbox = Sandbox::with(&[("c/a.md", text), ("c/answer.svg", "<svg><text>4321</text></svg>")]);
    let answers =
        || sandbox.tree("notes").values().filter(|bytes| String::from_utf8_lossy(bytes).contains("4321")).count();
    sandbox.run(BUILD).exits(0);
    assert_eq!(answers(), 3);
    sandbox.run("build c --out notes --student").exits(0);
    assert_eq!(answers(), 0);
}

#[test]
fn no_lecture_is_overwritten() {
    let sandbox = course();
    sandbox.write("other/a.md", &lecture("Other", TRUE));
    let before = sandbox.tree("");
    sandbox.run("build c --out c").fails("output-refused").says("it is an input");
    sandbox.run("build c/a.md --out c/sub/..").fails("output-refused").says("it is an input");
    sandbox.run("build c --out new/../c").fails("output-refused").says("it is an input");
    sandbox.run("build c --out other").fails("output-refused").says("it is a lecture");
    sandbox.run("build c --out c/a.md").fails("output-not-a-folder").says("not a folder");
    assert_eq!(sandbox.tree(""), before);
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link() {
    let sandbox = course();
    sandbox.write("outside/kept.txt", "mine");
    sandbox.link("notes/a.html", "../outside/kept.txt");
    sandbox.link("notes/.workings-staging", "../outside");
    sandbox.link("notes/sub", "../outside");
    sandbox.run(BUILD).fails("output-refused").says("is a link");
    fs::remove_file(sandbox.path("notes/sub")).unwrap();
    sandbox.run(BUILD).exits(0);
    assert_eq!(sandbox.tree("outside").into_iter().collect::<Vec<_>>(), [("kept.txt".to_owned(), b"mine".to_vec())]);
}

#[test]
fn an_image_that_cannot_be_copied_is_a_warning() {
    let text = "![](../up.svg)\n\n![](gone.png)\n\n![](_answers.md)\n";
    let sandbox = Sandbox::with(&[("c/a.md", text), ("up.svg", SKETCH), ("c/_answers.md", "")]);
    let run = sandbox.run("build c --out site/notes").exits(0).says("warning[image-not-copied]: ");
    run.says("outside the output folder").says("`gone.png` is not copied").says("`_answers.md` is not copied");
    assert!(!sandbox.path("site/up.svg").exists() && !sandbox.path("site/notes/_answers.md").exists());
}

#[test]
fn two_files_cannot_share_a_page() {
    let sandbox = Sandbox::with(&[("c/a.md", ""), ("c/A.deriv", TRUE)]);
    sandbox.run(BUILD).fails("page-name-clash").says("would both become");
    assert!(!sandbox.path("notes").exists());
}

#[test]
fn a_lecture_named_index_is_the_front_page() {
    let sandbox = course();
    sandbox.write("c/index.md", "# Welcome\n\nBring a pencil.\n");
    sandbox.run(BUILD).exits(0);
    assert!(sandbox.read("notes/index.html").contains("Bring a pencil."));
    assert!(sandbox.read("notes/contents.html").contains("b.v2.html"));
}

#[test]
fn check_shows_what_differs_and_writes_nothing() {
    let (sandbox, check) = (course(), "build c --out notes --check");
    sandbox.run(check).exits(1).says("missing: notes/a.md");
    assert!(!sandbox.path("notes").exists());
    sandbox.run(BUILD).exits(0);
    sandbox.run(check).exits(0).says("notes is up to date");
    sandbox.write("notes/left.html", "");
    let before = sandbox.tree("notes");
    sandbox.write("c/a.md", &(sandbox.read("c/a.md") + "\nA new sentence.\n"));
    fs::remove_file(sandbox.path("c/sub/b.v2.deriv")).unwrap();
    let run = sandbox.run(check).exits(1).says("\n+A new sentence.\n").says("differs: notes/a.html");
    run.says("stale: notes/left.html").says("stale: notes/sub/b.v2.md");
    assert_eq!(sandbox.tree("notes"), before);
}

#[test]
fn templates_override_the_built_in_ones() {
    let sandbox = course();
    sandbox.run("build c --out notes --templates mine").fails("templates-not-a-folder").says("`mine` is not a folder");
    sandbox.write("mine/index.html", "My own index");
    sandbox.run("build c --out notes --templates mine").exits(0);
    assert_eq!(sandbox.read("notes/index.html").trim(), "My own index");
    sandbox.run("build c --out mine --templates mine").fails("output-refused").says("it is an input");
    sandbox.write("mine/index.html", "{% if %}");
    sandbox.run("build c --out notes --templates mine").fails("invalid-template").says("index.html");
}
