// What the user does with a run: step, continue, animate, give input, and look around in it.
//
// Most of these only send a request. The reply goes to replies.js, which shows the new state.

import { chosenSpeed, isPossible, showControls } from "./controls.js";
import { assemble } from "./loading.js";
import { page } from "./page.js";
import { saveEdit } from "./saving.js";

const FRAMES_A_SECOND = 30; // a faster animation takes several steps in each frame
const STATUSES_THAT_CAN_GO_ON = ["paused", "running", "input"];

// Does the action of a button or a key, such as "step". An edited text is assembled first.
export async function perform(action, fields) {
  if (!isPossible(action)) return;
  page.animation = null;
  page.display.outputPage = 0;
  page.display.showNotice("");
  if (page.texts.isEdited && action !== "pause") {
    const isLoaded = await assemble();
    if (!isLoaded) return;
  }
  if (action === "animate") animate();
  else page.connection.send(action, fields);
}

// Steps again and again, until the program stops or something else changes `page.animation`.
async function animate() {
  const thisAnimation = {};
  page.animation = thisAnimation;
  while (page.animation === thisAnimation) {
    const speed = chosenSpeed();
    const count = Math.ceil(speed / FRAMES_A_SECOND);
    const endOfFrame = new Promise((resolve) => setTimeout(resolve, (1000 * count) / speed));
    if (page.state.status === "paused") await page.connection.send("step", { count });
    if (page.state.cause || !STATUSES_THAT_CAN_GO_ON.includes(page.state.status)) break;
    await endOfFrame;
  }
  if (page.animation === thisAnimation) page.animation = null;
  showControls();
}

// Goes to the state after this many steps.
export function goToStep(count) {
  if (count) perform("reach", { count });
  else perform("reset");
}

// Goes to the instruction that printed this byte of the output.
export function goToPrintingOf(byte) {
  page.animation = null;
  page.display.outputPage = 0;
  if (!page.texts.isEdited) page.connection.send("printer", { byte });
}

// Goes back to the instruction that made the value in a cell. `text` is how the value is shown.
export function goToOriginOf(cell, text) {
  page.animation = null;
  if (!page.texts.isEdited) page.connection.send("origin", { cell, text });
}

// Gives the program a line, or with null the end of its input. The line also joins the Input box.
export function typeIn(text) {
  const { texts } = page;
  if (text !== null) {
    const needsNewline = texts.input !== "" && !texts.input.endsWith("\n");
    texts.input += needsNewline ? `\n${text}\n` : `${text}\n`;
    saveEdit(false);
  }
  page.connection.send("input", { text, input: texts.input });
}

// Shows what an address points at. The target is a cell such as "stack:7", or "code:12".
export function followAddress(target) {
  const [space, address] = target.split(":");
  if (space === "code") page.texts.selectInstruction(address);
  else page.connection.send("look", { follow: target });
}

// Shows another page of the output: 1 is the one before this, and -1 the one after.
export function turnOutputPage(by) {
  page.connection.send("look", { outputPage: page.display.outputPage + by });
}
