// Messages about the page as a whole, under its header.

import { Crash, Refusal, isAbort } from "../engine/engine";
import { h } from "../dom";
import { type MenuItem, button, iconButton } from "../widgets";

export const notices = h("div", { class: "notices", role: "alert" });

const shown = new Map<string, HTMLElement>();

/** Shows a message until it is dismissed, or until another has the same `topic`. */
export function notify(topic: string, kind: "warning" | "note", text: string, action?: MenuItem): void {
  dismiss(topic);
  const notice = h(
    "div",
    { class: `notice ${kind}` },
    h("p", {}, text),
    action && button(action[0], action[1], "outlined"),
    iconButton("close", "Dismiss", () => dismiss(topic)),
  );
  shown.set(topic, notice);
  notices.append(notice);
}

export function dismiss(topic: string): void {
  shown.get(topic)?.remove();
  shown.delete(topic);
}

/** For a job that has no place of its own to say why it failed. */
export function report(error: unknown): void {
  if (error instanceof Crash || error instanceof Refusal) notify("failure", "warning", error.message);
  else if (!isAbort(error)) throw error;
}
