// The chosen machine's instructions, to search.

import { byId, element } from "./dom.js";
import { describeForm } from "./editor.js";

let instructions = [];

export function setInstructions(chosen) {
  instructions = chosen;
  draw();
}

// Those that are named by the search come before those whose descriptions mention it.
function draw() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const fits = (text) => words.every((word) => text.toLowerCase().includes(word));
  const found = instructions.filter(({ form }) => fits(form.join(" "))).sort((a, b) => fits(b.name) - fits(a.name));
  const rows = found.map(({ form }) => element("div", {}, ...describeForm(form)));
  byId("instructions").replaceChildren(...(rows.length ? rows : [element("p", {}, "No instruction matches.")]));
}

byId("search").addEventListener("input", draw);
byId("show-reference").addEventListener("click", ({ target }) => {
  const opens = byId("reference").hidden;
  byId("reference").hidden = !opens;
  target.setAttribute("aria-expanded", opens);
  if (opens) byId("search").focus();
});
