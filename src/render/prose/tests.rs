//! Prose with no statements in it, through to both outputs.

use std::path::Path;
use std::sync::Arc;

use crate::base::Source;
use crate::render::{Listing, Options, Page, Renderer, Site, tests::without_drawings};
use crate::report::Report;
use crate::syntax::parse;

fn page(text: &str) -> Page {
    let source = Arc::new(Source::decode(Path::new("course/a.md"), text.as_bytes()));
    let report = Report { front: parse(&source).front, source, ..Report::default() };
    let listing = |source: &str, path: &str| Listing {
        source: source.into(),
        path: path.into(),
        title: path.into(),
        ..Listing::default()
    };
    let site = Site::new(vec![listing("course/a.md", "a"), listing("course/more/b c.md", "more/b c")]);
    let page = Renderer::new(Options::default()).unwrap().page(&report, &site).unwrap();
    Page { html: without_drawings(&page.html), ..page }
}

#[track_caller]
fn holds(text: &str, expected: &str) {
    assert!(text.contains(expected), "no {expected} in:\n{text}");
}

#[test]
fn nothing_that_runs_reaches_either_output() {
    for hostile in [
        "<script>alert(1)</script>",
        "a <SCRIPT src=x>alert(1)</SCRIPT> b",
        "<img src=x.png onerror=alert(1)>",
        "<div\n  onclick='alert(1)'>x</div>",
        "> <div\n> onclick='alert(1)'>x</div>",
        "<svg/onload=alert(1)>\n\n<svg onload=alert(1)>",
        "<iframe srcdoc='alert(1)'></iframe>",
        "<p style='background:url(alert(1))'>x</p>",
        "[a](javascript:alert(1)) ![a](JaVaScRiPt:alert(1)) <javascript:alert(1)>",
        "[a](&#106;avascript:alert(1))",
        "[a][b]\n\n[b]: javascript:alert(1)",
        "[![a](javascript:alert(1))](b.md)",
        "<a href='jav&#97;script:alert(1)'>a</a> <a href=' java\tscript:alert(1)'>a</a>",
        "<a href='data:text/html,alert(1)'>a</a>",
        "<!-- alert(1) -->",
    ] {
        let Page { html, markdown, .. } = page(hostile);
        // What is no tag to Markdown may stay, as escaped text.
        let is_text = |output: &str| output.matches("alert").count() == output.matches("&lt;svg/onload=alert").count();
        assert!(is_text(&html) && is_text(&markdown), "{hostile}\n{markdown}\n{html}");
    }
}

#[test]
fn leaving_something_out_makes_no_new_link() {
    for hostile in ["[a]<form x>(javascript:x)", "<form x>\n[a](javascript:x)", "<form x>\n<javascript:x>"] {
        let Page { html, markdown, .. } = page(hostile);
        assert!(
            !html.contains("href=\"java") && !markdown.contains("](java") && !markdown.contains("<java"),
            "{markdown}"
        );
    }
}

#[test]
fn harmless_html_works_and_cannot_close_the_page() {
    let page =
        page("H<sub>2</sub>O, <kbd class=k>K</kbd>, Vec<T></section></main>\n\n<details open><summary>More</summary>");
    holds(&page.html, "H<sub>2</sub>O, <kbd class=\"k\">K</kbd>, Vec&lt;T&gt;");
    holds(&page.html, "</summary></details>");
    assert_eq!(page.html.matches("</main>").count(), 1);
    assert_eq!(page.warnings, []);
}

#[test]
fn maths_survives_markdown_and_prices_stay_text() {
    let page = page("From $5 to $10, $a_1 * b_2$\n$$\nx\n- y\n$$\nend.\n\n| a |\n| - |\n| $|x|$ |\n\n- $$1$$ next");
    holds(&page.html, "From $5 to $10, ⟦a_1 * b_2⟧");
    holds(&page.html, "<td>⟦|x|⟧</td>");
    holds(&page.markdown, "$a_1 \\ast b_2$\n\n$$\nx - y\n$$\n\nend.");
    holds(&page.markdown, "| $\\vert x\\vert$ |");
    holds(&page.markdown, "- $$\n  1\n  $$\n\n  next");
}

#[test]
fn what_cannot_be_typeset_is_text_with_a_warning_at_its_place() {
    let deep = format!("{}x{}", "\\frac{1}{".repeat(1000), "}".repeat(1000));
    let (bomb, long) = (r"\def\a{\a\a}\a", "x+".repeat(20_000) + "x");
    for latex in [r"\nosuch", r"\href{http://a}{b}", r"\rule{99999em}{1em}", bomb, &deep, &long] {
        let page = page(&format!("See ${latex}$."));
        holds(&page.html, "<code class=\"wk-untypeset\">");
        assert!(!page.markdown.contains('$'));
        assert_eq!(
            page.warnings.iter().map(|warning| (warning.span.start, warning.code)).collect::<Vec<_>>(),
            [(4, "formula-not-typeset")]
        );
    }
}

#[test]
fn the_deepest_formula_allowed_fits_the_stack() {
    for (open, close) in [("\\frac{1}{", "}"), ("\\sqrt{", "}"), ("x^{", "}"), ("\\left(", "\\right)")] {
        let formulas: Vec<_> = [15, 30].map(|depth| format!("${}x{}$", open.repeat(depth), close.repeat(depth))).into();
        holds(&page(&formulas.join(" ")).html, "⟦");
    }
}

#[test]
fn links_lead_to_pages_and_images_stay_local() {
    let text = "[b](more/b%20c.md#x) ![far](https://example.org/a.png)\n\n![The $\\delta$ film](my%20film.svg)";
    let page = page(text);
    holds(&page.html, "<a href=\"more/b%20c.html#x\">b</a> <a href=\"https://example.org/a.png\">far</a>");
    holds(&page.html, "<img src=\"my%20film.svg\" alt=\"The δ film\"><figcaption>The ⟦\\delta⟧ film");
    let [(span, path)] = &page.images[..] else { panic!("{:?}", page.images) };
    assert_eq!((&text[span.start..span.end], path.as_str()), ("![The $\\delta$ film](my%20film.svg)", "my film.svg"));
}

#[test]
fn the_first_heading_is_the_title_and_the_others_are_the_contents() {
    let page = page("# Flow of $x$\n\n## One & two\n\n## One & two\n");
    holds(&page.html, "<title>Flow of x</title>");
    holds(&page.html, "<a href=\"#one--two-1\">One &#38; two</a>");
    assert_eq!(page.html.matches("<h1").count(), 1);
    assert_eq!(page.markdown.matches("# Flow of $x$").count(), 1);
}

#[test]
fn a_title_stays_text() {
    let page = page("---\ntitle: '<b>*a*</b> {{ x }} \"q\"'\nlang: '\"><b>'\n---\n");
    assert!(!page.html.contains("<b>") && !page.markdown.contains("<b>") && !page.markdown.contains("*a*"));
}
