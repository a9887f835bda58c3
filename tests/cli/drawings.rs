//! HTML made fit for a snapshot that can be read. The unit tests of src/render use it too.

/// Puts the attribute that follows each `start`, in `⟦ ⟧`, in the place of all from there through `end`.
fn reduced(html: &str, start: &str, end: &str) -> String {
    let mut parts = html.split(start);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |done, part| {
        let (text, after) = (part.split('"').next().unwrap(), part.split_once(end).unwrap().1);
        let entities = [("&lt;", "<"), ("&gt;", ">"), ("&#124;", "|"), ("&amp;", "&")];
        let text = entities.iter().fold(text.to_owned(), |text, (entity, sign)| text.replace(entity, sign));
        done + "⟦" + &text + "⟧" + after
    })
}

/// Each formula as its LaTeX, and each plot as its text alternative.
pub fn without_drawings(html: &str) -> String {
    let html = reduced(html, "<span class=\"wk-math\" data-tex=\"", "</math></span></span>");
    reduced(&html, "<svg role=\"img\" aria-label=\"", "</svg></svg>")
}
