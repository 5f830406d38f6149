// What a reader of one form of checksum list is. docs/formats.md shows each form.
import type { Phrase } from '../../errors.js';

export interface Row {
  readonly name: string;
  readonly hex: string;
  readonly algorithm: string | undefined;
  /** Whether a backslash in the name is known to be no separator. */
  readonly exact: boolean;
  readonly line: number | undefined;
}

/** Takes a line and says so, or leaves it to the next form. */
export type Form = (line: string, list: ListReader) => boolean;

/** The list that is being read. */
export interface ListReader {
  /** The name of its file, if it has one. */
  readonly name: string | undefined;
  /** The name of the file that a digest without a name is for. */
  readonly subject: string | undefined;
  readonly isNulEnded: boolean;
  /** The form that a heading has announced. It alone gets the lines that follow. */
  announced: Form | undefined;
  /** What is wrong if the list ends now. */
  unfinished: string | undefined;
  add(name: string, hex: string, algorithm?: string, exact?: boolean): void;
  /** Throws an error that shows the line and its number. */
  refuse(reason: string | Phrase): never;
}
