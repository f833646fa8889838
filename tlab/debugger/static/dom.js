// Small helpers for finding, making and redrawing the page's elements.
//
// Elements are only ever built from nodes and strings, never from HTML. So a program's text or
// output cannot become markup.

export const ROW_HEIGHT = 22; // pixels, of a line of text or a cell. It is --row in style.css

// The element of index.html that has this id.
export function byId(id) {
  return document.getElementById(id);
}

// Makes an element. For example, element("p", { class: "error" }, "Oh no").
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// The value for a class attribute. For example, { row: true, changed: false } gives "row".
export function classes(flags) {
  return Object.keys(flags).filter((name) => flags[name]).join(" ");
}

const lastDrawn = new WeakMap(); // for each parent, the data that its children show, as JSON

// Replaces an element's children with `makeChildren()`, and returns whether it did.
//
// It does so only if `data` differs from the last time, because new elements would lose the user's
// selection and half-made clicks. The focus goes to the new element with the same `data-key`.
export function redraw(parent, data, makeChildren) {
  const json = JSON.stringify(data);
  if (lastDrawn.get(parent) === json) return false;
  lastDrawn.set(parent, json);
  const { activeElement } = document;
  const focusedKey = parent.contains(activeElement) ? activeElement.dataset.key : undefined;
  parent.replaceChildren(...makeChildren());
  if (focusedKey) {
    const keyed = [...parent.querySelectorAll("[data-key]")];
    keyed.find((child) => child.dataset.key === focusedKey)?.focus({ preventScroll: true });
  }
  return true;
}
