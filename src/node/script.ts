/** A URL from which Node runs this module. Its stack traces name `offcut:embedded`, and not the whole URL. */
export function dataUrlOf(script: Uint8Array): string {
  const named = Buffer.concat([script, Buffer.from('\n//# sourceURL=offcut:embedded')]);
  return `data:text/javascript;base64,${named.toString('base64')}`;
}

/** The `workerData` of a worker that is started from its embedded copy. */
export interface EmbeddedData {
  /** The URL from which it looks for the optional codecs' packages. */
  app: string;
}
