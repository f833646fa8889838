// Works out where lines end up when a text is edited, so that breakpoints can stay with them.
//
// It is a very simple diff. The lines that are the same at the start (the head) and at the end (the
// tail) are set aside. A line in the part between them is looked for by its text.

// Makes a function that gives a line's new number, or undefined if it was deleted. `before` and
// `after` are the lines of the two texts. For example, lineFollower(["a", "b"], ["a", "x", "b"])(2)
// gives 3.
//
// `unchangedAtEnd` is how many lines at the end are known to be the same ones. It settles which
// of two equal lines is the new one.
export function lineFollower(before, after, unchangedAtEnd = 0) {
  const { head, tail } = commonEnds(before, after, unchangedAtEnd);
  const oldMiddle = before.slice(head, before.length - tail);
  const newMiddle = after.slice(head, after.length - tail);
  const growth = after.length - before.length;
  return (number) => {
    const index = number - 1 - head;
    if (index < 0) return number;
    if (index >= oldMiddle.length) return number + growth;
    const newIndex = followChangedLine(index, oldMiddle, newMiddle);
    return newIndex === undefined ? undefined : head + newIndex + 1;
  };
}

// How many lines are in the head and in the tail. No line is in both.
function commonEnds(before, after, unchangedAtEnd) {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  const canGrowHead = () => head + tail < shorter && before[head] === after[head];
  const canGrowTail = () => head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail);
  while (tail < unchangedAtEnd && canGrowTail()) tail++;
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
