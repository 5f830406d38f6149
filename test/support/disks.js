// Model disks for single tests. test/systems/run.js runs whole suites over them.
import { createRequire } from 'node:module';
import { onTestFinished } from 'vitest';
import { plant, scratch } from './trees.js';

// Through `require`, so that this is the very instance that a preload has installed.
const require = createRequire(import.meta.url);
const { install, unmodelled } = require('./disks/model.cjs');
export const { DISKS, TRAITS } = require('./disks/disks.cjs');

/**
 * A directory that behaves as `disk` does in this thread, until the test ends. Its sibling `../plain` is an ordinary
 * one, for a source that the disk could not hold.
 */
export function scratchOn(disk, tree = {}) {
  const root = plant(`${scratch({ plain: 'directory/' })}/disk`, tree);
  onTestFinished(install(disk, root));
  return root;
}

/** The environment of a process in which `root` is the named disk, also for its workers. */
export function environmentOn(name, root) {
  const NODE_OPTIONS = `--require ${JSON.stringify(require.resolve('./disks/preload.cjs'))}`;
  return { ...process.env, NODE_OPTIONS, PATHSUM_DISK: name, PATHSUM_DISK_ROOT: root };
}

export function kindOfLink(root, path) {
  return unmodelled(() => TRAITS.kindOf(root, `${root}/${path}`));
}
