//! The HTML that prose may hold. Allowed tags are written out afresh, so nothing passes unread.

use super::{CLOSE, OPEN};
use crate::render::escape;

const ALLOWED: &str = "a abbr aside b bdi blockquote br caption center cite code col colgroup dd del details dfn div \
    dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p pre q s samp small span strong sub \
    summary sup table tbody td tfoot th thead tr u ul var wbr";
const VOID: &str = "br col hr img wbr";
/// Left out together with all that they hold.
const OPAQUE: &str = "script style iframe object svg math template textarea noscript title xmp";
const ATTRIBUTES: &str = "id name class title lang dir alt width height align colspan rowspan scope start open style";
/// What a `style` may not hold: each could load something, hide that it does, or cover the page.
const NOT_IN_STYLE: [&str; 9] = ["url", "image", "src", "expression", "position", "script", "\\", "&", "@"];
/// Stands where something was left out, so that the text on its two sides does not join.
pub const GAP: &str = "<!-- -->";

fn among(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|known| known == name)
}

#[derive(Debug, PartialEq)]
pub enum Address {
    Local,
    Remote,
    /// An image inside its own URL.
    Data,
    Unsafe,
}

pub fn address(url: &str) -> Address {
    let url = url.replace(|letter: char| letter <= ' ', "").replace('\\', "/").to_ascii_lowercase();
    let start = url.split(['/', '?', '#']).next().unwrap_or_default();
    let is_image = |kind| url.starts_with(&format!("data:image/{kind};"));
    match start.split_once(':') {
        Some(("http" | "https" | "ftp" | "mailto" | "tel", _)) => Address::Remote,
        Some(_) if ["png", "jpeg", "gif", "webp"].into_iter().any(is_image) => Address::Data,
        Some(_) => Address::Unsafe,
        None if url.starts_with("//") => Address::Remote,
        // A character reference could spell a scheme.
        None if url[..(start.len() + 1).min(url.len())].contains("&#") || start.contains("&colon") => Address::Unsafe,
        None => Address::Local,
    }
}

/// The text of our own HTML, with each formula's letters once.
pub fn bare(html: &str) -> String {
    let visible =
        html.split("<svg").map(|part| part.split_once("</svg>").map_or(part, |(_, after)| after)).collect::<String>();
    let text = visible.split('<').enumerate().map(|(index, part)| match part.split_once('>') {
        Some((_, text)) if index > 0 => text,
        _ => part,
    });
    text.collect::<String>().replace('"', "&quot;")
}

struct Tag<'a> {
    name: String,
    closes: bool,
    attributes: Vec<(String, &'a str)>,
}

/// The tag that `text` starts with, and what follows it.
fn read_tag(text: &str) -> Option<(Tag<'_>, &str)> {
    fn word(text: &str) -> (String, &str) {
        let end = text.find(|c: char| c.is_whitespace() || "/<>=".contains(c)).unwrap_or(text.len());
        (text[..end].to_ascii_lowercase(), &text[end..])
    }
    let ends_value = |c: char| c.is_whitespace() || "<>".contains(c);
    let closes = text.starts_with("</");
    let (name, mut rest) = word(&text[1 + usize::from(closes)..]);
    let mut tag = Tag { name, closes, attributes: Vec::new() };
    while tag.name.starts_with(|c: char| c.is_ascii_alphabetic()) && tag.attributes.len() < 64 {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '/');
        if let Some(after) = rest.strip_prefix('>') {
            return Some((tag, after));
        }
        let (key, after) = Some(word(rest)).filter(|(key, _)| !key.is_empty())?;
        let value;
        (value, rest) = match after.trim_start().strip_prefix('=').map(str::trim_start) {
            Some(quoted) if quoted.starts_with(['"', '\'']) => quoted[1..].split_once(&quoted[..1])?,
            Some(bare) => bare.split_at(bare.find(ends_value).unwrap_or(bare.len())),
            None => ("", after),
        };
        tag.attributes.push((key, value));
    }
    None
}

/// Cleans the fragments of HTML in one document, in order.
#[derive(Default)]
pub struct Sanitiser {
    /// The user's open elements, so that a stray closing tag cannot close one of ours.
    open: Vec<String>,
    /// The element whose contents are being left out.
    pub skipping: Option<String>,
    /// What has been left out, in words, and the local images; for the caller to take.
    pub removed: Vec<String>,
    pub images: Vec<String>,
}

impl Sanitiser {
    /// `relink` gives the address that a local link should have.
    pub fn clean(&mut self, fragment: &str, relink: &dyn Fn(&str) -> String) -> String {
        let (mut out, mut rest) = (String::new(), fragment);
        while !rest.is_empty() {
            let (text, markup) = rest.split_at(rest.find('<').unwrap_or(rest.len()));
            if self.skipping.is_none() {
                // If the tags around it go, the text is read as Markdown, where it must make no link.
                out += &text.replace('>', "&gt;").replace("](", "]&#40;").replace("]:", "]&#58;");
            }
            rest = if let Some(comment) = markup.strip_prefix("<!--") {
                let (inside, after) = comment.split_once("-->").unwrap_or((comment, ""));
                let index = inside.strip_prefix(OPEN).and_then(|token| token.strip_suffix(CLOSE));
                let is_token = index.is_some_and(|index| index.parse::<usize>().is_ok());
                out += if is_token { &markup[..markup.len() - after.len()] } else { GAP };
                after
            } else if let Some((tag, after)) = markup.starts_with('<').then(|| read_tag(markup)).flatten() {
                out += &self.tag(tag, &markup[..markup.len() - after.len()], relink);
                after
            } else {
                out += if markup.is_empty() || self.skipping.is_some() { "" } else { "&lt;" };
                markup.get(1..).unwrap_or_default()
            };
        }
        out
    }

    fn tag(&mut self, tag: Tag, written: &str, relink: &dyn Fn(&str) -> String) -> String {
        let name = tag.name.as_str();
        if let Some(skipped) = &self.skipping {
            if tag.closes && name == skipped {
                self.skipping = None;
            }
            return String::new();
        }
        if !among(ALLOWED, name) {
            let is_opaque = among(OPAQUE, name);
            if !is_opaque && !tag.closes && tag.attributes.is_empty() {
                return escape::html(written);
            }
            if !tag.closes {
                self.removed.push(format!("`<{name}>`"));
                self.skipping = (is_opaque && !written.ends_with("/>")).then_some(tag.name);
            }
            return GAP.to_owned();
        }
        if tag.closes {
            let innermost = self.open.iter().rev().take(64).position(|open| open == name);
            return innermost.map_or_else(|| GAP.to_owned(), |count| self.close(self.open.len() - 1 - count));
        }

        let mut out = format!("<{name}");
        for (key, value) in &tag.attributes {
            let url = value.replace("&amp;", "&");
            let is_unsafe = key == "style" && NOT_IN_STYLE.iter().any(|word| value.to_ascii_lowercase().contains(word));
            let value = match (name, key.as_str(), address(&url)) {
                ("a", "href", Address::Local) => escape::attribute(&relink(&url)),
                ("a", "href", Address::Remote) | ("img", "src", Address::Data) => escape::attribute(&url),
                ("img", "src", Address::Local) => {
                    self.images.push(url.clone());
                    escape::attribute(&url)
                }
                ("img", "src", Address::Remote) => return format!("<a href=\"{0}\">{0}</a>", escape::inert(&url)),
                _ if among(ATTRIBUTES, key) && !is_unsafe => escape::attribute(value).replace("&amp;", "&"),
                _ => {
                    self.removed.push(format!("the `{key}` of `<{name}>`"));
                    continue;
                }
            };
            out += &format!(" {key}=\"{value}\"");
        }
        if !among(VOID, name) {
            self.open.push(tag.name);
        }
        out + ">"
    }

    /// Closes the open elements beyond the outermost `keep`.
    pub fn close(&mut self, keep: usize) -> String {
        self.open.drain(keep..).rev().map(|name| format!("</{name}>")).collect()
    }
}
