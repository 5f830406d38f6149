// From inputs to their entries: one scan for each directory that inputs start in.
import type { Cache } from '../digest/cache.js';
import type { Controls } from '../digest/options.js';
import type { Recipe } from '../digest/recipe.js';
import { Scanner } from '../digest/scan.js';
import { byPath, type Entry, type Scan } from '../digest/snapshot.js';
import type { Place } from '../io/place.js';
import { requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';
import { compareBytes } from '../pure/names.js';
import { type Condition, NOT_GIT } from '../select/conditions.js';
import { GlobConditions } from '../select/glob-conditions.js';
import { type FileSelection, readsIgnoreFiles, readsParents } from '../select/options.js';
import { PatternRoot } from '../select/pattern-root.js';
import { Selection } from '../select/selection.js';
import { InputWalk } from './input-walk.js';
import { type Input, type ParsedInputs, startOf } from './inputs.js';

export interface InputRequest {
  readonly directory: Place;
  readonly inputs: ParsedInputs;
  /** The selection as the caller wrote it. The recipe has its normal form, which speaks of `directory` alone. */
  readonly given: FileSelection;
  readonly recipe: Recipe;
  readonly controls: Controls;
  /** What tells these inputs from others that have their digests in the same cache. */
  readonly label: string;
}

export interface InputScanOptions {
  readonly cache: Cache | undefined;
  readonly hidden?: readonly Place[];
  readonly conditions?: readonly Condition[];
  readonly withStamps?: boolean;
}

export interface InputScan {
  /** These have their names as seen from the directory, and are sorted. */
  readonly entries: readonly Entry[];
  readonly unmatched: readonly Input[];
  /** Whether all could be read. */
  readonly isWhole: boolean;
}

function* walksOf(base: PatternRoot, { inputs, recipe }: InputRequest, unmatched: Set<Input>): Task<InputWalk[]> {
  const walks = new Map<string, InputWalk>();
  for (const input of inputs.wanted) {
    for (const pattern of input.patterns) {
      const start = yield* startOf(base, pattern, input);
      const key = JSON.stringify([start.top.path, start.wayToBase]);
      const walk = walks.get(key) ?? new InputWalk(start, recipe.options.caseSensitive ?? true, unmatched);
      walk.add(start.pattern, input);
      walks.set(key, walk);
    }
  }
  return [...walks.values()];
}

function* scanWalk(
  walk: InputWalk,
  others: readonly Condition[],
  { recipe, controls, label }: InputRequest,
  { cache, hidden = [], conditions = [], withStamps = false }: InputScanOptions,
): Task<Scan> {
  const { options, scheme } = recipe;
  const { dot, caseSensitive, oneFileSystem, symlinks } = options;
  const gitignore = readsIgnoreFiles(options) && { parents: readsParents(options) };
  const selection = yield* Selection.of(walk.top, [{ gitignore, dot, caseSensitive, oneFileSystem }], {
    conditions: [...walk.conditions, ...conditions, ...(scheme === 'git' ? [NOT_GIT] : []), ...others],
  });
  // With a selection at hand, the scanner uses the recipe's globs only to find its section of the cache.
  const labelled = { ...recipe, options: { ...options, glob: [label, options.glob ?? []].flat() } };
  const mayFollow = symlinks === undefined && !walk.takesAll;
  const scanner = yield* Scanner.begin(walk.top, labelled, controls, {
    cache,
    hidden,
    selection,
    withStamps,
    follows: mayFollow ? (link, place) => walk.follows(link, place) : undefined,
    onEntry: (path, type) => walk.notice(path, type),
  });
  walk.notice('', 'directory');
  return yield* scanner.run();
}

function compareEntries(left: Entry, right: Entry): number {
  return byPath(left, right) || compareBytes(left.hex + left.kind, right.hex + right.kind);
}

/** Two walks may come to one file. Links can also give two files one name, and then both count. */
function withoutRepeats(entries: Entry[]): Entry[] {
  return entries.sort(compareEntries).filter((entry, index) => {
    const previous = entries[index - 1];
    return !previous || compareEntries(previous, entry) !== 0;
  });
}

export function* scanInputs(request: InputRequest, options: InputScanOptions): Task<InputScan> {
  const { directory, inputs, given, recipe } = request;
  yield* requireDirectory(directory);
  const base = yield* PatternRoot.of(directory, recipe.options.caseSensitive);
  const globConditions = yield* GlobConditions.of(base, inputs.exceptions, given, recipe.options);
  const unmatched = new Set(inputs.wanted);
  const walks = yield* walksOf(base, request, unmatched);
  let entries: Entry[] = [];
  let isWhole = true;
  for (const walk of walks) {
    const top = walk.startsAtBase ? base : yield* PatternRoot.of(walk.top);
    const conditions = yield* globConditions.forWalkFrom(top);
    if (!conditions) continue;
    const scan = yield* scanWalk(walk, conditions, request, options);
    const withName = (entry: Entry): Entry => ({ ...entry, path: walk.nameOf(entry.path) });
    entries = entries.concat(walk.startsAtBase ? scan.entries : scan.entries.map(withName));
    if (scan.errors.size > 0) isWhole = false;
  }
  const isInOrder = walks.every((walk) => walk.startsAtBase);
  return { entries: isInOrder ? entries : withoutRepeats(entries), unmatched: [...unmatched], isWhole };
}
