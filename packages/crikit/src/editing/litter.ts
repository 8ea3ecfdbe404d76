/** What systems, file managers and editors leave in a folder, and what extracting does. */
const LITTER =
  /^(?:\..*|~\$.*|(?:eh)?thumbs\.db|desktop\.ini|__macosx|\$recycle\.bin|system volume information|icon\r|crikit\.json.*)$/i;

export const isLitter = (name: string): boolean => LITTER.test(name);

/** Whether a name is that of the peaks or the analysis that an audio editor keeps beside a sound. */
export const isSidecar = (name: string): boolean => /\.(?:asd|gpk|pek|pkf?|reapeaks|reapindex|sfk|sfl)$/i.test(name);
