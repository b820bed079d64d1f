// The user's own projects, in the browser's storage. Each has a key of its own there.

import { type Project, readProject, sameGrammar } from "./project";

const PREFIX = "gidlp.project.";

/** A small value that may be lost, such as the theme. The tab's own comes before that of other tabs. */
export function recall(name: string): string | null {
  try {
    return sessionStorage.getItem(`gidlp.${name}`) ?? localStorage.getItem(`gidlp.${name}`);
  } catch {
    return null;
  }
}

export function remember(name: string, value: string): void {
  for (const storage of ["sessionStorage", "localStorage"] as const) {
    try {
      window[storage].setItem(`gidlp.${name}`, value);
    } catch {
      // A store that is full or switched off is reported when a project cannot be saved.
    }
  }
}

function storedIds(): string[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}

/** One that cannot be read is passed over, and is never overwritten. */
function stored(id: string): Project | undefined {
  try {
    return readProject(localStorage.getItem(PREFIX + id) ?? "");
  } catch {
    return undefined;
  }
}

/** An id starts with the time when it was made, so ids sort by age. */
export function newId(): string {
  return `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`;
}

export function timeOf(id: string): Date {
  return new Date(parseInt(id, 10));
}

export class Store {
  /** What the storage did not take. It stays here while the page is open, and each save tries again. */
  private readonly unsaved = new Map<string, Project>();

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  get(id: string): Project | undefined {
    return this.unsaved.get(id) ?? stored(id);
  }

  /** The newest first. */
  all(): [id: string, project: Project][] {
    const ids = [...new Set([...storedIds(), ...this.unsaved.keys()])].sort().reverse();
    return ids.flatMap((id) => {
      const project = this.get(id);
      return project ? [[id, project]] : [];
    });
  }

  /** Whether another tab has changed the files that this one knows as `known`. */
  hasChanged(id: string, known: Project): boolean {
    const now = this.get(id);
    return now !== undefined && !sameGrammar(now, known);
  }

  put(id: string, project: Project): void {
    this.unsaved.set(id, project);
    this.flush();
  }

  remove(id: string): void {
    this.unsaved.delete(id);
    if (storedIds().includes(id)) localStorage.removeItem(PREFIX + id);
    this.flush();
  }

  private flush(): void {
    for (const [id, project] of this.unsaved) {
      try {
        localStorage.setItem(PREFIX + id, JSON.stringify(project));
        this.unsaved.delete(id);
      } catch {
        // The version that was stored before is still there.
      }
    }
  }
}
