//! All paths or cycles of some lengths, and those as induced subgraphs.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use frontis_sdk::{
    Algebra, Branching, Cell, Cells, Choice, End, Family, Layout, Link, Machine, Next, Result, Rule, State,
    Step, Strands, Verdict, VertexId,
};

/// The paths or the cycles with a number of edges in a range. A cycle has at least three.
#[derive(Clone)]
pub(crate) struct Strings {
    pub closed: bool,
    pub edges: RangeInclusive<usize>,
}

impl Strings {
    /// The members of `family` that hold none of them.
    pub fn forbid(&self, algebra: &mut Algebra, family: Family, induced: bool) -> Result<Family> {
        let strings = algebra.build(self.machine(algebra.layout()))?;
        if !induced {
            return algebra.non_superset(family, strings);
        }
        let without_chords = algebra.signed(strings, Chords::machine(algebra.layout()))?;
        algebra.avoiding(family, without_chords)
    }

    fn machine(&self, mut layout: Layout) -> Machine {
        let (least, most) = (*self.edges.start() as u64, *self.edges.end() as u64);
        let most = Some(most).filter(|&most| most < layout.graph().vertex_count() as u64);
        let growth = Growth {
            closed: self.closed,
            least,
            most,
            strands: Strands::new(&mut layout),
            length: layout.counter(most.unwrap_or(least)),
            tied_ends: layout.counter(if self.closed { 0 } else { 2 }),
            complete: layout.counter(1),
        };
        layout.following(growth)
    }
}

/// The state holds the strands so far, their length as far as it matters, and how many ends are placed.
struct Growth {
    closed: bool,
    least: u64,
    most: Option<u64>,
    strands: Strands,
    length: Cell,
    tied_ends: Cell,
    complete: Cell,
}

impl Growth {
    fn finish(&self, state: &mut State) -> Verdict {
        let is_whole = self.strands.open_ends(state) == 0 && state.get(self.length) >= self.least;
        self.strands.clear(state);
        [self.length, self.tied_ends].into_iter().for_each(|cell| state.set(cell, 0));
        state.set(self.complete, 1);
        Verdict::keep_if(is_whole)
    }
}

impl Rule for Growth {
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        if state.get(self.complete) == 1 {
            return Verdict::keep_if(!take);
        }
        if take {
            let [a, b] = at.ends() else { return Verdict::Reject };
            let is_too_long =
                !state.add(self.length, 1, self.most.unwrap_or(self.least)) && self.most.is_some();
            match (is_too_long, self.strands.link(state, a.slot, b.slot), self.closed) {
                (false, Link::Open, _) => {}
                (false, Link::Cycle, true) | (false, Link::Path, false) => return self.finish(state),
                _ => return Verdict::Reject,
            }
        }
        for end in at.ends() {
            if end.leaves && self.strands.is_open(state, end.slot) {
                if self.closed || !state.add(self.tied_ends, 1, 2) {
                    return Verdict::Reject;
                }
                if self.strands.tie_off(state, end.slot) == Link::Path {
                    return self.finish(state);
                }
            }
        }
        // Each further edge serves at most two open ends.
        let free_ends = if self.closed { 0 } else { 2 - state.get(self.tied_ends) };
        let needed = (self.strands.open_ends(state) as u64).saturating_sub(free_ends).div_ceil(2);
        Verdict::keep_if(self.most.is_none_or(|most| state.get(self.length) + needed <= most))
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}

const OUTSIDE: u64 = 0;
/// Guessed to be in the subgraph, but without a taken edge so far.
const PROMISED: u64 = 1;
const INSIDE: u64 = 2;
/// The other guess about a bundle: that its edges are chords.
const BARRED: u64 = 3;

/// Colours a subgraph's chords as forbidden: the edges between its vertices that it does not join.
///
/// A vertex guesses as it enters whether it is in the subgraph. A bundle of parallel edges guesses
/// alike whether one of them is. The state holds those guesses.
struct Chords {
    vertices: Cells,
    /// For each level, the cell of its bundle, and whether it is that bundle's last.
    bundles: Vec<Option<(Cell, bool)>>,
}

impl Chords {
    fn machine(mut layout: Layout) -> Machine {
        let mut levels: HashMap<[VertexId; 2], Vec<usize>> = HashMap::new();
        let steps = layout.steps().to_vec();
        let key = |step: &Step| {
            let [a, b] = step.pair().map(|end| end.vertex);
            [a.min(b), a.max(b)]
        };
        steps.iter().for_each(|step| levels.entry(key(step)).or_default().push(step.level()));
        let (mut bundles, mut free) = (vec![None; steps.len()], Vec::new());
        for step in steps.iter().filter(|step| step.ends().len() == 2) {
            let own = &levels[&key(step)];
            if own.len() > 1 && own[0] == step.level() {
                let cell = free.pop().unwrap_or_else(|| layout.counter(BARRED));
                own.iter().for_each(|&level| bundles[level] = Some((cell, Some(&level) == own.last())));
            }
            free.extend(bundles[step.level()].filter(|&(_, is_last)| is_last).map(|(cell, _)| cell));
        }
        let vertices = layout.per_vertex(INSIDE);
        layout.branching(Self { vertices, bundles })
    }

    /// What may become of an edge between two vertices of the subgraph, and of its bundle.
    fn choices(&self, at: &Step, state: &State) -> &'static [(Choice, u64)] {
        match self.bundles[at.level()].map(|(cell, is_last)| (state.get(cell), is_last)) {
            None => &[(Choice::Take, OUTSIDE), (Choice::Forbid, OUTSIDE)],
            Some((OUTSIDE, _)) => {
                &[(Choice::Take, INSIDE), (Choice::Skip, PROMISED), (Choice::Forbid, BARRED)]
            }
            Some((PROMISED, false)) => &[(Choice::Take, INSIDE), (Choice::Skip, PROMISED)],
            Some((PROMISED, true)) => &[(Choice::Take, INSIDE)],
            Some((INSIDE, _)) => &[(Choice::Skip, INSIDE)],
            Some(_) => &[(Choice::Forbid, BARRED)],
        }
    }

    fn options(&self, end: &End, state: &State) -> RangeInclusive<u64> {
        let known = state.get(self.vertices[end.slot]);
        if end.enters { OUTSIDE..=PROMISED } else { known..=known }
    }
}

impl Branching for Chords {
    fn successors(&self, at: &Step, state: &State, next: &mut Next) {
        let [a, b] = at.pair();
        for first in self.options(&a, state) {
            for second in self.options(&b, state).filter(|&second| a != b || second == first) {
                let is_within = a != b && first != OUTSIDE && second != OUTSIDE;
                for &(choice, bundle) in
                    if is_within { self.choices(at, state) } else { &[(Choice::Skip, OUTSIDE)] }
                {
                    next.push(choice, |state| {
                        if let Some((cell, is_last)) = self.bundles[at.level()] {
                            state.set(cell, if is_last { OUTSIDE } else { bundle });
                        }
                        let statuses = if choice == Choice::Take { [INSIDE; 2] } else { [first, second] };
                        Verdict::keep_if([a, b].iter().zip(statuses).all(|(end, status)| {
                            state.set(self.vertices[end.slot], status);
                            !end.leaves || status != PROMISED
                        }))
                    });
                }
            }
        }
    }
}
