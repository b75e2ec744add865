//! What a user should know about the way that a run uses the graph.
//!
//! A reader cannot know which attributes will matter. It leaves its caveat on one as a property of the
//! graph, which crosses the ABI and is saved with a diagram. Reading the attribute makes it a note.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::cells::caveat_name;
use super::{Graph, Universe};

#[derive(Debug, Default)]
pub(super) struct Notes(Mutex<Said>);

#[derive(Debug, Default)]
struct Said {
    all: Vec<String>,
    /// How many of them were handed on.
    taken: usize,
    listener: Option<fn(&str)>,
}

impl Graph {
    fn said(&self) -> MutexGuard<'_, Said> {
        self.0.notes.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells the user, once, of something that was assumed. A plugin calls it while it is configured.
    pub fn note(&self, note: impl Into<String>) {
        let (note, mut said) = (note.into(), self.said());
        if !said.all.contains(&note) {
            said.all.push(note);
            let listener = said.listener;
            drop(said);
            listener.into_iter().for_each(|listener| self.on_note(listener));
        }
    }

    /// The notes that runs on this graph have made since the last call.
    pub fn take_notes(&self) -> Vec<String> {
        let mut said = self.said();
        let new = said.all[said.taken..].to_vec();
        said.taken = said.all.len();
        new
    }

    /// Hands each note on as soon as it is made.
    #[doc(hidden)]
    pub fn on_note(&self, listener: fn(&str)) {
        self.said().listener = Some(listener);
        self.take_notes().iter().for_each(|note| listener(note));
    }

    pub(crate) fn note_use_of(&self, on: Universe, attribute: &str) {
        if let Some(caveat) = self.property(&caveat_name(on, attribute)) {
            self.note(caveat);
        }
    }
}
