// The searchable list of the chosen machine's instructions, which the Instructions button opens.
// The descriptions come from the machine's instruction table, by way of catalogue.py. That file
// also gives each instruction some keywords, so that a search for "jump" finds JZ.

import { byId, element } from "./dom.js";

let instructions = [];

// Lists the instructions of another machine.
export function setInstructions(chosen) {
  instructions = chosen;
  draw();
}

// The paragraphs that describe one instruction, here and in the editor's tooltip.
// A stack effect such as "int int -- int" has what is popped on the left, and what is pushed on the
// right.
export function describeForm([usage, effect, description]) {
  const [takes, gives] = effect.split("--").map((side) => side.trim() || "nothing");
  return [
    element("p", {}, element("code", { class: "mnemonic" }, usage), `stack: ${takes} → ${gives}`),
    element("p", {}, description),
  ];
}

// Whether a word of the search is in what is shown of an instruction, or starts one of its keywords.
function matches({ form, keywords }, word) {
  const isShown = form.join(" ").toLowerCase().includes(word);
  return isShown || keywords.some((keyword) => keyword.startsWith(word));
}

// How well an instruction fits the search. The lowest ranks are listed first.
function rank({ name, keywords }, words) {
  if (words.every((word) => name.toLowerCase().includes(word))) return 0;
  if (words.every((word) => keywords.includes(word))) return 1;
  return 2;
}

function draw() {
  const words = byId("search").value.toLowerCase().trim().split(/\s+/);
  const found = instructions.filter((each) => words.every((word) => matches(each, word)));
  found.sort((first, second) => rank(first, words) - rank(second, words));
  const rows = found.map(({ form }) => element("div", {}, ...describeForm(form)));
  if (!rows.length) rows.push(element("p", {}, "No instruction matches."));
  byId("instructions").replaceChildren(...rows);
}

byId("search").addEventListener("input", draw);
byId("show-reference").addEventListener("click", ({ currentTarget: button }) => {
  const opens = byId("reference").hidden;
  byId("reference").hidden = !opens;
  button.setAttribute("aria-expanded", opens);
  if (opens) byId("search").focus();
});
