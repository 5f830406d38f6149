// Optional peer dependencies. Their names are not literals to `require`, so bundlers leave them alone. package.json takes
// any version of each, so that none blocks an install; one that cannot serve is named here, at first use.
import { ownFile } from '../builtins.js';
import { asError, codeOf, hasCode, PathError } from '../errors.js';

/** The oldest version of each that serves, and an export that shows a newer one still does. */
const PACKAGES = {
  '@napi-rs/blake-hash': ['1.3', 'Blake3Hasher'],
  '@napi-rs/lzma': ['1.4', 'xz'],
  '@napi-rs/xattr': ['1.0', 'listAttributesSync'],
  '@node-rs/xxhash': ['1.7', 'xxh3'],
  bson: ['5.0', 'calculateObjectSize'],
  'bzip2-wasm': ['1.0', 'default'],
  'file-type': ['17.0', 'fileTypeFromBuffer'],
  'lzma-native': ['8.0', 'createStream'],
  'music-metadata': ['8.0', 'parseBuffer'],
  'node-html-parser': ['6.0', 'TextNode'],
  'seek-bzip': ['2.0', 'decode'],
} as const;

type PackageName = keyof typeof PACKAGES;

const loaded = new Map<PackageName, unknown>();

const origin = (): string => ownFile() ?? process.argv[1] ?? process.execPath;

/** Node's own `require`, whatever a bundler or test runner has put in its place. */
const ownRequire = (): NodeJS.Require => process.getBuiltinModule('node:module').createRequire(origin());

/** Not every package exports its package.json. */
function versionOf(name: string): string | undefined {
  for (const directory of ['', ...(ownRequire().resolve.paths(name) ?? []).map((path) => `${path}/`)]) {
    try {
      return (ownRequire()(`${directory}${name}/package.json`) as { version?: string }).version;
    } catch {
      // It may be in the next.
    }
  }
  return undefined;
}

function unusable(name: PackageName, purpose: string, path: string | undefined, cause?: unknown): PathError {
  const version = versionOf(name);
  const isAbsent = version === undefined && hasCode(cause, 'MODULE_NOT_FOUND', 'ERR_MODULE_NOT_FOUND');
  const problem =
    cause === undefined ? 'cannot serve' : `does not load (${asError(cause).message.split('\n', 1).join('')})`;
  const reason = isAbsent
    ? `${purpose} needs the optional package ${name}; install it with: npm install ${name}`
    : `${purpose} needs ${name} ${PACKAGES[name][0]} or later, and the installed ${version ?? 'version'} ${problem}; install another with: npm install ${name}@VERSION`;
  return new PathError('ERR_MISSING_DEPENDENCY', path, reason, { cause });
}

/** Compares the major and minor numbers of two versions. */
function isOlder(version: string, other: string): boolean {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const [otherMajor = 0, otherMinor = 0] = other.split('.').map(Number);
  return major === otherMajor ? minor < otherMinor : major < otherMajor;
}

function accepted(name: PackageName, library: unknown, purpose: string, path: string | undefined): unknown {
  const [oldest, sign] = PACKAGES[name];
  const isTooOld = isOlder(versionOf(name) ?? oldest, oldest);
  if (isTooOld || !(sign in Object(library))) throw unusable(name, purpose, path);
  loaded.set(name, library);
  return library;
}

export function requireOptional(name: PackageName, purpose: string, path?: string): unknown {
  let library = loaded.get(name);
  if (library) return library;
  try {
    library = ownRequire()(name);
  } catch (error) {
    throw unusable(name, purpose, path, error);
  }
  return accepted(name, library, purpose, path);
}

export async function importModule(specifier: string): Promise<unknown> {
  try {
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier)) as unknown;
  } catch (error) {
    // Jest runs code where `import()` does not work.
    if (!String(codeOf(error)).startsWith('ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING')) throw error;
    const { compileFunction, constants } = process.getBuiltinModule('node:vm');
    const how = { filename: origin(), importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER };
    return (compileFunction('return import(name)', ['name'], how) as (name: string) => Promise<unknown>)(specifier);
  }
}

export async function importOptional(name: PackageName, purpose: string): Promise<unknown> {
  const library = await importModule(name).catch((error: unknown) => {
    throw unusable(name, purpose, undefined, error);
  });
  return loaded.get(name) ?? accepted(name, library, purpose, undefined);
}
