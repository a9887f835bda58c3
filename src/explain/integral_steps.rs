//! The lines of a definite integral: the constant outside, the method, the limits put in.

use super::steps::{Stage, has_gamma};
use super::{Formatter, Presenter, cost};
use crate::base::Signs;
use crate::engine::kernel::{Antiderivative, Atom, Bindings, End, Failure, Guarded, Piece, Result, Technique, Value};
use crate::expr::{Chain, Comparison, Expr, Kind, Rule, Symbol, unsigned};
use crate::report::Reason;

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
    pub(super) fn integral_stages(
        &self,
        node: &Expr,
        of: &Expr,
        over: &Symbol,
        factor: &Value,
        formatter: &Formatter,
    ) -> Result<Vec<Stage>> {
        let Some(Guarded { value: integral, .. }) = self.normalizer().integral(node) else { return Ok(Vec::new()) };
        let (cx, x) = (self.cx, integral.variable.clone());
        let names = self.names_varying_with(of, over);
        let first: Reason = if names.is_empty() { Rule::Simplify.into() } else { Rule::Insert.about(names.clone()) };
        let [piece] = integral.pieces.as_slice() else {
            let zero = End::Finite(Value::ZERO);
            let ends = [&zero; 2];
            return self.split_stages(
                &integral.pieces,
                Board { presenter: self, formatter, constant: factor, x: &x, name: over, ends },
            );
        };
        if let Some(stages) = self.scaled_stages(of, over, piece, factor, formatter, names)? {
            return Ok(stages);
        }
        cx.between(&x, &piece.lower, &piece.upper, Signs::POSITIVE, || {
            let (varying, constant) = piece.integrand.split_on(&x);
            // Written with its first term positive, as the formatter will have it.
            let sign = Value::from(if unsigned(formatter.write(&varying)).0 { -1 } else { 1 });
            let (varying, outside) = (varying * &sign, constant * sign);
            let constant = &outside * factor;
            let board = Board {
                presenter: self,
                formatter,
                constant: &constant,
                x: &x,
                name: over,
                ends: [&piece.lower, &piece.upper],
            };
            let mut stages = vec![(board.integral(formatter.write(&varying)), first)];
            if stages[0].1.about.is_empty()
                && (constant == *factor || cx.polynomial(&varying, &x)?.is_some_and(|all| all.len() <= 3))
            {
                stages.clear();
            }
            match piece.antiderivative.clone() {
                Some(found) => board.follow(&found.times(&outside.recip()?), &mut stages)?,
                None if has_gamma(&piece.value) => {
                    stages.push((
                        board.times(formatter.write(&(&piece.value * factor).over(&constant)?)),
                        Rule::GammaIntegral.into(),
                    ));
                }
                None => {}
            }
            Ok(stages)
        })?
    }

    fn split_stages(&self, pieces: &[Piece], board: Board) -> Result<Vec<Stage>> {
        let (formatter, plain) = (board.formatter, Board { constant: &Value::ONE, ..board });
        let each = |write: &dyn Fn(Board, &Piece) -> Option<Expr>| {
            let inside = |piece: &Piece| {
                self.cx.between(board.x, &piece.lower, &piece.upper, Signs::POSITIVE, || {
                    write(Board { ends: [&piece.lower, &piece.upper], ..plain }, piece)
                })
            };
            pieces
                .iter()
                .map(|piece| inside(piece).ok().flatten())
                .collect::<Option<Vec<_>>>()
                .map(|parts| board.times(Expr::sum(parts)))
        };
        let split = Rule::SplitRange.about(
            pieces.iter().skip(1).map(|piece| Comparison::equation(board.name.into(), formatter.end(&piece.lower))),
        );
        let integrals = each(&|board, piece| Some(board.integral(formatter.write(&piece.integrand))));
        let brackets =
            each(&|board, piece| Some(board.between(formatter.terms(&piece.antiderivative.as_ref()?.terms))));
        let values = each(&|_, piece| Some(formatter.write(&piece.value)));
        let stages =
            [(integrals, split), (brackets, Rule::StandardIntegral.into()), (values, Rule::PutInLimits.into())];
        Ok(stages
            .into_iter()
            .filter_map(|(form, reason)| Some((form?, reason)))
            .filter(|_| !pieces.is_empty())
            .collect())
    }

    /// A profile across a layer: with the variable as a fraction of the layer, only numbers are left to integrate.
    fn scaled_stages(
        &self,
        of: &Expr,
        over: &Symbol,
        piece: &Piece,
        factor: &Value,
        formatter: &Formatter,
        names: Vec<Expr>,
    ) -> Result<Option<Vec<Stage>>> {
        let cx = self.cx;
        let (End::Finite(lower), End::Finite(length)) = (&piece.lower, &piece.upper) else { return Ok(None) };
        if !lower.is_zero() || length.as_number().is_some() || cx.sign(length) != Signs::POSITIVE {
            return Ok(None);
        }
        let fraction = Expr::from(over) / formatter.write(length);
        let own = self
            .context
            .defined()
            .iter()
            .rev()
            .take(40)
            .find(|name| self.context.definition(name).is_some_and(|own| own.body == fraction));
        let name = own
            .or_else(|| self.context.spare("eta", of))
            .cloned()
            .unwrap_or_else(|| self.context.unused(["eta", "xi", "zeta", "s", "sigma"]));
        let eta = cx.variable(&name.fresh_copy());
        formatter.alias(&eta, (&name).into());
        let ends = [&End::Finite(Value::ZERO), &End::Finite(Value::ONE)];
        cx.between(&eta, ends[0], ends[1], Signs::POSITIVE, || {
            let at = Bindings::default().with(over, length * Value::from(&eta));
            let is_pure = |shape: &Value| shape.all_atoms().iter().all(|atom| *atom == eta || atom.as_sum().is_some());
            let (mut constant, mut shapes) = (factor * length, Vec::new());
            for part in factors_of(of) {
                let value = self.normalizer().value(&part, &at)?.value;
                let Some(polynomial) = cx.polynomial(&value, &eta)? else { return Ok(None) };
                let lowest = polynomial.into_iter().find(|times| !times.is_zero()).unwrap_or(Value::ONE);
                let lowest = if is_pure(&value.over(&lowest)?) {
                    lowest
                } else {
                    value.split_on(&eta).1.split(|factor| factor.exponent.is_negative()).1.monic()
                };
                let shape = value.over(&lowest)?;
                // Numbers stay with a profile that ends at 1, as `3/2 eta - 1/2 eta^3` does.
                let at_edge = cx.substitute(&shape, &eta, &Value::ONE)?;
                let keeps = at_edge.as_number().is_some_and(|edge| (edge * lowest.coefficient()).is_one());
                let (shape, lowest) =
                    if keeps { (shape.scaled(lowest.coefficient()), lowest.monic()) } else { (shape, lowest) };
                constant = constant * lowest;
                shapes.extend((!shape.is_one()).then_some(shape));
            }
            let whole = Value::product(&shapes);
            if !(2..=16).contains(&cx.expand(&whole)?.len())
                || cx.group(&cx.expand(&whole)?, |factor| factor.atom != eta)?.len() > 3
            {
                return Ok(None);
            }
            let rising = |value: &Value| {
                let mut terms = cx.expand(value)?;
                terms.sort_by_key(|term| term.exponent_of(&eta));
                Ok::<_, Failure>(terms)
            };
            let board = Board { presenter: self, formatter, constant: &constant, x: &eta, name: &name, ends };
            let written = shapes
                .iter()
                .map(|shape| Ok(if is_pure(shape) { formatter.terms(&rising(shape)?) } else { formatter.write(shape) }))
                .collect::<Result<_>>()?;
            let change = Chain::from(Comparison::equation((&name).into(), fraction.clone()));
            let reason = if names.is_empty() { Rule::ChangeVariable } else { Rule::Insert };
            let mut stages = vec![(
                board.integral(Expr::product(written)),
                reason.about(names.iter().cloned().map(Chain::from).chain([change])),
            )];
            let pieces = rising(&whole)?;
            let terms = pieces.iter().map(|term| cx.antiderivative(term, &eta)).collect::<Result<Option<Vec<_>>>>()?;
            let Some(terms) = terms.map(|all| all.into_iter().flat_map(|found| found.terms).collect()) else {
                return Ok(None);
            };
            board
                .follow(&Antiderivative { terms, method: Technique::Pieces(Rule::MultiplyOut, pieces) }, &mut stages)?;
            Ok(Some(stages))
        })?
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

impl Board<'_> {
    fn times(&self, expr: Expr) -> Expr {
        let (negative, constant) = unsigned(self.formatter.write(self.constant));
        let product = if constant == 1.into() { expr } else { constant * expr };
        if negative { -product } else { product }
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
        if let Some(positive) = groups
            .iter()
            .position(|(_, members)| members[0].coefficient().is_positive())
            .filter(|_| groups.len() < terms.len())
        {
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
        if groups.len() == terms.len() {
            self.formatter.terms(terms)
        } else {
            Expr::sum(groups.iter().flat_map(each).collect())
        }
    }

    /// The limit of a value at each end of the range, from inside.
    fn at_ends(&self, value: &Value) -> Result<[End; 2]> {
        let (cx, [lower, upper]) = (self.presenter.cx, self.ends);
        let order = cx.order(lower, upper)?;
        Ok([cx.limit(value, self.x, lower, order)?.value, cx.limit(value, self.x, upper, -order)?.value])
    }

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
                stages.push((
                    self.times(if negative { product + rest } else { product - rest }),
                    Rule::ByParts.about([formatter.write(differentiated)]),
                ));
                Rule::StandardIntegral
            }
            Technique::Substitution { variable, stands_for, integrand, inner } => {
                let [lower, upper] = self.at_ends(stands_for)?;
                let name = self
                    .presenter
                    .context
                    .unused(["w", "z", "s", "xi", "zeta"].into_iter().filter(|name| *name != self.name.name));
                formatter.alias(variable, (&name).into());
                // Only a change of variable that runs one way can carry the limits along.
                if cx.sign(&cx.derivative(stands_for, self.x)?).is_one_sided() {
                    let board = Board { x: variable, name: &name, ends: [&lower, &upper], ..*self };
                    let reason =
                        Rule::ChangeVariable.about([Comparison::equation((&name).into(), formatter.write(stands_for))]);
                    return cx.between(variable, &lower, &upper, Signs::POSITIVE, || {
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
        let values = terms.iter().map(|term| self.at_ends(term).map(|ends| ends.map(|end| end.finite().cloned())));
        let values: Option<Vec<[Value; 2]>> =
            values.map(|ends| ends.ok().and_then(|[lower, upper]| Some([lower?, upper?]))).collect();
        if let Some(values) = values {
            let [lower, upper] = [0, 1]
                .map(|end| self.gathered(&values.iter().map(|ends| ends[end].clone()).collect::<Vec<_>>(), &terms));
            let difference = match unsigned(lower) {
                (_, zero) if zero == 0.into() => upper,
                (true, lower) => upper + lower,
                (false, lower) => upper - lower,
            };
            if (matches!(difference.kind(), Kind::Sum(_)) || !self.constant.is_one()) && cost(&difference) < 200 {
                stages.push((self.times(difference), Rule::PutInLimits.into()));
            }
        }
        Ok(())
    }
}
