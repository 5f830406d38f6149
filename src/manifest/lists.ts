// The lines of other tools' checksum lists. docs/formats.md shows each form.
import { quote } from '../errors.js';
import { type Task, visitAll } from '../io/task.js';
import * as libraries from '../libraries.js';
import { invalid, limitMarks, MAX_ENTRIES } from './limits.js';

export interface Row {
  readonly name: string;
  readonly hex: string;
  readonly algorithm: string | undefined;
  /** Whether a backslash in the name is known to be no separator. */
  readonly exact: boolean;
  readonly line: number | undefined;
}

const PLAIN = /^([\da-f]{8,})[ \t][ *]?(.+)$/is;
const TAGGED = /^([a-z][\w/-]*) ?\((.+)\) ?= ?([\da-f]+)[ \t]*$/is;
const CERTUTIL_HEAD = /^([a-z]\w*) hash of (.+):[ \t]*$/is;
const HASHDEEP_HEAD = /^%%%% size,(.+),filename\s*$/;
const UNESCAPED: Record<string, string> = { '\\\\': '\\', '\\n': '\n', '\\r': '\r' };

class LineReader {
  readonly rows: Row[] = [];
  private number = 0;
  /** The algorithms that hashdeep's header names. */
  private columns: string[] | undefined;
  /** certutil's line with the name, whose digest is on the next. */
  private heading: RegExpExecArray | null = null;

  constructor(
    private readonly file: string | undefined,
    private readonly nulEnded: boolean,
  ) {}

  private add(name: string, hex: string, algorithm: string | undefined, exact = this.nulEnded): void {
    this.rows.push({ name, hex, algorithm, exact, line: this.number });
  }

  private refuse(line: string, what = 'is in no known form of checksum line'): never {
    throw invalid(this.file, `${quote(line.slice(0, 80))} ${what}`, this.number);
  }

  read(whole: string): void {
    this.number++;
    // Lists that were joined each bring their own byte-order mark, which counts as space here.
    const line = (this.nulEnded || !whole.endsWith('\r') ? whole : whole.slice(0, -1)).trimStart();
    if (
      line === '' ||
      line.startsWith('#') ||
      line.startsWith('%%%% HASHDEEP') ||
      /^CertUtil: .* successfully/.test(line)
    ) {
      return;
    }
    const columns = HASHDEEP_HEAD.exec(line)?.[1];
    if (columns) this.columns = columns.split(',', 16);
    else if (this.heading) this.readCertutil(line, this.heading);
    else if (this.columns) this.readHashdeep(line, this.columns);
    else if (!this.readSum(line)) this.heading = CERTUTIL_HEAD.exec(line) ?? this.refuse(line);
  }

  end(): void {
    if (this.heading) this.refuse(this.heading[0], 'is followed by no digest');
  }

  private readSum(line: string): boolean {
    const escaped = line.startsWith('\\') && !this.nulEnded;
    const rest = escaped ? line.slice(1) : line;
    const plain = PLAIN.exec(rest);
    const tagged = plain ? null : TAGGED.exec(rest);
    const [name, hex] = [plain?.[2] ?? tagged?.[2], plain?.[1] ?? tagged?.[3]];
    if (name === undefined || hex === undefined) return false;
    const unescape = (pair: string): string => UNESCAPED[pair] ?? this.refuse(line, 'has an unknown escape');
    this.add(escaped ? name.replace(/\\.?/gs, unescape) : name, hex, tagged?.[1], escaped || this.nulEnded);
    return true;
  }

  private readCertutil(line: string, [, algorithm, name = '']: RegExpExecArray): void {
    if (!/^[\da-f][\da-f ]*$/i.test(line)) this.refuse(line, 'is not the digest that the line above announces');
    // The versions that space the digits also write "hash of file".
    this.add(line.trimEnd().includes(' ') ? name.replace(/^file /, '') : name, line.replaceAll(' ', ''), algorithm);
    this.heading = null;
  }

  private readHashdeep(line: string, columns: string[]): void {
    const [size = '', ...digests] = line.split(',', columns.length + 1);
    const name = line.slice([size, ...digests].join(',').length + 1);
    if (!/^\d+$/.test(size) || name === '') this.refuse(line, 'does not fit the hashdeep header');
    columns.forEach((algorithm, index) => this.add(name, digests[index] ?? '', algorithm));
  }
}

const CSV_HEAD = /^"?(?:Algorithm|Hash|Path)"?([,;\t])"?(?:Algorithm|Hash|Path)\b/i;

/** What `Get-FileHash | Export-Csv` writes. No Windows name holds a line break, so each line is one row. */
function* readTable(lines: string[], head: number, delimiter: string, file: string | undefined): Task<Row[]> {
  const parser = new (libraries.papaparse().Parser)({ delimiter, newline: '\n' });
  const cellsOf = (index: number): string[] => {
    const { data, errors } = parser.parse(lines[index]?.trim() ?? '', 0, false) as {
      data: string[][];
      errors: Error[];
    };
    if (errors[0]) throw invalid(file, errors[0].message, index + 1);
    return data[0] ?? [];
  };
  const names = cellsOf(head).map((name) => name.toLowerCase());
  const rows: Row[] = [];
  yield* visitAll(lines.keys(), (index) => {
    const cells = index > head && !lines[index]?.startsWith('#') ? cellsOf(index) : [];
    if (cells.every((cell) => cell.trim() === '')) return;
    const [algorithm, hex, name] = ['algorithm', 'hash', 'path'].map((column) => cells[names.indexOf(column)]);
    if (!hex || !name || cells.length !== names.length) {
      throw invalid(file, 'the row does not fit the header', index + 1);
    }
    rows.push({ name, hex, algorithm, exact: false, line: index + 1 });
  });
  return rows;
}

export function* readRows(text: string, file: string | undefined): Task<Row[]> {
  const ending = ['\0', '\n', '\r'].find((candidate) => text.includes(candidate)) ?? '\n';
  limitMarks(text, [ending], MAX_ENTRIES, file);
  const lines = text.split(ending);
  const head = lines.findIndex((line) => !/^(?:#|"?sep=|[\s,;]*$)/.test(line));
  const delimiter = CSV_HEAD.exec(lines[head] ?? '')?.[1];
  if (delimiter) return yield* readTable(lines, head, delimiter, file);
  const reader = new LineReader(file, ending === '\0');
  yield* visitAll(lines, (line) => reader.read(line));
  reader.end();
  return reader.rows;
}
