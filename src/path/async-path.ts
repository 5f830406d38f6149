// `path.async` and `Path.async`: a method for each operation, which hands it to the async driver.
import type { FileHandle } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { mostArguments, refuseSurplus } from '../arguments.js';
import type { RewriteJsonOptions } from '../content/formats/json-rewrite.js';
import type { IfMissing } from '../content/if-missing.js';
import type { AppendOptions, AsyncWriteData, RewriteOptions, WriteOptions } from '../content/write-text.js';
import type { TempFileOptions, TempOptions } from '../files/temporary.js';
import { type Flow, iterateAsync } from '../io/flow.js';
import { runAsync, type Task } from '../io/task.js';
import type { PurePath } from '../pure/pure-path.js';
import type { GlobOptions } from '../select/options.js';
import type { Watcher } from '../watch/watcher.js';
import type { AsyncReaders } from './async-readers.js';
import { attributes } from './operations/attributes.js';
import { contents } from './operations/contents.js';
import { directories } from './operations/directories.js';
import { facts } from './operations/facts.js';
import { formats } from './operations/formats.js';
import { listing } from './operations/listing.js';
import type { Flows, Streams, Tasks } from './operations/operation.js';
import { questions } from './operations/questions.js';
import { reading } from './operations/reading.js';
import { resolving } from './operations/resolving.js';
import { sequences } from './operations/sequences.js';
import { statics, type TempPath } from './operations/statics.js';
import { steps } from './operations/steps.js';
import { streams } from './operations/streams.js';
import { transferring } from './operations/transferring.js';
import { trees } from './operations/trees.js';
import { writing } from './operations/writing.js';
import type { Path } from './path.js';

/**
 * Methods in their async form: a promise for a value, an async iterable for a lazy sequence, and a stream or a
 * watcher as it is.
 *
 * @category Paths
 */
export type Promised<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends (...parameters: infer Parameters) => infer Result
    ? (
        ...parameters: Parameters
      ) => [Result] extends [Generator<infer Value>]
        ? AsyncGenerator<Value, void, undefined>
        : [Result] extends [Readable | Writable | Watcher<unknown, unknown>]
          ? Result
          : Promise<Awaited<Result>>
    : never;
};

/**
 * The methods of a {@link Path} that touch the disk, under the same names and with the same arguments. None blocks the
 * event loop, and promises that callbacks return are awaited.
 *
 * @category Paths
 */
export interface AsyncPath
  extends
    AsyncReaders,
    Promised<
      Omit<
        Path,
        | keyof PurePath
        | symbol
        | 'async'
        | 'resolve'
        | 'readlink'
        | 'open'
        | 'chdir'
        | 'rewrite'
        | 'write'
        | 'append'
        | 'rewriteJson'
        | keyof AsyncReaders
      >
    > {
  // A mapped type loses overloads and type parameters, so these are written out.

  /** {@link Path.resolve}, which never waits, for symmetry. */
  resolve(base?: Parameters<Path['resolve']>[0]): Promise<Path>;
  /** With a value for a missing file. */
  readlink<Fallback>(options: IfMissing<Fallback>): Promise<Path | Fallback>;
  /** {@link Path.readlink} without blocking. */
  readlink(): Promise<Path>;
  /** {@link Path.open} with a `FileHandle`, which is closed when the promise of `use` settles. */
  open<Result>(flags: string | number, use: (file: FileHandle) => Result): Promise<Awaited<Result>>;
  /** A `FileHandle` that the caller must close. */
  open(flags?: string | number): Promise<FileHandle>;
  /** {@link Path.chdir}, until the promise of `use` settles. */
  chdir<Result>(use: (directory: Path) => Result): Promise<Awaited<Result>>;
  /** Makes this the working directory, and does not go back. */
  chdir(): Promise<Path>;
  /** {@link Path.rewrite} without blocking. */
  rewrite(change: (text: string) => string | Promise<string>, options?: RewriteOptions): Promise<Path>;
  /** {@link Path.write}, which here also takes an async iterable, a Node stream or a web stream. */
  write(data: AsyncWriteData, options?: WriteOptions): Promise<Path>;
  /** {@link Path.append}, which here also takes an async iterable, a Node stream or a web stream. */
  append(data: AsyncWriteData, options?: AppendOptions): Promise<Path>;
  /** {@link Path.rewriteJson} without blocking. */
  rewriteJson<Value = Record<string, unknown>>(
    change: (value: Value) => unknown,
    options?: RewriteJsonOptions,
  ): Promise<Path>;
}

/**
 * The static methods of {@link Path} that touch the disk, without blocking.
 *
 * @category Paths
 */
export interface AsyncPathStatics {
  /** {@link Path.cwd}, which never waits, for symmetry. */
  cwd(): Promise<Path>;
  /** {@link Path.home} without blocking. */
  home(user?: string): Promise<Path>;
  /** {@link Path.which} without blocking. */
  which(name: string): Promise<Path | undefined>;
  /** The static {@link Path.glob} without blocking. */
  glob(patterns: string | readonly string[], options?: GlobOptions): Promise<Path[]>;
  /** {@link Path.tempDir} without blocking. */
  tempDir(options?: TempOptions): Promise<TempPath>;
  /** {@link Path.tempFile} without blocking. */
  tempFile(options?: TempFileOptions): Promise<TempPath>;
  /** {@link Path.withTempDir} without blocking. */
  withTempDir<Result>(use: (directory: Path) => Result, options?: TempOptions): Promise<Awaited<Result>>;
  /** {@link Path.withTempFile} without blocking. */
  withTempFile<Result>(use: (file: Path) => Result, options?: TempFileOptions): Promise<Awaited<Result>>;
}

/** The compiler sees to it that these are exactly the methods of `Path` that touch the disk. */
const TASKS: Tasks = {
  ...resolving,
  ...questions,
  ...facts,
  ...listing,
  ...reading,
  ...writing,
  ...directories,
  ...transferring,
  ...attributes,
  ...formats,
  ...contents,
  ...trees,
  ...steps,
};
const FLOWS: Flows = sequences;
const STREAMS: Streams = streams;

type AnyOperation<Work> = (path: Path, ...given: never[]) => Work;

/** Calls `start`, which checks the arguments and gives the work, and turns that into the method's result. */
type Driver<Work> = (start: () => Work) => unknown;

/** This is an async function, so that a bad argument rejects the promise and does not throw. */
const driveTask: Driver<Task<unknown>> = async (start) => runAsync(start());
const driveFlow: Driver<Flow<unknown[]>> = (start) => iterateAsync(start());
const driveStream: Driver<unknown> = (start) => start();

/** Makes a method of each operation. It takes as many arguments as the method of that name in `syncMethods`. */
function methodsOf<Holder, Work>(
  operations: Record<string, AnyOperation<Work>>,
  syncMethods: object,
  pathOf: (holder: Holder) => Path,
  drive: Driver<Work>,
): PropertyDescriptorMap {
  const methods: PropertyDescriptorMap = {};
  for (const [name, operation] of Object.entries(operations)) {
    const most = mostArguments(Reflect.get(syncMethods, name));
    function method(this: Holder, ...given: never[]): unknown {
      return drive(() => {
        const path = pathOf(this);
        refuseSurplus(`${name}()`, given, most, path.path);
        return operation(path, ...given);
      });
    }
    Object.defineProperty(method, 'name', { value: name });
    methods[name] = { value: method, writable: true, configurable: true };
  }
  return methods;
}

/** Builds the class behind `path.async` from `Path.prototype`, and gives a function that makes the view of a path. */
export function asyncViewsOf(syncMethods: Path): (path: Path) => AsyncPath {
  const View = class AsyncPath {
    readonly #path: Path;

    constructor(path: Path) {
      this.#path = path;
      Object.freeze(this);
    }

    static {
      const pathOf = (view: AsyncPath): Path => view.#path;
      Object.defineProperties(this.prototype, {
        ...methodsOf(TASKS, syncMethods, pathOf, driveTask),
        ...methodsOf<AsyncPath, Flow<unknown[]>>(FLOWS, syncMethods, pathOf, driveFlow),
        ...methodsOf<AsyncPath, unknown>(STREAMS, syncMethods, pathOf, driveStream),
      });
    }
  };
  // The compiler does not see the methods that were added to the prototype.
  return (path) => new View(path) as object as AsyncPath;
}

/** Builds `Path.async`. Its results are of `Class`, which may be a subclass or a class for another file system. */
export function asyncStaticsOf(Class: typeof Path, syncMethods: typeof Path): AsyncPathStatics {
  const operations: Record<keyof AsyncPathStatics, AnyOperation<Task<unknown>>> = statics;
  const methods = methodsOf(operations, syncMethods, () => Class.of('.'), driveTask);
  return Object.defineProperties({}, methods) as AsyncPathStatics;
}
