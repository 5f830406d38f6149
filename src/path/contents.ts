import { compressFile, decompressFile } from '../content/compress-file.js';
import type { Compression } from '../content/compression.js';
import { importTree } from '../content/import-tree.js';
import { type AudioTags, audioTags, mimeType, sniff, type SniffResult } from '../content/kind.js';
import { Formats } from './formats.js';

/** Compression, kinds of file, and modules. */
export abstract class Contents extends Formats {
  /**
   * Writes a compressed sibling and returns it. The original stays. bz2 needs the package `bzip2-wasm`, xz `lzma-native`.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`, unless `overwrite` is set.
   * @example
   * Path.of('notes.txt').compress(); // => Path(notes.txt.gz)
   * @category Contents
   */
  compress(format: Compression = 'gz', options: { overwrite?: boolean } = {}): this {
    return this.runForPath(compressFile(this.place, format, options));
  }

  /**
   * Writes the plain sibling and returns it. The original stays. bz2 needs the package `seek-bzip`, xz `lzma-native`.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`, unless `overwrite` is set.
   * @example
   * Path.of('a.txt.br').write('hi', { compress: true }).decompress(); // => Path(a.txt)
   * @category Contents
   */
  decompress(options: { overwrite?: boolean } = {}): this {
    return this.runForPath(decompressFile(this.place, options));
  }

  /**
   * The MIME type by the extension, or else by the content. Binary content needs the package `file-type`.
   *
   * @example
   * Path.of('site/style.css').mimeType(); // => 'text/css'
   * @category Contents
   */
  mimeType(): string {
    return this.run(mimeType(this.place));
  }

  /**
   * The type and true extension by the content alone; `undefined` for plain text and the unknown. Needs `file-type`.
   *
   * @example
   * Path.of('notes.txt').compress().moveTo('mystery').sniff(); // => { type: 'application/gzip', ext: '.gz' }
   * @category Contents
   */
  sniff(): SniffResult | undefined {
    return this.run(sniff(this.place));
  }

  /**
   * The ID3 or other tags of an audio file. Needs the package `music-metadata`.
   *
   * @example
   * Path.of('song.mp3').audioTags().title; // => 'Quiet'
   * @category Contents
   */
  audioTags(): AudioTags {
    return this.run(audioTags(this.place));
  }

  /**
   * Imports each `.js`, `.mjs` and `.cjs` below this directory in sorted order, but no dotfile and no `node_modules`.
   * It gives the modules by their relative paths. Unlike the readers, it runs code.
   *
   * @example
   * Path.of('plugins/a.mjs').write('export const name = "a";', { parents: true });
   * (await Path.of('plugins').importTree()).get('a.mjs').name; // => 'a'
   * @category Contents
   */
  importTree(): Promise<Map<string, unknown>> {
    return importTree(this.place);
  }
}
