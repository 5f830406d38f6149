// node release.js
// Anywhere in a project: publishes its dist/ as releases/VERSION, with checksums, and keeps what that replaces.
import { Path } from 'pathsum';

const project = Path.cwd().backfind('.[package.json]');
if (!project) throw new Error('there is no package.json here or above');

const { version } = project.join('package.json').readJson();
const release = project.join('releases').safeJoin(version);
const sums = release.addExt('sha256');
const built = project.join('dist').digest();

if (release.exists() && !release.digest().equals(built)) console.log(`kept ${release.backup().basename}`);
release.mirrorFrom(built, { fsync: true });
sums.write(built.toChecksums(), { atomic: true });

const report = release.verify(sums, { strict: true });
if (report.hasChanges()) throw new Error(`the release is not what was built:\n${report}`);
console.log(`released ${version}: ${built.files.size} files`);
