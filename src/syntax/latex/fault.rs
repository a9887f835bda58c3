//! What can be wrong with LaTeX whatever the names in scope.

use crate::base::faults;

faults! {
    /// Why LaTeX cannot be parsed, or why an atom cannot stand where it does.
    pub enum LatexError {
        Invalid = "latex-invalid": "this is not valid LaTeX";
        UnopenedBrace = "latex-unopened-brace": "this `}}` closes no brace";
        UnclosedBrace = "latex-unclosed-brace": "this `{{` is never closed";
        EmptyOver = "latex-empty-over": "`\\over` needs something on each side";
        DoubleScript = "latex-double-script": "LaTeX allows no second script here" => "group with `{{ }}`";
        AngleBrackets = "latex-angle-brackets": "angle brackets cannot be read";
        MissingArgument { command: String } = "latex-missing-argument": "`{command}` lacks an argument";
        UnmatchedEnd = "latex-unmatched-end": "this `\\end` matches no `\\begin`";
        SecondEquation = "latex-second-equation": "this line starts a second equation"
            => "give each equation a statement of its own; a chain goes on with `&=`";
        UnmatchedBegin = "latex-unmatched-begin": "this `\\begin` has no `\\end`";
        Ambiguous { text: String, first: String, second: String } = "latex-ambiguous":
            "`{text}` can be read in two ways" => "write {first} or {second}";
        ExpectedValue { after: String } = "latex-expected-value": "expected a value after `{after}`";
        DecimalComma = "latex-decimal-comma": "a number is written with a decimal point, and has no comma"
            => "write `0.5` for a half, and `1000` or `1\\,000` for a thousand";
        Separator { text: String } = "latex-separator": "unexpected `{text}`"
            => "a formula holds one expression or chain";
        Factorial = "latex-factorial": "factorials cannot be read" => "write `\\Gamma(n + 1)`";
        StrayPartial = "latex-stray-partial": "this `\\partial` is not part of a derivative";
        UnitWithoutNumber { text: String } = "latex-unit-without-number": "the unit `{text}` must follow a number";
        PlusMinus { text: String } = "latex-plus-minus": "`{text}` stands for two formulas"
            => "check each sign on its own";
        UnknownCommand { name: String, advice: &'static str } = "latex-unknown-command":
            "`\\{name}` cannot be read in a formula" => "{advice}";
        UnopenedBracket { text: String } = "latex-unopened-bracket": "this `{text}` closes no bracket";
        Unexpected { text: String } = "latex-unexpected": "unexpected `{text}`";
        UnknownUnit { text: String } = "latex-unknown-unit": "`{text}` is not a known unit";
        ScriptOnUnit = "latex-script-on-unit": "a unit takes no subscript or prime";
        Empty = "latex-empty": "this formula is empty";
        PrintsNothing = "latex-prints-nothing": "this formula prints nothing";
        Unprintable { reason: String } = "latex-unprintable": "this is not valid LaTeX: {reason}";
    }
}
