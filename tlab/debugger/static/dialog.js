// Shows a dialog over the page. The browser keeps the focus inside it, and closes it on Escape.

import { element } from "./dom.js";

document.head.append(element("link", { rel: "stylesheet", href: "dialogs.css" }));

// Opens a dialog with a title and some elements, and returns it. It is removed once it is closed.
export function openDialog(title, ...children) {
  const heading = element("h2", {}, title);
  const dialog = element("dialog", { class: "dialog", "aria-label": title }, heading, ...children);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

// Makes a button that calls a function.
export function button(text, onClick) {
  const made = element("button", { type: "button" }, text);
  made.addEventListener("click", onClick);
  return made;
}
