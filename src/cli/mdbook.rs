//! `workings mdbook`: reads `[context, book]` as JSON, and prints the book with its `derive` blocks rendered.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::{CallFault, Console, Format, Status, check};
use crate::base::{Diagnostic, Message, Span};
use crate::project::{Detail, File, Input, Project, paths::real_path};
use crate::render::{Options, Renderer};
use crate::report::Report;

pub fn run(console: &mut Console) -> Result<Status, Message> {
    let (context, mut book): (Value, Value) = serde_json::from_reader(io::stdin().lock())
        .map_err(|error| CallFault::NotABook { cause: error.to_string() })?;
    let folder = source_folder(&context);
    let mut inputs = Vec::new();
    each_chapter(&mut book, &mut |path, text| inputs.push(Input::given(&folder.join(path), text.clone().into())));

    let project = Project::open(inputs, Detail::Notes);
    let renderer = Renderer::new(Options::default())?;
    let style = renderer.embedded_style()?;
    // A chapter with nothing to check is left exactly as it is.
    let make = |file: &File, report: &mut Report| {
        let rendered = (file.listed && !report.items.is_empty()).then(|| renderer.embedded(report))?;
        let text = rendered.map_err(|fault| report.errors.push(Diagnostic::new(Span::default(), fault))).ok()?;
        Some((file.real_path.clone(), format!("{text}\n\n<style>\n{style}\n</style>\n")))
    };
    let mut rendered = FxHashMap::default();
    let mut messages = Console::on(io::stderr());
    let status = check::report(&project, Format::Human, &mut messages, make, |chapter| rendered.extend(chapter));
    if status == Status::Holds {
        each_chapter(&mut book, &mut |path, text| {
            if let Some(new) = rendered.get(&real_path(&folder.join(path))) {
                text.clone_from(new);
            }
        });
        console.line(&book.to_string());
    }
    Ok(status)
}

/// Relative to the working folder where it lies inside that, for short messages.
fn source_folder(context: &Value) -> PathBuf {
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let folder = real_path(&root.join(context["config"]["book"]["src"].as_str().unwrap_or("src")));
    folder.strip_prefix(real_path(Path::new("."))).unwrap_or(&folder).to_owned()
}

/// The list of a book is `sections` up to mdBook 0.4 and `items` from 0.5. A draft chapter has no path.
fn each_chapter(parent: &mut Value, visit: &mut impl FnMut(&str, &mut String)) {
    for key in ["sections", "items", "sub_items"] {
        let items = parent.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten();
        for chapter in items.filter_map(|item| item.get_mut("Chapter")) {
            let path = ["source_path", "path"].iter().find_map(|key| chapter[key].as_str()).map(str::to_owned);
            if let (Some(path), Some(Value::String(text))) = (path, chapter.get_mut("content")) {
                visit(&path, text);
            }
            each_chapter(chapter, visit);
        }
    }
}
