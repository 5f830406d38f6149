// `path.async`: the same methods as on the path itself, run by the async driver.
import type { FileHandle } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import type { BsonOptions } from '../content/formats/binary.js';
import type { CsvOptions } from '../content/formats/csv.js';
import type { NestedOptions } from '../content/formats/format.js';
import type { LoadOptions } from '../content/formats/loaders.js';
import type { HtmlElement } from '../content/formats/markup.js';
import type { YamlOptions } from '../content/formats/yaml.js';
import type { DecompressOptions } from '../content/source.js';
import type { TextOptions } from '../content/text.js';
import { iterateAsync } from '../io/flow.js';
import { runAsync, type Task } from '../io/task.js';
import type { PurePath } from '../pure/pure-path.js';
import { DiskPath } from './disk-path.js';
import type { Path } from './path.js';
import { Trees } from './trees.js';

/**
 * Methods in their async form: a promise for a value, an async iterable for a lazy sequence, and a stream as it is.
 *
 * @category Paths
 */
export type Promised<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends (...parameters: infer Parameters) => infer Result
    ? (
        ...parameters: Parameters
      ) => [Result] extends [Generator<infer Value>]
        ? AsyncGenerator<Value, void, undefined>
        : [Result] extends [Readable | Writable]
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
export interface AsyncPath extends Promised<
  Omit<
    Path,
    | keyof PurePath
    | symbol
    | 'async'
    | 'resolve'
    | 'open'
    | 'chdir'
    | 'rewrite'
    | 'load'
    | `read${'Json' | 'JsonLines' | 'Yaml' | 'Csv' | 'Xml' | 'Html' | 'Bson' | 'Serialized'}`
  >
> {
  // A mapped type loses overloads and type parameters, so these are written out.

  /** {@link Path.resolve}, which never waits, for symmetry. */
  resolve(base?: Parameters<Path['resolve']>[0]): Promise<Path>;
  /** {@link Path.open} with a `FileHandle`, which is closed when the promise of `use` settles. */
  open<Result>(flags: string | number, use: (file: FileHandle) => Result): Promise<Awaited<Result>>;
  /** A `FileHandle` that the caller must close. */
  open(flags?: string | number): Promise<FileHandle>;
  /** {@link Path.chdir}, until the promise of `use` settles. */
  chdir<Result>(use: (directory: Path) => Result): Promise<Awaited<Result>>;
  /** Makes this the working directory for good. */
  chdir(): Promise<Path>;
  /** {@link Path.rewrite} without blocking. */
  rewrite(change: (text: string) => string | Promise<string>, options?: Pick<TextOptions, 'encoding'>): Promise<Path>;
  /** {@link Path.load} without blocking. */
  load<Value = unknown>(options?: LoadOptions): Promise<Value>;
  /** {@link Path.readJson} without blocking. */
  readJson<Value = unknown>(options?: NestedOptions): Promise<Value>;
  /** {@link Path.readJsonLines} without blocking. */
  readJsonLines<Value = unknown>(options?: NestedOptions): Promise<Value[]>;
  /** {@link Path.readYaml} without blocking. */
  readYaml<Value = unknown>(options?: YamlOptions): Promise<Value>;
  /** {@link Path.readCsv} without blocking. */
  readCsv(options?: CsvOptions & Partial<Record<'header', true>>): Promise<Record<string, string>[]>;
  /** The rows of a table without a header, as arrays. */
  readCsv(options: CsvOptions & Record<'header', false>): Promise<string[][]>;
  /** {@link Path.readXml} without blocking. */
  readXml<Value = unknown>(options?: NestedOptions): Promise<Value>;
  /** {@link Path.readHtml} without blocking. */
  readHtml<Root = HtmlElement>(options?: TextOptions): Promise<Root>;
  /** {@link Path.readBson} without blocking. */
  readBson<Value = unknown>(options?: BsonOptions): Promise<Value>;
  /** {@link Path.readSerialized} without blocking. */
  readSerialized<Value = unknown>(options?: DecompressOptions): Promise<Value>;
}

type Method = (this: object, ...parameters: unknown[]) => unknown;

/** Those whose result is not wrapped in a promise. */
const IMMEDIATE = new Set(['walk', 'opendir', 'lines', 'chunks', 'createReadStream', 'createWriteStream']);
const DRIVEN = Symbol('driven');

/** The path, with the async driver in place of the sync one. */
function driven(path: Path): object {
  const change = (task: Task<unknown>, next: Path = path): Promise<Path> => runAsync(task).then(() => next);
  const twin = Object.create(Object.getPrototypeOf(path) as object) as object;
  return Object.assign(twin, { path: path.path, run: runAsync, change, iterate: iterateAsync });
}

function viewMethods(): object {
  const methods: Record<string, (this: { [DRIVEN]: object }, ...parameters: unknown[]) => unknown> = {};
  for (
    let topic: object = Trees.prototype;
    topic !== DiskPath.prototype;
    topic = Object.getPrototypeOf(topic) as object
  ) {
    for (const name of Object.getOwnPropertyNames(topic).filter((own) => own !== 'constructor')) {
      const method = Reflect.get(topic, name) as Method;
      methods[name] = function (...parameters) {
        const call = (): unknown => method.apply(this[DRIVEN], parameters);
        // A bad argument rejects too, rather than throwing.
        return IMMEDIATE.has(name) ? call() : new Promise((resolve) => resolve(call()));
      };
    }
  }
  return methods;
}

let methods: object | undefined;

export function asyncViewOf(path: Path): AsyncPath {
  return Object.freeze(Object.create((methods ??= viewMethods()), { [DRIVEN]: { value: driven(path) } }) as AsyncPath);
}
