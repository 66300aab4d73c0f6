//! The part of the graph in which one variable's value matters, with each loop collapsed to a point.

use crate::flow::NodeId;
use crate::rules::demands::{Demands, Event, SlotId};
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

index_vec::define_index_type! { pub struct PointId = u32; }

/// Predecessors come before their successors.
#[derive(Default)]
pub struct Liveness {
    pub points: IndexVec<PointId, Point>,
    point_of: FxHashMap<NodeId, PointId>,
}

#[derive(Default)]
pub struct Point {
    /// The variable's uses and observations here, in source order.
    pub accesses: SmallVec<[NodeId; 4]>,
    pub is_loop: bool,
    pub predecessors: SmallVec<[PointId; 4]>,
    pub successors: SmallVec<[PointId; 4]>,
}

/// Tarjan's algorithm, run backwards from the accesses and stopped at definitions.
struct Search<'g> {
    graph: &'g Demands,
    slot: SlotId,
    liveness: Liveness,
    /// For each node on the stack, its position there.
    positions: FxHashMap<NodeId, usize>,
    stack: Vec<NodeId>,
}

impl Liveness {
    pub fn of(graph: &Demands, slot: SlotId) -> Liveness {
        let mut search = Search {
            graph,
            slot,
            liveness: Liveness::default(),
            positions: FxHashMap::default(),
            stack: Vec::new(),
        };
        graph.slots[slot]
            .accesses
            .iter()
            .for_each(|&access| search.visit(access));
        search.liveness
    }

    /// Nothing if no access follows the node.
    pub fn point(&self, node: NodeId) -> Option<PointId> {
        self.point_of.get(&node).copied()
    }

    /// The accesses that can follow a point, in source order.
    pub fn accesses_from(&self, start: PointId) -> Vec<NodeId> {
        let mut is_reached = index_vec![false; self.points.len()];
        is_reached[start] = true;
        let mut accesses = Vec::new();
        for (index, point) in self.points.iter_enumerated().skip(start.index()) {
            if is_reached[index] {
                accesses.extend(&point.accesses);
                point
                    .successors
                    .iter()
                    .for_each(|&successor| is_reached[successor] = true);
            }
        }
        accesses.sort_unstable();
        accesses
    }
}

impl<'g> Search<'g> {
    fn predecessors(&self, node: NodeId) -> &'g [NodeId] {
        match self.graph.flow.event(node) {
            Some(Event::Define(slot)) if *slot == self.slot => &[],
            _ => self.graph.flow.predecessors(node),
        }
    }

    fn visit(&mut self, root: NodeId) {
        // Each entry is a node, how many of its edges are done, and the lowest position it reaches.
        let mut path: Vec<(NodeId, usize, usize)> = Vec::new();
        let mut next = Some(root);
        loop {
            if let Some(node) = next
                .take()
                .filter(|node| !self.liveness.point_of.contains_key(node))
            {
                match (self.positions.get(&node), path.last_mut()) {
                    (Some(&position), Some(top)) => top.2 = top.2.min(position),
                    _ => {
                        self.positions.insert(node, self.stack.len());
                        path.push((node, 0, self.stack.len()));
                        self.stack.push(node);
                    }
                }
            }
            let Some((node, done, lowest)) = path.pop() else {
                return;
            };
            if let Some(&predecessor) = self.predecessors(node).get(done) {
                path.push((node, done + 1, lowest));
                next = Some(predecessor);
            } else if self.stack[lowest] == node {
                self.collapse(lowest);
            } else if let Some(top) = path.last_mut() {
                top.2 = top.2.min(lowest);
            }
        }
    }

    fn collapse(&mut self, position: usize) {
        let index = self.liveness.points.next_idx();
        let mut point = Point::default();
        for &node in &self.stack[position..] {
            self.positions.remove(&node);
            self.liveness.point_of.insert(node, index);
            point.accesses.extend(
                self.graph
                    .access(node)
                    .filter(|access| access.slot == self.slot)
                    .map(|_| node),
            );
        }
        let predecessors: SmallVec<[NodeId; 2]> = self.stack[position..]
            .iter()
            .flat_map(|&node| self.predecessors(node))
            .copied()
            .collect();
        for predecessor in predecessors {
            match self.liveness.point(predecessor) {
                Some(other) if other != index => {
                    point.predecessors.push(other);
                    self.liveness.points[other].successors.push(index);
                }
                _ => point.is_loop = true,
            }
        }
        point.accesses.sort_unstable();
        self.stack.truncate(position);
        self.liveness.points.push(point);
    }
}
