//! A sweep over the vertices, each of which takes up to two links to earlier ones.
//!
//! A state does not say which vertex is which. It holds how many of each class of twins are unused, and the
//! strands so far as a sorted list, each by the classes of its two ends.

use frontis_sdk::{Counted, Counter, FieldReader, Machine, Result, Ways};

use super::bits_for;
use super::classes::{self, Level, TIED, WIDEST};
use super::distances::Circles;
use super::network::{Network, Term};

/// The classes of a strand's ends: the greater in the high byte.
type Strand = u16;
const NO_STRAND: Strand = Strand::MAX;
/// Tied off at both ends.
const PATH: Strand = 0;
/// With the two that a step may add before it is judged.
const MOST_STRANDS: usize = WIDEST / 2 + 3;

const COMPLETE: u64 = 1;
const ODD: u64 = 2;

#[inline(always)]
fn strand(a: u8, b: u8) -> Strand {
    Strand::from_le_bytes([a.min(b), a.max(b)])
}

/// Its place among all strands, in which only `PATH` has 0.
#[inline(always)]
fn code(strand: Strand) -> u64 {
    let [low, high] = strand.to_le_bytes().map(u64::from);
    high * (high + 1) / 2 + low
}

pub(super) fn machine(network: &Network, tightened: u32, order: &[u32]) -> Result<Machine> {
    let levels = classes::levels(network, order)?;
    let classes = levels.iter().map(|level| level.passages.len() as u8).max().unwrap_or(1);
    let strands: Vec<Strand> =
        (0..classes).flat_map(|high| (0..=high).map(move |low| strand(low, high))).collect();
    let limit = network.limit.unwrap_or(0).saturating_sub(tightened) as i32;
    let frontier =
        |level: &Level| level.passages.iter().map(|class| class.mask.min(WIDEST as u64) as i32).sum::<i32>();
    let by_frontier = levels.iter().map(frontier).max().unwrap_or(0).min(WIDEST as i32) / 2 + 1;
    // All but a terminal's strands have a link, and two more edges lead from each to the next.
    let by_length = network.limit.map_or(by_frontier, |_| (limit + 4) / 3);
    Ok(Machine::counting(Sweep {
        limit,
        halves: (network.limit.is_some() && network.is_bipartite()).into(),
        unused_bits: levels.iter().map(|level| level.unused_bits).max().unwrap_or(0),
        strand_bits: bits_for(strands.len() - 1),
        most_strands: by_frontier.min(by_length) as usize,
        strands,
        levels,
    }))
}

struct Sweep {
    levels: Vec<Level>,
    limit: i32,
    /// 1 in a bipartite graph. Lengths are then counted in pairs of edges, and the odd one is in the state.
    halves: i32,
    unused_bits: u32,
    strand_bits: u32,
    most_strands: usize,
    /// By their codes.
    strands: Vec<Strand>,
}

/// Earlier neighbours that can trade places. A link to one of them joins the step's vertex to `far`.
#[derive(Clone, Copy)]
struct Hook {
    class: u8,
    far: u8,
    /// The strand that the link continues, as it would be after the step; and where the state lists it.
    strand: Strand,
    place: u8,
    /// How many such strands, or unused vertices, there are; and how many of the ends of each are these.
    copies: u32,
    sides: u32,
    ties: i32,
    unit: u64,
}

/// What a successor differs in from a state whose vertices have only moved to their new classes.
#[derive(Clone, Copy)]
struct Change {
    removed: [Strand; 2],
    added: Strand,
    strands: i32,
    ties: i32,
    unused: u64,
}

/// The state at hand, in the classes after the step.
struct Moved {
    strands: [Strand; MOST_STRANDS],
    count: usize,
    odd: i32,
    /// By how much the shortest way to it may still grow.
    room: i32,
    successor: [Strand; MOST_STRANDS],
    circles: Circles,
}

impl Default for Moved {
    fn default() -> Self {
        let none = [NO_STRAND; MOST_STRANDS];
        Self { strands: none, count: 0, odd: 0, room: 0, successor: none, circles: Circles::default() }
    }
}

impl Change {
    #[inline(always)]
    fn linked(self, side: usize, hook: &Hook) -> Self {
        let mut removed = self.removed;
        removed[side] = hook.strand;
        let strands = self.strands - i32::from(hook.strand != NO_STRAND);
        Self { removed, strands, ties: self.ties + hook.ties, unused: self.unused - hook.unit, ..self }
    }

    /// Most changes fail here, before any strand is looked at.
    #[inline(always)]
    fn may_live(&self, level: &Level, room: i32) -> bool {
        let gaps = 2 * (self.strands - 1);
        let needed = level.distances.as_ref().filter(|_| self.strands > 0).map_or(0, |all| gaps + all.reach);
        (self.ties + level.unseen <= 2) & (gaps + level.unseen <= level.capacity) & (needed <= room)
    }
}

impl Sweep {
    #[inline(always)]
    fn offer(&self, level: &Level, moved: &mut Moved, change: &Change, term: Term, next: &mut Counted) {
        if change.may_live(level, moved.room - term.length as i32) {
            self.push(level, moved, change, term, next);
        }
    }

    #[inline(never)]
    fn push(&self, level: &Level, moved: &mut Moved, change: &Change, term: Term, next: &mut Counted) {
        // Without branches, as which strands go is as good as random.
        let ([mut first, mut second], mut count) = (change.removed, 0);
        for &own in &moved.strands[..moved.count] {
            let (is_first, is_second) = (own == first, (own == second) & (own != first));
            (first, second) = (
                first | (Strand::from(is_first) * NO_STRAND),
                second | (Strand::from(is_second) * NO_STRAND),
            );
            moved.successor[count] = own;
            count += usize::from(!(is_first | is_second));
        }
        insert(&mut moved.successor[..=count], change.added);
        let strands = &moved.successor[..change.strands as usize];
        let length = term.length as i32 + moved.odd;
        let ways = |most: i32| Ways {
            count: term.count,
            length: (length >> self.halves) as u16,
            most: (most >> self.halves) as u16,
        };
        if let [PATH, others @ ..] = strands {
            if others.is_empty() {
                next.push(ways(self.limit - (length & self.halves)), |state| state.put(COMPLETE, 2));
            }
            return;
        }
        let (ends, free) = (strands.iter().map(|own| own.to_le_bytes()), 2 - level.unseen - change.ties);
        let ends_in =
            |class: u8| ends.clone().map(|[a, b]| i32::from(a == class) + i32::from(b == class)).sum::<i32>();
        if level.crowded.iter().any(|&(class, served)| ends_in(class) > served + free) {
            return;
        }
        let room = moved.room - term.length as i32;
        let needed =
            level.distances.as_ref().map_or(0, |all| all.needed(ends, free, room, &mut moved.circles));
        // A longer list is that of a state which is reached only by ways that are too long.
        if needed <= room && strands.len() <= self.most_strands {
            let odd = length & self.halves;
            next.push(ways(self.limit - needed - odd), |state| {
                state.put(odd as u64 * ODD, 2);
                state
                    .put(change.unused & if free == 0 { level.passable } else { u64::MAX }, self.unused_bits);
                strands.iter().for_each(|&own| state.put(code(own), self.strand_bits));
            });
        }
    }

    /// Reads the rest of a state, and returns the change that changes nothing.
    #[inline(always)]
    fn read(
        &self,
        level: &Level,
        mut state: FieldReader,
        moved: &mut Moved,
        hooks: &mut Vec<Hook>,
    ) -> Change {
        let unused = state.take(self.unused_bits);
        hooks.clear();
        for &class in &level.linked {
            let own = &level.passages[usize::from(class)];
            let (far, copies) = (own.becomes, (unused >> own.shift & own.mask) as u32);
            if copies > 0 {
                let place = u8::MAX - class;
                hooks.push(Hook {
                    class,
                    far,
                    strand: NO_STRAND,
                    place,
                    copies,
                    sides: 1,
                    ties: own.ties,
                    unit: own.unit,
                });
            }
        }
        let (mut count, mut ties, mut code) = (0, 0, state.take(self.strand_bits));
        while code != 0 {
            let (own, place, mut copies) = (code, count as u8, 0);
            let [a, b] = self.strands[own as usize].to_le_bytes();
            let ends = [a, b].map(|class| &level.passages[usize::from(class)]);
            let strand = strand(ends[0].becomes, ends[1].becomes);
            while code == own {
                insert(&mut moved.strands[..=count], strand);
                (count, copies, ties) = (count + 1, copies + 1, ties + ends[0].ties + ends[1].ties);
                code = state.take(self.strand_bits);
            }
            let sides = 1 + u32::from(a == b);
            let hook = |class: u8, side: usize| Hook {
                class,
                far: ends[1 - side].becomes,
                strand,
                place,
                copies,
                sides,
                ties: -ends[side].ties,
                unit: 0,
            };
            if !ends[0].link.is_empty() {
                hooks.push(hook(a, 0));
            }
            if !ends[1].link.is_empty() && a != b {
                hooks.push(hook(b, 1));
            }
        }
        moved.count = count;
        let unused = level.moves.iter().map(|&(mask, turn)| (unused & mask).rotate_left(turn)).sum();
        Change { removed: [NO_STRAND; 2], added: NO_STRAND, strands: count as i32, ties, unused }
    }
}

/// Adds a strand to a sorted list, whose last place is spare.
#[inline(always)]
fn insert(list: &mut [Strand], mut strand: Strand) {
    if let [sorted @ .., spare] = list {
        sorted.iter_mut().for_each(|own| (*own, strand) = (strand.min(*own), strand.max(*own)));
        *spare = strand;
    }
}

impl Counter for Sweep {
    type Scratch = (Moved, Vec<Hook>);

    fn bits(&self) -> usize {
        2 + self.unused_bits as usize + self.most_strands * self.strand_bits as usize
    }

    fn successors(
        &self,
        level: usize,
        mut state: FieldReader,
        (moved, hooks): &mut Self::Scratch,
        next: &mut Counted,
    ) {
        let (level, flags) = (&self.levels[level], state.take(2));
        if flags == COMPLETE {
            return next.push(Ways { count: 1, length: 0, most: u16::MAX }, |state| state.put(COMPLETE, 2));
        }
        moved.odd = i32::from(flags == ODD);
        moved.room = self.limit - ((next.shortest() as i32) << self.halves) - moved.odd;
        let (same, own) = (self.read(level, state, moved, hooks), &level.own);
        let joined = Change { strands: same.strands + 1, ..same };
        // A terminal is a strand from the start, and so takes one link where another vertex takes two.
        let (alone, end, end_ties) = match level.is_terminal {
            true => (
                Change { added: strand(TIED, own.becomes), ties: same.ties + 1 + own.ties, ..joined },
                TIED,
                1,
            ),
            false => (Change { unused: same.unused + own.unit, ..same }, own.becomes, own.ties),
        };
        self.offer(level, moved, &alone, Term { length: 0, count: 1 }, next);
        let link = |hook: &Hook| &level.passages[usize::from(hook.class)].link;
        for (index, first) in hooks.iter().enumerate() {
            let (half, choices) = (joined.linked(0, first), first.copies * first.sides);
            let ending = Change { added: strand(end, first.far), ties: half.ties + end_ties, ..half };
            for term in link(first) {
                self.offer(level, moved, &ending, Term { count: term.count * choices, ..*term }, next);
            }
            for (ahead, second) in hooks[index..].iter().enumerate().filter(|_| !level.is_terminal) {
                // The two links must not lead to one vertex, or to one strand.
                let partners = (second.copies - u32::from(second.place == first.place)) * second.sides;
                if partners == 0 {
                    continue;
                }
                let through = Change { added: strand(first.far, second.far), ..half.linked(1, second) };
                let pairs = (choices * partners) >> u32::from(ahead == 0);
                for x in link(first) {
                    for y in link(second) {
                        let term = Term { length: x.length + y.length, count: pairs * x.count * y.count };
                        self.offer(level, moved, &through, term, next);
                    }
                }
            }
        }
    }

    fn accepts(&self, mut state: FieldReader) -> bool {
        state.take(2) == COMPLETE
    }
}
