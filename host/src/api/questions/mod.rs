//! Questions that take several runs, or more than a count or an optimum.

pub(crate) mod estimate;
mod fractions;
mod histogram;
pub(crate) mod info;
mod measures;
pub(crate) mod ranges;
mod reliability;
mod roots;
pub(crate) mod shares;
pub(crate) mod survival;
pub(crate) mod tighten;

use frontis_sdk::client::Setting;
use frontis_sdk::{Error, Result, list_names};
use num_bigint::BigUint;

pub use histogram::{Bin, Histogram};
pub use reliability::Probability;

use crate::api::Problem;

/// One key of one of a problem's constraints.
#[derive(PartialEq)]
pub(crate) struct Key {
    constraint: usize,
    pub name: String,
}

impl Key {
    /// Finds `KEY` or `PLUGIN.KEY`. Where several constraints have the key, the one that sets it is meant.
    pub fn find(problem: &Problem, text: &str) -> Result<Self> {
        let (plugin, name) = text.split_once('.').map_or((None, text), |(plugin, name)| (Some(plugin), name));
        let name = name.replace('_', "-");
        let open = || problem.posed.iter().enumerate().filter(|(_, posed)| !posed.settled);
        let keys = || {
            open().flat_map(|(index, posed)| {
                posed.plugin.description().keys.iter().map(move |key| (index, posed, key))
            })
        };
        let mut having: Vec<_> = keys()
            .filter(|(_, posed, key)| key.name == name && plugin.is_none_or(|own| own == posed.plugin.name()))
            .collect();
        if having.len() > 1 && having.iter().any(|(_, posed, _)| posed.settings.contains_key(&name)) {
            having.retain(|(_, posed, _)| posed.settings.contains_key(&name));
        }
        let full_name = |(_, posed, key): &(usize, &crate::api::Posed, &frontis_sdk::client::Key)| {
            format!("{}.{}", posed.plugin.name(), key.name)
        };
        match having[..] {
            [(constraint, ..)] => Ok(Self { constraint, name }),
            [] => {
                let known = list_names(keys().map(|key| full_name(&key)));
                let fixed = if problem.base.is_some() { " (those of a saved diagram are fixed)" } else { "" };
                Err(Error::input(format!(
                    "no constraint has the key {text:?}; those that can be varied are: {known}{fixed}"
                )))
            }
            _ => Err(Error::input(format!(
                "{text:?} could be any of: {}",
                list_names(having.iter().map(full_name))
            ))),
        }
    }

    pub fn get<'a>(&self, problem: &'a Problem) -> Option<&'a str> {
        match problem.posed[self.constraint].settings.get(&self.name)? {
            Setting::Text(text) => Some(text),
            Setting::List(_) => None,
        }
    }

    pub fn set(&self, problem: &Problem, value: &str) -> Problem {
        let mut changed = problem.clone();
        changed.posed[self.constraint].settings.insert(self.name.clone(), Setting::Text(value.to_owned()));
        changed
    }
}

/// `part / whole`, at most 1, cut after 15 significant digits: so it reads 0 or 1 only if it is.
pub(crate) fn share_text(part: &BigUint, whole: &BigUint) -> String {
    const DIGITS: usize = 15;
    if *part == BigUint::ZERO || part >= whole {
        return u8::from(*part != BigUint::ZERO).to_string();
    }
    let decimals =
        DIGITS + 1 + ((whole.bits() - part.bits()) as f64 * std::f64::consts::LOG10_2).ceil() as usize;
    let digits = (part * BigUint::from(10_u8).pow(decimals as u32) / whole).to_string();
    let (zeros, digits) = (decimals - digits.len(), digits[..DIGITS].trim_end_matches('0'));
    match (zeros, digits.split_at(1)) {
        (..6, _) => format!("0.{}{digits}", "0".repeat(zeros)),
        (_, (first, "")) => format!("{first}e-{}", zeros + 1),
        (_, (first, rest)) => format!("{first}.{rest}e-{}", zeros + 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_cut_and_never_rounded_to_an_end() {
        let huge = BigUint::from(10_u8).pow(400);
        assert_eq!(share_text(&1_u8.into(), &8_u8.into()), "0.125");
        assert_eq!(share_text(&2_u8.into(), &3_u8.into()), "0.666666666666666");
        assert_eq!(share_text(&25_u8.into(), &huge), "2.5e-399");
        assert_eq!(share_text(&(&huge - 1_u8), &huge), "0.999999999999999");
        assert_eq!(share_text(&huge, &huge), "1");
    }
}
