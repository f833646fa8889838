// Decides which buttons can be used now, and keeps them, the status and the problems up to date.
//
// Each button that runs the program has a `data-action` attribute in index.html. That is the name
// of its action, such as "step".

import { byId } from "./dom.js";
import { page } from "./page.js";

const SPEEDS = [1, 2, 4, 8, 15, 30, 100, 300, 1000, 10000]; // for each position of the slider
const STORAGE_REFUSED =
  "This browser cannot keep your text: its storage is full or turned off. Use Download instead.";

// The speed of animation that the user has chosen, in steps a second.
export function chosenSpeed() {
  return SPEEDS[byId("speed").value];
}

// Whether the action of a button or a key makes sense now.
export function isPossible(action) {
  const { state, texts } = page;
  const isMoving = state.status === "running" || page.animation !== null;
  const goesBack = action === "back" || action === "rewind";
  if (action === "pause") return isMoving;
  if (action === "difference" && !byId("expected").value) return false;
  // An edited text is assembled first. That starts a new run, which has no past.
  if (texts.isEdited) return !goesBack;
  if (action === "reset") return state.status !== "empty";
  if (isMoving) return false;
  if (goesBack) return state.steps > 0;
  if (action === "difference" || action === "reach") return state.status !== "empty";
  if (action === "out" && !isInsideCall(state)) return false;
  return state.status === "paused";
}

function isInsideCall({ panels }) {
  const calls = panels?.find(({ name }) => name === "calls");
  return Boolean(calls?.count);
}

// Brings the buttons, the status and the list of problems up to date.
export function showControls() {
  const { display, state, program, failure } = page;
  const { isEdited } = page.texts;
  // Not `disabled`, which would drop the keyboard's focus from a button each time it is used.
  for (const button of document.querySelectorAll("[data-action]")) {
    button.setAttribute("aria-disabled", !isPossible(button.dataset.action));
  }
  const error = failure.error ?? (page.isStorageRefused ? STORAGE_REFUSED : undefined);
  // What was said of a text that has since been edited is no longer true.
  if (isEdited) display.showProblems({}, page.draftDiagnostics, error);
  else display.showProblems(state, program.diagnostics, error);
  const hasErrors = program.diagnostics.some(({ severity }) => severity === "error");
  display.showStatus(state, { isEdited, isAnimating: page.animation !== null, hasErrors });
  byId("assemble").classList.toggle("main", isEdited);
  byId("speed-text").textContent = `${chosenSpeed()} steps/s`;
}
