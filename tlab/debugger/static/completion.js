// Offers mnemonics and labels in a small list while a word of assembly is typed.
//
// After an instruction that takes a label, such as `jump`, it offers the text's labels. Anywhere
// else it offers mnemonics. Tab takes the chosen word. Enter does so only after an arrow key has
// been used in the list, and otherwise starts a new line as usual.

import { ROW_HEIGHT, byId, element } from "./dom.js";

const MAX_OFFERED = 8;
const CHARACTERS_SEARCHED = 200; // before the caret
const COMMENT_OR_STRING = /"[^"\n]*"?|(?:\/\/|[#;]).*/g;
// The word before, if there is one, and the start of the word that is being typed.
const LAST_TWO_WORDS = /([\w.]+[\s,]+)?(?<![\w.])([A-Za-z_][\w.]*)$/;
const LABEL_BEFORE_COLON = /\b[A-Za-z_][\w']*(?=(?:[ \t]*,[ \t]*\w+)*[ \t]*:)/g; // also "a, b:"
const FIRST_TWO_WORDS = /^[ \t]*(\w+)[ \t]+(\w+)/gm;

// The list of completions for one textarea.
export class Completion {
  instructions = []; // of the chosen machine; none while the text is C
  #offered = []; // the list is hidden if this is empty
  #chosen = 0; // an index into it
  #hasUsedArrow = false;
  #prefix = ""; // what has been typed of the word

  constructor(area) {
    this.area = area;
    area.addEventListener("input", ({ data }) => {
      const isOneCharacter = data?.length === 1; // and not a paste or a deletion
      this.#offer(isOneCharacter ? this.#candidates() : []);
    });
    area.addEventListener("keydown", (event) => this.#onKey(event));
    for (const type of ["blur", "pointerdown", "wheel"]) {
      area.addEventListener(type, () => this.#close(), { passive: true });
    }
    byId("completions").addEventListener("pointerdown", (event) => {
      event.preventDefault(); // the caret stays in the text
      if (event.target.role === "option") this.#insert(event.target.textContent);
    });
  }

  get #lineBeforeCaret() {
    const { value, selectionStart } = this.area;
    return value.slice(value.lastIndexOf("\n", selectionStart - 1) + 1, selectionStart);
  }

  // The words that fit what is being typed.
  #candidates() {
    // A comment or a string is replaced by something that is no word, so nothing is offered in it.
    const line = this.#lineBeforeCaret.replace(COMMENT_OR_STRING, "0 ").slice(-CHARACTERS_SEARCHED);
    const [, previous = "", prefix] = line.match(LAST_TWO_WORDS) ?? [];
    const isInsideWord = /[\w.]/.test(this.area.value.charAt(this.area.selectionStart));
    if (!prefix || isInsideWord) return [];
    this.#prefix = prefix;

    const wantsLabel = this.#instructionNamed(previous.replace(/[\s,]+/, ""))?.takesLabel;
    const names = new Set(wantsLabel ? this.#labels() : this.#mnemonics(prefix));
    const fits = (name) => name.toLowerCase().startsWith(prefix.toLowerCase());
    const fitting = [...names].filter(fits);
    const isComplete = fitting.length === 1 && fitting[0] === prefix;
    return isComplete ? [] : fitting.sort().slice(0, MAX_OFFERED);
  }

  #instructionNamed(word) {
    return this.instructions.find(({ name }) => name.toLowerCase() === word.toLowerCase());
  }

  // They are in lower case if the user has started the word so.
  #mnemonics(prefix) {
    const names = this.instructions.map(({ name }) => name);
    return /^[a-z]/.test(prefix) ? names.map((name) => name.toLowerCase()) : names;
  }

  // A label stands before a colon or, on the MVD, before a mnemonic at the start of its line.
  #labels() {
    const text = this.area.value.replace(COMMENT_OR_STRING, "");
    const labels = text.match(LABEL_BEFORE_COLON) ?? [];
    for (const [, first, second] of text.matchAll(FIRST_TWO_WORDS)) {
      if (!this.#instructionNamed(first) && this.#instructionNamed(second)) labels.push(first);
    }
    return labels;
  }

  #offer(names, chosen = 0, hasUsedArrow = false) {
    this.#offered = names;
    this.#chosen = chosen;
    this.#hasUsedArrow = hasUsedArrow;
    const list = byId("completions");
    list.hidden = !names.length;
    if (list.hidden) return;
    const option = (name, index) =>
      element("div", { role: "option", "aria-selected": index === chosen }, name);
    list.replaceChildren(...names.map(option));
    this.#placeAtWord(list);
  }

  #close() {
    this.#offer([]);
  }

  // Puts the list under the word, or above it if there is no room.
  // A textarea does not tell where its caret is on the screen, so the text is measured.
  #placeAtWord(list) {
    const { area } = this;
    const { left, top } = area.getBoundingClientRect();
    const context = new OffscreenCanvas(1, 1).getContext("2d");
    context.font = getComputedStyle(area).font;
    const beforeWord = this.#lineBeforeCaret.slice(0, -this.#prefix.length);
    const { width } = context.measureText(beforeWord.replaceAll("\t", "    "));
    const x = left - area.scrollLeft + width;
    const line = area.value.slice(0, area.selectionStart).split("\n").length;
    const y = top - area.scrollTop + line * ROW_HEIGHT;
    list.style.left = `${Math.min(x, innerWidth - list.offsetWidth)}px`;
    const fitsBelow = y + list.offsetHeight <= innerHeight;
    list.style.top = `${fitsBelow ? y : y - ROW_HEIGHT - list.offsetHeight}px`;
  }

  #onKey(event) {
    const { key, shiftKey } = event;
    const count = this.#offered.length;
    if (!count) return;
    const takesWord = (key === "Tab" && !shiftKey) || (key === "Enter" && this.#hasUsedArrow);
    if (key === "ArrowDown") {
      this.#offer(this.#offered, (this.#chosen + 1) % count, true);
    } else if (key === "ArrowUp") {
      this.#offer(this.#offered, (this.#chosen + count - 1) % count, true);
    } else if (takesWord) {
      this.#insert(this.#offered[this.#chosen]);
    } else {
      this.#close();
      return; // the key does what it usually does
    }
    event.preventDefault();
  }

  #insert(name) {
    const end = this.area.selectionStart;
    this.area.setSelectionRange(end - this.#prefix.length, end);
    document.execCommand("insertText", false, name); // the one way that Undo knows of
    this.#close();
  }
}
