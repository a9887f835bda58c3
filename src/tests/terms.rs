//! From the reader's terms to expressions, among any list of symbols: the notes print some that no scope holds.

use crate::base::{Decimal, Rational, Relation};
use crate::expr::{Branch, Chain, Expr, Function, Kind, Symbol};
use crate::resolve::latex::{Vocabulary, read_latex};
use crate::syntax::print_key;
use crate::syntax::tree::{Term, TermKind, Terms, Word};

/// Of two symbols with one name, the first is meant.
pub struct Symbols(pub Vec<Symbol>);

impl Vocabulary for Symbols {
    fn printing_as(&self, key: &str) -> Vec<Symbol> {
        let is_meant = |symbol: &&Symbol| self.find(&symbol.name) == Some(*symbol);
        let prints_so = |symbol: &&Symbol| print_key(&symbol.latex).is_ok_and(|own| own == key);
        self.0.iter().filter(is_meant).filter(prints_so).cloned().collect()
    }

    fn all(&self) -> Vec<Symbol> {
        self.0.clone()
    }
}

impl Symbols {
    fn find(&self, name: &str) -> Option<&Symbol> {
        self.0.iter().find(|symbol| symbol.name == name)
    }

    pub fn named(&self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| panic!("`{name}` is not among the symbols")).clone()
    }

    pub fn chain(&self, terms: &Terms) -> Chain {
        let sides = std::iter::once((Relation::Equal, terms.first.clone())).chain(terms.links.iter().cloned());
        let mut links = Vec::new();
        for (relation, side) in sides {
            let read =
                if let TermKind::Latex(formula) = &*side.kind { self.latex(formula) } else { self.expr(&side).into() };
            links.push((relation, read.first));
            links.extend(read.links);
        }
        Chain { first: links.remove(0).1, links }
    }

    fn latex(&self, formula: &Word) -> Chain {
        self.chain(&read_latex(formula, self).expect("the checker has read it"))
    }

    pub fn expr(&self, term: &Term) -> Expr {
        let (expr, name) = (|term: &Term| self.expr(term), |word: &Word| self.named(&word.text));
        let kind = match &*term.kind {
            TermKind::Number(decimal) => return number(decimal),
            TermKind::Quantity(decimal, unit) => Kind::Quantity(number(decimal), unit.clone()),
            TermKind::Pi => Kind::Pi,
            TermKind::Infinity => Kind::Infinity,
            TermKind::Name(text) => Kind::Name(self.named(text)),
            TermKind::Call(word, arguments) => match Function::from_name(&word.text) {
                Some(function) if self.find(&word.text).is_none() => {
                    Kind::Apply(function, arguments.iter().map(expr).collect())
                }
                _ => Kind::Call(name(word), arguments.iter().map(expr).collect()),
            },
            TermKind::Builtin(function, argument) => {
                Kind::Apply(Function::from_name(function).unwrap(), argument.iter().map(expr).collect())
            }
            TermKind::Negative(inner) => match &*inner.kind {
                TermKind::Quantity(decimal, unit) if !unit.offset().is_zero() => {
                    Kind::Quantity(number(&Decimal { units: -&decimal.units, ..decimal.clone() }), unit.clone())
                }
                _ => Kind::Negative(expr(inner)),
            },
            TermKind::Sum(terms) => {
                Kind::Sum(terms.iter().map(|(minus, term)| if *minus { -expr(term) } else { expr(term) }).collect())
            }
            TermKind::Product(factors) => {
                let join = |so_far: Expr, (divides, factor): &(bool, Term)| {
                    if *divides { so_far / expr(factor) } else { so_far * expr(factor) }
                };
                return factors[1..].iter().fold(expr(&factors[0].1), join);
            }
            TermKind::Power(base, exponent) => Kind::Power(expr(base), expr(exponent)),
            TermKind::Derivative { of, by, order } => Kind::Derivative { of: expr(of), by: name(by), order: *order },
            TermKind::Integral { of, over, lower, upper } => {
                Kind::Integral { of: expr(of), over: name(over), lower: expr(lower), upper: expr(upper) }
            }
            TermKind::Between { of, over, lower, upper } => {
                Kind::Between { of: expr(of), over: name(over), lower: expr(lower), upper: expr(upper) }
            }
            TermKind::At { of, point } => {
                Kind::At { of: expr(of), point: point.iter().map(|(word, at)| (name(word), expr(at))).collect() }
            }
            TermKind::Limit { of, variable, to } => {
                Kind::Limit { of: expr(of), variable: name(variable), to: expr(to) }
            }
            TermKind::Series { of, variable, about, degree } => {
                Kind::Series { of: expr(of), variable: name(variable), about: expr(about), degree: *degree }
            }
            TermKind::Cases(branches) => {
                let branch = |(value, when): &(Term, Option<Terms>)| Branch {
                    value: expr(value),
                    when: when.as_ref().map_or(Vec::new(), |when| self.chain(when).comparisons().collect()),
                };
                Kind::Cases(branches.iter().map(branch).collect())
            }
            TermKind::Magnitude(of, unit) => Kind::Magnitude(expr(of), unit.clone()),
            TermKind::Latex(formula) => return self.latex(formula).first,
        };
        kind.into()
    }
}

fn number(decimal: &Decimal) -> Expr {
    match (decimal.place, decimal.power) {
        (0, None) => Rational::from(decimal.units.clone()).into(),
        _ => Kind::Decimal(decimal.clone()).into(),
    }
}
