import { allocate } from './memory';

/** A ring that holds the latest rows of one 8-bit channel. */
@unmanaged
export class Plane {
  data: usize;
  stride: i32;
  capacity: i32;
}

export function createPlane(stride: i32, capacity: i32): Plane {
  const plane = changetype<Plane>(allocate(offsetof<Plane>()));
  plane.data = allocate(stride * capacity);
  plane.stride = stride;
  plane.capacity = capacity;
  return plane;
}

export function planeRow(plane: Plane, row: i32): usize {
  return plane.data + (row % plane.capacity) * plane.stride;
}
