// Takes in the debugger's replies, and passes each part to the part of the screen that shows it.
//
// A good reply is the state of the run. It also holds the program, if that has changed since the
// page last got it. presenter.py writes these replies.

import { showControls } from "./controls.js";
import { setWalls } from "./devices.js";
import { byId } from "./dom.js";
import { sendExpected } from "./loading.js";
import { chosenMachine, isCChosen, page } from "./page.js";
import { setInstructions } from "./reference.js";
import { save, startNewDraft } from "./saving.js";

// The page sends these by itself. So their replies must not clear an error that is being read.
const BACKGROUND_ACTIONS = ["look", "mouse", "check", "expect"];

// Shows the good reply to a request.
export function showState(state, request) {
  const { action } = request;
  page.state = state;
  if (page.failure.isLost || !BACKGROUND_ACTIONS.includes(action)) page.failure = {};
  if (state.program) showProgram(state.program, request);
  page.display.show(state);
  byId("changed").hidden = !state.fileChanged;
  showControls();
  page.texts.markCurrentLine(state); // last, because the problems may have made the editors shorter
}

// Shows the error of a request that failed.
export function showFailure(reply) {
  page.failure = reply;
  if (reply.isRestarting) {
    // The debugger no longer has this tab's program, nor its expected text.
    page.state = { status: "empty" };
    page.animation = null;
    page.texts.markEdited();
    sendExpected();
  }
  showControls();
}

function showProgram(program, request) {
  const { texts, program: previous } = page;
  // A program that the page no longer waits for must not replace what the user has typed since.
  if (texts.isEdited && !page.awaitedLoad) return;
  const isSameProgram = isVersionOf(previous, program, request);
  // C that is compiled for another machine has other assembly, where its breakpoints mean nothing.
  const wasC = previous.listings?.[0].isSource;
  if (wasC && program.machine !== previous.machine) texts.companion.breakpoints.clear();
  if (request.isReplacement) startNewDraft();

  page.program = program;
  page.seed = program.seed ?? undefined;
  page.conditions = program.conditions;
  page.draftDiagnostics = program.diagnostics;
  byId("name").textContent = program.name;
  document.title = `${program.name} – debugger`;
  byId("language").value = program.listings[0].isSource ? "c" : "";
  byId("assemble").textContent = isCChosen() ? "Compile" : "Assemble";
  byId("recompile").hidden = !program.hasOwnCompiler;
  byId("machine").value = program.machine;
  showMachine(program.guess);
  byId("profile").value = program.profile ?? "";
  texts.load(program, isSameProgram);
  setWalls(program.walls);
  save();
}

// Whether a program is a new version of the one that the page had, and not another program.
function isVersionOf(previous, program, { action, isReplacement }) {
  if (previous.name && program.listings[0].text === page.texts.main.text) return true;
  const isEdit = action === "assemble" && !isReplacement;
  return program.name === previous.name && (isEdit || action === "reload");
}

// Shows the instructions and the profiles of the chosen machine.
// `guessedProfile` is the profile that the assembler chose, if the user named none.
export function showMachine(guessedProfile) {
  const { help, profiles, instructions } = chosenMachine();
  page.texts.help = help;
  setInstructions(instructions);
  page.completion.instructions = isCChosen() ? [] : instructions;
  byId("profile-choice").hidden = !profiles.length;
  const guess = new Option(guessedProfile ? `guessed: ${guessedProfile}` : "guess", "");
  byId("profile").replaceChildren(guess, ...profiles.map((name) => new Option(name)));
}
