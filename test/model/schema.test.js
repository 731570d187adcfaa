import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { z } from "zod";
import { descriptionSchema } from "../../src/model/description.js";

// `npm run schema` writes the file again.
test("the JSON Schema for editors is that of the reader", async () => {
  // JSON has no infinity, the one value that the schema cannot express.
  const override = ({ jsonSchema }) =>
    jsonSchema.anyOf && (jsonSchema.anyOf = jsonSchema.anyOf.filter((choice) => Object.keys(choice).length > 0));
  const schema = {
    title: "mm-mcmc model",
    ...z.toJSONSchema(descriptionSchema, { target: "draft-7", unrepresentable: "any", override }),
  };
  const text = await format(JSON.stringify(schema), { ...(await resolveConfig("model.schema.json")), parser: "json" });
  await expect(text).toMatchFileSnapshot("../../model.schema.json");
});
