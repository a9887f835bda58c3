//! The built-in templates, with the user's over them.

use tera::{Context, Tera, Value};

macro_rules! built_in {
    ($($name:literal),*) => { [$((concat!("builtin/", $name), include_str!(concat!("../../templates/", $name)))),*] };
}

const BUILT_IN: [(&str, &str); 8] =
    built_in!("words.txt", "parts.html", "parts.md", "page.html", "page.md", "index.html", "notes.css", "site.css");

pub type Arguments<const N: usize> = [(&'static str, Value); N];

pub fn record<const N: usize>(fields: Arguments<N>) -> Value {
    Value::from(std::collections::BTreeMap::from(fields))
}

/// Every value that a template gets is already escaped for its format, so the templates escape nothing.
pub struct Templates(Tera);

impl Templates {
    pub fn new(own: &[(String, String)]) -> Result<Templates, String> {
        let mut tera = Tera::default();
        tera.autoescape_on(Vec::<&str>::new());
        tera.set_fallback_prefixes(["builtin/"]).map_err(describe)?;
        let own = own.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        tera.add_raw_templates(BUILT_IN.into_iter().chain(own)).map_err(describe)?;
        Ok(Templates(tera))
    }

    pub fn file<const N: usize>(&self, name: &str, variables: Arguments<N>) -> Result<String, String> {
        self.0.render(name, &context(variables)).map_err(describe)
    }

    /// A component gets only the arguments that it names, so an override may leave any out.
    pub fn component<const N: usize>(&self, name: &str, arguments: Arguments<N>) -> Result<String, String> {
        let definition =
            self.0.get_component_definition(name).ok_or_else(|| format!("no template defines `{name}`"))?;
        let named = arguments.into_iter().filter(|(key, _)| definition.args().iter().any(|known| known.name() == *key));
        let text = self.0.render_component(name, &context(named), None, false).map_err(describe)?;
        Ok(text.trim().to_owned())
    }
}

fn context(variables: impl IntoIterator<Item = (&'static str, Value)>) -> Context {
    let mut context = Context::new();
    variables.into_iter().for_each(|(key, value)| context.insert_value(key, value));
    context
}

fn describe(error: tera::Error) -> String {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join("\n")
}
