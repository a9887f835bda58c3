//! What goes wrong with the call, the output folder or the run as a whole.

use std::path::PathBuf;

use crate::base::faults;

faults! {
    pub enum CallFault {
        NoClaim { files: String } = "no-claim": "found no claim (`check` or `refute`) in {files}";
        ReportUnwritten { cause: String } = "unwritable-report": "cannot write the report: {cause}";
        Unwritable { path: PathBuf, cause: String } = "unwritable-file": "cannot write `{}`: {cause}", path.display();
        NoTemplates { path: PathBuf } = "templates-not-a-folder":
            "cannot read the templates: `{}` is not a folder", path.display();
        UnreadableTemplate { path: PathBuf, cause: String } = "unreadable-template":
            "cannot read `{}`: {cause}", path.display();
        SharedPage { first: PathBuf, second: PathBuf, page: String } = "page-name-clash":
            "`{}` and `{}` would both become `{page}.html`; rename one, or start its name with `_` if it is only for \
             `use`", first.display(), second.display();
        ImageNotCopied { image: String, cause: String } = "image-not-copied": "`{image}` is not copied: {cause}";
        NoOutputFolder { path: PathBuf } = "output-not-a-folder":
            "cannot build into `{}`: it is not a folder", path.display();
        Refused { path: PathBuf, cause: String } = "output-refused": "will not write `{}`: {cause}", path.display();
        EditedOutput { path: PathBuf } = "edited-output-kept":
            "`{}` is no longer built, and stays because it was edited", path.display();
        NothingToWatch { path: PathBuf } = "nothing-to-watch":
            "cannot watch `{}`: there is no such file or folder", path.display();
        NoPort { port: u16, cause: String } = "port-unavailable":
            "cannot listen on port {port}: {cause}; choose another with `--port`";
        NotABook { cause: String } = "invalid-mdbook-input":
            "expected the JSON that mdBook sends to a preprocessor: {cause}";
    }
}
