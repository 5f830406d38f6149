// The file in which a step remembers its runs. docs/formats.md describes its layout.
import { Cache } from '../digest/cache.js';
import { optionNamed, PathError, phrase } from '../errors.js';
import { writeBytes } from '../files/write.js';
import { inWritingOrder } from '../files/writing-order.js';
import { algorithmNamed } from '../hash/algorithm.js';
import type { Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { statIfAny } from '../io/status.js';
import type { Task } from '../io/task.js';
import type { StepState } from './runs.js';

const HEADER = 'pathsum-stamp 1\n';
const CHECKSUM_LENGTH = 64;

export interface StampContents {
  readonly state: StepState;
  readonly cache: Cache;
}

function checksumOf(text: string): string {
  return algorithmNamed('sha256').hex(Buffer.from(text));
}

/** Whether there is a stamp, whole or not. Any other file is an error. */
function* hasStamp(place: Place): Task<boolean> {
  const stats = yield* statIfAny(place);
  if (!stats) return false;
  const start = stats.isFile() ? (yield* readAll(place, 0, 32)).toString('latin1') : undefined;
  const version = /^pathsum-stamp (\d+)\n/.exec(start ?? '')?.[1];
  if (Number(version) > 1) {
    const reason = 'is the stamp of a newer pathsum; upgrade, or name another file';
    throw new PathError('ERR_NEWER_FORMAT', place.path, reason);
  }
  const isCutShort = start !== undefined && HEADER.startsWith(start);
  if (version !== undefined || isCutShort) return true;
  const reason = phrase`is not a pathsum stamp, and stays as it is; name another file as ${optionNamed('stamp')}`;
  throw new PathError('ERR_NOT_A_CACHE', place.path, reason);
}

/** A stamp that is missing or damaged remembers nothing. */
export function* readStamp(place: Place): Task<StampContents> {
  const blank = { state: { runs: [] }, cache: Cache.empty(place) };
  const exists = yield* hasStamp(place);
  if (!exists) return blank;
  const bytes = yield* readAll(place);
  const stateStart = HEADER.length + CHECKSUM_LENGTH + 1;
  const stateEnd = bytes.indexOf('\n', stateStart);
  if (stateEnd < 0) return blank;
  const text = bytes.toString('utf8', stateStart, stateEnd);
  if (bytes.toString('latin1', 0, stateStart) !== `${HEADER}${checksumOf(text)}\n`) return blank;
  const cache = yield* Cache.fromBytes(place, bytes.subarray(stateEnd + 1));
  return cache ? { state: JSON.parse(text) as StepState, cache } : blank;
}

/** Replaces the stamp in one step. `change` gets the state as it is now, since another run may have changed it. */
export function updateStamp(place: Place, cache: Cache, change: (state: StepState) => StepState): Task<void> {
  function* update(): Task<void> {
    const cacheBytes = yield* cache.toBytes();
    const { state } = yield* readStamp(place);
    const text = JSON.stringify(change(state));
    const head = Buffer.from(`${HEADER}${checksumOf(text)}\n${text}\n`);
    yield* writeBytes(place, Buffer.concat([head, cacheBytes]), { atomic: true, parents: true });
  }
  return inWritingOrder(place, update());
}
