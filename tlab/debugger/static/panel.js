// A scrolling list of cells, such as the stack or the heap. It may have millions of rows.
//
// Only the rows in sight are fetched and drawn. An empty spacer is as tall as all the rows would
// be, and gives the scroll bar its length. The drawn rows stick to the top of the panel, and
// scrolling changes which rows they are.
//
// Rows may be in groups, each with a title: a frame on the stack, or a block in the heap.

import { ROW_HEIGHT, classes, element, redraw } from "./dom.js";

const TALLEST = 8e6; // pixels; browsers cannot scroll much further

// One panel. Its `root` is the element to put on the page.
export class Panel {
  #data = { count: 0, first: 0, rows: [] }; // of `count` rows, it has some from index `first` on
  #watched = []; // names of cells
  #found = null; // the index of the row that an address was followed to
  #hasHadRows = false;

  // `onWatch(cell)` gets a click on a diamond, and `onFollow(target)` one on an address.
  // `onOrigin(cell, value)` gets a click anywhere else on a cell's row.
  constructor({ name, title }, { onScroll, onWatch, onFollow, onOrigin }) {
    this.name = name;
    this.rows = element("div", { class: "rows" });
    this.spacer = element("div", {}, this.rows);
    this.scroller = element(
      "div",
      { class: "scroller", tabindex: 0, role: "group", "aria-label": `${title} rows` },
      this.spacer,
    );
    this.note = element("small");
    this.root = element(
      "section",
      { class: `panel ${name}`, "aria-label": title },
      element("h2", {}, title, this.note),
      this.scroller,
    );
    this.scroller.addEventListener("scroll", () => {
      this.#draw();
      onScroll();
    });
    this.rows.addEventListener("click", ({ target }) => {
      const { cell, value } = target.closest(".row")?.dataset ?? {};
      if (target.dataset.watch) onWatch(target.dataset.watch);
      else if (target.dataset.link) onFollow(target.dataset.link);
      else if (cell && getSelection().isCollapsed) onOrigin(cell, value); // not for a selection
    });
    new ResizeObserver(() => this.#draw()).observe(this.scroller);
  }

  // An empty panel folds to its title. The stack and the calls empty and fill again every few
  // steps, which would make the page jump. So the stack never folds, and the calls only at first.
  get #isFolded() {
    if (this.name === "stack") return false;
    if (this.name === "calls") return !this.#hasHadRows;
    return this.#data.count === 0;
  }

  get #rowsThatFit() {
    return Math.max(1, Math.floor(this.scroller.clientHeight / ROW_HEIGHT));
  }

  // The titles of groups take rows too: at most every other one in sight.
  get #heightInRows() {
    const titles = new Set(this.#data.rows.map(groupKey).filter(Boolean));
    return this.#data.count + Math.min(titles.size, Math.ceil(this.#rowsThatFit / 2));
  }

  // How far scrolling moves the list. It is faster if the spacer had to be cut to TALLEST.
  get #rowsPerPixel() {
    const scrollablePixels = this.scroller.scrollHeight - this.scroller.clientHeight;
    if (scrollablePixels <= 0) return 0;
    return Math.max(0, this.#heightInRows - this.#rowsThatFit) / scrollablePixels;
  }

  // The index of the row that the panel has been scrolled to.
  get firstInSight() {
    return Math.round(this.scroller.scrollTop * this.#rowsPerPixel);
  }

  // Shows rows that have come from the debugger. `hasStepped` says that the run is at another step.
  show(data, watched, hasStepped) {
    this.#data = data;
    this.#watched = watched;
    this.note.textContent = this.#sizeText();
    if (data.count) this.#hasHadRows = true;
    this.root.classList.toggle("folded", this.#isFolded);
    this.#resize();
    if (hasStepped) this.#found = null;
    if (data.found !== null) {
      this.#found = data.found;
      const rowsAbove = this.#rowsThatFit > 6 ? 2 : 0;
      const rowsPerPixel = this.#rowsPerPixel;
      if (rowsPerPixel) this.scroller.scrollTop = (data.found - rowsAbove) / rowsPerPixel;
    }
    this.#draw();
  }

  #sizeText() {
    if (!this.#data.count) return "empty";
    const count = this.#data.count.toLocaleString("en");
    if (this.name === "stack") return `top first, ${count}`;
    if (this.name === "heap") return `${count} cells`;
    return count;
  }

  #resize() {
    this.spacer.style.height = `${Math.min(this.#heightInRows * ROW_HEIGHT, TALLEST)}px`;
  }

  #draw() {
    this.#resize();
    const first = Math.max(Math.min(this.firstInSight, this.#data.count - 1), this.#data.first);
    const start = first - this.#data.first;
    const rows = this.#data.rows.slice(start, start + this.#rowsThatFit + 1);
    redraw(this.rows, [rows, this.#watched, this.#found], () => this.#groupedRows(rows, first));
  }

  // The elements for some rows. Those of one group go into one box, under its title.
  #groupedRows(rows, first) {
    const elements = [];
    rows.forEach((row, offset) => {
      const rowElement = this.#rowElement(row, first + offset);
      if (!row.group) {
        elements.push(rowElement);
        return;
      }
      const startsGroup = offset === 0 || groupKey(row) !== groupKey(rows[offset - 1]);
      if (startsGroup) elements.push(groupBox(row.group));
      elements.at(-1).append(rowElement);
    });
    return elements;
  }

  // The fields of a row are those of `Row` in tvm/runtime/view.py, and `changed`.
  #rowElement(row, index) {
    const { label, type, role, changed, is_fp: fp } = row;
    const rowElement = element(
      "div",
      { class: classes({ row: true, fp, changed, found: index === this.#found }) },
      this.#watchButton(row),
      indexElement(row),
      valueElement(row, index),
      element("span", { class: role ? "type beside-role" : "type" }, type === role ? "" : type),
    );
    if (row.cell) Object.assign(rowElement.dataset, { cell: row.cell, value: row.value });
    if (role) rowElement.append(element("span", { class: "role", title: type }, role));
    if (fp) rowElement.append(element("span", { class: "pointer" }, "← FP"));
    return rowElement;
  }

  // The diamond that watches a cell. A row that is no cell gets an empty space.
  #watchButton({ cell, label }) {
    if (!cell) return element("span", { class: "watch" });
    const isWatched = this.#watched.includes(cell);
    const attributes = {
      class: "watch",
      title: "Stop when this cell changes",
      "aria-label": `Stop when ${this.name} cell ${label} changes`,
      "aria-pressed": isWatched,
      "data-watch": cell,
      "data-key": cell,
    };
    return element("button", attributes, isWatched ? "◆" : "◇");
  }
}

// A string that is the same for all the rows of one group.
function groupKey({ group }) {
  return group?.join();
}

function groupBox([title, note]) {
  const heading = element("h3", {}, element("span", {}, title), element("small", {}, note));
  return element("div", { class: "frame" }, heading);
}

// A cell's index is a button, so that the keyboard too can ask where its value came from.
function indexElement({ cell, label }) {
  if (!cell) return element("span", { class: "index" }, label);
  const title = "Go to the instruction that made this value";
  return element("button", { class: "index", title, "data-key": `from ${cell}` }, label);
}

// A value that is an address is a button, which shows what it points at.
function valueElement({ value, link }, index) {
  if (!link) return element("span", { class: "value", title: value }, value);
  const attributes = {
    class: "value",
    title: "Show what this points at",
    "data-link": link,
    "data-key": `to ${index}`,
  };
  return element("button", attributes, value);
}
