// Sorts files among keys: the known keys first, then a search from the longest file that is left, and so on.
import { checkpoint, CrikitError, effectiveKeyCode } from '@crikit/core';
import { keyCodesOf } from '@crikit/core/internal';
import { checkSubkey, seededTable, seedsOf } from '../hca-cipher.js';
import { FORMAT } from '../hca-header.js';
import type { HcaKeyFinding, HcaKeySearchOptions, HcaKeySource } from '../hca-key-recovery.js';
import { createModels, type Models } from './byte-models.js';
import { type Group, toFindings } from './findings.js';
import { agree, type GameKey, hiddenBitsOf, isWhole, tableOf, undoSubkey, variantsOf } from './game-keys.js';
import { searchSeeds } from './key-search.js';
import { LockedFile, poolAround } from './locked-files.js';
import { findRivals } from './neighbours.js';

/** The frames of a search. It is enough as a rule, so that more files would not help one that has this many. */
const USUAL_FRAMES = 48;
/** A small pool is the likeliest to have only one key, and a large one helps with sounds that are all alike. */
const POOL_FRAMES = [16, USUAL_FRAMES, 256];
/** Fewer frames cannot settle a key, or any bit of one. */
const LEAST_FRAMES = 3;
/** A file with this many frames is searched by itself first, in case the others have other keys. */
const ENOUGH_ALONE = 12;
/** How many files a pool is picked from. */
const POOL_CHOICES = 512;
/** A failure takes seconds, and the files only get shorter. After this many in a row, the rest are given up. */
const MAX_FAILURES = 5;
/** The share of the progress that opening the files stands for. */
const OPENING_SHARE = 0.1;

/** One run of a search over many files. */
export class Recovery {
  /** The files that no settled key opens yet, longest first. */
  #left: LockedFile[] = [];
  readonly #groups: Group[] = [];
  /** The files from which a search failed, and whether more frames are unlikely to help. */
  readonly #failed = new Map<LockedFile, boolean>();
  #models: Models | undefined;
  #fileCount = 0;
  #progress = 0;

  constructor(private readonly options: HcaKeySearchOptions) {}

  async run(sources: readonly HcaKeySource[]): Promise<HcaKeyFinding[]> {
    for (const { subkey } of sources) checkSubkey(subkey);
    const [files, keyless]: [LockedFile[], number[]] = [[], []];
    for (const [index, { input, subkey = 0 }] of sources.entries()) {
      const file = await LockedFile.open(index, input, subkey, this.options);
      if (file) files.push(file);
      else keyless.push(index);
      await checkpoint(this.options, (OPENING_SHARE * index) / sources.length);
    }
    this.#left = files.filter(({ isSilent }) => !isSilent).sort((a, b) => b.frameCount - a.frameCount);
    this.#fileCount = this.#left.length;

    for (const code of new Set((this.options.knownKeys ?? []).flatMap(keyCodesOf))) await this.#tryKnown(code);
    await this.#searchAll();
    const silent = files.filter(({ isSilent }) => isSilent);
    const hadEnough = (file: LockedFile): boolean => this.#failed.get(file) ?? file.frameCount >= USUAL_FRAMES;
    const findings = await toFindings({ groups: this.#groups, left: this.#left, silent, keyless, hadEnough });
    await checkpoint(this.options, 1);
    return findings;
  }

  /** @param share How much of a search is over. It counts as one file. */
  #pause(share = 0): Promise<void> {
    const done = (this.#fileCount - this.#left.length + share) / (this.#fileCount + 1);
    this.#progress = Math.max(this.#progress, OPENING_SHARE + (1 - OPENING_SHARE) * done);
    return checkpoint(this.options, this.#progress);
  }

  /** Finds the files that a key opens. One whose subkey shows more of the key adds those bits to it, if it leaves no doubt. */
  async #gather(key: GameKey): Promise<Omit<Group, 'rivals'>> {
    const files: LockedFile[] = [];
    const bySubkey = new Map<number, { variants: GameKey[]; tables: Uint8Array[] }>();
    for (const file of this.#left) {
      let choices = bySubkey.get(file.subkey);
      if (!choices) {
        const variants = variantsOf(key, file.subkey);
        bySubkey.set(file.subkey, (choices = { variants, tables: variants.map((one) => tableOf(one, file.subkey)) }));
      }
      const { variants, tables } = choices;
      const fitting = await file.openedBy(tables);
      // It starts again, since an earlier file may have fitted several variants.
      if (fitting.length === 1 && variants.length > 1 && file.frameCount >= LEAST_FRAMES)
        return this.#gather(variants[fitting[0]]);
      if (fitting[0] === 0 && (variants.length === 1 || isWhole(key))) files.push(file);
      await this.#pause();
    }
    return { key, files };
  }

  /** Records a settled key. It may be an earlier one with more of its bits. */
  #settle({ key, files }: Omit<Group, 'rivals'>): void {
    const opened = new Set(files);
    this.#left = this.#left.filter((file) => !opened.has(file));
    const same = this.#groups.find((group) => group.rivals === null && agree(group.key, key));
    if (!same) this.#groups.push({ key, files, rivals: null });
    else
      Object.assign(same, {
        key: key.hiddenBits < same.key.hiddenBits ? key : same.key,
        files: same.files.concat(files),
      });
  }

  /** A key that was not picked to fit these frames needs less of them: they must only rule out its neighbours. */
  async #tryKnown(code: bigint): Promise<void> {
    const { files } = await this.#gather({ code, hiddenBits: 0 });
    if (files.length === 0) return;
    const [first, ...others] = files.filter(({ subkey }) => subkey === files[0].subkey);
    const seeds = seedsOf(effectiveKeyCode(code, first.subkey));
    const { rivals } = findRivals(seeds, await poolAround(first, others.slice(0, POOL_CHOICES), USUAL_FRAMES));
    const key = {
      code,
      hiddenBits: files.reduce((least, { subkey }) => Math.min(least, hiddenBitsOf(subkey)), Infinity),
    };
    if (rivals > 0) this.#groups.push({ key, files, rivals });
    else this.#settle(key.hiddenBits > 0 ? await this.#gather(key) : { key, files });
  }

  async #searchAll(): Promise<void> {
    for (let failures = 0; failures < MAX_FAILURES;) {
      const first = this.#left.find((file) => !this.#failed.has(file));
      if (!first) return;
      const outcome = await this.#searchFrom(first);
      if (outcome !== 'skipped') failures = outcome === 'settled' ? 0 : failures + 1;
    }
  }

  /** Searches ever larger pools around a file, until one settles a key. */
  async #searchFrom(first: LockedFile): Promise<'settled' | 'failed' | 'skipped'> {
    const others = this.#left.filter((file) => file !== first && file.subkey === first.subkey).slice(0, POOL_CHOICES);
    const alone = first.frameCount >= ENOUGH_ALONE ? [{ choices: [], wanted: USUAL_FRAMES }] : [];
    let searched = 0;
    for (const { choices, wanted } of [...alone, ...POOL_FRAMES.map((count) => ({ choices: others, wanted: count }))]) {
      const pool = await poolAround(first, choices, wanted);
      const frameCount = pool.reduce((sum, { frames }) => sum + frames.length, 0);
      if (frameCount <= searched || frameCount < LEAST_FRAMES) continue;
      searched = frameCount;
      const seeds = await searchSeeds(pool, (this.#models ??= createModels()), (share) => this.#pause(share));
      if (!seeds) continue;

      const { rivals, isBeyondDoubt } = findRivals(seeds, pool);
      const key = undoSubkey(seeds, first.subkey);
      if (!key && isBeyondDoubt) return this.#dropWrongSubkey(first, seeds);
      if (!key) continue;
      const gathered = isBeyondDoubt ? await this.#gather(key) : null;
      if (gathered?.files.includes(first)) {
        this.#settle(gathered);
        return 'settled';
      }
      // A guess that has rivals is most likely wrong, and is not worth passing on.
      if (rivals === 0 && (await first.openedBy([seededTable(seeds)])).length > 0)
        this.#groups.push({ key, files: [first], rivals });
    }
    this.#failed.set(first, (await first.sample(USUAL_FRAMES)).frames.length === USUAL_FRAMES);
    return searched > 0 ? 'failed' : 'skipped';
  }

  async #dropWrongSubkey(first: LockedFile, seeds: Uint8Array): Promise<'failed'> {
    const reason = `file ${first.index} has a key, but not one that goes with the subkey ${first.subkey}`;
    this.options.onWarning?.(
      new CrikitError('key', reason, { format: FORMAT, hint: 'Check the subkey, or leave it out.' }),
    );
    const tables = [seededTable(seeds)];
    this.#failed.set(first, true);
    for (const file of this.#left) if ((await file.openedBy(tables)).length > 0) this.#failed.set(file, true);
    return 'failed';
  }
}
