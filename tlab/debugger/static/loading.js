// Gets a program into the debugger: from the editor, a file, an example, a link or a stored draft.
// It also gets one out again, as a download or a link.
//
// Every way in ends at `load`. The user may go on typing while a request is under way, and the rule
// here is that no edit is ever lost without a question.

import { showControls } from "./controls.js";
import { byId } from "./dom.js";
import { linkTo, storedDraft, takeLinkedDraft } from "./drafts.js";
import { asBase64, download } from "./files.js";
import { chosenMachine, currentDraft, isCChosen, page, storeCurrentDraft } from "./page.js";
import { IS_HOSTED } from "./transport.js";

const TYPING_PAUSE_MS = 400;
// In characters. Checking a longer text would hold up the other requests.
const LONGEST_CHECKED_C = 20_000;
const LONGEST_CHECKED_ASSEMBLY = 300_000;

let checkTimer = 0;

// Editing

// Takes note of an edit. It is either to the program's text, or to its input.
export function onEdit(isOfText) {
  page.awaitedLoad = null;
  page.failure = {};
  if (isOfText) page.hasUnsavedText = true;
  storeCurrentDraft();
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

// Tells the debugger which lines have breakpoints.
export function sendBreakpoints() {
  return page.connection.send("breakpoints", { lines: page.texts.breakpoints });
}

// Tells the debugger what is in the Expected box.
export function sendExpected() {
  page.connection.sendLatest("expect", { expected: byId("expected").value });
}

// Loading

// Sends a request that replaces the debugger's program, and returns whether it went well.
// The action is "assemble", "open", "example" or "reload".
async function load(action, fields) {
  const { connection } = page;
  const isReload = action === "reload";
  page.animation = null;
  page.display.showNotice("");
  const isOtherProgram = !isReload && fields.name !== page.program.name;
  if (isOtherProgram) connection.send("breakpoints", { lines: [] });

  const thisLoad = {};
  page.awaitedLoad = thisLoad;
  const expectedBefore = byId("expected").value;
  const { error, isRestarting } = await connection.send(action, fields);
  const isStillAwaited = page.awaitedLoad === thisLoad;

  // If Python died on this text, the user must still get to see it.
  if (isRestarting && isStillAwaited && fields.text) page.texts.showUnassembled(fields.text);
  const wasRefused = error && !isRestarting;
  if (!isReload && !wasRefused) adoptRunSettings(fields, expectedBefore);
  if (isStillAwaited) page.awaitedLoad = null;
  if (error) return false;
  await sendBreakpoints(); // only now, since the new text may have moved their lines
  return true;
}

// Takes over the seed, the conditions and the expected text that came with a program.
function adoptRunSettings({ seed, conditions, expected }, expectedBefore) {
  page.seed = seed;
  page.conditions = conditions;
  const hasUserTyped = byId("expected").value !== expectedBefore;
  if (!hasUserTyped) byId("expected").value = expected ?? "";
  sendExpected();
  storeCurrentDraft();
}

// Assembles or compiles the text in the editor, and returns whether the debugger took it.
export function assemble() {
  return load("assemble", currentDraft());
}

// Loads another text in place of the editor's, but asks first if edits would be lost.
// Returns whether it was loaded.
export async function replaceText(action, fields) {
  const wasUnsaved = page.hasUnsavedText;
  const wouldLoseWork = wasUnsaved && page.texts.main.text.trim();
  if (wouldLoseWork && !confirm("Replace the text that you have edited?")) return false;
  page.hasUnsavedText = false;
  const isLoaded = await load(action, fields);
  if (wasUnsaved && !isLoaded) page.hasUnsavedText = true;
  return isLoaded;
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
  return load("assemble", { ...currentDraft(), text: starter });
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
    const notice = "This program came from a link. It has not been run.";
    page.display.showNotice(notice, { step: draft.step });
  } catch (error) {
    page.display.showNotice(error.message);
  }
}

// Loads what the page starts on. The first of these that exists is shown in the end: a link, a
// stored draft, the program that the debugger has already, or the starter.
export async function loadFirstProgram() {
  const { isUnsaved, ...stored } = storedDraft() ?? {};
  await page.connection.send("look");
  adoptCase(page.program);
  const hasOtherDraft = stored.name && JSON.stringify(stored) !== JSON.stringify(currentDraft());
  if (hasOtherDraft) await load("assemble", stored);
  const isEmpty = page.program.name === "untitled" && !page.texts.main.text;
  if (isEmpty && !location.hash) await assembleOrLoadStarter();
  // A link need not ask before it replaces the text, because the latest edit stays stored.
  page.hasUnsavedText = Boolean(isUnsaved) && !location.hash;
  storeCurrentDraft();
  await openLink();
}

// Takes over what the command line found for its file: an X.out, and how the grader compares it.
function adoptCase({ expected = "", conditions = {} }) {
  if (Object.keys(conditions).length) page.conditions = conditions;
  if (!expected) return;
  byId("expected").value = expected;
  sendExpected(); // the reply redraws the marks behind the box
}

// Saving and sharing

// Saves the editor's text as a file.
export function downloadText() {
  const { name, text } = currentDraft();
  download(name.includes(".") ? name : name + chosenMachine().suffix, text);
  page.hasUnsavedText = false;
  storeCurrentDraft();
}

// Makes a link to the program and its present step. It is copied to the clipboard, and shown.
export async function copyLink() {
  try {
    const link = linkTo(currentDraft(), page.texts.isEdited ? 0 : page.state.steps);
    const isCopied = await copyToClipboard(link);
    let notice = isCopied ? "Copied." : "Copy this link.";
    if (!IS_HOSTED) notice += " It opens only on this computer, and holds this debugger's key.";
    page.display.showNotice(notice, { link });
    byId("link").select();
  } catch (error) {
    page.display.showNotice(error.message);
  }
}

async function copyToClipboard(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false; // the browser refused, or offers no clipboard to this page
  }
}
