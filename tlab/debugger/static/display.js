// Shows the state of the run: the status, problems, registers, panels, output and devices.
//
// That is all of the screen but the editors and the buttons. Its methods are called for every
// reply, many times a second, and change only the elements whose data has changed.

import { showPicture, showWalker } from "./devices.js";
import { byId, classes, element, redraw } from "./dom.js";
import { Panel } from "./panel.js";
import { markExpected, showOutput } from "./streams.js";

const STATUSES = {
  running: "Running…",
  done: "Finished",
  input: "Waiting for input",
  failed: "Stopped by an error",
};
// Why a run is paused.
const CAUSES = {
  breakpoint: "At a breakpoint",
  watch: "At a change of a watched cell",
  timeout: "Paused at the time limit",
  printer: "About to print it",
  origin: "About to make that value",
};
// What First difference has found, if the run ended and no character was wrong.
const COMPARISONS = {
  match: "the output matches",
  short: "the output stops too soon",
  long: "the output is too long to compare",
};
const MIDDLE_PANELS = ["stack"]; // the others go in the right column
const COUNTER_TITLES = { steps: "steps done", next: "next step" };
const NO_OUTPUT = { text: "", first: 0, page: 0, pages: 1, bytes: 0 };

// The parts of the page that show a run.
export class Display {
  panels = new Map(); // by name
  outputPage = 0; // counted back from the latest
  #steps = 0; // when the panels were last shown

  // `panelEvents` are the callbacks that each Panel is given.
  constructor(panelEvents) {
    this.panelEvents = panelEvents;
  }

  // For each panel's name, the row that it has been scrolled to.
  get firstRowsInSight() {
    return Object.fromEntries([...this.panels].map(([name, panel]) => [name, panel.firstInSight]));
  }

  // Shows a state that has come from the debugger.
  show(state) {
    showRegisters(state);
    document.body.classList.toggle("running", state.status === "running");
    if (state.panels !== null) this.#showPanels(state); // none are sent while it runs
    this.#showStreams(state);
    showPicture(state.picture, state.needsRefresh);
    showWalker(state.walker);
  }

  // Says in a few words what the run is doing.
  showStatus(state, { isEdited, isAnimating, hasErrors }) {
    const status = byId("status");
    const text = statusText(state, isEdited, isAnimating, hasErrors);
    if (status.textContent !== text) status.textContent = text;
    document.body.classList.toggle("edited", isEdited);
    const hasFailed = state.status === "failed" || hasErrors;
    status.className = hasFailed && !isEdited ? "failed" : "";
  }

  // Lists the error of a request, the run's error and warnings, where a clicked value came from,
  // and the text's diagnostics.
  showProblems({ message, derivation, warnings = [] }, diagnostics, requestError) {
    const box = byId("problems");
    const reports = [
      [requestError, "error"],
      [message, "error"],
      [derivation, "derivation"],
      ...warnings.map((text) => [text, "warning"]),
    ];
    redraw(box, [reports, diagnostics], () => [
      ...reports.filter(([text]) => text).map(reportElement),
      ...diagnostics.map(diagnosticButton),
    ]);
    box.hidden = !box.children.length;
  }

  // Shows a line under the menus, or hides it if the text is empty. Beside the text there may be a
  // link to copy, a progress bar (from 0 to 1), or a button that goes to a step.
  showNotice(text, { link, progress, step } = {}) {
    byId("notice").hidden = !text;
    byId("notice-text").textContent = text;
    byId("reach").hidden = step === undefined;
    byId("reach").value = step;
    byId("reach").textContent = `Go to step ${withCommas(step + 1)}`; // the one that comes next
    byId("link").hidden = !link;
    byId("link").value = link ?? "";
    byId("progress").hidden = progress === undefined;
    byId("progress").value = progress ?? 0;
  }

  #showPanels({ panels = [], watched, steps }) {
    const wantedNames = panels.map(({ name }) => name).join();
    const shownNames = [...this.panels.keys()].join();
    if (wantedNames !== shownNames) this.#replacePanels(panels); // it is another machine
    const hasStepped = steps !== this.#steps;
    for (const data of panels) this.panels.get(data.name).show(data, watched, hasStepped);
    this.#steps = steps;
  }

  #replacePanels(panels) {
    for (const panel of this.panels.values()) panel.root.remove();
    this.panels = new Map(panels.map((data) => [data.name, new Panel(data, this.panelEvents)]));
    for (const [name, panel] of this.panels) {
      byId(MIDDLE_PANELS.includes(name) ? "middle" : "right").append(panel.root);
    }
  }

  // The output, the form that asks for input, and the mark in the expected text.
  #showStreams({ output = NO_OUTPUT, difference = null, expectedDifference = null, status }) {
    const form = byId("input-form");
    const startsReading = status === "input" && form.hidden;
    form.hidden = status !== "input";
    if (startsReading) byId("input").focus();
    if (form.hidden) byId("input").value = "";

    const box = byId("output");
    const hasChanged = showOutput(output, difference);
    if (hasChanged || startsReading) box.scrollTop = box.scrollHeight;
    markExpected(expectedDifference);

    const { page, pages, bytes } = output;
    this.outputPage = page;
    byId("paging").hidden = pages === 1;
    byId("page").textContent =
      `${withCommas(bytes)} bytes; page ${pages - page} of the last ${pages}`;
  }
}

function withCommas(number) {
  return number.toLocaleString("en");
}

function statusText({ status, cause, steps }, isEdited, isAnimating, hasErrors) {
  if (isEdited) return "Edited: running starts again";
  if (isAnimating && status !== "input") return "Animating…";
  if (status === "empty") return hasErrors ? "The source has errors" : "No program yet";
  const hasEnded = status === "done" || status === "failed";
  if (hasEnded && cause in COMPARISONS) return `${STATUSES[status]}: ${COMPARISONS[cause]}`;
  if (status in STATUSES) return STATUSES[status];
  if (cause in CAUSES) return CAUSES[cause];
  return steps ? "Paused" : "Ready";
}

function showRegisters(state) {
  // Steps are numbered from 1. So when 7 steps are done, the marked instruction is step 8.
  const steps = state.steps ?? 0;
  const next = ["done", "empty"].includes(state.status) ? "–" : withCommas(steps + 1);
  const registers = Object.entries({ ...state.registers, steps: withCommas(steps), next });
  const earlier = state.earlierRegisters ?? {};
  redraw(byId("registers"), [registers, earlier], () =>
    registers.map(([name, value], index) => {
      // The first is the program counter. It changes at every step, so it is never marked.
      const changed = index > 0 && name in earlier && earlier[name] !== value;
      const title = COUNTER_TITLES[name] ?? name;
      const attributes = { id: `register-${name}`, class: classes({ changed }) };
      return element("div", {}, element("dt", {}, title), element("dd", attributes, value));
    }),
  );
}

function reportElement([text, severity]) {
  return element("pre", { class: severity }, text.trimEnd());
}

// A click on it selects the line.
function diagnosticButton({ severity, line, message, advice }) {
  let text = `line ${line}: ${severity}: ${message}`;
  if (advice) text += ` (${advice})`;
  return element("button", { class: severity, "data-line": line }, text);
}
