//! Adds nodes and edges at a moving position, and routes jumps through `catch` and `finally`.

use super::graph::{Exit, Graph, Node, NodeId, Way};
use super::throws::Thrown;
use crate::model::{Program, Type};
use crate::resolve::{Body, Expr, VariableId};
use crate::syntax::tree::Name;

pub struct Builder<'b, E, A> {
    pub graph: Graph<E>,
    pub(super) program: &'b Program,
    pub(super) body: &'b Body,
    region: Region<'b, A>,
}

/// The method, lambda or initialiser being built.
pub struct Region<'b, A> {
    /// Nothing where the code cannot be reached.
    at: Option<NodeId>,
    /// Each with how many variables were in scope outside it.
    frames: Vec<(Frame<'b, A>, usize)>,
    in_scope: Vec<VariableId>,
    /// Where the returns gather, if something follows them.
    after_return: Option<NodeId>,
}

/// A statement that the current position is inside of, and that jumps may concern.
pub(super) enum Frame<'b, A> {
    Loop {
        labels: Vec<Name>,
        exit: NodeId,
        next: NodeId,
    },
    Labelled {
        label: Name,
        exit: NodeId,
    },
    Switch {
        exit: NodeId,
    },
    SwitchExpression {
        exit: NodeId,
        results: &'b [Expr],
        ask: A,
    },
    /// For each clause, the types that it takes and where it starts.
    Catch {
        clauses: Vec<(&'b [Type], NodeId)>,
    },
    /// The jumps that must run the `finally` block first, with where they gather. All throws gather in one place.
    Finally {
        waiting: Vec<(Vec<Jump>, NodeId)>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Jump {
    Throw(Thrown),
    Return,
    /// To a node of the frame at this depth.
    To(usize, NodeId),
}

impl<A> Default for Region<'_, A> {
    fn default() -> Self {
        Region {
            at: None,
            frames: Vec::new(),
            in_scope: Vec::new(),
            after_return: None,
        }
    }
}

impl<'b, E, A> Builder<'b, E, A> {
    pub fn new(program: &'b Program, body: &'b Body) -> Self {
        Builder {
            graph: Graph::default(),
            program,
            body,
            region: Region::default(),
        }
    }

    /// Starts a region that only `entry` leads to. Gives the one to go back to.
    pub fn enter(&mut self, entry: Option<NodeId>, after_return: Option<NodeId>) -> Region<'b, A> {
        let start = self.node();
        self.graph.nodes[start].predecessors.extend(entry);
        std::mem::replace(
            &mut self.region,
            Region {
                at: Some(start),
                after_return,
                ..Region::default()
            },
        )
    }

    pub fn leave(&mut self, outer: Region<'b, A>) {
        self.close_scope(0);
        self.region = outer;
    }

    pub fn is_reachable(&self) -> bool {
        self.region.at.is_some()
    }

    /// Has the graph mark each place where the variable goes out of scope.
    pub fn follow(&mut self, variable: VariableId) {
        self.region.in_scope.push(variable);
    }

    /// A node that nothing leads to yet.
    pub fn node(&mut self) -> NodeId {
        self.graph.nodes.push(Node {
            event: None,
            predecessors: Default::default(),
        })
    }

    /// Like [`Builder::node`], for an event that is to be [merged](Builder::merge) in later.
    pub fn later(&mut self, event: E) -> NodeId {
        self.graph.nodes.push(Node {
            event: Some(event),
            predecessors: Default::default(),
        })
    }

    /// Gives nothing where the code cannot be reached.
    pub fn emit(&mut self, event: E) -> Option<NodeId> {
        self.region.at?;
        let node = self.later(event);
        self.merge(node);
        Some(node)
    }

    /// Goes on at `target`, which here and any number of other places lead to.
    pub fn merge(&mut self, target: NodeId) {
        self.link(target);
        self.resume(target);
    }

    pub fn may_throw(&mut self) {
        self.may_jump(Jump::Throw(Thrown::Unchecked));
    }

    /// Adds the edges for what the expression's own operation may throw.
    pub fn may_throw_in(&mut self, expr: &Expr) {
        if !self.region.frames.is_empty() || !self.region.in_scope.is_empty() {
            for thrown in Thrown::by(self.program, self.body, expr) {
                self.may_jump(Jump::Throw(thrown));
            }
        }
    }

    /// Adds an edge from here, and stays here.
    pub(super) fn link(&mut self, target: NodeId) {
        let predecessors = &mut self.graph.nodes[target].predecessors;
        predecessors.extend(self.region.at.filter(|at| predecessors.last() != Some(at)));
    }

    /// Goes on at `target`, if anything leads there.
    pub(super) fn resume(&mut self, target: NodeId) {
        self.region.at = (!self.graph.predecessors(target).is_empty()).then_some(target);
    }

    /// Leads from `from`, if anything leads there, to `target`.
    pub(super) fn forward(&mut self, from: NodeId, target: NodeId) {
        if !self.graph.predecessors(from).is_empty() {
            self.graph.nodes[target].predecessors.push(from);
        }
    }

    pub(super) fn stop(&mut self) {
        self.region.at = None;
    }

    /// Gives what [`Builder::close_scope`] takes.
    pub(super) fn open_scope(&self) -> usize {
        self.region.in_scope.len()
    }

    pub(super) fn close_scope(&mut self, outside: usize) {
        self.exit(outside, Way::End);
        self.region.in_scope.truncate(outside);
    }

    pub(super) fn push(&mut self, frame: Frame<'b, A>) {
        self.region.frames.push((frame, self.open_scope()));
    }

    pub(super) fn pop(&mut self) -> Option<Frame<'b, A>> {
        self.region.frames.pop().map(|(frame, _)| frame)
    }

    /// The innermost frame for which `pick` has an answer, with its depth.
    pub(super) fn innermost<T>(
        &self,
        pick: impl Fn(&Frame<'b, A>) -> Option<T>,
    ) -> Option<(usize, T)> {
        let mut frames = self.region.frames.iter().enumerate().rev();
        frames.find_map(|(depth, (frame, _))| Some((depth, pick(frame)?)))
    }

    pub(super) fn jump(&mut self, jump: Jump) {
        self.may_jump(jump);
        self.stop();
    }

    /// Adds the edges of a jump from here, and stays here.
    pub(super) fn may_jump(&mut self, jump: Jump) {
        if !self.is_reachable() {
            return;
        }
        let outermost = if let Jump::To(depth, _) = jump {
            depth + 1
        } else {
            0
        };
        for depth in (outermost..self.region.frames.len()).rev() {
            if self.is_stopped_by(depth, jump) {
                return;
            }
        }
        match jump {
            Jump::To(depth, target) => {
                self.lead_out(self.region.frames[depth].1, jump, Some(target))
            }
            Jump::Return => self.lead_out(0, jump, self.region.after_return),
            // Nearly everything can throw one, and no code of this region runs after it.
            Jump::Throw(Thrown::Unchecked) => {}
            Jump::Throw(_) => self.lead_out(0, jump, None),
        }
    }

    /// Leads the jump into the frame's handlers. Tells whether one of them is sure to take it.
    fn is_stopped_by(&mut self, depth: usize, jump: Jump) -> bool {
        let (program, fresh) = (self.program, self.graph.next_node());
        let (frame, outside) = &mut self.region.frames[depth];
        let outside = *outside;
        match (frame, jump) {
            (Frame::Catch { clauses }, Jump::Throw(thrown)) => {
                let last = clauses
                    .iter()
                    .position(|(types, _)| types.iter().any(|ty| thrown.must_be(program, ty)));
                let tried = clauses
                    .iter()
                    .take(last.map_or(usize::MAX, |last| last + 1));
                let taking =
                    tried.filter(|(types, _)| types.iter().any(|ty| thrown.may_be(program, ty)));
                let entries: smallvec::SmallVec<[NodeId; 4]> =
                    taking.map(|&(_, entry)| entry).collect();
                entries
                    .into_iter()
                    .for_each(|entry| self.lead_out(outside, jump, Some(entry)));
                last.is_some()
            }
            (Frame::Finally { waiting }, _) => {
                let gathered = gather(waiting, jump, fresh);
                if gathered == fresh {
                    self.node();
                }
                self.lead_out(outside, jump, Some(gathered));
                true
            }
            _ => false,
        }
    }

    /// Adds a side path that leaves all but the first `outside` variables behind.
    fn lead_out(&mut self, outside: usize, jump: Jump, target: Option<NodeId>) {
        let at = self.region.at;
        let way = match jump {
            Jump::Throw(thrown) => Way::Throw(thrown),
            Jump::Return => Way::Return,
            Jump::To(..) => Way::Jump,
        };
        self.exit(outside, way);
        if let Some(target) = target {
            self.link(target);
        }
        self.region.at = at;
    }

    fn exit(&mut self, outside: usize, way: Way) {
        if self.is_reachable() && self.region.in_scope.len() > outside {
            let node = self.node();
            self.merge(node);
            self.graph.exits.push(Exit {
                node,
                variables: self.region.in_scope[outside..].into(),
                way,
            });
        }
    }
}

/// Where the jump waits for a `finally` block: with its like, or else at the new node `fresh`.
fn gather(waiting: &mut Vec<(Vec<Jump>, NodeId)>, jump: Jump, fresh: NodeId) -> NodeId {
    let is_alike =
        |known: Jump| known == jump || matches!((known, jump), (Jump::Throw(_), Jump::Throw(_)));
    let Some((jumps, gathered)) = waiting.iter_mut().find(|(jumps, _)| is_alike(jumps[0])) else {
        waiting.push((vec![jump], fresh));
        return fresh;
    };
    if !jumps.contains(&jump) {
        jumps.push(jump);
    }
    *gathered
}
