import type { Request } from '../protocol.js';

// Nothing else lives in the entry, so that no lazily loaded chunk imports it back and runs it a second time.
const requests = import('./requests.js');
requests.catch(reportError);

self.onmessage = async ({ data }: MessageEvent<Request>) => (await requests).receive(data);
