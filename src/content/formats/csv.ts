// Tables as records or rows.
import { option, type PathError, phrase, type Phrase, quote } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { COUNT, FLAG, rule, type Rules } from '../../options.js';
import { TEXT_RULES, type TextOptions, withLineFeeds } from '../text.js';
import { delimiterOption, dialectOf, longestRun } from './csv-dialect.js';
import { type Dialect, isBlankCell, splitRows, type TableRow } from './csv-rows.js';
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
  /** Whether a cell may stand in quotes. Default: `true`; with tabs, only if all quotes are as a spreadsheet writes them. */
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

interface CsvTable {
  readonly path: string;
  readonly rows: TableRow[];
  readonly dialect: Dialect;
  /** The lines before the text that the rows are from, and those after it. */
  readonly above: number;
  readonly below: number;
}

function usedWidth({ cells }: TableRow): number {
  return cells.findLastIndex((cell) => !isBlankCell(cell)) + 1;
}

/** The options that would leave an even table, if any do. */
function adviceFor({ rows, dialect, above, below }: CsvTable): Phrase {
  const [first, end] = longestRun(rows);
  const run = rows.slice(first, end);
  if (
    rows[0]?.cells.length === 1 &&
    dialect.delimiter === ',' &&
    rows.slice(1).every(({ cells }) => /^-?[\d. ]+(?:,\d+)?$/.test(cells.join(',')))
  ) {
    return phrase`if it is one column with decimal commas, pass ${delimiterOption(';')}`;
  }
  // Spreadsheets pad a title to the width of the table.
  const widest = run.reduce((width, row) => Math.max(width, usedWidth(row)), 0);
  const head = run.find((row) => usedWidth(row) === widest);
  const isApart = (others: TableRow[]): boolean =>
    others.every(({ cells }) => cells.length < (head?.cells.length ?? 0) || others.length < run.length);
  const fits = (row: TableRow): boolean => row.cells.length === head?.cells.length;
  const [title, footer] = [rows.slice(0, first), rows.slice(end)];
  // One odd row between rows of one width is no table of its own.
  if (run.length === 1 && title.length > 0 && footer.length > 0) {
    return phrase`for rows as they are, pass ${option('header', false)}`;
  }
  const advice: Phrase[] = [];
  if (head && head !== rows[0] && isApart(title) && !(rows[0] && first > 0 && fits(rows[0]))) {
    advice.push(
      phrase`if a title stands above the header on line ${above + head.line}, pass ${option('skipLines', above + head.line - 1)}`,
    );
  }
  if (footer[0] && isApart(footer) && !footer.some(fits)) {
    const count = below + (rows.at(-1)?.lastLine ?? 0) - footer[0].line + 1;
    advice.push(phrase`if a footer starts on line ${above + footer[0].line}, pass ${option('skipLastLines', count)}`);
  }
  if (advice.length === 0) advice.push(phrase`for rows as they are, pass ${option('header', false)}`);
  else advice.push(phrase`otherwise see the options 'delimiter', 'quotes' and 'header'`);
  return advice.flatMap((part, index) => (index > 0 ? ['; ', ...part] : part));
}

function toRecords(table: CsvTable): Record<string, string>[] {
  const [head, ...body] = table.rows;
  if (!head) return [];
  const fail = (row: TableRow, reason: Phrase): PathError =>
    syntaxError(table.path, 'CSV', reason, table.above + row.line);
  const names = head.cells.slice(0, usedWidth(head)).map((name) => name.trim());
  const odd = body.find((row) => row.cells.length < names.length || usedWidth(row) > names.length);
  if (odd) {
    const count = Math.min(odd.cells.length, Math.max(usedWidth(odd), names.length));
    throw fail(
      odd,
      phrase`the row has ${count} cells but the header on line ${table.above + head.line} names ${names.length}; ${adviceFor(table)}`,
    );
  }
  // Spreadsheets pad a table that does not start in the first column.
  const columns = [...names.entries()].filter(
    ([index, name]) => name !== '' || body.some(({ cells }) => !isBlankCell(cells[index] ?? '')),
  );
  const seen = new Set<string>();
  for (const [, name] of columns) {
    if (seen.has(name)) {
      throw fail(
        head,
        phrase`the header names ${quote(name)} twice; pass ${option('header', false)}, or see ${option('skipLines')}`,
      );
    }
    seen.add(name);
  }
  return body.map(({ cells }) => {
    const record: Record<string, string> = {};
    for (const [index, name] of columns) setField(record, name, cells[index] ?? '');
    return record;
  });
}

/** Where the text ends without its last `count` lines, and how many it then loses that count. */
function endOfTable(text: string, count: number): [end: number, below: number] {
  let [end, below] = [text.length, 0];
  for (let start; count > 0 && end > 0; end = Math.max(0, start - 1)) {
    start = text.lastIndexOf('\n', end - 1) + 1;
    const isEmpty = /^[\s,;|]*$/.test(text.slice(start, end));
    if (below >= count && !isEmpty) break;
    if (below > 0 || !isEmpty) below++;
  }
  return [end, below];
}

/** A line break in a cell is LF, however the file was saved. */
export function* readCsv(place: Place, options: CsvOptions): Task<Record<string, string>[] | string[][]> {
  const { path } = place;
  const { skipLines = 0, skipLastLines = 0, quotes } = options;
  const whole = withLineFeeds(yield* formatText(place, options));
  const [hint, named] = /^"?sep=([^"\n])"?[,;\t]*\n/i.exec(whole) ?? [];
  const above = Math.max(skipLines, hint ? 1 : 0);
  let start = 0;
  for (let left = above; left > 0 && start < whole.length; left--) {
    start = whole.indexOf('\n', start) + 1 || whole.length;
  }
  const [end, below] = endOfTable(whole, skipLastLines);
  const text = whole.slice(start, end);
  const dialect = dialectOf(text, { delimiter: options.delimiter ?? named, quotes }, path, above + 1);
  const rows = splitRows(text, dialect);
  const broken = rows.find(({ fault }) => fault !== undefined);
  if (broken) {
    throw syntaxError(
      path,
      'CSV',
      phrase`${broken.fault ?? ''}; if quotes are text, pass ${option('quotes', false)}`,
      above + broken.line,
    );
  }
  return options.header === false ? rows.map(({ cells }) => cells) : toRecords({ path, rows, dialect, above, below });
}
