//! `check` and `refute`.

use super::scope::Record;
use super::{Checker, Outcome, account};
use crate::base::{Decimal, Diagnostic, Rational, Relation, Span, Unit};
use crate::engine::judge::{Found, Judge, Obstacle, Rounded};
use crate::engine::{judge, numeric};
use crate::explain::{Format, RepairSearch, exact_decimal, quantity};
use crate::expr::{Assumption, Comparison, DimensionError, Expr, Kind, measure};
use crate::report::{Claim, Correction, Diagnosis, Repair, Side, Verdict, Witness, Working};
use crate::syntax::tree::{Terms, Word};

/// What a claim is judged under.
#[derive(Clone, Copy)]
struct Setting<'a> {
    premises: &'a [Comparison],
    within: Option<&'a Rational>,
    span: Span,
}

/// Why a link is not proved.
enum Broken {
    Refuted(Box<Diagnosis>, Diagnostic),
    Undecided(Diagnostic),
}

impl Checker<'_> {
    pub(super) fn claim(
        &mut self,
        refute: bool,
        terms: &Terms,
        from: &[Word],
        within: Option<&Decimal>,
    ) -> Outcome<Claim> {
        let chain = self.chain(terms)?;
        let stated = from.iter().map(|label| self.stated(label)).collect::<Outcome<Vec<_>>>()?;
        let premises: Vec<Comparison> = stated.iter().flat_map(|(_, stated)| stated.clone()).collect();
        let share = within.map(|within| within.value() / Rational::from(100));
        let links: Vec<Comparison> = chain.comparisons().collect();
        if within.is_some() && links.iter().all(|link| link.relation != Relation::Approximately) {
            return Err(Diagnostic::new(terms.first.span, "`within` goes with `≈`")
                .hint("write `≈` or `~=` for the relation")
                .into());
        }
        let from = stated.into_iter().map(|(reference, _)| reference).collect();
        let mut claim = Claim {
            refute,
            chain,
            from,
            within: within.cloned(),
            verdict: Verdict::Proved,
            diagnosis: None,
            diagnostic: None,
            working: None,
        };
        for (index, link) in links.iter().enumerate() {
            let span = self.place(&(link.left.clone() - link.right.clone()), terms.first.span);
            let named = |account: Diagnostic| match links.len() {
                1 => account,
                count => {
                    Diagnostic { message: format!("link {} of {count}: {}", index + 1, account.message), ..account }
                }
            };
            self.verdicts.cx.refill_for(links.len());
            match self.link(link, Setting { premises: &premises, within: share.as_ref(), span })? {
                Some(Broken::Refuted(diagnosis, account)) => {
                    claim.diagnosis = Some(Diagnosis { link: (links.len() > 1).then_some(index + 1), ..*diagnosis });
                    (claim.verdict, claim.diagnostic) = (Verdict::Refuted, Some(named(account)));
                    break;
                }
                Some(Broken::Undecided(account)) if claim.diagnostic.is_none() => {
                    (claim.verdict, claim.diagnostic) = (Verdict::Undecided, Some(named(account)))
                }
                _ => {}
            }
        }
        if let [link] = links.as_slice() {
            claim.working =
                self.numbers_of(link, within.is_some()).filter(|_| claim.verdict == Verdict::Proved && !refute);
        }
        Ok(claim)
    }

    fn judge<'s>(&'s self, setting: Setting<'s>) -> Judge<'s> {
        Judge {
            normalizer: self.normalizer(),
            premises: setting.premises,
            within: setting.within,
            doubts: &self.scope.doubts,
        }
    }

    fn link(&mut self, link: &Comparison, setting: Setting) -> Outcome<Option<Broken>> {
        let (mut mismatch, mut found) = (None, None);
        match measure::agree(&link.left, &link.right, self) {
            Err(misfit) if !misfit.is_dimensional() => return Err(self.misfit(&misfit, setting.span).into()),
            Err(misfit) => mismatch = Some(misfit),
            Ok(_) => match self
                .judge(setting)
                .decide(link)
                .map_err(|failure| self.failure(&failure, setting.span, &link.sides()))?
            {
                judge::Outcome::Proved => return Ok(None),
                judge::Outcome::Refuted(witness) => found = Some(witness),
                judge::Outcome::Undecided(obstacle) => {
                    return Ok(Some(Broken::Undecided(self.undecided(link, &obstacle, setting))));
                }
            },
        }
        let (repair, place) = self.repair(link, setting, mismatch.as_ref()).unzip();
        let needs_witness = repair.as_ref().is_none_or(|repair| matches!(repair.repair, Repair::Assume(_)));
        let witness = found.filter(|_| needs_witness).and_then(|found| self.witness(link, &found));
        let between_sides = |misfit: &DimensionError| match misfit {
            DimensionError::Mismatch { left, units, .. } if left.address() == link.left.address() => {
                Some(units.clone())
            }
            _ => None,
        };
        let diagnosis =
            Diagnosis { link: None, mismatch: mismatch.as_ref().and_then(between_sides), correction: repair, witness };
        let place = place.map_or(setting.span, |node| self.place(&node, setting.span));
        let mut account = account::of(&diagnosis, place);
        if let Some(misfit) = &mismatch {
            let error = self.misfit(misfit, setting.span);
            if diagnosis.mismatch.is_none() {
                account.message = [Some(error.message), diagnosis.correction.as_ref().map(account::of_repair)]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join("; ");
            }
            if diagnosis.correction.as_ref().is_none_or(|repair| repair.repaired.is_none()) {
                (account.span, account.labels) = (error.span, error.labels);
            }
        }
        Ok(Some(Broken::Refuted(diagnosis.into(), account)))
    }

    fn repair(
        &mut self,
        link: &Comparison,
        setting: Setting,
        mismatch: Option<&DimensionError>,
    ) -> Option<(Correction, Expr)> {
        self.verdicts.cx.refill_for(4);
        let (judge, formatter) = (self.judge(setting), self.normalizer().formatter(&link.sides(), &[]));
        let holds = |link: &Comparison| measure::agree(&link.left, &link.right, self).is_ok() && judge.proves(link);
        let found = RepairSearch::find(judge, &formatter, link, &holds);
        let likely =
            if found.is_none() && mismatch.is_none() { judge.likely_assumptions(link, &formatter) } else { Vec::new() };
        drop(formatter);
        let whole = link.left.clone() - link.right.clone();
        let assumed = |this: &mut Self| {
            let assumption = this.helpful(link, setting, likely)?;
            Some((Correction { side: Side::Right, repair: Repair::Assume(assumption), repaired: None }, whole))
        };
        found.or_else(|| assumed(self)).or_else(|| {
            let (node, factor) = self.mend_units(mismatch?)?;
            let side = [(Side::Left, &link.left), (Side::Right, &link.right)]
                .into_iter()
                .find(|(_, side)| side.address() == node.address())?
                .0;
            Some((Correction { side, repair: Repair::Units(factor), repaired: None }, node))
        })
    }

    /// The first of these assumptions under which the link is proved.
    fn helpful(&mut self, link: &Comparison, setting: Setting, likely: Vec<Comparison>) -> Option<Comparison> {
        likely.into_iter().take(12).find(|assumption| {
            let mark = self.scope.mark();
            self.scope.add(Record::Assumption(Assumption { comparison: assumption.clone(), is_bound: false }));
            let trial = crate::engine::kernel::Cache::new(crate::engine::kernel::Names::Unfolded);
            trial.cx.refill_for(12);
            let normalizer = crate::engine::kernel::Normalizer::new(&self.scope.context, &trial);
            let proved = judge::has_point(normalizer, &assumption.sides())
                && Judge { normalizer, ..self.judge(setting) }.proves(link);
            self.scope.rewind(mark);
            proved
        })
    }

    fn undecided(&mut self, link: &Comparison, obstacle: &Obstacle, setting: Setting) -> Diagnostic {
        let span = setting.span;
        match obstacle {
            Obstacle::Failure(failure) => self.failure(failure, span, &link.sides()),
            Obstacle::NoPoint => {
                Diagnostic::new(span, "no point was found at which the assumptions hold and both sides are defined")
            }
            Obstacle::Unproved(condition) => {
                let needed =
                    self.normalizer().formatter(&link.sides(), &[]).comparison(&condition.value, condition.signs);
                Diagnostic::new(span, format!("this holds where `{needed}`; elsewhere {}", condition.otherwise))
                    .hint(format!("add `assume {needed}`"))
            }
            Obstacle::NoProof => {
                self.verdicts.cx.refill_for(4);
                let likely =
                    self.judge(setting).likely_assumptions(link, &self.normalizer().formatter(&link.sides(), &[]));
                let hint = match self.helpful(link, setting, likely) {
                    Some(assumption) => format!("it is proved with `assume {assumption}`"),
                    None => "bounds on its symbols, or a chain of smaller steps, may settle it".to_owned(),
                };
                Diagnostic::new(span, "neither a proof nor a counterexample was found").hint(hint)
            }
        }
    }

    fn witness(&self, link: &Comparison, found: &Found) -> Option<Witness> {
        let context = &self.scope.context;
        let unit_of = |expr: &Expr| {
            measure::measure(expr, self).ok()?.dimension().filter(|dimension| !dimension.is_none()).map(Unit::usual)
        };
        let number = |expr: &Expr, digits: u32| -> Option<Expr> {
            let (lower, upper) = numeric::enclose(expr, &found.point, context, 8).ok()?;
            Some(
                match exact_decimal(&lower, if expr.as_rational().is_some() { 40 } else { 6 })
                    .filter(|_| lower == upper)
                {
                    Some(decimal) => Kind::Decimal(decimal).into(),
                    None if lower == upper && lower.digits() <= 3 => lower.into(),
                    None => Kind::Decimal(numeric::significant(expr, &found.point, context, digits).ok()?).into(),
                },
            )
        };
        let with_unit = |of: &Expr, number: Expr| match unit_of(of) {
            Some(unit) if !matches!(number.kind(), Kind::Number(fraction) if !fraction.is_integer()) => {
                quantity(number, Some(&unit))
            }
            Some(unit) => quantity(
                Kind::Decimal(numeric::significant(&number, &Vec::new(), context, 4).unwrap_or(Decimal {
                    units: 0.into(),
                    place: 0,
                    power: None,
                }))
                .into(),
                Some(&unit),
            ),
            None => number,
        };
        let shown = || link.sides().into_iter().chain(found.fixed.iter().map(|(_, formula)| formula));
        let free = found
            .point
            .iter()
            .filter(|(symbol, _)| {
                context.rank(symbol) != usize::MAX && shown().any(|expr| context.mentions(expr, symbol))
            })
            .map(|(symbol, value)| (Expr::from(symbol), Expr::from(value.clone())));
        let values = free.chain(found.fixed.iter().cloned()).filter_map(|(name, formula)| {
            Some(Comparison::equation(name.clone(), with_unit(&name, number(&formula, 4)?)))
        });
        let called = |function: &crate::expr::Symbol| {
            Kind::Call(function.clone(), function.parameters.iter().map(Expr::from).collect()).into()
        };
        let stand_ins =
            found.stand_ins.iter().map(|(function, formula)| Comparison::equation(called(function), formula.clone()));
        let both = |digits: u32| Some([number(&found.sides[0], digits)?, number(&found.sides[1], digits)?]);
        let apart = [4, 6, 8, 12, 16, 24, 48, 96]
            .into_iter()
            .filter_map(both)
            .find(|[left, right]| left.as_rational() != right.as_rational());
        let [left, right] = apart.or_else(|| both(4))?;
        let infinite = link.sides().iter().any(|side| {
            matches!(
                self.normalizer().cx.noting(|| self.normalizer().end(side, &Default::default())),
                Ok((crate::engine::kernel::End::Infinite { .. }, _))
            )
        });
        (!infinite).then(|| Witness {
            values: stand_ins.chain(values).collect(),
            left: with_unit(&link.left, left),
            right: with_unit(&link.left, right),
        })
    }

    /// For `≈` with values: the formula, the numbers put in, and the result.
    fn numbers_of(&mut self, link: &Comparison, within: bool) -> Option<Working> {
        let Rounded { number, unit, node, .. } = Rounded::of(link);
        let alone = node.is_some_and(|node| node.address() == crate::explain::unsigned(link.right.clone()).1.address());
        if let (Kind::Name(name), true) = (link.left.kind(), alone) {
            self.scope.context.prefer_unit(name, unit.clone());
        }
        let seen = matches!(link.left.kind(), Kind::Name(name) if self.evaluated.contains(name));
        let writer =
            self.writer().filter(|_| alone && !seen && (link.relation != Relation::Equal || unit.is_some()))?;
        let exactly = link.relation == Relation::Approximately && !within;
        let format = Format { unit, digits: exactly.then(|| number.units.magnitude().to_string().len() as u32) };
        writer.work(&link.left).ok().filter(|guarded| writer.is_closed(&guarded.value))?;
        let working = writer.working_of(&link.left, &[], &format).ok()?;
        working.lines.iter().any(|line| !exactly || line.reason.is_some()).then_some(working)
    }
}
