// Connects the controls to the server, and its answers to the display.

import { setWalls, watchMouse } from "./devices.js";
import { Display } from "./display.js";
import { byId, element } from "./dom.js";
import { Editor } from "./editor.js";
import { asBase64, download } from "./files.js";
import { Link } from "./link.js";

const SPEEDS = [1, 2, 4, 8, 15, 30, 100, 300, 1000, 10000]; // steps a second
const FRAMES_A_SECOND = 30;
const SHORTCUTS = {
  F4: "animate", F5: "continue", F6: "pause", F7: "step", F10: "over", F11: "step",
  "Shift+F11": "out", "Alt+F11": "back", "Shift+F7": "back", "Alt+F5": "rewind", "Ctrl+Shift+F5": "reset",
};

const { machines } = await (await fetch("catalogue")).json();
let state = { status: "empty" };
let program = { lines: [], diagnostics: [] };
let trouble = "";
let animation = null;
let hasUnsavedText = false;

const editor = new Editor({
  onEdit() {
    hasUnsavedText = true;
    act("pause");
    showControls();
  },
  onBreakpoints: sendBreakpoints,
});
const display = new Display({
  onScroll: () => link.sendLatest("look"),
  onWatch: (cell) => link.send("watch", { cell }),
  onFollow(follow) {
    const [space, address] = follow.split(":");
    if (space === "code") editor.select(program.lines[address] ?? 1);
    else link.send("look", { follow });
  },
});
const link = new Link({
  inSight: () => ({ version: state.version, windows: display.windows, outputPage: display.outputPage }),
  onState: show,
  onTrouble(message) {
    trouble = message;
    display.showProblems(state, program.diagnostics, trouble);
  },
});

// Showing

function show(received, action) {
  state = received;
  if (!["look", "mouse"].includes(action)) trouble = "";
  if (state.program) showProgram(state.program);
  display.show(state);
  display.showProblems(state, program.diagnostics, trouble);
  // Past the last instruction no line is next, but an error needs one to be shown on.
  const line = program.lines[state.address] ?? (state.status === "failed" ? program.lines.at(-1) : 0);
  editor.mark(line, state.status === "failed", state.status !== "running");
  byId("changed").hidden = !state.fileChanged;
  showControls();
}

function showProgram(received) {
  program = received;
  byId("name").textContent = program.name;
  document.title = `${program.name} – debugger`;
  byId("machine").value = program.machine;
  showMachine(program.guess);
  byId("profile").value = program.profile ?? "";
  editor.breakpoints = new Set(state.breakpoints);
  editor.load(program);
  setWalls(program.walls);
  const error = program.diagnostics.find(({ severity }) => severity === "error");
  if (error) editor.reveal(error.line);
}

const chosenMachine = () => machines.find(({ name }) => name === byId("machine").value);

function showMachine(guess) {
  const { help, profiles } = chosenMachine();
  editor.help = help;
  byId("profile-choice").hidden = !profiles.length;
  const guessed = new Option(guess ? `guessed: ${guess}` : "guess", "");
  byId("profile").replaceChildren(guessed, ...profiles.map((name) => new Option(name)));
}

function isPossible(action) {
  const isMoving = state.status === "running" || animation !== null;
  if (action === "pause") return isMoving;
  if (editor.isEdited) return !["back", "rewind"].includes(action);
  if (action === "reset") return state.status !== "empty";
  if (action === "back" || action === "rewind") return !isMoving && state.steps > 0;
  if (action === "out" && !state.panels?.find(({ name }) => name === "calls").count) return false;
  return !isMoving && state.status === "paused";
}

function showControls() {
  // Not `disabled`, which would drop the keyboard's focus from a button each time it is used.
  for (const button of document.querySelectorAll("[data-action]")) {
    button.setAttribute("aria-disabled", !isPossible(button.dataset.action));
  }
  const hasErrors = program.diagnostics.some(({ severity }) => severity === "error");
  display.showStatus(state, { isEdited: editor.isEdited, isAnimating: animation !== null, hasErrors });
  byId("assemble").classList.toggle("main", editor.isEdited);
  byId("speed-text").textContent = `${SPEEDS[byId("speed").value]} steps/s`;
}

// Doing

function sendBreakpoints() {
  return link.send("breakpoints", { lines: [...editor.breakpoints] });
}

function assemble() {
  animation = null;
  sendBreakpoints();
  return link.send("assemble", { text: editor.text, machine: byId("machine").value, profile: byId("profile").value });
}

async function act(action) {
  if (!isPossible(action)) return;
  animation = null;
  display.outputPage = 0;
  if (editor.isEdited && action !== "pause") await assemble();
  if (action === "animate") animate();
  else link.send(action);
}

async function animate() {
  const mine = (animation = {});
  while (animation === mine) {
    const speed = SPEEDS[byId("speed").value];
    const count = Math.ceil(speed / FRAMES_A_SECOND);
    const rest = new Promise((resolve) => setTimeout(resolve, (1000 * count) / speed));
    if (state.status === "paused") await link.send("step", { count });
    if (state.cause || !["paused", "running", "input"].includes(state.status)) break;
    await rest;
  }
  if (animation === mine) animation = null;
  showControls();
}

function replaceText(action, fields) {
  if (hasUnsavedText && editor.text.trim() && !confirm("Replace the text that you have edited?")) return;
  [animation, hasUnsavedText] = [null, false];
  link.send(action, fields);
}

function turnPage(by) {
  link.send("look", { outputPage: display.outputPage + by });
}

function onKey(event) {
  const held = [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
  const keys = [...held.filter(Boolean), event.key].join("+");
  if (keys === "F9") editor.toggleBreakpoint(editor.caretLine);
  else if (keys === "Ctrl+Enter") assemble();
  else if (keys in SHORTCUTS) act(SHORTCUTS[keys]);
  else return;
  event.preventDefault();
}

const clicks = {
  assemble,
  reload: () => replaceText("reload"),
  open: () => byId("file").click(),
  download() {
    download(program.name + (program.name.includes(".") ? "" : chosenMachine().suffix), editor.text);
    hasUnsavedText = false;
  },
  theme() {
    const style = document.documentElement.style;
    const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  },
  earlier: () => turnPage(1),
  later: () => turnPage(-1),
  "end-input": () => link.send("input", { text: null }),
  problems: ({ target }) => target.dataset.line && editor.select(Number(target.dataset.line)),
};
const changes = {
  machine() {
    showMachine();
    if (editor.text.trim()) assemble();
  },
  profile: () => editor.text.trim() && assemble(),
  examples({ target }) {
    if (target.value) replaceText("example", { name: target.value });
    target.value = "";
  },
  async file({ target }) {
    const [file] = target.files;
    if (file) replaceText("open", { name: file.name, data: await asBase64(file) });
    target.value = "";
  },
};

for (const [id, handler] of Object.entries(clicks)) byId(id).addEventListener("click", handler);
for (const [id, handler] of Object.entries(changes)) byId(id).addEventListener("change", handler);
for (const button of document.querySelectorAll("[data-action]")) {
  button.addEventListener("click", () => act(button.dataset.action));
}
byId("speed").addEventListener("input", showControls);
byId("input-form").addEventListener("submit", (event) => {
  event.preventDefault();
  link.send("input", { text: byId("input").value });
  byId("input").value = "";
});
// On a closed menu, an arrow key would load the first example at once.
byId("examples").addEventListener("keydown", (event) => {
  if (event.key !== "ArrowDown" || !event.target.showPicker) return;
  event.preventDefault();
  event.target.showPicker();
});
addEventListener("keydown", onKey);
addEventListener("beforeunload", (event) => editor.isEdited && event.preventDefault());
watchMouse((position) => link.sendLatest("mouse", position));

byId("machine").append(...machines.map(({ name, title }) => new Option(title, name)));
byId("examples").append(
  new Option("Examples…", ""),
  ...machines.map(({ title, examples }) => element("optgroup", { label: title }, ...examples.map((name) => new Option(name)))),
);
link.send("look");
