//! The KaTeX fonts, and the CSS that names them.

/// Text in the face at index `n` has the class `wk-f{n}`.
pub struct Face {
    pub name: &'static str,
    /// Whether it is used often enough to be carried inside a style sheet.
    pub common: bool,
}

const fn face(name: &'static str, common: bool) -> Face {
    Face { name, common }
}

pub const FACES: [Face; 19] = [
    face("Main-Regular", true),
    face("Math-Italic", true),
    face("Size1-Regular", true),
    face("Size2-Regular", true),
    face("Size3-Regular", true),
    face("Size4-Regular", true),
    face("AMS-Regular", true),
    face("Caligraphic-Regular", true),
    face("Main-Bold", true),
    face("Main-Italic", false),
    face("Main-BoldItalic", false),
    face("Math-BoldItalic", false),
    face("Fraktur-Regular", false),
    face("Fraktur-Bold", false),
    face("SansSerif-Regular", false),
    face("SansSerif-Bold", false),
    face("SansSerif-Italic", false),
    face("Script-Regular", false),
    face("Typewriter-Regular", false),
];

impl Face {
    pub fn file(&self) -> String {
        format!("KaTeX_{}.ttf", self.name)
    }

    /// The rules for every face. One that has no `url` falls back on a system font of its slant and weight.
    pub fn css(url: impl Fn(&Face) -> Result<Option<String>, String>) -> Result<String, String> {
        let mut css = String::new();
        for (index, face) in FACES.iter().enumerate() {
            let slant = if face.name.ends_with("Italic") { "italic" } else { "normal" };
            let weight = if face.name.contains("Bold") { "bold" } else { "normal" };
            let (family, look) =
                (format!("font-family:wk-{}", face.name), format!("font-style:{slant};font-weight:{weight}"));
            if let Some(url) = url(face)? {
                css += &format!("@font-face{{{family};{look};src:url({url})}}\n");
            }
            css += &format!(".wk-f{index}{{{family},Times,serif;{look}}}\n");
        }
        Ok(css)
    }
}

pub fn font_file(name: &str) -> Result<Vec<u8>, String> {
    ratex_katex_fonts::ttf_bytes(name).map(Vec::from).ok_or_else(|| format!("{name} is missing from this build"))
}
