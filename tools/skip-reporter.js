/** Says why tests were skipped. With CRIKIT_NO_SKIPS set, as in CI, a skipped test fails the run. */
export default class SkipReporter {
  #error;

  onRunComplete(_contexts, { testResults }) {
    const counts = new Map();
    for (const test of testResults.flatMap((file) => file.testResults)) {
      const reason = /\[skipped: ([^\]]+)\]/.exec(test.fullName)?.[1];
      if (reason) counts.set(reason, (counts.get(reason) ?? 0) + 1);
    }
    for (const [reason, count] of counts) console.log(`Skipped ${count} tests: ${reason}`);
    if (counts.size > 0 && process.env.CRIKIT_NO_SKIPS) {
      console.log('CRIKIT_NO_SKIPS is set, so skipped tests fail the run.');
      this.#error = new Error('tests were skipped');
    }
  }

  getLastError() {
    return this.#error;
  }
}
