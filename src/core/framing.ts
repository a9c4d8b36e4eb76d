// Where a crop goes among faces. Rects are in pixels of the flipped and rotated picture's bounding box.
import {
  area,
  around,
  centreOf,
  distance,
  insideCentre,
  intersection,
  margins,
  type Pose,
  pictureSize,
  smallestAround,
  union,
} from './cropper/geometry.ts';
import type { Point, Rect, Size } from './edit.ts';
import type { Face } from './result.ts';

/** The share of a box's sides that the face itself takes. */
const CORE = 0.75;
/** A face with a lower score counts for less. */
const SURE = 0.6;
/** From a face's box to its head with some room, in the box's own sides. */
const HEAD = { beside: 0.25, above: 0.6, below: 0.15 };
/** In a portrait: the box's share of the height, and at most of the width, and how far down its middle is. */
const PORTRAIT = { height: 0.5, width: 0.6, down: 0.47 };
/** Places tried along the way that a crop can slide. */
const STEPS = 256;

const holds = (crop: Rect, inner: Rect): boolean => Math.min(...margins(inner, crop)) >= -0.5;

/** A face that the photo's own edge cuts is as whole as it can be. */
const within = (rect: Rect, picture: Size): Rect => intersection(rect, { x: 0, y: 0, ...picture });

const headOf = ({ x, y, width, height }: Rect): Rect => ({
  x: x - width * HEAD.beside,
  y: y - height * HEAD.above,
  width: width * (1 + 2 * HEAD.beside),
  height: height * (1 + HEAD.above + HEAD.below),
});

const cuts = (crop: Rect, face: Rect): boolean => {
  const both = union(crop, face);
  return !holds(crop, face) && both.width < crop.width + face.width && both.height < crop.height + face.height;
};

/** The middle of a crop in which `subject` lies a little above the middle. */
function centreFor(subject: Rect, { height }: Size): Point {
  const { x, y } = centreOf(subject);
  return { x, y: y + Math.min(height * (0.5 - PORTRAIT.down) * 3, Math.max(0, height - subject.height) / 2) };
}

/**
 * The place for a crop of `size`, which is the largest of its ratio. What counts is, in this order: the most faces whole,
 * the most of their heads, the fewest faces cut, the largest faces, and those lying in the middle. `faces` has the main one first.
 */
export function amongFaces(pose: Pose, size: Size, faces: Face[]): Rect {
  const picture = pictureSize(pose);
  const people = faces.map((face) => ({
    core: within(around(centreOf(face), face, CORE), picture),
    face: within(face, picture),
    head: within(headOf(face), picture),
    worth: face.score < SURE ? 1 : 3,
  }));
  const reach = 2 * (picture.width + picture.height);
  // The largest crop touches two sides of the photo, so it slides along one line.
  const ends = [
    [1, 0],
    [0, 1],
  ].map(([x = 0, y = 0]) =>
    [-reach, reach].map((far) =>
      insideCentre(pose, { x: far * x + picture.width / 2, y: far * y + picture.height / 2 }, size),
    ),
  ) as [Point, Point][];
  const [from, to] = ends.sort((a, b) => distance(...b) - distance(...a))[0] as [Point, Point];
  let best: [number[], Rect] | undefined;
  for (let step = 0; step <= STEPS; step++) {
    const centre = { x: from.x + ((to.x - from.x) * step) / STEPS, y: from.y + ((to.y - from.y) * step) / STEPS };
    const crop = around(centre, size);
    const kept = people.filter(({ core }) => holds(crop, core));
    const subject = kept.length > 0 ? kept.map(({ head }) => head).reduce(union) : (faces[0] as Rect);
    const merits = [
      kept.reduce((sum, { worth }) => sum + worth, 0),
      kept.filter(({ face }) => holds(crop, face)).length,
      kept.filter(({ head }) => holds(crop, head)).length,
      kept.length > 0 ? -people.filter(({ face }) => cuts(crop, face)).length : 0,
      kept.reduce((sum, { face }) => sum + area(face), 0),
      -distance(centre, centreFor(subject, size)),
    ];
    const at = merits.findIndex((merit, index) => merit !== best?.[0][index]);
    if (!best || (merits[at] as number) > (best[0][at] as number)) best = [merits, crop];
  }
  return (best as [number[], Rect])[1];
}

/** Head and shoulders, at the ratio of the `largest` crop. It is no smaller than `least`, where the photo allows. */
export function portraitOf(pose: Pose, largest: Size, face: Rect, least: Size): Rect {
  const needed = {
    width: Math.max(face.width / PORTRAIT.width, least.width),
    height: Math.max(face.height / PORTRAIT.height, least.height),
  };
  const wanted = smallestAround(needed, largest.width / largest.height);
  const size = wanted.width < largest.width ? wanted : largest;
  const { x, y } = centreOf(face);
  return around(insideCentre(pose, { x, y: y + size.height * (0.5 - PORTRAIT.down) }, size), size);
}
