import type { Reference } from '../../compare/digest-value.js';
import type { Source } from '../../digest/snapshot.js';
import type { PathLike } from '../../pure/text.js';
import { DirectoryDigest } from '../../tree/directory-digest.js';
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
  digest: (path, options) => digestOperation(at(path), options),
  changesRelativeTo: (path, older, options) => changesOperation(other(path, older), own(path), options),
  verify: (path, manifest, options) => verifyOperation(at(path), referenceOf(path, manifest), options),
  mirrorFrom: (path, source, options) => mirrorOperation(other(path, source), own(path), options),
  mirrorTo: (path, destination, options) => mirrorOperation(own(path), other(path, destination), options),
} satisfies Partial<Tasks>;
