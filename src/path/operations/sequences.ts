import { lines, TEXT_RULES } from '../../content/text.js';
import { walk } from '../../files/walk.js';
import { streamDirectory } from '../../io/directory.js';
import { mapFlow } from '../../io/flow.js';
import { readChunks } from '../../io/read.js';
import { atLeast, checkArgument, checkOptions, COUNT, FLAG, FUNCTION, optional } from '../../options.js';
import { derive } from '../../pure/derive.js';
import { NATIVE } from '../../pure/flavour.js';
import { listedChildOf } from '../../pure/navigation.js';
import { at, type Flows } from './operation.js';

/**
 * Options of {@link Path.walk}.
 *
 * @category Options
 */
export interface WalkOptions<Entry> {
  /** Asked about each directory. A truthy answer leaves it out, with all below it. */
  prune?: (directory: Entry) => unknown;
  /** 1 gives the children alone. Default: no limit. */
  maxDepth?: number;
  /** Enter links to directories. A cycle is an error. Default: `false`. */
  followSymlinks?: boolean;
}

/** The lazy methods. */
export const sequences = {
  walk(path, options) {
    const {
      prune,
      maxDepth = Infinity,
      followSymlinks = false,
    } = checkOptions(options, { prune: FUNCTION, maxDepth: COUNT, followSymlinks: FLAG }, path.path);
    const rules = { prune: prune && ((text: string): unknown => prune(derive(path, text))), maxDepth, followSymlinks };
    return mapFlow(walk(at(path), rules), (text) => derive(path, text));
  },
  opendir: (path) => mapFlow(streamDirectory(at(path)), (name) => derive(path, listedChildOf(NATIVE, path.path, name))),
  *lines(path, options) {
    yield* lines(at(path), checkOptions(options, TEXT_RULES, path.path));
  },
  *chunks(path, size) {
    checkArgument('the chunk size', size, optional(atLeast(1)), path.path);
    yield* readChunks(at(path), size);
  },
} satisfies Partial<Flows>;
