// The library itself, which is built once. `import` and `require` share it, so both give the same classes.
export { PathError } from './errors.js';
export { Digest } from './hash/digest.js';
export { Path } from './path/path.js';
export { PurePath } from './pure/pure-path.js';
export { ChangeReport, DirectoryDigest } from './tree/directory-digest.js';
export { MirrorActions } from './mirror/actions.js';
export { MirrorError } from './mirror/result.js';
export { useFs } from './io/place.js';
