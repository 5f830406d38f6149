// Makes the tree that a call starts from, and describes the tree that it leaves.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describeBytes } from './describe.js';

/** Planted entries get times just after this one, in seconds, so that a time that was kept differs from a new one. */
const PLANTED = 1_000_000_000;
const RECENT = 1_500_000_000;

/** The name of a digest cache. Its bytes hold inode numbers, so only its presence is compared. */
export const CACHE_FILE = 'digests.cache';

function plantEntry(path, entry) {
  fs.mkdirSync(dirname(path), { recursive: true });
  if (entry.link !== undefined) {
    fs.symlinkSync(entry.link, path);
  } else if (entry.sameAs !== undefined) {
    fs.linkSync(entry.sameAs, path);
  } else if (entry.directory) {
    fs.mkdirSync(path, { recursive: true });
  } else {
    fs.writeFileSync(path, entry.hex === undefined ? entry.text : Buffer.from(entry.hex, 'hex'));
  }
  if (entry.owner !== undefined && process.getuid() === 0) fs.lchownSync(path, entry.owner, entry.owner);
  if (entry.mode !== undefined) fs.chmodSync(path, entry.mode);
}

/**
 * Makes a tree in the working directory. An entry is a file's text, or an object with one of `text`, `hex`, `link`,
 * `sameAs` (a hard link to an earlier path) and `directory`, and perhaps `mode` and `owner`.
 */
export function plant(tree) {
  for (const [path, entry] of Object.entries(tree)) {
    plantEntry(path, typeof entry === 'string' ? { text: entry } : entry);
  }
  for (const [index, path] of pathsBelow('.').entries()) {
    fs.lutimesSync(path, PLANTED + index, PLANTED + index);
  }
}

function pathsBelow(directory) {
  const paths = [];
  for (const name of fs.readdirSync(directory).sort()) {
    const path = join(directory, name);
    paths.push(path);
    if (fs.lstatSync(path).isDirectory()) paths.push(...pathsBelow(path));
  }
  return paths;
}

function contentOf(path, stats) {
  if (stats.isSymbolicLink()) return { link: fs.readlinkSync(path) };
  if (stats.isDirectory()) return { directory: true };
  if (path.endsWith(CACHE_FILE)) return { cache: true };
  return describeBytes(fs.readFileSync(path));
}

/** Describes each entry below the working directory: content, mode, owner, time and hard links. */
export function survey() {
  const tree = {};
  const firstNames = new Map();
  for (const path of pathsBelow('.')) {
    const stats = fs.lstatSync(path);
    const seconds = Math.round(stats.mtimeMs) / 1000;
    tree[path] = {
      ...contentOf(path, stats),
      mode: (stats.mode & 0o7777).toString(8),
      owner: `${stats.uid}:${stats.gid}`,
      time: seconds < RECENT ? seconds - PLANTED : 'new',
      sameAs: firstNames.get(stats.ino),
    };
    if (!firstNames.has(stats.ino)) firstNames.set(stats.ino, path);
  }
  return tree;
}
