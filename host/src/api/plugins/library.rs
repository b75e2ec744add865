//! Opens a plugin's shared library.
#![allow(unsafe_code, reason = "loading native code cannot be checked by the compiler")]

use std::path::Path;

use abi_stable::abi_stability::check_layout_compatibility;
use abi_stable::type_layout::TypeLayout;
use frontis_sdk::abi::{self, Entry};
use frontis_sdk::client::{PluginHandle, blame};
use frontis_sdk::{Error, Result};
use libloading::Library;

use super::exports::{self, Export};

pub(super) struct Loaded {
    pub crate_name: String,
    pub handle: PluginHandle,
}

/// The plugins of the library at an absolute path.
pub(super) fn open(file: &Path) -> Result<Vec<Loaded>> {
    let exports = exports::read(file)?;
    let refused = |error: libloading::Error| Error::input(format!("the system cannot load it: {error}"));
    // SAFETY: the file is whole and exports a plugin, and the user asked for its code to run.
    let library = unsafe { Library::new(file) }.map_err(refused)?;
    // Never unloaded: its vtables, strings and thread-local destructors outlive any handle.
    let library: &'static Library = Box::leak(Box::new(library));
    let load = |Export { symbol, crate_name }| {
        // SAFETY: the ABI version in the symbol's name fixes this signature and the layout of `Entry`.
        let entry = unsafe { library.get::<extern "C" fn() -> Entry>(symbol.as_bytes()) }.map_err(refused)?();
        compare(abi::LAYOUT, entry.layout)?;
        let handle = abi::receive((entry.plugin)()).and_then(PluginHandle::new);
        Ok(Loaded { handle: handle.map_err(|error| blame(&crate_name, error))?, crate_name })
    };
    exports.into_iter().map(load).collect()
}

/// The check lets its second argument have more methods than its first, and never fewer. Either side
/// may be the later release, so either direction will do.
fn compare(host: &'static TypeLayout, plugin: &'static TypeLayout) -> Result<()> {
    let as_older = |_| check_layout_compatibility(plugin, host).into_result();
    check_layout_compatibility(host, plugin).into_result().or_else(as_older).map_err(|differences| {
        tracing::debug!("{differences}");
        Error::input(
            "the plugin was built for an incompatible ABI: its types differ from this Frontis's \
             (-vv shows how); rebuild it with this Frontis's SDK",
        )
    })
}

#[cfg(test)]
#[allow(non_local_definitions, dead_code, reason = "only the generated layouts are used")]
mod tests {
    use super::*;

    macro_rules! release {
        ($module:ident: $first:ty $(, $appended:ident)?) => {
            mod $module {
                use abi_stable::{StableAbi, std_types::RBox};

                #[abi_stable::sabi_trait]
                pub trait Table {
                    #[sabi(last_prefix_field)]
                    fn first(&self) -> $first;
                    $(fn $appended(&self) -> u32;)?
                }

                pub const LAYOUT: &super::TypeLayout = <Table_TO<'static, RBox<()>>>::LAYOUT;
            }
        };
    }
    release!(today: u32);
    release!(later: u32, second);
    release!(altered: u64);

    #[test]
    fn appended_methods_are_compatible_and_altered_ones_are_not() {
        assert_eq!(compare(later::LAYOUT, today::LAYOUT), Ok(()));
        assert_eq!(compare(today::LAYOUT, later::LAYOUT), Ok(()));
        assert!(compare(today::LAYOUT, altered::LAYOUT).is_err());
        assert!(compare(altered::LAYOUT, later::LAYOUT).is_err());
    }
}
