// The text that is edited and, beside it, the source that it came from or the code that it became.

import { byId } from "./dom.js";
import { Editor } from "./editor.js";

export class Texts {
  isEdited = false; // or the input is, since the program was assembled

  constructor({ onEdit, onBreakpoints }) {
    const edited = (isOfText) => {
      this.outdate();
      onEdit(isOfText);
    };
    [this.main, this.companion] = ["editable", "companion"].map((id, own) => {
      const onPoint = (line, isChosen) => this.#editors.forEach((editor, i) => editor.light(line, isChosen && i !== own));
      return new Editor(byId(id), { onEdit: () => edited(true), onBreakpoints, onPoint });
    });
    byId("given-input").addEventListener("input", () => edited(false));
    byId("clear-input").addEventListener("click", () => {
      this.input = "";
      edited(false);
    });
  }

  outdate() {
    this.isEdited = true;
    this.#editors.forEach((editor) => editor.outdate());
  }

  get #editors() {
    return [this.main, this.companion];
  }

  get input() {
    return byId("given-input").value;
  }

  set input(text) {
    byId("given-input").value = text;
  }

  get breakpoints() {
    return this.#editors.map((editor) => [...editor.breakpoints]);
  }

  set help(help) {
    this.#editors.forEach((editor) => (editor.help = help));
  }

  // Shows a text that the debugger has not taken.
  keepAlive(text) {
    this.main.load({ ...this.main.listing, text }, []);
    this.outdate();
  }

  // A new version of the same program keeps the page's breakpoints, which follow their lines.
  load({ listings: [own, other], diagnostics, input, breakpoints }, isSameProgram) {
    const sourceLines = other ? (own.isSource ? own : other).lines : [];
    this.main.load(own, sourceLines, diagnostics);
    if (other) this.companion.load(other, sourceLines);
    this.companion.root.hidden = byId("unit").hidden = !other;
    if (!isSameProgram) this.#editors.forEach((editor, i) => (editor.breakpoints = new Set(breakpoints[i])));
    [this.input, this.isEdited] = [input, false];
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (error) this.main.reveal(error.line);
  }

  mark({ address, status }) {
    for (const editor of this.#editors) {
      const { lines } = editor.listing;
      // Past the last instruction no line is next, but an error needs one to be shown on.
      const line = lines[address] ?? (status === "failed" ? lines.at(-1) : 0);
      editor.mark(status === "running" ? 0 : line, status === "failed");
    }
  }

  select(address) {
    const editor = this.main.listing.isSource ? this.companion : this.main;
    editor.select(editor.listing.lines[address] ?? 1);
  }

  toggleBreakpoint() {
    const editor = document.activeElement === this.companion.area ? this.companion : this.main;
    editor.toggleBreakpoint(editor.caretLine);
  }
}
