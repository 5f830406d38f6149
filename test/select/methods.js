// Asks each method that takes a selection which files it selects.
import { DIRECTORY, gather, keys, sha256 } from '../support/trees.js';

const METHODS = [
  'glob',
  'walk',
  'digest',
  'changes',
  'readTree',
  'cacheKey',
  'copy',
  'changedCopy',
  'mirror',
  'mirrorDeletes',
  'emptyDir',
];

export const filesIn = (tree) =>
  Object.keys(tree)
    .filter((path) => tree[path] !== DIRECTORY)
    .sort();

export const under = (prefix, tree) =>
  Object.fromEntries(Object.entries(tree).map(([path, value]) => [`${prefix}/${path}`, value]));

export const inEachMethod = (files) => Object.fromEntries(METHODS.map((method) => [method, files]));

/** A key lists no files, but it is a function of their digest. */
function filesOfKey(key, digest) {
  const isOfDigest = key === sha256(`pathsum-key 1\n${digest.hex}\n\n`);
  return isOfDigest ? keys(digest.files).sort() : [`other files than the digest has: ${key}`];
}

/**
 * The files that each method selects in the tree at `root`, a child of `top`, which `look` surveys. The methods are called
 * on `spelt`, another name of that tree. The last of them deletes the selected files.
 */
export async function selectedByEachMethod(on, { top, root, look }, options, spelt = root) {
  const tree = on(spelt);
  const none = top.join('none').mkpath();
  const names = (paths) =>
    paths
      .filter((path) => path.type() !== 'directory')
      .map((path) => path.toPosix().slice(spelt.toPosix().replace(/\/?$/, '/').length))
      .sort();
  const digest = await tree.digest(options);
  const read = await tree.readTree(options);
  const found = {
    glob: names(await tree.glob('**', { dot: true, ...options })),
    walk: names(await gather(tree.walk(options))),
    digest: keys(digest.files).sort(),
    changes: keys((await tree.changesRelativeTo(none, options)).added).sort(),
    readTree: Object.keys(read)
      .filter((path) => read[path] !== null)
      .sort(),
    cacheKey: filesOfKey(await tree.cacheKey('.', options), digest),
  };
  await tree.copyTo(top.join('copy'), { ...options, followSymlinks: true });
  found.copy = filesIn(look('copy'));
  const changes = { rename: (path) => `${path}.new`, transform: (path) => (path.includes('a') ? path : undefined) };
  await tree.copyTo(top.join('changed'), { ...options, ...changes, followSymlinks: true });
  found.changedCopy = filesIn(look('changed'))
    .map((path) => path.slice(0, -'.new'.length))
    .sort();
  await tree.mirrorTo(top.join('mirror'), options);
  found.mirror = filesIn(look('mirror'));
  const dryRun = await tree.mirrorFrom(none, { ...options, allowEmptySource: true, dryRun: true });
  found.mirrorDeletes = keys(dryRun.deleted).sort();
  const before = filesIn(look(root.basename));
  await tree.emptyDir(options);
  const after = filesIn(look(root.basename));
  found.emptyDir = before.filter((path) => !after.includes(path));
  return found;
}
