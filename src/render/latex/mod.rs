//! The written form as LaTeX. The text means exactly what the tree means, and nothing is simplified.

mod calculus;
mod leaves;
mod notation;
#[cfg(test)]
pub mod tests;
mod tex;

pub use leaves::{alphabetical, unit};
pub use notation::Notation;
use tex::{BARS, Edge, Precedence, ROUND, SQUARE, Tex};

use crate::base::{Limit, Rational, Relation};
use crate::expr::function::Print;
use crate::expr::{Branch, Chain, Expr, Function, Kind, Symbol, unsigned};
use crate::syntax::latex::is_function_letter;

pub fn relation(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "=",
        Relation::NotEqual => "\\neq",
        Relation::Less => "<",
        Relation::LessOrEqual => "\\leq",
        Relation::Greater => ">",
        Relation::GreaterOrEqual => "\\geq",
        Relation::Approximately => "\\approx",
    }
}

/// Where a formula stands, which decides how its quotients and brackets are set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    Display,
    /// A display that is too wide, and so may break between factors and inside brackets.
    Breakable,
    /// A display that is too wide even so, whose long fractions of numbers are set with `÷`.
    Unstacked,
    /// In a sentence.
    Inline,
    /// Inside a fraction.
    Stacked,
    /// In an exponent or a limit.
    Script,
}

pub struct Printer<'a> {
    notation: &'a Notation,
    setting: Position,
    in_integral: bool,
    depth: usize,
    /// Shared subtrees print once for each use, so a small tree can be a vast text.
    nodes: usize,
    /// The limit past which something was printed as dots.
    pub cut_short: Option<Limit>,
    /// Every name printed, with repeats.
    pub names: Vec<Symbol>,
}

impl<'a> Printer<'a> {
    pub fn new(notation: &'a Notation, setting: Position) -> Printer<'a> {
        Printer { notation, setting, in_integral: false, depth: 0, nodes: 0, cut_short: None, names: Vec::new() }
    }

    pub fn expr(&mut self, expr: &Expr) -> String {
        self.print(expr).text
    }

    pub fn chain(&mut self, chain: &Chain) -> String {
        let first = self.expr(&chain.first);
        chain.links.iter().fold(first, |text, (sign, side)| text + " " + relation(*sign) + " " + &self.expr(side))
    }

    fn breakable(&self) -> bool {
        matches!(self.setting, Position::Breakable | Position::Unstacked)
    }

    fn held(&mut self, expr: &Expr, least: Precedence) -> Tex {
        self.print(expr).held(least, self.breakable())
    }

    fn set_as(&mut self, setting: Position, expr: &Expr) -> Tex {
        let outer = self.setting;
        if outer != Position::Script {
            self.setting = setting;
        }
        let tex = self.print(expr);
        self.setting = outer;
        tex
    }

    /// For the inside of something that no line can break.
    fn whole(&mut self, expr: &Expr) -> Tex {
        self.set_as(if self.breakable() { Position::Display } else { self.setting }, expr)
    }

    fn script(&mut self, expr: &Expr) -> String {
        self.set_as(Position::Script, expr).text
    }

    fn print(&mut self, expr: &Expr) -> Tex {
        self.nodes += 1;
        if let Err(limit) = Limit::Terms.allow(self.nodes).and(Limit::Nesting.allow(self.depth / 2)) {
            self.cut_short = Some(limit);
            return Tex::atom("\\cdots");
        }
        self.depth += 1;
        let tex = self.node(expr);
        self.depth -= 1;
        tex
    }

    fn node(&mut self, expr: &Expr) -> Tex {
        match expr.kind() {
            Kind::Number(number) if number.is_integer() => leaves::digits(&number.to_string()),
            Kind::Number(number) => {
                let [above, below] = [number.abs().numerator(), number.denominator()].map(Rational::from);
                let fraction = self.quotient(&above.into(), &below.into());
                if number.is_negative() { fraction.negated(false) } else { fraction }
            }
            Kind::Decimal(decimal) => leaves::decimal(decimal),
            Kind::Quantity(number, unit) => leaves::quantity(self.set_as(Position::Stacked, number), unit),
            Kind::Pi => Tex::atom("\\pi"),
            Kind::Infinity => Tex::atom("\\infty"),
            Kind::Name(name) | Kind::Root { unknown: name, .. } => self.name(name),
            Kind::Call(name, arguments) => self.call(name, arguments),
            Kind::Negative(inner) => self.print(inner).negated(self.breakable()),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => self.product(factors),
            Kind::Quotient(above, below) => match above.kind() {
                Kind::Negative(above) => self.divided(above, below).negated(false),
                _ => self.divided(above, below),
            },
            Kind::Power(base, exponent) => self.power(base, exponent),
            Kind::Apply(function, argument) => self.apply(*function, argument, ""),
            Kind::Derivative { of, by, order } => self.derivative(of, by, *order),
            Kind::Integral { of, over, lower, upper } => self.integral(of, over, Some([lower, upper])),
            Kind::Antiderivative { of, over } => self.integral(of, over, None),
            Kind::At { of, point } => self.at(of, point),
            Kind::Between { of, over, lower, upper } => self.between(of, over, [lower, upper]),
            Kind::Limit { of, variable, to } => self.limit(of, variable, to),
            Kind::Series { of, variable, about, degree } => self.series(of, variable, about, *degree),
            Kind::Cases(branches) => self.cases(branches),
            Kind::Magnitude(of, measure) => {
                let (above, below) = (self.set_as(Position::Stacked, of), unit(measure));
                let precedence = if measure.parts().len() > 1 { Precedence::Slash } else { Precedence::Atom };
                if below.is_empty() { above } else { self.divide(above, Tex { precedence, ..Tex::atom(below) }) }
            }
            Kind::Struck(inner) => match inner.kind() {
                Kind::Negative(term) => self.print(&Kind::Struck(term.clone()).into()).negated(false),
                _ => {
                    let inner = self.whole(inner);
                    let precedence =
                        if inner.precedence == Precedence::Signed { Precedence::Sum } else { inner.precedence };
                    Tex { text: format!("\\cancel{{{}}}", inner.text), precedence, ..inner }
                }
            },
        }
    }

    fn name(&mut self, name: &Symbol) -> Tex {
        self.names.push(name.clone());
        leaves::name(name)
    }

    fn call(&mut self, name: &Symbol, arguments: &[Expr]) -> Tex {
        if let ([parameter], [argument]) = (&name.parameters[..], arguments)
            && reads_as_factor(name, parameter, argument)
        {
            return self.at(&name.into(), &[(parameter.clone(), argument.clone())]);
        }
        let name = self.name(name).held(Precedence::Factor, false);
        let list = self.list(arguments).fenced(ROUND, false);
        Tex::around(name.text + &list.text, Precedence::Atom, [&list]).edges(name.head, Edge::Word)
    }

    fn list(&mut self, arguments: &[Expr]) -> Tex {
        let arguments: Vec<Tex> = arguments.iter().map(|argument| self.set_as(Position::Inline, argument)).collect();
        let text = arguments.iter().map(|argument| argument.text.as_str()).collect::<Vec<_>>().join(", ");
        Tex::around(text, Precedence::Sum, &arguments)
    }

    fn sum(&mut self, terms: &[Expr]) -> Tex {
        let (mut text, mut parts) = (String::new(), Vec::new());
        for (index, term) in terms.iter().enumerate() {
            let mut tex = self.held(term, Precedence::Signed);
            // A limit would seem to take in the terms after it.
            if tex.tail == Edge::Open && index + 1 < terms.len() && tex.text.contains("\\lim") {
                tex = tex.bracketed(self.breakable());
            }
            // The sign of −40 °C belongs to the number: adding it is not subtracting 40 °C.
            if !parts.is_empty() && tex.measured && !matches!(term.kind(), Kind::Negative(_) | Kind::Struck(_)) {
                tex = tex.held(Precedence::Slash, false);
            }
            match tex.text.strip_prefix('-') {
                _ if parts.is_empty() => text.push_str(&tex.text),
                Some(subtracted) => text.extend([" - ", subtracted]),
                None => text.extend([" + ", &tex.text]),
            }
            parts.push(tex);
        }
        Tex::around(text, Precedence::Sum, &parts)
    }

    fn product(&mut self, factors: &[Expr]) -> Tex {
        let (mut text, mut parts) = (String::new(), Vec::<Tex>::new());
        let factors = flattened(factors);
        for (index, factor) in factors.iter().enumerate() {
            let mut tex = self.factor(factor);
            let leading_sign = index == 0 && tex.precedence == Precedence::Signed && !tex.text.contains('/');
            let reaches_on = tex.tail == Edge::Open && index + 1 < factors.len();
            if tex.precedence < Precedence::Product && !leading_sign
                || reaches_on
                || self.reaches_back(factor, &factors[..index])
            {
                tex = tex.bracketed(self.breakable());
            }
            if let Some(unit) = parts.last().and_then(|before| self.bare_unit(before, &factors[index - 1], factor)) {
                tex.text = unit;
            } else if let Some(before) = parts.last() {
                text.push_str(match before.sign_before(&tex) {
                    _ if self.breakable() && (before.is_long() || tex.is_long() && text.len() > 20) => " \\times ",
                    " " | "\\," if self.run_together(&factors[index - 1], factor, index == 1) => " \\cdot ",
                    " " | "\\," if self.reads_as_point(&factors[index - 1], factor, &tex) => " \\cdot ",
                    " \\cdot " if before.tail == Edge::Callable && cannot_call(&factors[index - 1], factor) => "\\,",
                    sign => sign,
                });
            }
            text.push_str(&tex.text);
            parts.push(tex);
        }
        let (Some(first), Some(last)) = (parts.first(), parts.last()) else { return Tex::atom("1") };
        Tex::around(text, first.as_leading_factor(), &parts).edges(first.head, last.tail)
    }

    /// Prints `(a + b) × 1 m` as `(a + b) m`, unless the unit would read as a name or holds a degree sign.
    fn bare_unit(&self, printed: &Tex, before: &Expr, factor: &Expr) -> Option<String> {
        let Kind::Quantity(number, of) = factor.kind() else { return None };
        let is_bracket = printed.head == Edge::Bracket && matches!(before.kind(), Kind::Sum(_) | Kind::Power(..));
        let is_one = matches!(number.kind(), Kind::Number(number) if number.is_one());
        let unit = unit(of);
        let is_clear = !unit.is_empty() && !unit.contains("\\circ") && !self.notation.has(&unit);
        (is_bracket && is_one && is_clear).then(|| format!("\\,{unit}"))
    }

    /// Whether the bracket in `u (H/2)` would read as a point, at which to take a name that has a definition.
    fn reads_as_point(&self, before: &Expr, factor: &Expr, printed: &Tex) -> bool {
        let base = if let Kind::Power(base, _) = before.kind() { base } else { before };
        let needs_bracket = matches!(factor.kind(), Kind::Sum(_) | Kind::Power(..) | Kind::Between { .. });
        matches!(base.kind(), Kind::Name(name) if self.notation.is_defined(name))
            && printed.head == Edge::Bracket
            && !needs_bracket
            && !matches!(factor.kind(), Kind::Apply(..))
    }

    /// Whether two factors side by side would read as one name, or as a differential.
    fn run_together(&self, before: &Expr, after: &Expr, at_start: bool) -> bool {
        fn name(expr: &Expr) -> Option<&Symbol> {
            match expr.kind() {
                Kind::Name(name) | Kind::Call(name, _) => Some(name),
                Kind::Negative(inner) | Kind::Power(inner, _) => name(inner),
                _ => None,
            }
        }
        let Some(first) = name(before) else { return false };
        let is_raised = matches!(before.kind(), Kind::Power(..));
        first.latex == "d" && (self.in_integral || at_start && self.setting == Position::Stacked)
            || !is_raised && name(after).is_some_and(|second| self.notation.run_together(first, second))
    }

    /// Prints `(∫ f dx)/L` as `(1/L) ∫ f dx`, and `4 (a/b)^n / 3` as `(4/3) (a/b)^n`. Any other quotient is one fraction.
    fn divided(&mut self, above: &Expr, below: &Expr) -> Tex {
        let factors = flattened(std::slice::from_ref(above));
        let is_stacked =
            |factor: &Expr| matches!(factor.kind(), Kind::Power(base, _) if matches!(base.kind(), Kind::Quotient(..)));
        let kept = match factors.last().map(Expr::kind) {
            Some(Kind::Integral { .. }) => factors.len() - 1,
            _ if is_whole(below) && self.setting != Position::Script && factors.iter().any(is_stacked) => {
                usize::from(is_whole(&factors[0]))
            }
            _ => return self.quotient(above, below),
        };
        let fraction = Expr::product(factors[..kept].to_vec()) / below.clone();
        self.product(&[&[fraction], &factors[kept..]].concat())
    }

    /// A fraction of whole numbers is set small where a full one has no room and a slash would need brackets.
    fn factor(&mut self, factor: &Expr) -> Tex {
        let is_fraction = match factor.kind() {
            Kind::Number(number) => !number.is_integer() && number.is_positive(),
            Kind::Quotient(above, below) => is_whole(above) && is_whole(below),
            _ => false,
        };
        let tex = self.print(factor);
        match tex.text.split_once('/') {
            Some((above, below)) if is_fraction && self.setting != Position::Script => {
                Tex { text: format!("\\tfrac{{{above}}}{{{below}}}"), precedence: Precedence::Factor, ..tex }
            }
            _ => tex,
        }
    }

    fn quotient(&mut self, above: &Expr, below: &Expr) -> Tex {
        let (above, below) = (self.set_as(Position::Stacked, above), self.set_as(Position::Stacked, below));
        self.divide(above, below)
    }

    fn divide(&self, above: Tex, below: Tex) -> Tex {
        let is_flat = !above.tall && !below.tall;
        let slashed = match self.setting {
            Position::Script => true,
            Position::Inline => is_flat,
            Position::Stacked => is_flat && above.text.len() + below.text.len() < 24,
            Position::Display | Position::Breakable | Position::Unstacked => false,
        };
        let joined = |above: Tex, sign: &str, below: Tex| {
            let text = format!("{}{sign}{}", above.text, below.text);
            Tex::around(text, Precedence::Slash, [&above, &below]).edges(above.head, below.tail)
        };
        if self.setting == Position::Unstacked && above.measured && above.text.len().max(below.text.len()) > 150 {
            return joined(above.held(Precedence::Product, true), " \\div ", below.held(Precedence::Factor, true));
        }
        if slashed {
            let closed = |tex: Tex, least| match tex.tail {
                Edge::Argument | Edge::Open => tex.bracketed(false),
                _ => tex.held(least, false),
            };
            return joined(closed(above, Precedence::Product), "/", closed(below, Precedence::Factor));
        }
        let edge = |edge: Edge| if edge == Edge::Digit { edge } else { Edge::Plain };
        let head = if above.tail == Edge::Digit { edge(above.head) } else { Edge::Plain };
        let text = format!("{}{{{}}}{{{}}}", self.fraction_command(), above.text, below.text);
        Tex::around(text, Precedence::Factor, [&above, &below]).edges(head, edge(below.tail)).tall()
    }

    /// A fraction inside a fraction keeps its size.
    fn fraction_command(&self) -> &'static str {
        if self.setting == Position::Stacked { "\\dfrac" } else { "\\frac" }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Tex {
        let value = exponent.as_rational();
        let raised = format!("^{{{}}}", self.script(exponent));
        if let Kind::Apply(function, argument) = base.kind()
            && matches!(function.record().print, Print::Trigonometric(_))
            && value.as_ref().is_some_and(Rational::is_positive)
        {
            return self.apply(*function, argument, &raised);
        }
        let is_call = matches!(base.kind(), Kind::Call(name, arguments) if arguments.len() == 1 && !is_function_letter(&name.name));
        let base = match self.print(base) {
            // `T(p/q)^n` would read as a product.
            call if is_call && (call.text.contains('/') || call.text.contains("frac")) => call.bracketed(false),
            tall if tall.tall && tall.is_long() && value.is_some_and(|value| !value.is_integer()) => {
                tall.fenced(SQUARE, self.breakable())
            }
            base => base.held(Precedence::Atom, self.breakable()),
        };
        let text = if base.raised { format!("{{{}}}{raised}", base.text) } else { format!("{}{raised}", base.text) };
        let tail = if base.tail == Edge::Callable { base.tail } else { Edge::Plain };
        Tex::around(text, Precedence::Factor, [&base]).edges(base.head, tail)
    }

    /// `raised` is the exponent in `sin² x`.
    fn apply(&mut self, function: Function, arguments: &[Expr], raised: &str) -> Tex {
        let (print, argument) = (function.record().print, &arguments[0]);
        let name = match print {
            Print::Radical => {
                let inner = self.whole(argument);
                let root = Tex::around(format!("\\sqrt{{{}}}", inner.text), Precedence::Factor, [&inner]);
                return root.edges(Edge::Plain, Edge::Word);
            }
            Print::Bars => return self.whole(argument).fenced(BARS, false),
            Print::Exponential if !self.notation.has("e") && is_short(argument) => {
                return Tex { precedence: Precedence::Factor, ..Tex::atom(format!("e^{{{}}}", self.script(argument))) };
            }
            Print::Exponential => "\\exp".to_owned(),
            Print::Letter(letter) if !self.notation.has(letter) => letter.to_owned(),
            Print::Letter(_) => format!("\\mathrm{{{}}}", function.name()),
            Print::Word(word) => format!("\\mathrm{{{word}}}"),
            Print::Operator(command) | Print::Trigonometric(command) => command.to_owned(),
        };
        let is_operator = !matches!(print, Print::Letter(_) | Print::Word(_));
        let inner = match (print, arguments) {
            (Print::Letter(_), _) | (_, [_, _, ..]) => self.list(arguments),
            _ => self.print(argument),
        };
        let is_letter = matches!(argument.kind(), Kind::Name(_) | Kind::Pi | Kind::Number(_))
            && inner.precedence == Precedence::Atom;
        if is_operator && is_letter && print != Print::Exponential {
            let text = format!("{name}{raised} {}", inner.text);
            return Tex::around(text, Precedence::Factor, [&inner]).edges(Edge::Operator, Edge::Argument);
        }
        let inner = inner.bracketed(self.breakable());
        let head = if is_operator { Edge::Operator } else { Edge::Word };
        Tex::around(format!("{name}{raised}{}", inner.text), Precedence::Factor, [&inner]).edges(head, Edge::Word)
    }

    fn cases(&mut self, branches: &[Branch]) -> Tex {
        let rows = branches.iter().map(|branch| {
            let value = self.set_as(Position::Stacked, &branch.value).text;
            let (mut tests, mut last) = (String::new(), None);
            for test in &branch.when {
                // `a < x` and `x < b` read as `a < x < b`.
                if last != Some(&test.left) {
                    tests += if last.is_some() { ",\\ " } else { "" };
                    tests += &self.set_as(Position::Inline, &test.left).text;
                }
                tests += &format!(" {} {}", relation(test.relation), self.set_as(Position::Inline, &test.right).text);
                last = Some(&test.right);
            }
            format!(
                "{value} & {}",
                if last.is_some() { tests } else { format!("\\text{{{}}}", self.notation.otherwise) }
            )
        });
        let text = format!("\\begin{{cases}} {} \\end{{cases}}", rows.collect::<Vec<_>>().join(" \\\\ "));
        Tex { precedence: Precedence::Sum, ..Tex::atom(text).tall() }
    }
}

fn flattened(factors: &[Expr]) -> Vec<Expr> {
    let (mut flat, mut waiting) = (Vec::new(), Vec::from_iter(factors.iter().rev()));
    while let Some(factor) = waiting.pop() {
        let has_room = flat.len() + waiting.len() < Limit::Terms.most();
        match factor.kind() {
            Kind::Product(inner) if has_room => waiting.extend(inner.iter().rev()),
            _ => flat.push(factor.clone()),
        }
    }
    flat
}

fn is_whole(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Number(number) if number.is_integer() && number.is_positive())
}

/// Whether `T(1 + a)` would read as a product: neither custom, nor units, nor the variable in front tell that it is none.
fn reads_as_factor(function: &Symbol, parameter: &Symbol, argument: &Expr) -> bool {
    let Kind::Sum(terms) = argument.kind() else { return false };
    let is_parameter = |factor: &Expr| {
        let base = if let Kind::Power(base, _) = factor.kind() { base } else { factor };
        matches!(base.kind(), Kind::Name(name) if name == parameter)
    };
    let starts_with_parameter =
        terms.iter().take(1).any(|first| flattened(&[unsigned(first.clone()).1]).iter().any(is_parameter));
    parameter.dimension.is_none() && !is_function_letter(&function.name) && !starts_with_parameter
}

/// Whether a bracket after a function cannot be its argument: it has limits, or it is a sum and the function takes
/// several arguments or has a power.
fn cannot_call(function: &Expr, bracket: &Expr) -> bool {
    let base = if let Kind::Power(base, _) = bracket.kind() { base } else { bracket };
    matches!(bracket.kind(), Kind::Between { .. })
        || matches!(base.kind(), Kind::Sum(_))
            && match function.kind() {
                Kind::Name(name) => name.parameters.len() > 1,
                Kind::Power(base, power) => {
                    matches!(base.kind(), Kind::Name(_)) && power.as_rational() != Some(-Rational::ONE)
                }
                Kind::Derivative { of, .. } => matches!(of.kind(), Kind::Name(name) if name.parameters.len() > 1),
                _ => false,
            }
}

/// Whether it can still be read at the size of an exponent.
fn is_short(expr: &Expr) -> bool {
    let nodes = expr.nodes();
    let is_simple = |node: &Expr| match node.kind() {
        Kind::Apply(function, _) => *function == Function::Sqrt,
        Kind::Number(_) | Kind::Decimal(_) | Kind::Pi | Kind::Infinity | Kind::Name(_) => true,
        Kind::Negative(_) | Kind::Sum(_) | Kind::Product(_) | Kind::Quotient(..) | Kind::Power(..) => true,
        _ => false,
    };
    let compound = nodes.iter().filter(|node| matches!(node.kind(), Kind::Sum(_) | Kind::Quotient(..)));
    nodes.len() <= 10 && nodes.iter().all(is_simple) && compound.count() <= 1
}
