//! The built-in templates, with the user's over them.

use tera::{Context, Tera, Value};

use super::RenderFault;

macro_rules! built_in {
    ($($name:literal),*) => { [$((concat!("builtin/", $name), include_str!(concat!("../../templates/", $name)))),*] };
}

const BUILT_IN: [(&str, &str); 8] =
    built_in!("words.txt", "parts.html", "parts.md", "page.html", "page.md", "index.html", "notes.css", "site.css");

pub type Variables = std::collections::BTreeMap<&'static str, Value>;

/// Every value that a template gets is already escaped for its format, so the templates escape nothing.
pub struct Templates(Tera);

impl Templates {
    pub fn new(own: &[(String, String)]) -> Result<Templates, RenderFault> {
        let invalid = |error| RenderFault::InvalidTemplate { details: describe(error) };
        let mut tera = Tera::default();
        tera.autoescape_on(Vec::<&str>::new());
        tera.set_fallback_prefixes(["builtin/"]).map_err(invalid)?;
        let own = own.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        tera.add_raw_templates(BUILT_IN.into_iter().chain(own)).map_err(invalid)?;
        Ok(Templates(tera))
    }

    pub fn file(&self, name: &str, variables: Variables) -> Result<String, RenderFault> {
        self.0
            .render(name, &context(variables))
            .map_err(|error| RenderFault::FailedTemplate { details: describe(error) })
    }

    /// A component gets only the arguments that it names, so an override may leave any out.
    pub fn component(&self, name: &str, mut arguments: Variables) -> Result<String, RenderFault> {
        let undefined = || RenderFault::NoComponent { name: name.to_owned() };
        let definition = self.0.get_component_definition(name).ok_or_else(undefined)?;
        arguments.retain(|key, _| definition.args().iter().any(|known| known.name() == *key));
        let text = self.0.render_component(name, &context(arguments), None, false);
        Ok(text.map_err(|error| RenderFault::FailedTemplate { details: describe(error) })?.trim().to_owned())
    }
}

fn context(variables: Variables) -> Context {
    let mut context = Context::new();
    variables.into_iter().for_each(|(key, value)| context.insert_value(key, value));
    context
}

fn describe(error: tera::Error) -> String {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join("\n")
}
