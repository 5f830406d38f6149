// Lets a test act at a chosen moment of a mirror on the real disk, on the code path that users run.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { expect, onTestFinished } from 'vitest';
import { scratch, survey } from '../support/trees.js';
import { wrapCalls } from './interference/wrap-calls.cjs';

const LEFTOVER = '.pathsum-0123456789abcdef0123.tmp';

const listeners = new Set();
let isListening = true;

wrapCalls((syscall, parameters) => {
  if (!isListening) return undefined;
  // What a listener does to the disk is not reported to the listeners.
  isListening = false;
  try {
    const outcomes = [...listeners].map((listener) => listener(syscall, parameters));
    return outcomes.find((outcome) => outcome instanceof Error);
  } finally {
    isListening = true;
  }
});

/** Calls `listener(syscall, parameters)` before each call of this thread. If it gives an error, that call fails. */
export function onEachCall(listener) {
  listeners.add(listener);
  onTestFinished(() => listeners.delete(listener));
}

/** Runs `act` once, just before the first `syscall` on a path that ends in `ending`. The test fails if there is none. */
export function justBefore(syscall, ending, act) {
  let hasActed = false;
  onEachCall((name, parameters) => {
    const hasPath = parameters.slice(0, 2).some((path) => String(path).endsWith(ending));
    if (hasActed || name !== syscall || !hasPath) return undefined;
    hasActed = true;
    return act();
  });
  onTestFinished(() => expect(hasActed, `whether ${syscall} was called on ${ending}`).toBe(true));
}

/** Runs `act` when the plan is made and nothing has changed yet. A mirror's first action is to clear a leftover. */
export function afterPlanning(destination, act) {
  fs.writeFileSync(`${destination}/${LEFTOVER}`, '');
  justBefore('unlink', LEFTOVER, act);
}

/** A source and a destination in a directory of this test's own. `look()` gives what the destination holds. */
export function twoTrees(sourceTree, destinationTree, otherTree = {}) {
  const under = (prefix, tree) => Object.entries(tree).map(([path, content]) => [`${prefix}/${path}`, content]);
  const root = scratch({
    ...Object.fromEntries([...under('from', sourceTree), ...under('to', destinationTree)]),
    ...otherTree,
  });
  const [from, to] = [`${root}/from`, `${root}/to`];
  for (const directory of [from, to]) fs.mkdirSync(directory, { recursive: true });
  return { root, from, to, source: Path.of(from), look: () => survey(to) };
}

export const modeOf = (path) => fs.lstatSync(path).mode & 0o7777;
export const inodeOf = (path) => fs.lstatSync(path, { bigint: true }).ino;

/** Writes other bytes of the same length into a file, and puts its modification time back. */
export function rewriteUnseen(path, text) {
  fs.utimesSync(path, 1000, 1000);
  fs.writeFileSync(path, text);
  fs.utimesSync(path, 1000, 1000);
}
