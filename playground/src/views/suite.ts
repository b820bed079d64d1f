// The results of the grammar's suite, the failures first.

import { counted, fill, h } from "../dom";
import type { Ask } from "../engine/engine";
import type { Test } from "../engine/jobs";
import { type Grammar, fileOf, isSuite, suiteName, suiteOf } from "../project/project";
import { button, icon } from "../widgets";
import type { Workbench } from "../workbench";
import { diagnosticView, placeLink } from "./diagnostic";
import { inline } from "./markdown";
import { Panel } from "./panel";

const NEW_SUITE = "# One sentence a line. A star marks one that the grammar must reject.\n";

export class SuitePanel extends Panel {
  /** The name of the suite that was run last. */
  private tested: string | undefined;

  constructor(
    workbench: Workbench,
    private readonly parse: (sentence: string) => void,
  ) {
    super(workbench, "Suite", "Running the suite");
    workbench.on("file", () => this.suiteName() !== this.tested && this.invalidate());
  }

  /** That of the suite in the editor, or else of the grammar's own. */
  private suiteName(): string {
    const { file, project } = this.workbench;
    return isSuite(file) ? file : suiteName(project.main);
  }

  protected override async render(ask: Ask): Promise<void> {
    const { project } = this.workbench;
    const suite = fileOf(project, (this.tested = this.suiteName()));
    if (!suite) {
      const text =
        "A suite lists sentences that the grammar must accept or reject. It is run after each edit.";
      fill(
        this.body,
        h(
          "div",
          { class: "empty" },
          h("p", {}, text),
          button("Add a suite", () => this.add(), "outlined"),
        ),
      );
      return;
    }
    const { tests, warnings } = await ask("suite", { project, suite });
    const failures = tests.flatMap((test) => test.failure ?? []);
    this.workbench.emit("diagnosed", "suite", [...failures, ...warnings]);
    const passed = tests.filter((test) => !test.failure);
    const heading =
      failures.length > 0
        ? h("h2", { class: "failed" }, `${failures.length} of ${counted(tests.length, "test")} failed`)
        : h("h2", { class: tests.length > 0 && "passed" }, `${counted(tests.length, "test")} passed`);
    const rows = [...tests.filter((test) => test.failure), ...passed].map((test) =>
      this.row(test, suite.name, project),
    );
    const remarks = warnings.map((warning) => diagnosticView(warning, project, this.workbench));
    fill(
      this.body,
      h(
        "div",
        { class: "stack padded" },
        heading,
        remarks,
        rows.length > 0 && h("ul", { class: "rows" }, rows),
      ),
    );
  }

  private row(
    { name, line, sentence, failure, reasons, details }: Test,
    file: string,
    grammar: Grammar,
  ): HTMLElement {
    const link = placeLink({ file, line }, this.workbench);
    link.textContent = `line ${line}`;
    const onclick = (): void => (sentence === null ? link.click() : this.parse(sentence));
    return h(
      "li",
      { class: failure ? "failed" : "passed" },
      h(
        "span",
        { role: "img", "aria-label": failure ? "Failed" : "Passed" },
        icon(failure ? "close" : "check"),
      ),
      h("button", { type: "button", class: "example", onclick }, name),
      link,
      failure &&
        h(
          "div",
          { class: "stack failure" },
          h("p", {}, inline(failure.message)),
          reasons.map((reason) => diagnosticView(reason, grammar, this.workbench)),
          details !== "" && h("pre", { class: "terminal" }, details),
        ),
    );
  }

  private add(): void {
    const { project } = this.workbench;
    const name = suiteName(project.main);
    if (!suiteOf(project)) this.workbench.putFiles([{ name, text: `${NEW_SUITE}${project.sentence}\n` }]);
    this.workbench.emit("reveal", { file: name, line: 3 });
  }
}
