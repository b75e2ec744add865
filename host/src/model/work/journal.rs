//! The checkpoints of one question.
//!
//! A checkpoint is one file for each rank that wrote it, and counts only when all are there. The one before
//! is deleted after that. Any rank that sees a file can read it, so their number may change. A question may
//! take several passes; a checkpoint also holds the results of those that are done.

use std::collections::BTreeMap;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use frontis_sdk::{Error, Result};
use serde::{Deserialize, Serialize};

use super::disk::{Claim, Disk, size_text};
use super::frames::{ENDING, Reader, UNFINISHED_ENDING, Writer, refusal};
use super::ranks::Ranks;

/// The time between checkpoints is at least this, and so many times what writing one is likely to take.
const LEAST_INTERVAL: Duration = Duration::from_millis(250);
const WORK_PER_WRITING: f64 = 30.0;
/// The same for waiting on the disk, which goes on beside the work.
const WORK_PER_SYNC: u32 = 3;
const FIRST_SECONDS_PER_BYTE: f64 = 5e-10;
/// Smaller checkpoints say little about the time for a byte.
const LEAST_TIMED_BYTES: u64 = 1 << 20;
/// The time between the checkpoints of a question that must have none.
pub(crate) const NEVER: Option<Duration> = Some(Duration::MAX);
/// The name of the one file that stands alone.
const NOTE: &str = "best";

/// What makes a question this one: the name of each trait, and a text that differs if it does.
pub(crate) type Identity = BTreeMap<String, String>;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Header {
    name: String,
    identity: Identity,
    /// The key and the result of each finished pass.
    done: Vec<(u64, Vec<u64>)>,
    /// The key of the pass under way, which stands for its order and its method.
    pass: u64,
    numbers: Vec<u64>,
}

/// The name of one rank's file of a checkpoint.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    serial: u64,
    /// Drawn by each run, so that parts of two runs never mix.
    run: u64,
    ranks: u64,
    rank: u64,
}

impl Part {
    fn name(self) -> String {
        format!("{}-{}-{}-{}", self.serial, self.run, self.ranks, self.rank)
    }

    fn named(name: &str) -> Option<Self> {
        let numbers: Vec<u64> = name.split('-').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        numbers.try_into().ok().map(Self::of).filter(|part| part.name() == name)
    }

    fn of([serial, run, ranks, rank]: [u64; 4]) -> Self {
        Self { serial, run, ranks, rank }
    }
}

/// Where a pass starts.
pub(crate) enum Start {
    Beginning,
    Checkpoint(Resumed),
    Done(Vec<u64>),
}

pub(crate) struct Resumed {
    pub numbers: Vec<u64>,
    /// Those that this rank is to read.
    pub(super) files: Vec<PathBuf>,
}

impl Resumed {
    pub fn read(&self, take: &mut dyn FnMut(Vec<u8>) -> Result<()>) -> Result<()> {
        for file in &self.files {
            let mut reader = Reader::open(file)?;
            reader.frame()?;
            while let Some(frame) = reader.frame()? {
                take(frame)?;
            }
        }
        Ok(())
    }
}

pub(crate) struct Journal {
    disk: Option<Arc<Disk>>,
    ranks: Arc<Ranks>,
    every: Option<Duration>,
    is_note_taken: AtomicBool,
    state: Mutex<State>,
}

struct State {
    /// That of the next checkpoint.
    header: Header,
    /// This rank's part of the latest.
    latest: Part,
    /// The checkpoint to go on from, with the files that this rank reads.
    found: Option<(Header, Vec<PathBuf>)>,
    claim: Option<Claim>,
    syncing: Option<JoinHandle<Result<(Claim, Duration)>>>,
    /// The claim of the latest, until all ranks have theirs on disk.
    synced: Option<Claim>,
    written_at: Instant,
    sync_time: Duration,
    seconds_per_byte: f64,
}

fn to_json(header: &Header) -> Vec<u8> {
    serde_json::to_vec(header).unwrap_or_default()
}

fn first_difference<'a>(one: &'a Identity, other: &'a Identity) -> Option<&'a String> {
    one.keys().chain(other.keys()).find(|&name| one.get(name) != other.get(name))
}

impl Journal {
    pub fn open(
        disk: Option<Arc<Disk>>,
        ranks: Arc<Ranks>,
        identity: Identity,
        every: Option<Duration>,
    ) -> Result<Self> {
        let header = Header { identity, ..Header::default() };
        let own =
            Header { numbers: vec![disk.is_some().into(), RandomState::new().hash_one(0)], ..header.clone() };
        let first: Header = serde_json::from_slice(&ranks.gather_bytes("start", &to_json(&own))?[0])
            .map_err(|_| Error::input("the ranks run different builds of Frontis"))?;
        let has_other_folder = (own.numbers[0] != first.numbers[0]).then_some("work folder");
        if let Some(name) =
            first_difference(&own.identity, &first.identity).map(String::as_str).or(has_other_folder)
        {
            return Err(Error::input(format!("it differs from rank 0 in its {name}")));
        }
        let state = Mutex::new(State {
            header,
            latest: Part::of([0, first.numbers[1], ranks.count as u64, ranks.own as u64]),
            found: None,
            claim: None,
            syncing: None,
            synced: None,
            written_at: Instant::now(),
            sync_time: Duration::ZERO,
            seconds_per_byte: FIRST_SECONDS_PER_BYTE,
        });
        let journal = Self { disk, ranks, every, is_note_taken: false.into(), state };
        journal.disk.iter().try_for_each(|disk| journal.find_checkpoint(disk))?;
        Ok(journal)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The files of Frontis that have this ending. `None` stands for the note.
    fn files(&self, ending: &str) -> Result<Vec<(Option<Part>, PathBuf)>> {
        let Some(disk) = &self.disk else { return Ok(Vec::new()) };
        let own = |entry: fs::DirEntry| {
            let name = entry.file_name();
            let name = name.to_str()?.strip_suffix(ending)?;
            (name == NOTE || Part::named(name).is_some()).then(|| (Part::named(name), entry.path()))
        };
        Ok(fs::read_dir(&disk.folder)
            .map_err(|error| disk.failed(&error))?
            .flatten()
            .filter_map(own)
            .collect())
    }

    /// Another rank may see the same files, and be quicker.
    fn delete(&self, ending: &str, is_spent: &dyn Fn(Option<Part>) -> bool) -> Result<()> {
        self.files(ending)?
            .iter()
            .filter(|file| is_spent(file.0))
            .for_each(|file| _ = fs::remove_file(&file.1));
        Ok(())
    }

    fn read_header(path: &Path, identity: &Identity) -> Result<(Header, Reader)> {
        let mut reader = Reader::open(path)?;
        let header: Header = serde_json::from_slice(&reader.frame()?.unwrap_or_default())
            .map_err(|_| reader.damaged("its header cannot be read"))?;
        if !path.ends_with(header.name.clone() + ENDING) {
            return Err(reader.damaged("it was written under another name"));
        }
        match first_difference(identity, &header.identity) {
            Some(name) => {
                Err(refusal(path, &format!("the checkpoint is of a run that differs in its {name}")))
            }
            None => Ok((header, reader)),
        }
    }

    fn find_checkpoint(&self, disk: &Arc<Disk>) -> Result<()> {
        let (mut state, mut own) = (self.state(), BTreeMap::new());
        for (part, path) in self.files(ENDING)? {
            let (header, _) = Self::read_header(&path, &state.header.identity)?;
            own.extend(part.map(|part| (part, (header, path))));
        }
        let listed: Vec<u64> =
            own.keys().flat_map(|part| [part.serial, part.run, part.ranks, part.rank]).collect();
        let mut seen_by: BTreeMap<Part, Vec<usize>> = BTreeMap::new();
        for (rank, listed) in self.ranks.gather("listing", &listed)?.iter().enumerate() {
            listed
                .as_chunks()
                .0
                .iter()
                .for_each(|&part| seen_by.entry(Part::of(part)).or_default().push(rank));
        }
        let siblings = |part: Part| (0..part.ranks).map(move |rank| Part { rank, ..part });
        let missing = |part: Part| siblings(part).find(|part| !seen_by.contains_key(part));
        let whole = seen_by.keys().copied().rfind(|&part| missing(part).is_none());
        // Only the very first may be unfinished without a whole one before it.
        if let (None, Some(&last)) = (whole, seen_by.keys().rfind(|part| part.serial > 1)) {
            let name = missing(last).unwrap_or(last).name();
            return Err(refusal(
                &disk.folder,
                &format!("no rank finds {name}{ENDING}, a part of the checkpoint"),
            ));
        }
        if let Some(whole) = whole {
            let reads =
                |part: &Part| seen_by[part][part.rank as usize % seen_by[part].len()] == self.ranks.own;
            let (headers, files): (Vec<_>, Vec<_>) =
                siblings(whole).filter(reads).filter_map(|part| own.remove(&part)).unzip();
            let headers =
                self.ranks.gather_bytes("header", &headers.first().map(to_json).unwrap_or_default())?;
            let header = headers.iter().find_map(|header| serde_json::from_slice(header).ok());
            let bytes = files.iter().filter_map(|file| fs::metadata(file).ok()).map(|file| file.len()).sum();
            state.claim.insert(disk.claim()).grow(bytes)?;
            (state.found, state.latest.serial) = (header.map(|header| (header, files)), whole.serial);
        }
        self.delete(UNFINISHED_ENDING, &|_| true)?;
        let key = |part: Part| (part.serial, part.run);
        self.delete(ENDING, &|part| part.is_some_and(|part| Some(key(part)) != whole.map(key)))?;
        self.ranks.gather("tidied", &[]).map(drop)
    }

    /// Starts the next pass. Its key must differ if its states could. All ranks call it together.
    pub fn begin(&self, pass: u64) -> Result<Start> {
        if self.ranks.gather("pass", &[pass])?.iter().any(|other| *other != [pass]) {
            return Err(Error::input("the ranks have chosen different orders"));
        }
        self.ranks.note_shared_work();
        let mut state = self.state();
        state.header.pass = pass;
        let (Some((found, files)), Some(disk)) = (&state.found, &self.disk) else {
            return Ok(Start::Beginning);
        };
        match found.done.get(state.header.done.len()) {
            Some((key, result)) if *key == pass => Ok(Start::Done(result.clone())),
            None if found.pass == pass => {
                let resumed = Resumed { numbers: found.numbers.clone(), files: files.clone() };
                state.found = None;
                Ok(Start::Checkpoint(resumed))
            }
            _ => Err(refusal(&disk.folder, "the checkpoint is of a run that differs in its order or method")),
        }
    }

    /// Starts a pass that leaves no result, on one rank. It gets the checkpoint if that is its own.
    pub(super) fn turn_to(&self, pass: u64) -> Option<Resumed> {
        let mut state = self.state();
        state.header.pass = pass;
        let (header, files) = state.found.take_if(|found| found.0.pass == pass)?;
        Some(Resumed { numbers: header.numbers, files })
    }

    pub(super) fn has_a_checkpoint_ahead(&self) -> bool {
        self.state().found.is_some()
    }

    pub fn end(&self, result: Vec<u64>) {
        let header = &mut self.state().header;
        header.done.push((header.pass, result));
    }

    pub fn has_made_a_pass(&self) -> bool {
        !self.state().header.done.is_empty()
    }

    pub fn has_folder(&self) -> bool {
        self.disk.is_some()
    }

    /// Whether to write a checkpoint of about this size now. All ranks call it together.
    pub fn is_due(&self, bytes: usize) -> Result<bool> {
        if self.disk.is_none() {
            return Ok(false);
        }
        let mut state = self.state();
        let writing = Duration::from_secs_f64(WORK_PER_WRITING * state.seconds_per_byte * bytes as f64);
        let interval = self.every.unwrap_or(writing.max(WORK_PER_SYNC * state.sync_time).max(LEAST_INTERVAL));
        let is_late = state.written_at.elapsed() >= interval;
        if state
            .syncing
            .as_ref()
            .is_some_and(|thread| thread.is_finished() || is_late && self.every.is_some())
        {
            state.await_sync()?;
        }
        let all = self.ranks.gather("due", &[state.syncing.is_none().into(), is_late.into()])?;
        let [all_synced, all_late] = [0, 1].map(|index| all.iter().all(|rank| rank[index] == 1));
        if all_synced && state.synced.is_some() {
            self.delete(ENDING, &|part| part.is_some_and(|part| part.serial < state.latest.serial))?;
            state.claim = state.synced.take();
        }
        Ok(all_synced && all_late)
    }

    /// Writes this rank's part: `numbers`, which are the same on all, and the frames that `fill` gives.
    pub fn write(&self, numbers: Vec<u64>, fill: &mut Fill) -> Result<()> {
        let Some(disk) = &self.disk else { return Ok(()) };
        let (mut state, started) = (self.state(), Instant::now());
        state.latest.serial += 1;
        let mut writer = Writer::create(disk, state.latest.name())?;
        writer.frame(&to_json(&Header { name: state.latest.name(), numbers, ..state.header.clone() }))?;
        fill(&mut |frame| writer.frame(frame))?;
        let (bytes, took) = (writer.bytes, started.elapsed());
        tracing::debug!("checkpoint {} of {} took {took:.1?}", state.latest.serial, size_text(bytes));
        if bytes >= LEAST_TIMED_BYTES {
            state.seconds_per_byte = took.as_secs_f64() / bytes as f64;
        }
        let now = Instant::now();
        let syncing = std::thread::Builder::new().spawn(move || Ok((writer.commit()?, now.elapsed())));
        let syncing = syncing.map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?;
        (state.written_at, state.syncing) = (now, Some(syncing));
        Ok(())
    }

    /// True only for the first to ask, who may then use the note.
    pub fn take_note(&self) -> bool {
        !self.is_note_taken.swap(true, Relaxed)
    }

    /// The numbers that were last saved by this question, apart from its passes.
    pub fn note(&self) -> Result<Option<Vec<u64>>> {
        let Some((_, path)) = self.files(ENDING)?.into_iter().find(|file| file.0.is_none()) else {
            return Ok(None);
        };
        let (header, mut reader) = Self::read_header(&path, &self.state().header.identity)?;
        reader.frame().map(|_| Some(header.numbers))
    }

    pub fn save_note(&self, numbers: Vec<u64>) -> Result<()> {
        let Some(disk) = self.disk.as_ref().filter(|_| self.every != NEVER) else { return Ok(()) };
        let mut writer = Writer::create(disk, NOTE.to_owned())?;
        writer.frame(&to_json(&Header { name: NOTE.to_owned(), numbers, ..self.state().header.clone() }))?;
        writer.commit().map(drop)
    }

    /// The question is answered, so its files go. All ranks call it together.
    pub fn close(&self) -> Result<()> {
        // A checkpoint that failed no longer matters.
        _ = self.state().await_sync();
        if self.has_made_a_pass() {
            self.ranks.gather("answered", &[])?;
        }
        self.delete(ENDING, &|_| true)
    }
}

/// Hands each frame of a checkpoint to the function that it is given. None may be empty.
pub(crate) type Fill<'a> = dyn FnMut(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> + 'a;

impl State {
    fn await_sync(&mut self) -> Result<()> {
        if let Some(thread) = self.syncing.take() {
            let (claim, took) = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            (self.synced, self.sync_time) = (Some(claim), took);
        }
        Ok(())
    }
}

impl Drop for State {
    fn drop(&mut self) {
        _ = self.await_sync();
    }
}
