// Telling how a table is written. What is in doubt is an error that names the option.
import { type Mention, option, PathError, phrase, quote } from '../../errors.js';
import { splitCompression } from '../compression.js';
import { type Dialect, splitRows, type TableRow } from './csv-rows.js';
import type { CsvOptions } from './csv.js';
import { syntaxError } from './format.js';

/** The likeliest first: a comma may well be a decimal mark. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 100;

export const delimiterOption = (delimiter: string): Mention => ({
  ...option('delimiter', delimiter),
  text: `{ delimiter: '${delimiter.replace('\t', '\\t')}' }`,
});

/** The longest run of rows of one width, as `[start, end]`. Of runs of one cell, only if there is no other. */
export function longestRun(rows: readonly TableRow[]): [start: number, end: number] {
  let best = { start: 0, end: 0, size: -1 };
  for (let start = 0, end = 1; start < rows.length; end++) {
    const width = rows[start]?.cells.length ?? 0;
    if (rows[end]?.cells.length === width) continue;
    const size = (end - start) * (width - 1);
    if (size > best.size) best = { start, end, size };
    start = end;
  }
  return [best.start, best.end];
}

/** Whether every delimiter of the first row has a space after it. */
function isSpaced(text: string, delimiter: string): boolean {
  const [row] = /\s/.test(delimiter) ? [] : splitRows(text, { delimiter, quotes: true, isSpaced: true }, 1);
  const [plain] = row ? splitRows(text, { delimiter, quotes: false }, 1) : [];
  const outsideQuotes =
    plain?.cells
      .join(delimiter)
      .replace(/"[^"]*"/g, '"')
      .split(delimiter) ?? [];
  while (outsideQuotes.at(-1) === '') outsideQuotes.pop();
  return outsideQuotes.length > 1 && outsideQuotes.slice(1).every((cell) => cell.startsWith(' '));
}

interface Trial {
  readonly delimiter: string;
  readonly splitsFirst: boolean;
  readonly isEven: boolean;
  /** How many rows in a run it splits alike. */
  readonly run: number;
}

function trialOf(text: string, delimiter: string): Trial {
  let rows = splitRows(text, { delimiter, quotes: true, isSpaced: true }, SAMPLE_ROWS);
  const isFaulty = rows.some(({ fault }) => fault !== undefined);
  if (isFaulty && delimiter === '\t') rows = splitRows(text, { delimiter, quotes: false }, SAMPLE_ROWS);
  rows = rows.map((row) => (row.fault === undefined ? row : { ...row, cells: [''] }));
  const [start, end] = longestRun(rows);
  const run = (rows[start]?.cells.length ?? 0) > 1 ? end - start : 0;
  return { delimiter, run, isEven: run > 0 && run === rows.length, splitsFirst: (rows[0]?.cells.length ?? 0) > 1 };
}

/** One that splits all rows alike wins; else the one that does so for the most rows, around a title or footer. */
function detectDelimiter(text: string, path: string): string {
  const trials = DELIMITERS.map((delimiter) => trialOf(text, delimiter));
  const isTsv = /\.(?:tsv|tab)$/i.test(splitCompression(path).plain);
  if (isTsv && trials[0]?.splitsFirst) return '\t';
  const scoreOf = ({ isEven, run, splitsFirst }: Trial): number =>
    isEven ? Infinity : run * 2 + Number(splitsFirst && run === 1);
  const best = Math.max(...trials.map(scoreOf));
  const [choice, other] = trials.filter((trial) => scoreOf(trial) === best);
  // One column, in which a cell may hold any mark.
  if (
    !choice ||
    best === 0 ||
    (!choice.splitsFirst &&
      (choice.run === 1 || (isTsv && trials[0]?.run === 0)) &&
      !isLastSplit(text, choice.delimiter, isTsv))
  ) {
    return isTsv ? '\t' : ',';
  }
  if (!other) return choice.delimiter;
  const reason = phrase`both ${quote(choice.delimiter)} and ${quote(other.delimiter)} could be the delimiter; pass ${delimiterOption(choice.delimiter)} or the other`;
  throw new PathError('ERR_PARSE', path, reason);
}

/** A table of a header alone, below a title. */
function isLastSplit(text: string, delimiter: string, isTsv: boolean): boolean {
  return (
    (!isTsv || delimiter === '\t') &&
    (splitRows(text, { delimiter, quotes: true }, SAMPLE_ROWS).at(-1)?.cells.length ?? 0) > 1
  );
}

/** In a TSV, quotes are text, unless all of them are as a spreadsheet writes them. */
function hasQuotedCells(text: string, path: string, firstLine: number): boolean {
  if (!text.includes('"')) return false;
  const quoted = splitRows(text, { delimiter: '\t', quotes: true });
  if (quoted.some(({ fault, hasBareQuote }) => fault !== undefined || hasBareQuote)) return false;
  const spanning = quoted.find(({ line, lastLine }) => lastLine > line);
  const plain = spanning ? splitRows(text, { delimiter: '\t', quotes: false }) : [];
  if (!spanning || plain.some(({ cells }) => cells.length !== plain[0]?.cells.length)) return true;
  const reason = phrase`a quote opens here and closes on line ${firstLine + spanning.lastLine - 1}; pass ${option('quotes', false)} if quotes are text, or true if that is one cell`;
  throw syntaxError(path, 'CSV', reason, firstLine + spanning.line - 1);
}

export function dialectOf(
  text: string,
  given: Pick<CsvOptions, 'delimiter' | 'quotes'>,
  path: string,
  firstLine: number,
): Dialect {
  const delimiter = given.delimiter ?? detectDelimiter(given.quotes === false ? text.replaceAll('"', "'") : text, path);
  return {
    delimiter,
    quotes: given.quotes ?? (delimiter !== '\t' || hasQuotedCells(text, path, firstLine)),
    isSpaced: isSpaced(text, delimiter),
  };
}
