// Splitting a table into cells, as RFC 4180 has it and as Python's `csv` does with `skipinitialspace` or `QUOTE_NONE`.

export interface Dialect {
  readonly delimiter: string;
  /** Whether a cell may stand in quotes. */
  readonly quotes: boolean;
  /** Whether the spaces after a delimiter belong to it. */
  readonly isSpaced?: boolean;
}

export interface TableRow {
  readonly cells: string[];
  /** The first and last line, counted from 1 within the text. */
  readonly line: number;
  lastLine: number;
  /** What is wrong with its quotes. */
  fault: string | undefined;
  /** Whether a cell that is not in quotes holds one. */
  hasBareQuote: boolean;
}

export const isBlankCell = (cell: string): boolean => cell.trim() === '';

/** How many cells a row has without the empty ones at its end, with which spreadsheets pad it. */
export function usedWidth({ cells }: TableRow): number {
  return cells.findLastIndex((cell) => !isBlankCell(cell)) + 1;
}

class Splitter {
  private position = 0;
  private line = 1;
  /** Where each mark comes next. They are kept, so that a long row or a rare mark is searched only once. */
  private nextDelimiter: number;
  private nextBreak: number;

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
  ) {
    this.nextDelimiter = this.find(dialect.delimiter, 0);
    this.nextBreak = this.find('\n', 0);
  }

  /** The offset of the next `mark`, or the end of the text. */
  private find(mark: string, from: number): number {
    const index = this.text.indexOf(mark, from);
    return index < 0 ? this.text.length : index;
  }

  private plainCell(): string {
    const start = this.position;
    if (this.nextDelimiter < start) this.nextDelimiter = this.find(this.dialect.delimiter, start);
    if (this.nextBreak < start) this.nextBreak = this.find('\n', start);
    this.position = Math.min(this.nextDelimiter, this.nextBreak);
    return this.text.slice(start, this.position);
  }

  private quotedCell(row: TableRow): string {
    const { text } = this;
    let end = this.find('"', this.position + 1);
    while (text[end + 1] === '"') end = this.find('"', end + 2);
    if (end === text.length) row.fault ??= 'a quote is never closed';
    const cell = text.slice(this.position + 1, end);
    this.position = Math.min(end + 1, text.length);
    for (let index = cell.indexOf('\n'); index >= 0; index = cell.indexOf('\n', index + 1)) this.line++;
    const rest = this.plainCell();
    if (!isBlankCell(rest)) row.fault ??= 'text follows a closing quote';
    return cell.replaceAll('""', '"');
  }

  next(): TableRow | undefined {
    const { text } = this;
    const { delimiter, quotes, isSpaced } = this.dialect;
    if (this.position >= text.length) return undefined;
    const row: TableRow = { cells: [], line: this.line, lastLine: this.line, fault: undefined, hasBareQuote: false };
    for (;;) {
      if (quotes && text[this.position] === '"') {
        row.cells.push(this.quotedCell(row));
      } else {
        const cell = this.plainCell();
        row.cells.push(cell);
        row.hasBareQuote ||= cell.includes('"');
      }
      if (this.position === this.nextBreak) break;
      this.position += delimiter.length;
      while (isSpaced && text[this.position] === ' ') this.position++;
    }
    row.lastLine = this.line;
    this.position++;
    this.line++;
    return row;
  }
}

/** The rows that are not empty, up to `most`. The text has LF endings. */
export function splitRows(text: string, dialect: Dialect, most = Infinity): TableRow[] {
  const splitter = new Splitter(text, dialect);
  const rows: TableRow[] = [];
  while (rows.length < most) {
    const row = splitter.next();
    if (!row) break;
    if (row.fault !== undefined || !row.cells.every(isBlankCell)) rows.push(row);
  }
  return rows;
}
