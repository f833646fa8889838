// The Drafts button, and its dialog, which lists the user's earlier work to open or delete.

import { button, openDialog } from "./dialog.js";
import { byId, element } from "./dom.js";
import { deleteDraft, keptDrafts } from "./drafts.js";
import { openDraft } from "./loading.js";
import { IS_HOSTED } from "./transport.js";

const PREVIEW_CHARACTERS = 2000;
const WHERE_KEPT = IS_HOSTED
  ? "This browser keeps what you type here, until you delete it."
  : "These are kept only for this address of the debugger. Download what you want to keep.";

// Puts the Drafts button on the page.
export function addDraftsButton() {
  const made = button("Drafts…", showDrafts);
  made.id = "drafts";
  made.title = "Open a text that you typed earlier";
  byId("open").before(made);
}

function showDrafts() {
  const list = element("ul", { class: "drafts" });
  const close = button("Close", () => dialog.close());
  const buttons = element("div", { class: "buttons" }, close);
  const dialog = openDialog("Drafts", element("p", {}, WHERE_KEPT), list, buttons);

  function open(draft) {
    dialog.close();
    openDraft(draft);
  }

  function remove(key, draft) {
    if (!confirm(`Delete this draft of ${draft.name}? It cannot be brought back.`)) return;
    deleteDraft(key);
    fill();
    close.focus();
  }

  function fill() {
    const items = keptDrafts().map(({ key, draft }) => {
      const openButton = button("Open", () => open(draft));
      return draftItem(draft, openButton, button("Delete", () => remove(key, draft)));
    });
    list.replaceChildren(...items);
    if (!items.length) list.append(element("li", {}, "There are no drafts yet."));
  }

  fill();
  list.querySelector("button")?.focus();
}

function draftItem({ name, text, savedAt }, ...buttons) {
  const when = savedAt ? new Date(savedAt).toLocaleString() : "from an earlier visit";
  const title = [element("strong", {}, name), element("small", {}, when)];
  const preview = element("pre", {}, text.slice(0, PREVIEW_CHARACTERS));
  return element("li", {}, element("div", { class: "line" }, ...title, ...buttons), preview);
}
