//! Random expressions are printed as the notes print them and read back. Both sides are valued in floating point,
//! with an arbitrary function standing in for each form of calculus, so that a change of grouping changes the value.

use super::sample::SampleNames;
use super::{Odds, Route, Vocabulary, read_along};
use crate::base::{Decimal, Rational, Relation, Span};
use crate::expr::{Branch, Comparison, Expr, Function, Kind, Symbol};
use crate::render::latex;
use crate::syntax::testing::{account, shape};
use crate::syntax::tree::{Term, TermKind, Word};
use crate::syntax::unit::read_unit;

const SCRIPT: &str =
    "symbol x, y, a, R, d, Re, rho_l, T_sat, DeltaT, y_plus, Nu_bar_L, q_prime_w\nfunction delta(x), u(x, y)";

fn name_value(name: &str) -> f64 {
    0.5 + f64::from(name.bytes().fold(7, |hash, byte| (hash * 31 + u32::from(byte)) % 97)) / 61.0
}

fn stand_in(form: &str, parts: &[f64]) -> f64 {
    parts.iter().fold(name_value(form), |mixed, part| 1.5 + (0.7 * mixed + 0.3 * part.atan()).sin())
}

fn power(base: f64, exponent: f64) -> f64 {
    stand_in("power", &[base, exponent])
}

fn value(term: &Term) -> f64 {
    match &*term.kind {
        TermKind::Number(number) => number.value().to_f64(),
        TermKind::Quantity(number, unit) => number.value().to_f64() * name_value(&unit.to_string()),
        TermKind::Pi => 3.0,
        TermKind::Name(name) => name_value(name),
        TermKind::Call(name, arguments) => stand_in(&name.text, &arguments.iter().map(value).collect::<Vec<_>>()),
        TermKind::Builtin(name, arguments) => stand_in(name, &arguments.iter().map(value).collect::<Vec<_>>()),
        TermKind::Negative(inner) => -value(inner),
        TermKind::Sum(terms) => terms.iter().map(|(minus, term)| if *minus { -value(term) } else { value(term) }).sum(),
        TermKind::Product(parts) => {
            parts.iter().map(|(below, part)| value(part).powi(if *below { -1 } else { 1 })).product()
        }
        TermKind::Power(base, exponent) => power(value(base), value(exponent)),
        TermKind::Derivative { of, by, order } => stand_in(&by.text, &[value(of), f64::from(*order)]),
        TermKind::Integral { of, over, lower, upper } => stand_in(&over.text, &[of, lower, upper].map(value)),
        TermKind::Between { of, over, lower, upper } => stand_in(&over.text, &[upper, lower, of].map(value)),
        TermKind::At { of, point } => stand_in(&point[0].0.text, &[of, &point[0].1].map(value)),
        TermKind::Limit { of, variable, to } => stand_in(&variable.text, &[to, of].map(value)),
        TermKind::Cases(branches) => {
            let test = branches[0].1.as_ref().unwrap();
            stand_in("cases", &[&branches[0].0, &test.first, &test.links[0].1, &branches[1].0].map(value))
        }
        _ => f64::NAN,
    }
}

struct Generator {
    state: u64,
    symbols: Vec<Symbol>,
}

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % count
    }

    fn leaf(&mut self) -> (Expr, f64) {
        let whole = 1 + self.below(12) as i64;
        match self.below(12) {
            0 | 1 => (whole.into(), whole as f64),
            2 => (Rational::new(whole, 13).into(), whole as f64 / 13.0),
            3 => {
                let number = Decimal { units: (100 + whole).into(), place: -5, power: (whole > 6).then_some(-3) };
                (Kind::Decimal(number.clone()).into(), number.value().to_f64())
            }
            4 => {
                let unit = read_unit(["m", "W/(m^2*K)", "um", "degC", "s^-1", "deg"][self.below(6)], 0).unwrap();
                let value = whole as f64 * name_value(&unit.to_string());
                (Kind::Quantity(whole.into(), unit).into(), value)
            }
            5 => (Kind::Pi.into(), 3.0),
            _ => {
                let index = self.below(self.symbols.len());
                ((&self.symbols[index]).into(), name_value(&self.symbols[index].name))
            }
        }
    }

    fn expr(&mut self, depth: usize) -> (Expr, f64) {
        if depth == 0 || self.below(5) == 0 {
            return self.leaf();
        }
        let [(a, p), (b, q), (c, r)] = [depth - 1, depth - 1, 0].map(|depth| self.expr(depth));
        let index = self.below(2);
        let variable = self.symbols[index].clone();
        let bound = |parts: &[f64]| stand_in(&variable.name, parts);
        let (value, kind) = match self.below(20) {
            0 | 1 => (p + q, Kind::Sum(vec![a, b])),
            2 => (p - q + r, Kind::Sum(vec![a, -b, c])),
            3..=5 => (p * q, Kind::Product(vec![a, b])),
            6 => (r * p * q, Kind::Product(vec![c, a, b])),
            7 | 8 => (p / q, Kind::Quotient(a, b)),
            9 => (-p, Kind::Negative(a)),
            10 => (power(p, q), Kind::Power(a, b)),
            11 => (power(p, 2.0), Kind::Power(a, 2.into())),
            12 | 13 => {
                let function = Function::ALL[self.below(Function::ALL.len())];
                let count = if function.record().variadic { 2 + self.below(2) } else { 1 };
                (stand_in(function.name(), &[p, q, r][..count]), Kind::Apply(function, [a, b, c][..count].to_vec()))
            }
            14 => (stand_in("u", &[p, r]), Kind::Call(self.symbols[self.symbols.len() - 1].clone(), vec![a, c])),
            15 => {
                let order = 1 + self.below(2) as u32;
                (bound(&[p, f64::from(order)]), Kind::Derivative { of: a, by: variable, order })
            }
            16 => (bound(&[p, r, q]), Kind::Integral { of: a, over: variable, lower: c, upper: b }),
            17 => (bound(&[q, r, p]), Kind::Between { of: a, over: variable, lower: c, upper: b }),
            18 => (bound(&[p, r]), Kind::At { of: a, point: vec![(variable, c)] }),
            _ if self.below(2) == 0 => (bound(&[r, p]), Kind::Limit { of: a, variable, to: c }),
            _ => {
                let value = stand_in("cases", &[p, name_value(&variable.name), r, q]);
                let when = vec![Comparison::new((&variable).into(), Relation::Less, c)];
                (value, Kind::Cases(vec![Branch { value: a, when }, Branch { value: b, when: Vec::new() }]))
            }
        };
        (kind.into(), value)
    }
}

#[test]
fn printed_expressions_read_back() {
    let names = SampleNames::declared_in(SCRIPT);
    let mut generator = Generator { state: 1, symbols: names.all() };
    let all: Expr = Function::Sqrt.of(Expr::sum(names.all().iter().map(Expr::from).collect()));
    let (skipped, mut faults) = (latex(&all).len(), Vec::new());
    for _ in 0..400 {
        let (expr, expected) = generator.expr(3);
        // The printer knows only of the names in what it prints, so all of them go in front.
        let text = latex(&Kind::Sum(vec![all.clone(), expr.clone()]).into())[skipped..].to_owned();
        let mut route = Route::default();
        match read_along(&Word { text: text.clone(), span: Span::new(0, text.len()) }, &names, &mut route) {
            Err(error) => faults.push(format!("{text}\n    {}\n", account(&text, &error))),
            Ok(chain) if (value(&chain.first) - expected).abs() > 1e-6 * (1.0 + expected.abs()) => {
                faults.push(format!("{text}\n    is {expr}\n    but reads as {}\n", shape(&chain.first)));
            }
            Ok(_) => {
                let doubtful = route.met.iter().filter(|fork| fork.odds != Odds::Remote);
                faults.extend(doubtful.map(|fork| format!("{text}\n    {}\n", account(&text, &fork.warning()))));
            }
        }
    }
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(10)].concat());
}
