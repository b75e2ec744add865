//! The plugins that constraints can be taken from.

use std::path::Path;

use frontis_sdk::client::PluginHandle;
use frontis_sdk::{Error, Exported, Result, list_names};

/// A set of plugins, each under its own name.
#[derive(Clone, Default)]
pub struct Plugins {
    known: Vec<PluginHandle>,
}

impl Plugins {
    /// The plugins that are linked into Frontis.
    pub fn shipped() -> Result<Self> {
        let shipped = [
            frontis_balance::plugin,
            frontis_capacity::plugin,
            frontis_cycle::plugin,
            frontis_degree::plugin,
            frontis_lower_bound::plugin,
            frontis_partition::plugin,
            frontis_path::plugin,
            frontis_require::plugin,
            frontis_separator::plugin,
            frontis_sspf::plugin,
        ];
        let mut plugins = Self::default();
        shipped.into_iter().try_for_each(|plugin| plugins.add(plugin()))?;
        Ok(plugins)
    }

    /// Adds a plugin that is part of this program.
    pub fn add(&mut self, plugin: Exported) -> Result<()> {
        self.known.push(PluginHandle::new(plugin.into_abi())?);
        Ok(())
    }

    /// Adds the plugins of a shared library, and returns their names.
    pub fn load(&mut self, path: &Path) -> Result<Vec<String>> {
        Err(Error::input(format!("{}: this build cannot load plugins", path.display())))
    }

    /// Adds the plugins in the folders of `FRONTIS_PLUGIN_PATH`.
    pub fn load_search_path(&mut self) {}

    #[doc(hidden)]
    pub fn get(&self, name: &str) -> Result<PluginHandle> {
        self.known.iter().find(|plugin| plugin.name() == name).cloned().ok_or_else(|| {
            let known = list_names(self.known.iter().map(PluginHandle::name));
            Error::input(format!("there is no plugin {name:?}; there are: {known}"))
        })
    }
}
