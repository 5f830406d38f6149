// What a reader of one form of checksum list is. docs/formats.md shows each form.
import type { Phrase } from '../../errors.js';

/** One digest of one file. */
export interface Row {
  readonly name: string;
  readonly hex: string;
  readonly algorithm?: string | undefined;
  /** Whether a backslash in the name is known to be no separator. */
  readonly exact?: boolean;
  /** What the line means instead of `name` if a file is called so: `6 a.tgz` may be a name, and not a size and a name. */
  readonly literal?: string | undefined;
  /** Whether the form marks no border of the name, so that fields of an unknown form may have been taken into it. */
  readonly isLoose?: boolean;
  readonly line?: number;
}

export interface Line {
  /** Without the line end, and without the space at its start. */
  readonly text: string;
  readonly number: number;
  readonly isIndented: boolean;
}

/** The list that is being read. */
export interface List {
  /** The name of its file, if it has one. */
  readonly name: string | undefined;
  readonly isNulEnded: boolean;
  /** Its lines without the blank ones and the comments, for a form that one line does not tell. */
  lines(): Iterable<Line>;
  /** The name of the file that a digest without a name is for. It refuses the line if there is none. */
  subjectFor(line: Line): string;
  add(line: Line, row: Row): void;
  /** Throws an error that shows the line and its number. */
  refuse(line: Line, reason: string | Phrase): never;
}

export interface FormReader {
  /** Takes a line and gives `true`, or gives `false` and changes nothing. */
  read(line: Line): boolean;
  /** Is shown each line that starts with `#`. */
  readComment?(line: Line): void;
  /** Refuses a list that ends in the middle of an entry. */
  end?(): void;
}

export interface Form {
  /** How an error names the form. */
  readonly title: string;
  /** Whether lists of this form may be joined to others that say so, since none of their lines can be taken for another's. */
  readonly joins?: boolean;
  /** For a form whose lines start with a name: that name, if the text looks like such a line. */
  leadingName?(text: string): string | undefined;
  /** Gives a reader with the state for one list, or nothing if the list as a whole cannot be of this form. */
  open(list: List): FormReader | undefined;
}
