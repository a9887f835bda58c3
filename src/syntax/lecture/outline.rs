//! The parts of a Markdown file that are not plain prose, as CommonMark sees them.

use std::ops::Range;

use pulldown_cmark::LinkType::{Autolink, Email};
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use Region::{Fenced, Markup};

use crate::base::Arrange;

#[derive(Debug, PartialEq)]
pub enum Region {
    /// The ranges hold its lines, without the marks of the containers around it.
    Fenced(Vec<Range<usize>>),
    Indented,
    Html,
    CodeSpan,
    /// An inline HTML tag, or the address of a link.
    Markup,
}

/// Regions in the order of the file. None overlap.
pub struct Outline {
    pub start: usize,
    pub regions: Vec<(Range<usize>, Region)>,
}

impl Outline {
    /// The Markdown is `text` from byte `start` on.
    pub fn new(text: &str, start: usize) -> Outline {
        let options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES;
        let events = Parser::new_ext(&text[start..], options).into_offset_iter();
        let in_file = |range: &Range<usize>| range.start + start..range.end + start;
        let definitions = events.reference_definitions().iter().map(|(_, link)| (in_file(&link.span), Markup));
        let mut regions: Vec<(Range<usize>, Region)> = definitions.collect();
        let (mut in_fence, mut last_end) = (false, start);
        for (event, range) in events {
            let range = in_file(&range);
            let (end, reached) = (range.end, if matches!(event, Event::Start(_)) { range.start } else { range.end });
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => {
                    in_fence = true;
                    regions.push((range, Fenced(Vec::new())));
                }
                Event::Text(_) if in_fence && let Some((_, Fenced(lines))) = regions.last_mut() => lines.push(range),
                Event::End(TagEnd::CodeBlock) => in_fence = false,
                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => regions.push((range, Region::Indented)),
                Event::Start(Tag::HtmlBlock) => regions.push((range, Region::Html)),
                Event::Code(_) => regions.push((range, Region::CodeSpan)),
                Event::InlineHtml(_) => regions.push((range, Markup)),
                Event::Start(Tag::Link { link_type: Autolink | Email, .. }) => regions.push((range, Markup)),
                Event::End(TagEnd::Link | TagEnd::Image) if last_end < end => regions.push((last_end..end, Markup)),
                _ => {}
            }
            last_end = reached;
        }
        regions.arrange_by_key(|(range, _)| range.start);
        regions.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
        Outline { start, regions }
    }

    pub fn region_at(&self, offset: usize) -> Option<&(Range<usize>, Region)> {
        let index = self.regions.partition_point(|(range, _)| range.end <= offset);
        self.regions.get(index).filter(|(range, _)| range.start <= offset)
    }
}
