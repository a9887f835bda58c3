//! What goes wrong in writing the notes.

use crate::base::{Limit, faults};

faults! {
    pub enum RenderFault {
        InvalidTemplate { details: String } = "invalid-template": "{details}";
        FailedTemplate { details: String } = "template-failed": "{details}";
        NoComponent { name: String } = "undefined-component": "no template defines `{name}`";
        NoFont { name: String } = "missing-font": "{name} is missing from this build";
        TooManyFormulas = "too-many-formulas":
            "the page is past the limit on formulas here, so the rest are shown as text";
        NotTypeset { cause: String } = "formula-not-typeset":
            "this formula is shown as text, as it cannot be typeset: {cause}";
        CutShort { limit: Limit } = "formula-cut-short": "a formula is cut short in the notes, as it is past {limit}";
        Unsafe { what: String } = "unsafe-markup-removed":
            "{what} is left out of the notes, which hold nothing that could run or load by itself";
    }
}
