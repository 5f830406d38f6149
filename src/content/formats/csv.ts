// Tables as records or rows.
import { option, type PathError, phrase, type Phrase, quote } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { COUNT, FLAG, rule, type Rules } from '../../options.js';
import { TEXT_RULES, type TextOptions, withLineFeeds } from '../text.js';
import { adviceFor, ROWS_AS_THEY_ARE, type Table } from './csv-advice.js';
import { dialectOf } from './csv-dialect.js';
import { isBlankCell, splitRows, type TableRow, usedWidth } from './csv-rows.js';
import { formatText, setField, syntaxError } from './format.js';

/**
 * Options of {@link Path.readCsv}.
 *
 * @category Options
 */
export interface CsvOptions extends TextOptions {
  /** Whether the first row names the columns. With `false`, rows are arrays and may differ in length. Default: `true`. */
  header?: boolean | undefined;
  /** Default: the one that a `sep=` line names, or whichever of `,`, `;`, tab and `|` fits. */
  delimiter?: string | undefined;
  /** Lines to pass over before the table, such as a title. Default: 0. */
  skipLines?: number | undefined;
  /** Lines to pass over after the table, such as a total. Empty lines at the very end are not counted. Default: 0. */
  skipLastLines?: number | undefined;
  /** Whether a cell may stand in quotes. Default: `true`; with tabs, only if the file shows that they are not text. */
  quotes?: boolean | undefined;
}

const DELIMITER = rule(
  'a string without quotes or line breaks',
  (value) => typeof value === 'string' && /^[^"\r\n]+$/.test(value),
);

export const CSV_RULES: Rules<CsvOptions> = {
  ...TEXT_RULES,
  header: FLAG,
  delimiter: DELIMITER,
  skipLines: COUNT,
  skipLastLines: COUNT,
  quotes: FLAG,
};

function errorAt({ path, linesAbove }: Table, row: TableRow, reason: Phrase): PathError {
  return syntaxError(path, 'CSV', reason, linesAbove + row.line);
}

function refuseUnevenRows(table: Table, head: TableRow, body: readonly TableRow[]): void {
  const width = usedWidth(head);
  const odd = body.find((row) => row.cells.length < width || usedWidth(row) > width);
  if (!odd) return;
  const header = `the header on line ${table.linesAbove + head.line}`;
  const count = Math.min(odd.cells.length, Math.max(usedWidth(odd), width));
  let problem = `the row has ${count} cells but ${header} names ${width}`;
  if (count > width && count <= head.cells.length) {
    const column = odd.cells.findIndex((cell, index) => index >= width && !isBlankCell(cell)) + 1;
    problem = `column ${column} has a value but no name in ${header}`;
  }
  throw errorAt(table, odd, phrase`${problem}; ${adviceFor(table)}`);
}

/** The index of each column by its name. Spreadsheets pad a table with empty columns, which are left out. */
function columnsOf(table: Table, head: TableRow, body: readonly TableRow[]): Map<string, number> {
  const columns = new Map<string, number>();
  for (const [index, cell] of head.cells.slice(0, usedWidth(head)).entries()) {
    const name = cell.trim();
    if (name === '' && body.every(({ cells }) => isBlankCell(cells[index] ?? ''))) continue;
    const earlier = columns.get(name);
    if (earlier !== undefined) {
      const problem = name === '' ? 'have no name' : `are both named ${quote(name)}`;
      const advice = phrase`${ROWS_AS_THEY_ARE}; for a table below a title, see the option 'skipLines'`;
      throw errorAt(table, head, phrase`columns ${earlier + 1} and ${index + 1} ${problem}; ${advice}`);
    }
    columns.set(name, index);
  }
  return columns;
}

function toRecords(table: Table): Record<string, string>[] {
  const [head, ...body] = table.rows;
  if (!head) return [];
  refuseUnevenRows(table, head, body);
  const columns = [...columnsOf(table, head, body)];
  return body.map(({ cells }) => {
    const record: Record<string, string> = {};
    for (const [name, index] of columns) setField(record, name, cells[index] ?? '');
    return record;
  });
}

/** The offset after the first `count` lines. */
function startOfTable(text: string, count: number): number {
  let start = 0;
  for (let skipped = 0; skipped < count; skipped++) {
    const lineEnd = text.indexOf('\n', start);
    if (lineEnd < 0) return text.length;
    start = lineEnd + 1;
  }
  return start;
}

/** Where the text ends without its last `count` lines and the empty ones above them. Empty lines at the end do not count. */
function endOfTable(text: string, count: number): { end: number; linesBelow: number } {
  let end = text.length;
  let linesBelow = 0;
  while (count > 0 && end > 0) {
    const lineStart = text.lastIndexOf('\n', end - 1) + 1;
    const isEmpty = /^[\s,;|]*$/.test(text.slice(lineStart, end));
    if (linesBelow >= count && !isEmpty) break;
    if (linesBelow > 0 || !isEmpty) linesBelow++;
    end = Math.max(0, lineStart - 1);
  }
  return { end, linesBelow };
}

/** A line break in a cell is LF, however the file was saved. */
export function* readCsv(place: Place, options: CsvOptions): Task<Record<string, string>[] | string[][]> {
  const { skipLines = 0, skipLastLines = 0, quotes, header = true } = options;
  const whole = withLineFeeds(yield* formatText(place, options));
  // Excel takes the delimiter from a first line such as `sep=;`.
  const named = /^"?sep=([^"\n])"?[,;\t]*\n/i.exec(whole)?.[1];
  const linesAbove = Math.max(skipLines, named === undefined ? 0 : 1);
  const { end, linesBelow } = endOfTable(whole, skipLastLines);
  const text = whole.slice(startOfTable(whole, linesAbove), end);
  const part = { path: place.path, text, linesAbove, linesBelow };
  const dialect = dialectOf(part, { delimiter: options.delimiter ?? named, quotes, header });
  const table = { ...part, rows: splitRows(text, dialect), delimiter: dialect.delimiter };
  for (const row of table.rows) {
    if (row.fault === undefined) continue;
    const advice = phrase`a quote within quotes is written twice; if all quotes are text, pass ${option('quotes', false)}`;
    throw errorAt(table, row, phrase`${row.fault}; ${advice}`);
  }
  return header ? toRecords(table) : table.rows.map(({ cells }) => cells);
}
