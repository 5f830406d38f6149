// Node's own modules. `require` of one fails in a user's ES module bundle, and `import` loads more than most programs
// use. So they are fetched like this, the rarer ones on first use.

/** The machine's own `node:fs`, whatever a test runner has put in its place. */
export const fs = process.getBuiltinModule('node:fs');
export const buffer = process.getBuiltinModule('node:buffer');
export const nodePath = process.getBuiltinModule('node:path');
export const url = process.getBuiltinModule('node:url');
export const util = process.getBuiltinModule('node:util');
export const asyncHooks = (): typeof import('node:async_hooks') => process.getBuiltinModule('node:async_hooks');
export const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');
export const nodeModule = (): typeof import('node:module') => process.getBuiltinModule('node:module');
export const os = (): typeof import('node:os') => process.getBuiltinModule('node:os');
export const stream = (): typeof import('node:stream') => process.getBuiltinModule('node:stream');
export const threads = (): typeof import('node:worker_threads') => process.getBuiltinModule('node:worker_threads');
export const timerPromises = (): typeof import('node:timers/promises') =>
  process.getBuiltinModule('node:timers/promises');
export const v8 = (): typeof import('node:v8') => process.getBuiltinModule('node:v8');
export const vm = (): typeof import('node:vm') => process.getBuiltinModule('node:vm');
export const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');
export const childProcess = (): typeof import('node:child_process') => process.getBuiltinModule('node:child_process');

const { setImmediate, setTimeout, clearTimeout } = process.getBuiltinModule('node:timers');
/** Node's own timers, which a test runner's fake ones do not stop. */
export const timers = { setImmediate, setTimeout, clearTimeout };

/**
 * The true working directory. If the program has loaded graceful-fs, `process.cwd` is cached, and in a worker thread it
 * misses a `chdir` of the main thread.
 */
export function workingDirectory(): string {
  const mayBeStale = Symbol.for('graceful-fs.queue') in globalThis && !threads().isMainThread;
  if (!mayBeStale) return process.cwd();
  try {
    return fs.realpathSync.native('.');
  } catch (error) {
    // A drive without realpath, such as a RAM disk on Windows, leaves only the cached answer. It serves if it still
    // names this directory.
    const cached = process.cwd();
    const actual = fs.statSync('.', { bigint: true });
    const named = fs.statSync(cached, { bigint: true });
    if (actual.ino !== named.ino || actual.dev !== named.dev || actual.ctimeNs !== named.ctimeNs) throw error;
    return cached;
  }
}

/** The file that this code was loaded from. It is unknown in a user's ES module bundle. */
export function ownFile(): string | undefined {
  return typeof __filename === 'string' ? __filename : undefined;
}
