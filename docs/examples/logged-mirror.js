// node logged-mirror.js SOURCE DESTINATION
// A mirror that logs each change before it makes it.
import { MirrorActions, Path } from 'pathsum';

const [source, destination] = process.argv.slice(2).map((name) => Path.of(name).resolve());
const log = (action, path) => console.log(action, Path.of(path).relativeTo(destination).toPosix());

class Logging extends MirrorActions {
  createDirectory(path) {
    log('mkdir', path);
    return super.createDirectory(path);
  }

  copyFile(from, to) {
    log('copy', to);
    return super.copyFile(from, to);
  }

  createSymlink(target, path) {
    log('link', path);
    return super.createSymlink(target, path);
  }

  deleteFile(path) {
    log('delete', path);
    return super.deleteFile(path);
  }

  deleteDirectory(path) {
    log('rmdir', path);
    return super.deleteDirectory(path);
  }
}

destination.mirrorFrom(source, { actions: Logging, emptyDirs: true });
