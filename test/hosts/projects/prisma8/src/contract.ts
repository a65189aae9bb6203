import { defineContract, postgres15, postgresDriver } from "@prisma/orm-postgres/contract-builder";

export const contract = defineContract(
  { requiredCapabilities: [...postgres15, ...postgresDriver] },
  ({ field, model, type }) => ({
    models: { Item: model("Item", { fields: { name: field.column(type.String()).id() } }).sql({ table: "items" }) },
  }),
);
