use std::path::PathBuf;

use frontis_sdk::{Number, Result};
use num_bigint::BigUint;
use serde_json::{Value, json};

use crate::api::questions::share_text;
use crate::api::{EstimatedHistogram, Histogram, Judgement};
use crate::cli::estimates::{self, EstimateArgs};
use crate::cli::input::ProblemArgs;
use crate::cli::output::{self, number_json};
use crate::cli::{Outcome, Session};
use crate::model::Estimating;

const PERCENTILES: [u8; 7] = [0, 5, 25, 50, 75, 95, 100];
/// With more values than this, the text shows bins.
const MOST_LINES: usize = 40;
const LONGEST_BAR: u32 = 30;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The measure to count by: size, sum:ATTR, cut, cut:ATTR, or one that `frontis plugins` lists
    #[arg(long, value_name = "MEASURE")]
    of: String,
    /// Give at most this many bins of one round width, in place of every value
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    bins: Option<u32>,
    /// A plan to place among all, as for `check`
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Which values are better than the plan's
    #[arg(long, value_enum, default_value_t, requires = "solution")]
    better: Better,
    #[command(flatten)]
    estimate: EstimateArgs,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Better {
    #[default]
    Lower,
    Higher,
}

/// A plan's value, and how many solutions are better, equal and worse.
type Standing = (Number, [(&'static str, BigUint); 3]);

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    let value =
        match args.solution.as_ref().map(|path| problem.check_file(path, &session.options)).transpose()? {
            Some(Judgement::Valid(plan)) => Some(problem.measure(&args.of, &plan)?),
            Some(invalid) => return super::check::print_verdict(invalid.violations(), session),
            None => None,
        };
    if let Some(asked) = args.estimate.asked() {
        let histogram = problem.estimate_histogram(&args.of, &asked, &session.options)?;
        print_estimate(&histogram, &args, &asked, value, session.json)?;
        return Ok(Outcome::after(histogram.count.stopped));
    }
    let histogram = estimates::or_estimate(problem.histogram(&args.of, &session.options))?;
    if histogram.counts.is_empty() {
        output::print_no_solution(&problem, session.json, json!({ "count": "0", "histogram": [] }), "")?;
        return Ok(Outcome::Answered);
    }
    let standing = value.map(|value| {
        let [below, equal, above] = histogram.around(&value);
        let [better, worse] = if args.better == Better::Lower { [below, above] } else { [above, below] };
        (value, [("better", better), ("equal", equal), ("worse", worse)])
    });
    let bins = args.bins.map(|bins| bins as usize);
    match session.json {
        true => output::print(to_json(&histogram, bins, standing))?,
        false => print_text(&args.of, &histogram, bins, standing)?,
    }
    Ok(Outcome::Answered)
}

fn to_json(histogram: &Histogram, bins: Option<usize>, standing: Option<Standing>) -> Value {
    let total = histogram.count();
    let quantile = |percent| json!({ "share": f64::from(percent) / 100.0, "value": histogram.percentile(percent).map(number_json) });
    let mut json = json!({
        "count": total.to_string(),
        "mean": histogram.mean().as_ref().map(number_json),
        "quantiles": PERCENTILES.map(quantile),
    });
    if let Some(most) = bins {
        let bins = histogram.bins(most).into_iter();
        json["bins"] = bins
            .map(|bin| json!({ "from": number_json(&bin.from), "to": number_json(&bin.to), "count": bin.count.to_string() }))
            .collect();
    } else {
        let counts = histogram.counts.iter();
        json["histogram"] = counts
            .map(|(value, count)| json!({ "value": number_json(value), "count": count.to_string() }))
            .collect();
    }
    if let Some((value, sides)) = standing {
        json["plan"] = json!({ "value": number_json(&value) });
        for (side, count) in sides {
            let share = output::decimal_json(&share_text(&count, &total));
            json["plan"][side] = json!({ "count": count.to_string(), "share": share });
        }
    }
    json
}

fn print_text(
    measure: &str,
    histogram: &Histogram,
    bins: Option<usize>,
    standing: Option<Standing>,
) -> Result<()> {
    let (total, values) = (histogram.count(), histogram.counts.len());
    let lines: Vec<(String, BigUint)> = match bins.or((values > MOST_LINES).then_some(MOST_LINES)) {
        Some(most) => {
            let bins = histogram.bins(most).into_iter();
            bins.map(|bin| (format!("{} to under {}", bin.from, bin.to), bin.count)).collect()
        }
        None => histogram.counts.iter().map(|(value, count)| (value.to_string(), count.clone())).collect(),
    };
    let most = lines.iter().map(|(_, count)| count.clone()).max().unwrap_or_default();
    let bar = |count: &BigUint| usize::try_from((count * LONGEST_BAR + &most - 1_u8) / &most).unwrap_or(0);
    let rows =
        lines.into_iter().map(|(label, count)| vec![label, count.to_string(), "#".repeat(bar(&count))]);
    output::print_table(
        &[vec![measure.to_owned(), "solutions".to_owned()]].into_iter().chain(rows).collect::<Vec<_>>(),
    )?;
    let mean = histogram.mean().unwrap_or_default().to_f64();
    output::print(format_args!("{total} solutions with {values} values, mean {mean}"))?;
    let quantile = |percent| Some(format!("{percent}% {}", histogram.percentile(percent)?));
    output::print(format_args!(
        "quantiles: {}",
        PERCENTILES.map(|one| quantile(one).unwrap_or_default()).join(", ")
    ))?;
    let Some((value, sides)) = standing else { return Ok(()) };
    output::print(format_args!("the plan has the value {value}"))?;
    output::print_table(
        &sides.map(|(side, count)| vec![format!("  {side}"), count.to_string(), share_text(&count, &total)]),
    )
}

fn print_estimate(
    histogram: &EstimatedHistogram,
    args: &Args,
    asked: &Estimating,
    plan: Option<Number>,
    as_json: bool,
) -> Result<()> {
    let values = histogram.values();
    let most =
        args.bins.map(|bins| bins as usize).or((!as_json && values.len() > MOST_LINES).then_some(MOST_LINES));
    let bins = most.map(|most| histogram.bins(most).into_iter());
    let standing = plan.map(|value| {
        let [below, equal, above] = histogram.around(&value);
        let [better, worse] = if args.better == Better::Lower { [below, above] } else { [above, below] };
        (value, [("better", better), ("equal", equal), ("worse", worse)])
    });
    if as_json {
        let mut json = estimates::to_json(&histogram.count, "count", asked);
        let of_bin = |([from, to], share): ([Number; 2], _)| {
            estimates::with_share(json!({ "from": number_json(&from), "to": number_json(&to) }), share)
        };
        let of_value = |(value, share)| estimates::with_share(json!({ "value": number_json(&value) }), share);
        match bins {
            Some(bins) => json["bins"] = bins.map(of_bin).collect(),
            None => json["histogram"] = values.into_iter().map(of_value).collect(),
        }
        if let Some((value, sides)) = standing {
            json["plan"] = json!({ "value": number_json(&value) });
            sides
                .into_iter()
                .for_each(|(side, share)| json["plan"][side] = estimates::with_share(json!({}), share));
        }
        return output::print(json);
    }
    output::print(estimates::to_text(&histogram.count, " solutions", asked))?;
    match bins {
        Some(bins) => estimates::print_shares(
            &args.of,
            bins.map(|([from, to], share)| (format!("{from} to under {to}"), share)),
        )?,
        None => estimates::print_shares(
            &args.of,
            values.into_iter().map(|(value, share)| (value.to_string(), share)),
        )?,
    }
    standing.map_or(Ok(()), |(value, sides)| {
        estimates::print_shares(
            &format!("than the plan's {value}"),
            sides.map(|(side, share)| (side.to_owned(), share)),
        )
    })
}
