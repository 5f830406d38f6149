// Tables. Papa Parse splits the cells; the rest is about not misreading what spreadsheets save.
import { PathError, quote } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import * as libraries from '../../libraries.js';
import { COUNT, FLAG, rule, type Rules } from '../../options.js';
import { splitCompression } from '../compression.js';
import { TEXT_RULES, type TextOptions } from '../text.js';
import { formatText, positionIn, syntaxError } from './format.js';

/**
 * Options of {@link Path.readCsv}.
 *
 * @category Options
 */
export interface CsvOptions extends TextOptions {
  /** Whether the first row names the columns. With `false`, rows are arrays and may differ in length. Default: `true`. */
  header?: boolean;
  /** Default: the one that a `sep=` line names, or whichever of `,`, `;`, tab and `|` fits. */
  delimiter?: string;
  /** Lines to pass over before the table, such as a title. Default: 0. */
  skipLines?: number;
}

interface Row {
  cells: string[];
  /** Where the row starts in the text. */
  offset: number;
  fault: string | undefined;
}

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 100;
const DELIMITER = rule(
  'a string without quotes or line breaks',
  (value) => typeof value === 'string' && /^[^"\r\n]+$/.test(value),
);

export const CSV_RULES: Rules<CsvOptions> = { ...TEXT_RULES, header: FLAG, delimiter: DELIMITER, skipLines: COUNT };

const isBlank = (cell: string): boolean => cell.trim() === '';

/** The rows that are not empty, up to `most`. */
function rowsOf(text: string, delimiter: string, most = Infinity): Row[] {
  const rows: Row[] = [];
  let offset = 0;
  libraries.papaparse().parse<string[]>(text, {
    delimiter,
    newline: '\n',
    fastMode: false,
    step({ data: cells, errors, meta }, parser) {
      const fault = errors[0]?.message;
      if (fault !== undefined || !cells.every(isBlank)) rows.push({ cells, offset, fault });
      offset = meta.cursor;
      if (rows.length >= most) parser.abort();
    },
  });
  return rows;
}

/** A delimiter fits if it splits the first row. Of several, the one that splits all rows alike wins. */
function detectDelimiter(text: string, path: string): string {
  const preferred = /\.(?:tsv|tab)$/i.test(splitCompression(path).plain) ? '\t' : undefined;
  const trials = DELIMITERS.map((delimiter) => {
    const rows = rowsOf(text, delimiter, SAMPLE_ROWS);
    const widths = rows.map(({ cells, fault }) => (fault === undefined ? cells.length : 0));
    return {
      delimiter,
      first: widths[0] ?? 0,
      last: widths.at(-1) ?? 0,
      even: widths.every((width) => width === widths[0]),
    };
  });
  const splitting = trials.filter(({ first }) => first > 1);
  if (preferred && splitting.some(({ delimiter }) => delimiter === preferred)) return preferred;
  const even = splitting.filter((trial) => trial.even);
  const [choice, other] = even.length > 0 ? even : splitting;
  if (choice && other) {
    const reason = `both ${quote(choice.delimiter)} and ${quote(other.delimiter)} could be the delimiter; pass { delimiter }`;
    throw new PathError('ERR_PARSE', path, reason);
  }
  // One column, or a title. A delimiter that splits later rows brings the title to light.
  return choice?.delimiter ?? preferred ?? trials.find(({ last }) => last > 1)?.delimiter ?? ',';
}

function usedWidth({ cells }: Row): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

function toRecords([head, ...body]: Row[], lineOf: (row: Row) => number, path: string): Record<string, string>[] {
  if (!head) return [];
  const fail = (row: Row, reason: string): PathError => syntaxError(path, 'CSV', reason, lineOf(row));
  const names = head.cells.slice(0, usedWidth(head)).map((name) => name.trim());
  const wider = body.find((row) => usedWidth(row) > names.length);
  if (wider) {
    const counts = `the row has ${usedWidth(wider)} cells but the header on line ${lineOf(head)} names ${names.length}`;
    const advice = `if that is a title, pass { skipLines: ${lineOf(wider) - 1} }; otherwise see { delimiter } and { header: false }`;
    throw fail(wider, `${counts}; ${advice}`);
  }
  // Spreadsheets pad a table that does not start in the first column.
  const unused = names.map((name, index) => name === '' && body.every(({ cells }) => isBlank(cells[index] ?? '')));
  const seen = new Set<string>();
  for (const name of names.filter((_, index) => !unused[index])) {
    if (seen.has(name)) {
      throw fail(head, `the header names ${quote(name)} twice; see { header: false } and { skipLines }`);
    }
    seen.add(name);
  }
  return body.map((row) => {
    if (row.cells.length < names.length) {
      throw fail(
        row,
        `the row has ${row.cells.length} cells but the header names ${names.length}; { header: false } allows that`,
      );
    }
    return Object.fromEntries(names.flatMap((name, index) => (unused[index] ? [] : [[name, row.cells[index] ?? '']])));
  });
}

export function* readCsv(place: Place, options: CsvOptions): Task<Record<string, string>[] | string[][]> {
  const { path } = place;
  const whole = yield* formatText(place, options);
  const [hint = '', named] = /^"?sep=([^"\n])"?[,;\t]*\n/i.exec(whole) ?? [];
  let start = 0;
  for (let left = options.skipLines ?? 0; left > 0 && start < whole.length; left--) {
    start = whole.indexOf('\n', start) + 1 || whole.length;
  }
  start = Math.max(start, hint.length);
  const text = whole.slice(start);
  const rows = rowsOf(text, options.delimiter ?? named ?? detectDelimiter(text, path));
  const lineOf = (row: Row): number => positionIn(whole, start + row.offset)[0];
  const broken = rows.find(({ fault }) => fault !== undefined);
  if (broken) throw syntaxError(path, 'CSV', broken.fault ?? '', lineOf(broken));
  return options.header === false ? rows.map(({ cells }) => cells) : toRecords(rows, lineOf, path);
}
