// Lets the user move the dividers between the panes, and remembers where they were put.
//
// A divider is an element of index.html with role="separator". It sets the size of one pane, which
// its `aria-controls` names. The user drags it, or gives it the focus and presses an arrow key.
// A double click, or Enter, gives the pane its usual size again.
//
// This script only sets the pane's CSS property --size, as a percentage of the pane's parent. The
// rest is in style.css: the usual sizes, the smallest sizes, and which panes fold.

import { byId } from "./dom.js";

const KEY_STEP = 22; // pixels that an arrow key moves a divider
const SECONDS_REMEMBERED = 365 * 24 * 60 * 60;

// For each `aria-orientation`: the direction in which such a divider moves, and its keys.
const AXES = {
  vertical: { position: "x", length: "width", keys: { ArrowLeft: -1, ArrowRight: 1 } },
  horizontal: { position: "y", length: "height", keys: { ArrowUp: -1, ArrowDown: 1 } },
};

// One divider, and the pane whose size it sets.
class Divider {
  #grabbedAt = 0; // during a drag: how far the pointer is from the divider's edge, in pixels

  constructor(bar) {
    this.bar = bar;
    this.pane = byId(bar.getAttribute("aria-controls"));
    this.axis = AXES[bar.getAttribute("aria-orientation")];
    bar.tabIndex = 0;
    bar.title = "Drag, or use the arrow keys. Double-click for the usual size.";
    bar.addEventListener("pointerdown", (event) => this.#startDrag(event));
    bar.addEventListener("pointermove", (event) => this.#drag(event));
    bar.addEventListener("keydown", (event) => this.#onKey(event));
    bar.addEventListener("dblclick", () => this.#reset());
    const tellScreenReaders = () => bar.setAttribute("aria-valuenow", Math.round(this.#percent));
    new ResizeObserver(tellScreenReaders).observe(this.pane);
    this.#setSize(storedSize(this.pane.id));
  }

  #positionOf(element) {
    return element.getBoundingClientRect()[this.axis.position];
  }

  #lengthOf(element) {
    return element.getBoundingClientRect()[this.axis.length];
  }

  // The size that the pane has on the screen now.
  get #percent() {
    return (100 * this.#lengthOf(this.pane)) / this.#lengthOf(this.pane.parentElement);
  }

  // With null, the pane gets its usual size.
  #setSize(percent) {
    this.pane.style.setProperty("--size", percent === null ? "" : `${percent}%`);
  }

  #startDrag(event) {
    if (event.button !== 0) return;
    event.preventDefault(); // the focus stays where it is, so an empty box does not fold
    this.bar.setPointerCapture(event.pointerId);
    this.#grabbedAt = event[this.axis.position] - this.#positionOf(this.bar);
  }

  #drag(event) {
    if (!this.bar.hasPointerCapture(event.pointerId)) return;
    this.#moveBy(event[this.axis.position] - this.#grabbedAt - this.#positionOf(this.bar));
  }

  #onKey(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter") this.#reset();
    else if (event.key in this.axis.keys) this.#moveBy(this.axis.keys[event.key] * KEY_STEP);
    else return;
    event.preventDefault();
  }

  // Moves the divider to the right or down. A negative distance moves it the other way.
  #moveBy(pixels) {
    const isPaneBefore = this.#positionOf(this.pane) < this.#positionOf(this.bar);
    const length = this.#lengthOf(this.pane) + (isPaneBefore ? pixels : -pixels);
    this.#setSize((100 * Math.max(length, 0)) / this.#lengthOf(this.pane.parentElement));
    // The smallest sizes in style.css may have stopped it sooner. Keep the size that it got.
    const percent = this.#percent;
    this.#setSize(percent);
    storeSize(this.pane.id, percent);
  }

  #reset() {
    this.#setSize(null);
    storeSize(this.pane.id, null);
  }
}

// The sizes are kept in cookies. `tlab debug` takes another port each time that it starts, and
// localStorage is separate for each port, but cookies are not.
function storeSize(paneId, percent) {
  const seconds = percent === null ? 0 : SECONDS_REMEMBERED; // 0 deletes the cookie
  document.cookie = `tlab-size-${paneId}=${percent}; path=/; max-age=${seconds}; samesite=strict`;
}

// The percentage that was stored for a pane, or null.
function storedSize(paneId) {
  const prefix = `tlab-size-${paneId}=`;
  const cookie = document.cookie.split("; ").find((text) => text.startsWith(prefix));
  const percent = Number(cookie?.slice(prefix.length));
  return percent > 0 && percent < 100 ? percent : null;
}

for (const bar of document.querySelectorAll('[role="separator"]')) new Divider(bar);
