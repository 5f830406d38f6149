import { PathError } from '../errors.js';
import { createFile, type Filler } from '../files/write.js';
import { isUnsupported } from '../io/error-codes.js';
import { each, type Flow } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { readChunks } from '../io/read.js';
import { attempt, type Task } from '../io/task.js';
import { compressed, type Compression, decompressed, detectCompression, splitCompression } from './compression.js';

const CHUNK_SIZE = 2 ** 20;

/** The sibling gets the original's permissions and times, as with gzip. */
function* writeSibling(source: Place, path: string, chunks: Flow<Buffer>, overwrite: boolean): Task<string> {
  const stats = yield* source.fs.stat(source.path);
  const fill: Filler = function* (file) {
    yield* each(chunks, (chunk) => file.write(chunk));
    yield* attempt(file.chmod(stats.mode & 0o777), isUnsupported);
    yield* attempt(file.utimes(stats.atimeMs, stats.mtimeMs), isUnsupported);
  };
  yield* createFile({ fs: source.fs, path }, fill, overwrite, 0o600);
  return path;
}

export function* compressFile(
  place: Place,
  format: Compression,
  overwrite: boolean,
  level: number | undefined,
): Task<string> {
  const chunks = compressed(readChunks(place, CHUNK_SIZE), format, place.path, level);
  return yield* writeSibling(place, `${place.path}.${format}`, chunks, overwrite);
}

export function* decompressFile(place: Place, overwrite: boolean): Task<string> {
  const { format: named, plain } = splitCompression(place.path);
  if (!named) {
    const reason =
      'does not end in .gz, .br, .bz2 or .xz, so the result has no name; read it with { decompress: true }';
    throw new PathError('ERR_UNKNOWN_FORMAT', place.path, reason);
  }
  const format = (yield* detectCompression(place)) ?? named;
  return yield* writeSibling(place, plain, decompressed(readChunks(place, CHUNK_SIZE), format, place.path), overwrite);
}
