// From the text of another tool's list to its rows: each line goes to the first form that takes it.
import { phrase, type Phrase, quote } from '../errors.js';
import { type Task, visitAll } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { basenameOf } from '../pure/parts.js';
import { certutil } from './forms/certutil.js';
import type { Form, ListReader, Row } from './forms/form.js';
import { hashdeep } from './forms/hashdeep.js';
import { powershellCsv, powershellList, powershellTable } from './forms/powershell.js';
import { namedSfv, sfv } from './forms/sfv.js';
import { bareSum, markedSum, plainSum, prefixedSum, taggedSum } from './forms/sums.js';
import { wheelRecord } from './forms/wheel-record.js';
import { invalid, limitMarks, MAX_ENTRIES } from './limits.js';
import { signedLines } from './signed.js';

const FORMS: readonly Form[] = [
  namedSfv,
  markedSum,
  plainSum,
  prefixedSum,
  taggedSum,
  hashdeep,
  certutil,
  powershellCsv,
  powershellTable,
  powershellList,
  wheelRecord,
  bareSum,
  sfv,
];

export interface ListText {
  readonly rows: Row[];
  readonly isSigned: boolean;
}

/** `app.zip` for `app.zip.sha256`. */
export function subjectOf(listName: string | undefined): string | undefined {
  return /^(.+?)\.(?:(?:sha|md|b[23]|blake|xxh|crc|rmd|ripemd)[\w-]*|hash|digest|(?:check)?sums?)(?:\.(?:txt|asc))?$/is.exec(
    listName ?? '',
  )?.[1];
}

class LineReader implements ListReader {
  readonly rows: Row[] = [];
  announced: Form | undefined;
  unfinished: string | undefined;
  private line = '';
  private number = 0;

  constructor(
    private readonly file: string | undefined,
    readonly name: string | undefined,
    readonly subject: string | undefined,
    readonly isNulEnded: boolean,
  ) {}

  add(name: string, hex: string, algorithm?: string, exact = this.isNulEnded): void {
    this.rows.push({ name, hex, algorithm, exact, line: this.number });
  }

  refuse(reason: string | Phrase): never {
    throw invalid(this.file, phrase`${quote(this.line.slice(0, 80))} ${reason}`, this.number);
  }

  read(whole: string): void {
    this.number++;
    // Lists that were joined each bring their own byte-order mark, which counts as space here.
    const line = (this.line = (this.isNulEnded || !whole.endsWith('\r') ? whole : whole.slice(0, -1)).trimStart());
    if (/^[#;].*\n./.test(line)) this.refuse('is a comment that a NUL byte has joined to the lines after it');
    if (line === '' || (line.startsWith(';') && !this.announced)) return;
    // A name may start with `#` where it comes first.
    if (line.startsWith('#')) {
      if (!line.startsWith('# ') && !wheelRecord(line, this)) namedSfv(line, this);
      return;
    }
    if (this.announced ? this.announced(line, this) : FORMS.some((form) => form(line, this))) return;
    this.refuse('is in no known form of checksum line');
  }

  end(): void {
    if (this.unfinished) throw invalid(this.file, this.unfinished, this.number);
  }
}

/** `subject` is the one file that the list is held against, if there is one. */
export function* readRows(text: string, file: string | undefined, subject: string | undefined): Task<ListText> {
  const ending = ['\0', '\n', '\r'].find((candidate) => text.includes(candidate)) ?? '\n';
  limitMarks(text, [ending], MAX_ENTRIES, file);
  const lines = text.split(ending);
  const signed = text.includes('-----BEGIN PGP') ? signedLines(lines, file) : undefined;
  const name = file && basenameOf(NATIVE, file);
  const reader = new LineReader(file, name, subject ?? subjectOf(name), ending === '\0');
  yield* visitAll(signed ?? lines, (line) => reader.read(line));
  reader.end();
  return { rows: reader.rows, isSigned: !!signed };
}
