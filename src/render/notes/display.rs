//! A chain of formulas on lines of its own, aligned at its relations and broken by measured width.

use std::rc::Rc;

use tera::Value;

use super::is_datum;
use crate::base::Relation;
use crate::expr::{Chain, Expr};
use crate::render::latex::{self, Position};
use crate::render::typeset::{SCALE, Typeset, WHOLE};
use crate::render::{Arguments, Markup, Writer, escape};

/// The room for a formula on A4 or a wide screen. All widths here are in ems of the formula's font.
const LINE: f64 = 34.0;
/// A piece wider than this would not fit a phone even when shrunk.
const WIDEST_PIECE: f64 = 26.0;
/// A fraction wider than this would be hard to read once it is shrunk to fit the page.
const WIDEST_FRACTION: f64 = 39.0;
/// A left side wider than this gets a row to itself.
const WIDEST_LEFT: f64 = 12.0;
/// The space that TeX puts before a relation.
const THICK_SPACE: f64 = 5.0 / 18.0;

#[derive(Clone)]
pub struct Display {
    pub chain: Chain,
    /// For each link, or for the lone expression; made by `Writer::note`.
    pub notes: Vec<String>,
    pub number: Option<usize>,
    /// "proved", "refuted" or "undecided".
    pub verdict: Option<&'static str>,
    pub boxed: bool,
    /// Whether its `≈` holds within a tolerance, and is not a rounding.
    pub is_loose: bool,
}

impl Display {
    pub fn new(chain: impl Into<Chain>, number: Option<usize>) -> Display {
        let chain = chain.into();
        let notes = vec![String::new(); chain.links.len().max(1)];
        Display { chain, notes, number, verdict: None, boxed: false, is_loose: false }
    }
}

struct TexRow {
    latex: String,
    /// Where its first relation starts in the LaTeX.
    aligned_at: usize,
    note: String,
}

impl Writer<'_> {
    /// A phrase to stand beside a formula. In Markdown it is part of the LaTeX.
    pub(super) fn note(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        if self.format == Markup::Markdown { self.as_latex(write) } else { write(self) }
    }

    fn width(&mut self, latex: &str) -> f64 {
        self.typeset(latex, true).map_or(0.0, |formula| formula.width())
    }

    /// The rows for the chain, and how far all but the first are indented.
    fn rows(&mut self, display: &Display, setting: Position) -> (Vec<TexRow>, f64) {
        let mut print = |expr: &Expr| self.print(setting, |printer| printer.expr(expr));
        let left = print(&display.chain.first);
        let link = |(sign, side): &(Relation, Expr)| format!("{} {}", latex::relation(*sign), print(side));
        let links: Vec<String> = display.chain.links.iter().map(link).collect();
        let room = match display.notes.iter().filter(|note| !note.is_empty()).count() {
            0 => LINE,
            1 => LINE / 2.0,
            _ => 0.0,
        };
        let whole = [std::slice::from_ref(&left), &links].concat().join(" ");
        let is_one_row = match links.len() {
            _ if display.boxed => true,
            0 => true,
            1 => self.width(&whole) <= LINE || self.width(&left) <= WIDEST_LEFT,
            _ => whole.len() as f64 <= 8.0 * room && self.width(&whole) <= room,
        };
        if is_one_row {
            return (vec![TexRow { latex: whole, aligned_at: left.len(), note: display.notes.concat() }], 1.0);
        }

        let hang = self.width(&left);
        let is_apart = hang > WIDEST_LEFT;
        let mut rows =
            vec![TexRow { aligned_at: if is_apart { 0 } else { left.len() }, latex: left, note: String::new() }];
        for (index, (link, note)) in links.into_iter().zip(&display.notes).enumerate() {
            let (relation, side) = &display.chain.links[index];
            let is_value = is_datum(side) || *relation == Relation::Approximately && link.len() < 50;
            let last = rows.len() - 1;
            let has_room = (note.is_empty() || rows[last].note.is_empty()) && rows[last].latex.len() < 60;
            let joins = if index == 0 { !is_apart } else { is_value && has_room };
            if joins {
                rows[last].latex += &format!(" {link}");
                rows[last].note += note;
            } else {
                rows.push(TexRow { latex: link, aligned_at: 0, note: note.clone() });
            }
        }
        (rows, if is_apart { 1.0 } else { hang + THICK_SPACE })
    }

    pub(super) fn display(&mut self, display: Display) -> String {
        let (mut rows, mut hang) = self.rows(&display, Position::Display);
        for (setting, room) in [(Position::Breakable, WIDEST_PIECE), (Position::Unstacked, WIDEST_FRACTION)] {
            let widest = self.widest_piece(&rows);
            if widest <= room {
                break;
            }
            let broken = self.rows(&display, setting);
            if self.widest_piece(&broken.0) < widest - 4.0 {
                (rows, hang) = broken;
            }
        }
        self.set_rows(&rows, hang, &display)
    }

    fn widest_piece(&mut self, rows: &[TexRow]) -> f64 {
        let formulas = rows.iter().filter_map(|row| self.typeset(&row.latex, true));
        formulas.map(|formula| formula.most(|drawing| drawing.width)).fold(0.0, f64::max)
    }

    /// Short equations share a line. The last carries the number.
    pub(super) fn equations(&mut self, chains: &[Chain], number: Option<usize>, boxed: bool) -> Vec<String> {
        let display = |chain: &Chain, number| Display { boxed, ..Display::new(chain.clone(), number) };
        if let [first, _, ..] = chains {
            let all = chains.iter().map(|chain| self.print(Position::Display, |printer| printer.chain(chain)));
            let latex = all.collect::<Vec<_>>().join(", \\qquad ");
            if latex.len() < 400 && self.width(&latex) <= LINE - 3.0 {
                let row = TexRow { latex, aligned_at: 0, note: String::new() };
                return vec![self.set_rows(&[row], 1.0, &display(first, number))];
            }
            let (earlier, later) = chains.split_at(chains.len().div_ceil(2));
            return [self.equations(earlier, None, boxed), self.equations(later, number, boxed)].concat();
        }
        chains.iter().map(|chain| self.display(display(chain, number))).collect()
    }

    fn set_rows(&mut self, rows: &[TexRow], hang: f64, display: &Display) -> String {
        let formulas: Vec<Option<Rc<Typeset>>> = rows.iter().map(|row| self.typeset(&row.latex, true)).collect();
        let Display { number, verdict, boxed, .. } = display;
        if self.format == Markup::Html {
            let rows = rows.iter().zip(&formulas).map(|(row, formula)| {
                let formula = formula.as_ref().map_or_else(|| self.untypeset(&row.latex), |formula| formula.html());
                self.record(&[("formula", &formula), ("note", &row.note)])
            });
            let (rows, indent) = (&Value::from(Vec::from_iter(rows)), &format!("{:.2}em", hang * SCALE));
            let arguments: Arguments =
                &[("rows", rows), ("indent", indent), ("boxed", boxed), ("number", number), ("verdict", verdict)];
            return self.part("display", arguments);
        }
        let Some(formulas) = formulas.into_iter().collect::<Option<Vec<_>>>() else {
            let text = rows.iter().map(|row| self.untypeset(&row.latex)).collect::<Vec<_>>().join(" ");
            return self.paragraph(text);
        };
        let mark = self.part("mark", &[("verdict", verdict)]);
        let latex = escape::portable(&aligned(rows, &formulas, hang, &mark, display.boxed), true);
        self.part("display", &[("latex", &latex), ("number", number)])
    }
}

/// The rows as one LaTeX formula, with lines broken to the width of a page.
fn aligned(rows: &[TexRow], formulas: &[Rc<Typeset>], hang: f64, mark: &str, boxed: bool) -> String {
    let mut lines: Vec<(String, &str)> = Vec::new();
    for (index, (row, formula)) in rows.iter().zip(formulas).enumerate() {
        let mut starts = vec![0];
        let mut used = if index == 0 { 0.0 } else { hang };
        for run in formula.pieces.chunk_by(|_, next| next.splits <= WHOLE) {
            let width: f64 = run.iter().map(|piece| piece.drawing.width).sum();
            used += width;
            if let Some(start) = run[0].start.filter(|start| used > LINE && *start > starts[starts.len() - 1]) {
                starts.push(start);
                used = hang + 1.0 + width;
            }
        }
        let aligned_at = if rows.len() == 1 { 0 } else { row.aligned_at };
        for (start, end) in starts.iter().zip(starts[1..].iter().chain([&row.latex.len()])) {
            let (left, right) = row.latex[*start..*end].split_at(if *start == 0 { aligned_at.min(*end) } else { 0 });
            lines.push((format!("{left}&{}{right}", if *start == 0 { "" } else { "\\quad {}" }), ""));
        }
        let last = lines.len() - 1;
        if index + 1 == rows.len() && !mark.is_empty() {
            lines[last].0 += &format!(" {mark}");
        }
        lines[last].1 = &row.note;
    }
    let noted =
        |(line, note): &(String, &str), gap| [line.as_str(), if note.is_empty() { "" } else { gap }, note].concat();
    let body = match lines.as_slice() {
        [line] => noted(line, " \\qquad ")[1..].to_owned(),
        _ => {
            let lines = Vec::from_iter(lines.iter().map(|line| noted(line, " && ")));
            format!("\\begin{{aligned}} {} \\end{{aligned}}", lines.join(" \\\\ "))
        }
    };
    if boxed { format!("\\boxed{{{body}}}") } else { body }
}
