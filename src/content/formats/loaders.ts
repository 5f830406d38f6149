// Choosing a reader by a file's extension.
import { PathError, quote } from '../../errors.js';
import { nameOf, type Place } from '../../io/place.js';
import { settle, type Task } from '../../io/task.js';
import { checkArgument, checkOptions, FUNCTION, PATTERNS } from '../../options.js';
import { dotted, extensionsOf } from '../../pure/parts.js';
import { splitCompression } from '../compression.js';
import { detectEncoding } from '../encoding.js';
import { decodeText, type ReadOptions, readText, TEXT_RULES, type TextOptions } from '../text.js';
import { readBson, readSerialized } from './binary.js';
import { type CsvOptions, readCsv } from './csv.js';
import { formatBytes, throughCompression } from './format.js';
import { readJson, readJsonLines } from './json.js';
import { readHtml, readXml } from './markup.js';
import { readYaml, type YamlOptions } from './yaml.js';

/**
 * Options of {@link Path.load}: those of the reader that the extension chooses.
 *
 * @category Options
 */
export type LoadOptions = ReadOptions & CsvOptions & YamlOptions;

/**
 * A file as a {@link Loader} gets it, with any compression taken off.
 *
 * @category Options
 */
export interface LoaderInput {
  /** The file's path, for messages. */
  readonly path: string;
  /** The contents. */
  readonly bytes: Buffer;
  /** The contents, decoded as by {@link Path.read}. */
  readonly text: string;
}

/**
 * Makes a value of a file, for {@link Path.registerLoader}.
 *
 * @category Options
 */
export type Loader = (input: LoaderInput) => unknown;

type Reader = (place: Place, options: LoadOptions) => Task<unknown>;

const BUILT_IN: [string[], Reader][] = [
  [['.json'], readJson],
  [['.jsonl', '.ndjson'], readJsonLines],
  [['.yaml', '.yml'], readYaml],
  [['.csv', '.tsv', '.tab'], readCsv],
  [['.xml'], readXml],
  [['.html', '.htm'], readHtml],
  [['.bson'], readBson],
  [['.v8'], readSerialized],
  [['.txt', '.text', '.md', '.log'], (place, options) => readText(place, throughCompression(place, options))],
];

const readers = new Map(BUILT_IN.flatMap(([extensions, reader]) => extensions.map((ext) => [ext, reader] as const)));

export function registerLoader(extensions: string | readonly string[], loader: Loader): void {
  checkArgument('the extensions', extensions, PATTERNS);
  checkArgument('the loader', loader, FUNCTION);
  const reader: Reader = function* (place, options) {
    const { path } = place;
    checkOptions<TextOptions>(options, TEXT_RULES, path);
    const bytes = yield* formatBytes(place, options);
    const input: LoaderInput = {
      path,
      bytes,
      get text() {
        return decodeText(bytes, detectEncoding(bytes, options.encoding, path), path);
      },
    };
    return yield* settle(loader(input));
  };
  for (const extension of [extensions].flat()) readers.set(dotted(extension).toLowerCase(), reader);
}

/** The longest registered ending wins, so `.lock.json` can have a loader of its own. */
export function* load(place: Place, options: LoadOptions): Task<unknown> {
  const name = splitCompression(nameOf(place)).plain.toLowerCase();
  const endings = extensionsOf(name).map((_, index, all) => all.slice(index).join(''));
  const reader = [name, ...endings].map((ending) => readers.get(ending)).find(Boolean);
  if (reader) return yield* reader(place, options);
  const reason = `no loader is known for ${quote(endings.at(-1) ?? name)}; use a reader such as readJson(), or Path.registerLoader()`;
  throw new PathError('ERR_UNKNOWN_FORMAT', place.path, reason);
}
