// The page's two editors, kept in step with each other, and the Input box.
//
// The main editor has the text that the user edits. The companion beside it is read only, and is
// hidden unless the program has a second text:
//
//   main                         companion
//   C                            the assembly that it was compiled to
//   assembly with source marks   the source that it was compiled from

import { byId } from "./dom.js";
import { Editor } from "./editor.js";
import { moveBreakpoints } from "./recompiling.js";

// All that the user types to make a run: the program, its breakpoints and its input.
export class Texts {
  isEdited = false; // the text or the input has changed since the program was assembled
  // If the main text is C: what it was last compiled to, and how its lines have moved since then.
  #compiled = null;
  #movesSinceCompiled = [];

  // `onEdit(isOfText)` is called after an edit: with true for the text, and false for the input.
  constructor({ onEdit, onBreakpoints, onCondition }) {
    const edited = (isOfText) => {
      this.markEdited();
      onEdit(isOfText);
    };
    const makeEditor = (id, onLinesMoved) =>
      new Editor(byId(id), {
        onEdit: () => edited(true),
        onBreakpoints,
        onCondition,
        onLinesMoved,
        onPoint: (sourceLine, isChosen) => this.#lightUp(sourceLine, isChosen, byId(id)),
      });
    this.main = makeEditor("editable", (follow) => {
      if (this.#compiled) this.#movesSinceCompiled.push(follow);
    });
    this.companion = makeEditor("companion");
    byId("given-input").addEventListener("input", () => edited(false));
    byId("clear-input").addEventListener("click", () => {
      this.input = "";
      edited(false);
    });
  }

  get #editors() {
    return [this.main, this.companion];
  }

  // The text of the Input box, which a run reads before it asks the user.
  get input() {
    return byId("given-input").value;
  }

  set input(text) {
    byId("given-input").value = text;
  }

  // For each editor, the lines that have breakpoints.
  get breakpointLines() {
    return this.#editors.map((editor) => [...editor.breakpoints.keys()]);
  }

  // For each editor, an object with the conditions of its breakpoints, by line.
  get breakpointConditions() {
    const conditional = (editor) => [...editor.breakpoints].filter(([, condition]) => condition);
    return this.#editors.map((editor) => Object.fromEntries(conditional(editor)));
  }

  // The editor that keys such as F9 act on.
  get focusedEditor() {
    return document.activeElement === this.companion.area ? this.companion : this.main;
  }

  // Gives both editors the mnemonics of another machine.
  set help(help) {
    for (const editor of this.#editors) editor.help = help;
  }

  // Notes that the debugger's program is no longer the one on the page.
  markEdited() {
    this.isEdited = true;
    for (const editor of this.#editors) editor.markEdited();
  }

  // Shows a text that the debugger has not taken.
  showUnassembled(text) {
    this.main.load({ ...this.main.listing, text }, []);
    this.markEdited();
  }

  // Shows a program that has come from the debugger.
  // A new version of the same program keeps the page's breakpoints, which follow their lines.
  load({ listings, diagnostics, input, breakpoints }, isSameProgram) {
    const [mainListing, companionListing] = listings;
    let sourceLines = [];
    if (companionListing) {
      sourceLines = mainListing.isSource ? mainListing.lines : companionListing.lines;
    }
    this.main.load(mainListing, sourceLines, diagnostics);
    if (!isSameProgram) this.#compiled = null;
    if (companionListing) this.#loadCompanion(companionListing, sourceLines);
    byId("unit").hidden = !companionListing; // the choice of stepping by line or by instruction
    this.companion.root.hidden = !companionListing;
    if (!isSameProgram) {
      this.main.breakpoints = new Map(breakpoints[0]);
      this.companion.breakpoints = new Map(breakpoints[1]);
    }
    this.input = input;
    this.isEdited = false;
    const firstError = diagnostics.find(({ severity }) => severity === "error");
    if (firstError) this.main.reveal(firstError.line);
  }

  // Shows the second text. If it is compiled from the C, its breakpoints stay with their code.
  #loadCompanion(listing, sourceLines) {
    const { breakpoints } = this.companion;
    const compiled = listing.isSource ? null : { assembly: listing, sourceLines };
    this.companion.load(listing, sourceLines);
    if (this.#compiled && compiled && listing.text !== this.#compiled.assembly.text) {
      const moves = this.#movesSinceCompiled;
      const follow = (first) => moves.reduce((line, move) => line && move(line), first);
      this.companion.breakpoints = moveBreakpoints(breakpoints, this.#compiled, compiled, follow);
    }
    this.#compiled = compiled;
    this.#movesSinceCompiled = [];
  }

  // Marks, in both texts, the line that runs next or that failed.
  markCurrentLine({ address, status }) {
    for (const editor of this.#editors) {
      const line = currentLine(editor.listing.lines, address, status);
      editor.markCurrentLine(line, status === "failed");
    }
  }

  // Selects the line of assembly that has this address.
  selectInstruction(address) {
    const editor = this.main.listing.isSource ? this.companion : this.main;
    editor.select(editor.listing.lines[address] ?? 1);
  }

  // Lights up a source line in both editors. If the user chose it in one, the other scrolls to it.
  #lightUp(sourceLine, isChosen, pointedPane) {
    for (const editor of this.#editors) {
      editor.lightUp(sourceLine, isChosen && editor.root !== pointedPane);
    }
  }
}

function currentLine(lines, address, status) {
  if (status === "running") return 0;
  // Past the last instruction no line is next, but an error needs one to be shown on.
  if (status === "failed") return lines[address] ?? lines.at(-1);
  return lines[address] ?? 0;
}
