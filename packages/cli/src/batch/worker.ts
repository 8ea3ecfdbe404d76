// What a worker thread can be asked to do.
export { runOffloadedWork } from 'crikit';

export { runJobs } from './jobs.js';
