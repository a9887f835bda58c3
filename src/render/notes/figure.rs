//! Plots and tables, with their labels.

use tera::Value;

use crate::base::Unit;
use crate::expr::{Expr, Kind};
use crate::render::latex::Setting;
use crate::render::plot::{self, Labels};
use crate::render::site;
use crate::render::writer::{Format, Writer};
use crate::report::{Curve, Plot, Table};

impl Writer<'_> {
    /// The author's name for a curve or a column, or else its formula.
    fn caption_of(&mut self, of: &Expr, name: &Option<String>) -> String {
        name.as_ref().map(|name| self.text(name)).unwrap_or_else(|| self.expr(of))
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
        let formulas = curves.iter().map(|curve| self.print(Setting::Inline, |printer| printer.expr(&curve.of)));
        let formulas = formulas.collect::<Vec<_>>().join(",\\ ");
        if formulas.len() <= LONGEST { self.maths(&formulas) } else { String::new() }
    }

    fn with_unit(&mut self, name: String, unit: &Option<Unit>) -> String {
        let unit = self.unit(unit.as_ref());
        self.say("axis", [("name", name.into()), ("unit", unit)])
    }

    pub(super) fn plot(&mut self, plot: &Plot, number: Option<usize>) -> String {
        let variable = Expr::from(&plot.variable);
        let x = self.as_latex(|writer| {
            let name = writer.expr(&variable);
            writer.with_unit(name, &plot.x.unit)
        });
        let y = self.as_latex(|writer| match plot.curves.as_slice() {
            [curve] => {
                let name = writer.caption_of(&curve.of, &curve.name);
                writer.with_unit(name, &plot.y.unit)
            }
            curves => {
                let name = writer.quantity_of(curves);
                writer.with_unit(name, &plot.y.unit)
            }
        });
        let legend = plot.curves.iter().filter(|_| plot.curves.len() > 1);
        let legend = legend.map(|curve| self.as_latex(|writer| writer.caption_of(&curve.of, &curve.name))).collect();
        let shapes = plot::draw(plot, &Labels { x, y, legend }, &mut |latex| self.typeset(latex, false));

        let alternative = self.alternative(plot);
        let caption = self.optional_text(&plot.caption);
        let number = Value::from(number.map(|number| number.to_string()).unwrap_or_default());
        let label = self.in_format(Format::Bare, |writer| writer.literal(&alternative));
        if self.format == Format::Html {
            return self
                .part("plot", [("svg", shapes.inline(&label).into()), ("caption", caption), ("number", number)]);
        }
        let file = format!("{}-plot-{}.svg", self.path, self.files.len() + 1);
        let href = site::url(&self.path, &file);
        self.files.push((file, shapes.standalone(&label).into_bytes()));
        let alt = self.literal(&alternative);
        self.part("plot", [("href", href.into()), ("alt", alt.into()), ("caption", caption), ("number", number)])
    }

    /// The plot in words, not yet escaped: each curve's values at the two ends, and its extremes between them.
    fn alternative(&mut self, plot: &Plot) -> String {
        let measure = |value: f64, unit: &Option<Unit>| {
            let unit = unit.as_ref().map(Unit::pretty).unwrap_or_default();
            Value::from(format!("{} {unit}", plot::rounded(value)).trim_end())
        };
        let mut curves = Vec::new();
        for curve in &plot.curves {
            let values = || curve.runs.iter().flatten().map(|(_, y)| *y);
            let (Some(first), Some(last)) = (values().next(), values().next_back()) else { continue };
            let (least, most) = (values().fold(first, f64::min), values().fold(first, f64::max));
            let extreme =
                |value: f64| if value == first || value == last { "".into() } else { measure(value, &plot.y.unit) };
            let name = curve.name.as_ref().map_or_else(|| curve.of.to_string(), |name| name.replace(['$', '\\'], ""));
            let (first, last) = (measure(first, &plot.y.unit), measure(last, &plot.y.unit));
            let arguments = [
                ("name", name.into()),
                ("first", first),
                ("last", last),
                ("least", extreme(least)),
                ("most", extreme(most)),
            ];
            curves.push(self.say("curve_in_words", arguments));
        }
        let (from, to) = (measure(plot.x.range.0, &plot.x.unit), measure(plot.x.range.1, &plot.x.unit));
        self.say(
            "plot_in_words",
            [("variable", plot.variable.name.as_str().into()), ("from", from), ("to", to), ("curves", curves.into())],
        )
    }

    pub(super) fn table(&mut self, table: &Table, number: Option<usize>) -> String {
        let headings = table.headings.iter().map(|heading| {
            let name = self.caption_of(&heading.of, &heading.name);
            self.with_unit(name, &heading.unit)
        });
        let headings: Vec<String> = headings.collect();
        let mut cell = |cell: &Option<Expr>| cell.as_ref().map(|value| self.expr(value)).unwrap_or_default();
        let rows: Vec<Value> =
            table.rows.iter().map(|row| row.iter().map(&mut cell).collect::<Vec<_>>().into()).collect();
        let caption = self.optional_text(&table.caption);
        let number = number.map(|number| number.to_string()).unwrap_or_default();
        self.part(
            "table",
            [("headings", headings.into()), ("rows", rows.into()), ("caption", caption), ("number", number.into())],
        )
    }
}
