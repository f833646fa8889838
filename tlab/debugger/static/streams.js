// The output and the expected text: where they first differ, and which byte is under a click.

import { byId, element, redraw } from "./dom.js";

const bytesOf = (text) => new TextEncoder().encode(text);
let first = 0; // how many bytes were printed before those that are shown

// The character that holds this byte is marked. One that cannot be seen gets a space to show it.
function marked(text, byte) {
  const bytes = bytesOf(text);
  if (byte === null || byte < 0 || byte > bytes.length) return [text];
  const at = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(0, byte), { stream: true }).length;
  const [wrong = ""] = text.slice(at, at + 2);
  const mark = element("mark", { class: wrong === "\n" || !wrong ? "unseen" : "" }, wrong);
  return [text.slice(0, at), mark, text.slice(at + wrong.length)];
}

// Gives whether the text has changed.
export function showOutput(output, difference) {
  first = output.first;
  const byte = difference === null ? null : difference - first;
  return redraw(byId("output"), [output.text, byte], () => (output.text ? [element("span", {}, ...marked(output.text, byte))] : []));
}

export function markExpected(difference) {
  const [area, marks] = [byId("expected"), byId("expected-marks")];
  const isNew = redraw(marks, [area.value, difference], () => marked(area.value, difference));
  const mark = marks.querySelector("mark");
  if (isNew && mark && document.activeElement !== area) area.scrollTo(mark.offsetLeft - area.clientWidth / 2, mark.offsetTop - area.clientHeight / 2);
}

export function watchOutput(onClick) {
  byId("output").addEventListener("click", ({ clientX, clientY }) => {
    if (!getSelection().isCollapsed) return; // it is being selected, to be copied
    const [texts, range] = [document.createTreeWalker(byId("output"), NodeFilter.SHOW_TEXT), new Range()];
    // A line's end has no width, and takes any click to its right.
    const isHit = ({ left, right, top, bottom, width }) => top <= clientY && clientY <= bottom && left <= clientX && (clientX <= right || !width);
    let byte = first;
    while (texts.nextNode()) {
      let offset = 0;
      for (const character of texts.currentNode.data) {
        range.setStart(texts.currentNode, offset);
        range.setEnd(texts.currentNode, (offset += character.length));
        if ([...range.getClientRects()].some(isHit) && (character === "\n" || range.getBoundingClientRect().width)) return onClick(byte);
        byte += bytesOf(character).length;
      }
    }
  });
}

byId("expected").addEventListener("scroll", ({ target }) => {
  byId("expected-marks").style.transform = `translate(${-target.scrollLeft}px, ${-target.scrollTop}px)`;
});
