import { lines, TEXT_RULES } from '../../content/text.js';
import { streamDirectory } from '../../io/directory.js';
import { mapFlow } from '../../io/flow.js';
import { readChunks } from '../../io/read.js';
import { atLeast, checkArgument, checkOptions, FLAG, FUNCTION, optional } from '../../options.js';
import { derive, deriving } from '../../pure/derive.js';
import { NATIVE } from '../../pure/flavour.js';
import { listedChildOf } from '../../pure/navigation.js';
import { walk } from '../../select/list.js';
import { LIST_RULES } from '../../select/options.js';
import type { Path } from '../path.js';
import { at, type Flows } from './operation.js';

const WALK_RULES = { ...LIST_RULES, prune: FUNCTION, followSymlinks: FLAG };

/** The lazy methods. Their values travel in batches, which spares the drivers a step for each. */
export const sequences = {
  walk(path, options) {
    const checked = checkOptions(options, WALK_RULES, path.path);
    return walk(at(path), { ...checked }, deriving(path));
  },
  opendir(path) {
    const childNamed = (name: string): Path => derive(path, listedChildOf(NATIVE, path.path, name));
    return mapFlow(streamDirectory(at(path)), (name) => [childNamed(name)]);
  },
  *lines(path, options) {
    yield* lines(at(path), checkOptions(options, TEXT_RULES, path.path));
  },
  *chunks(path, size) {
    checkArgument('the chunk size', size, optional(atLeast(1)), path.path);
    yield* mapFlow(readChunks(at(path), size), (chunk) => [chunk]);
  },
} satisfies Partial<Flows>;
