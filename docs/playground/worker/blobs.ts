import type { ByteSink, ByteSource, Writer } from '@crikit/core';

const PENDING_BYTES = 8 << 20;
/** A shorter stretch is cheaper to copy than to refer to. */
const MIN_SLICE_BYTES = 4096;

/** Where each buffer that {@link blobSource} handed out was read from. */
const origins = new WeakMap<ArrayBufferLike, { blob: Blob; offset: number }>();

/** A Blob as a source whose bytes a {@link BlobBuilder} recognises. */
export function blobSource(blob: Blob): ByteSource {
  return {
    size: blob.size,
    async read(offset, length) {
      const buffer = await blob.slice(offset, offset + length).arrayBuffer();
      origins.set(buffer, { blob, offset });
      return new Uint8Array(buffer);
    },
  };
}

/**
 * Collects output as a Blob. Bytes that come straight from another Blob are kept as a slice of it, so a rebuilt
 * archive of gigabytes holds only what is new in it.
 */
export class BlobBuilder implements ByteSink {
  readonly reuseBuffers = true;
  readonly #parts: Blob[] = [];
  #copies: Uint8Array<ArrayBuffer>[] = [];
  #copiedBytes = 0;
  #slice: { blob: Blob; start: number; end: number } | null = null;
  size = 0;

  append(bytes: Uint8Array): void {
    this.size += bytes.length;
    const origin = origins.get(bytes.buffer);
    const start = (origin?.offset ?? 0) + bytes.byteOffset;
    if (this.#slice && this.#slice.blob === origin?.blob && this.#slice.end === start) {
      this.#slice.end += bytes.length;
    } else if (origin && bytes.length >= MIN_SLICE_BYTES) {
      this.#flush();
      this.#slice = { blob: origin.blob, start, end: start + bytes.length };
    } else if (bytes.length > 0) {
      if (this.#slice || this.#copiedBytes >= PENDING_BYTES) this.#flush();
      this.#copies.push(new Uint8Array(bytes));
      this.#copiedBytes += bytes.length;
    }
  }

  write(bytes: Uint8Array): Promise<void> {
    this.append(bytes);
    return Promise.resolve();
  }

  finish(): Blob {
    this.#flush();
    return new Blob(this.#parts, { type: 'application/octet-stream' });
  }

  #flush(): void {
    if (this.#slice) this.#parts.push(this.#slice.blob.slice(this.#slice.start, this.#slice.end));
    if (this.#copies.length > 0) this.#parts.push(new Blob(this.#copies));
    [this.#slice, this.#copies, this.#copiedBytes] = [null, [], 0];
  }
}

/** Runs a writer and returns all that it wrote. */
export async function collectBlob(writer: Writer): Promise<Blob> {
  const builder = new BlobBuilder();
  await writer(builder);
  return builder.finish();
}

/** Like {@link collectBlob}, for output that is to be read again. */
export const spoolToBlob = async (writer: Writer): Promise<ByteSource> => blobSource(await collectBlob(writer));
