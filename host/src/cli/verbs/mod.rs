use frontis_sdk::Result;

use super::{Outcome, Session};

macro_rules! verbs {
    ($($(#[$help:meta])* $variant:ident($module:ident),)*) => {
        #[derive(clap::Subcommand)]
        pub(super) enum Verb {
            $($(#[$help])* $variant($module::Args),)*
        }

        impl Verb {
            pub(super) fn run(self, session: &Session) -> Result<Outcome> {
                match self {
                    $(Self::$variant(args) => $module::run(args, session),)*
                }
            }
        }
    };
}

impl Verb {
    /// Whether it can keep checkpoints, and be answered by several ranks.
    pub(super) fn is_one_question(&self) -> bool {
        match self {
            Self::Optimize(args) => args.write_model.is_none(),
            _ => matches!(self, Self::Count(_) | Self::Histogram(_)),
        }
    }

    /// Whether it is about one diagram, which checkpoints can name though ranks cannot divide it.
    pub(super) fn is_one_diagram(&self) -> bool {
        matches!(self, Self::Build(_) | Self::Sample(_))
    }
}

mod build;
mod check;
mod combine;
mod completions;
mod count;
mod crosscheck;
mod generate;
mod histogram;
mod info;
mod list;
mod manual;
mod marginals;
mod new_plugin;
mod optimize;
mod plugins;
mod probability;
mod report;
mod sample;
mod survive;
mod sweep;
mod tighten;
mod tradeoff;
mod verify;

verbs! {
    /// Count the solutions
    Count(count),
    /// Find the best solution, or the best few
    Optimize(optimize),
    /// List the solutions that no other beats by both of two objectives
    Tradeoff(tradeoff),
    /// Draw solutions uniformly at random
    Sample(sample),
    /// Stream the solutions, one a line
    List(list),
    /// Give each edge's or vertex's share of the solutions
    Marginals(marginals),
    /// Count the solutions at each value of a measure, and place a plan among them
    Histogram(histogram),
    /// Find the chance that the edges which survive meet the constraints
    Probability(probability),
    /// Test a solution, and say what it violates
    Check(check),
    /// Run every engine and method that applies, and compare their answers
    Crosscheck(crosscheck),
    /// Find the chance that a plan survives blocked edges, or the plan most likely to
    Survive(survive),
    /// Find the tightest value of a bound that still leaves a solution
    Tighten(tighten),
    /// Count and optimise over ranges of keys
    Sweep(sweep),
    /// Build the diagram of all solutions, and save it
    Build(build),
    /// Apply a set operation to saved diagrams, or compare them
    Combine(combine),
    /// Write a page, a figure or a table of solutions
    Report(report),
    /// Describe a graph or a saved diagram, and predict the work
    Info(info),
    /// Write a grid, Delaunay or transit-like graph
    Generate(generate),
    /// List the plugins, or describe one
    Plugins(plugins),
    /// Write the crate of a new plugin
    NewPlugin(new_plugin),
    /// Test a plugin's capabilities against its plain check
    Verify(verify),
    /// Print a shell's completion script
    Completions(completions),
    /// Print the manual page
    Manual(manual),
}
