// Starts the debugger's page. Read this file first.
//
// The page does not run programs. It sends requests such as {"action": "step"} to the debugger's
// Python code, and shows the state that comes back. There is no framework and no build step.
//
// What happens, and when:
//   page.js          the state that the next files share
//   events.js        ties each button, menu and key to a function
//   loading.js       edits, assembles, opens and shares the program
//   saving.js        decides when the user's work is stored, and as which draft
//   running.js       steps, continues, animates and gives input
//   replies.js       takes in a reply
//   controls.js      decides which buttons can be used now
//
// The parts of the screen:
//   texts.js         the two editors. One is editor.js, with highlighting.js and edits.js
//   recompiling.js   moves the assembly's breakpoints when its C is compiled again
//   completion.js    the words that are offered while typing
//   reference.js     the list of instructions
//   display.js       status, problems and registers. It uses the next three
//   panel.js         a list of cells, such as the stack
//   streams.js       the output and the expected text
//   devices.js       the drawing and the maze
//   dividers.js      the bars between the panes. index.html loads it by itself
//   dialog.js        the frame of drafts_dialog.js and condition_dialog.js
//
// What they all build on:
//   connection.js    sends requests in order, through transport.js
//   drafts.js        stores the user's work in the browser
//   links.js         writes and reads a link to a program
//   tab.js           tells this tab from the others
//   files.js         reads and downloads files
//   dom.js           makes elements

import { Completion } from "./completion.js";
import { editCondition } from "./condition_dialog.js";
import { Connection } from "./connection.js";
import { Display } from "./display.js";
import { byId, element } from "./dom.js";
import { addDraftsButton } from "./drafts_dialog.js";
import { listenToControls } from "./events.js";
import { loadFirstProgram, onEdit, sendBreakpoints } from "./loading.js";
import { page } from "./page.js";
import { showFailure, showState } from "./replies.js";
import { followAddress, goToOriginOf } from "./running.js";
import { Texts } from "./texts.js";
import { connect, exchange } from "./transport.js";

// On the static site, Python must first be downloaded and started, which takes some seconds.
async function waitForDebugger() {
  try {
    await connect((text, progress) => page.display.showNotice(text, { progress }));
  } catch (error) {
    page.display.showNotice(`The debugger could not start: ${error.message}`);
    throw error;
  }
  page.display.showNotice("");
}

// Every request says what the page has and shows, so that the reply can leave out the rest.
function commonFields() {
  return {
    version: page.state.version,
    windows: page.display.firstRowsInSight,
    outputPage: page.display.outputPage,
    byLine: byId("unit").value === "line",
  };
}

function fillMenus({ machines, c }) {
  byId("machine").append(...machines.map(({ name, title }) => new Option(title, name)));
  byId("examples").append(new Option("Examples…", ""));
  for (const { title, examples } of [...machines, { title: "C", examples: c.examples }]) {
    const options = examples.map((name) => new Option(name));
    byId("examples").append(element("optgroup", { label: title }, ...options));
  }
}

page.display = new Display({
  onScroll: () => page.connection.sendLatest("look"),
  onWatch: (cell) => page.connection.send("watch", { cell }),
  onOrigin: goToOriginOf,
  onFollow: followAddress,
});
await waitForDebugger();
page.catalogue = JSON.parse(await exchange('{"action": "catalogue"}'));
page.texts = new Texts({ onEdit, onBreakpoints: sendBreakpoints, onCondition: editCondition });
page.completion = new Completion(page.texts.main.area);
page.connection = new Connection({ commonFields, onState: showState, onFailure: showFailure });
listenToControls();
fillMenus(page.catalogue);
await loadFirstProgram();
addDraftsButton();
byId("text").readOnly = false; // only now, since what was typed sooner would be replaced
