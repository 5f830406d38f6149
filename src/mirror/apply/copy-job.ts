// Copying the files of a mirror, as a job for the pool.
import type { Stats } from 'node:fs';
import { fs } from '../../builtins.js';
import { readingsBy } from '../../digest/hash-job.js';
import { hashBytes } from '../../digest/hash-bytes.js';
import { bareReading, type Reading } from '../../digest/reading.js';
import { giveUp, readSmall, statusOf } from '../../digest/shortcuts.js';
import { isAsOpened, isUnread } from '../../digest/unread.js';
import { temporaryName } from '../../files/temporary.js';
import { algorithmNamed } from '../../hash/algorithm.js';
import { borrowBuffer, type OnBytes } from '../../io/buffers.js';
import type { DirectoryMark } from '../../io/directory-mark.js';
import { fileTime, readingFlags } from '../../io/open-file.js';
import type { Place } from '../../io/place.js';
import { placeIn } from '../../io/relative.js';
import { hasHoles } from '../../io/sparse.js';
import { identityKeyOf, lstatIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import { NATIVE } from '../../pure/flavour.js';
import type { JobKind } from '../../threads/job.js';
import { requireSameRoot, type ScannedRoot } from '../roots.js';
import {
  attributesFor,
  type CopyFileOptions,
  type DigestOrStamp,
  expectedOf,
  replaceThrough,
  stageCopy,
  temporaryModeFor,
} from './copy-file.js';

export interface CopySpec extends Omit<CopyFileOptions, 'algorithm'> {
  readonly algorithm: string;
  readonly source: string;
  readonly destination: string;
  readonly destinationMark: DirectoryMark | undefined;
}

/**
 * What a worker is told of a copy, in the one form that shared memory holds: its digest and the mode of the old file, or
 * the reading of an unread file, which never replaces one.
 */
export function expectationOf(expected: DigestOrStamp, oldMode: number | undefined): Reading {
  return typeof expected === 'string' ? bareReading(expected, 0, oldMode) : expected;
}

/** A file's mode is never zero, since it includes the file's type. */
function replacesFile(expectation: Reading | undefined): boolean {
  return expectation !== undefined && !isUnread(expectation) && expectation.mode !== 0;
}

interface CopyJob<Path> {
  readonly from: Path;
  readonly to: Path;
  readonly expectation: Reading | undefined;
  readonly destination: ScannedRoot;
  readonly options: CopyFileOptions;
  readonly onBytes: OnBytes;
}

function copyAnyFile({ from, to, expectation, destination, options, onBytes }: CopyJob<Place>): Task<Reading> {
  return replaceThrough(to, function* (temporary) {
    const old = replacesFile(expectation) ? yield* lstatIfAny(to) : undefined;
    const expected = expectation && expectedOf({ hex: expectation.hex, stamp: expectation });
    const reading = yield* stageCopy({ from, temporary, old, expected }, options, onBytes);
    yield* requireSameRoot(destination);
    // This is the last chance to stop before the file is in place.
    onBytes(reading.size);
    return reading;
  });
}

let ownBuffer: Buffer | undefined;

/** Node's permission model forbids some of the calls that a copy makes here. */
const RESTRICTED = 'permission' in process;

function isSameRoot({ root, rootMark }: ScannedRoot): boolean {
  return rootMark === undefined || identityKeyOf(fs.statSync(root.path, { bigint: true })) === rootMark.key;
}

/** Says whether the copy is in place. */
function writeSmallFile(
  { to, expectation, destination, options, onBytes }: CopyJob<string>,
  bytes: Uint8Array,
  source: Stats,
): boolean {
  const old = replacesFile(expectation) ? fs.lstatSync(to, { throwIfNoEntry: false }) : undefined;
  const { mode, owner } = attributesFor(options, source, old);
  const temporary = to.slice(0, to.lastIndexOf('/') + 1) + temporaryName();
  const descriptor = fs.openSync(temporary, 'wx', temporaryModeFor(source));
  try {
    try {
      let written = 0;
      while (written < bytes.length) written += fs.writeSync(descriptor, bytes, written, bytes.length - written);
      fs.futimesSync(descriptor, fileTime(source.atimeMs), fileTime(source.mtimeMs));
      if (owner && !NATIVE.windows) fs.fchownSync(descriptor, owner.uid, owner.gid);
      fs.fchmodSync(descriptor, mode);
    } finally {
      fs.closeSync(descriptor);
    }
    onBytes(0);
    if (isSameRoot(destination)) {
      fs.renameSync(temporary, to);
      return true;
    }
  } catch (error) {
    fs.unlinkSync(temporary);
    throw error;
  }
  fs.unlinkSync(temporary);
  return false;
}

/** The straight-line form for a small file, which gives up on anything unusual as those of hashing do. */
function copySmallFile(job: CopyJob<string>): Reading | undefined {
  const { from, expectation, options } = job;
  if (options.fsync || !expectation || RESTRICTED) return undefined;
  ownBuffer ??= borrowBuffer();
  try {
    const descriptor = fs.openSync(from, readingFlags(options.follow));
    let stats: Stats;
    let bytes: Uint8Array | undefined;
    try {
      stats = fs.fstatSync(descriptor);
      bytes = readSmall(descriptor, stats, ownBuffer);
      if (isUnread(expectation) && !isAsOpened(expectation, statusOf(descriptor))) return undefined;
    } finally {
      fs.closeSync(descriptor);
    }
    if (!bytes || hasHoles(stats)) return undefined;
    const hex = hashBytes(options, bytes);
    if (!isUnread(expectation) && hex !== expectation.hex) return undefined;
    const isInPlace = writeSmallFile(job, bytes, stats);
    return isInPlace ? bareReading(hex, bytes.length) : undefined;
  } catch (error) {
    return giveUp(error);
  }
}

export const MIRROR_JOB: JobKind<CopySpec, Reading> = {
  name: 'mirror',
  create(spec, systems) {
    const options = { ...spec, algorithm: algorithmNamed(spec.algorithm) };
    const source = { fs: systems.from, path: spec.source };
    const destination = { root: { fs: systems.to, path: spec.destination }, rootMark: spec.destinationMark };
    // The straight-line form knows the destination's root by its inode alone.
    const hasInodes = spec.destinationMark?.times === undefined;
    const hasShortcut =
      source.fs.isDisk && systems.to.isDisk && hasInodes && options.algorithm.builtIn && spec.source.isWellFormed();
    return {
      ...readingsBy(options.algorithm),
      task: (path, expectation, onBytes) =>
        copyAnyFile({
          from: placeIn(source, path),
          to: placeIn(destination.root, path),
          expectation,
          destination,
          options,
          onBytes,
        }),
      shortcut(path, expectation, onBytes) {
        const to = `${spec.destination}/${path}`;
        if (!hasShortcut || !to.isWellFormed()) return undefined;
        return copySmallFile({ from: `${spec.source}/${path}`, to, expectation, destination, options, onBytes });
      },
    };
  },
};
