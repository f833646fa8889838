// Shows the program's output, marks where it first differs from the expected text, and finds the
// byte that the user has clicked on.
//
// The debugger counts in bytes of UTF-8, and JavaScript's strings count in units of UTF-16. So this
// file converts between the two.

import { byId, element, redraw } from "./dom.js";

let bytesBeforePage = 0; // how many were printed before those that are shown

function bytesOf(text) {
  return new TextEncoder().encode(text);
}

// A text in pieces, with a <mark> around the character that holds this byte, if any does.
function withMark(text, byte) {
  const bytes = bytesOf(text);
  if (byte === null || byte < 0 || byte > bytes.length) return [text];
  // With `stream`, a character that is cut in the middle is left out.
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const at = decoder.decode(bytes.subarray(0, byte), { stream: true }).length;
  const [character = ""] = text.slice(at, at + 2); // one character may take two units
  const isUnseen = character === "\n" || character === ""; // style.css shows a space for it
  const mark = element("mark", { class: isUnseen ? "unseen" : "" }, character);
  return [text.slice(0, at), mark, text.slice(at + character.length)];
}

// Shows a page of the output, and returns whether that changed what is shown.
// `difference` is the first wrong byte of the whole output, or null.
export function showOutput({ text, first }, difference) {
  bytesBeforePage = first;
  const byte = difference === null ? null : difference - first;
  return redraw(byId("output"), [text, byte], () => {
    if (!text) return [];
    return [element("span", {}, ...withMark(text, byte))];
  });
}

// Marks a byte of the expected text, or none for null. It scrolls there unless the user is typing.
// A textarea cannot hold a mark, so the mark is in a copy of the text behind it.
export function markExpected(byte) {
  const area = byId("expected");
  const copy = byId("expected-marks");
  const hasChanged = redraw(copy, [area.value, byte], () => withMark(area.value, byte));
  const mark = copy.querySelector("mark");
  if (hasChanged && mark && document.activeElement !== area) {
    area.scrollTo(mark.offsetLeft - area.clientWidth / 2, mark.offsetTop - area.clientHeight / 2);
  }
}

// Calls `onClick(byte)` when the user clicks on a character of the output.
export function watchOutput(onClick) {
  byId("output").addEventListener("click", ({ clientX, clientY }) => {
    if (!getSelection().isCollapsed) return; // it is being selected, to be copied
    const byte = byteAt(clientX, clientY);
    if (byte !== null) onClick(byte);
  });
}

// The first byte of the character at this point of the screen, or null. Each one is tried in turn.
function byteAt(x, y) {
  const textNodes = document.createTreeWalker(byId("output"), NodeFilter.SHOW_TEXT);
  const range = new Range();
  let byte = bytesBeforePage;
  while (textNodes.nextNode()) {
    const node = textNodes.currentNode;
    let offset = 0;
    for (const character of node.data) {
      range.setStart(node, offset);
      offset += character.length;
      range.setEnd(node, offset);
      if (isCharacterAt(character, range, x, y)) return byte;
      byte += bytesOf(character).length;
    }
  }
  return null;
}

// A line's end has no width, and takes any click to its right. Other characters with no width take
// no click.
function isCharacterAt(character, range, x, y) {
  const isHit = [...range.getClientRects()].some(({ left, right, top, bottom, width }) => {
    const isOnLine = top <= y && y <= bottom;
    return isOnLine && left <= x && (x <= right || width === 0);
  });
  if (!isHit) return false;
  return character === "\n" || range.getBoundingClientRect().width > 0;
}

// The copy behind the expected text scrolls with it.
byId("expected").addEventListener("scroll", ({ target }) => {
  const shift = `translate(${-target.scrollLeft}px, ${-target.scrollTop}px)`;
  byId("expected-marks").style.transform = shift;
});

// A program's prompt is the end of its output. It stays in sight if the box changes size.
new ResizeObserver(([{ target: output }]) => {
  if (!byId("input-form").hidden) output.scrollTop = output.scrollHeight;
}).observe(byId("output"));
