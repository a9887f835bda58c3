//! What can be wrong with the form of a statement.

use crate::base::faults;

faults! {
    /// Why a statement does not parse.
    pub enum ScriptError {
        UnopenedBracket = "unopened-bracket": "this `)` closes no bracket";
        UnclosedBracket = "unclosed-bracket": "this `(` is never closed";
        UnclosedDelimiter { what: &'static str, closing: &'static str } = "unclosed-delimiter":
            "this {what} is never closed" => "end it with `{closing}`, before the next line that starts with a keyword";
        IncompleteStatement { wanted: String, text: String } = "incomplete-statement":
            "expected {wanted} after `{text}`";
        DoubleEquals = "double-equals": "`==` is not a relation" => "write `=`";
        ReservedName { text: String } = "reserved-name": "`{text}` is a reserved word, and cannot be a name"
            => "choose another, such as `{text}_1`";
        UnexpectedToken { wanted: String, text: String } = "unexpected-token": "expected {wanted}, found `{text}`";
        ReservedLabel { text: String } = "reserved-label": "`{text}` is a reserved word, and cannot be a label";
        MalformedLabel { text: String } = "malformed-label": "`{text}` cannot be a label"
            => "a label is a letter, then letters, digits and `_`";
        LabelWithoutStatement { text: String } = "label-without-statement": "the label `{text}` has no statement"
            => "put both on one line";
        ExpectedKeyword { text: String } = "expected-keyword":
            "expected a keyword to start the statement, found `{text}`";
        MissingOperator { left: String, right: String } = "missing-operator":
            "expected an operator between `{left}` and `{right}`";
        DecimalComma { whole: String, fraction: String, thousands: String } = "decimal-comma":
            "a number is written with a decimal point, and has no comma" => "write `{whole}.{fraction}`{thousands}";
        FunctionWithoutVariables { name: String } = "function-without-variables": "a function needs its variables"
            => "write `{name}(x)`, or use `symbol`";
        SymbolWithVariables { name: String } = "symbol-with-variables": "a symbol has no variables"
            => "declare `{name}` with `function`";
        EqualityAsBound = "equality-as-bound": "a bound is one of `>`, `>=`, `<`, `<=` and `!=`"
            => "give a name its value with `let`";
        MalformedFinite = "malformed-finite": "`finite` takes one value" => "write `finite(u(0))`";
        RepeatedClause { what: &'static str } = "repeated-clause": "{what} can be given only once";
        ComparisonBeforeIf = "comparison-before-if": "expected a value before `if`, found a comparison";
        ArgumentNotAValue { name: String } = "argument-not-a-value": "the arguments of `{name}` must be plain values";
        MalformedForm { name: String, usage: &'static str } = "malformed-form":
            "these are not the arguments that `{name}` takes" => "write {usage}";
        ExpectedVariable = "expected-variable": "expected the name of a variable here";
    }
}
