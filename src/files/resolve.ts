import { childProcess, nodePath, os, workingDirectory } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { awaited } from '../io/flow.js';
import { isForbidden } from '../io/open-file.js';
import { above, below, DISK, nameOf, type Place } from '../io/place.js';
import { attempt, isAsync, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { ancestry, childOf, segmentsBelow } from '../pure/navigation.js';
import { isAbsolute, segmentsOf } from '../pure/parts.js';
import { readAll } from './read.js';
import { identityOf, isMissing, isSameFile, isSameIdentity, lstatIfAny } from './status.js';

/** Absolute and clean, by text. */
export function resolved(path: string, base = '.'): string {
  const needsStart = NATIVE.windows || !(path.startsWith('/') || base.startsWith('/'));
  return nodePath.resolve(needsStart ? workingDirectory() : '', base, path);
}

/** An absolute name for the very place that the system would find, which for `link/..` is not the clean one. */
export function* anchored(place: Place): Task<Place> {
  const climbs = segmentsOf(NATIVE, place.path).includes('..');
  return { fs: place.fs, path: climbs ? yield* realpathAllowingMissing(place) : resolved(place.path) };
}

/** The real path of as much as exists, followed by the rest. A dangling link leads on to its target. */
export function* realpathAllowingMissing(place: Place, hops = 0): Task<string> {
  const { fs, path } = place;
  const parent = above(place);
  if (parent.path === path) return yield* fs.realpath(path);
  const real = yield* attempt(fs.realpath(path), isMissing);
  if (real !== undefined) return real;
  const directory = yield* realpathAllowingMissing(parent, hops);
  const own = { fs, path: resolved(childOf(NATIVE, directory, nameOf(place))) };
  if (!(yield* lstatIfAny(own))?.isSymbolicLink()) return own.path;
  if (hops > 40) throw new PathError('ERR_SYMLINK_CYCLE', path, 'its symbolic links form a cycle');
  const target = yield* fs.readlink(own.path);
  const next = isAbsolute(NATIVE, target) ? target : childOf(NATIVE, directory, target);
  return yield* realpathAllowingMissing({ fs, path: next }, hops + 1);
}

export function* realPlace(place: Place): Task<Place> {
  return { fs: place.fs, path: yield* realpathAllowingMissing(place) };
}

/** Resolves the directories on the way, but not the last name: the entry itself, even if it is a link. */
export function* realEntry(place: Place): Task<Place> {
  const name = nameOf(place);
  if (name === '..' || name === '.' || above(place).path === place.path) return yield* realPlace(place);
  return below(yield* realPlace(above(place)), name);
}

/**
 * The segments from `outer` down to `inner`, or nothing if it is not inside. Both are absolute and need not exist.
 * Device and inode decide, so a bind mount or another letter case does not hide it.
 */
export function* nesting(outer: Place, inner: Place): Task<string[] | undefined> {
  const identity = yield* identityOf(outer, false);
  if (!identity) return outer.fs.volume === inner.fs.volume ? segmentsBelow(NATIVE, outer.path, inner.path) : undefined;
  for (const path of ancestry(NATIVE, inner.path)) {
    const step = yield* attempt(identityOf({ fs: inner.fs, path }, path !== inner.path), isForbidden);
    if (isSameIdentity(identity, step)) return segmentsBelow(NATIVE, path, inner.path);
  }
  return undefined;
}

export function* contains(outer: Place, inner: Place, real: boolean): Task<boolean> {
  if (real) return (yield* nesting(yield* realPlace(outer), yield* realPlace(inner))) !== undefined;
  const inside = segmentsBelow(NATIVE, resolved(outer.path), resolved(inner.path)) !== undefined;
  return inside && outer.fs.volume === inner.fs.volume;
}

export function* homeOf(user: string | undefined): Task<string> {
  if (user === undefined) return os().homedir();
  const table = yield* attempt(readAll({ fs: DISK, path: '/etc/passwd' }), isMissing);
  const rows = (table?.toString() ?? '').split('\n').map((line) => line.split(':'));
  const home = rows.find(([name]) => name === user)?.[5];
  if (home) return home;
  const current = os().userInfo();
  if (current.username === user) return current.homedir;
  throw new PathError('ERR_INVALID_PATH', `~${user}`, `there is no user ${quote(user)} in /etc/passwd`);
}

function* withHome(path: string): Task<string> {
  const [first = ''] = segmentsOf(NATIVE, path);
  if (!path.startsWith('~')) return path;
  return (yield* homeOf(first.slice(1) || undefined)) + path.slice(first.length);
}

export function* expanded(path: string, base = '.'): Task<string> {
  return resolved(yield* withHome(path), yield* withHome(base));
}

export function* longPath({ fs, path }: Place): Task<string> {
  return NATIVE.windows && fs.isDisk ? yield* fs.realpath(path) : path;
}

/** Node has no call for 8.3 names, so this asks cmd.exe. The path goes by the environment, where it is not parsed. */
export function* shortPath({ fs, path }: Place): Task<string> {
  if (!NATIVE.windows || !fs.isDisk) return path;
  const real = yield* fs.realpath(path);
  const env = { ...process.env, PATHSUM_PATH: real };
  const shell = process.env.ComSpec ?? 'cmd.exe';
  const words = ['/d', '/u', '/c', 'for %I in ("%PATHSUM_PATH%") do @echo "%~sI"'];
  const options = { env, windowsVerbatimArguments: true, windowsHide: true, encoding: 'utf16le' } as const;
  const { execFile, execFileSync } = childProcess();
  const ask = (): Promise<string> =>
    new Promise((resolve, reject) => {
      execFile(shell, words, options, (error: Error | null, output) => (error ? reject(error) : resolve(output)));
    });
  const output = (yield* isAsync()) ? yield* awaited(ask) : execFileSync(shell, words, options);
  const short = output.trim().slice(1, -1);
  // Some versions of cmd.exe, Wine's among them, garble the answer.
  return (yield* attempt(isSameFile({ fs, path: short }, { fs, path: real }))) ? short : real;
}
