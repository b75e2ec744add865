//! The plugins that constraints can be taken from.

mod exports;
mod library;
pub(crate) mod listing;

use std::fmt;
use std::path::{Path, PathBuf};

use frontis_sdk::client::PluginHandle;
use frontis_sdk::{Error, Exported, Result};

const SEARCH_PATH: &str = "FRONTIS_PLUGIN_PATH";

/// A set of plugins, each under its own name.
#[derive(Clone, Default)]
pub struct Plugins {
    known: Vec<Known>,
    /// Why files and folders of the search path could not be used.
    skipped: Vec<Error>,
}

#[derive(Clone)]
pub(crate) struct Known {
    pub handle: PluginHandle,
    pub origin: Origin,
    /// Another plugin of this name on the search path. Only work that uses the name is stopped by it.
    rival: Option<Origin>,
    /// Whether it has taken the place of a shipped plugin.
    stands_in: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Origin {
    Shipped,
    Program,
    /// A library that the user named.
    Named(PathBuf),
    /// A library on the search path.
    Found(PathBuf),
}

impl Origin {
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Named(file) | Self::Found(file) => Some(file),
            Self::Shipped | Self::Program => None,
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shipped => f.write_str("one that ships with Frontis"),
            Self::Program => f.write_str("one in this program"),
            Self::Named(file) | Self::Found(file) => write!(f, "one in {}", file.display()),
        }
    }
}

impl Known {
    fn clash(&self, other: &Origin) -> Error {
        let (name, origin) = (self.handle.name(), &self.origin);
        Error::input(format!("two plugins are named {name:?}: {origin}, and {other}; rename or remove one"))
    }

    fn has_shipped_name(&self) -> bool {
        self.stands_in || self.origin == Origin::Shipped
    }

    /// Why its name cannot be used, if it cannot.
    pub fn ambiguity(&self) -> Option<Error> {
        self.rival.as_ref().map(|rival| self.clash(rival))
    }
}

impl Plugins {
    /// The plugins that are linked into Frontis.
    pub fn shipped() -> Result<Self> {
        let shipped = [
            frontis_balance::plugin,
            frontis_capacity::plugin,
            frontis_cycle::plugin,
            frontis_degree::plugin,
            frontis_extremal::maximal,
            frontis_extremal::minimal,
            frontis_graph_classes::acyclic,
            frontis_graph_classes::bipartite,
            frontis_graph_classes::chordal,
            frontis_graph_classes::connected,
            frontis_graph_classes::forbid,
            frontis_lower_bound::plugin,
            frontis_measures::budget,
            frontis_measures::share,
            frontis_measures::splits,
            frontis_measures::spread,
            frontis_partition::plugin,
            frontis_path::plugin,
            frontis_require::plugin,
            frontis_separator::plugin,
            frontis_sspf::plugin,
            frontis_vertex_sets::dominating_set,
            frontis_vertex_sets::independent_set,
            frontis_vertex_sets::vertex_cover,
        ];
        let mut plugins = Self::default();
        for plugin in shipped {
            let mut handle = PluginHandle::new(plugin().into_abi())?;
            handle.file = Some(Path::new("").into());
            plugins.insert(handle, Origin::Shipped)?;
        }
        Ok(plugins)
    }

    /// Adds a plugin that is part of this program. It takes the place of a shipped one of its name.
    pub fn add(&mut self, plugin: Exported) -> Result<()> {
        self.insert(PluginHandle::new(plugin.into_abi())?, Origin::Program)
    }

    /// Adds the plugins of a shared library, and returns their names. After an error nothing is added.
    ///
    /// The library is native code that runs with this process's rights, and it is never unloaded.
    /// Its plugins take the place of shipped ones of their names.
    pub fn load(&mut self, path: &Path) -> Result<Vec<String>> {
        self.load_from(path, Origin::Named)
    }

    /// Adds the plugins in the folders of `FRONTIS_PLUGIN_PATH`. A file that cannot be used is
    /// skipped, and is named in the error of any request for a plugin that is missing.
    pub fn load_search_path(&mut self) {
        let folders = std::env::var_os(SEARCH_PATH).unwrap_or_default();
        // To a shell an empty entry means the current directory; here it is nearly always an accident.
        for folder in std::env::split_paths(&folders).filter(|folder| !folder.as_os_str().is_empty()) {
            let failures = match libraries_in(&folder) {
                Ok(files) => {
                    files.iter().filter_map(|file| self.load_from(file, Origin::Found).err()).collect()
                }
                Err(error) => vec![error],
            };
            failures.iter().for_each(|error| tracing::info!("skipped {error}"));
            self.skipped.extend(failures);
        }
    }

    fn load_from(&mut self, path: &Path, origin: fn(PathBuf) -> Origin) -> Result<Vec<String>> {
        let at_path = |error: Error| error.at(path.display());
        // Given a bare file name, the system's loader would search its own folders.
        let file = path.canonicalize().map_err(|error| at_path(Error::input(error.to_string())))?;
        let loaded = library::open(&file).map_err(at_path)?;
        // A library that merely depends on the crate of a shipped plugin exports that plugin too.
        let is_copy = |library::Loaded { crate_name, handle }: &library::Loaded| {
            crate_name.starts_with("frontis_")
                && crate_name.ends_with(&format!("_{}", handle.name().replace('-', "_")))
                && self
                    .known
                    .iter()
                    .any(|known| known.handle.name() == handle.name() && known.has_shipped_name())
        };
        let only_copies = loaded.iter().all(is_copy);
        let (mut extended, mut names) = (self.clone(), Vec::new());
        for library::Loaded { mut handle, .. } in
            loaded.into_iter().filter(|one| only_copies || !is_copy(one))
        {
            let name = handle.name().to_owned();
            tracing::info!("plugin {name} from {}", file.display());
            handle.file = Some(file.as_path().into());
            extended.insert(handle, origin(file.clone()))?;
            names.push(name);
        }
        *self = extended;
        Ok(names)
    }

    fn insert(&mut self, handle: PluginHandle, origin: Origin) -> Result<()> {
        let name = handle.name();
        if name.is_empty() || name.starts_with('-') || name.contains(|c: char| c.is_whitespace() || c == '=')
        {
            return Err(Error::input(format!("the plugin name {name:?}, of {origin}, cannot follow -c")));
        }
        let Some(known) = self.known.iter_mut().find(|known| known.handle.name() == name) else {
            self.known.push(Known { handle, origin, rival: None, stands_in: false });
            return Ok(());
        };
        match (&known.origin, &origin) {
            // What the user names outranks what merely lies on the search path, and both what is shipped.
            (Origin::Found(_), Origin::Named(_) | Origin::Program) | (Origin::Shipped, _) => {
                *known = Known { handle, origin, rival: None, stands_in: known.has_shipped_name() };
            }
            (Origin::Named(_) | Origin::Program, Origin::Found(_)) => {}
            _ if origin.file().is_some() && origin.file() == known.origin.file() => {}
            (_, Origin::Found(_)) => known.rival = Some(origin),
            _ => return Err(known.clash(&origin)),
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn get(&self, name: &str) -> Result<PluginHandle> {
        self.find(name).map(|known| known.handle.clone())
    }

    pub(crate) fn find(&self, name: &str) -> Result<&Known> {
        let known = self.known.iter().find(|known| known.handle.name() == name).ok_or_else(|| {
            let names = self.all().iter().map(|known| known.handle.name()).collect::<Vec<_>>().join(", ");
            let skipped: String =
                self.skipped.iter().map(|error| format!("\n  skipped on {SEARCH_PATH}: {error}")).collect();
            Error::input(format!("there is no plugin {name:?}; there are: {names}{skipped}"))
        })?;
        known.ambiguity().map_or(Ok(known), Err)
    }

    /// Every plugin, by name.
    pub(crate) fn all(&self) -> Vec<&Known> {
        let mut all: Vec<&Known> = self.known.iter().collect();
        all.sort_by_key(|known| known.handle.name());
        all
    }

    /// A note for each plugin that has taken the place of a shipped one.
    pub fn notes(&self) -> Vec<String> {
        let note = |known: &Known| {
            format!("plugin {}: the {} replaces the shipped one", known.handle.name(), known.origin)
        };
        self.known.iter().filter(|known| known.stands_in).map(note).collect()
    }

    /// Those that define measures.
    pub(crate) fn measuring(&self) -> Vec<PluginHandle> {
        let usable = self.all().into_iter().filter(|known| known.rival.is_none()).map(|known| &known.handle);
        usable.filter(|handle| !handle.description().measures.is_empty()).cloned().collect()
    }

    pub(crate) fn skipped(&self) -> &[Error] {
        &self.skipped
    }
}

/// The files of a folder that are named like shared libraries, sorted.
fn libraries_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> =
        entries.map_err(|error| Error::input(error.to_string()).at(folder.display()))?;
    files.retain(|file| file.extension().is_some_and(|ending| ending == std::env::consts::DLL_EXTENSION));
    files.sort();
    Ok(files)
}
