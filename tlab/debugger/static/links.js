// Writes a draft as a link, and reads it back.
//
// A link has the draft's fields after the #, a part of the address that browsers send to no server:
//
//     #machine=paris&input=7&text=start%0Aread%0Awrites%0Astop
//
// Its `step` is how many steps have been done. The page calls the next one "step `step` + 1".

const LONGEST_LINK = 100_000; // characters, from the # on
// These fields of a link tell how the grader ran the program and compared its output.
const CONDITIONS = [
  "course", "edition", "drawing", "tolerance", "output-after", "output-before", "only-lines",
  "ignore-echo", "ignore-trailing-space", "ignore-blank-lines", "ignore-space-change",
  "ignore-case", "ignore-extra-lines",
];

// Whether a program with this name is C.
export function isCName(name) {
  return /\.c$/i.test(name);
}

// The address that opens a draft and offers to go to a step. Throws if it would be too long.
export function linkTo({ name, machine, profile, text, input, expected, seed, conditions }, step) {
  const language = isCName(name) ? "c" : "";
  const fields = { language, machine, profile, seed, ...conditions, step, input, expected, text };
  const filled = Object.entries(fields).filter(([, value]) => value);
  const fragment = `#${new URLSearchParams(filled)}`;
  if (fragment.length > LONGEST_LINK) {
    throw new RangeError("This program is too long for a link. Download it instead.");
  }
  return new URL(fragment, location.href).href;
}

// Takes the draft out of the page's address, and returns it with its `step`.
// Returns null if the address has none, and throws if the link is bad.
//
// A link may come from a stranger. So it cannot even choose the name that Download would use.
export function takeLinkedDraft() {
  const fragment = location.hash;
  if (!fragment) return null;
  // If the link stayed in the address, a reload would undo the user's edits.
  history.replaceState(null, "", location.pathname + location.search);
  if (fragment.length > LONGEST_LINK) {
    throw new RangeError("The link is too long, and was not opened.");
  }
  const fields = new URLSearchParams(fragment.slice(1));
  if (!fields.has("text")) {
    throw new RangeError("The link holds no program. It may have been cut short.");
  }
  const step = integerField(fields, "step");
  return {
    name: fields.get("language") === "c" ? "shared.c" : "shared",
    machine: fields.get("machine") || "t",
    profile: fields.get("profile") ?? "",
    text: fields.get("text"),
    input: fields.get("input") ?? "",
    expected: fields.get("expected") ?? "",
    seed: integerField(fields, "seed"),
    conditions: conditionsOf(fields),
    step: step >= 0 ? Number(step) : undefined,
  };
}

// The text of a field if it is an integer, and otherwise undefined.
function integerField(fields, key) {
  const text = fields.get(key);
  return /^-?\d{1,15}$/.test(text) ? text : undefined;
}

function conditionsOf(fields) {
  const given = CONDITIONS.filter((key) => fields.get(key));
  if (!given.length) return undefined;
  return Object.fromEntries(given.map((key) => [key, fields.get(key)]));
}
