// Checks the grammar after each edit, and lists what is found under the editor.

import { counted, fill, h } from "../dom";
import { type Engine, Latest, isAbort } from "../engine/engine";
import type { Diagnostic } from "../engine/jobs";
import { report } from "../shell/notices";
import { diagnosticView } from "../views/diagnostic";
import { markdown } from "../views/markdown";
import { button, dialog, icon } from "../widgets";
import type { Workbench } from "../workbench";

/** The bindings give no more diagnostics than this. */
const MOST = 200;

function summary(diagnostics: Diagnostic[]): string {
  const errors = diagnostics.filter((it) => it.severity === "error").length;
  const others = diagnostics.length - errors;
  const counts = [errors > 0 && counted(errors, "error"), others > 0 && counted(others, "warning")];
  return (
    (diagnostics.length >= MOST ? "The first " : "") +
    (counts.filter(Boolean).join(", ") || "No problems in the grammar")
  );
}

export function problems(workbench: Workbench, engine: Engine): HTMLElement {
  const status = h("span", { role: "status" }, "Loading…");
  const list = h("div", { class: "problem-list" });
  const element = h("details", { class: "problems", open: true }, h("summary", {}, status), list);
  const checking = new Latest(engine);

  const explainer = ({ code }: Diagnostic): HTMLElement => {
    const explain = (text: string | null): unknown =>
      dialog(code, h("div", { class: "prose" }, markdown(text ?? "")));
    return button("Explain", () => void engine.ask("explain", { code }).then(explain, report), "link");
  };

  const check = async (): Promise<void> => {
    const { project } = workbench;
    element.ariaBusy = "true";
    const found = await checking.start()("check", project);
    element.ariaBusy = "false";
    element.dataset.worst = found[0]?.severity ?? "none";
    fill(status, found.length === 0 && icon("check"), summary(found));
    fill(
      list,
      found.map((it) => diagnosticView(it, project, workbench, explainer(it))),
    );
    workbench.emit("diagnosed", "check", found);
  };
  const fail = (error: unknown): void => {
    if (isAbort(error)) return;
    element.ariaBusy = "false";
    element.dataset.worst = "error";
    fill(status, "Not checked");
    fill(
      list,
      h(
        "div",
        { class: "row" },
        h("p", {}, (error as Error).message),
        button("Check again", () => void check().catch(fail), "outlined"),
      ),
    );
  };
  workbench.on("grammar", () => void check().catch(fail));
  return element;
}
