// node clean-up.js DIR
// Compresses logs after a week, removes them after 90 days, and then removes the directories that are empty.
import { Path } from 'pathsum';

const logs = Path.of(process.argv[2]);
const daysOld = (file) => (Date.now() - file.mtime()) / 86_400_000;

for (const file of logs.glob('**/*.{log,log.gz}', { type: 'file' })) {
  if (daysOld(file) > 90) {
    console.log(`removed ${file.unlink().relativeTo(logs)}`);
  } else if (daysOld(file) > 7 && file.ext === '.log') {
    console.log(`wrote ${file.compress().relativeTo(logs)}`);
    file.unlink();
  }
}

// In reverse, each directory comes after those inside it.
for (const directory of logs.glob('**', { type: 'directory' }).reverse()) {
  if (directory.isEmpty()) directory.rmdir();
}
