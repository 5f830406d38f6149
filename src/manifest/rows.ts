// From the text of another tool's list to its rows. The first line decides the form, and all the others must fit it.
import { phrase, type Phrase, quote } from '../errors.js';
import { type Task, visitAll } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { basenameOf } from '../pure/parts.js';
import { certutil } from './forms/certutil.js';
import { debian } from './forms/debian.js';
import type { Form, FormReader, Line, List, Row } from './forms/form.js';
import { gentoo } from './forms/gentoo.js';
import { gpg } from './forms/gpg.js';
import { hashdeep } from './forms/hashdeep.js';
import { powershellCsv, powershellList, powershellTable } from './forms/powershell.js';
import { namedSfv, nameFirst } from './forms/sfv.js';
import { sized } from './forms/sized.js';
import { sums } from './forms/sums.js';
import { wheelRecord } from './forms/wheel-record.js';
import { invalid, limitMarks, MAX_ENTRIES } from './limits.js';
import { subjectOf } from './list-name.js';
import { signedLines } from './signed.js';

/** In the order in which they are offered the first line. Those that mark a name least come last. */
const FORMS: readonly Form[] = [
  namedSfv,
  debian,
  sized,
  sums,
  hashdeep,
  certutil,
  powershellCsv,
  powershellTable,
  powershellList,
  gentoo,
  wheelRecord,
  gpg,
  nameFirst,
];

/** The end of each refusal of a list's form. */
export const KNOWN_FORMS = `The known forms are: ${[...new Set(FORMS.map(({ title }) => title))].join('; ')}`;

/** How tools name their standard input. */
export const STANDARD_INPUT = /^(?:-|stdin|\(stdin\)|\/dev\/stdin)$/;

/** How many characters of a line an error shows. */
const MOST_SHOWN = 80;

export interface ListText {
  readonly rows: readonly Row[];
  readonly isSigned: boolean;
}

/** What a list is held against. */
export interface Target {
  /** The one file, if it is no directory. */
  readonly subject?: string;
  /** Whether a name in the list is that of a file there. */
  readonly hasFile?: (name: string) => Task<boolean>;
}

interface Candidate {
  readonly form: Form;
  readonly reader: FormReader;
}

class ListReader implements List {
  readonly rows: Row[] = [];
  readonly name: string | undefined;
  readonly subject: string | undefined;
  /** The forms that may still take a line. The one that took the last line is first. */
  private candidates: Candidate[] = [];
  /** The numbers of the lines that start as comments do, but with the name of a file. */
  private readonly falseComments = new Set<number>();
  private firstLine: { number: number; form: Form } | undefined;

  constructor(
    private readonly texts: readonly string[],
    private readonly file: string | undefined,
    subject: string | undefined,
    readonly isNulEnded: boolean,
  ) {
    this.name = file === undefined ? undefined : basenameOf(NATIVE, file);
    this.subject = subject ?? subjectOf(this.name);
  }

  *lines(): Generator<Line> {
    for (const line of this.allLines()) {
      if (!this.isBlankOrComment(line)) yield line;
    }
  }

  subjectFor(line: Line): string {
    return (
      this.subject ?? this.refuse(line, 'names no file, and neither does the name of the list; verify the file itself')
    );
  }

  add(line: Line, { name, hex, algorithm, exact = this.isNulEnded, literal, isLoose = false }: Row): void {
    this.rows.push({ name, hex, algorithm, exact, literal, isLoose, line: line.number });
  }

  refuse(line: Line, reason: string | Phrase): never {
    throw invalid(this.file, phrase`${quote(line.text.slice(0, MOST_SHOWN))} ${reason}`, line.number);
  }

  /** No tool escapes the `#` or `;` that a name starts with, so only the disk tells such a line from a comment. */
  *findFalseComments(hasFile: (name: string) => Task<boolean>): Task<void> {
    const doubtful: { name: string; number: number }[] = [];
    yield* visitAll(this.allLines(), ({ text, number }) => {
      if (!/^[#;]/.test(text)) return;
      for (const form of FORMS) {
        const name = form.leadingName?.(text.trimEnd());
        if (name !== undefined) doubtful.push({ name, number });
      }
    });
    for (const { name, number } of doubtful) {
      if (yield* hasFile(name)) this.falseComments.add(number);
    }
  }

  *readAll(): Task<void> {
    for (const form of FORMS) {
      const reader = form.open(this);
      if (reader) this.candidates.push({ form, reader });
    }
    yield* visitAll(this.allLines(), (line) => this.read(line));
    for (const { reader } of this.candidates) reader.end?.();
  }

  private *allLines(): Generator<Line> {
    for (const [index, whole] of this.texts.entries()) {
      const withoutEnd = !this.isNulEnded && whole.endsWith('\r') ? whole.slice(0, -1) : whole;
      // Lists that were joined each bring their own byte-order mark, which counts as space here.
      yield { text: withoutEnd.trimStart(), number: index + 1, isIndented: /^[ \t]/.test(whole) };
    }
  }

  /** A spreadsheet saves an empty row as its delimiters. */
  private isBlankOrComment({ text, number }: Line): boolean {
    return /^[#;]|^[\s,;]*$/.test(text) && !this.falseComments.has(number);
  }

  private read(line: Line): void {
    if (this.isBlankOrComment(line)) {
      this.readComment(line);
      return;
    }
    const taker = this.offer(line);
    if (!taker) this.refuseForm(line);
    if (this.firstLine && taker === this.candidates[0]) return;
    this.firstLine ??= { number: line.number, form: taker.form };
    const others = this.candidates.filter((other) => other !== taker && other.form.joins && taker.form.joins);
    this.candidates = [taker, ...others];
  }

  /** Shows the line to each candidate in turn, and gives the one that has read it. */
  private offer(line: Line): Candidate | undefined {
    for (const candidate of this.candidates) {
      const isTaken = candidate.reader.read(line);
      if (isTaken) return candidate;
    }
    return undefined;
  }

  private readComment(line: Line): void {
    if (/^[#;].*\n./.test(line.text)) {
      this.refuse(line, 'is a comment that a NUL byte has joined to the lines after it');
    }
    if (!line.text.startsWith('#')) return;
    for (const { reader } of this.candidates) reader.readComment?.(line);
  }

  private refuseForm(line: Line): never {
    const first = this.firstLine;
    const rule = first ? ` that goes with line ${first.number}, which is ${first.form.title}` : '';
    this.refuse(line, `is in no known form of checksum line${rule}. ${KNOWN_FORMS}`);
  }
}

/** Any line with a date at one end looks like a CRC and a name. Among longer digests, that is not believed. */
function refuseStrayCrc(rows: readonly Row[], file: string | undefined): void {
  const isCrc = ({ hex }: Row): boolean => hex.length === 8;
  const doubtful = rows.filter((row) => row.isLoose && row.algorithm === undefined && isCrc(row));
  if (doubtful.length === 0) return;
  const withLonger = new Set(rows.filter((row) => !isCrc(row)).map(({ name }) => name));
  const stray = doubtful.find(({ name }) => !withLonger.has(name));
  if (!stray || withLonger.size === 0) return;
  const reason = `${quote(stray.name)} has 8 hex digits where the other files have more, so the line is in no known form. ${KNOWN_FORMS}`;
  throw invalid(file, reason, stray.line);
}

/** `sha256sum < a.tgz > a.tgz.sha256` leaves a list that speaks of its standard input, and is for `a.tgz`. */
function withSubject(rows: readonly Row[], subject: string | undefined): readonly Row[] {
  if (subject === undefined || !rows.every(({ name }) => STANDARD_INPUT.test(name))) return rows;
  return rows.map((row) => ({ ...row, name: subject, exact: true, literal: row.name }));
}

export function* readRows(text: string, file: string | undefined, { subject, hasFile }: Target): Task<ListText> {
  const ending = ['\0', '\n', '\r'].find((candidate) => text.includes(candidate)) ?? '\n';
  limitMarks(text, [ending], MAX_ENTRIES, file);
  const lines = text.split(ending);
  const signed = signedLines(lines, file);
  const reader = new ListReader(signed ?? lines, file, subject, ending === '\0');
  if (hasFile) yield* reader.findFalseComments(hasFile);
  yield* reader.readAll();
  refuseStrayCrc(reader.rows, file);
  return { rows: withSubject(reader.rows, reader.subject), isSigned: signed !== undefined };
}
