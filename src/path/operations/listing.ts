import { findUpward } from '../../files/find.js';
import { glob } from '../../files/glob.js';
import { listChildren, listSiblings } from '../../files/walk.js';
import { derive, textOf } from '../../pure/derive.js';
import { asPaths, at, type Tasks } from './operation.js';

/** Finding other paths from this one. Results are joined onto it. */
export const listing = {
  children: (path) => asPaths(path, listChildren(at(path))),
  siblings: (path) => asPaths(path, listSiblings(at(path))),
  glob: (path, patterns, options = {}) => asPaths(path, glob(at(path), patterns, options)),
  *backfind(path, name) {
    const found = yield* findUpward(at(path), textOf(path, name));
    return found === undefined ? undefined : derive(path, found);
  },
} satisfies Partial<Tasks>;
