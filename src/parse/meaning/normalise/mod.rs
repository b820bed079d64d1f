//! Beta normal forms, by lazy evaluation and reading back.
//!
//! An argument is evaluated only if it is needed, and then once. So a normal form is found
//! whenever there is one. Nothing is substituted, so nothing is captured, and nothing recurses.

use gidlp_syntax::term::{Binder, Infix, Op, Term};

use super::graph::{TermGraph, TermId};

/// The steps ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfSteps;

#[derive(Clone, Copy, Debug)]
struct ThunkId(u32);

/// A linked list of thunks, the newest first. It holds either the values of the variables in scope,
/// or the arguments of a head that cannot be reduced, such as a constant.
#[derive(Clone, Copy, Debug)]
struct ThunkList(Option<u32>);

#[derive(Clone, Copy, Debug)]
enum ValueHead {
    /// Anything but an application or a variable, with its scope.
    Term(TermId, ThunkList),
    /// A variable that is bound in the result, as a de Bruijn level: the number of binders around
    /// its own.
    Level(u32),
}

/// A weak head normal form. A lambda has no arguments.
#[derive(Clone, Copy, Debug)]
struct WeakHeadForm {
    head: ValueHead,
    arguments: ThunkList,
}

#[derive(Clone, Copy, Debug)]
enum Thunk {
    Delayed(TermId, ThunkList),
    Done(WeakHeadForm),
}

enum Continuation {
    Argument(ThunkId),
    Update(ThunkId),
}

enum ReadBack {
    /// Write the normal form of a thunk that stands under this many binders.
    Read(ThunkId, u32),
    Write(Op),
    /// The term just written is an operand of `+`. If it is a tuple, unwrap it, and count its
    /// members.
    Spread,
    /// Write the tuple of the last two operands.
    Join,
}

struct Machine<'p> {
    graph: &'p TermGraph,
    thunks: Vec<Thunk>,
    cells: Vec<(ThunkId, ThunkList)>,
    steps_left: usize,
}

pub(crate) fn normalise(graph: &TermGraph, id: TermId, steps: usize) -> Result<Term, OutOfSteps> {
    let mut machine = Machine { graph, thunks: Vec::new(), cells: Vec::new(), steps_left: steps };
    let mut tasks = vec![ReadBack::Read(machine.thunk(Thunk::Delayed(id, ThunkList(None))), 0)];
    let (mut ops, mut members) = (Vec::new(), Vec::new());
    while let Some(task) = tasks.pop() {
        machine.step()?;
        match task {
            ReadBack::Read(thunk, depth) => machine.plan(thunk, depth, &mut tasks)?,
            ReadBack::Write(op) => ops.push(op),
            ReadBack::Spread => {
                let tuple = ops.pop_if(|last| matches!(last, Op::Tuple(_)));
                members.push(tuple.map_or(1, |tuple| tuple.arity() as u32));
            }
            ReadBack::Join => ops.push(Op::Tuple(members.drain(members.len() - 2..).sum())),
        }
    }
    Ok(Term { ops })
}

impl Machine<'_> {
    fn step(&mut self) -> Result<(), OutOfSteps> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(OutOfSteps)?;
        Ok(())
    }

    fn thunk(&mut self, thunk: Thunk) -> ThunkId {
        self.thunks.push(thunk);
        ThunkId(self.thunks.len() as u32 - 1)
    }

    fn cons(&mut self, first: ThunkId, rest: ThunkList) -> ThunkList {
        self.cells.push((first, rest));
        ThunkList(Some(self.cells.len() as u32 - 1))
    }

    fn members(&self, list: ThunkList) -> impl Iterator<Item = ThunkId> {
        let cell = |list: ThunkList| list.0.map(|cell| self.cells[cell as usize]);
        std::iter::successors(cell(list), move |&(_, rest)| cell(rest)).map(|cell| cell.0)
    }

    /// Adds the tasks that write the normal form of `thunk`, the last to be done first.
    fn plan(
        &mut self,
        thunk: ThunkId,
        depth: u32,
        tasks: &mut Vec<ReadBack>,
    ) -> Result<(), OutOfSteps> {
        let WeakHeadForm { head, arguments } = self.force(thunk)?;
        let applications = self.members(arguments);
        tasks.extend(
            applications.flat_map(|next| [ReadBack::Write(Op::Apply), ReadBack::Read(next, depth)]),
        );
        match head {
            ValueHead::Level(level) => tasks.push(ReadBack::Write(Op::Bound(depth - 1 - level))),
            ValueHead::Term(id, mut scope) => {
                let ((op, operands), mut depth) = (self.graph.get(id), depth);
                if let Op::Bind(..) = op {
                    let variable =
                        WeakHeadForm { head: ValueHead::Level(depth), arguments: ThunkList(None) };
                    let variable = self.thunk(Thunk::Done(variable));
                    (scope, depth) = (self.cons(variable, scope), depth + 1);
                }
                let is_join = *op == Op::Infix(Infix::Join);
                tasks.push(if is_join { ReadBack::Join } else { ReadBack::Write(op.clone()) });
                for &operand in operands.iter().rev() {
                    tasks.extend(is_join.then_some(ReadBack::Spread));
                    tasks.push(ReadBack::Read(self.thunk(Thunk::Delayed(operand, scope)), depth));
                }
            }
        }
        // Each waiting task will take a step, so stop now if there are more tasks than steps left.
        if tasks.len() > self.steps_left { Err(OutOfSteps) } else { Ok(()) }
    }

    fn force(&mut self, thunk: ThunkId) -> Result<WeakHeadForm, OutOfSteps> {
        let mut frames = Vec::new();
        let mut state = self.enter(thunk, &mut frames);
        loop {
            self.step()?;
            state = match state {
                Thunk::Delayed(id, scope) => match self.graph.get(id) {
                    (Op::Apply, &[function, argument]) => {
                        frames.push(Continuation::Argument(
                            self.thunk(Thunk::Delayed(argument, scope)),
                        ));
                        Thunk::Delayed(function, scope)
                    }
                    (Op::Bound(between), _) => {
                        let variable = self.members(scope).nth(*between as usize);
                        self.enter(variable.expect("a term is closed"), &mut frames)
                    }
                    _ => Thunk::Done(WeakHeadForm {
                        head: ValueHead::Term(id, scope),
                        arguments: ThunkList(None),
                    }),
                },
                Thunk::Done(value) => match frames.pop() {
                    None => return Ok(value),
                    Some(Continuation::Update(thunk)) => {
                        self.thunks[thunk.0 as usize] = state;
                        state
                    }
                    Some(Continuation::Argument(argument)) => self.apply(value, argument),
                },
            };
        }
    }

    fn enter(&self, thunk: ThunkId, frames: &mut Vec<Continuation>) -> Thunk {
        let state = self.thunks[thunk.0 as usize];
        frames.extend(matches!(state, Thunk::Delayed(..)).then_some(Continuation::Update(thunk)));
        state
    }

    fn apply(&mut self, function: WeakHeadForm, argument: ThunkId) -> Thunk {
        if let ValueHead::Term(id, scope) = function.head
            && let (Op::Bind(Binder::Lambda, _), &[body]) = self.graph.get(id)
        {
            return Thunk::Delayed(body, self.cons(argument, scope));
        }
        Thunk::Done(WeakHeadForm { arguments: self.cons(argument, function.arguments), ..function })
    }
}

#[cfg(test)]
mod tests;
