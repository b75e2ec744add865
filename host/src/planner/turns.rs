//! Which of several engines have the cores.
//!
//! The diagram takes all cores or none, and the others one each. Each gets time in proportion to its
//! weight, which fades while it adds nothing to the board. On one thread time is the work that the engines
//! report, and they change turns only where they report it, so a run repeats. On more it is the clock.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::engines::interface::Role;
use crate::model::{Board, Engine, Pacer};

/// Times are in units of work, or in microseconds.
const SLICE: f64 = 2e4;
/// How long the diagram runs alone: longer on a graph so large that every engine needs that long to start.
const HEAD_START: f64 = 1e6;
const HEAD_START_PER_ITEM: f64 = 15.0;
/// Its share of that, by the most work that it expects.
const HEAD_START_SHARES: [(f64, f64); 2] = [(5e6, 1.0), (5e7, 0.3)];
/// How long the search runs before the provers, who do far better with a solution to beat.
const FINDERS_LEAD: f64 = 6e4;
/// With less time than this, the head start is a tenth as long.
const SHORT_RUN: Duration = Duration::from_secs(4);
/// The diagram's weight is this many times the time so far over the work that it expects, within these bounds.
const FORESIGHT: f64 = 5.0;
const DIAGRAM_WEIGHTS: [f64; 2] = [0.04, 4.0];
/// A diagram that expects more work than the first leaves after the second, as it would only fill the memory.
const HOPELESS: [f64; 2] = [1e12, 5e6];
/// A bounder is done quickly or not at all, so at first it has this weight, for this long.
const BOUNDERS_SPURT: [f64; 2] = [8.0, 2e6];
/// With no time limit and no prover left, the search ends after this long in vain for each item, within
/// these bounds, and no sooner than after twice the time that its best took.
const STALL_PER_ITEM: f64 = 2e3;
const STALL: [f64; 2] = [5e4, 1e7];
/// An engine's weight halves after about this long without news, and never falls below this share.
const PATIENCE: f64 = 1e6;
const LEAST_SHARE: f64 = 0.3;
/// How often a waiting engine looks at the limits.
const POLL: Duration = Duration::from_millis(15);

pub(super) struct Turns {
    board: Arc<Board>,
    cores: usize,
    head_start: f64,
    stall: Option<f64>,
    dismissal: OnceLock<&'static str>,
    diagrams_dismissal: OnceLock<&'static str>,
    table: Mutex<Table>,
    changed: Condvar,
}

struct Table {
    /// The hungriest for memory first.
    seats: Vec<Seat>,
    /// The time that all but the diagram have had, over their weights.
    others_lead: f64,
    /// The time of all slices so far.
    elapsed: f64,
    slice_began: Instant,
    slice_work: f64,
}

struct Seat {
    engine: Engine,
    role: Role,
    is_taken: bool,
    is_running: bool,
    work: f64,
    expected: f64,
    /// The time that it has had, and that when its engine last added to the board.
    time: f64,
    time_of_news: f64,
    credits: u64,
    /// Its time over its weight: the seat with the least is next.
    lead: f64,
}

impl Seat {
    fn weight(&self, elapsed: f64) -> f64 {
        if self.role == Role::Diagram {
            // A forecast that the work has overtaken was too low.
            let expected = self.expected.max(2.0 * self.work);
            return (FORESIGHT * (HEAD_START + elapsed) / expected)
                .clamp(DIAGRAM_WEIGHTS[0], DIAGRAM_WEIGHTS[1]);
        }
        if self.role == Role::Bounder && self.time < BOUNDERS_SPURT[1] {
            return BOUNDERS_SPURT[0];
        }
        let idle = (self.time - self.time_of_news) / (PATIENCE + self.time_of_news);
        LEAST_SHARE + (1.0 - LEAST_SHARE) / (1.0 + idle)
    }
}

impl Turns {
    pub fn new(
        entrants: &[(Engine, Role)],
        board: Arc<Board>,
        cores: usize,
        deadline: Option<Instant>,
        items: usize,
    ) -> Arc<Self> {
        let seat = |&(engine, role): &(Engine, Role)| Seat {
            engine,
            role,
            is_taken: true,
            is_running: false,
            work: 0.0,
            expected: 0.0,
            time: 0.0,
            time_of_news: 0.0,
            credits: 0,
            lead: if matches!(role, Role::Prover | Role::Bounder) { FINDERS_LEAD } else { 0.0 },
        };
        let seats = entrants.iter().map(seat).collect();
        let is_short = deadline.is_some_and(|deadline| deadline < Instant::now() + SHORT_RUN);
        let turns = Self {
            board,
            cores,
            head_start: if is_short {
                HEAD_START / 10.0
            } else {
                HEAD_START.max(items as f64 * HEAD_START_PER_ITEM)
            },
            stall: deadline.is_none().then(|| (items as f64 * STALL_PER_ITEM).clamp(STALL[0], STALL[1])),
            dismissal: OnceLock::new(),
            diagrams_dismissal: OnceLock::new(),
            table: Mutex::new(Table {
                seats,
                others_lead: 0.0,
                elapsed: 0.0,
                slice_began: Instant::now(),
                slice_work: 0.0,
            }),
            changed: Condvar::new(),
        };
        turns.deal(&mut turns.table());
        Arc::new(turns)
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn pacer(self: &Arc<Self>, seat: usize) -> Arc<dyn Pacer> {
        let is_diagram = self.table().seats[seat].role == Role::Diagram;
        Arc::new(Ticket { turns: self.clone(), seat, is_diagram })
    }

    /// Stops all engines.
    pub fn dismiss(&self, cause: &'static str) {
        self.dismissal.get_or_init(|| cause);
        self.changed.notify_all();
    }

    pub fn leave(&self, seat: usize) {
        let mut table = self.table();
        table.seats[seat].is_taken = false;
        if std::mem::take(&mut table.seats[seat].is_running) {
            self.deal(&mut table);
        }
    }

    fn slice_time(&self, table: &Table) -> f64 {
        if self.cores == 1 { table.slice_work } else { table.slice_began.elapsed().as_micros() as f64 }
    }

    fn has_head_start(&self, seat: &Seat) -> bool {
        let share = HEAD_START_SHARES
            .iter()
            .find(|&&(most, _)| seat.expected < most)
            .map_or(0.0, |&(_, share)| share);
        seat.role == Role::Diagram && seat.work.max(seat.time) < share * self.head_start
    }

    /// Charges the slice that has ended to those who ran in it.
    fn charge(&self, table: &mut Table) {
        let (time, elapsed) = (self.slice_time(table), table.elapsed);
        table.elapsed += time;
        (table.slice_began, table.slice_work) = (Instant::now(), 0.0);
        let others = || table.seats.iter().filter(|seat| seat.is_taken && seat.role != Role::Diagram);
        if others().any(|seat| seat.is_running) {
            table.others_lead += time / others().map(|seat| seat.weight(elapsed)).sum::<f64>();
        }
        for seat in &mut table.seats {
            if seat.is_running {
                seat.lead += if self.has_head_start(seat) { 0.0 } else { time / seat.weight(elapsed) };
                seat.time += time;
            }
            let credits = self.board.credits(seat.engine);
            if std::mem::replace(&mut seat.credits, credits) != credits {
                seat.time_of_news = seat.time;
            }
        }
    }

    fn dismiss_the_hopeless(&self, table: &Table) {
        let taken = || table.seats.iter().filter(|seat| seat.is_taken);
        let is_hopeless = |seat: &Seat| {
            seat.role == Role::Diagram && seat.expected > HOPELESS[0] && seat.time > HOPELESS[1]
        };
        if taken().any(is_hopeless) && taken().count() > 1 {
            self.diagrams_dismissal.get_or_init(|| "the diagram proved far too wide");
        }
        let has_stalled = |seat: &Seat| {
            let in_vain = seat.time - seat.time_of_news;
            seat.role == Role::Finder
                && self.stall.is_some_and(|stall| in_vain > stall.max(2.0 * seat.time_of_news))
        };
        if taken().next().is_some() && taken().all(has_stalled) {
            self.dismissal.get_or_init(|| "nothing better was found for a long time");
        }
    }

    /// Ends the slice, and says who runs in the next.
    fn deal(&self, table: &mut Table) {
        self.charge(table);
        self.dismiss_the_hopeless(table);
        let others_lead = table.others_lead;
        let (mut diagram, mut others): (Vec<&mut Seat>, Vec<_>) =
            table.seats.iter_mut().filter(|seat| seat.is_taken).partition(|seat| seat.role == Role::Diagram);
        let is_diagrams_turn = diagram
            .iter()
            .any(|seat| self.has_head_start(seat) || seat.lead < others_lead || others.is_empty());
        diagram.iter_mut().for_each(|seat| seat.is_running = is_diagrams_turn);
        others.sort_by(|a, b| a.lead.total_cmp(&b.lead));
        // One core cannot serve a great weight in full, and the debt must not outlast that weight.
        let least_lead = others.get(self.cores).map_or(0.0, |waiting| waiting.lead - 10.0 * SLICE);
        for (place, seat) in others.into_iter().enumerate() {
            (seat.is_running, seat.lead) =
                (!is_diagrams_turn && place < self.cores, seat.lead.max(least_lead));
        }
        self.changed.notify_all();
    }
}

struct Ticket {
    turns: Arc<Turns>,
    seat: usize,
    is_diagram: bool,
}

impl Pacer for Ticket {
    fn spend(&self, units: u64) -> bool {
        let mut table = self.turns.table();
        table.seats[self.seat].work += units as f64;
        if table.seats[self.seat].is_running {
            table.slice_work += units as f64;
            if self.turns.slice_time(&table) >= SLICE {
                self.turns.deal(&mut table);
            }
        }
        table.seats[self.seat].is_running
    }

    fn await_turn(&self) -> bool {
        let Turns { changed, cores, .. } = &*self.turns;
        let must_wait = |table: &mut Table| !table.seats[self.seat].is_running && self.dismissal().is_none();
        let waited = changed.wait_timeout_while(self.turns.table(), POLL, must_wait);
        let mut table = waited.unwrap_or_else(PoisonError::into_inner).0;
        // Those who run may be in code that reports no work.
        if *cores > 1 && self.turns.slice_time(&table) >= 2.0 * SLICE {
            self.turns.deal(&mut table);
        }
        table.seats[self.seat].is_running
    }

    fn dismissal(&self) -> Option<&'static str> {
        let Turns { dismissal, diagrams_dismissal, board, .. } = &*self.turns;
        let given = dismissal.get().or(diagrams_dismissal.get().filter(|_| self.is_diagram));
        given.copied().or(board.is_settled().then_some("the answer was found"))
    }

    fn expect(&self, units: f64) {
        self.turns.table().seats[self.seat].expected = units;
    }

    fn outlasts_another(&self) -> bool {
        self.turns.table().seats[..self.seat].iter().any(|seat| seat.is_taken)
    }
}
