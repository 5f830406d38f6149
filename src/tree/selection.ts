// Which paths of a tree count. It works on relative paths alone, so it can also be asked about another tree's.
import type { Ignore } from 'ignore';
import { asError, PathError, quote } from '../errors.js';
import { compileGlob, splitGlobs } from '../files/glob.js';
import { excludeRules, ignoreRules } from '../files/ignore-rules.js';
import { ancestorsIn, nameIn } from '../io/relative.js';
import { isPromise } from '../io/task.js';
import type { Recipe, SelectionOptions } from './options.js';

type Test = (path: string) => boolean;

function filterTest(filter: NonNullable<SelectionOptions['filter']>, root: string | undefined): Test {
  if (typeof filter === 'function') {
    return (path) => {
      const verdict: unknown = filter(path);
      // A promise is truthy, and would select everything.
      if (isPromise(verdict)) throw new PathError('ERR_INVALID_OPTION', root, "option 'filter' must not be async");
      return Boolean(verdict);
    };
  }
  const rules = filter.map((text) => {
    try {
      if (!/^[-+]/.test(text)) throw new Error('it must start with + or -');
      return { takes: text.startsWith('+'), pattern: new RegExp(text.slice(1), 's') };
    } catch (cause) {
      const reason = `the filter rule ${quote(text)} is invalid: ${asError(cause).message}`;
      throw new PathError('ERR_INVALID_OPTION', root, reason, { cause });
    }
  });
  return (path) => rules.findLast(({ pattern }) => pattern.test(path) || pattern.test(`/${path}`))?.takes ?? true;
}

export class Selection {
  private readonly fileTests: Test[] = [];
  private readonly directoryTests: Test[] = [];
  /** The rules of each directory that has a `.gitignore`, by its path and a slash. */
  private readonly ignoreFiles = new Map<string, Ignore>();
  readonly readsIgnoreFiles: boolean;

  constructor({ options, scheme }: Recipe, root: string | undefined) {
    const { glob, filter, exclude = [], gitignore = false, dot = true } = options;
    this.readsIgnoreFiles = gitignore === true;
    if (!dot) this.require((path) => !nameIn(path).startsWith('.'));
    if (gitignore === true || scheme === 'git') this.require((path) => nameIn(path) !== '.git');
    const excluded = excludeRules([typeof gitignore === 'boolean' ? [] : gitignore, exclude].flat());
    if (excluded) this.requireByKind((path) => !excluded.ignores(path));
    if (gitignore === true) this.requireByKind((path) => !this.isIgnored(path));
    if (glob !== undefined) this.requireGlobs(glob, root);
    if (filter) this.fileTests.push(filterTest(filter, root));
  }

  require(ofFile: Test, ofDirectory = ofFile): void {
    this.fileTests.push(ofFile);
    this.directoryTests.push(ofDirectory);
  }

  private requireByKind(test: Test): void {
    this.require(test, (path) => test(`${path}/`));
  }

  private requireGlobs(patterns: string | readonly string[], root: string | undefined): void {
    const { wanted, unwanted } = splitGlobs(patterns);
    const outside = [...wanted, ...unwanted].find((pattern) => /^\/|(?:^|\/)\.\.(?:\/|$)/.test(pattern));
    if (outside !== undefined) {
      throw new PathError('ERR_INVALID_OPTION', root, `the glob ${quote(outside)} must be relative and stay inside`);
    }
    const exceptions = unwanted.map((pattern) => compileGlob(pattern, true));
    const globs = (wanted.length === 0 && unwanted.length > 0 ? ['**'] : wanted).map((text) => compileGlob(text, true));
    this.require(
      (path) => globs.some((glob) => glob.match(path)) && !exceptions.some((glob) => glob.match(path)),
      (path) => globs.some((glob) => glob.match(path, true)),
    );
  }

  addIgnoreFile(directory: string, text: string): void {
    this.ignoreFiles.set(directory && `${directory}/`, ignoreRules(text.replace(/^\ufeff/, '')));
  }

  /** The nearest `.gitignore` that speaks of the path decides. A directory's path ends in a slash. */
  private isIgnored(path: string): boolean {
    let included = false;
    for (const prefix of ['', ...ancestorsIn(path.replace(/\/$/, '')).map((outer) => `${outer}/`)].reverse()) {
      const rules = this.ignoreFiles.get(prefix);
      const inner = path.slice(prefix.length);
      const verdict = rules?.test(inner);
      if (verdict?.unignored) included = true;
      else if (verdict?.ignored && !included) return true;
      // Otherwise these outer rules would go on to ignore all below a directory that an inner file has let back in.
      else if (verdict?.ignored && path.endsWith('/')) rules?.add(`!/${inner.replace(/[\\*?[\]]/g, '\\$&')}`);
    }
    return false;
  }

  get takesAll(): boolean {
    return this.fileTests.length === 0;
  }

  /** Whether a directory is entered, given that its parent was. */
  enters(path: string): boolean {
    return this.directoryTests.every((test) => test(path));
  }

  /** Whether a file counts, given that its parent was entered. */
  takes(path: string): boolean {
    return this.fileTests.every((test) => test(path));
  }

  /** Whether an entry at this path would count, wherever it is. */
  reaches(path: string, isDirectory = false): boolean {
    if (this.takesAll) return true;
    return (
      ancestorsIn(path).every((outer) => this.enters(outer)) && (!isDirectory || this.enters(path)) && this.takes(path)
    );
  }
}
