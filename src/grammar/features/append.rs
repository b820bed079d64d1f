//! List append, `?a ++ ?b`. An append is a relation between three nodes: the left list, the right
//! list and the whole. It waits until enough is known to work it out.
//!
//! Once the left list is known to its end there is one solution, and every unification ends by
//! looking for such appends. If only the whole is known, there is a solution for each way to cut it
//! in two. A caller asks for those with [`Cuts`]. Nodes only ever gain information, so the
//! solutions are the same in whatever order appends are worked out.
//!
//! A caller that ignores the waiting appends, as the lints do, may accept too much, but never too
//! little.

use super::workspace::{MAX_EXPANSION, StructureNode};
use super::{Bindings, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, Term, TypeId};

/// The most cuts that are tried for one category or one step of a rule. `?a ++ ?b ++ ?c` on a list
/// of 60 members stays below it.
const MOST_TRIES: usize = 2048;

#[derive(Clone, Copy, Debug)]
pub(super) struct Append {
    left: NodeId,
    right: NodeId,
    whole: NodeId,
    /// Whether it has been worked out. It is still kept until the check for cycles has seen it.
    is_done: bool,
}

/// The appends of a workspace, in the order in which they were made.
#[derive(Clone, Debug, Default)]
pub(super) struct Appends {
    pub all: Vec<Append>,
    /// While this is set, unification leaves every append waiting.
    is_paused: bool,
}

impl Append {
    fn new([left, right, whole]: [NodeId; 3]) -> Self {
        Self { left, right, whole, is_done: false }
    }

    fn nodes(&self) -> [NodeId; 3] {
        [self.left, self.right, self.whole]
    }
}

impl Appends {
    fn waiting(&self) -> impl Iterator<Item = (usize, &Append)> {
        self.all.iter().enumerate().filter(|it| !it.1.is_done)
    }

    pub fn waiting_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.waiting().flat_map(|it| it.1.nodes())
    }
}

/// A state of a workspace that the search can go back to. The table of types is not part of it,
/// since meets that were made in the meantime have to keep their ids.
struct Snapshot {
    nodes: Vec<StructureNode>,
    arcs: usize,
    appends: Vec<Append>,
}

/// A depth-first search through the ways to cut the lists of a workspace.
pub(crate) struct Cuts {
    /// For each cut on the current path: the state before it, its left list, and the lengths that
    /// have yet to be tried for that.
    choices: Vec<(Snapshot, NodeId, std::ops::Range<usize>)>,
    has_begun: bool,
    tries_left: usize,
}

impl Default for Cuts {
    fn default() -> Self {
        Self::with_tries(MOST_TRIES)
    }
}

impl Cuts {
    pub fn with_tries(tries_left: usize) -> Self {
        Self { choices: Vec::new(), has_begun: false, tries_left }
    }

    /// Puts the next solution into `workspace`. In a solution, every append whose whole is known
    /// has been cut. After the last one it gives false, and the workspace is as it was before the
    /// first.
    pub fn next(&mut self, workspace: &mut FeatureWorkspace) -> Result<bool, Failure> {
        let mut holds = !std::mem::replace(&mut self.has_begun, true);
        loop {
            if holds {
                match workspace.ready_to_cut() {
                    Some((left, cuts)) => self.choices.push((workspace.snapshot(), left, 0..cuts)),
                    None if workspace.has_acyclic_appends() => return Ok(true),
                    None => {}
                }
            }
            let Some((before, left, lengths)) = self.choices.last_mut() else { return Ok(false) };
            workspace.restore(before);
            holds = match lengths.next().map(|length| workspace.end_list(*left, length)) {
                None => {
                    self.choices.pop();
                    false
                }
                Some(cut) if self.tries_left == 0 || cut == Err(Failure::TooLarge) => {
                    self.rewind(workspace);
                    return Err(Failure::TooLarge);
                }
                Some(cut) => {
                    self.tries_left -= 1;
                    cut.is_ok()
                }
            };
        }
    }

    /// Whether the search has used up its tries.
    pub fn is_spent(&self) -> bool {
        self.tries_left == 0
    }

    /// Ends the search, and leaves the workspace as it was before the first solution.
    pub fn rewind(&mut self, workspace: &mut FeatureWorkspace) {
        self.choices.first().into_iter().for_each(|first| workspace.restore(&first.0));
        self.choices.clear();
    }
}

impl FeatureWorkspace<'_> {
    /// Constrains `whole` to be the concatenation of `lists`. `a ++ b ++ c` is `a ++ (b ++ c)`.
    pub(super) fn describe_append(
        &mut self,
        lists: &[Term],
        mut whole: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        let Some((last, earlier)) = lists.split_last() else { return Ok(()) };
        for list in earlier {
            let (left, right) = (self.fresh(), self.fresh());
            self.appends.all.push(Append::new([left, right, whole]));
            self.describe(list, left, bindings)?;
            whole = right;
        }
        self.describe(last, whole, bindings)
    }

    /// The cells of a list as far as it is known, and then the node that ends it.
    pub fn cells(&self, list: NodeId) -> Vec<NodeId> {
        let rest = |&cell: &NodeId| {
            self.value(cell, FeatureId::REST)
                .filter(|_| self.types.is_subtype(self.type_of(cell), TypeId::CONS))
        };
        // A list may contain itself until the check for cycles has run, so the walk needs a bound.
        std::iter::successors(Some(list), rest).take(self.len()).collect()
    }

    /// The number of members of a list that is known to its end.
    fn length(&self, list: NodeId) -> Option<usize> {
        let cells = self.cells(list);
        self.types.is_subtype(self.type_of(*cells.last()?), TypeId::NIL).then(|| cells.len() - 1)
    }

    /// Works out each append whose left list is known to its end.
    pub(super) fn join_known_lists(&mut self) -> Result<(), Failure> {
        if std::mem::replace(&mut self.appends.is_paused, true) {
            return Ok(());
        }
        let (most, mut joined) = (self.len() + MAX_EXPANSION, Ok(()));
        while joined.is_ok() {
            let known = self.appends.waiting().find(|it| self.length(it.1.left).is_some());
            let Some((index, &append)) = known else { break };
            self.appends.all[index].is_done = true;
            joined = if self.len() > most { Err(Failure::TooLarge) } else { self.join(append) };
        }
        self.appends.is_paused = false;
        joined
    }

    fn join(&mut self, Append { left, right, mut whole, .. }: Append) -> Result<(), Failure> {
        let cells = self.cells(left);
        for &cell in &cells[..cells.len() - 1] {
            let (member, (first, rest)) =
                (self.require(cell, FeatureId::FIRST), self.split_list(whole)?);
            self.unify(first, member)?;
            whole = rest;
        }
        self.unify(whole, right)
    }

    /// The left list of the first append whose whole is known to its end, and its number of cuts.
    fn ready_to_cut(&self) -> Option<(NodeId, usize)> {
        self.appends.waiting().find_map(|(_, it)| Some((it.left, self.length(it.whole)? + 1)))
    }

    /// Constrains `list` to have exactly `length` members.
    fn end_list(&mut self, mut list: NodeId, length: usize) -> Result<(), Failure> {
        for _ in 0..length {
            list = self.split_list(list)?.1;
        }
        self.refine(list, TypeId::NIL)
    }

    fn has_acyclic_appends(&mut self) -> bool {
        let nodes: Vec<_> = self.appends.all.iter().flat_map(Append::nodes).collect();
        self.check_acyclic(&nodes).is_ok()
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot {
            nodes: self.nodes.clone(),
            arcs: self.arcs.len(),
            appends: self.appends.all.clone(),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        self.nodes.clone_from(&snapshot.nodes);
        self.arcs.truncate(snapshot.arcs);
        self.appends.all.clone_from(&snapshot.appends);
    }

    /// Cuts the lists if there is exactly one way to do so, and fails if there is none. If there
    /// are several, they are left to the chart, where each is a parse.
    pub fn cut_if_certain(&mut self) -> Result<(), Failure> {
        if self.appends.all.is_empty() {
            return Ok(());
        }
        let mut cuts = Cuts::default();
        match cuts.next(self) {
            Ok(false) => return Err(Failure::NoCut),
            Ok(true) if cuts.next(self) == Ok(false) => _ = Cuts::default().next(self)?,
            _ => cuts.rewind(self),
        }
        Ok(())
    }

    /// The left list, the right list and the whole of each append that waits.
    pub fn waiting_appends(&self) -> Vec<[NodeId; 3]> {
        self.appends.waiting().map(|it| it.1.nodes()).collect()
    }

    /// Drops the appends that are done, and those that can never be worked out because only the
    /// nodes under `roots` can still change. Edges that differ only in such appends can then be
    /// packed.
    pub fn drop_idle_appends(&mut self, roots: &[NodeId]) {
        let mut others = std::mem::take(&mut self.appends.all);
        others.retain(|it| !it.is_done);
        while !others.is_empty() {
            self.mark_open(roots);
            let may_end = |list| self.cells(list).last().is_some_and(|&end| self.is_open(end));
            let may_wake = |it: &mut Append| {
                self.length(it.whole).is_some() || may_end(it.left) || may_end(it.whole)
            };
            let kept: Vec<_> = others.extract_if(.., may_wake).collect();
            if kept.is_empty() {
                break;
            }
            self.appends.all.extend(kept);
        }
        self.open.clear();
    }

    /// Like [`Self::store`], but with the appends that wait. Their number comes first.
    pub fn store_with_appends(&mut self, roots: &[NodeId], run: &mut Vec<u32>) {
        run.push(self.appends.waiting().count() as u32);
        if self.appends.all.is_empty() {
            return self.store(roots, run);
        }
        let all: Vec<_> = self.appends.waiting_nodes().chain(roots.iter().copied()).collect();
        self.store(&all, run);
    }

    /// Makes a copy of what [`Self::store_with_appends`] wrote, and gives its roots.
    pub fn load_with_appends<'r>(
        &mut self,
        run: &'r [u32],
    ) -> impl Iterator<Item = NodeId> + use<'r> {
        let mut roots = self.load(&run[1..]);
        for _ in 0..run[0] {
            let nodes = [(); 3].map(|()| roots.next().expect("an append has three nodes"));
            self.appends.all.push(Append::new(nodes));
        }
        roots
    }

    /// Puts the nodes of the waiting appends under a `feature` of `root`, so that a term for `root`
    /// has them.
    pub fn attach_appends(&mut self, root: NodeId, feature: FeatureId) {
        let mut place = (root, feature);
        for node in self.waiting_appends().into_iter().flatten() {
            let cell = self.require(place.0, place.1);
            let blank = self.require(cell, FeatureId::FIRST);
            self.nodes[blank.index()].forward = node;
            place = (cell, FeatureId::REST);
        }
    }

    /// Undoes [`Self::attach_appends`].
    pub fn detach_appends(&mut self, root: NodeId, feature: FeatureId) {
        let cells =
            std::iter::successors(self.value(root, feature), |&it| self.value(it, FeatureId::REST));
        let nodes: Vec<_> = cells.filter_map(|cell| self.value(cell, FeatureId::FIRST)).collect();
        self.appends.all.extend(nodes.as_chunks().0.iter().copied().map(Append::new));
        self.forget(root, &[feature]);
    }

    /// From now on, unification leaves all appends waiting. See [`Self::first_failing_append`].
    pub fn pause_appends(&mut self) {
        self.appends.is_paused = true;
    }

    /// The number of appends that have been made.
    pub fn append_count(&self) -> usize {
        self.appends.all.len()
    }

    /// Works out the paused appends one at a time, and gives the number and the nodes of the first
    /// that cannot hold together with those before it.
    pub fn first_failing_append(&mut self) -> Option<(usize, [NodeId; 3])> {
        self.appends.is_paused = false;
        for (index, append) in std::mem::take(&mut self.appends.all).into_iter().enumerate() {
            let before = self.snapshot();
            self.appends.all.push(append);
            match self.join_known_lists().and_then(|()| self.cut_if_certain()) {
                Ok(()) => {}
                Err(Failure::TooLarge) => return None,
                Err(_) => {
                    self.restore(&before);
                    return Some((index, append.nodes()));
                }
            }
        }
        None
    }
}
