// BSON, and the values of `node:v8`.
import { util, v8 } from '../../builtins.js';
import { requireOptional } from '../../io/optional.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { FLAG, type Rules, show } from '../../options.js';
import { DECOMPRESS_RULES, type DecompressOptions } from '../source.js';
import type { OutputOptions } from '../write-text.js';
import { formatBytes, isContainer, parsing, writeFormat } from './format.js';
import { refuseHiddenContent } from './hidden-content.js';

/**
 * Options of {@link Path.readBson}.
 *
 * @category Options
 */
export interface BsonOptions extends DecompressOptions {
  /** Return an array of all documents, as `mongodump` writes them. Without it, a second is an error. Default: `false`. */
  all?: boolean | undefined;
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

/** Throws for a value that the library would silently write as `0`, `{}`, U+FFFD or nothing. */
function refuseLossInBson(value: unknown, key: string, holders: Set<object>): void {
  const { types } = util;
  const isLost =
    (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) ||
    (typeof value === 'string' && !value.isWellFormed()) ||
    !key.isWellFormed() ||
    types.isSet(value) ||
    (ArrayBuffer.isView(value) && !types.isUint8Array(value)) ||
    (types.isDate(value) && Number.isNaN(value.getTime())) ||
    types.isBoxedPrimitive(value);
  if (isLost) throw new TypeError(`BSON has no form for ${show(value)} (at key '${key}')`);
  if (!isContainer(value) || ArrayBuffer.isView(value) || '_bsontype' in value || 'toBSON' in value) return;
  if (!types.isMap(value)) refuseHiddenContent('BSON', key, value);
  if (holders.has(value)) throw new TypeError(`it holds itself (at key '${key}')`);
  holders.add(value);
  for (const [name, item] of types.isMap(value) ? value : Object.entries(value)) {
    refuseLossInBson(item, String(name), holders);
  }
  holders.delete(value);
}

export function* writeBson(place: Place, value: object, options: OutputOptions): Task<void> {
  const { calculateObjectSize, serialize, setInternalBufferSize } = bson(place.path);
  yield* writeFormat(place, 'BSON', options, () => {
    refuseLossInBson(value, '', new Set());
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
