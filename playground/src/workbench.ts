// What is open, and the one place where it changes. The parts of the page listen here.

import type { Diagnostic, Fix, Line, Place } from "./engine/jobs";
import { EXAMPLES, FIRST_EXAMPLE } from "./project/examples";
import { type File, type Grammar, type Project, fileOf, sameGrammar } from "./project/project";
import { Store, newId, recall, remember } from "./project/store";

interface Events {
  /** Another project is open. `grammar`, `file` and `sentence` follow. */
  opened: [];
  /** The files have changed. */
  grammar: [];
  /** Another file is in the editor. */
  file: [];
  sentence: [];
  /** The list of the user's own projects has changed. */
  listed: [];
  /** A save has worked or failed. */
  saved: [];
  /** Another tab had changed this project, so it goes on as a copy. */
  forked: [];
  /** The grammar has been checked or tested. */
  diagnosed: [by: "check" | "suite", diagnostics: Diagnostic[]];
  /** The user wants to see a place in the editor. */
  reveal: [where: Line | Place];
}

export class Workbench {
  readonly store = new Store();
  /** That of an example, or of a project in the store. */
  id = FIRST_EXAMPLE.id;
  project = FIRST_EXAMPLE.project;
  /** The name of the file in the editor. */
  file = this.project.main;
  private readonly events = new EventTarget();

  on<E extends keyof Events>(event: E, listener: (...details: Events[E]) => void): void {
    this.events.addEventListener(event, (it) => listener(...(it as CustomEvent<Events[E]>).detail));
  }

  emit<E extends keyof Events>(event: E, ...detail: Events[E]): void {
    this.events.dispatchEvent(new CustomEvent(event, { detail }));
  }

  get isExample(): boolean {
    return EXAMPLES.some((example) => example.id === this.id);
  }

  /** Opens what was open last, or else the first example. It is false if the former is unreadable. */
  resume(): boolean {
    const id = recall("open");
    if (id && this.open(id, recall("sentence") ?? undefined, recall("file"))) return true;
    this.open(FIRST_EXAMPLE.id);
    return !id;
  }

  /** Opens an example or a stored project, if there is one with this id. */
  open(id: string, sentence?: string, file?: string | null): boolean {
    const project = EXAMPLES.find((example) => example.id === id)?.project ?? this.store.get(id);
    if (!project) return false;
    this.id = id;
    this.project = { ...project, sentence: sentence ?? project.sentence };
    this.file = file && fileOf(project, file) ? file : project.main;
    this.noteWhatIsOpen();
    for (const event of ["opened", "listed", "grammar", "file", "sentence"] as const) this.emit(event);
    return true;
  }

  /** Opens a project from outside, beside the user's others. If one has the same files, it is that one. */
  adopt(project: Project): void {
    const known = [...EXAMPLES.map((it) => [it.id, it.project] as const), ...this.store.all()];
    let id = known.find(([, other]) => sameGrammar(other, project))?.[0];
    if (!id) this.store.put((id = newId()), project);
    this.open(id, project.sentence);
    this.emit("saved");
  }

  /** Deletes the user's project that is open. */
  remove(): void {
    this.store.remove(this.id);
    this.open(this.store.all()[0]?.[0] ?? FIRST_EXAMPLE.id);
    this.emit("saved");
  }

  showFile(name: string): void {
    if (name === this.file || !fileOf(this.project, name)) return;
    this.file = name;
    remember("file", name);
    this.emit("file");
  }

  setSentence(sentence: string): void {
    this.project = { ...this.project, sentence };
    remember("sentence", sentence);
    if (!this.isExample && !this.store.hasChanged(this.id, this.project)) this.save();
    this.emit("sentence");
  }

  /** Changes the files. An example is never changed: the first edit makes a project of the user's own. */
  setGrammar({ files, main }: Grammar): void {
    const isForked = !this.isExample && this.store.hasChanged(this.id, this.project);
    const isListedAnew = this.isExample || isForked || main !== this.project.main;
    if (this.isExample || isForked) this.id = newId();
    this.project = { ...this.project, files, main };
    this.save();
    if (isListedAnew) this.emit("listed");
    if (isForked) this.emit("forked");
    if (!fileOf(this.project, this.file)) this.showFile(main);
    this.emit("grammar");
  }

  /** Adds files, or gives files new texts. */
  putFiles(changed: readonly File[]): void {
    const files = new Map([...this.project.files, ...changed].map((file) => [file.name, file]));
    this.setGrammar({ main: this.project.main, files: [...files.values()] });
  }

  /** Applies a repair that was found in `checked`, unless the files have changed since. */
  repair(fix: Fix, checked: Grammar): void {
    if (!sameGrammar(checked, this.project)) return;
    const lastFirst = fix.edits.toReversed().sort((a, b) => b.place.from - a.place.from);
    const repaired = checked.files.map(({ name, text }) => {
      for (const edit of lastFirst.filter((it) => it.place.file === name)) {
        text = text.slice(0, edit.place.from) + edit.text + text.slice(edit.place.to);
      }
      return { name, text };
    });
    this.putFiles(repaired);
    const first = lastFirst.at(-1);
    if (first) this.emit("reveal", { ...first.place, to: first.place.from + first.text.length });
  }

  private save(): void {
    this.store.put(this.id, this.project);
    this.noteWhatIsOpen();
    this.emit("saved");
  }

  private noteWhatIsOpen(): void {
    remember("open", this.id);
    remember("sentence", this.project.sentence);
    remember("file", this.file);
  }
}
