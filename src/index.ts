// The public API.
import * as fs from 'node:fs';
import { useFs } from './core.js';

// A test runner's mock of `node:fs` reaches only the modules that import it by name.
useFs(fs);

export {
  ChangeReport,
  Digest,
  DirectoryDigest,
  MirrorActions,
  MirrorError,
  Path,
  PathError,
  PurePath,
} from './core.js';
export type { Compression } from './content/compression.js';
export type { BsonOptions } from './content/formats/binary.js';
export type { CsvOptions } from './content/formats/csv.js';
export type { ExactOptions, NestedOptions } from './content/formats/format.js';
export type { JsonOptions, WriteJsonOptions } from './content/formats/json.js';
export type { RewriteJsonOptions } from './content/formats/json-rewrite.js';
export type { XmlOptions } from './content/formats/xml.js';
export type { IfMissing } from './content/if-missing.js';
export type { SymlinkOptions } from './files/symlink.js';
export type { AsyncReaders } from './path/async-readers.js';
export type { Loader, LoaderInput, LoadOptions } from './content/formats/loaders.js';
export type { HtmlElement } from './content/formats/html.js';
export type { YamlOptions } from './content/formats/yaml.js';
export type { AudioTags, SniffResult } from './content/kind.js';
export type { DecompressOptions } from './content/source.js';
export type { ReadStreamOptions, WriteStreamOptions } from './content/streams.js';
export type { ReadBytesOptions, ReadOptions, TextOptions } from './content/text.js';
export type {
  AppendOptions,
  AsyncWriteData,
  OutputOptions,
  RewriteOptions,
  WriteData,
  WriteOptions,
} from './content/write-text.js';
export type { PathErrorCode } from './errors.js';
export type { AttributeOptions } from './files/attributes.js';
export type { CopyOptions } from './path/operations/transferring.js';
export type { TransferOptions } from './files/transfer.js';
export type { FileSelection, GlobOptions, ListOptions, TreeOptions } from './select/options.js';
export type { TempFileOptions, TempOptions } from './files/temporary.js';
export type { Hasher } from './hash/algorithm.js';
export type { DigestEncoding } from './hash/encodings.js';
export type { NodeFsLike } from './io/backend.js';
export type { FileType } from './io/directory.js';
export type { AsyncPath, Promised } from './path/async-path.js';
export type { WalkOptions } from './select/options.js';
export type { AsyncPathStatics } from './path/async-path.js';
export type { TempPath } from './path/operations/statics.js';
export type { PurePathFactory, RelocateOptions } from './pure/pure-path.js';
export type { PathLike } from './pure/text.js';
export type { ChangeReportJson } from './tree/report-output.js';
export type { PathDigest, PathFailure } from './manifest/json-lists.js';
export type { VerifyOptions } from './compare/verify.js';
export type { Rename } from './compare/compare.js';
export type { ParseOptions } from './manifest/parse.js';
export type { Manifest, ManifestEntry } from './manifest/write.js';
export type { MirrorOptions } from './mirror/options.js';
export type { MirrorResult } from './mirror/result.js';
export type { DigestOptions, Scheme, SelectionOptions } from './digest/options.js';
export type { CacheKeyOptions } from './steps/cache-key.js';
export type { Inputs } from './steps/inputs.js';
export type { RemoveMatchingOptions } from './steps/remove-matching.js';
export type { StepOptions } from './steps/run-if-changed.js';
export type { FileTree } from './steps/write-tree.js';
export type { WatchMirrorOptions, WatchOptions, WatchTimingOptions } from './watch/options.js';
export type { Watcher } from './watch/watcher.js';
export type { Progress } from './threads/progress.js';
