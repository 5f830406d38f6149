// Gentoo's Manifest: `DIST name SIZE BLAKE2B HEX SHA512 HEX`.
import type { Form } from './form.js';

const ENTRY = /^(DIST|EBUILD|MISC|AUX|DATA|MANIFEST) +(\S+) +\d+ +(.+)$/;
const WITHOUT_DIGEST = /^(?:TIMESTAMP \d[\d:TZ-]+|IGNORE \S+)$/;

/** A name has escapes for its spaces, control characters and backslashes. */
function unescaped(name: string): string {
  return name.replace(/\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4})/g, (escape) =>
    String.fromCharCode(parseInt(escape.slice(2), 16)),
  );
}

export const gentoo: Form = {
  title: "Gentoo's Manifest",
  open: (list) => ({
    read(line) {
      const text = line.text.trimEnd();
      const [, type, written, pairs] = ENTRY.exec(text) ?? [];
      if (written === undefined || pairs === undefined) return WITHOUT_DIGEST.test(text);
      const name = type === 'AUX' ? `files/${unescaped(written)}` : unescaped(written);
      const words = pairs.split(/ +/);
      for (let index = 0; index < words.length; index += 2) {
        const [algorithm = '', hex = ''] = words.slice(index, index + 2);
        if (!/^[A-Z][A-Z\d_]*$/.test(algorithm) || !/^[\da-f]{32,}$/i.test(hex)) {
          list.refuse(line, 'does not end in pairs of an algorithm and a digest');
        }
        list.add(line, { name, hex, algorithm, exact: true });
      }
      return true;
    },
  }),
};
