//! Holds what the binary said of a script against its world.
//!
//! It takes no premise on trust from the generator: a verdict is at fault only where all that it may rest on is found
//! true. So a script may suppose what is false, and shrinking may break a premise.

use crate::script::{Kind, Label, Script, Statement};
use crate::term::{Order, Relation, Term};
use crate::world::{COORDINATES, Meaning, Point, VANISHING, truth};

/// The errors which say that no world fits the premises.
const DENIALS: [&str; 12] = [
    "assumption-contradicts",
    "contradictory-assumptions",
    "contradictory-conditions",
    "contradictory-premises",
    "no-real-solution",
    "no-root-left",
    "no-solution-through-point",
    "no-solution-within-bounds",
    "premises-cannot-hold",
    "solution-breaks-assumption",
    "use-breaks-assumption",
    "value-breaks-assumption",
];

/// A verdict or an error.
pub struct Remark {
    pub label: Option<Label>,
    pub verdict: Option<String>,
    pub code: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    Internal,
    ProvedFalse,
    RefutedConsequence,
    DeniedTruePremises,
    OrderMatters,
}

pub struct Oracle<'a> {
    script: &'a Script,
    remarks: &'a [Remark],
    points: Vec<Point>,
}

impl<'a> Oracle<'a> {
    pub fn new(script: &'a Script, remarks: &'a [Remark]) -> Self {
        Oracle { script, remarks, points: script.world.points() }
    }

    pub fn verdict(&self, label: Label) -> Option<&str> {
        self.remarks.iter().filter(|own| own.label == Some(label)).find_map(|own| own.verdict.as_deref())
    }

    /// It ended in an error, or so did the `use` of its file.
    pub fn has_failed(&self, label: Label) -> bool {
        let errors = self.remarks.iter().filter(|own| own.verdict.is_none());
        let mut failed = errors.filter_map(|own| Some(self.script.statement(own.label?)));
        failed.any(|own| own.label == label || own.kind == Kind::End && (own.basis[0]..own.label).contains(&label))
    }

    pub fn faults(&self) -> Vec<(Fault, Option<Label>)> {
        let fault = |remark: &Remark| {
            if remark.code == "internal-error" || remark.code.contains("cross") {
                return Some(Fault::Internal);
            }
            let statement = self.script.statement(remark.label?);
            match remark.verdict.as_deref() {
                Some("proved") if self.is_false(statement) => Some(Fault::ProvedFalse),
                Some("refuted") if statement.follows && !statement.basis.iter().any(|own| self.has_failed(*own)) => {
                    Some(Fault::RefutedConsequence)
                }
                _ if DENIALS.contains(&&*remark.code) && self.applies(statement) => Some(Fault::DeniedTruePremises),
                _ => None,
            }
        };
        let differ = |[one, other]: &[Statement; 2]| {
            let is_twin = one.kind == Kind::Check && other.kind == Kind::Check && one.relations == other.relations;
            let same_cites = one.cites.len() == other.cites.len() && one.cites.iter().all(|e| other.cites.contains(e));
            let differs = is_twin && same_cites && self.verdict(one.label) != self.verdict(other.label);
            differs.then_some((Fault::OrderMatters, Some(other.label)))
        };
        let single = self.remarks.iter().filter_map(|remark| Some((fault(remark)?, remark.label)));
        single.chain(self.script.statements.array_windows().filter_map(differ)).collect()
    }

    /// Whether all that a statement may rest on is true at the present point.
    pub fn applies(&self, statement: &Statement) -> bool {
        self.is_granted(statement, &self.points[0])
    }

    fn is_false(&self, claim: &Statement) -> bool {
        let relation = claim.relations[0].map(|side| self.script.world.worked_out(side));
        self.points.iter().any(|point| truth(&relation, point) == Some(false) && self.is_granted(claim, point))
    }

    fn is_granted(&self, statement: &Statement, point: &Point) -> bool {
        let premises = self.premises(statement);
        let is_as_declared = self.script.world.0.iter().filter(|entry| self.script.declares(entry.name)).all(|entry| {
            let (name, is_formula) = (entry.name, matches!(entry.meaning, Meaning::Formula(_)));
            let bound = entry.bound.map(|order| Relation { left: name.into(), order, right: 0.into() });
            // Until a symbol is given its formula, it is rightly taken for a constant.
            let is_defined = premises.iter().any(|own| own.defines(name) && !self.has_failed(own.label));
            let is_early = is_formula && entry.parameters.is_empty() && !is_defined;
            bound.is_none_or(|bound| self.holds(&bound, is_formula, point))
                && !(is_early && premises.iter().any(|own| own.mentions(name)))
        });
        is_as_declared && premises.iter().all(|premise| self.is_true(premise, point))
    }

    /// The statement, the assumptions and definitions in force there, and whatever any of them cites.
    fn premises(&self, statement: &'a Statement) -> Vec<&'a Statement> {
        let mut found: Vec<&Statement> = Vec::new();
        for own in self.script.statements.iter().take_while(|own| own.label != statement.label) {
            match own.kind {
                Kind::Assume | Kind::Let | Kind::Solve { .. } => found.push(own),
                Kind::End if self.script.statement(own.basis[0]).kind == Kind::Case => {
                    found.retain(|other| other.label < own.basis[0]);
                }
                _ => {}
            }
        }
        let mut waiting = vec![statement];
        waiting.append(&mut found);
        while let Some(next) = waiting.pop() {
            if found.iter().all(|own| own.label != next.label) {
                // What `neglect` leaves is a premise in place of the equation that it started from.
                let cites = next.cites.iter().filter(|_| !matches!(next.kind, Kind::Neglect(_)));
                waiting.extend(cites.map(|label| self.script.statement(*label)));
                found.push(next);
            }
        }
        found
    }

    fn is_true(&self, premise: &Statement, point: &Point) -> bool {
        match &premise.kind {
            Kind::Given | Kind::Assume => self.holds(&premise.relations[0], self.is_law(&premise.relations[0]), point),
            Kind::Neglect(term) => {
                let within = &self.script.statement(premise.cites[0]).relations[0];
                let limit = within.map(|side| match term {
                    Term::Name(name) if COORDINATES.contains(name) => side.at(*name, VANISHING),
                    _ => side.replaced(term, &VANISHING.into()),
                });
                self.holds(&limit, self.is_law(within), point)
            }
            Kind::Let | Kind::Solve { .. } => {
                let throughout = !COORDINATES.iter().any(|name| premise.defines(*name));
                premise.relations.iter().chain(premise.conditions()).all(|own| self.holds(own, throughout, point))
            }
            _ => true,
        }
    }

    /// It has a function in it, and is not one such as `y = f(x)`, which gives a coordinate its value.
    fn is_law(&self, relation: &Relation) -> bool {
        let world = &self.script.world;
        let of_y = || world.0.iter().filter(|entry| entry.parameters.contains('y') && self.script.declares(entry.name));
        let is_place = relation.order == Order::Equal
            && relation.left == 'y'.into()
            && of_y().next().is_some()
            && !of_y().any(|entry| relation.has(entry.name));
        !is_place && relation.any(&|own| world.formula(own).is_some())
    }

    fn holds(&self, relation: &Relation, throughout: bool, point: &Point) -> bool {
        let relation = relation.map(|side| self.script.world.worked_out(side));
        match throughout {
            true => self.script.world.holds_throughout(&relation, point),
            false => truth(&relation, point) == Some(true),
        }
    }
}
