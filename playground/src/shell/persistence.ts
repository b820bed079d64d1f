// Opens the link or the last project, and says so when work cannot be read or saved.

import { fromFragment } from "../project/link";
import type { Workbench } from "../workbench";
import { dismiss, notify } from "./notices";
import { share } from "./share";

const NOT_SAVED =
  "Your changes are not saved, because this browser's storage is full or switched off. They are safe while this " +
  "page is open. Keep them as a link, or delete a grammar that you no longer need.";

/** Whether there was a link, and it could be read. */
async function openLink(workbench: Workbench): Promise<boolean> {
  if (!location.hash) return false;
  const project = await fromFragment(location.hash).catch(() => undefined);
  // From here on the store has the project. A reload must show its edits, and not the link again.
  history.replaceState(null, "", location.pathname + location.search);
  if (project) {
    dismiss("link");
    workbench.adopt(project);
  } else {
    notify(
      "link",
      "warning",
      "This link is damaged, perhaps cut short, and cannot be opened. Your own work is as you left it.",
    );
  }
  return project !== undefined;
}

export async function restore(workbench: Workbench): Promise<void> {
  let hasWarned = false;
  workbench.on("saved", () => {
    if (!workbench.store.hasUnsaved) dismiss("store");
    else if (!hasWarned)
      notify("store", "warning", NOT_SAVED, ["Make a link", () => void share(workbench.project)]);
    hasWarned = workbench.store.hasUnsaved;
  });
  workbench.on("forked", () => {
    notify(
      "fork",
      "note",
      "Another tab has changed this grammar, so yours goes on as a copy. Both are in the menu.",
    );
  });
  addEventListener("beforeunload", (event) => workbench.store.hasUnsaved && event.preventDefault());
  addEventListener("hashchange", () => void openLink(workbench));
  addEventListener("storage", (event) => (!event.oldValue || !event.newValue) && workbench.emit("listed"));

  if (!(await openLink(workbench)) && !workbench.resume()) {
    notify(
      "resume",
      "warning",
      "The grammar that was open last is not in this browser's storage, or cannot be read.",
    );
  }
}
