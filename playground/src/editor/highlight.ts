// Colours the text by the library's own tokens.

import { type Extension, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from "@codemirror/view";
import { type Engine, Latest } from "../engine/engine";
import type { Token } from "../engine/jobs";
import { report } from "../shell/notices";

const setTokens = StateEffect.define<Token[]>();

function decorate(tokens: Token[]): DecorationSet {
  const builder = new RangeSetBuilder<Decoration>();
  const marks = new Map<string, Decoration>();
  for (const [from, to, kind] of tokens) {
    // What is typed at the end of a token has its colour until the new tokens come.
    const mark = marks.get(kind) ?? Decoration.mark({ class: `token-${kind}`, inclusiveEnd: true });
    marks.set(kind, mark);
    builder.add(from, to, mark);
  }
  return builder.finish();
}

const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, transaction) {
    const tokens = transaction.effects.find((effect) => effect.is(setTokens));
    return tokens ? decorate(tokens.value as Token[]) : old.map(transaction.changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** `name` tells a suite from a grammar. */
export function highlighting(engine: Engine, name: string): Extension {
  const plugin = ViewPlugin.define((view) => {
    const latest = new Latest(engine);
    const refresh = (): void => {
      latest
        .start()("highlight", { name, text: view.state.doc.toString() })
        .then((tokens) => view.dispatch({ effects: setTokens.of(tokens) }), report);
    };
    refresh();
    return { update: (update) => update.docChanged && refresh(), destroy: () => latest.stop() };
  });
  return [colours, plugin];
}
