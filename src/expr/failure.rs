//! Why an expression has no value, or why none was found. The engine names these, and never words them.

use crate::base::faults;

faults! {
    /// What goes wrong where a side condition fails.
    #[derive(Copy)]
    pub enum Breakdown {
        DivisionByZero = "division-by-zero": "it divides by zero";
        ZeroToZero = "zero-to-the-zero": "it is 0^0";
        ZeroBase = "zero-base": "its base may be zero";
        RootOfNegative = "root-of-negative": "it takes a fractional power of a negative number";
        LogOfZero = "logarithm-of-zero": "it takes the logarithm of zero";
        LogOfNegative = "logarithm-not-positive": "it takes the logarithm of a number that is not positive";
        TangentPole = "tangent-pole": "it takes the tangent at one of its poles";
        GammaPole = "gamma-pole": "it takes the gamma function at one of its poles";
        OutsideDomain { rule: &'static str } = "outside-function-domain": "{rule}";
        NoBranch = "no-branch": "no branch of `cases` applies";
        InfiniteThere = "infinite-at-point": "it is infinite at that point";
        InfiniteLimit = "infinite-limit": "the limit is infinite";
        Discontinuous = "not-continuous": "it is not continuous";
        SidesDiffer = "one-sided-limits-differ": "the limits from the two sides differ";
        Unapproachable = "point-outside-domain": "the point cannot be approached from inside the domain";
        OtherLimit = "limit-may-differ": "the limit may be another";
        OtherValue = "value-is-a-limit": "the value at the point is a limit, which may be another";
        NoDerivative = "no-derivative": "it has no derivative there";
        VaryingPower = "varying-power-of-negative": "a varying power of a negative number has no derivative";
        NoTaylorPolynomial = "no-taylor-polynomial": "it has no Taylor polynomial about that point";
        Diverges = "integral-diverges": "the integral diverges";
        OtherIntegral = "integral-takes-another-form": "the integral takes another form";
        BreakInRange = "integrand-may-break": "the integrand may break inside the range";
        OutsideSolution = "outside-solution-range": "this lies outside the range on which the solution was found";
        ConditionOutside = "condition-outside-domain":
            "a condition lies outside the domain on which the equation was simplified";
        Premises = "premises-cannot-hold": "its premises cannot hold";
    }
}
