import { crypto, os } from '../builtins.js';
import { PathError } from '../errors.js';
import type { FileSystem } from '../io/file-system.js';
import { above, below, type Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { checkOptions, TEXT } from '../options.js';
import { dotted } from '../pure/parts.js';
import { resolved } from './resolve.js';

/**
 * Options of {@link Path.tempFile}.
 *
 * @category Options
 */
export interface TempFileOptions {
  /** The file's extension; the dot is optional. */
  ext?: string;
}

let prefix: string | undefined;
let serial = 0;

/**
 * A name for work in progress. It is short and unrelated to the final one, so that the longest names work too. It is
 * random for each thread and then counted, since a call for random bytes costs as much as a small copy.
 */
export function temporaryName(): string {
  prefix ??= crypto().randomBytes(6).toString('hex');
  serial = (serial + 1) % 2 ** 32;
  return `.pathsum-${prefix}${serial.toString(16).padStart(8, '0')}.tmp`;
}

export function temporaryIn(directory: Place): Place {
  return below(directory, temporaryName());
}

export function temporaryBeside(place: Place): Place {
  return temporaryIn(above(place));
}

export function isTemporaryName(path: string): boolean {
  return path.endsWith('.tmp') && /(?:^|\/)\.pathsum-[\da-f]{20}\.tmp$/.test(path);
}

function* unusedName(fs: FileSystem, suffix: string): Task<string> {
  const directory = { fs, path: resolved(os().tmpdir()) };
  if (!fs.isDisk) yield* fs.mkpath(directory.path);
  return below(directory, `pathsum-${crypto().randomBytes(8).toString('hex')}${suffix}`).path;
}

export function* makeTempDirectory(fs: FileSystem): Task<string> {
  const path = yield* unusedName(fs, '');
  yield* fs.mkdir(path, 0o700);
  return path;
}

export function* makeTempFile(fs: FileSystem, options: TempFileOptions): Task<string> {
  checkOptions(options, { ext: TEXT });
  const { ext = '' } = options;
  if (/[/\\\0]/.test(ext)) throw new PathError('ERR_INVALID_OPTION', ext, "option 'ext' must be a plain extension");
  const path = yield* unusedName(fs, dotted(ext));
  yield* (yield* fs.open(path, 'wx', 0o600)).close();
  return path;
}
