import type { OffcutCropper, OffcutInput } from '../elements/index.ts';

/**
 * Frees the photos of an element that a framework has unmounted. One that is still in the document a moment later is
 * only being hidden, or remounted by StrictMode, and keeps them.
 */
export function releaseIfGone(element: Element): void {
  queueMicrotask(() => {
    if (element.isConnected) return;
    if (element.localName === 'offcut-input') (element as OffcutInput).value = '';
    else (element as Partial<OffcutCropper>).close?.();
  });
}
