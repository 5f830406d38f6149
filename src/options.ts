// The rules that arguments and options must meet, and the checks that apply them.
import { util } from './builtins.js';
import { optionNamed, PathError, phrase, quote } from './errors.js';

/** What a value must be, in words for the error and as a test. */
export interface Rule {
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
}

/** One rule for each option, so that the compiler notices an option without one. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export function rule(expected: string, accepts: (value: unknown) => boolean): Rule {
  return { expected, accepts };
}

export function oneOf(...choices: readonly string[]): Rule {
  return rule(`one of ${choices.map(quote).join(', ')}`, (value) => choices.some((choice) => choice === value));
}

export function either(first: Rule, second: Rule): Rule {
  return rule(`${first.expected}, or ${second.expected}`, (value) => first.accepts(value) || second.accepts(value));
}

export function optional({ expected, accepts }: Rule): Rule {
  return rule(expected, (value) => value === undefined || accepts(value));
}

/** A whole number, or `Infinity` for no limit. */
export function atLeast(least: number): Rule {
  return rule(`a whole number of at least ${least}`, (value) => {
    if (typeof value !== 'number' || value < least) return false;
    return Number.isInteger(value) || value === Infinity;
  });
}

/** The `mode` of a status has one of these above its permissions, to tell the type of file. A plain mode has 0. */
const FILE_TYPES = [0, 0o01, 0o02, 0o04, 0o06, 0o10, 0o12, 0o14];

function isMode(value: unknown): boolean {
  if (!COUNT.accepts(value)) return false;
  const fileType = Math.floor(Number(value) / 0o10000);
  return FILE_TYPES.includes(fileType);
}

/** `pathText` checks a path closely when it is used, so any object passes here. */
function mayBePath(value: unknown): boolean {
  return typeof value === 'string' || (typeof value === 'object' && value !== null);
}

function isName(value: unknown): boolean {
  return typeof value === 'string' && value !== '' && !value.includes('\0');
}

export const FLAG = rule('true or false', (value) => typeof value === 'boolean');
export const TEXT = rule('a string', (value) => typeof value === 'string');
export const NUMBER = rule('a number', (value) => typeof value === 'number');
export const DATA = rule('a string or bytes', (value) => typeof value === 'string' || ArrayBuffer.isView(value));
export const FUNCTION = rule('a function', (value) => typeof value === 'function');
export const ANYTHING = rule('anything', () => true);
export const COUNT = atLeast(0);
export const MODE = rule('a number from 0 to 0o7777, or the mode of a status', isMode);
export const PATH = rule('a path', mayBePath);
export const NAME = rule('a string, not empty and without NUL', isName);
export const PATTERN = either(TEXT, rule('a RegExp', util.types.isRegExp));
export const PATTERNS = rule('a string or an array of strings, not empty and without NUL', (value) =>
  [value].flat().every(isName),
);

/** A property of a value that may be anything, `null` included. */
export function propertyOf(value: unknown, name: string): unknown {
  return Reflect.get(Object(value) as object, name);
}

/** A value as a message shows it: on one line, and cut short. */
export function show(value: unknown): string {
  return util.inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 8 });
}

export function checkArgument(name: string, value: unknown, { expected, accepts }: Rule, path?: string): void {
  if (accepts(value)) return;
  throw new PathError('ERR_INVALID_ARGUMENT', path, `${name} must be ${expected}, not ${show(value)}`);
}

const NO_OPTIONS = Object.freeze({});

/** Whether a value can be an object of options. A URL, Map or Date has no unknown keys, but is a misplaced argument. */
export function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  if (Object.getPrototypeOf(value) === Object.prototype) return true;
  return /^\[object (?:Object|Module)\]$/.test(Object.prototype.toString.call(value));
}

/** Refuses unknown names and values of the wrong kind: a misspelt `dryRun` must not pass as "no". */
export function checkOptions<Options extends object>(
  options: Options | undefined,
  rules: Rules<NoInfer<Options>>,
  path?: string,
): Options {
  if (options === undefined) return NO_OPTIONS as Options;
  if (!isPlainObject(options)) {
    throw new PathError('ERR_INVALID_OPTION', path, `options must be an object, not ${show(options)}`);
  }
  const known: Readonly<Record<string, Rule>> = rules;
  for (const name in options) {
    const found = Object.hasOwn(known, name) ? known[name] : undefined;
    if (!found) throw unknownOption(name, Object.keys(known), path);
    const value = options[name];
    if (value === undefined || found.accepts(value)) continue;
    const reason = phrase`${optionNamed(name, 'option ')} must be ${found.expected}, not ${show(value)}`;
    throw new PathError('ERR_INVALID_OPTION', path, reason);
  }
  return options;
}

/** A name without what people often get wrong: letter case, dashes, underscores and a plural s. */
function simplified(name: string): string {
  return name.toLowerCase().replace(/[-_]|s$/g, '');
}

function unknownOption(name: string, names: string[], path: string | undefined): PathError {
  const near = names.find((candidate) => simplified(candidate) === simplified(name));
  const hint = near ? `did you mean '${near}'?` : `the options are: ${names.join(', ') || 'none'}`;
  return new PathError('ERR_UNKNOWN_OPTION', path, `unknown option ${quote(name)}; ${hint}`);
}

/** The options that `rules` knows and that have a value, for handing on to a narrower function. */
export function pickOptions<Options extends object>(options: NoInfer<Options>, rules: Rules<Options>): Options {
  const kept = Object.entries(options).filter(([name, value]) => Object.hasOwn(rules, name) && value !== undefined);
  return Object.fromEntries(kept) as Options;
}
