// Where lines end up when a text is edited, so that breakpoints can stay with them.

// `untouched` is how many lines at the end are known to be the same ones. It settles which of two
// equal lines is the new one. A line that was deleted has no place.
export function followLines(numbers, before, after, untouched = 0) {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  const growTail = (most) => {
    while (tail < most && head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  };
  growTail(untouched);
  while (head + tail < shorter && before[head] === after[head]) head++;
  growTail(Infinity);
  const [old, changed] = [before, after].map((lines) => lines.slice(head, lines.length - tail));

  return numbers.flatMap((number) => {
    const index = number - 1 - head;
    if (index < 0) return number;
    if (index >= old.length) return number + after.length - before.length;
    const text = old[index].trim();
    const twins = (lines) => [...lines.keys()].filter((at) => lines[at].trim() === text);
    const rewritten = index < changed.length ? index : undefined;
    const place = twins(changed)[twins(old).indexOf(index)] ?? rewritten;
    return place === undefined ? [] : head + place + 1;
  });
}
