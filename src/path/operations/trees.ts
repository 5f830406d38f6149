import type { Reference } from '../../compare/digest-value.js';
import type { Source } from '../../digest/snapshot.js';
import { mapTask } from '../../io/task.js';
import type { PathLike } from '../../pure/text.js';
import { DirectoryDigest, reportOf } from '../../tree/directory-digest.js';
import { changesOperation, digestOperation, mirrorOperation, verifyOperation } from '../../tree/operations.js';
import type { Path } from '../path.js';
import { at, type Tasks } from './operation.js';

function own(path: Path): Source {
  return { place: at(path) };
}

function other(path: Path, tree: DirectoryDigest | PathLike): Source {
  return DirectoryDigest.sourceOf(tree, at(path).fs);
}

function referenceOf(path: Path, manifest: DirectoryDigest | PathLike): Reference {
  return { ...other(path, manifest), text: typeof manifest === 'string' ? manifest : undefined };
}

/** Whole directories: the digest, the change report and the mirror. */
export const trees = {
  digest: (path, options) => mapTask(digestOperation(at(path), options), (tree) => new DirectoryDigest(tree)),
  changesRelativeTo: (path, older, options) =>
    mapTask(changesOperation(other(path, older), own(path), options), reportOf),
  verify: (path, manifest, options) =>
    mapTask(verifyOperation(at(path), referenceOf(path, manifest), options), reportOf),
  mirrorFrom: (path, source, options) => mirrorOperation(other(path, source), own(path), options),
  mirrorTo: (path, destination, options) => mirrorOperation(own(path), other(path, destination), options),
} satisfies Partial<Tasks>;
