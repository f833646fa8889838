// Connects the controls to the debugger, and its answers to the display.

import { Completion } from "./completion.js";
import { setWalls, watchMouse } from "./devices.js";
import { Display } from "./display.js";
import { byId, element } from "./dom.js";
import { keepDraft, keptDraft, linkTo, takeLinkedDraft } from "./drafts.js";
import { asBase64, download } from "./files.js";
import { Link } from "./link.js";
import { setInstructions } from "./reference.js";
import { watchOutput } from "./streams.js";
import { Texts } from "./texts.js";
import { IS_HOSTED, connect, exchange } from "./transport.js";

const SPEEDS = [1, 2, 4, 8, 15, 30, 100, 300, 1000, 10000]; // steps a second
const FRAMES_A_SECOND = 30;
const TYPING_PAUSE_MS = 400;
const LONGEST_CHECKED = { c: 20_000, "": 300_000 }; // characters; more would hold up the other requests
const SHORTCUTS = {
  F4: "animate", F5: "continue", F6: "pause", F7: "step", F10: "over", F11: "step",
  "Shift+F11": "out", "Alt+F11": "back", "Shift+F7": "back", "Alt+F5": "rewind", "Ctrl+Shift+F5": "reset",
};

const display = new Display({
  onScroll: () => link.sendLatest("look"),
  onWatch: (cell) => link.send("watch", { cell }),
  onFollow(follow) {
    const [space, address] = follow.split(":");
    if (space === "code") texts.select(address);
    else link.send("look", { follow });
  },
});
try {
  await connect((text, progress) => display.showNotice(text, { progress }));
} catch (error) {
  display.showNotice(`The debugger could not start: ${error.message}`);
  throw error;
}
display.showNotice("");

const { machines, c } = JSON.parse(await exchange('{"action": "catalogue"}'));
let state = { status: "empty" };
let program = { diagnostics: [] };
let trouble = {};
let animation = null;
let hasUnsavedText = false;
let isKeptForGood = false;
let seed, conditions; // of a link
let checked = []; // what was said of the edited text
let checkTimer = 0;
let awaited = null; // set if a program has been asked for, and nothing has been typed since

const texts = new Texts({
  onEdit(isOfText) {
    [awaited, trouble] = [null, {}];
    hasUnsavedText ||= isOfText;
    keep();
    display.showNotice("");
    if (isOfText) checkSoon();
    showControls();
  },
  onBreakpoints: sendBreakpoints,
});
const completion = new Completion(texts.main.area);
const link = new Link({
  inSight: () => ({
    version: state.version,
    windows: display.windows,
    outputPage: display.outputPage,
    byLine: byId("unit").value === "line",
  }),
  onState: show,
  onTrouble(reply) {
    trouble = reply;
    if (reply.isRestarting) {
      [state, animation] = [{ status: "empty" }, null];
      texts.outdate();
      sendExpected();
    }
    showControls();
  },
});

// Showing

function show(received, action) {
  state = received;
  if (trouble.isLost || !["look", "mouse", "check", "expect"].includes(action)) trouble = {};
  if (state.program) showProgram(state.program, action);
  display.show(state);
  texts.mark(state);
  byId("changed").hidden = !state.fileChanged;
  showControls();
}

function showProgram(received, action) {
  const { text } = received.listings[0];
  // The user typed on while it was assembled, or it is the work of another tab.
  if (!awaited && (texts.isEdited || (hasUnsavedText && text !== texts.main.text))) return texts.outdate();
  const isSameProgram = (program.name && text === texts.main.text) || (received.name === program.name && ["assemble", "reload"].includes(action));
  if (received.machine !== program.machine && program.listings?.[0].isSource) texts.companion.breakpoints.clear();
  program = received;
  checked = program.diagnostics;
  byId("name").textContent = program.name;
  document.title = `${program.name} – debugger`;
  byId("language").value = program.listings[0].isSource ? "c" : "";
  byId("assemble").textContent = byId("language").value ? "Compile" : "Assemble";
  byId("machine").value = program.machine;
  showMachine(program.guess);
  byId("profile").value = program.profile ?? "";
  texts.load(program, isSameProgram);
  setWalls(program.walls);
  keep();
}

const chosenMachine = () => machines.find(({ name }) => name === byId("machine").value);

function showMachine(guess) {
  const { help, profiles, instructions } = chosenMachine();
  texts.help = help;
  setInstructions(instructions);
  completion.instructions = byId("language").value ? [] : instructions;
  byId("profile-choice").hidden = !profiles.length;
  const guessed = new Option(guess ? `guessed: ${guess}` : "guess", "");
  byId("profile").replaceChildren(guessed, ...profiles.map((name) => new Option(name)));
}

function isPossible(action) {
  const isMoving = state.status === "running" || animation !== null;
  if (action === "pause") return isMoving;
  if (action === "difference" && !byId("expected").value) return false;
  if (texts.isEdited) return !["back", "rewind"].includes(action);
  if (action === "reset") return state.status !== "empty";
  if (action === "back" || action === "rewind") return !isMoving && state.steps > 0;
  if (action === "difference" || action === "reach") return !isMoving && state.status !== "empty";
  if (action === "out" && !state.panels?.find(({ name }) => name === "calls")?.count) return false;
  return !isMoving && state.status === "paused";
}

function showControls() {
  // Not `disabled`, which would drop the keyboard's focus from a button each time it is used.
  for (const button of document.querySelectorAll("[data-action]")) {
    button.setAttribute("aria-disabled", !isPossible(button.dataset.action));
  }
  // What was said of a text that has since been edited is no longer true.
  if (texts.isEdited) display.showProblems({}, checked, trouble.error);
  else display.showProblems(state, program.diagnostics, trouble.error);
  const hasErrors = program.diagnostics.some(({ severity }) => severity === "error");
  display.showStatus(state, { isEdited: texts.isEdited, isAnimating: animation !== null, hasErrors });
  byId("assemble").classList.toggle("main", texts.isEdited);
  byId("speed-text").textContent = `${SPEEDS[byId("speed").value]} steps/s`;
}

// Doing

function draft() {
  const isC = byId("language").value === "c";
  const name = isC === /\.c$/i.test(program.name) ? program.name : program.name.replace(/(\.[^.]*)?$/, isC ? ".c" : "");
  const [machine, profile, expected] = ["machine", "profile", "expected"].map((id) => byId(id).value);
  return { name, machine, profile, text: texts.main.text, input: texts.input, expected, seed, conditions };
}

function keep() {
  isKeptForGood = keepDraft({ ...draft(), isUnsaved: hasUnsavedText });
}

function sendBreakpoints() {
  return link.send("breakpoints", { lines: texts.breakpoints });
}

function sendExpected() {
  link.sendLatest("expect", { expected: byId("expected").value });
}

function checkSoon() {
  checked = [];
  clearTimeout(checkTimer);
  checkTimer = setTimeout(async () => {
    const asked = draft();
    if (!texts.isEdited || !asked.text.trim() || asked.text.length > LONGEST_CHECKED[byId("language").value]) return;
    const reply = await link.send("check", asked);
    if (!reply.checked || !texts.isEdited || texts.main.text !== asked.text) return;
    texts.main.remark((checked = reply.checked));
    showControls();
  }, TYPING_PAUSE_MS);
}

// Gives whether it went well. Breakpoints are sent after it, since it may move their lines.
async function load(action, fields) {
  animation = null;
  display.showNotice("");
  if (action !== "reload" && fields.name !== program.name) link.send("breakpoints", { lines: [] });
  const mine = (awaited = {});
  const before = byId("expected").value;
  const { error, isRestarting } = await link.send(action, fields);
  if (isRestarting && awaited === mine && fields.text) texts.keepAlive(fields.text);
  if (action !== "reload" && (!error || isRestarting)) {
    ({ seed, conditions } = fields);
    if (byId("expected").value === before) byId("expected").value = fields.expected ?? "";
    sendExpected();
    keep();
  }
  if (awaited === mine) awaited = null;
  if (!error) await sendBreakpoints();
  return !error;
}

const assemble = () => load("assemble", draft());

async function act(action, fields) {
  if (!isPossible(action)) return;
  animation = null;
  display.outputPage = 0;
  display.showNotice("");
  if (texts.isEdited && action !== "pause" && !(await assemble())) return;
  if (action === "animate") animate();
  else link.send(action, fields);
}

function typeIn(text) {
  if (text !== null) texts.input = `${texts.input.replace(/[^\n]$/, "$&\n")}${text}\n`;
  keep();
  link.send("input", { text, input: texts.input });
}

async function share() {
  try {
    const address = linkTo(draft(), texts.isEdited ? 0 : state.steps);
    const isCopied = await navigator.clipboard?.writeText(address).then(() => true, () => false);
    const reach = IS_HOSTED ? "" : " It opens only on this computer, and holds this debugger's key.";
    display.showNotice((isCopied ? "Copied." : "Copy this link.") + reach, { link: address });
    byId("link").select();
  } catch (error) {
    display.showNotice(error.message);
  }
}

async function openLink() {
  try {
    const linked = takeLinkedDraft();
    if (linked && (await replaceText("assemble", linked))) display.showNotice("This program came from a link. It has not been run.", { step: linked.step });
  } catch (error) {
    display.showNotice(error.message);
  }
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

async function replaceText(action, fields) {
  if (hasUnsavedText && texts.main.text.trim() && !confirm("Replace the text that you have edited?")) return false;
  const wasUnsaved = hasUnsavedText;
  hasUnsavedText = false;
  const isLoaded = await load(action, fields);
  hasUnsavedText ||= wasUnsaved && !isLoaded;
  return isLoaded;
}

// The example that an empty page starts on follows the language and the machine, until it is edited.
function startOrAssemble() {
  const { text } = texts.main;
  const isStarter = program.name.startsWith("untitled") && [...machines, c].some(({ starter }) => starter === text);
  const { starter } = byId("language").value ? c : chosenMachine();
  return text.trim() && !isStarter ? assemble() : load("assemble", { ...draft(), text: starter });
}

function turnPage(by) {
  link.send("look", { outputPage: display.outputPage + by });
}

function onKey(event) {
  const held = [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
  const keys = [...held.filter(Boolean), event.key].join("+");
  if (keys === "F9") texts.toggleBreakpoint();
  else if (keys === "Ctrl+Enter") assemble();
  else if (keys in SHORTCUTS) act(SHORTCUTS[keys]);
  else return;
  event.preventDefault();
}

const clicks = {
  assemble,
  share,
  reach: ({ target }) => (Number(target.value) ? act("reach", { count: Number(target.value) }) : act("reset")),
  reload: () => replaceText("reload", { input: texts.input }),
  open: () => byId("file").click(),
  download() {
    const { name, text } = draft();
    download(name + (name.includes(".") ? "" : chosenMachine().suffix), text);
    hasUnsavedText = false;
    keep();
  },
  theme() {
    const style = document.documentElement.style;
    const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  },
  earlier: () => turnPage(1),
  later: () => turnPage(-1),
  "end-input": () => typeIn(null),
  problems: ({ target }) => target.dataset.line && texts.main.select(Number(target.dataset.line)),
};
const changes = {
  language: startOrAssemble,
  machine() {
    showMachine();
    startOrAssemble();
  },
  profile: () => texts.main.text.trim() && assemble(),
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
  typeIn(byId("input").value);
  byId("input").value = "";
});
// On a closed menu, an arrow key would load the first example at once.
byId("examples").addEventListener("keydown", (event) => {
  if (event.key !== "ArrowDown" || !event.target.showPicker) return;
  event.preventDefault();
  event.target.showPicker();
});
addEventListener("keydown", onKey);
addEventListener("beforeunload", (event) => hasUnsavedText && !isKeptForGood && event.preventDefault());
addEventListener("hashchange", openLink);
byId("expected").addEventListener("input", () => {
  sendExpected();
  keep();
});
watchOutput((byte) => {
  [animation, display.outputPage] = [null, 0];
  if (!texts.isEdited) link.send("printer", { byte });
});
watchMouse((position) => link.sendLatest("mouse", position));

byId("machine").append(...machines.map(({ name, title }) => new Option(title, name)));
byId("examples").append(
  new Option("Examples…", ""),
  ...[...machines, { title: "C", examples: c.examples }].map(({ title, examples }) =>
    element("optgroup", { label: title }, ...examples.map((name) => new Option(name))),
  ),
);

const { isUnsaved, ...kept } = keptDraft() ?? {};
await link.send("look");
if (kept.name && JSON.stringify(kept) !== JSON.stringify(draft())) await load("assemble", kept);
if (program.name === "untitled" && !texts.main.text && !location.hash) await startOrAssemble();
hasUnsavedText = Boolean(isUnsaved) && !location.hash; // a link need not ask: the latest edit stays stored
keep();
await openLink();
byId("text").readOnly = false; // only now, since what was typed sooner would be replaced
