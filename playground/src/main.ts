// Puts the page together.

import { h } from "./dom";
import { Editor } from "./editor/editor";
import { fileBar } from "./editor/files";
import { problems } from "./editor/problems";
import { Engine } from "./engine/engine";
import { header } from "./shell/header";
import { Layout } from "./shell/layout";
import { notices } from "./shell/notices";
import { restore } from "./shell/persistence";
import { results } from "./views/results";
import { SentenceBox } from "./views/sentence";
import { Workbench } from "./workbench";

const workbench = new Workbench();

// The editor has a worker to itself, so that it goes on answering during a long parse.
const editing = new Engine();
const editor = new Editor(workbench, editing);
const grammar = h(
  "section",
  { class: "grammar", "aria-label": "Files" },
  fileBar(workbench, editing, () => void editor.format()),
  editor.view.dom,
  problems(workbench, editing),
);
const sentence = new SentenceBox(workbench);
const layout = new Layout(grammar, sentence.element, results(workbench, sentence));

workbench.on("reveal", (where) => {
  layout.show("grammar");
  editor.reveal(where);
});

addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || document.querySelector("dialog"))
      return;
    event.preventDefault();
    event.stopPropagation();
    const wasEditing = editor.view.hasFocus;
    layout.show(wasEditing ? "results" : "grammar");
    (wasEditing ? sentence.input : editor.view).focus();
  },
  { capture: true },
);

document.body.append(header(workbench), notices, layout.element);
await restore(workbench);
