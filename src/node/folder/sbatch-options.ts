// The options that a user passes on to sbatch: how they are written in a script, and which ask for a GPU.
import { InputError } from "../../base/errors.js";

export interface SbatchOption {
  /** Such as "--partition" or "-p". */
  name: string;
  value?: string;
}

const GPU_OPTION = /^(-G$|--gres|--gpu|--[a-z]+-per-gpu|--tres-bind)/;
/** Its value lists resources, such as cpu=4,gres/gpu:1. */
const RESOURCE_LIST = "--tres-per-task";
const FREE_TEXT = ["--comment", "--job-name", "-J"];

/** One option as on sbatch's command line: `--name=value`, `--name value`, `-p value` or `-pvalue`. */
export function parseSbatchOption(text: string): SbatchOption {
  const [, name, separator, written] = /^\s*(--[a-z][a-z-]*(?=[= ]|$)|-[a-zA-Z])(=| +|)(\P{Cc}*)$/u.exec(text) ?? [];
  const refuse = (cause: string): never => {
    throw new InputError(`${JSON.stringify(text)} ${cause}`, { key: "sbatch" });
  };
  if (!name) refuse("is not an option of sbatch. Write it as --name=value, on one line.");
  if (/ --?[a-zA-Z]/.test(separator + written) && !FREE_TEXT.includes(name))
    refuse("holds several options. Give each by itself.");
  const value = separator === "=" ? written : written.trim().replace(/^(["'])(.*)\1$/, "$2");
  return value === "" && separator !== "=" ? { name } : { name, value };
}

/** sbatch reads these lines itself, with quotes and backslashes but no expansion. */
export function directive({ name, value }: SbatchOption): string {
  if (value === undefined) return `#SBATCH ${name}`;
  const word = /^[\w%:,./@+=-]*$/.test(value) ? value : `"${value.replace(/["\\]/g, "\\$&")}"`;
  return `#SBATCH ${name}${name.startsWith("--") ? "=" : " "}${word}`;
}

export function asksForGpu({ name, value = "" }: SbatchOption): boolean {
  const isSome = (request: string): boolean => !/(^|[:=])0$/.test(request);
  if (/^(-G|--gpus(-per-\w+)?)$/.test(name)) return isSome(value);
  return ["--gres", RESOURCE_LIST].includes(name) && value.split(",").filter(isGpuResource).some(isSome);
}

/** What is left of an option for a job that needs no GPU. */
export function withoutGpu(option: SbatchOption): SbatchOption[] {
  if (option.name !== RESOURCE_LIST) return GPU_OPTION.test(option.name) ? [] : [option];
  const rest = (option.value ?? "").split(",").filter((resource) => !isGpuResource(resource));
  return rest.length > 0 ? [{ ...option, value: rest.join(",") }] : [];
}

function isGpuResource(resource: string): boolean {
  return /^(gres[/:])?(gpu|shard|mps)\b/i.test(resource);
}
