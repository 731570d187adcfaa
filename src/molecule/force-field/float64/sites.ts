// Virtual sites: their places, and the chain rule that hands their forces to the atoms that they are built from.
import type { Site } from "../tables.js";
import { type Body, transfer, Vector } from "./vector.js";

const [u, v, w, unitU, unitW, onU, onV, onW, onUnitU, scratch] = Vector.list(10);

function measureFrame(positions: Vector[], { origin, arms, side }: Site): void {
  u.set(0, 0, 0);
  for (const { atom, weight } of arms) u.addScaled(scratch.setBetween(positions[origin], positions[atom]), weight);
  unitU.setScaled(u, 1 / Math.sqrt(u.square()));
  v.setBetween(positions[origin], positions[side]);
  w.setScaled(v, 1).reject(unitU);
  unitW.setScaled(w, 1 / Math.sqrt(w.square()));
}

export function placeSites({ positions }: Body, sites: Site[]): void {
  for (const site of sites) {
    measureFrame(positions, site);
    const place = positions[site.atom].setScaled(positions[site.origin], 1);
    place.addScaled(u, site.a).addScaled(v, site.b).addScaled(scratch.setCross(u, v), site.c);
    place.addScaled(unitU, site.along).addScaled(unitW, site.across);
  }
}

export function spreadSiteForces({ positions, forces }: Body, sites: Site[]): void {
  for (let index = sites.length - 1; index >= 0; index--) {
    const site = sites[index];
    const force = forces[site.atom];
    measureFrame(positions, site);
    onW.setScaled(force, site.across / Math.sqrt(w.square())).reject(unitW);
    onUnitU.setScaled(force, site.along).addScaled(v, -onW.dot(unitU)).addScaled(onW, -v.dot(unitU));
    onU.setScaled(onUnitU, 1 / Math.sqrt(u.square())).reject(unitU);
    onU.addScaled(force, site.a).addScaled(scratch.setCross(v, force), site.c);
    onV.setScaled(onW, 1).reject(unitU).addScaled(force, site.b).addScaled(scratch.setCross(force, u), site.c);

    for (const { atom, weight } of site.arms) transfer(forces, site.origin, atom, onU, weight);
    transfer(forces, site.origin, site.side, onV, 1);
    forces[site.origin].addScaled(force, 1);
    force.set(0, 0, 0);
  }
}
