//! Adds nodes and edges at a moving position, and routes jumps through `catch` and `finally`.

use super::graph::{Graph, Node, NodeId};
use super::holding::Holdings;
use super::landmarks::{HeldId, Origin, Way};
use super::throws::Thrown;
use crate::model::{MethodId, Program, Type};
use crate::resolve::{Body, Expr};
use crate::source::Span;
use crate::syntax::tree::Name;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub struct Builder<'b, E, A> {
    pub graph: Graph<E>,
    pub(super) program: &'b Program,
    pub(super) body: &'b Body,
    pub(super) region: Region<'b, A>,
    pub(super) flights: FxHashSet<HeldId>,
    /// The new nodes run only while an unchecked exception is on its way out.
    pub(super) is_unwinding: bool,
}

/// The method, lambda or initialiser being built.
pub struct Region<'b, A> {
    /// Nothing where the code cannot be reached.
    pub(super) at: Option<NodeId>,
    /// Each with how many things were held outside it.
    frames: Vec<(Frame<'b, A>, usize)>,
    pub(super) holdings: Holdings,
    /// Where the returns gather, if something follows them.
    after_return: Option<NodeId>,
    /// Otherwise what cannot be resolved throws no checked exception out of it.
    declares_throws: bool,
    /// A resource is being closed while another exception is on its way.
    pub(super) suppresses_throws: bool,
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
        flight: Option<HeldId>,
    },
    /// For each clause, the types that it takes and where it starts.
    Catch {
        clauses: Vec<(&'b [Type], NodeId)>,
    },
    /// The jumps that must run the `finally` block first.
    Finally {
        waiting: Vec<Waiting>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Jump {
    Throw(Thrown),
    Return,
    /// To a node of the frame at this depth.
    To(usize, NodeId),
}

/// A jump from one place.
pub(super) struct Departure {
    pub jump: Jump,
    pub origin: Origin,
    /// The result that it takes along.
    pub carried: Vec<HeldId>,
}

/// Jumps that share a copy of a `finally` block.
pub(super) struct Waiting {
    pub jumps: Vec<(Jump, Origin)>,
    pub carried: Vec<HeldId>,
    pub node: NodeId,
}

impl Jump {
    pub fn is_unchecked(self) -> bool {
        matches!(self, Jump::Throw(Thrown::Unchecked | Thrown::Remote))
    }
}

impl Departure {
    pub fn new(jump: Jump, origin: Origin) -> Departure {
        Departure {
            jump,
            origin,
            carried: Vec::new(),
        }
    }
}

impl<A> Default for Region<'_, A> {
    fn default() -> Self {
        Region {
            at: None,
            frames: Vec::new(),
            holdings: Holdings::default(),
            after_return: None,
            declares_throws: false,
            suppresses_throws: false,
        }
    }
}

impl<'b, E, A> Builder<'b, E, A> {
    pub fn new(program: &'b Program, body: &'b Body, wants_landmarks: bool) -> Self {
        Builder {
            graph: Graph {
                landmarks: wants_landmarks.then(Box::default),
                ..Graph::default()
            },
            program,
            body,
            region: Region::default(),
            flights: FxHashSet::default(),
            is_unwinding: false,
        }
    }

    /// Starts a region for the code of `method`, which only `entry` leads to. Gives the one to go back to.
    pub fn enter(
        &mut self,
        method: Option<MethodId>,
        entry: Option<NodeId>,
        after_return: Option<NodeId>,
    ) -> Region<'b, A> {
        let start = self.node();
        self.graph.nodes[start].predecessors.extend(entry);
        let declares_throws = self.has_landmarks()
            && method.is_none_or(|method| !self.program.thrown_by(method).is_empty());
        std::mem::replace(
            &mut self.region,
            Region {
                at: Some(start),
                after_return,
                declares_throws,
                ..Region::default()
            },
        )
    }

    /// `end` is the last character of the region's code.
    pub fn leave(&mut self, outer: Region<'b, A>, end: Span) {
        self.exit(0, Way::End, Origin::At(end), true);
        self.region = outer;
    }

    pub fn is_reachable(&self) -> bool {
        self.region.at.is_some()
    }

    /// A node that nothing leads to yet.
    pub fn node(&mut self) -> NodeId {
        self.add(None)
    }

    /// Like [`Builder::node`], for an event that is to be [merged](Builder::merge) in later.
    pub fn later(&mut self, event: E) -> NodeId {
        self.add(Some(event))
    }

    fn add(&mut self, event: Option<E>) -> NodeId {
        let node = self.graph.nodes.push(Node {
            event,
            predecessors: SmallVec::new(),
        });
        if self.is_unwinding
            && let Some(landmarks) = &mut self.graph.landmarks
        {
            landmarks.unwinding.insert(node);
        }
        node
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

    /// The code at `span` may throw an unchecked exception.
    pub fn may_throw(&mut self, span: Span) {
        self.may_jump(Departure::new(
            Jump::Throw(Thrown::Unchecked),
            Origin::At(span),
        ));
    }

    pub fn may_throw_remotely(&mut self) {
        self.may_jump(Departure::new(
            Jump::Throw(Thrown::Remote),
            Origin::Unwritten,
        ));
    }

    /// Adds the edges for what the expression's own operation may throw.
    pub fn may_throw_in(&mut self, expr: &Expr) {
        if !self.region.frames.is_empty() || self.has_landmarks() {
            for thrown in Thrown::by(self.program, self.body, expr, self.has_landmarks()) {
                self.may_jump(Departure::new(Jump::Throw(thrown), Origin::At(expr.span)));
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

    pub(super) fn jump(&mut self, departure: Departure) {
        self.may_jump(departure);
        self.stop();
    }

    /// Adds the edges of a jump from here, and stays here.
    pub(super) fn may_jump(&mut self, mut departure: Departure) {
        if !self.is_reachable() {
            return;
        }
        let outermost = match &mut departure.jump {
            Jump::To(depth, _) => *depth + 1,
            Jump::Throw(thrown) if self.region.suppresses_throws => {
                *thrown = Thrown::Remote;
                0
            }
            _ => 0,
        };
        for depth in (outermost..self.region.frames.len()).rev() {
            if self.is_stopped_by(depth, &departure) {
                return;
            }
        }
        match departure.jump {
            Jump::To(depth, target) => {
                self.lead_out(self.region.frames[depth].1, &departure, Some(target))
            }
            Jump::Return => self.lead_out(0, &departure, self.region.after_return),
            // Nearly everything can throw one, and no code of this region runs after it.
            Jump::Throw(Thrown::Unchecked | Thrown::Remote) => {}
            Jump::Throw(Thrown::Unknown) if !self.region.declares_throws => {}
            Jump::Throw(_) => self.lead_out(0, &departure, None),
        }
    }

    /// Adds an edge that only a remote exception takes.
    pub(super) fn link_remotely(&mut self, target: NodeId) {
        let departure = Departure::new(Jump::Throw(Thrown::Remote), Origin::Unwritten);
        self.lead_out(self.open_scope(), &departure, Some(target));
    }

    /// Leads the jump into the frame's handlers. Tells whether one of them is sure to take it.
    fn is_stopped_by(&mut self, depth: usize, departure: &Departure) -> bool {
        let (program, has_landmarks) = (self.program, self.has_landmarks());
        let fresh = self.graph.next_node();
        let (frame, outside) = &mut self.region.frames[depth];
        let outside = *outside;
        match (frame, departure.jump) {
            (Frame::Catch { clauses }, Jump::Throw(thrown)) => {
                let last = clauses
                    .iter()
                    .position(|(types, _)| types.iter().any(|ty| thrown.must_be(program, ty)));
                let tried = clauses
                    .iter()
                    .take(last.map_or(usize::MAX, |last| last + 1));
                let taking =
                    tried.filter(|(types, _)| types.iter().any(|ty| thrown.may_be(program, ty)));
                let entries: SmallVec<[NodeId; 4]> = taking.map(|&(_, entry)| entry).collect();
                entries
                    .into_iter()
                    .for_each(|entry| self.lead_out(outside, departure, Some(entry)));
                last.is_some()
            }
            (Frame::Finally { waiting }, _) => {
                let gathered = gather(waiting, departure, fresh, has_landmarks);
                if gathered == fresh {
                    let was_unwinding = self.is_unwinding;
                    self.is_unwinding |= departure.jump.is_unchecked();
                    self.node();
                    self.is_unwinding = was_unwinding;
                }
                self.lead_out(outside, departure, Some(gathered));
                true
            }
            _ => false,
        }
    }

    /// Adds a side path that leaves all but the first `outside` things behind.
    fn lead_out(&mut self, outside: usize, departure: &Departure, target: Option<NodeId>) {
        let at = self.region.at;
        let way = match departure.jump {
            Jump::Throw(thrown) => Way::Throw(thrown),
            Jump::Return => Way::Return,
            Jump::To(..) => Way::Jump,
        };
        self.exit(outside, way, departure.origin, target.is_none());
        if let Some(target) = target {
            self.link(target);
        }
        self.region.at = at;
    }
}

/// Where the jump waits for a `finally` block: with its like, or else at the new node `fresh`.
/// Throws of different types go on to different places, which matters only to landmarks.
fn gather(
    waiting: &mut Vec<Waiting>,
    departure: &Departure,
    fresh: NodeId,
    is_exact: bool,
) -> NodeId {
    let jump = departure.jump;
    let is_alike = |known: Jump| match (known, jump) {
        (Jump::Throw(_), Jump::Throw(_)) if !is_exact => true,
        _ => known == jump || (known.is_unchecked() && jump.is_unchecked()),
    };
    let found = waiting.iter().position(|known| is_alike(known.jumps[0].0));
    let index = found.unwrap_or_else(|| {
        waiting.push(Waiting {
            jumps: Vec::new(),
            carried: Vec::new(),
            node: fresh,
        });
        waiting.len() - 1
    });
    let gathered = &mut waiting[index];
    if gathered.jumps.iter().all(|&(known, _)| known != jump) {
        let span = departure.origin.span();
        gathered
            .jumps
            .push((jump, span.map_or(Origin::Unwritten, Origin::Resumed)));
    }
    gathered.carried.extend(&departure.carried);
    gathered.node
}
