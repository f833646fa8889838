// The state of the page as a whole, and the settings that the user has chosen in its menus.
//
// Two versions of the program can exist at once. `page.program` is the one that the debugger has
// assembled. The draft is what is in the editor and the menus now, and may have been edited since.

import { byId } from "./dom.js";
import { isCName } from "./links.js";

export const page = {
  // The parts of the page. main.js makes each of them once.
  display: null,
  texts: null,
  completion: null,
  connection: null,

  // What the debugger has said.
  catalogue: null, // the machines, their instructions, and the examples
  state: { status: "empty" }, // its latest good reply
  program: { diagnostics: [] }, // the program that it has assembled
  failure: {}, // the reply to a request that failed, for as long as its error is shown
  draftDiagnostics: [], // its errors and warnings about the edited text

  // What the user is doing.
  animation: null, // an object that identifies the animation under way, if there is one
  awaitedLoad: null, // the same for a program that has been asked for, until the user types again
  isStorageRefused: false, // the browser would not keep the latest edit
  seed: undefined, // these two are set if a link, or the command line, gave them
  conditions: undefined,
};

// The catalogue's entry for the machine that is chosen in the menu.
export function chosenMachine() {
  return page.catalogue.machines.find(({ name }) => name === byId("machine").value);
}

// Whether the language chosen in the menu is C, and not assembly.
export function isCChosen() {
  return byId("language").value === "c";
}

// The user's work as it is now. These are also the fields of an "assemble" request.
export function currentDraft() {
  return {
    name: draftName(),
    machine: byId("machine").value,
    profile: byId("profile").value,
    text: page.texts.main.text,
    input: page.texts.input,
    expected: byId("expected").value,
    seed: page.seed,
    conditions: page.conditions,
  };
}

// The debugger tells C from assembly by the name, so its suffix follows the chosen language.
function draftName() {
  const { name } = page.program;
  if (isCChosen() === isCName(name)) return name;
  return name.replace(/(\.[^.]*)?$/, isCChosen() ? ".c" : "");
}
