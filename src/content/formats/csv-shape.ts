// What the rows of a file look like. A table below a title, and one column whose cells hold a delimiter, are both rows of one
// cell with wider ones among them. The signs here tell the two apart.
import { isBlankCell, type TableRow } from './csv-rows.js';

/** Rows that follow each other and have the same number of cells, with all that is above and below them. */
export interface Run {
  readonly above: TableRow[];
  readonly rows: TableRow[];
  readonly below: TableRow[];
}

/** The most lines that a title and a footer usually have together. */
const USUAL_MARGIN = 5;

export const isSplit = ({ cells }: TableRow): boolean => cells.length > 1;
export const isNumber = (cell: string): boolean => /^[-+]?\d[\d.,:/ -]*%?$/.test(cell.trim());

/** The run with the most delimiters. It is of single cells only if no row is split. */
export function longestRun(rows: readonly TableRow[]): Run {
  let best = { start: 0, end: 0, delimiters: 0 };
  let start = 0;
  for (const [index, { cells }] of rows.entries()) {
    const end = index + 1;
    if (rows[end]?.cells.length === cells.length) continue;
    const delimiters = (end - start) * (cells.length - 1);
    if (start === 0 || delimiters > best.delimiters) best = { start, end, delimiters };
    start = end;
  }
  return { above: rows.slice(0, best.start), rows: rows.slice(best.start, best.end), below: rows.slice(best.end) };
}

/** Whether a space follows each delimiter, as one follows a comma in a sentence. */
export function isProse(rows: readonly TableRow[]): boolean {
  return rows.every(({ cells }) => cells.slice(1).every((cell) => cell.startsWith(' ')));
}

/** Whether the run is set off by an empty line, or its first row names a column of numbers. */
export function hasOwnHeader({ above, rows: [head, ...body] }: Run): boolean {
  if (!head || body.length === 0) return false;
  const isSetOff = head.line > (above.at(-1)?.lastLine ?? head.line) + 1;
  const namesNumbers = (name: string, column: number): boolean =>
    !isBlankCell(name) && !isNumber(name) && body.every(({ cells }) => isNumber(cells[column] ?? ''));
  return isSetOff || head.cells.some(namesNumbers);
}

/** Whether the split rows are more likely cells of the first row's column than a table of their own. */
export function looksLikeOneColumn(rows: readonly TableRow[]): boolean {
  const run = longestRun(rows);
  if (hasOwnHeader(run)) return false;
  const [head, ...body] = run.rows;
  const isScattered = !rows.slice(rows.findIndex(isSplit), rows.findLastIndex(isSplit)).every(isSplit);
  const isFewOfMany = rows.length - run.rows.length > Math.max(USUAL_MARGIN, 2 * run.rows.length);
  const startsWithName = /^\p{Ll}\S*$/u.test(rows[0]?.cells[0] ?? '');
  const isHeadRepeated = body.some(({ cells }) =>
    cells.some((cell, column) => cell !== '' && cell === head?.cells[column]),
  );
  const isBelowText = run.below.length > 0 && !run.below.some(isSplit);
  const isWeakTable = isBelowText && (isProse(run.rows) || body.length < 2);
  return isScattered || isFewOfMany || startsWithName || isHeadRepeated || isWeakTable;
}
