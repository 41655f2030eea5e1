import { checkLimit, LIMITS } from './limits.js';

/** Text as editors and spreadsheets save it: UTF-8, UTF-16 or else Windows-1252, with any line ending. */
export function decodeText(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  return withLineFeeds(wide ? new TextDecoder(wide).decode(bytes) : decodeNarrow(bytes));
}

/** CRs before an LF are part of it, and any other ends a line. A run is matched whole, to keep the time linear. */
function withLineFeeds(text: string): string {
  return text.replace(/\r+\n?/g, (run) => (run.endsWith('\n') ? '\n' : '\n'.repeat(run.length)));
}

/** The lines of such text, holding only a chunk at a time. */
export function* textLines(file: string, chunks: Iterable<Uint8Array>): Generator<string> {
  let rest = '';
  for (const piece of decodeChunks(chunks)) {
    // A CR at the end stays behind, since its LF may be in the next chunk.
    const text = rest + piece;
    let end = text.length;
    while (text[end - 1] === '\r') end--;
    const lines = withLineFeeds(text.slice(0, end)).split('\n');
    rest = (lines.pop() ?? '') + text.slice(end);
    checkLimit(file, rest.length, LIMITS.lineLength, 'or more characters on one line', 'Is it a text file?');
    yield* lines;
  }
  // DOS programs end a file with Ctrl-Z.
  if (rest) yield rest.replaceAll('\r', '').replace('\x1a', '');
}

function* decodeChunks(chunks: Iterable<Uint8Array>): Generator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for (const chunk of chunks) {
    if (chunk.length === 0) continue;
    const wide = decoder ? undefined : wideEncoding(chunk);
    decoder ??= wide ? new TextDecoder(wide) : new TextDecoder('utf-8', { fatal: true });
    try {
      yield decoder.decode(chunk, { stream: true });
    } catch {
      decoder = new TextDecoder('windows-1252');
      yield decoder.decode(chunk);
    }
  }
}

/** Without a byte-order mark, UTF-16 shows as a zero beside the first ASCII character. */
function wideEncoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? 'utf-16be' : undefined;
}

function decodeNarrow(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
