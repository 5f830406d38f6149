// Splits XML into tags and text. It is our own because XML's parsers either refuse what real programs write, such as an ESC
// in a test report, or do not tell a written tab from `&#9;`. The structure is checked strictly, and the characters are not.

/** Throws the error for a fault at an offset of the text. */
export type Fail = (reason: string, offset: number) => never;

export interface RawAttribute {
  readonly name: string;
  /** As it is written, with its references not yet expanded. */
  readonly value: string;
  readonly valueOffset: number;
}

export type XmlToken = { readonly offset: number } & (
  | { readonly kind: 'text' | 'cdata'; readonly text: string }
  | { readonly kind: 'doctype'; readonly text: string }
  | { readonly kind: 'open'; readonly name: string; readonly attributes: RawAttribute[]; readonly isEmpty: boolean }
  | { readonly kind: 'close'; readonly name: string }
  | { readonly kind: 'instruction'; readonly name: string; readonly text: string }
  | { readonly kind: 'comment' }
);

// The characters of a name, from section 2.3 of XML 1.0.
const NAME_START = String.raw`:A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`;
export const NAME_PATTERN = String.raw`[${NAME_START}][\u0300-\u036f${NAME_START}\-.0-9\xb7\u203f\u2040]*`;

const NAME = new RegExp(NAME_PATTERN, 'uy');
const DOCTYPE_MARK = /<!--|<\?|["'[\]>]/g;
const DOCTYPE_CLOSERS: Partial<Record<string, string>> = { '<!--': '-->', '<?': '?>', '"': '"', "'": "'" };

export class XmlScanner {
  private position = 0;

  /** The text has LF endings. */
  constructor(
    private readonly text: string,
    private readonly fail: Fail,
  ) {}

  next(): XmlToken | undefined {
    const offset = this.position;
    if (offset >= this.text.length) return undefined;
    if (!this.isAt('<')) return { kind: 'text', text: this.readText(), offset };
    if (this.isAt('</')) return this.readCloseTag();
    if (this.isAt('<?')) return this.readInstruction();
    if (!this.isAt('<!')) return this.readOpenTag();
    if (this.isAt('<![CDATA[')) return { kind: 'cdata', text: this.readBetween('<![CDATA[', ']]>'), offset };
    if (this.isAt('<!DOCTYPE')) return { kind: 'doctype', text: this.readDoctype(), offset };
    if (!this.isAt('<!--')) this.fail('<! must start <!--, <![CDATA[ or <!DOCTYPE', offset);
    this.readBetween('<!--', '-->');
    return { kind: 'comment', offset };
  }

  private isAt(mark: string): boolean {
    return this.text.startsWith(mark, this.position);
  }

  private skipSpace(): void {
    while (this.isAt(' ') || this.isAt('\n') || this.isAt('\t')) this.position++;
  }

  private readText(): string {
    const start = this.position;
    const end = this.text.indexOf('<', start);
    this.position = end < 0 ? this.text.length : end;
    return this.text.slice(start, this.position);
  }

  private readName(): string | undefined {
    const start = this.position;
    NAME.lastIndex = start;
    if (!NAME.test(this.text)) return undefined;
    this.position = NAME.lastIndex;
    return this.text.slice(start, this.position);
  }

  /** Passes `opener`, at which the scanner stands, and the next `closer`. Gives the text between them. */
  private readBetween(opener: string, closer: string): string {
    const start = this.position + opener.length;
    const end = this.text.indexOf(closer, start);
    if (end < 0) this.fail(`this ${opener} is never closed by ${closer}`, this.position);
    this.position = end + closer.length;
    return this.text.slice(start, end);
  }

  private readOpenTag(): XmlToken {
    const offset = this.position;
    this.position++;
    const name = this.readName() ?? this.fail('this < starts no tag; a plain < is written &lt;', offset);
    const attributes: RawAttribute[] = [];
    for (;;) {
      const previousEnd = this.position;
      this.skipSpace();
      if (this.isAt('>') || this.isAt('/>')) break;
      if (this.position >= this.text.length) this.fail(`the tag <${name} is never closed by >`, offset);
      if (this.position === previousEnd) this.fail(`expected a space or > in the tag <${name}>`, this.position);
      attributes.push(this.readAttribute(name));
    }
    const isEmpty = this.isAt('/>');
    this.position += isEmpty ? 2 : 1;
    return { kind: 'open', name, attributes, isEmpty, offset };
  }

  private readAttribute(tag: string): RawAttribute {
    const offset = this.position;
    const name = this.readName() ?? this.fail(`expected an attribute or > in the tag <${tag}>`, offset);
    this.skipSpace();
    if (!this.isAt('=')) this.fail(`the attribute ${name} has no value`, offset);
    this.position++;
    this.skipSpace();
    const quote = this.text.charAt(this.position);
    if (quote !== '"' && quote !== "'") this.fail(`the value of ${name} must stand in quotes`, this.position);
    const valueOffset = this.position + 1;
    return { name, value: this.readBetween(quote, quote), valueOffset };
  }

  private readCloseTag(): XmlToken {
    const offset = this.position;
    this.position += 2;
    const name = this.readName() ?? this.fail('expected a name after </', offset);
    this.skipSpace();
    if (!this.isAt('>')) this.fail(`expected > after </${name}`, this.position);
    this.position++;
    return { kind: 'close', name, offset };
  }

  private readInstruction(): XmlToken {
    const offset = this.position;
    const inner = this.readBetween('<?', '?>');
    NAME.lastIndex = 0;
    const name = NAME.exec(inner)?.[0] ?? this.fail('expected a name after <?', offset);
    return { kind: 'instruction', name, text: inner.slice(name.length), offset };
  }

  /** A `>` ends the doctype unless it stands in quotes, a comment, an instruction or the brackets of the declarations. */
  private readDoctype(): string {
    const offset = this.position;
    let isInBrackets = false;
    for (;;) {
      DOCTYPE_MARK.lastIndex = this.position;
      const found = DOCTYPE_MARK.exec(this.text) ?? this.fail('this <!DOCTYPE is never closed by >', offset);
      const [mark] = found;
      const closer = DOCTYPE_CLOSERS[mark];
      this.position = found.index;
      if (closer) this.readBetween(mark, closer);
      else this.position++;
      if (mark === '[' || mark === ']') isInBrackets = mark === '[';
      if (mark === '>' && !isInBrackets) return this.text.slice(offset, this.position);
    }
  }
}
