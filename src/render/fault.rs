//! What goes wrong in writing the notes.

use crate::base::{Limit, faults};

faults! {
    pub enum RenderFault {
        InvalidTemplate { details: String } = "invalid-template": "{details}";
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

impl From<tera::Error> for RenderFault {
    fn from(error: tera::Error) -> RenderFault {
        let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
        RenderFault::InvalidTemplate { details: Vec::from_iter(causes.map(ToString::to_string)).join("\n") }
    }
}
