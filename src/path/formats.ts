import { type BsonOptions, readBson, readSerialized, writeBson, writeSerialized } from '../content/formats/binary.js';
import { type CsvOptions, readCsv } from '../content/formats/csv.js';
import type { NestedOptions } from '../content/formats/format.js';
import { readJson, readJsonLines, writeJson, type WriteJsonOptions } from '../content/formats/json.js';
import { load, type LoadOptions } from '../content/formats/loaders.js';
import { type HtmlElement, readHtml, readXml } from '../content/formats/markup.js';
import { readYaml, writeYaml, type YamlOptions } from '../content/formats/yaml.js';
import type { DecompressOptions } from '../content/source.js';
import type { TextOptions } from '../content/text.js';
import type { OutputOptions } from '../content/write-text.js';
import { Attributes } from './attributes.js';

/** Files as values. A type argument is the caller's word, and is not checked. Writers are atomic. */
export abstract class Formats extends Attributes {
  /**
   * The file's value, by the reader that its extension names. It looks through compression, and never runs code.
   *
   * @throws {@link PathError} `ERR_UNKNOWN_FORMAT`; see {@link Path.registerLoader}.
   * @example
   * Path.of('config.json.gz').writeJson({ port: 80 }).load(); // => { port: 80 }
   * @category Formats
   */
  load<Value = unknown>(options: LoadOptions = {}): Value {
    return this.run(load(this.place, options)) as Value;
  }

  /**
   * The file as JSON.
   *
   * @throws {@link PathError} `ERR_PARSE`, with the line and column.
   * @example
   * Path.of('a.json').write('[1, 2]').readJson(); // => [1, 2]
   * @category Formats
   */
  readJson<Value = unknown>(options: NestedOptions = {}): Value {
    return this.run(readJson(this.place, options)) as Value;
  }

  /**
   * Writes JSON, indented and with a final newline.
   *
   * @throws {@link PathError} `ERR_SERIALIZE` for what JSON would lose, such as a `Map` or `NaN`; the old file stays.
   * @example
   * Path.of('a.json').writeJson({ a: 1 }, { indent: 0 }).read(); // => '{"a":1}\n'
   * @category Formats
   */
  writeJson(value: unknown, options: WriteJsonOptions = {}): this {
    return this.change(writeJson(this.place, value, options));
  }

  /**
   * The JSON value of each line that is not blank.
   *
   * @example
   * Path.of('a.jsonl').write('1\n"two"\n').readJsonLines(); // => [1, 'two']
   * @category Formats
   */
  readJsonLines<Value = unknown>(options: NestedOptions = {}): Value[] {
    return this.run(readJsonLines(this.place, options)) as Value[];
  }

  /**
   * The file as YAML 1.2, with merge keys.
   *
   * @throws {@link PathError} `ERR_PARSE`, with the line and column.
   * @example
   * Path.of('a.yml').write('port: 80').readYaml(); // => { port: 80 }
   * @category Formats
   */
  readYaml<Value = unknown>(options: YamlOptions = {}): Value {
    return this.run(readYaml(this.place, options)) as Value;
  }

  /**
   * Writes YAML that readers of version 1.1 and 1.2 take alike.
   *
   * @example
   * Path.of('a.yml').writeYaml({ port: 80 }).read(); // => 'port: 80\n'
   * @category Formats
   */
  writeYaml(value: unknown, options: OutputOptions = {}): this {
    return this.change(writeYaml(this.place, value, options));
  }

  /**
   * The rows of a CSV or TSV file, by the names in its header. Every value is text.
   *
   * @example
   * Path.of('a.csv').write('id;name\n007;Bond\n').readCsv(); // => [{ id: '007', name: 'Bond' }]
   * @category Formats
   */
  readCsv(options?: CsvOptions & { header?: true }): Record<string, string>[];
  /**
   * The rows of a table without a header, as arrays.
   *
   * @category Formats
   */
  readCsv(options: CsvOptions & { header: false }): string[][];
  readCsv(options: CsvOptions = {}): unknown {
    return this.run(readCsv(this.place, options));
  }

  /**
   * The file as plain objects, with `@` before the names of attributes. Needs the package `fast-xml-parser`.
   *
   * @example
   * Path.of('a.xml').write('<a id="1"><b>x</b></a>').readXml(); // => { a: { b: 'x', '@id': '1' } }
   * @category Formats
   */
  readXml<Value = unknown>(options: NestedOptions = {}): Value {
    return this.run(readXml(this.place, options)) as Value;
  }

  /**
   * The document's root, to be queried with CSS selectors. Needs the package `node-html-parser`.
   *
   * @example
   * Path.of('a.html').write('<h1>Hi</h1>').readHtml().querySelector('h1').text; // => 'Hi'
   * @category Formats
   */
  readHtml<Root = HtmlElement>(options: TextOptions = {}): Root {
    return this.run(readHtml(this.place, options)) as Root;
  }

  /**
   * The file as a BSON document. Needs the package `bson`.
   *
   * @example
   * Path.of('a.bson').writeBson({ a: 1 }).readBson(); // => { a: 1 }
   * @category Formats
   */
  readBson<Value = unknown>(options: BsonOptions = {}): Value {
    return this.run(readBson(this.place, options)) as Value;
  }

  /**
   * Writes one BSON document. Needs the package `bson`.
   *
   * @example
   * Path.of('a.bson').writeBson({ a: 1 }).size(); // => 12
   * @category Formats
   */
  writeBson(value: object, options: OutputOptions = {}): this {
    return this.change(writeBson(this.place, value, options));
  }

  /**
   * The value that {@link writeSerialized} wrote.
   *
   * @example
   * Path.of('a.v8').writeSerialized(new Set([1n])).readSerialized(); // => Set(1) { 1n }
   * @category Formats
   */
  readSerialized<Value = unknown>(options: DecompressOptions = {}): Value {
    return this.run(readSerialized(this.place, options)) as Value;
  }

  /**
   * Writes whatever `structuredClone` can copy, in the format of `node:v8`, which later versions of Node can read.
   *
   * @example
   * Path.of('a.v8').writeSerialized(new Date(0)).load(); // => 1970-01-01T00:00:00.000Z
   * @category Formats
   */
  writeSerialized(value: unknown, options: OutputOptions = {}): this {
    return this.change(writeSerialized(this.place, value, options));
  }
}
