//! Writes a script as files, with its formulas in plain text or in LaTeX that has only one reading.

use crate::script::{Kind, Label, Script, Statement};
use crate::term::Op::*;
use crate::term::Term::{Apply, Number};
use crate::term::{Order, Relation, Term};
use crate::world::{Entry, World};

pub struct File {
    pub name: String,
    /// Each with the statement that it comes from. A `use` comes from the `End` of what it brings in.
    pub lines: Vec<(String, Option<Label>)>,
}

impl File {
    pub fn text(&self) -> String {
        self.lines.iter().map(|(line, _)| format!("{line}\n")).collect()
    }
}

pub fn files(script: &Script, stem: &str) -> Vec<File> {
    let declared = script.world.0.iter().filter(|entry| script.declares(entry.name));
    let (mut head, mut done) = (Vec::from_iter(declared.map(|entry| (declaration(entry), None))), Vec::new());
    if script.statements.iter().any(|own| own.kind == Kind::Use) {
        let name = format!("_{stem}.deriv");
        let lines = std::mem::replace(&mut head, vec![(format!("use \"{name}\""), None)]);
        done.push(File { name, lines });
    }
    let mut open = vec![File { name: format!("{stem}.deriv"), lines: head.clone() }];
    for statement in &script.statements {
        let line = match statement.kind {
            Kind::Use => {
                open.push(File { name: format!("_{stem}-{}.deriv", statement.label), lines: head.clone() });
                continue;
            }
            Kind::End if script.statement(statement.basis[0]).kind == Kind::Use => {
                format!("use \"{}\"", done.push_mut(open.pop().expect("a file is open")).name)
            }
            _ => Printer { world: &script.world, in_latex: statement.in_latex }.statement(statement),
        };
        let is_cited = script.statements.iter().any(|own| own.cites.contains(&statement.label));
        let line = if is_cited { format!("e{}: {line}", statement.label) } else { line };
        open.last_mut().expect("a file is open").lines.push((line, Some(statement.label)));
    }
    done.into_iter().chain(open).collect()
}

fn declaration(&Entry { name, parameters, bound, metres, .. }: &Entry) -> String {
    let head = match parameters {
        "" => format!("symbol {name}"),
        _ => format!("function {name}({})", parameters.replace("xy", "x, y")),
    };
    let unit = if metres == 0 { String::new() } else { format!(" [m^{metres}]") };
    let bound = bound.map_or("", |order| if order == Order::Above { " > 0" } else { " >= 0" });
    format!("{head}{unit}{bound}")
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

pub struct Printer<'a> {
    pub world: &'a World,
    pub in_latex: bool,
}

impl Printer<'_> {
    fn statement(&self, statement: &Statement) -> String {
        let relations = |all: &[Relation]| Vec::from_iter(all.iter().map(|own| self.relation(own)));
        let after = |word: &str, list: &[String]| match list {
            [] => String::new(),
            _ => format!(" {word}{}", list.join(", ")),
        };
        let cites = Vec::from_iter(statement.cites.iter().map(|label| format!("e{label}")));
        let stated = relations(&statement.relations);
        let rest = match &statement.kind {
            Kind::Let => {
                let [name, value] = self.alike(&statement.relations[0].left, &statement.relations[0].right).0;
                format!(" {} = {}", self.term(&name), self.formula(self.term(&value)))
            }
            Kind::Neglect(term) => format!(" {} in {}", self.formula(self.term(&self.measured(term).0)), cites[0]),
            Kind::Substitute => format!(" {} in {}", cites[0], cites[1]),
            Kind::Solve { unknowns, conditions, for_all } => {
                after("", &Vec::from_iter(unknowns.iter().map(char::to_string)))
                    + &after("from ", &[cites, stated].concat())
                    + &after("with ", &relations(conditions))
                    + if *for_all { " for all x" } else { "" }
            }
            _ => after("", &stated) + &after("from ", &cites),
        };
        format!("{}{rest}", statement.keyword())
    }

    fn formula(&self, text: String) -> String {
        if self.in_latex { format!("${text}$") } else { text }
    }

    fn relation(&self, relation: &Relation) -> String {
        let [left, right] = self.alike(&relation.left, &relation.right).0.map(|side| self.term(&side));
        let sign = match relation.order {
            Order::Equal => "=",
            Order::Above => ">",
            Order::AtLeast if self.in_latex => r"\ge",
            Order::AtLeast => ">=",
        };
        self.formula(format!("{left} {sign} {right}"))
    }

    /// The term with the units that make its dimensions agree, and its own dimension. In metres, its value is the same.
    fn measured(&self, term: &Term) -> (Term, i64) {
        let (op, parts) = match term {
            Number(..) => return (term.clone(), 0),
            Term::Name(name) => return (term.clone(), self.world.entry(*name).metres),
            Apply(op, parts) => (*op, parts),
        };
        let length = self.world.entry('x').metres;
        let (parts, metres) = match op {
            Add | Sub | Cases => {
                let pairs = Vec::from_iter(parts.chunks(2).map(|pair| self.alike(&pair[0], &pair[1])));
                (pairs.iter().flat_map(|(pair, _)| pair.clone()).collect(), pairs[pairs.len() - 1].1)
            }
            Mul | Div => {
                let ((left, first), (right, second)) = (self.measured(&parts[0]), self.measured(&parts[1]));
                (vec![left, right], if op == Mul { first + second } else { first - second })
            }
            Power(_) | Abs | Diff(_) | At(_) | Integral(_) => {
                let (operand, metres) = self.measured(&parts[0]);
                let metres = match op {
                    Power(exponent) => metres * exponent,
                    Diff(_) => metres - length,
                    Integral(_) => metres + length,
                    _ => metres,
                };
                ([operand].into_iter().chain(parts[1..].iter().map(|own| self.fitted(own, length))).collect(), metres)
            }
            _ => (vec![self.fitted(&parts[0], 0)], 0),
        };
        (Apply(op, parts.into()), metres)
    }

    fn fitted(&self, term: &Term, wanted: i64) -> Term {
        match self.measured(term) {
            (term, metres) if metres == wanted => term,
            (number @ Number(..), _) => number.under(Metres(wanted)),
            (term, metres) => term * Term::from(1).under(Metres(wanted - metres)),
        }
    }

    fn alike(&self, left: &Term, right: &Term) -> ([Term; 2], i64) {
        let metres = self.measured(if matches!(left, Number(..)) { right } else { left }).1;
        ([self.fitted(left, metres), self.fitted(right, metres)], metres)
    }

    pub fn term(&self, term: &Term) -> String {
        self.bound(term, Binding::Sum)
    }

    fn bound(&self, term: &Term, least: Binding) -> String {
        let (text, binding) = if self.in_latex { self.latex(term) } else { None }.unwrap_or_else(|| self.plain(term));
        match binding < least {
            true if self.in_latex => format!(r"\left({text}\right)"),
            true => format!("({text})"),
            false => text,
        }
    }

    fn list(&self, terms: &[Term]) -> String {
        Vec::from_iter(terms.iter().map(|own| self.term(own))).join(", ")
    }

    fn bindings(&self, names: &str, values: &[Term]) -> String {
        let each = names.chars().zip(values).map(|(name, value)| format!("{name} = {}", self.term(value)));
        Vec::from_iter(each).join(", ")
    }

    fn is_function_of(&self, term: &Term, names: &str) -> bool {
        matches!(term, Term::Name(name) if self.world.entry(*name).parameters == names)
    }

    fn plain(&self, term: &Term) -> (String, Binding) {
        let signed = |above: i64, binding| if above < 0 { Binding::Sum } else { binding };
        let (op, parts) = match *term {
            Number(above, 1) => return (above.to_string(), signed(above, Binding::Atom)),
            Number(above, below) => return (format!("{above}/{below}"), signed(above, Binding::Product)),
            Term::Name(name) => return (name.to_string(), Binding::Atom),
            Apply(op, ref parts) => (op, parts),
        };
        let part = |index: usize| self.term(&parts[index]);
        let infix = |sign: &str, own: Binding, right: Binding| {
            (format!("{}{sign}{}", self.bound(&parts[0], own), self.bound(&parts[1], right)), own)
        };
        let text = match op {
            Add => return infix(" + ", Binding::Sum, Binding::Product),
            Sub => return infix(" - ", Binding::Sum, Binding::Product),
            Mul if parts[0] == (-1).into() => {
                return (format!("-{}", self.bound(&parts[1], Binding::Product)), Binding::Sum);
            }
            Mul => return infix(if self.in_latex { r" \cdot " } else { "*" }, Binding::Product, Binding::Power),
            Div => return infix("/", Binding::Product, Binding::Power),
            Power(exponent) => return (format!("{}^{exponent}", self.bound(&parts[0], Binding::Atom)), Binding::Power),
            Metres(power) => {
                let Number(above, below) = parts[0] else { unreachable!("only a number has a unit") };
                return match (power, below) {
                    (_, 1) => (format!("{above} [m^{power}]"), signed(above, Binding::Power)),
                    (1, 2 | 4 | 5) => (format!("{} [cm]", above * 100 / below), signed(above, Binding::Power)),
                    _ => (format!("{above} [m^{power}]/{below}"), signed(above, Binding::Product)),
                };
            }
            Exp | Ln | Sin | Cos | Sqrt | Abs => format!("{}({})", format!("{op:?}").to_lowercase(), part(0)),
            Cases => format!("cases({} if {} < {}, {})", part(2), part(0), part(1), part(3)),
            Diff(by) => match differentiated(term, by) {
                (operand, 1) => format!("diff({}, {by})", self.term(operand)),
                (operand, order) => format!("diff({}, {by}, {order})", self.term(operand)),
            },
            At(names) if self.is_function_of(&parts[0], names) => format!("{}({})", part(0), self.list(&parts[1..])),
            At(names) => format!("at({}, {})", part(0), self.bindings(names, &parts[1..])),
            Integral(over) => format!("integrate({}, {over}, {})", part(0), self.list(&parts[1..])),
        };
        (text, Binding::Atom)
    }

    /// Nothing for what is written as in plain text. An operator with a doubtful reach is bracketed as a sum is.
    fn latex(&self, term: &Term) -> Option<(String, Binding)> {
        let (op, parts) = match *term {
            Number(_, 1) | Term::Name(_) => return None,
            Number(above, below) if above < 0 => {
                return Some((format!(r"-\frac{{{}}}{{{below}}}", -above), Binding::Sum));
            }
            Number(above, below) => return Some((format!(r"\frac{{{above}}}{{{below}}}"), Binding::Power)),
            Apply(op, ref parts) => (op, parts),
        };
        let part = |index: usize| self.term(&parts[index]);
        let (text, binding) = match op {
            Add | Sub | Mul => return None,
            At(names) if self.is_function_of(&parts[0], names) => return None,
            Div => (format!(r"\frac{{{}}}{{{}}}", part(0), part(1)), Binding::Power),
            Power(exponent) if parts[0].parts().is_empty() => {
                (format!("{}^{{{exponent}}}", self.bound(&parts[0], Binding::Atom)), Binding::Power)
            }
            Power(exponent) => (format!(r"\left({}\right)^{{{exponent}}}", part(0)), Binding::Power),
            Metres(power) => match parts[0] {
                Number(whole, 1) => (format!(r"\SI{{{whole}}}{{m^{{{power}}}}}"), Binding::Sum),
                _ => (format!(r"{} \cdot \SI{{1}}{{m^{{{power}}}}}", part(0)), Binding::Sum),
            },
            Exp => (format!("e^{{{}}}", part(0)), Binding::Power),
            Ln | Sin | Cos => (format!(r"\{}({})", format!("{op:?}").to_lowercase(), part(0)), Binding::Power),
            Sqrt => (format!(r"\sqrt{{{}}}", part(0)), Binding::Power),
            Abs => (format!(r"\left|{}\right|", part(0)), Binding::Power),
            Cases => {
                let rows = format!(r"{} & {} < {} \\ {} & \text{{otherwise}}", part(2), part(0), part(1), part(3));
                (format!(r"\begin{{cases}} {rows} \end{{cases}}"), Binding::Sum)
            }
            Diff(by) => {
                let (operand, order) = differentiated(term, by);
                let (text, raised) = (self.term(operand), if order == 1 { String::new() } else { format!("^{order}") });
                match operand {
                    _ if by == 'x' && self.is_function_of(operand, "x") => (text + &"'".repeat(order), Binding::Power),
                    Term::Name(_) => {
                        (format!(r"\frac{{\partial{raised} {text}}}{{\partial {by}{raised}}}"), Binding::Power)
                    }
                    _ => (format!(r"\frac{{d{raised}}}{{d{by}{raised}}}\left({text}\right)"), Binding::Sum),
                }
            }
            At(names) => {
                (format!(r"\left. {} \right|_{{{}}}", part(0), self.bindings(names, &parts[1..])), Binding::Sum)
            }
            Integral(over) => {
                let integrand = self.bound(&parts[0], Binding::Product);
                (format!(r"\int_{{{}}}^{{{}}} {integrand} \, d{over}", part(1), part(2)), Binding::Sum)
            }
        };
        Some((text, binding))
    }
}

/// What is differentiated by this coordinate, and how many times over.
fn differentiated(mut term: &Term, by: char) -> (&Term, usize) {
    let mut order = 0;
    while matches!(term, Apply(Diff(own), _) if *own == by) {
        (term, order) = (&term.parts()[0], order + 1);
    }
    (term, order)
}
