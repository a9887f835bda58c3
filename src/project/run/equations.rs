//! Labelled equations: `given`, `neglect` and `substitute`.

use super::scope::Scope;
use super::{Checker, Outcome, Stop, error};
use crate::base::{Diagnostic, Limit, Relation, Span};
use crate::engine::kernel::Failure;
use crate::explain::unsigned;
use crate::expr::{Comparison, Definitions, Expr, Kind, Symbol};
use crate::report::{Content, Premise, Reference, Verdict};
use crate::syntax::tree::{Term, Terms, Word};

/// What a labelled statement asserts; nothing for a claim that was not proved.
pub(super) fn stated_by(content: &Content, scope: &Scope) -> Option<Vec<Comparison>> {
    let definition = |name| Some(Comparison::equation(Expr::from(name), scope.context.body(name)?.clone()));
    Some(match content {
        Content::Given(chain) => chain.comparisons().collect(),
        Content::Assumed(chains) => chains.iter().flat_map(|chain| chain.comparisons()).collect(),
        Content::Neglected { remains: result, .. } | Content::Substituted { result, .. } => vec![result.clone()],
        Content::Defined { name, .. } => definition(name).into_iter().collect(),
        Content::Solved(solved) => solved.unknowns.iter().filter_map(definition).collect(),
        Content::Claim(claim) if claim.refute => Vec::new(),
        Content::Claim(claim) if claim.verdict != Verdict::Proved => return None,
        Content::Claim(claim) => {
            claim.chain.comparisons().filter(|link| link.relation != Relation::Approximately).collect()
        }
        _ => Vec::new(),
    })
}

pub(super) fn premises_of(content: &Content, at: Option<&Reference>) -> Vec<Premise> {
    match content {
        Content::Given(law) => vec![Premise::Given { law: law.clone(), at: at.cloned() }],
        Content::Neglected { within, terms, reason, .. } => {
            vec![Premise::Neglected { terms: terms.clone(), within: within.clone(), reason: reason.clone() }]
        }
        Content::Assumed(chains) => chains.iter().cloned().map(Premise::Assumed).collect(),
        Content::Solved(solved) => {
            solved.valid_where.iter().map(|limit| Premise::Assumed(limit.clone().into())).collect()
        }
        _ => Vec::new(),
    }
}

impl Checker<'_> {
    pub(super) fn stated(&self, word: &Word) -> Outcome<(Reference, Vec<Comparison>)> {
        let label = self.label(word)?;
        let stated = label.statements.clone().ok_or(Stop::Skip)?;
        if stated.is_empty() {
            return error(word.span, format!("`{}` labels a statement that is no equation", word.text));
        }
        self.usable(stated.iter().flat_map(Comparison::sides))?;
        Ok((label.reference.clone(), stated))
    }

    /// A chain of equalities counts as its first side equal to its last.
    fn equation(&self, word: &Word) -> Outcome<(Reference, Comparison)> {
        let (reference, stated) = self.stated(word)?;
        let is_chain = stated.windows(2).all(|pair| pair[0].right == pair[1].left)
            && stated.iter().all(|link| link.relation == Relation::Equal);
        match (stated.first(), stated.last()) {
            (Some(first), Some(last)) if is_chain => {
                Ok((reference, Comparison::equation(first.left.clone(), last.right.clone())))
            }
            _ => error(word.span, format!("`{}` is not a single equation", word.text)),
        }
    }

    fn ensure_defined(&self, sides: &[&Expr], span: Span) -> Outcome<()> {
        let may_fail = |node: &Expr| match node.kind() {
            Kind::Name(name) => self.scope.context.definition(name).is_some() && !name.parameters.is_empty(),
            kind => !matches!(
                kind,
                Kind::Number(_)
                    | Kind::Decimal(_)
                    | Kind::Sum(_)
                    | Kind::Product(_)
                    | Kind::Negative(_)
                    | Kind::Derivative { .. }
            ),
        };
        for side in
            sides.iter().filter(|side| side.any(may_fail) && *unsigned((**side).clone()).1.kind() != Kind::Infinity)
        {
            if let Err(failure @ (Failure::Undefined(_) | Failure::Invalid(_))) = self.normalizer().work(side) {
                return Err(self.failure(&failure, self.place(side, span), sides).into());
            }
        }
        Ok(())
    }

    pub(super) fn given(&mut self, law: &Terms) -> Outcome<Content> {
        let chain = self.exact_chain(law)?;
        self.ensure_defined(&chain.sides().collect::<Vec<_>>(), law.first.span)?;
        Ok(Content::Given(chain))
    }

    pub(super) fn neglect(&mut self, terms: &[Term], label: &Word, reason: Option<&Word>) -> Outcome<Content> {
        let (within, mut struck) = self.equation(label)?;
        let (whole, mut neglected) = (struck.clone(), Vec::new());
        for term in terms {
            let small = self.measured(term)?.0;
            let strike = |equation: &Comparison| {
                equation.map(|side| {
                    self.rewrite(side, &unsigned(small.clone()).1, &|found| Kind::Struck(found).into(), false)
                })
            };
            if strike(&whole) == whole {
                let error = Diagnostic::new(term.span, format!("this does not occur in `{}`", label.text));
                return Err(error.hint(format!("`{}` is `{}`", label.text, super::account::brief(&whole))).into());
            }
            struck = strike(&struck);
            neglected.push(small);
        }
        let remains = struck.map(without_struck);
        self.ensure_defined(&remains.sides(), label.span)?;
        Ok(Content::Neglected {
            within,
            terms: neglected,
            struck,
            reason: reason.map(|reason| reason.text.clone()),
            remains,
        })
    }

    pub(super) fn substitute(&mut self, labels: &[Word], target: &Word) -> Outcome<Content> {
        let (within, mut result) = self.equation(target)?;
        let mut equations = Vec::new();
        for label in labels {
            let (reference, Comparison { left, right, .. }) = self.equation(label)?;
            let replaced = result.map(|side| self.rewrite(side, &left, &|_| right.clone(), true));
            if replaced == result {
                return error(
                    label.span,
                    format!(
                        "`{}`, the left side of `{}`, does not occur in `{}`",
                        super::account::brief(&left),
                        label.text,
                        target.text
                    ),
                );
            }
            if !replaced.sides().iter().all(|side| side.is_within(Limit::Terms.most())) {
                return error(label.span, format!("this is past {}", Limit::Terms));
            }
            result = replaced;
            equations.push(reference);
        }
        self.ensure_defined(&result.sides(), target.span)?;
        Ok(Content::Substituted { equations, within, result })
    }

    /// Replaces each occurrence of `pattern`, also as some of the factors of a product or terms of a sum.
    /// Where it `derives`, the derivatives and point values of the pattern follow from its replacement.
    fn rewrite(&self, expr: &Expr, pattern: &Expr, with: &dyn Fn(Expr) -> Expr, derives: bool) -> Expr {
        let again = |inner: &Expr| self.rewrite(inner, pattern, with, derives);
        if alike(expr, pattern) {
            return with(expr.clone());
        }
        let among = |all: &[Expr], wanted: &[Expr], join: fn(Vec<Expr>) -> Expr| {
            let mut taken: Vec<usize> = Vec::new();
            for part in wanted {
                taken.push((0..all.len()).find(|index| !taken.contains(index) && alike(&all[*index], part))?);
            }
            taken.sort_unstable();
            let found = with(join(taken.iter().map(|index| all[*index].clone()).collect()));
            let kept = all.iter().enumerate().filter(|(index, _)| !taken[1..].contains(index));
            Some(join(kept.map(|(index, part)| if index == taken[0] { found.clone() } else { again(part) }).collect()))
        };
        let found = match (expr.kind(), pattern.kind()) {
            (Kind::Struck(_), _) => Some(expr.clone()),
            (Kind::Product(all), Kind::Product(wanted)) => among(all, wanted, Expr::product),
            (Kind::Sum(all), Kind::Sum(wanted)) => among(all, wanted, Expr::sum),
            (Kind::Product(_) | Kind::Quotient(..), Kind::Product(_) | Kind::Quotient(..)) => None,
            (Kind::Derivative { of, by, order }, Kind::Derivative { of: own, by: same, order: lower })
                if derives && alike(of, own) && by == same && order > lower =>
            {
                Some(Kind::Derivative { of: with(pattern.clone()), by: by.clone(), order: order - lower }.into())
            }
            (Kind::Call(name, arguments), Kind::Name(own)) if derives && name == own => Some(
                Kind::At {
                    of: with(pattern.clone()),
                    point: name.parameters.iter().cloned().zip(arguments.iter().map(again)).collect(),
                }
                .into(),
            ),
            _ if derives
                && expr.variables().iter().any(|bound| !self.holds_along(pattern, &with(pattern.clone()), bound)) =>
            {
                Some(self.rewrite_around(expr, pattern, with(pattern.clone()), &again))
            }
            _ => None,
        };
        let same_value = || {
            let nonlinear = |expr: &Expr| matches!(expr.kind(), Kind::Product(_) | Kind::Quotient(..));
            let value = |expr: &Expr| {
                self.normalizer().work(expr).ok().map(|guarded| guarded.value).filter(|value| !value.is_constant())
            };
            (nonlinear(expr)
                && nonlinear(pattern)
                && expr.names().len() == pattern.names().len()
                && value(expr).is_some_and(|own| Some(own) == value(pattern)))
            .then(|| with(expr.clone()))
        };
        found.or_else(same_value).unwrap_or_else(|| expr.map(again))
    }

    /// Whether `left = right` may be used wherever a variable goes: it is a law for a function of that
    /// variable, or has nothing to do with it. `x^2 = 4` speaks of one `x` only.
    fn holds_along(&self, left: &Expr, right: &Expr, variable: &Symbol) -> bool {
        let context = &self.scope.context;
        let is_law = left.names().iter().any(|name| name != variable && context.name_mentions(name, variable))
            && context.mentions(left, variable);
        is_law || !context.mentions(left, variable) && !context.mentions(right, variable)
    }

    /// Leaves the operand of a binder alone. A derivative is taken first, and the value put in afterwards.
    fn rewrite_around(&self, binder: &Expr, pattern: &Expr, value: Expr, again: &dyn Fn(&Expr) -> Expr) -> Expr {
        if let (Kind::Derivative { .. } | Kind::Series { .. }, Kind::Name(name)) = (binder.kind(), pattern.kind())
            && binder.variables().contains(name)
        {
            return Kind::At { of: binder.clone(), point: vec![(name.clone(), value)] }.into();
        }
        let mut first = true;
        binder.map(|child| if std::mem::take(&mut first) { child.clone() } else { again(child) })
    }
}

/// Equal but for the order of factors and terms.
fn alike(a: &Expr, b: &Expr) -> bool {
    match (a.kind(), b.kind()) {
        (Kind::Product(a), Kind::Product(b)) | (Kind::Sum(a), Kind::Sum(b)) if a.len() == b.len() => {
            let count = |all: &[Expr], part: &Expr| all.iter().filter(|other| *other == part).count();
            a.iter().all(|part| count(a, part) == count(b, part))
        }
        (Kind::Call(name, arguments), Kind::Name(own)) | (Kind::Name(own), Kind::Call(name, arguments)) => {
            name == own
                && arguments.iter().zip(&name.parameters).all(|(argument, parameter)| *argument == parameter.into())
        }
        _ => a == b,
    }
}

/// What is left when the struck parts are zero.
fn without_struck(expr: &Expr) -> Expr {
    if !expr.nodes().iter().any(|node| matches!(node.kind(), Kind::Struck(_))) {
        return expr.clone();
    }
    let (zero, rest) = (Expr::from(0), expr.map(without_struck));
    match rest.kind() {
        Kind::Struck(_) => zero,
        Kind::Sum(terms) => Expr::sum(terms.iter().filter(|term| **term != zero).cloned().collect()),
        Kind::Product(factors) if factors.contains(&zero) => zero,
        Kind::Product(factors) => {
            let signed: Vec<(bool, Expr)> = factors.iter().cloned().map(unsigned).collect();
            let product = signed
                .iter()
                .map(|(_, factor)| factor.clone())
                .filter(|factor| *factor != 1.into())
                .reduce(|a, b| a * b)
                .unwrap_or_else(|| 1.into());
            if signed.iter().filter(|(negative, _)| *negative).count() % 2 == 1 { -product } else { product }
        }
        Kind::Quotient(above, below) if *below == 1.into() => above.clone(),
        Kind::Quotient(above, below) if *above == zero && *below != zero => zero,
        Kind::Power(base, exponent)
            if *base == zero && exponent.as_rational().is_some_and(|power| power.is_positive()) =>
        {
            zero
        }
        Kind::Negative(of) | Kind::Derivative { of, .. } | Kind::Integral { of, .. } | Kind::At { of, .. }
            if *of == zero =>
        {
            zero
        }
        Kind::Negative(inner) if unsigned(inner.clone()).0 => unsigned(inner.clone()).1,
        _ => rest,
    }
}
