// An operation is the work behind a method of `Path`: it checks the arguments, and gives a task for either driver.
import type { Readable, Writable } from 'node:stream';
import type { Flow } from '../../io/flow.js';
import { FILE_SYSTEM, type Place, placeOf } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { derive, deriving, textOf } from '../../pure/derive.js';
import { PurePath } from '../../pure/pure-path.js';
import type { PathLike } from '../../pure/text.js';
import type { Watcher } from '../../watch/watcher.js';
import type { Path } from '../path.js';

// The types below are derived from `Path`, so that the compiler notices a method without a matching operation.

type DiskMethod = Exclude<keyof Path, keyof PurePath | symbol | 'async'>;
type Result<Name extends DiskMethod> = ReturnType<Path[Name]>;
/** The names of the methods that return this kind of value. */
type Returning<Kind> = { [Name in DiskMethod]: Result<Name> extends Kind ? Name : never }[DiskMethod];
type AnyWatcher = Watcher<unknown, unknown>;
type Operation<Name extends DiskMethod, Work> = (path: Path, ...given: Parameters<Path[Name]>) => Work;

/** The operations of the lazy methods. */
export type Flows = {
  [Name in Returning<Generator>]: Operation<Name, Result<Name> extends Generator<infer Value> ? Flow<Value[]> : never>;
};

/** The operations that give a stream or a watcher, which is the same in both APIs. */
export type Streams = { [Name in Returning<Readable | Writable | AnyWatcher>]: Operation<Name, Result<Name>> };

/** All other operations, each of which gives a task. */
export type Tasks = {
  [Name in Exclude<DiskMethod, keyof Flows | keyof Streams>]: Operation<Name, Task<Awaited<Result<Name>>>>;
};

/** The place of a path, which is what the layers below work on. */
export function at(path: Path): Place {
  return { fs: path[FILE_SYSTEM], path: path.path };
}

/** The place of an argument. A string is on the file system of the path that it was passed to. */
export function argumentAt(path: Path, other: PathLike): Place {
  return placeOf(other, path[FILE_SYSTEM]);
}

/** An argument as a `Path`. Anything else gets the class and the file system of the path that it was passed to. */
export function argumentPath(path: Path, other: PathLike): Path {
  const isPath = other instanceof PurePath && FILE_SYSTEM in other;
  return isPath ? (other as Path) : derive(path, textOf(path, other));
}

/** Runs a task and then gives `path`, so that calls can be chained. */
export function* giving(path: Path, task: Task<unknown>): Task<Path> {
  yield* task;
  return path;
}

/** Runs a task that gives a path's text, and makes that a path of the same class and file system as `model`. */
export function* asPath(model: Path, task: Task<string>): Task<Path> {
  const text = yield* task;
  return derive(model, text);
}

/** {@link asPath} for a task that gives several. */
export function* asPaths(model: Path, task: Task<string[]>): Task<Path[]> {
  const texts = yield* task;
  return texts.map(deriving(model));
}
