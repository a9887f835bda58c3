//! Labelled equations: `given`, `neglect` and `substitute`, and what a statement leaves for later ones to cite.

use super::{RunError, Runner};
use crate::base::{Limit, Relation, Span};
use crate::engine::judge;
use crate::engine::kernel::Value;
use crate::expr::{Chain, Comparison, Expr, Kind, Premise, Reference, Stated, quantity};
use crate::report::{Content, Verdict};
use crate::resolve::{Equation, Label, Outcome, Record, Scope, error};

const LIMIT_HINT: &str = "`neglect` takes the limit in which its terms vanish, and this equation has none";

impl Runner<'_> {
    pub(super) fn remember(&mut self, content: &Content, reference: Option<Reference>) {
        for premise in premises_of(content, reference.as_ref()) {
            self.scope.add(Record::Premise(premise));
        }
        if let Some(reference) = reference {
            self.scope.add(Record::Label(Label { statements: stated_by(content, &self.scope), reference }));
        }
    }

    pub(super) fn ensure_defined(&self, sides: &[&Expr], span: Span) -> Outcome<()> {
        let may_fail = |node: &Expr| match node.kind() {
            Kind::Name(name) => self.scope.context.definition(name).is_some() && !name.parameters.is_empty(),
            Kind::Number(_) | Kind::Decimal(_) | Kind::Derivative { .. } => false,
            kind => !matches!(kind, Kind::Sum(_) | Kind::Product(_) | Kind::Negative(_)),
        };
        let mut doubtful = sides.iter().filter(|side| side.any(may_fail) && !side.is_infinite());
        doubtful.try_for_each(|side| self.ensure_value(side, span, sides))
    }

    /// An expression with no value, such as `1/0`, is an error. One that is only beyond the engine is not.
    pub(super) fn ensure_value(&self, expr: &Expr, span: Span, about: &[&Expr]) -> Outcome<()> {
        match self.normalizer().normalize(expr) {
            Err(failure) if failure.is_error() => Err(self.failure(&failure, self.places.of(expr, span), about).into()),
            _ => Ok(()),
        }
    }

    pub(super) fn neglect(&mut self, terms: Vec<Expr>, within: Equation, reason: Option<String>) -> Outcome<Content> {
        let Equation { span, reference, stated: Stated { comparison: equation, .. } } = within;
        let mut struck = equation.clone();
        for term in &terms {
            if judge::rewrite::strike(self.normalizer(), &equation, term) == equation {
                return error(self.place(term), RunError::NoSuchTerm { label: reference.label, equation });
            }
            struck = judge::rewrite::strike(self.normalizer(), &struck, term);
        }
        let write = |limit: &Value| self.messages().formatter(&[], &[]).write(limit);
        let side = |side: &Expr| {
            // A limit that had to work its quantities out is in SI units.
            let with_unit = |limit: Expr| match self.messages().si_unit(&(side.clone() / limit.clone())) {
                Some(unit) if !unit.dimension().is_none() && limit != 0.into() => {
                    limit * quantity(1.into(), Some(&unit))
                }
                _ => limit,
            };
            let limit = judge::neglect::remains(self.normalizer(), side, &write).map(with_unit);
            limit.map_err(|failure| self.failure(&failure, span, &equation.sides()).hint(LIMIT_HINT))
        };
        let remains = Comparison::new(side(&struck.left)?, struck.relation, side(&struck.right)?);
        self.ensure_defined(&remains.sides(), span)?;
        Ok(Content::Neglected { within: reference, terms, struck, reason, remains })
    }

    pub(super) fn substitute(&mut self, laws: Vec<Equation>, within: Equation) -> Outcome<Content> {
        let (mut result, mut equations) = (within.stated, Vec::new());
        for Equation { span, reference, stated: law } in laws {
            let (replaced, constants) = judge::rewrite::substitute(self.normalizer(), &result.comparison, &law);
            if replaced == result.comparison {
                let (side, law, label) = (law.comparison.left, reference.label, within.reference.label);
                let is_side = |node: &Expr| match (node.kind(), side.kind()) {
                    (Kind::Call(name, _), Kind::Name(own)) => name == own,
                    _ => node.rearranges(&side),
                };
                return match replaced.sides().iter().any(|own| own.any(is_side)) {
                    true => error(span, RunError::OutsideScope { side, law, label }),
                    false => error(span, RunError::NoSuchSide { side, law, label }),
                };
            }
            if !replaced.sides().iter().all(|side| side.is_within(Limit::Terms.most())) {
                return error(span, Limit::Terms);
            }
            result = Stated::drawn_from(&self.scope.context, replaced, &[&law, &result]);
            result.constants.include(&constants);
            equations.push(reference);
        }
        self.ensure_defined(&result.comparison.sides(), within.span)?;
        Ok(Content::Substituted { equations, within: within.reference, result })
    }
}

/// What a labelled statement asserts; nothing for a claim that was not proved.
fn stated_by(content: &Content, scope: &Scope) -> Option<Vec<Stated>> {
    let context = &scope.context;
    let given = |comparison| Stated::given(context, comparison);
    let cited = |references: &[Reference]| {
        let labels = references.iter().filter_map(|own| scope.label(&own.label)?.statements.as_ref());
        Vec::from_iter(labels.flatten().cloned())
    };
    Some(match content {
        Content::Given(chain) => chain.comparisons().map(given).collect(),
        Content::Assumed(chains) => chains.iter().flat_map(Chain::comparisons).map(given).collect(),
        Content::Neglected { remains, within, .. } => {
            vec![Stated::in_place_of(context, remains.clone(), &cited(std::slice::from_ref(within)))]
        }
        Content::Substituted { result, .. } => vec![result.clone()],
        Content::Defined { name, .. } => Stated::definition(context, name).into_iter().collect(),
        Content::Solved(solved) => {
            solved.unknowns.iter().filter_map(|name| Stated::definition(context, name)).collect()
        }
        Content::Claim(claim) if claim.refute => Vec::new(),
        Content::Claim(claim) if claim.verdict != Verdict::Proved => return None,
        Content::Claim(claim) => {
            let premises = Stated::for_claim(context, &Vec::from_iter(claim.chain.sides()), cited(&claim.from));
            let exact = claim.chain.comparisons().zip(&claim.evidence);
            let exact = exact.filter(|(link, _)| link.relation != Relation::Approximately);
            exact.map(|(link, evidence)| Stated::proved(context, link, &premises, evidence)).collect()
        }
        _ => Vec::new(),
    })
}

fn premises_of(content: &Content, at: Option<&Reference>) -> Vec<Premise> {
    match content {
        Content::Given(law) => vec![Premise::Given { law: law.clone(), at: at.cloned() }],
        Content::Neglected { within, terms, reason, .. } => {
            vec![Premise::Neglected { terms: terms.clone(), within: within.clone(), reason: reason.clone() }]
        }
        Content::Assumed(chains) => chains.iter().cloned().map(Premise::Assumed).collect(),
        Content::Defined { valid_where, .. } => {
            valid_where.iter().cloned().map(Chain::from).map(Premise::Assumed).collect()
        }
        Content::Solved(solved) => solved.valid_where.iter().cloned().map(Chain::from).map(Premise::Assumed).collect(),
        _ => Vec::new(),
    }
}
