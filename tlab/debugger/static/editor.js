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
import { lineFollower } from "./edits.js";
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
  // `lines` has the line of each instruction, and `fileStarts` the first line of each file.
  listing = { lines: [], fileStarts: [1] };
  help = {}; // by mnemonic in lower case: the instructions that its tooltip describes
  breakpoints = new Map(); // by line: its condition (see condition_dialog.js), or null
  isEdited = false;

  // `onPoint(sourceLine, isChosen)` is called when the user points at a line. `isChosen` is true
  // for a click or an arrow key, and false if the mouse only passes over it.
  // `onCondition(editor, line)` is called when the user wants to give a breakpoint a condition.
  // `onLinesMoved(follow)` gets the `lineFollower` of each change to the text.
  constructor(root, { onEdit, onBreakpoints, onCondition, onLinesMoved, onPoint }) {
    this.root = root;
    this.area = root.querySelector("textarea");
    this.backdrop = root.querySelector(".backdrop");
    this.gutter = root.querySelector(".gutter");
    this.onBreakpoints = onBreakpoints;
    this.onLinesMoved = onLinesMoved;

    this.area.addEventListener("input", () => {
      this.#takeEdit();
      onEdit();
    });
    this.area.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.area);
    this.#listenToPointing(onPoint);
    this.#listenToGutter(onCondition);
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

  #listenToGutter(onCondition) {
    const lineOf = ({ target }) => Number(target.closest("button")?.dataset.key ?? 0);
    this.gutter.addEventListener("pointerdown", (event) => {
      const opensMenu = event.button !== 0 || event.ctrlKey; // on a Mac, Ctrl makes a right click
      if (lineOf(event) && !opensMenu) this.toggleBreakpoint(lineOf(event));
    });
    this.gutter.addEventListener("contextmenu", (event) => {
      if (!lineOf(event)) return;
      event.preventDefault();
      onCondition(this, lineOf(event));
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
    else this.breakpoints.set(line, null);
    this.draw();
    this.onBreakpoints();
  }

  // Sets a breakpoint with a condition, or with null a plain one.
  setBreakpoint(line, condition) {
    this.breakpoints.set(line, condition);
    this.draw();
    this.onBreakpoints();
  }

  // The number that the margin shows for a line. If the text is several files, each starts at 1.
  numberOf(line) {
    return line + 1 - this.listing.fileStarts.findLast((first) => first <= line);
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
    return {
      line,
      number: this.numberOf(line),
      text,
      address: this.listing.isSource ? "" : (this.#addresses.get(line) ?? ""),
      diagnostic: this.#diagnostics.get(line),
      breakpoint: this.breakpoints.has(line),
      condition: describeCondition(this.breakpoints.get(line)),
      marks: classes({
        current: isCurrent,
        failed: isCurrent && this.#current.failed,
        [`tint-${sourceLine % TINTS}`]: sourceLine !== 0,
        lit: sourceLine !== 0 && sourceLine === this.#litSourceLine,
      }),
    };
  }

  #backdropLine({ text, marks, diagnostic, condition }) {
    const tokens = highlight(text, this.listing.isSource, this.help);
    const line = element("div", { class: marks }, ...tokens);
    if (condition) line.append(element("span", { class: "remark condition" }, `← ${condition}`));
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
    // With a newline in front, a line that starts exactly at the caret is counted too.
    const pieces = `\n${this.text}`.slice(this.area.selectionEnd).split("\n");
    this.#updateLines(pieces.length - 1);
    this.#diagnostics.clear();
    this.markEdited();
  }

  // Reads the lines from the area, and moves each breakpoint to where its line is now.
  // `unchangedAtEnd` is a number of lines.
  #updateLines(unchangedAtEnd) {
    const lines = this.text.split("\n");
    const follow = lineFollower(this.#lines, lines, unchangedAtEnd);
    const moved = [...this.breakpoints].map(([line, condition]) => [follow(line), condition]);
    this.breakpoints = new Map(moved.filter(([line]) => line !== undefined));
    this.onLinesMoved?.(follow);
    this.#lines = lines;
  }

  // Describes the mnemonic under the mouse. It gets no mouse events, as the textarea covers it.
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

// A breakpoint's condition in a few words, or "" if there is none.
function describeCondition(condition) {
  if (!condition) return "";
  const { hit, place, index, value } = condition;
  if (hit) return `stops on hit ${hit}`;
  const names = { top: "the top", frame: `FP${/^[-+]/.test(index) ? "" : "+"}${index}` };
  return `stops when ${names[place] ?? `${place}[${index}]`} holds ${value}`;
}

function gutterButton({ line, number, address, breakpoint, condition, marks }) {
  const hasAddress = address !== "";
  const where = hasAddress ? `line ${number}, address ${address}` : `line ${number}`;
  const attributes = {
    class: condition ? `${marks} conditional` : marks,
    tabindex: -1, // keyboard users press F9, so the Tab key skips these buttons
    title: `${where}\n${condition || "Right-click, or press Ctrl+F9, for a condition"}`,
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
