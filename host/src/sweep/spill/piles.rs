//! The records of a level, in piles that each belong to one rank, and the memory that they may take.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use frontis_sdk::Result;

use super::packed;
use super::reels::{Reels, Written, held};
use crate::model::Run;
use crate::model::work::{Ranks, Resumed, Workspace, size_text};

/// A chunk of this many words is worth a write, a read or a message.
const CHUNK_WORDS: usize = 1 << 14;
const LEAST_READ_WORDS: usize = 1 << 18;
const MOST_PILES: usize = 1 << 12;
const MOST_REEL_BYTES: usize = 4 << 20;
/// Below this the fixed costs of a chunk would take more than the records.
const LEAST_ROOM: usize = if cfg!(test) { 1 << 12 } else { 4 << 20 };
/// A chunk's label holds the number of its pile, and above that the place of its level in a checkpoint.
const PILE_BITS: u32 = 24;

enum Place {
    Held(Vec<u8>),
    Written(Written),
}

/// With the count of the memory that all chunks take. Under a tight limit they are so small and so many that
/// those on disk count too.
struct Chunk(Place, Arc<AtomicUsize>);

impl Place {
    fn memory(&self) -> usize {
        2 * size_of::<Chunk>() + if let Self::Held(bytes) = self { bytes.len() } else { 0 }
    }
}

impl Drop for Chunk {
    fn drop(&mut self) {
        self.1.fetch_sub(self.0.memory(), Relaxed);
    }
}

/// Whole records, in no order.
#[derive(Default)]
pub(crate) struct Pile {
    chunks: Vec<Chunk>,
    pub words: usize,
}

/// Where the chunks of one pass go, and how its memory is shared out.
pub(crate) struct Depot {
    pub ranks: Arc<Ranks>,
    reels: Option<Reels>,
    /// The words of memory that the pass may take on each rank, and the threads that share them.
    pub room: usize,
    threads: usize,
    held_bytes: Arc<AtomicUsize>,
    /// The words that this rank has been given, over all levels.
    kept: AtomicUsize,
    /// The most words that a level was expected to have, on all ranks.
    largest_level: AtomicUsize,
}

impl Depot {
    /// It takes a share of the memory that is left. All ranks call it together.
    pub fn new(workspace: &Workspace, share: f64, run: &Run) -> Result<Arc<Self>> {
        let own = [(run.room() as f64 * share) as u64, rayon::current_num_threads() as u64];
        let all = workspace.ranks.gather("room", &own)?;
        let bytes = (all.iter().map(|rank| rank[0]).min().unwrap_or(0) as usize).max(LEAST_ROOM);
        Ok(Arc::new(Self {
            ranks: workspace.ranks.clone(),
            reels: workspace.disk.clone().map(|disk| Reels::new(disk, (bytes / 8).min(MOST_REEL_BYTES))),
            room: bytes / 8,
            threads: all.iter().map(|rank| rank[1]).max().unwrap_or(1) as usize,
            held_bytes: Arc::default(),
            kept: 0.into(),
            largest_level: 0.into(),
        }))
    }

    /// The words of the largest pile that a thread may read at once. Its lists may take twice that.
    pub fn most_read(&self) -> usize {
        self.most_read_of(self.largest_level.load(Relaxed))
    }

    fn most_read_of(&self, level_words: usize) -> usize {
        // A rank that read a huge node whole would hold more than one that has the run to itself.
        let share = (level_words / (8 * self.ranks.count * self.threads)).max(LEAST_READ_WORDS);
        (self.room / 8 / self.threads).min(if self.ranks.count > 1 { share } else { usize::MAX })
    }

    /// How many words a task may file for so many piles before it hands them over. The same holds.
    pub fn most_filed(&self, piles: usize) -> usize {
        (piles * CHUNK_WORDS).min(self.room / 16 / self.threads)
    }

    /// The number of piles for a level of so many words, at which reading one and filing for all take
    /// about the same memory.
    pub fn piles_for(&self, words: usize) -> usize {
        self.largest_level.fetch_max(words, Relaxed);
        let each = (words.saturating_mul(CHUNK_WORDS)).isqrt().clamp(1, self.most_read_of(words) / 2 + 1);
        let least = self.ranks.count * self.threads * 2;
        (words / each).min(MOST_PILES).max(least).next_multiple_of(self.ranks.count)
    }

    fn store(&self, chunk: &[u8]) -> Result<Chunk> {
        let is_full = self.held_bytes.load(Relaxed) + chunk.len() > self.room * 8 / 10 * 3;
        let place = match &self.reels {
            Some(reels) if is_full => Place::Written(reels.write(chunk)?),
            _ => Place::Held(chunk.to_vec()),
        };
        self.held_bytes.fetch_add(place.memory(), Relaxed);
        Ok(Chunk(place, self.held_bytes.clone()))
    }

    /// Adds whole records to a pile that stays on this rank.
    pub(super) fn add(&self, pile: &mut Pile, records: &[u64], room: &mut Vec<u8>) -> Result<()> {
        pile.words += records.len();
        pile.chunks.push(self.store(packed::pack(0, records, room))?);
        Ok(())
    }

    pub(super) fn read(&self, pile: &Pile, room: &mut Vec<u8>, take: &mut Frames) -> Result<()> {
        pile.chunks.iter().try_for_each(|chunk| match (&chunk.0, &self.reels) {
            (Place::Held(bytes), _) => take(bytes),
            (Place::Written(written), Some(reels)) => take(reels.read(written, room)?),
            (Place::Written(_), None) => unreachable!("only reels write chunks"),
        })
    }

    /// Empty levels of so many piles each, which any rank may file records in until the next are opened.
    /// All ranks call it together.
    pub fn open_all(self: &Arc<Self>, counts: &[usize]) -> Result<Vec<Arc<Piles>>> {
        let new = |&count: &usize| {
            let piles = std::iter::repeat_with(Mutex::default).take(count).collect();
            Arc::new(Piles { depot: self.clone(), piles, filed: 0.into() })
        };
        let levels: Vec<Arc<Piles>> = counts.iter().map(new).collect();
        let open: Vec<_> = levels.iter().map(Arc::downgrade).collect();
        self.ranks.receive_with(Some(Arc::new(move |chunk| {
            let level = open[(packed::head(&chunk).0 >> PILE_BITS) as usize].upgrade();
            level.map_or(Ok(()), |level| level.route(&chunk))
        })));
        self.ranks.gather("open", &[]).map(|_| levels)
    }

    pub fn open(self: &Arc<Self>, count: usize) -> Result<Arc<Piles>> {
        self.open_all(&[count]).map(|mut levels| levels.remove(0))
    }

    /// The levels of a checkpoint. All ranks call it together.
    pub fn restore(
        self: &Arc<Self>,
        resumed: &Resumed,
        counts: &[usize],
        run: &Run,
    ) -> Result<Vec<Arc<Piles>>> {
        run.report("reading the checkpoint", 0, 0, "");
        let levels = self.open_all(counts)?;
        resumed.read(&mut |chunk| {
            run.check()?;
            levels[(packed::head(&chunk).0 >> PILE_BITS) as usize].route(&chunk)
        })?;
        self.ranks.gather("restored", &[]).map(|_| levels)
    }

    /// Logs how much was sent, and how evenly the work fell. All ranks call it together.
    pub fn log_traffic(&self, merged: usize, what: &str) -> Result<()> {
        let all = self
            .ranks
            .gather("traffic", &[merged as u64, self.kept.load(Relaxed) as u64, self.ranks.bytes_sent()])?;
        let [merged, kept, sent] = [0, 1, 2].map(|index| all.iter().map(|rank| rank[index]).sum::<u64>());
        tracing::info!("counted through {merged} stored {what}");
        if self.ranks.count > 1 {
            let busiest = all.iter().map(|rank| rank[1]).max().unwrap_or(0) * self.ranks.count as u64;
            tracing::info!(
                "the ranks sent {}, {:.2} bytes for each; the busiest got {:.3} times the mean",
                size_text(sent),
                sent as f64 / merged.max(1) as f64,
                busiest as f64 / kept.max(1) as f64
            );
        }
        Ok(())
    }
}

/// Takes chunks, one by one.
pub(crate) type Frames<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

/// One level. The piles of other ranks are empty.
pub(crate) struct Piles {
    depot: Arc<Depot>,
    piles: Vec<Mutex<Pile>>,
    filed: AtomicUsize,
}

impl Piles {
    pub fn count(&self) -> usize {
        self.piles.len()
    }

    /// The words that this rank has filed here, for any rank.
    pub fn filed(&self) -> usize {
        self.filed.load(Relaxed)
    }

    /// The words of this rank's piles.
    pub fn words(&self) -> usize {
        self.piles.iter().map(|pile| held(pile).words).sum()
    }

    /// The numbers of the piles of equally many in some levels, the largest first, so that threads end together.
    pub fn by_size(levels: &[&Self]) -> Vec<usize> {
        let words = |index: usize| levels.iter().map(|level| held(&level.piles[index]).words).sum::<usize>();
        let mut numbers: Vec<usize> = (0..levels[0].count()).collect();
        numbers.sort_by_cached_key(|&index| std::cmp::Reverse(words(index)));
        numbers
    }

    pub fn take(&self, index: usize) -> Pile {
        std::mem::take(&mut held(&self.piles[index]))
    }

    fn route(&self, chunk: &[u8]) -> Result<()> {
        let (Depot { ranks, kept, .. }, (label, words)) = (&*self.depot, packed::head(chunk));
        let index = (label % (1 << PILE_BITS)) as usize;
        if index % ranks.count != ranks.own {
            return ranks.send(index % ranks.count, chunk);
        }
        kept.fetch_add(words, Relaxed);
        let (chunk, mut pile) = (self.depot.store(chunk)?, held(&self.piles[index]));
        pile.words += words;
        pile.chunks.push(chunk);
        Ok(())
    }

    /// Copies each bucket's records to the pile of its number.
    pub fn file(&self, buckets: &[Vec<u64>]) -> Result<()> {
        self.filed.fetch_add(buckets.iter().map(Vec::len).sum(), Relaxed);
        Self::pack(0, buckets, &mut |chunk| self.route(chunk))
    }

    /// The chunks that buckets would become in the level at some place of a checkpoint.
    pub fn pack(place: usize, buckets: &[Vec<u64>], take: &mut Frames) -> Result<()> {
        let mut room = Vec::new();
        for (records, index) in buckets.iter().zip(0..).filter(|(records, _)| !records.is_empty()) {
            if u32::try_from(records.len()).is_err() {
                return Err(frontis_sdk::Error::limit("a task has filed more than 2^32 words for one shard"));
            }
            take(packed::pack((place as u32) << PILE_BITS | index, records, &mut room))?;
        }
        Ok(())
    }

    /// This rank's chunks, as those of the level at some place of a checkpoint.
    pub fn save(&self, place: usize, take: &mut Frames, run: &Run) -> Result<()> {
        let (mut room, mut relabelled) = (Vec::new(), Vec::new());
        for (pile, index) in self.piles.iter().zip(0..) {
            run.check()?;
            let label = (place as u32) << PILE_BITS | index;
            self.depot.read(&held(pile), &mut room, &mut |chunk| {
                if packed::head(chunk).0 == label {
                    return take(chunk);
                }
                chunk.clone_into(&mut relabelled);
                packed::set_label(&mut relabelled, label);
                take(&relabelled)
            })?;
        }
        Ok(())
    }
}
