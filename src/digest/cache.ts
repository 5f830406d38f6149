// The file that remembers digests between runs. docs/formats.md describes its layout.
import { crypto } from '../builtins.js';
import { optionNamed, PathError, phrase } from '../errors.js';
import { writeBytes } from '../files/write.js';
import type { FileSystem } from '../io/file-system.js';
import type { Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { anchored } from '../io/resolve.js';
import { statIfAny } from '../io/status.js';
import { type Task, yieldToEventLoop } from '../io/task.js';
import { CacheSection } from './cache-section.js';
import type { Controls } from './options.js';
import type { Recipe } from './recipe.js';

const HEADER = Buffer.from('pathsum-cache 1\n');
const CHECKSUM_LENGTH = 32;
const BLOCKS_PER_SECTION = 4;
/** Trees that are no longer digested must not make the file grow for ever. */
const MOST_SECTIONS = 32;
const SLICE = 2 ** 23;

function* checksumOf(blocks: readonly Buffer[]): Task<Buffer> {
  const hash = crypto().createHash('sha256');
  for (const block of blocks) {
    for (let start = 0; start < block.length; start += SLICE) {
      if (start > 0) yield* yieldToEventLoop();
      hash.update(block.subarray(start, start + SLICE));
    }
  }
  return hash.digest();
}

/** The blocks of an intact cache. A damaged one has none, and any other file is an error. */
function* readBlocks(place: Place): Task<Buffer[]> {
  const stats = yield* statIfAny(place);
  if (!stats) return [];
  const start = stats.isFile() ? yield* readAll(place, 0, 32) : undefined;
  const version = /^pathsum-cache (\d+)\n/.exec(start?.toString('latin1') ?? '')?.[1];
  if (Number(version) > 1) {
    throw new PathError(
      'ERR_NEWER_FORMAT',
      place.path,
      'is the cache of a newer pathsum; upgrade, or name another file',
    );
  }
  if (version === undefined && !start?.equals(HEADER.subarray(0, start.length))) {
    throw new PathError(
      'ERR_NOT_A_CACHE',
      place.path,
      phrase`is not a pathsum cache, and stays as it is; name another file as ${optionNamed('cache')}`,
    );
  }
  return (yield* blocksOf(yield* readAll(place))) ?? [];
}

/** The blocks in the bytes of a cache, unless they are damaged. */
function* blocksOf(file: Buffer): Task<Buffer[] | undefined> {
  const bytes = file.subarray(HEADER.length);
  const body = bytes.subarray(CHECKSUM_LENGTH);
  const checksum = yield* checksumOf([body]);
  if (!checksum.equals(bytes.subarray(0, CHECKSUM_LENGTH))) return undefined;
  const blocks: Buffer[] = [];
  for (let offset = 0; offset + 4 <= body.length;) {
    const end = offset + 4 + body.readUInt32LE(offset);
    blocks.push(body.subarray(offset + 4, end));
    offset = end;
  }
  return blocks;
}

const volumeNames = new WeakMap<object, string>();

/** Two volumes in memory can have the same paths, inodes and times, so each gets a name of its own. */
function volumeName({ volume }: FileSystem): string {
  if (typeof volume !== 'object' || volume === null) return '';
  const name = volumeNames.get(volume) ?? crypto().randomUUID();
  volumeNames.set(volume, name);
  return name;
}

export class Cache {
  /** For each tree and recipe, with the one written last at the end. */
  private readonly sections = new Map<string, Buffer[]>();
  private changed = false;

  private constructor(
    readonly place: Place,
    blocks: Buffer[],
  ) {
    while (blocks.length >= BLOCKS_PER_SECTION) {
      const [key, ...section] = blocks.splice(0, BLOCKS_PER_SECTION);
      this.sections.set(String(key), section);
    }
  }

  static *open({ cache }: Controls): Task<Cache | undefined> {
    if (cache === undefined) return undefined;
    const place = yield* anchored(cache);
    return new Cache(place, yield* readBlocks(place));
  }

  static empty(place: Place): Cache {
    return new Cache(place, []);
  }

  /** The cache that is a part of the file at `place`, unless it is damaged. */
  static *fromBytes(place: Place, bytes: Buffer): Task<Cache | undefined> {
    const blocks = HEADER.equals(bytes.subarray(0, HEADER.length)) ? yield* blocksOf(bytes) : undefined;
    return blocks && new Cache(place, blocks);
  }

  /** Whether it knows anything that its file does not. */
  get hasChanged(): boolean {
    return this.changed;
  }

  sectionOf(root: Place, { algorithm, scheme, options }: Recipe): CacheSection {
    const { glob, filter, exclude, gitignore, dot } = options;
    // The sample tells apart two registered algorithms of one name.
    const hashing = [
      algorithm.name,
      algorithm.hex('pathsum'),
      scheme === 'git',
      ...(options.newline ? [options.newline] : []),
    ];
    const key = JSON.stringify([volumeName(root.fs), root.path, ...hashing, { glob, filter, exclude, gitignore, dot }]);
    return new CacheSection(this.sections.get(key), algorithm.digestLength * 2, (section) => {
      this.sections.delete(key);
      this.sections.set(key, section);
      this.changed = true;
    });
  }

  *toBytes(): Task<Buffer> {
    const blocks = [...this.sections].slice(-MOST_SECTIONS).flatMap(([key, section]) => [Buffer.from(key), ...section]);
    const body = blocks.flatMap((block) => {
      const length = Buffer.alloc(4);
      length.writeUInt32LE(block.length);
      return [length, block];
    });
    return Buffer.concat([HEADER, yield* checksumOf(body), ...body]);
  }

  /** Replaces the file in one step, so that of two processes one wins whole. */
  *save(): Task<void> {
    if (!this.changed) return;
    yield* writeBytes(this.place, yield* this.toBytes(), { atomic: true, parents: true });
    this.changed = false;
  }
}
