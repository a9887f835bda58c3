//! Runs the examples in the README and docs/, each page in a scratch folder of its own.
//!
//! - A `derive` or `markdown` block is saved as a file and checked. It must hold, unless the next block is `text`:
//!   that is then the exact report. A line `<!-- file: NAME -->` just above the block names the file.
//! - Each `workings …` line of an `sh` block must succeed. A command that would not end is only parsed.
//! - `jinja` blocks that open with `{# NAME #}` are templates, and a course must build with them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Block {
    tag: String,
    file: Option<String>,
    text: String,
}

fn pages() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let mut pages: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(Path::new(ROOT).join("README.md"));
    pages.sort();
    pages
}

fn blocks(page: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut open: Option<Block> = None;
    for (event, range) in Parser::new(page).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(tag))) => {
                let above = page[..range.start].lines().next_back().unwrap_or("");
                let file = above.strip_prefix("<!-- file: ").and_then(|rest| rest.strip_suffix(" -->"));
                open = Some(Block { tag: tag.to_string(), file: file.map(str::to_owned), text: String::new() });
            }
            Event::Text(text) => {
                if let Some(block) = &mut open {
                    block.text.push_str(&text);
                }
            }
            Event::End(TagEnd::CodeBlock) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

fn save(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// Whether the command succeeds, and all that it prints.
fn workings(folder: &Path, arguments: &str) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_workings"));
    let output = command.args(arguments.split_whitespace()).current_dir(folder).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// The arguments of a shell line that runs the binary, without its comment or redirection.
fn arguments(line: &str) -> Option<String> {
    let line = line.split(['#', '>', '|']).next()?;
    let rest = line.strip_prefix("workings ").or_else(|| line.strip_prefix("cargo run --release -- "))?;
    // The sample course is not in the scratch folder, and the servers wait for ever.
    let parse_only = rest.contains("derivations") || rest.starts_with("serve") || rest.starts_with("mdbook");
    Some(if parse_only { format!("{rest} --help") } else { rest.to_owned() })
}

#[test]
fn every_example_does_what_its_page_says() {
    let mut failures = String::new();
    let mut examples = 0;
    for page in pages() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path();
        let mut expect = |arguments: &str, example: &str, report: Option<&str>| {
            let (succeeds, printed) = workings(folder, arguments);
            examples += 1;
            if !report.map_or(succeeds, |report| printed.trim() == report.trim()) {
                failures.push_str(&format!("{}:\n{example}\ngives\n{printed}\n", page.display()));
            }
        };
        let blocks = blocks(&fs::read_to_string(&page).unwrap());
        for (index, block) in blocks.iter().enumerate() {
            match block.tag.as_str() {
                "derive" | "markdown" => {
                    let unnamed = if block.tag == "derive" { "example.deriv" } else { "example.md" };
                    let name = block.file.as_deref().unwrap_or(unnamed);
                    save(&folder.join(name), &block.text);
                    let report = blocks.get(index + 1).filter(|next| next.tag == "text");
                    expect(&format!("check {name}"), &block.text, report.map(|report| report.text.as_str()));
                }
                "sh" => {
                    for line in block.text.lines().filter_map(arguments) {
                        expect(&line, &line, None);
                    }
                }
                "jinja" => {
                    let first = block.text.lines().next().unwrap_or("");
                    if let Some(name) = first.strip_prefix("{# ").and_then(|rest| rest.strip_suffix(" #}")) {
                        save(&folder.join("templates").join(name), &block.text);
                        workings(folder, "init course");
                        expect("build course --out notes --templates templates", &block.text, None);
                    }
                }
                _ => {}
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
    assert!(examples >= 40, "only {examples} examples were found");
}
