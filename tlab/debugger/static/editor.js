// The source: a textarea for typing, over coloured rows that are drawn only where they are in sight.

import { ROW_HEIGHT, byId, classes, element, redraw } from "./dom.js";

const TOKEN = /("(?:\\.|[^"\\])*"?)|((?:\/\/|[#;]).*)|([-+]?\.?\d[\w.]*)|([A-Za-z_][\w.']*)|\s+|./g;
const LONGEST_COLOURED = 2000;

export class Editor {
  #lines = [""];
  #addresses = new Map();
  #diagnostics = new Map();
  #current = { line: 0, failed: false };
  help = {};
  breakpoints = new Set();
  isEdited = false;

  constructor({ onEdit, onBreakpoints }) {
    this.area = byId("text");
    this.onBreakpoints = onBreakpoints;
    this.area.addEventListener("input", () => {
      this.#edited();
      onEdit();
    });
    this.area.addEventListener("scroll", () => this.draw());
    this.area.addEventListener("mousemove", (event) => this.#hover(event));
    this.area.addEventListener("mouseleave", () => (byId("tip").hidden = true));
    byId("gutter").addEventListener("pointerdown", (event) => {
      const line = event.target.closest("button")?.dataset.key;
      if (line) this.toggleBreakpoint(Number(line));
    });
    byId("gutter").addEventListener("wheel", (event) => this.area.scrollBy(0, event.deltaY), { passive: true });
    new ResizeObserver(() => this.draw()).observe(this.area);
  }

  get text() {
    return this.area.value;
  }

  get caretLine() {
    return this.text.slice(0, this.area.selectionStart).split("\n").length;
  }

  load({ text, lines, diagnostics }) {
    if (text !== this.text) {
      this.area.value = text;
      this.area.setSelectionRange(0, 0);
      this.area.scrollTo(0, 0);
    }
    this.#lines = text.split("\n");
    this.#addresses = new Map(lines.map((line, address) => [line, address]).reverse());
    this.#diagnostics = new Map(diagnostics.map((found) => [found.line, found]).reverse());
    this.#current = { line: 0, failed: false };
    this.isEdited = false;
    this.draw();
  }

  mark(line, failed, follow) {
    const hasMoved = line !== this.#current.line || failed !== this.#current.failed;
    this.#current = { line, failed };
    if (hasMoved && follow && line) this.reveal(line);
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
    const [backdrop, gutter] = [byId("backdrop"), byId("gutter")];
    redraw(backdrop, [rows, Object.keys(this.help).length], () => rows.map((row) => this.#line(row)));
    redraw(gutter, rows, () => rows.map(marginButton));
    backdrop.style.transform = `translate(${-scrollLeft}px, ${first * ROW_HEIGHT - scrollTop}px)`;
    gutter.style.transform = `translateY(${first * ROW_HEIGHT - scrollTop}px)`;
  }

  #row(line, text) {
    const isCurrent = line === this.#current.line && !this.isEdited;
    return {
      line,
      text,
      address: this.#addresses.get(line) ?? "",
      diagnostic: this.#diagnostics.get(line),
      breakpoint: this.breakpoints.has(line),
      marks: classes({ current: isCurrent, failed: isCurrent && this.#current.failed }),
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
    return [...text.matchAll(TOKEN)].map(({ 0: token, 1: string, 2: comment, 3: number, 4: word, index }) => {
      const isLabel = word && /^\s*:/.test(text.slice(index + token.length));
      const isMnemonic = word && !isLabel && (Object.hasOwn(this.help, word.toLowerCase()) || /^call_ext$/i.test(word));
      const kind = classes({ string, comment, number, mnemonic: isMnemonic, label: word && !isMnemonic });
      return kind ? element("span", { class: kind }, token) : token;
    });
  }

  #edited() {
    const before = this.#lines.length;
    this.#lines = this.text.split("\n");
    // Breakpoints below the edit move with their lines.
    const added = this.#lines.length - before;
    const editedLine = this.caretLine - Math.max(added, 0);
    const moved = [...this.breakpoints].map((line) => (line > editedLine ? Math.max(line + added, editedLine) : line));
    this.breakpoints = new Set(moved);
    this.#addresses.clear();
    if (added) this.#diagnostics.clear();
    this.isEdited = true;
    this.draw();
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

function marginButton({ line, address, breakpoint, marks }) {
  const attributes = {
    class: marks,
    tabindex: -1, // F9 serves the keyboard; a stop on every line would only be in the way
    title: address === "" ? `line ${line}` : `line ${line}, address ${address}`,
    "data-key": line,
    "aria-label": `Breakpoint on line ${line}`,
    "aria-pressed": breakpoint,
  };
  const shown = address === "" ? "" : `@${address}`;
  return element("button", attributes, element("span", {}, line), element("span", { class: "address" }, shown));
}

function describeForm([usage, effect, description]) {
  const [takes, gives] = effect.split("--").map((side) => side.trim() || "nothing");
  return [
    element("p", {}, element("code", { class: "mnemonic" }, usage), `stack: ${takes} → ${gives}`),
    element("p", {}, description),
  ];
}
