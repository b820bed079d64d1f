// The dialog that gives a link.

import { counted, h } from "../dom";
import { toFragment } from "../project/link";
import type { Project } from "../project/project";
import { button, dialog } from "../widgets";

/** Mail and chat programs often cut a link of more characters than this. */
const LONG = 8000;

export async function share(project: Project): Promise<void> {
  const link = new URL(await toFragment(project), location.href).href;
  const field = h("input", {
    class: "field",
    readonly: true,
    value: link,
    "aria-label": "Link",
    onfocus: () => field.select(),
  });
  const status = h("p", { class: "hint", role: "status" });
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link);
      status.textContent = "Copied.";
    } catch {
      field.focus();
      status.textContent =
        "The browser did not allow that. The link is selected, so that you can copy it yourself.";
    }
  };
  const copier = button("Copy", () => void copy(), "primary");
  const what = `The link itself holds ${counted(project.files.length, "file")} and the sentence. Nothing is uploaded.`;
  const length = ` It has ${counted(link.length, "character")}, and some mail and chat programs would cut it short.`;
  dialog(
    "Share",
    h("p", {}, what, link.length > LONG && length),
    h("div", { class: "row" }, field, copier),
    status,
  );
  copier.focus();
}
