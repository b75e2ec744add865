//! Finished levels, which are written once and in sequence, and then read in place.
//!
//! They are mapped from scratch files, so the code that reads them need not know where they are, and
//! their pages can be given back at any moment.
#![allow(unsafe_code, reason = "a slice that may lie in a mapped file")]

use std::fs::File;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use bytemuck::Pod;
use frontis_sdk::Result;
use memmap2::MmapRaw;

use super::disk::{Claim, Disk};

/// Lists share files of this size, since a process may have only so many mappings.
const FILE_BYTES: usize = 32 << 20;
/// Enough for any item.
const ALIGNMENT: usize = 64;

/// The files of all runs, as a diagram may outlive the run that built it.
static MAPPED: Mutex<Vec<Weak<Mapping>>> = Mutex::new(Vec::new());

struct Mapping {
    map: MmapRaw,
    claim: Mutex<Claim>,
}

/// A list that no longer changes, in memory or on a shelf.
#[derive(Clone)]
pub(crate) struct Shelved<T: 'static> {
    /// It lives as long as the owner, and is only lent out for as long as `self` is.
    items: *const [T],
    _owner: Arc<dyn Send + Sync>,
}

// SAFETY: it is a shared slice, together with what keeps that alive.
unsafe impl<T: Sync> Send for Shelved<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Shelved<T> {}

// It cannot be changed, so a panic cannot leave it half changed.
impl<T> std::panic::UnwindSafe for Shelved<T> {}
impl<T> std::panic::RefUnwindSafe for Shelved<T> {}

impl<T: Pod + Send + Sync> From<Vec<T>> for Shelved<T> {
    fn from(items: Vec<T>) -> Self {
        let owner = Arc::new(items);
        Self { items: owner.as_slice(), _owner: owner }
    }
}

impl<T: Pod + Send + Sync> Default for Shelved<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> std::ops::Deref for Shelved<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the owner holds these items, and neither moves nor changes them. A shelf's file has no
        // name, and is never written where a list is lent out.
        unsafe { &*self.items }
    }
}

impl<T: std::fmt::Debug> std::fmt::Debug for Shelved<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (**self).fmt(f)
    }
}

pub(crate) struct Shelf {
    pub disk: Arc<Disk>,
    /// The file that is being filled, and where its free room starts.
    open: Mutex<Option<(File, Arc<Mapping>, usize)>>,
}

impl Shelf {
    pub fn new(disk: Arc<Disk>) -> Self {
        Self { disk, open: Mutex::default() }
    }

    pub fn put<T: Pod>(&self, items: &[T]) -> Result<Shelved<T>> {
        let (mapping, start) = self.write(bytemuck::cast_slice(items))?;
        let first = mapping.map.as_ptr().wrapping_add(start).cast();
        Ok(Shelved { items: std::ptr::slice_from_raw_parts(first, items.len()), _owner: mapping })
    }

    /// A list that is made in place, from zeros.
    pub fn fill<T: Pod>(
        &self,
        len: usize,
        fill: &mut dyn FnMut(&mut [T]) -> Result<()>,
    ) -> Result<Shelved<T>> {
        let bytes = len * size_of::<T>();
        let (file, mapping, _) = self.new_file(bytes)?;
        mapping.claim.lock().unwrap_or_else(PoisonError::into_inner).grow(bytes as u64)?;
        // A full disk must show here, as an error, and not as a fault in the mapping.
        let zeros = vec![0; bytes.min(1 << 20)];
        for start in (0..bytes).step_by(zeros.len()) {
            self.disk.write_at(&file, &zeros[..zeros.len().min(bytes - start)], start as u64)?;
        }
        let items = std::ptr::slice_from_raw_parts_mut(mapping.map.as_mut_ptr().cast(), len);
        // SAFETY: the mapping is this long, starts at a page, and is known to no other list.
        fill(unsafe { &mut *items })?;
        Ok(Shelved { items, _owner: mapping })
    }

    fn write(&self, bytes: &[u8]) -> Result<(Arc<Mapping>, usize)> {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, mapping, start) = match open.take() {
            Some((file, mapping, start)) if start + bytes.len() <= mapping.map.len() => {
                (file, mapping, start)
            }
            _ => self.new_file(bytes.len().max(FILE_BYTES))?,
        };
        mapping.claim.lock().unwrap_or_else(PoisonError::into_inner).grow(bytes.len() as u64)?;
        self.disk.write_at(&file, bytes, start as u64)?;
        *open = Some((file, mapping.clone(), (start + bytes.len()).next_multiple_of(ALIGNMENT)));
        Ok((mapping, start))
    }

    fn new_file(&self, len: usize) -> Result<(File, Arc<Mapping>, usize)> {
        let file = self.disk.scratch_file()?;
        let map = file.set_len(len as u64).and_then(|()| MmapRaw::map_raw(&file));
        let map = map.map_err(|error| self.disk.failed(&error))?;
        let mapping = Arc::new(Mapping { map, claim: Mutex::new(self.disk.claim()) });
        let mut all = MAPPED.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|mapping| mapping.strong_count() > 0);
        all.push(Arc::downgrade(&mapping));
        Ok((file, mapping, 0))
    }

    /// Takes all shelved lists out of the process's memory. They come back as they are read.
    pub fn page_out() {
        #[cfg(unix)]
        for mapping in MAPPED.lock().unwrap_or_else(PoisonError::into_inner).iter().filter_map(Weak::upgrade)
        {
            // SAFETY: the mapping is shared, so its pages come back from the file as they were.
            _ = unsafe { mapping.map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
        }
    }
}
