// What a user writes: a model file, or the same as an object.
import { z } from "zod";
import { suggestingKeys } from "../base/validate.js";

/** A number, or text such as `"sqrt(epsilon / beta)"`. */
export type Expression = string | number;

export interface SlowDescription {
  min?: Expression;
  max?: Expression;
  periodic?: boolean;
  /** Makes it discrete. */
  values?: Expression[];
  /** The variable in terms of the positions. */
  of?: Expression;
}

export interface FastDescription {
  mean: Expression;
  sd: Expression;
  min?: Expression;
  max?: Expression;
  /** The variable in terms of the positions. */
  of?: Expression;
}

export interface ModelDescription {
  $schema?: string;
  version?: 1;
  name?: string;
  beta?: Expression;
  /** In kelvin, in place of `beta`. */
  temperature?: number;
  energyUnit?: "kJ/mol" | "kcal/mol";
  parameters?: Record<string, Expression>;
  slow: Record<string, SlowDescription | null>;
  jumps?: { to: Record<string, Expression>; rate: Expression }[];
  levels?: { variables?: Record<string, FastDescription>; freeEnergy: Expression }[];
  fast?: Record<string, FastDescription>;
  coordinates?: Record<string, Expression>;
  positions?: Record<string, Expression>;
  let?: Record<string, Expression>;
  potential: Expression;
  freeEnergy?: Expression;
  dynamics?: { drift: Expression[]; diffusion: Expression[][] };
  observables?: Record<string, Expression>;
}

export const expression = z.union([z.string(), z.number()], { error: "a number or an expression" });
// YAML's .inf is a fair way to write no bound.
const bound = z.union([z.string(), z.number(), z.custom<number>((x) => x === Infinity || x === -Infinity)], {
  error: "a number or an expression",
});
const expressions = z.record(z.string(), expression);
const mapping = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> =>
  z.strictObject(shape, suggestingKeys(shape));

const range = {
  min: bound.optional().describe("The lower bound. Without it there is none."),
  max: bound.optional().describe("The upper bound. Without it there is none."),
  of: expression
    .optional()
    .describe("The variable in terms of the positions, for MALA and the effective dynamics, or of the coordinates."),
};

const slow = mapping({
  ...range,
  periodic: z.boolean().optional().describe("Whether max wraps round to min."),
  values: z.array(expression).optional().describe("The values of a discrete variable."),
});

const fast = mapping({
  mean: expression.describe("The mean of its normal, in terms of the slow and the earlier fast variables."),
  sd: expression.describe("The standard deviation of its normal, in the same terms."),
  ...range,
});

const jump = mapping({
  to: expressions.describe("The new value of each discrete variable that changes, in terms of the slow variables."),
  rate: expression.describe("How often it is proposed beside the others, in the same terms."),
});

const level = mapping({
  variables: z.record(z.string(), fast).optional().describe("The variables that this level draws, as under fast."),
  freeEnergy: expression.describe("An approximate free energy of the slow variables and the levels' so far."),
});

export const descriptionSchema: z.ZodType<ModelDescription> = mapping({
  $schema: z.string().optional(),
  version: z.literal(1).optional().describe("The version of this format."),
  name: z.string().optional(),
  beta: expression.optional().describe("The inverse temperature, 1/kT. The default is 1."),
  temperature: z
    .number({ error: "a positive number of kelvin" })
    .positive({ error: "a positive number of kelvin" })
    .optional()
    .describe("In kelvin, in place of beta. It needs an energyUnit."),
  energyUnit: z.enum(["kJ/mol", "kcal/mol"]).optional().describe("The unit of the energies, if they have one."),
  parameters: expressions.optional().describe("Constants, which --set can change."),
  slow: z.record(z.string(), slow.nullable()).describe("The reaction coordinates."),
  jumps: z.array(jump).optional().describe("The events of kinetic Monte Carlo, for the kinetic proposal."),
  levels: z.array(level).optional().describe("Levels between the macroscopic and the microscopic one, coarsest first."),
  fast: z.record(z.string(), fast).optional().describe("The variables that are rebuilt at each step."),
  coordinates: expressions
    .optional()
    .describe("The positions, each with a starting value, in place of fast and positions."),
  positions: expressions.optional().describe("As many Cartesian coordinates as variables, in terms of them."),
  let: expressions.optional().describe("Named expressions."),
  potential: expression.describe("The potential energy V."),
  freeEnergy: expression.optional().describe("An approximate free energy of the slow variables. Else it is learnt."),
  dynamics: mapping({ drift: z.array(expression), diffusion: z.array(z.array(expression)) })
    .optional()
    .describe("The vector b and the matrix σ² of the effective dynamics. Else they are computed."),
  observables: expressions.optional().describe("What to average."),
});
