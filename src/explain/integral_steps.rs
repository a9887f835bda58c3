//! The lines of a definite integral: the constant outside, the method, the limits put in.

use super::forms::{has_minus, named, scaled};
use super::steps::{Stage, has_gamma};
use super::style::MEMORY;
use super::{Formatter, Presenter, cost};
use crate::base::{Arrange, Signs};
use crate::engine::kernel::{Antiderivative, Atom, Bindings, End, Failure, Guarded, Piece, Result, Technique, Value};
use crate::expr::{Chain, Expr, Kind, Rule, Symbol, unsigned};

/// One integral on the board, with a constant in front of it.
#[derive(Clone, Copy)]
struct Board<'a> {
    presenter: &'a Presenter<'a>,
    formatter: &'a Formatter<'a>,
    constant: &'a Value,
    x: &'a Atom,
    name: &'a Symbol,
    ends: [&'a End; 2],
}

impl Presenter<'_> {
    /// The forms that `factor` times the integral `node` goes through.
    pub(super) fn integral_stages(&self, node: &Expr, factor: &Value, formatter: &Formatter) -> Result<Vec<Stage>> {
        let Kind::Integral { of, over, .. } = node.kind() else { return Ok(Vec::new()) };
        let Some(Guarded { value: integral, .. }) = self.normalizer().integral(node) else { return Ok(Vec::new()) };
        let (cx, x, names) = (self.cx, &integral.variable, self.names_varying_with(of, over));
        let zero = End::Finite(Value::ZERO);
        let ends = integral.pieces.first().map_or([&zero; 2], |piece| [&piece.lower, &piece.upper]);
        let board = Board { presenter: self, formatter, constant: factor, x, name: over, ends };
        let [piece] = integral.pieces.as_slice() else { return Ok(board.split_stages(&integral.pieces)) };
        if let Some(stages) = board.scaled_stages(of, &names)? {
            return Ok(stages);
        }
        board.inside(|| {
            let (varying, constant) = piece.integrand.split_on(x);
            // Written with its first term positive, as the formatter will have it.
            let sign = Value::from(if has_minus(&formatter.write(&varying)) { -1 } else { 1 });
            let (varying, outside) = (varying * &sign, constant * sign);
            let constant = &outside * factor;
            let board = Board { constant: &constant, ..board };
            let reason = if names.is_empty() { Rule::Simplify.into() } else { Rule::Insert.about(names.clone()) };
            let mut stages = vec![(board.integral(formatter.write(&varying)), reason)];
            let is_short = |coefficients: Vec<Value>| coefficients.len() <= 3;
            if names.is_empty() && (constant == *factor || cx.polynomial(&varying, x)?.is_some_and(is_short)) {
                stages.clear();
            }
            if let Some(found) = piece.antiderivative.clone() {
                board.follow(&found.times(&outside.recip()?), &mut stages)?;
            } else if has_gamma(&piece.value) {
                let value = formatter.write(&(&piece.value * factor).over(&constant)?);
                stages.push((board.times(value), Rule::GammaIntegral.into()));
            }
            Ok(stages)
        })?
    }
}

impl Board<'_> {
    /// Runs `body` with the variable taken to lie between the limits.
    fn inside<T>(&self, body: impl FnOnce() -> T) -> Result<T> {
        self.presenter.cx.between(self.x, self.ends[0], self.ends[1], Signs::POSITIVE, body)
    }

    /// A range that is split where the integrand changes its formula, as that of `|x|` does at 0.
    fn split_stages(&self, pieces: &[Piece]) -> Vec<Stage> {
        let formatter = self.formatter;
        let each = |write: &dyn Fn(Board, &Piece) -> Option<Expr>| {
            let part = |piece: &Piece| {
                let board = Board { constant: &Value::ONE, ends: [&piece.lower, &piece.upper], ..*self };
                board.inside(|| write(board, piece)).ok()?
            };
            Some(self.times(Expr::sum(pieces.iter().map(part).collect::<Option<_>>()?)))
        };
        let breaks = pieces.iter().skip(1).map(|piece| named(self.name, formatter.end(&piece.lower)));
        let reasons = [Rule::SplitRange.about(breaks), Rule::StandardIntegral.into(), Rule::PutInLimits.into()];
        let integrals = each(&|board, piece| Some(board.integral(formatter.write(&piece.integrand))));
        let brackets = each(&|board, own| Some(board.between(formatter.terms(&own.antiderivative.as_ref()?.terms))));
        let values = each(&|_, piece| Some(formatter.write(&piece.value)));
        if pieces.is_empty() {
            return Vec::new();
        }
        [integrals, brackets, values].into_iter().zip(reasons).filter_map(|(form, why)| Some((form?, why))).collect()
    }

    /// A polynomial profile from 0 to `delta`: with `eta = y/delta`, only numbers are left to integrate.
    fn scaled_stages(&self, of: &Expr, names: &[Expr]) -> Result<Option<Vec<Stage>>> {
        let (Presenter { cx, context, .. }, formatter) = (*self.presenter, self.formatter);
        let [End::Finite(lower), End::Finite(length)] = self.ends else { return Ok(None) };
        if !lower.is_zero() || length.as_number().is_some() || cx.sign(length) != Signs::POSITIVE {
            return Ok(None);
        }
        let fraction = Expr::from(self.name) / formatter.write(length);
        let is_fraction = |name: &&Symbol| context.definition(name).is_some_and(|own| own.body == fraction);
        let own = context.defined().iter().rev().take(MEMORY).find(is_fraction).or_else(|| context.spare("eta", of));
        let name = own.cloned().unwrap_or_else(|| context.unused(["eta", "xi", "zeta", "s", "sigma"]));
        let eta = cx.variable(&name.fresh_copy());
        formatter.alias(&eta, (&name).into());
        let ends = [&End::Finite(Value::ZERO), &End::Finite(Value::ONE)];
        let board = Board { x: &eta, name: &name, ends, ..*self };
        board.inside(|| {
            let at = Bindings::default().with(self.name, length * Value::from(&eta));
            let is_pure = |shape: &Value| shape.all_atoms().iter().all(|atom| *atom == eta || atom.as_sum().is_some());
            let (mut constant, mut shapes) = (self.constant * length, Vec::new());
            for part in factors_of(of) {
                let value = self.presenter.normalizer().value(&part, &at)?.value;
                let Some(polynomial) = cx.polynomial(&value, &eta)? else { return Ok(None) };
                let mut lowest = polynomial.into_iter().find(|times| !times.is_zero()).unwrap_or(Value::ONE);
                if !is_pure(&value.over(&lowest)?) {
                    lowest = value.split_on(&eta).1.split(|factor| factor.exponent.is_negative()).1.monic();
                }
                let shape = value.over(&lowest)?;
                // Numbers stay with a profile that ends at 1, as `3/2 eta - 1/2 eta^3` does.
                let at_edge = cx.substitute(&shape, &eta, &Value::ONE)?;
                let keeps = at_edge.as_number().is_some_and(|edge| (edge * lowest.coefficient()).is_one());
                shapes.push(if keeps { shape.scaled(lowest.coefficient()) } else { shape });
                constant = constant * if keeps { lowest.monic() } else { lowest };
            }
            shapes.retain(|shape| !shape.is_one());
            let whole = Value::product(&shapes);
            let is_short = (2..=16).contains(&cx.expand(&whole)?.len());
            if !is_short || cx.group(&cx.expand(&whole)?, |factor| factor.atom != eta)?.len() > 3 {
                return Ok(None);
            }
            let rising = |value: &Value| {
                let mut terms = cx.expand(value)?;
                terms.arrange_by_key(|term| term.exponent_of(&eta));
                Ok::<_, Failure>(terms)
            };
            let board = Board { constant: &constant, ..board };
            let write =
                |own: &Value| Ok(if is_pure(own) { formatter.terms(&rising(own)?) } else { formatter.write(own) });
            let integral = board.integral(Expr::product(shapes.iter().map(write).collect::<Result<_>>()?));
            let about = names.iter().cloned().map(Chain::from).chain([named(&name, fraction.clone()).into()]);
            let rule = if names.is_empty() { Rule::ChangeVariable } else { Rule::Insert };
            let (mut stages, pieces) = (vec![(integral, rule.about(about))], rising(&whole)?);
            let found = pieces.iter().map(|term| cx.antiderivative(term, &eta)).collect::<Result<Option<Vec<_>>>>()?;
            let Some(found) = found else { return Ok(None) };
            let terms = found.into_iter().flat_map(|found| found.terms).collect();
            let method = Technique::Pieces(Rule::MultiplyOut, pieces);
            board.follow(&Antiderivative { terms, method }, &mut stages)?;
            Ok(Some(stages))
        })?
    }

    fn times(&self, expr: Expr) -> Expr {
        let (negative, constant) = unsigned(self.formatter.write(self.constant));
        if negative { -scaled(constant, expr) } else { scaled(constant, expr) }
    }

    fn integral(&self, of: Expr) -> Expr {
        let [lower, upper] = self.ends.map(|end| self.formatter.end(end));
        self.times(Kind::Integral { of, over: self.name.clone(), lower, upper }.into())
    }

    fn between(&self, of: Expr) -> Expr {
        let [lower, upper] = self.ends.map(|end| self.formatter.end(end));
        self.times(Kind::Between { of, over: self.name.clone(), lower, upper }.into())
    }

    /// Terms in their order. Where the terms in `like` share a few constant factors, each is written once.
    fn gathered(&self, terms: &[Value], like: &[Value]) -> Expr {
        let mut groups: Vec<(Value, Vec<Value>)> = Vec::new();
        for (term, like) in terms.iter().zip(like).filter(|(term, _)| !term.is_zero()) {
            let shared = like.split(|factor| !factor.atom.depends_on(self.x) && !factor.atom.is_constant()).0;
            let own = term.over(&shared).unwrap_or(Value::ZERO);
            match groups.iter_mut().find(|(known, _)| *known == shared) {
                Some((_, members)) => members.push(own),
                None => groups.push((shared, vec![own])),
            }
        }
        if groups.len() == terms.len() {
            return self.formatter.terms(terms);
        }
        if let Some(positive) = groups.iter().position(|(_, members)| members[0].coefficient().is_positive()) {
            groups[..=positive].rotate_right(1);
        }
        let each = |(shared, members): &(Value, Vec<Value>)| match members.as_slice() {
            [_, _, ..] if !shared.is_one() => {
                let sign = Value::from(if members[0].coefficient().is_negative() { -1 } else { 1 });
                let inner = self.formatter.terms(&members.iter().map(|member| member * &sign).collect::<Vec<_>>());
                vec![Board { constant: &(shared * sign), ..*self }.times(inner)]
            }
            _ => members.iter().map(|member| self.formatter.write(&(member * shared))).collect(),
        };
        Expr::sum(groups.iter().flat_map(each).collect())
    }

    /// The limit of a value at each end of the range, from inside.
    fn at_ends(&self, value: &Value) -> Result<[End; 2]> {
        let (cx, [lower, upper]) = (self.presenter.cx, self.ends);
        let order = cx.order(lower, upper)?;
        Ok([cx.limit(value, self.x, lower, order)?.value, cx.limit(value, self.x, upper, -order)?.value])
    }

    /// Adds the stages of the method that found an antiderivative, and then puts in the limits.
    fn follow(&self, found: &Antiderivative, stages: &mut Vec<Stage>) -> Result<()> {
        let (cx, formatter, plain) = (self.presenter.cx, self.formatter, Board { constant: &Value::ONE, ..*self });
        let mut terms = found.terms.clone();
        let rule = match &found.method {
            Technique::Table => Rule::StandardIntegral,
            Technique::Pieces(rule, pieces) => {
                stages.push((self.integral(self.gathered(pieces, pieces)), (*rule).into()));
                Rule::TermByTerm
            }
            Technique::Parts { differentiated, product, rest } => {
                let (negative, rest) = unsigned(formatter.write(rest));
                let (product, rest) = (plain.between(formatter.write(product)), plain.integral(rest));
                let form = self.times(if negative { product + rest } else { product - rest });
                stages.push((form, Rule::ByParts.about([formatter.write(differentiated)])));
                Rule::StandardIntegral
            }
            Technique::Substitution { variable, stands_for, integrand, inner } => {
                let [lower, upper] = self.at_ends(stands_for)?;
                let letters = ["w", "z", "s", "xi", "zeta"].into_iter().filter(|name| *name != self.name.name);
                let name = self.presenter.context.unused(letters);
                formatter.alias(variable, (&name).into());
                // Only a change of variable that runs one way can carry the limits along.
                if cx.sign(&cx.derivative(stands_for, self.x)?).is_one_sided() {
                    let board = Board { x: variable, name: &name, ends: [&lower, &upper], ..*self };
                    let reason = Rule::ChangeVariable.about([named(&name, formatter.write(stands_for))]);
                    return board.inside(|| {
                        stages.push((board.integral(formatter.write(integrand)), reason));
                        board.follow(inner, stages)
                    })?;
                }
                Rule::StandardIntegral
            }
        };
        if !matches!(found.method, Technique::Pieces(..)) && terms.len() > 3 {
            terms = vec![found.value(cx)?];
        }
        stages.push((self.between(self.gathered(&terms, &terms)), rule.into()));
        let finite = |[lower, upper]: [End; 2]| Some((lower.finite()?.clone(), upper.finite()?.clone()));
        let values: Option<(Vec<_>, Vec<_>)> = terms.iter().map(|term| finite(self.at_ends(term).ok()?)).collect();
        let Some((lower, upper)) = values else { return Ok(()) };
        let difference = match (unsigned(self.gathered(&lower, &terms)), self.gathered(&upper, &terms)) {
            ((_, zero), upper) if zero == 0.into() => upper,
            ((true, lower), upper) => upper + lower,
            ((false, lower), upper) => upper - lower,
        };
        if (matches!(difference.kind(), Kind::Sum(_)) || !self.constant.is_one()) && cost(&difference) < 200 {
            stages.push((self.times(difference), Rule::PutInLimits.into()));
        }
        Ok(())
    }
}

/// The factors of a product, a divisor counting as its reciprocal.
fn factors_of(expr: &Expr) -> Vec<Expr> {
    match expr.kind() {
        Kind::Product(factors) => factors.iter().flat_map(factors_of).collect(),
        Kind::Quotient(above, below) if matches!(above.kind(), Kind::Product(_)) => {
            [factors_of(above), vec![Expr::from(1) / below.clone()]].concat()
        }
        _ => vec![expr.clone()],
    }
}
