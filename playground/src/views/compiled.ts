// The grammar without its sugar, as `gidlp compile` prints it.

import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { fill } from "../dom";
import { basics, changeTo } from "../editor/editor";
import { highlighting } from "../editor/highlight";
import type { Ask } from "../engine/engine";
import type { Workbench } from "../workbench";
import { Panel } from "./panel";

export class CompiledPanel extends Panel {
  private view: EditorView | undefined;

  constructor(workbench: Workbench) {
    super(workbench, "Compiled", "Compiling");
  }

  protected override async render(ask: Ask): Promise<void> {
    const text = await ask("compiled", { project: this.workbench.project });
    const extensions = [
      basics("Compiled form"),
      highlighting(this.engine, "compiled.gidlp"),
      EditorState.readOnly.of(true),
    ];
    this.view ??= new EditorView({ extensions });
    this.view.dispatch(changeTo(this.view.state, text) ?? {});
    if (!this.view.dom.isConnected) fill(this.body, this.view.dom);
  }
}
