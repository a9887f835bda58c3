//! Places in a user's file, and what there is to say about them.

/// A range of bytes in `Source::text`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    pub fn to(self, last: Span) -> Span {
        Span::new(self.start, last.end)
    }
}

/// A fault in words. Its code is stable, and is listed in docs/codes.md; its text may change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub code: &'static str,
    pub text: String,
    pub hint: Option<String>,
}

/// `message!("code": "text {}", argument => "hint")`, for a fault whose type is declared apart from its words.
macro_rules! message {
    ($code:literal: $text:literal $(, $argument:expr)* $(=> $hint:literal $(, $more:expr)*)?) => {
        $crate::base::Message {
            code: $code,
            text: format!($text $(, $argument)*),
            hint: None $(.or(Some(format!($hint $(, $more)*))))?,
        }
    };
}

/// Declares an enum of faults, each as `Variant { field: Type } = "code": "text {field}" => "hint";`.
macro_rules! faults {
    ($(#[$about:meta])* $vis:vis enum $name:ident {
        $($variant:ident $({ $($field:ident: $type:ty),* })? =
            $code:literal: $text:literal $(, $argument:expr)* $(=> $hint:literal $(, $more:expr)*)?;)*
    }) => {
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq)]
        $vis enum $name { $($variant $({ $($field: $type),* })?),* }

        impl From<$name> for $crate::base::Message {
            fn from(fault: $name) -> Self {
                match fault {
                    $($name::$variant $({ $($field),* })? =>
                        $crate::base::message!($code: $text $(, $argument)* $(=> $hint $(, $more)*)?)),*
                }
            }
        }
    };
}

pub(crate) use {faults, message};

/// An error, a warning, or what there is to say about a claim, at its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub code: &'static str,
    pub message: String,
    /// Further places, each with a few words.
    pub labels: Vec<(Span, String)>,
    pub hints: Vec<String>,
}

impl Diagnostic {
    pub fn new(span: Span, fault: impl Into<Message>) -> Diagnostic {
        let Message { code, text, hint } = fault.into();
        Diagnostic { span, code, message: text, labels: Vec::new(), hints: hint.into_iter().collect() }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    pub fn hint(mut self, text: impl Into<String>) -> Diagnostic {
        self.hints.push(text.into());
        self
    }
}
