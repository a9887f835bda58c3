//! The parts of a Markdown file that are not plain prose, as CommonMark sees them.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Options, Parser, Tag, TagEnd};

#[derive(Debug, PartialEq)]
pub enum Part {
    /// The ranges hold its lines, without the marks of the containers around it.
    Fenced(Vec<Range<usize>>),
    Indented,
    Html,
    CodeSpan,
    /// An inline HTML tag, or the address of a link.
    Markup,
}

/// Parts in the order of the file. None overlap.
pub struct Outline {
    pub start: usize,
    pub parts: Vec<(Range<usize>, Part)>,
}

impl Outline {
    /// The Markdown is `text` from byte `start` on.
    pub fn new(text: &str, start: usize) -> Outline {
        let options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES;
        let events = Parser::new_ext(&text[start..], options).into_offset_iter();
        let in_file = |range: &Range<usize>| range.start + start..range.end + start;
        let definitions = events.reference_definitions().iter().map(|(_, link)| (in_file(&link.span), Part::Markup));
        let mut parts: Vec<(Range<usize>, Part)> = definitions.collect();
        let (mut in_fence, mut last_end) = (false, start);
        for (event, range) in events {
            let range = in_file(&range);
            let reached = if matches!(event, Event::Start(_)) { range.start } else { range.end };
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => {
                    in_fence = true;
                    parts.push((range, Part::Fenced(Vec::new())));
                }
                Event::Text(_) if in_fence => {
                    if let Some((_, Part::Fenced(lines))) = parts.last_mut() {
                        lines.push(range);
                    }
                }
                Event::End(TagEnd::CodeBlock) => in_fence = false,
                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => parts.push((range, Part::Indented)),
                Event::Start(Tag::HtmlBlock) => parts.push((range, Part::Html)),
                Event::Code(_) => parts.push((range, Part::CodeSpan)),
                Event::InlineHtml(_)
                | Event::Start(Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }) => {
                    parts.push((range, Part::Markup));
                }
                Event::End(TagEnd::Link | TagEnd::Image) if last_end < range.end => {
                    parts.push((last_end..range.end, Part::Markup));
                }
                _ => {}
            }
            last_end = reached;
        }
        parts.sort_by_key(|(range, _)| range.start);
        parts.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
        Outline { start, parts }
    }

    pub fn part_at(&self, offset: usize) -> Option<&(Range<usize>, Part)> {
        self.parts
            .get(self.parts.partition_point(|(range, _)| range.end <= offset))
            .filter(|part| part.0.start <= offset)
    }
}
