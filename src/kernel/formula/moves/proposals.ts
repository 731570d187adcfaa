// Every macroscopic proposal, in the order that `auto` tries them.
import { brownian, effective, langevin } from "./diffusion.js";
import type { ProposalType } from "./proposal.js";
import { independent } from "./independent.js";
import { flip, kinetic } from "./jump.js";

const TYPES = { kinetic, independent, flip, brownian, langevin, effective };

export type ProposalName = keyof typeof TYPES;
export const PROPOSAL_TYPES: Record<ProposalName, ProposalType> = TYPES;
export const PROPOSAL_NAMES = Object.keys(TYPES) as ProposalName[];
