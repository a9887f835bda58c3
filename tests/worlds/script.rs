//! A script about a world, and the smaller scripts that shrinking tries.

use std::collections::BTreeSet;

use crate::term::{Name, Order, Relation, Term};
use crate::world::World;

/// Every statement has one, which is printed if it is cited.
pub type Label = usize;

#[derive(Clone, PartialEq)]
pub enum Kind {
    Assume,
    Given,
    Let,
    Neglect(Term),
    /// The first of its citations, in the second.
    Substitute,
    Solve {
        unknowns: Vec<Name>,
        conditions: Vec<Relation>,
        for_all: bool,
    },
    Check,
    Case,
    /// What stands between this and its `End` is a file of its own, which sees only the declarations.
    Use,
    End,
}

#[derive(Clone)]
pub struct Statement {
    pub label: Label,
    pub kind: Kind,
    pub relations: Vec<Relation>,
    pub cites: Vec<Label>,
    /// The statements that a claim was drawn from, definitions among them. For an `End`, the one that it closes.
    pub basis: Vec<Label>,
    /// The claim is a consequence of its basis, whatever the world.
    pub follows: bool,
    pub in_latex: bool,
    /// The move that made it, by which faults are told apart.
    pub origin: &'static str,
}

impl Statement {
    pub fn keyword(&self) -> &'static str {
        match &self.kind {
            Kind::Assume => "assume",
            Kind::Given => "given",
            Kind::Let => "let",
            Kind::Neglect(_) => "neglect",
            Kind::Substitute => "substitute",
            Kind::Solve { .. } => "solve",
            Kind::Check => "check",
            Kind::Case => "case",
            Kind::Use => "use",
            Kind::End => "end",
        }
    }

    pub fn conditions(&self) -> &[Relation] {
        if let Kind::Solve { conditions, .. } = &self.kind { conditions } else { &[] }
    }

    pub fn mentions(&self, name: Name) -> bool {
        self.relations.iter().chain(self.conditions()).any(|relation| relation.has(name))
    }

    pub fn defines(&self, name: Name) -> bool {
        match &self.kind {
            Kind::Let => self.relations[0].left == name.into(),
            Kind::Solve { unknowns, .. } => unknowns.contains(&name),
            _ => false,
        }
    }
}

/// The names that its statements mention are declared at its head.
#[derive(Clone, Default)]
pub struct Script {
    pub world: World,
    pub statements: Vec<Statement>,
}

impl Script {
    pub fn statement(&self, label: Label) -> &Statement {
        self.statements.iter().find(|own| own.label == label).expect("what is cited is there")
    }

    pub fn declares(&self, name: Name) -> bool {
        name == 'x' || name == 'y' || self.statements.iter().any(|own| own.mentions(name) || own.defines(name))
    }

    /// A statement, and all that it cites or was drawn from, however indirectly.
    pub fn support(&self, label: Label) -> Vec<&Statement> {
        let (mut wanted, mut found) = (BTreeSet::from([label]), Vec::new());
        for own in self.statements.iter().rev() {
            if wanted.contains(&own.label) {
                wanted.extend(own.cites.iter().chain(&own.basis));
                found.push(own);
            }
        }
        found
    }

    /// Claims stop citing what is dropped, and other statements go with it.
    pub fn without(&self, dropped: impl IntoIterator<Item = Label>) -> Script {
        let (mut dropped, mut script) = (BTreeSet::from_iter(dropped), self.clone());
        script.statements.retain_mut(|own| {
            let is_hit = own.cites.iter().chain(&own.basis).any(|label| dropped.contains(label));
            if is_hit && own.kind != Kind::Check {
                dropped.insert(own.label);
            }
            own.follows &= !own.basis.iter().any(|label| dropped.contains(label));
            own.cites.retain(|label| !dropped.contains(label));
            own.basis.retain(|label| !dropped.contains(label));
            !dropped.contains(&own.label)
        });
        script
    }

    /// Scripts that are simpler in the statement with this label. The oracle finds out which are still true.
    pub fn simpler_at(&self, label: Label) -> Vec<Script> {
        let Some(index) = self.statements.iter().position(|own| own.label == label) else { return Vec::new() };
        let statement = &self.statements[index];
        let edited = |edit: &dyn Fn(&mut Statement)| {
            let mut script = self.clone();
            edit(&mut script.statements[index]);
            script
        };
        let unproven = |mut script: Script| {
            script.statements.iter_mut().for_each(|own| own.follows = false);
            script
        };
        let has_place = self.statements.iter().any(|own| own.defines('x') || own.defines('y'));
        let mut all = match statement.kind {
            Kind::End => return Vec::new(),
            // With the block gone, a coordinate may have a value where a claim was to be proved for all of them.
            Kind::Case | Kind::Use if has_place => vec![unproven(self.without([label]))],
            _ => vec![self.without([label])],
        };
        for cited in statement.cites.iter().filter(|_| statement.kind == Kind::Check) {
            all.push(edited(&|own| {
                own.cites.retain(|other| other != cited);
                own.follows &= !own.basis.contains(cited);
            }));
        }
        all.extend(statement.in_latex.then(|| edited(&|own| own.in_latex = false)));
        // Samples could not show that a changed inequality is still true, nor what range a changed `solve` has.
        let is_solved = |own: &Statement| own.kind != Kind::Check && own.cites.contains(&label);
        let is_free = statement.kind == Kind::Check
            || statement.kind == Kind::Given
                && statement.relations[0].order == Order::Equal
                && !self.statements.iter().any(is_solved);
        for relation in statement.relations.iter().filter(|_| is_free) {
            let smaller = |side: &Term| side.changed_once(&|own| own.parts().to_vec());
            let both = relation.left.parts().iter().zip(relation.right.parts());
            let both = both.map(|(left, right)| (left.clone(), right.clone()));
            let lefts = smaller(&relation.left).into_iter().map(|left| (left, relation.right.clone()));
            let rights = smaller(&relation.right).into_iter().map(|right| (relation.left.clone(), right));
            for (left, right) in both.chain(lefts).chain(rights).take(12) {
                let relation = Relation { left, order: relation.order, right };
                all.push(unproven(edited(&|own| own.relations = vec![relation.clone()])));
            }
        }
        all
    }

    pub fn without_units(&self) -> Script {
        let mut script = self.clone();
        script.world.0.iter_mut().for_each(|entry| entry.metres = 0);
        script
    }
}
