export { crikit, temporaryFolder } from './command-line.js';
export { corpusBytes, corpusPath, describeIf, describeWithCorpus, describeWithPrograms } from './requirements.js';
export { runProgram } from '../programs.js';
export { seededRandom, snrDb, synthesize } from '../signals.js';
