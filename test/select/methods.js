// Asks each method that takes a selection which files it selects.
import { DIRECTORY, gather, keys } from '../support/trees.js';

const METHODS = ['glob', 'walk', 'digest', 'changes', 'copy', 'mirror', 'mirrorDeletes', 'emptyDir'];

export const filesIn = (tree) =>
  Object.keys(tree)
    .filter((path) => tree[path] !== DIRECTORY)
    .sort();

export const under = (prefix, tree) =>
  Object.fromEntries(Object.entries(tree).map(([path, value]) => [`${prefix}/${path}`, value]));

export const inEachMethod = (files) => Object.fromEntries(METHODS.map((method) => [method, files]));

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
  const found = {
    glob: names(await tree.glob('**', { dot: true, ...options })),
    walk: names(await gather(tree.walk(options))),
    digest: keys((await tree.digest(options)).files).sort(),
    changes: keys((await tree.changesRelativeTo(none, options)).added).sort(),
  };
  await tree.copyTo(top.join('copy'), { ...options, followSymlinks: true });
  found.copy = filesIn(look('copy'));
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
