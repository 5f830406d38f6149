// What kind of file something is.
import { hasCode } from '../errors.js';
import { collect, flowOf } from '../io/flow.js';
import { nameOf, type Place } from '../io/place.js';
import { readAll, readChunks } from '../io/read.js';
import { attempt, type Task } from '../io/task.js';
import * as libraries from '../libraries.js';
import { extensionOf } from '../pure/parts.js';
import { createDecoder } from './decoder.js';
import { detectEncoding } from './encoding.js';
import { runJob } from './helper/run-job.js';

/**
 * What {@link Path.sniff} found.
 *
 * @category Results
 */
export interface SniffResult {
  /** The MIME type. */
  readonly type: string;
  /** The usual extension of that type, with its dot. */
  readonly ext: string;
}

/**
 * The tags of an audio file, in the common form of the package music-metadata, which has many more fields.
 *
 * @category Results
 */
export interface AudioTags {
  /** The track's title. */
  readonly title?: string;
  /** The track's artist. */
  readonly artist?: string;
  /** The album's title. */
  readonly album?: string;
  /** The year of release. */
  readonly year?: number;
  /** The genres. */
  readonly genre?: string[];
  /** The track's number, and the number of tracks. */
  readonly track: Readonly<Record<'no' | 'of', number | null>>;
  readonly [field: string]: unknown;
}

const SNIFF_LENGTH = 64 * 1024;

function* sniffBytes(start: Buffer, path: string): Task<SniffResult | undefined> {
  const [result] = yield* collect(runJob({ name: 'sniff' }, flowOf([start]), path));
  const found = result as { mime: string; ext: string } | undefined;
  return found && { type: found.mime, ext: `.${found.ext}` };
}

export function* sniff(place: Place): Task<SniffResult | undefined> {
  return yield* sniffBytes(yield* readAll(place, 0, SNIFF_LENGTH), place.path);
}

/** Text is what can be decoded and has no control characters but white space. */
function isText(start: Buffer): boolean {
  try {
    const decode = createDecoder(detectEncoding(start, 'utf8', undefined), undefined);
    return !/[^\P{Cc}\t\n\v\f\r]/u.test(decode(start, false));
  } catch {
    return false;
  }
}

export function* mimeType(place: Place): Task<string> {
  const byName = libraries.mimeTypes().lookup(extensionOf(nameOf(place)));
  if (byName) return byName;
  const stats = yield* place.fs.stat(place.path);
  if (stats.isDirectory()) return 'inode/directory';
  const start = yield* readAll(place, 0, SNIFF_LENGTH);
  if (!isText(start)) {
    const binary = yield* sniffBytes(start, place.path);
    return binary?.type ?? 'application/octet-stream';
  }
  // Text needs no optional package. With the package, XML, PDF and the like are told apart.
  const isUnavailable = (error: unknown): boolean => hasCode(error, 'ERR_MISSING_DEPENDENCY', 'ERR_UNSUPPORTED');
  const text = yield* attempt(sniffBytes(start, place.path), isUnavailable);
  return text?.type ?? 'text/plain';
}

export function* audioTags(place: Place): Task<AudioTags> {
  const { fs, path } = place;
  // Reading one byte gives the system's own error for a file that is missing or unreadable.
  yield* readAll(place, 0, 1);
  const real = fs.isDisk && path.isWellFormed() ? yield* fs.realpath(path) : undefined;
  const input = real === undefined ? readChunks(place) : flowOf<Buffer>([]);
  const [tags] = yield* collect(runJob({ name: 'audioTags', file: real }, input, path));
  return tags as AudioTags;
}
