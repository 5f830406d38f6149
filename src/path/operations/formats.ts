import { writeBson, writeSerialized } from '../../content/formats/binary.js';
import type { CsvOptions } from '../../content/formats/csv.js';
import { REWRITE_JSON_RULES, rewriteJson } from '../../content/formats/json-rewrite.js';
import { WRITE_JSON_RULES, writeJson } from '../../content/formats/json.js';
import { readerFor, READERS } from '../../content/formats/loaders.js';
import { writeYaml } from '../../content/formats/yaml-write.js';
import { readWith } from '../../content/if-missing.js';
import { OUTPUT_RULES } from '../../content/write-text.js';
import { rewriteInOrder } from '../../files/writing-order.js';
import type { Task } from '../../io/task.js';
import { checkArgument, checkOptions, FUNCTION } from '../../options.js';
import { at, giving, type Tasks } from './operation.js';
import { writingTo } from './writing.js';

/** Files as values. */
export const formats = {
  load: (path, options) => readWith(readerFor(at(path)), at(path), options),
  readJson: (path, options) => readWith(READERS.json, at(path), options),
  readJsonLines: (path, options) => readWith(READERS.jsonLines, at(path), options),
  readYaml: (path, options) => readWith(READERS.yaml, at(path), options),
  readCsv: (path, options?: CsvOptions) => readWith(READERS.csv, at(path), options),
  readXml: (path, options) => readWith(READERS.xml, at(path), options),
  readHtml: (path, options) => readWith(READERS.html, at(path), options),
  readBson: (path, options) => readWith(READERS.bson, at(path), options),
  readSerialized: (path, options) => readWith(READERS.serialized, at(path), options),
  writeJson(path, value, options) {
    const checked = checkOptions(options, WRITE_JSON_RULES, path.path);
    return writingTo(path, writeJson(at(path), value, checked));
  },
  rewriteJson(path, change, options) {
    checkArgument('the change', change, FUNCTION, path.path);
    const checked = checkOptions(options, REWRITE_JSON_RULES, path.path);
    const start = (callback: typeof change): Task<void> => rewriteJson(at(path), callback, checked);
    return giving(path, rewriteInOrder(at(path), change, start));
  },
  writeYaml(path, value, options) {
    const checked = checkOptions(options, OUTPUT_RULES, path.path);
    return writingTo(path, writeYaml(at(path), value, checked));
  },
  writeBson(path, value, options) {
    const checked = checkOptions(options, OUTPUT_RULES, path.path);
    return writingTo(path, writeBson(at(path), value, checked));
  },
  writeSerialized(path, value, options) {
    const checked = checkOptions(options, OUTPUT_RULES, path.path);
    return writingTo(path, writeSerialized(at(path), value, checked));
  },
} satisfies Partial<Tasks>;
