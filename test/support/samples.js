/** An MP3 file of silence with an ID3v2.3 tag. */
export function mp3(frames) {
  const body = Buffer.concat(
    Object.entries(frames).map(([id, text]) =>
      Buffer.concat([Buffer.from(id), Buffer.of(0, 0, 0, text.length + 1, 0, 0, 0), Buffer.from(text, 'latin1')]),
    ),
  );
  const silence = Buffer.concat([Buffer.of(0xff, 0xfb, 0x90, 0), Buffer.alloc(413)]);
  return Buffer.concat([Buffer.from('ID3'), Buffer.of(3, 0, 0, 0, 0, 0, body.length), body, ...Array(4).fill(silence)]);
}
