//! YAML front matter. Other tools read it too, so keys and shapes that mean nothing here are ignored.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::{LectureError, has_derive_fence, lines};
use crate::base::{Diagnostic, Span};
use crate::syntax::tree::Document;

/// Scalars as they are typed. Read without a type, `1.10` would lose a digit and `no` would be `false`.
#[derive(Default, Deserialize)]
struct Typed {
    title: Option<String>,
    date: Option<String>,
    course: Option<String>,
    lang: Option<String>,
}

pub fn read(text: &str, document: &mut Document) {
    let mut rest = lines(text, 0).skip_while(|(_, line)| line.trim().is_empty());
    let Some((opening, line)) = rest.next().filter(|(_, line)| line.trim_end() == "---") else { return };
    let start = opening + line.len() + 1;
    let Some((end, closing)) = rest.find(|(_, line)| matches!(line.trim_end(), "---" | "...")) else { return };
    let yaml = &text[start..end];
    if !is_mapping(yaml) || has_derive_fence(yaml) {
        return;
    }
    document.front.body_start = text.len().min(end + closing.len() + 1);

    let keys = match serde_saphyr::from_str::<Option<Map<String, Value>>>(yaml) {
        Ok(keys) => keys.unwrap_or_default(),
        Err(error) => {
            let row = error.location().map_or(0, |place| (place.line() as usize).saturating_sub(1));
            let (at, line) = lines(yaml, 0).filter(|(at, _)| *at < yaml.len()).take(row + 1).last().unwrap_or((0, ""));
            let span = Span::new(start + at, start + at + line.len());
            return document.errors.push(Diagnostic::new(span, LectureError::InvalidFrontMatter));
        }
    };
    let typed: Typed = serde_saphyr::from_str(yaml).unwrap_or_default();
    let get = |key: &str| keys.get(key).and_then(words);
    let front = &mut document.front;
    front.title = typed.title.or_else(|| get("title"));
    front.author = get("author").or_else(|| get("authors"));
    front.date = typed.date.or_else(|| get("date"));
    front.description = get("description");
    front.course = typed.course.or_else(|| get("course"));
    front.lang = typed.lang.or_else(|| get("lang"));
}

/// Whether the text between two rules starts with a key, or is empty. If not, it is prose.
fn is_mapping(yaml: &str) -> bool {
    let is_key = |key: &str| !key.trim().contains(char::is_whitespace);
    let first = yaml.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#'));
    first.map_or(yaml.trim().is_empty(), |line| line.split_once(':').is_some_and(|(key, _)| is_key(key)))
}

/// A list is joined, and a record such as an author with an address stands for its `name`.
fn words(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::String(text) => Some(text.trim().to_owned()),
        Value::Array(items) => Some(items.iter().filter_map(words).collect::<Vec<_>>().join(", ")),
        Value::Object(record) => record.get("name").and_then(words),
        scalar => Some(scalar.to_string()),
    }
    .filter(|text| !text.is_empty())
}
