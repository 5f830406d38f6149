import { v8 } from '../../builtins.js';
import { requireOptional } from '../../io/optional.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { FLAG, type Rules } from '../../options.js';
import { DECOMPRESS_RULES, type DecompressOptions } from '../source.js';
import type { OutputOptions } from '../write-text.js';
import { formatBytes, parsing, writeFormat } from './format.js';

/**
 * Options of {@link Path.readBson}.
 *
 * @category Options
 */
export interface BsonOptions extends DecompressOptions {
  /** Return an array of all documents, as `mongodump` writes them. Without it, a second is an error. Default: `false`. */
  all?: boolean;
}

export const BSON_RULES: Rules<BsonOptions> = { ...DECOMPRESS_RULES, all: FLAG };

const bson = (path: string): typeof import('bson') => requireOptional('bson', 'BSON', path) as typeof import('bson');

export function* readBson(place: Place, options: BsonOptions): Task<unknown> {
  const { deserialize } = bson(place.path);
  const bytes = yield* formatBytes(place, options);
  return parsing(place.path, 'BSON', () => {
    const documents: unknown[] = [];
    for (let start = 0; start < bytes.length; start += bytes.readInt32LE(start)) {
      documents.push(deserialize(bytes.subarray(start, start + bytes.readInt32LE(start)), { promoteBuffers: true }));
    }
    if (options.all) return documents;
    if (documents.length !== 1) throw new Error(`it holds ${documents.length} documents; pass { all: true }`);
    return documents[0];
  });
}

export function* writeBson(place: Place, value: object, options: OutputOptions): Task<void> {
  const { calculateObjectSize, serialize, setInternalBufferSize } = bson(place.path);
  yield* writeFormat(place, 'BSON', options, () => {
    // The library's buffer holds 17 MiB unless it is told more.
    setInternalBufferSize(calculateObjectSize(value));
    return serialize(value);
  });
}

export function* readSerialized(place: Place, options: DecompressOptions): Task<unknown> {
  const bytes = yield* formatBytes(place, options);
  return parsing(place.path, 'a serialized value', (): unknown => v8().deserialize(bytes));
}

export function* writeSerialized(place: Place, value: unknown, options: OutputOptions): Task<void> {
  yield* writeFormat(place, 'a serialized value', options, () => v8().serialize(value));
}
