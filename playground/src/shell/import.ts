// The dialog that imports an NLTK grammar.

import { VERBATIM, counted, fill, h } from "../dom";
import { Engine, Latest, Refusal, isAbort } from "../engine/engine";
import { type Grammar, normalised } from "../project/project";
import { diagnosticView } from "../views/diagnostic";
import { button, dialog } from "../widgets";
import type { Workbench } from "../workbench";

const PLACEHOLDER = "S -> NP VP\nVP -> V NP\nNP -> 'Kim' | 'Sandy'\nV -> 'sees'";

/** A long list of errors would push the buttons out of sight. */
const MOST_SHOWN = 10;

const importing = new Latest(new Engine());

export function importDialog(workbench: Workbench): void {
  const text = h("textarea", {
    class: "field",
    rows: 12,
    placeholder: PLACEHOLDER,
    "aria-label": "NLTK grammar",
    ...VERBATIM,
  });
  const lossy = h("input", { type: "checkbox" });
  const problems = h("div", { class: "stack", role: "status" });

  const run = async (): Promise<void> => {
    // The importer sees features by itself, so the name need not be that of an `.fcfg` file.
    const file = { name: "pasted", text: normalised(text.value) };
    const pasted: Grammar = { main: file.name, files: [file] };
    try {
      const imported = await importing.start()("import", { file, lossy: lossy.checked });
      const open = (): void => {
        const main = "imported.gidlp";
        workbench.adopt({ main, files: [{ name: main, text: imported.text }], sentence: "" });
        element.close();
      };
      if (imported.warnings.length === 0) return open();
      fill(
        problems,
        h(
          "div",
          { class: "row" },
          h(
            "p",
            {},
            `There ${imported.warnings.length === 1 ? "is" : "are"} ${counted(imported.warnings.length, "warning")}.`,
          ),
          button("Open it anyway", open, "outlined"),
        ),
        imported.warnings.slice(0, MOST_SHOWN).map((it) => diagnosticView(it, pasted)),
      );
    } catch (error) {
      if (error instanceof Refusal)
        fill(
          problems,
          error.diagnostics.slice(0, MOST_SHOWN).map((it) => diagnosticView(it, pasted)),
        );
      else if (!isAbort(error)) fill(problems, h("p", {}, (error as Error).message));
    }
  };

  const element = dialog(
    "Import from NLTK",
    h(
      "p",
      {},
      "Paste a context-free, probabilistic or feature grammar. It opens as a new grammar, beside your others.",
    ),
    text,
    h(
      "div",
      { class: "row" },
      h("label", { class: "check" }, lossy, "Leave out what cannot carry over"),
      button("Import", () => void run(), "primary"),
    ),
    problems,
  );
  text.addEventListener("input", () => fill(problems));
  element.addEventListener("close", () => importing.stop());
}
