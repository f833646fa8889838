// Moves the breakpoints in compiled assembly when the C is edited and compiled again.
//
// The assembly's line numbers say little, and many of its lines are alike. So a breakpoint is
// remembered as, say, "the second ADD of line 7 of the C", and the C line is followed through the
// edits. If that line no longer has such an instruction, the breakpoint goes.

// The breakpoints for the new assembly, as a Map from line to condition.
//
// `before` and `after` are { assembly, sourceLines }: a listing, and each instruction's C line.
// `followSource(line)` gives the new number of a C line, or undefined if it was deleted.
export function moveBreakpoints(breakpoints, before, after, followSource) {
  const oldInstructions = instructionsOf(before);
  const newInstructions = instructionsOf(after);
  const moved = new Map();
  for (const [line, condition] of breakpoints) {
    // A breakpoint on a label or a comment acts on the next instruction.
    const old = oldInstructions.find((instruction) => instruction.line >= line);
    if (!old) continue;
    const position = alike(oldInstructions, old.sourceLine, old.mnemonic).indexOf(old);
    const found = alike(newInstructions, followSource(old.sourceLine), old.mnemonic)[position];
    if (found) moved.set(found.line, condition);
  }
  return moved;
}

function instructionsOf({ assembly, sourceLines }) {
  const texts = assembly.text.split("\n");
  return assembly.lines.map((line, address) => {
    // A label, if there is one, starts in the first column.
    const [, mnemonic] = texts[line - 1].match(/^\S*\s+(\S+)/) ?? [];
    return { line, mnemonic, sourceLine: sourceLines[address] };
  });
}

// The instructions of one C line that have this mnemonic.
function alike(instructions, sourceLine, mnemonic) {
  return instructions
    .filter((instruction) => instruction.sourceLine === sourceLine)
    .filter((instruction) => instruction.mnemonic === mnemonic);
}
