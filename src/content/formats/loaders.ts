// Choosing a reader by a file's extension.
import { PathError, quote } from '../../errors.js';
import { nameOf, type Place } from '../../io/place.js';
import { awaitIfAsync, type Task } from '../../io/task.js';
import { checkArgument, FUNCTION, PATTERNS } from '../../options.js';
import { dotted, extensionsOf } from '../../pure/parts.js';
import { splitCompression } from '../compression.js';
import { detectEncoding } from '../encoding.js';
import type { Reader } from '../if-missing.js';
import { DECOMPRESS_RULES } from '../source.js';
import { decodeText, READ_RULES, type ReadOptions, readText, TEXT_RULES, type TextOptions } from '../text.js';
import { BSON_RULES, readBson, readSerialized } from './binary.js';
import { CSV_RULES, type CsvOptions, readCsv } from './csv.js';
import { EXACT_RULES, formatBytes, NESTED_RULES, throughCompression } from './format.js';
import { readHtml } from './html.js';
import { JSON_RULES, type JsonOptions, readJson, readJsonLines } from './json.js';
import { readXml, XML_RULES, type XmlOptions } from './xml.js';
import { readYaml, YAML_RULES, type YamlOptions } from './yaml.js';

/**
 * Options of {@link Path.load}: those of the reader that the extension chooses.
 *
 * @category Options
 */
export type LoadOptions = ReadOptions & CsvOptions & YamlOptions & JsonOptions & XmlOptions;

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

export const READERS = {
  json: { rules: JSON_RULES, read: readJson },
  jsonLines: { rules: EXACT_RULES, read: readJsonLines },
  yaml: { rules: YAML_RULES, read: readYaml },
  csv: { rules: CSV_RULES, read: readCsv },
  xml: { rules: XML_RULES, read: readXml },
  html: { rules: NESTED_RULES, read: readHtml },
  bson: { rules: BSON_RULES, read: readBson },
  serialized: { rules: DECOMPRESS_RULES, read: readSerialized },
  text: {
    rules: READ_RULES,
    read: (place: Place, options: ReadOptions) => readText(place, throughCompression(place, options)),
  },
};

const BUILT_IN: [string[], Reader<object>][] = [
  [['.json', '.jsonc'], READERS.json],
  [['.jsonl', '.ndjson'], READERS.jsonLines],
  [['.yaml', '.yml'], READERS.yaml],
  [['.csv', '.tsv', '.tab'], READERS.csv],
  [['.xml'], READERS.xml],
  [['.html', '.htm'], READERS.html],
  [['.bson'], READERS.bson],
  [['.v8'], READERS.serialized],
  [['.txt', '.text', '.md', '.log'], READERS.text],
];

const readers = new Map(BUILT_IN.flatMap(([extensions, reader]) => extensions.map((ext) => [ext, reader] as const)));

export function registerLoader(extensions: string | readonly string[], loader: Loader): void {
  checkArgument('the extensions', extensions, PATTERNS);
  checkArgument('the loader', loader, FUNCTION);
  function* read(place: Place, options: TextOptions): Task<unknown> {
    const { path } = place;
    const bytes = yield* formatBytes(place, options);
    const input: LoaderInput = {
      path,
      bytes,
      get text() {
        return decodeText(bytes, detectEncoding(bytes, options.encoding, path), path);
      },
    };
    return yield* awaitIfAsync(loader(input));
  }
  for (const extension of [extensions].flat()) {
    readers.set(dotted(extension).toLowerCase(), { rules: TEXT_RULES, read });
  }
}

/** The longest registered ending wins, so `.lock.json` can have a loader of its own. */
export function readerFor(place: Place): Reader<object> {
  const name = splitCompression(nameOf(place)).plain.toLowerCase();
  const endings = extensionsOf(name).map((_, index, all) => all.slice(index).join(''));
  for (const ending of [name, ...endings]) {
    const reader = readers.get(ending);
    if (reader) return reader;
  }
  const reason = `no loader is known for ${quote(endings.at(-1) ?? name)}; use a reader such as readJson(), or Path.registerLoader()`;
  throw new PathError('ERR_UNKNOWN_FORMAT', place.path, reason);
}
