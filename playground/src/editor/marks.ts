// Diagnostics as CodeMirror underlines them.

import { type Diagnostic as Mark, forEachDiagnostic } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import { h } from "../dom";
import type { Diagnostic } from "../engine/jobs";
import { capitalised, helpView } from "../views/diagnostic";
import { inline } from "../views/markdown";
import type { Workbench } from "../workbench";

/** The marks in the open file, for diagnostics that were found in the files as they are now. */
export function marksOf(diagnostics: Diagnostic[], workbench: Workbench, length: number): Mark[] {
  const checked = workbench.project;
  return diagnostics.flatMap((diagnostic): Mark[] => {
    const own = diagnostic.marks[0];
    if (own?.place.file !== workbench.file) return [];
    const renderMessage = (): HTMLElement =>
      h(
        "div",
        { class: "prose" },
        h("p", {}, h("strong", {}, inline(diagnostic.message))),
        h("p", {}, inline(own.message)),
        helpView(diagnostic),
      );
    return [
      {
        from: Math.min(own.place.from, length),
        to: Math.min(own.place.to, length),
        severity: diagnostic.severity === "note" ? "info" : diagnostic.severity,
        message: diagnostic.message,
        renderMessage,
        actions: diagnostic.fixes.map((fix) => ({
          name: capitalised(fix.title).replaceAll("`", ""),
          apply: () => workbench.repair(fix, checked),
        })),
      },
    ];
  });
}

/** Applies the repair that is nearest to the cursor on its line. */
export function repairAtCursor(view: EditorView): boolean {
  const { head } = view.state.selection.main;
  const line = view.state.doc.lineAt(head);
  const repairs: { distance: number; apply: () => void }[] = [];
  forEachDiagnostic(view.state, ({ actions }, from, to) => {
    const action = actions?.[0];
    if (!action || from > line.to || to < line.from) return;
    repairs.push({
      distance: Math.max(from - head, head - to, 0),
      apply: () => action.apply(view, from, to),
    });
  });
  repairs.sort((a, b) => a.distance - b.distance)[0]?.apply();
  return true;
}
