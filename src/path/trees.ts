import { mapTask } from '../io/task.js';
import type { PathLike } from '../pure/text.js';
import type { ChangeReport } from '../tree/change-report.js';
import { changesBetween, digestTree, type VerifyOptions, verifyTree } from '../tree/changes.js';
import { DirectoryDigest } from '../tree/directory-digest.js';
import { mirror } from '../tree/mirror/mirror.js';
import type { MirrorOptions } from '../tree/mirror/options.js';
import type { MirrorResult } from '../tree/mirror/result.js';
import type { DigestOptions } from '../tree/options.js';
import { Contents } from './contents.js';

/** Whole directories: the digest, the change report and the mirror. */
export abstract class Trees extends Contents {
  /**
   * The digest of this directory and of each file below it, hashed on all cores. Names and contents count; the
   * directory's own name, times and owners do not.
   *
   * @throws {@link PathError} `ERR_NOT_A_DIRECTORY` for a file; use {@link Path.hash}.
   * @example
   * Path.of('site').digest().hex.slice(0, 12); // => '0c9a57c4dab4'
   * @category Trees
   */
  digest(options: DigestOptions = {}): DirectoryDigest {
    return this.run(mapTask(digestTree(this.place, options), (tree) => new DirectoryDigest(tree)));
  }

  /**
   * How this directory differs from an older one, by content. Against a digest, it is read with that digest's options.
   *
   * @example
   * Path.of('site').copyTo('old');
   * Path.of('site/index.md').moveTo('site/home.md');
   * Path.of('site').changesRelativeTo('old').renamed; // => [{ from: 'index.md', to: 'home.md' }]
   * @category Trees
   */
  changesRelativeTo(older: DirectoryDigest | PathLike, options: DigestOptions = {}): ChangeReport {
    return this.run(
      DirectoryDigest.report(changesBetween(DirectoryDigest.sideOf(older, this.place.fs), this.place, options)),
    );
  }

  /**
   * Checks this directory against a manifest. Our own brings its options, and extra files show as `added`. Another tool's
   * list checks only the files that it names, unless `strict` is set. The manifest's own file never counts.
   *
   * @example
   * Path.of('SHA256SUMS').write(Path.of('site').digest().toChecksums());
   * Path.of('site').verify('SHA256SUMS').hasChanges(); // => false
   * @category Trees
   */
  verify(manifest: DirectoryDigest | PathLike, options: VerifyOptions = {}): ChangeReport {
    return this.run(
      DirectoryDigest.report(verifyTree(this.place, DirectoryDigest.sideOf(manifest, this.place.fs), options)),
    );
  }

  /**
   * Makes this directory equal to `source`: copies what differs by content, then **deletes** what the source lacks. Each
   * file is replaced in one step, and what the selection leaves out is never touched.
   *
   * @throws {@link PathError} before any change, if the trees overlap or the source is empty; later, {@link MirrorError}.
   * @example
   * [...Path.of('www').mirrorFrom('site').copied.keys()]; // => ['blog/first.md', 'index.md', 'style.css']
   * Path.of('www').mirrorFrom('site').copied.size; // => 0
   * @category Trees
   */
  mirrorFrom(source: DirectoryDigest | PathLike, options: MirrorOptions = {}): MirrorResult {
    return this.run(mirror(DirectoryDigest.sideOf(source, this.place.fs), this.place, options));
  }

  /**
   * {@link mirrorFrom}, with this directory as the source.
   *
   * @example
   * Path.of('site').mirrorTo('www', { dryRun: true }).copied.size; // => 3
   * @category Trees
   */
  mirrorTo(destination: DirectoryDigest | PathLike, options: MirrorOptions = {}): MirrorResult {
    return this.run(mirror(this.place, DirectoryDigest.sideOf(destination, this.place.fs), options));
  }
}
