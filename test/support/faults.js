// File systems that misbehave, on top of the real one.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** A copy of node:fs in which `around(name, parameters, proceed)` runs in place of each call, in both its forms. */
export function intercepted(around) {
  const wrapped = { ...fs };
  for (const name of Object.keys(fs)
    .filter((key) => key.endsWith('Sync'))
    .map((key) => key.slice(0, -4))) {
    const original = name === 'realpath' ? fs.realpathSync.native : fs[`${name}Sync`];
    const sync = (...parameters) =>
      around(name, parameters, (...changed) => original(...(changed.length > 0 ? changed : parameters)));
    wrapped[`${name}Sync`] = sync;
    wrapped[name] = (...parameters) => {
      const done = parameters.pop();
      Promise.resolve()
        .then(() => sync(...parameters))
        .then((result) => done(null, result), done);
    };
  }
  return wrapped;
}

export const systemError = (code, syscall) =>
  Object.assign(new Error(`${code}: injected, ${syscall}`), { code, syscall });

/** Fails its call number `nth`, and logs the names of all. A descriptor is closed even if `close` fails. */
export function failingAt(nth, code, calls = []) {
  return intercepted((name, parameters, proceed) => {
    if (calls.push(name) !== nth) return proceed();
    if (name === 'close') proceed();
    throw systemError(code, name);
  });
}

/** Below `root`, ignores letter case and Unicode form and keeps the first spelling, as APFS does. */
export function folding(root) {
  const key = (name) => name.normalize('NFD').toLowerCase();
  const actual = (path) => {
    if (typeof path !== 'string' || !path.startsWith(`${root}/`)) return path;
    const parent = actual(dirname(path));
    const names = fs.statSync(parent, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(parent) : [];
    return join(parent, names.find((name) => key(name) === key(basename(path))) ?? basename(path));
  };
  return intercepted((_, parameters, proceed) => proceed(...parameters.map(actual)));
}

/** A file system whose async calls wait, and then take effect one at a time in an order that `seed` decides. */
export function shuffled(seed) {
  const wrapped = intercepted((_, __, proceed) => proceed());
  const waiting = [];
  function step() {
    seed = (Math.imul(seed, 1103515245) + 12345) >>> 0;
    waiting.splice((seed >>> 16) % waiting.length, 1)[0]();
    if (waiting.length > 0) setImmediate(step);
  }
  for (const [name, call] of Object.entries(wrapped).filter(([key]) => `${key}Sync` in wrapped)) {
    wrapped[name] = (...parameters) => void (waiting.push(() => call(...parameters)) === 1 && setImmediate(step));
  }
  return wrapped;
}
