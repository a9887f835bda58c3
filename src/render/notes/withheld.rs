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
            match (&entry.content, depth, spans.last_mut()) {
                (Content::Exercise(_), 0, _) => {
                    spans.push(Span::new(entry.span.end, usize::MAX));
                    depth = 1;
                }
                (Content::Exercise(_) | Content::Case(_), 1.., _) => depth += 1,
                (Content::End, 1, Some(answer)) => (answer.end, depth) = (entry.span.start, 0),
                (Content::End, 2.., _) => depth -= 1,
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
