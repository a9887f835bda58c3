//! Which files a run finds, and how they use each other.

use crate::{BROKEN, FALSE, Sandbox, TRUE, lecture};

#[test]
fn a_folder_is_searched_in_order_without_hidden_or_ignored_files() {
    let names = ["b.MD", "a.deriv", "c/d e.markdown", "_f.md", "g.txt", ".h.md", ".i/j.md", "drafts/k.md"];
    let sandbox = Sandbox::with(&names.map(|name| (name, "")));
    sandbox.write(".gitignore", "drafts/\n");
    let run = sandbox.run("check . --format json").exits(0);
    assert_eq!(run.paths(), ["_f.md", "a.deriv", "b.MD", "c/d e.markdown"]);
    assert_eq!(sandbox.run("check drafts/k.md .h.md --format json").paths(), ["drafts/k.md", ".h.md"]);
}

#[test]
fn a_file_named_twice_is_checked_once() {
    let sandbox = Sandbox::with(&[("c/a.deriv", "")]);
    assert_eq!(sandbox.run("check c/a.deriv c ./c/../c/a.deriv --format json").paths(), ["c/a.deriv"]);
}

#[test]
fn many_files_are_reported_in_order() {
    let names: Vec<_> = (100..400).map(|index| format!("{index}.deriv")).collect();
    let sandbox = Sandbox::with(&names.iter().map(|name| (name.as_str(), TRUE)).collect::<Vec<_>>());
    assert_eq!(sandbox.run("check . --format json").exits(0).paths(), names);
}

#[test]
fn finding_nothing_is_said() {
    let sandbox = Sandbox::with(&[("empty/a.txt", ""), ("prose.md", "Only words.\n")]);
    sandbox.run("check empty").fails("no-file-found").says("found no .md, .markdown or .deriv file");
    sandbox.run("check absent.md").fails("unreadable-file").says("no such file").says("absent.md");
    sandbox.run("check prose.md").exits(0).says("warning[no-claim]: found no claim");
    let json = sandbox.run("check prose.md --format json").exits(0);
    assert!(json.err.contains("warning[no-claim]: found no claim") && json.paths() == ["prose.md"]);
}

#[test]
fn a_huge_file_names_the_limit() {
    let sandbox = Sandbox::with(&[]);
    std::fs::File::create(sandbox.path("huge.md")).unwrap().set_len(100 << 20).unwrap();
    sandbox.run("check huge.md").fails("unreadable-file").says("the limit on file size");
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_never_round_a_loop() {
    let sandbox = Sandbox::with(&[("c/real/a.deriv", ""), ("elsewhere/b.deriv", ""), ("above.deriv", "")]);
    for (name, target) in [("c/alias", "real"), ("c/real/loop", ".."), ("c/up", ".."), ("c/more", "../elsewhere")] {
        sandbox.link(name, target);
    }
    sandbox.link("c/.#lock.md", "nowhere");
    sandbox.link("c/broken.png", "nowhere");
    assert_eq!(sandbox.run("check c --format json").exits(0).paths(), ["c/more/b.deriv", "c/real/a.deriv"]);
    sandbox.link("c/self.md", "self.md");
    sandbox.run("check c").fails("unreadable-file").says("c/self.md");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_and_not_waited_for() {
    let sandbox = Sandbox::with(&[("c/a.deriv", "use \"pipe.md\"\n")]);
    assert!(std::process::Command::new("mkfifo").arg(sandbox.path("c/pipe.md")).status().unwrap().success());
    sandbox.run("check c").fails("unreadable-file").says("a pipe or a device");
    sandbox.run("check c/a.deriv").fails("unreadable-used-file").says("a pipe or a device");
}

#[test]
fn standard_input_is_a_script_or_a_lecture() {
    let sandbox = Sandbox::with(&[("_x.deriv", "symbol x\n")]);
    sandbox.pipe("check -", TRUE).exits(0).says("1 claim holds");
    sandbox.pipe("check -", &lecture("A", FALSE)).exits(1).says("<stdin>");
    sandbox.pipe("check -", "use \"_x.deriv\"\ncheck x = x\n").exits(0);
}

#[test]
fn a_diamond_of_uses_sees_one_symbol() {
    let sandbox = Sandbox::with(&[
        ("base/_x.deriv", "symbol x\n"),
        ("left.deriv", "use \"base/_x.deriv\"\nlet a = 2*x\n"),
        ("sub/right.deriv", "use \"../base/./_x.deriv\"\nlet b = x + x\n"),
        ("top.deriv", "use \"left.deriv\"\nuse \"sub/right.deriv\"\ncheck a = b\n"),
    ]);
    assert_eq!(sandbox.run("check top.deriv --format json").exits(0).paths(), ["top.deriv"]);
    sandbox.run("check .").exits(0).says("1 claim holds in 4 files");
}

#[test]
fn a_fault_in_a_used_file_fails_the_run_and_is_told_once() {
    let uses = "use \"../_used.deriv\"\n";
    let sandbox = Sandbox::with(&[("c/a.deriv", uses), ("c/b.deriv", uses), ("_used.deriv", BROKEN)]);
    assert_eq!(sandbox.run("check c --format json").exits(2).paths(), ["c/a.deriv", "c/b.deriv", "_used.deriv"]);
    sandbox.write("_used.deriv", FALSE);
    sandbox.run("check c").exits(1).says("_used.deriv:2");
}

#[test]
fn a_cycle_is_an_error_in_each_of_its_files() {
    let sandbox = Sandbox::with(&[("a.deriv", "use \"b.deriv\"\n"), ("b.deriv", "\nuse \"a.deriv\"\n")]);
    for file in sandbox.run("check . --format json").exits(2).files() {
        assert_eq!(file["errors"][0]["code"], "use-cycle");
        assert!(file["errors"][0]["message"].as_str().unwrap().contains("cycle: `a.deriv` → `b.deriv` → `a.deriv`"));
    }
    sandbox.write("a.deriv", "use \"a.deriv\"\n");
    sandbox.run("check a.deriv").fails("use-cycle").says("cycle");
}

#[test]
fn lectures_may_cite_each_other() {
    let citing = |other: &str| lecture("A", "symbol x\nlaw: given x = 1\n") + &format!("\nSee [@{other}#law].\n");
    Sandbox::with(&[("a.md", &citing("b.md")), ("b.md", &citing("a.md"))]).run("check .").exits(0);
    Sandbox::with(&[("a.md", &citing("b.md"))])
        .run("check .")
        .fails("unreadable-cited-file")
        .says("cannot read `b.md`: there is no such file");
}

#[test]
fn a_missing_or_too_deep_use_is_an_error_at_its_line() {
    let sandbox = Sandbox::with(&[]);
    (0..40).for_each(|index| sandbox.write(&format!("{index}.deriv"), &format!("\nuse \"{}.deriv\"\n", index + 1)));
    sandbox
        .run("check 39.deriv")
        .fails("unreadable-used-file")
        .says("cannot use `40.deriv`: there is no such file")
        .says("39.deriv:2");
    sandbox.write("40.deriv", TRUE);
    sandbox.run("check 8.deriv").exits(0);
    sandbox.run("check 7.deriv").fails("use-too-deep").says("the limit on the depth of `use`").says("7.deriv:2");
}
