import type { LitElement } from 'lit';
import { resizeObserver } from '../shared/resize.ts';

/** The width of the arrow at a row's end. */
const ARROW = 32;

/** 1, or -1 where text runs from right to left. */
export const forwardIn = (element: Element): number => (getComputedStyle(element).direction === 'rtl' ? -1 : 1);

/** At its end, a row leaves the wheel to what is around it. */
function onWheel(event: WheelEvent): void {
  const row = event.currentTarget as Element;
  const { deltaX, deltaY, deltaMode, ctrlKey } = event;
  if (ctrlKey || Math.abs(deltaX) >= Math.abs(deltaY)) return;
  if (!row.hasAttribute(deltaY > 0 ? 'data-after' : 'data-before')) return;
  row.scrollLeft += deltaY * (deltaMode ? 16 : 1) * forwardIn(row);
  event.preventDefault();
}

/** The arrows are pseudo-elements, so their clicks are the row's own. */
function onClick({ target, currentTarget, offsetX }: MouseEvent): void {
  const row = currentTarget as Element;
  const way = Number(offsetX > row.clientWidth - ARROW) - Number(offsetX < ARROW);
  if (target === row) row.scrollLeft += way * (row.clientWidth - 2 * ARROW);
}

/** Marks each `.row`, and the panel, at the ends where it has more, and lets a mouse scroll the rows. */
export function scrollRows(editor: LitElement): void {
  const mark = (): void => {
    for (const row of editor.renderRoot.querySelectorAll<HTMLElement>('.row, #panel')) {
      const gone = Math.abs(row.scrollLeft);
      row.toggleAttribute('data-before', gone > 1);
      row.toggleAttribute('data-after', row.scrollWidth - row.clientWidth - gone > 1);
      row.toggleAttribute('data-below', row.scrollHeight - row.clientHeight - row.scrollTop > 8);
      row.onscroll = mark;
      if (!row.id) Object.assign(row, { onwheel: onWheel, onclick: onClick });
    }
  };
  const observer = resizeObserver(mark);
  // Observing anew asks for a call after the next layout, so a drag forces none.
  const observe = (): void => {
    observer?.disconnect();
    for (const part of editor.renderRoot.querySelectorAll('#panel, .group, .bar')) observer?.observe(part);
  };
  editor.addController({
    hostConnected: observe,
    hostUpdated: observe,
    hostDisconnected: () => observer?.disconnect(),
  });
}
