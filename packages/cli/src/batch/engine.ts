// V8's settings for runs of many sounds. A changed flag makes it refuse our bytecode, so short runs change none.

async function setFlag(flag: string): Promise<void> {
  (await import('node:v8')).setFlagsFromString(flag);
}

/**
 * Node 20 optimises all that runs once for each sound, which takes a third of the processor's time and never pays. With
 * this, only loops over samples get that far. Later versions lack the flag.
 */
export async function optimiseLate(): Promise<void> {
  if (process.versions.v8.startsWith('11.3.')) await setFlag('--interrupt-budget=2000000');
}

/** While it marks a large plan, V8 may take what each job allocates for long-lived, and then lets 100 MB of it gather. */
export const keepGarbageYoung = (): Promise<void> => setFlag('--no-allocation-site-pretenuring');
