//! What can be wrong with a formula that parses.

use crate::base::faults;

faults! {
    /// Why a row of atoms has no reading, or more than one.
    pub enum ReadError {
        WideSpace = "latex-wide-space": "a wide space or a new line sets this apart from the formula"
            => "write `\\cdot` before it if it is a factor, or leave it out";
        SecondNumber = "latex-second-number": "this digit starts a second number"
            => "a script or argument of several digits takes braces; a product takes `\\cdot`";
        InvisibleGroup { inner: String } = "latex-invisible-group":
            "these braces do not print, so a reader cannot see that they group"
            => "write `({inner})`, or leave the braces out";
        StrayPrime = "latex-stray-prime": "a prime can follow only a function of one variable"
            => "write the derivative as `\\frac{{d}}{{dx}}(…)`";
        NamesPrintAlike { text: String, names: String } = "latex-names-print-alike":
            "`{text}` could be {names}, which print alike" => "make them differ with `as $…$`";
        ExpectedVariable = "latex-expected-variable": "expected the name of a variable here";
        UndeclaredName { text: String } = "latex-undeclared-name": "no declared name prints as `{text}`";
        MismatchedBracket { open: String, close: String } = "latex-mismatched-bracket":
            "`{close}` does not match `{open}`";
        UnclosedBracket { text: String } = "latex-unclosed-bracket": "this `{text}` is never closed";
        BarWithoutPoint = "latex-bar-without-point": "this bar says nothing of where to take the value"
            => "write `\\right|_{{x=0}}`";
        UnknownEnvironment { name: String } = "latex-unknown-environment": "this `{name}` environment cannot be read"
            => "a chain may stand in `aligned`, and branches with matching brackets in `cases`";
        MalformedBranch = "latex-malformed-branch": "expected a value, `&` and a condition"
            => "write `a & \\text{{if }} x < 1`; only the last line may say `\\text{{otherwise}}`";
        EmptyCases = "latex-empty-cases": "`cases` needs a branch";
        MalformedCondition = "latex-malformed-condition": "expected one chain of comparisons, such as `0 < x < 1`";
        IntegralWithoutLimits = "latex-integral-without-limits": "an integral needs both its limits"
            => "write `\\int_a^b`";
        MissingDifferential = "latex-missing-differential": "this integral has no `dx`" => "end it with `\\,dx`";
        WrongVariable { name: String } = "latex-wrong-variable": "expected `{name}` here";
        ExpectedBinding = "latex-expected-binding": "expected `=` and a value after this variable";
        SubscriptWithoutVariable = "latex-subscript-without-variable":
            "this subscript does not say which variable has which value"
            => "write a point like `_{{y=0}}`, or leave it out";
        LimitWithoutVariable = "latex-limit-without-variable": "a limit needs its variable"
            => "write `\\lim_{{x \\to a}}`";
        OneSidedLimit = "latex-one-sided-limit": "a limit is taken from inside the domain, and names no side"
            => "leave the sign out, and give the side with a bound such as `x > 0`";
        MalformedSeries = "latex-malformed-series": "expected `[f]_{{x=a}}` after this";
        UnclearBar = "latex-unclear-bar": "it is not clear how far back this bar reaches"
            => "mark where it starts, with `\\left. … \\right|` or with square brackets";
        UnclearLimits { readings: String } = "latex-unclear-limits":
            "it is not clear which variable these limits are for" => "name it in the lower limit: {readings}";
        OrdersDiffer { order: u32, total: u32 } = "latex-orders-differ": "the order is {order} above and {total} below";
        ScriptOnOperator = "latex-script-on-operator": "`\\frac{{d}}{{dx}}` takes no script"
            => "write `\\frac{{d^2}}{{dx^2}}`";
        OffsetUnitAsFactor { text: String } = "latex-offset-unit-as-factor": "the unit `{text}` must follow a number"
            => "a temperature on this scale is no factor; write a difference in kelvin";
        ScriptOnFunction = "latex-script-on-function": "a function takes no such script";
        ExpectedList { name: String } = "latex-expected-list": "`{name}` takes two values or more"
            => "write `{name}(a, b)`";
        UnclearArgument { name: String } = "latex-unclear-argument":
            "it is not clear where the argument of `{name}` ends"
            => "put it in brackets: `{name}(a) b` or `{name}(a b)`";
        InverseFunction { name: String } = "latex-inverse-function": "the inverse of `{name}` cannot be read"
            => "write its formula out; for the reciprocal, write `\\frac{{1}}{{{name}(…)}}`";
        ValueOfDefinition { name: String, variable: String } = "latex-value-of-definition":
            "`{name}` is no function, so this would be `{name}` times zero"
            => "name the variable, as in `{name}|_{{{variable}=0}}`, or define it with its parameter; \
            for the product, write `{name} \\cdot 0`";
        ValueOfSymbol { name: String } = "latex-value-of-symbol":
            "`{name}` is no function, so this would be `{name}` times zero"
            => "declare it with `function`; for the product, write `\\cdot 0`";
        ArgumentCount { name: String, parameters: Vec<String> } = "latex-argument-count":
            "`{name}` is a function of ({})", parameters.join(", ")
            => "give a value for each, or write `\\cdot` for a product";
    }
}
