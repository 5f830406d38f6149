// `SHA256 hash of name:`, with the digest on the next line.
import { quote } from '../../errors.js';
import type { Form } from './form.js';

export const certutil: Form = (heading, list) => {
  if (/^CertUtil: .* successfully/.test(heading)) return true;
  const [, algorithm, name] = /^([a-z]\w*) hash of (.+):[ \t]*$/is.exec(heading) ?? [];
  if (name === undefined) return false;
  list.unfinished = `${quote(heading.slice(0, 80))} is followed by no digest`;
  list.announced = (line) => {
    if (!/^[\da-f][\da-f ]*$/i.test(line)) list.refuse('is not the digest that the line above announces');
    // The versions that space the digits also write "hash of file".
    list.add(line.trimEnd().includes(' ') ? name.replace(/^file /, '') : name, line.replaceAll(' ', ''), algorithm);
    list.announced = list.unfinished = undefined;
    return true;
  };
  return true;
};
