// Decides when the user's work is stored, and as which draft. drafts.js does the storing.
//
// While the user edits one program, each change updates one draft. When another program takes its
// place, that draft stays in the list as it was, and the next edit starts a new one.
// Each tab also stores a copy of its own, which it shows again after a reload.

import { isRewrite, keepDraft, storeTabDraft } from "./drafts.js";
import { currentDraft, page } from "./page.js";
import { IS_RETURNING, uniqueName } from "./tab.js";
import { IS_HOSTED } from "./transport.js";

let isStarted = false;
let draftId = uniqueName();
let hasTyped = false; // in the text, the input or the expected output of this draft
let needsDownload = false; // the text has been edited, and not downloaded since
let isKept = false; // the list of drafts has the latest change
let keptText = ""; // the text that the list has under `draftId`
let latestText = ""; // the text at the latest `save`, even if the list does not have it

// Starts storing. Until now the page was still loading, and what it showed was not the user's work.
// `restored` is the stored draft that it shows now, if any.
export function startSaving(restored) {
  isStarted = true;
  if (restored) {
    needsDownload = Boolean(restored.isUnsaved);
    hasTyped = restored.hasTyped ?? needsDownload;
    keptText = restored.text;
    // After a reload, the tab goes on with the same draft.
    if (IS_RETURNING && restored.draftId) draftId = restored.draftId;
  }
  save();
}

// Stores the work after the user has typed. `isOfText` is false for Input and Expected.
export function saveEdit(isOfText) {
  hasTyped = true;
  if (isOfText) needsDownload = true;
  if (isOfText && isRewrite(latestText, page.texts.main.text)) forgetLink();
  save();
}

// Drops what a link said about its own program, because the user has put another in its place.
// The way of comparing belongs to the expected output, so it stays for as long as that is there.
function forgetLink() {
  page.seed = undefined;
  if (!currentDraft().expected) page.conditions = undefined;
}

// Stores the work as it is now.
export function save() {
  if (!isStarted) return;
  const draft = { ...currentDraft(), isUnsaved: needsDownload };
  latestText = draft.text;
  // If most of the text has been replaced, the old text keeps its draft.
  if (isRewrite(keptText, draft.text)) {
    draftId = uniqueName();
    keptText = "";
  }
  if (hasTyped && draft.text.trim()) {
    isKept = keepDraft(draftId, draft);
    keptText = draft.text;
    page.isStorageRefused = !isKept;
  }
  const steps = page.texts.isEdited ? 0 : page.state.steps;
  storeTabDraft({ ...draft, draftId, hasTyped, steps });
}

// Leaves the present draft in the list, because another program is about to take its place.
export function startNewDraft() {
  save();
  draftId = uniqueName();
  hasTyped = needsDownload = isKept = page.isStorageRefused = false;
  keptText = "";
}

// Notes that the user has the text in a file.
export function noteDownload() {
  needsDownload = false;
  save();
}

// Whether the list of drafts has work that the user typed into what the page shows.
export function isInDrafts() {
  return hasTyped && isKept;
}

// Whether the text could be lost if the user closed or replaced it. A browser keeps drafts by URL,
// and `tlab debug` has a new URL each time that it starts. So only a hosted site keeps them for good.
export function isTextAtRisk() {
  save(); // the user may have deleted its draft, in this tab or another
  const isPermanent = IS_HOSTED && isKept;
  return needsDownload && !isPermanent && page.texts.main.text.trim() !== "";
}
