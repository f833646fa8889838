// One text on the page, with colours, line numbers, breakpoints and the current line.
//
// A <textarea> cannot show colours. So an editor has three parts:
//
//   area      a textarea with transparent text. It does the typing, selecting and scrolling
//   backdrop  behind the area: the same lines, in colour
//   gutter    to its left: a button for each line, which shows its number and sets a breakpoint
//
// Only the lines in sight are drawn in the backdrop and the gutter, so a long text costs no more
// than a short one. Lines are counted from 1, and 0 means no line.

import { ROW_HEIGHT, byId, classes, element, redraw } from "./dom.js";
import { followLines } from "./edits.js";
import { highlight } from "./highlighting.js";
import { describeForm } from "./reference.js";

const TINTS = 5; // background colours, which match a source line with its assembly

// The editor in one pane of index.html.
export class Editor {
  #lines = [""];
  #addresses = new Map(); // by line: the address of its first instruction
  #diagnostics = new Map(); // by line: its first error or warning
  #current = { line: 0, failed: false };
  #sourceLines = []; // of each instruction, if source and assembly are both shown
  #litSourceLine = 0; // the source line that is pointed at, in either text
  listing = { lines: [], firsts: [1] }; // as in listings.py; `firsts` is its `file_starts`
  help = {}; // by mnemonic in lower case: the instructions that its tooltip describes
  breakpoints = new Set(); // line numbers
  isEdited = false;

  // `onPoint(sourceLine, isChosen)` is called when the user points at a line. `isChosen` is true
  // for a click or an arrow key, and false if the mouse only passes over it.
  constructor(root, { onEdit, onBreakpoints, onPoint }) {
    this.root = root;
    this.area = root.querySelector("textarea");
    this.backdrop = root.querySelector(".backdrop");
    this.gutter = root.querySelector(".gutter");
    this.onBreakpoints = onBreakpoints;

    this.area.addEventListener("input", () => {
      this.#takeEdit();
      onEdit();
    });
    this.area.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.area);
    this.#listenToPointing(onPoint);
    this.#listenToGutter();
  }

  #listenToPointing(onPoint) {
    const { area } = this;
    area.addEventListener("mousemove", (event) => {
      this.#showTooltip(event);
      const line = Math.floor((event.offsetY + area.scrollTop) / ROW_HEIGHT) + 1;
      onPoint(this.#sourceLineOf(line), false);
    });
    area.addEventListener("mouseleave", () => {
      byId("tip").hidden = true;
      onPoint(0, false);
    });
    const chooseCaretLine = ({ key }) => {
      if (!key || key.startsWith("Arrow")) onPoint(this.#sourceLineOf(this.caretLine), true);
    };
    area.addEventListener("click", chooseCaretLine);
    area.addEventListener("keyup", chooseCaretLine);
  }

  #listenToGutter() {
    this.gutter.addEventListener("pointerdown", (event) => {
      const line = event.target.closest("button")?.dataset.key;
      if (line) this.toggleBreakpoint(Number(line));
    });
    const scroll = (event) => this.area.scrollBy(0, event.deltaY);
    this.gutter.addEventListener("wheel", scroll, { passive: true });
  }

  get text() {
    return this.area.value;
  }

  get caretLine() {
    return this.text.slice(0, this.area.selectionStart).split("\n").length;
  }

  // Shows a listing that has come from the debugger.
  load(listing, sourceLines, diagnostics = []) {
    if (listing.text !== this.text) {
      this.area.value = listing.text;
      this.area.setSelectionRange(0, 0);
      this.area.scrollTo(0, 0);
    }
    this.listing = listing;
    this.#sourceLines = sourceLines;
    this.root.querySelector(".title").textContent = listing.title;
    this.root.classList.toggle("is-source", listing.isSource);
    this.#updateLines(0);
    this.#addresses = mapOfFirsts(listing.lines.map((line, address) => [line, address]));
    this.#current = { line: 0, failed: false };
    this.isEdited = false;
    this.showDiagnostics(diagnostics);
  }

  // Shows errors and warnings at the ends of their lines.
  showDiagnostics(diagnostics) {
    this.#diagnostics = mapOfFirsts(diagnostics.map((diagnostic) => [diagnostic.line, diagnostic]));
    this.draw();
  }

  // Hides the addresses and the current line, which no longer hold after an edit.
  markEdited() {
    this.#addresses.clear();
    this.isEdited = true;
    this.draw();
  }

  // Lights up the lines that belong to a source line.
  lightUp(sourceLine, bringIntoSight) {
    this.#litSourceLine = sourceLine;
    if (bringIntoSight && sourceLine) {
      const address = this.#sourceLines.indexOf(sourceLine);
      const line = this.listing.lines[address];
      if (line) this.reveal(line);
    }
    this.draw();
  }

  // Marks the line that runs next, or that failed.
  markCurrentLine(line, failed) {
    const hasMoved = line !== this.#current.line || failed !== this.#current.failed;
    this.#current = { line, failed };
    if (hasMoved && line) this.reveal(line);
    this.draw();
  }

  // Scrolls to a line, unless it is in sight already.
  reveal(line) {
    const top = (line - 1) * ROW_HEIGHT - this.area.scrollTop;
    if (top < 0 || top > this.area.clientHeight - 2 * ROW_HEIGHT) {
      this.area.scrollTop = (line - 1) * ROW_HEIGHT - this.area.clientHeight / 3;
    }
  }

  // Selects the text of a line, and scrolls to it.
  select(line) {
    const start = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.area.focus();
    this.area.setSelectionRange(start, start + (this.#lines[line - 1]?.length ?? 0));
    this.reveal(line);
  }

  // Sets a breakpoint on a line, or removes the one that is there.
  toggleBreakpoint(line) {
    if (this.breakpoints.has(line)) this.breakpoints.delete(line);
    else this.breakpoints.add(line);
    this.draw();
    this.onBreakpoints();
  }

  // Draws the lines in sight, and moves the backdrop and the gutter to where the area has scrolled.
  draw() {
    const { backdrop, gutter } = this;
    const { scrollTop, scrollLeft, clientHeight } = this.area;
    const first = Math.floor(scrollTop / ROW_HEIGHT);
    const texts = this.#lines.slice(first, first + Math.ceil(clientHeight / ROW_HEIGHT) + 2);
    const rows = texts.map((text, index) => this.#describeRow(first + index + 1, text));
    // The colours also depend on the machine and the language.
    const backdropData = [rows, Object.keys(this.help).length, this.listing.isSource];
    redraw(backdrop, backdropData, () => rows.map((row) => this.#backdropLine(row)));
    redraw(gutter, rows, () => rows.map(gutterButton));
    const shift = first * ROW_HEIGHT - scrollTop;
    backdrop.style.transform = `translate(${-scrollLeft}px, ${shift}px)`;
    gutter.style.transform = `translateY(${shift}px)`;
  }

  // All that is shown of one line, as plain data that `redraw` can compare.
  #describeRow(line, text) {
    const isCurrent = line === this.#current.line && !this.isEdited;
    const sourceLine = this.#sourceLineOf(line);
    const fileStart = this.listing.firsts.findLast((first) => first <= line);
    return {
      line,
      number: line + 1 - fileStart, // within its own file
      text,
      address: this.listing.isSource ? "" : (this.#addresses.get(line) ?? ""),
      diagnostic: this.#diagnostics.get(line),
      breakpoint: this.breakpoints.has(line),
      marks: classes({
        current: isCurrent,
        failed: isCurrent && this.#current.failed,
        [`tint-${sourceLine % TINTS}`]: sourceLine !== 0,
        lit: sourceLine !== 0 && sourceLine === this.#litSourceLine,
      }),
    };
  }

  #backdropLine({ text, marks, diagnostic }) {
    const tokens = highlight(text, this.listing.isSource, this.help);
    const line = element("div", { class: marks }, ...tokens);
    if (diagnostic) {
      const { severity, message } = diagnostic;
      line.classList.add(`has-${severity}`);
      line.append(element("span", { class: `remark ${severity}` }, `← ${message}`));
    }
    return line;
  }

  #sourceLineOf(line) {
    return this.#sourceLines[this.#addresses.get(line)] ?? 0;
  }

  #takeEdit() {
    // An edit ends at the caret, so the lines that start there or later were not touched.
    const pieces = `\n${this.text}`.slice(this.area.selectionEnd).split("\n");
    this.#updateLines(pieces.length - 1);
    this.#diagnostics.clear();
    this.markEdited();
  }

  // Reads the lines from the area, and moves each breakpoint to where its line is now.
  #updateLines(untouched) {
    const lines = this.text.split("\n");
    this.breakpoints = new Set(followLines([...this.breakpoints], this.#lines, lines, untouched));
    this.#lines = lines;
  }

  // Describes the mnemonic under the mouse. The area covers it, so it gets no events of its own.
  #showTooltip({ clientX, clientY }) {
    const underMouse = document.elementsFromPoint(clientX, clientY);
    const word = underMouse.find((candidate) => candidate.matches(".mnemonic"));
    const forms = word ? this.help[word.textContent.toLowerCase()] : undefined;
    const tip = byId("tip");
    tip.hidden = !forms;
    if (!forms) return;
    redraw(tip, forms, () => forms.flatMap(describeForm));
    tip.style.left = `${clientX + 12}px`;
    tip.style.top = `${Math.min(clientY + 16, innerHeight - tip.offsetHeight - 8)}px`;
  }
}

// A Map in which a key that comes several times has its first value.
function mapOfFirsts(pairs) {
  return new Map(pairs.reverse());
}

function gutterButton({ line, number, address, breakpoint, marks }) {
  const hasAddress = address !== "";
  const attributes = {
    class: marks,
    tabindex: -1, // F9 serves the keyboard; a stop on every line would only be in the way
    title: hasAddress ? `line ${number}, address ${address}` : `line ${number}`,
    "data-key": line,
    "aria-label": `Breakpoint on line ${number}`,
    "aria-pressed": breakpoint,
  };
  return element(
    "button",
    attributes,
    element("span", {}, number),
    element("span", { class: "address" }, hasAddress ? `@${address}` : ""),
  );
}
