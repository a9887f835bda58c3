//! From terms to expressions: names are looked up, LaTeX is read, and units are checked.

use super::scope::Label;
use super::{Checker, Outcome, Stop, error};
use crate::base::{Decimal, Diagnostic, Rational, Relation, Span};
use crate::engine::kernel::Failure;
use crate::expr::{Branch, Chain, DimensionError, Expr, Function, Kind, Measure, Measures, Symbol, measure};
use crate::resolve::latex::Vocabulary;
use crate::syntax;
use crate::syntax::tree::{Term, TermKind, Terms, Word};

impl Checker<'_> {
    /// Terms with the LaTeX among them read, so that one formula may give several links.
    fn spliced(&self, terms: &Terms) -> Outcome<Vec<(Relation, Term)>> {
        let mut links = Vec::new();
        for (relation, term) in std::iter::once((Relation::Equal, &terms.first))
            .chain(terms.links.iter().map(|(relation, term)| (*relation, term)))
        {
            match &*term.kind {
                TermKind::Latex(formula) => {
                    let read = self.latex(formula)?;
                    links.push((relation, read.first));
                    links.extend(read.links);
                }
                _ => links.push((relation, term.clone())),
            }
        }
        Ok(links)
    }

    fn latex(&self, formula: &Word) -> Outcome<Terms> {
        crate::resolve::latex::read_latex(formula, &self.scope)
            .map_err(|error| if self.scope.has_failures() { Stop::Skip } else { error.into() })
    }

    /// A chain with at least one link. Its units are not yet checked.
    pub(super) fn chain(&mut self, terms: &Terms) -> Outcome<Chain> {
        let sides = self.spliced(terms)?;
        let mut links =
            sides.iter().map(|(relation, term)| Ok((*relation, self.expr(term)?))).collect::<Outcome<Vec<_>>>()?;
        if links.len() < 2 {
            return Err(Diagnostic::new(terms.first.span, "this is an expression, where a relation is needed")
                .hint("compare it with something, as in `a = b`")
                .into());
        }
        let chain = Chain { first: links.remove(0).1, links };
        self.usable(chain.sides())?;
        Ok(chain)
    }

    /// A chain whose links are exact and whose sides agree in their units.
    pub(super) fn exact_chain(&mut self, terms: &Terms) -> Outcome<Chain> {
        let chain = self.chain(terms)?;
        for link in chain.comparisons() {
            if link.relation == Relation::Approximately {
                return error(self.place(&link.right, terms.first.span), "`≈` belongs in a `check` or `refute` only");
            }
            measure::agree(&link.left, &link.right, self).map_err(|misfit| self.misfit(&misfit, terms.first.span))?;
        }
        Ok(chain)
    }

    /// An expression whose units are sound.
    pub(super) fn measured(&mut self, term: &Term) -> Outcome<(Expr, Measure)> {
        let expr = self.expr(term)?;
        self.usable([&expr])?;
        let measure = measure::measure(&expr, self).map_err(|misfit| self.misfit(&misfit, term.span))?;
        Ok((expr, measure))
    }

    /// Skips a statement that rests, through definitions, on one that failed.
    pub(super) fn usable<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Outcome<()> {
        let poisoned = self.scope.has_failures()
            && self.scope.context.reach(exprs).iter().any(|name| self.scope.is_poisoned(&name.name));
        if poisoned { Err(Stop::Skip) } else { Ok(()) }
    }

    pub(super) fn expr(&mut self, term: &Term) -> Outcome<Expr> {
        let expr: Expr = match &*term.kind {
            TermKind::Number(decimal) => number(decimal),
            TermKind::Quantity(decimal, unit) => Kind::Quantity(number(decimal), unit.clone()).into(),
            TermKind::Pi => Kind::Pi.into(),
            TermKind::Infinity => Kind::Infinity.into(),
            TermKind::Name(name) => (&self.symbol(&Word { text: name.clone(), span: term.span })?).into(),
            TermKind::Call(name, arguments) => self.call(name, arguments, term.span)?,
            TermKind::Builtin(function, argument) => {
                self.expr(&argument[0])?.apply(Function::from_name(function).unwrap())
            }
            TermKind::Negative(inner) => self.negated(inner)?,
            TermKind::Sum(terms) => {
                let signed = terms.iter().map(|(minus, term)| {
                    if *minus { self.expr(term).map(|expr| self.placed(-expr, term.span)) } else { self.expr(term) }
                });
                Expr::sum(signed.collect::<Outcome<_>>()?)
            }
            TermKind::Product(factors) => self.product(factors)?,
            TermKind::Power(base, exponent) => self.expr(base)?.pow(self.expr(exponent)?),
            TermKind::Derivative { of, by, order } => {
                Kind::Derivative { of: self.expr(of)?, by: self.variable(by)?, order: *order }.into()
            }
            TermKind::Integral { of, over, lower, upper } => Kind::Integral {
                of: self.expr(of)?,
                over: self.variable(over)?,
                lower: self.expr(lower)?,
                upper: self.expr(upper)?,
            }
            .into(),
            TermKind::Between { of, over, lower, upper } => Kind::Between {
                of: self.expr(of)?,
                over: self.variable(over)?,
                lower: self.expr(lower)?,
                upper: self.expr(upper)?,
            }
            .into(),
            TermKind::At { of, point } => {
                let of = self.expr(of)?;
                if let Some((name, _)) = point
                    .iter()
                    .enumerate()
                    .find(|(index, (name, _))| point[..*index].iter().any(|(other, _)| other.text == name.text))
                    .map(|(_, twice)| twice)
                {
                    return error(name.span, format!("`{}` is given two values here", name.text));
                }
                Kind::At {
                    of,
                    point: point
                        .iter()
                        .map(|(name, value)| Ok((self.variable(name)?, self.expr(value)?)))
                        .collect::<Outcome<_>>()?,
                }
                .into()
            }
            TermKind::Limit { of, variable, to } => {
                Kind::Limit { of: self.expr(of)?, variable: self.variable(variable)?, to: self.expr(to)? }.into()
            }
            TermKind::Series { of, variable, about, degree } => Kind::Series {
                of: self.expr(of)?,
                variable: self.variable(variable)?,
                about: self.expr(about)?,
                degree: *degree,
            }
            .into(),
            TermKind::Cases(branches) => {
                let branch = |(value, when): &(Term, Option<Terms>)| {
                    let value = self.expr(value)?;
                    let when = when.as_ref().map(|when| self.exact_chain(when)).transpose()?;
                    Ok(Branch { value, when: when.iter().flat_map(Chain::comparisons).collect() })
                };
                Kind::Cases(branches.iter().map(branch).collect::<Outcome<_>>()?).into()
            }
            TermKind::Magnitude(of, unit) => Kind::Magnitude(self.expr(of)?, unit.clone()).into(),
            TermKind::Latex(formula) => {
                let read = self.latex(formula)?;
                return match read.links.first() {
                    Some((_, side)) => error(side.span, "this formula is a relation, where an expression is needed"),
                    None => self.expr(&read.first),
                };
            }
        };
        Ok(self.placed(expr, term.span))
    }

    /// The sign of `-40 [degC]` belongs to the reading, not to the temperature.
    fn negated(&mut self, inner: &Term) -> Outcome<Expr> {
        match &*inner.kind {
            TermKind::Quantity(decimal, unit)
                if !unit.offset().is_zero() && !self.source.text[inner.span.start..].starts_with('(') =>
            {
                Ok(Kind::Quantity(number(&Decimal { units: -&decimal.units, ..decimal.clone() }), unit.clone()).into())
            }
            _ => Ok(-self.expr(inner)?),
        }
    }

    /// `a*b/c*d` is the fraction `a b / c` times `d`, and `a/b/c` is `a / (b c)`. A leading minus covers it all.
    fn product(&mut self, factors: &[(bool, Term)]) -> Outcome<Expr> {
        let (mut done, mut above, mut below, mut negative) = (Vec::new(), Vec::new(), Vec::new(), false);
        for (index, (divides, term)) in factors.iter().enumerate() {
            let mut factor = self.expr(term)?;
            if let Kind::Negative(inner) = factor.kind().clone()
                && index == 0
                && !self.source.text[term.span.start..].starts_with('(')
            {
                (factor, negative) = (inner, true);
            }
            if *divides {
                below.push(factor);
                continue;
            }
            if !below.is_empty() {
                done.push(Expr::product(std::mem::take(&mut above)) / Expr::product(std::mem::take(&mut below)));
            }
            above.push(factor);
        }
        if below.is_empty() {
            done.extend(above);
        } else {
            done.push(Expr::product(above) / Expr::product(below));
        }
        Ok(if negative { -Expr::product(done) } else { Expr::product(done) })
    }

    fn call(&mut self, name: &Word, arguments: &[Term], span: Span) -> Outcome<Expr> {
        let text = &name.text;
        if self.scope.symbol(text).is_none() && !self.scope.is_poisoned(text)
            || self.scope.symbol(text).is_none() && Function::from_name(text).is_some()
        {
            match (Function::from_name(text), arguments) {
                (Some(function), [argument]) => return Ok(self.expr(argument)?.apply(function)),
                (Some(_), _) => {
                    let mut error = Diagnostic::new(span, format!("`{text}` takes one argument"));
                    let digits = arguments.iter().all(|argument| matches!(*argument.kind, TermKind::Number(_)));
                    error.hints.extend(digits.then(|| "if the comma is a decimal comma, write a point".to_owned()));
                    return Err(error.into());
                }
                _ if text == "log" => {
                    return Err(Diagnostic::new(name.span, "`log` is ambiguous").hint("write `ln` or `log10`").into());
                }
                _ => {}
            }
        }
        let function = self.symbol(name)?;
        let wanted: Vec<&str> = function.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        if wanted.is_empty() {
            let hint = format!(
                "to multiply, write `{text}*(…)`; for its value at a point, write `at({text}, x = …)` or define it as `{text}(x)`"
            );
            return Err(Diagnostic::new(name.span, format!("`{text}` is not a function")).hint(hint).into());
        }
        if wanted.len() != arguments.len() {
            return error(
                span,
                format!(
                    "`{text}({})` takes {} argument{}",
                    wanted.join(", "),
                    wanted.len(),
                    if wanted.len() == 1 { "" } else { "s" }
                ),
            );
        }
        let arguments: Vec<Expr> = arguments.iter().map(|argument| self.expr(argument)).collect::<Outcome<_>>()?;
        Ok(Kind::Call(function, arguments).into())
    }

    pub(super) fn symbol(&mut self, name: &Word) -> Outcome<Symbol> {
        let text = name.text.as_str();
        let Some(symbol) = self.scope.symbol(text).cloned() else {
            if self.scope.is_poisoned(text) {
                return Err(Stop::Skip);
            }
            let known = self.scope.all();
            let known = known
                .iter()
                .map(|symbol| symbol.name.as_str())
                .chain(Function::ALL.iter().map(|function| function.name()))
                .chain(["diff", "integrate", "limit", "series", "cases", "magnitude"]);
            let hint = match (text, crate::base::nearest(text, known)) {
                ("e", _) => "Euler's number is `exp(1)`, and `e^x` is `exp(x)`".to_owned(),
                _ if Function::from_name(text).is_some() => format!("a function needs its argument: `{text}(x)`"),
                _ if self.scope.label(text).is_some() => "that is a label, and labels are no values".to_owned(),
                (_, Some(near)) => format!("did you mean `{near}`?"),
                _ => format!("declare it first: `symbol {text}`"),
            };
            return Err(Diagnostic::new(name.span, format!("`{text}` is not declared")).hint(hint).into());
        };
        self.list(&symbol);
        Ok(symbol)
    }

    pub(super) fn list(&mut self, symbol: &Symbol) {
        if self.listed.insert(symbol.clone()) {
            self.symbols.push(symbol.clone());
        }
    }

    /// A name that calculus can bind.
    pub(super) fn variable(&mut self, name: &Word) -> Outcome<Symbol> {
        let symbol = self.symbol(name)?;
        if !symbol.parameters.is_empty() {
            let error =
                Diagnostic::new(name.span, format!("`{}` is a function, so it cannot serve as a variable", name.text));
            return Err(error.hint("declare a symbol to stand for its value").into());
        }
        Ok(symbol)
    }

    pub(super) fn label(&self, label: &Word) -> Outcome<&Label> {
        self.scope.label(&label.text).ok_or_else(|| {
            let error = Diagnostic::new(label.span, format!("there is no label `{}`", label.text));
            match crate::base::nearest(&label.text, self.scope.labels()) {
                _ if self.scope.is_poisoned_label(&label.text) => Stop::Skip,
                Some(near) => error.hint(format!("did you mean `{near}`?")).into(),
                None => {
                    error.hint(format!("a label stands before its statement, as in `{}: given …`", label.text)).into()
                }
            }
        })
    }

    fn placed(&mut self, expr: Expr, span: Span) -> Expr {
        self.places.insert(expr.address(), (expr.clone(), span));
        expr
    }

    /// Where a node stands in the present statement; failing that, where its parts do, or `otherwise`.
    pub(super) fn place(&self, node: &Expr, otherwise: Span) -> Span {
        let spans: Vec<Span> =
            node.nodes().iter().filter_map(|part| Some(self.places.get(&part.address())?.1)).collect();
        let (start, end) = (spans.iter().map(|span| span.start).min(), spans.iter().map(|span| span.end).max());
        start.zip(end).map_or(otherwise, |(start, end)| Span::new(start, end))
    }

    pub(super) fn misfit(&self, misfit: &DimensionError, otherwise: Span) -> Diagnostic {
        let places: Vec<(Span, String)> =
            misfit.places().into_iter().map(|(node, label)| (self.place(&node, otherwise), label)).collect();
        let mut error = Diagnostic::new(places.first().map_or(otherwise, |(span, _)| *span), misfit.message());
        (error.labels, error.hints) = (places, misfit.hint().into_iter().collect());
        if let Some((side, factor)) = self.mend_units(misfit) {
            error = error
                .hint(format!("the units would agree with a factor `{factor}` on `{}`", super::account::brief(&side)));
        }
        error
    }

    /// A side of a mismatch, and the powers of declared symbols that it lacks.
    pub(super) fn mend_units(&self, misfit: &DimensionError) -> Option<(Expr, Expr)> {
        let (side, other, missing) = match misfit {
            DimensionError::Mismatch { right, .. } if right.names().is_empty() => return None,
            // A lone name is seldom what is wrong.
            DimensionError::Mismatch { left, right, units }
                if right.children().is_empty() && !left.children().is_empty() =>
            {
                (left, Some(right), &units.1.dimension() / &units.0.dimension())
            }
            DimensionError::Mismatch { left, right, units } => {
                (right, Some(left), &units.0.dimension() / &units.1.dimension())
            }
            DimensionError::WrongUnit { value, found, wanted, name: Some(_) } if !value.names().is_empty() => {
                (value, None, &wanted.dimension() / &found.dimension())
            }
            _ => return None,
        };
        // A symbol that the formula has lost altogether is likelier than another power of one that it has.
        let present: Vec<Symbol> = [Some(side), other].into_iter().flatten().flat_map(Expr::names).collect();
        let mut candidates: Vec<Symbol> =
            self.scope.all().into_iter().rev().take(60).rev().filter(|symbol| !symbol.dimension.is_none()).collect();
        candidates.retain(|symbol| other.is_none_or(|other| *other != symbol.into()));
        candidates.sort_by_key(|symbol| !present.contains(symbol));
        let powers = crate::explain::missing_factors(&missing, &candidates).filter(|powers| !powers.is_empty())?;
        let power = |(symbol, power): &(Symbol, Rational)| {
            if power.abs().is_one() { symbol.into() } else { Expr::from(symbol).pow(power.abs()) }
        };
        let (below, above): (Vec<_>, Vec<_>) = powers.iter().partition(|(_, power)| power.is_negative());
        let above = Expr::product(above.into_iter().map(power).collect());
        Some((
            side.clone(),
            if below.is_empty() { above } else { above / Expr::product(below.into_iter().map(power).collect()) },
        ))
    }

    /// The error for something that could not be worked out.
    pub(super) fn failure(&self, failure: &Failure, span: Span, about: &[&Expr]) -> Diagnostic {
        let (Failure::Sign(value) | Failure::Unbounded(value)) = failure else {
            return Diagnostic::new(span, failure.to_string());
        };
        let formatter = self.normalizer().formatter(about, &[]);
        let test = formatter.comparison(value, crate::base::Signs::POSITIVE);
        Diagnostic::new(span, format!("the result depends on whether `{test}`")).hint("an `assume` would settle that")
    }
}

impl Measures for Checker<'_> {
    fn measure(&self, name: &Symbol) -> Measure {
        self.scope.measure(name)
    }

    fn constant(&self, exponent: &Expr) -> Option<Rational> {
        let normalizer = self.normalizer();
        exponent
            .as_rational()
            .or_else(|| normalizer.cx.unfold(&normalizer.work(exponent).ok()?.value).ok()?.as_number().cloned())
    }
}

fn number(decimal: &Decimal) -> Expr {
    if decimal.place == 0 && decimal.power.is_none() {
        Rational::from(decimal.units.clone()).into()
    } else {
        Kind::Decimal(decimal.clone()).into()
    }
}
