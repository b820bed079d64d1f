//! Beta normal forms, by lazy evaluation and reading back.
//!
//! An argument is evaluated only if it is needed, and then once. So a normal form is found
//! whenever there is one. Nothing is substituted, so nothing is captured, and nothing recurses.

use gidlp_syntax::term::{Binder, Infix, Op, Term};

use super::program::{Code, Program};

/// The steps ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

#[derive(Clone, Copy, Debug)]
struct ThunkId(u32);

/// Thunks, the newest first: the variables in scope, or the arguments of a stuck head.
#[derive(Clone, Copy, Debug)]
struct List(Option<u32>);

#[derive(Clone, Copy, Debug)]
enum Head {
    /// Anything but an application or a variable, with its scope.
    Code(Code, List),
    /// The variable of the binder of the result that has this many around it.
    Level(u32),
}

/// A weak head normal form. A lambda has no arguments.
#[derive(Clone, Copy, Debug)]
struct Value {
    head: Head,
    arguments: List,
}

#[derive(Clone, Copy, Debug)]
enum Thunk {
    Delayed(Code, List),
    Done(Value),
}

enum Frame {
    Argument(ThunkId),
    Update(ThunkId),
}

enum Task {
    /// Write the normal form of a thunk that stands under this many binders.
    Read(ThunkId, u32),
    Write(Op),
    /// The term just written is an operand of `+`: count its members, without a tuple around them.
    Spread,
    /// Write the tuple of the last two operands.
    Join,
}

struct Machine<'p> {
    program: &'p Program,
    thunks: Vec<Thunk>,
    cells: Vec<(ThunkId, List)>,
    steps_left: usize,
}

pub(crate) fn normalise(program: &Program, code: Code, steps: usize) -> Result<Term, Exhausted> {
    let mut machine = Machine { program, thunks: Vec::new(), cells: Vec::new(), steps_left: steps };
    let mut tasks = vec![Task::Read(machine.thunk(Thunk::Delayed(code, List(None))), 0)];
    let (mut ops, mut members) = (Vec::new(), Vec::new());
    while let Some(task) = tasks.pop() {
        machine.step()?;
        match task {
            Task::Read(thunk, depth) => machine.plan(thunk, depth, &mut tasks)?,
            Task::Write(op) => ops.push(op),
            Task::Spread => {
                let tuple = ops.pop_if(|last| matches!(last, Op::Tuple(_)));
                members.push(tuple.map_or(1, |tuple| tuple.arity() as u32));
            }
            Task::Join => ops.push(Op::Tuple(members.drain(members.len() - 2..).sum())),
        }
    }
    Ok(Term { ops })
}

impl Machine<'_> {
    fn step(&mut self) -> Result<(), Exhausted> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Exhausted)?;
        Ok(())
    }

    fn thunk(&mut self, thunk: Thunk) -> ThunkId {
        self.thunks.push(thunk);
        ThunkId(self.thunks.len() as u32 - 1)
    }

    fn cons(&mut self, first: ThunkId, rest: List) -> List {
        self.cells.push((first, rest));
        List(Some(self.cells.len() as u32 - 1))
    }

    fn members(&self, list: List) -> impl Iterator<Item = ThunkId> {
        let cell = |list: List| list.0.map(|cell| self.cells[cell as usize]);
        std::iter::successors(cell(list), move |&(_, rest)| cell(rest)).map(|cell| cell.0)
    }

    /// Adds the tasks that write the normal form of `thunk`, the last to be done first.
    fn plan(&mut self, thunk: ThunkId, depth: u32, tasks: &mut Vec<Task>) -> Result<(), Exhausted> {
        let Value { head, arguments } = self.force(thunk)?;
        let applications = self.members(arguments);
        tasks.extend(
            applications.flat_map(|next| [Task::Write(Op::Apply), Task::Read(next, depth)]),
        );
        match head {
            Head::Level(level) => tasks.push(Task::Write(Op::Bound(depth - 1 - level))),
            Head::Code(code, mut scope) => {
                let ((op, operands), mut depth) = (self.program.get(code), depth);
                if let Op::Bind(..) = op {
                    let variable = Value { head: Head::Level(depth), arguments: List(None) };
                    let variable = self.thunk(Thunk::Done(variable));
                    (scope, depth) = (self.cons(variable, scope), depth + 1);
                }
                let is_join = *op == Op::Infix(Infix::Join);
                tasks.push(if is_join { Task::Join } else { Task::Write(op.clone()) });
                for &operand in operands.iter().rev() {
                    tasks.extend(is_join.then_some(Task::Spread));
                    tasks.push(Task::Read(self.thunk(Thunk::Delayed(operand, scope)), depth));
                }
            }
        }
        // Each task that waits will take a step.
        if tasks.len() > self.steps_left { Err(Exhausted) } else { Ok(()) }
    }

    fn force(&mut self, thunk: ThunkId) -> Result<Value, Exhausted> {
        let mut frames = Vec::new();
        let mut state = self.enter(thunk, &mut frames);
        loop {
            self.step()?;
            state = match state {
                Thunk::Delayed(code, scope) => match self.program.get(code) {
                    (Op::Apply, &[function, argument]) => {
                        frames.push(Frame::Argument(self.thunk(Thunk::Delayed(argument, scope))));
                        Thunk::Delayed(function, scope)
                    }
                    (Op::Bound(between), _) => {
                        let variable = self.members(scope).nth(*between as usize);
                        self.enter(variable.expect("a term is closed"), &mut frames)
                    }
                    _ => {
                        Thunk::Done(Value { head: Head::Code(code, scope), arguments: List(None) })
                    }
                },
                Thunk::Done(value) => match frames.pop() {
                    None => return Ok(value),
                    Some(Frame::Update(thunk)) => {
                        self.thunks[thunk.0 as usize] = state;
                        state
                    }
                    Some(Frame::Argument(argument)) => self.apply(value, argument),
                },
            };
        }
    }

    fn enter(&self, thunk: ThunkId, frames: &mut Vec<Frame>) -> Thunk {
        let state = self.thunks[thunk.0 as usize];
        frames.extend(matches!(state, Thunk::Delayed(..)).then_some(Frame::Update(thunk)));
        state
    }

    fn apply(&mut self, function: Value, argument: ThunkId) -> Thunk {
        if let Head::Code(code, scope) = function.head
            && let (Op::Bind(Binder::Lambda, _), &[body]) = self.program.get(code)
        {
            return Thunk::Delayed(body, self.cons(argument, scope));
        }
        Thunk::Done(Value { arguments: self.cons(argument, function.arguments), ..function })
    }
}

#[cfg(test)]
mod tests;
