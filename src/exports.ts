// What the ES modules import in place of the core. Node scans a CommonJS file for the names that it exports, and for the
// core that takes longer than to load it.
export {
  ChangeReport,
  Digest,
  DirectoryDigest,
  MirrorActions,
  MirrorError,
  Path,
  PathError,
  PurePath,
  useFs,
} from './core.js';
