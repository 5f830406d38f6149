// Records a sample of each reference, so that the tests pass without Ruby, Python and GNU chmod.
// Run it with: node test/references/record.js
import { writeFileSync } from 'node:fs';
import { recordedFile, REFERENCES } from './references.js';

for (const [name, count] of Object.entries({ pathname: 300, ntpath: 200, digest: 30, chmod: 300 })) {
  const lines = REFERENCES[name](count).map((pair) => JSON.stringify(pair));
  writeFileSync(recordedFile(name), `[\n${lines.join(',\n')}\n]\n`);
}
