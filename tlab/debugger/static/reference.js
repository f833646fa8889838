// The searchable list of the chosen machine's instructions, which the Instructions button opens.
// The descriptions come from the machine's instruction table, by way of catalogue.py.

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

function draw() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const hasAllWords = (text) => words.every((word) => text.toLowerCase().includes(word));
  const found = instructions.filter(({ form }) => hasAllWords(form.join(" ")));
  // Those that are named by the search come before those whose descriptions mention it.
  const named = found.filter(({ name }) => hasAllWords(name));
  const others = found.filter(({ name }) => !hasAllWords(name));
  const rows = [...named, ...others].map(({ form }) => element("div", {}, ...describeForm(form)));
  if (!rows.length) rows.push(element("p", {}, "No instruction matches."));
  byId("instructions").replaceChildren(...rows);
}

byId("search").addEventListener("input", draw);
byId("show-reference").addEventListener("click", ({ target }) => {
  const opens = byId("reference").hidden;
  byId("reference").hidden = !opens;
  target.setAttribute("aria-expanded", opens);
  if (opens) byId("search").focus();
});
