import type { Stats } from 'node:fs';
import { readSortedDirectory } from '../io/directory.js';
import { below, type Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { idOf } from './accounts.js';
import { parseMode } from './symbolic-mode.js';

/**
 * Options of the methods that change attributes.
 *
 * @category Options
 */
export interface AttributeOptions {
  /** Change all that is below a directory too. Links found there are never followed. Default: `false`. */
  recursive?: boolean | undefined;
  /** If the path itself is a link, change its target rather than the link. Default: `true`. */
  followSymlinks?: boolean | undefined;
}

type Change = (place: Place, stats: Stats, follow: boolean) => Task<void>;

function* applyTo(place: Place, options: AttributeOptions, change: Change, linksToo = true): Task<void> {
  const stats = yield* place.fs.stat(place.path, options.followSymlinks);
  const descend = options.recursive && stats.isDirectory();
  // A directory is changed after its contents, since the change may take away the right to enter it. One that cannot be
  // entered now is changed first.
  const locked = (stats.mode & 0o500) !== 0o500;
  if (!descend || locked) yield* change(place, stats, !stats.isSymbolicLink());
  if (!descend) return;
  for (const { name, type } of yield* readSortedDirectory(place)) {
    if (type === 'symlink' && !linksToo) continue;
    yield* applyTo(below(place, name), { recursive: true, followSymlinks: false }, change, linksToo);
  }
  if (!locked) yield* change(place, stats, true);
}

export function* changeMode(place: Place, mode: number | string, options: AttributeOptions): Task<void> {
  const change = typeof mode === 'number' ? (): number => mode & 0o7777 : parseMode(mode, place.path);
  const chmod: Change = ({ fs, path }, stats, follow) =>
    fs.chmod(path, change(stats.mode, stats.isDirectory()), follow);
  yield* applyTo(place, options, chmod, false);
}

export function* changeOwner(
  place: Place,
  user: number | string,
  group: number | string,
  options: AttributeOptions,
): Task<void> {
  const uid = yield* idOf('user', user, place.path);
  const gid = yield* idOf('group', group, place.path);
  // As in chown(2), the caller passes -1 for an id that is to stay.
  yield* applyTo(place, options, ({ fs, path }, stats, follow) =>
    fs.chown(path, uid < 0 ? stats.uid : uid, gid < 0 ? stats.gid : gid, follow),
  );
}

export function* changeTimes(place: Place, atimeMs: number, mtimeMs: number, options: AttributeOptions): Task<void> {
  yield* applyTo(place, options, ({ fs, path }, _, follow) => fs.utimes(path, atimeMs, mtimeMs, follow));
}
