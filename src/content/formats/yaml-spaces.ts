// YAML takes a no-break space, and every other special space, for a letter. A file that was pasted from a web page, or typed
// with an Asian keyboard, may therefore be valid and mean something else. This module finds the places where such a space
// stands in for one that gives the file its structure. Anywhere else it is text.
import * as libraries from '../../libraries.js';

export interface SpaceFault {
  readonly offset: number;
  readonly reason: string;
}

/** Where a scalar without quotes stands. */
interface Context {
  /** What comes before it on its line, apart from spaces, anchors and tags. */
  readonly previous: string;
  readonly isAtMargin: boolean;
  /** Whether no key, item or bracket has come before it in its document. */
  readonly isFirst: boolean;
  readonly isKey: boolean;
}

const SPECIAL = String.raw`[^\P{Zs} ]`;
const SPECIAL_SPACE = new RegExp(SPECIAL, 'u');
const STARTS_SPECIAL = new RegExp(`^${SPECIAL}`, 'u');
const AFTER_DASH = new RegExp(`^-${SPECIAL}`, 'u');
/** French puts a space before a colon in prose, which no key has. */
const AFTER_COLON = new RegExp(String.raw`(?<=\S):${SPECIAL}`, 'u');
const INDENTED_STRUCTURE = /^\s+(?:-(?:\s|$)|#)|^[ \xa0]+["'[{&*!|>]/;
const FAULTY_LINE = new RegExp(`^ *(?:- +)*${SPECIAL}|[:-]${SPECIAL}`, 'u');

const ADVICE = 'use plain spaces, or put the text in quotes';
const INDENT_REASON = `the line is indented with a no-break or other special space; ${ADVICE}`;
const followerReason = (mark: string): string => `a no-break or other special space follows '${mark}'; ${ADVICE}`;

export function hasSpecialSpace(text: string): boolean {
  return SPECIAL_SPACE.test(text);
}

/** The fault's offset counts from the start of the scalar. */
function faultInScalar(scalar: string, { previous, isAtMargin, isFirst, isKey }: Context): SpaceFault | undefined {
  const [line = ''] = scalar.split('\n', 1);
  if (previous === '' && STARTS_SPECIAL.test(line)) {
    const isStructure = isKey || (isAtMargin && !isFirst) || INDENTED_STRUCTURE.test(line);
    if (isStructure) return { offset: 0, reason: INDENT_REASON };
  }
  if (['', '-'].includes(previous) && AFTER_DASH.test(line)) return { offset: 1, reason: followerReason('-') };
  const colon = ['', '-', '{', '[', ','].includes(previous) ? AFTER_COLON.exec(line) : null;
  if (!colon) return undefined;
  const isSentence = line.slice(0, colon.index).trim().includes(' ') && !isFirst;
  return isSentence ? undefined : { offset: colon.index + 1, reason: followerReason(':') };
}

/** The first place where a special space changes the structure of a text with LF endings. */
export function findSpaceFault(text: string): SpaceFault | undefined {
  if (!hasSpecialSpace(text)) return undefined;
  const { CST, Lexer } = libraries.yaml();
  const colonAhead = /[ \t]*:/y;
  let offset = 0;
  let previous = '';
  let isFirst = true;
  let isScalarNext = false;
  let isBlockNext = false;
  for (const lexeme of new Lexer().lex(text)) {
    // The lexer announces a scalar, a document and a broken bracket with marks that are not in the text.
    if (!isScalarNext && [CST.SCALAR, CST.DOCUMENT, CST.FLOW_END].includes(lexeme)) {
      isScalarNext = lexeme === CST.SCALAR;
      isFirst ||= lexeme === CST.DOCUMENT;
      continue;
    }
    if (isScalarNext && !isBlockNext) {
      colonAhead.lastIndex = offset + lexeme.length;
      const isAtMargin = offset === 0 || text[offset - 1] === '\n';
      const fault = faultInScalar(lexeme, { previous, isAtMargin, isFirst, isKey: colonAhead.test(text) });
      if (fault) return { ...fault, offset: offset + fault.offset };
    }
    const type = isScalarNext ? 'scalar' : CST.tokenType(lexeme);
    if (type === 'scalar' || type === 'block-scalar-header') isBlockNext = type === 'block-scalar-header';
    const isContent = !['space', 'newline', 'comment', 'anchor', 'tag', 'doc-start', 'directive-line'].includes(
      type ?? '',
    );
    if (lexeme.endsWith('\n')) previous = '';
    else if (isContent && lexeme !== '') previous = lexeme;
    isFirst &&= !isContent;
    isScalarNext = false;
    offset += lexeme.length;
  }
  return undefined;
}

/** A special space that may have caused the parser's error at `offset`, whose own message would not mention it. */
export function spaceFaultNear(text: string, offset: number): SpaceFault | undefined {
  const start = text.slice(0, offset).lastIndexOf('\n') + 1;
  // The parser points to the start of a key that has run on into the next line.
  const lines = text.slice(start).split('\n', 2);
  let lineStart = start;
  for (const line of lines) {
    const found = FAULTY_LINE.exec(line);
    if (found) {
      const isIndent = found[0].trim() === '';
      const reason = isIndent ? INDENT_REASON : followerReason(found[0].trim().slice(-1));
      return { offset: lineStart + found.index + found[0].length - 1, reason };
    }
    lineStart += line.length + 1;
  }
  return undefined;
}
