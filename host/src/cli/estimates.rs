//! The options of `--estimate`, and estimates as text or JSON.

use frontis_sdk::{Error, ErrorKind, Result};
use serde_json::{Value, json};

use super::{Outcome, output};
use crate::api::{Estimate, Share};
use crate::model::{Estimating, Interval, Method};

#[derive(clap::Args)]
#[command(next_help_heading = "Estimates")]
pub(super) struct EstimateArgs {
    /// Where the exact answer is out of reach, give an estimate with an interval. It narrows until --time-limit or --precision
    #[arg(long)]
    estimate: bool,
    /// Stop within this fraction, or for shares this distance [default without --time-limit: 0.05; shares 0.01]
    #[arg(long, value_name = "FRACTION", requires = "estimate", value_parser = parse_fraction)]
    precision: Option<f64>,
    /// The chance that an interval holds the truth [default: 0.95]
    #[arg(long, value_name = "FRACTION", requires = "estimate", value_parser = parse_fraction)]
    confidence: Option<f64>,
    /// Without --time-limit, the same seed gives the same estimate [default: a new one, which is printed]
    #[arg(long, requires = "estimate")]
    seed: Option<u64>,
    /// How to estimate [default: auto]
    #[arg(long, value_enum, requires = "estimate")]
    method: Option<Method>,
    /// Stop after this many draws from a superset, or weighted sweeps
    #[arg(long, value_name = "N", requires = "estimate")]
    draws: Option<u64>,
    /// Make weighted sweeps that keep this many states of each level
    #[arg(long, value_name = "N", requires = "estimate")]
    width: Option<usize>,
}

fn parse_fraction(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    number
        .parse()
        .map(|number: f64| number / whole)
        .map_err(|_| "expected a fraction such as 0.05, or 5%".to_owned())
}

pub(super) fn seed_or_new(seed: Option<u64>) -> u64 {
    seed.unwrap_or_else(|| fastrand::u32(..).into())
}

impl EstimateArgs {
    /// `None` if the exact answer is wanted.
    pub fn asked(&self) -> Option<Estimating> {
        let Self { precision, draws, width, .. } = *self;
        let (usual, seed) = (Estimating::default(), seed_or_new(self.seed));
        let (confidence, method) =
            (self.confidence.unwrap_or(usual.confidence), self.method.unwrap_or_default());
        self.estimate.then_some(Estimating { seed, confidence, precision, draws, method, width })
    }
}

/// Adds to a limit what to try instead.
pub(super) fn advising<T>(advice: &str, answer: Result<T>) -> Result<T> {
    answer.map_err(|error| match error.kind() {
        ErrorKind::Limit => Error::limit(format!("{error}; {advice}")),
        _ => error,
    })
}

/// Points from an exact answer that reached a limit to an estimate.
pub(super) fn or_estimate<T>(answer: Result<T>) -> Result<T> {
    advising("--estimate gives an estimate with an interval", answer)
}

/// Only an exact answer has the field `exact`, which is its usual one.
pub(super) fn to_json(estimate: &Estimate, exact: &str, asked: &Estimating) -> Value {
    let mut json = json!({
        "estimate": estimate.estimate,
        "low": estimate.low,
        "high": estimate.high,
        "confidence": estimate.confidence,
        "interval": estimate.interval.to_string(),
        "method": estimate.method.to_string(),
    });
    match estimate.interval {
        Interval::Exact if exact == "count" => json[exact] = estimate.low.clone().into(),
        Interval::Exact => json[exact] = output::decimal_json(&estimate.low),
        _ => {
            json["draws"] = estimate.draws.into();
            json["effective_size"] = ((estimate.effective_size * 10.0).round() / 10.0).into();
            json["seed"] = asked.seed.into();
        }
    }
    json
}

/// `what` follows the number.
pub(super) fn to_text(estimate: &Estimate, what: &str, asked: &Estimating) -> String {
    let Estimate { low, high, draws, effective_size: effective, .. } = estimate;
    let confidence = format!("{}% confidence", (estimate.confidence * 1e9).round() / 1e7);
    let first = match (&estimate.estimate, estimate.interval) {
        (_, Interval::Exact) => return format!("exactly {low}{what}"),
        (Some(own), _) => format!("about {own}{what}, from {low} to {high} with {confidence}"),
        (None, Interval::Bounds) => {
            format!("no estimate: at least {low}{what} with {confidence}, and at most {high}")
        }
        (None, _) => format!("no estimate: at most {high}{what} with {confidence}"),
    };
    let basis = match estimate.interval {
        Interval::Guaranteed => format!("The interval is guaranteed: {effective} of {draws} draws passed"),
        Interval::Approximate => {
            format!(
                "The interval rests on a normal approximation: {draws} weighted sweeps, of effective size {effective:.1}"
            )
        }
        _ => format!(
            "Only guaranteed bounds are given: {draws} weighted sweeps have an effective size of just {effective:.1}"
        ),
    };
    format!("{first}\n{basis}, by seed {}.", asked.seed)
}

/// Prints a count or a probability.
pub(super) fn print(
    estimate: Estimate,
    [exact, what]: [&str; 2],
    asked: &Estimating,
    as_json: bool,
) -> Result<Outcome> {
    match as_json {
        true => output::print(to_json(&estimate, exact, asked))?,
        false => output::print(to_text(&estimate, what, asked))?,
    }
    Ok(Outcome::after(estimate.stopped))
}

/// The estimate, the lower end and the upper end, rounded outward unless they are one.
fn rounded(share: Share) -> (Option<f64>, f64, f64) {
    let unit = 10_f64.powf((2.0 - (share.high - share.low).log10()).ceil().clamp(3.0, 12.0));
    match share.low == share.high {
        true => (share.estimate, share.low, share.high),
        false => (
            share.estimate.map(|own| (own * unit).round() / unit),
            (share.low * unit).floor() / unit,
            (share.high * unit).ceil() / unit,
        ),
    }
}

pub(super) fn with_share(mut entry: Value, share: Share) -> Value {
    let (estimate, low, high) = rounded(share);
    (entry["share"], entry["low"], entry["high"]) = (estimate.into(), low.into(), high.into());
    entry
}

/// Prints a table of shares, each after its label.
pub(super) fn print_shares(heading: &str, shares: impl IntoIterator<Item = (String, Share)>) -> Result<()> {
    let row = |(label, share): (String, Share)| {
        let (estimate, low, high) = rounded(share);
        vec![label, estimate.map_or("?".to_owned(), |own| own.to_string()), low.to_string(), high.to_string()]
    };
    let heading = [heading, "share", "from", "to"].map(str::to_owned).to_vec();
    output::print_table(&[heading].into_iter().chain(shares.into_iter().map(row)).collect::<Vec<_>>())
}
