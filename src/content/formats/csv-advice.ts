// What to tell someone whose rows do not fit their header. The options that one message shows in braces work together; other
// ways out are only named.
import { option, phrase, type Phrase } from '../../errors.js';
import { delimiterOption } from './csv-delimiter.js';
import type { TableText } from './csv-dialect.js';
import { type TableRow, usedWidth } from './csv-rows.js';
import { hasOwnHeader, isNumber, isProse, longestRun, looksLikeOneColumn, type Run } from './csv-shape.js';

export interface Table extends TableText {
  readonly rows: TableRow[];
  readonly delimiter: string;
}

export const ROWS_AS_THEY_ARE = phrase`for rows as they are, pass ${option('header', false)}`;

/** A delimiter that splits no row, and so gives one column. */
function absentDelimiter({ text }: Table): string {
  return [';', ',', '|', '\t', '~', '^'].find((mark) => !text.includes(mark)) ?? '<none>';
}

function oneColumnAdvice(table: Table): Phrase | undefined {
  const [head, ...body] = table.rows;
  if (head?.cells.length !== 1) return undefined;
  const hint = delimiterOption(absentDelimiter(table));
  if (table.delimiter === ',' && body.every(({ cells }) => /^-?[\d. ]+(?:,\d+)?$/.test(cells.join(',')))) {
    return phrase`if it is one column with decimal commas, pass ${hint}`;
  }
  const isText = isProse(body) && !hasOwnHeader(longestRun(table.rows));
  if (!isText && !looksLikeOneColumn(table.rows)) return undefined;
  return phrase`if it is one column, pass ${hint}; for a table below a title, see the option 'skipLines'`;
}

/** Whether `first` is more likely a title above `head` than a header that lacks a name. */
function isTitle(first: TableRow, head: TableRow): boolean {
  const width = usedWidth(first);
  // Below a title of one cell, the later columns may well be named by years.
  if (width === 1) return !isNumber(head.cells[0] ?? '');
  if (head.cells.some(isNumber)) return false;
  const lacksOneName = usedWidth(head) === width + 1 && first.cells.length > width;
  return !lacksOneName || first.cells.some((cell) => /\d|:$/.test(cell));
}

/** Whether the rows above or below a run are a margin of it: they are all narrower, or fewer. */
function isMargin(others: readonly TableRow[], run: Run, width: number): boolean {
  return others.length < run.rows.length || others.every(({ cells }) => cells.length < width);
}

function marginAdvice({ rows, linesAbove, linesBelow }: Table): Phrase[] {
  const run = longestRun(rows);
  // Spreadsheets pad a title to the width of the table, so the header is the first row that fills that width.
  const widest = run.rows.reduce((width, row) => Math.max(width, usedWidth(row)), 0);
  const head = run.rows.find((row) => usedWidth(row) === widest);
  const [first] = rows;
  const [footer] = run.below;
  // One odd row between others is no table of its own.
  if (!head || !first || (run.rows.length === 1 && run.above.length > 0 && footer)) return [];
  const width = head.cells.length;
  const advice: Phrase[] = [];
  if (head !== first) {
    const isBrokenTable = run.above.length > 0 && first.cells.length === width && usedWidth(first) === widest;
    if (isBrokenTable || !isMargin(run.above, run, width) || !isTitle(first, head)) return [];
    const line = linesAbove + head.line;
    advice.push(phrase`if a title stands above the header on line ${line}, pass ${option('skipLines', line - 1)}`);
  }
  if (footer && isMargin(run.below, run, width) && run.below.every(({ cells }) => cells.length !== width)) {
    const count = linesBelow + (rows.at(-1)?.lastLine ?? 0) - footer.line + 1;
    advice.push(phrase`if a footer starts on line ${linesAbove + footer.line}, pass ${option('skipLastLines', count)}`);
  }
  return advice;
}

/** In `1, "a,b"` the quotes are text, so the row has too many cells, and no option would put them together. */
function spacedQuoteAdvice({ rows, linesAbove }: Table): Phrase | undefined {
  const width = rows[0]?.cells.length ?? 0;
  const opensLate = (cell: string): boolean => /^ +"[^"]*$/.test(cell);
  const row = rows.find(({ cells }) => cells.length > width && cells.some(opensLate));
  if (!row || width < 2) return undefined;
  return phrase`on line ${linesAbove + row.line} a space stands before a quote, which makes the quote text; remove that space`;
}

/** The options that would make the rows of an uneven table fit. */
export function adviceFor(table: Table): Phrase {
  const oneColumn = oneColumnAdvice(table);
  if (oneColumn) return oneColumn;
  const advice = marginAdvice(table);
  if (advice.length === 0) return spacedQuoteAdvice(table) ?? ROWS_AS_THEY_ARE;
  const otherwise =
    table.rows[0]?.cells.length === 1
      ? `if it is one column, set the option 'delimiter' to '${absentDelimiter(table).replace('\t', '\\t')}'`
      : "otherwise see the options 'delimiter', 'quotes' and 'header'";
  return [...advice.flatMap((part) => [...part, '; ']), otherwise];
}
