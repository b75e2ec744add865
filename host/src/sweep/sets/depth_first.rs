//! A small operation, depth first on a stack of its own. It costs next to nothing to start.

use frontis_sdk::Result;

use super::memo::key_of;
use super::operations::{Instruction, Operation, Term};
use super::{EMPTY, FamilyId, Store};

#[derive(Clone, Copy)]
enum Work {
    /// Pushes a result.
    Find(Operation, Term),
    /// Replaces the last two results with the operation's result on them.
    Combine(Operation),
    /// Replaces the last two results with their node at a level, which is the result for these operands.
    Finish(u32, Operation, [FamilyId; 2]),
}

/// They are reused from one operation to the next.
#[derive(Default)]
pub(super) struct Stacks {
    work: Vec<Work>,
    results: Vec<FamilyId>,
}

impl Store {
    /// `None` once `steps` are used up. What it has found by then is remembered.
    pub(super) fn depth_first(
        &mut self,
        operation: Operation,
        operands: [FamilyId; 2],
        steps: &mut usize,
    ) -> Result<Option<FamilyId>> {
        let Stacks { mut work, mut results } = std::mem::take(&mut self.stacks);
        work.clear();
        results.clear();
        work.push(Work::Find(operation, Term::On(operands)));
        let last_two = |results: &mut Vec<FamilyId>| {
            let (second, first) = (results.pop(), results.pop());
            [first, second].map(|result| result.unwrap_or(EMPTY))
        };
        let found = loop {
            let (operation, term) = match work.pop() {
                None => break results.pop(),
                Some(Work::Find(operation, term)) => (operation, term),
                Some(Work::Combine(operation)) => (operation, operation.on(last_two(&mut results))),
                Some(Work::Finish(level, operation, operands)) => {
                    let result = self.plain.node(level, last_two(&mut results))?;
                    let memo = self.memo_mut(operation, level);
                    memo.make_room(1);
                    memo.insert(key_of(operands), result);
                    self.remembered += 1;
                    results.push(result);
                    continue;
                }
            };
            let operands = match term {
                Term::On(operands) => operands,
                Term::Known(result) => {
                    results.push(result);
                    continue;
                }
            };
            let level = self.top(operation, operands);
            if let Some(result) = self.memo_mut(operation, level).get(key_of(operands)) {
                results.push(result);
                continue;
            } else if *steps == 0 {
                break None;
            }
            *steps -= 1;
            let terms = self.terms(operation, operands, level);
            work.push(Work::Finish(level, operation, operands));
            work.extend(operation.program().iter().rev().map(|instruction| match *instruction {
                Instruction::Push(term) => Work::Find(operation, terms[usize::from(term)]),
                Instruction::Combine(other) => Work::Combine(other),
            }));
        };
        self.stacks = Stacks { work, results };
        Ok(found)
    }
}
