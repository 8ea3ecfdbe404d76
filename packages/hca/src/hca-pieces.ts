// Without noise, a frame's samples depend only on that frame and the one before. So a long sound can be cut into pieces,
// which give the same samples on whichever thread they are decoded.
import { letEventsIn } from '@crikit/core/internal';
import type { HcaFrames } from './hca-frames.js';
import { parseHeader } from './hca-header.js';
import { type Fault, RunDecoder } from './hca-runs.js';
import { FRAME_SAMPLES } from './transform/workspace.js';

const PIECE_VALUES = 1 << 19;
/** How many pieces this thread may decode while it waits for an earlier one. */
const PIECES_AHEAD = 3;

/** Some frames to decode, as plain data and shared memory. @internal */
export interface HcaPiece {
  readonly header: Uint8Array;
  readonly cipher: Uint8Array;
  readonly gain: number;
  readonly stored: Uint8Array;
  readonly samples: Int16Array;
}

/** Other threads that call {@link decodeHcaPiece}. @internal */
export interface HcaHelpers {
  /** How many pieces they take at once. It is 0 while they are starting. */
  readonly capacity: number;
  decode(piece: HcaPiece): Promise<Fault[]>;
}

/** Does a helper's work. @internal */
export function decodeHcaPiece({ header, cipher, gain, stored, samples }: HcaPiece): Fault[] {
  const decoder = new RunDecoder(parseHeader(header), cipher, gain);
  return decoder.decode(decoder.fresh, stored, samples).faults;
}

interface Queued {
  /** The frame that `samples` start with. */
  first: number;
  /** 1 if that frame is there only to lead into the next. */
  lead: number;
  samples: Int16Array;
  faults: Fault[] | Promise<Fault[]>;
}

/** The samples of a piece, which start with its frame `first`, and its faults by their frames in the file. */
export interface DecodedPiece {
  first: number;
  samples: Int16Array;
  faults: Fault[];
}

/** Decodes the frames from `start` up to `end`, here and on the helpers. A piece is valid until the next is asked for. */
export async function* decodeInPieces(
  { header, bytes }: HcaFrames,
  decoder: RunDecoder,
  helpers: HcaHelpers,
  start: number,
  end: number,
): AsyncGenerator<DecodedPiece> {
  const [frameValues, { lenFrame }] = [FRAME_SAMPLES * header.format.numChannels, header.coding];
  const pieceFrames = Math.floor(PIECE_VALUES / frameValues);
  const [queue, spares] = [[] as Queued[], [] as ArrayBufferLike[]];
  let [next, away] = [start, 0];

  async function enqueue(isForHelper: boolean): Promise<void> {
    const lead = Math.min(next, 1);
    const first = next - lead;
    next = Math.min(end, first + pieceFrames);
    const memory = spares.pop() ?? new SharedArrayBuffer(2 * PIECE_VALUES + pieceFrames * lenFrame);
    const samples = new Int16Array(memory, 0, (next - first) * frameValues);
    const room = new Uint8Array(memory, 2 * PIECE_VALUES);
    const read = await bytes.read(first * lenFrame, (next - first) * lenFrame, room);
    if (read.buffer !== memory) room.set(read);
    const stored = room.subarray(0, read.length);
    if (!isForHelper) {
      queue.push({ first, lead, samples, faults: decoder.decode(decoder.fresh, stored, samples).faults });
      return letEventsIn();
    }
    away++;
    const faults = helpers.decode({
      header: header.bytes,
      cipher: decoder.cipher,
      gain: decoder.gain,
      stored,
      samples,
    });
    const piece: Queued = { first, lead, samples, faults };
    queue.push(piece);
    // A failure is thrown when the piece's turn comes.
    faults.then(
      (found) => {
        piece.faults = found;
        away--;
      },
      () => undefined,
    );
  }

  while (next < end || queue.length > 0) {
    const hasRoom = next < end && queue.length < helpers.capacity + PIECES_AHEAD;
    if (hasRoom && away < helpers.capacity) await enqueue(true);
    else if (hasRoom && !Array.isArray(queue.at(0)?.faults)) await enqueue(false);
    else {
      const [{ first, lead, samples, faults }] = queue.splice(0, 1);
      const found = (await faults).map(({ at, reason }) => ({ at: first + at, reason }));
      yield { first: first + lead, samples: samples.subarray(lead * frameValues), faults: found };
      spares.push(samples.buffer);
    }
  }
}
