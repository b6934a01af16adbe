import { crc32 } from "node:zlib";
import { StorageFailure } from "../errors.ts";
import type { ScratchFile, Volume } from "../volume/volume.ts";

/** This much stays in memory, so that most sorts never touch the disk. */
const MEMORY_BYTES = 4 * 2 ** 20;

/** In memory, or else at a place in the scratch file. */
export type TemporaryPage = Buffer | { readonly position: number; readonly length: number; readonly checksum: number };

/**
 * Model 204's CCATEMP, for one piece of work: pages that are written once and last until `release`. They do not pass
 * through the pool, so a large sort pushes nobody's data out of it, and a failure here stops no updates.
 */
export class TemporaryPages {
  readonly #volume: Volume;
  #scratch: ScratchFile | undefined;
  #inMemory = 0;

  constructor(volume: Volume) {
    this.#volume = volume;
  }

  write(bytes: Buffer): TemporaryPage {
    this.#inMemory += bytes.length;
    if (this.#inMemory <= MEMORY_BYTES) return Buffer.from(bytes);
    this.#scratch ??= this.#volume.openScratch();
    return { position: this.#scratch.append(bytes), length: bytes.length, checksum: crc32(bytes) };
  }

  read(page: TemporaryPage): Buffer {
    if (page instanceof Uint8Array) return page;
    const bytes = this.#scratch!.read(page.position, page.length);
    if (crc32(bytes) !== page.checksum) throw new StorageFailure("A temporary page fails its checksum");
    return bytes;
  }

  release(): void {
    this.#scratch?.close();
    this.#scratch = undefined;
  }
}
