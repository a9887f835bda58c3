//! What `check` prints, and its exit status.

use serde_json::json;

use crate::{BROKEN, BROKEN_CODE, FALSE, Sandbox, TRUE, lecture};

#[test]
fn the_exit_status_is_that_of_the_worst_file() {
    let sandbox = Sandbox::with(&[("true.deriv", TRUE), ("false.deriv", FALSE), ("broken.deriv", BROKEN)]);
    assert_eq!(sandbox.run("check true.deriv").exits(0).out, "1 claim holds in 1 file\n");
    sandbox.run("check true.deriv false.deriv").exits(1).says("1 of 2 claims does not hold in 2 files");
    sandbox.run("check .").fails(BROKEN_CODE).says("; 1 error");
    sandbox.run("check . --format yaml").exits(2);
    sandbox.run("check").exits(2);
}

#[test]
fn a_message_quotes_the_line_without_colour() {
    let run = Sandbox::with(&[("a.md", &lecture("A", BROKEN))]).run("check a.md").fails(BROKEN_CODE);
    assert!(!run.says("--> a.md:5:11").says("5 | check x + y = 2*x").out.contains('\x1b'));
}

#[test]
fn a_true_claim_under_refute_has_its_own_message() {
    let sandbox = Sandbox::with(&[("a.deriv", "refute 1 + 1 = 2\n")]);
    sandbox.run("check a.deriv").exits(1).says("not refuted[refute-of-true-claim]: this claim is true");
}

#[test]
fn long_lines_and_many_errors_do_not_flood() {
    let long = format!("check {}y = 1\n", "1 + ".repeat(20_000));
    let sandbox = Sandbox::with(&[("long.deriv", &long), ("many.deriv", &"check 1 +\n".repeat(1000))]);
    assert!(sandbox.run("check long.deriv").exits(2).out.len() < 3_000);
    assert!(sandbox.run("check many.deriv").exits(2).says("900 more problems").out.lines().count() < 1_000);
}

#[test]
fn json_follows_the_contract() {
    let script = "symbol x\ncheck x = x\n  refute x = 2*x\ncheck x = 2*x\ncheck x = y\n";
    let file = &Sandbox::with(&[("a.md", &lecture("A", script))]).run("check a.md --format json").exits(2).files()[0];
    let row = |claim: &serde_json::Value| {
        let has_message = claim["message"].as_str().unwrap() != "";
        assert_eq!(claim.get("code").unwrap().is_string(), has_message);
        json!([claim["line"], claim["column"], claim["kind"], claim["verdict"], claim["holds"], has_message])
    };
    assert_eq!(
        file["claims"].as_array().unwrap().iter().map(row).collect::<Vec<_>>(),
        [
            json!([5, 1, "check", "proved", true, false]),
            json!([6, 3, "refute", "refuted", true, true]),
            json!([7, 1, "check", "refuted", false, true]),
        ]
    );
    assert_eq!((&file["errors"][0]["line"], &file["errors"][0]["column"]), (&json!(8), &json!(11)));
    assert_eq!(file["errors"][0]["code"], BROKEN_CODE);
    assert_eq!(file["warnings"], json!([]));
}

#[test]
fn github_annotations_are_escaped() {
    let run = Sandbox::with(&[("a,100%.deriv", "\nrefute 1 = 1\n")]).run("check . --format github").exits(1);
    assert_eq!(
        run.out.lines().next().unwrap(),
        "::error file=a%2C100%25.deriv,line=2,col=1,endColumn=13,title=Claim not refuted::\
         this claim is true, but `refute` expects it to be false%0Ahelp: write `check` for a claim that holds"
    );
}

#[test]
fn junit_has_a_case_for_each_claim_and_error() {
    let sandbox = Sandbox::with(&[("a&b.deriv", "check 1 < 2\ncheck 2 < 1\ncheck y = 1\n")]);
    let run = sandbox.run("check . --format junit").exits(2);
    let run = run.says(r#"<testsuite name="a&amp;b.deriv" tests="3" failures="1" errors="1">"#);
    let run = run.says(r#"<testcase name="line 1: check 1 &lt; 2""#).says(r#"<failure type="refuted""#);
    assert!(run.out.ends_with("</testsuite>\n</testsuites>\n"));
}

#[test]
fn a_closed_pipe_leaves_the_exit_status_true() {
    let sandbox = Sandbox::with(&[("a.deriv", FALSE)]);
    for (line, status) in [("check a.deriv", 1), ("check a.deriv --format json", 1), ("completions bash", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(status), Vec::new()));
    }
}

#[test]
fn json_carries_the_evidence_of_a_proof() {
    let script =
        "symbol x\nfunction u(x)\nlaw: given diff(u, x) = x^2\ncheck diff(u, x, 2)/x = 2 from law\ncheck x = 1\n";
    let run = Sandbox::with(&[("a.deriv", script)]).run("check a.deriv --format json").exits(1);
    let report: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let [proved, refuted] = [0, 1].map(|claim| &report["files"][0]["claims"][claim]["evidence"]);
    assert_eq!(
        proved[0]["premises"],
        serde_json::json!([{"use": "solved", "differentiated_by": ["x"], "moved_along": []}])
    );
    assert_eq!(proved[0]["conditions"], serde_json::json!(["x != 0"]));
    assert!(proved[0]["cases"][0]["fixed"].as_array().unwrap().contains(&serde_json::json!(["diff(u, x, 2)", "2*x"])));
    assert_eq!(proved[0]["cases"][0]["methods"], serde_json::json!(["normal_form"]));
    assert_eq!(*refuted, serde_json::json!([]));
}

#[test]
fn json_says_whether_the_cross_check_confirmed_each_verdict() {
    let script = "symbol x\ncheck (x + 1)^2 = x^2 + 2*x + 1\nrefute x^2 = x\nrefute 1 [m] = 1 [s]\n\
                  check limit(ln(ln(x))/ln(x), x, inf) = 0\ncheck cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) = 1/2\n";
    let file = &Sandbox::with(&[("a.deriv", script)]).run("check a.deriv --format json").exits(1).files()[0];
    let rows = file["claims"].as_array().unwrap().iter().map(|claim| json!([claim["verdict"], claim["confirmed"]]));
    assert_eq!(
        json!(rows.collect::<Vec<_>>()),
        json!([["proved", true], ["refuted", true], ["refuted", true], ["proved", false], ["undecided", false]])
    );
}
