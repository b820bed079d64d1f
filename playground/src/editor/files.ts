// The tabs of the files, and the actions on them.

import { VERBATIM, download, h } from "../dom";
import type { Engine } from "../engine/engine";
import { type File, fileOf, isSuite, isTable, normalised, stem, suiteName } from "../project/project";
import { dismiss, notify, report } from "../shell/notices";
import { type MenuItem, Tabs, dialog, iconButton, menu } from "../widgets";
import type { Workbench } from "../workbench";

const EXTENSIONS = [".gidlp", ".test", ".csv", ".tsv"];

/** A larger file would not fit into a browser's storage. */
const MOST_BYTES = 5 << 20;

/** Asks for a name that no other file has. */
function askName(workbench: Workbench, title: string, old: string, accept: (name: string) => void): void {
  const input = h("input", { class: "field", value: old, required: true, "aria-label": "Name", ...VERBATIM });
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    const typed = input.value.trim();
    const name = EXTENSIONS.some((it) => typed.endsWith(it))
      ? typed
      : typed + (/\.\w+$/.exec(old)?.[0] ?? ".gidlp");
    if (/(^|\/)(\/|\.\w+$)/.test(name)) {
      input.setCustomValidity("No part of the name may be empty.");
    } else if (name !== old && fileOf(workbench.project, name)) {
      input.setCustomValidity("Another file has this name.");
    }
    if (!input.reportValidity()) return;
    element.close();
    if (name !== old) accept(name);
  };
  input.addEventListener("input", () => input.setCustomValidity(""));
  const element = dialog(
    title,
    h("form", { class: "row", onsubmit }, input, h("button", { class: "button primary" }, "OK")),
    h(
      "p",
      { class: "hint" },
      'The main file reads another by include "NAME.gidlp", or by table "NAME.csv". Its suite has its name, and ends in .test.',
    ),
  );
  input.select();
}

function addFile(workbench: Workbench): void {
  askName(workbench, "New file", "", (name) => {
    workbench.putFiles([{ name, text: "" }]);
    workbench.emit("reveal", { file: name, line: 1 });
  });
}

/** The suite follows the main file, since it is found by that file's name. */
function renameFile(workbench: Workbench): void {
  const { file: old, project } = workbench;
  askName(workbench, "Rename file", old, (name) => {
    const names = new Map([[old, name]]);
    if (old === project.main && !fileOf(project, suiteName(name))) names.set(suiteName(old), suiteName(name));
    const files = project.files.map((file) => ({ ...file, name: names.get(file.name) ?? file.name }));
    workbench.setGrammar({ files, main: names.get(project.main) ?? project.main });
    workbench.showFile(name);
  });
}

function offerUndo(text: string, undo: () => void): void {
  const action = (): void => {
    dismiss("undo");
    undo();
  };
  notify("undo", "note", text, ["Undo", action]);
}

function deleteFile(workbench: Workbench, file: File): void {
  const before = workbench.project;
  workbench.setGrammar({ main: before.main, files: before.files.filter((it) => it !== file) });
  const { id } = workbench;
  offerUndo(`${file.name} is deleted.`, () => {
    if (workbench.id !== id || fileOf(workbench.project, file.name)) workbench.adopt(before);
    else workbench.putFiles([file]);
    workbench.showFile(file.name);
  });
}

function deleteProject(workbench: Workbench): void {
  const { project } = workbench;
  workbench.remove();
  offerUndo(`The grammar “${stem(project.main)}” is deleted.`, () => workbench.adopt(project));
}

/** Opens files from the user's disk as a new project. The main file is one that no other one names. */
async function openFiles(workbench: Workbench, engine: Engine, chosen: globalThis.File[]): Promise<void> {
  const files: File[] = [];
  for (const file of chosen) {
    if (file.size > MOST_BYTES)
      return notify("open", "warning", `${file.name} has more than ${MOST_BYTES >> 20} MB.`);
    const bytes = [...new Uint8Array(await file.arrayBuffer())];
    files.push({ name: file.name, text: normalised(await engine.ask("decode", { bytes })) });
  }
  const grammars = files.filter(({ name }) => !isSuite(name) && !isTable(name));
  const isIncluded = (part: File): boolean =>
    grammars.some((it) => it !== part && it.text.includes(`${part.name}"`));
  const main = grammars.find((it) => !isIncluded(it)) ?? grammars[0];
  if (!main)
    return notify(
      "open",
      "warning",
      "Choose a .gidlp file, together with its suite and the files that it reads.",
    );
  dismiss("open");
  workbench.adopt({ main: main.name, files: [main, ...files.filter((it) => it !== main)], sentence: "" });
}

export function fileBar(workbench: Workbench, engine: Engine, format: () => void): HTMLElement {
  const tabs = new Tabs<string>("Files", "tabs file-tabs", (name) => workbench.showFile(name));
  const formatter = iconButton("format", "Format", format, "labelled");
  const picker = h("input", { type: "file", multiple: true, hidden: true });
  picker.addEventListener("change", () => {
    openFiles(workbench, engine, [...(picker.files ?? [])]).catch(report);
    picker.value = "";
  });

  let listed = "";
  const update = (): void => {
    const names = workbench.project.files.map((file) => file.name);
    if (listed !== JSON.stringify(names)) tabs.setTabs(names.map((name) => [name, name]));
    listed = JSON.stringify(names);
    tabs.select(workbench.file);
    formatter.disabled = isSuite(workbench.file) || isTable(workbench.file);
  };
  workbench.on("grammar", () => {
    update();
    // A suite that is out of sight is not run again, so what it found may no longer hold.
    for (const { name } of workbench.project.files) {
      if (isSuite(name) && name !== workbench.file) tabs.get(name)?.removeAttribute("data-worst");
    }
  });
  workbench.on("file", () => {
    update();
    tabs.get(workbench.file)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
  workbench.on("diagnosed", (by, diagnostics) => {
    for (const { name } of workbench.project.files.filter((it) => isSuite(it.name) === (by === "suite"))) {
      const own = diagnostics.filter((it) => it.marks[0]?.place.file === name);
      tabs.get(name)?.setAttribute("data-worst", own[0]?.severity ?? "none");
    }
  });
  // Most mice have no wheel for scrolling sideways.
  tabs.element.addEventListener("wheel", (event) => tabs.element.scrollBy(event.deltaY, 0), {
    passive: true,
  });

  const actions = (): (MenuItem | false)[] => {
    const file = fileOf(workbench.project, workbench.file);
    if (!file) return [];
    return [
      ["New file…", () => addFile(workbench)],
      ["Rename this file…", () => renameFile(workbench)],
      ["Download this file", () => download(file.name.replace(/^.*\//, ""), file.text)],
      file.name !== workbench.project.main && ["Delete this file", () => deleteFile(workbench, file)],
      ["Open a grammar from disk…", () => picker.click()],
      !workbench.isExample && ["Delete this grammar", () => deleteProject(workbench)],
    ];
  };
  return h("div", { class: "bar" }, tabs.element, formatter, menu("more", "File actions", actions), picker);
}
