//! What all verbs share: the options, the plugins, the progress bar and Ctrl-C.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use frontis_sdk::{Number, Result};
use indicatif::{ProgressBar, ProgressStyle};

use super::{output, signals};
use crate::api::Plugins;
use crate::model::{Engine, Options, Progress};

/// Shorter runs show no progress bar.
const QUIET_START: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(next_help_heading = "General options")]
pub(super) struct GlobalArgs {
    /// How to solve
    #[arg(long, global = true, value_enum, default_value_t)]
    engine: Engine,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<usize>,
    /// Stop after this long, with exit status 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds)]
    time_limit: Option<Duration>,
    /// Stop at this much memory, such as 500M or 4G [default: most of what the process may use]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<u64>,
    /// Move levels that do not fit the memory to this folder, and go on from its checkpoint if it has one
    #[arg(long, global = true, value_name = "DIR")]
    work_dir: Option<PathBuf>,
    /// Stop at this much in that folder
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    disk_limit: Option<u64>,
    /// The least time between checkpoints [default: as often as costs a few percent]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds)]
    checkpoint_every: Option<Duration>,
    /// Load the plugins of a shared library; FRONTIS_PLUGIN_PATH names folders of them
    #[arg(long = "plugin", global = true, value_name = "FILE")]
    plugin_files: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long, global = true)]
    json: bool,
    /// Say on standard error what is done and why; twice for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, 0 or more".to_owned())
}

fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit.trim_end_matches(['I', 'B']));
    let bytes = number
        .parse::<Number>()
        .ok()
        .zip(power)
        .map(|(number, power)| &number * &Number::from(1 << (10 * power)));
    bytes
        .and_then(|bytes| u64::try_from(bytes.floor()).ok())
        .ok_or_else(|| "expected a size such as 500M or 4G".to_owned())
}

pub(super) struct Session {
    pub options: Options,
    pub plugins: Plugins,
    pub json: bool,
}

impl Session {
    pub fn start(args: GlobalArgs) -> Result<Self> {
        if args.verbose > 0 && !output::is_muted() {
            let level = if args.verbose == 1 { tracing::Level::INFO } else { tracing::Level::DEBUG };
            let format = tracing_subscriber::fmt().with_timer(tracing_subscriber::fmt::time::uptime());
            format.with_max_level(level).with_target(false).with_writer(std::io::stderr).init();
        }
        let mut options = Options {
            engine: args.engine,
            threads: args.threads,
            deadline: args.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            memory_limit: args.memory_limit,
            work_dir: args.work_dir,
            disk_limit: args.disk_limit,
            checkpoint_every: args.checkpoint_every,
            ..Options::default()
        };
        signals::stop_on_signals(&options.interrupt, super::Outcome::Stopped as i32);
        if args.verbose == 0 && std::io::stderr().is_terminal() {
            let latest = Arc::new(Mutex::new(Progress::default()));
            show_progress(Arc::downgrade(&latest));
            options.on_progress = Some(Arc::new(move |progress: &Progress| {
                latest.lock().into_iter().for_each(|mut latest| *latest = progress.clone());
            }));
        }
        let mut plugins = Plugins::shipped()?;
        for file in &args.plugin_files {
            plugins.load(file)?;
        }
        plugins.load_search_path();
        plugins.notes().iter().for_each(|note| output::warn(format_args!("note: {note}")));
        Ok(Self { options, plugins, json: args.json })
    }
}

/// Draws the latest progress until the run ends or starts to print.
fn show_progress(latest: Weak<Mutex<Progress>>) {
    std::thread::spawn(move || {
        let style = |template| {
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
        };
        let started = Instant::now();
        std::thread::sleep(QUIET_START);
        let bar = ProgressBar::new(0).with_style(style("")).with_elapsed(started.elapsed());
        while let Some(progress) = latest.upgrade().and_then(|latest| Some(latest.lock().ok()?.clone())) {
            output::draw_progress(&bar, |bar| {
                let steps = if progress.total > 0 {
                    "{elapsed} {prefix} {bar:24} {pos}/{len} {wide_msg}"
                } else {
                    "{elapsed} {prefix} {spinner} {wide_msg}"
                };
                bar.set_prefix(if progress.stage.is_empty() { "reading" } else { progress.stage });
                bar.set_length(progress.total);
                bar.set_position(progress.done);
                bar.set_message(progress.detail);
                bar.set_style(style(steps));
                bar.tick();
            });
            std::thread::sleep(Duration::from_millis(100));
        }
    });
}
