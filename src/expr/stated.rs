//! A labelled relation together with its scope: along which variables it holds, and what it took as constant.

use rustc_hash::FxHashMap;

use super::{Binder, Comparison, Constants, Context, Definitions, Evidence, Expr, Kind, Symbol};

#[derive(Clone, Debug)]
pub struct Stated {
    pub comparison: Comparison,
    /// It holds for all values of these that the assumptions allow, and for the present value of any other symbol.
    pub along: Vec<Symbol>,
    /// The equations that give a coordinate its value, such as `y = 0`, if it rests on any.
    pub place: Vec<Comparison>,
    pub constants: Constants,
    /// The givens that it was drawn from. It holds only where they are defined.
    pub grounds: Vec<Comparison>,
    /// It rests on a proof, which says nothing of where its own sides are undefined. A `given` says that they are not.
    pub is_conditional: bool,
    /// Its proof may have used the assumptions on a variable, as that of `abs(x) = x` does.
    pub uses_bounds: bool,
    /// The other symbols at which it takes a function: `x` in `F(x) = 0`, for a function `F(s)`.
    arguments: Vec<Symbol>,
}

impl Stated {
    fn new(comparison: Comparison, along: Vec<Symbol>) -> Stated {
        let (place, constants, grounds, arguments) = Default::default();
        Stated { comparison, along, place, constants, grounds, is_conditional: false, uses_bounds: false, arguments }
    }

    /// Taken on trust. With an unknown function in it, it is a law along that function's variables.
    pub fn given(context: &Context, comparison: Comparison) -> Stated {
        let (both, mut known) = (comparison.difference(), FxHashMap::default());
        let mut followed = context.reach([&both]);
        let has_function = context.has_unknown_function(&followed);
        followed.retain(|name| has_function && name.parameters.is_empty() && follows(context, &both, name, &mut known));
        let (along, arguments): (Vec<_>, _) = followed.into_iter().partition(|name| context.is_coordinate(name));
        // `y = delta(x)` gives a coordinate a value, so `delta` is not constant along `x` for all that.
        let is_given_a_value = |name: &Symbol| {
            let is_side = comparison.sides().contains(&&name.into());
            let is_beside = || along.iter().any(|other| context.span_one_space(name, other));
            context.is_coordinate(name) && context.mentions(&both, name) && (is_side || is_beside())
        };
        if both.names().iter().any(|name| !along.contains(name) && is_given_a_value(name)) {
            return Stated::new(comparison, Vec::new());
        }
        Stated { arguments, ..Stated::new(comparison, along) }
    }

    /// `name = body`, which holds whatever its names are given.
    pub fn definition(context: &Context, name: &Symbol) -> Option<Stated> {
        let (left, right) = (Expr::from(name), context.body(name)?.clone());
        let mut along = context.reach([&left]);
        along.retain(|other| other != name);
        Some(Stated::new(Comparison::equation(left, right), along))
    }

    /// It follows from these, and so holds along a variable only if all do that mention it.
    pub fn drawn_from(context: &Context, comparison: Comparison, premises: &[&Stated]) -> Stated {
        let mut along = context.reach(comparison.sides());
        along.retain(|name| name.parameters.is_empty() && premises.iter().all(|own| !own.is_tied_to(context, name)));
        let mut stated = Stated::new(comparison, along);
        for premise in premises {
            stated.constants.include(&premise.constants);
            stated.uses_bounds |= premise.uses_bounds;
            stated.is_conditional |= premise.is_conditional;
            for ground in premise.grounds.iter().chain(Some(&premise.comparison).filter(|_| !premise.is_conditional)) {
                stated.grounds.extend((!stated.grounds.contains(ground)).then(|| ground.clone()));
            }
            stated.arguments.extend(premise.arguments.iter().cloned());
            let names = premise.comparison.names();
            let pins = |name: &Symbol| context.is_coordinate(name) && !premise.along.contains(name);
            let is_place = names.iter().any(pins) && (premise.along.is_empty() || !premise.place.is_empty());
            let own = Some(&premise.comparison).filter(|_| is_place && premise.place.is_empty());
            for place in premise.place.iter().chain(own) {
                let is_followed =
                    |name| follows(context, &stated.comparison.difference(), name, &mut Default::default());
                let is_needed = |name| context.is_coordinate(name) && !stated.along.contains(name) && is_followed(name);
                let names = place.names();
                if !stated.place.contains(place) && names.iter().any(is_needed) {
                    stated.place.push(place.clone());
                }
            }
        }
        stated
    }

    /// What `neglect` leaves of an equation, which replaces that and does not rest on it.
    pub fn in_place_of(context: &Context, comparison: Comparison, whole: &[Stated]) -> Stated {
        let mut stated = Stated::drawn_from(context, comparison, &Vec::from_iter(whole));
        stated.place.retain(|place| whole.iter().all(|own| own.comparison != *place));
        stated.grounds.clear();
        stated
    }

    /// A claim that was proved. It used the values that names have, and took as constant all that it followed.
    pub fn proved(context: &Context, claim: Comparison, premises: &[Stated], evidence: &Evidence) -> Stated {
        let mut stated = Stated::drawn_from(context, claim, &Vec::from_iter(premises));
        stated.along.retain(|name| context.body(name).is_none());
        stated.is_conditional = true;
        let relations = premises.iter().map(|own| &own.comparison).chain([&stated.comparison]);
        let exprs = Vec::from_iter(relations.flat_map(Comparison::sides));
        stated.constants.follow_binders(context, &exprs);
        for (premise, used) in premises.iter().zip(&evidence.premises) {
            for variable in &used.variables() {
                stated.constants.follow(context, premise.comparison.sides(), variable);
            }
        }
        stated.uses_bounds |= stated.along.iter().any(|name| context.branches_on(&exprs, name));
        stated
    }

    /// Whether it speaks of the present value of a symbol, and of no other.
    pub fn is_tied_to(&self, context: &Context, name: &Symbol) -> bool {
        !self.along.contains(name) && self.comparison.sides().iter().any(|side| context.mentions(side, name))
    }

    /// The premises of a claim as the judge takes them: the places that they rest on are premises too, and each
    /// holds along independent variables only. A symbol that is differentiated by counts as a coordinate.
    pub fn for_claim(context: &Context, claim: &[&Expr], mut premises: Vec<Stated>) -> Vec<Stated> {
        for place in Vec::from_iter(premises.iter().flat_map(|own| own.place.clone())) {
            if premises.iter().all(|own| own.comparison != place) {
                premises.push(Stated::new(place, Vec::new()));
            }
        }
        let mut exprs = Vec::from_iter(premises.iter().flat_map(|own| own.comparison.sides()).cloned());
        exprs.extend(claim.iter().copied().cloned());
        let is_by = |name: &Symbol, node: &Expr| matches!(node.kind(), Kind::Derivative { by, .. } if by == name);
        let is_varied = |name: &Symbol| exprs.iter().any(|expr| expr.any(|node| is_by(name, node)));
        let varies = |name: &Symbol| context.is_coordinate(name) || is_varied(name);
        for premise in &mut premises {
            let mut along = std::mem::take(&mut premise.along);
            along.extend(premise.arguments.extract_if(.., |name| varies(name)));
            along.retain(varies);
            // With `eta = y/delta`, a law holds along `eta` if it has `y` in it only through that, and else along `y`.
            for name in along.clone() {
                let mut inner = context.body(&name).map_or(Vec::new(), |body| context.reach([body]));
                inner.retain(|other| other.parameters.is_empty() && varies(other));
                let mut hidden = [name.clone()].into_iter().collect();
                let direct = context.reach_new(premise.comparison.sides(), &mut hidden, usize::MAX);
                match inner.iter().any(|other| direct.contains(other)) {
                    true => along.retain(|other| *other != name),
                    false => along.retain(|other| !inner.contains(other)),
                }
            }
            for name in along {
                premise.along.extend((!premise.along.contains(&name)).then_some(name));
            }
        }
        premises
    }

    /// The same, along every variable that its author may have meant too: `x` in `F(x) = x^2` for a function
    /// `F(s)`, and `y` in what rests on `eta = y/d` for a symbol `eta`. Nothing is refuted that holds in that reading.
    pub fn widened(&self, context: &Context) -> Stated {
        let (both, mut widened) = (self.comparison.difference(), self.clone());
        let times = |name: &Symbol| both.nodes().iter().filter(|node| **node == name.into()).count();
        if self.along.is_empty() && !both.has_calculus() {
            widened.along.extend(self.arguments.iter().filter(|name| times(name) > 1).cloned());
        }
        let varying = |Comparison { left, right, .. }: &Comparison| match left.kind() {
            Kind::Name(_) if !matches!(right.kind(), Kind::Name(_)) => context.reach([right]),
            _ => Vec::new(),
        };
        let is_held =
            |name: &Symbol| self.place.iter().any(|own| own.names().contains(name) && !varying(own).contains(name));
        for name in self.place.iter().flat_map(varying) {
            if context.is_coordinate(&name) && widened.is_tied_to(context, &name) && !is_held(&name) {
                widened.along.push(name);
            }
        }
        widened
    }
}

/// Whether the argument of some unknown function in an expression changes with a variable.
fn follows(context: &Context, expr: &Expr, variable: &Symbol, known: &mut FxHashMap<[Symbol; 2], bool>) -> bool {
    let mut through = |operand: &Expr, bound: &[&Symbol], values: &[&Expr], leaves_free: bool| {
        let is_hidden = !leaves_free && bound.contains(&variable);
        let moves = |place: usize| match bound.len() == values.len() {
            true => context.mentions(values[place], variable),
            false => values.iter().any(|value| context.mentions(value, variable)),
        };
        values.iter().any(|value| follows(context, value, variable, known))
            || !is_hidden && follows(context, operand, variable, known)
            || (0..bound.len()).any(|place| moves(place) && follows(context, operand, bound[place], known))
    };
    match expr.kind() {
        Kind::Name(name) if name == variable => false,
        Kind::Name(name) => {
            let Some(body) = context.body(name) else { return context.name_mentions(name, variable) };
            let key = [name.clone(), variable.clone()];
            let found = known.get(&key).copied().unwrap_or_else(|| follows(context, body, variable, known));
            known.insert(key, found);
            found
        }
        Kind::Call(name, at) => through(&name.into(), &Vec::from_iter(&name.parameters), &Vec::from_iter(at), false),
        _ if let Some(Binder { operand, variables, outside, leaves_free }) = expr.binder() => {
            through(operand, &variables, &outside, leaves_free)
        }
        _ => expr.children().iter().any(|child| follows(context, child, variable, known)),
    }
}
