//! The processes of one run, and the messages between them.
//!
//! A carrier moves the messages: it takes those that are [`outgoing`](Ranks::outgoing), and
//! [`deliver`](Ranks::deliver)s each rank's in the order of sending. A rank's last message says how it
//! ended, which wakes all who wait for it. So no failure leaves another rank hanging.
#![cfg_attr(not(feature = "mpi"), allow(dead_code, reason = "only MPI carries messages"))]

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use frontis_sdk::{Error, ErrorKind, Result};

/// Longer messages go in pieces.
const MOST_MESSAGE_BYTES: usize = 1 << 20;
/// A sender waits while this much has yet to go.
const MOST_QUEUED_BYTES: usize = 2 << 20;

/// The last byte of a message says what it is.
mod kind {
    pub const PIECE: u8 = 0;
    pub const FREIGHT: u8 = 1;
    pub const GATHERED: u8 = 2;
    pub const ENDED: u8 = 3;
}
const ERROR_KINDS: [ErrorKind; 3] = [ErrorKind::Input, ErrorKind::Limit, ErrorKind::Plugin];

/// Takes what other ranks [`send`](Ranks::send), on the carrier's thread.
pub(crate) type Receiver = Arc<dyn Fn(Vec<u8>) -> Result<()> + Send + Sync>;

pub(crate) struct Ranks {
    pub own: usize,
    pub count: usize,
    state: Mutex<State>,
    changed: Condvar,
    failure: OnceLock<Error>,
    sent: AtomicU64,
    has_shared_work: AtomicBool,
}

#[derive(Default)]
struct State {
    outgoing: Vec<(usize, Vec<u8>)>,
    queued_bytes: usize,
    peers: Vec<Peer>,
    receiver: Option<Receiver>,
}

#[derive(Clone, Default)]
struct Peer {
    pieces: Vec<u8>,
    gathered: VecDeque<Vec<u8>>,
    has_ended: bool,
}

impl Ranks {
    pub fn new(own: usize, count: usize) -> Arc<Self> {
        let state = Mutex::new(State { peers: vec![Peer::default(); count], ..State::default() });
        Arc::new(Self {
            own,
            count,
            state,
            changed: Condvar::new(),
            failure: OnceLock::new(),
            sent: 0.into(),
            has_shared_work: false.into(),
        })
    }

    pub fn alone() -> Arc<Self> {
        Self::new(0, 1)
    }

    pub fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.count).filter(|&rank| rank != self.own)
    }

    pub fn bytes_sent(&self) -> u64 {
        self.sent.load(Relaxed)
    }

    pub fn note_shared_work(&self) {
        self.has_shared_work.store(true, Relaxed);
    }

    /// Whether the ranks have divided any work, and not each done all of it.
    pub fn has_shared_work(&self) -> bool {
        self.has_shared_work.load(Relaxed)
    }

    /// Fails once any rank has.
    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |failure| Err(failure.clone()))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, is_ready: &dyn Fn(&State) -> bool) -> Result<MutexGuard<'_, State>> {
        let state =
            self.changed.wait_while(self.state(), |state| self.failure.get().is_none() && !is_ready(state));
        self.check().map(|()| state.unwrap_or_else(PoisonError::into_inner))
    }

    fn post(&self, state: &mut State, to: usize, kind: u8, bytes: &[u8]) {
        let last = bytes.len().saturating_sub(1) / MOST_MESSAGE_BYTES;
        for index in 0..=last {
            let piece = &bytes[index * MOST_MESSAGE_BYTES..bytes.len().min((index + 1) * MOST_MESSAGE_BYTES)];
            state.outgoing.push((to, [piece, &[if index == last { kind } else { kind::PIECE }]].concat()));
        }
        state.queued_bytes += bytes.len();
        self.sent.fetch_add((bytes.len() + last + 1) as u64, Relaxed);
        self.changed.notify_all();
    }

    /// It gets what is sent from now on. What comes while there is none is dropped.
    pub fn receive_with(&self, receiver: Option<Receiver>) {
        self.state().receiver = receiver;
    }

    pub fn send(&self, to: usize, bytes: &[u8]) -> Result<()> {
        let mut state = self.wait_until(&|state| state.queued_bytes < MOST_QUEUED_BYTES)?;
        self.post(&mut state, to, kind::FREIGHT, bytes);
        Ok(())
    }

    /// Each rank's bytes, once all have come to the same `point`. What they sent before has arrived by then.
    pub fn gather_bytes(&self, point: &str, own: &[u8]) -> Result<Vec<Vec<u8>>> {
        let (message, mut state) = ([own, point.as_bytes()].concat(), self.state());
        self.others().for_each(|rank| self.post(&mut state, rank, kind::GATHERED, &message));
        state.peers[self.own].gathered.push_back(message);
        drop(state);
        let has_come = |peer: &Peer| peer.has_ended || !peer.gathered.is_empty();
        let mut state = self.wait_until(&|state| state.peers.iter().all(has_come))?;
        let said = |(rank, peer): (usize, &mut Peer)| {
            let bytes = peer.gathered.pop_front().unwrap_or_default();
            bytes.strip_suffix(point.as_bytes()).map(<[u8]>::to_vec).ok_or_else(|| {
                Error::input(format!(
                    "ranks {} and {rank} do different work; give all the same command",
                    self.own
                ))
            })
        };
        state.peers.iter_mut().enumerate().map(said).collect()
    }

    /// The same for numbers.
    pub fn gather(&self, point: &str, own: &[u64]) -> Result<Vec<Vec<u64>>> {
        let own: Vec<u8> = own.iter().flat_map(|number| number.to_le_bytes()).collect();
        let numbers = |bytes: &Vec<u8>| bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        Ok(self.gather_bytes(point, &own)?.iter().map(numbers).collect())
    }

    fn blame(&self, error: Error) -> Error {
        error.at(format_args!("rank {}", self.own))
    }

    /// Tells the others that this rank is done, or why it gave up.
    pub fn end(&self, failure: Option<&Error>) {
        let message = failure.map_or(Vec::new(), |error| {
            let kind = ERROR_KINDS.iter().position(|&kind| kind == error.kind()).unwrap_or(0);
            // One that is passed on has its rank already.
            let text =
                if self.failure.get() == Some(error) { error.clone() } else { self.blame(error.clone()) };
            [text.to_string().as_bytes(), &[kind as u8]].concat()
        });
        let mut state = self.state();
        if !std::mem::replace(&mut state.peers[self.own].has_ended, true) {
            self.others().for_each(|rank| self.post(&mut state, rank, kind::ENDED, &message));
        }
        state.receiver = None;
    }

    /// For the carrier: what is to go to which rank, after a short wait if there is nothing. `None` once
    /// all ranks have ended and nothing is left.
    pub fn outgoing(&self, patience: Duration) -> Option<Vec<(usize, Vec<u8>)>> {
        let waited =
            self.changed.wait_timeout_while(self.state(), patience, |state| state.outgoing.is_empty());
        let mut state = waited.unwrap_or_else(PoisonError::into_inner).0;
        if std::mem::take(&mut state.queued_bytes) >= MOST_QUEUED_BYTES {
            self.changed.notify_all();
        }
        let is_over = state.outgoing.is_empty() && state.peers.iter().all(|peer| peer.has_ended);
        (!is_over).then(|| std::mem::take(&mut state.outgoing))
    }

    /// For the carrier: a message has come.
    pub fn deliver(&self, from: usize, mut bytes: Vec<u8>) {
        let (kind, mut state) = (bytes.pop(), self.state());
        let peer = &mut state.peers[from];
        if kind == Some(kind::PIECE) {
            return peer.pieces.append(&mut bytes);
        } else if !peer.pieces.is_empty() {
            bytes = [std::mem::take(&mut peer.pieces), bytes].concat();
        }
        match kind {
            Some(kind::GATHERED) => peer.gathered.push_back(bytes),
            Some(kind::FREIGHT) => {
                let receiver = state.receiver.clone().filter(|_| self.failure.get().is_none());
                drop(state);
                let Some(Err(error)) = receiver.map(|receive| receive(bytes)) else { return };
                state = self.state();
                _ = self.failure.set(self.blame(error));
            }
            _ => {
                peer.has_ended = true;
                if let Some(kind) = bytes.pop() {
                    let text = String::from_utf8_lossy(&bytes);
                    let error = match ERROR_KINDS.get(usize::from(kind)) {
                        Some(ErrorKind::Limit) => Error::limit(text),
                        Some(ErrorKind::Plugin) => Error::plugin(text),
                        _ => Error::input(text),
                    };
                    _ = self.failure.set(error);
                }
            }
        }
        drop(state);
        self.changed.notify_all();
    }
}
