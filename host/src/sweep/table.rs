//! Merging equal keys: the hash, the table of one shard, and the buckets that feed the shards.

/// About how many records a shard merges; its table and keys then fit the second-level cache.
pub(crate) const SHARD_RECORDS: usize = 6 << 10;
const MOST_SHARDS: usize = 1 << 11;

/// How far ahead of a bucket's end to prefetch. There are more buckets than the processor follows by itself.
const PREFETCH_WORDS: usize = 24;

#[inline(always)]
#[allow(
    unsafe_code,
    unused_variables,
    reason = "prefetching is an intrinsic, and only that of x86-64 is stable"
)]
pub(crate) fn prefetch<T>(place: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch is a hint that may name any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(place.cast());
    }
}

/// A number of words that is a constant in the common cases, so that loops over them unroll.
pub(crate) trait Width: Copy + Send + Sync {
    fn get(self) -> usize;
}

#[derive(Clone, Copy)]
pub(crate) struct Fixed<const WORDS: usize>;

impl<const WORDS: usize> Width for Fixed<WORDS> {
    #[inline(always)]
    fn get(self) -> usize {
        WORDS
    }
}

impl Width for usize {
    #[inline(always)]
    fn get(self) -> usize {
        self
    }
}

/// Evaluates `$body` with `$name` bound to a [`Width`]: a fixed one for the listed values.
macro_rules! with_width {
    ($name:ident = $value:expr, [$($fixed:literal),*], $body:expr) => {
        match $value {
            $($fixed => {
                let $name = $crate::sweep::table::Fixed::<$fixed>;
                $body
            })*
            $name => $body,
        }
    };
}
pub(crate) use with_width;

/// Its top bits choose the shard, and its low bits the place in that shard's table.
#[inline(always)]
pub(crate) fn hash(key: &[u64]) -> u64 {
    key.iter().fold(0x243F_6A88_85A3_08D3, |hash, &word| {
        let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    })
}

/// Adds a little-endian integer to one that is at least as long, and has room for the sum.
#[inline(always)]
pub(crate) fn add_limbs(sum: &mut [u64], term: &[u64]) {
    let mut carry = false;
    for (index, limb) in sum.iter_mut().enumerate() {
        (*limb, carry) = limb.carrying_add(term.get(index).copied().unwrap_or(0), carry);
    }
}

pub(crate) fn big_from_limbs(limbs: &[u64]) -> num_bigint::BigUint {
    num_bigint::BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// Numbers distinct keys in the order in which they first come, by open addressing.
#[derive(Default)]
pub(crate) struct Table {
    /// The number of a key, plus 1; 0 where there is none.
    places: Vec<u32>,
    len: usize,
}

impl Table {
    /// Empties it, for up to `records` keys. `keys` gets room for as many.
    pub fn reset(&mut self, records: usize, words: usize, keys: &mut Vec<u64>) {
        // Small tables are sparse, since a collision costs a mispredicted branch.
        let places = if records <= 4 * SHARD_RECORDS { 4 * records } else { records + records / 2 };
        self.places.clear();
        self.places.resize(places.next_power_of_two().max(2), 0);
        self.len = 0;
        if keys.len() < records * words {
            keys.resize(records * words, 0);
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The number of a key, which is added to `keys` if it is new. Keys are compared in full.
    #[inline(always)]
    pub fn intern(&mut self, words: impl Width, key: &[u64], keys: &mut [u64]) -> usize {
        intern(&mut self.places, &mut self.len, &key[..words.get()], keys)
    }

    /// The number of a key, if it has one. `keys` must not be empty.
    #[inline(always)]
    pub fn find(&self, words: impl Width, key: &[u64], keys: &[u64]) -> Option<usize> {
        let (words, mask) = (words.get(), self.places.len() - 1);
        let mut place = hash(&key[..words]) as usize & mask;
        loop {
            let held = self.places[place] as usize;
            if (held == 0) | (keys[held.saturating_sub(1) * words..][..words] == key[..words]) {
                return held.checked_sub(1);
            }
            place = (place + 1) & mask;
        }
    }

    /// As [`intern`](Self::intern), for records that start with a key. `then` gets each with its number.
    #[inline(always)]
    pub fn intern_records<'a>(
        &mut self,
        words: impl Width,
        records: impl Iterator<Item = &'a [u64]>,
        keys: &mut [u64],
        mut then: impl FnMut(&'a [u64], usize),
    ) {
        // The length stays in a register, as the next key waits for it.
        let (places, mut len) = (self.places.as_mut_slice(), self.len);
        for record in records {
            then(record, intern(places, &mut len, &record[..words.get()], keys));
        }
        self.len = len;
    }

    /// The same for records of one word, whose key is some of its bits.
    #[inline(always)]
    pub fn intern_words(
        &mut self,
        records: &[u64],
        bits: u64,
        keys: &mut [u64],
        mut then: impl FnMut(u64, usize),
    ) {
        let (places, mut len) = (self.places.as_mut_slice(), self.len);
        records.iter().for_each(|&record| then(record, intern(places, &mut len, &[record & bits], keys)));
        self.len = len;
    }

    #[inline(never)]
    pub fn intern_all(&mut self, words: impl Width, new: &[u64], keys: &mut [u64], numbers: &mut [u32]) {
        let mut index = 0;
        self.intern_records(words, new.chunks_exact(words.get()), keys, |_, number| {
            numbers[index] = number as u32;
            index += 1;
        });
    }
}

#[inline(always)]
fn intern(places: &mut [u32], len: &mut usize, key: &[u64], keys: &mut [u64]) -> usize {
    let (words, mask) = (key.len(), places.len() - 1);
    // Writing the key down first lets new and known keys take the same path, without a branch.
    keys[*len * words..][..words].copy_from_slice(key);
    let mut place = hash(key) as usize & mask;
    loop {
        let held = places[place] as usize;
        let number = std::hint::select_unpredictable(held == 0, *len, held.wrapping_sub(1));
        if keys[number * words..][..words].iter().zip(key).fold(0, |differ, (a, b)| differ | (a ^ b)) == 0 {
            places[place] = number as u32 + 1;
            *len += usize::from(held == 0);
            return number;
        }
        place = (place + 1) & mask;
    }
}

/// One task's records on their way to the shards. It is reused from level to level.
#[derive(Default)]
pub(crate) struct Buckets {
    pub of_shard: Vec<Vec<u64>>,
    /// Empty buckets that have room from before.
    idle: Vec<Vec<u64>>,
}

impl Buckets {
    pub fn reset(&mut self, shards: usize) {
        self.of_shard.resize_with(shards, Vec::new);
        self.of_shard.iter_mut().for_each(Vec::clear);
    }

    /// The same where the number of shards goes up and down all the time.
    pub fn reset_keeping(&mut self, shards: usize) {
        let Self { of_shard, idle } = self;
        idle.extend(of_shard.drain(shards.min(of_shard.len())..).rev());
        of_shard.resize_with(shards, || idle.pop().unwrap_or_default());
        of_shard.iter_mut().for_each(Vec::clear);
    }

    /// The same where about `words` words are to come. A bucket that once got far more than its share shrinks.
    pub fn reset_for(&mut self, shards: usize, words: usize) {
        self.reset(shards);
        let share = words / shards;
        for bucket in self.of_shard.iter_mut().filter(|bucket| bucket.capacity() > 2 * share + 64) {
            *bucket = Vec::with_capacity(share + share / 4);
        }
    }

    pub fn words(&self) -> usize {
        self.of_shard.iter().map(Vec::len).sum()
    }

    #[inline(always)]
    pub fn shard_of(&self, hash: u64) -> usize {
        (((hash >> 32) * self.of_shard.len() as u64) >> 32) as usize
    }

    /// Files a whole record by some hash.
    #[inline(always)]
    pub fn push_at(&mut self, hash: u64, record: &[u64]) {
        let shard = self.shard_of(hash);
        let bucket = &mut self.of_shard[shard];
        prefetch(bucket.as_ptr().wrapping_add(bucket.len() + PREFETCH_WORDS));
        bucket.extend_from_slice(record);
    }

    /// Files a key with what it carries, and returns its shard.
    #[inline(always)]
    pub fn push(&mut self, key: &[u64], payload: &[u64]) -> usize {
        let shard = self.shard_of(hash(key));
        let bucket = &mut self.of_shard[shard];
        prefetch(bucket.as_ptr().wrapping_add(bucket.len() + PREFETCH_WORDS));
        match (key, payload) {
            (&[key], &[payload]) => bucket.extend_from_slice(&[key, payload]),
            (&[key], &[low, high]) => bucket.extend_from_slice(&[key, low, high]),
            (&[first, second], &[payload]) => bucket.extend_from_slice(&[first, second, payload]),
            _ => {
                bucket.extend_from_slice(key);
                bucket.extend_from_slice(payload);
            }
        }
        shard
    }

    /// Files as many keys as there are payloads, each of `size` words.
    #[inline(always)]
    pub fn push_each(
        &mut self,
        words: impl Width,
        keys: &[u64],
        size: impl Width,
        payloads: impl ExactSizeIterator<Item: AsRef<[u64]>>,
    ) {
        let (words, size) = (words.get(), size.get());
        let [only] = &mut self.of_shard[..] else {
            return keys
                .chunks_exact(words)
                .zip(payloads)
                .for_each(|(key, payload)| _ = self.push(key, &payload.as_ref()[..size]));
        };
        let start = only.len();
        only.resize(start + payloads.len() * (words + size), 0);
        let records = only[start..].chunks_exact_mut(words + size);
        for (record, (key, payload)) in records.zip(keys.chunks_exact(words).zip(payloads)) {
            record[..words].copy_from_slice(key);
            record[words..].copy_from_slice(&payload.as_ref()[..size]);
        }
    }

    /// Files keys of one word, each with what it carries in bits that no key uses.
    #[inline(always)]
    pub fn push_words(&mut self, keys: &[u64], carried: impl Iterator<Item = u64>) {
        let records = keys.iter().zip(carried);
        match &mut self.of_shard[..] {
            [only] => only.extend(records.map(|(key, carried)| key | carried)),
            _ => records.for_each(|(&key, carried)| self.push_at(hash(&[key]), &[key | carried])),
        }
    }

    /// Files keys that carry nothing, and writes down the shard of each.
    #[inline(never)]
    pub fn push_all(&mut self, words: impl Width, keys: &[u64], shards: &mut [u16]) {
        for (key, shard) in keys.chunks_exact(words.get()).zip(shards) {
            *shard = self.push(key, &[]) as u16;
        }
    }
}

/// How many shards merge this many records. A power of two changes seldom, so buckets keep their size.
pub(crate) fn shards_for(records: usize) -> usize {
    (records / SHARD_RECORDS).next_power_of_two().min(MOST_SHARDS)
}

/// How many tasks share this many pieces of work.
pub(crate) fn tasks_for(pieces: usize) -> usize {
    let threads = rayon::current_num_threads();
    pieces.clamp(1, if threads == 1 { 1 } else { 2 * threads })
}

/// Cuts consecutive shares of these lengths from the front of `whole`, one for each task to write.
pub(crate) fn shares_of<T>(mut whole: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map(|length| whole.split_off_mut(..length).unwrap_or_default()).collect()
}
