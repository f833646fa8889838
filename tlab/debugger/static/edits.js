// Works out where lines end up when a text is edited, so that breakpoints can stay with them.
//
// It is a very simple diff. The lines that are the same at the start (the head) and at the end (the
// tail) are set aside. A line in the part between them is looked for by its text.

// The new numbers of some lines. `before` and `after` are the lines of the two texts. A line that
// was deleted is left out. For example, followLines([2], ["a", "b"], ["a", "x", "b"]) gives [3].
//
// `untouched` is how many lines at the end are known to be the same ones. It settles which of two
// equal lines is the new one.
export function followLines(numbers, before, after, untouched = 0) {
  const { head, tail } = commonEnds(before, after, untouched);
  const oldMiddle = before.slice(head, before.length - tail);
  const newMiddle = after.slice(head, after.length - tail);
  const followed = [];
  for (const number of numbers) {
    const index = number - 1 - head;
    if (index < 0) {
      followed.push(number);
    } else if (index >= oldMiddle.length) {
      followed.push(number + after.length - before.length);
    } else {
      const newIndex = followChangedLine(index, oldMiddle, newMiddle);
      if (newIndex !== undefined) followed.push(head + newIndex + 1);
    }
  }
  return followed;
}

// How many lines are in the head and in the tail. No line is in both.
function commonEnds(before, after, untouched) {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  const canGrowHead = () => head + tail < shorter && before[head] === after[head];
  const canGrowTail = () => head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail);
  while (tail < untouched && canGrowTail()) tail++;
  while (canGrowHead()) head++;
  while (canGrowTail()) tail++;
  return { head, tail };
}

// The index in `newLines` of one of `oldLines`, or undefined if it was deleted.
function followChangedLine(index, oldLines, newLines) {
  const text = oldLines[index].trim();
  const copiesIn = (lines) => [...lines.keys()].filter((at) => lines[at].trim() === text);
  // The second line with this text, say, is still the second one.
  const moved = copiesIn(newLines)[copiesIn(oldLines).indexOf(index)];
  if (moved !== undefined) return moved;
  return index < newLines.length ? index : undefined; // it was rewritten where it stood
}
