//! What can be wrong with the names, labels and form of a statement.

use crate::base::faults;
use crate::expr::{Expr, Function, Kind, Symbol};

faults! {
    pub enum NameError {
        Undeclared { name: String } = "undeclared-name": "`{name}` is not declared";
        Redeclared { name: String } = "declared-twice": "`{name}` is declared already";
        Redefined { name: Symbol } = "defined-twice": "`{name}` has a value already" => "a name is defined once; \
            to try several values, declare it with `symbol` and give each in a `case` of its own";
        Circular { name: Symbol } = "circular-definition": "`{name}` is defined in terms of itself";
        ParameterTwice { name: Symbol } = "parameter-twice": "`{name}` is a parameter twice";
        PointTwice { name: String } = "two-values-at-point": "`{name}` is given two values here";
        UnknownTwice { name: Symbol } = "unknown-twice": "`{name}` is named twice";
        UnknownAbsent { name: Symbol, equations: usize } = "unknown-does-not-occur": "`{name}` does not occur in {}",
            if equations == 1 { "this equation" } else { "these equations" };
        DeclaredAsSymbol { name: Symbol } = "declared-as-symbol": "`{name}` was declared as a symbol, not a function";
        OtherParameters { name: Symbol } = "other-parameters": "`{name}` was declared as `{}`", signature(&name);
        OtherUnit { name: Symbol } = "other-unit": "`{name}` was declared with another unit";
        SharedPrint = "one-as-for-several": "one `as` would make these names print alike"
            => "declare each on a line of its own";
        LatePrint { name: Symbol } = "as-ignored": "`{name}` prints as it was declared"
            => "move the `as` to its declaration";
        NotAFunction { name: Symbol } = "not-a-function": "`{name}` is not a function" => "to multiply, write \
            `{name}*(…)`; for its value at a point, write `at({name}, x = …)` or define it as `{name}(x)`";
        NotAVariable { name: Symbol } = "not-a-variable": "`{name}` is a function, so it cannot serve as a variable"
            => "declare a symbol to stand for its value";
        Arguments { name: Symbol } = "argument-count": "`{}` takes {} argument{}",
            signature(&name), name.parameters.len(), if name.parameters.len() == 1 { "" } else { "s" };
        BuiltinArguments { function: Function } = "builtin-argument-count": "`{}` takes {}",
            function.name(), if function.takes(1) { "one argument" } else { "two arguments or more" };
        Log = "ambiguous-log": "`log` is ambiguous" => "write `ln` or `log10`";
        NoDefinition { name: Symbol } = "nothing-to-write-out": "`{name}` has no definition to write out";
        NoLabel { label: String } = "unknown-label": "there is no label `{label}`";
        NoLabelToCite { label: String } = "unknown-citation": "there is no label `{label}` to cite";
        HiddenLabel { label: String } = "citation-of-hidden":
            "`{label}` stands in a hidden block, so it has no number to cite";
        LabelTaken { label: String } = "label-twice": "the label `{label}` is taken already";
        NoEquation { label: String } = "label-not-equation": "`{label}` labels a statement that is no equation";
        SeveralEquations { label: String } = "label-not-single-equation": "`{label}` is not a single equation";
        NoLongerConstant { label: String, constant: Symbol, variable: Symbol } = "label-took-constant":
            "`{label}` took `{constant}` for a constant, but it now varies with `{variable}`"
            => "declare `function {constant}({variable})`, or define it before `{label}`";
        HoldsAtPoint { label: String, variable: Symbol } = "label-holds-at-point":
            "`{label}` holds at one value of `{variable}` only, so it cannot fix a function of `{variable}`"
            => "write a condition at a point after `with`, and give what varies with `{variable}` its formula by `let`";
        Clash { what: String } = "use-clash": "{what} is both here and in this file"
            => "rename one of them, or move it to a file that both use";
    }
}

faults! {
    pub enum FormError {
        NeedsRelation = "relation-expected": "this is an expression, where a relation is needed"
            => "compare it with something, as in `a = b`";
        NeedsExpression = "expression-expected": "this formula is a relation, where an expression is needed";
        Approximate = "approximation-outside-claim": "`≈` belongs in a `check` or `refute` only";
        Tolerance = "within-without-approximation": "`within` goes with `≈`" => "write `≈` or `~=` for the relation";
        AssumedEquation = "assumed-equation": "`assume` takes inequalities, not equations"
            => "give a value with `let`, or state a law with `given`";
        SolvedInequality = "solve-inequality": "`solve` takes equations, not inequalities";
    }
}

/// `u(x, y)`
fn signature(function: &Symbol) -> Expr {
    Kind::Call(function.clone(), function.parameters.iter().map(Expr::from).collect()).into()
}
