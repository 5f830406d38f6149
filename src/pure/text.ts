// Path text from what callers pass, and in the forms that other programs take.
import { url, workingDirectory } from '../builtins.js';
import { asError, PathError } from '../errors.js';
import * as libraries from '../libraries.js';
import { checkArgument, PATTERN, show } from '../options.js';
import { type Flavour, NATIVE } from './flavour.js';
import { expandGlob, withoutDotSegments } from './glob.js';
import { decodeName, encodeName } from './names.js';
import { isPlain, joinTwo } from './navigation.js';

/** Marks path objects. It is registered, so that two copies of the package accept each other's paths. */
export const IS_PATH: unique symbol = Symbol.for('pathsum.path');

/**
 * What is accepted wherever a path is taken: a string, a `file:` URL or a path object.
 *
 * @category Paths
 */
export type PathLike =
  | string
  | URL
  | {
      /** The text. */
      readonly path: string;
      /** @hidden */
      readonly [IS_PATH]: true;
    };

/** The text of a part to be joined, which may be empty. */
function partText(flavour: Flavour, value: PathLike): string {
  if (typeof value === 'string') return value.startsWith('file://') ? textOfUrl(flavour, value) : withoutNul(value);
  if (value instanceof URL) return textOfUrl(flavour, value.href);
  const given: unknown = value;
  if (typeof given === 'object' && given !== null && IS_PATH in given) return value.path;
  const advice =
    Array.isArray(given) || typeof given === 'number' ? '; with map(), write names.map((name) => Path.of(name))' : '';
  throw new PathError(
    'ERR_INVALID_PATH',
    undefined,
    `a path must be a string, file: URL or Path, not ${show(value)}${advice}`,
  );
}

export function pathText(flavour: Flavour, value: PathLike): string {
  const text = partText(flavour, value);
  if (text !== '') return text;
  throw new PathError('ERR_INVALID_PATH', undefined, "a path must not be empty; write '.' for the working directory");
}

/** Joins parts that need no interpreting. It never looks into the texts built on the way, since that would copy each. */
function joinPlainly(flavour: Flavour, base: string, parts: readonly PathLike[]): string | undefined {
  let text = isPlain(flavour, base, true) ? base : undefined;
  for (let index = 0; text !== undefined && index < parts.length; index++) {
    const part = partText(flavour, parts[index] as PathLike);
    text = isPlain(flavour, part, false) ? text + flavour.separator + part : undefined;
  }
  return text;
}

/** Joins from the right, as Ruby does; the order shows in which dots are kept. */
export function joinParts(flavour: Flavour, base: string, parts: readonly PathLike[]): string {
  const plain = joinPlainly(flavour, base, parts);
  if (plain !== undefined) return plain;
  let tail: string | undefined;
  for (let index = parts.length - 1; index >= 0; index--) {
    const part = partText(flavour, parts[index] as PathLike);
    tail = tail === undefined ? part : joinTwo(flavour, part, tail);
  }
  return tail === undefined ? base : joinTwo(flavour, base, tail);
}

function withoutNul(text: string): string {
  if (text.includes('\0')) throw new PathError('ERR_INVALID_PATH', text, 'a path must not hold a NUL character');
  return text;
}

// Node's URL functions know only UTF-8, so on POSIX each byte passes through them as one Latin-1 character.

function posixTextOfUrl(href: string): string {
  const widened = new URL(href).href.replace(/%([89a-f][\da-f])/gi, (_, hex: string) =>
    encodeURIComponent(String.fromCharCode(parseInt(hex, 16))),
  );
  const latin1 = url.fileURLToPath(widened, { windows: false });
  return decodeName(Buffer.from(latin1, 'latin1'));
}

function textOfUrl(flavour: Flavour, href: string): string {
  let text: string;
  try {
    text = flavour.windows ? url.fileURLToPath(href, { windows: true }) : posixTextOfUrl(href);
  } catch (cause) {
    throw new PathError('ERR_INVALID_PATH', href, `is no URL of a local file: ${asError(cause).message}`, { cause });
  }
  return withoutNul(text);
}

export function urlOf(flavour: Flavour, text: string): URL {
  // Node knows a network share only by its backslashes.
  if (flavour.windows) return url.pathToFileURL(flavour.unify(text), { windows: true });
  const whole = NATIVE.windows || text.startsWith('/') ? text : `${workingDirectory()}/${text}`;
  if (whole.isWellFormed()) return url.pathToFileURL(whole, { windows: false });
  const absolute = encodeName(whole).toString('latin1');
  const { href } = url.pathToFileURL(absolute, { windows: false });
  return new URL(href.replace(/%C[23]%../g, (pair) => `%${decodeURIComponent(pair).charCodeAt(0).toString(16)}`));
}

export function withSlashes(flavour: Flavour, text: string): string {
  return flavour.windows ? text.replaceAll('\\', '/') : text;
}

export function quoteForShell(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A backslash goes into brackets, because brace expansion would take one level of escaping from it. */
export function escapeGlob(text: string): string {
  return text.replace(/[\\*?[\]{}()]|^[!#]/g, (character) => (character === '\\' ? '[\\\\\\\\]' : `\\${character}`));
}

export function matchesPattern(flavour: Flavour, text: string, pattern: string | RegExp, dot = false): boolean {
  checkArgument('the pattern', pattern, PATTERN, text);
  if (typeof pattern !== 'string') return text.search(pattern) >= 0;
  const options = {
    dot,
    nocase: flavour.windows,
    nocomment: true,
    nobrace: true,
    nonegate: true,
    platform: 'linux',
  } as const;
  const path = withoutDotSegments(withSlashes(flavour, text));
  const signs = /^!*(?!\()/.exec(pattern)?.[0].length ?? 0;
  const matches = (glob: string): boolean => libraries.minimatch().minimatch(path, withoutDotSegments(glob), options);
  const anyMatches = expandGlob(pattern.slice(signs), text).some(matches);
  const isNegated = signs % 2 === 1;
  return isNegated ? !anyMatches : anyMatches;
}
