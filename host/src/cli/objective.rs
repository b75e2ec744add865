//! `--minimize` and `--maximize`, in the order in which they are given. Clap's derive would lose that.

use clap::{Arg, ArgAction, ArgMatches, Command};
use frontis_sdk::{Error, Result};

use crate::model::Objective;

type Make = fn(&str) -> Result<Objective>;

const FLAGS: [(&str, Make, &str); 2] = [
    (
        "minimize",
        Objective::minimize,
        "What to minimise: size, sum:ATTR, cut, cut:ATTR, or a measure that `frontis plugins` lists. \
         A further objective decides among the ties",
    ),
    ("maximize", Objective::maximize, "What to maximise: the same measures"),
];

pub(super) struct ObjectiveArgs(Vec<(Make, String)>);

impl ObjectiveArgs {
    pub fn get(&self) -> Result<Option<Objective>> {
        let each = self.0.iter().map(|(make, measure)| make(measure));
        Ok(each.collect::<Result<Vec<_>>>()?.into_iter().reduce(Objective::then))
    }

    pub fn required(&self) -> Result<Objective> {
        self.get()?.ok_or_else(|| {
            Error::input(
                "give --minimize or --maximize, with size, sum:ATTR, cut, cut:ATTR or a plugin's measure",
            )
        })
    }
}

impl clap::Args for ObjectiveArgs {
    fn augment_args(command: Command) -> Command {
        let arg = |(flag, _, help)| {
            Arg::new(flag).long(flag).value_name("MEASURE").action(ArgAction::Append).help(help)
        };
        command.args(FLAGS.map(arg))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ObjectiveArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for (flag, make, _) in FLAGS {
            let measures = matches.get_many::<String>(flag).into_iter().flatten();
            given.extend(
                matches.indices_of(flag).into_iter().flatten().zip(measures.map(|one| (make, one.clone()))),
            );
        }
        given.sort_by_key(|&(place, _)| place);
        Ok(Self(given.into_iter().map(|(_, one)| one).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}
