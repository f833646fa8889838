// Shows a state from the server: status, problems, registers, panels and output.

import { showPicture, showWalker } from "./devices.js";
import { byId, element, redraw } from "./dom.js";
import { Panel } from "./panel.js";

const STATUSES = { running: "Running…", done: "Finished", input: "Waiting for input", failed: "Stopped by an error" };
const CAUSES = { breakpoint: "At a breakpoint", watch: "At a change of a watched cell", timeout: "Paused at the time limit" };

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
    redraw(byId("registers"), registers, () =>
      registers.map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", { id: `register-${name}` }, value))),
    );
    this.#showPanels(state);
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

  #showPanels({ panels = [], watched, steps }) {
    if (panels.map(({ name }) => name).join() !== [...this.panels.keys()].join()) {
      this.panels.forEach((panel) => panel.root.remove());
      this.panels = new Map(panels.map((data) => [data.name, new Panel(data, this.panelEvents)]));
      this.panels.forEach((panel, name) => byId(["stack", "calls"].includes(name) ? "middle" : "right").append(panel.root));
    }
    for (const data of panels) this.panels.get(data.name).show(data, watched, steps !== this.#steps);
    this.#steps = steps;
  }

  #showOutput({ output = { text: "", page: 0, pages: 1, bytes: 0 }, status }) {
    const form = byId("input-form");
    const startsReading = status === "input" && form.hidden;
    form.hidden = status !== "input";
    if (startsReading) byId("input").focus();
    const box = byId("output");
    if (redraw(box, output.text, () => [output.text]) || startsReading) box.scrollTop = box.scrollHeight;
    this.outputPage = output.page;
    byId("paging").hidden = output.pages === 1;
    byId("page").textContent = `${output.bytes.toLocaleString("en")} bytes; page ${output.pages - output.page} of the last ${output.pages}`;
  }
}
