//! Whatever the command line takes as its input.

use std::path::Path;

use frontis_sdk::{Error, Result};

use super::replace_file::extension;
use super::{ReadOptions, problem_file, saved};
use crate::api::{Family, Plugins, Problem};

impl Problem {
    /// The problem of a problem file, a saved diagram, a dump of Graphillion or a graph file. `note` hears
    /// what is merged, dropped or assumed, also when the problem is solved.
    pub fn open(path: &Path, reading: &ReadOptions, plugins: &Plugins, note: fn(&str)) -> Result<Self> {
        if extension(path) != "toml" {
            return unconstrained(path, reading, plugins, note);
        }
        let file = problem_file::read(path, reading)?;
        let mut problem = unconstrained(&file.graph, &file.reading, plugins, note)?;
        for constraint in file.constraints {
            // Asking for its shape validates its keys, while their place is still known.
            let plugin = plugins.get(&constraint.plugin);
            let shape = plugin.and_then(|plugin| plugin.shape(problem.graph(), &constraint.settings));
            shape.map_err(|error| error.at(&constraint.place))?;
            problem.constrain_with(plugins, &constraint.plugin, constraint.settings)?;
        }
        Ok(problem)
    }

    /// Whether a file holds more than a graph.
    #[doc(hidden)]
    pub fn is_in(path: &Path) -> bool {
        extension(path) == "toml" || saved::is_diagram(path) || saved::is_dump(path)
    }
}

pub(crate) fn open_diagram(path: &Path, plugins: &Plugins, note: fn(&str)) -> Result<Family> {
    let family = Family::load(path, plugins)?;
    family.graph().on_note(note);
    for missing in family.problem().unchecked.iter().filter(|named| named.checked) {
        let (path, plugin) = (path.display(), &missing.plugin);
        note(&format!("{path}: plugin {plugin} is not loaded, so its plain check is not run"));
    }
    Ok(family)
}

fn unconstrained(path: &Path, options: &ReadOptions, plugins: &Plugins, note: fn(&str)) -> Result<Problem> {
    let mut problem = if saved::is_diagram(path) || saved::is_dump(path) {
        if *options != ReadOptions::default() {
            let refusal = "a saved diagram keeps its graph as it was read; give --vertices and the like to build instead";
            return Err(Error::input(refusal).at(path.display()));
        }
        open_diagram(path, plugins, note)?.problem().clone()
    } else {
        let reading = options.read(path)?;
        reading.notes.iter().for_each(|one| note(one));
        reading.graph.on_note(note);
        Problem::new(reading.graph)
    };
    problem.use_measures(plugins);
    Ok(problem)
}
