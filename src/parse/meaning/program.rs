//! The terms of a tree's nodes, joined into one graph.

use gidlp_syntax::term::{Binder, Hint, Op, Term};

/// A term in a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Code(u32);

/// Terms that share their parts. None has a token.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// Each operation, with the place of its first operand.
    ops: Vec<(Op, u32)>,
    operands: Vec<Code>,
}

/// What a token stands for.
#[derive(Clone, Debug)]
pub(crate) enum Filling {
    One(Code),
    /// The members of a splice, each an argument.
    Arguments(Vec<Code>),
}

impl Program {
    pub fn get(&self, code: Code) -> (&Op, &[Code]) {
        let (op, first) = &self.ops[code.0 as usize];
        (op, &self.operands[*first as usize..][..op.arity()])
    }

    fn add(&mut self, op: Op, operands: impl IntoIterator<Item = Code>) -> Code {
        self.ops.push((op, self.operands.len() as u32));
        self.operands.extend(operands);
        Code(self.ops.len() as u32 - 1)
    }

    pub fn constant(&mut self, text: &str) -> Code {
        self.add(Op::Constant(text.into()), [])
    }

    /// The function that applies each of `functions`, the first outermost.
    pub fn composition(&mut self, functions: &[Code]) -> Code {
        let variable = self.add(Op::Bound(0), []);
        let body =
            functions.iter().rfold(variable, |inner, &outer| self.add(Op::Apply, [outer, inner]));
        self.add(Op::Bind(Binder::Lambda, Hint("x".into())), [body])
    }

    /// Adds `term` with closed terms for its tokens. Only an argument may be filled by several.
    pub fn instantiate<E>(
        &mut self,
        term: &Term,
        mut fill: impl FnMut(&mut Self, u32) -> Result<Filling, E>,
    ) -> Result<Code, E> {
        let (mut stack, mut ops) = (Vec::new(), term.ops.iter());
        while let Some(op) = ops.next() {
            let code = match op {
                Op::Token(token) => match fill(self, *token)? {
                    Filling::One(code) => code,
                    Filling::Arguments(arguments) => {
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
            stack.push(code);
        }
        Ok(stack[0])
    }
}
