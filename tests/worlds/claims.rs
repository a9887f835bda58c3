//! Draws claims from facts, by steps that are sound and by steps that only look so.

use crate::author::{Author, Fact};
use crate::script::Kind;
use crate::term::Term::{Apply, Number};
use crate::term::{Name, Op, Order, Relation, Term, equal};
use crate::world::{COORDINATES, Point, truth};

impl Author {
    /// A slip costs the tool many times what a consequence does, so a script has one at most, and a small one.
    pub fn claim(&mut self) {
        let Some(source) = self.random.recent(&self.scope.facts) else { return };
        let mut fact = source.clone();
        for _ in 0..self.random.pick(&[0, 0, 1, 1, 2]).max(usize::from(fact.is_stated)) {
            if fact.follows || fact.relation == source.relation && self.random.one_in(3) {
                fact = self.step(&fact);
            }
        }
        if fact.follows && self.random.one_in(12) {
            fact = fact.suggests(self.mutated(&fact.relation));
        }
        let world = &self.script.world;
        let is_true = || truth(&fact.relation.map(|side| world.exact(side)), &Point::new()) == Some(true);
        if !fact.follows && (fact.relation != source.relation || !is_true()) {
            let is_idle = source.follows && !fact.relation.any(&|own| world.formula(own).is_some());
            let is_large = fact.relation.left.size() + fact.relation.right.size() + 4 * fact.cites.len() > 32;
            if self.has_slipped || is_large || is_idle && !self.random.one_in(4) {
                return;
            }
            self.has_slipped = true;
        }
        self.scope.facts.retain(|own| own.follows || own.relation != fact.relation);
        self.check(fact);
    }

    /// With its citations in any order and perhaps one that it does not need, and now and then again in another order.
    pub fn check(&mut self, mut fact: Fact) -> Fact {
        if let Some(idle) = self.fact_that(|own| own.is_stated).filter(|_| self.random.one_in(6)) {
            fact = Fact { basis: fact.basis.clone(), ..fact.and(&idle) };
        }
        self.random.shuffle(&mut fact.cites);
        let label = self.add(Kind::Check, vec![fact.relation.clone()], fact.cites.clone());
        let statement = &mut self.script.statements[label];
        (statement.basis, statement.follows) = (fact.basis, fact.follows);
        if 1 + self.random.below(if fact.follows { 5 } else { 20 }) < fact.cites.len() {
            let mut twin = statement.clone();
            twin.label += 1;
            twin.cites.reverse();
            self.script.statements.push(twin);
        }
        let is_law = fact.is_law && !COORDINATES.iter().any(|name| self.scope.defined.contains(name));
        let proved = self.stated(label, fact.relation, is_law);
        if fact.follows && self.random.one_in(2) { self.learn(proved) } else { proved }
    }

    pub fn fact_that(&mut self, test: impl Fn(&Fact) -> bool) -> Option<Fact> {
        self.random.recent(&Vec::from_iter(self.scope.facts.iter().filter(|own| test(own)).cloned()))
    }

    fn step(&mut self, fact: &Fact) -> Fact {
        let Relation { left, order, right } = &fact.relation;
        let is_equation = *order == Order::Equal;
        let varies = |name: &Name| [left, right].iter().any(|side| self.script.world.varies(side, *name));
        let along = self.random.recent(&Vec::from_iter(['y', 'x'].into_iter().filter(varies)));
        let as_law = |relation| Fact { follows: fact.follows && fact.is_law, ..fact.implies(relation) };
        let is_usable = |own: &Fact| own.follows && own.relation.order == Order::Equal && own.relation != fact.relation;
        let drawn = match (self.random.below(10), along) {
            (0..=2, Some(by)) if is_equation => as_law(fact.relation.map(|side| side.diff(by))),
            (0..=4, Some(name)) => {
                let place = self.place();
                let drawn = as_law(fact.relation.map(|side| side.at(name, &place)));
                Fact { follows: drawn.follows && (is_equation || place != 0.into()), ..drawn }
            }
            (5, Some(over)) if is_equation && !fact.relation.any(&|own| matches!(own, Apply(Op::Integral(_), _))) => {
                let to = self.random.pick(&[1.into(), 2.into(), Term::from(over)]);
                as_law(fact.relation.map(|side| match side {
                    Apply(Op::Diff(by), parts) if *by == over && self.script.world.is_smooth(&parts[0]) => {
                        parts[0].at(over, &to) - parts[0].at(over, 0)
                    }
                    _ => side.integral(over, 0, &to),
                }))
            }
            (..9, _)
                if let Some(law) = self.fact_that(|own| is_usable(own) && fact.relation.has(&own.relation.left)) =>
            {
                return self.rewritten(fact, &law);
            }
            (..9, _) if let Some(other) = self.fact_that(is_usable) => {
                let (factor, Relation { left: first, right: second, .. }) = (self.coefficient(), &other.relation);
                let (left, right) = (left + &factor * first, right + &factor * second);
                fact.and(&other).implies(Relation { left, order: *order, right })
            }
            _ => fact.implies(Relation { left: (left - right) * 2, order: *order, right: 0.into() }),
        };
        self.settled(drawn)
    }

    /// With the right side of an equation for its left. Under calculus, that needs a law.
    pub fn rewritten(&mut self, fact: &Fact, law: &Fact) -> Fact {
        let Relation { left, right, .. } = &law.relation;
        let binds = |own: &Term| matches!(own, Apply(Op::Diff(_) | Op::At(_) | Op::Integral(_), parts) if parts[0].any(&|own| own == left));
        let drawn = fact.and(law).implies(fact.relation.map(|side| side.replaced(left, right)));
        self.settled(Fact { follows: drawn.follows && (law.is_law || !fact.relation.any(&binds)), ..drawn })
    }

    /// Nothing follows for a place that may be outside the domain. Calculus on plain formulas is mostly carried out.
    fn settled(&mut self, fact: Fact) -> Fact {
        let world = &self.script.world;
        let is_inside = |place: &Term| match place {
            Number(above, _) => *above >= 0 || !self.is_bounded(),
            Term::Name(name) if COORDINATES.contains(name) => true,
            _ if self.scope.is_narrowed => false,
            _ => !self.is_bounded() || matches!(place, Term::Name(name) if world.entry(*name).bound.is_some()),
        };
        let leaves =
            |own: &Term| matches!(own, Apply(Op::At(_) | Op::Integral(_), parts) if !parts[1..].iter().all(is_inside));
        let follows = fact.follows && !fact.relation.any(&leaves);
        let is_plain = |side: &Term| !side.any(&|own| world.formula(own).is_some());
        let tidy = fact.relation.map(|side| if is_plain(side) { world.worked_out(side) } else { side.clone() });
        let is_kept = tidy.has(Number(0, 0)) || self.random.one_in(4);
        Fact { follows, relation: if is_kept { fact.relation.clone() } else { tidy }, ..fact }
    }

    fn mutated(&mut self, relation: &Relation) -> Relation {
        let slips = relation.right.changed_once(&|own| match own {
            Number(..) => vec![own + 1],
            Term::Name(_) => vec![own * -1],
            Apply(Op::Add | Op::Sub | Op::Mul, parts) => parts.to_vec(),
            Apply(Op::Power(exponent), parts) => vec![parts[0].power(exponent + 1)],
            Apply(..) => vec![own * 2],
        });
        match self.random.below(6) {
            0 => Relation { left: relation.right.clone(), order: Order::Above, right: relation.left.clone() },
            1 => equal(&relation.left, self.script.world.exact(&relation.left)),
            _ => Relation { right: self.random.pick(&slips), ..relation.clone() },
        }
    }
}
