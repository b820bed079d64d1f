// One CodeMirror view, with a state and so an undo history for each file.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, type TransactionSpec } from "@codemirror/state";
import {
  EditorView,
  drawSelection,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { type Engine, Refusal } from "../engine/engine";
import type { Diagnostic, Line, Place } from "../engine/jobs";
import { type File, fileOf, isSuite, isTable } from "../project/project";
import { dismiss, notify, report } from "../shell/notices";
import type { Workbench } from "../workbench";
import { assistance } from "./assist";
import { highlighting } from "./highlight";
import { marksOf, repairAtCursor } from "./marks";

/** What the editors of all files have, the read-only one of the compiled form too. */
export function basics(label: string): Extension {
  return [
    lineNumbers(),
    highlightSpecialChars(),
    drawSelection(),
    bracketMatching(),
    highlightSelectionMatches({ minSelectionLength: 2 }),
    search({ top: true }),
    keymap.of([...defaultKeymap, ...searchKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": label }),
  ];
}

/** The smallest one change that turns the text of `state` into `text`, if they differ. */
export function changeTo(state: EditorState, text: string): TransactionSpec | undefined {
  const old = state.doc.toString();
  if (old === text) return undefined;
  const shorter = Math.min(old.length, text.length);
  let [from, kept] = [0, 0];
  while (from < shorter && old[from] === text[from]) from++;
  while (from + kept < shorter && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
  const changes = { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
  const line = state.doc.lineAt(state.selection.main.head);
  const doc = state.changes(changes).apply(state.doc);
  // After formatting, the cursor is on the line where it was.
  const sameLine = doc.line(Math.min(line.number, doc.lines));
  const anchor = Math.min(sameLine.from + state.selection.main.head - line.from, sameLine.to);
  return { changes, selection: { anchor }, annotations: isolateHistory.of("full") };
}

export class Editor {
  readonly view = new EditorView();
  /** The file in the view. The others that have been shown are in `states`. */
  private shown: string | undefined;
  private readonly states = new Map<string, EditorState>();
  /** What has been found in the files as they are now. */
  private found: { check?: Diagnostic[]; suite?: Diagnostic[] } = {};

  constructor(
    private readonly workbench: Workbench,
    private readonly engine: Engine,
  ) {
    workbench.on("opened", () => {
      this.states.clear();
      this.shown = undefined;
    });
    workbench.on("grammar", () => {
      this.found = {};
      this.update();
    });
    workbench.on("file", () => this.update());
    // The list of problems, or a phone's keyboard, may come up over the cursor.
    new ResizeObserver(() => {
      if (this.view.hasFocus) this.view.dispatch({ scrollIntoView: true });
    }).observe(this.view.dom);
    workbench.on("diagnosed", (by, diagnostics) => {
      this.found[by] = diagnostics;
      this.mark();
    });
  }

  /** Selects a place, or a whole line. */
  reveal(where: Line | Place): void {
    this.workbench.showFile(where.file);
    if (this.shown !== where.file) return;
    const { doc } = this.view.state;
    const { from, to } = "from" in where ? where : doc.line(Math.min(where.line, doc.lines));
    const [head, anchor] = [Math.min(from, doc.length), Math.min(to, doc.length)];
    this.view.dispatch({
      selection: { anchor, head },
      effects: EditorView.scrollIntoView(head, { y: "center" }),
    });
    // On a phone, the focus would bring up a keyboard that covers the place.
    if (!matchMedia("(pointer: coarse)").matches) this.view.focus();
  }

  async format(): Promise<void> {
    const file = fileOf(this.workbench.project, this.workbench.file);
    if (!file || isTable(file.name) || isSuite(file.name)) return;
    try {
      const text = await this.engine.ask("format", file);
      dismiss("format");
      const isUntouched = fileOf(this.workbench.project, file.name) === file;
      if (isUntouched && text !== file.text) this.workbench.putFiles([{ name: file.name, text }]);
    } catch (error) {
      if (!(error instanceof Refusal)) return report(error);
      const line = error.diagnostics[0]?.marks[0]?.place.line ?? 1;
      notify(
        "format",
        "note",
        `This file cannot be formatted until the syntax error on line ${line} is mended.`,
      );
    }
  }

  /** Brings the view up to date with the workbench. */
  private update(): void {
    const file = fileOf(this.workbench.project, this.workbench.file);
    if (!file) return;
    const isAnother = this.shown !== file.name;
    if (isAnother) {
      if (this.shown !== undefined) this.states.set(this.shown, this.view.state);
      this.shown = file.name;
      this.view.setState(this.states.get(file.name) ?? this.stateOf(file));
      this.view.dispatch({
        effects: EditorView.scrollIntoView(this.view.state.selection.main, { y: "center" }),
      });
    }
    const change = changeTo(this.view.state, file.text);
    if (change) this.view.dispatch(change);
    if (isAnother) this.mark();
  }

  /** Until there are new diagnostics, the old marks move with the text. */
  private mark(): void {
    const diagnostics = isSuite(this.workbench.file) ? this.found.suite : this.found.check;
    if (!diagnostics) return;
    const { state } = this.view;
    this.view.dispatch(setDiagnostics(state, marksOf(diagnostics, this.workbench, state.doc.length)));
  }

  private stateOf({ name, text }: File): EditorState {
    const { workbench, engine } = this;
    const store = EditorView.updateListener.of(({ docChanged, state }) => {
      if (!docChanged) return;
      const edited = state.doc.toString();
      if (edited !== fileOf(workbench.project, name)?.text) workbench.putFiles([{ name, text: edited }]);
    });
    const format = (): boolean => {
      void this.format();
      return true;
    };
    // An apostrophe is not closed, since it may be part of a name.
    const language = { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } };
    const extensions = [
      isTable(name) ? [] : [highlighting(engine, name), assistance(workbench, engine, name), closeBrackets()],
      EditorState.languageData.of(() => [language]),
      history(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      lintGutter(),
      keymap.of([
        { key: "Shift-Alt-f", run: format },
        { key: "F8", run: nextDiagnostic },
        { key: "Mod-.", run: repairAtCursor },
        ...closeBracketsKeymap,
        ...historyKeymap,
      ]),
      basics(name),
      store,
    ];
    return EditorState.create({ doc: text, extensions });
  }
}
