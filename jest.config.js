export default {
  roots: ['packages', 'tools', 'docs'],
  testMatch: ['**/test/**/*.test.ts'],
  modulePathIgnorePatterns: ['/dist/.*package\\.json'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } }] },
  // Tests read packages from source; only the generated parsers and the command line need a build.
  moduleNameMapper: {
    '^crikit$': '<rootDir>/packages/crikit/src/index.ts',
    '^crikit/node$': '<rootDir>/packages/crikit/src/node/index.ts',
    '^crikit/internal$': '<rootDir>/packages/crikit/src/internal.ts',
    '^@crikit/testing$': '<rootDir>/tools/src/testing/index.ts',
    '^@crikit/core/node$': '<rootDir>/packages/core/src/node/index.ts',
    '^@crikit/parsers/(.*)$': '<rootDir>/packages/parsers/dist/$1.js',
    '^@crikit/core/node/internal$': '<rootDir>/packages/core/src/node/internal.ts',
    '^@crikit/([^/]+)/internal$': '<rootDir>/packages/$1/src/internal.ts',
    '^@crikit/([^/]+)$': '<rootDir>/packages/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  reporters: ['default', '<rootDir>/tools/skip-reporter.js'],
  testTimeout: 120_000,
};
