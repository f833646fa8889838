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

// All that the user types to make a run: the program, its breakpoints and its input.
export class Texts {
  isEdited = false; // the text or the input has changed since the program was assembled

  // `onEdit(isOfText)` is called after an edit: with true for the text, and false for the input.
  constructor({ onEdit, onBreakpoints }) {
    const edited = (isOfText) => {
      this.markEdited();
      onEdit(isOfText);
    };
    const makeEditor = (id) =>
      new Editor(byId(id), {
        onEdit: () => edited(true),
        onBreakpoints,
        onPoint: (sourceLine, isChosen) => this.#lightUp(sourceLine, isChosen, byId(id)),
      });
    this.main = makeEditor("editable");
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
  get breakpoints() {
    return this.#editors.map((editor) => [...editor.breakpoints]);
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
    if (companionListing) this.companion.load(companionListing, sourceLines);
    byId("unit").hidden = !companionListing; // the choice of stepping by line or by instruction
    this.companion.root.hidden = !companionListing;
    if (!isSameProgram) {
      this.main.breakpoints = new Set(breakpoints[0]);
      this.companion.breakpoints = new Set(breakpoints[1]);
    }
    this.input = input;
    this.isEdited = false;
    const firstError = diagnostics.find(({ severity }) => severity === "error");
    if (firstError) this.main.reveal(firstError.line);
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

  // Sets or removes a breakpoint on the caret's line.
  toggleBreakpoint() {
    const editor = document.activeElement === this.companion.area ? this.companion : this.main;
    editor.toggleBreakpoint(editor.caretLine);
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
