//! The KaTeX fonts, and the CSS that names them.

use crate::render::RenderFault;

/// The faces that are used often enough to be carried inside a style sheet.
pub const COMMON: &str = "Main-Regular Math-Italic Size1-Regular Size2-Regular Size3-Regular Size4-Regular \
    AMS-Regular Caligraphic-Regular Main-Bold";
const RARE: &str = "Main-Italic Main-BoldItalic Math-BoldItalic Fraktur-Regular Fraktur-Bold SansSerif-Regular \
    SansSerif-Bold SansSerif-Italic Script-Regular Typewriter-Regular";

/// Text in the face at index `n` has the class `wk-f{n}`.
pub fn faces() -> impl Iterator<Item = &'static str> {
    COMMON.split(' ').chain(RARE.split(' '))
}

pub fn file_name(face: &str) -> String {
    format!("KaTeX_{face}.ttf")
}

pub fn read(name: &str) -> Result<Vec<u8>, RenderFault> {
    ratex_katex_fonts::ttf_bytes(name).map(Vec::from).ok_or_else(|| RenderFault::NoFont { name: name.to_owned() })
}

/// The rules for every face. The first faces get the `urls`; the rest fall back on a system font.
pub fn css(urls: &[String]) -> String {
    let mut css = String::new();
    for (index, face) in faces().enumerate() {
        let slant = if face.ends_with("Italic") { "italic" } else { "normal" };
        let weight = if face.contains("Bold") { "bold" } else { "normal" };
        let (family, look) = (format!("font-family:wk-{face}"), format!("font-style:{slant};font-weight:{weight}"));
        if let Some(url) = urls.get(index) {
            css += &format!("@font-face{{{family};{look};src:url({url})}}\n");
        }
        css += &format!(".wk-f{index}{{{family},Times,serif;{look}}}\n");
    }
    css
}
