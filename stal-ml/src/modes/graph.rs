//! The flow of values as a graph. What uses demand spreads backwards, and then locality spreads forwards.

use stal_syntax::Span;
use stal_syntax::table::{Id, Table};

use super::Region;
use super::escapes::Reason;

pub type NodeId = Id<Node>;
pub type CauseId = Id<Cause>;

/// A variable, a result, or the parameter or the result of an arrow.
pub struct Node {
    /// The region that it is defined in.
    pub home: Region,
    /// The innermost region that it can point into and still reach all its uses.
    pub demand: Region,
    /// The innermost region that it does point into.
    pub supply: Region,
    /// Whether it is in its home region if it is local at all, as a new object or the result of a call is.
    pub is_at_home: bool,
    /// Whether it is local unless it is demanded to be global.
    pub is_source: bool,
    /// Whether no demand counts.
    pub is_pinned: bool,
    pub cause: Option<CauseId>,
}

/// One step of the way by which a value gets out, and the rest of the way.
pub struct Cause {
    pub reason: Reason,
    pub span: Span,
    pub then: Option<CauseId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    /// To a variable of the same function.
    Within,
    /// Into or out of a function, where all that counts is whether the value is global.
    Across,
    /// Into a new object. That object can be local whatever it holds.
    Held,
}

struct Edge {
    from: NodeId,
    to: NodeId,
    flow: Flow,
    reason: Reason,
    span: Span,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Table<Node>,
    pub causes: Table<Cause>,
    edges: Vec<Edge>,
    /// The demands that uses make by themselves.
    limits: Vec<(NodeId, Region, Cause)>,
}

impl Graph {
    /// Adds `count` nodes, and gives the first.
    pub fn add_nodes(&mut self, count: usize) -> usize {
        let (first, home, demand, supply) =
            (self.nodes.all().len(), Region::CALLER, Region(u32::MAX), Region::GLOBAL);
        for _ in 0..count {
            self.nodes.push(Node {
                home,
                demand,
                supply,
                is_at_home: false,
                is_source: false,
                is_pinned: false,
                cause: None,
            });
        }
        first
    }

    pub fn connect(
        &mut self,
        from: Option<NodeId>,
        to: Option<NodeId>,
        flow: Flow,
        reason: Reason,
        span: Span,
    ) {
        self.edges.extend(from.zip(to).map(|(from, to)| Edge { from, to, flow, reason, span }));
    }

    /// Demands that `node` points into no region that is within `region`.
    pub fn limit(&mut self, node: Option<NodeId>, region: Region, reason: Reason, span: Span) {
        self.limits.extend(node.map(|node| (node, region, Cause { reason, span, then: None })));
    }

    /// The edges, in the order of `end`, at which `node` is that end.
    fn edges_at(edges: &[Edge], node: NodeId, end: fn(&Edge) -> NodeId) -> impl Iterator<Item = &Edge> {
        edges[edges.partition_point(|edge| end(edge) < node)..]
            .iter()
            .take_while(move |edge| end(edge) == node)
    }

    pub fn solve(&mut self) {
        self.edges.sort_by_key(|edge| edge.to);
        // First in, first out, so that the way out that an error shows is a shortest one.
        let mut waiting = std::collections::VecDeque::from(std::mem::take(&mut self.limits));
        while let Some((id, region, cause)) = waiting.pop_front() {
            let node = &mut self.nodes[id];
            let region = if node.is_at_home && region < node.home { Region::GLOBAL } else { region };
            if region >= node.demand || node.is_pinned {
                continue;
            }
            (node.demand, node.cause) = (region, Some(self.causes.push(cause)));
            for &Edge { from, flow, reason, span, .. } in Self::edges_at(&self.edges, id, |edge| edge.to) {
                if flow == Flow::Within || !region.is_local() {
                    waiting.push_back((from, region, Cause { reason, span, then: node.cause }));
                }
            }
        }

        self.edges.sort_by_key(|edge| edge.from);
        let mut waiting: Vec<_> = self
            .nodes
            .ids()
            .filter(|&id| self.nodes[id].is_source)
            .map(|id| (id, Region(u32::MAX)))
            .collect();
        while let Some((id, region)) = waiting.pop() {
            let node = &mut self.nodes[id];
            if region.min(node.home) <= node.supply || !node.demand.is_local() {
                continue;
            }
            node.supply = region.min(node.home);
            waiting.extend(Self::edges_at(&self.edges, id, |edge| edge.from).filter_map(
                |edge| match edge.flow {
                    Flow::Within => Some((edge.to, node.supply)),
                    Flow::Across => Some((edge.to, Region(u32::MAX))),
                    Flow::Held => None,
                },
            ));
        }
    }
}
