// A text: a textarea for typing, over coloured rows that are drawn only where they are in sight.

import { ROW_HEIGHT, byId, classes, element, redraw } from "./dom.js";
import { followLines } from "./edits.js";

const tokens = (comment) => new RegExp(String.raw`("(?:\\.|[^"\\])*"?)|(${comment})|([-+]?\.?\d[\w.]*)|([A-Za-z_][\w.']*)|\s+|.`, "g");
const ASSEMBLY_TOKEN = tokens("(?://|[#;]).*");
const SOURCE_TOKEN = tokens("//.*|/\\*.*?(?:\\*/|$)");
const KEYWORD = /^(int|double|char|void|if|else|while|for|do|return|break|continue)$/;
const LONGEST_COLOURED = 2000;
const TINTS = 5;

export class Editor {
  #lines = [""];
  #addresses = new Map();
  #diagnostics = new Map();
  #current = { line: 0, failed: false };
  #sourceLines = []; // of each instruction, if source and assembly are both shown
  #lit = 0; // the source line that is pointed at, in either text
  listing = { lines: [], firsts: [1] };
  help = {};
  breakpoints = new Set();
  isEdited = false;

  constructor(root, { onEdit, onBreakpoints, onPoint }) {
    [this.area, this.backdrop, this.gutter] = ["textarea", ".backdrop", ".gutter"].map((part) => root.querySelector(part));
    Object.assign(this, { root, onBreakpoints });
    this.area.addEventListener("input", () => {
      this.#edited();
      onEdit();
    });
    this.area.addEventListener("scroll", () => this.draw());
    this.area.addEventListener("mousemove", (event) => {
      this.#hover(event);
      onPoint(this.#sourceLine(Math.floor((event.offsetY + this.area.scrollTop) / ROW_HEIGHT) + 1), false);
    });
    this.area.addEventListener("mouseleave", () => {
      byId("tip").hidden = true;
      onPoint(0, false);
    });
    for (const type of ["click", "keyup"]) {
      this.area.addEventListener(type, ({ key }) => (!key || key.startsWith("Arrow")) && onPoint(this.#sourceLine(this.caretLine), true));
    }
    this.gutter.addEventListener("pointerdown", (event) => {
      const line = event.target.closest("button")?.dataset.key;
      if (line) this.toggleBreakpoint(Number(line));
    });
    this.gutter.addEventListener("wheel", (event) => this.area.scrollBy(0, event.deltaY), { passive: true });
    new ResizeObserver(() => this.draw()).observe(this.area);
  }

  get text() {
    return this.area.value;
  }

  get caretLine() {
    return this.text.slice(0, this.area.selectionStart).split("\n").length;
  }

  load(listing, sourceLines, diagnostics = []) {
    if (listing.text !== this.text) {
      this.area.value = listing.text;
      this.area.setSelectionRange(0, 0);
      this.area.scrollTo(0, 0);
    }
    [this.listing, this.#sourceLines] = [listing, sourceLines];
    this.root.querySelector(".title").textContent = listing.title;
    this.root.classList.toggle("is-source", listing.isSource);
    this.#takeText(0);
    this.#addresses = new Map(listing.lines.map((line, address) => [line, address]).reverse());
    this.#current = { line: 0, failed: false };
    this.isEdited = false;
    this.remark(diagnostics);
  }

  remark(diagnostics) {
    this.#diagnostics = new Map(diagnostics.map((found) => [found.line, found]).reverse());
    this.draw();
  }

  // What was known of the lines no longer holds.
  outdate() {
    this.#addresses.clear();
    this.isEdited = true;
    this.draw();
  }

  light(sourceLine, bringIntoSight) {
    this.#lit = sourceLine;
    const line = bringIntoSight && sourceLine && this.listing.lines[this.#sourceLines.indexOf(sourceLine)];
    if (line) this.reveal(line);
    this.draw();
  }

  #sourceLine(line) {
    return this.#sourceLines[this.#addresses.get(line)] ?? 0;
  }

  mark(line, failed) {
    const hasMoved = line !== this.#current.line || failed !== this.#current.failed;
    this.#current = { line, failed };
    if (hasMoved && line) this.reveal(line);
    this.draw();
  }

  reveal(line) {
    const top = (line - 1) * ROW_HEIGHT - this.area.scrollTop;
    if (top < 0 || top > this.area.clientHeight - 2 * ROW_HEIGHT) {
      this.area.scrollTop = (line - 1) * ROW_HEIGHT - this.area.clientHeight / 3;
    }
  }

  select(line) {
    const start = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.area.focus();
    this.area.setSelectionRange(start, start + (this.#lines[line - 1]?.length ?? 0));
    this.reveal(line);
  }

  toggleBreakpoint(line) {
    if (!this.breakpoints.delete(line)) this.breakpoints.add(line);
    this.draw();
    this.onBreakpoints();
  }

  draw() {
    const { scrollTop, scrollLeft, clientHeight } = this.area;
    const first = Math.floor(scrollTop / ROW_HEIGHT);
    const texts = this.#lines.slice(first, first + Math.ceil(clientHeight / ROW_HEIGHT) + 2);
    const rows = texts.map((text, index) => this.#row(first + index + 1, text));
    const { backdrop, gutter } = this;
    redraw(backdrop, [rows, Object.keys(this.help).length, this.listing.isSource], () => rows.map((row) => this.#line(row)));
    redraw(gutter, rows, () => rows.map(marginButton));
    backdrop.style.transform = `translate(${-scrollLeft}px, ${first * ROW_HEIGHT - scrollTop}px)`;
    gutter.style.transform = `translateY(${first * ROW_HEIGHT - scrollTop}px)`;
  }

  #row(line, text) {
    const isCurrent = line === this.#current.line && !this.isEdited;
    const sourceLine = this.#sourceLine(line);
    return {
      line,
      number: line + 1 - this.listing.firsts.findLast((first) => first <= line),
      text,
      address: this.listing.isSource ? "" : (this.#addresses.get(line) ?? ""),
      diagnostic: this.#diagnostics.get(line),
      breakpoint: this.breakpoints.has(line),
      marks: classes({
        current: isCurrent,
        failed: isCurrent && this.#current.failed,
        [`tint-${sourceLine % TINTS}`]: sourceLine,
        lit: sourceLine && sourceLine === this.#lit,
      }),
    };
  }

  #line({ text, marks, diagnostic }) {
    const made = element("div", { class: marks }, ...this.#coloured(text));
    if (diagnostic) {
      made.classList.add(`has-${diagnostic.severity}`);
      made.append(element("span", { class: `remark ${diagnostic.severity}` }, `← ${diagnostic.message}`));
    }
    return made;
  }

  #coloured(text) {
    if (text.length > LONGEST_COLOURED) return [text];
    const { isSource } = this.listing;
    return [...text.matchAll(isSource ? SOURCE_TOKEN : ASSEMBLY_TOKEN)].map(({ 0: token, 1: string, 2: comment, 3: number, 4: word, index }) => {
      const isLabel = word && /^\s*:/.test(text.slice(index + token.length));
      const isMnemonic = word && !isLabel && (Object.hasOwn(this.help, word.toLowerCase()) || /^call_ext$/i.test(word));
      const words = isSource ? { keyword: KEYWORD.test(token) } : { mnemonic: isMnemonic, label: word && !isMnemonic };
      const kind = classes({ string, comment, number, ...words });
      return kind ? element("span", { class: kind }, token) : token;
    });
  }

  #edited() {
    const rest = `\n${this.text}`.slice(this.area.selectionEnd).split("\n");
    this.#takeText(rest.length - 1);
    this.#diagnostics.clear();
    this.outdate();
  }

  #takeText(untouched) {
    const lines = this.text.split("\n");
    this.breakpoints = new Set(followLines([...this.breakpoints], this.#lines, lines, untouched));
    this.#lines = lines;
  }

  #hover({ clientX, clientY }) {
    const word = document.elementsFromPoint(clientX, clientY).find((e) => e.matches(".mnemonic"));
    const forms = word && this.help[word.textContent.toLowerCase()];
    const tip = byId("tip");
    tip.hidden = !forms;
    if (!forms) return;
    redraw(tip, forms, () => forms.flatMap(describeForm));
    tip.style.left = `${clientX + 12}px`;
    tip.style.top = `${Math.min(clientY + 16, innerHeight - tip.offsetHeight - 8)}px`;
  }
}

function marginButton({ line, number, address, breakpoint, marks }) {
  const attributes = {
    class: marks,
    tabindex: -1, // F9 serves the keyboard; a stop on every line would only be in the way
    title: address === "" ? `line ${number}` : `line ${number}, address ${address}`,
    "data-key": line,
    "aria-label": `Breakpoint on line ${number}`,
    "aria-pressed": breakpoint,
  };
  const shown = address === "" ? "" : `@${address}`;
  return element("button", attributes, element("span", {}, number), element("span", { class: "address" }, shown));
}

export function describeForm([usage, effect, description]) {
  const [takes, gives] = effect.split("--").map((side) => side.trim() || "nothing");
  return [
    element("p", {}, element("code", { class: "mnemonic" }, usage), `stack: ${takes} → ${gives}`),
    element("p", {}, description),
  ];
}
