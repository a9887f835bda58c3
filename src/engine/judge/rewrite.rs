//! Finding what `neglect` and `substitute` name in an equation, as it is written.

use std::cell::RefCell;

use super::new_cache;
use crate::base::{Arrange, Signs};
use crate::engine::kernel::{Bindings, End, Normalizer, Result};
use crate::expr::{Binder, Comparison, Constants, Context, Expr, Kind, Stated, Symbol, measure, unsigned};

/// The equation with `Kind::Struck` round each occurrence of a term.
pub fn strike(normalizer: Normalizer, equation: &Comparison, term: &Expr) -> Comparison {
    let rewriter = Rewriter::new(normalizer, unsigned(term.clone()).1, None);
    equation.map(|side| rewriter.rewrite(side))
}

/// The equation with the left side of a law replaced by its right, in derivatives and at points too as far as the
/// law holds there. With it goes what that took as constant.
pub fn substitute(normalizer: Normalizer, equation: &Comparison, law: &Stated) -> (Comparison, Constants) {
    let rewriter = Rewriter::new(normalizer, law.comparison.left.clone(), Some(law));
    (equation.map(|side| rewriter.rewrite(side)), rewriter.constants.take())
}

struct Rewriter<'a> {
    normalizer: Normalizer<'a>,
    pattern: Expr,
    /// With none, what is found is struck out.
    law: Option<&'a Stated>,
    constants: RefCell<Constants>,
}

impl<'a> Rewriter<'a> {
    fn new(normalizer: Normalizer<'a>, pattern: Expr, law: Option<&'a Stated>) -> Self {
        Rewriter { normalizer, pattern, law, constants: Default::default() }
    }

    fn put_for(&self, found: Expr) -> Expr {
        self.law.map_or_else(|| Kind::Struck(found).into(), |law| law.comparison.right.clone())
    }

    /// Replaces each occurrence of `pattern`, also as some of the factors of a product or terms of a sum.
    fn rewrite(&self, expr: &Expr) -> Expr {
        let (pattern, again) = (&self.pattern, |inner: &Expr| self.rewrite(inner));
        if expr.rearranges(pattern) {
            return self.put_for(expr.clone());
        }
        let among = |all: &[Expr], wanted: &[Expr], join: fn(Vec<Expr>) -> Expr| {
            let mut taken: Vec<usize> = Vec::new();
            for part in wanted {
                taken.push((0..all.len()).find(|index| !taken.contains(index) && all[*index].rearranges(part))?);
            }
            taken.arrange();
            let found = self.put_for(join(taken.iter().map(|index| all[*index].clone()).collect()));
            let kept = all.iter().enumerate().filter(|(index, _)| !taken[1..].contains(index));
            Some(join(kept.map(|(index, part)| if index == taken[0] { found.clone() } else { again(part) }).collect()))
        };
        let found = match (expr.kind(), pattern.kind(), self.law) {
            (Kind::Struck(_), ..) => Some(expr.clone()),
            (Kind::Product(all), Kind::Product(wanted), _) => among(all, wanted, Expr::product),
            (Kind::Sum(all), Kind::Sum(wanted), _) => among(all, wanted, Expr::sum),
            (.., Some(law)) => self.substitute_inside(expr, law),
            (.., None) => self.strike_around(expr),
        };
        found.unwrap_or_else(|| if self.respells_pattern(expr) { self.put_for(expr.clone()) } else { expr.map(again) })
    }

    /// Whether a product or quotient is the pattern written another way, as `a*(1/b)` is `a/b`, whatever values
    /// its names have.
    fn respells_pattern(&self, expr: &Expr) -> bool {
        let nonlinear = |expr: &Expr| matches!(expr.kind(), Kind::Product(_) | Kind::Quotient(..));
        if !nonlinear(expr) || !nonlinear(&self.pattern) {
            return false;
        }
        let (names, wanted) = (expr.names(), self.pattern.names());
        if names.is_empty() || names.len() != wanted.len() || !names.iter().all(|name| wanted.contains(name)) {
            return false;
        }
        // With no definitions, calculus on a defined name would give zero.
        let is_plain = |expr: &Expr| !expr.has_calculus() || names.iter().all(|own| !self.hides_formula(own));
        let (context, cache) = (Context::default(), new_cache());
        let value = |expr: &Expr| Some(Normalizer::new(&context, &cache).normalize(expr).ok()?.value);
        is_plain(expr)
            && is_plain(&self.pattern)
            && value(expr).is_some_and(|own| !own.is_constant() && Some(own) == value(&self.pattern))
            && measure::agree(expr, &self.pattern, &self.normalizer).is_ok()
    }

    fn hides_formula(&self, name: &Symbol) -> bool {
        let definition = self.normalizer.context.definition(name);
        name.parameters.is_empty() && definition.is_some_and(|own| !own.body.names().is_empty())
    }

    /// A variable is no term where calculus binds it. A derivative is worked out first, and the rest are left alone.
    fn strike_around(&self, expr: &Expr) -> Option<Expr> {
        let (Kind::Name(name), binder) = (self.pattern.kind(), expr.binder()?) else { return None };
        if !binder.variables.contains(&name) {
            return None;
        }
        if !binder.leaves_free || self.rewrite(binder.operand) == *binder.operand {
            return Some(self.rewrite_outside(expr));
        }
        let normalizer = self.normalizer;
        normalizer.prepare([expr]);
        let worked = normalizer.cx.scoped(|| normalizer.value(expr, &normalizer.unbind(name, &Bindings::default()).1));
        let Ok(worked) = worked.map(|own| normalizer.to_expr(&own.value)) else { return Some(expr.clone()) };
        let is_settled = |node: &Expr| node.binder().is_some() || matches!(node.kind(), Kind::Call(..));
        Some(worked.replace(&mut |node| match node {
            _ if is_settled(node) => Some(node.clone()),
            _ => (*node == self.pattern).then(|| self.put_for(node.clone())),
        }))
    }

    /// Uses a law in a call or under a binder, or nothing if the expression is neither.
    fn substitute_inside(&self, expr: &Expr, law: &Stated) -> Option<Expr> {
        let right = || law.comparison.right.clone();
        let inside: Expr = match (expr.kind(), self.pattern.kind()) {
            (Kind::Derivative { of, by, order }, Kind::Derivative { of: own, by: same, order: lower })
                if of.rearranges(own) && by == same && order > lower =>
            {
                Kind::Derivative { of: right(), by: by.clone(), order: order - lower }.into()
            }
            (Kind::Call(name, arguments), Kind::Name(own)) if name == own => {
                let point = name.parameters.iter().cloned().zip(arguments.iter().map(|own| self.rewrite(own)));
                Kind::At { of: right(), point: point.collect() }.into()
            }
            _ => expr.binder().map(|_| expr.map(|child| self.rewrite(child)))?,
        };
        let (binder, outside) = (inside.binder()?, self.rewrite_outside(expr));
        if inside == outside || self.holds_throughout(law, &inside, &binder) {
            for variable in binder.variables.iter().filter(|_| inside != outside) {
                let (context, sides) = (self.normalizer.context, law.comparison.sides());
                if !sides.iter().any(|side| context.mentions(side, variable)) {
                    self.constants.borrow_mut().follow(context, sides, variable);
                }
            }
            return Some(inside);
        }
        let value = |expr: &Expr| self.normalizer.normalize(expr).map(|own| own.value);
        if value(&(inside.clone() - outside.clone())).is_ok_and(|gap| self.normalizer.cx.vanishes(&gap)) {
            return Some(inside);
        }
        // A derivative is taken first, and the value of its variable put in afterwards.
        Some(match self.pattern.kind() {
            Kind::Name(name) if binder.leaves_free && binder.variables.contains(&name) => {
                Kind::At { of: expr.clone(), point: vec![(name.clone(), right())] }.into()
            }
            _ => outside,
        })
    }

    /// Rewrites the limits, points and arguments, and leaves an operand alone.
    fn rewrite_outside(&self, expr: &Expr) -> Expr {
        let mut is_operand = expr.binder().is_some();
        expr.map(|child| if std::mem::take(&mut is_operand) { child.clone() } else { self.rewrite(child) })
    }

    /// Whether a law holds wherever a binder takes its variables. `x^2 = 4` speaks of one `x` only.
    fn holds_throughout(&self, law: &Stated, expr: &Expr, binder: &Binder) -> bool {
        let context = self.normalizer.context;
        let point = match expr.kind() {
            Kind::At { point, .. } => point.as_slice(),
            _ => &[],
        };
        let stays = |name: &Symbol| point.contains(&(name.clone(), name.into()));
        let moved = Vec::from_iter(binder.variables.iter().copied().filter(|name| !stays(name)));
        let matters = |name: &&Symbol| law.comparison.sides().iter().any(|side| context.mentions(side, name));
        let is_inside = |name: &&Symbol| {
            let own = point.iter().filter(|(own, _)| own == *name).map(|(_, place)| place);
            let mut places = own.chain(binder.outside.iter().copied().filter(|_| point.is_empty()));
            places.all(|place| self.is_in_domain(law, name, place).unwrap_or(!law.uses_bounds))
        };
        moved.into_iter().filter(matters).all(|name| law.along.contains(name) && is_inside(&name))
    }

    /// A law that was stated is taken to hold where its author uses it, unless that is shown to lie outside the
    /// domain. One whose proof used the bounds has to be shown to stay within them.
    fn is_in_domain(&self, law: &Stated, variable: &Symbol, place: &Expr) -> Result<bool> {
        let normalizer = self.normalizer;
        normalizer.prepare([place, &variable.into()]);
        let at = match normalizer.end(place, &Bindings::default())?.value {
            End::Finite(value) => Bindings::default().with(variable, value),
            End::Infinite { positive } => {
                let far = normalizer.cx.exp(&1000.into())?;
                Bindings::default().with(variable, if positive { far } else { -far })
            }
        };
        for limit in normalizer.limits_of(variable) {
            let allowed = Signs::from(limit.relation) | Signs::ZERO;
            let known = normalizer.cx.sign_until(&normalizer.difference(limit, &at)?.value, allowed);
            if if law.uses_bounds { !known.within(allowed) } else { !known.meets(allowed) } {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
