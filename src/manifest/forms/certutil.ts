// `SHA256 hash of name:`, with the digest on the next line.
import type { Form, FormReader, Line, List } from './form.js';

class CertutilReader implements FormReader {
  private heading: { line: Line; algorithm: string; name: string } | undefined;

  constructor(private readonly list: List) {}

  read(line: Line): boolean {
    const text = line.text.trimEnd();
    if (this.heading) {
      if (!/^[\da-f][\da-f ]*$/i.test(text)) this.list.refuse(line, 'is not the digest that the line above announces');
      const { algorithm, name } = this.heading;
      // The versions that space the digits also write "hash of file".
      const ownName = text.includes(' ') ? name.replace(/^file /, '') : name;
      this.list.add(line, { name: ownName, hex: text.replaceAll(' ', ''), algorithm });
      this.heading = undefined;
      return true;
    }
    const [, algorithm, name] = /^([a-z]\w*) hash of (.+):$/is.exec(text) ?? [];
    if (algorithm === undefined || name === undefined) return /^CertUtil: .* successfully\.?$/.test(text);
    this.heading = { line, algorithm, name };
    return true;
  }

  end(): void {
    if (this.heading) this.list.refuse(this.heading.line, 'is followed by no digest');
  }
}

export const certutil: Form = { title: 'certutil', joins: true, open: (list) => new CertutilReader(list) };
