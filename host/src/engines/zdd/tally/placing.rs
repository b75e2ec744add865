//! Joins the pieces of a level as they are done, in their order and in memory that was used before.
//!
//! Fresh memory costs more than the tallies' arithmetic, so the lists of the level before the last are
//! written over, and a piece's own lists go round.

use std::collections::BTreeMap;
use std::sync::Mutex;

use rayon::prelude::*;

use super::tallies::Piece;
use crate::sweep::spill::held;
use crate::sweep::table::shares_of;

/// One for keys, and one for counts.
pub(super) type Lists = [Vec<u64>; 2];

pub(super) struct Placing<'a>(Mutex<State<'a>>);

struct State<'a> {
    /// What is left of the room for keys, and for counts.
    room: [&'a mut [u64]; 2],
    /// The pieces so far, without their keys and counts.
    placed: Vec<Piece>,
    /// By their numbers, those that were done before their turn, or for which no room is left.
    waiting: BTreeMap<usize, Piece>,
    idle: Vec<Lists>,
}

impl<'a> Placing<'a> {
    pub fn new(lists: &'a mut Lists) -> Self {
        let room = lists.each_mut().map(Vec::as_mut_slice);
        Self(Mutex::new(State { room, placed: Vec::new(), waiting: BTreeMap::new(), idle: Vec::new() }))
    }

    pub fn empty_piece(&self) -> Piece {
        let [keys, counts] = held(&self.0).idle.pop().unwrap_or_default();
        Piece { keys, counts, ..Piece::default() }
    }

    /// Takes the piece of this number, and copies all whose turn has come.
    pub fn hand_in(&self, number: usize, piece: Piece) {
        held(&self.0).waiting.insert(number, piece);
        while let Some((mut lists, places)) = self.next_in_turn() {
            for (list, place) in lists.iter_mut().zip(places) {
                place.copy_from_slice(list);
                list.clear();
            }
            held(&self.0).idle.push(lists);
        }
    }

    fn next_in_turn(&self) -> Option<(Lists, [&'a mut [u64]; 2])> {
        let State { room: [keys, counts], placed, waiting, .. } = &mut *held(&self.0);
        let fits = |piece: &Piece| piece.keys.len() <= keys.len() && piece.counts.len() <= counts.len();
        let mut piece =
            waiting.first_entry().filter(|own| *own.key() == placed.len() && fits(own.get()))?.remove();
        let lists = [&mut piece.keys, &mut piece.counts].map(std::mem::take);
        placed.push(piece);
        let places = [keys.split_off_mut(..lists[0].len())?, counts.split_off_mut(..lists[1].len())?];
        Some((lists, places))
    }

    /// All pieces, of which the last may still hold their keys and counts, and the room that was left unused.
    pub fn finish(self) -> (Vec<Piece>, [usize; 2]) {
        let State { room, placed, waiting, .. } = &mut *held(&self.0);
        let pieces = std::mem::take(placed).into_iter().chain(std::mem::take(waiting).into_values());
        (pieces.collect(), room.each_ref().map(|room| room.len()))
    }
}

/// Puts one list of each piece into `whole`, from `start` on. `whole` may be longer than that needs.
pub(super) fn append<T: Copy + Default + Send + Sync>(
    whole: &mut Vec<T>,
    start: usize,
    pieces: &mut [Piece],
    part: fn(&mut Piece) -> &mut Vec<T>,
) {
    let parts: Vec<Vec<T>> = pieces.iter_mut().map(|piece| std::mem::take(part(piece))).collect();
    let end = start + parts.iter().map(Vec::len).sum::<usize>();
    if end > whole.len() {
        // Zeroed pages, which the copying threads then touch first.
        let old = std::mem::replace(whole, vec![T::default(); end]);
        let copies = whole[..start].par_chunks_mut(1 << 16).zip(old[..start].par_chunks(1 << 16));
        copies.for_each(|(place, part)| place.copy_from_slice(part));
    }
    let places = shares_of(&mut whole[start..], parts.iter().map(Vec::len));
    parts.into_par_iter().zip(places).for_each(|(part, place)| place.copy_from_slice(&part));
}
