//! Whole pages, from source text.

use std::path::Path;
use std::sync::Arc;

use super::*;

fn report(text: &str) -> Report {
    Report { source: Arc::new(Source::decode(Path::new("a.md"), text.as_bytes())), ..Report::default() }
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
fn every_rule_and_every_mend_has_words() {
    let templates = Templates::new(&[]).unwrap();
    let rules = variants(include_str!("../written/step.rs"), "Rule").into_iter().map(|rule| format!("step.{rule}"));
    let mends = variants(include_str!("../report/diagnosis.rs"), "Mend").into_iter().map(|mend| format!("mend.{mend}"));
    let phrases: Vec<String> = rules.chain(mends).collect();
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
        let words = templates.component(phrase, names.map(|name| (name, given.into()))).unwrap();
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
    let style = String::from_utf8(renderer.shared_files().unwrap().remove(0).1).unwrap();
    assert!(style.contains("@page") && style.contains("teal"));
    assert!(renderer.index(&Site::default()).unwrap().contains("<h1>Lecture notes</h1>"));
}

#[test]
fn a_faulty_template_is_an_error_that_names_it() {
    let unparsed = Renderer::new(with_templates(&[("page.md", "{% if %}")])).err().unwrap();
    assert!(unparsed.contains("page.md"), "{unparsed}");
    let renderer = Renderer::new(with_templates(&[("w.txt", "{% component tally() %}{{ nosuch }}{% endcomponent %}")]));
    let failed = renderer.unwrap().page(&report("Text."), &Site::default()).unwrap_err();
    assert!(failed.contains("w.txt") && failed.contains("nosuch"), "{failed}");
}

#[test]
fn the_embedded_style_touches_only_its_own_classes() {
    let style = Renderer::new(Options::default()).unwrap().embedded_style().unwrap();
    let selectors = style.lines().filter_map(|line| Some(line.split_once('{')?.0.trim()));
    assert!(selectors.into_iter().all(|selector| selector.starts_with('@') || selector.contains(".wk-")));
    assert_eq!(style.matches("url(").count(), style.matches("url(data:").count());
}
