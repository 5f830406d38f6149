import { compressFile, decompressFile } from '../../content/compress-file.js';
import { COMPRESSION, levelRule } from '../../content/compression.js';
import { importTree } from '../../content/import-tree.js';
import { audioTags, mimeType, sniff } from '../../content/kind.js';
import { awaited } from '../../io/flow.js';
import { checkArgument, checkOptions, FLAG } from '../../options.js';
import { asPath, at, type Tasks } from './operation.js';

/** Compression, kinds of file, and modules. */
export const contents = {
  compress(path, format = 'gz', options) {
    checkArgument('the format', format, COMPRESSION, path.path);
    const rules = { overwrite: FLAG, level: levelRule(format) };
    const { overwrite = false, level } = checkOptions(options, rules, path.path);
    return asPath(path, compressFile(at(path), format, overwrite, level));
  },
  decompress(path, options) {
    const { overwrite = false } = checkOptions(options, { overwrite: FLAG }, path.path);
    return asPath(path, decompressFile(at(path), overwrite));
  },
  mimeType: (path) => mimeType(at(path)),
  sniff: (path) => sniff(at(path)),
  audioTags: (path) => audioTags(at(path)),
  importTree: (path) => awaited(() => importTree(at(path))),
} satisfies Partial<Tasks>;
