// What the parts of the executor share.
import type { Stats } from 'node:fs';
import { lstatIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import type { Journal } from '../journal.js';
import type { MirrorSettings } from '../options.js';
import type { Placement } from '../plan/action.js';
import type { Survey } from '../survey/facts.js';
import type { CopyFileOptions } from './copy-file.js';
import type { Operations } from './operations.js';
import type { ScannedTree } from './scanned-tree.js';

export interface Context {
  readonly settings: MirrorSettings;
  readonly source: ScannedTree;
  readonly destination: ScannedTree;
  readonly operations: Operations;
  readonly journal: Journal;
}

export function copyFileOptionsOf({ source, settings }: Survey): CopyFileOptions {
  const { algorithm, scheme, options } = source.recipe;
  const { fsync, owners, live, permissions } = settings;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Node has no other way to learn the umask
  const newFileMask = permissions === false ? 0o666 & ~process.umask() : undefined;
  return { algorithm, blob: scheme === 'git', follow: options.symlinks === 'follow', fsync, owners, live, newFileMask };
}

/** The status of what a write replaces. A path at which the survey saw no entry may lie behind a link. */
export function* oldStatusOf({ destination }: Context, { old }: Placement): Task<Stats | undefined> {
  return old && (yield* lstatIfAny(destination.at(old.spelling)));
}
