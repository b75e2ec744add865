//! The checkpoints of a sweep that makes a diagram: some numbers, and all the lists that it has made so far.
//!
//! Of the sweeps of one question, only the latest is saved. Those before it are made again.

use bytemuck::Pod;
use frontis_sdk::Result;

use super::frames::Reader;
use super::journal::Journal;

const FRAME_BYTES: usize = 1 << 20;

pub(crate) struct Saving<'a>(Option<&'a Journal>);

/// Gives back the numbers and the lists in the order in which they were saved.
pub(crate) struct Saved {
    numbers: std::vec::IntoIter<u64>,
    reader: Reader,
}

impl<'a> Saving<'a> {
    /// `key` must differ if the lists could; without one, or without a journal, nothing is saved.
    pub fn start(
        journal: Option<&'a Journal>,
        key: impl FnOnce() -> Result<Option<u64>>,
    ) -> Result<(Self, Option<Saved>)> {
        let Some(journal) = journal else { return Ok((Self(None), None)) };
        let Some(key) = key()? else { return Ok((Self(None), None)) };
        let saved = journal.turn_to(key).map(|resumed| {
            let mut reader = Reader::open(&resumed.files[0])?;
            reader.frame().map(|_| Saved { numbers: resumed.numbers.into_iter(), reader })
        });
        // An earlier sweep must not take the place of the checkpoint of a later one.
        Ok((Self(Some(journal).filter(|journal| !journal.has_a_checkpoint_ahead())), saved.transpose()?))
    }

    /// Writes a checkpoint if one is due. `list_done` is called as lists have been read.
    pub fn offer<'b>(
        &self,
        contents: &dyn Fn() -> (Vec<usize>, Vec<&'b [u8]>),
        list_done: &dyn Fn(),
    ) -> Result<()> {
        let Some(journal) = self.0 else { return Ok(()) };
        // Going through all levels after each of them would be slow on a long graph.
        if !journal.is_due(0)? {
            return Ok(());
        }
        let (numbers, lists) = contents();
        if !journal.is_due(lists.iter().map(|list| list.len() + 64).sum())? {
            return Ok(());
        }
        journal.write(numbers.into_iter().map(|number| number as u64).collect(), &mut |take| {
            let mut unreleased = 0;
            for list in &lists {
                take(&(list.len() as u64).to_le_bytes())?;
                for frame in list.chunks(FRAME_BYTES) {
                    take(frame)?;
                    unreleased += frame.len();
                    if unreleased >= 4 * FRAME_BYTES {
                        list_done();
                        unreleased = 0;
                    }
                }
            }
            Ok(())
        })
    }
}

impl Saved {
    pub fn number(&mut self) -> usize {
        self.numbers.next().unwrap_or(0) as usize
    }

    fn frame(&mut self) -> Result<Vec<u8>> {
        self.reader.frame()?.ok_or_else(|| self.reader.damaged("it ends too soon"))
    }

    pub fn list<T: Pod>(&mut self) -> Result<Vec<T>> {
        let bytes = self.frame()?.try_into().map_or(0, u64::from_le_bytes) as usize;
        let mut list = bytemuck::zeroed_vec(bytes / size_of::<T>());
        for place in bytemuck::cast_slice_mut::<T, u8>(&mut list).chunks_mut(FRAME_BYTES) {
            match self.frame()? {
                frame if frame.len() == place.len() => place.copy_from_slice(&frame),
                _ => return Err(self.reader.damaged("a list has the wrong length")),
            }
        }
        Ok(list)
    }

    pub fn finish(mut self) -> Result<()> {
        self.reader.frame()?.map_or(Ok(()), |_| Err(self.reader.damaged("something follows its end")))
    }
}
