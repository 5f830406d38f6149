import { orIfMissing, readWith } from '../../content/if-missing.js';
import { grep, READ_BYTES_RULES, READ_RULES, readBytes, readLines, readText, TEXT_RULES } from '../../content/text.js';
import { openFile } from '../../files/open.js';
import { algorithmNamed } from '../../hash/algorithm.js';
import { hashFile } from '../../hash/digest.js';
import { type DigestEncoding, ENCODING } from '../../hash/encodings.js';
import { readAll, readTail } from '../../io/read.js';
import type { Task } from '../../io/task.js';
import {
  checkArgument,
  checkOptions,
  COUNT,
  either,
  FUNCTION,
  isPlainObject,
  NUMBER,
  optional,
  PATTERN,
  TEXT,
} from '../../options.js';
import { at, type Tasks } from './operation.js';

interface HashArguments {
  readonly algorithm?: string;
  readonly encoding?: DigestEncoding;
  readonly options?: object;
}

/** Names the arguments of `hash`, which are still to be checked. The options come last, and either other may be left out. */
function hashArguments([first, second, third]: unknown[]): HashArguments {
  if (third === undefined && isPlainObject(second)) return { algorithm: first, options: second } as HashArguments;
  if (third === undefined && second === undefined && isPlainObject(first)) return { options: first };
  return { algorithm: first, encoding: second, options: third } as HashArguments;
}

/** Reading a file as text or bytes. */
export const reading = {
  read: (path, options) => readWith({ rules: READ_RULES, read: readText }, at(path), options),
  readBytes: (path, options) => readWith({ rules: READ_BYTES_RULES, read: readBytes }, at(path), options),
  readLines: (path, options) => readWith({ rules: TEXT_RULES, read: readLines }, at(path), options),

  head(path, bytes) {
    checkArgument('the length', bytes, COUNT, path.path);
    return readAll(at(path), 0, bytes);
  },
  tail(path, bytes) {
    checkArgument('the length', bytes, COUNT, path.path);
    return readTail(at(path), bytes);
  },
  grep(path, pattern, options) {
    checkArgument('the pattern', pattern, PATTERN, path.path);
    return grep(at(path), pattern, checkOptions(options, TEXT_RULES, path.path));
  },
  hash(path, ...given: unknown[]) {
    const { algorithm = 'sha256', encoding = 'hex', options } = hashArguments(given);
    checkArgument('the encoding', encoding, ENCODING, path.path);
    const task = hashFile(at(path), algorithmNamed(algorithm, path.path), encoding);
    return orIfMissing(at(path), task, options);
  },
  open(path, flags = 'r', use?: (file: number) => unknown) {
    checkArgument('the flags', flags, either(TEXT, NUMBER), path.path);
    checkArgument('the callback', use, optional(FUNCTION), path.path);
    // `Tasks` sees only the last overload, whose result is the descriptor. With a callback, it is what that returns.
    return openFile(at(path), flags, use) as Task<number>;
  },
} satisfies Partial<Tasks>;
