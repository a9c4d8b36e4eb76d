import type { Preset } from 'offcut';
import type { Extras } from '../scripts/static-server.ts';
import { createUploadHandler } from './upload.ts';

const presets: Record<string, Preset> = {
  avatar: {
    aspect: 1,
    outputs: { large: { size: { width: 512, height: 512 } }, small: { size: { width: 96, height: 96 } } },
  },
  cover: { aspect: 3, outputs: { wide: { size: { width: 1500, height: 500 }, format: 'webp' } } },
  photos: { outputs: { full: { size: { maxWidth: 1600, maxHeight: 1600 } } } },
};

/** The endpoint of the demo's form at `/upload`, and what it has stored under `/uploads/`. */
export const demoUploads = (folder: string): Extras => ({
  routes: { '/upload': createUploadHandler({ presets, folder, publicUrl: '/uploads/' }) },
  folders: { uploads: folder },
});
