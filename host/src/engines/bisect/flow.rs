//! A maximum flow from the vertices of one side to those of the other. Every cut between them costs its
//! value, plus the room that it leaves on the arcs across the cut.

use super::network::{Arc, FREE, Network, Side};

const UNREACHED: (u32, u32) = (u32::MAX, 0);

pub(super) struct Flow {
    pub value: i64,
    /// For each arc, how much more can run along it.
    pub room: Vec<i64>,
    /// Each arc that was sent along, with the amount, so that it can be taken back.
    trail: Vec<(u32, i64)>,
    /// For each vertex that a search reached, the vertex and the arc before it.
    came_by: Vec<(u32, u32)>,
    queue: Vec<u32>,
    arrivals: Vec<(u32, u32)>,
}

/// A point to go back to.
pub(super) type Mark = (usize, i64);

impl Flow {
    pub fn none(network: &Network) -> Self {
        let room = network.edges.iter().flat_map(|&(_, capacity)| [capacity; 2]).collect();
        let came_by = vec![UNREACHED; network.weights.len()];
        Self { value: 0, room, trail: Vec::new(), came_by, queue: Vec::new(), arrivals: Vec::new() }
    }

    #[inline]
    pub fn unused(&self, edge: usize) -> i64 {
        self.room[2 * edge].min(self.room[2 * edge + 1])
    }

    pub fn mark(&self) -> Mark {
        (self.trail.len(), self.value)
    }

    pub fn undo(&mut self, (length, value): Mark) {
        for (arc, amount) in self.trail.drain(length..) {
            self.room[arc as usize] += amount;
            self.room[arc as usize ^ 1] -= amount;
        }
        self.value = value;
    }

    /// Makes it a maximum again after a vertex got a side, or stops once it is over `most`. Its paths are
    /// short, to leave much unused.
    pub fn maximise(&mut self, network: &Network, sides: &[Side], from: u32, most: i64) {
        // From the second side it searches against the arcs.
        let side = sides[from as usize];
        while self.value <= most {
            self.queue.push(from);
            let mut visited = 0;
            while let Some(&vertex) = self.queue.get(visited).filter(|_| self.arrivals.is_empty()) {
                visited += 1;
                for &Arc { to, number } in network.arcs(vertex) {
                    let arc = number ^ u32::from(side);
                    if self.room[arc as usize] == 0 || sides[to as usize] == side {
                        continue;
                    } else if sides[to as usize] != FREE {
                        self.arrivals.push((vertex, arc));
                    } else if self.came_by[to as usize] == UNREACHED {
                        self.came_by[to as usize] = (vertex, arc);
                        self.queue.push(to);
                    }
                }
            }
            let is_maximal = self.arrivals.is_empty();
            for last in self.arrivals.drain(..) {
                let earlier =
                    |&(vertex, _): &(u32, u32)| (vertex != from).then(|| self.came_by[vertex as usize]);
                let path = || std::iter::successors(Some(last), earlier).map(|(_, arc)| arc);
                let amount = path().map(|arc| self.room[arc as usize]).min().unwrap_or(0);
                for arc in path().filter(|_| amount > 0) {
                    self.room[arc as usize] -= amount;
                    self.room[arc as usize ^ 1] += amount;
                    self.trail.push((arc, amount));
                }
                self.value += amount;
            }
            self.queue.drain(..).for_each(|vertex| self.came_by[vertex as usize] = UNREACHED);
            if is_maximal {
                return;
            }
        }
    }
}
