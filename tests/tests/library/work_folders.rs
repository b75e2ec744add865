//! `--work-dir`: memory limits, kills, and folders that must be refused.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::time::Duration;

use frontis_tests::command::{answer, command, frontis};
use tempfile::TempDir;

use crate::file;

const PATHS_11: &str = "1568758030464750013214100";

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().into_string().unwrap()).collect()
}

/// The one with the highest number.
fn checkpoint(folder: &Path) -> Option<(u64, PathBuf)> {
    let numbered = |name: String| {
        Some((name.strip_suffix(".frontis-checkpoint")?.split('-').next()?.parse().ok()?, folder.join(name)))
    };
    names(folder).into_iter().filter_map(numbered).max()
}

/// A count of paths across a grid, and its work folder.
fn paths(folder: &TempDir, side: usize) -> (String, PathBuf) {
    let (grid, work) =
        (file(folder, "grid.txt", frontis(&format!("generate grid {side}")).out), folder.path().join("work"));
    (format!("count {grid} -c path from=1 to={} --work-dir {}", side * side, work.display()), work)
}

/// A run that has written so many more checkpoints, or has ended.
fn under_way(arguments: &str, work: &Path, checkpoints: u64) -> Child {
    let serial = || checkpoint(work).map_or(0, |(serial, _)| serial);
    let wanted = serial() + checkpoints;
    let mut run = command();
    run.args(arguments.split_whitespace()).args(["--checkpoint-every", "0"]);
    let mut child = run.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while serial() < wanted && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(200));
    }
    child
}

fn killed(mut child: Child) -> std::process::Output {
    child.kill().unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn a_count_that_is_killed_again_and_again_goes_on() {
    let (folder, mut random) = (TempDir::new().unwrap(), fastrand::Rng::with_seed(1));
    let (paths, work) = paths(&folder, 11);
    let plans =
        "count instances/districts.json -c partition parts=3 -c balance weight=population tolerance=0.05";
    let plans_count = frontis(plans).out;
    fs::create_dir(&work).unwrap();
    fs::write(work.join("notes.frontis-checkpoint"), "mine").unwrap();
    for (arguments, count) in
        [(paths, PATHS_11), (format!("{plans} --work-dir {}", work.display()), plans_count.trim())]
    {
        let mut runs = 0;
        let ended = loop {
            runs += 1;
            let child =
                under_way(&format!("{arguments} -v --threads {}", random.u8(1..4)), &work, random.u64(1..20));
            std::thread::sleep(Duration::from_micros(random.u64(..2000)));
            let ended = killed(child);
            if ended.status.code().is_some() {
                break ended;
            }
        };
        assert_eq!(String::from_utf8_lossy(&ended.stdout).trim(), count, "{ended:?}");
        assert!(runs > 1);
        assert_eq!(names(&work), ["notes.frontis-checkpoint"]);
    }
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_kept() {
    let (folder, mut random) = (TempDir::new().unwrap(), fastrand::Rng::with_seed(2));
    let (arguments, work) = paths(&folder, 11);
    killed(under_way(&arguments, &work, 30));
    let (_, path) = checkpoint(&work).unwrap();
    let whole = fs::read(&path).unwrap();
    for place in
        [0, 12, 16, 23, 40, whole.len() - 1].into_iter().chain((0..4).map(|_| random.usize(..whole.len())))
    {
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        for damaged in [&flipped, &whole[..place]] {
            fs::write(&path, damaged).unwrap();
            frontis(&arguments).assert_fails(2, &[".frontis-checkpoint: the checkpoint", "to start anew"]);
        }
    }
    fs::write(&path, &whole).unwrap();
    frontis(&arguments.replace("from=1", "from=2")).assert_fails(2, &["differs in its constraints"]);
    frontis(&(arguments.replace("count", "histogram") + " --of size"))
        .assert_fails(2, &["differs in its question"]);
    let other = file(&folder, "other.txt", frontis("generate grid 11").out + "1 121\n");
    frontis(&format!("count {other} -c path from=1 to=121 --work-dir {}", work.display()))
        .assert_fails(2, &["differs in its graph"]);

    let ran = frontis(&format!("{arguments} -v"));
    assert!(ran.out.trim() == PATHS_11 && ran.err.contains("going on from the checkpoint"), "{ran:?}");
    assert!(names(&work).is_empty());
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let folder = TempDir::new().unwrap();
    let (arguments, work) = paths(&folder, 20);
    let first = under_way(&format!("{arguments} --threads 1 --memory-limit 200M --disk-limit 1G"), &work, 1);
    let second = frontis(&arguments);
    killed(first);
    second.assert_fails(2, &["another run is using this work folder"]);
}

#[test]
fn the_disk_limit_leaves_the_last_checkpoint_whole() {
    let folder = TempDir::new().unwrap();
    let (arguments, work) = paths(&folder, 11);
    frontis(&format!("{arguments} --checkpoint-every 0 --disk-limit 40K"))
        .assert_fails(3, &["disk limit of 40 kB"]);
    assert!(names(&work).iter().all(|name| name.ends_with(".frontis-checkpoint")));
    let ran = frontis(&format!("{arguments} -v"));
    assert!(ran.out.trim() == PATHS_11 && ran.err.contains("going on from the checkpoint"), "{ran:?}");
}

#[test]
fn a_count_passes_its_memory_limit_only_with_a_folder() {
    let folder = TempDir::new().unwrap();
    let grid = file(&folder, "grid.txt", frontis("generate grid 8").out);
    let count = &format!("count {grid} -c partition parts=8 -c lower-bound min=8 --threads 2");
    frontis(&format!("{count} --memory-limit 110M")).assert_fails(3, &["memory limit", "--work-dir"]);
    let work = folder.path().join("work");
    assert_eq!(
        answer(&format!("{count} --memory-limit 110M --work-dir {}", work.display()))["count"],
        "187497290034"
    );
    assert!(!work.exists());
}
