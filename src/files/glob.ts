// Globbing walks the tree with the parsed patterns in hand, so it enters only directories that can still match.
import type { Ignore } from 'ignore';
import type { Minimatch, ParseReturnFiltered as Part } from 'minimatch';
import { type DirectoryEntry, type FileType, readDirectory, typeOf } from '../io/directory.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { lstatIfAny, requireDirectory } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import * as libraries from '../libraries.js';
import { checkArgument, checkOptions, FLAG, oneOf, PATTERNS } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { sortByBytes } from '../pure/names.js';
import { listedChildOf } from '../pure/navigation.js';
import { anchorLength, anchorOf, isDots } from '../pure/parts.js';
import { excludeRules } from './ignore-rules.js';
import { leadsToDirectory } from './walk.js';

/**
 * Options of {@link Path.glob}.
 *
 * @category Options
 */
export interface GlobOptions {
  /** Let wildcards match dotfiles. Default: `false`. */
  dot?: boolean;
  /** Patterns in `.gitignore` syntax. An excluded directory is not entered. */
  exclude?: string | readonly string[];
  /** Only entries of this type. A link is a `'symlink'`, whatever it points to. */
  type?: 'file' | 'directory' | 'symlink';
}

/** Parses a glob. It is written with `/` and is case-sensitive on every system. */
export function compileGlob(pattern: string, dot: boolean): Minimatch {
  const options = { dot, nocomment: true, nonegate: true, platform: 'linux', optimizationLevel: 0 } as const;
  return new (libraries.minimatch().Minimatch)(pattern.replace(/^(?:\.\/+)+(?=.)/, ''), options);
}

/** Patterns that select, and those that a leading `!` turns into exceptions. */
export function splitGlobs(patterns: string | readonly string[]): { wanted: string[]; unwanted: string[] } {
  const list = [patterns].flat();
  const negated = (pattern: string): boolean => /^![^(]/.test(pattern);
  return {
    wanted: list.filter((pattern) => !negated(pattern)),
    unwanted: list.filter(negated).map((pattern) => pattern.slice(1)),
  };
}

/** What is left of a pattern: one part, and the parts after it. `**` is the only symbol. */
interface Rest {
  readonly part: Part;
  readonly next: Rest | undefined;
}

function chain(parts: readonly Part[]): Rest | undefined {
  return parts.reduceRight<Rest | undefined>((next, part) => ({ part, next }), undefined);
}

/** Adds the patterns that come of letting a `**` match nothing. */
function widened(rests: Iterable<Rest>): Rest[] {
  const all = new Set(rests);
  for (const { part, next } of all) if (typeof part === 'symbol' && next) all.add(next);
  return [...all];
}

/** What the patterns make of an entry. */
interface Lead extends DirectoryEntry {
  readonly matched: boolean;
  readonly matchedIfDirectory: boolean;
  /** What is left to match below it. */
  readonly onward: Rest[] | undefined;
}

function follow({ name, type }: DirectoryEntry, rests: Rest[], dot: boolean): Lead | undefined {
  const special = isDots(name);
  let matched = false;
  let matchedIfDirectory = false;
  let onward: Rest[] | undefined;
  for (const rest of rests) {
    const { part, next } = rest;
    if (typeof part === 'symbol') {
      if (special || (!dot && name.startsWith('.'))) continue;
      if (type === 'directory') (onward ??= []).push(rest);
    } else if (typeof part === 'string' ? part !== name : special || !part.test(name)) continue;
    if (!next) matched = true;
    else if (next.part === '') matchedIfDirectory = true;
    else if (typeof part !== 'symbol' && type !== 'file') (onward ??= []).push(next);
  }
  return matched || matchedIfDirectory || onward ? { name, type, matched, matchedIfDirectory, onward } : undefined;
}

class Search {
  readonly found: string[] = [];

  constructor(
    private readonly options: GlobOptions,
    private readonly excluded: Ignore | undefined,
    private readonly unwanted: Minimatch[],
  ) {}

  /** A fixed name is looked up, so `..` works and the directory need not be readable. */
  private *candidates(directory: Place, rests: Rest[]): Task<DirectoryEntry[]> {
    const fixed = new Set(rests.flatMap(({ part }) => (typeof part === 'string' && part !== '' ? [part] : [])));
    const lists = rests.some(({ part }) => typeof part !== 'string');
    const entries = lists ? ((yield* attempt(readDirectory(directory), leadsNowhere)) ?? []) : [];
    for (const name of fixed) {
      if (lists && name !== '.' && name !== '..') continue;
      const stats = yield* lstatIfAny({ fs: directory.fs, path: listedChildOf(NATIVE, directory.path, name) });
      if (stats) entries.push({ name, type: typeOf(stats) });
    }
    return entries;
  }

  *visit(directory: Place, prefix: string, rests: Rest[]): Task<void> {
    const entries = yield* this.candidates(directory, rests);
    for (const { name, type, matched, matchedIfDirectory, onward } of this.sift(directory, prefix, rests, entries)) {
      const child = { fs: directory.fs, path: listedChildOf(NATIVE, directory.path, name) };
      const isDirectory = type === 'directory' || (yield* leadsToDirectory(child, type));
      if (matched || (matchedIfDirectory && isDirectory)) this.accept(child.path, prefix + name, type);
      if (onward && isDirectory) yield* this.visit(child, `${prefix}${name}/`, widened(onward));
    }
  }

  /** Takes the entries that plainly match, and gives those for which it matters whether they are directories. */
  private sift(directory: Place, prefix: string, rests: Rest[], entries: DirectoryEntry[]): Lead[] {
    const leads: Lead[] = [];
    for (const entry of entries) {
      const lead = follow(entry, rests, this.options.dot ?? false);
      if (!lead) continue;
      const { name, type } = entry;
      if (!isDots(name) && this.excluded?.ignores(type === 'directory' ? `${prefix}${name}/` : prefix + name)) continue;
      if (lead.onward || lead.matchedIfDirectory) leads.push(lead);
      else this.accept(listedChildOf(NATIVE, directory.path, name), prefix + name, type);
    }
    return leads;
  }

  private accept(path: string, relative: string, type: FileType): void {
    if ((this.options.type ?? type) === type && !this.unwanted.some((glob) => glob.match(relative))) {
      this.found.push(path);
    }
  }
}

export function* glob(base: Place, patterns: string | readonly string[], options: GlobOptions): Task<string[]> {
  checkArgument('the pattern', patterns, PATTERNS, base.path);
  checkOptions(options, { dot: FLAG, exclude: PATTERNS, type: oneOf('file', 'directory', 'symlink') }, base.path);
  yield* requireDirectory(base);
  const { wanted, unwanted } = splitGlobs(patterns);
  const exceptions = unwanted.map((pattern) => compileGlob(pattern, true));
  const search = new Search(options, excludeRules(options.exclude), exceptions);
  const starts = new Map<string, Rest[]>();
  for (const pattern of wanted) {
    const anchored = !pattern.startsWith('\\') && anchorLength(NATIVE, pattern) > 0;
    const anchor = anchored ? pattern.slice(0, anchorLength(NATIVE, pattern)) : '';
    const rests = compileGlob(pattern.slice(anchor.length), options.dot ?? false).set.flatMap(
      (row) => chain(row) ?? [],
    );
    starts.set(anchor, [...(starts.get(anchor) ?? []), ...rests]);
  }
  for (const [anchor, rests] of starts) {
    yield* search.visit(anchor ? { fs: base.fs, path: anchorOf(NATIVE, anchor) } : base, anchor, widened(rests));
  }
  return sortByBytes(search.found).filter((path, index, sorted) => path !== sorted[index - 1]);
}
