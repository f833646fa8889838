// Stores drafts in the browser. A draft is a program's text with its settings, input and expected
// output. There are two stores:
//
//   sessionStorage   what this tab shows now, so that it outlives a reload
//   localStorage     every draft that the user has typed in, which the Drafts dialog lists
//
// In localStorage each draft has a key of its own, and only one tab ever writes to that key. So
// no tab and no link can overwrite other work. Only the user deletes a draft.

const TAB_KEY = `draft of ${location.pathname}`;
const KEY_PREFIX = "draft ";
// Earlier versions kept their one draft in localStorage under TAB_KEY, with no `savedAt`. That key
// also starts with KEY_PREFIX, so the draft is listed with the others.

const TEXT_FIELDS = ["name", "machine", "profile", "text", "input", "expected"];

// Stores what this tab shows.
export function storeTabDraft(draft) {
  try {
    sessionStorage.removeItem(TAB_KEY); // if the new one does not fit, the old must not come back
    sessionStorage.setItem(TAB_KEY, JSON.stringify(draft));
  } catch {
    // Storage is full or turned off. `keepDraft` tells the page whether the text is safe.
  }
}

// What this tab showed before it was reloaded, or null.
export function tabDraft() {
  try {
    return parseDraft(sessionStorage.getItem(TAB_KEY));
  } catch {
    return null;
  }
}

// Adds a draft to the list, or updates the one with this id. Returns whether the browser took it.
export function keepDraft(id, draft) {
  try {
    const key = KEY_PREFIX + id;
    const isNew = localStorage.getItem(key) === null;
    if (isNew && keptDrafts().some((kept) => isSameDraft(kept.draft, draft))) return true;
    localStorage.setItem(key, JSON.stringify({ ...draft, savedAt: Date.now() }));
    return true;
  } catch {
    return false; // storage is full or turned off
  }
}

// The list of drafts, newest first. Each item is { key, draft }.
export function keptDrafts() {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(KEY_PREFIX))
      .map((key) => ({ key, draft: parseDraft(localStorage.getItem(key)) }))
      .filter(({ draft }) => draft)
      .sort((one, other) => (other.draft.savedAt ?? 0) - (one.draft.savedAt ?? 0));
  } catch {
    return [];
  }
}

// Removes a draft from the list.
export function deleteDraft(key) {
  localStorage.removeItem(key);
}

// Whether a new text keeps so little of the old one that the old deserves its own draft.
// That happens when the user selects everything, and then types or pastes.
export function isRewrite(before, after) {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const removed = before.length - head - tail;
  return removed > 10 && removed > before.length / 2;
}

function isSameDraft(one, other) {
  return TEXT_FIELDS.every((field) => one[field] === other[field]);
}

// The draft in a stored text, or null if it holds none.
function parseDraft(json) {
  try {
    const draft = { profile: "", input: "", expected: "", ...JSON.parse(json) };
    return TEXT_FIELDS.every((field) => typeof draft[field] === "string") ? draft : null;
  } catch {
    return null;
  }
}
