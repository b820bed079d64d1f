// Completion, hover and "go to definition".

import {
  type CompletionContext,
  type CompletionResult,
  acceptCompletion,
  autocompletion,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { EditorView, type Tooltip, activateHover, hoverTooltip, keymap } from "@codemirror/view";
import { h } from "../dom";
import type { Engine } from "../engine/engine";
import type { Cursor } from "../engine/jobs";
import { report } from "../shell/notices";
import { markdown } from "../views/markdown";
import type { Workbench } from "../workbench";

export function assistance(workbench: Workbench, engine: Engine, file: string): Extension {
  const cursor = (offset: number): Cursor => ({ files: workbench.project.files, file, offset });

  const complete = async (context: CompletionContext): Promise<CompletionResult | null> => {
    const superseded = new AbortController();
    context.addEventListener("abort", () => superseded.abort(), { onDocChange: true });
    const found = await engine.ask("complete", cursor(context.pos), superseded.signal).catch(report);
    // Before anything of a name is typed, the list comes unasked only for a feature's values.
    const isWanted =
      context.explicit ||
      found?.place.from !== context.pos ||
      found.options.every((it) => it.kind === "value");
    if (!found || !isWanted) return null;
    const typed = context.state.sliceDoc(found.place.from, context.pos);
    const options = found.options
      .filter((it) => it.text !== typed)
      .map(({ label, kind, text }) => ({ label, detail: kind, apply: text }));
    return { from: found.place.from, options };
  };

  const hover = async (_view: EditorView, offset: number): Promise<Tooltip | null> => {
    const found = await engine.ask("hover", cursor(offset)).catch(report);
    if (!found) return null;
    const create = () => ({ dom: h("div", { class: "hover prose" }, markdown(found.markdown)) });
    return { pos: found.place?.from ?? offset, end: found.place?.to ?? offset, create };
  };

  const define = (offset: number): boolean => {
    engine.ask("define", cursor(offset)).then((place) => place && workbench.emit("reveal", place), report);
    return true;
  };

  const acceptFirst = (view: EditorView): boolean => {
    if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
    return acceptCompletion(view);
  };

  const hoverAtCursor = (view: EditorView): boolean => {
    activateHover(view, view.state.selection.main.head, 1, {
      until: (it) => it.docChanged || !!it.selection,
    });
    return true;
  };

  return [
    // A rule often ends in a category that is yet to be defined. Enter must then start a new line,
    // and not put a longer name in its place, so no choice is selected at first.
    autocompletion({ override: [complete], selectOnOpen: false, icons: false, interactionDelay: 0 }),
    hoverTooltip(hover, { hideOnChange: true }),
    keymap.of([
      { key: "Tab", run: acceptFirst },
      { key: "Mod-i", run: hoverAtCursor },
      { key: "F12", run: (view) => define(view.state.selection.main.head) },
    ]),
    EditorView.domEventHandlers({
      mousedown(event, view) {
        const offset = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
        return offset !== null && define(offset);
      },
    }),
  ];
}
