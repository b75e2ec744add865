//! Frontier steps: a small state, and its successors at each edge or vertex.

mod batch;
mod components;
mod frontier;
mod headings;
mod labelling;
mod local;
mod merging;
mod state;
mod strands;

use serde::{Deserialize, Serialize};

pub use batch::Next;
pub use components::Components;
pub use frontier::{End, Slot, Step};
pub use headings::Headings;
pub use labelling::{PartForm, Partition};
pub use state::{Cell, Cells, State};
pub use strands::{Link, Strands};

use crate::abi::MachineBox;
use crate::client::StepsRequest;
use crate::{Constraint, EdgeId, Graph, Result, Universe, VertexId};

/// The capability to run on the `zdd` engine, one edge or vertex at a time.
pub trait Steps: Constraint {
    /// Lays out the state and returns the machine that moves it. Called once for each order tried.
    fn steps(&self, layout: Layout) -> Result<Machine>;

    /// Which ends of an edge its step needs in the state. Leaving some out narrows the frontier.
    fn watches(&self, _edge: EdgeId) -> [bool; 2] {
        [true, true]
    }

    /// Whether its machine can report each vertex's part, by [`Branching::part_move`]. If no
    /// constraint can and weights must be tallied, the host traces the parts itself.
    fn labels_parts(&self) -> bool {
        false
    }
}

/// Whether a state lives on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No solution starts with these choices.
    Reject,
    /// Go on to the next level.
    Continue,
}

impl Verdict {
    /// `Continue` if the condition holds, else `Reject`.
    #[inline(always)]
    pub fn keep_if(condition: bool) -> Self {
        if condition { Self::Continue } else { Self::Reject }
    }
}

/// What a step does with its edge or vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Leave it out.
    Skip = 0,
    /// Put it in.
    Take = 1,
    /// Demand its absence. Only for [`Algebra::signed`](crate::Algebra::signed).
    Forbid = 2,
}

/// Transitions with at most one successor for taking an item and one for skipping it.
pub trait Rule: Send + Sync + 'static {
    /// Prepares the first state, whose cells are all 0.
    fn start(&self, _state: &mut State) -> Verdict {
        Verdict::Continue
    }

    /// Turns `state` into its successor.
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict;

    /// For speed: up to three cells whose values alone decide a step's verdicts, and which bits of the
    /// state it flips. The step then runs once for each combination of values, not for each state. Fill
    /// up with `Cell::default()`.
    fn deciding_cells(&self, _at: &Step) -> Option<[Cell; 3]> {
        None
    }

    /// False for those values of the deciding cells with which the step needs the rest of the state too.
    fn is_local(&self, _at: &Step, _state: &State) -> bool {
        true
    }

    /// Whether a state after the last level is a solution.
    fn accepts(&self, _state: &State) -> bool {
        true
    }
}

/// Transitions that may guess. Each solution must survive under exactly one sequence of guesses.
pub trait Branching: Send + Sync + 'static {
    /// Prepares the first state, whose cells are all 0.
    fn start(&self, _state: &mut State) -> Verdict {
        Verdict::Continue
    }

    /// Pushes every successor of `state`.
    fn successors(&self, at: &Step, state: &State, next: &mut Next);

    /// Whether a state after the last level is a solution.
    fn accepts(&self, _state: &State) -> bool {
        true
    }

    /// What a code given to [`Next::push_labelled`] at a step means; with no step, the start's move.
    fn part_move(&self, _at: Option<&Step>, _code: u64) -> PartMove {
        PartMove::default()
    }
}

/// What one step does to the parts. The open parts are numbered from 0, and new ones follow them.
/// Parts that are still open after the last level are complete then.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PartMove {
    /// Vertices that are assigned now, each with its part. A vertex is assigned at most once.
    pub joins: Vec<(VertexId, u32)>,
    /// For each part, new ones too, its number from now on; `None` once it is complete.
    pub becomes: Vec<Option<u32>>,
}

/// A state layout with its transitions, ready for the host.
pub struct Machine(pub(crate) MachineBox);

/// The order of the steps, and the cells of the state as they are handed out.
#[derive(Debug)]
pub struct Layout {
    graph: Graph,
    universe: Universe,
    steps: Vec<Step>,
    slots: usize,
    request: StepsRequest,
    /// The bits used of each word.
    used: Vec<u32>,
    vertex_cells: Vec<Cells>,
    merge: Option<merging::Merge>,
}

impl Layout {
    #[doc(hidden)]
    pub fn new(
        graph: &Graph,
        universe: Universe,
        order: &[u32],
        watches: &dyn Fn(EdgeId) -> [bool; 2],
        request: StepsRequest,
    ) -> Self {
        let (steps, slots) = frontier::plan(graph, universe, order, watches);
        Self {
            graph: graph.clone(),
            universe,
            steps,
            slots,
            request,
            used: vec![0],
            vertex_cells: Vec::new(),
            merge: None,
        }
    }

    /// A layout without steps, which only hands out cells.
    pub(crate) fn of_slots(graph: &Graph, slots: usize) -> Self {
        let (graph, universe, steps) = (graph.clone(), Universe::Edges, Vec::new());
        Self {
            graph,
            universe,
            steps,
            slots,
            request: StepsRequest::default(),
            used: vec![0],
            vertex_cells: Vec::new(),
            merge: None,
        }
    }

    /// The size of a state.
    pub(crate) fn words(&self) -> usize {
        self.used.len()
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Every step, in order. No step meets a vertex without edges in a set of edges.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// How many slots the frontier has.
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// Whether the host will ask this machine for [`PartMove`]s.
    pub fn wants_part_labels(&self) -> bool {
        self.request.label_parts
    }

    /// One cell for values from 0 to `most`.
    pub fn counter(&mut self, most: u64) -> Cell {
        let bits = u64::BITS - most.leading_zeros();
        if bits == 0 {
            return Cell::default();
        }
        if self.used[self.used.len() - 1] + bits > u64::BITS {
            self.used.push(0);
        }
        let word = self.used.len() - 1;
        self.used[word] += bits;
        Cell { word: word as u32, shift: self.used[word] - bits, mask: u64::MAX >> most.leading_zeros() }
    }

    /// A cell for each frontier vertex, for values from 0 to `most`. It is 0 when its vertex enters.
    pub fn per_vertex(&mut self, most: u64) -> Cells {
        let cells = Cells((0..self.slots).map(|_| self.counter(most)).collect());
        self.vertex_cells.push(cells.clone());
        cells
    }

    /// The machine of a step function, as in [`Rule::step`].
    pub fn stepping(
        self,
        step: impl Fn(&Step, &mut State, bool) -> Verdict + Send + Sync + 'static,
    ) -> Machine {
        struct Function<F>(F);
        impl<F: Fn(&Step, &mut State, bool) -> Verdict + Send + Sync + 'static> Rule for Function<F> {
            #[inline(always)]
            fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
                self.0(at, state, take)
            }
        }
        self.following(Function(step))
    }

    /// The machine that accepts nothing, for when it is clear beforehand that there is no solution.
    pub fn rejecting(self) -> Machine {
        struct Nothing;
        impl Rule for Nothing {
            fn start(&self, _: &mut State) -> Verdict {
                Verdict::Reject
            }

            fn step(&self, _: &Step, _: &mut State, _: bool) -> Verdict {
                Verdict::Reject
            }
        }
        self.following(Nothing)
    }

    /// The machine of a [`Rule`].
    pub fn following(self, rule: impl Rule) -> Machine {
        batch::machine(self, batch::Plain(rule))
    }

    /// The machine of transitions that guess.
    pub fn branching(self, rule: impl Branching) -> Machine {
        batch::machine(self, batch::Guessing(rule))
    }
}
