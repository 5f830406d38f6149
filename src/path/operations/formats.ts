import { writeBson, writeSerialized } from '../../content/formats/binary.js';
import type { CsvOptions } from '../../content/formats/csv.js';
import { WRITE_JSON_RULES, writeJson } from '../../content/formats/json.js';
import { type Reader, readerFor, READERS } from '../../content/formats/loaders.js';
import { writeYaml } from '../../content/formats/yaml.js';
import { OUTPUT_RULES } from '../../content/write-text.js';
import type { Task } from '../../io/task.js';
import { checkOptions } from '../../options.js';
import type { Path } from '../path.js';
import { at, giving, type Tasks } from './operation.js';

/** The type of the result is the caller's word. */
function read<Options extends object, Value>(
  path: Path,
  reader: Reader<Options>,
  options: Options | undefined,
): Task<Value> {
  return reader.read(at(path), checkOptions(options, reader.rules, path.path)) as Task<Value>;
}

/** Files as values. */
export const formats = {
  load: (path, options) => read(path, readerFor(at(path)), options),
  readJson: (path, options) => read(path, READERS.json, options),
  readJsonLines: (path, options) => read(path, READERS.jsonLines, options),
  readYaml: (path, options) => read(path, READERS.yaml, options),
  readCsv: (path, options?: CsvOptions) => read(path, READERS.csv, options),
  readXml: (path, options) => read(path, READERS.xml, options),
  readHtml: (path, options) => read(path, READERS.html, options),
  readBson: (path, options) => read(path, READERS.bson, options),
  readSerialized: (path, options) => read(path, READERS.serialized, options),
  writeJson: (path, value, options) =>
    giving(path, writeJson(at(path), value, checkOptions(options, WRITE_JSON_RULES, path.path))),
  writeYaml: (path, value, options) =>
    giving(path, writeYaml(at(path), value, checkOptions(options, OUTPUT_RULES, path.path))),
  writeBson: (path, value, options) =>
    giving(path, writeBson(at(path), value, checkOptions(options, OUTPUT_RULES, path.path))),
  writeSerialized: (path, value, options) =>
    giving(path, writeSerialized(at(path), value, checkOptions(options, OUTPUT_RULES, path.path))),
} satisfies Partial<Tasks>;
