//! The terms of a tree's nodes, joined into one graph.

use gidlp_syntax::term::{Binder, Hint, Op, Term};

/// A term in a [`TermGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TermId(u32);

/// Terms that share their parts. Each `$n` in them has been replaced by the daughter's term.
#[derive(Clone, Debug, Default)]
pub(crate) struct TermGraph {
    /// Each operation, with the index of its first operand in `operands`.
    ops: Vec<(Op, u32)>,
    operands: Vec<TermId>,
}

/// What a token stands for.
#[derive(Clone, Debug)]
pub(crate) enum TokenValue {
    One(TermId),
    /// The members of a splice, each an argument.
    Arguments(Vec<TermId>),
}

impl TermGraph {
    pub fn get(&self, id: TermId) -> (&Op, &[TermId]) {
        let (op, first) = &self.ops[id.0 as usize];
        (op, &self.operands[*first as usize..][..op.arity()])
    }

    fn add(&mut self, op: Op, operands: impl IntoIterator<Item = TermId>) -> TermId {
        self.ops.push((op, self.operands.len() as u32));
        self.operands.extend(operands);
        TermId(self.ops.len() as u32 - 1)
    }

    pub fn constant(&mut self, text: &str) -> TermId {
        self.add(Op::Constant(text.into()), [])
    }

    /// The function that applies each of `functions`, the first outermost.
    pub fn composition(&mut self, functions: &[TermId]) -> TermId {
        let variable = self.add(Op::Bound(0), []);
        let body =
            functions.iter().rfold(variable, |inner, &outer| self.add(Op::Apply, [outer, inner]));
        self.add(Op::Bind(Binder::Lambda, Hint("x".into())), [body])
    }

    /// Adds `term`, with each `$n` replaced by what `fill` gives for it. That may be several terms
    /// only where `$n` is an argument, as the compiler has checked for splices.
    pub fn instantiate<E>(
        &mut self,
        term: &Term,
        mut fill: impl FnMut(&mut Self, u32) -> Result<TokenValue, E>,
    ) -> Result<TermId, E> {
        let (mut stack, mut ops) = (Vec::new(), term.ops.iter());
        while let Some(op) = ops.next() {
            let id = match op {
                Op::Token(token) => match fill(self, *token)? {
                    TokenValue::One(id) => id,
                    TokenValue::Arguments(arguments) => {
                        let application = ops.next();
                        debug_assert_eq!(application, Some(&Op::Apply));
                        let function = stack.pop().expect("an argument follows its function");
                        arguments
                            .into_iter()
                            .fold(function, |f, next| self.add(Op::Apply, [f, next]))
                    }
                },
                _ => self.add(op.clone(), stack.drain(stack.len() - op.arity()..)),
            };
            stack.push(id);
        }
        Ok(stack[0])
    }
}
