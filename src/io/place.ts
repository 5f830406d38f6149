import { fs as nodeFs } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { NATIVE } from '../pure/flavour.js';
import { childOf } from '../pure/navigation.js';
import { basenameOf, dirnameOf } from '../pure/parts.js';
import { type PathLike, pathText } from '../pure/text.js';
import type { NodeFsLike } from './backend.js';
import { FileSystem } from './file-system.js';

/** A path on a file system. */
export interface Place {
  readonly fs: FileSystem;
  readonly path: string;
}

export const DISK = /* @__PURE__ */ new FileSystem(nodeFs, true);

/** Takes `node:fs` as the user's program sees it. If that is a mock, it stands for the disk from now on. */
export function useFs(seen: NodeFsLike): void {
  const whole = ('default' in seen ? seen.default : seen) as NodeFsLike;
  // A mock may replace the named exports and keep the default one.
  const namesDiffer = whole === nodeFs && 'Stats' in seen && seen.Stats !== nodeFs.Stats;
  DISK.backend = namesDiffer ? seen : whole;
  DISK.isDisk = DISK.backend === nodeFs;
}

/** The key under which a path object holds its file system. */
export const FILE_SYSTEM: unique symbol = Symbol.for('pathsum.fileSystem');

/** A path object brings its own file system; a string or URL is taken to be on `fallback`. */
export function placeOf(value: PathLike, fallback: FileSystem = DISK): Place {
  const path = pathText(NATIVE, value);
  return {
    path,
    fs: typeof value === 'object' && FILE_SYSTEM in value ? (value[FILE_SYSTEM] as FileSystem) : fallback,
  };
}

export function below({ fs, path }: Place, name: string): Place {
  return { fs, path: childOf(NATIVE, path, name) };
}

export function above({ fs, path }: Place): Place {
  return { fs, path: dirnameOf(NATIVE, path) };
}

export function nameOf({ path }: Place): string {
  return basenameOf(NATIVE, path);
}

/** The file system of two places, for the calls that cannot span two. */
export function sameFileSystem(own: Place, other: Place): FileSystem {
  if (own.fs.backend === other.fs.backend) return own.fs;
  throw new PathError(
    'ERR_UNSUPPORTED',
    own.path,
    `${quote(other.path)} is on another file system; copy or move instead`,
  );
}
