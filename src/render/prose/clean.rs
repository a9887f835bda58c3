//! Edits the Markdown itself, so that neither output holds a script or an unsafe link.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Parser, Tag, TagEnd};

use super::tags::{Address, GAP, Sanitiser, address};
use super::{EXTENSIONS, OPEN, Prose, first_heading};
use crate::base::{Arrange, Span};
use crate::render::{RenderFault, Writer, escape};

/// Changes in the order of the text. One that starts inside an earlier one is void.
type Edits = Vec<(Range<usize>, String)>;

impl Prose {
    fn in_source(&self, range: &Range<usize>) -> Span {
        let place = |offset: usize, is_end: bool| {
            let stretch = self.origins.partition_point(|(start, _)| *start <= offset).saturating_sub(1);
            let (start, origin) = self.origins[stretch];
            let slot =
                self.slots.get(stretch).map(|(span, _)| *span).filter(|span| origin + offset - start > span.start);
            slot.map_or(origin + offset - start, |span| if is_end { span.end } else { span.start })
        };
        Span::new(place(range.start, false), place(range.end, true))
    }

    /// Also takes out a first heading that is the page's title. Gives the local images.
    pub fn clean(&mut self, title: &str, writer: &mut Writer) -> Vec<(Span, String)> {
        let text = self.text.as_str();
        let (mut edits, mut images, mut sanitiser) = (Edits::new(), Vec::new(), Sanitiser::default());
        let mut events = Parser::new_ext(text, EXTENSIONS).into_offset_iter();
        let definitions = events.reference_definitions().iter().map(|(_, link)| link);
        let unsafe_definitions = definitions.filter(|link| address(&link.dest) == Address::Unsafe);
        edits.extend(unsafe_definitions.map(|link| (link.span.clone(), GAP.to_owned())));

        let (mut in_code, mut seen_heading) = (false, false);
        while let Some((event, range)) = events.next() {
            let written = &text[range.clone()];
            match event {
                Event::Start(Tag::HtmlBlock) => {
                    let lines = events.by_ref().take_while(|(event, _)| *event != Event::End(TagEnd::HtmlBlock));
                    let lines: Vec<_> =
                        lines.filter(|(event, _)| matches!(event, Event::Html(_))).map(|(_, line)| line).collect();
                    let html: String = lines.iter().map(|line| &text[line.clone()]).collect();
                    let cleaned = sanitiser.clean(&html, &str::to_owned);
                    if cleaned != html {
                        let indent =
                            if let [first, second, ..] = &lines[..] { &text[first.end..second.start] } else { "" };
                        let end = range.start + written.trim_end().len();
                        edits.push((range.start..end, cleaned.trim().replace('\n', &format!("\n{indent}"))));
                    }
                }
                Event::InlineHtml(html) => edits.push((range.clone(), sanitiser.clean(&html, &str::to_owned))),
                Event::End(TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::TableCell | TagEnd::Item) => {
                    sanitiser.skipping = None
                }
                Event::Text(_) | Event::Code(_) if sanitiser.skipping.is_some() && !in_code => {
                    edits.push((range.clone(), String::new()))
                }
                Event::Start(Tag::Heading { level, .. }) if !std::mem::replace(&mut seen_heading, true) => {
                    let Span { start, end } = self.in_source(&range);
                    if level == HeadingLevel::H1
                        && writer.report.source.text.get(start..end).and_then(first_heading).as_deref() == Some(title)
                    {
                        edits.push((range.clone(), "\n".to_owned()));
                    }
                }
                Event::Start(Tag::CodeBlock(kind)) => {
                    in_code = true;
                    // Pandoc passes a block marked `{=html}` through, and reads `{key=value}` as attributes.
                    let first_line = written.lines().next().unwrap_or_default();
                    if matches!(&kind, CodeBlockKind::Fenced(info) if info.contains('{') && info.contains('='))
                        && let Some(at) = first_line.find('{')
                    {
                        edits.push((range.start + at..range.start + first_line.len(), String::new()));
                    }
                }
                Event::End(TagEnd::CodeBlock) => in_code = false,
                Event::Text(words) if !in_code && *words == *written => protect(text, range.clone(), &mut edits),
                Event::Start(Tag::Link { link_type: LinkType::Email, .. }) => {}
                Event::Start(ref tag @ (Tag::Link { ref dest_url, .. } | Tag::Image { ref dest_url, .. })) => {
                    let is_bare = matches!(tag, Tag::Link { link_type: LinkType::Autolink, .. });
                    match (address(dest_url), matches!(tag, Tag::Image { .. })) {
                        (Address::Local, true) => sanitiser.images.push(dest_url.to_string()),
                        (Address::Unsafe, _) | (Address::Data, false) => {
                            let ends = |event: &Event, start| matches!(event, Event::End(_)) && start == range.start;
                            let inside = events.by_ref().take_while(|(event, at)| !ends(event, at.start));
                            let words = inside.filter_map(|(event, _)| match event {
                                Event::Text(words) | Event::Code(words) if !is_bare => Some(escape::markdown(&words)),
                                _ => None,
                            });
                            edits.push((range.clone(), format!("<span>{}</span>", words.collect::<String>())));
                            sanitiser.removed.push("this link".to_owned());
                        }
                        // Its text is its address, which takes no escapes.
                        _ if is_bare => drop(events.next()),
                        _ => {}
                    }
                }
                _ => {}
            }
            for what in sanitiser.removed.drain(..) {
                writer.at = self.in_source(&range);
                writer.warn(RenderFault::Unsafe { what });
            }
            for url in sanitiser.images.drain(..).filter(|url| !url.contains(OPEN)) {
                let path = escape::from_url(url.split(['?', '#']).next().unwrap_or_default());
                if !path.is_empty() {
                    images.push((self.in_source(&range), path));
                }
            }
        }

        edits.arrange_by_key(|(range, _)| range.start);
        let (mut cleaned, mut done) = (String::new(), 0);
        for (range, replacement) in edits {
            if range.start >= done {
                cleaned.extend([&text[done..range.start], &replacement]);
                done = range.end;
            }
        }
        self.text = cleaned + &text[done..];
        images
    }
}

/// Escapes the signs in plain text that GitHub or pandoc would take for maths, a tag, a link or attributes.
fn protect(text: &str, range: Range<usize>, edits: &mut Edits) {
    for (offset, sign) in text[range.clone()].match_indices(['$', '<', '{', '(', ':']) {
        let at = range.start + offset;
        let (before, after) = (&text[..at], &text[at + 1..]);
        let is_escaped = before.bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 1;
        let mut before_brace = after.chars().take(200).take_while(|letter| !"}\n".contains(*letter));
        let replacement = match sign {
            "$" => escape::DOLLAR,
            _ if is_escaped => continue,
            "<" if !after.starts_with(char::is_whitespace) => "&lt;",
            "{" if before_brace.any(|letter| letter == '=') => "\\{",
            "(" if before.ends_with(']') => "\\(",
            ":" if before.ends_with(']') => "\\:",
            _ => continue,
        };
        edits.push((at - usize::from(is_escaped)..at + 1, replacement.to_owned()));
    }
}
