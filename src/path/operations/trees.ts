import { changesBetween, digestTree, verifyTree } from '../../tree/changes.js';
import { DirectoryDigest } from '../../tree/directory-digest.js';
import { mirror } from '../../tree/mirror/mirror.js';
import { at, type Tasks } from './operation.js';

/** Whole directories: the digest, the change report and the mirror. */
export const trees = {
  *digest(path, options = {}) {
    return new DirectoryDigest(yield* digestTree(at(path), options));
  },
  changesRelativeTo: (path, older, options = {}) =>
    DirectoryDigest.report(changesBetween(DirectoryDigest.sideOf(older, at(path).fs), at(path), options)),
  verify: (path, manifest, options = {}) =>
    DirectoryDigest.report(verifyTree(at(path), DirectoryDigest.sideOf(manifest, at(path).fs), options)),
  mirrorFrom: (path, source, options = {}) => mirror(DirectoryDigest.sideOf(source, at(path).fs), at(path), options),
  mirrorTo: (path, destination, options = {}) =>
    mirror(at(path), DirectoryDigest.sideOf(destination, at(path).fs), options),
} satisfies Partial<Tasks>;
