//! What a student's copy leaves out.

use crate::base::Span;
use crate::report::{Content, Report};

/// The answers of exercises: from the end of each question to the start of its `end`.
#[derive(Default)]
pub struct Withheld(Vec<Span>);

impl Withheld {
    pub fn answers(report: &Report) -> Withheld {
        let (mut spans, mut depth) = (Vec::<Span>::new(), 0);
        for entry in report.entries() {
            match (&entry.content, spans.last_mut()) {
                (Content::Exercise(_), _) if depth == 0 => {
                    spans.push(Span::new(entry.span.end, usize::MAX));
                    depth = 1;
                }
                (Content::Exercise(_) | Content::Case(_), _) if depth > 0 => depth += 1,
                (Content::End, Some(answer)) if depth > 0 => {
                    depth -= 1;
                    answer.end = if depth == 0 { entry.span.start } else { answer.end };
                }
                _ => {}
            }
        }
        Withheld(spans)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn holds(&self, offset: usize) -> bool {
        self.0.get(self.0.partition_point(|span| span.end <= offset)).is_some_and(|span| span.start <= offset)
    }
}
