//! Ordering operations by what they wait for, without recursion.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Every index of `waits`, always the lowest that waits for nothing more. When none is ready, the
/// lowest of a cycle goes next and is marked.
pub(super) fn order(waits: &[Vec<usize>]) -> Vec<(usize, bool)> {
    let mut waiters = vec![Vec::new(); waits.len()];
    for (index, awaited) in waits.iter().enumerate() {
        awaited.iter().for_each(|other| waiters[*other].push(index));
    }
    let mut unmet: Vec<usize> = waits.iter().map(Vec::len).collect();
    let mut ready: BinaryHeap<_> =
        (0..waits.len()).filter(|index| unmet[*index] == 0).map(Reverse).collect();
    let mut done = vec![false; waits.len()];
    let mut finder = CycleFinder::new(waits);
    let mut ordered = Vec::with_capacity(waits.len());
    while let Some((index, in_cycle)) = ready
        .pop()
        .map(|Reverse(index)| (index, false))
        .or_else(|| Some((finder.next(&done)?, true)))
    {
        done[index] = true;
        ordered.push((index, in_cycle));
        for &waiter in &waiters[index] {
            unmet[waiter] -= 1;
            if unmet[waiter] == 0 && !done[waiter] {
                ready.push(Reverse(waiter));
            }
        }
    }
    ordered
}

/// Follows waits until one repeats. It keeps its trail, so a long way to many cycles is walked once.
struct CycleFinder<'a> {
    /// What each operation may still be waiting for.
    waits: Vec<&'a [usize]>,
    trail: Vec<usize>,
    place_in_trail: Vec<Option<usize>>,
    first_pending: usize,
}

impl<'a> CycleFinder<'a> {
    fn new(waits: &'a [Vec<usize>]) -> Self {
        let place_in_trail = vec![None; waits.len()];
        Self {
            waits: waits.iter().map(Vec::as_slice).collect(),
            trail: Vec::new(),
            place_in_trail,
            first_pending: 0,
        }
    }

    /// The lowest operation of a cycle, given that none is ready; `None` once all are done.
    fn next(&mut self, done: &[bool]) -> Option<usize> {
        // Each waits for the next, so those that have run since are at the end.
        while self.trail.last().is_some_and(|last| done[*last]) {
            self.cut(self.trail.len() - 1);
        }
        loop {
            let next = match self.trail.last() {
                Some(&last) => {
                    let pending = self.waits[last].iter().position(|awaited| !done[*awaited])?;
                    self.waits[last] = &self.waits[last][pending..];
                    self.waits[last][0]
                }
                None => {
                    self.first_pending +=
                        done[self.first_pending..].iter().position(|done| !done)?;
                    self.first_pending
                }
            };
            if let Some(start) = self.place_in_trail[next] {
                let lowest = *self.trail[start..].iter().min()?;
                self.cut(self.place_in_trail[lowest]?);
                return Some(lowest);
            }
            self.place_in_trail[next] = Some(self.trail.len());
            self.trail.push(next);
        }
    }

    fn cut(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|index| self.place_in_trail[index] = None);
    }
}

#[cfg(test)]
mod tests {
    use super::order;

    #[test]
    fn every_graph_of_four_is_ordered_whole_and_only_cycles_are_marked() {
        for edges in 0_u32..1 << 16 {
            let waits: Vec<Vec<usize>> = (0..4)
                .map(|from| {
                    (0..4).filter(|to| *to != from && edges & 1 << (from * 4 + to) != 0).collect()
                })
                .collect();
            let mut done = [false; 4];
            for (index, in_cycle) in order(&waits) {
                let ready =
                    (0..4).find(|i| !done[*i] && waits[*i].iter().all(|awaited| done[*awaited]));
                assert_eq!(ready, Some(index).filter(|_| !in_cycle), "{waits:?}");
                let mut reached = waits[index].clone();
                for _ in 0..3 {
                    reached.extend(
                        reached
                            .clone()
                            .into_iter()
                            .filter(|i| !done[*i])
                            .flat_map(|i| waits[i].clone()),
                    );
                }
                assert!(!in_cycle || reached.contains(&index), "{waits:?}");
                done[index] = true;
            }
            assert_eq!(done, [true; 4], "{waits:?}");
        }
    }
}
