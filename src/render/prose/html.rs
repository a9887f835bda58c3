//! Cleaned Markdown as HTML, with anchors on its headings and links that stay inside the site.

use std::path::Path;

use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd, html::push_html};
use rustc_hash::FxHashMap;

use super::tags::{Address, Sanitiser, address, bare};
use super::{EXTENSIONS, Prose, Slot, words};
use crate::render::{Writer, escape};

pub struct Section {
    pub level: usize,
    /// As GitHub makes it, so that a link to a section works in both outputs.
    pub id: String,
    /// Its words with their tokens, not yet escaped.
    words: String,
}

/// A link to another lecture's source leads to its page.
fn relink(writer: &Writer, url: &str) -> String {
    let (path, fragment) = url.split_at(url.find(['#', '?']).unwrap_or(url.len()));
    let source = writer.report.source.path.parent().unwrap_or(Path::new("")).join(escape::from_url(path));
    let page = if path.is_empty() { None } else { writer.href(&source) };
    page.map_or_else(|| url.to_owned(), |page| page + fragment)
}

impl Prose {
    /// HTML that still holds the tokens.
    pub fn to_html(&self, writer: &Writer) -> (String, Vec<Section>) {
        let options = EXTENSIONS | Options::ENABLE_SMART_PUNCTUATION | Options::ENABLE_GFM;
        let events: Vec<Event> = Parser::new_ext(&self.text, options).collect();
        let (mut out, mut headings, mut sanitiser) = (Vec::new(), Vec::new(), Sanitiser::default());
        let (mut ids, mut in_link, mut next) = (FxHashMap::default(), false, 0);
        let relinked = |url: &str| relink(writer, url);
        let raw = |html: String| Event::InlineHtml(html.into());
        let html_line = |event: &Event| if let Event::Html(line) = event { Some(line.to_string()) } else { None };
        while let Some(event) = events.get(next) {
            next += 1;
            let inside =
                |end: TagEnd| &events[next..][..events[next..].iter().take_while(|e| **e != Event::End(end)).count()];
            if let Event::Start(Tag::Link { .. }) | Event::End(TagEnd::Link) = event {
                in_link = matches!(event, Event::Start(_));
            }
            match event.clone() {
                Event::Start(Tag::HtmlBlock) => {
                    let lines = inside(TagEnd::HtmlBlock);
                    let html: String = lines.iter().filter_map(html_line).collect();
                    next += lines.len();
                    out.push(raw(sanitiser.clean(&html, &relinked)));
                }
                Event::InlineHtml(html) | Event::Html(html) => out.push(raw(sanitiser.clean(&html, &relinked))),
                Event::Start(Tag::Heading { level, .. }) => {
                    let words = words(inside(TagEnd::Heading(level)));
                    let id = self.unique_id(&words, &mut ids);
                    let (classes, attrs) = (Vec::new(), Vec::new());
                    out.push(Event::Start(Tag::Heading { level, id: Some(id.clone().into()), classes, attrs }));
                    headings.push(Section { level: level as usize, id, words });
                }
                Event::Start(Tag::Link { link_type, dest_url, title, id }) => {
                    let dest_url = match address(&dest_url) {
                        _ if link_type == LinkType::Email => dest_url,
                        Address::Local => relink(writer, &dest_url).into(),
                        Address::Remote => dest_url,
                        Address::Data | Address::Unsafe => "".into(),
                    };
                    out.push(Event::Start(Tag::Link { link_type, dest_url, title, id }));
                }
                Event::Start(Tag::Image { dest_url, title, .. }) => {
                    let (first, alt) = (next - 1, words(inside(TagEnd::Image)));
                    next += inside(TagEnd::Image).len() + 1;
                    let is_alone = first > 0
                        && events[first - 1] == Event::Start(Tag::Paragraph)
                        && events.get(next) == Some(&Event::End(TagEnd::Paragraph));
                    let [url, alt, title] = [&*dest_url, &alt, &*title].map(escape::attribute);
                    let name = if alt.is_empty() { &url } else { &alt };
                    let html = match address(&dest_url) {
                        Address::Local | Address::Data if is_alone => {
                            out.pop();
                            next += 1;
                            let caption = if title.is_empty() { &alt } else { &title };
                            let image = format!("<img src=\"{url}\" alt=\"{alt}\">");
                            format!("<figure>{image}<figcaption>{caption}</figcaption></figure>\n")
                        }
                        Address::Local | Address::Data => {
                            format!("<img src=\"{url}\" alt=\"{alt}\" title=\"{title}\">")
                        }
                        Address::Remote if !in_link => format!("<a href=\"{url}\">{name}</a>"),
                        _ => alt,
                    };
                    out.push(raw(html));
                }
                Event::Start(Tag::Table(_)) => out.extend([raw("<div class=\"wk-table\">".to_owned()), event.clone()]),
                Event::End(TagEnd::Table) => out.extend([event.clone(), raw("</div>\n".to_owned())]),
                other => out.push(other),
            }
        }
        let mut html = String::new();
        push_html(&mut html, out.into_iter());
        (html.replace("<span>$</span>", "$") + &sanitiser.close(0), headings)
    }

    fn unique_id(&self, words: &str, taken: &mut FxHashMap<String, usize>) -> String {
        let mut plain = String::new();
        for (slot, after) in self.stretches(words) {
            plain.extend([if let Some((_, Slot::Maths { latex, .. })) = slot { latex.as_str() } else { "" }, after]);
        }
        let kept = plain.trim().to_lowercase().replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        let id = if kept.is_empty() { "section".to_owned() } else { kept.replace(' ', "-") };
        match *taken.entry(id.clone()).and_modify(|count| *count += 1).or_default() {
            0 => id,
            count => format!("{id}-{count}"),
        }
    }

    /// A heading's words in the writer's format, with no link in them.
    pub fn heading_text(&self, heading: &Section, writer: &mut Writer, html_items: &[String]) -> String {
        let mut text = String::new();
        for (slot, after) in self.stretches(&heading.words) {
            if let Some((span, slot)) = slot {
                writer.at = *span;
                text += &match slot {
                    Slot::Maths { latex, .. } => writer.maths(latex),
                    Slot::Inline(index) | Slot::Block(index) => bare(&html_items[*index]),
                };
            }
            text += &writer.literal(after);
        }
        text
    }
}
