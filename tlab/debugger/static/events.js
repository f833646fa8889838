// Ties each button, menu and key to the function that does its work.
// The names in `CLICKS` and `CHANGES` are the ids of elements in index.html.

import { editCondition } from "./condition_dialog.js";
import { showControls } from "./controls.js";
import { watchMouse } from "./devices.js";
import { byId } from "./dom.js";
import * as loading from "./loading.js";
import { page } from "./page.js";
import { showMachine } from "./replies.js";
import { goToPrintingOf, goToStep, perform, turnOutputPage, typeIn } from "./running.js";
import { isTextAtRisk, save, saveEdit } from "./saving.js";
import { watchOutput } from "./streams.js";

const ACTION_OF_KEYS = {
  "F4": "animate",
  "F5": "continue",
  "F6": "pause",
  "F7": "step",
  "F10": "over",
  "F11": "step",
  "Shift+F11": "out",
  "Alt+F11": "back",
  "Shift+F7": "back",
  "Alt+F5": "rewind",
  "Ctrl+Shift+F5": "reset",
};

const CLICKS = {
  assemble: loading.assemble,
  share: loading.copyLink,
  download: loading.downloadText,
  recompile: loading.reloadFile,
  reload: loading.reloadFile,
  open: () => byId("file").click(),
  reach: ({ target }) => goToStep(Number(target.value)),
  earlier: () => turnOutputPage(1),
  later: () => turnOutputPage(-1),
  "end-input": () => typeIn(null),
  theme: toggleTheme,
  problems({ target }) {
    if (target.dataset.line) page.texts.main.select(Number(target.dataset.line));
  },
};

// The last two are emptied after use, so that the same choice can be made again.
const CHANGES = {
  language: loading.assembleOrLoadStarter,
  machine() {
    showMachine();
    loading.assembleOrLoadStarter();
  },
  profile() {
    if (page.texts.main.text.trim()) loading.assemble();
  },
  examples({ target }) {
    if (target.value) loading.replaceText("example", { name: target.value });
    target.value = "";
  },
  async file({ target }) {
    const [file] = target.files;
    if (file) await loading.openFile(file);
    target.value = "";
  },
};

// Makes the page's controls work. It is called once, when the page starts.
export function listenToControls() {
  for (const [id, handler] of Object.entries(CLICKS)) byId(id).addEventListener("click", handler);
  for (const [id, handler] of Object.entries(CHANGES)) byId(id).addEventListener("change", handler);
  for (const button of document.querySelectorAll("[data-action]")) {
    button.addEventListener("click", () => perform(button.dataset.action));
  }
  byId("speed").addEventListener("input", showControls);
  byId("input-form").addEventListener("submit", submitInput);
  byId("examples").addEventListener("keydown", openMenuOnArrow);
  byId("expected").addEventListener("input", () => {
    loading.sendExpected();
    saveEdit(false);
  });
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", warnOfUnsavedText);
  addEventListener("pagehide", save); // for the step that the run has come to
  addEventListener("hashchange", loading.openLink);
  watchOutput(goToPrintingOf);
  watchMouse((position) => page.connection.sendLatest("mouse", position));
}

function onKey(event) {
  const keys = nameOfKeys(event);
  if (document.querySelector("dialog[open]")) {
    if (keys in ACTION_OF_KEYS) event.preventDefault(); // F5 would reload the page
    return;
  }
  const editor = page.texts.focusedEditor;
  if (keys === "F9") editor.toggleBreakpoint(editor.caretLine);
  else if (keys === "Ctrl+F9") editCondition(editor, editor.caretLine);
  else if (keys === "Ctrl+Enter") loading.assemble();
  else if (keys in ACTION_OF_KEYS) perform(ACTION_OF_KEYS[keys]);
  else return;
  event.preventDefault();
}

// A name such as "Ctrl+Shift+F5". A Mac's Command key counts as Ctrl.
function nameOfKeys({ ctrlKey, metaKey, altKey, shiftKey, key }) {
  const held = [];
  if (ctrlKey || metaKey) held.push("Ctrl");
  if (altKey) held.push("Alt");
  if (shiftKey) held.push("Shift");
  return [...held, key].join("+");
}

function submitInput(event) {
  event.preventDefault();
  typeIn(byId("input").value);
  byId("input").value = "";
}

// On a closed menu, an arrow key would load the first example at once.
function openMenuOnArrow(event) {
  if (event.key !== "ArrowDown" || !event.target.showPicker) return;
  event.preventDefault();
  event.target.showPicker();
}

// Makes the browser ask before it leaves the page.
function warnOfUnsavedText(event) {
  if (isTextAtRisk()) event.preventDefault();
}

function toggleTheme() {
  const { style } = document.documentElement;
  let isDark = matchMedia("(prefers-color-scheme: dark)").matches;
  if (style.colorScheme) isDark = style.colorScheme === "dark"; // the user has chosen before
  style.colorScheme = isDark ? "light" : "dark";
}
