// A mapped type loses overloads and type parameters, so the async forms of the readers are written out.
import type { Stats } from 'node:fs';
import type { BsonOptions } from '../content/formats/binary.js';
import type { CsvOptions } from '../content/formats/csv.js';
import type { ExactOptions, NestedOptions } from '../content/formats/format.js';
import type { HtmlElement } from '../content/formats/html.js';
import type { JsonOptions } from '../content/formats/json.js';
import type { LoadOptions } from '../content/formats/loaders.js';
import type { XmlOptions } from '../content/formats/xml.js';
import type { YamlOptions } from '../content/formats/yaml.js';
import type { IfMissing } from '../content/if-missing.js';
import type { DecompressOptions } from '../content/source.js';
import type { ReadBytesOptions, ReadOptions, TextOptions } from '../content/text.js';
import type { DigestEncoding } from '../hash/encodings.js';

/**
 * The readers of {@link AsyncPath}.
 *
 * @category Paths
 */
export interface AsyncReaders {
  /** With a value for a missing file. */
  stat<Fallback>(options: IfMissing<Fallback>): Promise<Stats | Fallback>;
  /** {@link Path.stat} without blocking. */
  stat(): Promise<Stats>;
  /** With a value for a missing file. */
  lstat<Fallback>(options: IfMissing<Fallback>): Promise<Stats | Fallback>;
  /** {@link Path.lstat} without blocking. */
  lstat(): Promise<Stats>;
  /** With a value for a missing file. */
  hash<Fallback>(options: IfMissing<Fallback>): Promise<string | Fallback>;
  /** With a value for a missing file. */
  hash<Fallback>(algorithm: string | undefined, options: IfMissing<Fallback>): Promise<string | Fallback>;
  /** With a value for a missing file. */
  hash<Fallback>(
    algorithm: string | undefined,
    encoding: DigestEncoding | undefined,
    options: IfMissing<Fallback>,
  ): Promise<string | Fallback>;
  /** {@link Path.hash} without blocking. */
  hash(algorithm?: string, encoding?: DigestEncoding): Promise<string>;
  /** With a value for a missing file. */
  read<Fallback>(options: ReadOptions & IfMissing<Fallback>): Promise<string | Fallback>;
  /** {@link Path.read} without blocking. */
  read(options?: ReadOptions): Promise<string>;
  /** With a value for a missing file. */
  readBytes<Fallback>(options: ReadBytesOptions & IfMissing<Fallback>): Promise<Buffer | Fallback>;
  /** {@link Path.readBytes} without blocking. */
  readBytes(options?: ReadBytesOptions): Promise<Buffer>;
  /** With a value for a missing file. */
  readLines<Fallback>(options: TextOptions & IfMissing<Fallback>): Promise<string[] | Fallback>;
  /** {@link Path.readLines} without blocking. */
  readLines(options?: TextOptions): Promise<string[]>;
  /** With a value for a missing file. */
  load<Value = unknown>(options: LoadOptions & IfMissing<null>): Promise<Value | null>;
  /** With a value for a missing file. */
  load<Value = unknown>(options: LoadOptions & IfMissing<undefined>): Promise<Value | undefined>;
  /** With a value for a missing file. */
  load<Value = unknown, Fallback = Value>(options: LoadOptions & IfMissing<Fallback>): Promise<Value | Fallback>;
  /** {@link Path.load} without blocking. */
  load<Value = unknown>(options?: LoadOptions): Promise<Value>;
  /** With a value for a missing file. */
  readJson<Value = unknown>(options: JsonOptions & IfMissing<null>): Promise<Value | null>;
  /** With a value for a missing file. */
  readJson<Value = unknown>(options: JsonOptions & IfMissing<undefined>): Promise<Value | undefined>;
  /** With a value for a missing file. */
  readJson<Value = unknown, Fallback = Value>(options: JsonOptions & IfMissing<Fallback>): Promise<Value | Fallback>;
  /** {@link Path.readJson} without blocking. */
  readJson<Value = unknown>(options?: JsonOptions): Promise<Value>;
  /** With a value for a missing file. */
  readJsonLines<Value = unknown>(options: ExactOptions & IfMissing<null>): Promise<Value[] | null>;
  /** With a value for a missing file. */
  readJsonLines<Value = unknown>(options: ExactOptions & IfMissing<undefined>): Promise<Value[] | undefined>;
  /** With a value for a missing file. */
  readJsonLines<Value = unknown, Fallback = Value[]>(
    options: ExactOptions & IfMissing<Fallback>,
  ): Promise<Value[] | Fallback>;
  /** {@link Path.readJsonLines} without blocking. */
  readJsonLines<Value = unknown>(options?: ExactOptions): Promise<Value[]>;
  /** With a value for a missing file. */
  readYaml<Value = unknown>(options: YamlOptions & IfMissing<null>): Promise<Value | null>;
  /** With a value for a missing file. */
  readYaml<Value = unknown>(options: YamlOptions & IfMissing<undefined>): Promise<Value | undefined>;
  /** With a value for a missing file. */
  readYaml<Value = unknown, Fallback = Value>(options: YamlOptions & IfMissing<Fallback>): Promise<Value | Fallback>;
  /** {@link Path.readYaml} without blocking. */
  readYaml<Value = unknown>(options?: YamlOptions): Promise<Value>;
  /** With a value for a missing file. */
  readXml<Value = unknown>(options: XmlOptions & IfMissing<null>): Promise<Value | null>;
  /** With a value for a missing file. */
  readXml<Value = unknown>(options: XmlOptions & IfMissing<undefined>): Promise<Value | undefined>;
  /** With a value for a missing file. */
  readXml<Value = unknown, Fallback = Value>(options: XmlOptions & IfMissing<Fallback>): Promise<Value | Fallback>;
  /** {@link Path.readXml} without blocking. */
  readXml<Value = unknown>(options?: XmlOptions): Promise<Value>;
  /** With a value for a missing file. */
  readHtml<Root = HtmlElement>(options: NestedOptions & IfMissing<null>): Promise<Root | null>;
  /** With a value for a missing file. */
  readHtml<Root = HtmlElement>(options: NestedOptions & IfMissing<undefined>): Promise<Root | undefined>;
  /** With a value for a missing file. */
  readHtml<Root = HtmlElement, Fallback = Root>(options: NestedOptions & IfMissing<Fallback>): Promise<Root | Fallback>;
  /** {@link Path.readHtml} without blocking. */
  readHtml<Root = HtmlElement>(options?: NestedOptions): Promise<Root>;
  /** With a value for a missing file. */
  readBson<Value = unknown>(options: BsonOptions & IfMissing<null>): Promise<Value | null>;
  /** With a value for a missing file. */
  readBson<Value = unknown>(options: BsonOptions & IfMissing<undefined>): Promise<Value | undefined>;
  /** With a value for a missing file. */
  readBson<Value = unknown, Fallback = Value>(options: BsonOptions & IfMissing<Fallback>): Promise<Value | Fallback>;
  /** {@link Path.readBson} without blocking. */
  readBson<Value = unknown>(options?: BsonOptions): Promise<Value>;
  /** With a value for a missing file. */
  readSerialized<Value = unknown>(options: DecompressOptions & IfMissing<null>): Promise<Value | null>;
  /** With a value for a missing file. */
  readSerialized<Value = unknown>(options: DecompressOptions & IfMissing<undefined>): Promise<Value | undefined>;
  /** With a value for a missing file. */
  readSerialized<Value = unknown, Fallback = Value>(
    options: DecompressOptions & IfMissing<Fallback>,
  ): Promise<Value | Fallback>;
  /** {@link Path.readSerialized} without blocking. */
  readSerialized<Value = unknown>(options?: DecompressOptions): Promise<Value>;
  /** With a value for a missing file. */
  readCsv<Fallback>(
    options: CsvOptions & Partial<Record<'header', true>> & IfMissing<Fallback>,
  ): Promise<Record<string, string>[] | Fallback>;
  /** With a value for a missing file. */
  readCsv<Fallback>(
    options: CsvOptions & Record<'header', false> & IfMissing<Fallback>,
  ): Promise<string[][] | Fallback>;
  /** {@link Path.readCsv} without blocking. */
  readCsv(options?: CsvOptions & Partial<Record<'header', true>>): Promise<Record<string, string>[]>;
  /** The rows of a table without a header, as arrays. */
  readCsv(options: CsvOptions & Record<'header', false>): Promise<string[][]>;
}
