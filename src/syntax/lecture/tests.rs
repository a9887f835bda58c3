use std::path::Path;

use crate::base::Source;
use crate::syntax::testing::{account, shape, snapshot};
use crate::syntax::tree::{Document, ItemKind};
use crate::syntax::{parse, prose_maths};

fn read(name: &str, bytes: &[u8]) -> (Source, Document) {
    let source = Source::decode(Path::new(name), bytes);
    let document = parse(&source);
    (source, document)
}

/// The line and column of each statement of a file that has no fault.
#[track_caller]
fn places(name: &str, bytes: &[u8]) -> Vec<(usize, usize)> {
    let (source, document) = read(name, bytes);
    assert_eq!(document.errors, []);
    let statements = document.items.into_iter().flat_map(|item| match item.kind {
        ItemKind::Block { statements, .. } => statements,
        _ => Vec::new(),
    });
    statements.map(|statement| source.position(statement.unwrap().span.start)).collect()
}

#[test]
fn files_read_alike_however_they_are_saved() {
    let text = "---\ntitle: Débit\n---\n```derive\nlet a = 5 [µm]\n\tcheck a = a\n```";
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        wide(text, u16::to_le_bytes),
        wide(text, u16::to_be_bytes),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        text.chars().map(|character| character as u8).collect(),
    ] {
        assert_eq!(places("a.md", &bytes), [(5, 1), (6, 2)]);
        assert_eq!(read("a.md", &bytes).1.front.title.as_deref(), Some("Débit"));
    }
}

#[test]
fn a_guessed_encoding_warns_and_what_is_not_text_is_refused() {
    let (source, document) = read("a.deriv", b"# one\nlet a = 5 [\xb5m]");
    assert_eq!(source.position(document.warnings[0].span.start), (2, 12));
    let binary: Vec<u8> = (0..4000_u32).map(|index| (index * 37 % 251) as u8).collect();
    assert_eq!(document.warnings[0].code, "guessed-encoding");
    assert_eq!(read("a.md", &binary).1.errors[0].code, "binary-file");
    let error = read("a.md", &vec![b' '; 5 << 20]).1.errors.remove(0);
    assert!(error.code == "file-too-large" && error.message.contains("file size"));
}

#[test]
fn a_stray_byte_leaves_the_rest_in_utf8() {
    let (source, document) = read("a.deriv", &["let a = 5 [µm]\n# it".as_bytes(), b"\x92s thin"].concat());
    assert!(source.text.contains("[µm]") && document.errors.is_empty());
    assert_eq!(document.warnings[0].code, "invalid-bytes");
    assert_eq!(document.warnings[0].message, "this is not valid UTF-8");
    assert_eq!(source.position(document.warnings[0].span.start), (2, 5));
}

#[test]
fn positions_count_characters() {
    let source = Source::decode(Path::new("a.md"), format!("a\n{}x\n", "δ".repeat(300)).as_bytes());
    assert_eq!([0, 2, 602, 604, 9999].map(|at| source.position(at)), [(1, 1), (2, 1), (2, 301), (3, 1), (3, 1)]);
}

#[test]
fn the_extension_or_else_a_fence_makes_a_lecture() {
    for name in ["a.MD", "a.markdown", "-", "a.txt"] {
        assert_eq!(places(name, b"let it be\n~~~derive\nend\n~~~\n"), [(3, 1)]);
    }
    for name in ["a.DERIV", "-", "a"] {
        assert_eq!(places(name, b"\nend"), [(2, 1)]);
    }
    assert_eq!(places("a.md", b"end"), []);
}

#[test]
fn blocks_keep_their_places_inside_lists_and_quotes() {
    let text = "1. One\n\n   ```derive\n   let a = 1\n   ```\n> - ````derive hide\n>   check a\n>     > 0\n>\n>   end\n>   ````\n";
    assert_eq!(places("a.md", text.as_bytes()), [(4, 4), (7, 5), (10, 5)]);
    assert_eq!(places("a.md", b"- a\n\n\t```derive\n\tend\n\t```\n>\t```derive\n>\tend\n>\t```"), [(4, 2), (7, 3)]);
    let (_, document) = read("a.md", text.as_bytes());
    let item = &document.items[1];
    assert!(matches!(item.kind, ItemKind::Block { hidden: true, .. }));
    assert!(text[item.span.start..].starts_with("````derive") && text[..item.span.end].ends_with(">   ````"));
}

#[test]
fn a_block_shown_as_an_example_is_prose() {
    for text in
        ["````md\n```derive\nend\n```\n````", "~~~\n```derive\nend\n```\n~~~", "```derive``` is a tag", "``derive``"]
    {
        assert_eq!(places("a.md", text.as_bytes()), []);
    }
}

#[test]
fn no_block_goes_unchecked_in_silence() {
    let faulty = [
        "```derve\nend\n```",
        "```Derive\nend\n```",
        "```{.derive}\nend\n```",
        "```derive,hide\nend\n```",
        "```derive hidden\nend\n```",
        "```\nderive\nend\n```",
        "```derive\nend\n\nSome prose.",
        "```derive",
        "> ```derive\n> end\n\n",
        "```derive\nend\nSome prose.\n```derive\nend\n```",
        "```python\nx\n```derive\nend\n```",
        "````text\n```derive\nend\n```",
        "<details>\n```derive\nend\n```\n</details>",
        "<!--\n```derive\nend\n```\n-->",
        "Text.\n\n    ```derive\n    end\n    ```",
        "Text.\n    ```derive\n    end\n    ```",
        "Text: ```derive\nend\n```",
        "``derive\nend\n``",
        "'''derive\nend\n'''",
        "---\nauthor: A\ntitle: Heat: a primer\n---\n",
        "It is `= 2 x`.",
    ];
    let accounts = faulty.map(|text| {
        let (_, document) = read("a.md", text.as_bytes());
        let found = [document.errors, document.warnings].concat();
        assert_eq!(found.len(), 1, "{text}");
        format!("{text:?}\n    {}\n", account(text, &found[0]))
    });
    snapshot("lecture_errors", &accounts.concat());
}

#[test]
fn front_matter_is_read_leniently_and_only_at_the_top() {
    let text =
        "---\ntitle: 1.10\nlang: no\ndate: 2026-01-02\nauthor:\n  - A\n  - name: B\nother: {x: [1], 2: 3}\n---\nText";
    let front = read("a.md", text.as_bytes()).1.front;
    let fields = [front.title, front.lang, front.date, front.author].map(Option::unwrap);
    assert_eq!((fields, &text[front.body_start..]), (["1.10", "no", "2026-01-02", "A, B"].map(String::from), "Text"));
    assert_eq!(read("a.md", b"---\ntitle: [a, 2]\n---").1.front.title.as_deref(), Some("a, 2"));
    for prose in ["Text\n\n---\ntitle: A\n---\n", "---\nSome words: here\n---\n", "---\na:\n```derive\nend\n```\n---\n"]
    {
        assert_eq!(read("a.md", prose.as_bytes()).1.front.body_start, 0);
    }
}

#[test]
fn values_and_citations_stand_outside_code_and_maths() {
    let text = "> `= a +\n> b digits 3` [@law] [@my notes.md#δ] `=a` `= ` `[@no]` $[@no]$ \\[@no] [@no](x) [@no, p. 3]\n\n\
                ```\n[@no] `= no`\n```\n";
    let (_, document) = read("a.md", text.as_bytes());
    let found = document.items.iter().map(|item| match &item.kind {
        ItemKind::Value(show) => shape(&show.term),
        ItemKind::Citation { file, label } => {
            format!("{file:?} {} {}", label.text, &text[item.span.start..item.span.end])
        }
        ItemKind::Block { .. } => "block".to_owned(),
    });
    assert_eq!(
        found.collect::<Vec<_>>(),
        ["(a + b)", "None law [@law]", "Some(\"my notes.md\") delta [@my notes.md#δ]"]
    );
}

#[test]
fn markdown_does_not_damage_maths() {
    let cases: [(&str, &[&str]); 9] = [
        ("$a_1 * b$ and $c_2 * d$", &["a_1 * b", "c_2 * d"]),
        ("$$\na\n- b\n=\n    c\n$$", &["a\n- b\n=\nc"]),
        ("> - $$\n>   a\n>   > b\n>   $$", &["a\n> b"]),
        ("| a | b |\n|---|---|\n| $|x|$ | $y$ |", &["|x|", "y"]),
        ("$5 and $10, $5-$10, \\$x\\$, but $x$", &["x"]),
        ("`$a$` $5 `b$`\n\n    $c$\n\n```\n$d$\n```", &[]),
        ("$$ a\n\nb $$", &[]),
        ("[$a$](x$y$z) <http://x/$y$z>", &["a"]),
        ("$`a_1`$", &["a_1"]),
    ];
    for (text, expected) in cases {
        assert_eq!(prose_maths(text).into_iter().map(|(.., latex)| latex).collect::<Vec<_>>(), expected, "{text}");
    }
    let found = prose_maths("a $$b$$ $c$").into_iter().map(|(span, display, _)| (span.start..span.end, display));
    assert_eq!(found.collect::<Vec<_>>(), [(2..7, true), (8..11, false)]);
}

#[test]
fn deep_markdown_is_harmless() {
    for piece in ["[", "(", "> ", "- ", "[@", "$a ", "![", "*a "] {
        let text = format!("{}x\n\n```derive\nend\n```", piece.repeat(100_000));
        assert_eq!(places("a.md", text.as_bytes()), [(4, 1)], "{piece}");
    }
    let yaml = format!("---\ntitle: {}\n---\n", "[".repeat(100_000));
    let codes: Vec<_> = read("a.md", yaml.as_bytes()).1.errors.iter().map(|error| error.code).collect();
    assert_eq!(codes, ["invalid-front-matter"]);
}
