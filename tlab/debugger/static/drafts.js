// A draft is a program with its settings and input. It outlives a reload, and travels in a link.

import { IS_HOSTED } from "./transport.js";

const LONGEST_LINK = 100_000;
// These fields of a link tell how the grader ran the program and compared its output.
const CONDITIONS = [
  "course", "edition", "drawing", "tolerance", "output-after", "output-before", "only-lines", "ignore-echo",
  "ignore-trailing-space", "ignore-blank-lines", "ignore-space-change", "ignore-case", "ignore-extra-lines",
];
const KEY = `draft of ${location.pathname}`;

// A tab has its own draft. The site also offers the latest edit to a new tab.
export function keepDraft(draft) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(draft));
    if (IS_HOSTED && draft.isUnsaved) localStorage.setItem(KEY, JSON.stringify(draft));
    return IS_HOSTED;
  } catch {
    return false; // storage is full or turned off
  }
}

export function keptDraft() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY));
  } catch {
    return null;
  }
}

export function linkTo({ name, machine, profile, text, input, expected, seed, conditions }, step) {
  const fields = Object.entries({ language: /\.c$/i.test(name) ? "c" : "", machine, profile, seed, ...conditions, step, input, expected, text });
  const fragment = `#${new URLSearchParams(fields.filter(([, value]) => value))}`;
  if (fragment.length > LONGEST_LINK) throw new RangeError("This program is too long for a link. Download it instead.");
  return new URL(fragment, location.href).href;
}

// A link is a stranger's data. It cannot even choose the name that Download would use.
export function takeLinkedDraft() {
  const fragment = location.hash;
  if (!fragment) return null;
  history.replaceState(null, "", location.pathname + location.search); // or a reload would undo edits
  if (fragment.length > LONGEST_LINK) throw new RangeError("The link is too long, and was not opened.");
  const fields = new URLSearchParams(fragment.slice(1));
  if (!fields.has("text")) throw new RangeError("The link holds no program. It may have been cut short.");
  const [machine, profile, text, input, expected] = ["machine", "profile", "text", "input", "expected"].map((key) => fields.get(key) ?? "");
  const [step, seed] = ["step", "seed"].map((key) => (/^-?\d{1,15}$/.test(fields.get(key)) ? fields.get(key) : undefined));
  const name = fields.get("language") === "c" ? "shared.c" : "shared";
  const given = CONDITIONS.filter((key) => fields.get(key)).map((key) => [key, fields.get(key)]);
  const conditions = given.length ? Object.fromEntries(given) : undefined;
  return { name, machine: machine || "t", profile, text, input, expected, seed, conditions, step: step >= 0 ? Number(step) : undefined };
}
