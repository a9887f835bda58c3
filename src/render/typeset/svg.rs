//! A laid-out formula as lean SVG: whole numbers, and one text element for each face and size.

use std::fmt::Write;

use ratex_font::{FontId, katex_ttf_glyph_char};
use ratex_types::color::Color;
use ratex_types::display_item::{DisplayItem, DisplayList};
use ratex_types::path_command::PathCommand;

use super::fonts::faces;
use crate::render::escape;

/// SVG units in an em.
pub const EM: f64 = 1000.0;
/// In ems. No formula that can be read is wider or higher.
const LARGEST: f64 = 2000.0;

/// The lengths are in ems. The origin of the shapes is the top left corner.
pub struct Drawing {
    pub width: f64,
    pub height: f64,
    pub depth: f64,
    pub shapes: String,
}

#[derive(Default)]
struct GlyphRun {
    xs: String,
    ys: String,
    text: String,
    is_shared: bool,
}

fn units(ems: f64) -> i64 {
    (ems * EM).round() as i64
}

/// Black stands for the colour of the text around the formula.
fn fill(color: &Color) -> String {
    let [r, g, b] = [color.r, color.g, color.b].map(|part| (part * 255.0).round() as u8);
    if *color == Color::BLACK { String::new() } else { format!(" fill=\"#{r:02x}{g:02x}{b:02x}\"") }
}

impl Drawing {
    pub fn new(list: &DisplayList) -> Result<Drawing, String> {
        if ![list.width, list.height, list.depth].iter().all(|length| length.abs() < LARGEST) {
            return Err("it is too large".to_owned());
        }
        let mut shapes = String::new();
        let mut runs: Vec<((&str, i64, &Color), GlyphRun)> = Vec::new();
        for item in &list.items {
            let mut rectangle = |x: f64, y: f64, width: f64, height: f64, color| {
                let [x, y, width, height] = [x, y, width, height].map(units);
                let _ = write!(shapes, "<path{} d=\"M{x} {y}h{width}v{height}H{x}z\"/>", fill(color));
            };
            match item {
                DisplayItem::GlyphPath { x, y, scale, font, char_code, color } => {
                    let glyph = katex_ttf_glyph_char(FontId::parse(font).unwrap_or(FontId::MainRegular), *char_code);
                    if glyph.is_whitespace() || glyph.is_control() {
                        continue;
                    }
                    // Marks that combine, and scripts that join or reorder, would upset a list of positions.
                    let stands_apart =
                        matches!(u32::from(glyph), ..0x300 | 0x370..0x483 | 0x2010..0x2028 | 0x2100..0x2c00);
                    let key = (font.as_str(), units(*scale), color);
                    let takes_it = |(known, run): &(_, GlyphRun)| stands_apart && *known == key && run.is_shared;
                    let index = runs.iter().take(16).position(takes_it).unwrap_or_else(|| {
                        runs.push((key, GlyphRun { is_shared: stands_apart, ..GlyphRun::default() }));
                        runs.len() - 1
                    });
                    let run = &mut runs[index].1;
                    let _ = (write!(run.xs, "{} ", units(*x)), write!(run.ys, "{} ", units(*y)));
                    escape::push_inert(&mut run.text, glyph);
                }
                DisplayItem::Line { x, y, width, thickness, color, .. } => {
                    rectangle(*x, y - thickness / 2.0, *width, *thickness, color);
                }
                DisplayItem::Rect { x, y, width, height, color } => rectangle(*x, *y, *width, *height, color),
                DisplayItem::Path { x, y, commands, fill: true, color } => {
                    let _ = write!(shapes, "<path{} d=\"{}\"/>", fill(color), outline(*x, *y, commands));
                }
                DisplayItem::Path { x, y, commands, .. } => {
                    let _ = write!(shapes, "<path class=\"wk-stroke\" d=\"{}\"/>", outline(*x, *y, commands));
                }
            }
        }
        for ((font, size, color), GlyphRun { xs, ys, text, .. }) in &runs {
            let face = faces().position(|face| face == *font).unwrap_or(0);
            let _ = write!(shapes, "<text class=\"wk-f{face}\" font-size=\"{size}\"{} ", fill(color));
            let _ = write!(shapes, "x=\"{}\" y=\"{}\">{text}</text>", xs.trim_end(), ys.trim_end());
        }
        Ok(Drawing { width: list.width, height: list.height, depth: list.depth, shapes })
    }
}

fn outline(left: f64, top: f64, commands: &[PathCommand]) -> String {
    let mut data = String::new();
    for command in commands {
        let (letter, points): (char, &[(f64, f64)]) = match *command {
            PathCommand::MoveTo { x, y } => ('M', &[(x, y)]),
            PathCommand::LineTo { x, y } => ('L', &[(x, y)]),
            PathCommand::QuadTo { x1, y1, x, y } => ('Q', &[(x1, y1), (x, y)]),
            PathCommand::CubicTo { x1, y1, x2, y2, x, y } => ('C', &[(x1, y1), (x2, y2), (x, y)]),
            PathCommand::Close => ('Z', &[]),
        };
        let points = Vec::from_iter(points.iter().map(|(x, y)| format!("{} {}", units(left + x), units(top + y))));
        let _ = write!(data, "{letter}{}", points.join(" "));
    }
    data
}
