// Copying the files of a mirror, as a job for the pool.
import type { Stats } from 'node:fs';
import { fs } from '../builtins.js';
import { readingsBy } from '../digest/hash-job.js';
import { hashBytes } from '../digest/read-file.js';
import { bareReading, type Reading } from '../digest/reading.js';
import { giveUp, readSmall } from '../digest/shortcuts.js';
import { temporaryName } from '../files/temporary.js';
import { algorithmNamed } from '../hash/algorithm.js';
import { borrowBuffer, type OnBytes } from '../io/buffers.js';
import { fileTime, readingFlags } from '../io/open-file.js';
import { placeIn } from '../io/relative.js';
import { hasHoles } from '../io/sparse.js';
import { NATIVE } from '../pure/flavour.js';
import type { JobKind } from '../threads/job.js';
import { attributesFor, type Copying, replaceThrough, stageCopy } from './copy-file.js';

export interface CopySpec extends Omit<Copying, 'algorithm'> {
  readonly algorithm: string;
  readonly root: string;
  readonly destination: string;
}

/** As the mode of an expected reading, it says that the copy replaces nothing whose owner it would have to keep. */
export const NEW_NAME = -1;

let ownBuffer: Buffer | undefined;

/** Node's permission model forbids some of the calls that a copy makes here. */
const RESTRICTED = 'permission' in process;

function writeSmall(
  path: string,
  bytes: Uint8Array,
  stats: Stats,
  how: Copying,
  isNew: boolean,
  onBytes: OnBytes,
): void {
  const { mode, owner } = attributesFor(how, stats, isNew ? undefined : fs.lstatSync(path, { throwIfNoEntry: false }));
  const temporary = path.slice(0, path.lastIndexOf('/') + 1) + temporaryName();
  const descriptor = fs.openSync(temporary, 'wx', stats.mode & 0o600);
  try {
    try {
      for (let done = 0; done < bytes.length;) done += fs.writeSync(descriptor, bytes, done, bytes.length - done);
      fs.futimesSync(descriptor, fileTime(stats.atimeMs), fileTime(stats.mtimeMs));
      if (owner && !NATIVE.windows) fs.fchownSync(descriptor, owner.uid, owner.gid);
      fs.fchmodSync(descriptor, mode);
    } finally {
      fs.closeSync(descriptor);
    }
    onBytes(0);
    fs.renameSync(temporary, path);
  } catch (error) {
    fs.unlinkSync(temporary);
    throw error;
  }
}

/** The straight-line form for a small file, which gives up on anything unusual as those of hashing do. */
function copySmallFile(
  from: string,
  to: string,
  how: Copying,
  known: Reading | undefined,
  onBytes: OnBytes,
): Reading | undefined {
  if (how.fsync || !known || RESTRICTED) return undefined;
  try {
    const descriptor = fs.openSync(from, readingFlags(how.follow));
    let stats: Stats;
    let bytes: Uint8Array | undefined;
    try {
      stats = fs.fstatSync(descriptor);
      bytes = readSmall(descriptor, stats, (ownBuffer ??= borrowBuffer()));
    } finally {
      fs.closeSync(descriptor);
    }
    if (!bytes || hasHoles(stats) || hashBytes(how, bytes) !== known.hex) return undefined;
    writeSmall(to, bytes, stats, how, known.mode === NEW_NAME, onBytes);
    return bareReading(known.hex, bytes.length);
  } catch (error) {
    return giveUp(error);
  }
}

export const MIRROR_JOB: JobKind<CopySpec, Reading> = {
  name: 'mirror',
  create(spec, { from, to }) {
    const how = { ...spec, algorithm: algorithmNamed(spec.algorithm) };
    const [root, destination] = [
      { fs: from, path: spec.root },
      { fs: to, path: spec.destination },
    ];
    const direct = from.isDisk && to.isDisk && how.algorithm.builtIn && spec.root.isWellFormed();
    return {
      ...readingsBy(how.algorithm),
      task: (path, known, onBytes) =>
        replaceThrough(placeIn(destination, path), function* (temporary) {
          const reading = yield* stageCopy(
            { from: placeIn(root, path), temporary, target: placeIn(destination, path), expected: known?.hex },
            how,
            onBytes,
          );
          // The last chance to stop before the file is in place.
          onBytes(reading.size);
          return reading;
        }),
      shortcut(path, known, onBytes) {
        const target = `${spec.destination}/${path}`;
        return direct && target.isWellFormed()
          ? copySmallFile(`${spec.root}/${path}`, target, how, known, onBytes)
          : undefined;
      },
    };
  },
};
