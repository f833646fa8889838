// Offers mnemonics and labels while a word is typed. Tab takes one, and Enter does after an arrow.

import { ROW_HEIGHT, byId, element } from "./dom.js";

const MOST_OFFERED = 8;
const COMMENT_OR_STRING = /"[^"\n]*"?|(?:\/\/|[#;]).*/g;

export class Completion {
  instructions = []; // none while the text is C
  #offered = [];
  #chosen = 0;
  #isPicked = false;
  #prefix = "";

  constructor(area) {
    this.area = area;
    area.addEventListener("input", ({ data }) => this.#offer(data?.length === 1 ? this.#candidates() : []));
    area.addEventListener("keydown", (event) => this.#onKey(event));
    for (const type of ["blur", "pointerdown", "wheel"]) area.addEventListener(type, () => this.#offer([]), { passive: true });
    byId("completions").addEventListener("pointerdown", (event) => {
      event.preventDefault(); // the caret stays in the text
      if (event.target.role === "option") this.#take(event.target.textContent);
    });
  }

  get #lineSoFar() {
    const { value, selectionStart } = this.area;
    return value.slice(value.lastIndexOf("\n", selectionStart - 1) + 1, selectionStart);
  }

  #candidates() {
    const line = this.#lineSoFar.replace(COMMENT_OR_STRING, "0 ").slice(-200);
    const [, previous = "", prefix] = line.match(/([\w.]+[\s,]+)?(?<![\w.])([A-Za-z_][\w.]*)$/) ?? [];
    if (!prefix || /[\w.]/.test(this.area.value.charAt(this.area.selectionStart))) return [];
    this.#prefix = prefix;
    const isLabel = this.#named(previous.replace(/[\s,]+/, ""))?.takesLabel;
    const inItsCase = (name) => (/^[a-z]/.test(prefix) ? name.toLowerCase() : name);
    const names = isLabel ? this.#labels() : this.instructions.map(({ name }) => inItsCase(name));
    const fitting = [...new Set(names)].filter((name) => name.toLowerCase().startsWith(prefix.toLowerCase()));
    return fitting.length === 1 && fitting[0] === prefix ? [] : fitting.sort().slice(0, MOST_OFFERED);
  }

  #named(word) {
    return this.instructions.find(({ name }) => name.toLowerCase() === word.toLowerCase());
  }

  // A label stands before a colon or, on the MVD, before a mnemonic at the start of its line.
  #labels() {
    const text = this.area.value.replace(COMMENT_OR_STRING, "");
    const withColon = text.match(/\b[A-Za-z_][\w']*(?=(?:[ \t]*,[ \t]*\w+)*[ \t]*:)/g) ?? [];
    const bare = [...text.matchAll(/^[ \t]*(\w+)[ \t]+(\w+)/gm)].filter(([, first, second]) => !this.#named(first) && this.#named(second));
    return [...withColon, ...bare.map(([, first]) => first)];
  }

  #offer(names, chosen = 0, isPicked = false) {
    [this.#offered, this.#chosen, this.#isPicked] = [names, chosen, isPicked];
    const list = byId("completions");
    list.hidden = !names.length;
    if (list.hidden) return;
    list.replaceChildren(...names.map((name, index) => element("div", { role: "option", "aria-selected": index === chosen }, name)));
    const { area } = this;
    const { left, top } = area.getBoundingClientRect();
    const pen = new OffscreenCanvas(1, 1).getContext("2d");
    pen.font = getComputedStyle(area).font;
    const x = left - area.scrollLeft + pen.measureText(this.#lineSoFar.slice(0, -this.#prefix.length).replaceAll("\t", "    ")).width;
    const y = top - area.scrollTop + area.value.slice(0, area.selectionStart).split("\n").length * ROW_HEIGHT;
    list.style.left = `${Math.min(x, innerWidth - list.offsetWidth)}px`;
    list.style.top = `${y + list.offsetHeight > innerHeight ? y - ROW_HEIGHT - list.offsetHeight : y}px`;
  }

  #onKey(event) {
    const { key } = event;
    const count = this.#offered.length;
    const move = { ArrowDown: 1, ArrowUp: count - 1 }[key];
    if (!count) return;
    if (move !== undefined) this.#offer(this.#offered, (this.#chosen + move) % count, true);
    else if ((key === "Tab" && !event.shiftKey) || (key === "Enter" && this.#isPicked)) this.#take(this.#offered[this.#chosen]);
    else return this.#offer([]);
    event.preventDefault();
  }

  #take(name) {
    const end = this.area.selectionStart;
    this.area.setSelectionRange(end - this.#prefix.length, end);
    document.execCommand("insertText", false, name); // the one way that Undo knows of
    this.#offer([]);
  }
}
