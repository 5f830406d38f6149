// The back end of async calls on the disk: fs-extra, which holds a call back while the process is short of descriptors.
import { fs as nodeFs, timers } from '../builtins.js';
import { hasCode } from '../errors.js';
import * as libraries from '../libraries.js';

/** The calls that fs-extra gets wrong, through graceful-fs under it. They go to `node:fs`. */
const KEPT_FROM_FS_EXTRA = new Set([
  // It hides a refusal from users other than root, and takes a missing lchmod for a success.
  ...['chmod', 'fchmod', 'lchmod', 'chown', 'fchown', 'lchown'],
  // On Windows it tries a refused rename again for a minute, where we have promised two seconds.
  'rename',
  // It sorts the entries by their text, which is the same for all and only takes time.
  'readdir',
]);

/** The calls that wait in fs-extra's queue. Any other that finds no descriptor waits in {@link waitingForDescriptor}. */
const QUEUED_BY_FS_EXTRA = new Set(['open', 'copyFile', 'writeFile']);

/** The methods of `node:fs` as they were when pathsum was loaded. */
const originals = new Map<string, unknown>();
let takenByFsExtra: Set<string> | undefined;

function currentMethod(name: string): unknown {
  return name === 'realpath' ? Reflect.get(nodeFs.realpath, 'native') : Reflect.get(nodeFs, name);
}

/** Notes a method of `node:fs` that will be called, so that a spy which later takes its place is noticed. */
export function noteOriginal(name: string): void {
  originals.set(name, currentMethod(name));
}

function isOriginal(name: string): boolean {
  return originals.get(name) === currentMethod(name);
}

/**
 * The object that takes an async call for the disk. fs-extra copies the methods of `node:fs` when it loads. So it gets
 * no call that has a spy now, which it would miss, or that had one then, which it would keep.
 */
export function asyncDiskFor(name: string): object {
  const fsExtra = libraries.fsExtra();
  if (!takenByFsExtra) {
    const unspied = [...originals.keys()].filter((own) => isOriginal(own));
    takenByFsExtra = new Set(unspied.filter((own) => !KEPT_FROM_FS_EXTRA.has(own)));
  }
  return takenByFsExtra.has(name) && isOriginal(name) ? fsExtra : nodeFs;
}

export function waitsByItself(backend: object, name: string): boolean {
  return backend !== nodeFs && QUEUED_BY_FS_EXTRA.has(name);
}

export function lacksDescriptor(error: unknown): boolean {
  return hasCode(error, 'EMFILE', 'ENFILE');
}

/** As in fs-extra's queue, a call fails once none of those that wait has got a descriptor for a minute. */
const PATIENCE = 60_000;
const LONGEST_PAUSE = 100;
let lastSuccess = 0;

/** Repeats a call for as long as it finds no descriptor. */
export async function waitingForDescriptor<Result>(call: () => Promise<Result>): Promise<Result> {
  const began = Date.now();
  for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE)) {
    try {
      const result = await call();
      lastSuccess = Date.now();
      return result;
    } catch (error) {
      const hasWaitedEnough = Date.now() - Math.max(began, lastSuccess) > PATIENCE;
      if (!lacksDescriptor(error) || hasWaitedEnough) throw error;
    }
    await new Promise((resume) => timers.setTimeout(resume, pause));
  }
}
