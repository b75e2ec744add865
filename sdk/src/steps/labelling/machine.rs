use super::lanes::Lanes;
use super::moves::Codes;
use super::{PartForm, Partition};
use crate::{
    Branching, Cell, Choice, End, Layout, Machine, Next, PartMove, State, Step, Universe, Verdict, VertexId,
};

/// A vertex guesses its part as it enters. The state holds which frontier vertices are connected so
/// far (fragments), which fragments are to become one part, how many parts were opened, and which
/// open parts have a root. A wrong guess dies when a fragment leaves the frontier before it has met
/// the rest of its part.
pub(super) struct Labelling<L: Lanes> {
    form: PartForm,
    of_edges: bool,
    part_count: Option<usize>,
    is_root: Option<Vec<bool>>,
    /// Vertices that no step meets: each is a part by itself.
    lone: Vec<VertexId>,
    /// How many vertices enter after each level.
    yet_to_enter: Vec<usize>,
    fragments: L::Cells,
    parts: L::Cells,
    opened: Cell,
    /// A bit for each part, by its group's number.
    rooted: Cell,
    /// Only where the host asks for part moves.
    codes: Option<Codes>,
}

/// A state, unpacked.
#[derive(Clone, Copy)]
struct Open<L> {
    fragments: L,
    parts: L,
    opened: usize,
    rooted: u64,
    /// The parts before the step.
    earlier: L,
    /// For each of the step's first two ends that entered, a slot of its part plus 1: the lowest from
    /// before the step, or else that of the end which opened the part.
    joined: [u8; 2],
}

impl<L: Lanes> Open<L> {
    #[inline(always)]
    fn rename_part(&mut self, part: u8, to: u8) {
        self.parts.rename(part, to);
        self.rooted = (self.rooted & !(1 << part)) | (self.rooted >> part & 1) << to;
    }

    #[inline(always)]
    fn unite(&mut self, a: &End, b: &End) {
        let (a, b) = (self.fragments.get(a.slot.index()), self.fragments.get(b.slot.index()));
        self.fragments.rename(a.max(b), a.min(b));
    }

    #[inline(always)]
    fn part_of(&self, end: &End) -> u8 {
        self.parts.get(end.slot.index())
    }

    /// The move from the earlier parts to those `after` the step. `staying` is `parts` without the
    /// vertices that leave.
    fn code(&self, at: &Step, staying: L, after: L, codes: &Codes) -> u64 {
        let (mut numbers, mut count) = ([0; 2 + 64], 2);
        self.representatives(at).for_each(|slot| {
            let group = staying.lowest(self.parts.get(usize::from(slot) - 1));
            numbers[count] = if group == 0 { 0 } else { after.rank(group) };
            for (number, joined) in numbers.iter_mut().zip(self.joined) {
                *number |= if joined == slot { count as u8 - 1 } else { 0 };
            }
            count += 1;
        });
        codes.encode(&numbers[..count])
    }

    /// A slot of each part plus 1: the earlier parts in their order, then the new ones.
    #[inline(always)]
    fn representatives<'a>(&'a self, at: &'a Step) -> impl Iterator<Item = u8> {
        let opened =
            at.ends().iter().zip(self.joined).filter(|&(end, joined)| joined == end.slot.0 as u8 + 1);
        self.earlier.groups().chain(opened.map(|(_, joined)| joined))
    }
}

impl<L: Lanes> Labelling<L> {
    pub fn machine(partition: &Partition, mut layout: Layout) -> Machine {
        let graph = layout.graph().clone();
        let counted = partition
            .parts
            .filter(|&parts| layout.request.implied_parts != Some(parts) || partition.roots.is_some());
        let part_count = counted.or(partition.roots.as_ref().map(Vec::len));
        let of_edges = layout.universe == Universe::Edges;
        let lone: Vec<VertexId> =
            graph.vertices().filter(|&v| of_edges && graph.incident(v).is_empty()).collect();
        let mut waiting = graph.vertex_count() - lone.len();
        let yet_to_enter = layout.steps().iter().map(|step| {
            waiting -= step.ends().iter().filter(|end| end.enters).count();
            waiting
        });
        let labelling = Self {
            yet_to_enter: yet_to_enter.collect(),
            form: partition.form,
            of_edges,
            part_count,
            is_root: partition.roots.as_ref().map(|roots| graph.mark(roots)),
            lone,
            fragments: L::lay_out(&mut layout),
            parts: L::lay_out(&mut layout),
            opened: layout.counter(part_count.unwrap_or(0) as u64),
            rooted: layout.counter(if partition.roots.is_some() {
                u64::MAX >> (63 - layout.slots())
            } else {
                0
            }),
            codes: layout.wants_part_labels().then(Codes::default),
        };
        layout.branching(labelling)
    }

    /// Puts the step's `index`th end into the part that has a slot at `beside` - 1; a new one if that is its own.
    #[inline(always)]
    fn enter(&self, mut open: Open<L>, index: usize, end: &End, beside: u8) -> Option<Open<L>> {
        let (slot, own) = (end.slot.index(), end.slot.0 as u8 + 1);
        let mut part = own;
        if beside != own {
            let joined = open.parts.get(usize::from(beside) - 1);
            part = joined.min(own);
            open.rename_part(joined, part);
        } else if let Some(part_count) = self.part_count {
            open.opened += 1;
            (open.opened <= part_count).then_some(())?;
        }
        if self.is_root.as_ref().is_some_and(|is_root| is_root[end.vertex.index()]) {
            (open.rooted >> part & 1 == 0).then_some(())?;
            open.rooted |= 1 << part;
        }
        open.fragments.set(slot, own);
        open.parts.set(slot, part);
        open.joined[index] = beside;
        Some(open)
    }

    /// Lets the leaving vertices go, and pushes what remains if it can still become a solution.
    #[inline(always)]
    fn finish(&self, entered: &Open<L>, at: &Step, choice: Choice, next: &mut Next) -> Option<()> {
        let (mut open, mut staying) = (*entered, entered.parts);
        for end in at.ends().iter().filter(|end| end.leaves) {
            let slot = end.slot.index();
            let (fragment, part) = (open.fragments.get(slot), open.parts.get(slot));
            if part == 0 {
                continue;
            }
            open.fragments.set(slot, 0);
            open.parts.set(slot, 0);
            staying.set(slot, 0);
            let (fragment_heir, part_heir) = (open.fragments.lowest(fragment), open.parts.lowest(part));
            let rootless = self.is_root.is_some() && open.rooted >> part & 1 == 0;
            (fragment_heir != 0 || (part_heir == 0 && !rootless)).then_some(())?;
            open.fragments.rename(fragment, fragment_heir);
            open.rename_part(part, part_heir);
        }
        self.part_count
            .is_none_or(|count| open.opened + self.yet_to_enter[at.level()] >= count)
            .then_some(())?;
        let code = self.codes.as_ref().map_or(0, |codes| entered.code(at, staying, open.parts, codes));
        next.push_labelled(
            choice,
            #[inline(always)]
            |state| {
                open.fragments.store(&self.fragments, state);
                open.parts.store(&self.parts, state);
                state.put(self.opened, open.opened as u64);
                // Bit 0 is where the bits of complete parts went.
                state.put(self.rooted, open.rooted & !1);
                Some(code)
            },
        );
        Some(())
    }

    /// Calls `then` for each way to give the step's `index`th end a part.
    #[inline(always)]
    fn guess(&self, open: &Open<L>, at: &Step, index: usize, mut then: impl FnMut(&Open<L>)) {
        let end = &at.ends()[index];
        let mut besides = open.representatives(at).chain([end.slot.0 as u8 + 1]);
        // One call of `then` serves both cases, so that it is inlined once.
        loop {
            let guessed = if end.enters {
                let Some(beside) = besides.next() else { return };
                self.enter(*open, index, end, beside)
            } else {
                Some(*open)
            };
            if let Some(guessed) = &guessed {
                then(guessed);
            }
            if !end.enters {
                return;
            }
        }
    }

    #[inline(always)]
    fn decide_edge(&self, open: &Open<L>, at: &Step, next: &mut Next) {
        let [a, b] = at.pair();
        let inside = open.part_of(&a) == open.part_of(&b);
        if !inside || self.form != PartForm::Induced {
            self.finish(open, at, Choice::Skip, next);
        }
        let is_cycle = || open.fragments.get(a.slot.index()) == open.fragments.get(b.slot.index());
        if inside && !(self.form == PartForm::Forest && is_cycle()) {
            let mut joined = *open;
            joined.unite(&a, &b);
            self.finish(&joined, at, Choice::Take, next);
        }
    }

    fn decide_vertex(&self, open: &Open<L>, at: &Step, next: &mut Next) {
        self.finish(open, at, Choice::Take, next);
        let (own, neighbours) = (&at.ends()[0], &at.ends()[1..]);
        let kept = || neighbours.iter().filter(|end| open.part_of(end) != 0);
        self.guess(open, at, 0, |guessed| {
            if kept().all(|end| guessed.part_of(end) == guessed.part_of(own)) {
                let mut joined = *guessed;
                kept().for_each(|end| joined.unite(own, end));
                self.finish(&joined, at, Choice::Skip, next);
            }
        });
    }
}

impl<L: Lanes> Branching for Labelling<L> {
    fn start(&self, state: &mut State) -> Verdict {
        let rooted = self.is_root.as_ref().is_none_or(|is_root| self.lone.iter().all(|v| is_root[v.index()]));
        let few =
            self.part_count.is_none_or(|count| state.add(self.opened, self.lone.len() as u64, count as u64));
        Verdict::keep_if(rooted && few)
    }

    #[inline(always)]
    fn successors(&self, at: &Step, state: &State, next: &mut Next) {
        let (fragments, parts) = (L::load(&self.fragments, state), L::load(&self.parts, state));
        let (opened, rooted) = (state.get(self.opened) as usize, state.get(self.rooted));
        let open = Open { fragments, parts, opened, rooted, earlier: parts, joined: [0; 2] };
        match at.ends() {
            _ if !self.of_edges => self.decide_vertex(&open, at, next),
            [a, b] if !a.enters && !b.enters => self.decide_edge(&open, at, next),
            [a, b] if a.enters && b.enters => self.guess(&open, at, 0, |open| {
                self.guess(
                    open,
                    at,
                    1,
                    #[inline(always)]
                    |open| self.decide_edge(open, at, next),
                )
            }),
            ends => self.guess(
                &open,
                at,
                usize::from(ends.len() == 2 && ends[1].enters),
                #[inline(always)]
                |open| self.decide_edge(open, at, next),
            ),
        }
    }

    fn accepts(&self, state: &State) -> bool {
        self.part_count.is_none_or(|count| state.get(self.opened) == count as u64)
    }

    fn part_move(&self, at: Option<&Step>, code: u64) -> PartMove {
        match (at, &self.codes) {
            (Some(at), Some(codes)) => codes.decode(at, code),
            _ => PartMove {
                joins: self.lone.iter().copied().zip(0..).collect(),
                becomes: vec![None; self.lone.len()],
            },
        }
    }
}
