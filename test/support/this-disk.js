// What the disk under the tests can hold. It can hold all unless test/systems/run.js has put a model there.
import { createRequire } from 'node:module';

const { DISKS } = createRequire(import.meta.url)('./disks/disks.cjs');

const MODEL = DISKS[process.env.PATHSUM_DISK];

/** Whether a path lies on the model. */
export const isOnModel = (path) => MODEL !== undefined && path.startsWith(process.env.PATHSUM_DISK_ROOT);

/** A like tree that the disk can hold: of two names that are one there the first, and files where it has no links. */
export function fitting(tree) {
  if (!MODEL) return tree;
  const spellings = new Map();
  const fits = ([path]) => {
    if (MODEL.stored(path) !== path) return false;
    const prefixes = path.split('/').map((_, index, names) => names.slice(0, index + 1).join('/'));
    if (prefixes.some((prefix) => (spellings.get(MODEL.key(prefix)) ?? prefix) !== prefix)) return false;
    for (const prefix of prefixes) spellings.set(MODEL.key(prefix), prefix);
    return true;
  };
  const held = (content) => (typeof content.link === 'string' && !MODEL.hasLinks ? `link to ${content.link}` : content);
  const entries = Object.entries(tree).filter(fits);
  return Object.fromEntries(entries.map(([path, content]) => [path, held(content)]));
}
