// What a mistyped word was meant to be.

/** The fewest letters to add, drop, change or swap. */
function distance(left: string, right: string): number {
  const rows = [Array.from({ length: right.length + 1 }, (_, index) => index)];
  const at = (row: number, column: number): number => rows[row]?.[column] ?? Infinity;
  for (let row = 1; row <= left.length; row++) {
    const costs = [row];
    rows.push(costs);
    for (let column = 1; column <= right.length; column++) {
      const isSwap = left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      const changed = at(row - 1, column - 1) + Number(left[row - 1] !== right[column - 1]);
      costs.push(
        Math.min(
          changed,
          at(row - 1, column) + 1,
          at(row, column - 1) + 1,
          isSwap ? at(row - 2, column - 2) + 1 : Infinity,
        ),
      );
    }
  }
  return at(left.length, right.length);
}

/** The end of a message, if one of `known` is near enough. */
export function suggestion(word: string, known: readonly string[], lead = ''): string {
  const typed = word.toLowerCase().slice(0, 40);
  function costOf(name: string): number {
    const isStartOfName = typed.length > 2 && name.startsWith(typed);
    return isStartOfName ? 1 : distance(typed, name);
  }
  const [best] = known.toSorted((left, right) => costOf(left) - costOf(right));
  // A short word is near to many names, so it may have fewer mistakes.
  const mostMistakes = Math.min(2, typed.length / 2.5);
  if (best === undefined || costOf(best) > mostMistakes) return '';
  return ` (did you mean ${lead}${best}?)`;
}
