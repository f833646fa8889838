// A list of cells, of any length. Only the rows in sight are fetched and drawn.

import { ROW_HEIGHT, classes, element, redraw } from "./dom.js";

const TALLEST = 8e6; // pixels; browsers cannot scroll much further

export class Panel {
  #data = { count: 0, first: 0, rows: [] };
  #watched = [];
  #found = null;

  constructor({ name, title }, { onScroll, onWatch, onFollow }) {
    this.rows = element("div", { class: "rows" });
    this.spacer = element("div", {}, this.rows);
    this.scroller = element("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": `${title} rows` }, this.spacer);
    this.note = element("small");
    this.root = element("section", { class: `panel ${name}`, "aria-label": title }, element("h2", {}, title, this.note), this.scroller);
    this.name = name;
    this.scroller.addEventListener("scroll", () => {
      this.#draw();
      onScroll();
    });
    this.rows.addEventListener("click", ({ target }) => {
      if (target.dataset.watch) onWatch(target.dataset.watch);
      if (target.dataset.link) onFollow(target.dataset.link);
    });
    new ResizeObserver(() => this.#draw()).observe(this.scroller);
  }

  get #fitting() {
    return Math.max(1, Math.floor(this.scroller.clientHeight / ROW_HEIGHT));
  }

  // The titles of frames and blocks take rows too: at most every other one in sight.
  get #height() {
    const titles = new Set(this.#data.rows.map(({ group }) => group?.join()).filter(Boolean)).size;
    return this.#data.count + Math.min(titles, Math.ceil(this.#fitting / 2));
  }

  get #rowsPerPixel() {
    const range = this.scroller.scrollHeight - this.scroller.clientHeight;
    return range > 0 ? Math.max(0, this.#height - this.#fitting) / range : 0;
  }

  get firstInSight() {
    return Math.round(this.scroller.scrollTop * this.#rowsPerPixel);
  }

  show(data, watched, hasMoved) {
    [this.#data, this.#watched] = [data, watched];
    const size = data.count ? data.count.toLocaleString("en") + (this.name === "heap" ? " cells" : "") : "empty";
    this.note.textContent = this.name === "stack" && data.count ? `top first, ${size}` : size;
    this.root.classList.toggle("empty", !data.count);
    this.#resize();
    if (hasMoved) this.#found = null;
    if (data.found !== null) {
      this.#found = data.found;
      const above = this.#fitting > 6 ? 2 : 0;
      if (this.#rowsPerPixel) this.scroller.scrollTop = (data.found - above) / this.#rowsPerPixel;
    }
    this.#draw();
  }

  #resize() {
    this.spacer.style.height = `${Math.min(this.#height * ROW_HEIGHT, TALLEST)}px`;
  }

  #draw() {
    this.#resize();
    const first = Math.max(Math.min(this.firstInSight, this.#data.count - 1), this.#data.first);
    const start = first - this.#data.first;
    const rows = this.#data.rows.slice(start, start + this.#fitting + 1);
    redraw(this.rows, [rows, this.#watched, this.#found], () => this.#grouped(rows, first));
  }

  #grouped(rows, first) {
    const made = [];
    rows.forEach((row, i) => {
      if (row.group && row.group.join() !== rows[i - 1]?.group.join()) {
        const [title, note] = row.group;
        made.push(element("div", { class: "frame" }, element("h3", {}, element("span", {}, title), element("small", {}, note))));
      }
      if (row.group) made.at(-1).append(this.#row(row, first + i));
      else made.push(this.#row(row, first + i));
    });
    return made;
  }

  #row({ label, value, type, cell, link, is_fp: fp, role, changed }, index) {
    const watch = {
      class: "watch",
      title: "Stop when this cell changes",
      "aria-label": `Stop when ${this.name} cell ${label} changes`,
      "aria-pressed": this.#watched.includes(cell),
      "data-watch": cell,
      "data-key": cell,
    };
    const follow = { class: "value", title: "Show what this points at", "data-link": link, "data-key": `to ${index}` };
    return element(
      "div",
      { class: classes({ row: true, fp, changed, found: index === this.#found }) },
      cell ? element("button", watch, this.#watched.includes(cell) ? "◆" : "◇") : element("span", { class: "watch" }),
      element("span", { class: "index" }, label),
      link ? element("button", follow, value) : element("span", { class: "value", title: value }, value),
      element("span", { class: role ? "type beside-role" : "type" }, type === role ? "" : type),
      role ? element("span", { class: "role", title: type }, role) : "",
      fp ? element("span", { class: "pointer" }, "← FP") : "",
    );
  }
}
