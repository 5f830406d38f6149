// Telling how a table is written: its delimiter, its quotes and its spaces.
import { option, phrase } from '../../errors.js';
import { detectDelimiter } from './csv-delimiter.js';
import { type Dialect, isBlankCell, splitRows, type TableRow } from './csv-rows.js';
import { syntaxError } from './format.js';

/** The part of a file that holds the table. */
export interface TableText {
  readonly path: string;
  /** It has LF endings. */
  readonly text: string;
  /** How many lines of the file were passed over before and after it. */
  readonly linesAbove: number;
  readonly linesBelow: number;
}

interface DialectOptions {
  readonly delimiter: string | undefined;
  readonly quotes: boolean | undefined;
  readonly header: boolean;
}

const isInQuotes = (cell: string): boolean => /^".*"$/.test(cell);

/** Whether every delimiter of the first row has a space after it. */
function isSpaced(text: string, delimiter: string): boolean {
  if (/\s/.test(delimiter)) return false;
  const [row] = splitRows(text, { delimiter, quotes: false }, 1);
  const line = row?.cells.join(delimiter) ?? '';
  const outsideQuotes = line.replace(/"[^"]*"/g, '"').split(delimiter);
  while (outsideQuotes.at(-1) === '') outsideQuotes.pop();
  return outsideQuotes.length > 1 && outsideQuotes.slice(1).every((cell) => cell.startsWith(' '));
}

function hasQuotedNames([head]: readonly TableRow[]): boolean {
  const names = head?.cells.filter((cell) => !isBlankCell(cell)) ?? [];
  return names.length > 0 && names.every(isInQuotes);
}

/**
 * Whether quotes are syntax in a file that also has one within a plain cell, as in `5" nail`. They are if they stand around a
 * name, a whole column, or a cell that needs them. `plain` is the file split with no regard to quotes.
 */
function hasPurposefulQuotes(quoted: readonly TableRow[], plain: readonly TableRow[], header: boolean): boolean {
  const [head, ...body] = plain;
  if (!head || hasQuotedNames(plain) || (header && head.cells.some(isInQuotes))) return true;
  const isQuotedColumn = (_: string, column: number): boolean =>
    body.every(({ cells }) => isInQuotes(cells[column] ?? ''));
  if (body.length > 1 && head.cells.some(isQuotedColumn)) return true;
  const hasDoubledQuote = plain.some(({ cells }) =>
    cells.some((cell) => isInQuotes(cell) && cell.slice(1, -1).includes('""')),
  );
  return hasDoubledQuote || quoted.some(({ cells }) => cells.some((cell) => /[\t\n]/.test(cell)));
}

/** Most programs that write tabs do not quote, so a quote there is text unless the file shows otherwise. */
function hasQuotesWithTabs({ text, path, linesAbove }: TableText, header: boolean): boolean {
  if (!text.includes('"')) return false;
  const quoted = splitRows(text, { delimiter: '\t', quotes: true });
  const isFaulty = quoted.some(({ fault }) => fault !== undefined);
  // Quoted names show that the fault is in the file, so it is reported and not read as text.
  if (isFaulty) return header && hasQuotedNames(splitRows(text, { delimiter: '\t', quotes: false }, 1));
  const hasBareQuote = quoted.some((row) => row.hasBareQuote);
  const spanning = quoted.find(({ line, lastLine }) => lastLine > line);
  if (!hasBareQuote && !spanning) return true;

  const plain = splitRows(text, { delimiter: '\t', quotes: false });
  const isEvenAsText = plain.every(({ cells }) => cells.length === plain[0]?.cells.length);
  if (!spanning || !isEvenAsText || hasQuotedNames(plain)) {
    return !hasBareQuote || hasPurposefulQuotes(quoted, plain, header);
  }
  if (hasBareQuote) return false;
  const reason = phrase`a quote opens here and closes on line ${linesAbove + spanning.lastLine}; pass ${option('quotes', false)} if quotes are text, or true if that is one cell`;
  throw syntaxError(path, 'CSV', reason, linesAbove + spanning.line);
}

export function dialectOf(table: TableText, options: DialectOptions): Dialect {
  const { text, path } = table;
  const sample = options.quotes === false ? text.replaceAll('"', "'") : text;
  const delimiter = options.delimiter ?? detectDelimiter(sample, path, options.header);
  const quotes = options.quotes ?? (delimiter !== '\t' || hasQuotesWithTabs(table, options.header));
  return { delimiter, quotes, isSpaced: isSpaced(text, delimiter) };
}
