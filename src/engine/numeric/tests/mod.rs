//! Reference values are from mpmath. Formulas go through a reader of their own, so that only this module is tested.

mod calculus;
mod random;
mod ranges;
mod values;
mod witnesses;

use std::cell::RefCell;
use std::collections::HashMap;
use std::iter::Peekable;
use std::vec::IntoIter;

use super::*;
use crate::base::Relation;
use crate::expr::{Branch, Comparison, Function, Kind, NoDefinitions};

/// Declares each name when it is first read.
#[derive(Default)]
struct Names(RefCell<HashMap<String, Symbol>>);

type Tokens = Peekable<IntoIter<String>>;

fn tokens(text: &str) -> Tokens {
    let mut tokens: Vec<String> = Vec::new();
    let wordy = |c: char| c.is_alphanumeric() || c == '.';
    for c in text.chars().filter(|c| *c != ' ') {
        let exponent = |last: &str| last.starts_with(|c: char| c.is_ascii_digit()) && last.ends_with('e');
        match tokens.last_mut() {
            Some(last) if last.starts_with(wordy) && (wordy(c) || c == '-' && exponent(last)) => last.push(c),
            Some(last) if c == '=' && ["<", ">", "!"].contains(&last.as_str()) => last.push(c),
            _ => tokens.push(c.into()),
        }
    }
    tokens.into_iter().peekable()
}

fn decimal(text: &str) -> Decimal {
    let (mantissa, power) = text.split_once('e').map_or((text, 0), |(digits, power)| (digits, power.parse().unwrap()));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    Decimal { units: mantissa.replace('.', "").parse().unwrap(), place: power - places, power: None }
}

impl Names {
    fn symbol(&self, name: &str) -> Symbol {
        self.0.borrow_mut().entry(name.to_owned()).or_insert_with(|| Symbol::named(name)).clone()
    }

    fn read(&self, text: &str) -> Expr {
        self.operation(&mut tokens(text), 0)
    }

    /// Comparisons with commas between them.
    fn comparisons(&self, text: &str) -> Vec<Comparison> {
        let mut tokens = tokens(text);
        let mut all = vec![self.comparison(&mut tokens)];
        while tokens.next().is_some() {
            all.push(self.comparison(&mut tokens));
        }
        all
    }

    fn comparison(&self, tokens: &mut Tokens) -> Comparison {
        let left = self.operation(tokens, 0);
        let relation = match tokens.next().unwrap().as_str() {
            "<" => Relation::Less,
            "<=" => Relation::LessOrEqual,
            ">" => Relation::Greater,
            ">=" => Relation::GreaterOrEqual,
            "!=" => Relation::NotEqual,
            _ => Relation::Equal,
        };
        Comparison::new(left, relation, self.operation(tokens, 0))
    }

    fn operation(&self, tokens: &mut Tokens, level: usize) -> Expr {
        let mut left = self.operand(tokens);
        while let Some(operator) = tokens.next_if(|token| "+-*/^"[level..].contains(token.as_str())) {
            left = match operator.as_str() {
                "+" => left + self.operation(tokens, 2),
                "-" => left - self.operation(tokens, 2),
                "*" => left * self.operation(tokens, 4),
                "/" => left / self.operation(tokens, 4),
                _ => left.pow(self.operation(tokens, 4)),
            };
        }
        left
    }

    /// A branch of `cases` is written `value: condition`.
    fn operand(&self, tokens: &mut Tokens) -> Expr {
        let word = tokens.next().unwrap();
        match word.as_str() {
            "-" => return -self.operation(tokens, 4),
            "(" => return (self.operation(tokens, 0), tokens.next()).0,
            "pi" => return Kind::Pi.into(),
            "inf" => return Kind::Infinity.into(),
            _ if let Ok(integer) = word.parse::<i64>() => return integer.into(),
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => return Kind::Decimal(decimal(&word)).into(),
            _ if tokens.peek().is_none_or(|next| next != "(") => return (&self.symbol(&word)).into(),
            _ => {}
        }
        let mut branches = Vec::new();
        while tokens.next().unwrap() != ")" {
            let value = self.operation(tokens, 0);
            let when = tokens.next_if_eq(":").map(|_| self.comparison(tokens));
            branches.push(Branch { value, when: when.into_iter().collect() });
        }
        let argument = |k: usize| branches[k].value.clone();
        let arguments = || (0..branches.len()).map(argument).collect();
        let (of, name) = (argument(0), || argument(1).names().remove(0));
        let count = |k: usize| branches.get(k).map_or(1, |n| n.value.as_rational().unwrap().to_i64().unwrap() as u32);
        Expr::from(match word.as_str() {
            "diff" => Kind::Derivative { of, by: name(), order: count(2) },
            "integrate" => Kind::Integral { of, over: name(), lower: argument(2), upper: argument(3) },
            "between" => Kind::Between { of, over: name(), lower: argument(2), upper: argument(3) },
            "at" => Kind::At { of, point: vec![(name(), argument(2))] },
            "limit" => Kind::Limit { of, variable: name(), to: argument(2) },
            "series" => Kind::Series { of, variable: name(), about: argument(2), degree: count(3) },
            "cases" => Kind::Cases(branches),
            _ => Function::from_name(&word).map_or_else(
                || Kind::Call(self.symbol(&word), arguments()),
                |function| Kind::Apply(function, arguments()),
            ),
        })
    }
}

fn read(text: &str) -> Expr {
    Names::default().read(text)
}

fn enclosure(text: &str, digits: u32) -> Result<(Rational, Rational)> {
    enclose(&read(text), &Vec::new(), &NoDefinitions, digits)
}

fn order(left: &str, right: &str) -> Result<Ordering> {
    compare(&read(left), &read(right), &Vec::new(), &NoDefinitions)
}

/// The enclosure holds the reference value, give or take its last digit, and agrees to `digits`.
#[track_caller]
fn assert_encloses(text: &str, reference: &str, digits: u32) {
    let (lower, upper) = enclosure(text, digits).unwrap_or_else(|error| panic!("{text}: {error:?}"));
    let (value, step) = (decimal(reference).value(), decimal(reference).step());
    let shown = (lower.to_f64(), upper.to_f64());
    assert!(lower <= &value + &step && &value - &step <= upper, "{text}: {shown:?} misses {reference}");
    assert!(
        (upper - lower) * Rational::from(10).pow(digits.into()).unwrap() <= value.abs(),
        "{text}: {shown:?} is wide"
    );
}

/// A seeded source of numbers below a bound.
fn random(mut state: u64) -> impl FnMut(i64) -> i64 {
    move |bound| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as i64 % bound
    }
}

fn any_function(below: &mut impl FnMut(i64) -> i64) -> Function {
    Function::ALL[below(Function::ALL.len() as i64) as usize]
}
