//! A plot as SVG: frame, ticks, curves and typeset labels. Lengths are in pixels at full size.

use std::fmt::Write;

use super::Writer;
use super::typeset::{EM, fonts};
use crate::report::{Axis, Plot};

const WIDTH: f64 = 520.0;
const FRAME_HEIGHT: f64 = 270.0;
const RIGHT: f64 = WIDTH - 24.0;
const TICK_SIZE: f64 = 15.0;
const LABEL_SIZE: f64 = 17.0;
/// They read on white and on black, and the dashes tell the curves apart in grey print.
const COLOURS: [&str; 6] = ["#2f74c0", "#d1601f", "#2b9366", "#a557b8", "#a88a10", "#7a828c"];
const DASHES: [&str; 5] = ["none", "8 4", "2 4", "10 4 2 4", "14 5"];

pub struct Shapes {
    height: f64,
    body: String,
}

impl Shapes {
    /// `label` is escaped already.
    pub fn inline(&self, label: &str) -> String {
        let Shapes { height, body } = self;
        let size = format!("viewBox=\"0 0 {WIDTH} {height}\"");
        format!("<svg role=\"img\" aria-label=\"{label}\" {size} fill=\"currentColor\">{body}</svg>")
    }

    /// As a file. An image can load no fonts, so its letters are the system's, each at its typeset place.
    pub fn standalone(&self, label: &str) -> String {
        let Shapes { height, body } = self;
        let style = fonts::css(&[]);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" color=\"#000\">\n<title>{label}</title>\n<style>\n{style}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}\n</svg>\n"
        )
    }
}

/// To three significant figures, as plain text.
pub fn rounded(value: f64) -> String {
    let short: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-3..1e6).contains(&short.abs()) { (short + 0.0).to_string() } else { format!("{short:e}") }
}

/// An axis from `low` to `high`, which are powers of ten if it is logarithmic.
struct AxisScale {
    low: f64,
    high: f64,
    log: bool,
    /// Each with its place on the axis, and its LaTeX unless it is a minor one.
    ticks: Vec<(f64, Option<String>)>,
}

impl AxisScale {
    /// With `widen`, the ends move out to the next ticks.
    fn new(axis: &Axis, widen: bool) -> AxisScale {
        let place = |value: f64| if axis.log { value.log10() } else { value };
        let (a, b) = (place(axis.range.0), place(axis.range.1));
        let (mut low, mut high) = if (a - b).is_finite() { (a.min(b), a.max(b)) } else { (0.0, 1.0) };
        if high - low <= 1e-9 * high.abs() + 1e-300 {
            let margin = if high.abs() < 1e-290 { 1.0 } else { high.abs() / 10.0 };
            (low, high) = (low - margin, high + margin);
        }
        if axis.log && widen {
            let margin = (high - low) / 16.0;
            (low, high) = (low - margin, high + margin);
        }
        let ticks = match axis.log {
            true if high - low >= 1.0 => decades(low, high),
            true => even_ticks(10_f64.powf(low), 10_f64.powf(high), false),
            false => even_ticks(low, high, widen),
        };
        let ticks = ticks.into_iter().map(|(value, label)| (place(value), label)).filter(|(at, _)| at.is_finite());
        let ticks: Vec<_> = ticks.collect();
        let (low, high) = ticks.iter().fold((low, high), |(low, high), (at, _)| (low.min(*at), high.max(*at)));
        AxisScale { low, high, log: axis.log, ticks }
    }

    /// From 0 at the low end to 1 at the high end.
    fn share(&self, place: f64) -> f64 {
        ((place - self.low) / (self.high - self.low)).clamp(-100.0, 100.0)
    }

    fn share_of(&self, value: f64) -> f64 {
        self.share(if self.log { value.log10() } else { value })
    }
}

/// About five multiples of 1, 2 or 5 times a power of ten.
fn even_ticks(low: f64, high: f64, widen: bool) -> Vec<(f64, Option<String>)> {
    let rough = (high - low) / 6.0;
    let power = rough.log10().floor() as i32;
    let digit = [1, 2, 5].into_iter().find(|digit| f64::from(*digit) * 10_f64.powi(power) >= rough);
    let (digit, power) = digit.map_or((1, power + 1), |digit| (digit, power));
    let step = f64::from(digit) * 10_f64.powi(power);
    let slack = if widen { 1.0 - 1e-6 } else { 1e-6 };
    let counts = (low / step - slack).ceil() as i64..=(high / step + slack).floor() as i64;
    let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
    let shown_power = if (-3..6).contains(&magnitude) { 0 } else { magnitude };
    let label = |count: i64| {
        let mantissa = count as f64 * f64::from(digit) * 10_f64.powi(power - shown_power);
        let digits = format!("{mantissa:.0$}", (shown_power - power).max(0) as usize);
        match (count, shown_power) {
            (0, _) => "0".to_owned(),
            (_, 0) => digits,
            _ => format!("{digits}{{\\times}}10^{{{shown_power}}}"),
        }
    };
    counts.take(12).map(|count| (count as f64 * step, Some(label(count)))).collect()
}

fn decades(low: f64, high: f64) -> Vec<(f64, Option<String>)> {
    let every = ((high - low) / 8.0).ceil() as i32;
    let mut ticks = Vec::new();
    for power in (low.floor() as i32..=high.ceil() as i32).filter(|power| power % every == 0) {
        for digit in 1..if every == 1 { 10 } else { 2 } {
            let value = f64::from(digit) * 10_f64.powi(power);
            let label = match digit {
                1 | 2 | 5 if high - low < 2.0 && (-3..5).contains(&power) => Some(rounded(value)),
                1 => Some(format!("10^{{{power}}}")),
                _ => None,
            };
            ticks.push((value, label));
        }
    }
    ticks.retain(|(value, _)| (low - 1e-9..=high + 1e-9).contains(&value.log10()));
    ticks
}

struct Canvas<'a, 'page> {
    body: String,
    writer: &'a mut Writer<'page>,
}

impl Canvas<'_, '_> {
    fn width(&mut self, latex: &str, size: f64) -> f64 {
        self.writer.typeset(latex, false).map_or(0.0, |formula| formula.width() * size)
    }

    /// `anchor` is the share of the label's width that lies left of `x`; `y` is its baseline. It shrinks to fit `room`.
    fn label(&mut self, latex: &str, (x, y): (f64, f64), anchor: f64, size: f64, room: f64) {
        let Some(formula) = self.writer.typeset(latex, false) else { return };
        let size = size.min(room / formula.width());
        let mut left = x - anchor * formula.width() * size;
        for drawing in formula.pieces.iter().map(|piece| &piece.drawing) {
            let (top, scale) = (y - drawing.height * size, size / EM);
            let place = format!("translate({left:.1} {top:.1}) scale({scale:.4})");
            let _ = write!(self.body, "<g transform=\"{place}\">{}</g>", drawing.shapes);
            left += drawing.width * size;
        }
    }

    fn stroke(&mut self, path: &str, look: &str) {
        let _ = write!(self.body, "<path d=\"{path}\" fill=\"none\" {look}/>");
    }

    fn curve(&mut self, index: usize, path: &str) {
        let (colour, dashes) = (COLOURS[index % COLOURS.len()], DASHES[index % DASHES.len()]);
        let look = format!(r#"stroke="{colour}" stroke-dasharray="{dashes}" stroke-width="2" stroke-linejoin="round""#);
        self.stroke(path, &look);
    }

    /// In rows above the frame. Gives the height that it takes.
    fn legend(&mut self, labels: &[String], left: f64) -> f64 {
        const SAMPLE: f64 = 36.0;
        const ROW: f64 = 24.0;
        let (mut x, mut y) = (left, 18.0);
        for (index, label) in labels.iter().enumerate() {
            let width = self.width(label, TICK_SIZE);
            if x > left && x + SAMPLE + width > RIGHT {
                (x, y) = (left, y + ROW);
            }
            self.curve(index, &format!("M{x:.1} {}h28", y - 4.0));
            self.label(label, (x + SAMPLE, y), 0.0, TICK_SIZE, RIGHT - left - SAMPLE);
            x += SAMPLE + width + 22.0;
        }
        if labels.is_empty() { 12.0 } else { y + 16.0 }
    }
}

/// The labels are in LaTeX. The legend is empty, or has one for each curve.
pub fn draw(plot: &Plot, [x_label, y_label]: &[String; 2], legend: &[String], writer: &mut Writer) -> Shapes {
    let mut canvas = Canvas { body: String::new(), writer };
    let (across, up) = (AxisScale::new(&plot.x, false), AxisScale::new(&plot.y, true));
    let numbers = up.ticks.iter().filter_map(|(_, label)| label.as_ref());
    let left = (numbers.map(|label| canvas.width(label, TICK_SIZE)).fold(0.0, f64::max) + 42.0).round();
    let top = canvas.legend(legend, left);
    let (width, bottom) = (RIGHT - left, top + FRAME_HEIGHT);

    let (mut grid, mut frame) = (String::new(), format!("M{left} {top}H{RIGHT}V{bottom}H{left}z"));
    for (place, label) in &across.ticks {
        let x = left + width * across.share(*place);
        let _ = write!(frame, "M{x:.1} {bottom}v{}", if label.is_some() { -6 } else { -3 });
        if let Some(label) = label {
            let _ = write!(grid, "M{x:.1} {top}V{bottom}");
            let room = width / across.ticks.iter().filter(|(_, label)| label.is_some()).count() as f64;
            canvas.label(label, (x, bottom + 20.0), 0.5, TICK_SIZE, room.min(2.0 * (WIDTH - x)));
        }
    }
    for (place, label) in &up.ticks {
        let y = bottom - FRAME_HEIGHT * up.share(*place);
        let _ = write!(frame, "M{left} {y:.1}h{}", if label.is_some() { 6 } else { 3 });
        if let Some(label) = label {
            let _ = write!(grid, "M{left} {y:.1}H{RIGHT}");
            canvas.label(label, (left - 7.0, y + 5.0), 1.0, TICK_SIZE, left);
        }
    }
    canvas.stroke(&grid, r#"stroke="currentColor" opacity="0.12""#);
    canvas.stroke(&frame, r#"stroke="currentColor" opacity="0.75""#);
    canvas.label(x_label, (left + width / 2.0, bottom + 45.0), 0.5, LABEL_SIZE, width);
    canvas.body.push_str("<g transform=\"rotate(-90)\">");
    canvas.label(y_label, (-top - FRAME_HEIGHT / 2.0, 20.0), 0.5, LABEL_SIZE, FRAME_HEIGHT);

    // An inner `svg` clips the curves, with no id that could clash between the plots of a page.
    let (clip_top, clip_height) = (top - 1.0, FRAME_HEIGHT + 2.0);
    let _ = write!(canvas.body, r#"</g><svg x="{left}" y="{clip_top}" width="{width}" height="{clip_height}">"#);
    for (index, curve) in plot.curves.iter().enumerate() {
        let mut path = String::new();
        for run in &curve.runs {
            let points =
                run.iter().map(|(x, y)| (width * across.share_of(*x), 1.0 + FRAME_HEIGHT * (1.0 - up.share_of(*y))));
            for (count, (x, y)) in points.filter(|(x, y)| (x + y).is_finite()).enumerate() {
                let _ = write!(path, "{}{x:.1} {y:.1}", if count == 0 { 'M' } else { ' ' });
            }
        }
        canvas.curve(index, &path);
    }
    Shapes { height: bottom + 56.0, body: canvas.body + "</svg>" }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: (f64, f64), log: bool) -> String {
        let ticks = AxisScale::new(&Axis { unit: None, log, range }, true).ticks;
        ticks.into_iter().filter_map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_numbers_that_cover_the_range() {
        assert_eq!(labels((0.0, 0.47), false), "0 0.1 0.2 0.3 0.4 0.5");
        assert_eq!(labels((-3.0, 17.0), false), "-5 0 5 10 15 20");
        assert_eq!(labels((1.0, 1e3), true), "10^{0} 10^{1} 10^{2} 10^{3}");
        assert_eq!(labels((0.1, 1.2), true), "0.1 0.2 0.5 1");
        assert!(labels((0.0, 4e-7), false).ends_with(r"4{\times}10^{-7}"));
    }

    #[test]
    fn degenerate_ranges_still_have_an_axis() {
        for range in [(2.0, 2.0), (0.0, 0.0), (f64::NAN, 1.0), (-1e308, 1e308), (1e-200, 2e-200), (5.0, 1.0)] {
            assert!(!labels(range, false).is_empty() && !labels(range, true).is_empty(), "{range:?}");
        }
    }
}
