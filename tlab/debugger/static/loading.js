// Gets a program into the debugger: from the editor, a file, an example, a link or a stored draft.
// It also gets one out again, as a download or a link.
//
// Every way in ends at `load`. The user may go on typing while a request is under way, and the rule
// here is that no edit is ever lost without a question. saving.js keeps the text that is replaced.

import { showControls } from "./controls.js";
import { byId } from "./dom.js";
import { keptDrafts, tabDraft } from "./drafts.js";
import { asBase64, download } from "./files.js";
import { linkTo, takeLinkedDraft } from "./links.js";
import { chosenMachine, currentDraft, isCChosen, page } from "./page.js";
import {
  isInDrafts, isTextAtRisk, noteDownload, save, saveEdit, startNewDraft, startSaving,
} from "./saving.js";
import { IS_RETURNING } from "./tab.js";
import { IS_HOSTED } from "./transport.js";

const TYPING_PAUSE_MS = 400;
// In characters. Checking a longer text would hold up the other requests.
const LONGEST_CHECKED_C = 20_000;
const LONGEST_CHECKED_ASSEMBLY = 300_000;
const EARLIER_TEXT_KEPT = "What you typed before is under Drafts.";
// If one of these differs between two drafts, they cannot share a run.
const FIELDS_OF_A_RUN = ["name", "machine", "profile", "text", "input"];

let checkTimer = 0;

// Editing

// Takes note of an edit. It is either to the program's text, or to its input.
export function onEdit(isOfText) {
  page.awaitedLoad = null;
  page.failure = {};
  saveEdit(isOfText);
  page.display.showNotice("");
  if (isOfText) {
    page.draftDiagnostics = [];
    clearTimeout(checkTimer);
    checkTimer = setTimeout(checkDraft, TYPING_PAUSE_MS);
  }
  showControls();
}

// Asks for the errors and warnings of the edited text. The present run is left alone.
async function checkDraft() {
  const { texts } = page;
  const draft = currentDraft();
  const longest = isCChosen() ? LONGEST_CHECKED_C : LONGEST_CHECKED_ASSEMBLY;
  if (!texts.isEdited || !draft.text.trim() || draft.text.length > longest) return;
  const { checked } = await page.connection.send("check", draft);
  const isStillTheDraft = texts.isEdited && texts.main.text === draft.text;
  if (!checked || !isStillTheDraft) return;
  page.draftDiagnostics = checked;
  texts.main.showDiagnostics(checked);
  showControls();
}

// Tells the debugger which lines have breakpoints, and their conditions.
export function sendBreakpoints() {
  return page.connection.send("breakpoints", {
    lines: page.texts.breakpointLines,
    breakpointConditions: page.texts.breakpointConditions,
  });
}

// Tells the debugger what is in the Expected box.
export function sendExpected() {
  page.connection.sendLatest("expect", { expected: byId("expected").value });
}

// Loading

// Sends a request that replaces the debugger's program, and returns whether it went well.
// The action is "assemble", "open", "example" or "reload". The field `isReplacement` says that the
// new text takes the place of the user's, and so starts a new draft.
async function load(action, fields) {
  const { connection } = page;
  const isReload = action === "reload";
  page.animation = null;
  page.display.showNotice("");
  const isOtherProgram = !isReload && (fields.isReplacement || fields.name !== page.program.name);
  if (isOtherProgram) connection.send("breakpoints", { lines: [] });

  const thisLoad = {};
  page.awaitedLoad = thisLoad;
  const expectedBefore = byId("expected").value;
  const { error, isRestarting } = await connection.send(action, fields);
  const isStillAwaited = page.awaitedLoad === thisLoad;

  if (isStillAwaited) {
    // If Python died on this text, the user must still get to see it.
    if (isRestarting && fields.text) showUnassembled(fields);
    const hasUserTyped = byId("expected").value !== expectedBefore;
    // A reload renews the expected text from the case's file, unless the user has edited it.
    const expected = isReload ? page.program.expected : fields.expected;
    if (!error && !hasUserTyped) showExpected(expected ?? "");
    page.awaitedLoad = null;
  }
  if (error) return false;
  await sendBreakpoints(); // only now, since the new text may have moved their lines
  return true;
}

function showExpected(text) {
  byId("expected").value = text;
  sendExpected(); // the reply redraws the marks behind the box
  save();
}

// Shows a draft that the debugger has not taken.
function showUnassembled({ text, input, expected, isReplacement }) {
  if (isReplacement) startNewDraft();
  page.texts.showUnassembled(text);
  page.texts.input = input;
  showExpected(expected);
  showControls();
}

// Assembles or compiles the text in the editor, and returns whether the debugger took it.
export function assemble() {
  return load("assemble", currentDraft());
}

// Loads another text in place of the editor's, but asks first if edits would be lost.
// Returns whether it was loaded.
export async function replaceText(action, fields) {
  if (isTextAtRisk() && !confirm("Replace the text that you have edited?")) return false;
  const wasInDrafts = isInDrafts();
  const isLoaded = await load(action, { ...fields, isReplacement: true });
  if (isLoaded && wasInDrafts) page.display.showNotice(EARLIER_TEXT_KEPT);
  return isLoaded;
}

// Reads the file on the command line again, and runs the user's compiler on it if there is one.
export function reloadFile() {
  const { input, expected } = currentDraft();
  return replaceText("reload", { input, expected });
}

// Loads a draft from the list. If the debugger refuses it, its text is still shown.
export async function openDraft(draft) {
  const failureBefore = page.failure;
  const isLoaded = await replaceText("assemble", draft);
  const wasRefused = !isLoaded && page.failure !== failureBefore && page.failure.error;
  if (wasRefused) showUnassembled({ ...draft, isReplacement: true });
}

// Assembles the text for the chosen language and machine. If the user has no text of their own yet,
// it loads the starter instead: the short example that an empty page starts on.
export function assembleOrLoadStarter() {
  const { text } = page.texts.main;
  const { machines, c } = page.catalogue;
  const isUntitled = page.program.name.startsWith("untitled");
  const isStarter = isUntitled && [...machines, c].some(({ starter }) => starter === text);
  if (text.trim() && !isStarter) return assemble();
  const { starter } = isCChosen() ? c : chosenMachine();
  const withoutLink = { seed: undefined, conditions: undefined };
  const draft = { ...currentDraft(), ...withoutLink, text: starter };
  return load("assemble", { ...draft, isReplacement: true });
}

// Loads a file that the user has picked.
export async function openFile(file) {
  replaceText("open", { name: file.name, data: await asBase64(file) });
}

// Loads the program that is after the # of the page's address, if there is one.
export async function openLink() {
  try {
    const draft = takeLinkedDraft();
    if (!draft) return;
    const isLoaded = await replaceText("assemble", draft);
    if (!isLoaded) return;
    let notice = "This program came from a link. It has not been run.";
    if (keptDrafts().length) notice += ` ${EARLIER_TEXT_KEPT}`;
    page.display.showNotice(notice, { step: draft.step });
  } catch (error) {
    page.display.showNotice(error.message);
  }
}

// Loads what the page starts on. The first of these that exists is shown in the end: a link, this
// tab's draft, on the site the latest draft, the program that the debugger has, or the starter.
export async function loadFirstProgram() {
  const stored = tabDraft() ?? (IS_HOSTED ? keptDrafts()[0]?.draft : null);
  await page.connection.send("look");
  showExpected(page.program.expected ?? "");
  if (stored) await restore(stored);
  const isEmpty = page.program.name === "untitled" && !page.texts.main.text;
  if (isEmpty && !location.hash) await assembleOrLoadStarter();
  startSaving(stored);
  await openLink();
}

// Brings back a stored draft. After a reload, the run comes back too.
async function restore(draft) {
  const shown = currentDraft();
  if (FIELDS_OF_A_RUN.every((field) => draft[field] === shown[field])) {
    showExpected(draft.expected); // the server has kept this tab's run
    return;
  }
  const isLoaded = await load("assemble", draft);
  if (!isLoaded) showUnassembled(draft);
  else if (IS_RETURNING && draft.steps && !location.hash) {
    page.connection.send("reach", { count: draft.steps });
  }
}

// Saving and sharing

// Saves the editor's text as a file.
export function downloadText() {
  const { name, text } = currentDraft();
  download(name.includes(".") ? name : name + chosenMachine().suffix, text);
  noteDownload();
}

// Makes a link to the program and its present step. It is copied to the clipboard, and shown.
export async function copyLink() {
  try {
    const link = linkToPresentStep();
    const isCopied = await copyToClipboard(link);
    let notice = isCopied ? "Copied." : "Copy this link.";
    if (!IS_HOSTED) notice += " It opens only on this computer, and holds this debugger's key.";
    page.display.showNotice(notice, { link });
    byId("link").select();
  } catch (error) {
    page.display.showNotice(error.message);
  }
}

function linkToPresentStep() {
  const draft = currentDraft();
  const { steps, status, seed } = page.state;
  if (page.texts.isEdited || !steps) return linkTo(draft, 0);
  // No step comes after the end, so the link leads to the last one.
  const stepsDone = status === "done" ? steps - 1 : steps;
  // The run's own seed makes the link lead to the same random numbers.
  return linkTo({ ...draft, seed: page.program.needsSeed ? seed : draft.seed }, stepsDone);
}

async function copyToClipboard(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false; // the browser refused, or offers no clipboard to this page
  }
}
