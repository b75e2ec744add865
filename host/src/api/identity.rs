//! What tells one question from another, so that no checkpoint or rank of one is taken for the other.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use frontis_sdk::{Error, Graph, Result};

use super::Problem;
use crate::model::work::{Identity, NEVER, Purpose};
use crate::model::{Diagram, Estimating, Options, Run};

/// The question of all who need the diagram of the solutions.
pub(super) const DIAGRAM: &str = "diagram";

static OWN_BUILD: LazyLock<Result<String>> = LazyLock::new(|| file_hash(&own_file()?));

impl Problem {
    /// Answers one question with checkpoints and among ranks, as far as the options have those. Its files are
    /// deleted once the answer `is_final`.
    pub(crate) fn resumably<T>(
        &self,
        question: &str,
        options: &Options,
        answer: impl FnOnce(&Options) -> Result<T>,
        is_final: fn(&T) -> bool,
    ) -> Result<T> {
        let Some(options) = options.for_question(&|| self.purpose(question, options))? else {
            return answer(options);
        };
        let answer = answer(&options)?;
        options.workspace.iter().filter(|_| is_final(&answer)).try_for_each(|workspace| workspace.close())?;
        Ok(answer)
    }

    /// Estimates among the ranks, if there are several. Nothing of it is worth a checkpoint.
    pub(super) fn estimating<T: Send>(
        &self,
        question: &str,
        asked: &Estimating,
        options: &Options,
        estimate: impl FnOnce(&Run) -> Result<T> + Send,
    ) -> Result<T> {
        if options.ranks.is_none() {
            return Run::with(options, estimate);
        }
        let (question, options) =
            (format!("estimate of {question} by {asked:?}"), Options { work_dir: None, ..options.clone() });
        self.resumably(&question, &options, |options| Run::with(options, estimate), |_| true)
    }

    fn purpose(&self, question: &str, options: &Options) -> Result<Purpose> {
        let is_diagram = question == DIAGRAM;
        let mut constraints: Vec<String> =
            self.posed.iter().map(|one| format!("{:?} {}", one.named(), one.settled)).collect();
        constraints.sort();
        let mut identity = Identity::from([
            ("question".to_owned(), question.to_owned()),
            ("graph".to_owned(), graph_hash(&self.graph)),
            ("constraints".to_owned(), constraints.join("\n")),
            ("diagram".to_owned(), self.base.as_deref().map(diagram_hash).unwrap_or_default()),
            ("build of Frontis".to_owned(), OWN_BUILD.clone()?),
        ]);
        for plugin in self.posed.iter().map(|one| &one.plugin).chain(&self.measuring) {
            if let Some(file) = plugin.file.as_ref().filter(|file| !file.as_os_str().is_empty()) {
                identity.insert(format!("build of the plugin {}", plugin.name()), file_hash(file)?);
            }
        }
        // Nothing names the code of a constraint that the program itself defines, and its states may refer to
        // what only this process holds.
        if self.posed.iter().any(|one| one.plugin.file.is_none()) {
            identity.insert("constraints".to_owned(), "the program's own".to_owned());
            return Ok(Purpose { identity, checkpoint_every: NEVER, is_diagram });
        }
        Ok(Purpose { identity, checkpoint_every: options.checkpoint_every, is_diagram })
    }
}

/// All that a plugin can see of it, but for the names of its files.
fn graph_hash(graph: &Graph) -> String {
    let (data, mut hasher) = (graph.data(), DefaultHasher::new());
    graph.vertices().for_each(|vertex| graph.name(vertex).hash(&mut hasher));
    (data.ends.as_slice(), graph.is_directed()).hash(&mut hasher);
    for (columns, len) in
        [(&data.vertex_columns, graph.vertex_count()), (&data.edge_columns, graph.edge_count())]
    {
        columns.len().hash(&mut hasher);
        for column in columns {
            column.name.as_str().hash(&mut hasher);
            (0..len).for_each(|index| column.values.get(index).hash(&mut hasher));
        }
    }
    data.properties.iter().flatten().for_each(|text| text.as_str().hash(&mut hasher));
    format!("{:016x}", hasher.finish())
}

fn diagram_hash(Diagram { circuit, order, .. }: &Diagram) -> String {
    let mut hasher = DefaultHasher::new();
    (order, circuit.root).hash(&mut hasher);
    circuit.inner().for_each(|node| circuit.terms(node).hash(&mut hasher));
    format!("{:016x}", hasher.finish())
}

fn file_hash(path: &Path) -> Result<String> {
    let failed = |error: std::io::Error| Error::input(error.to_string()).at(path.display());
    let mut file = std::fs::File::open(path).map_err(failed)?;
    let (mut sum, mut len, mut buffer) = (crc32fast::Hasher::new(), 0, vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer).map_err(failed)? {
            0 => return Ok(format!("{len} bytes, {:08x}", sum.finalize())),
            read => {
                sum.update(&buffer[..read]);
                len += read;
            }
        }
    }
}

/// The program or library that holds this code, and with it the shipped plugins.
fn own_file() -> Result<PathBuf> {
    let address = own_file as fn() -> Result<PathBuf> as usize;
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    let mapped = maps.lines().find_map(|line| {
        let (start, end) = line.split_once(' ')?.0.split_once('-')?;
        let [start, end] = [start, end].map(|bound| usize::from_str_radix(bound, 16).ok());
        (start?..end?).contains(&address).then_some(PathBuf::from(&line[line.find('/')?..]))
    });
    mapped
        .map_or_else(std::env::current_exe, Ok)
        .map_err(|error| Error::input(format!("cannot find this program: {error}")))
}
