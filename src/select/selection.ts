// Which paths of a tree count. It works on relative paths alone, so it can also be asked about another tree's.
import type { Place } from '../io/place.js';
import { nameIn, parentIn } from '../io/relative.js';
import type { Task } from '../io/task.js';
import {
  type Candidate,
  type Condition,
  conditionsOf,
  NOT_IGNORED,
  type OpenDirectory,
  type Test,
} from './conditions.js';
import { IgnoreFiles, IgnoreMatcher } from './ignore-matcher.js';
import { readParentRules, readParentRulesOfDestination } from './ignore-parents.js';
import { type FileSelection, readsIgnoreFiles, readsParents } from './options.js';

/** The parts of a selection that depend on the disk. A walk completes them: see `Walker.selectionSoFar`. */
export interface TreeFacts {
  /** Present if ignore files are obeyed. Before a walk, it has only those above the tree. */
  readonly ignoreFiles?: IgnoreFiles | undefined;
  /** Present if no mount point is entered. It has those that a walk has stopped at. */
  readonly mountPoints?: ReadonlySet<string> | undefined;
}

export interface LayerOptions {
  /** Conditions that hold besides those of the layers. */
  readonly conditions?: readonly Condition[];
  /** Whether the tree is a mirror's destination, which is never ignored as a whole. */
  readonly isDestination?: boolean;
}

function passesAll(tests: readonly Test[], entry: Candidate): boolean {
  for (const test of tests) {
    if (!test(entry)) return false;
  }
  return true;
}

function* ignoreFilesAbove(
  root: Place,
  layers: readonly FileSelection[],
  isDestination: boolean,
): Task<IgnoreFiles | undefined> {
  const ignoring = layers.filter(readsIgnoreFiles);
  if (ignoring.length === 0) return undefined;
  const caseSensitive = ignoring.every((chosen) => chosen.caseSensitive !== false);
  if (!ignoring.some(readsParents)) return new IgnoreFiles(IgnoreMatcher.empty(caseSensitive));
  const read = isDestination ? readParentRulesOfDestination : readParentRules;
  return new IgnoreFiles(yield* read(root, caseSensitive));
}

/** A selection never changes, so any number of walks can share one. */
export class Selection {
  private readonly fileTests: readonly Test[];
  private readonly directoryTests: readonly Test[];
  private readonly enteringTests: readonly Test[];
  /** Paths are mostly asked about in order, so the answer for the latest directory is worth keeping. */
  private latest: { readonly path: string; readonly opened: OpenDirectory | undefined } | undefined;

  constructor(
    readonly conditions: readonly Condition[],
    readonly facts: TreeFacts = {},
  ) {
    this.fileTests = conditions.flatMap(({ selectsFile }) => selectsFile ?? []);
    this.directoryTests = conditions.flatMap(({ selectsDirectory }) => selectsDirectory ?? []);
    this.enteringTests = conditions.flatMap(({ entersDirectory }) => entersDirectory ?? []);
  }

  /** What all of `layers` select in the tree at `root`. */
  static *of(root: Place, layers: readonly FileSelection[], options: LayerOptions = {}): Task<Selection> {
    const { conditions: others = [], isDestination = false } = options;
    const conditions = [...others, ...layers.flatMap((chosen) => conditionsOf(chosen, root.path))];
    const ignoreFiles = yield* ignoreFilesAbove(root, layers, isDestination);
    // The ignore files come first, so that a filter function is not asked about what they ignore.
    if (ignoreFiles) conditions.unshift(NOT_IGNORED);
    const mountPoints = layers.some((chosen) => chosen.oneFileSystem) ? new Set<string>() : undefined;
    return new Selection(conditions, { ignoreFiles, mountPoints });
  }

  get oneFileSystem(): boolean {
    return this.facts.mountPoints !== undefined;
  }

  get selectsAll(): boolean {
    return this.conditions.length === 0 && (this.facts.mountPoints?.size ?? 0) === 0;
  }

  // A walk asks the next five questions, about the entries of a directory that it has entered.

  selectsFile(entry: Candidate): boolean {
    return passesAll(this.fileTests, entry);
  }

  selectsDirectory(entry: Candidate): boolean {
    return passesAll(this.directoryTests, entry);
  }

  entersDirectory(entry: Candidate): boolean {
    return passesAll(this.enteringTests, entry);
  }

  /** Whether the directory would be selected if a glob matched it. */
  selectsDespiteGlobs(entry: Candidate): boolean {
    return this.conditions.every(({ isGlob, selectsDirectory }) => isGlob ?? selectsDirectory?.(entry) ?? true);
  }

  /** Whether the directory would be entered if a glob could match in it. */
  entersDespiteGlobs(entry: Candidate): boolean {
    return this.conditions.every(({ isGlob, entersDirectory }) => isGlob ?? entersDirectory?.(entry) ?? true);
  }

  // The next two can be asked about any path, whether or not the tree has it.

  /** Whether a walk would come to this directory and enter it. */
  enters(directory: string): boolean {
    return this.selectsAll || this.open(directory) !== undefined;
  }

  /** Whether a walk would come to this path and select it. An empty directory is held to the tests of a file too. */
  selects(path: string, isDirectory = false): boolean {
    if (this.selectsAll) return true;
    const entry = this.candidateAt(path);
    if (!entry) return false;
    if (isDirectory && !this.selectsDirectory(entry)) return false;
    return this.selectsFile(entry);
  }

  /** The entry at a path, if its directory is entered. */
  private candidateAt(path: string): Candidate | undefined {
    const parent = this.open(parentIn(path));
    return parent && { path, name: nameIn(path), parent };
  }

  private open(path: string): OpenDirectory | undefined {
    if (this.latest?.path !== path) this.latest = { path, opened: this.openAnew(path) };
    return this.latest.opened;
  }

  private openAnew(path: string): OpenDirectory | undefined {
    const { ignoreFiles, mountPoints } = this.facts;
    const ignore = ignoreFiles?.matcherIn(path);
    if (path === '') return { path, ignore, entry: undefined };
    const entry = this.candidateAt(path);
    if (!entry || !this.entersDirectory(entry) || mountPoints?.has(path)) return undefined;
    return { path, ignore, entry };
  }
}
