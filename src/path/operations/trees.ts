import type { Reference } from '../../compare/digest-value.js';
import type { Source } from '../../digest/snapshot.js';
import type { PathLike } from '../../pure/text.js';
import { DirectoryDigest, reportOf } from '../../tree/directory-digest.js';
import { changesOperation, digestOperation, mirrorOperation, verifyOperation } from '../../tree/operations.js';
import type { Path } from '../path.js';
import { at, type Tasks } from './operation.js';

function ownTree(path: Path): Source {
  return { place: at(path) };
}

/** A tree that was passed to a method of `path`. A string is on the file system of that path. */
function argumentTree(path: Path, tree: DirectoryDigest | PathLike): Source {
  return DirectoryDigest.sourceOf(tree, at(path).fs);
}

/** What `verify` checks against. A string keeps its text, since it may be a digest and not a path. */
function referenceOf(path: Path, manifest: DirectoryDigest | PathLike): Reference {
  const text = typeof manifest === 'string' ? manifest : undefined;
  return { ...argumentTree(path, manifest), text };
}

/** Whole directories: the digest, the change report and the mirror. */
export const trees = {
  *digest(path, options) {
    const tree = yield* digestOperation(at(path), options);
    return new DirectoryDigest(tree);
  },
  *changesRelativeTo(path, older, options) {
    const changes = yield* changesOperation(argumentTree(path, older), ownTree(path), options);
    return reportOf(changes);
  },
  *verify(path, manifest, options) {
    const changes = yield* verifyOperation(at(path), referenceOf(path, manifest), options);
    return reportOf(changes);
  },
  mirrorFrom: (path, source, options) => mirrorOperation(argumentTree(path, source), ownTree(path), options),
  mirrorTo: (path, destination, options) => mirrorOperation(ownTree(path), argumentTree(path, destination), options),
} satisfies Partial<Tasks>;
