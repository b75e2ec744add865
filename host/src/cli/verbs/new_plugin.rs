use std::path::PathBuf;

use frontis_sdk::Result;
use serde_json::json;

use crate::cli::{Outcome, Session, output};
use crate::files::new_plugin;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The plugin's name, which is also that of the new folder; a path puts it elsewhere
    #[arg(value_name = "NAME")]
    folder: PathBuf,
}

pub(super) fn run(Args { folder }: Args, session: &Session) -> Result<Outcome> {
    let (library, name) = (new_plugin(&folder)?, folder.file_name().unwrap_or_default().to_string_lossy());
    if session.json {
        let (folder, library) = (folder.to_string_lossy(), folder.join(library));
        output::print(json!({ "name": name, "folder": folder, "library": library.to_string_lossy() }))?;
    } else {
        output::print(format_args!(
            "Wrote the plugin {name}; its code is src/lib.rs. Next:\n  cd {}\n  cargo test\n  \
             cargo build --release\n  frontis plugins {name} --plugin {}",
            folder.display(),
            library.display()
        ))?;
    }
    Ok(Outcome::Answered)
}
