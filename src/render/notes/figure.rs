//! Plots and tables, with their labels.

use tera::Value;

use crate::base::Unit;
use crate::expr::{Expr, Kind};
use crate::render::latex::Position;
use crate::render::{Argument, Arguments, Markup, UserText, Writer, plot, site};
use crate::report::{Curve, Plot, Table};

/// The heights of a curve that are worth telling. One that only says how near a sample came to a pole is `None`.
struct Outline {
    ends: [Option<f64>; 2],
    /// The lowest and the highest.
    extremes: [Option<f64>; 2],
}

impl Outline {
    /// An end that is this many times smaller or larger than its neighbour is a zero or a pole, missed by rounding.
    const NOISE: f64 = 1e9;

    fn of(curve: &Curve, plot: &Plot) -> Option<Outline> {
        let points = curve.runs.concat();
        let (last, (low, high)) = (points.len().checked_sub(1)?, plot.y.range);
        let told = |index: usize| {
            let (x, y) = points[index];
            let beside = points[index.saturating_sub(1)..=last.min(index + 1)].iter().map(|(_, own)| (own - y).abs());
            let step = beside.fold(0.0, f64::max);
            let (from, to) = plot.x.range;
            let is_end = [from, to].iter().any(|end| (x - end).abs() <= end.abs() / Outline::NOISE);
            if !(low..=high).contains(&y) {
                let inner = points[if index == 0 { 1.min(last) } else { index - 1 }].1;
                return (is_end && y.abs() < Outline::NOISE.sqrt() * inner.abs()).then_some(y);
            }
            // Between the ends, no sample falls just on a zero that the curve touches.
            let is_outer = index == 0 || index == last;
            let slack = if is_outer { step / Outline::NOISE } else { (step / 2.0).min((high - low) / 500.0) };
            Some(if !plot.y.log && y.abs() < slack { 0.0 } else { y })
        };
        let by_height = |a: &usize, b: &usize| points[*a].1.total_cmp(&points[*b].1);
        let extremes = [(0..=last).min_by(by_height)?, (0..=last).max_by(by_height)?];
        Some(Outline { ends: [0, last].map(told), extremes: extremes.map(told) })
    }
}

impl Writer<'_> {
    /// The author's name for a curve or a column, or else its formula.
    fn caption_of(&mut self, of: &Expr, name: &Option<String>) -> String {
        name.as_ref().map(|name| self.text(name)).unwrap_or_else(|| of.write(self))
    }

    /// What several curves measure: the stem that their symbols share, as Nu for Nu₁ and Nu₂, or else a short list.
    fn quantity_of(&mut self, curves: &[Curve]) -> String {
        const LONGEST: usize = 60;
        fn stem(of: &Expr) -> Option<String> {
            match of.kind() {
                Kind::Name(name) | Kind::Call(name, _) => {
                    let stem = name.latex.split('_').next()?;
                    (stem.matches('{').count() == stem.matches('}').count()).then(|| stem.to_owned())
                }
                Kind::At { of, .. } => stem(of),
                Kind::Cases(branches) if branches.len() == 1 => stem(&branches[0].value),
                _ => None,
            }
        }
        let mut names: Vec<Option<String>> = curves.iter().map(|curve| stem(&curve.of)).collect();
        names.dedup();
        if let [Some(stem)] = &names[..] {
            return self.maths(stem);
        }
        let formulas = curves.iter().map(|curve| self.print(Position::Inline, |printer| printer.expr(&curve.of)));
        let formulas = formulas.collect::<Vec<_>>().join(",\\ ");
        if formulas.len() <= LONGEST { self.maths(&formulas) } else { String::new() }
    }

    pub(super) fn plot(&mut self, plot: &Plot, number: Option<usize>) -> String {
        let x = self.as_latex(|writer| writer.say("axis", &[("name", &plot.variable), ("unit", &plot.x.unit)]));
        let y = self.as_latex(|writer| {
            let name = match plot.curves.as_slice() {
                [curve] => writer.caption_of(&curve.of, &curve.name),
                curves => writer.quantity_of(curves),
            };
            writer.say("axis", &[("name", &name), ("unit", &plot.y.unit)])
        });
        let caption = |curve: &Curve| self.as_latex(|writer| writer.caption_of(&curve.of, &curve.name));
        let legend = if plot.curves.len() > 1 { plot.curves.iter().map(caption).collect() } else { Vec::new() };
        let shapes = plot::draw(plot, &[x, y], &legend, self);

        let (alternative, caption) = (self.alternative(plot), UserText(&plot.caption));
        let label = self.in_format(Markup::Bare, |writer| writer.literal(&alternative));
        if self.format == Markup::Html {
            return self.part("plot", &[("svg", &shapes.inline(&label)), ("caption", &caption), ("number", &number)]);
        }
        let file = format!("{}-plot-{}.svg", self.path, self.files.len() + 1);
        let (href, alt) = (site::url(&self.path, &file), self.literal(&alternative));
        self.files.push((file, shapes.standalone(&label)));
        self.part("plot", &[("href", &href), ("alt", &alt), ("caption", &caption), ("number", &number)])
    }

    /// The plot in words, not yet escaped: each curve's values at the two ends, and its extremes between them.
    fn alternative(&mut self, plot: &Plot) -> String {
        let measure = |value: f64, unit: &Option<Unit>| {
            let unit = unit.as_ref().map(Unit::pretty).unwrap_or_default();
            format!("{} {unit}", plot::rounded(value)).trim_end().to_owned()
        };
        let mut curves = Vec::new();
        for curve in &plot.curves {
            let Some(outline) = Outline::of(curve, plot) else { continue };
            let is_new = |y: &f64| outline.ends.iter().flatten().all(|end| plot::rounded(*end) != plot::rounded(*y));
            let [least, most] = &outline.extremes.map(|y| y.filter(is_new).map(|y| measure(y, &plot.y.unit)));
            let [first, last] =
                &outline.ends.map(|y| y.map_or_else(|| self.say("off_the_scale", &[]), |y| measure(y, &plot.y.unit)));
            let name = &curve.name.as_ref().map_or_else(|| curve.of.to_string(), |name| name.replace(['$', '\\'], ""));
            let arguments: Arguments =
                &[("name", name), ("first", first), ("last", last), ("least", least), ("most", most)];
            curves.push(self.say("curve_in_words", arguments));
            if outline.extremes.contains(&None) && !outline.ends.contains(&None) {
                curves.push(self.say("curve_leaves_scale", &[]));
            }
        }
        let [from, to] = &[plot.x.range.0, plot.x.range.1].map(|x| measure(x, &plot.x.unit));
        let (variable, curves) = (&plot.variable.name, &Value::from(curves));
        self.say("plot_in_words", &[("variable", variable), ("from", from), ("to", to), ("curves", curves)])
    }

    pub(super) fn table(&mut self, table: &Table, number: Option<usize>) -> String {
        let headings = table.headings.iter().map(|heading| {
            let name = self.caption_of(&heading.of, &heading.name);
            self.say("axis", &[("name", &name), ("unit", &heading.unit)])
        });
        let headings = Value::from(Vec::from_iter(headings));
        let rows = table.rows.iter().map(|row| Value::from(Vec::from_iter(row.iter().map(|cell| cell.value(self)))));
        let (rows, caption) = (Value::from(Vec::from_iter(rows)), UserText(&table.caption));
        self.part("table", &[("headings", &headings), ("rows", &rows), ("caption", &caption), ("number", &number)])
    }
}
