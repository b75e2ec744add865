//! The host's folders form layers, and no modules of one folder import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the bottom.
const LAYERS: [&str; 8] = ["model", "sweep", "engines", "planner", "api", "files", "report", "cli"];

type Module = Vec<String>;

/// The code of each module, without its comments and its tests.
fn read_modules(folder: &Path, above: &Module, modules: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let is_folders_own = ["mod", "lib", "main"].contains(&name.as_str());
        let module: Module = above.iter().cloned().chain((!is_folders_own).then(|| name.clone())).collect();
        if name == "tests" {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &module, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("\nmod tests {").next().unwrap().lines();
            let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
            *modules.entry(module).or_default() += &code.join("\n");
        }
    }
}

/// Adds each path that `text` starts with, and returns what follows.
fn read_paths<'a>(text: &'a str, mut path: Module, paths: &mut Vec<Module>) -> &'a str {
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = read_paths(rest.trim_start(), path.clone(), paths);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let (name, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    match name {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        _ => path.push(name.to_owned()),
    }
    match rest.strip_prefix("::") {
        Some(rest) => read_paths(rest, path, paths),
        None => {
            paths.push(path);
            rest
        }
    }
}

/// Each module with each path of the crate that it names.
fn imports() -> Vec<(Module, Module)> {
    let (mut modules, mut imports) = (BTreeMap::new(), Vec::new());
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut modules);
    for (module, code) in &modules {
        let (mut rest, mut paths) = (code.as_str(), Vec::new());
        while let Some(start) = ["crate::", "super::"].iter().filter_map(|word| rest.find(word)).min() {
            let is_in_a_name = rest[..start].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            rest = if is_in_a_name {
                &rest[start + 1..]
            } else {
                read_paths(&rest[start..], module.clone(), &mut paths)
            };
        }
        imports.extend(paths.into_iter().map(|path| (module.clone(), path)));
    }
    imports
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let layer =
        |path: &Module| LAYERS.iter().position(|layer| Some(*layer) == path.first().map(String::as_str));
    let imports = imports();
    assert!(imports.len() > 500, "only {} imports were found", imports.len());
    let is_allowed = |(user, used): &&(Module, Module)| {
        user.is_empty() || layer(used).is_some_and(|used| Some(used) <= layer(user))
    };
    let faults: Vec<_> = imports.iter().filter(|import| !is_allowed(import)).collect();
    assert!(faults.is_empty(), "{faults:?}");
}

/// For each module, its siblings that it or its children import.
fn siblings() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut uses: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for (user, used) in imports() {
        if let Some(depth) = user.iter().zip(&used).position(|(own, other)| own != other) {
            uses.entry(user[..=depth].to_vec()).or_default().insert(used[..=depth].to_vec());
        }
    }
    uses
}

#[test]
fn no_modules_import_each_other() {
    let mut uses = siblings();
    let is_used = |uses: &BTreeMap<Module, BTreeSet<Module>>, module: &Module| {
        uses.values().any(|used| used.contains(module))
    };
    // What is left after peeling off the ends lies on a circle.
    loop {
        let is_end = |(module, used): &(&Module, &BTreeSet<Module>)| {
            !is_used(&uses, module) || !used.iter().any(|used| uses.contains_key(used))
        };
        let Some(end) = uses.iter().find(is_end).map(|(module, _)| module.clone()) else { break };
        uses.remove(&end);
    }
    assert!(uses.is_empty(), "{:?}", uses.keys().map(|module| module.join("::")).collect::<Vec<_>>());
}

#[test]
fn no_engine_knows_another() {
    for (user, used) in siblings().into_iter().filter(|(user, _)| user.len() == 2 && user[0] == "engines") {
        assert!(used.iter().all(|used| used[1] == "interface"), "{user:?} uses {used:?}");
    }
}
