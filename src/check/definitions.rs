//! The statements that change what is known: `symbol`, `function`, `assume`, `let` and `solve`.

use super::scope::Record;
use super::{Checker, Outcome, Stop, error};
use crate::algebra::{Failure, Signs};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits::Limit;
use crate::prove;
use crate::report::{Content, Solved};
use crate::solve::{self, Boundary, Problem};
use crate::syntax::tree::{About, Head, Term, TermKind, Terms, Word};
use crate::syntax::{self, tree};
use crate::tidy::cost;
use crate::units::{self, Measure, Unit};
use crate::work::{Assumption, Definition, Format, Solution, Worked};
use crate::written::{
    Chain, Comparison, Declaration, Definitions, Expr, Kind, Relation, Rule, Step, Symbol, Working, name_to_latex,
};

impl Checker<'_> {
    fn new_symbol(&mut self, head: &Head, declaration: Declaration, about: &About) -> Outcome<Symbol> {
        let name = &head.name;
        if self.scope.symbol(&name.text).is_some() {
            return error(name.span, format!("`{}` is declared already", name.text));
        }
        if let Some((latex, Err(reason))) = about.latex.as_ref().map(|latex| (latex, syntax::print_key(&latex.text))) {
            return error(latex.span, reason);
        }
        let latex =
            about.latex.as_ref().map_or_else(|| name_to_latex(&name.text), |latex| latex.text.trim().to_owned());
        let (description, parameters) =
            (about.description.as_ref().map(|text| text.text.clone()), self.parameters(head)?);
        let symbol =
            Symbol::new(Declaration { name: name.text.clone(), latex, description, parameters, ..declaration });
        self.scope.add(Record::Name(symbol.clone()));
        self.list(&symbol);
        Ok(symbol)
    }

    fn parameters(&mut self, head: &Head) -> Outcome<Vec<Symbol>> {
        let mut parameters = Vec::new();
        for name in &head.parameters {
            let parameter = self.variable(name)?;
            if parameters.contains(&parameter) {
                return error(name.span, format!("`{}` is a parameter twice", name.text));
            }
            parameters.push(parameter);
        }
        Ok(parameters)
    }

    pub(super) fn declare(
        &mut self,
        heads: &[Head],
        unit: Option<&Unit>,
        bound: Option<&(Relation, Term)>,
        about: &About,
        span: Span,
    ) -> Outcome<Content> {
        if let Some(latex) = about.latex.as_ref().filter(|_| heads.len() > 1) {
            return Err(Diagnostic::new(latex.span, "one `as` would make these names print alike")
                .hint("declare each on a line of its own")
                .into());
        }
        let declaration = Declaration {
            dimension: unit.map(Unit::dimension).unwrap_or_default(),
            unit: unit.cloned(),
            ..Declaration::default()
        };
        let symbols =
            heads.iter().map(|head| self.new_symbol(head, declaration.clone(), about)).collect::<Outcome<Vec<_>>>()?;
        let mut bounds = Vec::new();
        if let Some((relation, term)) = bound {
            let limit = self.measured(term)?.0;
            for symbol in &symbols {
                units::agree(&symbol.into(), &limit, self).map_err(|misfit| self.misfit(&misfit, term.span))?;
                bounds.push(Comparison::new(symbol.into(), *relation, limit.clone()));
            }
            if limit.as_rational().is_some() {
                bounds.iter().for_each(|bound| {
                    self.scope.add(Record::Assumption(Assumption { comparison: bound.clone(), is_bound: true }))
                });
            } else {
                self.narrow(&bounds, true, span)?;
            }
        }
        Ok(Content::Declared { symbols, bounds })
    }

    pub(super) fn assume(&mut self, chains: &[Terms], span: Span) -> Outcome<Content> {
        let chains = chains.iter().map(|terms| self.exact_chain(terms)).collect::<Outcome<Vec<_>>>()?;
        let comparisons: Vec<Comparison> = chains.iter().flat_map(Chain::comparisons).collect();
        if let Some(equation) = comparisons.iter().find(|comparison| comparison.relation == Relation::Equal) {
            let error =
                Diagnostic::new(self.place(&equation.right, span), "`assume` takes inequalities, not equations");
            return Err(error.hint("give a value with `let`, or state a law with `given`").into());
        }
        self.narrow(&comparisons, false, span)?;
        Ok(Content::Assumed(chains))
    }

    fn narrow(&mut self, comparisons: &[Comparison], is_bound: bool, span: Span) -> Outcome<()> {
        let endless = |side: &&Expr| *crate::tidy::unsigned((*side).clone()).1.kind() == Kind::Infinity;
        let comparisons: Vec<&Comparison> =
            comparisons.iter().filter(|comparison| !comparison.sides().iter().any(endless)).collect();
        let sides: Vec<&Expr> = comparisons.iter().flat_map(|comparison| comparison.sides()).collect();
        for comparison in &comparisons {
            let engine = self.engine();
            let gap = engine.work(&(comparison.left.clone() - comparison.right.clone()));
            let gap = gap.map_err(|failure| self.failure(&failure, span, &sides))?.value;
            if !engine.cx.sign(&gap).meets(comparison.relation.into()) {
                let message = format!(
                    "`{comparison}` contradicts {}",
                    if gap.is_constant() { "the values given" } else { "the assumptions before it" }
                );
                return error(self.place(&(comparison.left.clone() - comparison.right.clone()), span), message);
            }
            self.scope.add(Record::Assumption(Assumption { comparison: (*comparison).clone(), is_bound }));
            self.forget(Some(&self.scope.theory.reach(comparison.sides())));
        }
        self.keep_domain(&sides, span, "these assumptions contradict each other")
    }

    /// Makes sure that some point obeys the assumptions on the expressions, or else notes the doubt.
    pub(super) fn keep_domain(&mut self, exprs: &[&Expr], span: Span, contradiction: &str) -> Outcome<()> {
        let engine = self.engine();
        let facts: Vec<_> = engine.facts_on(exprs.iter().copied());
        let broken = |value, signs| !engine.cx.sign_until(value, signs).meets(signs);
        let mut culprit = facts
            .iter()
            .flatten()
            .find(|fact| fact.worked.value.is_constant() && broken(&fact.worked.value, fact.signs));
        if culprit.is_none() && prove::has_point(engine, exprs) {
            return Ok(());
        }
        culprit =
            culprit.or_else(|| facts.iter().flatten().rev().find(|fact| engine.cx.contradicts(&fact.worked.value)));
        let undefined = |written: &&Comparison| {
            matches!(engine.work(&(written.left.clone() - written.right.clone())), Err(Failure::Undefined(_)))
        };
        if let Some(written) = culprit
            .map(|fact| &fact.written)
            .or_else(|| facts.iter().filter_map(|fact| fact.as_ref().err()).find(undefined))
        {
            return error(span, format!("{contradiction}: `{written}` cannot hold"));
        }
        self.scope.add(Record::Doubt(Expr::sum(exprs.iter().copied().cloned().collect())));
        Ok(())
    }

    pub(super) fn define(&mut self, head: &Head, unit: Option<&Unit>, term: &Term, about: &About) -> Outcome<Content> {
        let (body, span) = (self.expr(term)?, head.name.span);
        self.usable([&body])?;
        let declared = self.scope.symbol(&head.name.text).cloned();
        let name = match &declared {
            Some(name) => self.declared_for(name, head, unit, about, &body)?,
            None => {
                let measure = units::measure(&body, self).map_err(|misfit| self.misfit(&misfit, term.span))?;
                let own_unit = if let Kind::Quantity(_, unit) = body.kind() { Some(unit) } else { None };
                let dimension = unit.map(Unit::dimension).or(measure.dimension().cloned()).unwrap_or_default();
                self.new_symbol(
                    head,
                    Declaration { dimension, unit: unit.or(own_unit).cloned(), ..Declaration::default() },
                    about,
                )?
            }
        };
        let measure = if declared.is_some() || unit.is_some() {
            units::assign(&name, &body, self)
        } else {
            units::measure(&body, self)
        };
        let measure = measure.map_err(|misfit| self.misfit(&misfit, term.span))?;
        if let Err(failure @ (Failure::Undefined(_) | Failure::Invalid(_))) = self.engine().work(&body) {
            return Err(self.failure(&failure, term.span, &[&body]).into());
        }
        // A sum of like quantities is given in the unit of the first, but a difference of temperatures is no point.
        let like = |node: Expr| match node.kind() {
            Kind::Quantity(_, unit) => Some(unit.clone()),
            Kind::Name(other) => self.scope.theory.unit_of(other).cloned(),
            _ => None,
        };
        let first = std::iter::once(body.clone()).chain(body.children().into_iter().take(1)).find_map(like);
        let fits = |own: &Unit| {
            unit.is_none() && own.dimension() == name.dimension && (own.offset().is_zero() != measure.is_point())
        };
        self.scope.theory.prefer_unit(&name, first.filter(fits));
        let (working, shown) = match self.writer() {
            Some(writer) => writer.working_of_definition(&name, &body, &|other| self.evaluated.contains(other)),
            None => (Working::from(Expr::from(&name)), body.clone()),
        };
        let (shows_number, within_bounds) = (working.last().names().is_empty(), self.is_within_bounds(&name, &body));
        self.give(
            &name,
            Definition { body, shown, declared: declared.is_some(), within_bounds, solution: None },
            measure,
        );
        self.keep_bounds(std::slice::from_ref(&name), span.to(term.span), "this value breaks an assumption")?;
        self.evaluated.extend(shows_number.then(|| name.clone()));
        Ok(Content::Defined { name, working })
    }

    /// Checks that a declared name can take a value.
    fn declared_for(
        &mut self,
        name: &Symbol,
        head: &Head,
        unit: Option<&Unit>,
        about: &About,
        body: &Expr,
    ) -> Outcome<Symbol> {
        let (span, text) = (head.name.span, &head.name.text);
        self.without_value(name, span)?;
        if !head.parameters.is_empty() && self.parameters(head)? != name.parameters {
            let own: Vec<&str> = name.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
            return error(
                span,
                if own.is_empty() {
                    format!("`{text}` was declared as a symbol, not a function")
                } else {
                    format!("`{text}` was declared as `{text}({})`", own.join(", "))
                },
            );
        }
        if unit.is_some_and(|unit| unit.dimension() != name.dimension) {
            return error(span, format!("`{text}` was declared with another unit"));
        }
        if let Some(latex) = about.latex.as_ref().filter(|latex| latex.text.trim() != name.latex) {
            self.warnings.push(
                Diagnostic::new(latex.span, format!("`{text}` prints as it was declared"))
                    .hint("move the `as` to its declaration"),
            );
        }
        if self.scope.theory.is_circular(name, body) {
            return error(span, format!("`{text}` is defined in terms of itself"));
        }
        self.list(name);
        Ok(name.clone())
    }

    fn without_value(&self, name: &Symbol, span: Span) -> Outcome<()> {
        if self.scope.theory.definition(name).is_none() {
            return Ok(());
        }
        let hint = "a name is defined once; to try several values, declare it with `symbol` and give each in a `case` of its own";
        Err(Diagnostic::new(span, format!("`{}` has a value already", name.name)).hint(hint).into())
    }

    fn give(&mut self, name: &Symbol, definition: Definition, measure: Measure) {
        let theory = &self.scope.theory;
        let is_loose = definition.within_bounds
            && !theory.is_used(name)
            && theory.constraining(name).iter().all(|index| theory.assumptions()[*index].is_bound);
        let declared = definition.declared;
        self.scope.add(Record::Definition(name.clone(), definition, measure));
        if is_loose {
            [&self.verdicts, &self.notes].into_iter().for_each(|memory| memory.meet_again(name));
        } else if declared {
            self.forget(Some(std::slice::from_ref(name)));
        }
    }

    /// Whether the only assumptions on a name are bounds that this value is proved to obey.
    fn is_within_bounds(&self, name: &Symbol, body: &Expr) -> bool {
        let (engine, theory) = (self.engine(), &self.scope.theory);
        theory.constraining(name).iter().map(|index| &theory.assumptions()[*index].comparison).all(|bound| {
            let obeyed = |gap: Worked| engine.cx.sign(&gap.value).within(bound.relation.into());
            bound.left == name.into()
                && bound.right.names().is_empty()
                && engine.work(&(body.clone() - bound.right.clone())).is_ok_and(obeyed)
        })
    }

    /// After names have been given values, makes sure that the assumptions on them can still hold.
    fn keep_bounds(&mut self, names: &[Symbol], span: Span, contradiction: &str) -> Outcome<()> {
        let theory = &self.scope.theory;
        let constraining = names
            .iter()
            .filter(|name| !theory.definition(name).is_some_and(|own| own.within_bounds))
            .flat_map(|name| theory.constraining(name))
            .map(|index| &theory.assumptions()[*index].comparison);
        let sides: Vec<Expr> = constraining.flat_map(Comparison::sides).cloned().collect();
        if sides.is_empty() {
            return Ok(());
        }
        self.keep_domain(&sides.iter().collect::<Vec<_>>(), span, contradiction)
    }

    fn problem(
        &mut self,
        unknowns: &[Word],
        from: &[Terms],
        conditions: &[tree::Condition],
        for_all: &[Word],
    ) -> Outcome<(Problem, Vec<crate::report::Reference>)> {
        let mut problem = Problem {
            unknowns: Vec::new(),
            equations: Vec::new(),
            conditions: Vec::new(),
            for_all: Vec::new(),
            held: Vec::new(),
        };
        for name in unknowns {
            let unknown = self.symbol(name)?;
            self.without_value(&unknown, name.span)?;
            if problem.unknowns.contains(&unknown) {
                return error(name.span, format!("`{}` is named twice", name.text));
            }
            problem.unknowns.push(unknown);
        }
        let mut references = Vec::new();
        for terms in from {
            let stated = match &*terms.first.kind {
                TermKind::Name(label) if terms.links.is_empty() => {
                    let (reference, stated) = self.stated(&Word { text: label.clone(), span: terms.first.span })?;
                    references.push(reference);
                    stated
                }
                _ => self.exact_chain(terms)?.comparisons().collect(),
            };
            problem.equations.extend(only_equations(stated, terms.first.span)?);
        }
        for condition in conditions {
            match condition {
                tree::Condition::Finite(term) => problem.conditions.push(Boundary::Finite(self.measured(term)?.0)),
                tree::Condition::Equation(terms) => {
                    let stated = self.exact_chain(terms)?.comparisons().collect();
                    problem
                        .conditions
                        .extend(only_equations(stated, terms.first.span)?.into_iter().map(Boundary::Equation));
                }
            }
        }
        problem.for_all = for_all.iter().map(|name| self.variable(name)).collect::<Outcome<_>>()?;
        for (unknown, name) in problem.unknowns.iter().zip(unknowns) {
            if !problem
                .equations
                .iter()
                .flat_map(Comparison::sides)
                .any(|side| self.scope.theory.mentions(side, unknown))
            {
                return error(
                    name.span,
                    format!(
                        "`{}` does not occur in {}",
                        name.text,
                        if from.len() == 1 { "this equation" } else { "these equations" }
                    ),
                );
            }
        }
        Ok((problem, references))
    }

    pub(super) fn solve(
        &mut self,
        unknowns: &[Word],
        from: &[Terms],
        conditions: &[tree::Condition],
        for_all: &[Word],
        span: Span,
    ) -> Outcome<Content> {
        let (mut problem, from) = self.problem(unknowns, from, conditions, for_all)?;
        let (engine, theory) = (self.engine(), &self.scope.theory);
        let varying = || {
            problem
                .unknowns
                .iter()
                .flat_map(|unknown| unknown.parameters.iter().chain([unknown]))
                .chain(&problem.for_all)
        };
        let mut held = theory.reach_new(problem.exprs(), &mut Default::default(), 0);
        held.retain(|name| {
            name.parameters.is_empty()
                && theory.definition(name).is_some()
                && !varying().any(|other| theory.name_mentions(name, other))
        });
        let is_constant = |name: &Symbol| name.parameters.is_empty() && !theory.is_coordinate(name);
        held.retain(|name| {
            theory.reach([&name.into()]).iter().all(is_constant)
                && problem.exprs().iter().any(|expr| theory.mentions(expr, name))
        });
        problem.held = held;
        let has_cases = |expr: &Expr| expr.any(|node| matches!(node.kind(), Kind::Cases(_)));
        let in_general = (!problem.held.is_empty()
            && !theory.reach(problem.exprs()).iter().filter_map(|name| theory.body(name)).any(has_cases))
        .then(|| engine.cx.with_share(3, || solve::solve(engine, &problem, None)).ok())
        .flatten();
        let in_general = in_general.filter(|solved| solved.valid_where.is_empty());
        let held = std::mem::take(&mut problem.held);
        let (held, exprs) = (if in_general.is_some() { held } else { Vec::new() }, problem.exprs());
        let solved = in_general.map_or_else(|| solve::solve(engine, &problem, None), Ok).map_err(|failure| {
            let error = self.failure(&failure, span, &exprs);
            Stop::from(if matches!(failure, Failure::Beyond(_)) {
                error.hint("you can still `let` the answer, and `check` that it satisfies the equation")
            } else {
                error
            })
        })?;
        let spell = |value| engine.speller(value).value(value);
        let bodies: Vec<Expr> = solved.values.iter().map(spell).collect();
        if !bodies.iter().all(|body| body.is_within(10 * Limit::Terms.most())) {
            return error(span, format!("this solution is past {}", Limit::Terms));
        }
        if let Some((unknown, _)) = problem
            .unknowns
            .iter()
            .zip(&bodies)
            .find(|(_, body)| body.names().iter().any(|name| problem.unknowns.contains(name)))
        {
            return error(span, format!("`{}` would be defined in terms of itself", unknown.name));
        }
        let valid_where: Vec<Comparison> = match solved.valid_where.is_empty() {
            true => Vec::new(),
            false => {
                let pen = engine.pen(&exprs, &problem.unknowns);
                solved.valid_where.iter().map(|(value, signs)| pen.comparison(value, *signs)).collect()
            }
        };
        let solution = self.solution(&problem, &solved, &held);
        let exact: Vec<Comparison> =
            solved.valid_where.iter().map(|(value, signs)| engine.speller(value).comparison(value, *signs)).collect();
        let (mut steps, shown) =
            self.write_up(&problem, &bodies, &exact).unwrap_or_else(|| (Vec::new(), bodies.clone()));
        if from.len() < problem.equations.len() && self.writer().is_some() {
            steps.insert(
                0,
                Step {
                    reason: Rule::Start.into(),
                    equations: problem.equations.iter().cloned().map(Chain::from).collect(),
                },
            );
        }

        for ((unknown, body), shown) in problem.unknowns.iter().zip(bodies).zip(&shown) {
            let within_bounds = self.is_within_bounds(unknown, &body);
            let definition = Definition {
                body,
                shown: shown.clone(),
                declared: true,
                within_bounds,
                solution: Some(solution.clone()),
            };
            self.give(unknown, definition, Measure::of_declared(unknown));
        }
        if !exact.is_empty() {
            self.narrow(&exact, false, span)?;
        }
        self.keep_bounds(&problem.unknowns, span, "the solution breaks an assumption")?;
        let mut results = Vec::new();
        for (unknown, shown) in problem.unknowns.iter().zip(shown) {
            let is_surd = shown.names().is_empty()
                && unknown.dimension.is_none()
                && cost(&shown) <= 20
                && !shown.children().is_empty();
            let mut result = Chain::from(Comparison::equation(unknown.into(), shown.clone()));
            if let Some(writer) =
                self.writer().filter(|_| shown.as_rational().is_none() || !unknown.dimension.is_none())
                && let Some((number, relation)) = writer
                    .work(&shown)
                    .ok()
                    .filter(|worked| writer.is_closed(&worked.value) && !worked.value.is_zero())
                    .and_then(|worked| {
                        Format { digits: is_surd.then_some(3), ..Format::of(&self.scope.theory, unknown) }
                            .number(&writer, &worked.value)
                    })
            {
                let unwritable = shown.nodes().iter().any(|node| matches!(node.kind(), Kind::Root { .. }))
                    || shown.names().is_empty() && !unknown.dimension.is_none()
                    || shown.nodes().iter().any(is_awkward_power);
                result.links.retain(|_| !unwritable);
                result.links.push((relation, number));
            }
            if let Some(out) = self
                .writer()
                .filter(|_| result.links.len() == 1 && unknown.parameters.is_empty())
                .and_then(|writer| writer.with_results(unknown, &shown))
            {
                result.links.push((Relation::Equal, out.0));
            }
            self.evaluated.extend((result.links.len() > 1).then(|| unknown.clone()));
            results.push(result);
        }
        Ok(Content::Solved(Solved { unknowns: problem.unknowns, from, steps, results, valid_where }))
    }

    /// The assumptions that a solution was found under, and the values that went into it.
    fn solution(&self, problem: &Problem, solved: &solve::Solved, held: &[Symbol]) -> Solution {
        let (engine, theory, exprs) = (self.engine(), &self.scope.theory, problem.exprs());
        let reached = theory.reach_new(exprs.iter().copied(), &mut held.iter().cloned().collect(), usize::MAX);
        let is_coordinate = |name: &Symbol| {
            problem.unknowns.iter().any(|unknown| unknown.parameters.contains(name)) || problem.for_all.contains(name)
        };
        let is_used = |name: &Symbol| exprs.iter().any(|expr| theory.mentions(expr, name));
        let frozen = reached.iter().filter(|name| {
            name.parameters.is_empty() && theory.definition(name).is_some() && !is_coordinate(name) && is_used(name)
        });
        let free = solved.holds_where.as_ref().map(|(name, _)| name);
        let mut indices: Vec<usize> = reached
            .iter()
            .filter(|name| is_coordinate(name) || is_used(name))
            .flat_map(|name| theory.constraining(name))
            .copied()
            .collect();
        indices.sort_unstable();
        indices.dedup();
        // A bound on an unknown only chooses among roots, unless it has settled a branch in the equation.
        let counts = |name: &Symbol| match problem.unknowns.contains(name) {
            true => theory.branches_on(&exprs, name),
            false => {
                name.parameters.is_empty()
                    && Some(name) != free
                    && (is_coordinate(name) || is_used(name) || !theory.is_coordinate(name))
            }
        };
        let is_limit = |comparison: &&Comparison| {
            let names = comparison.names();
            names.iter().all(counts) || names.iter().any(|name| problem.unknowns.contains(name) && counts(name))
        };
        let mut holds_where: Vec<Comparison> = indices
            .into_iter()
            .map(|index| &theory.assumptions()[index].comparison)
            .filter(is_limit)
            .cloned()
            .collect();
        let own = solved
            .holds_where
            .iter()
            .flat_map(|(_, own)| own)
            .chain(&solved.valid_where)
            .filter(|(_, signs)| *signs != Signs::NOT_ZERO);
        holds_where.extend(own.map(|(value, signs)| engine.speller(value).comparison(value, *signs)));
        for name in held {
            let signs = engine.work(&name.into()).map_or(Signs::ANY, |worked| engine.cx.sign(&worked.value));
            holds_where.extend(signs.relation().map(|relation| Comparison::new(name.into(), relation, 0.into())));
        }
        Solution { holds_where, frozen: frozen.cloned().collect() }
    }

    /// Solves again with names kept, for the steps. What it arrives at is shown only if it equals the solution.
    fn write_up(
        &self,
        problem: &Problem,
        bodies: &[Expr],
        valid_where: &[Comparison],
    ) -> Option<(Vec<Step>, Vec<Expr>)> {
        let writer = self.writer()?;
        // On the way to a numerical root, the equation in normal form would only hide the author's own.
        if bodies.iter().any(|body| body.any(|node| matches!(node.kind(), Kind::Root { .. }))) {
            let shown = bodies.iter().map(|body| Some(writer.pen(&[], &[]).write(&writer.work(body).ok()?.value)));
            return Some((
                vec![Step { reason: Rule::NumericalRoot.into(), equations: Vec::new() }],
                shown.collect::<Option<_>>()?,
            ));
        }
        let (cx, exprs) = (writer.cx, problem.exprs());
        // A name that is a whole side has to be written out, not recognised again.
        let alone =
            exprs.iter().filter_map(|side| if let Kind::Name(name) = side.kind() { Some(name.clone()) } else { None });
        let pen = writer.pen(&exprs, &alone.chain(problem.unknowns.clone()).collect::<Vec<_>>());
        let solved = solve::solve(writer, problem, Some(&pen)).unwrap_or_default();
        let shown = cx.scoped(|| {
            for limit in valid_where {
                cx.assume(&writer.work(&limit.left).ok()?.value, limit.relation.into());
            }
            let exact = bodies.iter().map(|body| Some(writer.work(body).ok()?.value)).collect::<Option<Vec<_>>>()?;
            let each = |(index, exact): (usize, &crate::algebra::Value)| {
                let kept = solved.values.get(index).map(|value| pen.write(value));
                let agrees = |written: &Expr| writer.work(written).is_ok_and(|worked| cx.equal(&worked.value, exact));
                kept.into_iter().chain([pen.write(exact)]).find(agrees).unwrap_or_else(|| bodies[index].clone())
            };
            Some(exact.iter().enumerate().map(each).collect::<Vec<_>>())
        })?;
        // The boxed result says what a last step would.
        let mut steps = solved.steps;
        if shown.iter().any(|shown| shown.any(is_awkward_power)) {
            steps.clear();
        }
        let repeats = |chain: &Chain| {
            problem
                .unknowns
                .iter()
                .zip(&shown)
                .any(|(unknown, shown)| chain.to_string() == format!("{} = {shown}", unknown.name))
        };
        if let Some(last) = steps.last_mut().filter(|last| shown.len() == 1 && last.equations.iter().all(repeats)) {
            last.equations.clear();
        }
        steps.retain(|step| {
            !step.equations.is_empty()
                || !matches!(step.reason.rule, Rule::SolveFor | Rule::Isolate)
                    && (step.reason.rule != Rule::ChooseRoot || !step.reason.about.is_empty())
        });
        Some((steps, shown))
    }
}

/// A power such as 50/61, which comes from inverting an empirical exponent.
fn is_awkward_power(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Power(_, exponent) if matches!(exponent.kind(), Kind::Number(fraction) if fraction.denominator() > 24.into()))
}

fn only_equations(stated: Vec<Comparison>, span: Span) -> Outcome<Vec<Comparison>> {
    if stated.iter().any(|comparison| comparison.relation != Relation::Equal) {
        return error(span, "`solve` takes equations, not inequalities");
    }
    Ok(stated)
}
