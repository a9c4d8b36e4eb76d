/** What a file says beside its pixels and their colours. */
export interface StoredMetadata {
  /** From its TIFF header on. */
  exif?: Uint8Array;
  /** The XML packet. */
  xmp?: Uint8Array;
  /** IPTC-IIM datasets, or the Photoshop resource blocks that hold them. */
  iptc?: Uint8Array;
  /** The container's own pixels an inch, along the stored axes. */
  dpi?: { x: number; y: number };
}

export interface MetadataSource {
  /** Read only for a result that keeps metadata or is lossless. */
  readMetadata?(): Promise<StoredMetadata>;
}
