// The dialog in which the user gives a breakpoint a condition.
//
// A condition is the texts of the dialog's fields: { hit } or { place, index, value }. The debugger
// checks it (conditions.py), and the dialog stays open for as long as something is wrong with it.

import { button, openDialog } from "./dialog.js";
import { element } from "./dom.js";
import { assemble } from "./loading.js";
import { page } from "./page.js";

// Asks when the breakpoint on a line should stop, and sets it. The line need not have one yet.
export async function editCondition(editor, line) {
  // The cells that exist depend on the program. Assembling would move a line of the companion.
  if (page.texts.isEdited && editor === page.texts.main) await assemble();
  const { places } = page.program;
  if (!Object.keys(places).length) {
    page.display.showNotice("Correct the program's errors first. Then you can set a condition.");
    return;
  }
  const form = conditionForm(places, () => dialog.close());
  fillForm(form, editor.breakpoints.get(line), places);
  const dialog = openDialog(`Breakpoint on line ${editor.numberOf(line)}`, form);
  form.elements[form.elements.kind.value === "cell" ? "value" : "hit"].select();

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const condition = conditionIn(form);
    const reply = condition ? await page.connection.send("condition", { condition }) : {};
    const error = reply.error ?? reply.conditionError;
    if (error) {
      form.querySelector(".error").textContent = error[0].toUpperCase() + error.slice(1);
    } else if (dialog.open) {
      dialog.close();
      editor.setBreakpoint(line, condition);
    }
  });
}

function conditionForm(places, onCancel) {
  const options = Object.entries(places).map(([name, [title]]) => new Option(title, name));
  const place = element("select", { name: "place", "aria-label": "Place of the cell" }, ...options);
  const cellFields = [place, field("index", "Cell"), "holds", field("value", "Value")];
  const save = element("button", { class: "main" }, "Set breakpoint");
  return element(
    "form",
    {},
    choice("always", "Stop every time"),
    choice("hit", "Stop only on hit number", field("hit", "Hit")),
    element("small", {}, "Each arrival at this line is a hit. Hits count from the run's start."),
    choice("cell", "Stop only when", ...cellFields),
    element("small", { class: "naming" }),
    element("p", { class: "error", role: "alert" }),
    element("div", { class: "buttons" }, save, button("Cancel", onCancel)),
  );
}

function field(name, label) {
  return element("input", { name, "aria-label": label, size: 7, autocomplete: "off" });
}

// A radio button with its fields. To type in one of the fields is to choose it.
function choice(kind, text, ...fields) {
  const radio = element("input", { type: "radio", name: "kind", value: kind });
  const line = element("div", { class: "line" }, element("label", {}, radio, text), ...fields);
  line.addEventListener("input", () => (radio.checked = true));
  return line;
}

// Shows a breakpoint's present condition, and keeps the hint in step with the chosen place.
function fillForm(form, condition, places) {
  const { elements } = form;
  elements.kind.value = "always";
  if (condition) elements.kind.value = "hit" in condition ? "hit" : "cell";
  for (const [name, text] of Object.entries(condition ?? {})) elements[name].value = text;
  if (!elements.place.value) elements.place.selectedIndex = 0; // it was for another machine

  function showNaming() {
    const [, naming] = places[elements.place.value];
    elements.index.hidden = !naming;
    const hint = naming ? `For the cell, give ${naming}. ` : "";
    form.querySelector(".naming").textContent = `${hint}The value is a number, true or false.`;
  }
  elements.place.addEventListener("change", showNaming);
  showNaming();
}

// The condition that the form holds, or null for a plain breakpoint.
function conditionIn({ elements: { kind, hit, place, index, value } }) {
  if (kind.value === "always") return null;
  if (kind.value === "hit") return { hit: hit.value };
  return { place: place.value, index: index.hidden ? "" : index.value, value: value.value };
}
