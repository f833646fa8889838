// Shows a state of the debugger: status, problems, registers, panels and output.

import { showPicture, showWalker } from "./devices.js";
import { byId, classes, element, redraw } from "./dom.js";
import { Panel } from "./panel.js";
import { markExpected, showOutput } from "./streams.js";

const STATUSES = { running: "Running…", done: "Finished", input: "Waiting for input", failed: "Stopped by an error" };
const CAUSES = { breakpoint: "At a breakpoint", watch: "At a change of a watched cell", timeout: "Paused at the time limit", printer: "About to print it" };

export class Display {
  panels = new Map();
  outputPage = 0;
  #steps = 0;

  constructor(panelEvents) {
    this.panelEvents = panelEvents;
  }

  get windows() {
    return Object.fromEntries([...this.panels].map(([name, panel]) => [name, panel.firstInSight]));
  }

  show(state) {
    const registers = Object.entries({ ...state.registers, steps: (state.steps ?? 0).toLocaleString("en") });
    const earlier = state.earlierRegisters ?? {};
    redraw(byId("registers"), [registers, earlier], () =>
      registers.map(([name, value], index) => {
        const changed = index > 0 && name in earlier && earlier[name] !== value; // the first always does
        return element("div", {}, element("dt", {}, name), element("dd", { id: `register-${name}`, class: classes({ changed }) }, value));
      }),
    );
    document.body.classList.toggle("running", state.status === "running");
    if (state.panels !== null) this.#showPanels(state);
    this.#showOutput(state);
    showPicture(state.picture);
    showWalker(state.walker);
  }

  showStatus(state, { isEdited, isAnimating, hasErrors }) {
    let text = STATUSES[state.status] ?? CAUSES[state.cause] ?? (state.steps ? "Paused" : "Ready");
    if (state.status === "empty") text = hasErrors ? "The source has errors" : "No program yet";
    if (isAnimating && state.status !== "input") text = "Animating…";
    if (isEdited) text = "Edited: running starts again";
    if (byId("status").textContent !== text) byId("status").textContent = text;
    document.body.classList.toggle("edited", isEdited);
    byId("status").className = !isEdited && (state.status === "failed" || hasErrors) ? "failed" : "";
  }

  showProblems({ message, warnings = [] }, diagnostics, trouble) {
    const box = byId("problems");
    const reports = [[trouble, "error"], [message, "error"], ...warnings.map((text) => [text, "warning"])];
    redraw(box, [reports, diagnostics], () => [
      ...reports.filter(([text]) => text).map(([text, kind]) => element("pre", { class: kind }, text.trimEnd())),
      ...diagnostics.map(({ severity, line, message, advice }) =>
        element("button", { class: severity, "data-line": line }, `line ${line}: ${severity}: ${message}${advice && ` (${advice})`}`),
      ),
    ]);
    box.hidden = !box.children.length;
  }

  showNotice(text, { link, progress, step } = {}) {
    [byId("reach").hidden, byId("reach").value] = [step === undefined, step];
    byId("reach").textContent = `Go to step ${(step + 1).toLocaleString("en")}`;
    byId("notice").hidden = !text;
    byId("notice-text").textContent = text;
    [byId("link").hidden, byId("link").value] = [!link, link ?? ""];
    [byId("progress").hidden, byId("progress").value] = [progress === undefined, progress ?? 0];
  }

  #showPanels({ panels = [], watched, steps }) {
    if (panels.map(({ name }) => name).join() !== [...this.panels.keys()].join()) {
      this.panels.forEach((panel) => panel.root.remove());
      this.panels = new Map(panels.map((data) => [data.name, new Panel(data, this.panelEvents)]));
      this.panels.forEach((panel, name) => byId(["stack", "calls"].includes(name) ? "middle" : "right").append(panel.root));
    }
    for (const data of panels) this.panels.get(data.name).show(data, watched, steps !== this.#steps);
    this.#steps = steps;
  }

  #showOutput({ output = { text: "", first: 0, page: 0, pages: 1, bytes: 0 }, difference = null, expectedDifference = null, status }) {
    const form = byId("input-form");
    const startsReading = status === "input" && form.hidden;
    form.hidden = status !== "input";
    if (startsReading) byId("input").focus();
    if (form.hidden) byId("input").value = "";
    const box = byId("output");
    if (showOutput(output, difference) || startsReading) box.scrollTop = box.scrollHeight;
    markExpected(expectedDifference);
    this.outputPage = output.page;
    byId("paging").hidden = output.pages === 1;
    byId("page").textContent = `${output.bytes.toLocaleString("en")} bytes; page ${output.pages - output.page} of the last ${output.pages}`;
  }
}
