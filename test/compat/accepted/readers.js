import { isDeepStrictEqual } from 'node:util';

/** Matches documents of these kinds, and only if today's build gives exactly what their author meant. */
function corrected(releases, kinds, reason) {
  const matches = ({ release, call, after }) =>
    releases.includes(release) &&
    kinds.includes(call.kind) &&
    isDeepStrictEqual(after.error?.code ?? after.value, call.meant);
  return { reason, matches };
}

const FIRST = ['d4287a1'];
const SECOND = ['312eeef'];
const BOTH = [...FIRST, ...SECOND];

export const accepted = [
  corrected(SECOND, ['reference'], 'White space that XML spells as a reference is text. 312eeef trimmed it.'),
  corrected(SECOND, ['harmless fault'], 'XML with a fault that leaves no doubt is read, as d4287a1 did.'),
  corrected(BOTH, ['control reference'], '`&#27;` is an ESC. d4287a1 dropped it, and 312eeef refused the file.'),
  corrected(FIRST, ['line ending'], '`&#13;` before a line feed is part of the line ending, and no text.'),
  corrected(FIRST, ['spaces'], 'XML text and attributes have the spaces that the standard gives them.'),
  corrected(FIRST, ['unknown entity'], 'An entity that is not defined is an error. d4287a1 gave its name as text.'),
  corrected(SECOND, ['special text'], 'A YAML value may start with a special space, as in d4287a1.'),
  corrected(FIRST, ['special indent'], 'A key that is indented with no-break spaces went to the top level.'),
  corrected(BOTH, ['special separator'], 'A no-break space after `:` or `-` made one string of a map or list.'),
  corrected(BOTH, ['standard tag'], 'A standard YAML tag gives its type or an error. The releases gave a string.'),
  corrected(FIRST, ['unknown tag'], 'An unknown YAML tag is an error. d4287a1 dropped it without a word.'),
  corrected(SECOND, ['loose row'], 'Rows and cells stay in a part of a page, whatever stands before them.'),
  corrected(BOTH, ['one column'], 'One column whose cells hold a delimiter is read. The releases saw a title.'),
  corrected(SECOND, ['quotes: names'], 'A TSV with quoted names loses those quotes, even with an inch mark in a cell.'),
  corrected(BOTH, ['ragged'], 'Rows of several lengths are split at their own delimiter, not at a mark in some cells.'),
];
