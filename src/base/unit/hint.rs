//! What an author may have meant by a name that is no unit.

use super::table::{everyday_names, look_up};
use crate::base::{Arrange, spelling_in};

/// Words and abbreviations in lower case and singular, and how a script spells each.
const WORDS: &str = "sec,second=s minute=min hour=h metre,meter=m micron=um gram,gramme,gm,gr=g mt=t litre,liter,ltr=L \
    cc=cm^3 mole,gmol=mol kgmol=kmol kelvin,degk,°k=K celsius,centigrade,oc,deg_c=degC fahrenheit,of,deg_f=degF \
    rankine,r=degR delta_c,deltac=delta_degC delta_f,deltaf=delta_degF degree=deg radian=rad revolution,turn=rev \
    rps=rev/s newton=N pascal=Pa joule=J watt=W volt=V amp,ampere=A hertz=Hz coulomb=C farad=F henry=H tesla=T \
    poise=P stoke=St dyne=dyn calorie=cal foot,feet=ft inche=in yard=yd mile=mi pound=lb ounce=oz gallon=gal \
    kph,kmh,kmph=km/h mps=m/s fps=ft/s btuh=Btu/h";

/// The prefixes that a unit in words may have.
const PREFIX_WORDS: [&str; 8] = ["", "nano", "micro", "milli", "centi", "kilo", "mega", "giga"];
const PREFIX_LETTERS: [&str; 8] = ["", "n", "u", "m", "c", "k", "M", "G"];

pub fn hint(name: &str) -> Option<String> {
    const LONGEST: usize = 24;
    let lower = if name.len() <= LONGEST { name.to_lowercase() } else { return None };
    let readings = match lower.as_str() {
        "ton" | "tons" => return Some("tons differ: write `t` for 1000 kg, or give the mass in `lb`".into()),
        "psig" | "barg" => return Some("a gauge pressure has no unit of its own: add `1 [atm]` to it".into()),
        _ => readings(name, &lower),
    };
    let quoted: Vec<String> = readings.iter().take(3).map(|reading| format!("`{reading}`")).collect();
    (!quoted.is_empty()).then(|| format!("did you mean {}?", quoted.join(" or ")))
}

fn readings(name: &str, lower: &str) -> Vec<String> {
    let singular = lower.strip_suffix('s').unwrap_or(lower);
    let word = PREFIX_WORDS.iter().zip(PREFIX_LETTERS).find_map(|(long, short)| {
        let unit = [lower, singular].iter().find_map(|form| spelling_in(WORDS, form.strip_prefix(long)?))?;
        Some([short, unit].concat())
    });
    let plural = name.strip_suffix('s').filter(|stem| stem.len() > 1 && stem.starts_with(char::is_lowercase));
    let plural = plural.filter(|stem| *stem != "mPa");
    if let Some(unit) = word.or_else(|| Some(look_up(plural?)?.name)) {
        return vec![unit];
    }
    let mut readings: Vec<String> = everyday_names().filter(|known| known.eq_ignore_ascii_case(name)).collect();
    readings.arrange_by_key(|known| known.bytes().zip(name.bytes()).filter(|(a, b)| a != b).count());
    // For `Nm`, offer `N*m` before `nm`. For `Kg` and `KW`, offer only `kg` and `kW`.
    if readings.is_empty() || name.starts_with('N') {
        readings.splice(..0, run_together(name));
    }
    readings
}

/// `N*m` for `Nm`, and `m^2*K` for `m2K`.
fn run_together(name: &str) -> Option<String> {
    let (mut rest, mut factors) = (name, Vec::new());
    while !rest.is_empty() {
        let unit = everyday_names().filter(|unit| rest.starts_with(unit)).max_by_key(String::len)?;
        let after = rest[unit.len()..].trim_start_matches(|c: char| c.is_ascii_digit());
        let power = &rest[unit.len()..rest.len() - after.len()];
        factors.push(if power.is_empty() { unit.clone() } else { format!("{unit}^{power}") });
        rest = after;
    }
    (1..=3).contains(&factors.len()).then(|| factors.join("*"))
}
