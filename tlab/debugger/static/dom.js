// Elements are only ever built from nodes and strings, so a program's text cannot become markup.

export const ROW_HEIGHT = 22;

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

const drawn = new WeakMap();

// Replaces the children only if `data` has changed, which keeps selection, focus and clicks alive.
export function redraw(parent, data, makeChildren) {
  const key = JSON.stringify(data);
  if (drawn.get(parent) === key) return false;
  drawn.set(parent, key);
  const focused = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...makeChildren());
  if (focused) {
    const again = [...parent.querySelectorAll("[data-key]")].find((e) => e.dataset.key === focused);
    again?.focus({ preventScroll: true });
  }
  return true;
}
