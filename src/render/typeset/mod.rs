//! LaTeX as inline SVG, with MathML beside it for screen readers.

pub mod fonts;
mod mathml;
mod svg;

use std::fmt::Write;
use std::rc::Rc;

use ratex_layout::{LayoutOptions, layout, to_display_list, validate_layout};
use ratex_parser::parse_node::AtomFamily;
use ratex_parser::{Mode, ParseNode, Parser};
use ratex_types::math_style::MathStyle;
use rustc_hash::FxHashMap;
pub use svg::{Drawing, EM};

use super::escape;

/// The size of formulas against the text around them, which makes their small letters equally high.
pub const SCALE: f64 = 1.08;
/// In bytes. The parser bounds nesting itself.
const LONGEST: usize = 20_000;
/// The work allowed on one page: a unit for each byte of a formula that is used, and four more where it is new.
const MOST_WORK: usize = 12_000_000;
/// What a formula costs apart from its length, in bytes.
const OVERHEAD: usize = 30;
/// A formula of no more bytes than this stays in one piece.
const SHORT: usize = 40;
/// In ems, what fits on any screen. Anything wider may shrink, down to `SMALLEST` of its size, before it scrolls.
const NARROW: f64 = 13.0;
/// In ems, what fits on any line of a wide screen or of paper.
pub const WHOLE: f64 = 20.0;
const SMALLEST: f64 = 0.68;

/// Commands that define others, or that link, load or style something in whatever renders the Markdown.
const REFUSED: &str = "def gdef edef xdef let futurelet global newcommand renewcommand providecommand \
    DeclareMathOperator href url includegraphics htmlClass htmlId htmlStyle htmlData";

pub struct Typeset {
    pub latex: String,
    pub pieces: Vec<Segment>,
    mathml: String,
}

/// A line may break before any piece but the first.
pub struct Segment {
    /// Where it starts in the LaTeX, unless it comes out of a macro.
    pub start: Option<usize>,
    joint: Joint,
    /// The width of the equation, side or term that a break before it would split.
    pub splits: f64,
    pub drawing: Drawing,
}

/// What stands at the start of a piece, the best place for a break first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Joint {
    Gap,
    Relation,
    Term,
    Factor,
}

/// Sets each distinct formula of a page once.
#[derive(Default)]
pub struct Typesetter {
    /// Inline formulas, then displays.
    done: [FxHashMap<String, Result<Rc<Typeset>, String>>; 2],
    work: usize,
}

impl Typesetter {
    pub fn is_spent(&self) -> bool {
        self.work > MOST_WORK
    }

    pub fn set(&mut self, latex: &str, display: bool) -> Result<Rc<Typeset>, String> {
        let done = &mut self.done[usize::from(display)];
        let known = done.get(latex);
        self.work += (latex.len() + OVERHEAD) * if known.is_some() { 1 } else { 5 };
        let new = || Typeset::new(latex, display).map(Rc::new);
        known.cloned().unwrap_or_else(|| done.entry(latex.to_owned()).or_insert_with(new).clone())
    }
}

impl Typeset {
    fn new(latex: &str, display: bool) -> Result<Typeset, String> {
        if latex.len() > LONGEST {
            return Err(format!("it is longer than {LONGEST} bytes"));
        }
        let mut commands = latex.split('\\').skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphabetic()).next());
        if let Some(command) = commands.find(|command| REFUSED.split(' ').any(|refused| refused == *command)) {
            return Err(format!("`\\{command}` is not allowed in a formula"));
        }
        let mut nodes = Parser::new(latex).parse().map_err(|error| error.message)?;
        let style = if display { MathStyle::Display } else { MathStyle::Text };
        let options = LayoutOptions { style, ..LayoutOptions::default() };
        let mathml = mathml::row(&nodes);

        let mut cuts = if latex.len() > SHORT { cuts(&nodes) } else { Vec::new() };
        cuts.insert(0, (0, Joint::Gap));
        let mut pieces = Vec::new();
        for (cut, joint) in cuts.into_iter().rev() {
            let mut run = nodes.split_off(cut);
            let is_at = |start: usize, text: &str| latex.get(start..).is_some_and(|rest| rest.starts_with(text));
            let start = match run.first() {
                Some(ParseNode::Atom { text, loc: Some(at), .. }) if cut > 0 && is_at(at.start, text) => Some(at.start),
                _ => None,
            };
            if joint != Joint::Gap {
                // An operator keeps the space on its left only if something stands there.
                run.insert(0, ParseNode::OrdGroup { mode: Mode::Math, body: Vec::new(), semisimple: None, loc: None });
            }
            let boxes = layout(&run, &options);
            validate_layout(&boxes)?;
            let drawing = Drawing::new(&to_display_list(&boxes))?;
            pieces.push(Segment { start, joint, splits: f64::INFINITY, drawing });
        }
        pieces.reverse();
        for joint in [Joint::Relation, Joint::Term, Joint::Factor] {
            for part in pieces.chunk_by_mut(|_, next| next.joint >= joint) {
                let width = part.iter().map(|piece| piece.drawing.width).sum();
                part[1..].iter_mut().for_each(|piece| piece.splits = width);
            }
        }
        Ok(Typeset { latex: latex.to_owned(), pieces, mathml })
    }

    /// In ems of the formula's own font.
    pub fn width(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.drawing.width).sum()
    }

    /// The greatest of one length over its pieces.
    pub fn most(&self, length: fn(&Drawing) -> f64) -> f64 {
        self.pieces.iter().map(|piece| length(&piece.drawing)).fold(0.0, f64::max)
    }

    /// For places that can hold no markup: its letters and signs, or its LaTeX if they would not say enough.
    pub fn plain_text(&self) -> String {
        let letters: String = self.mathml.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect();
        let is_flat = !["<mfrac", "<msqrt", "<mroot", "sup>", "&"].iter().any(|sign| self.mathml.contains(sign));
        if is_flat { letters } else { self.latex.clone() }
    }

    /// One line of HTML, from `<span class="wk-math" data-tex="` to `</math></span></span>`.
    pub fn html(&self) -> String {
        let mut html = format!("<span class=\"wk-math\" data-tex=\"{}\">", escape::attribute(&self.latex));
        // Browsers round each box to whole pixels. Boxes of one height round alike, and so share their baseline.
        let (height, depth) = (self.most(|drawing| drawing.height), self.most(|drawing| drawing.depth));
        for (index, piece) in self.pieces.iter().enumerate() {
            // What fits on a line stays whole, so that the line breaks at a better place before it.
            html += match piece.splits {
                width if index == 0 || width <= NARROW => "",
                width if width <= WHOLE => "<wbr class=\"wk-tight\">",
                _ => "<wbr>",
            };
            piece.write(&mut html, height, depth);
        }
        html + "<span class=\"wk-spoken\"><math>" + &self.mathml + "</math></span></span>"
    }
}

impl Segment {
    fn write(&self, html: &mut String, height: f64, depth: f64) {
        let Drawing { width, ref shapes, .. } = self.drawing;
        let top = ((self.drawing.height - height) * EM).round() as i64;
        let [box_width, box_height] = [width, height + depth].map(|length| ((length * EM).round() as i64).max(1));
        let ems = |length: f64| (length * SCALE * 1000.0).round() / 1000.0 + 0.0;
        let (wide, high, drop) = (ems(width.max(0.0)), ems(height + depth), ems(-depth));
        let _ = write!(html, "<svg aria-hidden=\"true\" viewBox=\"0 {top} {box_width} {box_height}\" ");
        let _ = write!(html, "style=\"width:{wide}em;height:{high}em;vertical-align:{drop}em");
        if width > NARROW {
            let _ = write!(html, ";min-width:{}em", ems(width * SMALLEST));
        }
        html.extend(["\">", shapes, "</svg>"]);
    }
}

/// The wide spaces, relations and operators that stand between two operands and outside all brackets of text size.
fn cuts(nodes: &[ParseNode]) -> Vec<(usize, Joint)> {
    let (mut cuts, mut depth, mut after_operand) = (Vec::new(), 0_usize, false);
    for (index, node) in nodes.iter().enumerate() {
        let bare = if let ParseNode::SupSub { base: Some(base), .. } = node { base } else { node };
        let follows = std::mem::replace(&mut after_operand, true);
        match bare {
            ParseNode::Atom { family: AtomFamily::Open, .. } => (depth, after_operand) = (depth + 1, false),
            ParseNode::Atom { family: AtomFamily::Close, .. } => depth = depth.saturating_sub(1),
            ParseNode::Atom { family, text, .. } => {
                after_operand = false;
                let is_power_of_ten = matches!(nodes.get(index + 2), Some(ParseNode::SupSub { .. }))
                    && matches!(&nodes[index + 1], ParseNode::TextOrd { text, .. } if text == "1");
                let joint = match text.as_str() {
                    "\\times" => (!is_power_of_ten).then_some(Joint::Factor),
                    "+" | "-" | "\\pm" | "\\div" => Some(Joint::Term),
                    // A lone name is not left on a line by itself.
                    _ => (*family == AtomFamily::Rel && index > 1).then_some(Joint::Relation),
                };
                if follows && depth == 0 {
                    cuts.extend(joint.map(|joint| (index, joint)));
                }
            }
            ParseNode::Kern { dimension, .. } if dimension.unit == "em" && dimension.number >= 1.0 => {
                after_operand = false;
                if depth == 0 && index > 0 && index + 1 < nodes.len() {
                    cuts.push((index + 1, Joint::Gap));
                }
            }
            ParseNode::DelimSizing { mclass, .. } => after_operand = mclass != "mopen",
            ParseNode::Op { .. } | ParseNode::MClass { .. } | ParseNode::HtmlMathMl { .. } => after_operand = false,
            ParseNode::Cr { .. } | ParseNode::Tag { .. } => return Vec::new(),
            _ => {}
        }
    }
    cuts
}
