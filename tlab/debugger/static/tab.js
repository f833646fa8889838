// Gives this tab a name that no other tab has, and that outlives a reload.
//
// The name waits in sessionStorage only between leaving the page and loading it again. A browser
// copies sessionStorage when the user duplicates a tab, and the copy must not get the same name.

const KEY = `tab of ${location.pathname}`;

// A text that nothing else is called.
export function uniqueName() {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}

function takeName() {
  try {
    const name = sessionStorage.getItem(KEY);
    sessionStorage.removeItem(KEY);
    return name;
  } catch {
    return null; // storage is turned off
  }
}

function leaveName() {
  try {
    sessionStorage.setItem(KEY, TAB_NAME);
  } catch {
    // Storage is full or turned off, so after a reload this counts as a new tab.
  }
}

const earlierName = takeName();

// Whether this very tab showed the page before, as it has after a reload.
export const IS_RETURNING = earlierName !== null;
export const TAB_NAME = earlierName ?? uniqueName();

addEventListener("pagehide", leaveName);
addEventListener("pageshow", takeName); // the Back button can bring a page back without loading it
