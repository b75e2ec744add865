//! The machine of a reduction. Its states are sequences of fields, as they seldom have one for each vertex.

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RSlice, RString, RVec};

use crate::Machine;
use crate::abi::{MachineAbi, MachineBox, Reply, Successors, guard};

/// Transitions that only count. Every field of the first state is 0.
pub trait Counter: Send + Sync + 'static {
    /// Room to work in, which serves many states in turn.
    type Scratch: Default;

    /// The most bits in the fields of one state.
    fn bits(&self) -> usize;

    /// Pushes every successor of `state`.
    fn successors(&self, level: usize, state: FieldReader, scratch: &mut Self::Scratch, next: &mut Counted);

    /// Whether a state after the last level is a solution.
    fn accepts(&self, state: FieldReader) -> bool;
}

/// What one successor of a [`Counter`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ways {
    /// In how many ways the step leads there.
    pub count: u32,
    /// What each of them adds to the length.
    pub length: u16,
    /// The greatest length so far, this step's included, that can still be completed.
    pub most: u16,
}

impl Ways {
    #[inline(always)]
    fn code(self) -> u64 {
        u64::from(self.count) << 32 | u64::from(self.length) << 16 | u64::from(self.most)
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn of_code(code: u64) -> Self {
        Self { count: (code >> 32) as u32, length: (code >> 16) as u16, most: code as u16 }
    }
}

/// Reads the fields of a state, in the order in which they were written.
pub struct FieldReader<'a> {
    words: &'a [u64],
    used: u32,
}

impl FieldReader<'_> {
    /// The next field, of up to 64 bits. Those after the last are 0.
    #[inline(always)]
    pub fn take(&mut self, bits: u32) -> u64 {
        let word = |ahead: usize| self.words.get(self.used as usize / 64 + ahead).copied().unwrap_or(0);
        let value = ((u128::from(word(1)) << 64 | u128::from(word(0))) >> (self.used % 64)) as u64;
        self.used += bits;
        value & !u64::MAX.unbounded_shl(bits)
    }
}

/// Writes the fields of a successor.
pub struct FieldWriter<'a> {
    words: &'a mut RVec<u64>,
    last: u64,
    used: u32,
}

impl FieldWriter<'_> {
    /// Adds a field of up to 64 bits.
    ///
    /// # Panics
    /// If `value` has more.
    #[inline(always)]
    pub fn put(&mut self, value: u64, bits: u32) {
        assert!(value.unbounded_shr(bits) == 0, "a value is greater than its field");
        self.last |= value << self.used;
        if self.used + bits >= 64 {
            self.words.push(self.last);
            self.last = value.unbounded_shr(64 - self.used);
        }
        self.used = (self.used + bits) % 64;
    }
}

/// Collects the successors of one state.
pub struct Counted<'a> {
    words: usize,
    parent: u32,
    shortest: u32,
    out: &'a mut Successors,
}

impl Counted<'_> {
    /// No way to the state is shorter. A successor that would pass its [`Ways::most`] need not be pushed.
    #[inline(always)]
    pub fn shortest(&self) -> u32 {
        self.shortest
    }

    /// Adds the successor that `write` writes.
    #[inline(always)]
    pub fn push(&mut self, ways: Ways, write: impl FnOnce(&mut FieldWriter)) {
        let end = self.out.states.len() + self.words;
        let mut state = FieldWriter { words: &mut self.out.states, last: 0, used: 0 };
        write(&mut state);
        assert!(state.words.len() + usize::from(state.used > 0) <= end, "a state has too many bits");
        while state.words.len() < end {
            state.words.push(std::mem::take(&mut state.last));
        }
        self.out.arcs.push(self.parent << 2);
        self.out.moves.push(ways.code());
    }
}

impl Machine {
    /// The machine of a [`Counter`], for [`Reductions::counter`](crate::Reductions::counter).
    pub fn counting(counter: impl Counter) -> Self {
        let words = counter.bits().div_ceil(64).max(1);
        Self(MachineBox::from_value(Counting { counter, words }, TD_Opaque))
    }
}

struct Counting<C> {
    counter: C,
    words: usize,
}

impl<C: Counter> MachineAbi for Counting<C> {
    fn words(&self) -> u32 {
        self.words as u32
    }

    fn start(&self) -> Reply<RVec<u64>> {
        guard(|| Ok(vec![0; self.words].into()))
    }

    /// The moves of `out` come in as the length of the shortest way to each state.
    fn expand(&self, level: u32, states: RSlice<'_, u64>, out: &mut Successors) -> Reply<()> {
        guard(|| {
            let (lengths, mut scratch) = (out.moves.to_vec(), C::Scratch::default());
            out.states.clear();
            out.arcs.clear();
            out.moves.clear();
            for (parent, words) in states.chunks_exact(self.words).enumerate() {
                let shortest = lengths.get(parent).map_or(0, |&length| length as u32);
                let mut next = Counted { words: self.words, parent: parent as u32, shortest, out };
                self.counter.successors(
                    level as usize,
                    FieldReader { words, used: 0 },
                    &mut scratch,
                    &mut next,
                );
            }
            Ok(())
        })
    }

    fn accept(&self, states: RSlice<'_, u64>) -> Reply<RVec<bool>> {
        let accepts = |words| self.counter.accepts(FieldReader { words, used: 0 });
        guard(|| Ok(states.as_slice().chunks_exact(self.words).map(accepts).collect()))
    }

    fn part_moves(&self, _: u32, _: RSlice<'_, u64>) -> Reply<RString> {
        guard(|| Err(crate::Error::plugin("a counter labels no parts")))
    }
}
