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

export function atLeast(least: number): Rule {
  return rule(
    `a whole number of at least ${least}`,
    (value) => typeof value === 'number' && value >= least && (Number.isInteger(value) || value === Infinity),
  );
}

export const FLAG = rule('true or false', (value) => typeof value === 'boolean');
export const TEXT = rule('a string', (value) => typeof value === 'string');
export const NUMBER = rule('a number', (value) => typeof value === 'number');
export const DATA = rule('a string or bytes', (value) => typeof value === 'string' || ArrayBuffer.isView(value));
export const FUNCTION = rule('a function', (value) => typeof value === 'function');
export const ANYTHING = rule('anything', () => true);
export const COUNT = atLeast(0);
/** The bits that tell each type of file, which the `mode` of a status has too. */
const TYPE_BITS = [0, 0o01, 0o02, 0o04, 0o06, 0o10, 0o12, 0o14];
export const MODE = rule(
  'a number from 0 to 0o7777, or the mode of a status',
  (value) => COUNT.accepts(value) && TYPE_BITS.includes(Math.floor(Number(value) / 0o10000)),
);
export const PATH = rule(
  'a path',
  (value) => typeof value === 'string' || (typeof value === 'object' && value !== null),
);
export const PATTERN = either(
  TEXT,
  rule('a RegExp', (value) => util.types.isRegExp(value)),
);
export const PATTERNS = rule('a string or an array of strings, not empty and without NUL', (value) =>
  [value].flat().every((pattern) => typeof pattern === 'string' && pattern !== '' && !pattern.includes('\0')),
);

export function show(value: unknown): string {
  return util.inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 8 });
}

export function checkArgument(name: string, value: unknown, { expected, accepts }: Rule, path?: string): void {
  if (accepts(value)) return;
  throw new PathError('ERR_INVALID_ARGUMENT', path, `${name} must be ${expected}, not ${show(value)}`);
}

const NO_OPTIONS = Object.freeze({});

/** A URL, Map or Date has no keys to find fault with, and is a misplaced argument all the same. */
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
    if (value !== undefined && !found.accepts(value)) {
      throw new PathError(
        'ERR_INVALID_OPTION',
        path,
        phrase`${optionNamed(name, 'option ')} must be ${found.expected}, not ${show(value)}`,
      );
    }
  }
  return options;
}

function unknownOption(name: string, names: string[], path: string | undefined): PathError {
  const loosely = (word: string): string => word.toLowerCase().replace(/[-_]|s$/g, '');
  const near = names.find((candidate) => loosely(candidate) === loosely(name));
  const hint = near ? `did you mean '${near}'?` : `the options are: ${names.join(', ') || 'none'}`;
  return new PathError('ERR_UNKNOWN_OPTION', path, `unknown option ${quote(name)}; ${hint}`);
}

/** The options that `rules` knows and that have a value, for handing on to a narrower function. */
export function pickOptions<Options extends object>(options: NoInfer<Options>, rules: Rules<Options>): Options {
  const kept = Object.entries(options).filter(([name, value]) => Object.hasOwn(rules, name) && value !== undefined);
  return Object.fromEntries(kept) as Options;
}
