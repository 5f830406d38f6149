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

class Splitter {
  private position = 0;
  private line = 1;
  /** Where each mark comes next. They are kept, so that a long row or a rare mark is searched only once. */
  private nextDelimiter = -1;
  private nextBreak = -1;

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
  ) {}

  private find(mark: string): number {
    const index = this.text.indexOf(mark, this.position);
    return index < 0 ? this.text.length : index;
  }

  private plainCell(): string {
    if (this.nextDelimiter < this.position) this.nextDelimiter = this.find(this.dialect.delimiter);
    if (this.nextBreak < this.position) this.nextBreak = this.find('\n');
    return this.text.slice(this.position, (this.position = Math.min(this.nextDelimiter, this.nextBreak)));
  }

  private quotedCell(row: TableRow): string {
    const { text } = this;
    let end = text.indexOf('"', this.position + 1);
    while (end >= 0 && text[end + 1] === '"') end = text.indexOf('"', end + 2);
    if (end < 0) row.fault ??= 'a quote is never closed';
    const cell = text.slice(this.position + 1, end < 0 ? undefined : end);
    this.position = end < 0 ? text.length : end + 1;
    for (let index = -1; (index = cell.indexOf('\n', index + 1)) >= 0;) this.line++;
    if (!isBlankCell(this.plainCell())) row.fault ??= 'text follows a closing quote';
    return cell.replaceAll('""', '"');
  }

  next(): TableRow | undefined {
    const { text } = this;
    const { delimiter, quotes, isSpaced } = this.dialect;
    if (this.position >= text.length) return undefined;
    const row: TableRow = { cells: [], line: this.line, lastLine: 0, fault: undefined, hasBareQuote: false };
    for (;;) {
      if (quotes && text[this.position] === '"') row.cells.push(this.quotedCell(row));
      else {
        const cell = this.plainCell();
        row.cells.push(cell);
        row.hasBareQuote ||= cell.includes('"');
      }
      if (this.position === this.nextBreak) break;
      this.position += delimiter.length;
      while (isSpaced && text[this.position] === ' ') this.position++;
    }
    this.position++;
    row.lastLine = this.line++;
    return row;
  }
}

/** The rows that are not empty, up to `most`. The text has LF endings. */
export function splitRows(text: string, dialect: Dialect, most = Infinity): TableRow[] {
  const splitter = new Splitter(text, dialect);
  const rows: TableRow[] = [];
  for (let row; rows.length < most && (row = splitter.next());) {
    if (row.fault !== undefined || !row.cells.every(isBlankCell)) rows.push(row);
  }
  return rows;
}
