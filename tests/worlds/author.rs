//! Makes up a world and a script about it together, one move at a time.

use crate::moves::MOVES;
use crate::script::{Kind, Label, Script, Statement};
use crate::term::{Name, Op, Order, Relation, Term, above, ratio};
use crate::world::{COORDINATES, Entry, Meaning};

const SYMBOLS: &str = "abcLpqrkmnABCDHKRSαβκλμνρστω";
const FUNCTIONS: &str = "fghuvwFGMNPQTUVWYZθφψ";

/// Values of constants. They are unlike each other and the numbers in formulas, so that the world is never one of the
/// special cases that `solve` assumes away.
const GENERIC: [(i64, i64); 7] = [(7, 5), (9, 7), (13, 11), (19, 13), (11, 17), (31, 19), (17, 23)];

pub struct Random(u64);

impl Random {
    /// SplitMix64.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % count as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.below(among.len())].clone()
    }

    /// The later ones are the likelier.
    pub fn recent<T: Clone>(&mut self, among: &[T]) -> Option<T> {
        among.iter().rev().find(|_| self.one_in(2)).or(among.last()).cloned()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|index| items.swap(index, self.below(index + 1)));
    }
}

/// Something to claim, or to draw claims from.
#[derive(Clone)]
pub struct Fact {
    pub relation: Relation,
    pub cites: Vec<Label>,
    pub basis: Vec<Label>,
    /// It is a consequence of its basis. Otherwise it is merely tempting, and may be true or false.
    pub follows: bool,
    /// It holds along the coordinates, and not just at the present point.
    pub is_law: bool,
    /// It is what the one label that it cites stands for.
    pub is_stated: bool,
}

impl Fact {
    pub fn implies(&self, relation: Relation) -> Fact {
        Fact { relation, is_stated: false, ..self.clone() }
    }

    pub fn suggests(&self, relation: Relation) -> Fact {
        Fact { follows: false, ..self.implies(relation) }
    }

    /// The same relation, resting on both.
    pub fn and(&self, other: &Fact) -> Fact {
        let union = |one: &[Label], other: &[Label]| {
            Vec::from_iter(one.iter().chain(other.iter().filter(|label| !one.contains(label))).copied())
        };
        let (cites, basis) = (union(&self.cites, &other.cites), union(&self.basis, &other.basis));
        let (follows, is_law) = (self.follows && other.follows, self.is_law && other.is_law);
        Fact { cites, basis, follows, is_law, ..self.implies(self.relation.clone()) }
    }
}

/// What `end` forgets.
#[derive(Clone, Default)]
pub struct Scope {
    pub facts: Vec<Fact>,
    pub defined: Vec<Name>,
    /// An assumption keeps a coordinate below 5.
    pub is_narrowed: bool,
}

pub struct Author {
    pub random: Random,
    pub script: Script,
    pub scope: Scope,
    /// The constants with generic values, and the smooth functions, which any move may use.
    pub constants: Vec<Name>,
    pub functions: Vec<Name>,
    pub origin: &'static str,
    pub has_slipped: bool,
    has_units: bool,
    has_latex: bool,
}

pub fn write(seed: u64) -> Script {
    let mut random = Random(seed.wrapping_mul(0x2545_f491_4f6c_dd1d));
    let (has_units, has_latex) = (random.one_in(5), random.one_in(3));
    let bound = random.pick(&[None, None, None, Some(Order::Above), Some(Order::AtLeast)]);
    let (script, scope, constants, functions, origin, has_slipped) = Default::default();
    let mut author = Author { random, script, scope, constants, functions, origin, has_slipped, has_units, has_latex };
    for name in COORDINATES {
        let sign = if bound.is_none() && author.random.one_in(4) { -1 } else { 1 };
        let meaning = Meaning::Value(ratio(sign * author.random.pick(&[1, 2, 3, 4]), 2));
        author.script.world.0.push(Entry { name, parameters: "", meaning, bound, metres: has_units.into() });
    }
    let length = 6 + author.random.below(4);
    while author.script.statements.len() < length {
        author.passage();
    }
    author.script
}

impl Author {
    /// A move with claims about it, which may be set in a `case` or in a file.
    fn passage(&mut self) {
        let kind = self.random.pick(&[Kind::Case, Kind::Use]);
        if !self.random.one_in(5) {
            return self.make_move();
        }
        let (outer, first) = (self.scope.clone(), self.add(kind.clone(), Vec::new(), Vec::new()));
        if kind == Kind::Use {
            self.scope.facts.clear();
        } else if self.random.one_in(2) {
            self.suppose();
        }
        self.make_move();
        let end = self.add(Kind::End, Vec::new(), Vec::new());
        self.script.statements[end].basis = vec![first];
        if kind == Kind::Use {
            self.scope.facts.splice(..0, outer.facts);
        } else if let Some(mut stale) = std::mem::replace(&mut self.scope, outer).facts.pop()
            && self.random.one_in(2)
        {
            stale.cites.retain(|label| *label < first);
            stale.basis.retain(|label| *label < first);
            self.learn(stale.suggests(stale.relation.clone()));
        }
        self.claim();
    }

    fn make_move(&mut self) {
        let weighted = Vec::from_iter(MOVES.iter().flat_map(|own| std::iter::repeat_n(own, own.1)));
        let &(origin, _, make) = self.random.pick(&weighted);
        self.origin = origin;
        make(self);
        self.meanwhile();
        for _ in 0..self.random.pick(&[0, 1, 1, 1, 2]) {
            self.claim();
        }
    }

    pub fn add(&mut self, kind: Kind, relations: Vec<Relation>, cites: Vec<Label>) -> Label {
        let (label, in_latex) = (self.script.statements.len(), self.has_latex && !self.random.one_in(3));
        let origin = if matches!(kind, Kind::Check | Kind::Case | Kind::Use | Kind::End) { "" } else { self.origin };
        let basis = Vec::new();
        self.script.statements.push(Statement {
            label,
            kind,
            relations,
            cites,
            basis,
            follows: false,
            in_latex,
            origin,
        });
        label
    }

    pub fn learn(&mut self, fact: Fact) -> Fact {
        self.scope.facts.push_mut(fact).clone()
    }

    /// What a statement says, for those that cite it.
    pub fn stated(&self, label: Label, relation: Relation, is_law: bool) -> Fact {
        Fact { relation, cites: vec![label], basis: vec![label], follows: true, is_law, is_stated: true }
    }

    /// What a definition or an assumption says, which needs no citing.
    pub fn in_force(&self, label: Label, relation: Relation, is_law: bool) -> Fact {
        Fact { cites: Vec::new(), is_stated: false, ..self.stated(label, relation, is_law) }
    }

    /// Whether it is stated of unknown functions, or of constants alone.
    pub fn is_law(&self, relation: &Relation) -> bool {
        let functions = self.script.world.0.iter().filter(|own| !own.parameters.is_empty() && relation.has(own.name));
        match Vec::from_iter(functions.map(|entry| entry.name)) {
            functions if functions.is_empty() => !COORDINATES.iter().any(|name| relation.has(*name)),
            functions => !functions.iter().any(|name| self.scope.defined.contains(name)),
        }
    }

    pub fn given(&mut self, relation: Relation) -> Fact {
        let (is_law, label) = (self.is_law(&relation), self.add(Kind::Given, vec![relation.clone()], Vec::new()));
        self.learn(self.stated(label, relation, is_law))
    }

    pub fn declare(&mut self, parameters: &'static str, meaning: Meaning, bound: Option<Order>) -> Name {
        let is_free = |name: &Name| self.script.world.0.iter().all(|entry| entry.name != *name);
        let (usual, other) = if parameters.is_empty() { (SYMBOLS, FUNCTIONS) } else { (FUNCTIONS, SYMBOLS) };
        let name = usual.chars().chain(other.chars()).find(is_free).expect("a script is short");
        let metres = if self.has_units { self.random.pick(&[-1, 0, 1, 1, 2]) } else { 0 };
        self.script.world.0.push(Entry { name, parameters, meaning, bound, metres });
        name
    }

    /// A new symbol, which has the value that this term has at the present point.
    pub fn symbol(&mut self, value: impl Into<Term>) -> Name {
        let value = value.into();
        let bound = (self.script.world.number(&value) > 0.01 && self.random.one_in(2)).then_some(Order::Above);
        self.declare("", Meaning::Value(value), bound)
    }

    /// One that is positive in the world, though it may not be declared so.
    pub fn constant(&mut self) -> Name {
        if self.random.below(4) < self.constants.len() {
            return self.random.pick(&self.constants);
        }
        self.new_constant()
    }

    pub fn new_constant(&mut self) -> Name {
        let (round, index) = (self.constants.len() / GENERIC.len(), self.constants.len() % GENERIC.len());
        let name = self.symbol(ratio(GENERIC[index].0, GENERIC[index].1) + ratio(round as i64, 29));
        *self.constants.push_mut(name)
    }

    pub fn positive(&mut self) -> Term {
        if self.random.one_in(2) { self.constant().into() } else { ratio(self.random.pick(&[1, 2, 2, 4, 6]), 2) }
    }

    pub fn coefficient(&mut self) -> Term {
        self.positive() * self.random.pick(&[1, 1, -1])
    }

    pub fn is_bounded(&self) -> bool {
        self.script.world.entry('x').bound.is_some()
    }

    /// It is smooth all over the domain, edge included.
    fn shape(&mut self, coordinate: Name, is_positive: bool) -> Term {
        let (x, one) = (Term::from(coordinate), Term::from(1));
        match self.random.below(if is_positive { 5 } else { 13 }) {
            0 | 1 => x.power(2) + i64::from(is_positive),
            2 | 3 => (self.coefficient() * x).under(Op::Exp),
            4 if self.is_bounded() => &one / (x + 1),
            4 => &one / (x.power(2) + 1),
            5 => (self.positive() * x).under(Op::Sin),
            6 => x.under(Op::Cos),
            7 | 8 => x.power(3),
            9 => x.power(2),
            _ => x,
        }
    }

    pub fn formula(&mut self, parameters: &str, is_positive: bool) -> Term {
        let coefficient = if is_positive { Author::positive } else { Author::coefficient };
        let first = parameters.chars().fold(coefficient(self), |product, own| product * self.shape(own, is_positive));
        let last = parameters.chars().next_back().expect("a formula has a coordinate");
        match self.random.below(3) {
            0 => first,
            1 => first + coefficient(self),
            _ => first + self.shape(last, is_positive),
        }
    }

    /// A function with this formula, which no other move will use.
    pub fn named(&mut self, parameters: &'static str, formula: impl Into<Term>) -> Term {
        self.declare(parameters, Meaning::Formula(formula.into()), None).into()
    }

    pub fn new_function(&mut self, parameters: &'static str) -> Name {
        let bound = self.random.one_in(4).then_some(Order::Above);
        let formula = self.formula(parameters, bound.is_some());
        let name = self.declare(parameters, Meaning::Formula(formula), bound);
        if bound.is_some() {
            self.learn(Fact { basis: Vec::new(), ..self.in_force(0, above(name, 0), true) });
        }
        name
    }

    pub fn function(&mut self) -> Name {
        if self.random.below(3) <= self.functions.len() && !self.functions.is_empty() {
            return self.random.pick(&self.functions);
        }
        let parameters = self.random.pick(&["x", "x", "xy"]);
        let name = self.new_function(parameters);
        *self.functions.push_mut(name)
    }

    /// A value for a coordinate: mostly a number inside the domain, or on its edge.
    pub fn place(&mut self) -> Term {
        match self.random.below(8) {
            0 => self.constant().into(),
            1 => ratio(-1, 2),
            _ => ratio(self.random.pick(&[0, 0, 1, 2, 2, 4, 6]), 2),
        }
    }

    pub fn worked_out(&self, term: &Term) -> Term {
        self.script.world.worked_out(term)
    }
}
