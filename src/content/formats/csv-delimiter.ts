// Telling a table's delimiter from its first rows. What is in doubt is an error that names the option.
import { type Mention, option, PathError, phrase, quote } from '../../errors.js';
import { splitCompression } from '../compression.js';
import { splitRows, type TableRow, usedWidth } from './csv-rows.js';
import { isProse, isSplit, longestRun, looksLikeOneColumn } from './csv-shape.js';

/** The likeliest first: a comma may well be a decimal mark. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 100;

/** How one delimiter splits the first rows. */
interface Trial {
  readonly delimiter: string;
  readonly rows: TableRow[];
  /** The same rows with the spaces after each delimiter, which show whether it stands in a sentence. */
  readonly spacedRows: TableRow[];
  readonly splitsFirst: boolean;
  /** How many rows in a run it splits alike. */
  readonly runLength: number;
}

export function delimiterOption(delimiter: string): Mention {
  return { ...option('delimiter', delimiter), text: `{ delimiter: '${delimiter.replace('\t', '\\t')}' }` };
}

function sampleRows(text: string, delimiter: string, isSpaced: boolean): TableRow[] {
  const rows = splitRows(text, { delimiter, quotes: true, isSpaced }, SAMPLE_ROWS);
  const isFaulty = rows.some(({ fault }) => fault !== undefined);
  if (isFaulty && delimiter === '\t') return splitRows(text, { delimiter, quotes: false }, SAMPLE_ROWS);
  // A row whose quotes do not fit the delimiter is no evidence for it.
  return rows.map((row) => (row.fault === undefined ? row : { ...row, cells: [''] }));
}

function trialOf(text: string, delimiter: string): Trial {
  const rows = sampleRows(text, delimiter, true);
  return {
    delimiter,
    rows,
    spacedRows: sampleRows(text, delimiter, false),
    splitsFirst: rows.slice(0, 1).some(isSplit),
    runLength: longestRun(rows).rows.filter(isSplit).length,
  };
}

function isEven({ rows, runLength }: Trial): boolean {
  return runLength > 0 && runLength === rows.length;
}

/** Whether all rows fit the first, if the empty cells at their ends are not counted. */
function fitsHeader({ rows }: Trial): boolean {
  const width = rows[0] ? usedWidth(rows[0]) : 0;
  return width > 1 && rows.every((row) => row.cells.length >= width && usedWidth(row) <= width);
}

/** Among runs of one row, the first row counts for most. */
function runScore({ runLength, splitsFirst }: Trial): number {
  return splitsFirst && runLength === 1 ? 1.5 : runLength;
}

function hasOnlyDecimalCommas({ delimiter }: Trial, { cells }: TableRow): boolean {
  return delimiter === ',' && !/\D,|,\D/.test(cells.join(','));
}

/** For rows that may differ in length. A row counts for half if its marks may be punctuation. */
function rowScore(trial: Trial): number {
  const rows = trial.spacedRows.filter(isSplit);
  const doubtful = rows.filter((row) => isProse([row]) || hasOnlyDecimalCommas(trial, row));
  return rows.length - doubtful.length / 2;
}

function bestOf(trials: readonly Trial[], scoreOf: (trial: Trial) => number): Trial[] {
  const best = Math.max(...trials.map(scoreOf));
  return trials.filter((trial) => trial.runLength > 0 && scoreOf(trial) === best);
}

/** Decides between the only delimiter of the first row, and one that splits more rows alike below what may be a title. */
function firstOrLater(first: Trial, later: Trial, hasHeader: boolean): Trial[] {
  const laterLines = new Set(later.rows.filter(isSplit).map(({ line }) => line));
  const isInNumber = (row: TableRow): boolean => laterLines.has(row.line) && hasOnlyDecimalCommas(first, row);
  const firstRows = first.spacedRows.filter((row) => isSplit(row) && !isInNumber(row));
  const isPunctuation = isProse(firstRows) && !isProse(later.spacedRows);
  const isFirstCommoner = firstRows.length > laterLines.size;
  const isLongRun = later.runLength > 2;
  // With a header, either choice ends in an error, and only its advice is at stake.
  if (hasHeader) {
    const isAsGood = first.runLength === later.runLength || (isFirstCommoner && !isLongRun);
    return isAsGood && !isProse(first.spacedRows.slice(0, 1)) ? [first] : [later];
  }
  if (isFirstCommoner) return isPunctuation ? [first, later] : [first];
  if (isPunctuation || (isLongRun && firstRows.length === 1)) return [later];
  return isProse(later.spacedRows) && !isProse(firstRows) && !isLongRun ? [first] : [first, later];
}

/** Whether a delimiter that the first row lacks is just a character in the cells of one column. */
function isOneColumn({ rows, spacedRows, runLength }: Trial, hasHeader: boolean): boolean {
  const splitsLast = rows.slice(-1).some(isSplit);
  const isRare = rows.filter(isSplit).length === 1;
  if (hasHeader) {
    return (runLength === 1 && !splitsLast) || (isRare && rows.length > 2) || looksLikeOneColumn(spacedRows);
  }
  const isWide = !isProse(spacedRows) && rows.some(({ cells }) => cells.length > 2);
  return !splitsLast && (isRare || (!isWide && looksLikeOneColumn(spacedRows)));
}

/** The delimiters that fit best. There are none for one column, and several in doubt. */
function candidatesOf(trials: readonly Trial[], hasHeader: boolean): Trial[] {
  const even = trials.filter(isEven);
  if (even.length > 0) return even;
  const fitting = hasHeader ? trials.filter(fitsHeader) : [];
  if (fitting.length === 1) return fitting;
  const [first, second] = trials.filter(({ splitsFirst }) => splitsFirst);
  const best = bestOf(trials, first || hasHeader ? runScore : rowScore);
  if (!first) return best.some((trial) => isOneColumn(trial, hasHeader)) ? [] : best;
  const later = best.find(({ splitsFirst }) => !splitsFirst);
  return later && !second ? firstOrLater(first, later, hasHeader) : best;
}

export function detectDelimiter(text: string, path: string, hasHeader: boolean): string {
  const trials = DELIMITERS.map((delimiter) => trialOf(text, delimiter));
  const isTsv = /\.(?:tsv|tab)$/i.test(splitCompression(path).plain);
  const tab = trials.find(({ delimiter }) => delimiter === '\t');
  if (isTsv && tab?.splitsFirst) return '\t';
  const candidates = candidatesOf(trials, hasHeader);
  const [choice, other] = candidates;
  if (!choice) return isTsv ? '\t' : ',';
  // The extension gives way only to a delimiter that splits the first row and fits better than a tab.
  if (isTsv && (!choice.splitsFirst || candidates.some((trial) => trial === tab))) return '\t';
  if (!other) return choice.delimiter;
  const reason = phrase`both ${quote(choice.delimiter)} and ${quote(other.delimiter)} could be the delimiter; pass ${delimiterOption(choice.delimiter)} or the other`;
  throw new PathError('ERR_PARSE', path, reason);
}
