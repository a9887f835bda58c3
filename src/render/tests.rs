//! Whole pages, from source text.

use std::path::Path;
use std::sync::Arc;

use super::*;
use crate::base::{Message, Source};
use crate::fuzzing::NoFiles;
use crate::project::run::{Detail, check};
pub use drawings::without_drawings;

#[path = "../../tests/cli/drawings.rs"]
mod drawings;

fn report(text: &str) -> Report {
    check(Arc::new(Source::decode(Path::new("a.md"), text.as_bytes())), &NoFiles, Detail::Notes).0
}

fn page(text: &str, options: Options) -> Page {
    let page = Renderer::new(options).unwrap().page(&report(text), &Site::default()).unwrap();
    Page { html: without_drawings(&page.html), ..page }
}

fn with_templates(files: &[(&str, &str)]) -> Options {
    Options {
        student: false,
        templates: files.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect(),
    }
}

/// The snake-case names of an enum's variants, from its source.
fn variants(source: &str, name: &str) -> Vec<String> {
    let body = source.split_once(&format!("pub enum {name} {{")).unwrap().1.split_once("\n}").unwrap().0;
    let lines =
        body.lines().filter_map(|line| line.strip_prefix("    ").filter(|rest| rest.starts_with(char::is_uppercase)));
    let snake = |line: &str| {
        let letters = line.chars().take_while(char::is_ascii_alphabetic);
        letters
            .flat_map(|letter| letter.is_uppercase().then_some('_').into_iter().chain(letter.to_lowercase()))
            .skip(1)
            .collect()
    };
    lines.map(snake).collect()
}

#[test]
fn every_rule_and_every_repair_has_words() {
    let (renderer, report, site) = (Renderer::new(Options::default()).unwrap(), Report::default(), Site::default());
    let mut writer = Writer::new(&renderer, &report, &site);
    let rules = variants(include_str!("../expr/rule.rs"), "Rule").into_iter().map(|rule| format!("step.{rule}"));
    let repairs =
        variants(include_str!("../report/diagnosis.rs"), "Repair").into_iter().map(|repair| format!("mend.{repair}"));
    let phrases: Vec<String> = rules.chain(repairs).collect();
    assert!(phrases.len() > 50);
    for (phrase, given) in phrases.iter().flat_map(|phrase| [(phrase, ""), (phrase, "x")]) {
        let names = [
            "about",
            "change",
            "side",
            "factor",
            "times",
            "too_large",
            "wrong",
            "right",
            "rounded",
            "stray",
            "inside",
            "powers",
            "term",
            "value",
            "off",
            "within",
            "condition",
        ];
        let words = writer.say(phrase, &names.map(|name| (name, &given as &dyn Argument)));
        let words = writer.checked(words).unwrap();
        assert!(!words.is_empty() && !words.ends_with(','), "{phrase}: {words}");
    }
}

#[test]
fn templates_are_overridden_and_extended() {
    let options = with_templates(&[
        ("de.txt", "{% component contents() %}Inhalt{% endcomponent %}"),
        ("page.html", "{% extends \"builtin/page.html\" %}{% block footer %}{{ super() }}<p>Mine</p>{% endblock %}"),
        ("site.css", "{% include \"builtin/site.css\" %}\nbody { color: teal; }"),
    ]);
    let Page { html, markdown, .. } = page("## A\n\n## B\n", options.clone());
    assert!(html.contains("Inhalt") && markdown.contains("Inhalt") && html.contains("</footer><p>Mine</p>"));
    let renderer = Renderer::new(options).unwrap();
    let style = String::from_utf8(renderer.shared_files(&Site::default()).unwrap().remove(0).1).unwrap();
    assert!(style.contains("@page") && style.contains("teal"));
    assert!(renderer.index(&Site::default()).unwrap().contains("<h1>Lecture notes</h1>"));
}

#[test]
fn a_faulty_template_is_an_error_that_names_it() {
    let unparsed = Renderer::new(with_templates(&[("page.md", "{% if %}")])).err().unwrap();
    let Message { code, text, .. } = unparsed.into();
    assert!(code == "invalid-template" && text.contains("page.md"), "{code}: {text}");
    let renderer = Renderer::new(with_templates(&[("w.txt", "{% component tally() %}{{ nosuch }}{% endcomponent %}")]));
    let failed = renderer.unwrap().page(&report("Text."), &Site::default()).unwrap_err();
    let Message { code, text, .. } = failed.into();
    assert!(code == "invalid-template" && text.contains("w.txt") && text.contains("nosuch"), "{code}: {text}");
}

#[test]
fn the_embedded_style_touches_only_its_own_classes() {
    let style = Renderer::new(Options::default()).unwrap().embedded_style().unwrap();
    let selectors = style.lines().filter_map(|line| Some(line.split_once('{')?.0.trim()));
    assert!(selectors.into_iter().all(|selector| selector.starts_with('@') || selector.contains(".wk-")));
    assert_eq!(style.matches("url(").count(), style.matches("url(data:").count());
}

const LECTURE: &str = r#"# A falling stone

```derive
symbol t [s] >= 0 "time"
symbol g [m/s^2] > 0 "gravity <b>$g$</b>"
function z(t) [m] "depth"
law: given diff(z, t, 2) = g
solve z from law with z(0) = 0, at(diff(z, t), t = 0) = 0
let v(t) = diff(z, t) "speed"
speed: check v = g*t
refute z = g*t^2
```

1. By [@speed], in a list:

   ```derive
   check v^2 = 2*g*z
   ```

```derive
case "On *Earth*"
let g = 9.81 [m/s^2]
table z for t = 1 [s], 2 [s] "Depth | time"
exercise "How deep is a well that takes $3$ seconds?"
symbol well [m] > 0 "secret depth"
assume well < 7777 [m]
plot z for t from 0 [s] to 3 [s]
```

The secret is `= z(3 [s]) digits 3`. ![secret](secret.svg)

## A secret heading

```derive
case "A secret case"
check z(3 [s]) ≈ 44.1 [m]
end
end
end
```

The last word.
"#;

#[test]
fn a_lecture_in_both_formats() {
    assert_eq!(report(LECTURE).errors, []);
    let Page { markdown, html, warnings, .. } = page(LECTURE, Options::default());
    assert_eq!(warnings, []);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");
    insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("render_markdown", markdown);
        insta::assert_snapshot!("render_html", html);
    });
}

#[test]
fn a_student_gets_the_question_and_nothing_of_the_answer() {
    let (full, student) =
        (page(LECTURE, Options::default()), page(LECTURE, Options { student: true, ..Options::default() }));
    for (full, student) in [(&full.html, &student.html), (&full.markdown, &student.markdown)] {
        for answer in ["secret", "7777", "44.1", "Plot against", "<details"] {
            assert!(full.contains(answer) && !student.contains(answer), "{answer} in:\n{student}");
        }
        assert!(student.contains("How deep") && student.contains("The last word."));
    }
    assert_eq!((full.files.len(), full.images.len(), student.files.len(), student.images.len()), (1, 1, 0, 0));
    assert_eq!(student.html.matches("<section").count(), student.html.matches("</section>").count());
}

#[test]
fn faults_show_in_place_and_the_rest_still_renders() {
    let html = page("```derive hide\nsymbol x\ncheck x = 2*x\nlet y = <b>\n```\n\nAfter.", Options::default()).html;
    assert_eq!(html.matches("wk-fault").count(), 2);
    assert!(html.contains("Error on line 4") && html.contains("After.") && !html.contains("<b>"), "{html}");
}

#[test]
fn an_embedded_chapter_keeps_its_markdown_and_its_lists() {
    let chapter = Renderer::new(Options::default()).unwrap().embedded(&report(LECTURE)).unwrap();
    let chapter = without_drawings(&chapter);
    assert!(chapter.starts_with("# A falling stone\n") && !chapter.contains("```") && !chapter.contains('$'));
    assert!(chapter.contains("in a list:\n\n   <div class=\"wk-display\">\n   <div"), "{chapter}");
}

/// The Markdown of a script's statements, on one line.
fn notes(script: &str) -> String {
    let text = format!("```derive hide\nsymbol x > 0\nsymbol y > 0\n```\n\n```derive\n{script}\n```\n");
    assert_eq!(report(&text).errors, []);
    let markdown = page(&text, Options::default()).markdown;
    markdown.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_check_joins_the_result_that_it_carries_on() {
    for (script, expected) in [
        ("let a = x*y/2\ncheck a = y*x/2", r"$$ a = \frac{y x}{2} \quad \checkmark $$"),
        ("let a = x*y/y\ncheck a = x", r"$$ a = \frac{x y}{y} = x \quad \checkmark $$"),
        (
            "symbol c\nsolve c from 11*c = 48\ncheck c = 48/11\ncheck c ≈ 4.36",
            r"\boxed{c = \frac{48}{11} \approx 4.36 \quad",
        ),
        ("let a = 1 [m]\nlet b = a/3\ncheck b ≈ 0.33 [m]", r"{3} \approx 0.33\ \mathrm{m} \quad \checkmark $$"),
        ("let a = 1 [m]\ncheck a/3 < 2 [m]", r"< 2\ \mathrm{m} \quad \checkmark $$"),
    ] {
        let notes = notes(script);
        assert!(notes.contains(expected) && notes.matches("checkmark").count() == 1, "{notes}");
    }
    for apart in
        ["one: let a = x*y\ntwo: check a = y*x", "let a = x*y\ncheck 2*a = 2*x*y", "check x + y > x\ncheck x + y > y"]
    {
        assert_eq!(notes(apart).matches("$$").count(), 4, "{apart}");
    }
}

#[test]
fn an_unknown_is_introduced_where_it_is_solved_for() {
    let notes = notes("symbol c \"a constant\"\nsolve c from c*x = y");
    assert!(notes.contains("Solve for $c$ (a constant):") && !notes.contains("Introduce"), "{notes}");
}

#[test]
fn symbols_are_listed_latin_then_greek() {
    let mut names = [r"\mu_l", r"\bar{h}", r"\mathrm{Re}", "R_i", r"\Gamma", "r", r"\varepsilon", "A"];
    names.sort_by_key(|name| latex::alphabetical(name));
    assert_eq!(names, ["A", r"\bar{h}", "R_i", r"\mathrm{Re}", "r", r"\Gamma", r"\varepsilon", r"\mu_l"]);
    assert!(notes("symbol q, p \"ends\"").contains("| $p$, $q$ | ends |"));
}

#[test]
fn only_a_leading_number_makes_a_chapter() {
    let chapter = |path: &str| Listing { source: path.into(), path: path.into(), ..Listing::default() }.chapter();
    assert_eq!(chapter("part/02-film").as_deref(), Some("2"));
    assert_eq!(["2024-01-05", "2.1-film", "2d-flow", "film"].map(chapter), [None, None, None, None]);
}
